//! Locating points, tracing rays and finding closest points on bodies.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use nurbsx::{Context, FaceHit, Frame, Model, Passage, Place, Ray, Scope, Status, Tolerance, Wanted};

use crate::shapes::{Random, Vec3, seeds};
use crate::solids::*;

/// Above the default tolerance of every solid, before its pose.
const NEAR: f64 = 2e-5;

/// Every other one is on a lattice, which has the solids' axes, centres, vertices and planes of symmetry.
fn point(random: &mut Random) -> Vec3 {
    let own = random.vector(1.0) * random.pick(&[1.0, 2.6]);
    if random.chance(0.5) { own } else { own.map(|part| (4.0 * part).round() / 4.0) }
}

fn direction(random: &mut Random) -> Vec3 {
    std::iter::repeat_with(|| random.vector(1.0)).find(|own| (0.1..1.0).contains(&own.norm())).unwrap().normalize()
}

fn place_at(distance: f64) -> Option<Place> {
    match distance {
        _ if distance.abs() < 1e-9 => Some(Place::On),
        _ if distance.abs() < NEAR => None,
        _ => Some(if distance < 0.0 { Place::Inside } else { Place::Outside }),
    }
}

fn hits(model: &Model, ray: Ray, wanted: Wanted) -> Vec<FaceHit> {
    let mut hits = Vec::new();
    assert_eq!(model.rays(ray, wanted, None, &mut hits), Ok(Status::Complete), "{ray:?}");
    hits
}

/// The vertices of a solid, points on its edges, and where the lattice is on it.
fn landmarks(solid: &Solid, random: &mut Random) -> Vec<Vec3> {
    let mut all: Vec<Vec3> =
        (0..400).map(|_| point(random)).filter(|&own| (solid.distance)(own).abs() < 1e-12).take(8).collect();
    all.extend([Vec3::z(), -Vec3::z(), Vec3::x()]);
    for curve in (0..solid.body.edge_count()).map(|edge| solid.body.edge(edge).unwrap().curve) {
        let [from, to] = curve.domain();
        all.extend([from, random.between(from, to)].map(|t| solid.pose.local(curve.point(t).unwrap())));
    }
    all
}

#[test]
fn points_are_located_by_the_sign_of_their_distance() {
    each_solid(seeds(3), |solid, random| {
        let mut points: Vec<Vec3> = (0..300).map(|_| point(random)).collect();
        for mark in landmarks(solid, random) {
            points.extend([mark, mark + direction(random) * 1e-4]);
        }
        for own in points {
            let found = solid.model.locate(solid.pose.point(own), None).unwrap();
            assert!(place_at((solid.distance)(own)).is_none_or(|place| place == found.place), "{own:?} {found:?}");
            assert_eq!(found.body, (found.place != Place::Outside).then_some(0));
        }
    });
}

#[test]
fn a_grid_is_located_also_along_faces_and_edges() {
    each_solid(0..2, |solid, _| {
        let (step, counts) = (0.25 * solid.pose.scale, [21, 13, 9]);
        let origin = solid.pose.shift - Vec3::new(10.0, 6.0, 4.0) * step;
        let found = Context::new().locate_grid(&solid.model, origin.into(), [step; 3], counts, None).unwrap();
        assert_eq!(found.len(), 21 * 13 * 9);
        for (i, own) in found.iter().enumerate() {
            let at =
                solid.pose.local((origin + Vec3::from([i % 21, i / 21 % 13, i / 273].map(|k| k as f64)) * step).into());
            assert!(place_at((solid.distance)(at)).is_none_or(|place| place == own.place), "{at:?} {own:?}");
        }
    });
}

/// Follows a line through `target` from outside: its hits are on the solid, and between them it is where they say.
fn check_line(solid: &Solid, target: Vec3, along: Vec3) {
    let (origin, pose) = (target - along * 8.0, solid.pose);
    let ray = Ray::new(pose.point(origin), pose.direction(along * pose.scale), f64::INFINITY);
    let (all, distance) = (hits(&solid.model, ray, Wanted::All), |t: f64| (solid.distance)(origin + along * t));
    let story = || {
        format!("through {target:?} along {along:?}: {:?}", all.iter().map(|hit| (hit.t, hit.kind)).collect::<Vec<_>>())
    };
    assert!(all.is_sorted_by_key(|hit| hit.t) && all.iter().all(|hit| distance(hit.t).abs() < NEAR), "{}", story());
    let crossings: Vec<&FaceHit> = all.iter().filter(|hit| hit.kind != Passage::Touches).collect();
    let alternate = crossings
        .chunks(2)
        .all(|pair| matches!(pair, [a, b] if (a.kind, b.kind) == (Passage::Enters, Passage::Leaves)));
    assert!(alternate && (distance(8.0).abs() > 1e-12 || !all.is_empty()), "{}", story());
    for t in (0..200).map(|i| 3.0 + 0.05 * f64::from(i)).filter(|&t| distance(t).abs() > NEAR) {
        assert_eq!(crossings.partition_point(|hit| hit.t < t) % 2 == 1, distance(t) < 0.0, "at {t} {}", story());
    }
    let first = hits(&solid.model, ray, Wanted::First);
    assert_eq!(
        first.iter().map(|hit| hit.kind).collect::<Vec<_>>(),
        all.iter().take(1).map(|hit| hit.kind).collect::<Vec<_>>(),
        "{}",
        story()
    );
    for hit in &all {
        assert_at(
            pose.local(solid.body.face_derivatives(hit.face, hit.parameters, 0).unwrap()[0]),
            origin + along * hit.t,
            2.0 * NEAR,
        );
    }
}

