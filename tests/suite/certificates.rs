//! Roots of systems, characteristic points, enclosures, conversion of bounds, and verification.

use std::f64::consts::{FRAC_PI_2, TAU};

use nurbsx::{Certainty, Context, Curve, DerivativeBounds, Enclosure, Polynomial, Proof, Root, Status};

use crate::invariants::{intersect, refused, samples, tolerance};
use crate::shapes::{Nurbs, Vec3, sheets};
use crate::transversal::{level, pipes};

/// The coefficients of the product of `x - root`, lowest first.
fn with_roots(roots: impl IntoIterator<Item = i128>) -> Vec<i128> {
    let times = |so_far: Vec<i128>, root: i128| {
        (0..=so_far.len())
            .map(|k| k.checked_sub(1).map_or(0, |k| so_far[k]) - root * so_far.get(k).unwrap_or(&0))
            .collect()
    };
    roots.into_iter().fold(vec![1], times)
}

fn roots_of(coefficients: &[i128], domain: [f64; 2]) -> Vec<Root> {
    let coefficients: Vec<f64> = coefficients.iter().map(|&value| value as f64).collect();
    let polynomial = Polynomial::in_powers(&[coefficients.len() - 1], &coefficients).unwrap();
    Context::new().solve(&[polynomial], &[domain], 1e-9).unwrap()
}

#[test]
fn wilkinsons_polynomial_keeps_its_twenty_roots() {
    let found = roots_of(&with_roots(1..=20), [0.0, 21.0]);
    assert_eq!(found.len(), 20);
    for (root, wanted) in found.iter().zip(1..) {
        // Rounding the coefficients to doubles moves the roots by up to 6.3e-4.
        assert!(
            root.certainty == Certainty::Unique
                && root.ranges[0].iter().all(|end| (end - f64::from(wanted)).abs() < 1e-3)
        );
    }
    let exact = roots_of(&with_roots(-10..10), [-10.5, 10.0]);
    assert!(
        exact.len() == 20
            && exact.iter().zip(-10..).all(|(root, x)| (root.ranges[0][0]..=root.ranges[0][1]).contains(&f64::from(x)))
    );
}

#[test]
fn multiple_roots_are_kept_and_not_called_unique() {
    let found = roots_of(&with_roots([1, 1, 2, 3, 3, 3, 4, 4, 4, 4]), [0.0, 5.0]);
    let certainties: Vec<_> = found.iter().map(|root| root.certainty == Certainty::Unique).collect();
    assert_eq!(certainties, [false, true, false, false]);
    for (root, x) in found.iter().zip([1.0, 2.0, 3.0, 4.0]) {
        assert!(root.ranges[0][0] <= x && x <= root.ranges[0][1] && root.ranges[0][1] - root.ranges[0][0] < 0.02);
    }
}

#[test]
fn systems_in_several_unknowns() {
    let circle = Polynomial::in_powers(&[2, 2], &[-1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]).unwrap();
    let line = Polynomial::in_bernstein_basis(&[1, 1], &[0.0, -3.0, 4.0, 1.0], &[[0.0, 1.0]; 2]).unwrap();
    let found = Context::new().solve(&[circle.clone(), line], &[[-2.0, 2.0]; 2], 1e-10).unwrap();
    assert!(found.len() == 2 && found.iter().all(|root| root.certainty == Certainty::Unique));
    assert!((found[1].ranges[0][0] - 0.6).abs() < 1e-9 && (found[1].ranges[1][1] - 0.8).abs() < 1e-9);

    let curve = Context::new().solve(&[circle.clone(), circle], &[[-2.0, 2.0]; 2], 1e-10).unwrap();
    assert!(curve.iter().any(|root| root.certainty == Certainty::Unresolved));
    for (y, x) in (0..50).map(|i| f64::from(i).sin_cos()) {
        assert!(
            curve
                .iter()
                .any(|root| [x, y].iter().zip(&root.ranges).all(|(&t, &[lo, hi])| lo - 1e-15 <= t && t <= hi + 1e-15))
        );
    }

    // The square of the first unknown is 1/4, and each later one is half the one before.
    let equation = |i: usize| {
        let mut degrees = [0; 6];
        (degrees[i.saturating_sub(1)], degrees[i]) = (1, if i == 0 { 2 } else { 1 });
        Polynomial::in_powers(&degrees, if i == 0 { &[-0.25, 0.0, 1.0] } else { &[0.0, 2.0, -1.0, 0.0] }).unwrap()
    };
    let found = Context::new().solve(&(0..6).map(equation).collect::<Vec<_>>(), &[[-1.0, 1.0]; 6], 1e-10).unwrap();
    assert!(
        found.len() == 2
            && found[1].certainty == Certainty::Unique
            && (found[1].ranges[5][0] - 1.0 / 64.0).abs() < 1e-9
    );
    refused(Polynomial::in_powers(&[1; 7], &[0.0; 128]), "7 unknowns");
}

