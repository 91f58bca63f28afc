//! The line from the WebAssembly module to the page, through the worker that it runs in.
//!
//! A worker cannot block, and a page opened from a disk cannot share memory with it. So `src/web/build` puts the module
//! through Binaryen's Asyncify: [`wait`] unwinds the stack, and the worker rewinds it once the page has replied. To the
//! code here that is an ordinary call, which is why the page needs no second version of any command.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = ponensWorker)]
extern "C" {
    /// Milliseconds since the worker began.
    pub fn now() -> f64;
    /// Milliseconds since the start of 1970.
    pub fn date() -> f64;
    /// Keeps something to show, which goes out with the next request.
    fn show(json: &str);
    fn send(json: &str, bytes: &[u8]);
    fn wait();
    fn reply() -> String;
    fn reply_bytes() -> Vec<u8>;
    /// The last words of a module that has panicked.
    pub fn fault(message: &str);
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

pub fn post(shown: &impl Serialize) {
    show(&json(shown));
}

/// Sends a request, and gives the reply. That is `None` if it is null, or not what was expected.
pub fn ask<T: DeserializeOwned>(request: &impl Serialize) -> Option<T> {
    ask_with_bytes(request, &[]).0
}

/// As [`ask`], with the contents of a file in either direction.
pub fn ask_with_bytes<T: DeserializeOwned>(request: &impl Serialize, bytes: &[u8]) -> (Option<T>, Vec<u8>) {
    send(&json(request), bytes);
    wait();
    (serde_json::from_str(&reply()).ok(), reply_bytes())
}

/// The address of `bytes` of memory that are never freed, in which the worker keeps the unwound stack.
#[wasm_bindgen]
pub fn reserve(bytes: usize) -> usize {
    vec![0_u32; bytes / 4].leak().as_mut_ptr().expose_provenance()
}
