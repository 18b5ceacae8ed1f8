//! Curves against curves, surfaces and themselves.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nurbsx::Contact::{Overlap, Tangential, Transversal};
use nurbsx::{Context, Method};

use crate::invariants::{Answer, answers, check, intersect, intersect_in, tolerance};
use crate::shapes::{Nurbs, Random, Vec3, seeds};
use crate::transversal::level;

fn axis() -> Nurbs {
    Nurbs::segment([-2.0, 0.0, 0.0], [2.5, 0.0, 0.0])
}

fn on_axis(xs: &[f64], contact: impl Into<Option<nurbsx::Contact>>) -> Answer {
    Answer::points(&xs.iter().map(|&x| [x, 0.0, 0.0]).collect::<Vec<_>>(), contact.into())
}

fn overlap(components: usize, loops: usize, length: f64) -> Answer {
    Answer::curves(components, loops, Overlap).singular(None).long(length)
}

fn graph(degree: usize, height: impl Fn(f64) -> f64) -> Nurbs {
    Nurbs::graph(degree, [-1.0, 1.0], height)
}

/// The ring of the plane z = 0 between the radii 1 and 2.
fn washer() -> Nurbs {
    Nurbs::segment([1.0, 0.0, 0.0], [2.0, 0.0, 0.0]).revolved()
}

fn chebyshev(degree: usize, x: f64) -> f64 {
    (degree as f64 * x.clamp(-1.0, 1.0).acos()).cos()
}

fn plane_curve(degree: usize, map: impl Fn(f64) -> (f64, f64)) -> Nurbs {
    Nurbs::polynomial([degree, 0], |t, _| {
        let (x, y) = map(2.0 * t - 1.0);
        Vec3::new(x, y, 0.0)
    })
}

/// Every pair of a line and a curve, with its answer.
fn line_cases() -> Vec<(&'static str, Nurbs, Answer)> {
    let roots: Vec<f64> = (0..9).map(|i| (PI * (f64::from(i) + 0.5) / 9.0).cos()).collect();
    let zigzag = [[-1.0, 1.0, 0.0], [-0.5, 0.0, 0.0], [0.0, 1.0, 0.0], [0.5, 0.0, 0.0], [1.0, -1.0, 0.0]];
    let straight = [
        [-1.5, 1.0, 0.0],
        [-1.0, 0.0, 0.0],
        [-0.5, 0.0, 0.0],
        [0.0, 0.0, 0.0],
        [0.5, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.5, -1.0, 0.0],
    ];
    vec![
        ("nine roots", graph(9, |x| chebyshev(9, x)), on_axis(&roots, Transversal)),
        ("close roots", graph(2, |x| x * x - 2e-6), on_axis(&[-1.4e-3, 1.4e-3], Transversal)),
        ("touch", graph(2, |x| x * x), on_axis(&[0.0], Tangential)),
        ("touch short", graph(2, |x| x * x + 4.5e-7), on_axis(&[0.0], Tangential)),
        ("touch too deep", graph(2, |x| x * x - 4.5e-7), on_axis(&[0.0], Tangential)),
        ("flat touch", graph(6, |x| x.powi(6)), Answer { points: vec![[0.0; 3]], ..on_axis(&[], Tangential) }),
        ("near miss", graph(2, |x| x * x + 1.1e-6), Answer::nothing()),
        ("inflection", graph(3, |x| x * x * x), on_axis(&[0.0], Tangential)),
        ("both ends", graph(2, |x| x * x - 1.0 + 3e-7), on_axis(&[-1.0, 1.0], Transversal)),
        ("seam of a circle", Nurbs::circle([0.0; 2], 1.0), on_axis(&[-1.0, 1.0], Transversal)),
        (
            "circle tangent at its seam",
            Nurbs::circle([-1.0, 0.0], 1.0).turned([0.0, 0.0, FRAC_PI_2]),
            on_axis(&[0.0], Tangential),
        ),
        ("corners", Nurbs::curve(1, &zigzag), on_axis(&[-0.5, 0.5], None)),
        ("cusp", plane_curve(3, |t| (t * t * t, t * t)), on_axis(&[0.0], None)),
        ("along a cusp", plane_curve(3, |t| (t * t, t * t * t)), on_axis(&[0.0], None)),
        (
            "repeated control points",
            Nurbs::curve(3, &[[0.0; 3], [0.0; 3], [1.0, 1.0, 0.0], [1.0, 1.0, 0.0]]),
            on_axis(&[0.0], None),
        ),
        ("a cubic that is a parabola", graph(3, |x| x * x - 0.25), on_axis(&[-0.5, 0.5], Transversal)),
        ("a single point", Nurbs::curve(2, &[[0.3, 2e-7, 0.0]; 4]), on_axis(&[0.3], None)),
        ("straight path", Nurbs::curve(2, &straight), overlap(1, 0, 1.5)),
        ("wavering", graph(5, |x| 4e-7 * chebyshev(5, x)), overlap(1, 0, 2.0)),
        (
            "halting on the line",
            Nurbs::curve(3, &[[0.0; 3], [0.0; 3], [1.0, 0.0, 0.0], [1.0, 0.0, 0.0]]),
            overlap(1, 0, 1.0),
        ),
        ("skew", graph(2, |x| x * x - 0.25).moved([0.0, 0.0, 2e-6]), Answer::nothing()),
    ]
}

