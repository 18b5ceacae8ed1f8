//! A lower bound on the distance from a tile to a tile of the target, from a model of the gap.
//!
//! If the target's parameters move by `δ` from the foot, the squared distance is at least
//! `|gap|² - 2 Σ slope[k] δ[k] + Σ convexity[k] δ[k]²`, by Taylor's theorem with boxes for the derivatives. Inside the
//! patch the slopes all but vanish, and for a foot that is held on an edge they lead out of it. So the bound is as
//! tight as the model, although the boxes are of first order.
//!
//! Besides, every chord of the target lies in a plane that two derivatives from those boxes span, so only the part
//! of the gap along such a plane can be taken off. That bound is looser, but needs no convexity.

use super::derivatives::{Bounds, Derivatives, SKEW, dot, frame, longest, shortest};
use super::model::{Model, Part};
use super::pieces::Tile;
use crate::geometry::{Placed, Site};
use crate::numeric::{Interval, rounding};

pub(super) struct Floor {
    /// For each of the target's parameters, its range and its convexity.
    axes: [Option<(Interval, f64)>; 2],
    /// A bound on the gap's component along any chord.
    lean: f64,
}

fn cross(a: &Bounds, b: &Bounds) -> Bounds {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

impl Floor {
    /// Nothing if the derivatives have no bounds between the feet and the tile.
    pub fn new(target: &Placed, tile: &Tile, model: &Model) -> Option<Self> {
        let feet = model.feet(&model.whole());
        let region = [0, 1].map(|k| feet[k].hull(tile.range[k]));
        let axes = frame(target, Site { patch: tile.patch, at: region.map(Interval::middle) });
        let derivatives = Derivatives::new(target, tile.patch, region, &axes)?;
        let (gap, first) = (model.gap(&axes), &derivatives.first);
        let bend = |pair: [usize; 2]| dot(&gap, &derivatives.second(pair));
        let diagonal = |k: usize| (Interval::point(shortest(&first[k]).powi(2)) - bend([k, k])).lo;
        let convexity = if target.spline.is_curve() {
            [diagonal(0), 0.0]
        } else {
            // For any positive ratio, 2 |s t| is at most ratio s² + t² / ratio.
            let ([s, t], mixed) =
                ([0, 1].map(diagonal), (dot(&first[0], &first[1]) - bend([0, 1])).most() * (1.0 + SKEW));
            let ratio = if s > 0.0 && t > 0.0 { (s / t).sqrt() } else { longest(&first[0]) / longest(&first[1]) };
            [(s - mixed * ratio).next_down(), (t - mixed / ratio).next_down()]
        };
        let axes = [0, 1].map(|k| (k < target.spline.dimension()).then_some((tile.range[k], convexity[k])));
        let lean = if target.spline.is_curve() {
            dot(&gap, &first[0]).most() / shortest(&first[0])
        } else {
            // Scaled to a last coordinate of one, a normal is at least that long.
            let [x, y, z] = cross(&first[0], &first[1]);
            longest(&cross(&gap, &[x / z, y / z, Interval::point(1.0)]))
        };
        let lean = if lean.is_finite() { lean + SKEW * longest(&gap) } else { f64::INFINITY };
        (convexity[0] + convexity[1]).is_finite().then_some(Self { axes, lean })
    }

    /// Whether the distance is proved to grow on both sides of the foot, along one parameter.
    pub fn is_convex(&self, axis: usize) -> bool {
        self.axes[axis].is_none_or(|(_, convexity)| convexity > 0.0)
    }

    /// A bound on the distance of the computed tiles, over a part of the model.
    pub fn bound(&self, model: &Model, part: &Part) -> f64 {
        let (feet, slopes) = model.slopes(part);
        let mut square = model.length(part).lo.max(0.0).powi(2) * (1.0 - rounding(4));
        let by_chords = square - self.lean * self.lean;
        for k in 0..2 {
            let Some((range, convexity)) = self.axes[k] else { continue };
            let moves = range - feet[k];
            let least = |slope: f64| {
                let vertex = if convexity > 0.0 { (slope / convexity).clamp(moves.lo, moves.hi) } else { moves.lo };
                let change = |step: f64| {
                    let [linear, quadratic] = [2.0 * slope * step, convexity * step * step];
                    quadratic - linear - rounding(8) * (linear.abs() + quadratic.abs())
                };
                change(vertex).min(change(moves.hi))
            };
            square += least(slopes[k].lo).min(least(slopes[k].hi));
        }
        square.max(by_chords).max(0.0).sqrt() * (1.0 - rounding(1))
    }
}
