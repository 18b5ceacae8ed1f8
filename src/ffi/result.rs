//! Reading a result.

use super::context::{self, nurbsx_tolerance};
use super::guard::{choice, entry, free, guard, has_room, put, shared};
use super::shapes::{new_curve, nurbsx_curve};
use super::status::nurbsx_status;
use crate::error::{Result, invalid, require};
use crate::{BSpline, Contact, Intersection, Location, Reason, Strips, VertexKind};

/// Everything that two shapes share. It cannot change, and outlives its inputs.
///
/// Parameters come in pairs; on a curve the second of a pair is zero.
pub struct nurbsx_result(pub(super) Intersection);

/// The kinds of thing in a result.
#[repr(i32)]
#[allow(dead_code)]
pub enum nurbsx_part {
    /// Isolated points.
    NURBSX_PART_POINTS = 0,
    /// The ends of branches.
    NURBSX_PART_VERTICES = 1,
    /// Common curves.
    NURBSX_PART_BRANCHES = 2,
    /// Areas in which two surfaces coincide.
    NURBSX_PART_REGIONS = 3,
    /// Boxes that were left undecided. There are some exactly if the call returned `NURBSX_PARTIAL`.
    NURBSX_PART_UNRESOLVED = 4,
    /// Under `NURBSX_METHOD_SUBDIVISION`, the cells of the first surface that may meet the second.
    NURBSX_PART_STRIP_A = 5,
    /// The same of the second surface.
    NURBSX_PART_STRIP_B = 6,
    /// The improved points of the strips.
    NURBSX_PART_STRIP_POINTS = 7,
}

/// How two shapes meet.
#[repr(i32)]
pub enum nurbsx_contact {
    /// At an angle. Such a branch runs along normal(a) x normal(b).
    NURBSX_CONTACT_TRANSVERSAL = 0,
    /// With a common tangent, within the tolerance.
    NURBSX_CONTACT_TANGENTIAL = 1,
    /// A curve lies in the other shape, or a branch bounds a region.
    NURBSX_CONTACT_OVERLAP = 2,
}

/// Why branches end at a vertex. Where several reasons hold, it is the first of them.
#[repr(i32)]
pub enum nurbsx_vertex_kind {
    /// A border of a surface is a single point here.
    NURBSX_VERTEX_POLE = 0,
    /// The shapes are tangent here, or an overlap ends inside both.
    NURBSX_VERTEX_SINGULAR = 1,
    /// A shape ends here.
    NURBSX_VERTEX_BORDER = 2,
    /// A closed shape's parameter starts again here.
    NURBSX_VERTEX_SEAM = 3,
    /// A surface has a sharp edge here.
    NURBSX_VERTEX_CREASE = 4,
    /// None: a loop has to start somewhere.
    NURBSX_VERTEX_ANCHOR = 5,
    /// None: the branch was cut off, and may go on in an unresolved box.
    NURBSX_VERTEX_UNRESOLVED = 6,
}

/// Why a box was left unresolved.
#[repr(i32)]
pub enum nurbsx_reason {
    /// The work budget ran out.
    NURBSX_REASON_WORK = 0,
    /// The memory budget ran out.
    NURBSX_REASON_MEMORY = 1,
    /// The call was cancelled, or its progress callback said to stop.
    NURBSX_REASON_CANCEL = 2,
    /// Rounding uses up the tolerance there.
    NURBSX_REASON_PRECISION = 3,
    /// What the shapes share there could not be read as points, curves or regions.
    NURBSX_REASON_TOPOLOGY = 4,
    /// A stored result does not say.
    NURBSX_REASON_UNKNOWN = 5,
}

/// One of the three B-splines of a branch, which share their parameter.
#[repr(i32)]
#[allow(dead_code)]
pub enum nurbsx_space {
    /// The curve in space.
    NURBSX_SPACE_XYZ = 0,
    /// The curve in the parameters of the first shape.
    NURBSX_SPACE_A = 1,
    /// The curve in the parameters of the second shape.
    NURBSX_SPACE_B = 2,
}

pub(super) fn contact_code(contact: Contact) -> i32 {
    (match contact {
        Contact::Transversal => nurbsx_contact::NURBSX_CONTACT_TRANSVERSAL,
        Contact::Tangential => nurbsx_contact::NURBSX_CONTACT_TANGENTIAL,
        Contact::Overlap => nurbsx_contact::NURBSX_CONTACT_OVERLAP,
    }) as i32
}

fn kind_code(kind: VertexKind) -> i32 {
    use nurbsx_vertex_kind::*;
    (match kind {
        VertexKind::Pole => NURBSX_VERTEX_POLE,
        VertexKind::Singular => NURBSX_VERTEX_SINGULAR,
        VertexKind::Border => NURBSX_VERTEX_BORDER,
        VertexKind::Seam => NURBSX_VERTEX_SEAM,
        VertexKind::Crease => NURBSX_VERTEX_CREASE,
        VertexKind::Anchor => NURBSX_VERTEX_ANCHOR,
        VertexKind::Unresolved => NURBSX_VERTEX_UNRESOLVED,
    }) as i32
}

