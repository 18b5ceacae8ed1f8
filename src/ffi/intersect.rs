//! The intersection calls.

use super::context::{self, nurbsx_context, nurbsx_tolerance};
use super::guard::{self, Outcome, all_shared, array, create, doubles, guard, put, shared};
use super::result::nurbsx_result;
use super::shapes::{Handle, nurbsx_curve, nurbsx_surface};
use super::status::nurbsx_status;
use crate::error::{Result, require};
use crate::{Intersection, Status};

pub(super) unsafe fn new_result(
    out: *mut *mut nurbsx_result,
    find: impl FnOnce() -> Result<Intersection>,
) -> nurbsx_status {
    let with_status = |found: Intersection| {
        let status = found.status();
        (nurbsx_result(found), status)
    };
    unsafe { create("result_out", out, || Ok(with_status(find()?))) }
}

/// Fills an array of `count` results, or of nulls if `find` fails.
pub(super) unsafe fn new_results(
    count: i64,
    out: *mut *mut nurbsx_result,
    find: impl FnOnce(usize) -> Result<Vec<Intersection>>,
) -> nurbsx_status {
    let room = || -> Result<usize> {
        let count = guard::count("count", count)?;
        require!(count == 0 || !out.is_null(), "results is null");
        Ok(count)
    };
    guard(|| -> Outcome<Status> {
        let count = room()?;
        unsafe { put(out, std::iter::repeat_n(std::ptr::null_mut(), count)) };
        let found = find(count)?;
        let status = Status::of_all(&found);
        unsafe { put(out, found.into_iter().map(|found| Box::into_raw(Box::new(nurbsx_result(found))))) };
        Ok(status)
    })
}

unsafe fn pair(
    context: *const nurbsx_context,
    a: *const impl Handle,
    b: *const impl Handle,
    tolerance: *const nurbsx_tolerance,
    out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe {
        new_result(out, || {
            context::context(context).intersect(
                shared("a", a)?.shape(),
                shared("b", b)?.shape(),
                context::tolerance(tolerance)?,
            )
        })
    }
}

unsafe fn alone(
    context: *const nurbsx_context,
    a: *const impl Handle,
    tolerance: *const nurbsx_tolerance,
    out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe {
        new_result(out, || {
            context::context(context).self_intersect(shared("a", a)?.shape(), context::tolerance(tolerance)?)
        })
    }
}

unsafe fn batch(
    context: *const nurbsx_context,
    a: *const impl Handle,
    count: i64,
    b: *const *const impl Handle,
    tolerance: *const nurbsx_tolerance,
    out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe {
        new_results(count, out, |count| {
            context::context(context).intersect_each(
                shared("a", a)?.shape(),
                &all_shared("b", b, count)?.into_iter().map(Handle::shape).collect::<Vec<_>>(),
                context::tolerance(tolerance)?,
            )
        })
    }
}

/// Finds the points and overlaps of two curves, sorted along the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_curve_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    b: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { pair(context, a, b, tolerance, result_out) }
}

/// Finds the points and overlaps of a curve and a surface, sorted along the curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_surface_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    b: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { pair(context, a, b, tolerance, result_out) }
}

/// The same with the surface as `a`. The result is still sorted along the curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_curve_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { pair(context, a, b, tolerance, result_out) }
}

/// Finds the points, branches and regions that two surfaces share.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { pair(context, a, b, tolerance, result_out) }
}

/// Finds where a curve meets itself; both sets of parameters are on it. Seams and cusps are not reported.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_self_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { alone(context, a, tolerance, result_out) }
}

/// Finds where a surface meets itself; both sets of parameters are on it. Seams and poles are not reported.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_self_intersect(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { alone(context, a, tolerance, result_out) }
}

/// Intersects a curve with each of `count` curves, on the context's threads. `results` gets a
/// handle for each, to be freed one by one. The status is `NURBSX_PARTIAL` if any of them is partial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_curve_intersect_batch(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    count: i64,
    b: *const *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    results: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { batch(context, a, count, b, tolerance, results) }
}

/// Intersects a curve with each of `count` surfaces, in the same way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_surface_intersect_batch(
    context: *const nurbsx_context,
    a: *const nurbsx_curve,
    count: i64,
    b: *const *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    results: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { batch(context, a, count, b, tolerance, results) }
}

/// Intersects a surface with each of `count` curves, in the same way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_curve_intersect_batch(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    count: i64,
    b: *const *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    results: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { batch(context, a, count, b, tolerance, results) }
}

/// Intersects a surface with each of `count` surfaces, in the same way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_intersect_batch(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    count: i64,
    b: *const *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    results: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { batch(context, a, count, b, tolerance, results) }
}

/// Intersects a parametric surface with the planes that are `heights` from the origin along `normal`,
/// in the same way. The planes have no parameters in the results.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_cut_sections(
    context: *const nurbsx_context,
    surface: *const nurbsx_surface,
    normal: *const f64,
    count: i64,
    heights: *const f64,
    tolerance: *const nurbsx_tolerance,
    results: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe {
        new_results(count, results, |count| {
            let (surface, normal) = (&shared("surface", surface)?.0, doubles("normal", normal)?);
            context::context(context).sections(
                surface,
                normal,
                array("heights", heights, count)?,
                context::tolerance(tolerance)?,
            )
        })
    }
}
