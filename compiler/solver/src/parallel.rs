//! Independent jobs on several threads.

use std::sync::{Mutex, PoisonError};

/// The results in the order of the items, however many threads share them.
pub fn in_parallel<T: Send, R: Send>(items: Vec<T>, threads: usize, job: impl Fn(T) -> R + Sync) -> Vec<R> {
    let (helpers, waiting) = (1..threads.min(items.len()), Mutex::new(items.into_iter().enumerate()));
    let work = || {
        let claimed = std::iter::from_fn(|| waiting.lock().unwrap_or_else(PoisonError::into_inner).next());
        claimed.map(|(index, item)| (index, job(item))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let others: Vec<_> = helpers.map(|_| scope.spawn(work)).collect();
        let mut results = work();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