pub(super) fn reason_code(reason: Reason) -> i32 {
    use nurbsx_reason::*;
    (match reason {
        Reason::Work => NURBSX_REASON_WORK,
        Reason::Memory => NURBSX_REASON_MEMORY,
        Reason::Cancel => NURBSX_REASON_CANCEL,
        Reason::Precision => NURBSX_REASON_PRECISION,
        Reason::Topology => NURBSX_REASON_TOPOLOGY,
        Reason::Unknown => NURBSX_REASON_UNKNOWN,
    }) as i32
}

pub(super) unsafe fn found<'a>(result: *const nurbsx_result) -> Result<&'a Intersection> {
    Ok(&unsafe { shared("result", result) }?.0)
}

unsafe fn spline<'a>(result: *const nurbsx_result, branch: i64, space: i32) -> Result<&'a BSpline> {
    let branch = entry("branch", branch, &unsafe { found(result) }?.branches)?;
    choice("space", space, &[&branch.xyz, &branch.a, &branch.b])
}

pub(super) unsafe fn put_locations(
    all: impl Iterator<Item = Location> + Clone,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
) {
    unsafe {
        put(xyz, all.clone().flat_map(|at| at.xyz));
        put(a, all.clone().flat_map(|at| at.a));
        put(b, all.flat_map(|at| at.b));
    }
}

/// Frees a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_free(result: *mut nurbsx_result) {
    unsafe { free(result) }
}

/// Counts the things of one `nurbsx_part`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_count(
    result: *const nurbsx_result,
    part: i32,
    count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let Intersection { points, vertices, branches, regions, unresolved, strips, .. } = found(result)?;
        let [a, b, improved] = strips.as_ref().map_or([0; 3], |own| [own.a.len(), own.b.len(), own.points.len()]);
        let counts = [points.len(), vertices.len(), branches.len(), regions.len(), unresolved.len(), a, b, improved];
        let count = choice("part", part, &counts)?;
        put(count_out, [count as i64]);
        Ok(())
    })
}

/// Gets a proved bound, at most the tolerance, on the distance of every point and curve from both
/// shapes at the parameters reported with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_get_error_bound(
    result: *const nurbsx_result,
    error_bound_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe { Ok(found(result).map(|found| put(error_bound_out, [found.error_bound]))?) })
}

/// Copies the isolated points: for each, 3 doubles to `xyz`, 2 to `a`, 2 to `b`, and a `nurbsx_contact`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_points(
    result: *const nurbsx_result,
    capacity: i64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
    contacts: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let points = &found(result)?.points;
        has_room(capacity, points.len())?;
        put_locations(points.iter().map(|point| point.location), xyz, a, b);
        put(contacts, points.iter().map(|point| contact_code(point.contact)));
        Ok(())
    })
}

/// Copies the vertices in the same way, each with a `nurbsx_vertex_kind`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_vertices(
    result: *const nurbsx_result,
    capacity: i64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
    kinds: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let vertices = &found(result)?.vertices;
        has_room(capacity, vertices.len())?;
        put_locations(vertices.iter().map(|vertex| vertex.location), xyz, a, b);
        put(kinds, vertices.iter().map(|vertex| kind_code(vertex.kind)));
        Ok(())
    })
}

/// Describes a branch: its first and last vertex, its first and last parameter, its `nurbsx_contact`,
/// and its own error bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_get_branch(
    result: *const nurbsx_result,
    branch: i64,
    vertices: *mut i64,
    domain: *mut f64,
    contact_out: *mut i32,
    error_bound_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let branch = entry("branch", branch, &found(result)?.branches)?;
        put(vertices, branch.vertices.map(|vertex| vertex as i64));
        put(domain, branch.xyz.domain());
        put(contact_out, [contact_code(branch.contact)]);
        put(error_bound_out, [branch.error_bound]);
        Ok(())
    })
}

/// Writes a branch's point at `t`, and its pair of parameters on each shape. Here and on a shape, a
/// parameter that rounding has taken just past an end of the domain counts as that end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_evaluate_branch(
    result: *const nurbsx_result,
    branch: i64,
    t: f64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        put_locations([entry("branch", branch, &found(result)?.branches)?.location(t)?].into_iter(), xyz, a, b);
        Ok(())
    })
}

/// Describes the B-spline of a branch in a `nurbsx_space`. It is polynomial and clamped; its points
/// have 3 coordinates in space, 2 on a surface, 1 on a curve and none on an implicit surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_get_spline(
    result: *const nurbsx_result,
    branch: i64,
    space: i32,
    degree_out: *mut i32,
    dimension_out: *mut i32,
    point_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let spline = spline(result, branch, space)?;
        put(degree_out, [spline.degree() as i32]);
        put(dimension_out, [spline.dimension() as i32]);
        put(point_count_out, [spline.point_count() as i64]);
        Ok(())
    })
}

