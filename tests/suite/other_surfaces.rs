//! Gregory patches and implicit surfaces.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::Rotation3;
use nurbsx::Contact::{Overlap, Transversal};
use nurbsx::{Context, Frame, Intersection, Status, Surface};

use crate::contact::{tangent, touch};
use crate::invariants::{Answer, check, length, polyline, refused, samples, tolerance, topology};
use crate::settings::threads;
use crate::shapes::{Built, Nurbs, Random, Vec3, seeds};
use crate::transversal::{crossing, level};

type Points = ([[[f64; 3]; 4]; 4], [[[f64; 3]; 2]; 2]);

/// A hump over the square from -1 to 1, whose borders are at height zero.
pub fn hump(random: &mut Random) -> Points {
    let place = |i: usize| 2.0 * i as f64 / 3.0 - 1.0;
    let mut point = |i: usize, j: usize| match i % 3 * (j % 3) {
        0 => [place(i), place(j), 0.0],
        _ => (Vec3::new(place(i), place(j), 1.0) + random.vector(0.2)).into(),
    };
    ([0, 1, 2, 3].map(|i| [0, 1, 2, 3].map(|j| point(i, j))), [1, 2].map(|i| [1, 2].map(|j| point(i, j))))
}

fn by_definition((points, twins): &Points, u: f64, v: f64) -> Vec3 {
    let cubic = |i: usize, t: f64| [1.0, 3.0, 3.0, 1.0][i] * t.powi(i as i32) * (1.0 - t).powi(3 - i as i32);
    let term = |(i, j): (usize, usize)| {
        let (du, dv, own) =
            (if i < 2 { u } else { 1.0 - u }, if j < 2 { v } else { 1.0 - v }, Vec3::from(points[i][j]));
        let is_inner = i % 3 * (j % 3) > 0 && du + dv > 0.0;
        (if is_inner { (own * du + Vec3::from(twins[i - 1][j - 1]) * dv) / (du + dv) } else { own })
            * cubic(i, u)
            * cubic(j, v)
    };
    (0..16).map(|index| term((index / 4, index % 4))).sum()
}

#[test]
fn a_gregory_patch_is_its_definition_and_its_conversion_is_exact() {
    let net = hump(&mut Random(1));
    let (patch, bezier) =
        (Surface::gregory(&net.0, &net.1).unwrap(), Surface::gregory_as_bezier(&net.0, &net.1).unwrap());
    assert_eq!([0, 7, 56, 63].map(|corner| bezier[corner][3]), [0.0; 4]);
    let knots = crate::shapes::clamped(7, []);
    let bezier =
        Nurbs { degree: [7; 2], knots: [knots.clone(), knots], rows: bezier.chunks(8).map(<[_]>::to_vec).collect() };
    for [u, v] in [[0.3, 0.6], [1e-9, 2e-9], [1.0, 0.2], [0.999, 0.001]] {
        let wanted = by_definition(&net, u, v);
        assert!((Vec3::from(patch.point(u, v).unwrap()) - wanted).norm() < 1e-13);
        assert!((bezier.point([u, v]) - wanted).norm() < 1e-13);
    }
    let slope = (by_definition(&net, 0.3 + 1e-6, 0.6) - by_definition(&net, 0.3 - 1e-6, 0.6)) / 2e-6;
    assert!((Vec3::from(patch.derivatives(0.3, 0.6, 1).unwrap()[2]) - slope).norm() < 1e-8);
    assert_eq!(patch.point(1.0, 1.0).unwrap(), [1.0, 1.0, 0.0]);
}

#[test]
fn gregory_patches_meet_other_shapes_also_at_their_corners() {
    let diagonal = Nurbs::rectangle([0.0; 3], [2.0, 2.0, 0.0], [0.0, 0.0, 2.0]);
    let cases = [
        (level(0.2), crossing(1, 1)),
        (diagonal, crossing(1, 0)),
        (Nurbs::pipe(0.5, 2.0).moved([1.0, 1.0, 0.0]), crossing(1, 0)),
        (Nurbs::sphere(0.5).moved([1.3, 1.4, 0.0]), Answer::points(&[[1.0, 1.0, 0.0]], None)),
        (Nurbs::segment([-1.0, 1.0, -1.0], [-1.0, 1.0, 2.0]), Answer::points(&[[-1.0, 1.0, 0.0]], Some(Transversal))),
        (Nurbs::segment([-2.0, 1.0, 0.0], [2.0, 1.0, 0.0]), Answer::curves(1, 0, Overlap).long(2.0)),
    ];
    for seed in seeds(4) {
        let random = &mut Random(seed);
        let net = hump(random);
        let patch = Built::Surface(Surface::gregory(&net.0, &net.1).unwrap());
        for (index, (other, answer)) in cases.iter().enumerate() {
            println!("seed {seed}, case {index}");
            let other = other.clone().disguised(random).build();
            let found = Context::new().intersect(patch.shape(), other.shape(), tolerance(1e-7)).unwrap();
            check([&patch, &other], &found, 1e-7);
            answer.compare(&found, |point| point, 1.0);
        }
        assert!(Context::new().self_intersect(patch.shape(), tolerance(1e-6)).unwrap().is_empty());
    }
}

