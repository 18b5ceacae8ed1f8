//! A line against a spline.
//!
//! Seen along the line, a patch is a map of the plane, and the meetings are its zeros. A cell is dropped if its control points
//! are on one side of the line. If its derivatives stay near their means it has at most one zero, which Newton's method finds.

use super::{Finds, Line};
use crate::body::extremes::domain_of;
use crate::body::face::Face;
use crate::body::scratch::{NETS, push_halves, with_buffer};
use crate::control::Meter;
use crate::geometry::{Node, Spline};
use crate::numeric::{Net, Quad, Vec2, Vec3, perpendicular};

/// With derivatives within this share of their means, Newton's method stops on a cell's border only if there is no zero inside.
const CONTRACTION: f64 = 1.0 / 3.0;

const NEWTON_STEPS: usize = 12;

/// A cell that has been halved this often is a point.
const HALVINGS: usize = 96;

struct Search<'a, 'b, 'm> {
    finds: &'a mut Finds<'b>,
    face: (usize, &'a Face),
    spline: &'a Spline,
    /// The line in the spline's coordinates, from where it is nearest to their origin.
    line: Line,
    base: f64,
    across: [Vec3; 2],
    noise: f64,
    nets: &'a mut Vec<Quad>,
    meter: &'a mut Meter<'m>,
}

pub(super) fn meet(finds: &mut Finds, face: (usize, &Face), spline: &Spline, noise: f64, meter: &mut Meter) {
    let base = (spline.origin - finds.line.origin).dot(&finds.line.direction);
    let line = Line { origin: finds.line.point(base) - spline.origin, ..finds.line };
    let first = perpendicular(line.direction);
    let across = [first, line.direction.cross(&first)];
    with_buffer(&NETS, |nets| {
        Search { finds, face, spline, line, base, across, noise, nets, meter }.in_node(spline.hierarchy())
    });
}

#[inline(always)]
fn seen(point: &Quad) -> Vec2 {
    Vec2::new(point[0], point[1])
}

impl Search<'_, '_, '_> {
    /// How near to a border of the surface a line may be passing through a gap.
    fn border_margin(&self) -> f64 {
        self.finds.tolerance + 2.0 * self.face.1.trim.widest_gap
    }

    fn in_node(&mut self, node: &Node) {
        let entry = self.line.entry(&[node.lo, node.hi], self.border_margin(), self.finds.range[0] - self.base);
        if self.base + entry > self.finds.range[1].min(f64::MAX)
            || !self.face.1.is_in_range(domain_of(self.spline, node))
        {
            return;
        } else if !node.is_patch() {
            return node.children(self.spline).iter().for_each(|child| self.in_node(child));
        }
        let (Line { origin, direction, .. }, [x, y]) = (self.line, self.across);
        self.nets.clear();
        self.nets.extend(self.spline.patch(node.first).net().points.iter().map(|&[a, b, c, w]| {
            let point = Vec3::new(a, b, c) - origin * w;
            [point.dot(&x), point.dot(&y), point.dot(&direction), w]
        }));
        self.in_cell(0, domain_of(self.spline, node), 0);
    }

    fn in_cell(&mut self, first: usize, [lo, hi]: [Vec2; 2], depth: usize) {
        let degree @ [p, q] = self.spline.degree();
        let net = Net { degree, points: &self.nets[first..][..(p + 1) * (q + 1)] };
        let domain = &self.face.1.chart.domain;
        let is_at_border = (0..2).any(|k| lo[k] == domain[k][0] || hi[k] == domain[k][1]);
        let (tolerance, margin) =
            (self.finds.tolerance, if is_at_border { self.border_margin() } else { self.finds.tolerance });
        let [[a, b], [c, d]] = net.corners().map(|row| row.map(|corner| seen(&corner)));
        let means = [(c - a + d - b) * 0.5, (b - a + d - c) * 0.5];
        let longer = usize::from(means[1].norm_squared() > means[0].norm_squared());
        let [along, other] = [longer, 1 - longer].map(|k| means[k].try_normalize(0.0).unwrap_or(Vec2::ith(k, 1.0)));

        let mut is_thin = false;
        for axis in [Vec2::new(-along.y, along.x), Vec2::new(-other.y, other.x), along] {
            let heights = net.points.iter().map(|point| seen(point).dot(&axis) / point[3]);
            let [least, most] = heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[lo, hi], own| {
                [if own < lo { own } else { lo }, if own > hi { own } else { hi }]
            });
            if least > margin || most < -margin {
                return;
            }
            is_thin |= most - least <= tolerance;
        }
        if !self.meter.spend(1 + net.points.len() as u64 / 16) {
            return;
        }
        let spreads = spreads(net, means);
        let [[uu, uv], [vu, vv]] = spreads.map(|own| [own.x, own.y]);
        let is_injective = uu < CONTRACTION && vv < CONTRACTION && uv * vu < (CONTRACTION - uu) * (CONTRACTION - vv);
        let settled = is_injective.then(|| newton(net, self.noise)).flatten().map(|found| (found, true));
        if let Some(((shares, point), is_simple)) =
            settled.or_else(|| (is_thin || depth == HALVINGS).then(|| (slide(net), false)))
        {
            let (off, at) = (
                point.xy().norm(),
                Vec2::from_fn(|k, _| if shares[k] == 1.0 { hi[k] } else { lo[k] + (hi[k] - lo[k]) * shares[k] }),
            );
            let is_zero = is_simple && off <= self.noise;
            if is_zero || off <= margin && (!is_simple || (0..2).any(|k| domain[k].contains(&at[k]))) {
                self.finds.add(self.face, self.base + point.z, at, is_zero);
            }
            return;
        }

        // A cell is halved where it is bent, and else where it is long.
        let bends = [0, 1].map(|k| seen(&net.bends(k)).norm() * (degree[k] * degree[k]) as f64);
        let axis = if bends[0].max(bends[1]) > (a - b - c + d).norm().max(tolerance) {
            usize::from(bends[1] > bends[0])
        } else {
            longer
        };
        let (end, [mut middle_lo, mut middle_hi]) = (self.nets.len(), [lo, hi]);
        middle_lo[axis] = 0.5 * (lo[axis] + hi[axis]);
        middle_hi[axis] = middle_lo[axis];
        let halves = push_halves(self.nets, first, degree, axis);
        self.in_cell(halves[0], [lo, middle_hi], depth + 1);
        self.in_cell(halves[1], [middle_lo, hi], depth + 1);
        self.nets.truncate(end);
    }
}

