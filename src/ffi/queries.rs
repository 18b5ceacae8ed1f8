//! Closest points, rays and biarcs: calls that answer into the caller's arrays.

use super::context::{self, nurbsx_context, nurbsx_tolerance};
use super::guard::{self, Outcome, array, choice, doubles, guard, has_room, put, shared};
use super::result::contact_code;
use super::shapes::{Handle, nurbsx_curve, nurbsx_surface};
use super::status::nurbsx_status;
use crate::{Status, Wanted};

/// Which hits of a ray are wanted.
#[repr(i32)]
#[allow(dead_code)]
pub enum nurbsx_hits {
    /// The one with the least t.
    NURBSX_HITS_FIRST = 0,
    /// Every one. An overlap gives two, at its ends.
    NURBSX_HITS_ALL = 1,
}

unsafe fn closest(
    context: *const nurbsx_context,
    shape: &impl Handle,
    point: *const f64,
    tolerance: *const nurbsx_tolerance,
    [xyz, parameters, distance]: [*mut f64; 3],
) -> Outcome<Status> {
    unsafe {
        let found = context::context(context).closest_point(
            shape.shape(),
            doubles("point", point)?,
            context::tolerance(tolerance)?,
        )?;
        put(xyz, found.xyz);
        put(parameters, found.parameters);
        put(distance, [found.distance]);
        Ok(found.status)
    }
}

/// Finds the point of the whole curve that is closest to `point`: no other is closer by more than
/// the tolerance. Writes it, its pair of parameters, and its distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_find_closest(
    context: *const nurbsx_context,
    curve: *const nurbsx_curve,
    point: *const f64,
    tolerance: *const nurbsx_tolerance,
    xyz: *mut f64,
    parameters: *mut f64,
    distance_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe { closest(context, shared("curve", curve)?, point, tolerance, [xyz, parameters, distance_out]) })
}

/// The same for a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_find_closest(
    context: *const nurbsx_context,
    surface: *const nurbsx_surface,
    point: *const f64,
    tolerance: *const nurbsx_tolerance,
    xyz: *mut f64,
    parameters: *mut f64,
    distance_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        closest(context, shared("surface", surface)?, point, tolerance, [xyz, parameters, distance_out])
    })
}

unsafe fn closest_points(
    context: *const nurbsx_context,
    shape: &impl Handle,
    (count, points): (i64, *const f64),
    tolerance: *const nurbsx_tolerance,
    ([xyz, parameters, distances], unresolved): ([*mut f64; 3], *mut i32),
) -> Outcome<Status> {
    unsafe {
        let points = array("points", points.cast::<[f64; 3]>(), guard::count("count", count)?)?;
        let found = context::context(context).closest_points(shape.shape(), points, context::tolerance(tolerance)?)?;
        put(xyz, found.iter().flat_map(|one| one.xyz));
        put(parameters, found.iter().flat_map(|one| one.parameters));
        put(distances, found.iter().map(|one| one.distance));
        put(unresolved, found.iter().map(|one| (one.status == Status::Partial).into()));
        Ok(if found.iter().all(|one| one.status == Status::Complete) { Status::Complete } else { Status::Partial })
    }
}

/// Finds the closest point of the curve to each of `count` points, on the context's threads.
///
/// For each it writes 3 doubles to `xyz`, 2 to `parameters` and 1 to `distances`. `unresolved[i]` is 1 if
/// a budget or a cancel may have left a closer point unfound, else 0. The budgets hold for each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_find_closest_points(
    context: *const nurbsx_context,
    curve: *const nurbsx_curve,
    count: i64,
    points: *const f64,
    tolerance: *const nurbsx_tolerance,
    xyz: *mut f64,
    parameters: *mut f64,
    distances: *mut f64,
    unresolved: *mut i32,
) -> nurbsx_status {
    let outputs = ([xyz, parameters, distances], unresolved);
    guard(|| unsafe { closest_points(context, shared("curve", curve)?, (count, points), tolerance, outputs) })
}

/// The same for a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_find_closest_points(
    context: *const nurbsx_context,
    surface: *const nurbsx_surface,
    count: i64,
    points: *const f64,
    tolerance: *const nurbsx_tolerance,
    xyz: *mut f64,
    parameters: *mut f64,
    distances: *mut f64,
    unresolved: *mut i32,
) -> nurbsx_status {
    let outputs = ([xyz, parameters, distances], unresolved);
    guard(|| unsafe { closest_points(context, shared("surface", surface)?, (count, points), tolerance, outputs) })
}