/// An implicit surface in a frame, with its distance function in that frame's coordinates.
type Implicit = (fn(&Frame, [[f64; 3]; 2]) -> Surface, fn(Vec3) -> f64);

fn quadric(frame: &Frame, [xx, yy, zz, x, one]: [f64; 5], bounds: [[f64; 3]; 2]) -> Surface {
    Surface::implicit_quadric(frame, [xx, yy, zz, 0.0, 0.0, 0.0, x, 0.0, 0.0, one], Some(bounds)).unwrap()
}

const PLANE: Implicit = (|frame, _| Surface::implicit_plane(frame, None).unwrap(), |at| at.z);
const BALL: Implicit = (|frame, bounds| quadric(frame, [1.0, 1.0, 1.0, 0.0, -1.0], bounds), |at| at.norm() - 1.0);
const PIPE: Implicit = (|frame, bounds| quadric(frame, [1e6, 1e6, 0.0, 0.0, -1e6], bounds), |at| at.xy().norm() - 1.0);
const CROSS_PIPE: Implicit =
    (|frame, bounds| quadric(frame, [0.0, 1.0, 1.0, 0.0, -1.0], bounds), |at| at.yz().norm() - 1.0);
const THIN_PIPE: Implicit =
    (|frame, bounds| quadric(frame, [1.0, 1.0, 0.0, -1.0, 0.0], bounds), |at| (at.x - 0.5).hypot(at.y) - 0.5);
const TORUS: Implicit =
    (|frame, _| Surface::implicit_torus(frame, 1.0, 0.3).unwrap(), |at| (at.xy().norm() - 1.0).hypot(at.z) - 0.3);

enum Side {
    Implicit(Implicit),
    Net(Nurbs),
}

fn holds(sides: [Side; 2], answer: Answer) {
    let mut failed = Vec::new();
    for seed in seeds(3) {
        let random = &mut Random(seed);
        let (turn, shift) =
            (Rotation3::new(random.vector(3.0 * seed.min(1) as f64)), random.vector(seed.min(1) as f64));
        let frame = Frame::new(shift.into(), (turn * Vec3::z()).into(), (turn * Vec3::x()).into()).unwrap();
        let shapes = sides.each_ref().map(|side| match side {
            Side::Implicit((make, _)) => {
                Built::Surface(make(&frame, [-2.0, 2.0].map(|end| shift.add_scalar(end).into())))
            }
            Side::Net(net) => net.clone().mapped(|point| turn * point + shift).build(),
        });
        let order = [(seed % 2) as usize, 1 - (seed % 2) as usize];
        let back = |point: Vec3| turn.inverse() * (point - shift);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let found =
                Context::new().intersect(shapes[order[0]].shape(), shapes[order[1]].shape(), tolerance(1e-6)).unwrap();
            let along = found
                .branches
                .iter()
                .flat_map(|branch| samples(branch, 7).into_iter().map(|t| branch.location(t).unwrap()));
            for place in along.chain(found.points.iter().map(|point| point.location)) {
                for (side, at) in order.into_iter().zip([place.a, place.b]) {
                    let error = match &sides[side] {
                        Side::Implicit((_, distance)) => distance(back(place.xyz.into())).abs(),
                        Side::Net(_) => (shapes[side].point(at) - Vec3::from(place.xyz)).norm(),
                    };
                    assert!(error <= found.error_bound && found.error_bound <= 1e-6, "error {error}");
                }
            }
            answer.compare(&found, back, 1.0);
        }));
        failed.extend(outcome.is_err().then_some(seed));
    }
    assert!(failed.is_empty(), "seeds {failed:?}");
}

macro_rules! implicit_answers {
    ($($name:ident: $a:ident($first:expr), $b:ident($second:expr) => $answer:expr;)*) => {$(
        #[test]
        fn $name() {
            holds([Side::$a($first), Side::$b($second)], $answer);
        }
    )*};
}

