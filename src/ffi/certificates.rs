//! Roots of systems, characteristic points, enclosures, conversion of bounds, and verification.

use super::context::{self, nurbsx_context, nurbsx_tolerance};
use super::guard::{self, array, choice, create, doubles, free, guard, has_room, put, shared};
use super::result::{found, nurbsx_result, put_locations};
use super::shapes::{nurbsx_curve, nurbsx_surface, put_all};
use super::status::nurbsx_status;
use crate::error::{Result, require};
use crate::{Certainty, DerivativeBounds, Enclosure, Polynomial, Proof, Status};

/// The basis in which polynomials are given.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum nurbsx_basis {
    /// Products of powers of the unknowns.
    NURBSX_BASIS_POWER = 0,
    /// The tensor Bernstein basis of the domain.
    NURBSX_BASIS_BERNSTEIN = 1,
}

/// What is known of a box of unknowns.
#[repr(i32)]
pub enum nurbsx_certainty {
    /// It is proved to hold exactly one root.
    NURBSX_CERTAINTY_UNIQUE = 0,
    /// It is as small as was asked or as rounding allows, and may hold any number of roots.
    NURBSX_CERTAINTY_POSSIBLE = 1,
    /// The search ended before it was narrowed, as it does on a curve of roots.
    NURBSX_CERTAINTY_UNRESOLVED = 2,
}

/// The kinds of characteristic point of two surfaces.
#[repr(i32)]
pub enum nurbsx_characteristic {
    /// The intersection meets a border, a seam or a pole.
    NURBSX_CHARACTERISTIC_BORDER = 0,
    /// A branch turns back along the given direction.
    NURBSX_CHARACTERISTIC_TURNING = 1,
    /// The surfaces have one normal line; the point is halfway between them.
    NURBSX_CHARACTERISTIC_COLLINEAR = 2,
}

/// How a box of an enclosure was proved.
#[repr(i32)]
pub enum nurbsx_proof {
    /// By validated integration along a crossing.
    NURBSX_PROOF_TRANSVERSAL = 0,
    /// By validated integration along a tangent curve.
    NURBSX_PROOF_TANGENTIAL = 1,
    /// By subdivision, as around singular points and where contact holds only within the tolerance.
    NURBSX_PROOF_SUBDIVISION = 2,
}

/// Boxes that are proved to hold every common point of two surfaces.
pub struct nurbsx_enclosure(Enclosure);

use nurbsx_basis::*;
use nurbsx_certainty::*;
use nurbsx_characteristic::*;
use nurbsx_proof::*;

unsafe fn equations(
    basis: nurbsx_basis,
    degrees: &[i32],
    mut coefficients: *const f64,
    domain: &[[f64; 2]],
) -> Result<Vec<Polynomial>> {
    let mut equation = |degrees: &[i32]| {
        let degrees = degrees.iter().map(|&degree| guard::count("degree", degree)).collect::<Result<Vec<_>>>()?;
        let own = unsafe { array("coefficients", coefficients, Polynomial::coefficient_count(&degrees)?) }?;
        coefficients = own.as_ptr_range().end;
        match basis {
            NURBSX_BASIS_POWER => Polynomial::in_powers(&degrees, own),
            NURBSX_BASIS_BERNSTEIN => Polynomial::in_bernstein_basis(&degrees, own, domain),
        }
    };
    let named =
        |(i, degrees): (usize, &[i32])| equation(degrees).map_err(|error| error.within(format_args!("equations[{i}]")));
    degrees.chunks(domain.len()).enumerate().map(named).collect()
}

/// Finds boxes that hold all common roots of polynomials in 1 to 6 unknowns, within `domain`, which
/// has the least and greatest value of each unknown. The boxes are sorted, and about as narrow as
/// `resolution` where rounding allows.
///
/// `degrees` has, for each equation, its degree in each unknown. `coefficients` has those of one
/// equation after the other in a `nurbsx_basis`, with the last unknown's index running fastest.
/// For each box it writes 2 doubles an unknown to `ranges`, and a `nurbsx_certainty`. `count_out` is
/// written also when `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_system_solve(
    context: *const nurbsx_context,
    unknown_count: i32,
    equation_count: i32,
    basis: i32,
    degrees: *const i32,
    coefficients: *const f64,
    domain: *const f64,
    resolution: f64,
    capacity: i64,
    count_out: *mut i64,
    ranges: *mut f64,
    certainties: *mut i32,
) -> nurbsx_status {
    let solve = || unsafe {
        require!((1..=6).contains(&unknown_count), "unknown_count = {unknown_count} is not from 1 to 6");
        let domain = array("domain", domain.cast::<[f64; 2]>(), unknown_count as usize)?;
        let degrees = array("degrees", degrees, guard::count("equation_count", equation_count)? * domain.len())?;
        let basis = choice("basis", basis, &[NURBSX_BASIS_POWER, NURBSX_BASIS_BERNSTEIN])?;
        context::context(context).solve(&equations(basis, degrees, coefficients, domain)?, domain, resolution)
    };
    let code = |certainty: Certainty| match certainty {
        Certainty::Unique => NURBSX_CERTAINTY_UNIQUE,
        Certainty::Possible => NURBSX_CERTAINTY_POSSIBLE,
        Certainty::Unresolved => NURBSX_CERTAINTY_UNRESOLVED,
    };
    guard(|| unsafe {
        let roots = solve()?;
        put(count_out, [roots.len() as i64]);
        has_room(capacity, roots.len())?;
        put(ranges, roots.iter().flat_map(|root| root.ranges.as_flattened()).copied());
        put(certainties, roots.iter().map(|root| code(root.certainty) as i32));
        let is_open = roots.iter().any(|root| root.certainty == Certainty::Unresolved);
        Ok(if is_open { Status::Partial } else { Status::Complete })
    })
}

