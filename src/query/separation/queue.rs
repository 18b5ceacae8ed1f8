//! The tasks of a best-first search, with its budgets and its progress.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::control::{Control, Meter};

/// Progress is reported once in this many tasks, which take a few milliseconds.
const TASKS_OF_A_REPORT: usize = 64;

struct Entry<Task> {
    rank: f64,
    bytes: usize,
    task: Task,
}

impl<Task> Ord for Entry<Task> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.total_cmp(&other.rank)
    }
}

impl<Task> PartialOrd for Entry<Task> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Task> PartialEq for Entry<Task> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<Task> Eq for Entry<Task> {}

pub(super) struct Queue<'a, Task> {
    control: &'a Control<'a>,
    pub meter: Meter<'a>,
    heap: BinaryHeap<Entry<Task>>,
    /// What the tasks hold now, and the most that they have held.
    bytes: [usize; 2],
    taken: usize,
    /// The distance between the bounds at the first report, in tolerances, and the share last reported.
    progress: Option<(f64, f64)>,
}

impl<'a, Task> Queue<'a, Task> {
    pub fn new(control: &'a Control<'a>) -> Self {
        Self { control, meter: control.meter(1), heap: BinaryHeap::new(), bytes: [0; 2], taken: 0, progress: None }
    }

    /// Adds a task that owns `bytes` besides itself. It is kept even beyond the budget, since its bound counts.
    pub fn push(&mut self, rank: f64, task: Task, bytes: usize) {
        let bytes = bytes + size_of::<Entry<Task>>();
        self.bytes[0] += bytes;
        self.meter.keep::<u8>(self.bytes[0].saturating_sub(self.bytes[1]));
        self.bytes[1] = self.bytes[1].max(self.bytes[0]);
        self.heap.push(Entry { rank, bytes, task });
    }

    pub fn highest_rank(&self) -> f64 {
        self.heap.peek().map_or(f64::NEG_INFINITY, |entry| entry.rank)
    }

    /// The task of the highest rank, unless the bounds are at most one tolerance `apart`, or the call must stop.
    pub fn next(&mut self, apart: f64) -> Option<(f64, Task)> {
        self.taken += 1;
        if self.taken.is_multiple_of(TASKS_OF_A_REPORT) {
            // The share of the digits that are found.
            let (first, share) = self.progress.get_or_insert((apart, 0.0));
            *share = share.max(1.0 - apart.ln() / first.ln()).min(1.0);
            self.control.report([*share; 2], 0, 1);
        }
        if apart <= 1.0 || self.meter.is_out() {
            return None;
        }
        let Entry { rank, bytes, task } = self.heap.pop()?;
        self.bytes[0] -= bytes;
        Some((rank, task))
    }
}
