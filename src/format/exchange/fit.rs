//! Splines that approximate a curve or a surface which is known by its points.
//!
//! They interpolate at the Greville points, and spans are halved where samples between those are too far off.

use super::{Nurbs, Read, broken};
use crate::geometry::Surface;
use crate::numeric::{Vec3, box_around, rounding};

const DEGREE: usize = 5;

/// The error that is aimed at, as a share of the shape's size.
const ACCURACY: f64 = 1e-7;

/// Refinement ends before a shape has more control points than this, and the error is then what it is.
const MAX_POINTS: usize = 1 << 15;

/// A smooth shape gains a factor of 64 with each halving, so only a kink or a jump uses all of these.
const MAX_HALVINGS: usize = 20;

/// Spans to begin with, so that a symmetric shape cannot agree with the first samples by chance.
const FIRST_SPANS: usize = 4;

/// The range of a parameter, and the places inside at which the shape is not smooth.
pub(super) struct Range {
    pub domain: [f64; 2],
    /// Rising, each with the number of derivatives that are continuous there.
    pub breaks: Vec<(f64, usize)>,
}

/// The knots of one parameter. With no knots, it is the second parameter of a curve.
struct Axis(Vec<f64>);

impl Axis {
    fn new(Range { domain: [lo, hi], breaks }: &Range) -> Self {
        let repeated = |&(t, smooth): &(f64, usize)| std::iter::repeat_n(t, DEGREE.saturating_sub(smooth).max(1));
        let inner = breaks.iter().filter(|(t, _)| lo < t && t < hi).flat_map(repeated);
        let mut axis = Self([*lo; DEGREE + 1].into_iter().chain(inner).chain([*hi; DEGREE + 1]).collect());
        for _ in 0..(FIRST_SPANS / (breaks.len() + 1)).checked_ilog2().unwrap_or(0) {
            axis = axis.halved(&vec![true; axis.0.len()]);
        }
        axis
    }

    fn count(&self) -> usize {
        self.0.len().saturating_sub(DEGREE + 1).max(1)
    }

    fn sites(&self) -> Vec<f64> {
        let mean = |knots: &[f64]| knots[1] + knots[1..].iter().map(|t| t - knots[1]).sum::<f64>() / DEGREE as f64;
        if self.0.is_empty() { vec![0.0] } else { self.0.windows(DEGREE + 1).take(self.count()).map(mean).collect() }
    }

    /// The first control point that acts at `t`, and the weights of those from there.
    fn weights(&self, t: f64) -> (usize, [f64; DEGREE + 1]) {
        let mut weights = [0.0; DEGREE + 1];
        weights[0] = 1.0;
        let Some(inner) = self.0.get(DEGREE + 1..self.count()) else { return (0, weights) };
        let span = DEGREE + inner.partition_point(|&knot| knot <= t);
        for degree in 1..=DEGREE {
            let mut carried = 0.0;
            for i in 0..degree {
                let (before, after) = (self.0[span + 1 + i - degree], self.0[span + 1 + i]);
                let share = weights[i] / (after - before);
                (weights[i], carried) = (carried + (after - t) * share, (t - before) * share);
            }
            weights[degree] = carried;
        }
        (span - DEGREE, weights)
    }

    /// Turns values at the sites into control points. `index` says where a line of the net has each of its points.
    ///
    /// The matrix is banded and totally positive, so elimination needs no pivots.
    fn interpolate(&self, net: &mut [Vec3], lines: usize, index: impl Fn(usize, usize) -> usize) {
        let mut rows: Vec<_> = self.sites().into_iter().map(|t| self.weights(t)).collect();
        let entry = |row: &(usize, [f64; DEGREE + 1]), column: usize| {
            column.checked_sub(row.0).and_then(|offset| row.1.get(offset).copied()).unwrap_or(0.0)
        };
        let mut subtract = |from: usize, row: usize, factor: f64| {
            (0..lines).for_each(|line| net[index(line, from)] -= net[index(line, row)] * factor);
        };
        for k in 0..rows.len() {
            for i in k + 1..rows.len().min(k + DEGREE + 1) {
                let (pivot, first) = (rows[k], rows[i].0);
                let factor = entry(&rows[i], k) / entry(&pivot, k);
                (0..=DEGREE).for_each(|offset| rows[i].1[offset] -= factor * entry(&pivot, first + offset));
                subtract(i, k, factor);
            }
        }
        for k in (0..rows.len()).rev() {
            (k.saturating_sub(DEGREE)..k).for_each(|i| subtract(i, k, entry(&rows[i], k) / entry(&rows[k], k)));
        }
        for (k, row) in rows.iter().enumerate() {
            (0..lines).for_each(|line| net[index(line, k)] /= entry(row, k));
        }
    }

