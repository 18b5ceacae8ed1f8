//! Intervals that are widened after every operation, so that the rounding mode is never changed.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// The real numbers from `lo` to `hi`. An operation's result holds every exact result.
///
/// A NaN end makes every predicate answer "unknown".
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub lo: f64,
    pub hi: f64,
}

impl Interval {
    pub const EVERYTHING: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    #[inline(always)]
    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    #[inline(always)]
    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// Moves the ends, each the result of one rounded operation, out past the exact ones.
    #[inline(always)]
    fn outward(lo: f64, hi: f64) -> Self {
        let step = |end: f64| end.abs() * f64::EPSILON + f64::MIN_POSITIVE;
        Self::new(lo - step(lo), hi + step(hi))
    }

    #[inline(always)]
    fn spanning([a, b, c, d]: [f64; 4]) -> Self {
        if (a + b + c + d).is_nan() {
            return Self::EVERYTHING;
        }
        let least = |x: f64, y: f64| if x < y { x } else { y };
        let most = |x: f64, y: f64| if x > y { x } else { y };
        Self::outward(least(least(a, b), least(c, d)), most(most(a, b), most(c, d)))
    }

    #[inline(always)]
    pub fn widened(self, radius: f64) -> Self {
        Self::outward(self.lo - radius, self.hi + radius)
    }

    #[inline(always)]
    pub fn middle(self) -> f64 {
        0.5 * (self.lo + self.hi)
    }

    /// An upper bound on the distance from [`Self::middle`] to either end.
    #[inline(always)]
    pub fn radius(self) -> f64 {
        0.5 * (self.hi - self.lo) + self.most() * (2.0 * f64::EPSILON)
    }

    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// Unbounded unless the interval is positive.
    pub fn sqrt(self) -> Self {
        if self.lo > 0.0 { Self::outward(self.lo.sqrt(), self.hi.sqrt()) } else { Self::EVERYTHING }
    }

    /// The largest absolute value.
    #[inline(always)]
    pub fn most(self) -> f64 {
        if -self.lo > self.hi { -self.lo } else { self.hi }
    }

    /// The smallest absolute value: positive only if the sign is certain.
    #[inline(always)]
    pub fn least(self) -> f64 {
        if self.lo > 0.0 {
            self.lo
        } else if self.hi < 0.0 {
            -self.hi
        } else {
            0.0
        }
    }
}

impl std::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Self::add).unwrap_or(Self::point(0.0))
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::outward(self.lo + other.lo, self.hi + other.hi)
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::outward(self.lo - other.hi, self.hi - other.lo)
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline(always)]
    fn mul(self, Self { lo, hi }: Self) -> Self {
        Self::spanning([self.lo * lo, self.lo * hi, self.hi * lo, self.hi * hi])
    }
}

impl Div for Interval {
    type Output = Self;
    #[inline(always)]
    fn div(self, divisor: Self) -> Self {
        if divisor.least() == 0.0 {
            return Self::EVERYTHING;
        }
        self * Self::outward(1.0 / divisor.hi, 1.0 / divisor.lo)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::exact::{exact, holds, number, seeded};

    fn interval() -> impl Strategy<Value = Interval> {
        (number(), number()).prop_map(|(a, b)| Interval::new(a.min(b), a.max(b)))
    }

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn operations_hold_the_exact_results(a in interval(), b in interval()) {
            for x in [a.lo, a.middle(), a.hi].map(exact) {
                prop_assert!(holds(Interval::point(a.middle()).widened(a.radius()), &x));
                for y in [b.lo, b.middle(), b.hi].map(exact) {
                    prop_assert!(holds(a + b, &(&x + &y)));
                    prop_assert!(holds(a - b, &(&x - &y)));
                    prop_assert!(holds(a * b, &(&x * &y)));
                    prop_assert!(b.least() == 0.0 || holds(a / b, &(&x / &y)));
                }
            }
        }
    }

    #[test]
    fn an_undefined_result_has_no_sign() {
        let around_zero = Interval::new(-1.0, 1.0);
        assert_eq!(Interval::point(1.0) / around_zero, Interval::EVERYTHING);
        assert_eq!((Interval::point(0.0) * Interval::EVERYTHING).least(), 0.0);
        assert_eq!((Interval::point(f64::NAN) + around_zero).least(), 0.0);
    }
}
