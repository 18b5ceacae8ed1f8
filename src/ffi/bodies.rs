//! Bodies: building, placing and measuring them.

use std::ffi::c_char;
use std::ops::Range;

use super::context::{self, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{
    all_shared, array, array_if_any, count, create, free, guard, index, put, put_list, put_text, shared, text,
};
use super::shapes::{self, nurbsx_curve, nurbsx_surface, put_all};
use super::status::nurbsx_status;
use crate::error::{Result, require};
use crate::{Body, BodyBuilder, Coedge, Report};

/// Trimmed faces with their edges and vertices, placed in space. It cannot change, and may be used from any thread.
pub struct nurbsx_body(pub(super) Body);

/// The most gaps that `nurbsx_body_get_report` names.
pub const NURBSX_WIDEST_GAPS: i32 = 8;

const _: () = assert!(NURBSX_WIDEST_GAPS as usize == Report::WIDEST);

pub(super) unsafe fn open<'a>(body: *const nurbsx_body) -> Result<&'a Body> {
    Ok(&unsafe { shared("body", body) }?.0)
}

pub(super) unsafe fn new_body(out: *mut *mut nurbsx_body, make: impl FnOnce() -> Result<Body>) -> nurbsx_status {
    unsafe { create("body_out", out, || Ok((nurbsx_body(make()?), ()))) }
}

/// The runs into which `ends` cuts `total` things.
fn runs(name: &str, ends: &[i64], (total_name, total): (&str, usize)) -> Result<Vec<Range<usize>>> {
    let (mut all, mut start) = (Vec::new(), 0);
    for (i, &end) in ends.iter().enumerate() {
        require!(
            (start..=total as i64).contains(&end),
            "{name}[{i}] = {end} is not from {start} to {total_name} = {total}"
        );
        all.push(start as usize..end as usize);
        start = end;
    }
    require!(start == total as i64, "{name} stops at {start}, short of {total_name} = {total}");
    Ok(all)
}

/// An array of ones and zeros, which are all one if it is null.
unsafe fn flags(name: &str, flags: *const i32, count: usize) -> Result<Vec<bool>> {
    let Some(given) = (unsafe { array_if_any(flags, count) }) else { return Ok(vec![true; count]) };
    let checked = |(i, &flag): (usize, &i32)| {
        require!(flag == 0 || flag == 1, "{name}[{i}] = {flag} is neither 0 nor 1");
        Ok(flag == 1)
    };
    given.iter().enumerate().map(checked).collect()
}

/// Builds a body from the host's faces, on the context's threads.
///
/// - Vertex i is at `points[3i..]`.
/// - Edge i is the whole of `curves[i]`, from vertex `edge_vertices[2i]` to `edge_vertices[2i + 1]`. If
///   `edge_vertices` is null, the vertices are derived.
/// - A coedge is one use of an edge by a loop. Coedge i runs along edge `coedge_edges[i]`, forwards if
///   `coedge_senses[i]` is 1 and backwards if it is 0. `paths[i]` is its parameter curve, with x and y as u and v.
///   That only chooses the sheet where a surface passes a place twice; `paths` and any of its entries may be null.
/// - Loop i has the coedges from `loop_ends[i - 1]`, or 0, up to `loop_ends[i]`, head to tail.
/// - Face i is on the NURBS `surfaces[i]`, and has the loops from `face_ends[i - 1]`, or 0, up to `face_ends[i]`.
///   Its normal is the surface's if `senses[i]` is 1. Seen against that normal, it is on the left of each loop.
///   Where no loop ends it, it reaches to the surface's borders. Seams and poles need no edge.
///
/// Null senses are all 1, and `face_ends` may be null if there is no loop. Free edges that lie along each other
/// are sewn, within `sewing` or, if that is null, 10^-4 of the body's size. Faces are turned to agree with their
/// neighbours, and outwards if the body is closed. Faces keep their numbers; so do edges and vertices unless any are sewn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_build(
    context: *const nurbsx_context,
    vertex_count: i64,
    points: *const f64,
    edge_count: i64,
    curves: *const *const nurbsx_curve,
    edge_vertices: *const i64,
    coedge_count: i64,
    coedge_edges: *const i64,
    coedge_senses: *const i32,
    paths: *const *const nurbsx_curve,
    loop_count: i64,
    loop_ends: *const i64,
    face_count: i64,
    surfaces: *const *const nurbsx_surface,
    senses: *const i32,
    face_ends: *const i64,
    sewing: *const nurbsx_tolerance,
    body_out: *mut *mut nurbsx_body,
) -> nurbsx_status {
    let build = || unsafe {
        let mut builder = BodyBuilder::new();
        let points = array("points", points.cast::<[f64; 3]>(), count("vertex_count", vertex_count)?)?;
        for (i, &point) in points.iter().enumerate() {
            builder.add_vertex(point).map_err(|error| error.within(format_args!("points[{i}]")))?;
        }

        let curves = all_shared("curves", curves, count("edge_count", edge_count)?)?;
        let pairs = array_if_any(edge_vertices.cast::<[i64; 2]>(), curves.len());
        for (i, curve) in curves.iter().enumerate() {
            let vertex = |end: usize| {
                pairs.map(|all| index(format_args!("edge_vertices[{}]", 2 * i + end), all[i][end], points.len()))
            };
            builder.add_edge(&curve.0, vertex(0).transpose()?.zip(vertex(1).transpose()?).map(Into::into))?;
        }

        let edges = array("coedge_edges", coedge_edges, count("coedge_count", coedge_count)?)?;
        let (forwards, paths) = (flags("coedge_senses", coedge_senses, edges.len())?, array_if_any(paths, edges.len()));
        let coedge = |i: usize| {
            let own = Coedge::new(index(format_args!("coedge_edges[{i}]"), edges[i], curves.len())?, forwards[i]);
            Ok(match paths.and_then(|all| all[i].as_ref()) {
                Some(path) => own.with_path(&path.0),
                None => own,
            })
        };
        let coedges = (0..edges.len()).map(coedge).collect::<Result<Vec<_>>>()?;
        let loop_ends = array("loop_ends", loop_ends, count("loop_count", loop_count)?)?;
        let loops: Vec<&[Coedge]> = runs("loop_ends", loop_ends, ("coedge_count", coedges.len()))?
            .into_iter()
            .map(|run| &coedges[run])
            .collect();

        let surfaces = all_shared("surfaces", surfaces, count("face_count", face_count)?)?;
        let senses = flags("senses", senses, surfaces.len())?;
        let loops_of_faces = match face_ends.is_null() && loops.is_empty() {
            true => vec![0..0; surfaces.len()],
            false => runs("face_ends", array("face_ends", face_ends, surfaces.len())?, ("loop_count", loops.len()))?,
        };
        for (i, run) in loops_of_faces.into_iter().enumerate() {
            let added = builder.add_face(&surfaces[i].0, senses[i], &loops[run]);
            added.map_err(|error| error.within(format_args!("faces[{i}]")))?;
        }
        context::context(context).build_body(&builder, tolerance_if_any(sewing))
    };
    unsafe { new_body(body_out, build) }
}

