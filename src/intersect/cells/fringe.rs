//! Two patches that can meet only along an edge, as most faces of a solid do.
//!
//! The heights of the control points over one plane show that, where subdivision would need cells as
//! thin as the tolerance. What lies along a border is found when that is met with the other surface.

use crate::geometry::{Beyond, Edge, PatchId, Placed};
use crate::intersect::pair::Pair;
use crate::intersect::tolerances::{LEAVING_SINE, PLAIN_SINE};
use crate::numeric::{Vec3, rounding, unit};
use crate::search::{Verdict, Visit};

pub(super) enum Fringe {
    /// One patch rises from its border in the other, which is flat.
    Resting,
    /// They lie on the two sides of a plane that holds a border of each.
    Abutting,
}

/// A slab that holds a flat surface of one patch.
struct Floor {
    centre: Vec3,
    normal: Vec3,
    thickness: f64,
}

/// The control points of a patch in rows, counted from one of its edges.
struct Rim<'a> {
    edge: Edge<'a>,
    offset: Vec3,

    /// A bound on the error of a height.
    noise: f64,
}

pub(super) fn find(pair: &Pair, patches: [PatchId; 2]) -> Option<Fringe> {
    let borders = |side: usize| {
        let (shape, patch) = (&pair.shapes[side], patches[side]);
        let face = shape.spline.face_of(patch);
        let edges = shape.edges().filter(move |&(axis, far)| face.ends_at(patch, axis, far));
        edges.map(move |(axis, far)| Rim::new(shape, patch, axis, far))
    };
    for side in 0..2 {
        if Floor::new(pair, 1 - side).is_some_and(|floor| borders(side).any(|rim| rim.rests_on(pair, &floor))) {
            return Some(Fringe::Resting);
        }
    }
    borders(1).next()?;
    let abuts = |first: Rim| {
        let inward = first.inward(pair)?;
        let (start, sine) = first.rise(inward)?;
        // Where the surfaces cross, they do so this close to the border, which then touches too.
        let is_beside = |(other, other_sine): (f64, f64)| -(start + other) <= pair.firm() * sine.min(other_sine);
        borders(1).filter_map(|second| second.rise(-inward)).any(is_beside).then_some(Fringe::Abutting)
    };
    borders(0).find_map(abuts)
}

/// Where a derivative all but vanishes along a line, as at a doubled row of control points, the cells there have no
/// narrow cone of normals however short they are. So they are halved across instead, until at an edge all that they hold
/// is the edge's.
pub(super) fn along_a_standstill(pair: &Pair, visit: &Visit) -> Option<Verdict> {
    let has_no_cone = |&side: &usize| visit.cells[side].enclosure.normal.is_none_or(|cone| cone.spread() > PLAIN_SINE);
    (0..2).filter(has_no_cone).find_map(|side| {
        let (shape, cell) = (&pair.shapes[side], visit.cells[side]);
        let length = cell.enclosure.length;
        let axis = (0..2).find(|&axis| length[axis] < PLAIN_SINE * length[1 - axis] && cell.pole(shape).is_none())?;
        let edge = Edge::new(visit.nets[side], axis, false);
        let turns = |i: usize| {
            let [first, last] = [0, edge.row_count - 2].map(|row| edge.point(row + 1, i) - edge.point(row, i));
            (first - last).norm() > PLAIN_SINE * (first + last).norm()
        };
        let is_the_edges = |(end, far): (f64, bool)| {
            end == f64::from(far)
                && shape.spline.face_of(cell.patch).ends_at(cell.patch, axis, far)
                && is_a_hem(pair, visit, side, axis, far)
        };
        if [(cell.lo[axis], false), (cell.hi[axis], true)].into_iter().any(is_the_edges) {
            return Some(Verdict::Settled);
        }
        (length[axis] > pair.hem() && (0..edge.row_length).all(turns)).then_some(Verdict::Halve { side, axis })
    })
}

/// Whether all that the cell on `side` can share is the same place as what its edge does.
fn is_a_hem(pair: &Pair, visit: &Visit, side: usize, axis: usize, far: bool) -> bool {
    let (shape, cell, edge) = (&pair.shapes[side], visit.cells[side], Edge::new(visit.nets[side], axis, far));
    let (start, across) = (edge.point(0, 0), cell.enclosure.tangents[axis].longest());
    let face = shape.spline.face_of(cell.patch);
    let is_at_a_corner = [(cell.lo[1 - axis], false), (cell.hi[1 - axis], true)]
        .into_iter()
        .any(|(end, far)| end == f64::from(far) && face.ends_at(cell.patch, 1 - axis, far));
    // A skew cell is much closer to its edge than its parameter lines are long.
    let from_chord = unit(edge.point(0, edge.row_length - 1) - start).filter(|_| !is_at_a_corner).map(|along| {
        let off = |(row, i): (usize, usize)| (edge.point(row, i) - start).cross(&along).norm();
        edge.inner().map(off).fold(0.0, f64::max) + (0..edge.row_length).map(|i| off((0, i))).fold(0.0, f64::max)
    });
    let width = from_chord.map_or(across, |own| own.min(across));
    let edge_touches = || {
        let mut at = [0.5; 2];
        at[axis] = f64::from(far);
        let point = shape.point(cell.site(at));
        let foot = pair.shapes[1 - side].foot(visit.cells[1 - side].site([0.5; 2]), point, Beyond::Stop);
        (foot.1.point - point).norm() <= pair.firm()
    };
    width <= pair.hem() || width <= pair.same_place() && edge_touches()
}

