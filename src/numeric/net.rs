//! Tensor-product polynomials in the Bernstein basis: evaluation and bounds.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f64x4, f64x8, prelude::*};
use smallvec::SmallVec;

use super::bernstein::fill_basis;
use super::{Interval, Lanes, MAX_DEGREE, Vec3, binomials, rounding, vectorised};

/// The four channels of a coefficient. For a rational shape they are `w x`, `w y`, `w z` and `w`.
pub(crate) type Quad = [f64; 4];

/// A polynomial on the unit square with four channels; the second index runs fastest.
///
/// A curve has degree zero in its second parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Net<'a> {
    pub degree: [usize; 2],
    pub points: &'a [Quad],
}

/// A point of a rational net and its two first derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Jet {
    pub point: Vec3,
    pub tangents: [Vec3; 2],
}

/// Calls a kernel with scratch arrays that fit the degree, and with the commonest degrees constant.
macro_rules! for_degree {
    ($net:expr, $kernel:ident($simd:expr, $($argument:expr),*)) => {
        match $net.degree {
            [1, 1] => $kernel::<_, 2>($simd, [1, 1], $net.points, $($argument),*),
            [2, 2] => $kernel::<_, 3>($simd, [2, 2], $net.points, $($argument),*),
            [3, 3] => $kernel::<_, 4>($simd, [3, 3], $net.points, $($argument),*),
            [1, 0] => $kernel::<_, 2>($simd, [1, 0], $net.points, $($argument),*),
            [2, 0] => $kernel::<_, 3>($simd, [2, 0], $net.points, $($argument),*),
            [3, 0] => $kernel::<_, 4>($simd, [3, 0], $net.points, $($argument),*),
            [7, 0] => $kernel::<_, 8>($simd, [7, 0], $net.points, $($argument),*),
            [7, 7] => $kernel::<_, 8>($simd, [7, 7], $net.points, $($argument),*),
            [..4, ..4] => $kernel::<_, 4>($simd, $net.degree, $net.points, $($argument),*),
            [..12, ..12] => $kernel::<_, 12>($simd, $net.degree, $net.points, $($argument),*),
            _ => $kernel::<_, { $crate::numeric::MAX_DEGREE + 1 }>($simd, $net.degree, $net.points, $($argument),*),
        }
    };
}
pub(crate) use for_degree;

