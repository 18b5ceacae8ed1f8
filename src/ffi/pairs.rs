//! Many surfaces against many.

use super::context::{self, nurbsx_context, nurbsx_tolerance};
use super::guard::{self, all_shared, create, entry, free, guard, put, shared};
use super::intersect::new_result;
use super::result::nurbsx_result;
use super::shapes::nurbsx_surface;
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{ListedIntersection, Status, Surface};

/// The pairs of two lists of surfaces that meet or are unresolved, sorted by their indices.
pub struct nurbsx_pairs(Vec<ListedIntersection>);

unsafe fn surfaces<'a>(name: &str, count: i64, handles: *const *const nurbsx_surface) -> Result<Vec<&'a Surface>> {
    let all = unsafe { all_shared(name, handles, guard::count(format_args!("{name}_count"), count)?) }?;
    Ok(all.into_iter().map(|surface| &surface.0).collect())
}

/// Intersects every surface of one list with every one of another, as a Boolean operation does with
/// the faces of two bodies: in one broad phase, with one job for the device, on the context's threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_intersect_lists(
    context: *const nurbsx_context,
    a_count: i64,
    a: *const *const nurbsx_surface,
    b_count: i64,
    b: *const *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    pairs_out: *mut *mut nurbsx_pairs,
) -> nurbsx_status {
    unsafe {
        create("pairs_out", pairs_out, || {
            let (a, b) = (surfaces("a", a_count, a)?, surfaces("b", b_count, b)?);
            let found = context::context(context).intersect_lists(&a, &b, context::tolerance(tolerance)?)?;
            let status = Status::of_all(found.iter().map(|pair| &pair.intersection));
            Ok((nurbsx_pairs(found), status))
        })
    }
}

/// Frees the pairs. Results that were taken from them stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_pairs_free(pairs: *mut nurbsx_pairs) {
    unsafe { free(pairs) }
}

/// Counts the pairs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_pairs_count(pairs: *const nurbsx_pairs, count_out: *mut i64) -> nurbsx_status {
    guard(|| unsafe { Ok(shared("pairs", pairs).map(|pairs| put(count_out, [pairs.0.len() as i64]))?) })
}

/// Writes the two indices of a pair, and makes a copy of its result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_pairs_get(
    pairs: *const nurbsx_pairs,
    pair: i64,
    indices: *mut i64,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe {
        new_result(result_out, || {
            let pair = entry("pair", pair, &shared("pairs", pairs)?.0)?;
            put(indices, pair.indices.map(|index| index as i64));
            Ok(pair.intersection.clone())
        })
    }
}
