//! Reads a NURBS as its host keeps it.

use super::guard::{array, choice, count, shared};
use crate::error::{Error, ErrorKind, Result, invalid, require};
use crate::geometry::{Basis, MAX_CONTROL_POINTS};

/// How the knots of one parameter are given, for degree p and n control points.
#[repr(i32)]
#[derive(Clone, Copy, PartialEq)]
pub enum nurbsx_knot_form {
    /// All n + p + 1 of them, as in IGES, SISL and GoTools.
    NURBSX_KNOTS_FULL = 0,
    /// Without the first and the last, n + p - 1 of them, as in openNURBS.
    NURBSX_KNOTS_SHORT = 1,
    /// Distinct values with multiplicities that sum to n + p + 1, as in STEP and Open CASCADE.
    NURBSX_KNOTS_DISTINCT = 2,
    /// Distinct values over one period, with no control point repeated, as in Open CASCADE. The first
    /// and last multiplicity are equal, and all but the last sum to n.
    NURBSX_KNOTS_PERIODIC = 3,
}

/// Where the weights are.
#[repr(i32)]
#[derive(Clone, Copy, PartialEq)]
pub enum nurbsx_weight_form {
    /// There are none.
    NURBSX_WEIGHTS_NONE = 0,
    /// In `weights`, and the points are Euclidean.
    NURBSX_WEIGHTS_SEPARATE = 1,
    /// Each point is (w x, w y, w z, w), or (w x, w y, w) in two dimensions.
    NURBSX_WEIGHTS_HOMOGENEOUS = 2,
}

use nurbsx_knot_form::*;
use nurbsx_weight_form::*;

/// A NURBS curve or surface in the host's own arrays. Zero all of it, then set what applies.
///
/// In each pair the first entry is for u and the second for v; a curve uses only the first.
/// Coordinate k of point (i, j) is `points[i * point_stride[0] + j * point_stride[1] + k * coordinate_stride]`.
/// Strides count doubles and may be negative.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nurbsx_descriptor {
    /// `sizeof(nurbsx_descriptor)`.
    pub size: i64,
    /// 2 or 3; in two dimensions z is zero.
    pub dimension: i32,
    /// A `nurbsx_weight_form`.
    pub weight_form: i32,
    /// From 1 to 32.
    pub degree: [i32; 2],
    /// A `nurbsx_knot_form`.
    pub knot_form: [i32; 2],
    /// The number of control points.
    pub point_count: [i64; 2],
    /// The number of values in `knots`.
    pub knot_count: [i64; 2],
    /// Rising, and clamped or not. An inner one may be repeated more often than the degree if the shape is
    /// continuous there.
    pub knots: [*const f64; 2],
    /// One for each knot, in the distinct and the periodic form.
    pub multiplicities: [*const i32; 2],
    /// The control points.
    pub points: *const f64,
    /// If all are zero, the points are packed with v running fastest.
    pub point_stride: [i64; 2],
    /// Zero means 1.
    pub coordinate_stride: i64,
    /// Positive weights, in the separate form.
    pub weights: *const f64,
    /// If all are zero, the weights are packed with v running fastest.
    pub weight_stride: [i64; 2],
    /// The part to use: from and to in u, then in v. A pair of zeros means all of that parameter.
    /// It may reach past the knots by 1.4e-8 of their range, and then ends where they do.
    pub domain: [f64; 4],
}

/// The arrays that the Rust constructors take.
pub(super) struct Arrays {
    pub degree: [usize; 2],
    pub knots: [Vec<f64>; 2],
    pub points: Vec<[f64; 3]>,
    pub weights: Option<Vec<f64>>,
    pub domain: [Option<[f64; 2]>; 2],
}

