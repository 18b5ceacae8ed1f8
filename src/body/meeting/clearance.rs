//! The nearest points of two bodies that are apart.
//!
//! One of them is a vertex or a pole, or the two are a local minimum inside edges or faces. The least distance of whole shapes
//! bounds that. Where it lies outside a face, the surface is quartered a few times. So a minimum that is closer than those cells
//! to a deeper one outside the face can be missed. Cells are also dropped by samples of their slope: the result is an estimate.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use super::{Meeting, Stratum};
use crate::api::Tolerance;
use crate::body::tree::{Corners, moved};
use crate::body::trim::Side;
use crate::error::Result;
use crate::geometry::{Carrier, Spline, Surface};
use crate::intersect::Status;
use crate::numeric::Vec3;

/// A surface is quartered at most this often.
const QUARTERINGS: usize = 4;

/// The slope is sampled this often along each parameter, for each control point there; but not at more places than the second.
const SAMPLES: [usize; 2] = [2, 1024];

/// The samples reach past a cell by this share of it, so that they show a crease on its border.
const OVERHANG: f64 = 1.0 / 64.0;

/// A descent goes to and fro between the bodies at most this often.
const BOUNCES: usize = 8;

/// An edge, or a cell of a face's surface.
#[derive(Clone)]
struct Cell {
    stratum: Stratum,
    spline: Arc<Spline>,
    depth: usize,
}

pub(crate) struct Nearest {
    /// Nothing if no two are closer than the limit.
    pub points: Option<[Vec3; 2]>,
    pub distance: f64,
    pub status: Status,
}

fn distance_of([lo, hi]: Corners, other: Corners) -> f64 {
    (lo - other[1]).sup(&(other[0] - hi)).sup(&Vec3::zeros()).norm()
}

