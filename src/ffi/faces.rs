//! The faces, edges and vertices of a body.

use super::bodies::{nurbsx_body, open};
use super::guard::{self, Outcome, create, free, guard, has_room, index, or_none, put, put_list, shared};
use super::shapes::{new_curve, new_surface, nurbsx_curve, nurbsx_surface, put_all};
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{Edge, Face, Path, SurfaceKind};

/// A copy of what a body knows of one face.
///
/// On a plane its parameters are x and y of its frame. On a cylinder, a cone, a sphere or a torus, u is the angle
/// about the frame's axis, and v the height or the angle from the equator. On any other they are those of its surface.
pub struct nurbsx_face {
    face: Face,
    paths: Vec<Path>,
}

/// What the surface of a face was given as.
#[repr(i32)]
pub enum nurbsx_surface_kind {
    /// A plane.
    NURBSX_SURFACE_PLANE = 0,
    /// A circular cylinder.
    NURBSX_SURFACE_CYLINDER = 1,
    /// A circular cone.
    NURBSX_SURFACE_CONE = 2,
    /// A sphere.
    NURBSX_SURFACE_SPHERE = 3,
    /// A torus.
    NURBSX_SURFACE_TORUS = 4,
    /// A curve that is moved along a line.
    NURBSX_SURFACE_EXTRUSION = 5,
    /// A curve that is turned about an axis.
    NURBSX_SURFACE_REVOLUTION = 6,
    /// An offset, as a NURBS that approximates it.
    NURBSX_SURFACE_OFFSET = 7,
    /// Any other NURBS.
    NURBSX_SURFACE_NURBS = 8,
}

fn kind_code(kind: SurfaceKind) -> i32 {
    use nurbsx_surface_kind::*;
    (match kind {
        SurfaceKind::Plane => NURBSX_SURFACE_PLANE,
        SurfaceKind::Cylinder => NURBSX_SURFACE_CYLINDER,
        SurfaceKind::Cone => NURBSX_SURFACE_CONE,
        SurfaceKind::Sphere => NURBSX_SURFACE_SPHERE,
        SurfaceKind::Torus => NURBSX_SURFACE_TORUS,
        SurfaceKind::Extrusion => NURBSX_SURFACE_EXTRUSION,
        SurfaceKind::Revolution => NURBSX_SURFACE_REVOLUTION,
        SurfaceKind::Offset => NURBSX_SURFACE_OFFSET,
        SurfaceKind::Nurbs => NURBSX_SURFACE_NURBS,
    }) as i32
}

unsafe fn edge_of(body: *const nurbsx_body, edge: i64) -> Result<Edge> {
    let body = unsafe { open(body) }?;
    body.edge(index("edge", edge, body.edge_count())?)
}

/// Writes chains of things that each have an edge and a sense.
unsafe fn put_chains<T>(
    chains: &[Vec<T>],
    read: impl Fn(&T) -> (i64, bool),
    capacity: i64,
    (ends, edges, senses): (*mut i64, *mut i64, *mut i32),
) -> Outcome {
    has_room(capacity, chains.iter().map(Vec::len).sum())?;
    let add = |end: &mut i64, chain: &Vec<T>| {
        *end += chain.len() as i64;
        Some(*end)
    };
    unsafe {
        put(ends, chains.iter().scan(0, add));
        put(edges, chains.iter().flatten().map(|own| read(own).0));
        put(senses, chains.iter().flatten().map(|own| read(own).1.into()));
    }
    Ok(())
}

/// Counts the faces, the edges and the vertices of a body.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_count(
    body: *const nurbsx_body,
    face_count_out: *mut i64,
    edge_count_out: *mut i64,
    vertex_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let body = open(body)?;
        put(face_count_out, [body.face_count() as i64]);
        put(edge_count_out, [body.edge_count() as i64]);
        put(vertex_count_out, [body.vertex_count() as i64]);
        Ok(())
    })
}

/// Writes the point of a vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_vertex(body: *const nurbsx_body, vertex: i64, xyz: *mut f64) -> nurbsx_status {
    guard(|| unsafe {
        let body = open(body)?;
        put_all("xyz", xyz, &body.vertex(index("vertex", vertex, body.vertex_count())?)?)
    })
}

/// Describes an edge: the vertices at its start and its end, its gap, and its entity in a file or else 0.
/// The gap is its widest distance from its faces and vertices, estimated from samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_edge(
    body: *const nurbsx_body,
    edge: i64,
    vertices: *mut i64,
    gap_out: *mut f64,
    entity_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let edge = edge_of(body, edge)?;
        put(vertices, edge.vertices.map(|vertex| vertex as i64));
        put(gap_out, [edge.gap]);
        put(entity_out, [edge.entity as i64]);
        Ok(())
    })
}

/// Makes a handle of an edge's curve in space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_edge_curve(
    body: *const nurbsx_body,
    edge: i64,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe { new_curve(curve_out, || Ok(edge_of(body, edge)?.curve)) }
}