/// Makes the same body, moved as the world's frame is onto `frame`. The two share their faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_placed(
    body: *const nurbsx_body,
    frame: *const f64,
    body_out: *mut *mut nurbsx_body,
) -> nurbsx_status {
    unsafe { new_body(body_out, || Ok(open(body)?.placed(&shapes::frame(frame)?))) }
}

/// Makes the same body under another name, which is in UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_named(
    body: *const nurbsx_body,
    name: *const c_char,
    body_out: *mut *mut nurbsx_body,
) -> nurbsx_status {
    unsafe { new_body(body_out, || Ok(open(body)?.named(text("name", name)?))) }
}

/// Frees a body. Models that have it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_free(body: *mut nurbsx_body) {
    unsafe { free(body) }
}

/// Counts the bytes of the body's name, with its zero, and unless `name` is null writes them. It may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_name(
    body: *const nurbsx_body,
    capacity: i64,
    length_out: *mut i64,
    name: *mut c_char,
) -> nurbsx_status {
    guard(|| unsafe { put_text(open(body)?.name(), capacity, name, length_out) })
}

/// Writes the area, the volume and the centroid, and to `errors` an estimate of the error of each: 3 doubles.
///
/// Only a body that is closed and oriented has a volume. Any other gets 0, and the centroid of its area.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_measures(
    body: *const nurbsx_body,
    area_out: *mut f64,
    volume_out: *mut f64,
    centroid: *mut f64,
    errors: *mut f64,
    has_volume_out: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = open(body)?.measures();
        put(area_out, [own.area]);
        put(volume_out, [own.volume.unwrap_or(0.0)]);
        put(centroid, own.centroid);
        put(errors, [own.area_error, own.volume_error, own.centroid_error]);
        put(has_volume_out, [own.volume.is_some().into()]);
        Ok(())
    })
}

/// Writes the lowest and then the highest corner of the least box along the axes. It is an estimate, within
/// the body's gaps and 10^-8 of its size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_bounds(body: *const nurbsx_body, bounds: *mut f64) -> nurbsx_status {
    guard(|| unsafe { put_all("bounds", bounds, open(body)?.bounds().as_flattened()) })
}

/// Says whether the body has no free edge, and whether the normals of neighbouring faces agree. Writes up to
/// `NURBSX_WIDEST_GAPS` edges with their gaps, the widest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_get_report(
    body: *const nurbsx_body,
    is_closed_out: *mut i32,
    is_oriented_out: *mut i32,
    gap_count_out: *mut i64,
    edges: *mut i64,
    gaps: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let report = open(body)?.report();
        put(is_closed_out, [report.is_closed.into()]);
        put(is_oriented_out, [report.is_oriented.into()]);
        put(gap_count_out, [report.widest_gaps.len() as i64]);
        put(edges, report.widest_gaps.iter().map(|own| own.0 as i64));
        put(gaps, report.widest_gaps.iter().map(|own| own.1));
        Ok(())
    })
}

/// Counts the free edges, which an odd number of faces use, and unless `edges` is null writes their numbers, rising.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_find_free_edges(
    body: *const nurbsx_body,
    capacity: i64,
    count_out: *mut i64,
    edges: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        put_list(open(body)?.report().free_edges.into_iter().map(|edge| edge as i64), capacity, count_out, edges)
    })
}

/// The same for the faces whose sense was turned when the body was built.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_find_turned_faces(
    body: *const nurbsx_body,
    capacity: i64,
    count_out: *mut i64,
    faces: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        put_list(open(body)?.report().turned_faces.into_iter().map(|face| face as i64), capacity, count_out, faces)
    })
}