#[test]
fn rays_enter_and_leave_in_turn() {
    each_solid(seeds(3), |solid, random| (0..100).for_each(|_| check_line(solid, point(random), direction(random))));
}

#[test]
fn rays_through_edges_and_vertices_do_not_leak() {
    each_solid(seeds(3), |solid, random| {
        let marks = landmarks(solid, random);
        for &mark in &marks {
            check_line(solid, mark, direction(random));
            check_line(solid, mark + direction(random) * random.magnitude(-9.0, -4.0), direction(random));
            check_line(solid, mark, (random.pick(&marks) - mark).try_normalize(0.01).unwrap_or(Vec3::x()));
        }
    });
}

#[test]
fn rays_along_faces_and_tangents_do_not_leak() {
    each_solid(seeds(3), |solid, random| {
        for mark in landmarks(solid, random) {
            (0..3).for_each(|axis| check_line(solid, mark, Vec3::ith(axis, random.pick(&[-1.0, 1.0]))));
        }
        for _ in 0..20 {
            let foot = solid.model.closest(solid.pose.point(point(random)), Scope::Model, None).unwrap();
            let normal = solid.pose.turn.inverse() * Vec3::from(foot.normal);
            check_line(solid, solid.pose.local(foot.xyz), normal.cross(&direction(random)).normalize());
        }
    });
}

#[test]
fn a_hit_has_its_face_and_normal_and_keeps_to_the_limit() {
    let model: Model = block(Pose::plain()).build().unwrap().into();
    let facts = |ray| {
        hits(&model, ray, Wanted::All).iter().map(|hit| (hit.t, hit.kind, hit.face, hit.normal)).collect::<Vec<_>>()
    };
    let (enters, leaves) = ((0.625, Passage::Enters, 0, [0.0, 0.0, -1.0]), (1.375, Passage::Leaves, 1, Z));
    let up = |limit: f64| Ray::new([0.0, 0.0, -2.0], [0.0, 0.0, 2.0], limit);
    assert_eq!([0.5, 1.0, 2.0].map(|limit| facts(up(limit))), [vec![], vec![enters], vec![enters, leaves]]);
    assert_eq!(facts(Ray::new([0.0; 3], Z, 9.0)), [(0.75, Passage::Leaves, 1, Z)]);
    let past_edge = facts(Ray::between([2.0, 0.0, -0.25], [0.0, 0.0, 1.75]));
    assert_eq!(past_edge.iter().map(|own| own.1).collect::<Vec<_>>(), [Passage::Touches]);
}

/// Particles that leave the walls by the cosine law have a mean chord of 4V/S.
#[test]
fn particles_go_on_from_their_hits_and_none_is_lost() {
    each_solid(seeds(2), |solid, random| {
        let (pose, count) = (solid.pose, 3000);
        let start = std::iter::repeat_with(|| random.vector(2.0)).find(|&own| (solid.distance)(own) < -0.01).unwrap();
        let (mut at, mut along, mut total) = (Vec3::from(pose.point(start)), direction(random), 0.0);
        for _ in 0..count {
            let (hit, status) =
                solid.model.track(Ray::new(at.into(), along.into(), f64::INFINITY), Some(0), None).unwrap();
            let hit = hit.filter(|hit| hit.kind == Passage::Leaves && status == Status::Complete).expect("lost");
            assert!((solid.distance)(pose.local((at + along * 0.5 * hit.t).into())) < NEAR);
            (at, total) = (at + along * hit.t, total + hit.t / pose.scale);
            assert_near((solid.distance)(pose.local(at.into())), 0.0, NEAR);
            along = (direction(random) - Vec3::from(hit.normal)).normalize();
        }
        assert_near(total / f64::from(count) * solid.area / (4.0 * solid.volume), 1.0, 0.06);
    });
}

