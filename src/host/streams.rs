//! Reading from a pipe or a terminal, which may never answer, in a way that Ctrl-C can stop.

use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

/// The flag that Ctrl-C sets in this process.
pub static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Returns once `source` can be read without waiting, or with an error once [`INTERRUPT`] is set.
#[cfg(unix)]
pub fn wait_for_input(source: &impl std::os::fd::AsFd) -> io::Result<()> {
    use nix::poll::{PollFd, PollFlags, poll};

    const MILLISECONDS: u8 = 20;
    while !INTERRUPT.load(std::sync::atomic::Ordering::Relaxed) {
        match poll(&mut [PollFd::new(source.as_fd(), PollFlags::POLLIN)], MILLISECONDS) {
            Ok(0) | Err(nix::Error::EINTR) => {}
            _ => return Ok(()),
        }
    }
    // Readers try again after an error of the kind `Interrupted`.
    Err(io::Error::other("interrupted"))
}

/// Here the read itself waits.
#[cfg(not(unix))]
pub fn wait_for_input<T>(_: &T) -> io::Result<()> {
    Ok(())
}
