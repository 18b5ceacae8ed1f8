//! An upper bound on the distance from a tile to the target, from models over a block of adjoining patches.
//!
//! A model bounds the distance only where its foot is in its patch, and the knot lines cross the tile anywhere. So it
//! must be proved that each point has some foot that is nearly in its patch.
//!
//! Take two linear coordinates in which the Jacobians of all patches are diagonally dominant. The target is continuous,
//! so by Brouwer's theorem the block has a point at which each coordinate either is that of the first model's foot, or
//! falls short of it at the block's edge. In the patch that holds this point, dominance bounds its distance from that
//! patch's own foot: by how far the models' feet differ in the coordinates, or by how far that foot is outside the block.

use smallvec::SmallVec;

use super::Setting;
use super::derivatives::{Derivatives, SKEW, dot, frame, longest};
use super::feet::Held;
use super::model::{Base, Model, Part};
use crate::geometry::Site;
use crate::numeric::{Interval, Vec3, rounding, unit};

/// What is proved of one patch, over its part of the block and its feet.
struct Member {
    speed: [f64; 2],
    /// By how much the Jacobian's diagonal exceeds the rest of its row, with the columns divided by the speeds.
    dominance: f64,
    /// A bound on the gap's component along a derivative.
    tilt: f64,
}

pub(super) struct Cover {
    /// The index of its first model. The second parameter of the block runs fastest.
    first: usize,
    counts: [usize; 2],
    held: Held,
    members: SmallVec<[Member; 4]>,
    coordinates: [Vec3; 2],
    /// A bound on how far the computed patches are from one continuous surface.
    jump: f64,
}

/// How far a range of feet is outside its patch, at the near or the far end.
pub(super) fn excess(feet: Interval, far: bool) -> f64 {
    if far { feet.hi - 1.0 } else { -feet.lo }.max(0.0)
}

impl Cover {
    /// The cover of `own` and, with a `base`, of the neighbours that its feet reach, and their models.
    /// Those are to be stored from the index `first` on.
    pub fn new(
        setting: &Setting,
        base: Option<&Base>,
        own: &Model,
        held: Held,
        first: usize,
    ) -> Option<(Self, Vec<Model>)> {
        let target = &setting.shapes[1];
        let (feet, middle) = (own.feet(&own.whole()), Site { patch: own.patch, at: own.middle }.clamped());
        // For each parameter, the spans of the block, and where to look for the feet in each.
        let spans = [0, 1].map(|axis| {
            let beyond = |far: bool| {
                let reach = excess(feet[axis], far) * target.patch(own.patch).speed[axis];
                let is_reached = base.is_some() && !held[axis] && reach > setting.negligible();
                target
                    .neighbour(own.patch, axis, far)
                    .filter(|_| is_reached)
                    .map(|id| (id[axis], Some(f64::from(!far))))
            };
            [beyond(false), Some((own.patch[axis], None)), beyond(true)]
                .into_iter()
                .flatten()
                .collect::<SmallVec<[_; 3]>>()
        });
        let counts = [spans[0].len(), spans[1].len()];
        let model = |index: usize| match [spans[0][index / counts[1]], spans[1][index % counts[1]]] {
            [(_, None), (_, None)] => Some(own.clone()),
            [(i, s), (j, t)] => {
                let start = Site { patch: [i, j], at: [s.unwrap_or(middle.at[0]), t.unwrap_or(middle.at[1])] };
                Model::new(base?, target, start, held, false)
            }
        };
        let block = (0..counts[0] * counts[1]).map(model).collect::<Option<Vec<_>>>()?;

        let (axes, tangents) = (frame(target, middle), target.jet(middle).tangents);
        let coordinates = [0, 1].map(|k| {
            let across = tangents[1 - k].cross(&axes[2]) * if k == 0 { 1.0 } else { -1.0 };
            unit(if held[1 - k] { tangents[k] } else { across }).unwrap_or(axes[k])
        });
        let in_frame = coordinates.map(|along| axes.map(|axis| Interval::point(along.dot(&axis)).widened(SKEW)));
        let member = |index: usize| {
            let place = |index: usize| [index / counts[1], index % counts[1]];
            // The block reaches as far as any foot of the same row or column does.
            let region = [0, 1].map(|k| {
                let in_line = (0..block.len()).filter(|&other| place(other)[k] == place(index)[k]);
                let feet = |other: usize| block[other].feet(&own.whole())[k];
                let all = in_line.fold(feet(index), |all, other| all.hull(feet(other)));
                let lo = if place(index)[k] > 0 { 0.0 } else { all.lo.clamp(0.0, 1.0) };
                let hi = if place(index)[k] + 1 < counts[k] { 1.0 } else { all.hi.clamp(0.0, 1.0) };
                Interval::new(lo, hi).hull(feet(index))
            });
            let Some(Derivatives { first, .. }) = Derivatives::new(target, block[index].patch, region, &axes) else {
                return Member { speed: [f64::MAX; 2], dominance: 0.0, tilt: f64::MAX };
            };
            let speed = first.each_ref().map(longest);
            let row = |k: usize| {
                let aside = if held[1 - k] { 0.0 } else { dot(&in_frame[k], &first[1 - k]).most() / speed[1 - k] };
                dot(&in_frame[k], &first[k]).lo / speed[k] - aside - SKEW
            };
            let rows = (0..2).filter(|&k| !held[k]).map(row);
            let (gap, free) = (block[index].gap(&axes), (0..2).filter(|&k| !held[k]));
            let tilt = free.map(|k| dot(&gap, &first[k]).most() / speed[k]).fold(0.0, f64::max);
            Member { speed, tilt, dominance: rows.fold(1.0, |least, row| if row > 0.0 { row.min(least) } else { 0.0 }) }
        };
        let members = (0..block.len()).map(member).collect();
        let seams = (0..2).filter(|&axis| spans[axis].windows(2).any(|pair| pair[1].0 <= pair[0].0));
        let jump = 3.0 * setting.noise + seams.map(|axis| 2.0 * target.spline.seam_gap(axis)).sum::<f64>();
        Some((Self { first, counts, held, members, coordinates, jump }, block))
    }

