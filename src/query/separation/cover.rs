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
use crate::numeric::{Interval, Vec3, unit};

/// What is proved of one patch, over its part of the block and its feet.
struct Member {
    speed: [f64; 2],
    /// By how much the Jacobian's diagonal exceeds the rest of its row, with the columns divided by the speeds.
    dominance: f64,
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
    /// Adds `own` to `models`, and with a `base`, models over the neighbours that its feet reach.
    pub fn new(
        setting: &Setting,
        base: Option<&Base>,
        own: &Model,
        held: Held,
        models: &mut Vec<Model>,
    ) -> Option<Self> {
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
                return Member { speed: [f64::MAX; 2], dominance: 0.0 };
            };
            let speed = first.each_ref().map(longest);
            let row = |k: usize| {
                let aside = if held[1 - k] { 0.0 } else { dot(&in_frame[k], &first[1 - k]).most() / speed[1 - k] };
                dot(&in_frame[k], &first[k]).lo / speed[k] - aside - SKEW
            };
            let rows = (0..2).filter(|&k| !held[k]).map(row);
            Member { speed, dominance: rows.fold(1.0, |least, row| if row > 0.0 { row.min(least) } else { 0.0 }) }
        };
        let members = (0..block.len()).map(member).collect();
        let seams = (0..2).filter(|&axis| spans[axis].windows(2).any(|pair| pair[1].0 <= pair[0].0));
        let jump = 3.0 * setting.noise + seams.map(|axis| 2.0 * target.spline.seam_gap(axis)).sum::<f64>();
        let first = models.len();
        models.extend(block);
        Some(Self { first, counts, held, members, coordinates, jump })
    }

    pub fn patch_count(&self) -> usize {
        self.members.len()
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

        // Any smaller block will do, and the smallest that holds the feet is best.
        let mut ends = self.counts.map(|count| [0, count - 1]);
        for (axis, far) in sides.clone().chain(sides.clone()).filter(|_| models.len() > 1) {
            let mut smaller = ends;
            smaller[axis] =
                if far { [ends[axis][0], ends[axis][1].saturating_sub(1)] } else { [ends[axis][0] + 1, ends[axis][1]] };
            if ends[axis][0] < ends[axis][1] && outside(smaller, axis, far) <= negligible {
                ends = smaller;
            }
        }
        let beyond = sides.map(|(axis, far)| outside(ends, axis, far)).fold(0.0, f64::max);
        let free = (0..2).filter(|&k| !self.held[k]);
        let (first, is_single) = (ends[0][0] * self.counts[1] + ends[1][0], indices(ends).count() == 1);
        let bound = |i: usize| {
            let differ = |k: usize| models[i].along(&self.coordinates[k], Some(&models[first]), part).most();
            let mismatch = self.jump + free.clone().filter(|_| i != first).map(differ).fold(0.0, f64::max);
            let astray = if is_single { 0.0 } else { mismatch / self.members[i].dominance };
            (models[i].length(part).hi + free.clone().count() as f64 * beyond.max(astray) * (1.0 + SKEW)).min(f64::MAX)
        };
        indices(ends).map(bound).fold(0.0, f64::max)
    }
}
