//! A body against a body, a surface, a curve and itself.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation3;
use nurbsx::{Body, BodyBuilder, Contact, Context, Curve, Frame, Model, Place, Reason, Status, Surface};

use crate::graphs::{SLACK, add_piece, ball, brick, census, drilled, each, length, meet, ring, rod};
use crate::shapes::{Nurbs, Vec3, seeds};
use crate::solids::{Pose, Shop, X, Y, Z, assert_at, assert_near, each_solid};

/// The circumference of an ellipse with the half axes 1 and √2.
const ELLIPSE: f64 = 7.640395578055424;

fn cube(pose: Pose) -> Body {
    brick(pose, [0.0; 3], [2.0; 3])
}

fn plate(pose: Pose) -> Body {
    drilled(pose, [[-2.0, -2.0, 0.0], [2.0, 2.0, 1.0]], &[([0.0; 2], 1.0)])
}

fn crossed_rods(pose: Pose) -> [Body; 2] {
    [rod(pose, [0.0, 0.0, -2.0], Z, 1.0, 4.0), rod(pose, [-2.0, 0.0, 0.0], X, 1.0, 4.0)]
}

/// Two bodies; the length of the branches, the number of isolated points, and the census of each body.
type Case = (fn(Pose) -> [Body; 2], f64, usize, [[usize; 3]; 2]);

/// Each case must hold in several poses, and either way round.
fn all_hold(cases: &[(&str, Case)]) {
    let runs = (0..cases.len()).flat_map(|index| seeds(3).map(move |seed| (cases[index].0, index, seed)));
    each(runs, |&(_, index, seed)| {
        let ((make, wanted, points, pieces), pose) = (cases[index].1, Pose::seeded(seed));
        let bodies = make(pose);
        for side in 0..2 {
            let found = meet(pose, &bodies[side], &bodies[1 - side]);
            assert_near(length(&found) / pose.scale, wanted, 1e-3);
            assert_eq!((found.points.len(), [census(&found, side), census(&found, 1 - side)]), (points, pieces));
        }
    });
}

#[test]
fn boxes_meet_in_faces_edges_and_vertices() {
    all_hold(&[
        ("corners", (|p| [cube(p), brick(p, [1.0; 3], [3.0; 3])], 6.0, 0, [[3, 0, 6]; 2])),
        ("slid", (|p| [cube(p), brick(p, X, [3.0, 2.0, 2.0])], 20.0, 0, [[1, 4, 5]; 2])),
        ("the same", (|p| [cube(p), cube(p)], 24.0, 0, [[0, 6, 0]; 2])),
        ("part of a face", (|p| [cube(p), brick(p, [2.0, 1.0, 1.0], [3.0; 3])], 4.0, 0, [[0, 1, 6]; 2])),
        ("part of an edge", (|p| [cube(p), brick(p, [2.0, 2.0, 0.5], [3.0; 3])], 1.5, 0, [[0, 0, 6]; 2])),
        ("a vertex", (|p| [cube(p), brick(p, [2.0; 3], [3.0; 3])], 0.0, 1, [[0, 0, 6]; 2])),
        ("inside", (|p| [cube(p), brick(p, [0.5; 3], [1.5; 3])], 0.0, 0, [[0, 0, 6], [6, 0, 0]])),
        ("apart", (|p| [cube(p), brick(p, [2.5; 3], [3.0; 3])], 0.0, 0, [[0, 0, 6]; 2])),
    ]);
}

