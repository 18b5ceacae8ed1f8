//! Affine forms of vectors, with the rounding kept in an error term.

use super::{Interval, Vec3, rounding};

/// The vectors `centre + Σ terms[i] e[i] + r`, where every `|e[i]| ≤ 1` and `|r| ≤ error`.
///
/// The three coordinates share the noise symbols `e`, so the set is a zonotope that need not
/// follow the axes. Two forms are taken to have no symbol in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine<const N: usize> {
    pub centre: Vec3,
    pub terms: [Vec3; N],
    error: f64,
    size: f64,
}

impl<const N: usize> Affine<N> {
    /// The form, with room for the rounding of its parts and of one operation on it.
    #[inline(always)]
    pub fn new(centre: Vec3, terms: [Vec3; N], error: f64) -> Self {
        let mut form = Self::with_relative_error(centre, terms, 0.0);
        (form.error, form.size) = (form.error + error * (1.0 + rounding(4 * N + 8)), form.size + error);
        form
    }

    /// [`Self::new`] with an error that is at most `share` of the size of the parts.
    #[inline(always)]
    pub fn with_relative_error(centre: Vec3, terms: [Vec3; N], share: f64) -> Self {
        let size = terms.iter().fold(centre.abs(), |sum, term| sum + term.abs()).sum() * (1.0 + share);
        Self { centre, terms, error: (share + rounding(4 * N + 8)) * size, size }
    }

    /// A bound on the length of `r`.
    #[inline(always)]
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Holds the dot product with `axis`, whose length is at most `length`.
    #[inline(always)]
    pub fn along(&self, axis: &Vec3, length: f64) -> Interval {
        let centre = self.centre.dot(axis);
        let radius = self.radius_along(axis, length);
        Interval::new(centre - radius, centre + radius)
    }

    /// Half the width of [`Self::along`].
    #[inline(always)]
    pub fn radius_along(&self, axis: &Vec3, length: f64) -> f64 {
        self.terms.iter().fold(self.error * length, |sum, term| sum + term.dot(axis).abs())
    }

    /// Holds the dot product of any vector of this form with any of `other`.
    #[inline(always)]
    pub fn dot<const M: usize>(&self, other: &Affine<M>) -> Interval {
        let first = self.along(&other.centre, other.size);
        let rest = other.terms.iter().map(|term| self.along(term, 0.0).most()).sum::<f64>();
        first.widened(rest + other.error * self.size)
    }

    /// Holds the cross product with `vector`.
    #[inline(always)]
    pub fn cross(&self, vector: &Vec3) -> Self {
        let mut terms = self.terms;
        terms.iter_mut().for_each(|term| *term = term.cross(vector));
        Self::new(self.centre.cross(vector), terms, self.error * vector.abs().sum())
    }

    /// An upper bound on the distance of a vector from the centre.
    #[inline(always)]
    pub fn spread(&self) -> f64 {
        self.terms.iter().map(Vec3::norm).sum::<f64>() + self.error
    }

    /// An upper bound on the length of a vector.
    #[inline(always)]
    pub fn longest(&self) -> f64 {
        self.centre.norm() + self.spread()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::exact::{Exact, exact, holds, number, seeded};

    fn vector() -> impl Strategy<Value = Vec3> {
        [number(), number(), number()].prop_map(Vec3::from)
    }

    /// A form and one of its corners.
    fn member() -> impl Strategy<Value = (Affine<2>, [Exact; 3])> {
        (vector(), [vector(), vector()], any::<[bool; 2]>()).prop_map(|(centre, terms, signs)| {
            let term = |i: usize, k: usize| exact(if signs[i] { terms[i][k] } else { -terms[i][k] });
            let corner = [0, 1, 2].map(|k| exact(centre[k]) + term(0, k) + term(1, k));
            (Affine::new(centre, terms, 0.0), corner)
        })
    }

    fn dot(a: &[Exact; 3], b: &[Exact; 3]) -> Exact {
        a.iter().zip(b).map(|(x, y)| x * y).sum()
    }

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn operations_hold_the_exact_results((a, x) in member(), (b, y) in member(), v in vector()) {
            let w = [0, 1, 2].map(|k| exact(v[k]));
            prop_assert!(holds(a.along(&v, v.abs().sum()), &dot(&x, &w)));
            prop_assert!(holds(a.dot(&b), &dot(&x, &y)));
            let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &x[i] * &w[j] - &x[j] * &w[i]);
            prop_assert!(holds(a.cross(&v).dot(&b), &dot(&cross, &y)));
            prop_assert!(dot(&x, &x) <= exact(a.longest()) * exact(a.longest()));
        }
    }
}
