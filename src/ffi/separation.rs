//! The least distance between two shapes, and the largest deviation of one from another.

use super::context::{self, nurbsx_context, nurbsx_tolerance};
use super::guard::{Outcome, guard, put, shared};
use super::shapes::{Handle, nurbsx_curve, nurbsx_surface};
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{Context, Separation, Shape, Status, Tolerance};

unsafe fn measure(
    query: fn(&Context, &dyn Shape, &dyn Shape, Tolerance) -> Result<Separation>,
    context: *const nurbsx_context,
    (a, b): (*const impl Handle, *const impl Handle),
    tolerance: *const nurbsx_tolerance,
    [bounds, xyz, parameters]: [*mut f64; 3],
) -> nurbsx_status {
    guard(|| -> Outcome<Status> {
        unsafe {
            let (a, b) = (shared("a", a)?.shape(), shared("b", b)?.shape());
            let found = query(context::context(context), a, b, context::tolerance(tolerance)?)?;
            put(bounds, [found.lower, found.upper]);
            put(xyz, found.xyz.into_iter().flatten());
            put(parameters, found.parameters.into_iter().flatten());
            Ok(found.status)
        }
    })
}

/// Bounds the least distance between two curves, with rounding included.
///
/// It writes the lower and the upper bound to `bounds`. The point of `a` and then that of `b`, which
/// are no further apart than the upper bound, go to `xyz` (6 doubles) and `parameters` (4).
/// The bounds are within the tolerance of each other, unless the call returns `NURBSX_PARTIAL`: then a
/// budget, a cancel or rounding stopped it, and they hold all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_curve_distance(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    b: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::distance, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}

/// The same for a curve and a surface, which must not be implicit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_surface_distance(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    b: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::distance, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}

/// The same for a surface and a curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_curve_distance(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::distance, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}

/// The same for two surfaces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_distance(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::distance, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}

/// Bounds the largest distance of a point of `a` from `b`, the directed Hausdorff distance.
///
/// The outputs and the status are those of `nurbsx_curve_curve_distance`. The point of `a` is at least
/// the lower bound from all of `b`, and the point of `b` is the nearest to it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_curve_deviation(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    b: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::deviation, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}

/// The same for a curve from a surface, which must not be implicit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_surface_deviation(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    b: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::deviation, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}

/// The same for a surface from a curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_curve_deviation(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::deviation, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}

/// The same for a surface from a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_deviation(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    bounds: *mut f64,
    xyz: *mut f64,
    parameters: *mut f64,
) -> nurbsx_status {
    unsafe { measure(Context::deviation, context, (a, b), tolerance, [bounds, xyz, parameters]) }
}
