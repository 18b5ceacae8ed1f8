//! Polylines, batches of closest points, normals, and the cookbook that shows them.

use std::f64::consts::PI;

use nurbsx::{Branch, Context, Curve, ErrorKind, Frame, Ray, Surface, Wanted};

use crate::invariants::{refused, tolerance};
use crate::shapes::{Nurbs, Random, Vec3};
use crate::transversal::{level, pipes};

#[path = "../../examples/cookbook.rs"]
#[expect(dead_code, reason = "its main is not called")]
mod cookbook;

fn branches(a: &Nurbs, b: &Nurbs) -> Vec<Branch> {
    let found = Context::new().intersect(a.build().shape(), b.build().shape(), tolerance(1e-7)).unwrap();
    assert!(!found.branches.is_empty());
    found.branches
}

#[test]
fn a_polyline_stays_within_its_tolerance() {
    let [run, tee] = pipes(0.6);
    let far = [run.clone(), tee.clone()].map(|pipe| pipe.moved([1e4, -2e4, 0.0]));
    // It turns back, so a leg's line may be near where the leg is not.
    let zigzag = Nurbs::curve(1, &[[0.0; 3], [1.0, 0.0, 0.0], [0.2, 1e-3, 0.0], [0.5, 2e-3, 0.0]]);
    let all = [branches(&run, &tee), branches(&far[0], &far[1]), branches(&zigzag, &level(0.0))].concat();
    for (branch, chord) in all.iter().flat_map(|branch| [0.1, 1e-2, 1e-4].map(|chord| (branch, chord))) {
        let polyline = branch.to_polyline(tolerance(chord)).unwrap();
        assert_eq!([polyline.t[0], polyline.t[polyline.t.len() - 1]], branch.xyz.domain());
        for (t, leg) in polyline.t.windows(2).zip(polyline.locations.windows(2)) {
            assert!(t[0] < t[1] && leg[1] == branch.location(t[1]).unwrap());
            let [start, end] = [leg[0].xyz, leg[1].xyz].map(Vec3::from);
            for i in 0..=20 {
                let offset = Vec3::from(branch.xyz.point(t[0] + (t[1] - t[0]) * f64::from(i) / 20.0).unwrap()) - start;
                let share = (offset.dot(&(end - start)) / (end - start).norm_squared()).clamp(0.0, 1.0);
                assert!((offset - (end - start) * share).norm() <= chord);
            }
        }
    }
}

#[test]
fn a_polyline_has_few_legs() {
    let legs = |branch: &Branch, chord: f64| branch.to_polyline(tolerance(chord)).unwrap().t.len() - 1;
    let circle = &branches(&Nurbs::sphere(1.0), &level(0.6))[0];
    for chord in [1e-3, 1e-5] {
        let least = PI / (1.0 - chord / 0.8_f64).acos();
        assert!((least..1.25 * least).contains(&(legs(circle, chord) as f64)), "{}", legs(circle, chord));
    }
    assert_eq!(legs(circle, 10.0), 3);
    assert_eq!(legs(&branches(&Nurbs::rectangle([0.0; 3], [1.0, 0.0, 1.0], [0.0, 1.0, 0.0]), &level(0.1))[0], 1e-6), 1);
    assert_eq!(circle.to_polyline(tolerance(1e-16)).unwrap_err().kind(), ErrorKind::ToleranceTooFine);
}

