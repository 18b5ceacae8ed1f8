//! Nested boxes around the spans of a shape.

use std::sync::OnceLock;

use super::patch::euclidean;
use super::{PatchId, Spline};
use crate::numeric::{Quad, Vec3, box_around};

/// Blocks of at most this many spans are divided only when a search reaches them.
const LAZY_SPANS: u32 = 64;

/// A block of spans and a box, relative to the shape's origin, that holds them.
#[derive(Debug)]
pub(crate) struct Node {
    pub lo: Vec3,
    pub hi: Vec3,
    pub first: PatchId,
    pub counts: [u32; 2],
    children: OnceLock<Box<[Node; 2]>>,
}

impl Node {
    pub(super) fn root(spline: &Spline) -> Self {
        Self::new(spline, [0, 0], [spline.bases[0].span_count(), spline.bases[1].span_count()])
    }

    fn new(spline: &Spline, first: PatchId, counts: [u32; 2]) -> Self {
        if counts[0] * counts[1] > LAZY_SPANS {
            let halves = Self::halves(spline, first, counts);
            let (lo, hi) = (halves[0].lo.inf(&halves[1].lo), halves[0].hi.sup(&halves[1].hi));
            return Self { lo, hi, first, counts, children: OnceLock::from(halves) };
        }
        let start = [0, 1].map(|axis| spline.bases[axis].first_point(first[axis]));
        let points = [0, 1].map(|axis| {
            let basis = &spline.bases[axis];
            basis.first_point(first[axis] + counts[axis] - 1) + basis.degree + 1 - start[axis]
        });
        let point = |quad: &Quad| if spline.rational { euclidean(quad) } else { Vec3::new(quad[0], quad[1], quad[2]) };
        let [lo, hi] = box_around(spline.rows(start, points).flatten().map(point));
        let (lo, hi) = (lo.add_scalar(-spline.rounding), hi.add_scalar(spline.rounding));
        Self { lo, hi, first, counts, children: OnceLock::new() }
    }

    fn halves(spline: &Spline, first: PatchId, counts: [u32; 2]) -> Box<[Self; 2]> {
        let axis = usize::from(counts[1] > counts[0]);
        let (mut middle, mut before, mut after) = (first, counts, counts);
        before[axis] /= 2;
        after[axis] -= before[axis];
        middle[axis] += before[axis];
        Box::new([Self::new(spline, first, before), Self::new(spline, middle, after)])
    }

    /// The longest side of its box.
    pub fn extent(&self) -> f64 {
        (self.hi - self.lo).max()
    }

    pub fn is_patch(&self) -> bool {
        self.counts == [1, 1]
    }

    /// The two halves of a block that is more than one patch.
    pub fn children(&self, spline: &Spline) -> &[Self; 2] {
        self.children.get_or_init(|| Self::halves(spline, self.first, self.counts))
    }
}
