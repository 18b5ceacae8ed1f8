//! Gives a link its curve in space, which ends exactly at its vertices, and its parameter curves.

use super::Meeting;
use super::links::{Link, Source, between};
use super::nodes::Node;
use super::tracks::Course;
use crate::body::paths::{Path, Projector};
use crate::body::scales::Scales;
use crate::body::slices::beziers;
use crate::error::Result;
use crate::geometry::Curve;
use crate::intersect::Contact;
use crate::intersect::elementary::AnalyticCurve;
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::{Vec3, basis};

/// A curve is interpolated, and projected, to this share of the tolerance.
const PRECISION: f64 = 1.0 / 16.0;

/// A span at an end is at least this many times as long as the reach of its junction.
const SHORTEST_SPAN: f64 = 4.0;

/// An interpolant is checked at these shares, and halved at most this often.
const CHECKS: [f64; 2] = [0.11, 0.5];
const HALVINGS: usize = 12;

/// Bezier curves of one degree, end to end, each over a range of one.
pub(super) struct Curves {
    pub degree: usize,
    pub points: Vec<Vec3>,
    pub curve: Curve,
    pub paths: [Path; 2],
    pub is_reversed: bool,
    /// Whether a straight span leads to a vertex, so that the tangent there says nothing.
    pub is_bridged: bool,
}

/// The knots of Bezier curves over the ranges 0 to 1, 1 to 2 and so on.
pub(crate) fn unit_knots(degree: usize, point_count: usize) -> Vec<f64> {
    let count = (point_count - 1) / degree;
    let inner = (0..=count).flat_map(|knot| std::iter::repeat_n(knot as f64, degree));
    [0.0].into_iter().chain(inner).chain([count as f64]).collect()
}

fn interpolate(curve: &impl Fn(f64) -> Vec3, range: [f64; 2], precision: f64, depth: usize, points: &mut Vec<Vec3>) {
    let own = CLOSED.apply(CLOSED.nodes.map(|share| curve(between(range, share))));
    let at = |share: f64| basis::<ORDER>(share).iter().zip(&own).map(|(&weight, point)| point * weight).sum::<Vec3>();
    if depth < HALVINGS && CHECKS.iter().any(|&share| (at(share) - curve(between(range, share))).norm() > precision) {
        let middle = between(range, 0.5);
        interpolate(curve, [range[0], middle], precision, depth + 1, points);
        return interpolate(curve, [middle, range[1]], precision, depth + 1, points);
    }
    points.pop();
    points.extend(own);
}

impl Meeting<'_> {
    fn control_points(&self, &Link { source, range: range @ [from, to], .. }: &Link) -> (usize, Vec<Vec3>) {
        let (point, mut points) = (|t: f64| self.point_of(source, t), Vec::new());
        match source {
            _ if from >= to => return (1, vec![point(from); 2]),
            Source::Track(Course::Analytic(AnalyticCurve::Line { .. })) => return (1, range.map(point).to_vec()),
            Source::Track(Course::Analytic(_)) => interpolate(&point, range, PRECISION * self.asked, 0, &mut points),
            Source::Track(Course::Solved(branch, _)) => {
                let points = beziers(branch, range).into_iter().map(|[x, y, z, _]| Vec3::new(x, y, z));
                return (branch.xyz.degree(), points.collect());
            }
            Source::Edge(side, edge) => {
                let basis = &self.operands[side].part.edges[edge].curve.0.bases[0];
                let spans =
                    (0..basis.span_count()).map(|span| basis.range(span)).map(|[lo, hi]| [lo.max(from), hi.min(to)]);
                let spans = spans.filter(|[lo, hi]| hi - lo > (to - from) * f64::EPSILON.sqrt());
                if basis.degree == 1 {
                    return (1, [from].into_iter().chain(spans.map(|span| span[1])).map(point).collect());
                }
                spans.for_each(|span| interpolate(&point, span, PRECISION * self.asked, 0, &mut points));
            }
        }
        (ORDER - 1, points)
    }

    pub(super) fn curves(&self, link: &Link, junctions: [&Node; 2]) -> Result<Curves> {
        let ((degree, mut points), middle) = (self.control_points(link), between(link.range, 0.5));
        let (ends, mut is_bridged) = (junctions.map(|own| own.point), false);
        // A vertex that is further off lies in a wide contact, across which a straight span of its own leads.
        for junction in junctions.into_iter().rev() {
            // A span that is no longer than the reach would be turned by the pull.
            while points.len() > degree + 1
                && points[points.len() - 1 - degree..]
                    .iter()
                    .all(|own| (own - junction.point).norm() <= junction.reach * SHORTEST_SPAN)
            {
                points.truncate(points.len() - degree);
            }
            let end = points[points.len() - 1];
            if (junction.point - end).norm() > super::STRAYING * junction.reach {
                is_bridged = true;
                points.extend((1..=degree).map(|i| end.lerp(&junction.point, i as f64 / degree as f64)));
            }
            points.reverse();
        }
        let last = points.len() - 1;
        // The spans at the ends take up the way to the vertices.
        let pulls = [ends[0] - points[0], ends[1] - points[last]];
        for (i, share) in (1..degree).map(|i| (i, 1.0 - i as f64 / degree as f64)) {
            points[i] += pulls[0] * share;
            points[last - i] += pulls[1] * share;
        }
        (points[0], points[last]) = (ends[0], ends[1]);

        let is_reversed = match link.source {
            Source::Track(course) if link.contact == Contact::Transversal => {
                let [a, b] = [0, 1].map(|side| {
                    self.operands[side]
                        .normal(link.faces[side], self.parameters(side, link.faces[side], course, middle))
                });
                course.tangent(middle).dot(&a.cross(&b)) < 0.0
            }
            _ => false,
        };
        if is_reversed {
            points.reverse();
        }
        let plain: Vec<[f64; 3]> = points.iter().map(|&point| point.into()).collect();
        let curve = Curve::new(degree, &unit_knots(degree, points.len()), &plain, None)?;
        let scales = Scales::with_precision(PRECISION * self.asked);
        let paths = [0, 1].map(|side| {
            let (chart, start) = (self.operands[side].chart(link.faces[side]), usize::from(is_reversed));
            let is_at =
                |pole: &[usize; 2], point: Vec3| (chart.jet(chart.pole(*pole)).point - point).norm() <= self.tolerance;
            let poles = [points[0], points[last]].map(|point| chart.all_poles().find(|pole| is_at(pole, point)));
            let projector =
                Projector { confirmed: 0.0.into(), chart, scales: &scales, edge: 0, curve: &curve.0, poles };
            let hint = match link.source {
                Source::Track(course) => course.hint(side, link.range[start]),
                Source::Edge(..) => link.edges[side]
                    .and_then(|(edge, range)| self.operands[side].on_face(link.faces[side], edge, range[0])),
            };
            hint.filter(|_| poles[0].is_none())
                .map_or_else(|| projector.path(None), |hint| projector.continuing(0, hint))
        });
        Ok(Curves { degree, points, curve, paths, is_reversed, is_bridged })
    }
}