/// Finds the border points of two surfaces, their turning points along `direction`, a pair in the
/// first one's parameters, and their collinear normal points at which they are at most `distance` apart.
///
/// For each it writes 3 doubles to `xyz`, 2 to `a`, 2 to `b`, and a `nurbsx_characteristic`. For each
/// box in which more may lie, it writes 8 doubles to `unresolved`: the lowest and the highest pair of
/// parameters on the first surface, then on the second. `counts` gets the number of points and that of
/// boxes, also when `capacity` is too small for either.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_characterise(
    context: *const nurbsx_context,
    first: *const nurbsx_surface,
    second: *const nurbsx_surface,
    direction: *const f64,
    distance: f64,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    counts: *mut i64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
    kinds: *mut i32,
    unresolved: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let (first, second) = (&shared("first", first)?.0, &shared("second", second)?.0);
        let (direction, tolerance) = (doubles("direction", direction)?, context::tolerance(tolerance)?);
        let found = context::context(context).characteristic_points(first, second, direction, distance, tolerance)?;
        let lists = [
            (NURBSX_CHARACTERISTIC_BORDER as i32, &found.border),
            (NURBSX_CHARACTERISTIC_TURNING as i32, &found.turning),
            (NURBSX_CHARACTERISTIC_COLLINEAR as i32, &found.collinear),
        ];
        let points: Vec<_> = lists.iter().flat_map(|&(kind, list)| list.iter().map(move |&at| (kind, at))).collect();
        put(counts, [points.len() as i64, found.unresolved.len() as i64]);
        has_room(capacity, points.len().max(found.unresolved.len()))?;
        put_locations(points.iter().map(|point| point.1), xyz, a, b);
        put(kinds, points.iter().map(|point| point.0));
        put(unresolved, found.unresolved.iter().flat_map(|open| [open.a, open.b]).flatten().flatten());
        Ok(found.status())
    })
}

/// Encloses the exact intersection of two surfaces, given their `result` at this tolerance. No box's
/// diagonal is longer than `width`; zero means 1% of the size of the two. `NURBSX_PARTIAL` says that
/// a budget or a cancel left some boxes wider; they still hold everything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_enclose(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_surface,
    result: *const nurbsx_result,
    tolerance: *const nurbsx_tolerance,
    width: f64,
    enclosure_out: *mut *mut nurbsx_enclosure,
) -> nurbsx_status {
    unsafe {
        create("enclosure_out", enclosure_out, || {
            let (a, b, width) = (&shared("a", a)?.0, &shared("b", b)?.0, (width != 0.0).then_some(width));
            let enclosure =
                context::context(context).enclose(a, b, found(result)?, context::tolerance(tolerance)?, width)?;
            let status = enclosure.status;
            Ok((nurbsx_enclosure(enclosure), status))
        })
    }
}

/// Frees an enclosure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_enclosure_free(enclosure: *mut nurbsx_enclosure) {
    unsafe { free(enclosure) }
}

/// Counts the boxes, and the places at which the integration stopped because it became singular.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_enclosure_count(
    enclosure: *const nurbsx_enclosure,
    box_count_out: *mut i64,
    stop_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let enclosure = &shared("enclosure", enclosure)?.0;
        put(box_count_out, [enclosure.boxes.len() as i64]);
        put(stop_count_out, [enclosure.stops.len() as i64]);
        Ok(())
    })
}

