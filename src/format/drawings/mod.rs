//! Drawings of sections, and the outlines in their plane that those are made of.

mod dxf;
mod svg;

pub(crate) use dxf::dxf;
pub(crate) use svg::{plane, svg};

use crate::error::Result;
use crate::numeric::{Net, Quad, Vec2, Vec3, box_around, halve};
use crate::{Frame, Slice, SliceLoop};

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

/// A corner of an outline, and the way from it to the next.
struct Corner {
    at: Vec2,
    /// The tangent of a quarter of the angle by which an arc turns left; zero for a line.
    bulge: f64,
}

/// How loops are made of lines, and perhaps of arcs.
struct Pen<'a> {
    page: &'a Frame,
    /// The most by which a line may leave its curve.
    chord: f64,
    has_arcs: bool,
}

impl Pen<'_> {
    /// A closed outline does not repeat its first corner.
    fn outline(&self, own: &SliceLoop) -> Vec<Corner> {
        let (mut corners, mut end) = (Vec::new(), None);
        for curve in &own.curves {
            let lifted = |(&point, &weight): (&[f64; 3], &f64)| {
                (self.page.local_point(point.into()) * weight).push(weight).into()
            };
            let points: Vec<Quad> = curve.points.iter().zip(&curve.weights).map(lifted).collect();
            for span in points.windows(curve.degree + 1).step_by(curve.degree) {
                match bulge(span).filter(|_| self.has_arcs) {
                    Some(bulge) => corners.push(Corner { at: on_page(&span[0]), bulge }),
                    None => self.flatten(span, HALVINGS, &mut corners),
                }
            }
            end = points.last().map(on_page);
        }
        corners.extend(end.filter(|_| !own.is_closed).map(|at| Corner { at, bulge: 0.0 }));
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