#[test]
fn a_line_against_curves_by_either_method() {
    let mut failed = 0;
    for method in [Method::Default, Method::Biarc] {
        let mut context = Context::new();
        context.set_method(method);
        for (name, curve, answer) in line_cases() {
            let holds = || answer.holds_in(&context, &format!("{method:?} {name}"), &[axis(), curve], 1e-6);
            failed += usize::from(std::panic::catch_unwind(std::panic::AssertUnwindSafe(holds)).is_err());
        }
    }
    assert_eq!(failed, 0);
}

#[test]
fn biarcs_miss_nothing_on_random_curves() {
    let mut context = Context::new();
    context.set_method(Method::Biarc);
    for seed in seeds(200) {
        let random = &mut Random(seed);
        let points: Vec<[f64; 3]> =
            (0..12).map(|_| [random.between(-1.0, 1.0), random.between(-1.0, 1.0), 0.0]).collect();
        let curve = Nurbs::curve(1 + random.below(6), &points).disguised(random);
        let [default, biarc] =
            [intersect(&axis(), &curve, 1e-8), intersect_in(&context, &axis(), &curve, 1e-8)].map(|found| found.points);
        assert_eq!(default.len(), biarc.len(), "seed {seed}");
        assert!(default.iter().zip(&biarc).all(|(a, b)| (a.location.a[0] - b.location.a[0]).abs() < 1e-8));
    }
}

pub fn nodal(range: [f64; 2]) -> Nurbs {
    plane_curve(3, |t| {
        let t = range[0] + (range[1] - range[0]) * (t + 1.0) / 2.0;
        (t * t - 1.0, t * (t * t - 1.0))
    })
}

