//! A body against a body, a surface, a curve and itself.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation3;
use nurbsx::{Body, BodyBuilder, Contact, Context, Curve, Frame, Model, Place, Reason, Status, Surface};

use crate::graphs::{SLACK, add_piece, ball, brick, census, check, drilled, each, length, meet, ring, rod};
use crate::shapes::{Nurbs, Random, Vec3, seeds};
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

/// The radii of the spine and of the tube of a puck's fillet. The spine is one above the bottom.
const SPINE: f64 = 2.0;
const TUBE: f64 = 0.5;

/// A disc with a rounded upper rim, at `x` on that axis. The fillet's surface is `excess` thicker than its edges say.
fn puck(pose: Pose, x: f64, excess: f64) -> Body {
    let (mut shop, scale) = (Shop::new(pose), pose.scale);
    let circles = [(0.0, SPINE + TUBE), (1.0, SPINE + TUBE), (1.0 + TUBE, SPINE)];
    let [low, side, top] = circles.map(|(z, radius)| shop.circle([x, 0.0, z], Z, Y, radius));
    shop.face(&shop.plane([x, 0.0, 0.0], Z, X), false, &[&[(low, false)]]);
    shop.face(&shop.plane([x, 0.0, 1.0 + TUBE], Z, X), true, &[&[(top, true)]]);
    let wall = Surface::cylinder(&shop.frame([x, 0.0, 0.0], Z, Y), (SPINE + TUBE) * scale, scale).unwrap();
    shop.face(&wall, true, &[&[(low, true)], &[(side, false)]]);
    let fillet = Surface::torus(&shop.frame([x, 0.0, 1.0], Z, Y), SPINE * scale, (TUBE + excess) * scale).unwrap();
    shop.face(&fillet, true, &[&[(side, true)], &[(top, false)]]);
    shop.build().unwrap()
}

/// The length of what two pucks share that are `shift` apart: arcs of their lids, and a curve in the plane between them.
fn length_between_pucks(shift: f64) -> f64 {
    const CHORDS: u32 = 4096;
    let arcs = |radius: f64| 4.0 * radius * (0.5 * shift / radius).min(1.0).acos();
    let on_fillets = |i: u32| {
        let (sine, cosine) = (0.5 * PI * f64::from(i) / f64::from(CHORDS)).sin_cos();
        Vec3::new(0.0, ((SPINE + TUBE * cosine).powi(2) - 0.25 * shift * shift).sqrt(), TUBE * sine)
    };
    let fillets: f64 = (0..CHORDS).map(|i| (on_fillets(i + 1) - on_fillets(i)).norm()).sum();
    arcs(SPINE) + arcs(SPINE + TUBE) + 2.0 * (1.0 + fillets)
}

#[test]
fn loose_fillets_meet_where_their_lids_coincide() {
    let shifts = [0.5, 2.0, 3.9, 3.99, 4.0];
    let excesses = [0.0, 1e-5, -1e-5, 3e-5, -3e-5, 1e-4, -1e-4, 1e-3, -1e-3];
    // In the last, the fillet stands over the other lid by about the tolerance.
    let cases = shifts.into_iter().flat_map(|shift| excesses.map(|excess| (shift, excess))).chain([(0.01, 3e-5)]);
    each(cases, |&(shift, excess)| {
        let [a, b] = [0.0, shift].map(|x| puck(Pose::plain(), x, excess));
        let found = Context::new().intersect_bodies(&a, &b, None).unwrap();
        assert_eq!(found.status(), Status::Complete);
        assert!(found.branches.iter().all(|own| own.gap <= 32.0 * (SLACK + excess.abs())));
        assert_near(length(&found), length_between_pucks(shift), 0.1);
        assert!((0..2).all(|side| census(&found, side)[0] == 2));
    });
}

