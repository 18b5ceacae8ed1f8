//! Exact rationals, against which the tests hold the rounded arithmetic.

use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Interval, Net};

pub(crate) type Exact = BigRational;

pub(crate) fn exact(value: f64) -> Exact {
    Exact::from_float(value).unwrap()
}

pub(crate) fn holds(interval: Interval, value: &Exact) -> bool {
    exact(interval.lo) <= *value && *value <= exact(interval.hi)
}

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

/// Numbers of either sign over many orders of magnitude.
pub(crate) fn number() -> impl Strategy<Value = f64> {
    (-1.0..1.0f64, -30..30i32).prop_map(|(mantissa, exponent)| mantissa * 2f64.powi(exponent))
}

fn casteljau(mut values: Vec<Exact>, t: &Exact) -> Exact {
    while values.len() > 1 {
        values = values.windows(2).map(|pair| &pair[0] + (&pair[1] - &pair[0]) * t).collect();
    }
    values.remove(0)
}

/// One channel of a net at a parameter.
pub(crate) fn value(net: Net, channel: usize, at: &[Exact; 2]) -> Exact {
    let row = |row: &[[f64; 4]]| casteljau(row.iter().map(|p| exact(p[channel])).collect(), &at[1]);
    casteljau(net.points.chunks(net.degree[1] + 1).map(row).collect(), &at[0])
}
