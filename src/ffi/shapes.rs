//! Curves and surfaces.

use super::descriptor::{self, nurbsx_descriptor};
use super::guard::{Outcome, array, count, create, doubles, exclusive, free, guard, put, shared};
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{Curve, Frame, Surface};

/// A curve. Its shape cannot change, and it may be used from any thread.
pub struct nurbsx_curve(pub(super) Curve);

/// A NURBS surface, a Gregory patch or an implicit surface. Its shape cannot change, and it may be used from any thread.
pub struct nurbsx_surface(pub(super) Surface);

pub(super) unsafe fn frame(frame: *const f64) -> Result<Frame> {
    let parts = unsafe { frame.cast::<[[f64; 3]; 3]>().as_ref() };
    parts.map_or(Ok(Frame::default()), |&[origin, axis, reference]| {
        Frame::new(origin, axis, reference).map_err(|error| error.within("frame"))
    })
}

pub(super) unsafe fn new_curve(out: *mut *mut nurbsx_curve, make: impl FnOnce() -> Result<Curve>) -> nurbsx_status {
    unsafe { create("curve_out", out, || Ok((nurbsx_curve(make()?), ()))) }
}

pub(super) unsafe fn new_surface(
    out: *mut *mut nurbsx_surface,
    make: impl FnOnce() -> Result<Surface>,
) -> nurbsx_status {
    unsafe { create("surface_out", out, || Ok((nurbsx_surface(make()?), ()))) }
}

pub(super) unsafe fn put_all(name: &str, out: *mut f64, values: &[f64]) -> Outcome {
    unsafe { put(exclusive(name, out).map(|_| out)?, values.iter().copied()) };
    Ok(())
}

/// Makes a NURBS curve from a copy of the host's arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_create(
    descriptor: *const nurbsx_descriptor,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe {
        new_curve(curve_out, || {
            let arrays = descriptor::read(descriptor, 1)?;
            let curve = Curve::new(arrays.degree[0], &arrays.knots[0], &arrays.points, arrays.weights.as_deref())?;
            arrays.domain[0].map_or_else(|| Ok(curve.clone()), |domain| curve.restricted(domain))
        })
    }
}

/// Makes the segment between two points; its parameter runs from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_create_segment(
    start: *const f64,
    end: *const f64,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe { new_curve(curve_out, || Curve::segment(doubles("start", start)?, doubles("end", end)?)) }
}

/// Makes the arc about the frame's axis between two angles in radians, at most a turn apart. The
/// parameter runs between them and equals the angle at the knots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_create_arc(
    frame: *const f64,
    radius: f64,
    start_angle: f64,
    end_angle: f64,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe { new_curve(curve_out, || Curve::arc(&self::frame(frame)?, radius, [start_angle, end_angle])) }
}

/// Frees a curve. Results made from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_free(curve: *mut nurbsx_curve) {
    unsafe { free(curve) }
}

/// Writes the first and last parameter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_get_domain(curve: *const nurbsx_curve, domain: *mut f64) -> nurbsx_status {
    guard(|| unsafe { put_all("domain", domain, &shared("curve", curve)?.0.domain()) })
}

/// Writes the point at `t` and its derivatives up to `order`: 3 (order + 1) doubles. At a knot they
/// are the later span's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_evaluate(
    curve: *const nurbsx_curve,
    t: f64,
    order: i32,
    xyz: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        put_all("xyz", xyz, shared("curve", curve)?.0.derivatives(t, count("order", order)?)?.as_flattened())
    })
}

/// Makes a NURBS surface from a copy of the host's arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create(
    descriptor: *const nurbsx_descriptor,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe {
        new_surface(surface_out, || {
            let arrays = descriptor::read(descriptor, 2)?;
            let surface = Surface::new(
                arrays.degree,
                [&arrays.knots[0], &arrays.knots[1]],
                &arrays.points,
                arrays.weights.as_deref(),
            )?;
            match arrays.domain {
                [None, None] => Ok(surface),
                domain => surface.restricted([0, 1].map(|axis| domain[axis].unwrap_or(surface.domain()[axis]))),
            }
        })
    }
}

/// Makes a rectangle of the frame's xy plane. `domain` holds the range of x and then of y, which are its parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_plane(
    frame: *const f64,
    domain: *const f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe {
        new_surface(surface_out, || {
            doubles("domain", domain).and_then(|[a, b, c, d]| Surface::plane(&self::frame(frame)?, [a, b], [c, d]))
        })
    }
}

/// Makes the cylinder from the frame's origin up to `height`. On it, as on the cone, the sphere and
/// the torus, u runs from 0 to 2 pi about the axis and the normals point outward. v is the height.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_cylinder(
    frame: *const f64,
    radius: f64,
    height: f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe { new_surface(surface_out, || Surface::cylinder(&self::frame(frame)?, radius, height)) }
}

