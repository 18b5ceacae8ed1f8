//! Meshes of bodies.

use super::bodies::{nurbsx_body, open};
use super::context::{self, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{create, free, guard, has_room, put, shared};
use super::status::nurbsx_status;
use crate::Mesh;

/// The triangles of a body, where it is placed.
pub struct nurbsx_mesh(Mesh);

/// Makes a mesh without cracks, on the context's threads. That of a closed body is watertight, and faces outwards.
///
/// Its triangles keep within `chord` of their faces or, if that is null, 10^-3 of the body's size; at an edge, that
/// edge's gap adds to it. This is an estimate, from samples. A mesh of more than 2^22 triangles is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_mesh(
    context: *const nurbsx_context,
    body: *const nurbsx_body,
    chord: *const nurbsx_tolerance,
    mesh_out: *mut *mut nurbsx_mesh,
) -> nurbsx_status {
    unsafe {
        create("mesh_out", mesh_out, || {
            Ok((nurbsx_mesh(context::context(context).mesh(open(body)?, tolerance_if_any(chord))?), ()))
        })
    }
}

/// Frees a mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_mesh_free(mesh: *mut nurbsx_mesh) {
    unsafe { free(mesh) }
}

/// Counts the vertices and the triangles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_mesh_count(
    mesh: *const nurbsx_mesh,
    vertex_count_out: *mut i64,
    triangle_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let mesh = &shared("mesh", mesh)?.0;
        put(vertex_count_out, [mesh.vertices.len() as i64]);
        put(triangle_count_out, [mesh.triangles.len() as i64]);
        Ok(())
    })
}

/// Copies the points of the vertices. Faces share those on their edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_mesh_copy_vertices(
    mesh: *const nurbsx_mesh,
    capacity: i64,
    xyz: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let vertices = &shared("mesh", mesh)?.0.vertices;
        has_room(capacity, vertices.len())?;
        put(xyz, vertices.iter().flatten().copied());
        Ok(())
    })
}

/// Copies for each triangle its 3 vertices, anticlockwise when seen against its face's normal; that face; and
/// the face's unit normal at each corner, as 9 doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_mesh_copy_triangles(
    mesh: *const nurbsx_mesh,
    capacity: i64,
    vertices: *mut i64,
    faces: *mut i64,
    normals: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let mesh = &shared("mesh", mesh)?.0;
        has_room(capacity, mesh.triangles.len())?;
        put(vertices, mesh.triangles.iter().flatten().map(|&vertex| vertex as i64));
        put(faces, mesh.faces.iter().map(|&face| face as i64));
        put(normals, mesh.normals.iter().flatten().flatten().copied());
        Ok(())
    })
}
