//! Input as other kernels give it: full multiplicity, and domains and parameters that rounding has taken outside.

use std::f64::consts::FRAC_1_SQRT_2;

use nurbsx::{Context, Curve, Frame, Journal, Status, Surface};

use crate::invariants::{length, refused, scratch, tolerance};
use crate::shapes::{Random, Vec3, basis, clamped, seeds};
use crate::transversal::level;

const ARCHES: [[f64; 3]; 6] =
    [[0.0; 3], [0.25, 0.5, 0.0], [0.5, 0.0, 0.0], [0.5, 0.0, 0.0], [0.75, -0.5, 0.0], [1.0, 0.0, 0.0]];

fn upright(x: f64) -> Curve {
    Curve::segment([x, -1.0, 0.0], [x, 1.0, 0.0]).unwrap()
}

#[test]
fn a_curve_in_bezier_pieces_is_met_once_at_their_joint() {
    let curve = Curve::new(2, &clamped(2, [0.5; 3]), &ARCHES, None).unwrap();
    for (x, y) in [(0.25, 0.25), (0.5, 0.0), (0.75, -0.25)] {
        let found = Context::new().intersect(&curve, &upright(x), tolerance(1e-9)).unwrap();
        assert_eq!((found.status(), found.points.len()), (Status::Complete, 1));
        let at = found.points[0].location;
        assert!((at.a[0] - x).abs() < 1e-9 && (at.xyz[1] - y).abs() < 1e-9);
    }
}

/// Rational pieces with weights of their own scales, and with idle rows between some.
#[test]
fn closing_joints_keeps_the_points_of_the_definition() {
    for seed in seeds(20) {
        let random = &mut Random(seed);
        let degree = [1 + random.below(3), 1 + random.below(3)];
        // For each row: that of the net without joints which it repeats, if any, and the scale of its weights.
        let [(knots_u, rows), (knots_v, columns)] = degree.map(|p| {
            let (mut inner, mut rows) = (Vec::new(), Vec::new());
            for piece in 0..3 {
                let (idle, scale) = (if piece > 0 { random.below(2) } else { 0 }, random.between(0.1, 10.0));
                inner.extend(vec![piece as f64 / 3.0; if piece > 0 { p + 1 + idle } else { 0 }]);
                rows.extend(vec![(None, 1.0); idle]);
                rows.extend((0..=p).map(|i| (Some(piece * p + i), scale)));
            }
            (clamped(p, inner), rows)
        });
        let net: Vec<_> = (0..100).map(|_| (random.vector(1.0), random.between(0.5, 2.0))).collect();
        let entry = |(i, first): (Option<usize>, f64), (j, second): (Option<usize>, f64)| {
            let (point, weight) = i.zip(j).map_or((Vec3::repeat(3.0), 1.0), |(i, j)| net[10 * i + j]);
            (<[f64; 3]>::from(point), weight * first * second)
        };
        let (points, weights): (Vec<_>, Vec<_>) =
            rows.iter().flat_map(|&row| columns.iter().map(move |&column| entry(row, column))).unzip();
        let surface = Surface::new(degree, [&knots_u, &knots_v], &points, Some(&weights)).unwrap();
        for _ in 0..20 {
            let [u, v] = [random.between(0.0, 1.0), random.between(0.0, 1.0)];
            let share = |k: usize| {
                basis(degree[0], &knots_u, k / columns.len(), u)
                    * basis(degree[1], &knots_v, k % columns.len(), v)
                    * weights[k]
            };
            let sum: Vec3 = (0..points.len()).map(|k| Vec3::from(points[k]) * share(k)).sum();
            let wanted = sum / (0..points.len()).map(share).sum::<f64>();
            assert!((Vec3::from(surface.point(u, v).unwrap()) - wanted).norm() < 1e-14, "seed {seed}");
        }
    }
}

#[test]
fn a_pipe_of_four_quarters_is_cut_in_one_circle_and_replays() {
    let corners =
        [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0], [-1.0, 0.0], [-1.0, -1.0], [0.0, -1.0], [1.0, -1.0]];
    let rows = (0..4).flat_map(|quarter| (0..3).map(move |i| (corners[(2 * quarter + i) % 8], i == 1)));
    let row = |([x, y], is_corner): ([f64; 2], bool)| {
        [-1.0, 1.0].map(|z| ([x, y, z], if is_corner { FRAC_1_SQRT_2 } else { 1.0 }))
    };
    let (points, weights): (Vec<_>, Vec<_>) = rows.flat_map(row).unzip();
    let around = clamped(2, [[0.25; 3], [0.5; 3], [0.75; 3]].concat());
    let pipe = Surface::new([2, 1], [&around, &clamped(1, [])], &points, Some(&weights)).unwrap();

    let (mut context, journal, path) = (Context::new(), Journal::new(), scratch("quarters.journal"));
    context.set_journal(Some(&journal));
    let found = context.intersect(&pipe, &level(0.3).surface(), tolerance(1e-7)).unwrap();
    assert_eq!((found.status(), found.branches.len()), (Status::Complete, 1));
    assert!((length(&found) - std::f64::consts::TAU).abs() < 1e-2);
    journal.save(&path).unwrap();
    assert_eq!(Journal::open(&path).unwrap().replay(&Context::new(), None).unwrap(), [found]);
}