/// A quarter of a rod along y, from `start` to 1. It has the section of a puck's fillet, mirrored at `x`.
fn quarter_round(pose: Pose, x: f64, start: f64) -> Body {
    let mut shop = Shop::new(pose);
    let corners = [start, 1.0].map(|y| [[x, y, 1.0], [x - TUBE, y, 1.0], [x, y, 1.0 + TUBE]]);
    let vertices = corners.map(|all| all.map(|own| shop.builder.add_vertex(pose.point(own)).unwrap()));
    let rails = [0, 1, 2].map(|i| shop.segment(corners[0][i], corners[1][i], Some([vertices[0][i], vertices[1][i]])));
    let rims = [0, 1].map(|k| {
        let ([centre, side, top], ends) = (corners[k], vertices[k]);
        let arc = Curve::arc(&shop.frame(centre, Y, [-1.0, 0.0, 0.0]), TUBE * pose.scale, [0.0, 0.5 * PI]).unwrap();
        [
            shop.segment(centre, side, Some([ends[0], ends[1]])),
            shop.builder.add_edge(&arc, Some([ends[1], ends[2]])).unwrap(),
            shop.segment(top, centre, Some([ends[2], ends[0]])),
        ]
    });
    shop.face(&shop.plane(corners[0][0], Y, X), false, &[&[2, 1, 0].map(|i| (rims[0][i], false))]);
    shop.face(&shop.plane(corners[1][0], Y, X), true, &[&rims[1].map(|edge| (edge, true))]);
    let round = Surface::cylinder(&shop.frame(corners[0][0], Y, X), TUBE * pose.scale, (1.0 - start) * pose.scale);
    let sides = [shop.plane(corners[0][0], [0.0, 0.0, -1.0], X), round.unwrap(), shop.plane(corners[0][0], X, Y)];
    for (i, side) in sides.iter().enumerate() {
        let uses = [(rims[0][i], true), (rails[(i + 1) % 3], true), (rims[1][i], false), (rails[i], false)];
        shop.face(side, true, &[&uses]);
    }
    shop.build().unwrap()
}

#[test]
fn fillets_cross_where_their_spines_touch() {
    let starts = [-1.0, -0.2, 0.0];
    let places = [SPINE, SPINE - 1e-5, SPINE - 1e-4, SPINE - 1e-3];
    each(
        seeds(3).flat_map(|seed| starts.map(|start| places.map(|x| (seed, start, x)))).flatten(),
        |&(seed, start, x)| {
            let pose = Pose::seeded(seed);
            let [a, b] = [puck(pose, 0.0, 0.0), quarter_round(pose, x, start)];
            let found = Context::new().intersect_bodies(&a, &b, None).unwrap();
            check([&a, &b], &found, 8.0 * SLACK * pose.scale);
            // The fillets cross midway between their spines.
            let crossings =
                found.branches.iter().filter(|own| own.faces == [3; 2] && own.contact == Contact::Transversal);
            let ends = crossings.flat_map(|own| own.vertices).map(|own| pose.local(found.vertices[own].xyz));
            let last = ends.max_by(|a, b| a.y.total_cmp(&b.y)).unwrap();
            assert_at([last.x, last.y, 0.0], [0.5 * (x + SPINE) - 0.5 / (x + SPINE), 1.0, 0.0], SLACK);
        },
    );
}

/// A cube with a cut of no width from the side x = 2 to its middle.
fn slit_cube(pose: Pose) -> Body {
    let mut shop = Shop::new(pose);
    let outline = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [0.0, 2.0]];
    shop.prism(&outline, [0.0, 2.0], &[], true);
    shop.build().unwrap()
}

#[test]
fn both_walls_of_a_closed_slit_are_cut() {
    each(seeds(20), |&seed| {
        let (pose, random) = (Pose::seeded(seed), &mut Random(seed));
        let centre = Vec3::new(2.0, 1.0, 2.0) + random.vector(0.1);
        let found = meet(pose, &slit_cube(pose), &ball(pose, centre.into(), 0.5));
        // The ball holds a corner of each wall, and of the top and the side beside each.
        assert_eq!(census(&found, 0), [6, 0, 9]);
        // A slab cuts each wall from the lip to the root.
        let bodies = [slit_cube(pose), brick(pose, [-1.0, -1.0, 1.0], [3.0; 3])];
        let found = meet(pose, &bodies[seed as usize % 2], &bodies[1 - seed as usize % 2]);
        assert_near(length(&found) / pose.scale, 10.0, 1e-3);
    });
}

#[test]
fn both_lips_of_a_closed_slit_lie_on_one_edge() {
    each(seeds(3), |&seed| {
        let pose = Pose::seeded(seed);
        let bodies = [slit_cube(pose), brick(pose, [2.0, 1.0, 0.5], [3.0, 1.5, 1.5])];
        for side in 0..2 {
            let found = meet(pose, &bodies[side], &bodies[1 - side]);
            assert_near(length(&found) / pose.scale, 4.0, 1e-3);
        }
    });
}
