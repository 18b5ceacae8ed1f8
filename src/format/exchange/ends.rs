//! The part of a curve between the vertices of an edge, which need not be on it exactly.

use std::f64::consts::TAU;

use super::track::{Conic, EXACT};
use super::{Law, Nurbs, Read, Track};
use crate::numeric::{Vec3, rounding};

/// A curve whose ends are nearer than this share of its size is closed, and an edge may run across its seam.
pub(super) const CLOSED: f64 = 1e-3;

/// Vertices nearer than this share of a closed curve's size are one place, and their edge goes all the way round.
const SAME_PLACE: f64 = 1e-7;

/// What has to tell two readings apart: one must fit this many times better.
const CLEARLY: f64 = 16.0;

impl Conic {
    fn between(&self, [start, end]: [Vec3; 2]) -> Read<Option<Nurbs>> {
        let ([from, to], track) = ([start, end].map(|point| self.parameter(point)), Track::Conic(*self));
        if self.law == Law::Ellipse {
            let sweep = (to - from).rem_euclid(TAU);
            let sweep = if sweep.min(TAU - sweep) <= SAME_PLACE { TAU } else { sweep };
            return track.piece([from, from + sweep]).map(Some);
        }
        if (to - from).abs() <= rounding(4) * from.abs() {
            return Ok(None);
        }
        let piece = track.piece([from.min(to), from.max(to)])?.over([0.0, 1.0]);
        Ok(Some(if from < to { piece } else { piece.reversed() }))
    }
}

impl Nurbs {
    /// The part of a closed curve from `from` to its end, and on from its start to `to`.
    pub(super) fn across_seam(&self, from: f64, to: f64) -> Read<Self> {
        let [lo, hi] = self.domain();
        let parts = [[from, hi], [lo, to]].into_iter().filter(|[a, b]| b - a > EXACT * (hi - lo));
        Self::joined(parts.map(|range| self.cut(range)).collect::<Read<_>>()?)
    }

    fn between(&self, vertices @ [start, end]: [Vec3; 2]) -> Read<Option<Self>> {
        let (domain @ [lo, hi], ends, size) = (self.domain(), self.ends(), self.size());
        let misses = [0, 1].map(|side| (vertices[side] - ends[side]).norm());
        if misses[0].max(misses[1]) <= SAME_PLACE * size {
            return Ok(Some(self.clone()));
        }
        let (gap, is_loop) = ((ends[1] - ends[0]).norm(), (end - start).norm() <= SAME_PLACE * size);
        let is_closed = gap <= CLOSED * size;
        if is_loop && !is_closed {
            // Either the curve passes the vertex twice, or the edge has no length.
            let middle = 0.5 * (lo + hi);
            let [(from, first), (to, second)] = [[lo, middle], [middle, hi]].map(|half| self.nearest(start, half));
            let least = CLEARLY * first.max(second) + CLOSED * size;
            return Ok(self.cut([from, to]).ok().filter(|piece| piece.size() > least));
        }
        let [from, to] = [0, 1].map(|side| {
            let (t, distance) = self.nearest(vertices[side], domain);
            // At the seam, an edge starts at the start and ends at the end.
            let slack = SAME_PLACE * size + if is_closed { gap } else { 0.0 };
            if misses[side] <= distance + slack { domain[side] } else { t }
        });
        if [from, to] == domain {
            Ok(Some(self.clone()))
        } else if is_loop {
            self.across_seam(from, from).map(Some)
        } else if (to - from).abs() <= rounding(4) * from.abs().max(hi - lo) {
            Ok(None)
        } else if from < to {
            self.cut([from, to]).map(Some)
        } else if is_closed {
            self.across_seam(from, to).map(Some)
        } else {
            Ok(Some(self.cut([to, from])?.reversed()))
        }
    }
}

impl Track {
    /// The curve from one vertex to the other, or nothing if it has no length. `sense` says whether it runs the way
    /// that the track does, which only a closed track leaves open.
    pub fn between(&self, vertices @ [start, end]: [Vec3; 2], sense: bool) -> Read<Option<Nurbs>> {
        if !sense {
            return Ok(self.between([end, start], true)?.map(Nurbs::reversed));
        }
        let piece = match self {
            Self::Conic(conic) => conic.between(vertices)?,
            Self::Spline(curve) => curve.between(vertices)?,
            Self::Trimmed { range: [from, to], .. } if from == to => None,
            Self::Trimmed { basis, range, .. } if basis.as_conic().is_some() => {
                let [first, last] = range.map(|t| basis.jet(t)[0]);
                let (chord, is_closed) = ((last - first).norm(), self.is_closed());
                if !is_closed && start == end && chord > 0.0 && self.whole()?.size() < CLEARLY * chord {
                    return Ok(None);
                }
                let is_backward = !is_closed && CLEARLY * ((start - last).norm() + (end - first).norm()) < chord;
                basis.between(vertices, (range[0] < range[1]) != is_backward)?
            }
            _ => self.whole()?.between(vertices)?,
        };
        Ok(piece.filter(|piece| piece.size() > rounding(64) * start.amax()))
    }

    /// The parameter at which it is nearest to a point.
    pub fn parameter(&self, point: Vec3) -> Read<f64> {
        if let Self::Conic(conic) = self {
            return Ok(conic.parameter(point));
        }
        let whole = self.whole()?;
        let guess = whole.nearest(point, whole.domain()).0;
        Ok(super::nurbs::descend(|t| self.jet(t), point, guess, whole.domain()).0)
    }

    /// The range from one parameter to another in a sense, which on a closed curve may run across the seam.
    pub fn range(&self, [from, to]: [f64; 2], sense: bool) -> [f64; 2] {
        let Some([lo, hi]) = self.domain().filter(|_| self.is_closed()) else { return [from, to] };
        let (period, [first, last]) = (hi - lo, if sense { [from, to] } else { [to, from] });
        let (start, sweep) = (lo + (first - lo).rem_euclid(period), (last - first).rem_euclid(period));
        let start = if hi - start <= EXACT * period { lo } else { start };
        let end = start + if sweep.min(period - sweep) <= SAME_PLACE * period { period } else { sweep };
        if sense { [start, end] } else { [end, start] }
    }
}
