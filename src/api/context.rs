//! The settings of calls.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use rayon::ThreadPool;

use super::pool::Pool;
use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result, require};
use crate::geometry::{Shape, Spline};
use crate::intersect::Intersection;
use crate::process::PerProcess;
use crate::search::{Subdivider, device_error, open_device};

/// The work budget of a call, unless one is set.
pub(crate) const DEFAULT_WORK: u64 = 100_000_000;

/// The most threads of one context.
const MAX_THREADS: usize = 1024;

/// With fewer pairs of patches than this, [`Backend::Auto`] does not look for a device.
const LEAST_DEVICE_WORK: usize = 4096;

/// The one distance, in model units, within which shapes touch and results are right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance(f64);

impl Tolerance {
    /// Refuses a distance that is not positive and finite.
    pub fn new(distance: f64) -> Result<Self> {
        require!(distance > 0.0 && distance.is_finite(), "tolerance = {distance} is not positive and finite");
        require!(distance <= crate::geometry::MAX_COORDINATE, "tolerance = {distance:e} is above any coordinate");
        Ok(Self(distance))
    }

    /// The distance.
    pub fn distance(self) -> f64 {
        self.0
    }
}

/// Where the search for pieces of two surfaces that may meet runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// On the processor.
    #[default]
    Cpu,
    /// Its first levels run on a Vulkan device, hardware if there is one.
    Gpu,
    /// On a hardware device if there is one and the work is large, and else on the processor.
    Auto,
}

/// How intersections are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest route that keeps every guarantee.
    #[default]
    Default,
    /// A line against a curve goes by way of biarcs, with the same guarantees. Other pairs are not affected.
    Biarc,
    /// Two surfaces are subdivided uniformly, at the context's resolution, and the result also has the
    /// strips. Features closer than a cell may merge. Other pairs are not affected.
    Subdivision,
}

/// What decides a result, besides its shapes.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub tolerance: Tolerance,
    pub method: Method,
    pub resolution: u32,
}

impl Call {
    pub fn checked_resolution(cells: u32) -> Result<u32> {
        require!((1..=4096).contains(&cells), "resolution = {cells} is not from 1 to 4096");
        Ok(cells)
    }
}

/// What is told of every intersection, and of every query of a model.
pub(crate) trait Recorder: Send + Sync {
    fn record(&self, function: &str, shapes: (&Arc<Spline>, Option<&Arc<Spline>>), call: Call, result: &Intersection);

    /// Bodies are a higher layer, so the types of their model and their query are not named here.
    fn record_query(&self, model: &dyn Any, query: Box<dyn Any>);
}

/// What a context has of its device.
enum DeviceState {
    /// It is opened when it is next needed.
    Closed,
    Open(PerProcess<Box<dyn Subdivider + Send>>),
    /// [`Backend::Auto`] found none, or gave it up.
    Missing,
}

/// Threads, backend, budgets and signals for any number of calls, which may run at the same time.
///
/// Dropping it waits for its threads to end. A forked child inherits neither threads nor a device: its
/// calls run on the caller's thread until [`Self::set_threads`], and without the device until [`Self::set_backend`].
pub struct Context {
    pool: Option<PerProcess<Pool>>,
    pub(super) backend: Backend,
    method: Method,
    resolution: u32,
    pub(crate) recorder: Option<Arc<dyn Recorder>>,
    device: Mutex<DeviceState>,
    device_index: usize,
    work_budget: u64,
    memory_budget: u64,
    progress: Option<Box<Progress>>,
    cancelled: AtomicBool,
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Context {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let threads = self.pool().map_or(1, ThreadPool::current_num_threads);
        out.debug_struct("Context").field("threads", &threads).field("backend", &self.backend).finish_non_exhaustive()
    }
}

impl Context {
    /// One thread, the processor, and the default budgets. It starts no thread and opens no device.
    pub const fn new() -> Self {
        Self {
            pool: None,
            backend: Backend::Cpu,
            method: Method::Default,
            resolution: 1024,
            recorder: None,
            device: Mutex::new(DeviceState::Closed),
            device_index: 0,
            work_budget: DEFAULT_WORK,
            memory_budget: 4 << 30,
            progress: None,
            cancelled: AtomicBool::new(false),
        }
    }

    /// Starts a pool of `count` threads, or of one a core for zero. With one, calls run on the
    /// caller's thread. Results have the same bits at any count.
    pub fn set_threads(&mut self, count: usize) -> Result<()> {
        if count > MAX_THREADS {
            return Err(Error::new(
                ErrorKind::LimitExceeded,
                format!("threads = {count} is above the limit of {MAX_THREADS}"),
            ));
        }
        let count = if count == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { count };
        let build = || Pool::start(count).map(PerProcess::new);
        let refused = |error| Error::new(ErrorKind::System, format!("threads = {count} could not be started: {error}"));
        self.pool = (count > 1).then(build).transpose().map_err(refused)?;
        Ok(())
    }

    fn pool(&self) -> Option<&ThreadPool> {
        Some(&self.pool.as_ref()?.get()?.threads)
    }

    /// Chooses the backend. [`Backend::Gpu`] opens the device now, and fails if there is none.
    pub fn set_backend(&mut self, backend: Backend) -> Result<()> {
        self.choose(backend, self.device_index)
    }

    /// Chooses the device by its index in [`devices`](crate::devices); the default is the first.
    pub fn set_device(&mut self, index: usize) -> Result<()> {
        self.choose(self.backend, index)
    }

