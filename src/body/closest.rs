//! The closest point of a part: the least of its edges' closest points, and of the local minima inside its faces.
//!
//! On a spline, the Bernstein coefficients of the squared distance bound it over a cell, and show where it has no minimum.

use std::cell::RefCell;

use super::extremes::domain_of;
use super::face::Face;
use super::part::Part;
use super::scratch::{NETS, Spares, push_halves, with_buffer};
use super::tree::distance_to;
use super::trim::Side;
use crate::control::Meter;
use crate::geometry::{Node, Spline};
use crate::numeric::{Net, Quad, Vec2, Vec3};
use crate::query::squared_distances;

/// Distances are found to this share of the tolerance. The point itself moves with the root of that.
const SHARPNESS: f64 = 1.0 / 64.0;

/// A cell that has been halved this often is a point.
const HALVINGS: usize = 96;

/// Newton's method takes at most this many steps, and shortens each at most this often.
const STEPS: usize = 16;
const SHORTENINGS: usize = 6;

thread_local!(static SUMS: Spares<[f64; 2]> = const { RefCell::new(Vec::new()) });

/// A point of a face or of an edge.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Foot {
    pub point: Vec3,
    pub distance: f64,
    pub is_on_edge: bool,
    /// The face or the edge, and the parameters there.
    pub index: usize,
    pub at: Vec2,
}

pub(super) struct Search<'a, 'm> {
    part: &'a Part,
    point: Vec3,
    slack: f64,
    /// The distance to beat.
    limit: f64,
    pub best: Option<Foot>,
    meter: &'a mut Meter<'m>,
}

/// The spline of an edge or of a face, and room for its cells.
struct Owner<'a> {
    spline: &'a Spline,
    face: Option<&'a Face>,
    index: usize,
    nets: &'a mut Vec<Quad>,
    sums: &'a mut Vec<[f64; 2]>,
}

impl Part {
    pub(super) fn search<'a, 'm>(
        &'a self,
        point: Vec3,
        limit: f64,
        tolerance: f64,
        meter: &'a mut Meter<'m>,
    ) -> Search<'a, 'm> {
        Search { part: self, point, slack: (SHARPNESS * tolerance).max(self.scales.noise), limit, best: None, meter }
    }

    /// The closest point, if one is closer than `limit`.
    pub(super) fn closest(&self, point: Vec3, limit: f64, tolerance: f64, meter: &mut Meter) -> Option<Foot> {
        let mut search = self.search(point, limit, tolerance, meter);
        self.edge_tree().search(|corners| distance_to(corners, point), limit, |edge| search.on_edge(edge));
        self.face_tree().search(|corners| distance_to(corners, point), search.limit, |face| search.inside_face(face));
        search.best
    }

    pub(super) fn is_within(&self, point: Vec3, distance: f64, meter: &mut Meter) -> bool {
        self.closest(point, distance, distance, meter).is_some()
    }

    /// Whether a point is as near to an edge as that edge's faces may be.
    pub(super) fn is_in_a_gap(&self, point: Vec3, tolerance: f64, meter: &mut Meter) -> bool {
        let mut is_found = false;
        self.edge_tree().meeting(super::tree::widened([point; 2], self.reach_of_gaps(tolerance)), |edge| {
            let mut search = self.search(point, tolerance + 2.0 * self.edges[edge].gap, tolerance, meter);
            search.on_edge(edge);
            is_found |= search.best.is_some();
        });
        is_found
    }

    /// A face that has the foot, which is `wanted` if that has it, and the parameters there.
    pub(super) fn on_face(&self, foot: &Foot, wanted: Option<usize>) -> Option<(usize, Vec2)> {
        if !foot.is_on_edge {
            return Some((foot.index, foot.at));
        }
        let face = wanted.or(self.edges[foot.index].faces.first().map(|own| own.0))?;
        let pieces = self.faces[face].trim.pieces.iter().filter(|piece| piece.side == Side::Edge(foot.index));
        let shares = pieces.map(|piece| (piece, (foot.at.x - piece.range[0]) / (piece.range[1] - piece.range[0])));
        let (piece, share) = shares.min_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()))?;
        Some((face, piece.at(share.clamp(0.0, 1.0))))
    }
}

impl Search<'_, '_> {
    fn offer(&mut self, point: Vec3, is_on_edge: bool, index: usize, at: Vec2) {
        let distance = (point - self.point).norm();
        // A face must beat an edge by more than rounding.
        let lead =
            if is_on_edge || self.best.is_none_or(|best| !best.is_on_edge) { 0.0 } else { self.part.scales.noise };
        if distance + lead < self.limit {
            (self.limit, self.best) = (distance, Some(Foot { point, distance, is_on_edge, index, at }));
        }
    }

