//! Tensor-product polynomials in the Bernstein basis: evaluation and bounds.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f64x4, f64x8, prelude::*};

use super::bernstein::fill_basis;
use super::{Interval, Lanes, Vec3, rounding, vectorised};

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

/// Several jets, indexed by derivative, coordinate and lane.
#[derive(Default)]
pub(crate) struct Jets(pub [[Lanes; 3]; 3]);

impl Jets {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Jet {
        let vector = |[x, y, z]: &[Lanes; 3]| Vec3::new(x[lane], y[lane], z[lane]);
        Jet { point: vector(&self.0[0]), tangents: [vector(&self.0[1]), vector(&self.0[2])] }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, jet: &Jet) {
        for (own, vector) in self.0.iter_mut().zip([&jet.point, &jet.tangents[0], &jet.tangents[1]]) {
            (own[0][lane], own[1][lane], own[2][lane]) = (vector.x, vector.y, vector.z);
        }
    }
}

/// Calls a vector kernel with scratch arrays that fit the degree, and with the commonest degrees constant.
///
/// High degrees have a function of their own, so that low ones do not pay for their stack frame.
macro_rules! for_degree {
    ($net:expr, $kernel:ident($($argument:expr),*)) => {{
        let (degree, points) = ($net.degree, $net.points);
        if degree[0] < 4 && degree[1] < 4 {
            $crate::numeric::vectorised!(simd => match degree {
                [1, 0] => $kernel::<_, 2>(simd, [1, 0], points, $($argument),*),
                [2, 0] => $kernel::<_, 3>(simd, [2, 0], points, $($argument),*),
                [3, 0] => $kernel::<_, 4>(simd, [3, 0], points, $($argument),*),
                [1, 1] => $kernel::<_, 2>(simd, [1, 1], points, $($argument),*),
                [2, 1] => $kernel::<_, 3>(simd, [2, 1], points, $($argument),*),
                [1, 2] => $kernel::<_, 3>(simd, [1, 2], points, $($argument),*),
                [2, 2] => $kernel::<_, 3>(simd, [2, 2], points, $($argument),*),
                [3, 1] => $kernel::<_, 4>(simd, [3, 1], points, $($argument),*),
                [1, 3] => $kernel::<_, 4>(simd, [1, 3], points, $($argument),*),
                [3, 3] => $kernel::<_, 4>(simd, [3, 3], points, $($argument),*),
                _ => $kernel::<_, 4>(simd, degree, points, $($argument),*),
            })
        } else {
            $crate::numeric::out_of_line(|| $crate::numeric::vectorised!(simd => match degree {
                [7, 7] => $kernel::<_, 8>(simd, [7, 7], points, $($argument),*),
                [..8, ..8] => $kernel::<_, 8>(simd, degree, points, $($argument),*),
                [..16, ..16] => $kernel::<_, 16>(simd, degree, points, $($argument),*),
                _ => $kernel::<_, { $crate::numeric::MAX_DEGREE + 1 }>(simd, degree, points, $($argument),*),
            }))
        }
    }};
}
pub(crate) use for_degree;

impl Net<'_> {
    /// The point and derivatives of the rational net. Outside the unit square it extrapolates.
    pub fn jet(&self, at: [f64; 2]) -> Jet {
        let [point, du, dv] = for_degree!(self, jet_kernel(at));
        let vector = |quad: Quad| Vec3::new(quad[0], quad[1], quad[2]);
        Jet { point: vector(point), tangents: [vector(du), vector(dv)] }
    }

    /// [`Self::jet`] at several parameters, with the points moved by `offset`.
    pub fn jets(&self, at: &[Lanes; 2], offset: &Vec3) -> Jets {
        for_degree!(self, jets_kernel(at, offset))
    }

    /// The four channels at several parameters.
    ///
    /// Inside the unit square a value is off by at most `rounding(2 (p + q) + 2)` times the value
    /// that the absolute coefficients give.
    pub fn values(&self, at: &[Lanes; 2]) -> [Lanes; 4] {
        for_degree!(self, values_kernel(at))
    }

    /// [`Self::values`] on a grid: for each of `us`, at all of `v`.
    pub fn values_on_grid(&self, us: &[f64], v: &Lanes, values: &mut [[Lanes; 4]]) {
        for_degree!(self, grid_kernel(us, v, values))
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

    /// The Euclidean control point that is furthest along `axis`.
    pub fn furthest(&self, axis: &Vec3) -> Vec3 {
        let (mut best, mut most) = (&self.points[0], f64::NEG_INFINITY);
        for point @ [x, y, z, w] in self.points {
            let height = (x * axis.x + y * axis.y + z * axis.z) / w;
            if height > most {
                (best, most) = (point, height);
            }
        }
        Vec3::new(best[0], best[1], best[2]) / best[3]
    }

    /// The four corner coefficients, which are values, indexed by the ends of both parameters.
    pub fn corners(&self) -> [[Quad; 2]; 2] {
        let (width, last) = (self.degree[1], self.points.len() - 1);
        [[self.points[0], self.points[width]], [self.points[last - width], self.points[last]]]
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
    offset: &Vec3,
) -> Jets {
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
        jets[0][k] = (point + offset[k]).to_array();
        jets[1][k] = ((along_u[k] - point * along_u[3]) * scale).to_array();
        jets[2][k] = ((along_v[k] - point * along_v[3]) * scale).to_array();
    }
    Jets(jets)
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

#[inline(always)]
fn grid_kernel<S: Simd, const ROOM: usize>(
    simd: S,
    [p, q]: [usize; 2],
    points: &[Quad],
    us: &[f64],
    at_v: &Lanes,
    values: &mut [[Lanes; 4]],
) {
    let (zero, one, at_v) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0), f64x8::load_array(simd, *at_v));
    let (mut u, mut v, mut rows) = ([0.0; ROOM], [zero; ROOM], [[zero; 4]; ROOM]);
    fill_basis(q, one, at_v, one - at_v, &mut v);
    for i in 0..p + 1 {
        for (j, point) in points[i * (q + 1)..][..q + 1].iter().enumerate() {
            for k in 0..4 {
                rows[i][k] += v[j] * point[k];
            }
        }
    }
    for (&at_u, value) in us.iter().zip(values) {
        fill_basis(p, 1.0, at_u, 1.0 - at_u, &mut u);
        let mut sum = [zero; 4];
        for i in 0..p + 1 {
            for k in 0..4 {
                sum[k] += rows[i][k] * u[i];
            }
        }
        *value = [sum[0].to_array(), sum[1].to_array(), sum[2].to_array(), sum[3].to_array()];
    }
}