#[test]
fn characteristic_points_of_a_loop_and_an_arc() {
    let points = |gap: fn(f64, f64) -> f64| {
        let [a, b] = sheets(2, gap).map(|sheet| sheet.surface());
        Context::new().characteristic_points(&a, &b, [1.0, 0.0], 0.1, tolerance(1e-8)).unwrap()
    };
    let found = points(|x, y| x * x + 2.0 * y * y - 0.01);
    assert_eq!(
        (found.status(), found.border.len(), found.turning.len(), found.collinear.len()),
        (Status::Complete, 0, 2, 1)
    );
    assert!(found.turning.iter().all(|at| (at.xyz[0].abs() - 0.1).abs() < 1e-6 && at.xyz[1].abs() < 1e-4));
    assert!(found.collinear[0].xyz[0].hypot(found.collinear[0].xyz[1]) < 2e-3);

    let found = points(|x, y| x - 2.0 * y * y + 0.5);
    assert_eq!((found.border.len(), found.turning.len(), found.collinear.len()), (2, 1, 0));
    assert!(found.border.iter().all(|at| (at.xyz[1].abs() - 0.75f64.sqrt()).abs() < 1e-7));

    let balls = [Nurbs::sphere(1.0), Nurbs::sphere(1.0).moved([1.26, 1.008, 1.344])].map(|ball| ball.surface());
    let found = Context::new().characteristic_points(&balls[0], &balls[1], [1.0, 0.0], 0.2, tolerance(1e-8)).unwrap();
    assert!(found.collinear.len() == 1 && (found.collinear[0].xyz[0] - 0.63).abs() < 1e-7);
}

/// Encloses, and checks the width and that the boxes hold `exact`.
fn enclosure([a, b]: [Nurbs; 2], exact: impl Iterator<Item = Vec3>) -> Enclosure {
    let found = intersect(&a, &b, 1e-8);
    let enclosure = Context::new().enclose(&a.surface(), &b.surface(), &found, tolerance(1e-8), Some(0.05)).unwrap();
    assert_eq!(enclosure.status, Status::Complete);
    let corners: Vec<_> = enclosure.boxes.iter().map(|own| own.xyz.map(Vec3::from)).collect();
    assert!(corners.len() < 4000 && corners.iter().all(|[lo, hi]| (hi - lo).norm() <= 0.05));
    for point in exact {
        assert!(corners.iter().any(|&[lo, hi]| lo <= point && point <= hi), "{point} is outside");
    }
    for (own, [lo, hi]) in enclosure.boxes.iter().zip(&corners).filter(|(own, _)| own.proof != Proof::Subdivision) {
        let point = a.point([0, 1].map(|k| 0.5 * (own.a[0][k] + own.a[1][k])));
        assert!(*lo <= point && point <= *hi);
    }
    enclosure
}

fn share_of(enclosure: &Enclosure, proof: Proof) -> f64 {
    enclosure.boxes.iter().filter(|own| own.proof == proof).count() as f64 / enclosure.boxes.len() as f64
}

fn round() -> impl Iterator<Item = (f64, f64)> {
    (0..1000).map(|i| (TAU * f64::from(i) / 1000.0).sin_cos())
}

#[test]
fn a_torus_and_a_cylinder_are_enclosed_by_integration() {
    let on_torus = |(sine, cosine): (f64, f64)| {
        let (x, y) = (0.1 + 1.05 * cosine, 1.05 * sine);
        [-1.0, 1.0].map(|side| Vec3::new(x, y, side * (0.09 - (x.hypot(y) - 1.0).powi(2)).sqrt()))
    };
    let found =
        enclosure([Nurbs::torus(1.0, 0.3), Nurbs::pipe(1.05, 1.0).moved([0.1, 0.0, 0.0])], round().flat_map(on_torus));
    assert!(
        found.stops.is_empty() && share_of(&found, Proof::Transversal) > 0.9,
        "{}",
        share_of(&found, Proof::Transversal)
    );
}

#[test]
fn a_tangent_curve_is_enclosed_by_its_own_equations() {
    let circle = round().map(|(y, x)| Vec3::new(x, y, -0.3));
    let found = enclosure([Nurbs::torus(1.0, 0.3).turned([0.0, 0.0, 0.3]), level(-0.3)], circle);
    assert!(share_of(&found, Proof::Tangential) > 0.5, "{}", share_of(&found, Proof::Tangential));
}

#[test]
fn tracing_stops_at_a_singular_point_and_passes_one_that_is_perturbed() {
    for radius in [1.0, 0.99] {
        let on_both = |(sine, cosine): (f64, f64)| {
            [-1.0, 1.0]
                .map(|side| Vec3::new(radius * cosine, side * (1.0 - (radius * cosine).powi(2)).sqrt(), radius * sine))
        };
        let found = enclosure(pipes(radius), round().flat_map(on_both));
        assert_eq!(found.stops.is_empty(), radius < 1.0, "{:?}", found.stops);
        assert!(found.stops.iter().all(|stop| (stop.xyz[0].abs() - 1.0).abs() < 1e-3));
        assert!(share_of(&found, Proof::Transversal) > 0.8);
    }
}

