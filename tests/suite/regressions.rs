//! Contacts that are easy to misread: at creases, seams and poles, and where the knots are finer than the contact.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nurbsx::Contact::{Overlap, Transversal};
use nurbsx::Context;

use crate::contact::{cone, region, tangent, touch};
use crate::invariants::{Answer, answers};
use crate::shapes::{Nurbs, Random, Vec3};
use crate::transversal::{crossing, level};

/// The bent border is the parabola `z = BEND x^2`, for x from -1 to 1.
const BEND: f64 = 4.0;

/// The slope on each side of a fold along x = 0.
const FOLD: f64 = 0.5;

/// A polyline in the xz plane, extruded along y.
fn section(corners: &[[f64; 2]]) -> Nurbs {
    Nurbs::curve(1, &corners.iter().map(|&[x, z]| [x, 0.0, z]).collect::<Vec<_>>()).extruded([0.0, 1.5, 0.0])
}

/// A channel of height one, and a plate as high that crosses its web and so has its borders in the flanges.
fn channel_and_plate() -> [Nurbs; 2] {
    let channel = section(&[[0.6, 0.0], [0.0, 0.0], [0.0, 1.0], [0.6, 1.0]]);
    [channel, Nurbs::rectangle([0.0, 0.1, 0.5], [0.8, 0.6, 0.0], [0.0, 0.0, 0.5])]
}

fn square_tube() -> Nurbs {
    section(&[[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5], [-0.5, -0.5]])
}

/// A bowl whose lowest point is the origin, at the parameters 0.4.
fn bowl() -> Nurbs {
    Nurbs::polynomial([2, 2], |u, v| {
        let (x, y) = (0.5 * (u - 0.4), 0.5 * (v - 0.4));
        Vec3::new(x, y, 3.0 * x * x + 4.0 * y * y)
    })
}

/// A crown of radius 0.5, and a brim out to radius one in the plane z = 0.
fn top_hat() -> Nurbs {
    Nurbs::curve(1, &[[0.0, 0.7, 0.0], [0.5, 0.7, 0.0], [0.5, 0.0, 0.0], [1.0, 0.0, 0.0]]).revolved()
}

/// The part of the unit cylinder between two angles, of height one.
fn stave(angles: [f64; 2], pieces: usize) -> Nurbs {
    Nurbs::arc([0.0; 2], 1.0, angles, pieces).extruded([0.0, 0.0, 0.5])
}

/// A strip that leaves the bent border by `width` in y and `rise` in z.
fn strip(width: f64, rise: f64) -> Nurbs {
    Nurbs::polynomial([2, 1], |u, v| {
        let x = 2.0 * u - 1.0;
        Vec3::new(x, width * v, BEND * x * x + rise * v)
    })
}

fn bent_length() -> f64 {
    (2.0 * BEND).hypot(1.0) + (2.0 * BEND).asinh() / (2.0 * BEND)
}

/// A quadratic graph over a square about the origin, with the fold added.
fn folded(half_width: f64, height: fn(f64, f64) -> f64) -> Nurbs {
    let smooth = Nurbs::polynomial([2, 2], |u, v| {
        let [x, y] = [u, v].map(|t| half_width * (2.0 * t - 1.0));
        Vec3::new(x, y, height(x, y))
    });
    // With a double knot at the fold, the control points of each half move by one affine map.
    smooth.refined(0.5).refined(0.5).mapped(|point| point + Vec3::z() * FOLD * point.x.abs())
}

/// A polyline with a kink at the origin, and a rounded cubic that lies in it for half a unit on each side.
fn over_a_kink(tolerance: f64) -> [Nurbs; 2] {
    let legs = |long: f64| Nurbs::curve(1, &[[-long, 0.0, 0.0], [0.0; 3], [0.6 * long, 0.8 * long, 0.0]]);
    [legs(1.0), legs(0.5).raised().raised().rounded(tolerance, &mut Random(1))]
}

fn disc(radius: f64) -> Nurbs {
    Nurbs::segment([0.0; 3], [radius, 0.0, 0.0]).revolved()
}