#[test]
fn a_batch_of_closest_points_has_the_bits_of_single_calls() {
    let (ring, random) = (Surface::torus(&Frame::default(), 2.0, 0.5).unwrap(), &mut Random(3));
    let points: Vec<[f64; 3]> = (0..20).map(|_| random.vector(3.0).into()).collect();
    let mut context = Context::new();
    context.set_threads(2).unwrap();
    let found = context.closest_points(&ring, &points, tolerance(1e-8)).unwrap();
    assert_eq!(found.len(), points.len());
    for (closest, point @ [x, y, z]) in found.into_iter().zip(points) {
        assert!((closest.distance - ((x.hypot(y) - 2.0).hypot(z) - 0.5).abs()).abs() < 1e-8);
        assert_eq!(Ok(closest), Context::new().closest_point(&ring, point, tolerance(1e-8)));
    }
    let line = Curve::segment([0.0; 3], [1.0; 3]).unwrap();
    refused(context.closest_points(&line, &[[0.0; 3], [f64::NAN; 3]], tolerance(1e-8)), "points[1]");
}

#[test]
fn hits_on_a_ball_have_its_normals_also_at_the_poles() {
    for (centre, axis) in [([0.0; 3], [0.0, 0.0, 1.0]), ([30.0, -20.0, 7.0], [2.0, 1.0, 2.0])] {
        let ball = Surface::sphere(&Frame::new(centre, axis, [1.0, 0.0, 0.0]).unwrap(), 2.0).unwrap();
        let (axis, random) = (Vec3::from(axis), &mut Random(5));
        let near_a_pole = [1e-12, 1e-9, 1e-6].map(|off| axis + Vec3::x() * off);
        let directions: Vec<Vec3> =
            [axis, -axis].into_iter().chain(near_a_pole).chain((0..10).map(|_| random.vector(1.0))).collect();
        let rays: Vec<Ray> = directions.iter().map(|&along| Ray::new(centre, along.into(), f64::INFINITY)).collect();
        let hits = Context::new().cast_rays(&ball, &rays, Wanted::First, tolerance(1e-9)).unwrap().hits;
        let normals = ball.normals(&hits.iter().map(|hit| hit.parameters).collect::<Vec<_>>()).unwrap();
        assert_eq!(normals.len(), rays.len());
        for (normal, along) in normals.into_iter().zip(directions) {
            assert!((Vec3::from(normal) - along.normalize()).norm() < 1e-5, "{normal:?} along {along:?}");
        }
        refused(ball.normals(&[[0.0, 0.0], [0.0, 2.0]]), "parameters[1][1] = 2 is outside");
        refused(ball.implicit_normals(&[centre]), "not implicit");
    }
}

#[test]
fn a_normal_is_zero_where_there_is_none() {
    let cone = [1.0, 1.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let cone = Surface::implicit_quadric(&Frame::default(), cone, None).unwrap();
    let normals = cone.implicit_normals(&[[0.0; 3], [3.0, 4.0, 5.0]]).unwrap();
    assert!(normals[0] == [0.0; 3] && (Vec3::from(normals[1]) - Vec3::new(3.0, 4.0, -5.0).normalize()).norm() < 1e-15);
    refused(cone.normals(&[[0.0; 2]]), "implicit_normals");
    let line = Nurbs::rectangle([0.0; 3], [1.0, 0.0, 0.0], [0.0; 3]).surface();
    assert_eq!(line.normals(&[[0.5; 2]]).unwrap(), [[0.0; 3]]);
}

#[test]
fn the_cookbook_prints_what_the_other_languages_do() {
    let mut printed = Vec::new();
    cookbook::recipes(&mut printed).unwrap();
    assert_eq!(String::from_utf8(printed).unwrap(), include_str!("../../examples/cookbook.txt").replace('\r', ""));
}

#[test]
fn the_cookbook_page_shows_only_what_is_run() {
    let run = [
        include_str!("../../examples/cookbook.c"),
        include_str!("../../examples/cookbook.txt"),
        include_str!("../../examples/drilled-ball.json"),
    ];
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let blocks: Vec<&str> = include_str!("../../docs/cookbook.md").split("```").skip(1).step_by(2).collect();
    assert!(blocks.len() > 6);
    for block in blocks {
        let code = words(block.split_once('\n').unwrap().1);
        assert!(run.iter().any(|file| words(file).contains(&code)), "no example has {block}");
    }
}
