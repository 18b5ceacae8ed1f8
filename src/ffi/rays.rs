//! Rays and particles against a model.

use std::cell::Cell;

use super::context::{self, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{self, Outcome, array, array_if_any, choice, guard, has_room, index, put, put_at};
use super::models::{nurbsx_model, open};
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{FaceHit, Passage, Ray, Status, Wanted};

/// What a ray does at a hit.
#[repr(i32)]
pub enum nurbsx_passage {
    /// It goes into a closed body, or through a face of an open one against its normal.
    NURBSX_PASSAGE_ENTERS = 0,
    /// It comes out, or goes through along the normal.
    NURBSX_PASSAGE_LEAVES = 1,
    /// It stays on the side that it is on.
    NURBSX_PASSAGE_TOUCHES = 2,
    /// A particle has no hit.
    NURBSX_PASSAGE_NONE = 3,
}

// The room for one ray's hits, which a thread keeps from call to call.
thread_local!(static SPARE: Cell<Vec<FaceHit>> = const { Cell::new(Vec::new()) });

/// The number of a caller's rays, and what gives each.
pub(super) unsafe fn given(
    count: i64,
    [origins, directions, limits]: [*const f64; 3],
) -> Result<(usize, impl Fn(usize) -> Ray + Sync)> {
    let count = guard::count("count", count)?;
    let origins = unsafe { array("origins", origins.cast::<[f64; 3]>(), count) }?;
    let directions = unsafe { array("directions", directions.cast::<[f64; 3]>(), count) }?;
    let limits = unsafe { array_if_any(limits, count) };
    Ok((count, move |i: usize| Ray::new(origins[i], directions[i], limits.map_or(f64::INFINITY, |limits| limits[i]))))
}

/// The outputs that rays and particles share.
struct Columns {
    t: *mut f64,
    passages: *mut i32,
    bodies: *mut i64,
    faces: *mut i64,
    parameters: *mut f64,
    normals: *mut f64,
    unresolved: *mut i32,
}

impl Columns {
    /// Without a hit, the ray ends at `limit`.
    unsafe fn put(&self, i: usize, hit: Option<&FaceHit>, limit: f64) {
        use nurbsx_passage::*;
        let passage = match hit.map(|hit| hit.kind) {
            Some(Passage::Enters) => NURBSX_PASSAGE_ENTERS,
            Some(Passage::Leaves) => NURBSX_PASSAGE_LEAVES,
            Some(Passage::Touches) => NURBSX_PASSAGE_TOUCHES,
            None => NURBSX_PASSAGE_NONE,
        };
        unsafe {
            put_at(self.t, i, [hit.map_or(limit, |hit| hit.t)]);
            put_at(self.passages, i, [passage as i32]);
            put_at(self.bodies, i, [hit.map_or(-1, |hit| hit.body as i64)]);
            put_at(self.faces, i, [hit.map_or(-1, |hit| hit.face as i64)]);
            put_at(self.parameters, i, hit.map_or([0.0; 2], |hit| hit.parameters));
            put_at(self.normals, i, hit.map_or([0.0; 3], |hit| hit.normal));
        }
    }

    /// Flags those of `count` rays that are in the rising list `open`.
    unsafe fn put_unresolved(&self, count: usize, open: &[usize]) -> Status {
        unsafe { put(self.unresolved, (0..count).map(|ray| open.binary_search(&ray).is_ok().into())) };
        if open.is_empty() { Status::Complete } else { Status::Partial }
    }
}

/// The list of unresolved rays, if there is only one ray.
fn open_if(status: Status) -> &'static [usize] {
    if status == Status::Complete { &[] } else { &[0] }
}

