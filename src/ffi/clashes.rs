//! The calls that hold bodies against each other.

use std::sync::Arc;

use super::bodies::{self, nurbsx_body};
use super::context::{self, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{create, entry, free, guard, has_room, put, shared};
use super::meetings::{new_intersection, nurbsx_body_intersection};
use super::models::{self, nurbsx_model};
use super::shapes::{nurbsx_curve, nurbsx_surface};
use super::status::nurbsx_status;
use crate::{BodyIntersection, Clash, ClashKind, Status};

/// What the bodies of one model share with those of another, pair after pair.
pub struct nurbsx_model_intersection(Vec<([usize; 2], Arc<BodyIntersection>)>);

/// The pairs of a model's bodies that are not clear of each other.
pub struct nurbsx_clashes(Vec<Clash>);

/// How two bodies are to each other.
#[repr(i32)]
pub enum nurbsx_clash_kind {
    /// Their faces meet, and they share no volume.
    NURBSX_CLASH_TOUCHING = 0,
    /// They share volume, or an open one passes through the other's faces.
    NURBSX_CLASH_INTERFERING = 1,
    /// The first has no point outside the second.
    NURBSX_CLASH_CONTAINED = 2,
    /// They are apart, by less than the clearance.
    NURBSX_CLASH_CLOSE = 3,
}

fn kind_code(kind: ClashKind) -> i32 {
    use nurbsx_clash_kind::*;
    (match kind {
        ClashKind::Touching => NURBSX_CLASH_TOUCHING,
        ClashKind::Interfering => NURBSX_CLASH_INTERFERING,
        ClashKind::Contained => NURBSX_CLASH_CONTAINED,
        ClashKind::Close => NURBSX_CLASH_CLOSE,
    }) as i32
}

fn worst(mut all: impl Iterator<Item = Status>) -> Status {
    if all.all(|own| own == Status::Complete) { Status::Complete } else { Status::Partial }
}

/// Finds everything that the faces of two bodies share, as one graph, and the pieces into which that cuts them.
///
/// Here and in the other calls that hold a body against something, a null tolerance is 10^-6 of the larger body's
/// size, and the budgets hold for each pair of faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_body_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_body,
    b: *const nurbsx_body,
    tolerance: *const nurbsx_tolerance,
    intersection_out: *mut *mut nurbsx_body_intersection,
) -> nurbsx_status {
    unsafe {
        new_intersection(intersection_out, || {
            let (a, b) = (&shared("a", a)?.0, &shared("b", b)?.0);
            context::context(context).intersect_bodies(a, b, tolerance_if_any(tolerance))
        })
    }
}

/// Finds what faces of one body share besides their common edges and vertices, which is nothing on a sound one.
/// There are no pieces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_self_intersect(
    context: *const nurbsx_context,
    body: *const nurbsx_body,
    tolerance: *const nurbsx_tolerance,
    intersection_out: *mut *mut nurbsx_body_intersection,
) -> nurbsx_status {
    unsafe {
        new_intersection(intersection_out, || {
            context::context(context).self_intersect_body(bodies::open(body)?, tolerance_if_any(tolerance))
        })
    }
}

/// Intersects a body with a NURBS surface, which counts as a second body of one face whose edges are its borders.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_surface_intersect(
    context: *const nurbsx_context,
    body: *const nurbsx_body,
    surface: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    intersection_out: *mut *mut nurbsx_body_intersection,
) -> nurbsx_status {
    unsafe {
        new_intersection(intersection_out, || {
            let (body, surface) = (bodies::open(body)?, &shared("surface", surface)?.0);
            context::context(context).intersect_body_surface(body, surface, tolerance_if_any(tolerance))
        })
    }
}

/// Finds the points and stretches of a curve that are on the faces of a body, by rising parameter.
///
/// For each it writes the curve's parameters at its two ends to `ranges`, which are equal for a point; its face,
/// which at an edge is one of those that meet there; and the parameters of both ends on that face, 4 doubles.
/// `count_out` is written also when `capacity` is too small. If all three arrays are null, it only counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_curve_intersect(
    context: *const nurbsx_context,
    body: *const nurbsx_body,
    curve: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    count_out: *mut i64,
    ranges: *mut f64,
    faces: *mut i64,
    parameters: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let (body, curve) = (bodies::open(body)?, &shared("curve", curve)?.0);
        let (all, status) = context::context(context).intersect_body_curve(body, curve, tolerance_if_any(tolerance))?;
        put(count_out, [all.len() as i64]);
        if !(ranges.is_null() && faces.is_null() && parameters.is_null()) {
            has_room(capacity, all.len())?;
        }
        put(ranges, all.iter().flat_map(|own| own.range));
        put(faces, all.iter().map(|own| own.face as i64));
        put(parameters, all.iter().flat_map(|own| own.parameters).flatten());
        Ok(status)
    })
}