answers! {
    plate_as_high_as_a_channel: channel_and_plate(), 1e-6 => crossing(1, 0).long(2.5);
    bowl_touches_in_a_narrow_span: [bowl().each_way(|bowl| bowl.refined(0.39997).refined(0.40005)), level(0.0)], 1e-6 => touch([0.0; 3]);
    dense_bowl_touches_loosely: [bowl().each_way(|bowl| bowl.densified(60)), level(0.0)], 1e-3 => touch([0.0; 3]);
    square_tubes_cross: [square_tube(), square_tube().turned([0.0, 0.0, FRAC_PI_2])], 1e-6 => Answer { regions: 2, contacts: Some(vec![Overlap, Transversal]), ..region(1, 5).long(12.0).rim(8.0) };
    top_hat_on_a_plane: [top_hat(), level(0.0)], 1e-6 => region(2, 2).long(3.0 * PI).rim(3.0 * PI);
    narrow_strip_astride_a_seam: [Nurbs::pipe(1.0, 1.0), stave([-0.002, 0.003], 1)], 1e-6 => region(1, 1).long(2.01).rim(2.01);
    strips_share_a_bent_border_smoothly: [strip(-0.2, 0.0), strip(0.3, 0.0)], 1e-6 => tangent(1, 0).long(bent_length());
    strips_share_a_bent_border_at_an_angle: [strip(-0.2, 0.0), strip(0.3, 0.4)], 1e-6 => crossing(1, 0).long(bent_length());
    seam_is_slightly_open: [stave([0.0, TAU - 4e-7], 4), level(0.2)], 1e-6 => crossing(1, 1).long(TAU);
    tangent_curve_crosses_a_common_crease: [folded(1.0, |x, y| (y - 0.3 * x).powi(2)), folded(1.3, |_, _| 0.0)], 1e-6 => tangent(1, 0).singular(None).long(2.0 * Vec3::new(1.0, 0.3, FOLD).norm());
    rounded_curve_lies_across_a_kink: over_a_kink(1e-6), 1e-6 => Answer::curves(1, 0, Overlap).singular(None).long(1.0);
    cones_coincide_around_their_apex: [cone(), cone().mapped(|point| 0.5 * point).turned([0.0, 0.0, 1.0])], 1e-6 => region(1, 1).long(0.3 * TAU);
    discs_coincide_around_one_pole: [disc(1.0), disc(0.4).turned([0.0, 0.0, 1.0])], 1e-6 => region(1, 1).long(0.4 * TAU);
    discs_coincide_around_two_poles: [disc(1.0), disc(0.4).moved([0.1, 0.2, 0.0])], 1e-6 => region(1, 1).long(0.4 * TAU);
}

#[test]
fn a_plane_cuts_a_sheet_with_uneven_weights() {
    const LARGEST_WEIGHT: f64 = 5.0;
    const CUT: f64 = 0.13;
    const LEGS: u32 = 1000;
    let random = &mut Random(4);
    let mut sheet = Nurbs::field(6, 0.5, random);
    for point in sheet.rows.iter_mut().flatten() {
        let weight = LARGEST_WEIGHT.powf(random.between(-1.0, 1.0));
        *point = point.map(|part| part * weight);
    }
    // Whatever the weights, x grows with u, so each line of constant v meets the plane once.
    let built = sheet.build();
    let on_the_cut = |v: f64| {
        let halve = |u: f64, i: i32| u + 0.5f64.powi(i).copysign(CUT - built.point([u, v]).x);
        built.point([(2..40).fold(0.5, halve), v])
    };
    let polygon: Vec<Vec3> = (0..=LEGS).map(|i| on_the_cut(f64::from(i) / f64::from(LEGS))).collect();
    let length = polygon.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum();
    let plane = Nurbs::rectangle([CUT, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]);
    crossing(1, 0).long(length).holds_in(&Context::new(), "uneven weights", &[sheet, plane], 1e-6);
}
