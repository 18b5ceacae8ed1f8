//! Truncated Taylor series with interval coefficients: automatic differentiation.

use std::ops::{Add, Div, Mul, Sub};

use super::Interval;

/// The first `N` Taylor coefficients of a function of one variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Series<const N: usize>(pub [Interval; N]);

impl<const N: usize> Series<N> {
    pub fn constant(value: Interval) -> Self {
        let mut terms = [Interval::point(0.0); N];
        terms[0] = value;
        Self(terms)
    }

    pub fn scaled(self, factor: Interval) -> Self {
        Self(self.0.map(|term| term * factor))
    }

    pub fn sqrt(self) -> Self {
        let mut root = Self::constant(self.0[0].sqrt());
        for k in 1..N {
            root.0[k] = (self.0[k] - (1..k).map(|i| root.0[i] * root.0[k - i]).sum()) / (root.0[0] + root.0[0]);
        }
        root
    }
}

impl<const N: usize> Add for Series<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl<const N: usize> Sub for Series<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl<const N: usize> Mul for Series<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| (1..=k).fold(self.0[0] * other.0[k], |sum, i| sum + self.0[i] * other.0[k - i])))
    }
}

impl<const N: usize> Div for Series<N> {
    type Output = Self;
    fn div(mut self, other: Self) -> Self {
        for k in 0..N {
            self.0[k] = (self.0[k] - (0..k).map(|i| self.0[i] * other.0[k - i]).sum()) / other.0[0];
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_the_binomial_series() {
        let one = Series::<5>::constant(Interval::point(1.0));
        let found = one / Series([1.0, 1.0, 0.0, 0.0, 0.0].map(Interval::point)).sqrt();
        for (term, exact) in found.0.iter().zip([1.0, -0.5, 0.375, -0.3125, 0.2734375]) {
            assert!(term.lo <= exact && exact <= term.hi && term.radius() < 1e-13);
        }
    }
}
