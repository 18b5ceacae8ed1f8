//! Room that each thread keeps from query to query, so that a plain one allocates nothing.

use std::cell::RefCell;
use std::thread::LocalKey;

use crate::numeric::{Net, Quad, halve};

/// Buffers that are not in use. Queries nest, so there may be several.
pub(super) type Spares<T> = RefCell<Vec<Vec<T>>>;

thread_local!(pub(super) static NETS: Spares<Quad> = const { RefCell::new(Vec::new()) });

/// Lends an empty buffer.
#[inline]
pub(super) fn with_buffer<T, R>(spares: &'static LocalKey<Spares<T>>, work: impl FnOnce(&mut Vec<T>) -> R) -> R {
    let mut buffer = spares.try_with(|all| all.borrow_mut().pop()).ok().flatten().unwrap_or_default();
    let outcome = work(&mut buffer);
    buffer.clear();
    // A thread that is ending keeps nothing.
    let _ = spares.try_with(|all| all.borrow_mut().push(buffer));
    outcome
}

/// Pushes the two halves of the net that starts at `first`, and returns where each starts.
#[inline]
pub(super) fn push_halves(nets: &mut Vec<Quad>, first: usize, degree: [usize; 2], axis: usize) -> [usize; 2] {
    let (count, end) = ((degree[0] + 1) * (degree[1] + 1), nets.len());
    nets.resize(end + 2 * count, Quad::default());
    let (before, halves) = nets.split_at_mut(end);
    halve(Net { degree, points: &before[first..][..count] }, axis, halves);
    [end, end + count]
}