answers! {
    two_circles: [Nurbs::circle([0.0; 2], 1.0), Nurbs::circle([1.2, 0.0], 1.0)], 1e-9 => Answer::points(&[[0.6, 0.8, 0.0], [0.6, -0.8, 0.0]], Some(Transversal));
    circles_touch_at_both_seams: [Nurbs::circle([0.0; 2], 1.0), Nurbs::circle([0.5, 0.0], 0.5)], 1e-6 => on_axis(&[1.0], Tangential);
    concentric_circles: [Nurbs::circle([0.0; 2], 1.0), Nurbs::circle([0.0; 2], 1.0 + 2e-6)], 1e-6 => Answer::nothing();
    one_circle_twice: [Nurbs::circle([0.0; 2], 1.0), Nurbs::circle([0.0; 2], 1.0 + 3e-7).turned([0.0, 0.0, 1.0])], 1e-6 => overlap(1, 1, TAU);
    arcs_overlap_at_both_ends: [Nurbs::arc([0.0; 2], 1.0, [0.0, 5.0], 3), Nurbs::arc([0.0; 2], 1.0, [4.0, TAU + 0.5], 2)], 1e-6 => overlap(2, 0, 1.5);
    arcs_end_to_end: [Nurbs::arc([0.0; 2], 1.0, [-1.0, 0.0], 1), Nurbs::arc([0.0; 2], 1.0, [3e-7, 2.0], 2)], 1e-6 => on_axis(&[1.0], Tangential);
    osculating: [graph(2, |x| x * x), graph(4, |x| x * x + x.powi(4))], 1e-9 => on_axis(&[0.0], Tangential);
    shallow_crossing: [graph(2, |x| x * x), graph(2, |x| x * x + 1e-4 * x)], 1e-6 => on_axis(&[0.0], Transversal);
    overlap_and_crossing: [nodal([-1.5, 0.3]), nodal([-0.3, 1.5])], 1e-6 => Answer { points: vec![[0.0; 3]], length: None, contacts: Some(vec![Overlap, Transversal]), ..overlap(1, 0, 0.0) };
    overlap_at_another_pace: [graph(2, |x| x * x), plane_curve(4, |t| ((t + 1.0).powi(2) / 4.0, (t + 1.0).powi(4) / 16.0))], 1e-6 => overlap(1, 0, 1.478942857);

    through_both_poles: [Nurbs::segment([0.0, 0.0, -2.0], [0.0, 0.0, 3.0]), Nurbs::sphere(1.0)], 1e-6 => Answer::points(&[[0.0, 0.0, -1.0], [0.0, 0.0, 1.0]], Some(Transversal));
    through_the_seams: [axis(), Nurbs::torus(1.0, 0.3)], 1e-6 => on_axis(&[-1.3, -0.7, 0.7, 1.3], Transversal);
    twice_tangent_to_a_torus: [axis(), Nurbs::torus(1.0, 0.3).moved([0.0, 0.0, 0.3])], 1e-6 => on_axis(&[-1.0, 1.0], Tangential);
    tangent_at_a_pole: [axis(), Nurbs::sphere(1.0).turned([0.0, 0.0, 0.3]).moved([0.0, 0.0, 1.0])], 1e-6 => on_axis(&[0.0], Tangential);
    ends_short_of_a_surface: [Nurbs::segment([0.2, 0.1, 1.0], [0.0, 0.0, 4e-7]), level(0.0)], 1e-6 => on_axis(&[0.0], Transversal);
    passes_just_beside_a_border: [Nurbs::segment([1.0 + 4e-7, 0.0, -1.0], [1.0 + 4e-7, 0.0, 1.0]), Nurbs::rectangle([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])], 1e-6 => on_axis(&[1.0], Transversal);
    ruling: [Nurbs::segment([0.6, 0.8, -3.0], [0.6, 0.8, 0.5]), Nurbs::pipe(1.0, 1.0)], 1e-6 => overlap(1, 0, 1.5);
    ruling_on_the_seam: [Nurbs::segment([1.0, 0.0, -3.0], [1.0, 0.0, 3.0]), Nurbs::pipe(1.0, 1.0)], 1e-6 => overlap(1, 0, 2.0);
    circle_on_a_sphere: [Nurbs::circle([0.0; 2], 0.8).moved([0.0, 0.0, 0.6]).turned([0.5, 0.2, 0.0]), Nurbs::sphere(1.0)], 1e-6 => overlap(1, 1, 0.8 * TAU);
    circle_through_the_poles: [Nurbs::circle([0.0; 2], 1.0).turned([0.0, 0.0, 0.2]).turned([FRAC_PI_2, 0.0, 0.0]).turned([0.0, 0.0, 0.5]), Nurbs::sphere(1.0)], 1e-6 => overlap(1, 1, TAU);
    leaves_over_a_concave_border: [Nurbs::segment([1.5, 0.3, 0.0], [0.5, 0.3, 0.0]), washer()], 1e-6 => overlap(1, 0, 1.5 - 0.91f64.sqrt());
    ends_on_a_concave_border: [Nurbs::segment([0.6, 0.8 - 3e-7, 0.0], [0.0, 0.2, 0.0]), washer()], 1e-6 => Answer::points(&[[0.6, 0.8, 0.0]], Some(Tangential));
    grazes_a_border_from_inside: [Nurbs::circle([0.0; 2], 1.0 + 3e-7).turned([0.0, 0.0, 0.3]), Nurbs::rectangle([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])], 1e-6 => overlap(1, 1, TAU);
    ends_tangent_to_a_surface: [Nurbs::graph(2, [0.0, 1.0], |x| x * x + 3e-7).turned([FRAC_PI_2, 0.0, 0.0]), level(0.0)], 1e-6 => on_axis(&[0.0], Tangential);
    bends_through_a_pole: [Nurbs::circle([1.0, 0.0], 1.0).turned([FRAC_PI_2, 0.0, 0.0]).moved([0.0, 0.0, 1.0]).turned([0.0, 0.0, 0.4]), Nurbs::sphere(1.0)], 1e-6 => Answer::points(&[[0.0, 0.0, 1.0], [0.921, 0.389, 0.0]], Some(Transversal));
    hovering: [Nurbs::circle([0.0; 2], 1.0 + 3e-6), Nurbs::pipe(1.0, 1.0)], 1e-6 => Answer::nothing();

    a_node_of_itself: [nodal([-1.5, 1.4])], 1e-6 => on_axis(&[0.0], Transversal);
    a_seam_is_no_self_intersection: [Nurbs::circle([0.0; 2], 1.0)], 1e-6 => Answer::nothing();
    a_cusp_is_no_self_intersection: [plane_curve(3, |t| (t * t, t * t * t))], 1e-6 => Answer::nothing();
    an_end_on_itself: [nodal([-1.0, 1.4])], 1e-6 => on_axis(&[0.0], Transversal);
    touches_itself: [plane_curve(5, |t| (4.0 * t * t - 1.0, 0.3 * t * (4.0 * t * t - 1.0).powi(2)))], 1e-6 => on_axis(&[0.0], Tangential);
    folds_back_on_itself: [plane_curve(2, |t| ((t - 0.2).powi(2), 0.0))], 1e-6 => overlap(1, 0, 0.64);
    more_than_a_turn: [Nurbs::arc([0.0; 2], 1.0, [0.0, TAU + 1.0], 5)], 1e-6 => overlap(1, 0, 1.0);
}

