//! Lets tests force the bitmap and parallel code paths, which small programs would never reach.

#[cfg(test)]
thread_local! {
    pub static FORCED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// `usual`, unless a test has forced the fast paths on.
#[inline(always)]
pub fn threshold(usual: usize, _forced: usize) -> usize {
    #[cfg(test)]
    if FORCED.get() {
        return _forced;
    }
    usual
}
