//! Points against a model: where they are, and what is closest to them.

use super::context::{self, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{self, Outcome, array, choice, doubles, guard, or_none, put_at, shared};
use super::models::{nurbsx_model, open};
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{Context, FacePoint, Located, Place, Scope, Status};

/// Where a point is in a model.
#[repr(i32)]
pub enum nurbsx_place {
    /// In no body.
    NURBSX_PLACE_OUTSIDE = 0,
    /// In a body, and further than the tolerance from its faces.
    NURBSX_PLACE_INSIDE = 1,
    /// Within the tolerance of a face, or in the gap at an edge.
    NURBSX_PLACE_ON = 2,
    /// A budget or a cancel has left it undecided, or the body contradicts itself there.
    NURBSX_PLACE_UNRESOLVED = 3,
}

/// What a closest point is sought on.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum nurbsx_scope {
    /// All faces of all bodies.
    NURBSX_SCOPE_MODEL = 0,
    /// One face, with its edges.
    NURBSX_SCOPE_FACE = 1,
    /// One edge.
    NURBSX_SCOPE_EDGE = 2,
}

/// The most points of a grid.
pub const NURBSX_MOST_GRID_POINTS: i32 = 268435456;

const _: () = assert!(NURBSX_MOST_GRID_POINTS as usize == crate::body::MOST_POINTS);

/// Writes each answer, and is partial if `write` says that any is undecided.
fn write_all<T>(answers: impl Iterator<Item = Result<T>>, write: impl Fn(usize, T) -> bool) -> Outcome<Status> {
    let mut is_complete = true;
    for (i, answer) in answers.enumerate() {
        is_complete &= write(i, answer?);
    }
    Ok(if is_complete { Status::Complete } else { Status::Partial })
}

/// Answers the points together, or a single one with no context in the way that needs no room.
unsafe fn answer<T>(
    context: *const nurbsx_context,
    (count, points): (i64, *const f64),
    one: impl Fn([f64; 3]) -> Result<T>,
    all: impl FnOnce(&Context, &[[f64; 3]]) -> Result<Vec<T>>,
    write: impl Fn(usize, T) -> bool,
) -> Outcome<Status> {
    let points = unsafe { array("points", points.cast::<[f64; 3]>(), guard::count("count", count)?) }?;
    match points {
        &[point] if context.is_null() => write_all([one(point)].into_iter(), write),
        _ => write_all(all(unsafe { context::context(context) }, points)?.into_iter().map(Ok), write),
    }
}

pub(super) fn place_code(place: Place) -> i32 {
    use nurbsx_place::*;
    (match place {
        Place::Outside => NURBSX_PLACE_OUTSIDE,
        Place::Inside => NURBSX_PLACE_INSIDE,
        Place::On => NURBSX_PLACE_ON,
        Place::Unresolved => NURBSX_PLACE_UNRESOLVED,
    }) as i32
}

/// The outputs of the two calls that locate points.
struct Places {
    places: *mut i32,
    bodies: *mut i64,
}

// Each row is written by one thread, and all have ended when the call returns.
unsafe impl Sync for Places {}

impl Places {
    unsafe fn put(&self, i: usize, found: Located) -> bool {
        unsafe {
            put_at(self.places, i, [place_code(found.place)]);
            put_at(self.bodies, i, [or_none(found.body)]);
        }
        found.place != Place::Unresolved
    }
}

/// The outputs that the two calls for closest points share.
struct Feet {
    distances: *mut f64,
    xyz: *mut f64,
    normals: *mut f64,
    indices: *mut i64,
    parameters: *mut f64,
    derivatives: *mut f64,
    unresolved: *mut i32,
}

impl Feet {
    unsafe fn put(&self, i: usize, own: FacePoint) -> bool {
        let ([u, v], [by_u, by_v]) = (own.parameters, own.derivatives);
        unsafe {
            put_at(self.distances, i, [own.distance]);
            put_at(self.xyz, i, own.xyz);
            put_at(self.normals, i, own.normal);
            put_at(self.indices, i, [own.body as i64, own.face as i64, or_none(own.edge), or_none(own.vertex)]);
            put_at(self.parameters, i, [u, v, own.t]);
            put_at(self.derivatives.cast(), i, [by_u, by_v, own.tangent]);
            put_at(self.unresolved, i, [(own.status == Status::Partial).into()]);
        }
        own.status == Status::Complete
    }
}