#[test]
fn cylinders_cross_touch_and_coincide() {
    fn pin(pose: Pose, y: f64, radius: f64) -> [Body; 2] {
        [plate(pose), rod(pose, [0.0, y, -1.0], Z, radius, 3.0)]
    }
    all_hold(&[
        ("equal and crossed", (crossed_rods, 2.0 * ELLIPSE, 0, [[2, 0, 4]; 2])),
        ("a pin that fits", (|p| pin(p, 0.0, 1.0), 2.0 * TAU, 0, [[0, 1, 6], [0, 1, 4]])),
        ("a thick pin", (|p| pin(p, 0.0, 1.5), 3.0 * TAU, 0, [[3, 0, 6], [1, 0, 4]])),
        ("a pin that leans on its hole", (|p| pin(p, -0.5, 0.5), 1.0, 0, [[0, 0, 7], [0, 0, 3]])),
        ("lying on a box", (|p| [cube(p), rod(p, [-1.0, 1.0, 3.0], X, 1.0, 2.5)], 1.5, 0, [[0, 0, 6], [0, 0, 3]])),
        ("a ball in a hole", (|p| [plate(p), ball(p, [0.0, 0.0, 0.5], 1.0)], TAU, 0, [[0, 0, 8], [0, 0, 2]])),
    ]);
}

#[test]
fn poles_and_seams_are_places_like_any_other() {
    fn torus(pose: Pose) -> Body {
        ring(pose, [0.0; 3], 2.0, 0.5)
    }
    all_hold(&[
        ("pole on pole", (|p| [ball(p, [0.0; 3], 1.0), ball(p, [0.0, 0.0, 1.5], 0.5)], 0.0, 1, [[0, 0, 1]; 2])),
        ("a ball in a cube", (|p| [cube(p), ball(p, [1.0; 3], 1.0)], 0.0, 6, [[0, 0, 6], [1, 0, 0]])),
        ("an octant", (|p| [cube(p), ball(p, [0.0; 3], 1.0)], 1.5 * PI, 0, [[3, 0, 6], [1, 0, 1]])),
        (
            "a ring on a shaft",
            (|p| [torus(p), rod(p, [0.0, 0.0, -1.0], Z, 1.5, 2.0)], 3.0 * PI, 0, [[0, 0, 1], [0, 0, 4]]),
        ),
        (
            "a lid over the seam of a ring",
            (|p| [torus(p), brick(p, [0.0, -1.0, 0.5], [3.0; 3])], 4.0 * PI / 3.0, 0, [[0, 0, 1], [0, 0, 7]]),
        ),
    ]);
}

#[test]
fn the_pieces_of_crossed_rods_sew_into_their_common_part_and_their_union() {
    let bodies = crossed_rods(Pose::plain());
    let found = meet(Pose::plain(), &bodies[0], &bodies[1]);
    for (place, volume) in [(Place::Inside, 16.0 / 3.0), (Place::Outside, 8.0 * PI - 16.0 / 3.0)] {
        let mut builder = BodyBuilder::new();
        for (body, pieces) in bodies.iter().zip(&found.pieces) {
            pieces.iter().filter(|own| own.place == place).for_each(|own| add_piece(&mut builder, body, &found, own));
        }
        assert_near(Context::new().build_body(&builder, None).unwrap().measures().volume.unwrap(), volume, 1e-4);
    }
}

#[test]
fn a_tilted_box_cuts_every_solid_in_closed_loops() {
    each_solid(seeds(2), |solid, random| {
        let tilted = Pose { turn: solid.pose.turn * Rotation3::new(random.vector(2.0)), ..solid.pose };
        let found = meet(solid.pose, &solid.body, &brick(tilted, [-3.0, 0.07, 0.11], [3.0; 3]));
        assert!(found.branches.iter().all(|own| own.contact == Contact::Transversal));
        for piece in &found.pieces[1] {
            assert_eq!((solid.distance)(solid.pose.local(piece.point)) < 0.0, piece.place == Place::Inside);
        }
    });
}

#[test]
fn every_solid_coincides_with_its_copy_and_does_not_cut_itself() {
    each_solid(seeds(2), |solid, _| {
        let found = meet(solid.pose, &solid.body, &solid.body);
        assert!(found.pieces.iter().flatten().all(|own| own.coincident == Some((own.face, true))));
        let found = Context::new().self_intersect_body(&solid.body, None).unwrap();
        assert!(found.is_empty(), "{found:?}");
    });
}

