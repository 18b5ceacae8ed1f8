//! Descriptors of any form over arrays that are long enough for them: a shape or a refusal, never a fault.

#![no_main]

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use nurbsx as _;

#[repr(C)]
struct Descriptor {
    size: i64,
    /// The dimension, the weight form, the degrees and the knot forms.
    forms: [i32; 6],
    /// Of the points, then of the knots.
    counts: [i64; 4],
    knots: [*const f64; 2],
    multiplicities: [*const i32; 2],
    points: *const f64,
    point_strides: [i64; 3],
    weights: *const f64,
    weight_strides: [i64; 2],
    domain: [f64; 4],
}

unsafe extern "C" {
    fn nurbsx_curve_create(descriptor: &Descriptor, out: &mut *mut c_void) -> i32;
    fn nurbsx_curve_get_domain(curve: *mut c_void, domain: *mut f64) -> i32;
    fn nurbsx_curve_evaluate(curve: *mut c_void, t: f64, order: i32, xyz: *mut f64) -> i32;
    fn nurbsx_curve_free(curve: *mut c_void);
    fn nurbsx_surface_create(descriptor: &Descriptor, out: &mut *mut c_void) -> i32;
    fn nurbsx_surface_get_domain(surface: *mut c_void, domain: *mut f64) -> i32;
    fn nurbsx_surface_evaluate(surface: *mut c_void, u: f64, v: f64, order: i32, xyz: *mut f64) -> i32;
    fn nurbsx_surface_free(surface: *mut c_void);
}

const INTERNAL: i32 = -7;

fn real(data: &mut Unstructured) -> Result<f64> {
    Ok(if data.ratio(15, 16)? { f64::from(data.int_in_range(0..=4)?) / 2.0 } else { data.arbitrary()? })
}

fn whole(data: &mut Unstructured, range: std::ops::RangeInclusive<i64>) -> Result<i64> {
    if data.ratio(31, 32)? {
        data.int_in_range(range)
    } else {
        data.choose(&[-1, i64::MAX, i64::MIN, 1 << 41]).copied()
    }
}

fn run(data: &mut Unstructured) -> Result<()> {
    let mut many = |ranges: &[std::ops::RangeInclusive<i64>]| {
        ranges.iter().map(|range| whole(data, range.clone())).collect::<Result<Vec<_>>>()
    };
    let forms = many(&[2..=3, 0..=2, 1..=4, 1..=4, 0..=3, 0..=3])?;
    let (counts, strides) = (many(&[2..=6, 2..=6, 2..=11, 2..=11])?, many(&[-4..=8, -4..=8, -1..=2, -2..=2, -2..=2])?);
    let times: Vec<i32> = many(&vec![1..=4; 24])?.into_iter().map(|times| times as i32).collect();
    let mut knots = vec![real(data)?];
    for i in 0..24 {
        knots.push(knots[i] + real(data)?);
    }
    let domain = [real(data)?, real(data)?, real(data)?, real(data)?];
    let pattern = (0..16).map(|_| Ok(real(data)? + 0.5)).collect::<Result<Vec<_>>>()?;
    let values: Vec<f64> = pattern.into_iter().cycle().take(512).collect();
    let descriptor = Descriptor {
        size: size_of::<Descriptor>() as i64,
        forms: std::array::from_fn(|i| forms[i] as i32),
        counts: std::array::from_fn(|i| counts[i]),
        knots: [knots.as_ptr(), &raw const knots[12]],
        multiplicities: [times.as_ptr(), &raw const times[12]],
        points: values.as_ptr().wrapping_add(256),
        point_strides: std::array::from_fn(|i| strides[i]),
        weights: if forms[1] == 1 { values.as_ptr().wrapping_add(255) } else { null() },
        weight_strides: [strides[3], strides[4]],
        domain,
    };
    let (mut shape, mut range, mut xyz) = (null_mut(), [0.0; 4], [0.0_f64; 3]);
    unsafe {
        assert!(nurbsx_curve_create(&descriptor, &mut shape) != INTERNAL);
        if nurbsx_curve_get_domain(shape, range.as_mut_ptr()) == 0 {
            assert!(
                nurbsx_curve_evaluate(shape, range[1], 0, xyz.as_mut_ptr()) == 0 && xyz.iter().all(|x| x.is_finite())
            );
        }
        nurbsx_curve_free(shape);
        assert!(nurbsx_surface_create(&descriptor, &mut shape) != INTERNAL);
        if nurbsx_surface_get_domain(shape, range.as_mut_ptr()) == 0 {
            assert!(
                nurbsx_surface_evaluate(shape, range[0], range[3], 0, xyz.as_mut_ptr()) == 0
                    && xyz.iter().all(|x| x.is_finite())
            );
        }
        nurbsx_surface_free(shape);
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(run(&mut Unstructured::new(bytes))));