/// Locates `count` points, on the context's threads. For each it writes a `nurbsx_place`, and the first body
/// that it is in, or else on, or else -1.
///
/// Open bodies are passed over. A model with no closed body, or with an open one that its file gives as a
/// solid, is refused with a message that names the free edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_locate(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    count: i64,
    points: *const f64,
    tolerance: *const nurbsx_tolerance,
    places: *mut i32,
    bodies: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let (model, tolerance) = (open(model)?, tolerance_if_any(tolerance));
        answer(
            context,
            (count, points),
            |point| model.locate(point, tolerance),
            |context, points| context.locate(model, points, tolerance),
            |i, found| Places { places, bodies }.put(i, found),
        )
    })
}

/// The same for the points `origin + (i steps[0], j steps[1], k steps[2])` of a grid with 3 `counts`, with
/// i running fastest. One ray serves a whole line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_locate_grid(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    origin: *const f64,
    steps: *const f64,
    counts: *const i64,
    tolerance: *const nurbsx_tolerance,
    places: *mut i32,
    bodies: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let given = shared("counts", counts.cast::<[i64; 3]>())?;
        let [x, y, z] = [0, 1, 2].map(|k| guard::count(format_args!("counts[{k}]"), given[k]));
        let (origin, steps, tolerance) =
            (doubles("origin", origin)?, doubles("steps", steps)?, tolerance_if_any(tolerance));
        let (model, outputs) = (open(model)?, Places { places, bodies });
        let write = |i: usize, found: Located| _ = outputs.put(i, found);
        Ok(context::context(context).write_grid(model, (origin, steps, [x?, y?, z?]), tolerance, write)?)
    })
}

/// Finds the closest point to each of `count` points, on the context's threads. `scope` is a `nurbsx_scope`;
/// unless that is the whole model, `item` is the number of the face or the edge in body `body`.
///
/// For each point it writes:
/// - 1 double to `distances`, 3 to `xyz`, and to `normals` the face's unit normal;
/// - 4 integers to `indices`: the body, a face that has the point, and the edge and the vertex that it is on, or -1;
/// - 3 doubles to `parameters`: u and v on the face, and t on the edge's curve, or 0;
/// - 9 to `derivatives`: those of the face by u and by v, and that of the edge by t, or 0;
/// - to `unresolved` 1 if a budget or a cancel may have left a closer point unfound, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_closest(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    count: i64,
    points: *const f64,
    scope: i32,
    body: i64,
    item: i64,
    tolerance: *const nurbsx_tolerance,
    distances: *mut f64,
    xyz: *mut f64,
    normals: *mut f64,
    indices: *mut i64,
    parameters: *mut f64,
    derivatives: *mut f64,
    unresolved: *mut i32,
) -> nurbsx_status {
    use nurbsx_scope::*;
    let feet = Feet { distances, xyz, normals, indices, parameters, derivatives, unresolved };
    guard(|| unsafe {
        let (model, tolerance) = (open(model)?, tolerance_if_any(tolerance));
        let named = || -> Result<_> { Ok((guard::count("body", body)?, guard::count("item", item)?)) };
        let scope = match choice("scope", scope, &[NURBSX_SCOPE_MODEL, NURBSX_SCOPE_FACE, NURBSX_SCOPE_EDGE])? {
            NURBSX_SCOPE_MODEL => Scope::Model,
            NURBSX_SCOPE_FACE => named().map(|(body, face)| Scope::Face(body, face))?,
            NURBSX_SCOPE_EDGE => named().map(|(body, edge)| Scope::Edge(body, edge))?,
        };
        answer(
            context,
            (count, points),
            |point| model.closest(point, scope, tolerance),
            |context, points| context.closest(model, points, scope, tolerance),
            |i, found| feet.put(i, found),
        )
    })
}

/// The same on all closed bodies, with a distance that is negative inside any of them. A point whose sign is
/// undecided is unresolved. It refuses the models that `nurbsx_model_locate` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_signed_distance(
    context: *const nurbsx_context,
    model: *const nurbsx_model,
    count: i64,
    points: *const f64,
    tolerance: *const nurbsx_tolerance,
    distances: *mut f64,
    xyz: *mut f64,
    normals: *mut f64,
    indices: *mut i64,
    parameters: *mut f64,
    derivatives: *mut f64,
    unresolved: *mut i32,
) -> nurbsx_status {
    let feet = Feet { distances, xyz, normals, indices, parameters, derivatives, unresolved };
    guard(|| unsafe {
        let (model, tolerance) = (open(model)?, tolerance_if_any(tolerance));
        answer(
            context,
            (count, points),
            |point| model.signed_distance(point, tolerance),
            |context, points| context.signed_distance(model, points, tolerance),
            |i, found| feet.put(i, found),
        )
    })
}
