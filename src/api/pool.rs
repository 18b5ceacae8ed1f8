//! The threads of a context.

use std::thread::{Builder, JoinHandle};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// A pool whose threads have ended once it is dropped, so that the host may then unload the library.
pub(super) struct Pool {
    /// Dropped first, which tells the threads to end.
    pub threads: ThreadPool,
    _handles: Handles,
}

struct Handles(Vec<JoinHandle<()>>);

impl Pool {
    pub fn start(count: usize) -> Result<Self, ThreadPoolBuildError> {
        let mut handles = Handles(Vec::new());
        let spawn = |thread: ThreadBuilder| {
            handles.0.push(Builder::new().name(format!("nurbsx-{}", thread.index())).spawn(|| thread.run())?);
            Ok(())
        };
        let threads = ThreadPoolBuilder::new().num_threads(count).spawn_handler(spawn).build()?;
        Ok(Self { threads, _handles: handles })
    }
}

impl Drop for Handles {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|handle| drop(handle.join()));
    }
}