#[test]
fn contact_within_the_tolerance_alone_is_enclosed_by_subdivision() {
    let found =
        enclosure([Nurbs::sphere(1.0).turned([FRAC_PI_2, 0.3, 0.0]), level(1.0 + 3e-9)], [Vec3::z()].into_iter());
    assert_eq!(share_of(&found, Proof::Subdivision), 1.0);
}

#[test]
fn conversion_gives_the_table_of_peters_and_others() {
    let surfaces = [([300.0, 3.0], [9000.0, 0.0, 0.0]), ([22.0; 2], [0.0; 3])]
        .map(|(first, second)| DerivativeBounds::new(first, second).unwrap());
    for (change, wanted) in [(1e-3, 3.52e-1), (1e-4, 3.48e-2), (1e-5, 3.48e-3), (1e-6, 3.48e-4)] {
        let bound = DerivativeBounds::to_model_space(&surfaces, change).unwrap();
        assert!((bound / wanted - 1.0).abs() < 0.02);
        assert!(
            (0.999_999..=1.0).contains(&(DerivativeBounds::to_parameter_space(&surfaces, bound).unwrap() / change))
        );
    }
}

#[test]
fn on_a_spiral_extrusion_the_error_is_under_the_converted_bound() {
    let spiral = |i: i32| (0.35 * f64::from(i)).sin_cos();
    let points: Vec<_> =
        (0..56).map(|i| [spiral(i).1, spiral(i).0, 0.0].map(|x| x * (1.0 + 0.16 * f64::from(i)))).collect();
    let nets = [
        Nurbs::curve(3, &points).extruded([0.0, 0.0, 1.5]),
        Nurbs::rectangle([0.0; 3], [11.0, 0.0, 1.0], [0.0, 11.0, 0.0]),
    ];
    let surfaces = nets.each_ref().map(Nurbs::surface);
    let bounds = surfaces.each_ref().map(|surface| DerivativeBounds::of(surface).unwrap());
    for step in 0..=1000 {
        let all = surfaces[0].derivatives(f64::from(step) / 1000.0, 0.5, 2).unwrap();
        assert!(
            Vec3::from(all[3]).norm() <= bounds[0].first()[0] && Vec3::from(all[6]).norm() <= bounds[0].second()[0]
        );
    }
    for change in [1e-3, 1e-4, 1e-5, 1e-6] {
        // Parameters that are off by at most `change`: those of a much finer intersection, moved by that much.
        let (found, bound) = (
            intersect(&nets[0], &nets[1], change / 1000.0),
            DerivativeBounds::to_model_space(&bounds, change).unwrap(),
        );
        let gap = |t: f64| {
            let at = found.branches[0].location(t).unwrap();
            let moved = |side: usize, at: [f64; 2]| nets[side].point(at.map(|t| (t + 0.99 * change).min(1.0)));
            (moved(0, at.a) - moved(1, at.b)).norm()
        };
        let measured = samples(&found.branches[0], 3).into_iter().map(gap).fold(0.0, f64::max);
        assert!(found.branches.len() == 1 && measured < bound && bound < 10.0 * measured);
    }
}

#[test]
fn verification_accepts_a_result_and_rejects_any_moved_control_point() {
    let [a, b] = pipes(0.6);
    let branch = &intersect(&a, &b, 1e-6).branches[0];
    let splines = [&branch.a, &branch.b, &branch.xyz];
    let verify = |[on_a, on_b, curve]: &[Curve; 3]| {
        Context::new().verify(&a.surface(), &b.surface(), [on_a, on_b], Some(curve), tolerance(1e-6)).unwrap()
    };
    let own = verify(&splines.map(|spline| spline.to_curve().unwrap()));
    assert!(own.measured <= own.bound && own.bound <= 1e-6);
    for (which, spline) in splines.into_iter().enumerate() {
        for moved in (0..spline.point_count()).step_by(13) {
            let point = |(i, at): (usize, &[f64])| {
                [at[0], at[1] + 2e-5 * f64::from(i == moved), at.get(2).copied().unwrap_or(0.0)]
            };
            let points: Vec<_> = spline.points().chunks(spline.dimension()).enumerate().map(point).collect();
            let mut curves = splines.map(|spline| spline.to_curve().unwrap());
            curves[which] = Curve::new(spline.degree(), spline.knots(), &points, None).unwrap();
            let found = verify(&curves);
            assert!(1e-6 < found.measured && found.measured <= found.bound && found.bound < 1.1 * found.measured);
            assert!((spline.knots()[moved]..=spline.knots()[moved + spline.degree() + 1]).contains(&found.t));
        }
    }
}