/// Copies the boxes, the chain of each branch in order and then those from subdivision. For each it
/// writes the lowest and the highest corner, 6 doubles to `xyz`, 4 to `a` and 4 to `b`, and a `nurbsx_proof`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_enclosure_copy_boxes(
    enclosure: *const nurbsx_enclosure,
    capacity: i64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
    proofs: *mut i32,
) -> nurbsx_status {
    let code = |proof: Proof| match proof {
        Proof::Transversal => NURBSX_PROOF_TRANSVERSAL,
        Proof::Tangential => NURBSX_PROOF_TANGENTIAL,
        Proof::Subdivision => NURBSX_PROOF_SUBDIVISION,
    };
    guard(|| unsafe {
        let boxes = &shared("enclosure", enclosure)?.0.boxes;
        has_room(capacity, boxes.len())?;
        put(xyz, boxes.iter().flat_map(|own| own.xyz).flatten());
        put(a, boxes.iter().flat_map(|own| own.a).flatten());
        put(b, boxes.iter().flat_map(|own| own.b).flatten());
        put(proofs, boxes.iter().map(|own| code(own.proof) as i32));
        Ok(())
    })
}

/// Copies the stops: for each, 3 doubles to `xyz`, 2 to `a` and 2 to `b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_enclosure_copy_stops(
    enclosure: *const nurbsx_enclosure,
    capacity: i64,
    xyz: *mut f64,
    a: *mut f64,
    b: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let stops = &shared("enclosure", enclosure)?.0.stops;
        has_room(capacity, stops.len())?;
        put_locations(stops.iter().copied(), xyz, a, b);
        Ok(())
    })
}

/// Writes 5 proved bounds on the lengths of a NURBS surface's derivatives: by u, v, uu, uv and vv.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_bound_derivatives(
    surface: *const nurbsx_surface,
    bounds: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let found = DerivativeBounds::of(&shared("surface", surface)?.0)?;
        put_all("bounds", bounds, &[&found.first()[..], &found.second()].concat())
    })
}

unsafe fn convert(
    count: i32,
    bounds: *const f64,
    out: *mut f64,
    convert: impl FnOnce(&[DerivativeBounds]) -> Result<f64>,
) -> nurbsx_status {
    guard(|| unsafe {
        let all = array("bounds", bounds.cast::<[f64; 5]>(), guard::count("surface_count", count)?)?;
        let all = all.iter().map(|&[u, v, uu, uv, vv]| DerivativeBounds::new([u, v], [uu, uv, vv]));
        put(out, [convert(&all.collect::<Result<Vec<_>>>()?)?]);
        Ok(())
    })
}

/// Bounds how far, in all, the points of some surfaces move when no parameter changes by more than
/// `parameter_bound`. `bounds` has those 5 values for each surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_bound_to_model_space(
    surface_count: i32,
    bounds: *const f64,
    parameter_bound: f64,
    model_bound_out: *mut f64,
) -> nurbsx_status {
    unsafe {
        convert(surface_count, bounds, model_bound_out, |all| DerivativeBounds::to_model_space(all, parameter_bound))
    }
}

/// The inverse: a change of parameters that moves the points by at most `model_bound` in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_bound_to_parameter_space(
    surface_count: i32,
    bounds: *const f64,
    model_bound: f64,
    parameter_bound_out: *mut f64,
) -> nurbsx_status {
    unsafe {
        convert(surface_count, bounds, parameter_bound_out, |all| {
            DerivativeBounds::to_parameter_space(all, model_bound)
        })
    }
}

/// Measures and bounds the gap along anyone's intersection curve of two surfaces. `path_a` and `path_b`
/// are its curves in their parameters, with u and v as x and y; `curve` is the one in space, or null.
/// All share their parameter.
///
/// The gap is the larger distance of `curve` from the two surfaces, or without one the distance between
/// those. It writes the largest gap among samples, with its parameter and point, and a proved upper bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_surface_surface_verify(
    context: *const nurbsx_context,
    a: *const nurbsx_surface,
    b: *const nurbsx_surface,
    path_a: *const nurbsx_curve,
    path_b: *const nurbsx_curve,
    curve: *const nurbsx_curve,
    tolerance: *const nurbsx_tolerance,
    measured_out: *mut f64,
    t_out: *mut f64,
    xyz: *mut f64,
    bound_out: *mut f64,
) -> nurbsx_status {
    guard(|| unsafe {
        let (a, b) = (&shared("a", a)?.0, &shared("b", b)?.0);
        let (paths, curve) =
            ([&shared("path_a", path_a)?.0, &shared("path_b", path_b)?.0], curve.as_ref().map(|curve| &curve.0));
        let found = context::context(context).verify(a, b, paths, curve, context::tolerance(tolerance)?)?;
        put(measured_out, [found.measured]);
        put(t_out, [found.t]);
        put(xyz, found.xyz);
        put(bound_out, [found.bound]);
        Ok(())
    })
}
