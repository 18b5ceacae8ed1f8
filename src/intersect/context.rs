//! The settings of a call, and the calls themselves.

use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::export::export;
use super::pair::Pair;
use super::{Intersection, curve, surface};
use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result, require};
use crate::geometry::{Shape, Spline};
use crate::search::{Candidate, CellPair, Job, Subdivider, Survivors, candidates, open_device};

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
}

/// Threads, backend, budgets and signals for any number of calls, which may run at the same time.
pub struct Context {
    pool: Option<ThreadPool>,
    backend: Backend,
    method: Method,
    /// Nothing until a device has been looked for.
    device: Mutex<Option<Option<Box<dyn Subdivider + Send>>>>,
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
        let threads = self.pool.as_ref().map_or(1, ThreadPool::current_num_threads);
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
            device: Mutex::new(None),
            device_index: 0,
            work_budget: 100_000_000,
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
        let build = || ThreadPoolBuilder::new().num_threads(count).thread_name(|i| format!("nurbsx-{i}")).build();
        let refused = |error| Error::new(ErrorKind::System, format!("threads = {count} could not be started: {error}"));
        self.pool = (count > 1).then(build).transpose().map_err(refused)?;
        Ok(())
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
        *self.device.get_mut() = if backend == Backend::Gpu { Some(Some(open_device(index, true)?)) } else { None };
        (self.backend, self.device_index) = (backend, index);
        Ok(())
    }

    /// Chooses the method.
    pub fn set_method(&mut self, method: Method) {
        self.method = method;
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

    /// Everything that two shapes share within the tolerance.
    pub fn intersect(&self, a: &dyn Shape, b: &dyn Shape, tolerance: Tolerance) -> Result<Intersection> {
        self.controlled(|control| self.intersect_pair(a.opaque().0, b.opaque().0, tolerance, control))
    }

    /// The places where a shape meets itself. Seams, poles and cusps are none.
    pub fn self_intersect(&self, shape: &dyn Shape, tolerance: Tolerance) -> Result<Intersection> {
        let spline = shape.opaque().0;
        let pair = Pair::new(spline, spline, tolerance.0)?;
        require!(spline.is_curve(), "b is missing");
        self.controlled(|control| {
            Ok(export(&pair, curve::intersect(&pair, curve::Route::Itself, &mut control.meter(1)), false))
        })
    }

    /// The intersections of `a` with each of `others`, spread over the threads.
    pub fn intersect_each(
        &self,
        a: &dyn Shape,
        others: &[&dyn Shape],
        tolerance: Tolerance,
    ) -> Result<Vec<Intersection>> {
        self.controlled(|control| {
            let task = control.for_task();
            let results = control.map(others, |b| self.intersect_pair(a.opaque().0, b.opaque().0, tolerance, &task));
            results
                .into_iter()
                .enumerate()
                .map(|(i, result)| result.map_err(|error| error.within(format_args!("b[{i}]"))))
                .collect()
        })
    }

    /// Runs one call under this context's budgets and signals.
    pub(super) fn controlled<T>(&self, call: impl FnOnce(&Control) -> T) -> T {
        let control = Control {
            work: self.work_budget,
            bytes: self.memory_budget,
            cancel: &self.cancelled,
            stopped: &AtomicBool::new(false),
            progress: self.progress.as_deref(),
            pool: self.pool.as_ref(),
        };
        control.report([0.0, 1.0], 0, 1);
        let result = call(&control);
        control.report([0.0, 1.0], 1, 1);
        result
    }

    fn intersect_pair(&self, a: &Spline, b: &Spline, tolerance: Tolerance, control: &Control) -> Result<Intersection> {
        let is_swapped = b.is_curve() && !a.is_curve();
        let pair = if is_swapped { Pair::new(b, a, tolerance.0)? } else { Pair::new(a, b, tolerance.0)? };
        if pair.shapes[0].spline.is_curve() {
            let route = if self.method == Method::Biarc { curve::Route::Biarcs } else { curve::Route::Quick };
            return Ok(export(&pair, curve::intersect(&pair, route, &mut control.meter(1)), is_swapped));
        }
        let mut unresolved = Vec::new();
        let mut candidates =
            candidates(&pair.shapes, pair.apart(), &mut control.meter(surface::STAGES), &mut unresolved);
        self.cull_on_device(&pair, &mut candidates, control)?;
        let mut graph = surface::intersect(&pair, &candidates, control);
        graph.unresolved.extend(unresolved);
        Ok(export(&pair, graph, false))
    }

    fn cull_on_device(&self, pair: &Pair, candidates: &mut [Candidate], control: &Control) -> Result<()> {
        if self.backend == Backend::Cpu || self.backend == Backend::Auto && candidates.len() < LEAST_DEVICE_WORK {
            return Ok(());
        }
        let mut device = self.device.lock();
        let Some(open) = device.get_or_insert_with(|| open_device(self.device_index, false).ok()) else {
            return Ok(());
        };
        let mut job = Job::new(Survivors::LEVELS);
        candidates.iter().for_each(|candidate| job.add(&pair.shapes, candidate.patches, pair.apart()));
        let mut masks: Vec<Box<Survivors>> = candidates.iter().map(|_| Box::default()).collect();
        let mut take = |pairs: &[CellPair]| pairs.iter().for_each(|pair| masks[pair.root as usize].insert(pair.cells));
        match open.subdivide(&job, &mut control.meter(1), &mut take) {
            Ok(done) => candidates
                .iter_mut()
                .zip(masks)
                .take(done)
                .for_each(|(candidate, mask)| candidate.survivors = Some(mask)),
            Err(_) if self.backend == Backend::Auto => *device = Some(None),
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