    /// Each of these returns the distance to beat.
    pub fn on_edge(&mut self, index: usize) -> f64 {
        let edge = &self.part.edges[index];
        let (spline, domain) = (&*edge.curve.0, edge.curve.domain());
        if edge.faces.is_empty() {
            return self.limit;
        }
        let [start, end] = domain.map(|t| spline.jet([t, 0.0]).point);
        if spline.points.len() == 2 && !spline.rational {
            let share = ((self.point - start).dot(&(end - start)) / ((end - start).norm_squared() + f64::MIN_POSITIVE))
                .clamp(0.0, 1.0);
            self.offer(start.lerp(&end, share), true, index, Vec2::new(spline.bases[0].global(0, share), 0.0));
        } else {
            self.offer(start, true, index, Vec2::new(domain[0], 0.0));
            self.offer(end, true, index, Vec2::new(domain[1], 0.0));
            self.on_spline(spline, None, index);
        }
        self.limit
    }

    pub fn inside_face(&mut self, index: usize) -> f64 {
        let face = &self.part.faces[index];
        if let Some(spline) = face.chart.spline() {
            self.on_spline(spline, Some(face), index);
        } else {
            let (at, distance) = face.chart.foot(self.point, Vec2::zeros(), 0.0);
            if distance >= self.limit {
                return self.limit;
            } else if face.trim.holds(&face.chart, at) {
                self.offer(face.chart.jet(at).point, false, index, at);
            }
        }
        if face.chart.all_poles().next().is_some() {
            for piece in face.trim.pieces.iter().filter(|piece| matches!(piece.side, Side::Pole(_))) {
                self.offer(face.chart.jet(piece.start()).point, false, index, piece.start());
            }
        }
        self.limit
    }

    fn on_spline(&mut self, spline: &Spline, face: Option<&Face>, index: usize) {
        with_buffer(&NETS, |nets| {
            with_buffer(&SUMS, |sums| self.in_node(&mut Owner { spline, face, index, nets, sums }, spline.hierarchy()))
        });
    }

    fn in_node(&mut self, owner: &mut Owner, node: &Node) {
        let (spline, point) = (owner.spline, self.point - owner.spline.origin);
        let least = |node: &Node| distance_to(&[node.lo, node.hi], point);
        if least(node) >= self.limit - self.slack
            || owner.face.is_some_and(|face| !face.is_in_range(domain_of(spline, node)))
        {
            return;
        } else if !node.is_patch() {
            let [a, b] = node.children(spline);
            return if least(b) < least(a) { [b, a] } else { [a, b] }
                .into_iter()
                .for_each(|child| self.in_node(owner, child));
        }
        // A minimum may lie on a side of the patch only at a crease or a seam.
        let kinks = [0, 1].map(|axis| {
            let (basis, is_closed) = (&spline.bases[axis], owner.face.is_some_and(|face| face.chart.is_closed[axis]));
            [0, 1].map(|end| match node.first[axis] + end {
                span if span == 0 || span == basis.span_count() => is_closed,
                span => basis.may_kink_before(span),
            })
        });
        owner.nets.clear();
        owner.nets.extend_from_slice(spline.patch(node.first).net().points);
        self.in_cell(owner, 0, domain_of(spline, node), kinks, 0);
    }

    fn in_cell(&mut self, owner: &mut Owner, first: usize, [lo, hi]: [Vec2; 2], kinks: [[bool; 2]; 2], depth: usize) {
        let degree @ [p, q] = owner.spline.degree();
        let net = Net { degree, points: &owner.nets[first..][..(p + 1) * (q + 1)] };
        squared_distances(net, self.point - owner.spline.origin, owner.sums);
        let values = owner.sums.iter().map(|sum| sum[0] / sum[1]);
        let range = values.fold([f64::INFINITY, f64::NEG_INFINITY], |[lo, hi], own| [own.min(lo), own.max(hi)]);
        let may_improve = |search: &Self| range[0].max(0.0).sqrt() < search.limit - search.slack;
        if !may_improve(self) || !self.meter.spend(1 + net.points.len().pow(2) as u64 / 64) {
            return;
        }
        let trends = [0, 1].map(|axis| trend(owner.sums, degree, axis, range));
        let is_past = |axis: usize| trends[axis].0.is_some_and(|lowest_end| !kinks[axis][lowest_end]);
        if (0..2).any(is_past) || owner.face.is_some_and(|face| !face.trim.may_meet(&face.chart, [lo, hi])) {
            return;
        }
        let middle = Vec2::from_fn(|k, _| trends[k].0.map_or(0.5 * (lo[k] + hi[k]), |end| [lo, hi][end][k]));
        if depth == 0 || (owner.spline.jet(middle.into()).point - self.point).norm() < self.limit {
            let is_held = |at: &Vec2| owner.face.is_none_or(|face| face.trim.holds(&face.chart, *at));
            if let Some(at) = [self.polished(owner.spline, middle), middle].into_iter().find(is_held) {
                self.offer(owner.spline.jet(at.into()).point, owner.face.is_none(), owner.index, at);
            }
        }
        if !may_improve(self) || depth == HALVINGS {
            return;
        }
        // Along a crease only the other parameter is in question, and along a level stretch only the trim.
        let changes = trends.map(|(lowest_end, change)| if lowest_end.is_some() { change * SHARPNESS } else { change });
        let is_level = range[1].sqrt() - range[0].max(0.0).sqrt() <= self.slack;
        let axis = if q == 0 {
            0
        } else if is_level {
            depth % 2
        } else {
            usize::from(changes[1] > changes[0])
        };
        let (end, halves) = (owner.nets.len(), push_halves(owner.nets, first, degree, axis));
        let nearer = trends[axis].0.unwrap_or(0);
        for side in [nearer, 1 - nearer] {
            let (mut corners, mut kinks) = ([lo, hi], kinks);
            (corners[1 - side][axis], kinks[axis][1 - side]) = (0.5 * (lo[axis] + hi[axis]), false);
            self.in_cell(owner, halves[side], corners, kinks, depth + 1);
        }
        owner.nets.truncate(end);
    }

