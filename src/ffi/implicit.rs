//! Implicit surfaces.

use super::guard::{self, array, doubles};
use super::shapes::{self, new_surface, nurbsx_surface};
use super::status::nurbsx_status;
use crate::Surface;
use crate::error::Result;

unsafe fn corners(bounds: *const f64) -> Option<[[f64; 3]; 2]> {
    unsafe { bounds.cast::<[[f64; 3]; 2]>().as_ref() }.copied()
}

/// Makes the surface on which the sum of `count` terms c x^i y^j z^k vanishes, of total degree at most 8.
/// `powers` has i, j and k of each term. `bounds` is the lowest and highest corner of a box to which
/// the surface is limited, or null.
///
/// An implicit surface has no parameters: results have zeros for them, and it cannot be evaluated.
/// Its normal is the gradient.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_implicit(
    count: i64,
    powers: *const i32,
    coefficients: *const f64,
    bounds: *const f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    let term = |(index, (powers, &coefficient)): (usize, (&[i32; 3], &f64))| {
        let [i, j, k] = [0, 1, 2].map(|k| guard::count(format_args!("powers[{}]", 3 * index + k), powers[k]));
        Ok(([i?, j?, k?], coefficient))
    };
    unsafe {
        new_surface(surface_out, || {
            let count = guard::count("count", count)?;
            let terms = array("powers", powers.cast::<[i32; 3]>(), count)?.iter().zip(array(
                "coefficients",
                coefficients,
                count,
            )?);
            Surface::implicit(&terms.enumerate().map(term).collect::<Result<Vec<_>>>()?, corners(bounds))
        })
    }
}

/// Makes the frame's xy plane as an implicit surface, unbounded if `bounds` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_implicit_plane(
    frame: *const f64,
    bounds: *const f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe { new_surface(surface_out, || Surface::implicit_plane(&shapes::frame(frame)?, corners(bounds))) }
}

/// Makes the quadric with the 10 coefficients of xx, yy, zz, xy, yz, zx, x, y, z and 1 in the frame's
/// coordinates. `bounds` is in the world's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_implicit_quadric(
    frame: *const f64,
    coefficients: *const f64,
    bounds: *const f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe {
        new_surface(surface_out, || {
            Surface::implicit_quadric(&shapes::frame(frame)?, doubles("coefficients", coefficients)?, corners(bounds))
        })
    }
}

/// Makes the ring torus about the frame's axis as an implicit surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_implicit_torus(
    frame: *const f64,
    major_radius: f64,
    minor_radius: f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe { new_surface(surface_out, || Surface::implicit_torus(&shapes::frame(frame)?, major_radius, minor_radius)) }
}