/// The arguments that the two ray calls share.
struct Rays {
    count: i64,
    inputs: [*const f64; 3],
    wanted: i32,
    capacity: i64,
    ends: *mut i64,
    places: [*mut f64; 2],
    contacts: *mut i32,
    unresolved: *mut i32,
}

unsafe fn cast(
    context: *const nurbsx_context,
    shape: &impl Handle,
    tolerance: *const nurbsx_tolerance,
    rays: Rays,
) -> Outcome<Status> {
    unsafe {
        let wanted = choice("wanted", rays.wanted, &[Wanted::First, Wanted::All])?;
        let (count, ray) = super::rays::given(rays.count, rays.inputs)?;
        let found = context::context(context).cast_rays_from(
            shape.shape(),
            count,
            ray,
            wanted,
            context::tolerance(tolerance)?,
        )?;
        put(rays.ends, found.ends.iter().map(|&end| end as i64));
        has_room(rays.capacity, found.hits.len())?;
        put(rays.places[0], found.hits.iter().map(|hit| hit.t));
        put(rays.places[1], found.hits.iter().flat_map(|hit| hit.parameters));
        put(rays.contacts, found.hits.iter().map(|hit| contact_code(hit.contact)));
        put(rays.unresolved, (0..count).map(|ray| found.unresolved.binary_search(&ray).is_ok().into()));
        Ok(if found.unresolved.is_empty() { Status::Complete } else { Status::Partial })
    }
}

/// Casts `count` rays at a surface, on the context's threads.
///
/// Ray i is `origins[3i..] + t * directions[3i..]` for t from 0 to `limits[i]`, or without end if
/// `limits` is null. So a segment has its end minus its start as direction, and 1 as limit.
/// `wanted` is a `nurbsx_hits`.
///
/// The hits come ray after ray, each in rising t: one double to `t`, a pair to `parameters`, and a
/// `nurbsx_contact`. `ends[i]` is the number of hits of rays 0 to i. It is written also when
/// `capacity`, which counts hits, is too small; `count` is enough for first hits. `unresolved[i]` is
/// 1 if a budget or a cancel may have left out hits of ray i, else 0.
///
/// `nurbsx_surface_evaluate_normals` gives the normals at `parameters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_cast_rays(
    context: *const nurbsx_context,
    surface: *const nurbsx_surface,
    count: i64,
    origins: *const f64,
    directions: *const f64,
    limits: *const f64,
    wanted: i32,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    ends: *mut i64,
    t: *mut f64,
    parameters: *mut f64,
    contacts: *mut i32,
    unresolved: *mut i32,
) -> nurbsx_status {
    let rays = Rays {
        count,
        inputs: [origins, directions, limits],
        wanted,
        capacity,
        ends,
        places: [t, parameters],
        contacts,
        unresolved,
    };
    guard(|| unsafe { cast(context, shared("surface", surface)?, tolerance, rays) })
}

/// The same for a curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_cast_rays(
    context: *const nurbsx_context,
    curve: *const nurbsx_curve,
    count: i64,
    origins: *const f64,
    directions: *const f64,
    limits: *const f64,
    wanted: i32,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    ends: *mut i64,
    t: *mut f64,
    parameters: *mut f64,
    contacts: *mut i32,
    unresolved: *mut i32,
) -> nurbsx_status {
    let rays = Rays {
        count,
        inputs: [origins, directions, limits],
        wanted,
        capacity,
        ends,
        places: [t, parameters],
        contacts,
        unresolved,
    };
    guard(|| unsafe { cast(context, shared("curve", curve)?, tolerance, rays) })
}

/// Approximates a curve by arcs and lines that are proved within the tolerance of it.
///
/// For each it writes 9 doubles to `points` (the start, the middle and the end), 3 to `centres`, 2
/// to `ranges` (the parameters of the curve), and to `is_arc` 1, or 0 for a line, whose centre is
/// its middle. `count_out` is written also when `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_fit_biarcs(
    context: *const nurbsx_context,
    curve: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    count_out: *mut i64,
    points: *mut f64,
    centres: *mut f64,
    ranges: *mut f64,
    is_arc: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let arcs = context::context(context).biarcs(&shared("curve", curve)?.0, context::tolerance(tolerance)?)?;
        put(count_out, [arcs.len() as i64]);
        has_room(capacity, arcs.len())?;
        put(points, arcs.iter().flat_map(|arc| [arc.start, arc.middle, arc.end]).flatten());
        put(centres, arcs.iter().flat_map(|arc| arc.centre.unwrap_or(arc.middle)));
        put(ranges, arcs.iter().flat_map(|arc| arc.range));
        put(is_arc, arcs.iter().map(|arc| arc.centre.is_some().into()));
        Ok(())
    })
}
