//! What limits a call, and how its tasks are spread over threads without changing its result.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::ThreadPool;
use rayon::prelude::*;

/// Takes the share of the work that is done, and says whether to go on.
pub(crate) type Progress = dyn Fn(f64) -> bool + Send + Sync;

/// Where progress is reported, tasks are taken in about this many rounds.
const ROUNDS: usize = 16;

/// The least and the most tasks of a round, for each thread.
const ROUND: [usize; 2] = [64, 4096];

/// Why a box was left unresolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reason {
    /// The call was cancelled, or its progress callback said to stop.
    Cancel,
    /// The memory budget ran out.
    Memory,
    /// The work budget ran out.
    Work,
    /// Rounding uses up the tolerance there.
    Precision,
    /// What the shapes share there could not be read as points, curves or regions.
    Topology,
    /// A stored result does not say.
    Unknown,
}

/// What some work took from a meter that it did not use up.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    work: u64,
    bytes: u64,
}

/// What is left of a call's budgets. A unit of work is about one test of two small cells.
#[derive(Clone, Copy)]
pub(crate) struct Meter<'a> {
    work: u64,
    bytes: u64,
    stops: [&'a AtomicBool; 2],
}

impl Meter<'_> {
    /// For work that a shape's size bounds, and whose result is kept with the shape.
    pub fn unlimited() -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self { work: u64::MAX, bytes: u64::MAX, stops: [&NEVER; 2] }
    }

    /// For a step that makes do with what this much work finds.
    pub fn limited(work: u64) -> Self {
        Self { work, ..Self::unlimited() }
    }

    /// Counts `work`, and says whether it may be done.
    #[inline]
    pub fn spend(&mut self, work: u64) -> bool {
        self.work = self.work.saturating_sub(work);
        !self.is_out()
    }

    /// The work that may still be spent.
    #[cfg(feature = "gpu")]
    pub fn work_left(&self) -> u64 {
        self.work
    }

    /// Counts `count` values that are kept until the call ends, and says whether they fit.
    #[inline]
    pub fn keep<T>(&mut self, count: usize) -> bool {
        // A growing vector may hold twice its length.
        self.bytes = self.bytes.saturating_sub((2 * count * size_of::<T>()) as u64);
        !self.is_out()
    }

    /// Runs `work`. Nothing if the meter runs out, so that the output may depend on it.
    pub fn costed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<(T, Cost)> {
        let (before, output) = (*self, work(self));
        (!self.is_out()).then_some((output, Cost { work: before.work - self.work, bytes: before.bytes - self.bytes }))
    }

    /// Counts work that was done on another meter, if it would not have used this one up.
    pub fn pay(&mut self, cost: Cost) -> bool {
        let fits = cost.work < self.work && cost.bytes < self.bytes;
        if fits {
            (self.work, self.bytes) = (self.work - cost.work, self.bytes - cost.bytes);
        }
        fits
    }

    /// Why the meter has run out; `otherwise` if it has not.
    pub fn reason_or(&self, otherwise: Reason) -> Reason {
        match (self.is_out(), self.bytes, self.work) {
            (false, ..) => otherwise,
            (_, 0, _) => Reason::Memory,
            (_, _, 0) => Reason::Work,
            _ => Reason::Cancel,
        }
    }

    #[inline]
    pub fn is_out(&self) -> bool {
        self.work == 0 || self.bytes == 0 || self.stops.iter().any(|stop| stop.load(Ordering::Relaxed))
    }
}

/// The budgets, threads and signals of one call.
pub(crate) struct Control<'a> {
    pub work: u64,
    pub bytes: u64,
    pub cancel: &'a AtomicBool,
    /// Set when `progress` says to stop.
    pub stopped: &'a AtomicBool,
    pub progress: Option<&'a Progress>,
    pub pool: Option<&'a ThreadPool>,
}

