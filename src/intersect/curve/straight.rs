//! A straight line against any shape: the quick route for plain crossings.
//!
//! The line is clipped to the hierarchy and then to the cells' hulls, so it is never subdivided and
//! nothing is allocated. At the first cell that it touches without being steep to it, the route
//! gives up, and the general solver takes over.

use super::PLAIN_SINE;
use super::closest::is_hemmed;
use crate::control::Meter;
use crate::geometry::{Enclosure, Node, Site};
use crate::intersect::tolerances::Distances;
use crate::numeric::{Vec3, rounding, unit};
use crate::search::Forest;

/// A part of a line, in the coordinates of the shape that it is held against.
#[derive(Clone, Copy)]
pub(crate) struct Straight {
    pub origin: Vec3,
    /// Of length one.
    pub direction: Vec3,
    pub length: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    /// From the line's origin.
    pub distance: f64,
    pub site: Site,
    gap: f64,
    /// Whether another place of the shape gave it too.
    pub is_shared: bool,
    /// The length of the line over which the gap is within the tolerance, at the most. Crossings whose lengths overlap are one.
    reach: f64,
}

impl Straight {
    /// The part of `range` in which each of three `heights`, growing at its rate, is within its radius of zero.
    #[inline(always)]
    fn clip([mut from, mut to]: [f64; 2], heights: Vec3, rates: Vec3, radii: Vec3) -> Option<[f64; 2]> {
        for k in 0..3 {
            // At a rate of zero the ends are infinite, or not numbers where the line grazes; those clip nothing.
            let (height, scale) = (heights[k] * 1.0_f64.copysign(rates[k]), 1.0 / rates[k].abs());
            let (enters, leaves) = ((-radii[k] - height) * scale, (radii[k] - height) * scale);
            (from, to) = (if enters > from { enters } else { from }, if leaves < to { leaves } else { to });
        }
        (from <= to).then_some([from, to])
    }

    /// The part of `range` that is within `margin` of a node's box.
    #[inline(always)]
    fn through_box(&self, range: [f64; 2], node: &Node, margin: f64) -> Option<[f64; 2]> {
        let radii = ((node.hi - node.lo) * 0.5).add_scalar(margin);
        Self::clip(range, self.origin - (node.lo + node.hi) * 0.5, self.direction, radii)
    }

    #[inline]
    fn through_hull(&self, range: [f64; 2], cell: &Enclosure, margin: f64) -> Option<[f64; 2]> {
        let (from_centre, [x, y, z]) = (self.origin - cell.hull.centre, &cell.faces);
        let along = |vector: &Vec3| Vec3::new(x.dot(vector), y.dot(vector), z.dot(vector));
        let radius = |face: &Vec3| {
            let length = face.norm();
            cell.hull.radius_along(face, length) + margin * length
        };
        Self::clip(range, along(&from_centre), along(&self.direction), Vec3::new(radius(x), radius(y), radius(z)))
    }
}

/// Finds the crossings of lines with one shape, whose cells `forest` keeps.
pub(crate) struct Caster<'a, 'b> {
    pub distances: Distances,
    pub forest: &'b mut Forest<'a>,
    pub crossings: &'b mut Vec<Crossing>,
    /// Whether only the first crossing is wanted.
    pub first_only: bool,
}

/// The line, what is still of interest of it, and the distance at which it is apart from a hull.
struct Cast {
    line: Straight,
    end: f64,
    margin: f64,
}

impl Caster<'_, '_> {
    /// Leaves the crossings in order, or returns false if the line needs the general solver.
    /// `error` bounds the rounding of the line's points.
    pub fn cast(&mut self, line: Straight, error: f64, meter: &mut Meter) -> bool {
        let margin =
            self.distances.apart() + error + rounding(16) * (line.origin.abs().sum() + self.forest.shape.spline.radius);
        let (mut cast, root) = (Cast { line, end: line.length, margin }, self.forest.shape.spline.hierarchy());
        self.crossings.clear();
        if line
            .through_box([0.0, line.length], root, margin)
            .is_some_and(|range| !self.in_node(&mut cast, root, range, meter))
        {
            return false;
        }
        self.crossings.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
        let (negligible, shape) = (self.distances.negligible(), &self.forest.shape);
        self.crossings.dedup_by(|later, earlier| {
            let same = later.distance - earlier.distance <= 0.5 * (later.reach + earlier.reach);
            let is_shared = earlier.is_shared
                || same && !shape.is_near([later.site, earlier.site], 2.0 * later.reach.max(earlier.reach));
            if same && later.gap + negligible < earlier.gap {
                *earlier = *later;
            }
            earlier.is_shared = is_shared;
            same
        });
        true
    }