impl Net<'_> {
    /// The point and derivatives of the rational net. Outside the unit square it extrapolates.
    pub fn jet(&self, at: [f64; 2]) -> Jet {
        let [point, du, dv] = vectorised!(simd => for_degree!(self, jet_kernel(simd, at)));
        let vector = |quad: Quad| Vec3::new(quad[0], quad[1], quad[2]);
        Jet { point: vector(point), tangents: [vector(du), vector(dv)] }
    }

    /// [`Self::jet`] at several parameters, indexed by derivative, coordinate and lane.
    pub fn jets(&self, at: &[Lanes; 2]) -> [[Lanes; 3]; 3] {
        vectorised!(simd => for_degree!(self, jets_kernel(simd, at)))
    }

    /// The four channels at several parameters.
    ///
    /// Inside the unit square a value is off by at most `rounding(2 (p + q) + 2)` times the value
    /// that the absolute coefficients give.
    pub fn values(&self, at: &[Lanes; 2]) -> [Lanes; 4] {
        vectorised!(simd => for_degree!(self, values_kernel(simd, at)))
    }

    /// The coefficients of the curve along the second parameter at which the first is `u`.
    pub fn section(&self, u: f64) -> SmallVec<[Quad; 8]> {
        let mut weights = [0.0; MAX_DEGREE + 1];
        fill_basis(self.degree[0], 1.0, u, 1.0 - u, &mut weights);
        let mut sums = SmallVec::from_elem([0.0; 4], self.degree[1] + 1);
        vectorised!(simd => for (column, sum) in sums.iter_mut().enumerate() {
            let mut total = f64x4::splat(simd, 0.0);
            for (row, weight) in self.points.chunks_exact(self.degree[1] + 1).zip(&weights) {
                total += f64x4::load_array(simd, row[column]) * *weight;
            }
            *sum = total.to_array();
        });
        sums
    }

    /// The range of each channel's coefficients, which holds its values.
    pub fn ranges(&self) -> [Interval; 4] {
        vectorised!(simd => {
            let mut lo = f64x4::load_array(simd, self.points[0]);
            let mut hi = lo;
            for point in self.points {
                let point = f64x4::load_array(simd, *point);
                (lo, hi) = (lo.min(point), hi.max(point));
            }
            [0, 1, 2, 3].map(|k| Interval::new(lo[k], hi[k]))
        })
    }

    /// Holds each channel's derivative along `axis`.
    pub fn slopes(&self, axis: usize) -> [Interval; 4] {
        let degree = self.degree[axis] as f64;
        if self.degree[axis] == 0 {
            return [Interval::point(0.0); 4];
        }
        let width = self.degree[1] + 1;
        let (lo, hi) = vectorised!(simd => {
            let (mut lo, mut hi) = (f64x4::splat(simd, f64::INFINITY), f64x4::splat(simd, f64::NEG_INFINITY));
            let (run, step) = if axis == 0 { (self.points.len(), width) } else { (width, 1) };
            for line in self.points.chunks_exact(run) {
                for (a, b) in line.iter().zip(&line[step..]) {
                    let difference = f64x4::load_array(simd, *b) - f64x4::load_array(simd, *a);
                    (lo, hi) = (lo.min(difference), hi.max(difference));
                }
            }
            let slack = lo.abs().max(hi.abs()) * rounding(2);
            (((lo - slack) * degree).to_array(), ((hi + slack) * degree).to_array())
        });
        [0, 1, 2, 3].map(|k| Interval::new(lo[k], hi[k]))
    }

    /// The largest absolute second difference along `axis` in each channel.
    pub fn bends(&self, axis: usize) -> Quad {
        let width = self.degree[1] + 1;
        if self.degree[axis] < 2 {
            return [0.0; 4];
        }
        vectorised!(simd => {
            let mut most = f64x4::splat(simd, 0.0);
            let (run, step) = if axis == 0 { (self.points.len(), width) } else { (width, 1) };
            for line in self.points.chunks_exact(run) {
                for ((a, b), c) in line.iter().zip(&line[step..]).zip(&line[2 * step..]) {
                    let (a, b) = (f64x4::load_array(simd, *a), f64x4::load_array(simd, *b));
                    most = most.max(((f64x4::load_array(simd, *c) - b) - (b - a)).abs());
                }
            }
            most.to_array()
        })
    }

    /// The four corner coefficients, which are values, indexed by the ends of both parameters.
    pub fn corners(&self) -> [[Quad; 2]; 2] {
        let (width, last) = (self.degree[1], self.points.len() - 1);
        [[self.points[0], self.points[width]], [self.points[last - width], self.points[last]]]
    }

    /// The absolute coefficients in the power basis, from forward differences.
    pub fn majorant(&self) -> Majorant {
        let [p, q] = self.degree;
        let mut terms = SmallVec::<[Quad; 64]>::from_slice(self.points);
        let difference = |terms: &mut [Quad], at: usize, step: usize| {
            terms[at] = std::array::from_fn(|k| terms[at][k] - terms[at - step][k]);
        };
        for level in 1..=p {
            (level * (q + 1)..terms.len()).rev().for_each(|at| difference(&mut terms, at, q + 1));
        }
        for row in terms.chunks_exact_mut(q + 1) {
            (1..=q).for_each(|level| (level..=q).rev().for_each(|at| difference(row, at, 1)));
        }
        let mut row_slack = self.ranges().map(|range| range.most() * rounding(p + q + 1));
        for (row, first) in terms.chunks_exact_mut(q + 1).zip(binomials(p)) {
            let mut slack = row_slack;
            for (term, second) in row.iter_mut().zip(binomials(q)) {
                *term = std::array::from_fn(|k| (term[k].abs() + slack[k]) * (first * second));
                slack = slack.map(|part| 2.0 * part);
            }
            row_slack = row_slack.map(|part| 2.0 * part);
        }
        Majorant { width: q + 1, terms }
    }
}

/// Bounds a net at complex parameters of given moduli.
pub(crate) struct Majorant {
    width: usize,
    terms: SmallVec<[Quad; 64]>,
}

impl Majorant {
    pub fn at(&self, [u, v]: [f64; 2]) -> Quad {
        let horner = |sum: Quad, term: Quad, t: f64| -> Quad { std::array::from_fn(|k| sum[k] * t + term[k]) };
        let row = |row: &[Quad]| row.iter().rev().fold([0.0; 4], |sum, term| horner(sum, *term, v));
        let sum = self.terms.chunks_exact(self.width).rev().fold([0.0; 4], |sum, terms| horner(sum, row(terms), u));
        sum.map(|part| part * (1.0 + rounding(4 * MAX_DEGREE)))
    }
}