#[test]
fn a_hole_that_breaks_through_a_wall_is_a_self_intersection() {
    // The hole of radius 1 crosses the wall x = 2 at y = ±0.8.
    let body = drilled(Pose::plain(), [[-2.0, -2.0, 0.0], [2.0, 2.0, 1.0]], &[([1.4, 0.0], 1.0)]);
    let found = Context::new().self_intersect_body(&body, None).unwrap();
    let crossings: Vec<_> = found.branches.iter().filter(|own| own.contact == Contact::Transversal).collect();
    assert_eq!((crossings.len(), found.pieces[0].len()), (2, 0), "{found:?}");
    for [start, end] in crossings.iter().map(|own| own.vertices.map(|vertex| found.vertices[vertex].xyz)) {
        assert_at([start[0], start[1].abs(), (end[2] - start[2]).abs()], [2.0, 0.8, 1.0], SLACK);
    }
}

#[test]
fn a_placement_acts_as_moving_the_geometry() {
    let ([a, b], pose) = (crossed_rods(Pose::plain()), Pose { scale: 1.0, ..Pose::seeded(5) });
    let (frame, moved) = (Shop::new(pose).frame([0.0; 3], Z, X), crossed_rods(pose));
    for [a, b] in
        [[&a.placed(&frame), &b.placed(&frame)], [&a.placed(&frame), &moved[1]], [&moved[0], &b.placed(&frame)]]
    {
        let found = meet(pose, a, b);
        assert_near(length(&found), 2.0 * ELLIPSE, 1e-3);
        assert_eq!([census(&found, 0), census(&found, 1)], [[2, 0, 4]; 2]);
    }
}

/// A torus and a sphere as splines, which no closed form intersects.
fn splines() -> [Body; 2] {
    [Nurbs::torus(2.0, 0.5), Nurbs::sphere(1.0).moved([1.7, 0.4, 0.2])].map(|shape| {
        let mut shop = Shop::new(Pose::plain());
        shop.face(&shape.surface(), true, &[]);
        shop.build().unwrap()
    })
}

#[test]
fn threads_give_the_same_bits() {
    let model =
        || Model::new([splines(), crossed_rods(Pose::plain()), [cube(Pose::plain()), plate(Pose::plain())]].concat());
    let run = |threads: usize| {
        let (mut context, shift) = (Context::new(), Frame::new([0.25, 0.125, 0.0], Z, [4.0, 1.0, 0.0]).unwrap());
        context.set_threads(threads).unwrap();
        let other = Model::new(model().bodies().iter().map(|body| body.placed(&shift)).collect());
        let [a, b] = splines();
        (context.intersect_models(&model(), &other, None).unwrap(), context.intersect_bodies(&a, &b, None).unwrap())
    };
    let alone = run(1);
    assert!(alone.0.len() > 20 && alone.0.is_sorted_by_key(|own| own.bodies) && alone == run(2));
}

#[test]
fn a_budget_or_a_cancel_leaves_unresolved_faces() {
    let [a, b] = splines();
    let whole = meet(Pose::plain(), &a, &b);
    assert!(!whole.vertices.is_empty());
    let (mut poor, cancelled) = (Context::new(), Context::new());
    poor.set_work_budget(10);
    cancelled.cancel();
    for (context, reason) in [(poor, Reason::Work), (cancelled, Reason::Cancel)] {
        let found = context.intersect_bodies(&a, &b, None).unwrap();
        assert!(found.status() == Status::Partial && !found.is_empty());
        let open = found.unresolved.iter().find(|own| own.faces == [Some(0); 2] && own.reason == reason);
        let [lo, hi] = open.unwrap_or_else(|| panic!("{:?}", found.unresolved)).bounds.map(Vec3::from);
        assert!(whole.vertices.iter().all(|own| lo <= own.xyz.into() && hi >= own.xyz.into()));
        let circle = Nurbs::circle([2.0, 0.0], 1.0).as_curve();
        assert_eq!(context.intersect_body_curve(&a, &circle, None).unwrap().1, Status::Partial);
    }
}

