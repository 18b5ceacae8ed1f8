//! From the power basis to the Bernstein basis of a box, in matrix form.
//!
//! The conversion is badly conditioned, so it runs in intervals of twice the precision. The
//! coefficients that it gives are then as narrow as doubles allow.

use std::ops::{Add, Mul};

use super::tensor::{MAX_VARIABLES, Tensor, lines, stride};
use super::{Interval, binomials};

/// `high + low`, give or take `radius`.
#[derive(Clone, Copy, Default)]
struct Wide {
    high: f64,
    low: f64,
    radius: f64,
}

impl Wide {
    /// From a head and a much smaller tail, where rounding the tail cost a few units of `tail_size`.
    fn of_parts(head: f64, tail: f64, tail_size: f64, radius: f64) -> Self {
        let (high, low) = two_sum(head, tail);
        Self {
            high,
            low,
            radius: (radius + 4.0 * f64::EPSILON * tail_size) * (1.0 + 4.0 * f64::EPSILON) + f64::MIN_POSITIVE,
        }
    }

    fn size(self) -> f64 {
        self.high.abs() + self.low.abs() + self.radius
    }
}

fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (head, lost) = two_sum(self.high, other.high);
        Self::of_parts(
            head,
            lost + self.low + other.low,
            lost.abs() + self.low.abs() + other.low.abs(),
            self.radius + other.radius,
        )
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let head = self.high * other.high;
        let tail = self.high.mul_add(other.high, -head) + self.high * other.low + self.low * other.high;
        Self::of_parts(
            head,
            tail,
            4.0 * f64::EPSILON * head.abs(),
            self.radius * other.size() + other.radius * self.size(),
        )
    }
}

/// What a conversion computes in.
trait Number: Copy + Default + Add<Output = Self> + Mul<Output = Self> {
    fn new(value: f64) -> Self;
    fn reciprocal(of: f64) -> Self;
}

impl Number for f64 {
    fn new(value: f64) -> Self {
        value
    }

    fn reciprocal(of: f64) -> Self {
        1.0 / of
    }
}

impl Number for Wide {
    fn new(high: f64) -> Self {
        Self { high, ..Self::default() }
    }

    fn reciprocal(of: f64) -> Self {
        let high = 1.0 / of;
        Self::of_parts(high, (-high).mul_add(of, 1.0) / of, high.abs() * f64::EPSILON, 0.0)
    }
}

/// Entry (i, k) is Bernstein coefficient i of `x^k` over `[lo, hi]`: its blossom at i times `hi` and the rest `lo`.
fn matrix<T: Number>(degree: usize, [lo, hi]: [f64; 2]) -> Vec<T> {
    let mut rows = vec![T::default(); (degree + 1) * (degree + 1)];
    for (i, symmetric) in rows.chunks_mut(degree + 1).enumerate() {
        symmetric[0] = T::new(1.0);
        for argument in (0..degree).map(|j| T::new(if j < i { hi } else { lo })) {
            (1..=degree).rev().for_each(|k| symmetric[k] = symmetric[k] + symmetric[k - 1] * argument);
        }
        symmetric.iter_mut().zip(binomials(degree)).for_each(|(sum, &count)| *sum = *sum * T::reciprocal(count));
    }
    rows
}

fn convert<T: Number>(degrees: [usize; MAX_VARIABLES], coefficients: &[f64], domain: &[[f64; 2]]) -> Vec<T> {
    let (mut all, mut line): (Vec<T>, _) =
        (coefficients.iter().map(|&coefficient| T::new(coefficient)).collect(), Vec::new());
    for (axis, &range) in domain.iter().enumerate() {
        let (matrix, step) = (matrix::<T>(degrees[axis], range), stride(&degrees, axis));
        for start in lines(&degrees, axis) {
            line.clear();
            line.extend((0..=degrees[axis]).map(|k| all[start + k * step]));
            for (i, row) in matrix.chunks(line.len()).enumerate() {
                all[start + i * step] = row.iter().zip(&line).fold(T::default(), |sum, (a, b)| sum + *a * *b);
            }
        }
    }
    all
}

impl Tensor {
    /// The form over `domain` of the polynomial with these coefficients of `x0^i0 x1^i1 …`.
    pub fn from_powers(degrees: [usize; MAX_VARIABLES], coefficients: &[f64], domain: &[[f64; 2]]) -> Self {
        let narrow = |wide: Wide| Interval::point(wide.high).widened((wide.low.abs() + wide.radius).next_up());
        Self { degrees, coefficients: convert(degrees, coefficients, domain).into_iter().map(narrow).collect() }
    }

    /// The same in plain doubles, for a caller that has a bound on the `error` of that.
    pub fn from_powers_within(
        error: f64,
        degrees: [usize; MAX_VARIABLES],
        coefficients: &[f64],
        domain: &[[f64; 2]],
    ) -> Self {
        let widened = |value: f64| Interval::point(value).widened(error);
        Self { degrees, coefficients: convert(degrees, coefficients, domain).into_iter().map(widened).collect() }
    }
}