/// Copies a shape of one or two `parameters`.
pub(super) unsafe fn read(descriptor: *const nurbsx_descriptor, parameters: usize) -> Result<Arrays> {
    let (size, known) = (*unsafe { shared("descriptor", descriptor.cast::<i64>()) }?, size_of::<nurbsx_descriptor>());
    require!(size == known as i64, "descriptor.size = {size} is not that of a nurbsx_descriptor, {known}");
    let descriptor = unsafe { &*descriptor };
    let dimension = descriptor.dimension;
    require!(dimension == 2 || dimension == 3, "dimension = {dimension} is neither 2 nor 3");
    let form = choice(
        "weight_form",
        descriptor.weight_form,
        &[NURBSX_WEIGHTS_NONE, NURBSX_WEIGHTS_SEPARATE, NURBSX_WEIGHTS_HOMOGENEOUS],
    )?;
    require!(
        form == NURBSX_WEIGHTS_SEPARATE || descriptor.weights.is_null(),
        "weights is set, but weight_form is not NURBSX_WEIGHTS_SEPARATE"
    );

    let (mut degree, mut stored, mut knots) = ([0; 2], [1; 2], [Vec::new(), vec![0.0; 2]]);
    let within = |axis: usize| move |error: Error| if parameters == 2 { error.within(["u", "v"][axis]) } else { error };
    for axis in 0..parameters {
        degree[axis] = count("degree", descriptor.degree[axis])
            .and_then(|p| Basis::check_degree(p).map(|()| p))
            .map_err(within(axis))?;
        stored[axis] = count("point_count", descriptor.point_count[axis]).map_err(within(axis))?;
    }
    if stored[0].max(1).saturating_mul(stored[1].max(1)) > MAX_CONTROL_POINTS {
        let message =
            format!("point_count = {:?} is above the limit of {MAX_CONTROL_POINTS} points", &stored[..parameters]);
        return Err(Error::new(ErrorKind::LimitExceeded, message));
    }
    for axis in 0..parameters {
        knots[axis] = unsafe { full_knots(descriptor, axis, degree[axis], stored[axis]) }.map_err(within(axis))?;
    }

    let width = i64::from(dimension) + i64::from(form == NURBSX_WEIGHTS_HOMOGENEOUS);
    let step = if descriptor.coordinate_stride == 0 { 1 } else { descriptor.coordinate_stride };
    let grid = Grid::new("point", descriptor.points, &descriptor.point_stride[..parameters], stored, (width, step))?;
    let own_weights =
        || Grid::new("weight", descriptor.weights, &descriptor.weight_stride[..parameters], stored, (1, 1));
    let own_weights = (form == NURBSX_WEIGHTS_SEPARATE).then(own_weights).transpose()?;
    // A periodic net goes round its stored points again.
    let counts = [0, 1].map(|axis| knots[axis].len() - degree[axis] - 1);
    let places = || (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| [i % stored[0], j % stored[1]]));
    let weight = |place: [usize; 2]| unsafe {
        own_weights.as_ref().map_or_else(|| grid.get(place, width - 1), |own| own.get(place, 0))
    };
    let point = |place: [usize; 2]| {
        // A weight that is not positive is left for the constructor to name.
        let divisor = Some(place)
            .filter(|_| form == NURBSX_WEIGHTS_HOMOGENEOUS)
            .map(weight)
            .filter(|w| w.is_finite() && *w > 0.0)
            .unwrap_or(1.0);
        [0, 1, 2].map(|k| if k < i64::from(dimension) { (unsafe { grid.get(place, k) }) / divisor } else { 0.0 })
    };
    let domain = [0, 2]
        .map(|first| Some([descriptor.domain[first], descriptor.domain[first + 1]]).filter(|range| *range != [0.0; 2]));
    let weights = (form != NURBSX_WEIGHTS_NONE).then(|| places().map(weight).collect());
    Ok(Arrays { degree, points: places().map(point).collect(), weights, domain, knots })
}

