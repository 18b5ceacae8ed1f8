//! How far faces reach along a direction. That is on an edge, at a pole, or where the normal is along the direction.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::face::Face;
use super::part::{Edge, Part};
use super::tree::{Corners, NOWHERE, hull, widened};
use super::trim::Side;
use crate::geometry::{Carrier, Frame, Node, Spline};
use crate::numeric::{Net, Quad, Vec2, Vec3, halve, rounding};

/// The search of one patch ends after this many cells.
const MOST_CELLS: usize = 1 << 14;

/// The parameters of the two corners of a block of spans.
pub(super) fn domain_of(spline: &Spline, node: &Node) -> [Vec2; 2] {
    [0, 1]
        .map(|end| Vec2::from_fn(|k, _| spline.bases[k].range(node.first[k] + end as u32 * (node.counts[k] - 1))[end]))
}

impl Face {
    /// The places of a sphere or a torus at which the normal is along `direction`, or against it.
    pub(super) fn level_places(&self, direction: Vec3) -> SmallVec<[Vec2; 4]> {
        let Carrier::Torus { frame, .. } = &self.chart.carrier else { return SmallVec::new() };
        let local = frame.local_vector(direction);
        let (u, v) = (local.y.atan2(local.x), local.z.atan2(local.xy().norm()));
        let inner = v.signum() * PI - v;
        let places = [[u, v], [u + PI, -v], [u, -inner], [u + PI, inner]].into_iter().map(Vec2::from);
        places.filter(|at| self.chart.is_closed[1] || at.y.abs() <= self.chart.domain[1][1]).collect()
    }

    /// The points, off its edges, at which a face that is no spline may be extreme along `direction`; and its poles.
    pub(super) fn summits(&self, direction: Vec3) -> impl Iterator<Item = Vec3> {
        let poles =
            self.trim.pieces.iter().filter(|piece| matches!(piece.side, Side::Pole(_))).map(|piece| piece.start());
        let level = self.level_places(direction).into_iter().filter(|&at| self.trim.holds(&self.chart, at));
        level.chain(poles).map(|at| self.chart.jet(at).point)
    }

    /// Whether a box of parameters meets the box of the contours.
    #[inline]
    pub(super) fn is_in_range(&self, [lo, hi]: [Vec2; 2]) -> bool {
        (0..2).all(|k| !self.trim.laps(&self.chart, k, [lo[k], hi[k]]).is_empty())
    }

    /// A box that holds the face and the gaps at its edges.
    pub(super) fn corners(&self, edges: &[Edge]) -> Corners {
        let mut corners = self.uses().map(|(edge, _)| edges[edge].corners).fold(NOWHERE, hull);
        if let Some(spline) = self.chart.spline() {
            corners = hull(corners, self.corners_in(spline, spline.hierarchy()).map(|corner| corner + spline.origin));
        } else if !matches!(self.chart.carrier, Carrier::Plane(_)) {
            corners = (0..3).flat_map(|k| self.summits(Vec3::ith(k, 1.0))).map(|point| [point; 2]).fold(corners, hull);
        }
        widened(corners, 2.0 * self.trim.widest_gap)
    }

    fn corners_in(&self, spline: &Spline, node: &Node) -> Corners {
        /// Smaller blocks would tighten the box by little.
        const FINEST: u32 = 16;
        let ([lo, hi], [from, to]) = (domain_of(spline, node), self.trim.corners);
        let spans = node.counts[0] * node.counts[1];
        if !self.is_in_range([lo, hi]) {
            NOWHERE
        } else if from <= lo && hi <= to
            || spans == 1
            || spans * FINEST <= spline.bases[0].span_count() * spline.bases[1].span_count()
        {
            [node.lo, node.hi]
        } else {
            node.children(spline).iter().map(|child| self.corners_in(spline, child)).fold(NOWHERE, hull)
        }
    }
}

/// A branch and bound for the greatest height along a direction.
struct Ascent {
    direction: Vec3,
    precision: f64,
    best: f64,
}

/// The greatest height of a box.
fn top(&[lo, hi]: &Corners, direction: Vec3) -> f64 {
    lo.component_mul(&direction).sup(&hi.component_mul(&direction)).sum()
}

