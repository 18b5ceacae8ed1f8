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
    fn new(high: f64) -> Self {
        Self { high, ..Self::default() }
    }

    /// From a head and a much smaller tail, where rounding the tail cost a few units of `tail_size`.
    fn of_parts(head: f64, tail: f64, tail_size: f64, radius: f64) -> Self {
        let (high, low) = two_sum(head, tail);
        Self {
            high,
            low,
            radius: (radius + 4.0 * f64::EPSILON * tail_size) * (1.0 + 4.0 * f64::EPSILON) + f64::MIN_POSITIVE,
        }
    }

    fn reciprocal(of: f64) -> Self {
        let high = 1.0 / of;
        Self::of_parts(high, (-high).mul_add(of, 1.0) / of, high.abs() * f64::EPSILON, 0.0)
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

/// Entry (i, k) is Bernstein coefficient i of `x^k` over `[lo, hi]`: its blossom at i times `hi` and the rest `lo`.
fn matrix(degree: usize, [lo, hi]: [f64; 2]) -> Vec<Vec<Wide>> {
    let row = |i: usize| {
        let mut symmetric = vec![Wide::default(); degree + 1];
        symmetric[0] = Wide::new(1.0);
        for argument in (0..degree).map(|j| Wide::new(if j < i { hi } else { lo })) {
            (1..=degree).rev().for_each(|k| symmetric[k] = symmetric[k] + symmetric[k - 1] * argument);
        }
        symmetric.into_iter().zip(binomials(degree)).map(|(sum, &count)| sum * Wide::reciprocal(count)).collect()
    };
    (0..=degree).map(row).collect()
}

impl Tensor {
    /// The form over `domain` of the polynomial with these coefficients of `x0^i0 x1^i1 …`.
    pub fn from_powers(degrees: [usize; MAX_VARIABLES], coefficients: &[f64], domain: &[[f64; 2]]) -> Self {
        let mut wide: Vec<Wide> = coefficients.iter().map(|&coefficient| Wide::new(coefficient)).collect();
        for (axis, &range) in domain.iter().enumerate() {
            let (matrix, step) = (matrix(degrees[axis], range), stride(&degrees, axis));
            for start in lines(&degrees, axis) {
                let line: Vec<Wide> = (0..=degrees[axis]).map(|k| wide[start + k * step]).collect();
                for (i, row) in matrix.iter().enumerate() {
                    wide[start + i * step] = row.iter().zip(&line).fold(Wide::default(), |sum, (a, b)| sum + *a * *b);
                }
            }
        }
        Self {
            degrees,
            coefficients: wide
                .iter()
                .map(|wide| Interval::point(wide.high).widened((wide.low.abs() + wide.radius).next_up()))
                .collect(),
        }
    }
}