    fn choose(&mut self, backend: Backend, index: usize) -> Result<()> {
        *self.device.get_mut() = match backend {
            Backend::Gpu => DeviceState::Open(PerProcess::new(open_device(index, true)?)),
            _ => DeviceState::Closed,
        };
        (self.backend, self.device_index) = (backend, index);
        Ok(())
    }

    /// Chooses the method.
    pub fn set_method(&mut self, method: Method) {
        self.method = method;
    }

    /// Sets the least number of cells along each parameter for [`Method::Subdivision`], up to 4096; the default is 1024.
    pub fn set_resolution(&mut self, cells: u32) -> Result<()> {
        Call::checked_resolution(cells).map(|cells| self.resolution = cells)
    }

    /// Limits the work on one pair of shapes. A unit is about one test of two small cells; the
    /// default is 10⁸. What is left undone comes back as unresolved.
    pub fn set_work_budget(&mut self, units: u64) {
        self.work_budget = units;
    }

    /// Limits the bytes that are held for one pair of shapes; the default is 4 GiB. What is left
    /// undone comes back as unresolved.
    pub fn set_memory_budget(&mut self, bytes: u64) {
        self.memory_budget = bytes;
    }

    /// Has `callback` told, on the caller's thread, the share of a call that is done, from 0 to 1.
    /// If it returns false, that call stops and returns what it has.
    pub fn set_progress(&mut self, callback: impl Fn(f64) -> bool + Send + Sync + 'static) {
        self.progress = Some(Box::new(callback));
    }

    /// Removes the callback.
    pub fn clear_progress(&mut self) {
        self.progress = None;
    }

    /// Makes running and later calls stop and return what they have, until [`Self::resume`].
    /// It may be called from any thread.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Undoes [`Self::cancel`].
    pub fn resume(&self) {
        self.cancelled.store(false, Ordering::Relaxed);
    }

    /// Runs one call under this context's budgets and signals.
    pub(crate) fn controlled<T>(&self, call: impl FnOnce(&Control) -> T) -> T {
        let control = Control {
            work: self.work_budget,
            bytes: self.memory_budget,
            cancel: &self.cancelled,
            stopped: &AtomicBool::new(false),
            progress: self.progress.as_deref(),
            pool: self.pool(),
        };
        control.report([0.0, 1.0], 0, 1);
        let result = call(&control);
        control.report([0.0, 1.0], 1, 1);
        result
    }

    /// The settings of a call at this tolerance.
    pub(crate) fn call(&self, tolerance: Tolerance) -> Call {
        Call { tolerance, method: self.method, resolution: self.resolution }
    }

    pub(crate) fn record(
        &self,
        function: &str,
        a: &dyn Shape,
        b: Option<&dyn Shape>,
        tolerance: Tolerance,
        found: &Intersection,
    ) {
        if let Some(recorder) = &self.recorder {
            recorder.record(function, (a.opaque().0, b.map(|b| b.opaque().0)), self.call(tolerance), found);
        }
    }

    /// Runs `job` on the device. Nothing if the processor is to do it: by choice, because there is
    /// too little `work`, or because an automatically chosen device is missing or has failed.
    ///
    /// A device that fails is closed. One that was asked for is opened anew by the next call.
    pub(crate) fn on_device<T>(
        &self,
        work: usize,
        job: &mut dyn FnMut(&mut dyn Subdivider) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.backend == Backend::Cpu || self.backend == Backend::Auto && work < LEAST_DEVICE_WORK {
            return Ok(None);
        }
        let (mut state, is_required) = (self.device.lock(), self.backend == Backend::Gpu);
        if let DeviceState::Closed = *state {
            *state = match open_device(self.device_index, is_required) {
                Ok(device) => DeviceState::Open(PerProcess::new(device)),
                Err(error) if is_required => return Err(error),
                Err(_) => DeviceState::Missing,
            };
        }
        let DeviceState::Open(device) = &mut *state else { return Ok(None) };
        let outcome = match device.get_mut() {
            Some(device) => job(&mut **device),
            None if is_required => {
                return Err(device_error("the device was opened before a fork; set the backend again in this process"));
            }
            None => return Ok(None),
        };
        if outcome.is_err() {
            *state = if is_required { DeviceState::Closed } else { DeviceState::Missing };
        }
        if is_required { outcome.map(Some) } else { Ok(outcome.ok()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::with_baseline_vectors;
    use crate::{Frame, Surface};

    fn torus_and_ball() -> [Surface; 2] {
        let tilted = Frame::new([0.6, 0.8, 0.0], [0.3, 0.2, 1.0], [1.0, 0.0, 0.0]).unwrap();
        [Surface::torus(&Frame::default(), 1.0, 0.3).unwrap(), Surface::sphere(&tilted, 0.4).unwrap()]
    }

    fn solve(context: &Context) -> Result<Intersection> {
        let [a, b] = torus_and_ball();
        context.intersect(&a, &b, Tolerance(1e-7))
    }

    #[test]
    fn the_width_of_the_vectors_changes_no_bit() {
        let wide = solve(&Context::new()).unwrap();
        assert!(!wide.branches.is_empty() && wide == with_baseline_vectors(|| solve(&Context::new())).unwrap());
    }

    #[test]
    fn the_automatic_backend_takes_no_software_device() {
        for (index, device) in crate::devices().iter().enumerate() {
            assert_eq!(open_device(index, false).is_ok(), device.is_hardware);
        }
        assert_eq!(crate::devices().is_empty(), !cfg!(feature = "gpu"));
    }
}