#[test]
fn a_surface_is_cut_into_what_is_inside_and_outside() {
    let (context, body) = (Context::new(), plate(Pose::plain()));
    let level =
        |z: f64, x: [f64; 2]| Surface::plane(&Frame::new([0.0, 0.0, z], Z, X).unwrap(), x, [-3.0, 3.0]).unwrap();
    for (surface, wanted, pieces) in [
        (level(0.5, [-3.0, 3.0]), 16.0 + TAU, [1, 0, 2]),
        (level(0.5, [0.0, 3.0]), 8.0 + PI, [1, 0, 2]),
        (level(1.0, [-3.0, 3.0]), 16.0 + TAU, [0, 1, 2]),
        (Nurbs::pipe(1.5, 2.0).surface(), 3.0 * TAU, [1, 0, 2]),
    ] {
        let found = context.intersect_body_surface(&body, &surface, None).unwrap();
        assert_near(length(&found), wanted, 1e-3);
        assert_eq!((found.status(), census(&found, 1), census(&found, 0)[0]), (Status::Complete, pieces, 0));
    }
}

#[test]
fn a_curve_has_points_and_stretches_on_a_body() {
    each(seeds(3), |&seed| {
        let pose = Pose::seeded(seed);
        // Half of the pose is in the geometry, and half in the placement.
        let frame = Shop::new(pose).frame([0.0; 3], Z, X);
        let body = plate(Pose { scale: pose.scale, ..Pose::plain() }).placed(&frame);
        let cases: [(_, _, &[[f64; 2]]); 6] = [
            ([-3.0, 0.0, 0.5], [3.0, 0.0, 0.5], &[[-2.0; 2], [-1.0; 2], [1.0; 2], [2.0; 2]]),
            ([-3.0, 1.0, 0.5], [3.0, 1.0, 0.5], &[[-2.0; 2], [0.0; 2], [2.0; 2]]),
            ([-3.0, 0.6, 1.0], [3.0, 0.6, 1.0], &[[-2.0, -0.8], [0.8, 2.0]]),
            ([-3.0, 2.0, 1.0], [1.0, 2.0, 1.0], &[[-2.0, 1.0]]),
            ([1.0, 3.0, 0.0], [3.0, 1.0, 2.0], &[[2.0; 2]]),
            ([-0.5, 0.0, -1.0], [0.5, 0.0, 2.0], &[]),
        ];
        for (start, end, wanted) in cases {
            let curve = Curve::segment(pose.point(start), pose.point(end)).unwrap();
            let (found, status) = Context::new().intersect_body_curve(&body, &curve, None).unwrap();
            assert_eq!((found.len(), status), (wanted.len(), Status::Complete), "from {start:?}: {found:?}");
            for (own, xs, end) in found.iter().zip(wanted).flat_map(|(own, xs)| [0, 1].map(|end| (own, xs, end))) {
                let point = curve.point(own.range[end]).unwrap();
                assert_near(pose.local(point).x, xs[end], SLACK);
                assert_at(
                    body.face_derivatives(own.face, own.parameters[end], 0).unwrap()[0],
                    point,
                    SLACK * pose.scale,
                );
            }
        }
    });
}

#[test]
fn a_circle_meets_every_solid_where_the_distance_changes_its_sign() {
    each_solid(seeds(2), |solid, random| {
        let frame = Shop::new(solid.pose).frame((Vec3::from(Y) + random.vector(0.4)).into(), [0.3, 0.1, 1.0], X);
        let circle = Curve::arc(&frame, 1.1 * solid.pose.scale, [0.0, TAU]).unwrap();
        let distance = |t: f64| (solid.distance)(solid.pose.local(circle.point(t).unwrap()));
        let is_in: Vec<bool> = (0..=2048).map(|i| distance(circle.domain()[1] * f64::from(i) / 2048.0) < 0.0).collect();
        let (found, status) = Context::new().intersect_body_curve(&solid.body, &circle, None).unwrap();
        assert_eq!((found.len(), status), (is_in.windows(2).filter(|own| own[0] != own[1]).count(), Status::Complete));
        found.iter().for_each(|own| assert_near(distance(own.range[0]), 0.0, SLACK));
    });
}