/// For each parameter, how far its derivative is from its mean, in the basis of the two means.
fn spreads(Net { degree, points }: Net, means: [Vec2; 2]) -> [Vec2; 2] {
    let (width, determinant) = (degree[1] + 1, means[0].perp(&means[1]).abs());
    [0, 1].map(|axis| {
        let (run, step) = if axis == 0 { (points.len(), width) } else { (width, 1) };
        let mut most = Vec2::zeros();
        for (a, b) in points.chunks_exact(run).flat_map(|line| line.iter().zip(&line[step..])) {
            let off = (seen(b) - seen(a)) * degree[axis] as f64 - means[axis];
            let own = [off.perp(&means[1]).abs(), means[0].perp(&off).abs()];
            most = Vec2::from_fn(|k, _| if own[k] > most[k] { own[k] } else { most[k] });
        }
        most / determinant
    })
}

/// Where Newton's method comes to rest within the cell, and the point there.
fn newton(net: Net, noise: f64) -> Option<(Vec2, Vec3)> {
    let mut at = Vec2::repeat(0.5);
    for _ in 0..NEWTON_STEPS {
        let jet = net.jet(at.into());
        let (point, [u, v]) = (jet.point.xy(), jet.tangents.map(|tangent| tangent.xy()));
        let step = Vec2::new(v.perp(&point), point.perp(&u)) / u.perp(&v);
        let next = (at + step).map(|share| share.clamp(0.0, 1.0));
        // Outside the cell, the point is wanted only roughly.
        let rest = (point.norm() * f64::EPSILON.cbrt()).max(noise / 16.0);
        if (u * (next.x - at.x)).norm() + (v * (next.y - at.y)).norm() <= rest {
            return Some((at, jet.point));
        }
        at = next;
    }
    None
}

/// A place of a cell that is seen edge on, as near to the line as sliding along each parameter brings it.
fn slide(net: Net) -> (Vec2, Vec3) {
    let mut at = Vec2::repeat(0.5);
    let mut jet = net.jet(at.into());
    for step in 0..NEWTON_STEPS {
        let longer = usize::from(jet.tangents[1].xy().norm_squared() > jet.tangents[0].xy().norm_squared());
        let (axis, mut next) = ((longer + step) % 2, at);
        let tangent = jet.tangents[axis].xy();
        next[axis] =
            (at[axis] - jet.point.xy().dot(&tangent) / (tangent.norm_squared() + f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let there = net.jet(next.into());
        if there.point.xy().norm_squared() < jet.point.xy().norm_squared() {
            (at, jet) = (next, there);
        }
    }
    (at, jet.point)
}