impl<'a> Control<'a> {
    /// A meter with one of `parts` equal parts of the budgets.
    pub fn meter(&self, parts: u64) -> Meter<'a> {
        Meter { work: self.work.div_ceil(parts), bytes: self.bytes.div_ceil(parts), stops: [self.cancel, self.stopped] }
    }

    /// The same budgets and signals for a task that runs on one thread and reports nothing.
    pub fn for_task(&self) -> Self {
        Self { progress: None, pool: None, ..*self }
    }

    /// Reports that `done` of `count` items of the `stage` between two shares are finished.
    #[inline]
    pub fn report(&self, stage: [f64; 2], done: usize, count: usize) {
        if self
            .progress
            .is_some_and(|progress| !progress(stage[0] + (stage[1] - stage[0]) * (done as f64 / count.max(1) as f64)))
        {
            self.stopped.store(true, Ordering::Relaxed);
        }
    }

    /// Whether the call is cancelled, or its callback has said to stop.
    pub fn is_stopped(&self) -> bool {
        self.cancel.load(Ordering::Relaxed) || self.stopped.load(Ordering::Relaxed)
    }

    pub fn threads(&self) -> usize {
        self.pool.map_or(1, ThreadPool::current_num_threads)
    }

    /// Runs a call that has several parallel stages on a thread of the pool, so that it is handed over only
    /// once. With a progress callback it stays on the caller's.
    pub fn on_pool<T: Send>(&self, call: impl FnOnce() -> T + Send) -> T {
        match self.pool.filter(|_| self.progress.is_none()) {
            Some(pool) => pool.install(call),
            None => call(),
        }
    }

    /// Maps tasks on the pool, with a `fresh` state for each thread. Empty if there is nothing to share.
    ///
    /// A thread takes a run of tasks at a time, and the runs shorten so that all threads end together.
    pub fn ahead<Task: Sync, State, Output: Send>(
        &self,
        tasks: &[Task],
        fresh: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, &Task) -> Output + Sync,
    ) -> Vec<Output> {
        let (next, threads) = (AtomicUsize::new(0), self.threads());
        let end_of_run = |start: usize| start + (tasks.len() - start).div_ceil(4 * threads);
        let take_runs = |_: usize| {
            let (mut state, mut runs) = (fresh(), Vec::new());
            let advance = |start: usize| (start < tasks.len()).then(|| end_of_run(start));
            while let Ok(start) = next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, advance) {
                let outputs: Vec<Output> =
                    tasks[start..end_of_run(start)].iter().map(|task| work(&mut state, task)).collect();
                runs.push((start, outputs));
            }
            runs
        };
        let mut runs: Vec<(usize, Vec<Output>)> = match self.pool.filter(|_| tasks.len() > 1) {
            Some(pool) => {
                pool.install(|| (0..threads.min(tasks.len())).into_par_iter().flat_map_iter(take_runs).collect())
            }
            None => Vec::new(),
        };
        runs.sort_unstable_by_key(|run| run.0);
        let mut outputs = Vec::with_capacity(runs.iter().map(|run| run.1.len()).sum());
        runs.into_iter().for_each(|run| outputs.extend(run.1));
        outputs
    }

    /// Runs `work` on each task and hands the results to `take` in order.
    ///
    /// `state` is a cache that `work`'s result must not depend on; each thread gets a `fresh` one.
    /// A task that a thread ran with more budget than its turn allows is run again, so the results
    /// and the meter are those of one thread.
    pub fn run<Task: Sync, State, Output: Send>(
        &self,
        (tasks, stage): (&[Task], [f64; 2]),
        meter: &mut Meter<'a>,
        (state, fresh): (&mut State, impl Fn() -> State + Sync),
        work: impl Fn(&mut State, &Task, &mut Meter<'a>) -> Output + Sync,
        mut take: impl FnMut(&Task, Output),
    ) {
        let size = (tasks.len() / if self.progress.is_some() { ROUNDS } else { 1 })
            .clamp(ROUND[0] * self.threads(), ROUND[1] * self.threads());
        for (round, tasks_now) in tasks.chunks(size).enumerate() {
            let before = *meter;
            let run_ahead =
                |(state, own): &mut (State, Meter<'a>), task: &Task| own.costed(|own| work(state, task, own));
            let mut ahead = self.ahead(tasks_now, || (fresh(), before), run_ahead).into_iter();
            for task in tasks_now {
                let known = ahead.next().flatten().filter(|(_, cost)| meter.pay(*cost));
                take(task, known.map_or_else(|| work(state, task, meter), |known| known.0));
            }
            self.report(stage, round * size + tasks_now.len(), tasks.len());
        }
    }

    /// Maps tasks that have budgets of their own, in order, on the pool if there is one.
    pub fn map<Task: Sync, Output: Send>(&self, tasks: &[Task], work: impl Fn(&Task) -> Output + Sync) -> Vec<Output> {
        self.map_with(tasks, || (), |(), task| work(task))
    }

    /// [`Self::map`] for tasks that take long, so that progress is reported also when they are few.
    pub fn map_long<Task: Sync, Output: Send>(
        &self,
        tasks: &[Task],
        work: impl Fn(&Task) -> Output + Sync,
    ) -> Vec<Output> {
        let rounds = if self.progress.is_some() { ROUNDS } else { 1 };
        let (quiet, mut outputs) = (Self { progress: None, ..*self }, Vec::with_capacity(tasks.len()));
        for round in tasks.chunks(tasks.len().div_ceil(rounds).max(1).next_multiple_of(self.threads())) {
            outputs.extend(quiet.map(round, &work));
            self.report([0.0, 1.0], outputs.len(), tasks.len());
        }
        outputs
    }

    /// [`Self::map`] with a cache for each thread.
    pub fn map_with<Task: Sync, State, Output: Send>(
        &self,
        tasks: &[Task],
        fresh: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, &Task) -> Output + Sync,
    ) -> Vec<Output> {
        let mut outputs = Vec::with_capacity(tasks.len());
        let work = |state: &mut State, task: &Task, _: &mut Meter<'a>| work(state, task);
        self.run((tasks, [0.0, 1.0]), &mut self.meter(1), (&mut fresh(), &fresh), work, |_, output| {
            outputs.push(output)
        });
        outputs
    }
}
