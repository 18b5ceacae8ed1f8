//! A curve as arcs and lines, for tool paths.

use crate::api::{Context, Tolerance};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Bow, Curve, Follow, bows};
use crate::intersect::tolerances::Distances;
use crate::numeric::{Vec3, rounding};

/// A circular arc of less than a full turn, or a line.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ArcSegment {
    /// The first point, which is the last of the segment before.
    pub start: [f64; 3],
    /// The point halfway along. The three points define the arc, also where its centre is far away.
    pub middle: [f64; 3],
    /// The last point.
    pub end: [f64; 3],
    /// The centre; nothing for a line.
    pub centre: Option<[f64; 3]>,
    /// The range of the curve's parameter that it stands for.
    pub range: [f64; 2],
}

impl Context {
    /// Arcs and lines that are proved within the tolerance of the curve, and it of them.
    ///
    /// They join with a common tangent, except at the curve's corners and where an arc that is all
    /// but straight became a line. A straight path gives one line, and a circle arcs of up to half a turn.
    pub fn biarcs(&self, curve: &Curve, tolerance: Tolerance) -> Result<Vec<ArcSegment>> {
        let (spline, tolerance) = (&*curve.0, tolerance.distance());
        Distances::new(tolerance, 4.0 * spline.rounding.max(rounding(1) * spline.origin.norm()))?;
        // The rest of the tolerance is for joining arcs of one circle, and for rounding.
        let found = self.controlled(|control| bows(spline, 0.875 * tolerance, Follow::Shape, &mut control.meter(1)));
        let found = found.ok_or_else(|| {
            Error::new(
                ErrorKind::LimitExceeded,
                "the approximation was cancelled, or is past a budget or the precision of the knots",
            )
        })?;

        let (mut segments, mut rest) = (Vec::<ArcSegment>::new(), &found[..]);
        while let Some(first) = rest.first() {
            let count = if first.is_line() { 1 } else { same_circle(rest, tolerance / 16.0) };
            let (last, place) = (&rest[count - 1], |point: Vec3| <[f64; 3]>::from(point + spline.origin));
            let middle = if count == 1 { first.middle() } else { middle_of(first, last.points[2]) };
            segments.push(ArcSegment {
                start: segments.last().map_or_else(|| place(first.points[0]), |before| before.end),
                middle: place(middle),
                end: place(last.points[2]),
                centre: (!first.is_line()).then(|| place(first.centre())),
                range: [first.range[0], last.range[1]],
            });
            rest = &rest[count..];
        }
        Ok(segments)
    }
}

/// How many of the first arcs lie on one circle within `slack`, for at most half a turn.
fn same_circle(bows: &[Bow], slack: f64) -> usize {
    let axis = |bow: &Bow| (bow.points[1] - bow.points[0]).cross(&(bow.points[2] - bow.points[1])).normalize();
    let (first, mut angle) = (&bows[0], bows[0].cosine.acos());
    let (centre, radius) = (first.centre(), (first.points[0] - first.centre()).norm());
    let continues = |bow: &&Bow| {
        angle += bow.cosine.acos();
        let apart =
            2.0 * (bow.centre() - centre).norm() + (axis(bow) - axis(first)).norm() * radius + rounding(16) * radius;
        !bow.is_line() && apart <= slack && angle <= std::f64::consts::FRAC_PI_2 + f64::EPSILON.sqrt()
    };
    1 + bows[1..].iter().take_while(continues).count()
}

/// The point halfway from the start of an arc to `end` on its circle.
fn middle_of(first: &Bow, end: Vec3) -> Vec3 {
    let (centre, [start, corner, _]) = (first.centre(), first.points);
    let axis = (start - centre).cross(&(corner - start));
    centre + (end - start).cross(&axis).normalize() * (start - centre).norm()
}