impl Floor {
    fn new(pair: &Pair, side: usize) -> Option<Self> {
        let shape = &pair.shapes[side];
        let whole = shape.spline.hierarchy().is_patch().then(|| &shape.patch([0; 2]).enclosure)?;
        let (centre, normal) = (whole.hull.centre + shape.offset, whole.faces[2]);
        let thickness = whole.hull.radius_along(&normal, 1.0) + rounding(8) * centre.abs().sum();
        (thickness <= pair.thin() && whole.normal.is_some()).then_some(Self { centre, normal, thickness })
    }
}

impl<'a> Rim<'a> {
    #[inline]
    fn new(shape: &Placed<'a>, patch: PatchId, axis: usize, far: bool) -> Self {
        let noise = shape.spline.rounding + rounding(16) * (shape.offset.abs().sum() + shape.spline.radius);
        Self { edge: shape.patch(patch).edge(axis, far), offset: shape.offset, noise }
    }

    fn row(&self, row: usize) -> impl Iterator<Item = Vec3> {
        (0..self.edge.row_length).map(move |i| self.edge.point(row, i) + self.offset)
    }

    /// Whether the edge is in touch with the floor, and all else that is adjoins it.
    ///
    /// The first rows are in touch, and the last are all apart on one side, with at most one row between
    /// them. So every line from the edge passes the height of contact just once (variation diminishing).
    fn rests_on(&self, pair: &Pair, &Floor { centre, normal, thickness }: &Floor) -> bool {
        let (last, slack) = (self.edge.row_count - 1, thickness + self.noise);
        let up = normal * normal.dot(&(self.edge.point(last, 0) + self.offset - centre)).signum();
        let heights = |row: usize| self.row(row).map(move |point| up.dot(&(point - centre)));
        let is_above = |row: usize, level: f64| heights(row).all(|height| height > level);
        let is_in_touch = |&row: &usize| heights(row).all(|height| height.abs() < pair.firm() - slack);
        let between = (0..last).take_while(is_in_touch).count();
        between > 0
            && is_above(between, slack - pair.firm())
            && (between + 1..last).all(|row| is_above(row, pair.firm() + slack))
            && is_above(last, pair.sliver())
    }

    /// The unit normal of a plane that holds the border, if any does, on the side of the patch.
    fn inward(&self, pair: &Pair) -> Option<Vec3> {
        let (start, last) = (self.edge.point(0, 0), self.edge.row_length - 1);
        let along = unit(self.edge.point(0, last) - start)?;
        let off_chord = |vector: Vec3| vector - along * along.dot(&vector);
        let bulges = (1..last).map(|i| off_chord(self.edge.point(0, i) - start));
        let bulge = bulges.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        let leg = off_chord(self.edge.point(1, last / 2) - self.edge.point(0, last / 2));
        let normal = bulge.filter(|bulge| bulge.norm() > pair.resolution()).map_or(leg, |bulge| along.cross(&bulge));
        unit(normal * normal.dot(&leg))
    }

    /// A height along `up` that the patch stays above, and a sine: a point that is higher by `h` is
    /// within `h / sine` of the border.
    ///
    /// A point is a mean of the control points. The same mean of the first row is on the border if the
    /// weights are a product, and else off it by the mean of their mismatch times the border's length.
    fn rise(&self, up: Vec3) -> Option<(f64, f64)> {
        let edge = &self.edge;
        let start = self.row(0).map(|point| up.dot(&point)).fold(f64::INFINITY, f64::min) - self.noise;
        let (length, mut sine) = (edge.length(), 1.0_f64);
        for (row, i) in edge.inner() {
            let point = edge.point(row, i);
            let away = (point - edge.point(0, i)).norm() + edge.mismatch(row, i) * length + 2.0 * self.noise;
            sine = sine.min((up.dot(&(point + self.offset)) - self.noise - start) / away);
            if sine < LEAVING_SINE {
                return None;
            }
        }
        Some((start, sine))
    }
}
