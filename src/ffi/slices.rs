//! The sections of a model by planes.

use super::context::{self, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{self, array, doubles, entry, exclusive, free, guard, has_room, or_none, put, shared};
use super::models::{nurbsx_model, open};
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{Slice, SliceCurve, SliceLoop, Status};

/// The section of a model by one plane: loops of curves, body after body.
pub struct nurbsx_slice(Slice);

unsafe fn loop_of<'a>(slice: *const nurbsx_slice, number: i64) -> Result<&'a SliceLoop> {
    entry("loop", number, &unsafe { shared("slice", slice) }?.0.loops)
}

pub(super) unsafe fn curve_of<'a>(slice: *const nurbsx_slice, number: i64, curve: i64) -> Result<&'a SliceCurve> {
    entry("curve", curve, &unsafe { loop_of(slice, number) }?.curves)
}

/// Cuts a model by the `count` planes n . x = `heights[i]`, for the unit vector n along `normal`, on the
/// context's threads. It makes one slice for each.
///
/// A plane through a vertex, an edge or a flat face gives the section just above that, along the normal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_slice(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    normal: *const f64,
    count: i64,
    heights: *const f64,
    tolerance: *const nurbsx_tolerance,
    slices: *mut *mut nurbsx_slice,
) -> nurbsx_status {
    guard(|| unsafe {
        let count = guard::count("count", count)?;
        if count > 0 {
            exclusive("slices", slices)?;
        }
        put(slices, std::iter::repeat_n(std::ptr::null_mut(), count));
        let (normal, heights) = (doubles("normal", normal)?, array("heights", heights, count)?);
        let found = context::context(context).slice(open(model)?, normal, heights, tolerance_if_any(tolerance))?;
        let is_complete = found.iter().all(|slice| slice.status() == Status::Complete);
        put(slices, found.into_iter().map(|slice| Box::into_raw(Box::new(nurbsx_slice(slice)))));
        Ok(if is_complete { Status::Complete } else { Status::Partial })
    })
}

/// Frees a slice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_slice_free(slice: *mut nurbsx_slice) {
    unsafe { free(slice) }
}

/// Counts the loops, and the places where curves may be missing or only roughly right.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_slice_count(
    slice: *const nurbsx_slice,
    loop_count_out: *mut i64,
    unresolved_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let slice = &shared("slice", slice)?.0;
        put(loop_count_out, [slice.loops.len() as i64]);
        put(unresolved_count_out, [slice.unresolved.len() as i64]);
        Ok(())
    })
}

/// Copies the body and the face of each unresolved place: 2 integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_slice_copy_unresolved(
    slice: *const nurbsx_slice,
    capacity: i64,
    indices: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let places = &shared("slice", slice)?.0.unresolved;
        has_room(capacity, places.len())?;
        put(indices, places.iter().flatten().map(|&own| own as i64));
        Ok(())
    })
}

/// Describes a loop. Its curves run head to tail; seen against the plane's normal, the material is on their left.
///
/// Its area is negative for a hole, and 0 unless it is closed, as it is on a closed body. Its parent is the
/// innermost closed loop of the same body that is round it, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_slice_get_loop(
    slice: *const nurbsx_slice,
    r#loop: i64,
    curve_count_out: *mut i64,
    length_out: *mut f64,
    area_out: *mut f64,
    is_closed_out: *mut i32,
    parent_out: *mut i64,
    body_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = loop_of(slice, r#loop)?;
        put(curve_count_out, [own.curves.len() as i64]);
        put(length_out, [own.length]);
        put(area_out, [own.area]);
        put(is_closed_out, [own.is_closed.into()]);
        put(parent_out, [or_none(own.parent)]);
        put(body_out, [own.body as i64]);
        Ok(())
    })
}

/// Describes a curve of a loop, which is a clamped NURBS on one face. Its degree is 1 for a line, 2 for an arc
/// of a circle or an ellipse, and at most 7.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_slice_get_curve(
    slice: *const nurbsx_slice,
    r#loop: i64,
    curve: i64,
    face_out: *mut i64,
    degree_out: *mut i32,
    point_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = curve_of(slice, r#loop, curve)?;
        put(face_out, [own.face as i64]);
        put(degree_out, [own.degree as i32]);
        put(point_count_out, [own.points.len() as i64]);
        Ok(())
    })
}

/// Copies that NURBS: point_count + degree + 1 knots, the Euclidean control points, and their weights.
/// `capacity` counts control points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_slice_copy_curve(
    slice: *const nurbsx_slice,
    r#loop: i64,
    curve: i64,
    capacity: i64,
    knots: *mut f64,
    points: *mut f64,
    weights: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let own = curve_of(slice, r#loop, curve)?;
        has_room(capacity, own.points.len())?;
        put(knots, own.knots.iter().copied());
        put(points, own.points.iter().flatten().copied());
        put(weights, own.weights.iter().copied());
        Ok(())
    })
}
