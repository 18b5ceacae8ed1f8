//! The control of the step for spans of degree seven, whose error goes with the eighth power of their length.

/// A step is at most this many times the one before.
const MOST_GROWTH: f64 = 4.0;

/// A step that was refused is cut to between these shares of it.
const SHRINKAGE: [f64; 2] = [0.25, 0.75];

/// The factor for the next step, if the error may be `room` times what it was. `caution` is just under one.
#[inline]
pub(super) fn growth(room: f64, caution: f64) -> f64 {
    (caution * room.sqrt().sqrt().sqrt()).min(MOST_GROWTH)
}

#[inline]
pub(super) fn shrinkage(growth: f64) -> f64 {
    growth.clamp(SHRINKAGE[0], SHRINKAGE[1])
}