    /// Halves the spans that start at the marked knots.
    fn halved(&self, marks: &[bool]) -> Self {
        let with_middle = |(i, &knot): (usize, &f64)| {
            let middle = self.0.get(i + 1).map(|&next| (0.5 * (knot + next), next));
            [knot].into_iter().chain(middle.filter(|&(t, next)| marks[i] && knot < t && t < next).map(|(t, _)| t))
        };
        Self(self.0.iter().enumerate().flat_map(with_middle).collect())
    }
}

struct Fit {
    axes: [Axis; 2],
    net: Vec<Vec3>,
    error: f64,
}

impl Fit {
    /// The interpolant on these knots, and for each parameter the spans that are too coarse.
    fn on(axes: [Axis; 2], shape: &dyn Fn(f64, f64) -> Vec3) -> (Self, [Vec<bool>; 2]) {
        let (sites, counts) = (axes.each_ref().map(Axis::sites), axes.each_ref().map(Axis::count));
        let mut net: Vec<_> = sites[0].iter().flat_map(|&u| sites[1].iter().map(move |&v| shape(u, v))).collect();
        let [lo, hi] = box_around(net.iter().copied());
        let allowed = ACCURACY * (hi - lo).norm() + rounding(64) * lo.amax().max(hi.amax());
        axes[0].interpolate(&mut net, counts[1], |line, i| i * counts[1] + line);
        axes[1].interpolate(&mut net, counts[0], |line, j| line * counts[1] + j);

        // The sites have the even numbers, and the places half way between them the odd ones.
        let samples = [0, 1].map(|axis| {
            let places = (0..2 * counts[axis] - 1).map(|i| 0.5 * (sites[axis][i / 2] + sites[axis][i.div_ceil(2)]));
            places.map(|t| (t, axes[axis].weights(t))).collect::<Vec<_>>()
        });
        let (mut error, mut marks) = (0.0_f64, axes.each_ref().map(|axis| vec![false; axis.0.len()]));
        for (i, &(u, (row, across))) in samples[0].iter().enumerate() {
            for (j, &(v, (column, along))) in samples[1].iter().enumerate().filter(|(j, _)| i % 2 + j % 2 > 0) {
                let line = |k: usize| -> Vec3 {
                    let points = &net[(row + k) * counts[1]..][column..counts[1]];
                    points.iter().zip(along).map(|(point, weight)| point * weight).sum()
                };
                let off = ((0..=DEGREE).map(|k| line(k) * across[k]).sum::<Vec3>() - shape(u, v)).norm();
                error = error.max(off);
                if off > allowed && i % 2 != j % 2 {
                    marks[j % 2][[row, column][j % 2] + DEGREE] = true;
                }
            }
        }
        (Self { axes, net, error }, marks)
    }

    fn refined(mut axes: [Axis; 2], shape: &dyn Fn(f64, f64) -> Vec3) -> Read<Self> {
        let size = |axes: &[Axis; 2]| axes[0].count().saturating_mul(axes[1].count());
        if size(&axes) > 8 * MAX_POINTS {
            return Err(broken!("the shape has too many knots to be approximated"));
        }
        let mut halvings = 0;
        loop {
            let (fit, marks) = Self::on(axes, shape);
            axes = [0, 1].map(|axis| fit.axes[axis].halved(&marks[axis]));
            if size(&axes) == fit.net.len() || size(&axes) > MAX_POINTS || halvings == MAX_HALVINGS {
                let is_finite = fit.net.iter().all(|point| point.sum().is_finite());
                return if is_finite { Ok(fit) } else { Err(broken!("the shape is not defined everywhere")) };
            }
            halvings += 1;
        }
    }
}

impl Range {
    fn axis(&self) -> Read<Axis> {
        let [lo, hi] = self.domain;
        let is_proper = lo < hi && (hi - lo).is_finite() && self.breaks.is_sorted_by(|a, b| a.0 < b.0);
        if is_proper { Ok(Axis::new(self)) } else { Err(broken!("the range of a parameter is empty or endless")) }
    }
}

/// A curve with the parameter of `shape`.
pub(super) fn curve(range: &Range, shape: &dyn Fn(f64) -> Vec3) -> Read<Nurbs> {
    let Fit { axes: [Axis(knots), _], net, error } = Fit::refined([range.axis()?, Axis(Vec::new())], &|t, _| shape(t))?;
    Ok(Nurbs { degree: DEGREE, knots, points: net.iter().map(|point| point.push(1.0)).collect(), error })
}

/// A surface with the parameters of `shape`, and an estimate of its error.
pub(super) fn surface([u, v]: &[Range; 2], shape: &dyn Fn(f64, f64) -> Vec3) -> Read<(Surface, f64)> {
    let Fit { axes: [u, v], net, error } = Fit::refined([u.axis()?, v.axis()?], shape)?;
    let points: Vec<[f64; 3]> = net.into_iter().map(Into::into).collect();
    Ok((Surface::new([DEGREE; 2], [&u.0, &v.0], &points, None)?, error))
}
