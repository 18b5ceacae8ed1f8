//! Reading what two bodies share.

use std::sync::Arc;

use super::guard::{Outcome, choice, create, entry, free, guard, has_room, or_none, put, shared};
use super::points::place_code;
use super::result::{contact_code, reason_code};
use super::shapes::{new_curve, nurbsx_curve};
use super::status::nurbsx_status;
use crate::error::{Result, require};
use crate::{BSpline, BodyIntersection, BodyPoint, Piece, Stratum};

/// Everything that the faces of two bodies share, and the pieces into which that cuts them. It cannot change, and
/// outlives its inputs. Of two values, the first is for the first body.
pub struct nurbsx_body_intersection(Arc<BodyIntersection>);

/// The least part of a body that has a point.
#[repr(i32)]
pub enum nurbsx_stratum {
    /// The inside of a face.
    NURBSX_STRATUM_FACE = 0,
    /// The inside of an edge.
    NURBSX_STRATUM_EDGE = 1,
    /// A vertex.
    NURBSX_STRATUM_VERTEX = 2,
}

pub(super) unsafe fn new_intersection<T: Into<Arc<BodyIntersection>>>(
    out: *mut *mut nurbsx_body_intersection,
    make: impl FnOnce() -> Result<T>,
) -> nurbsx_status {
    let with_status = |own: Arc<BodyIntersection>| {
        let status = own.status();
        (nurbsx_body_intersection(own), status)
    };
    unsafe { create("intersection_out", out, || Ok(with_status(make()?.into()))) }
}

pub(super) unsafe fn open<'a>(intersection: *const nurbsx_body_intersection) -> Result<&'a BodyIntersection> {
    Ok(&unsafe { shared("intersection", intersection) }?.0)
}

unsafe fn spline<'a>(intersection: *const nurbsx_body_intersection, branch: i64, space: i32) -> Result<&'a BSpline> {
    let branch = entry("branch", branch, &unsafe { open(intersection) }?.branches)?;
    choice("space", space, &[&branch.xyz, &branch.a, &branch.b])
}

unsafe fn piece_of<'a>(intersection: *const nurbsx_body_intersection, side: i32, piece: i64) -> Result<&'a Piece> {
    require!(side == 0 || side == 1, "side = {side} is neither 0 nor 1");
    entry("piece", piece, &unsafe { open(intersection) }?.pieces[side as usize])
}

unsafe fn put_points(all: &[BodyPoint], capacity: i64, xyz: *mut f64, strata: *mut i32, indices: *mut i64) -> Outcome {
    has_room(capacity, all.len())?;
    let on = all.iter().flat_map(|own| own.on).map(|own| match own {
        Stratum::Face(face) => (nurbsx_stratum::NURBSX_STRATUM_FACE, face),
        Stratum::Edge(edge) => (nurbsx_stratum::NURBSX_STRATUM_EDGE, edge),
        Stratum::Vertex(vertex) => (nurbsx_stratum::NURBSX_STRATUM_VERTEX, vertex),
    });
    unsafe {
        put(xyz, all.iter().flat_map(|own| own.xyz));
        put(strata, on.clone().map(|own| own.0 as i32));
        put(indices, on.map(|own| own.1 as i64));
    }
    Ok(())
}

/// Frees an intersection of bodies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_free(intersection: *mut nurbsx_body_intersection) {
    unsafe { free(intersection) }
}

/// Counts the isolated points, the vertices, the branches, the pieces of each body (2 integers), and the unresolved
/// places. There are some of those exactly if the call returned `NURBSX_PARTIAL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_count(
    intersection: *const nurbsx_body_intersection,
    point_count_out: *mut i64,
    vertex_count_out: *mut i64,
    branch_count_out: *mut i64,
    piece_counts: *mut i64,
    unresolved_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = open(intersection)?;
        put(point_count_out, [own.points.len() as i64]);
        put(vertex_count_out, [own.vertices.len() as i64]);
        put(branch_count_out, [own.branches.len() as i64]);
        put(piece_counts, own.pieces.iter().map(|pieces| pieces.len() as i64));
        put(unresolved_count_out, [own.unresolved.len() as i64]);
        Ok(())
    })
}

/// Copies the isolated points. For each it writes 3 doubles, and what it is on of both bodies: 2 of `nurbsx_stratum`,
/// and the 2 numbers of those faces, edges or vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_copy_points(
    intersection: *const nurbsx_body_intersection,
    capacity: i64,
    xyz: *mut f64,
    strata: *mut i32,
    indices: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe { put_points(&open(intersection)?.points, capacity, xyz, strata, indices) })
}

/// The same for the vertices, which are the ends of the branches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_copy_vertices(
    intersection: *const nurbsx_body_intersection,
    capacity: i64,
    xyz: *mut f64,
    strata: *mut i32,
    indices: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe { put_points(&open(intersection)?.vertices, capacity, xyz, strata, indices) })
}