/// The basis of `degree` at `t` and its derivative.
#[inline(always)]
fn basis_and_slope<T, const ROOM: usize>(degree: usize, one: T, t: T) -> ([T; ROOM], [T; ROOM])
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
{
    let zero = one * 0.0;
    let (mut values, mut slopes) = ([zero; ROOM], [zero; ROOM]);
    if degree == 0 {
        values[0] = one;
        return (values, slopes);
    }
    let rest = one - t;
    fill_basis(degree - 1, one, t, rest, &mut values);
    let mut before = zero;
    for (value, slope) in values[..=degree].iter_mut().zip(&mut slopes) {
        let lower = *value;
        (*value, *slope) = (lower * rest + before * t, (before - lower) * degree as f64);
        before = lower;
    }
    (values, slopes)
}

#[inline(always)]
fn jet_kernel<S: Simd, const ROOM: usize>(simd: S, [p, q]: [usize; 2], points: &[Quad], at: [f64; 2]) -> [Quad; 3] {
    let (u, du) = basis_and_slope::<f64, ROOM>(p, 1.0, at[0]);
    let (v, dv) = basis_and_slope::<f64, ROOM>(q, 1.0, at[1]);
    let zero = f64x4::splat(simd, 0.0);
    let (mut value, mut along_u, mut along_v) = (zero, zero, zero);
    for i in 0..p + 1 {
        let (mut row, mut row_slope) = (zero, zero);
        for (j, point) in points[i * (q + 1)..][..q + 1].iter().enumerate() {
            let point = f64x4::load_array(simd, *point);
            row += point * v[j];
            row_slope += point * dv[j];
        }
        value += row * u[i];
        along_u += row * du[i];
        along_v += row_slope * u[i];
    }
    let scale = 1.0 / value[3];
    let point = value * scale;
    let (along_u, along_v) = (along_u - point * along_u[3], along_v - point * along_v[3]);
    [point.to_array(), (along_u * scale).to_array(), (along_v * scale).to_array()]
}

#[inline(always)]
fn jets_kernel<S: Simd, const ROOM: usize>(
    simd: S,
    [p, q]: [usize; 2],
    points: &[Quad],
    at: &[Lanes; 2],
) -> [[Lanes; 3]; 3] {
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    let (u, du) = basis_and_slope::<_, ROOM>(p, one, f64x8::load_array(simd, at[0]));
    let (v, dv) = basis_and_slope::<_, ROOM>(q, one, f64x8::load_array(simd, at[1]));
    let (mut value, mut along_u, mut along_v) = ([zero; 4], [zero; 4], [zero; 4]);
    for i in 0..p + 1 {
        let (mut row, mut row_slope) = ([zero; 4], [zero; 4]);
        for (j, point) in points[i * (q + 1)..][..q + 1].iter().enumerate() {
            for k in 0..4 {
                row[k] += v[j] * point[k];
                row_slope[k] += dv[j] * point[k];
            }
        }
        for k in 0..4 {
            value[k] += row[k] * u[i];
            along_u[k] += row[k] * du[i];
            along_v[k] += row_slope[k] * u[i];
        }
    }
    let scale = one / value[3];
    let mut jets = [[[0.0; 8]; 3]; 3];
    for k in 0..3 {
        let point = value[k] * scale;
        jets[0][k] = point.to_array();
        jets[1][k] = ((along_u[k] - point * along_u[3]) * scale).to_array();
        jets[2][k] = ((along_v[k] - point * along_v[3]) * scale).to_array();
    }
    jets
}

#[inline(always)]
fn values_kernel<S: Simd, const ROOM: usize>(
    simd: S,
    [p, q]: [usize; 2],
    points: &[Quad],
    at: &[Lanes; 2],
) -> [Lanes; 4] {
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    let (mut u, mut v) = ([zero; ROOM], [zero; ROOM]);
    let (at_u, at_v) = (f64x8::load_array(simd, at[0]), f64x8::load_array(simd, at[1]));
    fill_basis(p, one, at_u, one - at_u, &mut u);
    fill_basis(q, one, at_v, one - at_v, &mut v);
    let mut value = [zero; 4];
    for i in 0..p + 1 {
        let mut row = [zero; 4];
        for (j, point) in points[i * (q + 1)..][..q + 1].iter().enumerate() {
            for k in 0..4 {
                row[k] += v[j] * point[k];
            }
        }
        for k in 0..4 {
            value[k] += row[k] * u[i];
        }
    }
    [value[0].to_array(), value[1].to_array(), value[2].to_array(), value[3].to_array()]
}
