//! Names, and what is known of a shape.

use std::ffi::c_char;

use super::context::{nurbsx_tolerance, tolerance_if_any};
use super::guard::{choice, create, free, guard, put_list, put_text, shared, text};
use super::shapes::{Handle, nurbsx_curve, nurbsx_surface};
use super::status::nurbsx_status;
use crate::format::unix_seconds;
use crate::{Class, Knowledge};

/// What is known of one shape.
pub struct nurbsx_knowledge(Knowledge);

/// What a shape is, within a tolerance: an estimate, from fits to samples.
#[repr(i32)]
pub enum nurbsx_class {
    /// None of the others.
    NURBSX_CLASS_FREE_FORM = 0,
    /// A part of a straight line.
    NURBSX_CLASS_LINE = 1,
    /// A part of a circle.
    NURBSX_CLASS_CIRCLE = 2,
    /// A part of a plane.
    NURBSX_CLASS_PLANE = 3,
    /// A part of a circular cylinder.
    NURBSX_CLASS_CYLINDER = 4,
    /// A part of a circular cone.
    NURBSX_CLASS_CONE = 5,
    /// A part of a sphere.
    NURBSX_CLASS_SPHERE = 6,
    /// A part of a torus.
    NURBSX_CLASS_TORUS = 7,
}

/// A fact about a shape. Each is a list of doubles, which is empty where the fact does not apply.
#[repr(i32)]
#[allow(dead_code)]
pub enum nurbsx_fact {
    /// When it was made, in seconds since 1970.
    NURBSX_FACT_CREATED = 0,
    /// 1 if its weights differ, else 0.
    NURBSX_FACT_RATIONAL = 1,
    /// A `nurbsx_class`.
    NURBSX_FACT_CLASS = 2,
    /// The largest distance of a sample from that fit.
    NURBSX_FACT_DEVIATION = 3,
    /// The degree in each parameter, or the total degree of an implicit surface.
    NURBSX_FACT_DEGREE = 4,
    /// For each parameter, the derivatives that the knots keep continuous; infinite where there is one span.
    NURBSX_FACT_CONTINUITY = 5,
    /// For each parameter, 1 if its two ends meet, else 0.
    NURBSX_FACT_CLOSED = 6,
    /// For each border that is a single point, the parameter that is held (0 or 1) and its value.
    NURBSX_FACT_POLES = 7,
    /// The creases of a surface, or the corners of a curve, in the same way.
    NURBSX_FACT_CREASES = 8,
    /// The first and last parameter of each range over which a curve is straight.
    NURBSX_FACT_STRAIGHT_PATHS = 9,
    /// An estimate of the greatest speed over the least; 1 is even.
    NURBSX_FACT_UNEVENNESS = 10,
    /// The lowest and highest corner of a box that holds it.
    NURBSX_FACT_BOUNDS = 11,
    /// An estimate of a curve's arc length.
    NURBSX_FACT_LENGTH = 12,
    /// An estimate of a surface's area.
    NURBSX_FACT_AREA = 13,
    /// Estimates of the least and greatest curvature; on a surface, of the principal curvatures.
    NURBSX_FACT_CURVATURE = 14,
}

/// The values of each `nurbsx_fact`.
fn facts(known: &Knowledge) -> [Vec<f64>; 15] {
    use nurbsx_class::*;
    let class = match known.class {
        Class::FreeForm => NURBSX_CLASS_FREE_FORM,
        Class::Line => NURBSX_CLASS_LINE,
        Class::Circle => NURBSX_CLASS_CIRCLE,
        Class::Plane => NURBSX_CLASS_PLANE,
        Class::Cylinder => NURBSX_CLASS_CYLINDER,
        Class::Cone => NURBSX_CLASS_CONE,
        Class::Sphere => NURBSX_CLASS_SPHERE,
        Class::Torus => NURBSX_CLASS_TORUS,
    };
    let lines = |all: &[(usize, f64)]| all.iter().flat_map(|&(axis, value)| [axis as f64, value]).collect();
    [
        vec![unix_seconds(known.created) as f64],
        vec![known.is_rational.into()],
        vec![(class as i32).into()],
        Vec::from_iter(known.deviation),
        known.degree.iter().map(|&degree| degree as f64).collect(),
        known.continuity.iter().map(|order| order.map_or(f64::INFINITY, |order| order as f64)).collect(),
        known.is_closed.iter().map(|&is_closed| is_closed.into()).collect(),
        lines(&known.poles),
        lines(&known.creases),
        known.straight_paths.concat(),
        Vec::from_iter(known.unevenness),
        known.bounds.into_iter().flatten().flatten().collect(),
        Vec::from_iter(known.length),
        Vec::from_iter(known.area),
        known.curvature.into_iter().flatten().collect(),
    ]
}

unsafe fn describe(
    name: &str,
    shape: *const impl Handle,
    tolerance: *const nurbsx_tolerance,
    out: *mut *mut nurbsx_knowledge,
) -> nurbsx_status {
    unsafe {
        create("knowledge_out", out, || {
            Ok((nurbsx_knowledge(Knowledge::of(shared(name, shape)?.shape(), tolerance_if_any(tolerance))), ()))
        })
    }
}

/// Gives a curve a name in UTF-8 for journals, once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_set_name(curve: *const nurbsx_curve, name: *const c_char) -> nurbsx_status {
    guard(|| unsafe { Ok(shared("curve", curve)?.0.set_name(text("name", name)?)?) })
}

/// The same for a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_set_name(surface: *const nurbsx_surface, name: *const c_char) -> nurbsx_status {
    guard(|| unsafe { Ok(shared("surface", surface)?.0.set_name(text("name", name)?)?) })
}

/// Works out what is known of a curve. A null tolerance means 1e-9 of its size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_curve_describe(
    curve: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    knowledge_out: *mut *mut nurbsx_knowledge,
) -> nurbsx_status {
    unsafe { describe("curve", curve, tolerance, knowledge_out) }
}

/// The same for a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_describe(
    surface: *const nurbsx_surface,
    tolerance: *const nurbsx_tolerance,
    knowledge_out: *mut *mut nurbsx_knowledge,
) -> nurbsx_status {
    unsafe { describe("surface", surface, tolerance, knowledge_out) }
}

/// Frees knowledge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_knowledge_free(knowledge: *mut nurbsx_knowledge) {
    unsafe { free(knowledge) }
}

/// Writes the number of values of a `nurbsx_fact` and, unless `values` is null, those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_knowledge_get(
    knowledge: *const nurbsx_knowledge,
    fact: i32,
    capacity: i64,
    count_out: *mut i64,
    values: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let all = facts(&shared("knowledge", knowledge)?.0);
        put_list(choice("fact", fact, &all.each_ref())?.iter().copied(), capacity, count_out, values)
    })
}

/// Writes the length of the shape's name with its zero and, unless `name` is null, that. It may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_knowledge_get_name(
    knowledge: *const nurbsx_knowledge,
    capacity: i64,
    length_out: *mut i64,
    name: *mut c_char,
) -> nurbsx_status {
    guard(|| unsafe {
        put_text(shared("knowledge", knowledge)?.0.name.as_deref().unwrap_or_default(), capacity, name, length_out)
    })
}

/// The same for how it was made: "nurbs", "gregory", "implicit", or a constructor such as "sphere".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_knowledge_get_origin(
    knowledge: *const nurbsx_knowledge,
    capacity: i64,
    length_out: *mut i64,
    origin: *mut c_char,
) -> nurbsx_status {
    guard(|| unsafe { put_text(shared("knowledge", knowledge)?.0.origin, capacity, origin, length_out) })
}
