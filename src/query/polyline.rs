//! A branch as a polyline.
//!
//! A leg is as long as the control points of the branch over it stay within the tolerance of it. The distance from a
//! segment is convex, so the whole stretch then does.

use crate::api::Tolerance;
use crate::error::{Error, ErrorKind, Result};
use crate::intersect::tolerances::Distances;
use crate::intersect::{BSpline, Branch, Location};
use crate::numeric::{Quad, Vec3, rounding, trim};

/// A leg is aimed at this share of the length that would just use up the tolerance, so that few are tried twice.
const AIM: f64 = 0.95;

/// The least and the most by which one trial changes the length of a leg.
const CHANGE: [f64; 2] = [0.125, 4.0];

/// A loop has at least this many legs, so that it stays one at any tolerance.
const LOOP_LEGS: f64 = 3.0;

/// Points of a branch, from its first vertex to its last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polyline {
    /// The branch's parameter at each, rising.
    pub t: Vec<f64>,
    /// Where each is, in space and on both shapes.
    pub locations: Vec<Location>,
}

impl Branch {
    /// A polyline whose corners are on the branch, and whose legs are proved within `tolerance` of it in space. So it is
    /// within that plus [`Self::error_bound`] of both shapes.
    pub fn to_polyline(&self, tolerance: Tolerance) -> Result<Polyline> {
        let (curve, tolerance) = (Centred::new(&self.xyz), tolerance.distance());
        Distances::new(tolerance, curve.rounding.max(rounding(1) * curve.origin.norm()))?;
        let (allowed, [mut from, end]) = (tolerance - curve.rounding, self.xyz.domain());
        let longest = (end - from) / if self.vertices[0] == self.vertices[1] { LOOP_LEGS } else { 1.0 };
        let (mut polyline, mut step) = (Polyline { t: vec![from], locations: vec![self.location(from)?] }, longest);
        while from < end {
            // What is left is shared evenly, so that the last leg is no stub.
            let legs = ((end - from) / step * (1.0 - rounding(16))).ceil();
            let to = if legs <= 1.0 { end } else { from + (end - from) / legs };
            if to <= from {
                let message = format!("tolerance = {tolerance:e} is finer than the branch's parameter can resolve");
                return Err(Error::new(ErrorKind::ToleranceTooFine, message));
            }
            let (start, next) = (polyline.locations[polyline.t.len() - 1], self.location(to)?);
            let sag = curve.sag([from, to], [start.xyz, next.xyz]);
            // The sag grows with the square of the length.
            let aimed = (to - from) * (AIM * (allowed / sag).sqrt()).clamp(CHANGE[0], CHANGE[1]);
            if sag <= allowed {
                polyline.t.push(to);
                polyline.locations.push(next);
                (from, step) = (to, aimed.min(longest));
            } else {
                step = aimed.min(AIM * step);
            }
        }
        Ok(polyline)
    }
}

/// A curve in space, measured from its first point.
struct Centred<'a> {
    spline: &'a BSpline,
    origin: Vec3,
    points: Vec<Quad>,
    /// A bound on the error of [`Self::sag`].
    rounding: f64,
}

impl<'a> Centred<'a> {
    fn new(spline: &'a BSpline) -> Self {
        let given = spline.points().as_chunks::<3>().0;
        let origin = Vec3::from(given[0]);
        let centred = || given.iter().map(|&point| Vec3::from(point) - origin);
        let radius = centred().map(|point| point.norm()).fold(0.0, f64::max);
        // Two passes of blossoming, and the distance from a segment.
        let rounding = rounding(8 * spline.degree() + 16) * radius;
        Self { spline, origin, points: centred().map(|point| point.push(1.0).into()).collect(), rounding }
    }

    /// The largest distance from a segment of the Bezier points of the curve between two parameters.
    fn sag(&self, [from, to]: [f64; 2], ends: [[f64; 3]; 2]) -> f64 {
        let (p, knots) = (self.spline.degree(), self.spline.knots());
        let [start, end] = ends.map(|point| Vec3::from(point) - self.origin);
        let (leg, square) = (end - start, (end - start).norm_squared());
        let distance = |&[x, y, z, _]: &Quad| {
            let offset = Vec3::new(x, y, z) - start;
            let share = if square > 0.0 { (offset.dot(&leg) / square).clamp(0.0, 1.0) } else { 0.0 };
            (offset - leg * share).norm()
        };
        let inner = &knots[p + 1..knots.len() - p - 1];
        let spans = p + inner.partition_point(|&knot| knot <= from)..=p + inner.partition_point(|&knot| knot < to);
        let of_span = |k: usize| {
            let mut bezier = smallvec::SmallVec::<[Quad; 8]>::from_slice(&self.points[k - p..=k]);
            trim([p, 0], &mut bezier, 0, &knots[k + 1 - p..=k + p], [from.max(knots[k]), to.min(knots[k + 1])]);
            bezier.iter().map(distance).fold(0.0, f64::max)
        };
        spans.filter(|&k| knots[k] < knots[k + 1]).map(of_span).fold(0.0, f64::max)
    }
}
