//! Drawings of sections, and the strokes in their plane that those are made of.

mod dxf;
mod groups;
mod svg;

use std::f64::consts::TAU;

pub(crate) use dxf::dxf;
pub(crate) use svg::{plane, svg};

use crate::error::Result;
use crate::numeric::{Net, Quad, Vec2, Vec3, box_around, halve, rounding};
use crate::{Conic, ConicKind, Frame, Slice, SliceCurve};

/// An arc is whole if it lacks no more than the rounding of this many operations, which could swap its ends in a file.
const WHOLE: usize = 16;

/// A normal whose part across the world's z is below this is taken as along that.
const LEVEL: f64 = 1e-6;

/// A span is an arc of a circle if its legs and its weight are those of one within this share.
const ROUNDNESS: f64 = 1e-9;

/// A span is halved at most this often.
const HALVINGS: usize = 16;

/// The frame of drawings, whose z is the normal. The world's z points up on the page; on a level plane, its x points right.
pub(crate) fn page(normal: [f64; 3]) -> Result<Frame> {
    let right = Vec3::z().cross(&Vec3::from(normal));
    Frame::new([0.0; 3], normal, if right.norm() < LEVEL { Vec3::x() } else { right }.into())
}

/// The diagonal of a box on the page that holds the loops of all sections.
pub(crate) fn size(page: &Frame, slices: &[Slice]) -> f64 {
    let points = slices.iter().flat_map(|slice| &slice.loops).flat_map(|own| &own.curves).flat_map(|own| &own.points);
    let [lo, hi] = box_around(points.map(|&point| page.local_point(point.into())));
    (hi - lo).xy().sup(&Vec2::zeros()).norm()
}

/// A curve of a loop, on the page.
enum Stroke {
    Line([Vec2; 2]),
    Arc(Arc),
    /// Corners from end to end, for a curve that is neither.
    Polyline(Vec<Corner>),
}

/// A corner of a polyline, and the way from it to the next.
struct Corner {
    at: Vec2,
    /// The tangent of a quarter of the angle by which an arc turns left; zero for a line.
    bulge: f64,
}

/// A part of a circle or an ellipse.
struct Arc {
    centre: Vec2,
    /// The direction of the major radius, and that of the minor.
    axes: [Vec2; 2],
    radii: [f64; 2],
    range: [f64; 2],
    is_whole: bool,
}

impl Arc {
    fn point(&self, t: f64) -> Vec2 {
        self.centre + self.axes[0] * (self.radii[0] * t.cos()) + self.axes[1] * (self.radii[1] * t.sin())
    }

    fn turns_left(&self) -> bool {
        self.axes[0].perp(&self.axes[1]) > 0.0
    }

    /// The angle of the major radius from the page's x.
    fn tilt(&self) -> f64 {
        self.axes[0].y.atan2(self.axes[0].x)
    }
}

/// How curves are drawn.
struct Pen<'a> {
    page: &'a Frame,
    /// The most by which a polyline may leave its curve.
    chord: f64,
    /// Whether a polyline keeps the spans that are arcs. A circle whose ends a gap has moved still has some.
    has_bulges: bool,
}

impl Pen<'_> {
    fn place(&self, point: [f64; 3]) -> Vec2 {
        self.page.local_point(point.into()).xy()
    }

    fn stroke(&self, curve: &SliceCurve) -> Stroke {
        match curve.conic() {
            None => Stroke::Polyline(self.corners(curve)),
            Some(Conic { kind: ConicKind::Line, .. }) => {
                Stroke::Line([0, curve.points.len() - 1].map(|end| self.place(curve.points[end])))
            }
            Some(Conic { origin, axes, radii, range, .. }) => Stroke::Arc(Arc {
                centre: self.place(origin),
                axes: axes.map(|axis| self.page.local_vector(axis.into()).xy()),
                radii,
                range,
                is_whole: range[1] - range[0] >= TAU * (1.0 - rounding(WHOLE)),
            }),
        }
    }

    /// A polyline from end to end.
    fn corners(&self, curve: &SliceCurve) -> Vec<Corner> {
        let lifted =
            |(&point, &weight): (&[f64; 3], &f64)| (self.page.local_point(point.into()) * weight).push(weight).into();
        let points: Vec<Quad> = curve.points.iter().zip(&curve.weights).map(lifted).collect();
        let mut corners = Vec::new();
        for span in points.windows(curve.degree + 1).step_by(curve.degree) {
            match bulge(span).filter(|_| self.has_bulges) {
                Some(bulge) => corners.push(Corner { at: on_page(&span[0]), bulge }),
                None => self.flatten(span, HALVINGS, &mut corners),
            }
        }
        corners.extend(points.last().map(|end| Corner { at: on_page(end), bulge: 0.0 }));
        corners
    }

    /// A Bezier curve is as near to its chord as its control points are.
    fn flatten(&self, span: &[Quad], halvings: usize, corners: &mut Vec<Corner>) {
        let start = on_page(&span[0]);
        let leg = on_page(&span[span.len() - 1]) - start;
        let is_near = |point: &Quad| {
            let offset = on_page(point) - start;
            let share = (offset.dot(&leg) / leg.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            (offset - leg * share).norm() <= self.chord
        };
        if halvings == 0 || span[1..span.len() - 1].iter().all(is_near) {
            return corners.push(Corner { at: start, bulge: 0.0 });
        }
        let mut halves = span.repeat(2);
        halve(Net { degree: [span.len() - 1, 0], points: span }, 0, &mut halves);
        halves.chunks(span.len()).for_each(|half| self.flatten(half, halvings - 1, corners));
    }
}

fn on_page(&[x, y, _, weight]: &Quad) -> Vec2 {
    Vec2::new(x, y) / weight
}

/// Of a span that is an arc of a circle: its legs are equal, and its middle weight is the cosine of half its angle.
fn bulge(span: &[Quad]) -> Option<f64> {
    let [start, middle, end] = span else { return None };
    let [first, second] = [on_page(middle) - on_page(start), on_page(end) - on_page(middle)];
    let (angle, weight) = (first.perp(&second).atan2(first.dot(&second)), middle[3] / (start[3] * end[3]).sqrt());
    let is_round = (first.norm() - second.norm()).abs() <= ROUNDNESS * first.norm()
        && (weight - (0.5 * angle).cos()).abs() <= ROUNDNESS;
    is_round.then(|| (0.25 * angle).tan())
}