/// Describes a branch: its first and last vertex, a face of each body that has it, the edge of each body that it
/// lies on or else -1, its `nurbsx_contact`, and an estimate of its widest distance from both faces.
///
/// A branch on an edge is an overlap. A transversal one runs along the first face's normal times the second's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_get_branch(
    intersection: *const nurbsx_body_intersection,
    branch: i64,
    vertices: *mut i64,
    faces: *mut i64,
    edges: *mut i64,
    contact_out: *mut i32,
    gap_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = entry("branch", branch, &open(intersection)?.branches)?;
        put(vertices, own.vertices.map(|vertex| vertex as i64));
        put(faces, own.faces.map(|face| face as i64));
        put(edges, own.edges.map(or_none));
        put(contact_out, [contact_code(own.contact)]);
        put(gap_out, [own.gap]);
        Ok(())
    })
}

/// Describes the B-spline of a branch in a `nurbsx_space`, as `nurbsx_result_get_spline` does. That in space ends
/// exactly at the branch's vertices. The other two are in the parameters of its faces, as `nurbsx_face` has them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_get_spline(
    intersection: *const nurbsx_body_intersection,
    branch: i64,
    space: i32,
    degree_out: *mut i32,
    dimension_out: *mut i32,
    point_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = spline(intersection, branch, space)?;
        put(degree_out, [own.degree() as i32]);
        put(dimension_out, [own.dimension() as i32]);
        put(point_count_out, [own.point_count() as i64]);
        Ok(())
    })
}

/// Copies that B-spline, as `nurbsx_result_copy_spline` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_copy_spline(
    intersection: *const nurbsx_body_intersection,
    branch: i64,
    space: i32,
    capacity: i64,
    knots: *mut f64,
    points: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = spline(intersection, branch, space)?;
        has_room(capacity, own.point_count())?;
        put(knots, own.knots().iter().copied());
        put(points, own.points().iter().copied());
        Ok(())
    })
}

/// Makes a curve of that B-spline, on the branch's parameter. Coordinates past its dimension are zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_branch_to_curve(
    intersection: *const nurbsx_body_intersection,
    branch: i64,
    space: i32,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe { new_curve(curve_out, || spline(intersection, branch, space)?.to_curve()) }
}

/// Describes a piece, which is one of the parts into which the branches cut a face. `side` is 0 for the first
/// body and 1 for the second. All faces have pieces, face after face.
///
/// It writes the face; the piece's `nurbsx_place` in the other body; the face of that with which it coincides or
/// else -1, and 1 if their normals agree; a point of the piece with its parameters; and the number of its loops and
/// of all their stretches. A piece that is on the other body and coincides with no face is no wider than the
/// tolerance and the gaps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_get_piece(
    intersection: *const nurbsx_body_intersection,
    side: i32,
    piece: i64,
    face_out: *mut i64,
    place_out: *mut i32,
    coincident_out: *mut i64,
    normals_agree_out: *mut i32,
    xyz: *mut f64,
    parameters: *mut f64,
    loop_count_out: *mut i64,
    stretch_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = piece_of(intersection, side, piece)?;
        put(face_out, [own.face as i64]);
        put(place_out, [place_code(own.place)]);
        put(coincident_out, [or_none(own.coincident.map(|other| other.0))]);
        put(normals_agree_out, [own.coincident.is_some_and(|other| other.1).into()]);
        put(xyz, own.point);
        put(parameters, own.parameters);
        put(loop_count_out, [own.loops.len() as i64]);
        put(stretch_count_out, [own.loops.iter().flatten().count() as i64]);
        Ok(())
    })
}

/// Copies the loops of a piece. Loop i has the stretches from `ends[i - 1]`, or 0, up to `ends[i]`, head to tail,
/// with the piece on their left, seen against the face's normal. `capacity` counts stretches.
///
/// A stretch is a part of an edge, a branch, or both. For each it writes the edge or -1; the parameters of the
/// edge's curve where the stretch starts and ends, 2 doubles; the branch or -1; and 1 if it runs the way that does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_copy_loops(
    intersection: *const nurbsx_body_intersection,
    side: i32,
    piece: i64,
    capacity: i64,
    ends: *mut i64,
    edges: *mut i64,
    ranges: *mut f64,
    branches: *mut i64,
    senses: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let (loops, mut end) = (&piece_of(intersection, side, piece)?.loops, 0);
        let all = || loops.iter().flatten();
        has_room(capacity, all().count())?;
        let end_of = |own: &Vec<_>| {
            end += own.len() as i64;
            end
        };
        put(ends, loops.iter().map(end_of));
        put(edges, all().map(|own| or_none(own.edge.map(|edge| edge.0))));
        put(ranges, all().flat_map(|own| own.edge.unwrap_or_default().1));
        put(branches, all().map(|own| or_none(own.branch.map(|branch| branch.0))));
        put(senses, all().map(|own| own.branch.is_some_and(|branch| branch.1).into()));
        Ok(())
    })
}

/// Copies the places where faces may share more than is reported, or their pieces may be wrong. For each it writes
/// a face of both bodies, where -1 stands for any; the lowest and the highest corner of a box; and a `nurbsx_reason`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_copy_unresolved(
    intersection: *const nurbsx_body_intersection,
    capacity: i64,
    faces: *mut i64,
    bounds: *mut f64,
    reasons: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let all = &open(intersection)?.unresolved;
        has_room(capacity, all.len())?;
        put(faces, all.iter().flat_map(|own| own.faces).map(or_none));
        put(bounds, all.iter().flat_map(|own| own.bounds).flatten());
        put(reasons, all.iter().map(|own| reason_code(own.reason)));
        Ok(())
    })
}