    /// A local minimum near `at`, by Newton's method with the Hessian from differences.
    fn polished(&self, spline: &Spline, mut at: Vec2) -> Vec2 {
        let [lo, hi] = [0, 1].map(|end| Vec2::from_fn(|k, _| spline.bases[k].domain[end]));
        let state = |at: Vec2| {
            let jet = spline.jet(at.into());
            (jet, Vec2::from_fn(|k, _| jet.tangents[k].dot(&(jet.point - self.point))))
        };
        let (mut jet, mut slope) = state(at);
        for _ in 0..STEPS {
            let is_held =
                [0, 1].map(|k| k >= spline.dimension() || at[k] == if slope[k] < 0.0 { hi[k] } else { lo[k] });
            let column = |k: usize| match (is_held[k], (hi[k] - lo[k]) * f64::EPSILON.sqrt()) {
                (true, _) => Vec2::ith(k, 1.0),
                (false, step) => (state(at + Vec2::ith(k, step)).1 - slope) / step,
            };
            let ([u, v], pull) = ([0, 1].map(column), Vec2::from_fn(|k, _| if is_held[k] { 0.0 } else { -slope[k] }));
            let (a, b, c) = (u.x, if is_held.contains(&true) { 0.0 } else { u.y }, v.y);
            let mut step = match a * c - b * b {
                determinant if a > 0.0 && determinant > 0.0 => {
                    Vec2::new(c * pull.x - b * pull.y, a * pull.y - b * pull.x) / determinant
                }
                _ => Vec2::from_fn(|k, _| pull[k] / (jet.tangents[k].norm_squared() + f64::MIN_POSITIVE)),
            };
            // Near the minimum the distance no longer shows the progress.
            let allowed = (jet.point - self.point).norm() + self.part.scales.noise / 16.0;
            let closer = (0..SHORTENINGS).find_map(|_| {
                let next = (at + step).sup(&lo).inf(&hi);
                step /= 4.0;
                Some((next, state(next))).filter(|(_, there)| (there.0.point - self.point).norm() <= allowed)
            });
            let Some((next, there)) = closer else { break };
            let travel = (there.0.point - jet.point).norm();
            (at, (jet, slope)) = (next, there);
            if travel <= self.slack {
                break;
            }
        }
        at
    }
}

/// The end towards which the squared distance falls all along a parameter, if it does; and how much it changes along that.
///
/// `sums` has numerators and denominators, each times its binomials. Where the quotient is `c`, its slope has the sign of the
/// numerator's less `c` times the denominator's.
fn trend(sums: &[[f64; 2]], degree: [usize; 2], axis: usize, range: [f64; 2]) -> (Option<usize>, f64) {
    let (width, last) = (2 * degree[1] + 1, 2 * degree[axis]);
    let (mut rises, mut falls, mut change) = (last > 0, last > 0, 0.0_f64);
    for i in 0..last {
        for line in 0..=2 * degree[1 - axis] {
            let [here, next] =
                [i, i + 1].map(|own| sums[if axis == 0 { own * width + line } else { line * width + own }]);
            let [top, bottom] = [0, 1].map(|k| next[k] * (i + 1) as f64 - here[k] * (last - i) as f64);
            let [a, b] = range.map(|value| top - value * bottom);
            (rises, falls) = (rises && a > 0.0 && b > 0.0, falls && a < 0.0 && b < 0.0);
            change = change.max((next[0] / next[1] - here[0] / here[1]).abs());
        }
    }
    ((rises || falls).then_some(usize::from(falls)), change * last as f64)
}
