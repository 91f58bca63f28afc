//! The WebAssembly module of the page. The page's own code is the TypeScript in `page/`.
//!
//! The page runs the module twice, each in a worker. One runs [`toplevel::run`] for as long as the page is open. The
//! other answers the editor through [`source`], so that colours and marks go on during a search.

mod protocol;
mod source;
mod sources;
mod toplevel;
mod transcript;
