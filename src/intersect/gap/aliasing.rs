//! Bounds how far the remainder of a model is from its interpolant on a grid, by its size on a Bernstein ellipse.

use crate::geometry::{Continued, PatchId, Spline};
use crate::numeric::{Interval, Majorant, Net, Quad, Vec3};

/// The remainder is sampled on a grid of this many Chebyshev roots a side.
pub(super) const GRID: usize = 16;

/// A disc of complex parameters about the middle of a cell.
pub(super) struct Disc {
    /// In half widths of the cell.
    pub radius: f64,
    /// The largest parameters of the base's net, and of the model's, in it.
    pub base: [f64; 2],
    pub model: f64,
}

/// A patch from one corner of a box on, over several times that box.
pub(super) struct Window {
    degree: [usize; 2],
    points: Vec<Quad>,
    /// The parameters of the patch at the corner, and at the other end.
    ends: [[f64; 2]; 2],
    /// The share of the window that the box takes.
    pub filled: [f64; 2],
}

impl Window {
    /// Reaches over `reach` times the box, or to the further edge. Its points are relative to `origin`.
    pub fn new(spline: &Spline, (patch, ranges): (PatchId, [Interval; 2]), reach: f64, origin: Vec3) -> Option<Self> {
        let ends = ranges.map(|Interval { lo, hi }| match lo + hi > 1.0 {
            true => [hi, (hi - reach * (hi - lo)).max(0.0).min(lo)],
            false => [lo, (lo + reach * (hi - lo)).min(1.0).max(hi)],
        });
        let part = Continued::new(spline, patch, ends.map(|[from, to]| Interval::new(from.min(to), from.max(to))))?;
        let Net { degree, points } = part.net();
        let index = |k: usize, i: usize| if ends[k][1] < ends[k][0] { degree[k] - i } else { i };
        let moved = |i: usize| {
            let [x, y, z, w] = points[index(0, i / (degree[1] + 1)) * (degree[1] + 1) + index(1, i % (degree[1] + 1))];
            [x - origin.x * w, y - origin.y * w, z - origin.z * w, w]
        };
        let filled = [0, 1].map(|k| (ranges[k].hi - ranges[k].lo) / (ends[k][1] - ends[k][0]).abs());
        Some(Self { degree, points: (0..points.len()).map(moved).collect(), ends, filled })
    }

    pub fn net(&self) -> Net<'_> {
        Net { degree: self.degree, points: &self.points }
    }

    /// A parameter of the patch as one of the window.
    pub fn share(&self, axis: usize, at: f64) -> f64 {
        (at - self.ends[axis][0]) / (self.ends[axis][1] - self.ends[axis][0])
    }
}

/// Whether the remainder of a base, its model and its target, whose origins are `shift` apart, is within `allowed` of
/// its interpolant. Any one of `discs` may show that.
pub(super) fn is_aliasing_small(nets: [Net; 3], shift: f64, discs: [Disc; 5], allowed: f64) -> bool {
    let majorants = nets.map(Majorant::new);
    discs.into_iter().any(|Disc { radius, base, model }| {
        // The disc of this radius about [-1, 1] holds the ellipse of parameter `rho`.
        let rho = radius + (radius * radius - 1.0).sqrt();
        let (own, [g, s, t, _]) = (majorants[0].at(base), majorants[1].at([model; 2]));
        let other = majorants[2].at([s, t]);
        let length = |quad: Quad| quad[0] + quad[1] + quad[2];
        let size = other[3] * (length(own) + own[3] * (shift + g)) + length(other) * own[3];
        16.0 * size / (rho.powi(GRID as i32) * (1.0 - 1.0 / rho).powi(2)) <= allowed
    })
}