/// Intersects each body of `a` with each of `b`. It keeps the pairs that meet or are left unresolved, sorted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_model_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_model,
    b: *const nurbsx_model,
    tolerance: *const nurbsx_tolerance,
    pairs_out: *mut *mut nurbsx_model_intersection,
) -> nurbsx_status {
    unsafe {
        create("pairs_out", pairs_out, || {
            let (a, b) = (&shared("a", a)?.0, &shared("b", b)?.0);
            let all = context::context(context).intersect_models(a, b, tolerance_if_any(tolerance))?;
            let status = worst(all.iter().map(|own| own.intersection.status()));
            let pairs = all.into_iter().map(|own| (own.bodies, Arc::new(own.intersection)));
            Ok((nurbsx_model_intersection(pairs.collect()), status))
        })
    }
}

/// Frees the pairs. The intersections that were taken from them stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_intersection_free(pairs: *mut nurbsx_model_intersection) {
    unsafe { free(pairs) }
}

/// Counts the pairs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_intersection_count(
    pairs: *const nurbsx_model_intersection,
    count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe { Ok(shared("pairs", pairs).map(|all| put(count_out, [all.0.len() as i64]))?) })
}

/// Writes the numbers of a pair's two bodies in their models, and makes a handle of what they share.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_intersection_get(
    pairs: *const nurbsx_model_intersection,
    pair: i64,
    bodies: *mut i64,
    intersection_out: *mut *mut nurbsx_body_intersection,
) -> nurbsx_status {
    unsafe {
        new_intersection(intersection_out, || {
            let (numbers, intersection) = entry("pair", pair, &shared("pairs", pairs)?.0)?;
            put(bodies, numbers.map(|body| body as i64));
            Ok(intersection.clone())
        })
    }
}

/// Finds the pairs of a model's bodies that touch or share volume; with a `clearance` above 0, also those that
/// are closer than it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_clash(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    clearance: f64,
    tolerance: *const nurbsx_tolerance,
    clashes_out: *mut *mut nurbsx_clashes,
) -> nurbsx_status {
    unsafe {
        create("clashes_out", clashes_out, || {
            let all = context::context(context).clash(models::open(model)?, clearance, tolerance_if_any(tolerance))?;
            let status = worst(all.iter().map(|own| own.status));
            Ok((nurbsx_clashes(all), status))
        })
    }
}

/// Frees the clashes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_clashes_free(clashes: *mut nurbsx_clashes) {
    unsafe { free(clashes) }
}

/// Counts the clashes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_clashes_count(clashes: *const nurbsx_clashes, count_out: *mut i64) -> nurbsx_status {
    guard(|| unsafe { Ok(shared("clashes", clashes).map(|all| put(count_out, [all.0.len() as i64]))?) })
}

/// Copies the clashes. For each it writes 2 `bodies`, the inner one first if it is contained and else the lower;
/// a `nurbsx_clash_kind`; a point of each body (6 doubles); and the distance of those.
///
/// The points are the nearest two if the bodies are close, and else one point that both have. `unresolved` is 1
/// where the kind is only the least that is known: those bodies may share more, or be apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_clashes_copy(
    clashes: *const nurbsx_clashes,
    capacity: i64,
    bodies: *mut i64,
    kinds: *mut i32,
    xyz: *mut f64,
    distances: *mut f64,
    unresolved: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let all = &shared("clashes", clashes)?.0;
        has_room(capacity, all.len())?;
        put(bodies, all.iter().flat_map(|own| own.bodies).map(|body| body as i64));
        put(kinds, all.iter().map(|own| kind_code(own.kind)));
        put(xyz, all.iter().flat_map(|own| own.points).flatten());
        put(distances, all.iter().map(|own| own.distance));
        put(unresolved, all.iter().map(|own| (own.status != Status::Complete).into()));
        Ok(())
    })
}