implicit_answers! {
    plane_and_torus: Implicit(PLANE), Net(Nurbs::torus(1.0, 0.3).moved([0.0, 0.0, 0.1])) => crossing(2, 2).long(2.0 * TAU);
    plane_under_a_torus: Implicit(PLANE), Net(Nurbs::torus(1.0, 0.3).moved([0.0, 0.0, 0.3])) => tangent(1, 1).long(TAU);
    plane_through_poles: Implicit(PLANE), Net(Nurbs::sphere(1.0).turned([0.0, 0.0, 0.3]).turned([FRAC_PI_2, 0.0, 0.0])) => crossing(1, 1).long(TAU);
    plane_holds_a_rectangle: Implicit(PLANE), Net(level(0.0)) => Answer { regions: 1, ..Answer::curves(1, 1, Overlap) };
    ball_and_level: Implicit(BALL), Net(level(0.6)) => crossing(1, 1).long(0.8 * TAU);
    ball_touches_a_level: Implicit(BALL), Net(level(1.0 - 3e-7)) => touch([0.0, 0.0, 1.0]);
    ball_just_through_a_level: Implicit(BALL), Net(level(1.0 - 3e-6)) => crossing(1, 1);
    ball_just_misses_a_level: Implicit(BALL), Net(level(1.0 + 2e-6)) => Answer::nothing();
    ball_in_a_pipe: Implicit(BALL), Net(Nurbs::pipe(1.0, 1.5)) => tangent(1, 1).long(TAU);
    ball_holds_a_circle: Implicit(BALL), Net(Nurbs::circle([0.0; 2], 0.8).moved([0.0, 0.0, 0.6])) => Answer::curves(1, 1, Overlap).singular(None).long(0.8 * TAU);
    ball_holds_a_band: Implicit(BALL), Net(Nurbs::arc([0.0; 2], 1.0, [0.0, PI / 3.0], 1).revolved()) => Answer { regions: 1, ..Answer::curves(2, 2, Overlap).long(1.5 * TAU) };
    scaled_pipe_along_a_plane: Implicit(PIPE), Net(Nurbs::rectangle([1.0, 0.1, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])) => tangent(1, 0).long(2.0);
    equal_pipes: Implicit(CROSS_PIPE), Net(Nurbs::pipe(1.0, 1.5)) => crossing(1, 3).singular(2).long(2.0 * 7.640395578);
    torus_and_line: Implicit(TORUS), Net(Nurbs::segment([-2.0, 0.0, 0.0], [2.0, 0.0, 0.0])) => Answer::points(&[-1.3, -0.7, 0.7, 1.3].map(|x| [x, 0.0, 0.0]), Some(Transversal));
    torus_and_tangent_line: Implicit(TORUS), Net(Nurbs::segment([-2.0, 0.0, 0.3], [2.0, 0.0, 0.3])) => Answer { points: vec![[-1.0, 0.0, 0.3], [1.0, 0.0, 0.3]], ..touch([0.0; 3]) };
    both_implicit_circle: Implicit(BALL), Implicit(PLANE) => crossing(1, 1).long(TAU);
    both_implicit_two_loops: Implicit(TORUS), Implicit(BALL) => crossing(2, 2).long(2.0 * TAU * 0.955);
    both_implicit_tangent: Implicit(BALL), Implicit(PIPE) => tangent(1, 1).long(TAU);
    both_implicit_equal_pipes: Implicit(CROSS_PIPE), Implicit(PIPE) => crossing(1, 3).singular(2).long(2.0 * 7.640395578);
    both_implicit_viviani: Implicit(BALL), Implicit(THIN_PIPE) => crossing(1, 2).singular(1).long(7.640395578);
}

#[test]
fn a_branch_along_a_knot_line_is_not_cut_between_charts() {
    // The lowest circle of the bowl is a smooth knot line, and lies on the ball.
    let ball = Surface::implicit(
        &[([2, 0, 0], 1.0), ([0, 2, 0], 1.0), ([0, 0, 2], 1.0), ([0; 3], -1.0)],
        Some([[-2.0; 3], [2.1; 3]]),
    );
    let bowl = Nurbs::arc([1.0, 0.5], 0.5, [-PI, 0.0], 2).revolved();
    let found = Context::new().intersect(bowl.build().shape(), &ball.unwrap(), tolerance(1e-6)).unwrap();
    crossing(1, 1).long(TAU).compare(&found, |point| point, 1.0);
    assert_eq!(found.branches.len(), 1);
}