impl Ascent {
    /// Over a curve; or over the inside of a face, if its edges have been searched.
    fn in_node(&mut self, spline: &Spline, node: &Node, face: Option<&Face>) {
        let (domain, base) = (domain_of(spline, node), spline.origin.dot(&self.direction));
        if base + top(&[node.lo, node.hi], self.direction) <= self.best + self.precision
            || face.is_some_and(|face| !face.is_in_range(domain))
        {
            return;
        } else if !node.is_patch() {
            return node.children(spline).iter().for_each(|child| self.in_node(spline, child, face));
        }
        let Net { degree, points } = spline.patch(node.first).net();
        let mut cells: Vec<(Vec<Quad>, [Vec2; 2])> = vec![(points.to_vec(), domain)];
        for _ in 0..MOST_CELLS {
            let Some((points, [lo, hi])) = cells.pop() else { break };
            let heights: Vec<f64> =
                points.iter().map(|&[x, y, z, w]| base + Vec3::new(x, y, z).dot(&self.direction) / w).collect();
            if face.is_none() {
                self.best = self.best.max(heights[0]).max(heights[heights.len() - 1]);
            }
            let (width, steps) = (degree[1] + 1, [degree[1] + 1, 1]);
            let runs = |axis: usize, length: usize| {
                (0..heights.len()).filter(move |i| [i / width, i % width][axis] + length <= degree[axis])
            };
            // The end of a parameter towards which all heights rise. A summit on the cell's border is level within rounding.
            let noise = rounding(64) * (base.abs() + spline.radius);
            let higher_end = |axis: usize| {
                let rises = |sign: &f64| runs(axis, 1).all(|i| sign * (heights[i + steps[axis]] - heights[i]) > noise);
                Some((axis, [-1.0, 1.0].iter().position(rises)?))
            };
            if heights.iter().all(|&height| height <= self.best + self.precision)
                || face.is_some_and(|face| !face.trim.may_meet(&face.chart, [lo, hi]))
            {
                continue;
            }
            if let Some((axis, end)) = face.and_then(|_| (0..2).find_map(higher_end)) {
                // Only a crease can then have a summit, so the cell shrinks to that.
                let (basis, next) = (&spline.bases[axis], node.first[axis] + end as u32);
                let is_border = next == 0 || next == basis.span_count();
                let may_kink = || {
                    if is_border {
                        face.is_some_and(|own| own.chart.is_closed[axis])
                    } else {
                        basis.may_kink_before(next)
                    }
                };
                let mut corners = [lo, hi];
                if corners[end][axis] == domain[end][axis] && may_kink() {
                    corners[1 - end][axis] = corners[end][axis];
                    let on_crease =
                        |i: usize| i - [i / width, i % width][axis] * steps[axis] + end * degree[axis] * steps[axis];
                    cells.push(((0..points.len()).map(|i| points[on_crease(i)]).collect(), corners));
                }
                continue;
            }
            let middle = (lo + hi) * 0.5;
            if face.is_some_and(|face| face.trim.holds(&face.chart, middle)) {
                self.best = self.best.max(spline.jet(middle.into()).point.dot(&self.direction));
            }
            if lo == hi {
                continue;
            }
            let change = |axis: usize| {
                runs(axis, 1).map(|i| (heights[i + steps[axis]] - heights[i]).abs()).fold(0.0, f64::max)
                    * degree[axis] as f64
            };
            // A cell that is level has only its extent to lose.
            let axis = match [0, 1].map(change) {
                [a, b] if a.max(b) > self.precision => usize::from(b > a),
                _ => usize::from(degree[1] > 0 && (hi - lo).component_div(&(domain[1] - domain[0])).imax() == 1),
            };
            let mut halves = vec![Quad::default(); 2 * points.len()];
            halve(Net { degree, points: &points }, axis, &mut halves);
            let (after, cut) = (halves.split_off(points.len()), Vec2::ith(axis, 0.5 * (hi - lo)[axis]));
            cells.extend([(halves, [lo, hi - cut]), (after, [lo + cut, hi])]);
        }
    }
}

impl Part {
    /// The greatest height of its points along a unit vector, within its precision.
    pub fn reach(&self, direction: Vec3) -> f64 {
        let edges = || self.edges.iter().filter(|edge| !edge.faces.is_empty());
        let ends = edges().flat_map(|edge| edge.vertices).map(|vertex| self.vertices[vertex].point);
        let best = ends.map(|point| point.dot(&direction)).fold(f64::NEG_INFINITY, f64::max);
        let mut ascent = Ascent { direction, precision: self.scales.precision(), best };
        for edge in edges() {
            ascent.in_node(&edge.curve.0, edge.curve.0.hierarchy(), None);
        }
        for face in &self.faces {
            ascent.best = face.summits(direction).map(|point| point.dot(&direction)).fold(ascent.best, f64::max);
            face.chart.spline().into_iter().for_each(|spline| ascent.in_node(spline, spline.hierarchy(), Some(face)));
        }
        ascent.best
    }

    /// Its least box along the world's axes, where it is placed.
    pub fn tight_box(&self, placement: &Frame) -> Corners {
        [-1.0, 1.0].map(|sign| {
            placement.origin + Vec3::from_fn(|k, _| sign * self.reach(placement.local_vector(Vec3::ith(k, sign))))
        })
    }
}
