//! Shapes: their values, their derivatives, and what is refused.

use std::f64::consts::{FRAC_PI_2, TAU};

use nurbsx::{Context, Curve, ErrorKind, Frame, Surface, Tolerance};

use crate::invariants::{Answer, intersect, refused, tolerance};
use crate::shapes::{Nurbs, Random, Vec3, clamped, seeds};
use crate::transversal::{crossing, level};

fn unclamped(degree: [usize; 2], random: &mut Random) -> Nurbs {
    let knots = degree.map(|p| (0..2 * p + 5).map(|i| i as f64 + random.between(0.0, 0.8)).collect());
    let mut point = |_| {
        let weight = random.between(0.5, 2.0);
        (random.vector(1.0) * weight).push(weight).into()
    };
    Nurbs { degree, knots, rows: (0..degree[0] + 4).map(|_| (0..degree[1] + 4).map(&mut point).collect()).collect() }
}

#[test]
fn unclamped_rational_surfaces_have_the_points_and_derivatives_of_the_definition() {
    for seed in seeds(20) {
        let random = &mut Random(seed);
        let net = unclamped([1 + random.below(6), 1 + random.below(4)], random);
        let surface = net.surface();
        let [u, v] = surface.domain().map(|[lo, hi]| random.between(lo + 0.01, hi - 0.01));
        let found = surface.derivatives(u, v, 1).unwrap();
        let at = |du: f64, dv: f64| net.point([u + du * 1e-5, v + dv * 1e-5]);
        let mixed = (at(1.0, 1.0) - at(1.0, -1.0) - at(-1.0, 1.0) + at(-1.0, -1.0)) / 4e-10;
        let wanted =
            [at(0.0, 0.0), (at(0.0, 1.0) - at(0.0, -1.0)) / 2e-5, (at(1.0, 0.0) - at(-1.0, 0.0)) / 2e-5, mixed];
        for ((found, wanted), within) in found.into_iter().zip(wanted).zip([1e-14, 1e-7, 1e-7, 1e-4]) {
            assert!((Vec3::from(found) - wanted).norm() < within, "seed {seed}");
        }
    }
}

#[test]
fn degree_32_evaluates_and_intersects() {
    // The graph of x^32 - 1/2 over [0, 1].
    let points: Vec<_> = (0..=32).map(|i| [f64::from(i) / 32.0, 0.0, f64::from(i / 32) - 0.5]).collect();
    let (curve, root) = (Nurbs::curve(32, &points), 0.5f64.powf(1.0 / 32.0));
    assert!((curve.as_curve().derivatives(0.9, 2).unwrap()[2][2] - 992.0 * 0.9f64.powi(30)).abs() < 1e-9);
    assert!((intersect(&curve, &level(0.0), 1e-9).points[0].location.a[0] - root).abs() < 1e-9);
    let sheet = curve.extruded([0.0, 1.0, 0.0]);
    crossing(1, 0).long(2.0).compare(&intersect(&sheet, &level(0.0), 1e-8), |point| point, 1.0);
    Answer::nothing().compare(&intersect(&sheet, &level(-0.500_001), 1e-8), |point| point, 1.0);
}

#[test]
fn elementary_shapes_keep_their_equations_and_face_outward() {
    let (centre, axis) = (Vec3::new(1.0, -2.0, 0.5), Vec3::new(2.0, 1.0, 2.0) / 3.0);
    let frame = Frame::new(centre.into(), (axis * 7.0).into(), [1.0, 0.0, 0.0]).unwrap();
    type Equation = fn(f64, f64) -> f64;
    let cases: [(_, Equation); 5] = [
        (Surface::plane(&frame, [-1.0, 2.0], [0.0, 1.0]), |_, z| z),
        (Surface::cylinder(&frame, 2.0, 3.0), |r, _| r - 2.0),
        (Surface::cone(&frame, [2.0, 0.0], 4.0), |r, z| r - 2.0 + 0.5 * z),
        (Surface::sphere(&frame, 2.0), |r, z| r.hypot(z) - 2.0),
        (Surface::torus(&frame, 2.0, 0.5), |r, z| (r - 2.0).hypot(z) - 0.5),
    ];
    let random = &mut Random(1);
    for (surface, equation) in cases {
        let surface = surface.unwrap();
        let value = |point: Vec3| equation((point - centre).cross(&axis).norm(), (point - centre).dot(&axis));
        for _ in 0..50 {
            let [u, v] = surface.domain().map(|[lo, hi]| random.between(lo, hi));
            let jet: Vec<Vec3> = surface.derivatives(u, v, 1).unwrap().into_iter().map(Vec3::from).collect();
            assert!(value(jet[0]).abs() < 1e-14 && value(jet[0] + jet[2].cross(&jet[1]) * 1e-6) > 0.0);
        }
    }
    let arc = Curve::arc(&Frame::default(), 2.0, [0.0, TAU]).unwrap();
    assert_eq!([FRAC_PI_2, TAU].map(|t| arc.point(t).unwrap()[1].round()), [2.0, 0.0]);
}

#[test]
fn bad_input_is_refused_by_name() {
    let (knots, points) = (clamped(1, []), [[0.0; 3], [1.0; 3]]);
    refused(Curve::new(0, &knots, &points, None), "degree is 0");
    refused(Curve::new(1, &[0.0, 0.5, 0.4, 1.0], &points, None), "knots[2] = 0.4 is below knots[1] = 0.5");
    refused(Curve::new(1, &[0.0, f64::NAN, 1.0, 1.0], &points, None), "knots[1] = NaN");
    refused(Curve::new(1, &[1.0; 4], &points, None), "empty domain");
    refused(Curve::new(1, &clamped(1, [0.5; 2]), &points.repeat(2), None), "breaks the shape in two");
    refused(Curve::new(1, &knots, &points[..1], None), "points has 1 entries");
    refused(Curve::new(1, &knots, &points, Some(&[1.0, -1.0])), "weights[1] = -1");
    refused(Curve::new(1, &knots, &points, Some(&[1.0, 1e13])), "above the limit");
    refused(Curve::segment([0.0; 3], [1.0; 3]).unwrap().point(1.5), "t = 1.5 is outside");
    refused(Surface::new([1, 1], [&knots, &knots[1..]], &points, None), "v: knots has 3 values");
    refused(Surface::torus(&Frame::default(), 1.0, 1.0), "minor_radius");
    refused(Frame::new([0.0; 3], [0.0, 0.0, 1.0], [0.0, 0.0, -2.0]), "parallel");
    refused(Tolerance::new(0.0), "tolerance = 0");

    let far = Nurbs::sphere(1.0).moved([1e9, 0.0, 0.0]).surface();
    assert_eq!(Context::new().intersect(&far, &far, tolerance(1e-9)).unwrap_err().kind(), ErrorKind::ToleranceTooFine);
}