fn against(terms: &[([usize; 3], f64)], bounds: [[f64; 3]; 2], other: Nurbs) -> Intersection {
    Context::new()
        .intersect(other.build().shape(), &Surface::implicit(terms, Some(bounds)).unwrap(), tolerance(1e-6))
        .unwrap()
}

#[test]
fn a_box_ends_branches_and_degree_eight_works() {
    let terms = [([8, 0, 0], 1.0), ([0, 8, 0], 1.0), ([0, 0, 2], 1.0), ([0; 3], -1.0)];
    let found = against(&terms, [[0.0, -2.0, -2.0], [2.0; 3]], level(0.0));
    crossing(1, 0).compare(&found, |point| point, 1.0);
    assert!(
        found
            .vertices
            .iter()
            .all(|end| end.location.xyz[0].abs() < 1e-6 && (end.location.xyz[1].abs() - 1.0).abs() < 1e-6)
    );
    assert!(polyline(&found.branches[0], 9).iter().all(|at| (at.x.powi(8) + at.y.powi(8) - 1.0).abs() < 1e-5));
}

#[test]
fn the_apex_of_an_implicit_cone_is_left_open_and_the_rest_is_found() {
    let cone = [([2, 0, 0], 1.0), ([0, 2, 0], 1.0), ([0, 0, 2], -1.0)];
    let found = against(&cone, [[-1.0; 3], [1.0; 3]], crate::transversal::upright(0.0));
    assert!(
        found.status() == Status::Partial && (length(&found) - 4.0 * 2f64.sqrt()).abs() < 1e-2,
        "{}",
        length(&found)
    );
    crossing(1, 1).long(0.5 * TAU).compare(&against(&cone, [[-1.0; 3], [1.0; 3]], level(0.5)), |point| point, 1.0);
}

#[test]
fn sections_are_those_of_single_planes() {
    let (field, heights) = (Nurbs::field(12, 0.3, &mut Random(5)), [-0.1, 0.0, 0.05, 2.0]);
    let sections = threads(2).sections(&field.surface(), [0.0, 0.0, 3.0], &heights, tolerance(1e-7)).unwrap();
    for (section, height) in sections.iter().zip(heights) {
        let wanted = crate::invariants::intersect(&field, &level(height), 1e-7);
        assert!(section.status() == Status::Complete && topology(section) == topology(&wanted));
        assert!((length(section) - length(&wanted)).abs() < 1e-4 && section.branches.is_empty() == (height > 1.0));
    }
}

#[test]
fn bad_polynomials_are_refused() {
    refused(Surface::implicit(&[([1, 0, 0], 1.0), ([1, 0, 0], -1.0)], None), "zero polynomial");
    refused(Surface::implicit(&[([0; 3], 1.0)], None), "constant");
    refused(Surface::implicit(&[([1, 0, 0], f64::NAN)], None), "terms[0]");
    refused(Surface::implicit(&[([9, 0, 0], 1.0)], None), "degree 8");
    refused(Surface::implicit(&[([1, 0, 0], 1.0)], Some([[0.0; 3], [1.0, 0.0, 1.0]])), "is empty");
    let plane = Surface::implicit_plane(&Frame::default(), None).unwrap();
    refused(Context::new().intersect(&plane, &plane, tolerance(1e-6)), "unbounded");
    refused(plane.point(0.0, 0.0), "implicit");
}

#[test]
fn gregory_patches_share_an_edge_or_coincide() {
    let (points, twins) = hump(&mut Random(2));
    let mapped = |map: fn([f64; 3]) -> [f64; 3]| {
        Built::Surface(Surface::gregory(&points.map(|row| row.map(map)), &twins.map(|row| row.map(map))).unwrap())
    };
    let (own, flat) = (mapped(|point| point), mapped(|[x, y, _]| [x, y, 0.0]));
    let cases = [
        ([&own, &mapped(|[x, y, z]| [2.0 - x, y, z])], crossing(1, 0).long(2.0)),
        ([&own, &mapped(|[x, y, z]| [2.0 - x, y, -z])], tangent(1, 0).long(2.0)),
        ([&flat; 2], Answer { regions: 1, ..Answer::curves(1, 1, Overlap).long(8.0) }),
    ];
    for (shapes, answer) in cases {
        let found = Context::new().intersect(shapes[0].shape(), shapes[1].shape(), tolerance(1e-7)).unwrap();
        check(shapes, &found, 1e-7);
        answer.singular(None).compare(&found, |point| point, 1.0);
    }
}