    /// An estimate of the least bound that the remainders allow on a knot line, where the distance is `length`.
    pub fn on_knots(&self, block: &[Model], length: f64) -> f64 {
        let mismatch = self.jump + 2.0 * block.iter().map(Model::remainder).fold(0.0, f64::max);
        let bound = |(member, model): (&Member, &Model)| {
            self.with_way(member, length + model.slack(length), mismatch / member.dominance)
        };
        self.members.iter().zip(block).map(bound).fold(0.0, f64::max)
    }

    /// A bound on the distance after each free parameter has moved a foot by up to `step` in space.
    fn with_way(&self, member: &Member, length: f64, step: f64) -> f64 {
        let way = self.held.iter().filter(|&&is_held| !is_held).count() as f64 * step * (1.0 + SKEW);
        ((length * length + way * (way + 2.0 * member.tilt.min(length))).sqrt() * (1.0 + rounding(4))).min(f64::MAX)
    }

    /// A bound on the distance of the computed target from the computed tile, over a part of the models.
    pub fn bound(&self, models: &[Model], part: &Part, negligible: f64) -> f64 {
        let models = &models[self.first..][..self.members.len()];
        let feet: SmallVec<[_; 9]> = models.iter().map(|model| model.feet(part)).collect();
        let indices = |ends: [[usize; 2]; 2]| {
            (ends[0][0]..=ends[0][1]).flat_map(move |i| (ends[1][0]..=ends[1][1]).map(move |j| i * self.counts[1] + j))
        };
        // How far the feet of the patches on one side of a block are outside it, in space.
        let outside = |mut ends: [[usize; 2]; 2], axis: usize, far: bool| {
            ends[axis] = [ends[axis][usize::from(far)]; 2];
            indices(ends).map(|i| excess(feet[i][axis], far) * self.members[i].speed[axis]).fold(0.0, f64::max)
        };
        let sides = [(0, false), (0, true), (1, false), (1, true)].into_iter().filter(|side| !self.held[side.0]);

        let beyond =
            |ends: [[usize; 2]; 2]| sides.clone().map(|(axis, far)| outside(ends, axis, far)).fold(0.0, f64::max);

        // Any smaller block will do. Beside a crease that is one patch, and else the smallest that holds the feet.
        let lengths: SmallVec<[f64; 9]> = models.iter().map(|model| model.length(part).hi).collect();
        let alone = |i: usize| {
            self.with_way(&self.members[i], lengths[i], beyond([[i / self.counts[1]; 2], [i % self.counts[1]; 2]]))
        };
        let by_one = (0..models.len()).map(alone).fold(f64::MAX, f64::min);
        let mut ends = self.counts.map(|count| [0, count - 1]);
        for (axis, far) in sides.clone().chain(sides.clone()) {
            let (mut smaller, [lo, hi]) = (ends, ends[axis]);
            if lo < hi {
                smaller[axis] = if far { [lo, hi - 1] } else { [lo + 1, hi] };
                ends = if outside(smaller, axis, far) <= negligible { smaller } else { ends };
            }
        }
        if indices(ends).count() == 1 {
            return by_one;
        }
        let (first, beyond) = (ends[0][0] * self.counts[1] + ends[1][0], beyond(ends));
        let bound = |i: usize| {
            let differences =
                if i == first { [0.0; 2] } else { models[i].difference(&models[first], &self.coordinates, part) };
            let mismatch = self.jump + (0..2).filter(|&k| !self.held[k]).map(|k| differences[k]).fold(0.0, f64::max);
            self.with_way(&self.members[i], lengths[i], beyond.max(mismatch / self.members[i].dominance))
        };
        indices(ends).map(bound).fold(0.0, f64::max).min(by_one)
    }
}
