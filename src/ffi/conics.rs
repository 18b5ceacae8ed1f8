//! The lines, circles and ellipses that curves are.

use super::guard::{entry, guard, put};
use super::meetings::{self, nurbsx_body_intersection};
use super::result::{found, nurbsx_result};
use super::slices::{curve_of, nurbsx_slice};
use super::status::nurbsx_status;
use crate::{Conic, ConicKind};

/// What a curve is, within the tolerance. `x` and `y` are its two axes.
#[repr(i32)]
pub enum nurbsx_conic_kind {
    /// None of the others.
    NURBSX_CONIC_NONE = 0,
    /// The points origin + t x. Its radii are 0.
    NURBSX_CONIC_LINE = 1,
    /// An ellipse whose radii are equal. Its range starts at 0.
    NURBSX_CONIC_CIRCLE = 2,
    /// The points origin + major cos(t) x + minor sin(t) y.
    NURBSX_CONIC_ELLIPSE = 3,
}

unsafe fn put_conic(conic: Option<Conic>, kind_out: *mut i32, [origin, axes, radii, range, bound]: [*mut f64; 5]) {
    let kind = match conic.map(|own| own.kind) {
        None => nurbsx_conic_kind::NURBSX_CONIC_NONE,
        Some(ConicKind::Line) => nurbsx_conic_kind::NURBSX_CONIC_LINE,
        Some(ConicKind::Circle) => nurbsx_conic_kind::NURBSX_CONIC_CIRCLE,
        Some(ConicKind::Ellipse) => nurbsx_conic_kind::NURBSX_CONIC_ELLIPSE,
    };
    unsafe {
        put(kind_out, [kind as i32]);
        put(origin, conic.map_or([0.0; 3], |own| own.origin));
        put(axes, conic.map_or([[0.0; 3]; 2], |own| own.axes).into_iter().flatten());
        put(radii, conic.map_or([0.0; 2], |own| own.radii));
        put(range, conic.map_or([0.0; 2], |own| own.range));
        put(bound, [conic.map_or(0.0, |own| own.error_bound)]);
    }
}

/// Finds the line, circle or ellipse that a branch is, within the tolerance of its call.
///
/// It writes a `nurbsx_conic_kind`; the start of a line or the centre, 3 doubles; two unit axes, 6; the major and
/// the minor radius; and the parameters at the branch's start and end, which rise, by 2 pi round a whole loop.
/// `error_bound_out` is a proved bound on the distance between that part and the branch's B-spline in space, both
/// ways and between their ends. With the branch's own bound it adds up to at most the tolerance. With
/// `NURBSX_CONIC_NONE` all are 0. The conic is found anew at each call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_get_conic(
    result: *const nurbsx_result,
    branch: i64,
    kind_out: *mut i32,
    origin: *mut f64,
    axes: *mut f64,
    radii: *mut f64,
    range: *mut f64,
    error_bound_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let conic = entry("branch", branch, &found(result)?.branches)?.conic();
        put_conic(conic, kind_out, [origin, axes, radii, range, error_bound_out]);
        Ok(())
    })
}

/// As `nurbsx_result_get_conic`, for a branch of two bodies. Its gap stands for its bound, unless that is wider
/// than the tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_body_intersection_get_conic(
    intersection: *const nurbsx_body_intersection,
    branch: i64,
    kind_out: *mut i32,
    origin: *mut f64,
    axes: *mut f64,
    radii: *mut f64,
    range: *mut f64,
    error_bound_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let conic = entry("branch", branch, &meetings::open(intersection)?.branches)?.conic();
        put_conic(conic, kind_out, [origin, axes, radii, range, error_bound_out]);
        Ok(())
    })
}

/// As `nurbsx_result_get_conic`, for a curve of a slice's loop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_slice_get_conic(
    slice: *const nurbsx_slice,
    r#loop: i64,
    curve: i64,
    kind_out: *mut i32,
    origin: *mut f64,
    axes: *mut f64,
    radii: *mut f64,
    range: *mut f64,
    error_bound_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        put_conic(curve_of(slice, r#loop, curve)?.conic(), kind_out, [origin, axes, radii, range, error_bound_out]);
        Ok(())
    })
}
