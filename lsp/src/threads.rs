//! Where blocking work runs.
//!
//! An allocator keeps what a thread has freed for that thread. Work that returns with every edit thus has
//! a thread of its own: going round a pool, it would leave its peak of memory with each member.

use std::any::Any;
use std::sync::LazyLock;
use std::time::Duration;

use tokio::runtime::{Builder, Runtime};
use tokio::task::JoinHandle;

/// Room for the deepest model that the limits allow. Only the part that is used takes memory.
pub(crate) const STACK_BYTES: usize = 64 << 20;

#[derive(Clone, Copy)]
pub(crate) enum Thread {
    /// For a request, which must not wait for another.
    Any,
    Checker,
    LiveSolver,
}

impl Thread {
    pub fn run<T: Send + 'static>(self, work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
        static CHECKER: LazyLock<Runtime> = LazyLock::new(pool_of_one);
        static LIVE_SOLVER: LazyLock<Runtime> = LazyLock::new(pool_of_one);
        match self {
            Self::Any => tokio::task::spawn_blocking(work),
            Self::Checker => CHECKER.spawn_blocking(work),
            Self::LiveSolver => LIVE_SOLVER.spawn_blocking(work),
        }
    }
}

fn pool_of_one() -> Runtime {
    Builder::new_current_thread()
        .max_blocking_threads(1)
        .thread_keep_alive(Duration::MAX)
        .thread_stack_size(STACK_BYTES)
        .build()
        .expect("a runtime without input and output asks nothing of the system")
}

pub(crate) fn fault_message(panic: Option<Box<dyn Any + Send>>) -> String {
    let cause = panic.as_deref().and_then(|panic| {
        panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str))
    });
    format!("railc has a bug: {}", cause.unwrap_or("a task ended early"))
}