/// Finds the hits of `count` rays, on the context's threads. In each closed body, entering and leaving alternate.
///
/// The rays, `wanted`, `capacity` and `ends` are those of `nurbsx_surface_cast_rays`. For each hit it writes t, a
/// `nurbsx_passage`, the body, the face, 2 `parameters` on that, and its unit normal. At an edge or a vertex, the
/// face is one of those that meet there. `unresolved[i]` is 1 if the hits of ray i may be wrong or incomplete, for
/// a budget, a cancel or a body that contradicts itself, and else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_rays(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    count: i64,
    origins: *const f64,
    directions: *const f64,
    limits: *const f64,
    wanted: i32,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    ends: *mut i64,
    t: *mut f64,
    passages: *mut i32,
    bodies: *mut i64,
    faces: *mut i64,
    parameters: *mut f64,
    normals: *mut f64,
    unresolved: *mut i32,
) -> nurbsx_status {
    let columns = Columns { t, passages, bodies, faces, parameters, normals, unresolved };
    let write = |hits: &[FaceHit], own_ends: &[usize], open: &[usize]| -> Outcome<Status> {
        unsafe {
            put(ends, own_ends.iter().map(|&end| end as i64));
            has_room(capacity, hits.len())?;
            hits.iter().enumerate().for_each(|(i, hit)| columns.put(i, Some(hit), hit.t));
            Ok(columns.put_unresolved(own_ends.len(), open))
        }
    };
    guard(|| unsafe {
        let (model, tolerance) = (open(model)?, tolerance_if_any(tolerance));
        let (count, ray) = given(count, [origins, directions, limits])?;
        let wanted = choice("wanted", wanted, &[Wanted::First, Wanted::All])?;
        if count != 1 || !context.is_null() {
            let rays: Vec<Ray> = (0..count).map(ray).collect();
            let found = context::context(context).rays(model, &rays, wanted, tolerance)?;
            return write(&found.hits, &found.ends, &found.unresolved);
        }
        let mut hits = SPARE.try_with(Cell::take).unwrap_or_default();
        hits.clear();
        let status = model.rays(ray(0), wanted, tolerance, &mut hits)?;
        let outcome = write(&hits, &[hits.len()], open_if(status));
        // A thread that is ending keeps nothing.
        let _ = SPARE.try_with(|spare| spare.set(hits));
        outcome
    })
}

/// Moves `count` particles along their rays to the next face, on the context's threads. Particle i is in body
/// `inside[i]` and gets the place where it leaves that. If that is -1, or `inside` is null, it is in no body and
/// gets the place where it enters one.
///
/// A ray may start at the last hit, in any direction, and does not find that again. If it leads straight back
/// through the face, or into a body that touches, the hit is at t = 0.
///
/// The outputs are those of `nurbsx_model_rays`, with one entry for each particle. One without a hit gets
/// `NURBSX_PASSAGE_NONE`, its limit as t, -1 as body and face, and zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_track(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    count: i64,
    origins: *const f64,
    directions: *const f64,
    limits: *const f64,
    inside: *const i64,
    tolerance: *const nurbsx_tolerance,
    t: *mut f64,
    passages: *mut i32,
    bodies: *mut i64,
    faces: *mut i64,
    parameters: *mut f64,
    normals: *mut f64,
    unresolved: *mut i32,
) -> nurbsx_status {
    let columns = Columns { t, passages, bodies, faces, parameters, normals, unresolved };
    guard(|| unsafe {
        let (model, tolerance) = (open(model)?, tolerance_if_any(tolerance));
        let (count, ray) = given(count, [origins, directions, limits])?;
        let inside = array_if_any(inside, count);
        let body_of = |i: usize| {
            let body = inside.map(|all| all[i]).filter(|&body| body != -1);
            body.map(|body| index(format_args!("inside[{i}]"), body, model.bodies().len())).transpose()
        };
        if count == 1 && context.is_null() {
            let (hit, status) = model.track(ray(0), body_of(0)?, tolerance)?;
            columns.put(0, hit.as_ref(), ray(0).limit);
            return Ok(columns.put_unresolved(1, open_if(status)));
        }
        let (rays, inside): (Vec<Ray>, Vec<_>) =
            ((0..count).map(ray).collect(), (0..count).map(body_of).collect::<Result<_>>()?);
        let found = context::context(context).track(model, &rays, &inside, tolerance)?;
        rays.iter().enumerate().for_each(|(i, ray)| columns.put(i, found.of(i).first(), ray.limit));
        Ok(columns.put_unresolved(count, &found.unresolved))
    })
}