/// Counts the faces that use an edge and, unless `faces` is null, writes their numbers, rising. A face whose
/// seam it is comes twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_find_faces_of_edge(
    body: *const nurbsx_body,
    edge: i64,
    capacity: i64,
    count_out: *mut i64,
    faces: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        put_list(edge_of(body, edge)?.faces.into_iter().map(|face| face as i64), capacity, count_out, faces)
    })
}

/// Writes the derivatives of a face by its parameters, in the order of `nurbsx_surface_evaluate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_face_derivatives(
    body: *const nurbsx_body,
    face: i64,
    u: f64,
    v: f64,
    order: i32,
    xyz: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let body = open(body)?;
        let all =
            body.face_derivatives(index("face", face, body.face_count())?, [u, v], guard::count("order", order)?)?;
        put_all("xyz", xyz, all.as_flattened())
    })
}

/// Makes a handle of one face.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_face(
    body: *const nurbsx_body,
    face: i64,
    face_out: *mut *mut nurbsx_face,
) -> nurbsx_status {
    unsafe {
        create("face_out", face_out, || {
            let body = open(body)?;
            let face = body.face(index("face", face, body.face_count())?)?;
            Ok((nurbsx_face { paths: face.contours.concat(), face }, ()))
        })
    }
}

/// Frees a face.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_face_free(face: *mut nurbsx_face) {
    unsafe { free(face) }
}

/// Describes a face: its `nurbsx_surface_kind`, 1 if its normal is the surface's and else 0, the first and last
/// u and v (4 doubles, which may run on over a seam), and its entity in a file or else 0.
///
/// Of a plane, a cylinder, a cone, a sphere or a torus, it writes the `frame`; of any other, 9 zeros. The 2 `radii`
/// of a cylinder or a cone are that at the frame's origin and its growth with the height. Those of a sphere or a
/// torus are the major and the minor one; the major one is 0 for a sphere, and negative for the inside of a spindle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_face_get(
    face: *const nurbsx_face,
    kind_out: *mut i32,
    sense_out: *mut i32,
    domain: *mut f64,
    entity_out: *mut i64,
    frame: *mut f64,
    radii: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let face = &shared("face", face)?.face;
        let vectors = face.frame.map(|own| [own.origin(), own.axes()[2], own.axes()[0]]).unwrap_or_default();
        put(kind_out, [kind_code(face.kind)]);
        put(sense_out, [face.sense.into()]);
        put(domain, face.domain.into_iter().flatten());
        put(entity_out, [face.entity as i64]);
        put(frame, vectors.into_iter().flatten());
        put(radii, face.radii);
        Ok(())
    })
}

/// Makes a handle of an exact NURBS that holds the face. Where a parameter of the face is an angle, the two
/// agree at the knots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_face_get_surface(
    face: *const nurbsx_face,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe { new_surface(surface_out, || Ok(shared("face", face)?.face.surface.clone())) }
}

/// Counts a face's loops and all their coedges, and its contours and all their paths.
///
/// Loops are its boundary in space. Contours are its whole boundary in the parameters, which also runs along
/// seams and poles; a path is one parameter curve of those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_face_count(
    face: *const nurbsx_face,
    loop_count_out: *mut i64,
    coedge_count_out: *mut i64,
    contour_count_out: *mut i64,
    path_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let nurbsx_face { face, paths } = shared("face", face)?;
        put(loop_count_out, [face.loops.len() as i64]);
        put(coedge_count_out, [face.loops.iter().flatten().count() as i64]);
        put(contour_count_out, [face.contours.len() as i64]);
        put(path_count_out, [paths.len() as i64]);
        Ok(())
    })
}

/// Copies the loops, as `nurbsx_body_build` takes them. `capacity` counts coedges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_face_copy_loops(
    face: *const nurbsx_face,
    capacity: i64,
    ends: *mut i64,
    edges: *mut i64,
    senses: *mut i32,
) -> nurbsx_status {
    let read = |&(edge, sense): &(usize, bool)| (edge as i64, sense);
    guard(|| unsafe { put_chains(&shared("face", face)?.face.loops, read, capacity, (ends, edges, senses)) })
}

/// The same for the contours, which have the face on their left in the parameters, whatever its sense. `capacity`
/// counts paths. The edge is -1 along a derived seam, along a pole, or over the gap at a vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_face_copy_contours(
    face: *const nurbsx_face,
    capacity: i64,
    ends: *mut i64,
    edges: *mut i64,
    senses: *mut i32,
) -> nurbsx_status {
    let read = |path: &Path| (or_none(path.edge), path.sense);
    guard(|| unsafe { put_chains(&shared("face", face)?.face.contours, read, capacity, (ends, edges, senses)) })
}

/// Makes the curve of a path, on the parameter of its edge's curve. Its x and y are u and v.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_face_get_path(
    face: *const nurbsx_face,
    path: i64,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe { new_curve(curve_out, || guard::entry("path", path, &shared("face", face)?.paths)?.curve.to_curve()) }
}
