//! Polynomials in several variables, in the Bernstein basis, with interval coefficients.

use super::Interval;

pub(crate) const MAX_VARIABLES: usize = 6;

/// The last variable runs fastest. Variables that are not used have degree zero.
#[derive(Clone, Debug)]
pub(crate) struct Tensor {
    pub degrees: [usize; MAX_VARIABLES],
    pub coefficients: Vec<Interval>,
}

/// Row `degree` of Pascal's triangle, of any length.
fn binomials(degree: usize) -> Vec<Interval> {
    let mut row = vec![Interval::point(1.0)];
    for k in 0..degree {
        let next = row[k] * Interval::point((degree - k) as f64) / Interval::point((k + 1) as f64);
        row.push(if next.hi < 1e12 { Interval::point(next.middle().round()) } else { next });
    }
    row
}

/// The distance between neighbours along `axis` among the coefficients of these degrees.
pub(super) fn stride(degrees: &[usize; MAX_VARIABLES], axis: usize) -> usize {
    degrees[axis + 1..].iter().map(|degree| degree + 1).product()
}

/// The first index of each line of coefficients along `axis`.
pub(super) fn lines(degrees: &[usize; MAX_VARIABLES], axis: usize) -> impl Iterator<Item = usize> + use<> {
    let (step, count) = (stride(degrees, axis), stride(degrees, 0) * (degrees[0] + 1));
    (0..count).step_by(step * (degrees[axis] + 1)).flat_map(move |block| block..block + step)
}

impl Tensor {
    pub fn range(&self) -> Interval {
        self.coefficients.iter().fold(self.coefficients[0], |all, one| all.hull(*one))
    }

    /// Changes to the form over `[lo, hi]` of `axis`, where `lo < 1`. The range may reach outside `[0, 1]`.
    pub fn restrict(&mut self, axis: usize, [lo, hi]: [Interval; 2]) {
        let (degree, step, one) = (self.degrees[axis], stride(&self.degrees, axis), Interval::point(1.0));
        let share = (hi - lo) / (one - lo);
        let (keeps_start, keeps_end) = (lo == Interval::point(0.0), hi == one);
        for start in lines(&self.degrees, axis) {
            let mut blend = |to: usize, from: usize, t: Interval| {
                let [a, b] = [from, from + 1].map(|i| self.coefficients[start + i * step]);
                self.coefficients[start + to * step] = a * (one - t) + b * t;
            };
            for level in (1..=degree).filter(|_| !keeps_start) {
                (0..=degree - level).for_each(|i| blend(i, i, lo));
            }
            for level in (1..=degree).filter(|_| !keeps_end) {
                (level..=degree).rev().for_each(|i| blend(i, i - 1, share));
            }
        }
    }

    pub fn derivative(&self, axis: usize) -> Self {
        let (degree, step) = (self.degrees[axis], stride(&self.degrees, axis));
        let mut degrees = self.degrees;
        degrees[axis] = degree.saturating_sub(1);
        let slope = |i: usize| match degree {
            0 => Interval::point(0.0),
            _ => (self.coefficients[i + step] - self.coefficients[i]) * Interval::point(degree as f64),
        };
        Self {
            degrees,
            coefficients: (0..self.coefficients.len())
                .filter(|i| i / step % (degree + 1) <= degrees[axis])
                .map(slope)
                .collect(),
        }
    }

    /// Each coefficient's product of binomials, and its index among coefficients of the degrees `within`.
    fn places(&self, within: &[usize; MAX_VARIABLES]) -> Vec<(Interval, usize)> {
        (0..MAX_VARIABLES).fold(vec![(Interval::point(1.0), 0)], |places, axis| {
            let (row, step) = (binomials(self.degrees[axis]), stride(within, axis));
            let scaled =
                |factor: Interval, own: Interval| if own == Interval::point(1.0) { factor } else { factor * own };
            places
                .iter()
                .flat_map(|&(factor, index)| {
                    row.iter().enumerate().map(move |(i, own)| (scaled(factor, *own), index + i * step))
                })
                .collect()
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        let degrees = std::array::from_fn(|axis| self.degrees[axis] + other.degrees[axis]);
        let mut product =
            Self { degrees, coefficients: vec![Interval::point(0.0); stride(&degrees, 0) * (degrees[0] + 1)] };
        let scaled = |tensor: &Self| -> Vec<_> {
            tensor
                .places(&degrees)
                .into_iter()
                .zip(&tensor.coefficients)
                .map(|((factor, index), own)| (factor * *own, index))
                .collect()
        };
        let seconds = scaled(other);
        for (first, index) in scaled(self) {
            for &(second, offset) in &seconds {
                product.coefficients[index + offset] = product.coefficients[index + offset] + first * second;
            }
        }
        for (factor, index) in product.places(&degrees) {
            product.coefficients[index] = product.coefficients[index] / factor;
        }
        product
    }

    /// This plus `factor` times a tensor of the same degrees.
    pub fn plus(mut self, factor: Interval, other: &Self) -> Self {
        debug_assert_eq!(self.degrees, other.degrees);
        self.coefficients.iter_mut().zip(&other.coefficients).for_each(|(own, other)| *own = *own + factor * *other);
        self
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(Interval::point(-1.0), other)
    }
}