/// Copies that B-spline: point_count + degree + 1 knots, and point_count times dimension coordinates.
/// `capacity` counts control points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_spline(
    result: *const nurbsx_result,
    branch: i64,
    space: i32,
    capacity: i64,
    knots: *mut f64,
    points: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let spline = spline(result, branch, space)?;
        has_room(capacity, spline.point_count())?;
        put(knots, spline.knots().iter().copied());
        put(points, spline.points().iter().copied());
        Ok(())
    })
}

/// Makes a curve of that B-spline, on the branch's parameter. Coordinates past its dimension are zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_branch_to_curve(
    result: *const nurbsx_result,
    branch: i64,
    space: i32,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe {
        new_curve(curve_out, || {
            let spline = spline(result, branch, space)?;
            require!(spline.dimension() > 0, "space = {space} is that of an implicit surface, which has no parameters");
            spline.to_curve()
        })
    }
}

/// Writes a polyline whose corners are on a branch, from end to end, and whose legs are proved within
/// the tolerance of it in space.
///
/// For each corner it writes the branch's parameter to `t`, 3 doubles to `xyz`, 2 to `a` and 2 to `b`.
/// `count_out` is written also when `capacity` is too small. If all four arrays are null, it only counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_branch_to_polyline(
    result: *const nurbsx_result,
    branch: i64,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    count_out: *mut i64,
    t: *mut f64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let polyline =
            entry("branch", branch, &found(result)?.branches)?.to_polyline(context::tolerance(tolerance)?)?;
        put(count_out, [polyline.t.len() as i64]);
        if [t, xyz, a, b].iter().any(|array| !array.is_null()) {
            has_room(capacity, polyline.t.len())?;
        }
        put(t, polyline.t);
        put_locations(polyline.locations.into_iter(), xyz, a, b);
        Ok(())
    })
}

/// Describes a region: the number of branches that bound it, and 1 if the two normals agree in it, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_get_region(
    result: *const nurbsx_result,
    region: i64,
    branch_count_out: *mut i64,
    normals_agree_out: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let region = entry("region", region, &found(result)?.regions)?;
        put(branch_count_out, [region.boundary.len() as i64]);
        put(normals_agree_out, [region.normals_agree.into()]);
        Ok(())
    })
}

/// Copies the branches that bound a region, loop after loop. The region lies to the left of each
/// in the first surface's parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_boundary(
    result: *const nurbsx_result,
    region: i64,
    capacity: i64,
    branches: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let boundary = &entry("region", region, &found(result)?.regions)?.boundary;
        has_room(capacity, boundary.len())?;
        put(branches, boundary.iter().map(|&branch| branch as i64));
        Ok(())
    })
}

/// Copies the unresolved boxes: for each, 4 doubles to `a` and 4 to `b`, the lowest pair of
/// parameters and then the highest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_unresolved(
    result: *const nurbsx_result,
    capacity: i64,
    a: *mut f64,
    b: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let boxes = &found(result)?.unresolved;
        has_room(capacity, boxes.len())?;
        put(a, boxes.iter().flat_map(|open| open.a).flatten());
        put(b, boxes.iter().flat_map(|open| open.b).flatten());
        Ok(())
    })
}

/// Copies the `nurbsx_reason` of each unresolved box, in the order of the boxes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_reasons(
    result: *const nurbsx_result,
    capacity: i64,
    reasons: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let boxes = &found(result)?.unresolved;
        has_room(capacity, boxes.len())?;
        put(reasons, boxes.iter().map(|open| reason_code(open.reason)));
        Ok(())
    })
}

unsafe fn strips<'a>(result: *const nurbsx_result) -> Result<&'a Strips> {
    let missing = || invalid!("result has no strips: it is not of two surfaces by NURBSX_METHOD_SUBDIVISION");
    unsafe { found(result) }?.strips.as_ref().ok_or_else(missing)
}

/// Copies the strip in `NURBSX_SPACE_A` or `NURBSX_SPACE_B`: for each cell 4 doubles, the lowest pair
/// of parameters and then the highest. The cells are proved to hold the intersection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_strip(
    result: *const nurbsx_result,
    space: i32,
    capacity: i64,
    cells: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let strips = strips(result)?;
        let strip = choice("space", space, &[None, Some(&strips.a), Some(&strips.b)])?;
        let strip = strip.ok_or_else(|| invalid!("space = NURBSX_SPACE_XYZ has no strip"))?;
        has_room(capacity, strip.len())?;
        put(cells, strip.iter().flatten().flatten().copied());
        Ok(())
    })
}

/// Copies the improved points of the strips: for each, 3 doubles to `xyz`, 2 to `a` and 2 to `b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_result_copy_strip_points(
    result: *const nurbsx_result,
    capacity: i64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let points = &strips(result)?.points;
        has_room(capacity, points.len())?;
        put_locations(points.iter().copied(), xyz, a, b);
        Ok(())
    })
}