#[test]
fn what_a_joint_moves_is_in_the_error_bound() {
    // The second leg starts 1e-13 above the end of the first.
    let points = [[0.0; 3], [0.5, 0.0, 0.0], [0.5, 1e-13, 0.0], [1.0, 1e-13, 0.0]];
    let steps = Curve::new(1, &clamped(1, [0.5; 2]), &points, None).unwrap();
    let found = Context::new().intersect(&steps, &upright(0.51), tolerance(1e-9)).unwrap();
    let error = (found.points[0].location.xyz[1] - 1e-13).abs();
    assert!(5e-14 < error && error <= found.error_bound, "{error:e} and {:e}", found.error_bound);
}

#[test]
fn a_true_break_is_named() {
    let (knots, mut apart) = (clamped(2, [0.5; 3]), ARCHES);
    apart[3][1] = 1e-9;
    refused(Curve::new(2, &knots, &apart, None), "knots[3] = 0.5 is repeated more than degree = 2 times, which breaks");
    refused(Curve::new(2, &knots, &apart, None), "1.0e-9 apart");
    let sheet = |profile: [[f64; 3]; 6]| [0.0, 1.0].map(|z| profile.map(|[x, y, _]| [x, y, z])).concat();
    let (both, mut weights) = ([&clamped(1, [])[..], &knots], [1.0; 12]);
    refused(Surface::new([1, 2], both, &sheet(apart), None), "v: knots[3] = 0.5");
    weights[3] = 2.0;
    refused(Surface::new([1, 2], both, &sheet(ARCHES), Some(&weights)), "not in one proportion");
}

#[test]
fn an_end_of_multiplicity_degree_plus_two_has_an_idle_row() {
    let knots = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
    let points = [9.0, -1.0, 1.0, 9.0].map(|x| [9.0, -1.0, 1.0, 9.0].map(|y| [x, y, x]));
    let ramp = Surface::new([1, 1], [&knots, &knots], points.as_flattened(), None).unwrap();
    let found = Context::new().intersect(&ramp, &level(0.5).surface(), tolerance(1e-9)).unwrap();
    assert!(found.status() == Status::Complete && (length(&found) - 2.0).abs() < 1e-8);
}

#[test]
fn a_domain_just_past_the_knots_ends_with_them() {
    let (line, ball) = (upright(0.0), Surface::sphere(&Frame::default(), 1.0).unwrap());
    assert_eq!(line.restricted([-1e-10, 1.0 + 1e-10]).unwrap().domain(), [0.0, 1.0]);
    assert_eq!(line.restricted([0.5, 1.0 + 1e-10]).unwrap().domain(), [0.5, 1.0]);
    let nine_digits = |x: f64| format!("{x:.8e}").parse::<f64>().unwrap();
    assert_eq!(ball.restricted(ball.domain().map(|range| range.map(nine_digits))).unwrap().domain(), ball.domain());
    for outside in [[0.0, 1.0 + 1e-6], [-1e-6, 1.0], [1.0, 1.0 + 1e-10], [0.0, f64::INFINITY]] {
        refused(line.restricted(outside), "outside the knots' range");
    }
}

#[test]
fn a_parameter_that_rounding_took_outside_is_the_end() {
    let arc = Curve::arc(&Frame::default(), 1.0, [0.3, 2.9]).unwrap();
    assert_eq!(arc.derivatives(2.9_f64.next_up(), 1), arc.derivatives(2.9, 1));
    assert_eq!(arc.point(0.3_f64.next_down()), arc.point(0.3));
    refused(arc.point(2.9 + 1e-12), "outside the domain");
    refused(arc.point(f64::NAN), "t = NaN");

    let ball = Surface::sphere(&Frame::default(), 1.0).unwrap();
    let [[_, u], [v, _]] = ball.domain();
    assert_eq!(ball.point(u.next_up(), v.next_down()), ball.point(u, v));
    assert_eq!(ball.point(-1e-16, 0.0), ball.point(0.0, 0.0));

    let found = Context::new().intersect(&ball, &level(0.3).surface(), tolerance(1e-6)).unwrap();
    let (branch, [start, end]) = (&found.branches[0], found.branches[0].xyz.domain());
    let last = |count: i32| start + (end - start) * f64::from(count) / f64::from(count);
    let outside: Vec<f64> = (1..200).map(last).chain([end.next_up()]).filter(|&t| t > end).collect();
    outside.into_iter().for_each(|t| assert_eq!(branch.location(t), Ok(branch.location(end).unwrap())));
    refused(branch.location(end * (1.0 + 1e-12)), "outside the domain");
}