/// Makes the cone with these radii at the frame's origin and at `height`; one may be zero. v is the height.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_cone(
    frame: *const f64,
    base_radius: f64,
    top_radius: f64,
    height: f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe { new_surface(surface_out, || Surface::cone(&self::frame(frame)?, [base_radius, top_radius], height)) }
}

/// Makes the sphere about the frame's origin. v runs from -pi/2 to pi/2 between the poles on its axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_sphere(
    frame: *const f64,
    radius: f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe { new_surface(surface_out, || Surface::sphere(&self::frame(frame)?, radius)) }
}

/// Makes the ring torus about the frame's axis. v runs from 0 to 2 pi about the tube from its outer equator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_torus(
    frame: *const f64,
    major_radius: f64,
    minor_radius: f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe { new_surface(surface_out, || Surface::torus(&self::frame(frame)?, major_radius, minor_radius)) }
}

/// Frees a surface. Results made from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_free(surface: *mut nurbsx_surface) {
    unsafe { free(surface) }
}

/// Writes the first and last u, then the first and last v.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_get_domain(surface: *const nurbsx_surface, domain: *mut f64) -> nurbsx_status {
    guard(|| unsafe { put_all("domain", domain, shared("surface", surface)?.0.domain().as_flattened()) })
}

/// Writes the partial derivatives up to `order` in each parameter: 3 (order + 1)^2 doubles, in which
/// vector i (order + 1) + j is taken i times by u and j times by v. Order 0 gives the point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_evaluate(
    surface: *const nurbsx_surface,
    u: f64,
    v: f64,
    order: i32,
    xyz: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        put_all("xyz", xyz, shared("surface", surface)?.0.derivatives(u, v, count("order", order)?)?.as_flattened())
    })
}

unsafe fn put_normals<const N: usize>(
    surface: *const nurbsx_surface,
    (name, places, length): (&str, *const f64, i64),
    find: impl FnOnce(&Surface, &[[f64; N]]) -> Result<Vec<[f64; 3]>>,
    normals: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let found = find(&shared("surface", surface)?.0, array(name, places.cast(), count("count", length)?)?)?;
        if found.is_empty() { Ok(()) } else { put_all("normals", normals, found.as_flattened()) }
    })
}

/// Writes the unit normal at each of `count` pairs of parameters, such as those of hits or closest points.
///
/// It is along the derivative by u times that by v. At a pole it is the limit along the meridian, at a
/// crease that of the later span, and zero where the surface has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_evaluate_normals(
    surface: *const nurbsx_surface,
    count: i64,
    parameters: *const f64,
    normals: *mut f64,
) -> nurbsx_status {
    unsafe { put_normals(surface, ("parameters", parameters, count), Surface::normals, normals) }
}

/// The same for an implicit surface, at `count` points: the unit gradient, or zero where that vanishes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_evaluate_implicit_normals(
    surface: *const nurbsx_surface,
    count: i64,
    points: *const f64,
    normals: *mut f64,
) -> nurbsx_status {
    unsafe { put_normals(surface, ("points", points, count), Surface::implicit_normals, normals) }
}

type GregoryPoints = ([[[f64; 3]; 4]; 4], [[[f64; 3]; 2]; 2]);

unsafe fn gregory_points(points: *const f64, twins: *const f64) -> Result<GregoryPoints> {
    unsafe { Ok((*shared("points", points.cast())?, *shared("twins", twins.cast())?)) }
}

/// Makes a bicubic Gregory patch over the unit square from 4 by 4 `points` and 2 by 2 `twins`, with v
/// running fastest. Inner point (i, j) is (du points(i, j) + dv twins(i - 1, j - 1)) / (du + dv), where
/// du and dv are the distances of u and v from that point's corner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_create_gregory(
    points: *const f64,
    twins: *const f64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe {
        new_surface(surface_out, || {
            gregory_points(points, twins).and_then(|(points, twins)| Surface::gregory(&points, &twins))
        })
    }
}

/// Writes the rational Bezier patch that equals that Gregory patch: 8 by 8 points (w x, w y, w z, w),
/// with v running fastest. The weights at the four corners are zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_gregory_convert(points: *const f64, twins: *const f64, net: *mut f64) -> nurbsx_status {
    guard(|| unsafe {
        let (points, twins) = gregory_points(points, twins)?;
        put_all("net", net, Surface::gregory_as_bezier(&points, &twins)?.as_flattened())
    })
}

/// A handle that is a shape.
pub(super) trait Handle {
    fn shape(&self) -> &dyn crate::Shape;
}

impl Handle for nurbsx_curve {
    fn shape(&self) -> &dyn crate::Shape {
        &self.0
    }
}

impl Handle for nurbsx_surface {
    fn shape(&self) -> &dyn crate::Shape {
        &self.0
    }
}
