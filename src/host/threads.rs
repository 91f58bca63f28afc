//! Work that is shared among the cores, where there are threads.

/// Does `work` on each item, and gives the results in order. The calling thread takes items too, since the work is
/// often too short to wait for other threads to wake.
#[cfg(feature = "threads")]
pub fn in_parallel<T: Sync, R: Send + Sync>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicUsize, Ordering};

    let (next, results) = (AtomicUsize::new(0), items.iter().map(|_| OnceLock::new()).collect::<Vec<_>>());
    let take_part = || {
        while let at = next.fetch_add(1, Ordering::Relaxed)
            && let Some(item) = items.get(at)
        {
            results[at].get_or_init(|| work(item));
        }
    };
    rayon::in_place_scope(|scope| {
        (1..rayon::current_num_threads().min(items.len())).for_each(|_| scope.spawn(|_| take_part()));
        take_part();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

#[cfg(not(feature = "threads"))]
pub fn in_parallel<T: Sync, R: Send + Sync>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    items.iter().map(work).collect()
}