impl Meeting<'_> {
    /// Whether the distance to every point of `other` falls the same way along a parameter, all over a cell.
    fn slopes(&self, side: usize, cell: &Cell, other: &Spline) -> Result<bool> {
        let (operand, bases) = (&self.operands[side], &cell.spline.bases);
        let counts = [0, 1].map(|k| if k < cell.spline.dimension() { SAMPLES[0] * bases[k].point_count() } else { 0 });
        let (whole, chart) = match cell.stratum {
            Stratum::Face(face) => (operand.surface(face)?, Some(operand.chart(face))),
            _ => (&cell.spline, None),
        };
        if (counts[0] + 1) * (counts[1] + 1) > SAMPLES[1] {
            return Ok(false);
        }
        let parameter = |k: usize, index: usize| {
            let ([lo, hi], [first, last]) = (bases[k].domain, whole.bases[k].domain);
            let t = lo + (hi - lo) * (index as f64 / counts[k].max(1) as f64 * (1.0 + 2.0 * OVERHANG) - OVERHANG);
            let period = chart.filter(|own| own.spline().is_some()).map_or(0.0, |own| own.periods()[k]);
            if period == last - first && period > 0.0 {
                first + (t - first).rem_euclid(period)
            } else {
                t.clamp(first, last)
            }
        };
        // For each parameter, whether the distance rises at all samples, and whether it falls.
        let mut trends = [0, 1].map(|k| [counts[k] > 0; 2]);
        for (i, j) in (0..=counts[0]).flat_map(|i| (0..=counts[1]).map(move |j| (i, j))) {
            let jet = whole.jet([parameter(0, i), parameter(1, j)]);
            let least = jet.tangents.map(|tangent| self.tolerance * tangent.norm());
            for &[x, y, z, weight] in &other.points {
                let away = jet.point - other.origin - Vec3::new(x, y, z) / weight;
                for (k, [rises, falls]) in trends.iter_mut().enumerate() {
                    let slope = away.dot(&jet.tangents[k]);
                    (*rises, *falls) = (*rises && slope > least[k], *falls && slope < -least[k]);
                }
            }
            if trends == [[false; 2]; 2] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes the nearest point of the other body to a `point` of this one if it is the best so far, and descends from there.
    fn descend(&self, mut side: usize, mut point: Vec3, best: &mut Nearest) {
        for _ in 0..BOUNCES {
            let (other, meter) = (&self.operands[1 - side], &mut self.control.meter(1));
            let Some(foot) = other.part.closest(other.frame.local_point(point), best.distance, self.tolerance, meter)
            else {
                return;
            };
            let mut points = [point, other.frame.point(foot.point)];
            (point, best.distance) = (points[1], foot.distance);
            points.rotate_left(side);
            (best.points, side) = (Some(points), 1 - side);
        }
    }

    /// Looks for a local minimum inside two cells.
    fn approach(&self, cells: [&Cell; 2], best: &mut Nearest) -> Result<()> {
        if distance_of(cells[0].spline.bounds(), cells[1].spline.bounds()) >= best.distance - self.tolerance
            || self.slopes(0, cells[0], &cells[1].spline)?
            || self.slopes(1, cells[1], &cells[0].spline)?
        {
            return Ok(());
        }
        let (tolerance, control) = (Tolerance::new(self.tolerance / 2.0)?, &self.control.for_task());
        let limit = best.distance - self.tolerance / 2.0;
        let found = crate::query::least_distance(&cells[0].spline, &cells[1].spline, limit, tolerance, control)?;
        if found.status == Status::Partial {
            best.status = Status::Partial;
        }
        if found.upper >= limit {
            return Ok(());
        }
        let outside = |side: usize| {
            let (Stratum::Face(face), operand) = (cells[side].stratum, &self.operands[side]) else { return None };
            let at = operand.foot(face, found.xyz[side].into(), Some(found.parameters[side].into())).0;
            (!operand.part.faces[face].trim.holds(&operand.part.faces[face].chart, at)).then_some((side, face))
        };
        let outside = [0, 1].map(outside);
        if outside == [None; 2] {
            let points = found.xyz.map(Vec3::from);
            (best.points, best.distance) = (Some(points), (points[0] - points[1]).norm());
            return Ok(());
        }
        // A point that its face has leads to a nearer pair. That settles a valley which runs out of the other face.
        (0..2)
            .filter(|&side| outside[side].is_none())
            .for_each(|side| self.descend(side, found.xyz[side].into(), best));
        if found.lower >= best.distance - self.tolerance {
            return Ok(());
        }
        let coarsest = outside.into_iter().flatten().min_by_key(|own| cells[own.0].depth);
        let Some((side, face)) = coarsest.filter(|own| cells[own.0].depth < QUARTERINGS && !self.control.is_stopped())
        else {
            return Ok(());
        };
        let surface = Surface(cells[side].spline.clone());
        let [us, vs] = surface.domain().map(|[lo, hi]| [[lo, 0.5 * (lo + hi)], [0.5 * (lo + hi), hi]]);
        for [u, v] in us.into_iter().flat_map(|u| vs.map(|v| [u, v])) {
            if self.may_hold(side, face, [[u[0], v[0]], [u[1], v[1]]]) {
                let (quarter, mut pair) = (
                    Cell { spline: surface.restricted([u, v])?.0, depth: cells[side].depth + 1, ..*cells[side] },
                    cells,
                );
                pair[side] = &quarter;
                self.approach(pair, best)?;
            }
        }
        Ok(())
    }

    /// The nearest points, if they are closer than `limit`.
    pub fn nearest(&self, limit: f64) -> Result<Nearest> {
        let ([a, b], mut pairs) = (&self.operands, Vec::new());
        let mut best = Nearest { points: None, distance: limit, status: Status::Complete };
        // The vertices and the poles give a first bound cheaply, and settle all where one of them is nearest.
        for (side, own) in [a, b].into_iter().enumerate() {
            let edges = own.part.edges.iter().filter(|edge| !edge.faces.is_empty());
            let vertices: BTreeSet<usize> = edges.flat_map(|edge| edge.vertices).collect();
            let poles = own.part.faces.iter().flat_map(|face| {
                let pieces = face.trim.pieces.iter().filter(|piece| matches!(piece.side, Side::Pole(_)));
                pieces.map(|piece| own.frame.point(face.chart.jet(piece.start()).point))
            });
            let points = vertices.into_iter().map(|vertex| own.vertex(vertex)).chain(poles);
            points.take_while(|_| !self.control.is_stopped()).for_each(|point| self.descend(side, point, &mut best));
        }
        for second in 0..b.part.faces.len() {
            let corners = b.face_box(second);
            a.part.face_tree().search(
                |&own| distance_of(own, corners),
                best.distance,
                |first| {
                    let theirs = distance_of(moved(a.part.face_boxes[first], &self.into[1]), b.part.face_boxes[second]);
                    pairs.push((theirs.max(distance_of(a.part.face_boxes[first], corners)), [first, second]));
                    best.distance
                },
            );
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut done = HashSet::new();
        for (least, faces) in pairs {
            if least >= best.distance - self.tolerance || self.control.is_stopped() {
                break;
            }
            self.approach_faces(faces, &mut done, &mut best)?;
        }
        Ok(Nearest { status: if self.control.is_stopped() { Status::Partial } else { best.status }, ..best })
    }

    fn approach_faces(&self, faces: [usize; 2], done: &mut HashSet<[Stratum; 2]>, best: &mut Nearest) -> Result<()> {
        let cells = |side: usize| -> Result<Vec<Cell>> {
            let operand = &self.operands[side];
            let edge = |(edge, _)| Cell { stratum: Stratum::Edge(edge), spline: operand.curve(edge).clone(), depth: 0 };
            let face =
                Cell { stratum: Stratum::Face(faces[side]), spline: operand.surface(faces[side])?.clone(), depth: 0 };
            Ok(operand.part.faces[faces[side]].uses().map(edge).chain([face]).collect())
        };
        // Between a plane and a straight thing, a minimum goes on to an edge or a vertex.
        let is_plane = |side: usize, cell: &Cell| {
            cell.stratum == Stratum::Face(faces[side])
                && matches!(self.operands[side].chart(faces[side]).carrier, Carrier::Plane(_))
        };
        let is_ruled = |cell: &Cell| cell.spline.bases.iter().any(|own| own.degree == 1 && own.span_count() == 1);
        let [first, second] = [cells(0)?, cells(1)?];
        for pair in first.iter().flat_map(|a| second.iter().map(move |b| [a, b])) {
            let goes_on = (0..2).any(|side| is_plane(side, pair[side]) && is_ruled(pair[1 - side]));
            if !goes_on && done.insert(pair.map(|cell| cell.stratum)) {
                self.approach(pair, best)?;
            }
        }
        Ok(())
    }
}