unsafe fn full_knots(descriptor: &nurbsx_descriptor, axis: usize, degree: usize, points: usize) -> Result<Vec<f64>> {
    let forms = [NURBSX_KNOTS_FULL, NURBSX_KNOTS_SHORT, NURBSX_KNOTS_DISTINCT, NURBSX_KNOTS_PERIODIC];
    let form = choice("knot_form", descriptor.knot_form[axis], &forms)?;
    let (given, full) = (count("knot_count", descriptor.knot_count[axis])?, points + degree + 1);
    let least = if form == NURBSX_KNOTS_PERIODIC { 2 } else { degree + 1 };
    require!(points >= least, "point_count = {points}, and degree {degree} needs at least {least}");
    let wanted = match form {
        NURBSX_KNOTS_FULL => full..=full,
        NURBSX_KNOTS_SHORT => full - 2..=full - 2,
        NURBSX_KNOTS_DISTINCT | NURBSX_KNOTS_PERIODIC => 2..=full,
    };
    let call = if wanted.start() == wanted.end() { wanted.end().to_string() } else { format!("2 to {full}") };
    require!(
        wanted.contains(&given),
        "knot_count = {given}, and {points} points of degree {degree} call for {call} in this knot_form"
    );
    let values = unsafe { array("knots", descriptor.knots[axis], given) }?;
    Basis::check_order(values)?;
    match form {
        NURBSX_KNOTS_FULL => return Ok(values.to_vec()),
        NURBSX_KNOTS_SHORT => return Ok([&values[..1], values, &values[given - 1..]].concat()),
        NURBSX_KNOTS_DISTINCT | NURBSX_KNOTS_PERIODIC => {}
    }

    let times = unsafe { array("multiplicities", descriptor.multiplicities[axis], given) }?;
    if let Some(i) = times.iter().position(|&times| times < 1) {
        return Err(invalid!("multiplicities[{i}] = {} is not positive", times[i]));
    }
    let (used, wanted) = if form == NURBSX_KNOTS_PERIODIC { (given - 1, points) } else { (given, full) };
    let sum: u64 = times[..used].iter().map(|&times| times as u64).sum();
    require!(
        sum == wanted as u64,
        "multiplicities[0] to [{}] sum to {sum}, and {points} points of degree {degree} call for {wanted}",
        used - 1
    );
    let run: Vec<f64> = values
        .iter()
        .zip(&times[..used])
        .flat_map(|(&value, &times)| std::iter::repeat_n(value, times as usize))
        .collect();
    if form == NURBSX_KNOTS_DISTINCT {
        return Ok(run);
    }
    require!(
        times[0] == times[given - 1],
        "multiplicities[0] = {} differs from the last, {}, in the periodic form",
        times[0],
        times[given - 1]
    );
    require!(
        times[0] as usize <= degree + 1,
        "multiplicities[0] = {} is above degree + 1 = {}, in the periodic form",
        times[0],
        degree + 1
    );
    let (start, end, before) = (values[0], values[given - 1], (degree + 1) as isize - times[0] as isize);
    let knot = |index: isize| {
        let (laps, own) = (index.div_euclid(points as isize), run[index.rem_euclid(points as isize) as usize]);
        if laps > 0 {
            end + (own - start) + (laps - 1) as f64 * (end - start)
        } else {
            own + laps as f64 * (end - start)
        }
    };
    Ok((-before..(points + degree + 1) as isize).map(knot).collect())
}

/// Doubles with strides whose offsets are known not to overflow.
struct Grid {
    base: *const f64,
    strides: [i64; 3],
}

impl Grid {
    fn new(name: &str, base: *const f64, given: &[i64], counts: [usize; 2], (width, step): (i64, i64)) -> Result<Self> {
        require!(!base.is_null(), "{name}s is null");
        let is_packed = given.iter().all(|&stride| stride == 0);
        require!(
            if is_packed { step == 1 } else { !given.contains(&0) },
            "{name}_stride = {given:?} has a zero beside strides that are set"
        );
        let strides = if is_packed {
            [counts[1] as i64 * width, width, 1]
        } else {
            [given[0], given.get(1).copied().unwrap_or(0), step]
        };
        let reach: i128 = strides
            .iter()
            .zip([counts[0] as i64, counts[1] as i64, width])
            .map(|(&stride, count)| i128::from(stride).abs() * i128::from(count))
            .sum();
        require!(reach < 1 << 40, "{name}_stride = {given:?} and coordinate_stride = {step} reach past any array");
        Ok(Self { base, strides })
    }

    unsafe fn get(&self, [i, j]: [usize; 2], k: i64) -> f64 {
        unsafe {
            self.base
                .offset((i as i64 * self.strides[0] + j as i64 * self.strides[1] + k * self.strides[2]) as isize)
                .read()
        }
    }
}