#[test]
fn results_are_sorted_along_the_curve_and_overlaps_keep_its_parameter() {
    let found = intersect(&Nurbs::torus(1.0, 0.3), &axis(), 1e-6);
    assert!(found.points.len() == 4 && found.points.is_sorted_by_key(|point| point.location.b[0]));
    let found = intersect(&axis(), &Nurbs::segment([1.6, 0.0, 0.0], [-1.1, 0.0, 0.0]), 1e-9);
    let branch = &found.branches[0];
    assert!((branch.xyz.domain()[0] - 0.2).abs() < 1e-9 && (branch.xyz.domain()[1] - 0.8).abs() < 1e-9);
    assert!(
        (branch.a.point(0.35).unwrap()[0] - 0.35).abs() < 1e-9
            && (branch.b.point(0.35).unwrap()[0] - 0.75).abs() < 1e-9
    );
}

#[test]
fn the_rim_of_a_touch_gives_no_crossings() {
    let mut context = Context::new();
    for (method, step) in
        [Method::Default, Method::Biarc].into_iter().flat_map(|method| (0..200).map(move |step| (method, step)))
    {
        context.set_method(method);
        // A knot that passes through the zone of contact and beyond it.
        let parabola = graph(2, |x| x * x - 4.5e-7).refined(0.5 + f64::from(step) * 5e-6);
        on_axis(&[0.0], Tangential).compare(&intersect_in(&context, &axis(), &parabola, 1e-6), |point| point, 1.0);
    }
}

#[test]
fn the_bound_allows_for_the_rounding_of_parameters_in_a_narrow_span() {
    let mut there_and_back = Nurbs::curve(1, &[[0.0; 3], [0.0, 1.0, 0.0], [0.0; 3]]);
    (there_and_back.knots[0], there_and_back.rows[0][0][3]) = (vec![0.0, 0.0, 0.5, 0.500_001, 0.500_001], 0.7);
    let curve = there_and_back.build();
    let found = Context::new().self_intersect(curve.shape(), tolerance(1e-6)).unwrap();
    check([&curve; 2], &found, 1e-6);
    assert!(!found.branches.is_empty());
}

#[test]
fn an_inflection_within_the_tolerance_is_a_touch() {
    for lift in [-2e-7, -3e-8, 3e-8, 2e-7] {
        let found = intersect(&axis(), &graph(3, |x| (x - 0.1).powi(3) + lift), 1e-6);
        on_axis(&[0.1], Tangential).compare(&found, |point| point, 1.0);
        // With a knot in the contact, a walk reads it.
        let found = intersect(&axis(), &graph(3, |x| (x - 0.1).powi(3) + lift).refined(0.551), 1e-6);
        on_axis(&[0.1], Tangential).compare(&found, |point| point, 1.0);
    }
}
