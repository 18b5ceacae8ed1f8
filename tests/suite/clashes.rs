//! Bodies that touch, interfere, contain each other or are close.

use nalgebra::Rotation3;
use nurbsx::ClashKind::{Close, Contained, Interfering, Touching};
use nurbsx::{Body, Clash, ClashKind, Context, Frame, Model, Place, Scope, Status};

use crate::graphs::{SLACK, ball, brick, drilled, each, ring, rod};
use crate::invariants::refused;
use crate::shapes::{Nurbs, Vec3, seeds};
use crate::solids::{Pose, Shop, X, Y, Z, assert_near, each_solid, rectangle};

fn cube(pose: Pose, half: f64) -> Body {
    brick(pose, [-half; 3], [half; 3])
}

/// The cube of half side 2 without that of half side 1.
fn hollow(pose: Pose) -> Body {
    let mut shop = Shop::new(pose);
    shop.prism(&rectangle(2.0, 2.0), [-2.0, 2.0], &[], true);
    shop.prism(&rectangle(1.0, 1.0), [-1.0, 1.0], &[], false);
    shop.build().unwrap()
}

fn plate(pose: Pose) -> Body {
    drilled(pose, [[-2.0, -2.0, 0.0], [2.0, 2.0, 1.0]], &[([0.0; 2], 1.0)])
}

fn sheet(pose: Pose, shape: Nurbs) -> Body {
    let mut shop = Shop::new(pose);
    shop.face(&shop.nurbs(shape), true, &[]);
    shop.build().unwrap()
}

/// The clash of two bodies, which must be complete and have true witnesses.
fn clash(pose: Pose, bodies: [&Body; 2], clearance: f64) -> Option<Clash> {
    let context = Context::new();
    let all = context.clash(&Model::new(bodies.map(Body::clone).into()), clearance * pose.scale, None).unwrap();
    assert!(all.len() <= 1 && all.iter().all(|own| own.status == Status::Complete), "{all:?}");
    let (found, slack) = (*all.first()?, SLACK * pose.scale);
    assert_near((Vec3::from(found.points[0]) - Vec3::from(found.points[1])).norm(), found.distance, slack);
    for (body, point) in found.bodies.into_iter().zip(found.points) {
        let model = bodies[body].clone().into();
        let is_on = context.closest(&model, &[point], Scope::Model, None).unwrap()[0].distance <= slack;
        let is_in = || context.locate(&model, &[point], None).unwrap()[0].place == Place::Inside;
        assert!(is_on || matches!(found.kind, Interfering | Contained) && is_in(), "{found:?}");
    }
    Some(found)
}