#[test]
fn a_particle_passes_from_a_body_into_one_that_touches_it() {
    let body = block(Pose::plain()).build().unwrap();
    let model = Model::new([0.0, 2.0, 5.0].map(|x| body.placed(&Frame::new([x, 0.0, 0.0], Z, X).unwrap())).to_vec());
    let (mut x, mut inside, mut story) = (-3.0, None, Vec::new());
    while let Some(hit) =
        model.track(Ray::new([x, 0.2, 0.1], X, 99.0), inside, None).unwrap().0.filter(|_| story.len() < 9)
    {
        (x, inside) = (x + hit.t, (hit.kind == Passage::Enters).then_some(hit.body));
        story.push((x.round(), inside));
    }
    assert_eq!(story, [(-1.0, Some(0)), (1.0, None), (1.0, Some(1)), (3.0, None), (4.0, Some(2)), (6.0, None)]);
    let places =
        [1.0, 2.0, 3.5, 5.0].map(|x| model.locate([x, 0.0, 0.0], None).map(|own| (own.place, own.body)).unwrap());
    assert_eq!(
        places,
        [(Place::On, Some(0)), (Place::Inside, Some(1)), (Place::Outside, None), (Place::Inside, Some(2))]
    );
}

#[test]
fn closest_points_are_at_the_true_distance() {
    each_solid(seeds(3), |solid, random| {
        let (pose, marks) = (solid.pose, landmarks(solid, random));
        for own in (0..120).map(|_| point(random)).chain(marks).chain([Vec3::zeros(), Vec3::new(30.0, -40.0, 5.0)]) {
            let (found, wanted) = (solid.model.signed_distance(pose.point(own), None).unwrap(), (solid.distance)(own));
            assert!(
                (found.distance / pose.scale - wanted).abs() < NEAR && found.status == Status::Complete,
                "{own:?} {wanted} {found:?}"
            );
            assert_near((pose.local(found.xyz) - own).norm(), wanted.abs(), NEAR);
            assert_near((solid.distance)(pose.local(found.xyz)), 0.0, 1e-6);
            assert_at(
                solid.body.face_derivatives(found.face, found.parameters, 0).unwrap()[0],
                found.xyz,
                1e-6 * pose.scale,
            );
            assert_eq!(
                solid.model.closest(pose.point(own), Scope::Model, None).unwrap().distance,
                found.distance.abs()
            );
        }
    });
}

#[test]
fn a_closest_point_names_its_edge_and_vertex_and_keeps_to_its_scope() {
    let model: Model = block(Pose::plain()).build().unwrap().into();
    for (point, scope, xyz, edge, vertex) in [
        ([0.5, 0.5, 2.0], Scope::Model, [0.5, 0.5, 0.75], None, None),
        ([2.0, 0.5, 2.0], Scope::Model, [1.0, 0.5, 0.75], Some(5), None),
        ([0.5, 0.5, 2.0], Scope::Face(0, 0), [0.5, 0.5, -0.75], None, None),
        ([0.5, 0.5, 2.0], Scope::Face(0, 3), [1.0, 0.5, 0.75], Some(5), None),
        ([0.5, 0.5, 2.0], Scope::Edge(0, 8), [-1.0, -1.5, 0.75], Some(8), Some(4)),
    ] {
        let found = model.closest(point, scope, None).unwrap();
        assert_at(found.xyz, xyz, 1e-12);
        assert!(
            (found.edge, found.vertex) == (edge, vertex)
                && !matches!(scope, Scope::Face(_, face) if face != found.face),
            "{found:?}"
        );
    }
    assert_eq!(model.closest([3.0; 3], Scope::Model, None).unwrap().vertex, Some(6));
    let on_edge = model.closest([2.0, 0.0, 2.0], Scope::Edge(0, 5), None).unwrap();
    assert_eq!((on_edge.t, on_edge.tangent), (0.5, [0.0, 3.0, 0.0]));
}

#[test]
fn gaps_do_not_leak() {
    let (mut shop, random) = (Shop::new(Pose::plain()), &mut Random(5));
    shop.loose_sides(6, 2e-3);
    let model: Model = Context::new().build_body(&shop.builder, Some(Tolerance::new(0.02).unwrap())).unwrap().into();
    for _ in 0..2000 {
        // On an edge or at a vertex, give or take the gaps.
        let mut target = Vec3::from(BLOCK.map(|half| half * random.pick(&[-1.0, 1.0])));
        target[random.below(3)] *= if random.chance(0.5) { random.between(0.0, 1.0) } else { 1.0 };
        let (target, along) = (target + random.vector(3e-3), direction(random));
        let all = hits(&model, Ray::new((target - along * 8.0).into(), along.into(), 99.0), Wanted::All);
        for t in (0..=40).map(|i| 4.0 + 0.2 * f64::from(i)) {
            let (passed, distance) = (
                all.iter().filter(|hit| hit.kind != Passage::Touches && hit.t < t),
                to_block(target + along * (t - 8.0)),
            );
            assert!(
                distance.abs() < 0.02 || (passed.count() % 2 == 1) == (distance < 0.0),
                "{target:?} {along:?} {all:?}"
            );
        }
    }
}

