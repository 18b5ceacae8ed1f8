//! A part of the square of a model, and where it lies over the target patch.

use smallvec::SmallVec;

use crate::numeric::chebyshev::ORDER;
use crate::numeric::roots::sign_changes;
use crate::numeric::{Interval, LANES, Net, Quad, basis, halve};

/// A point of a piece, by its shares of that, with the model's gap and target parameters there.
pub(super) type Value = ([f64; 2], Quad);

/// The ranges of the target's two parameters that a patch answers for.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub ranges: [Interval; 2],
    /// The change of each parameter that moves the target by about the tolerance.
    pub unit: [f64; 2],
}

impl Footprint {
    /// The footprint with a tolerance more all round, so that it overlaps those of its neighbours.
    pub fn widened(self) -> Self {
        Self { ranges: [0, 1].map(|k| self.ranges[k].widened(self.unit[k])), ..self }
    }

    /// How far inside a value is, in tolerances.
    pub fn depth(&self, value: &Quad) -> f64 {
        let depth = |k: usize| (value[k + 1] - self.ranges[k].lo).min(self.ranges[k].hi - value[k + 1]) / self.unit[k];
        depth(0).min(depth(1))
    }

    pub fn misses(&self, [_, s, t, _]: &[Interval; 4]) -> bool {
        [s, t].iter().zip(self.ranges).any(|(own, allowed)| own.hi < allowed.lo || own.lo > allowed.hi)
    }

    /// The channel and the value of each side that ranges reach over.
    pub fn sides_within(&self, ranges: &[Interval; 4]) -> SmallVec<[(usize, f64); 4]> {
        let sides = (0..2).flat_map(|k| [self.ranges[k].lo, self.ranges[k].hi].map(|limit| (k + 1, limit)));
        sides.filter(|&(k, limit)| ranges[k].lo < limit && limit < ranges[k].hi).collect()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub net: Net<'a>,
    pub lo: [f64; 2],
    pub width: [f64; 2],
    pub depth: usize,
}

impl Piece<'_> {
    pub fn halves(&self, axis: usize, mut read: impl FnMut(Piece)) {
        let mut halves = [[0.0; 4]; 2 * ORDER * ORDER];
        halve(self.net, axis, &mut halves);
        let mut half = Piece { depth: self.depth + 1, ..*self };
        half.width[axis] /= 2.0;
        for points in halves.chunks_exact(ORDER * ORDER) {
            read(Piece { net: Net { points, ..self.net }, ..half });
            half.lo[axis] += half.width[axis];
        }
    }

    /// Shares of the piece as shares of the model's square.
    pub fn in_square(&self, at: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|k| self.lo[k] + self.width[k] * at[k])
    }

    /// The values at up to [`LANES`] points.
    pub fn values<const N: usize>(&self, at: [[f64; 2]; N]) -> [Value; N] {
        let lanes = [0, 1].map(|k| std::array::from_fn::<_, LANES, _>(|lane| at[lane.min(N - 1)][k]));
        let values = self.net.values(&lanes);
        std::array::from_fn(|lane| (at[lane], values.map(|channel| channel[lane])))
    }

    pub fn corners(&self) -> [Value; 4] {
        let corners = self.net.corners();
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| ([i as f64, j as f64], corners[i][j]))
    }

    /// The points of the outline at which a channel passes a value, to within `noise`.
    pub fn crossings(&self, (channel, level): (usize, f64), noise: f64) -> SmallVec<[Value; 4]> {
        let (mut found, steps) = (SmallVec::new(), [ORDER, 1]);
        for (axis, far) in [(0, false), (0, true), (1, false), (1, true)] {
            let start = usize::from(far) * (ORDER - 1) * steps[axis];
            let edge: [Quad; ORDER] = std::array::from_fn(|i| self.net.points[start + i * steps[1 - axis]]);
            for root in sign_changes(edge.map(|point| point[channel] - level), noise) {
                let (mut at, weights) = ([root; 2], basis::<ORDER>(root));
                at[axis] = f64::from(far);
                let value = |k: usize| edge.iter().zip(weights).map(|(point, weight)| point[k] * weight).sum();
                found.push((at, std::array::from_fn(value)));
            }
        }
        found
    }

    /// The corners of what lies over the footprint. `ranges` are those of the net.
    pub fn clipped(&self, footprint: &Footprint, ranges: &[Interval; 4]) -> SmallVec<[Value; 8]> {
        // Crossings are found to this share of the tolerance, and count within twice that.
        const NOISE: f64 = 1.0 / 64.0;
        let (mut found, sides) = (SmallVec::from_slice(&self.corners()), footprint.sides_within(ranges));
        for (index, &side) in sides.iter().enumerate() {
            found.extend(self.crossings(side, NOISE * footprint.unit[side.0 - 1]));
            let corners = sides[..index].iter().filter(|other| other.0 < side.0);
            found.extend(
                corners.filter_map(|other| self.over([other.1, side.1], footprint.unit.map(|unit| NOISE * unit))),
            );
        }
        found.retain(|(_, value): &mut Value| footprint.depth(value) >= -2.0 * NOISE);
        found
    }

    /// The point that lies over these parameters of the target, by Newton's method.
    fn over(&self, target: [f64; 2], noise: [f64; 2]) -> Option<Value> {
        let (mut at, step) = ([0.5; 2], f64::EPSILON.cbrt());
        for _ in 0..ORDER {
            let [(_, here), (_, u), (_, v)] = self.values([at, [at[0] + step, at[1]], [at[0], at[1] + step]]);
            let [s, t] = [0, 1].map(|k| target[k] - here[k + 1]);
            if s.abs() <= noise[0] && t.abs() <= noise[1] {
                return Some((at, here));
            }
            let [[su, tu], [sv, tv]] = [u, v].map(|there| [1, 2].map(|k| (there[k] - here[k]) / step));
            let area = su * tv - sv * tu;
            at = [at[0] + (s * tv - t * sv) / area, at[1] + (t * su - s * tu) / area].map(|t| t.clamp(0.0, 1.0));
        }
        None
    }
}