    fn in_node(&mut self, cast: &mut Cast, node: &Node, range: [f64; 2], meter: &mut Meter) -> bool {
        if node.is_patch() {
            let whole = &self.forest.shape.patch(node.first).enclosure;
            let Some(range) = cast.line.through_hull(range, whole, cast.margin) else { return true };
            let found =
                self.crossing(cast, whole, [0.0, 1.0].map(|end| Site { patch: node.first, at: [end; 2] }), range);
            if self.note(cast, found) {
                return meter.spend(4);
            }
            let root = self.forest.root(node.first);
            return self.in_halves(cast, root, range, meter);
        }
        let [first, second] = node.children(self.forest.shape.spline);
        let mut order = [
            (first, cast.line.through_box(range, first, cast.margin)),
            (second, cast.line.through_box(range, second, cast.margin)),
        ];
        if order[1].1 < order[0].1 {
            order.reverse();
        }
        order.into_iter().all(|(child, range)| {
            range.is_none_or(|range| range[0] > cast.end || self.in_node(cast, child, range, meter))
        })
    }

    fn in_halves(&mut self, cast: &mut Cast, parent: usize, range: [f64; 2], meter: &mut Meter) -> bool {
        let whole = self.forest.cell(parent);
        // A line that is not steep to so flat a cell is left to a model of the gap, which costs more on a surface.
        let flatness = if self.forest.shape.spline.is_curve() { 256.0 } else { 2048.0 };
        let is_flat = whole.enclosure.bend <= self.distances.tolerance + whole.enclosure.size() / flatness;
        let shape = &self.forest.shape;
        let is_on_line = |(pole, _): (Site, usize)| {
            (shape.point(pole) - shape.offset - cast.line.origin).cross(&cast.line.direction).norm() <= cast.margin
        };
        if is_flat
            || whole.is_narrowest(whole.enclosure.split_axis)
            || whole.pole(shape).is_some_and(is_on_line)
            || !meter.spend(2)
        {
            return false;
        }
        let (first, is_kept) = self.forest.halves(parent, whole.enclosure.split_axis);
        let is_done = [first, first + 1].into_iter().all(|half| {
            let cell = self.forest.cell(half);
            let Some(range) =
                cast.line.through_hull(range, &cell.enclosure, cast.margin).filter(|range| range[0] <= cast.end)
            else {
                return true;
            };
            let found = self.crossing(cast, &cell.enclosure, [cell.site([0.0; 2]), cell.site([1.0; 2])], range);
            self.note(cast, found) || self.in_halves(cast, half, range, meter)
        });
        if !is_kept {
            self.forest.truncate(first);
        }
        is_done
    }

    fn note(&mut self, cast: &mut Cast, found: Option<Crossing>) -> bool {
        if let Some(crossing) = found.filter(|_| self.first_only) {
            cast.end = cast.end.min(crossing.distance + crossing.reach);
        }
        self.crossings.extend(found);
        found.is_some()
    }

    /// The crossing of a cell that the line is proved steep to, if Newton's method finds it.
    fn crossing(&self, cast: &Cast, cell: &Enclosure, [lo, hi]: [Site; 2], range: [f64; 2]) -> Option<Crossing> {
        let (Straight { origin, direction, length }, is_curve) = (cast.line, self.forest.shape.spline.is_curve());
        let sine = if is_curve {
            let tangent = &cell.tangents[0];
            tangent.along(&unit(direction.cross(&tangent.centre.cross(&direction)))?, 1.0).least() / tangent.longest()
        } else {
            cell.normal.as_ref()?.along(&direction, 1.0).least()
        };
        if sine * length.min(cell.size()) <= self.distances.steep_rise() {
            return None;
        }
        // The first guess is where the line passes through the hull.
        let entry = origin + direction * (0.5 * (range[0] + range[1])) - cell.hull.centre;
        let mut site = lo;
        for k in 0..self.forest.shape.spline.dimension() {
            let share = 0.5 + 0.5 * entry.dot(&cell.faces[k]) / cell.hull.terms[k].dot(&cell.faces[k]);
            site.at[k] = lo.at[k] + (hi.at[k] - lo.at[k]) * share.clamp(0.0, 1.0);
        }
        let across = |vector: Vec3| vector - direction * vector.dot(&direction);
        let net = self.forest.shape.patch(lo.patch).net();
        for _ in 0..8 {
            let jet = net.jet(site.at);
            let step = self.forest.shape.least_squares(
                &[across(jet.tangents[0]), across(jet.tangents[1])],
                across(origin - jet.point),
                [false; 2],
            );
            let next =
                [(site.at[0] + step[0]).clamp(lo.at[0], hi.at[0]), (site.at[1] + step[1]).clamp(lo.at[1], hi.at[1])];
            let travel = jet.tangents[0] * (next[0] - site.at[0]) + jet.tangents[1] * (next[1] - site.at[1]);
            site.at = next;
            if travel.norm_squared() <= self.distances.negligible().powi(2) {
                let offset = jet.point + travel - origin;
                let distance = offset.dot(&direction).clamp(0.0, length);
                let gap = (offset - direction * distance).norm();
                let reach = self.distances.same_place() / sine.min(1.0);
                let is_plain = sine >= PLAIN_SINE || {
                    let steps = self.forest.shape.least_squares(&jet.tangents, direction * reach, [false; 2]);
                    !is_hemmed([([distance / length, 0.0], [reach / length, 0.0]), (site.at, steps)])
                };
                let crossing = Crossing { distance, site, gap, is_shared: false, reach };
                return (is_plain && gap <= self.distances.close()).then_some(crossing);
            }
        }
        None
    }
}