#[test]
fn an_open_body_answers_all_but_locate() {
    let model: Model = holed_saddle().build().unwrap().into();
    assert_refused(model.locate(Z, None), "free edges are [0, 1, 2, 3, 4, 5, 6, 7]");
    assert_refused(model.signed_distance(Z, None), "free edges");
    assert_refused(model.track(Ray::new(Z, Z, 1.0), Some(0), None), "not closed");
    let down = |x: f64| hits(&model, Ray::new([x, 0.25, 2.0], [0.0, 0.0, -1.0], 9.0), Wanted::All);
    assert_eq!([0.0, 0.4, 0.8, 1.1].map(|x| down(x).len()), [0, 0, 1, 0]);
    assert!(down(0.8)[0].kind == Passage::Enters && (down(0.8)[0].t - 1.8).abs() < 1e-9);
    assert_near(model.closest([0.0; 3], Scope::Model, None).unwrap().distance, 0.5, 1e-6);
}

#[test]
fn threads_change_no_bit() {
    let mut threaded = Context::new();
    threaded.set_threads(3).unwrap();
    each_solid(1..2, |Solid { model, pose, .. }, random| {
        let points: Vec<[f64; 3]> = (0..100).map(|_| pose.point(point(random))).collect();
        let rays: Vec<Ray> =
            points.windows(2).map(|ends| Ray::new(ends[0], direction(random).into(), f64::INFINITY)).collect();
        let ask = |context: &Context| {
            let slices =
                context.slice(model, Z, &points[..4].iter().map(|own| own[2]).collect::<Vec<_>>(), None).unwrap();
            let hits = [context.rays(model, &rays, Wanted::All, None), context.track(model, &rays, &[None; 99], None)];
            (
                context.locate(model, &points, None).unwrap(),
                context.closest(model, &points, Scope::Model, None).unwrap(),
                hits,
                slices,
            )
        };
        let first = ask(&threaded);
        assert!(first == ask(&Context::new()));
        assert_eq!(first.2[0].as_ref().unwrap().of(7), hits(model, rays[7], Wanted::All));
    });
}

#[test]
fn bad_queries_are_refused_by_name() {
    let (context, model): (_, Model) = (Context::new(), block(Pose::plain()).build().unwrap().into());
    let up = Ray::new([0.0; 3], Z, 1.0);
    assert_refused(context.locate(&model, &[Z, [f64::NAN; 3]], None), "points[1]");
    assert_refused(context.rays(&model, &[up, Ray::new(Z, [0.0; 3], 1.0)], Wanted::All, None), "rays[1]: direction");
    assert_refused(context.rays(&model, &[Ray::new(Z, Z, -1.0)], Wanted::All, None), "limit");
    assert_refused(context.track(&model, &[up], &[], None), "inside has 0");
    assert_refused(context.track(&model, &[up], &[Some(1)], None), "inside = 1");
    assert_refused(context.locate_grid(&model, Z, [1.0, 0.0, 1.0], [2; 3], None), "steps");
    assert_refused(context.locate_grid(&model, Z, [1.0; 3], [1 << 30; 3], None), "limit");
    assert_refused(model.closest(Z, Scope::Face(0, 6), None), "face = 6");
    assert_refused(model.closest(Z, Scope::Edge(1, 0), None), "body = 1");
    assert_refused(model.locate(Z, Some(Tolerance::new(1e-18).unwrap())), "tolerance");
    assert_refused(Model::new(Vec::new()).closest(Z, Scope::Model, None), "no body");
    assert_eq!(model.locate(Z, Some(Tolerance::new(0.3).unwrap())).unwrap().place, Place::On);
}

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes on to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn plain_queries_allocate_nothing_once_prepared() {
    each_solid(0..1, |Solid { model, .. }, _| {
        let mut hits = Vec::with_capacity(1000);
        let counts = [(); 2].map(|()| {
            let (before, random) = (ALLOCATIONS.get(), &mut Random(2));
            for _ in 0..50 {
                let (point, along) = (random.vector(2.0).into(), direction(random).into());
                let inside = model.locate(point, None).unwrap().body;
                model.rays(Ray::new(point, along, 9.0), Wanted::All, None, &mut hits).unwrap();
                model.track(Ray::new(point, along, 9.0), inside, None).unwrap();
                model.signed_distance(point, None).unwrap();
            }
            ALLOCATIONS.get() - before
        });
        assert!(counts[0] > 0 && counts[1] == 0, "{counts:?}");
    });
}