/// A name, two bodies of which the first is the inner one, their kind and their distance.
type Case = (&'static str, fn(Pose) -> [Body; 2], ClashKind, f64);

/// Each case must hold in several poses, and either way round.
fn all_hold(cases: &[Case]) {
    let runs = (0..cases.len()).flat_map(|index| seeds(3).map(move |seed| (cases[index].0, index, seed)));
    each(runs, |&(_, index, seed)| {
        let ((_, make, kind, distance), pose) = (cases[index], Pose::seeded(seed));
        let bodies = make(pose);
        for side in 0..2 {
            let pair = [&bodies[side], &bodies[1 - side]];
            let found = clash(pose, pair, 2.0).unwrap();
            assert_eq!((found.kind, found.bodies[0]), (kind, if kind == Contained { side } else { 0 }));
            assert_near(found.distance / pose.scale, distance, SLACK);
            assert_eq!(clash(pose, pair, 0.99 * distance).is_none(), kind == Close);
        }
    });
}

#[test]
fn a_body_with_no_point_outside_another_is_contained() {
    all_hold(&[
        ("free", |p| [cube(p, 1.0), cube(p, 2.0)], Contained, 0.0),
        ("flush with a face", |p| [brick(p, [0.0; 3], [1.0, 1.0, 2.0]), cube(p, 2.0)], Contained, 0.0),
        ("inscribed", |p| [rod(p, [0.0, 0.0, -1.0], Z, 1.0, 2.0), cube(p, 1.0)], Contained, 0.0),
        ("in the wall of a void", |p| [ball(p, [1.5, 0.0, 0.0], 0.25), hollow(p)], Contained, 0.0),
        ("hollow in solid", |p| [hollow(p), cube(p, 2.0)], Contained, 0.0),
        ("drilled in solid", |p| [plate(p), cube(p, 2.0)], Contained, 0.0),
        ("a sheet", |p| [sheet(p, Nurbs::rectangle([0.0; 3], X, Y)), cube(p, 2.0)], Contained, 0.0),
    ]);
    let same = cube(Pose::plain(), 1.0);
    assert_eq!(clash(Pose::plain(), [&same; 2], 0.0).unwrap().kind, Contained);
}

#[test]
fn bodies_interfere_only_if_they_share_volume() {
    fn level(pose: Pose, z: f64) -> Body {
        sheet(pose, Nurbs::rectangle([0.5, 0.0, z], X, Y))
    }
    all_hold(&[
        ("corners", |p| [cube(p, 1.0), brick(p, [0.0; 3], [2.0; 3])], Interfering, 0.0),
        ("slid", |p| [cube(p, 1.0), brick(p, [0.0, -1.0, -1.0], [2.0, 1.0, 1.0])], Interfering, 0.0),
        ("round a void", |p| [cube(p, 1.5), hollow(p)], Interfering, 0.0),
        ("a press fit", |p| [rod(p, [0.0; 3], Z, 1.001, 1.0), plate(p)], Interfering, 0.0),
        ("a sheet through a wall", |p| [level(p, 0.0), cube(p, 1.25)], Interfering, 0.0),
        ("two sheets", |p| [level(p, 0.0), sheet(p, Nurbs::pipe(0.25, 1.0))], Interfering, 0.0),
        ("a sheet on a face", |p| [level(p, 1.25), cube(p, 1.25)], Touching, 0.0),
        ("filling a void", |p| [cube(p, 1.0), hollow(p)], Touching, 0.0),
        ("filling a hole", |p| [rod(p, [0.0; 3], Z, 1.0, 1.0), plate(p)], Touching, 0.0),
        ("a vertex", |p| [cube(p, 1.0), brick(p, [1.0; 3], [2.0; 3])], Touching, 0.0),
        ("a ball in its seat", |p| [ball(p, [0.0, 0.0, 1.75], 1.25), plate(p)], Touching, 0.0),
        ("two balls", |p| [ball(p, [0.0; 3], 1.0), ball(p, [1.0, 2.0, 2.0], 2.0)], Touching, 0.0),
    ]);
}

#[test]
fn the_clearance_is_the_least_distance_of_the_faces() {
    fn turned(pose: Pose, about: [f64; 3], z: f64) -> Body {
        let turn = pose.turn * Rotation3::new(Vec3::from(about) * std::f64::consts::FRAC_PI_4);
        cube(Pose { turn, shift: pose.point([0.0, 0.0, z]).into(), ..pose }, 1.0)
    }
    all_hold(&[
        ("in a void", |p| [cube(p, 0.75), hollow(p)], Close, 0.25),
        ("vertices", |p| [cube(p, 1.0), brick(p, [1.5, 2.0, 2.0], [3.0; 3])], Close, 1.5),
        ("crossed edges", |p| [turned(p, X, 0.0), turned(p, Y, 3.0)], Close, 3.0 - 8f64.sqrt()),
        ("a loose pin", |p| [rod(p, [0.0, 0.0, -1.0], Z, 0.9, 3.0), plate(p)], Close, 0.1),
        ("a pin off centre", |p| [rod(p, [-0.12, 0.16, -1.0], Z, 0.5, 3.0), plate(p)], Close, 0.3),
        ("a ball over a hole", |p| [ball(p, [0.0, 0.0, 1.75], 1.0), plate(p)], Close, 0.25),
        ("a rod over a box", |p| [rod(p, [-3.0, 0.3, 2.0], X, 0.5, 6.0), cube(p, 1.0)], Close, 0.5),
        (
            "crossed rods",
            |p| [rod(p, [-2.0, 0.0, 0.0], X, 1.0, 4.0), rod(p, [0.3, -2.0, 2.0], Y, 0.5, 4.0)],
            Close,
            0.5,
        ),
        ("a ring over a box", |p| [ring(p, [1.5, 2.0, 1.75], 2.0, 0.5), cube(p, 1.0)], Close, 0.25),
        ("a ring on a shaft", |p| [ring(p, [0.0; 3], 2.0, 0.5), rod(p, [0.0, 0.0, -1.0], Z, 1.25, 2.0)], Close, 0.25),
    ]);
}

#[test]
fn a_ball_is_as_far_from_every_solid_as_its_centre_says() {
    const RADIUS: f64 = 0.2;
    each_solid(seeds(2), |solid, random| {
        for centre in [0.5, 1.0, 2.0, 2.0].map(|reach| random.vector(reach)) {
            let found = clash(solid.pose, [&solid.body, &ball(solid.pose, centre.into(), RADIUS)], 8.0).unwrap();
            let distance = (solid.distance)(centre);
            let kind = [(RADIUS, Close), (-RADIUS, Interfering)].into_iter().find(|own| distance > own.0);
            assert_eq!(found.kind, kind.map_or(Contained, |own| own.1), "at {centre:?}");
            assert_near(found.distance / solid.pose.scale, (distance - RADIUS).max(0.0), SLACK);
        }
    });
}

#[test]
fn instances_in_a_row_clash_with_their_neighbours() {
    // The steps between cubes of side 2 are in turn 1.5, 2, 2.25 and 3.
    let place = |index: usize| 8.75 * (index / 4) as f64 + [0.0, 1.5, 3.5, 5.75][index % 4];
    let part = cube(Pose::plain(), 1.0);
    let model = Model::new((0..40).map(|i| part.placed(&Frame::new([place(i), 0.0, 0.0], Z, X).unwrap())).collect());
    let mut context = Context::new();
    let found = context.clash(&model, 0.5, None).unwrap();
    let wanted = (0..39).filter_map(|i| Some(([i, i + 1], *[Interfering, Touching, Close].get(i % 4)?)));
    assert_eq!(found.iter().map(|own| (own.bodies, own.kind)).collect::<Vec<_>>(), wanted.collect::<Vec<_>>());
    context.set_threads(2).unwrap();
    assert_eq!(context.clash(&model, 0.5, None).unwrap(), found);
    [-1.0, f64::NAN, f64::INFINITY].into_iter().for_each(|bad| refused(context.clash(&model, bad, None), "clearance"));
}

#[test]
fn an_undecided_pair_is_listed_as_partial() {
    let shapes = [Nurbs::torus(2.0, 0.5), Nurbs::sphere(1.0).moved([0.2, 0.1, 0.0])];
    let model = Model::new(shapes.map(|shape| sheet(Pose::plain(), shape)).into());
    assert_eq!(Context::new().clash(&model, 0.0, None).unwrap(), []);
    let (mut poor, cancelled) = (Context::new(), Context::new());
    poor.set_work_budget(1);
    cancelled.cancel();
    for context in [poor, cancelled] {
        let found = context.clash(&model, 1.0, None).unwrap();
        assert_eq!(found.iter().map(|own| own.status).collect::<Vec<_>>(), [Status::Partial]);
    }
}
