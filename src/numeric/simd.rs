//! Choice of the vector instructions at run time.
//!
//! Kernels multiply and add separately and never sum across lanes, so every level gives the same bits.

use fearless_simd::Level;

/// How many points a kernel evaluates at once.
pub(crate) const LANES: usize = 8;

/// One number for each of the points that are evaluated at once.
pub(crate) type Lanes = [f64; LANES];

/// Runs an expression with the widest vectors of this processor; `$simd` names their token.
macro_rules! vectorised {
    ($simd:pat => $body:expr) => {
        fearless_simd::dispatch!($crate::numeric::vector_level(), $simd => $body)
    };
}
pub(crate) use vectorised;

#[inline(never)]
pub(crate) fn out_of_line<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[inline(always)]
pub(crate) fn vector_level() -> Level {
    #[cfg(test)]
    if BASELINE.get() {
        return Level::baseline();
    }
    Level::new()
}

#[cfg(test)]
thread_local!(static BASELINE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

/// Runs `work` on this thread with the narrowest vectors.
#[cfg(test)]
pub(crate) fn with_baseline_vectors<T>(work: impl FnOnce() -> T) -> T {
    BASELINE.set(true);
    let result = work();
    BASELINE.set(false);
    result
}
