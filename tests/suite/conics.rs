//! Branches and slices that are lines, circles and ellipses, and those that only nearly are.

use std::f64::consts::{PI, SQRT_2, TAU};

use nurbsx::ConicKind::{Circle, Ellipse, Line};
use nurbsx::{Answers, Conic, ConicKind, Context, Curve, Journal, Model};

use crate::graphs::{ball, brick, drilled, each, meet, ring, rod};
use crate::invariants::{intersect, scratch, tolerance};
use crate::shapes::{Nurbs, Random, Vec3, seeds};
use crate::solids::{Pose, Shop, X, Z, assert_at, assert_near};

const SAMPLES: u32 = 400;

fn between([lo, hi]: [f64; 2], i: u32) -> f64 {
    (lo + (hi - lo) * f64::from(i) / f64::from(SAMPLES)).min(hi)
}

/// The parameter in the range of the foot of `point`, near `t`.
fn foot(conic: &Conic, point: Vec3, t: f64) -> f64 {
    let ([x, y], [a, b]) = (conic.axes.map(Vec3::from), conic.radii);
    (0..20).fold(t, |t, _| {
        let tangent = if conic.kind == Line { x } else { y * b * t.cos() - x * a * t.sin() };
        let step = (point - Vec3::from(conic.point(t))).dot(&tangent) / tangent.norm_squared();
        (t + step).clamp(conic.range[0], conic.range[1])
    })
}

/// Walks along the curve: the conic is within its bound all the way, from its start to its end.
fn assert_follows(conic: &Conic, curve: &Curve) {
    let ([x, y], mut t) = (conic.axes.map(Vec3::from), conic.range[0]);
    assert_at([x.norm(), y.norm(), x.dot(&y)], [1.0, 1.0, 0.0], 1e-14);
    assert!(t < conic.range[1] && conic.radii[0] >= conic.radii[1]);
    let bound = conic.error_bound + 8.0 * f64::EPSILON * Vec3::from(conic.origin).norm();
    for i in 0..=SAMPLES {
        let point = Vec3::from(curve.point(between(curve.domain(), i)).unwrap());
        t = foot(conic, point, t);
        assert_at(conic.point(t), point, bound);
    }
    for end in 0..2 {
        assert_at(conic.point(conic.range[end]), curve.point(curve.domain()[end]).unwrap(), bound);
    }
}

/// The checked conic of each branch.
fn conics(a: &Nurbs, b: &Nurbs, distance: f64) -> Vec<Option<Conic>> {
    let found = intersect(a, b, distance);
    assert!(!found.branches.is_empty());
    let checked = |branch: &nurbsx::Branch| {
        branch.conic().inspect(|conic| {
            assert!(conic.error_bound + branch.error_bound <= distance);
            assert_follows(conic, &branch.xyz.to_curve().unwrap());
        })
    };
    found.branches.iter().map(checked).collect()
}

fn kinds(all: &[Option<Conic>]) -> Vec<Option<ConicKind>> {
    all.iter().map(|own| own.map(|own| own.kind)).collect()
}

fn sweep(conic: &Conic) -> f64 {
    conic.range[1] - conic.range[0]
}

fn normal(conic: &Conic) -> Vec3 {
    Vec3::from(conic.axes[0]).cross(&Vec3::from(conic.axes[1]))
}

/// The plane z = height + slope x.
fn slope(height: f64, slope: f64) -> Nurbs {
    Nurbs::rectangle([0.0, 0.0, height], [3.0, 0.0, 3.0 * slope], [0.0, 3.1, 0.0])
}

/// The branch in which a curve of the xy plane, swept along z, meets that plane.
fn cut(profile: Nurbs, distance: f64) -> Option<Conic> {
    let all = conics(&profile.extruded(Z), &slope(0.0, 0.0), distance);
    assert_eq!(all.len(), 1);
    all[0]
}

#[test]
fn sections_of_nurbs_are_recognised_in_any_pose_and_form() {
    let wall = Nurbs::rectangle([0.0, 0.6, 0.0], [2.0, 0.0, 0.0], [0.0, 0.0, 2.5]);
    let cone = Nurbs::segment([0.0, -1.0, 0.0], [2.0, 1.0, 0.0]).revolved();
    let (pipe, torus) = (Nurbs::pipe(1.0, 2.0), Nurbs::torus(2.0, 0.5));
    // The two shapes; the kind and the radii of every branch, and the sum of their ranges.
    let cases = [
        (Nurbs::sphere(1.0), slope(0.6, 0.0), Circle, [0.8; 2], TAU),
        (Nurbs::sphere(1.0), Nurbs::sphere(1.0).moved([0.4, 0.8, 0.8]), Circle, [0.8; 2], TAU),
        (pipe.clone(), slope(0.1, 0.75), Ellipse, [1.25, 1.0], TAU),
        (pipe.clone(), wall, Line, [0.0; 2], 8.0),
        (cone, slope(0.0, 0.28), Ellipse, [1.0784_f64.sqrt() / 0.9216, 1.0 / 0.96], TAU),
        (pipe.clone(), pipe.clone().turned([0.5 * PI, 0.0, 0.0]), Ellipse, [SQRT_2, 1.0], 2.0 * TAU),
        (torus, slope(0.5, 0.0), Circle, [2.0; 2], TAU),
        (Nurbs::sphere(1.0), pipe, Circle, [1.0; 2], TAU),
    ];
    each((0..cases.len()).flat_map(|index| seeds(4).map(move |seed| (index, seed))), |&(index, seed)| {
        let ((a, b, kind, radii, total), pose, random) = (&cases[index], Pose::seeded(seed), &mut Random(seed));
        let distance = random.magnitude(-8.0, -4.0);
        let [a, b] = [a, b].map(|own| own.clone().disguised(random).mapped(|point| pose.point(point).into()));
        let mut sum = 0.0;
        for own in conics(&a, &b, distance * pose.scale) {
            let own = own.expect("a conic");
            assert_eq!(own.kind, *kind);
            // A short arc fixes its radii only loosely.
            if sweep(&own) > 1.0 {
                (0..2).for_each(|k| assert_near(own.radii[k] / pose.scale, radii[k], 1e3 * distance));
            }
            sum += sweep(&own) / if *kind == Line { pose.scale } else { 1.0 };
        }
        assert_near(sum, *total, 1e3 * distance);
    });
}

#[test]
fn a_whole_circle_runs_the_way_of_its_branch() {
    let (ball, level) = (Nurbs::sphere(1.0), slope(0.6, 0.0));
    let [forth, back] = [[&ball, &level], [&level, &ball]].map(|[a, b]| conics(a, b, 1e-9)[0].unwrap());
    for (own, up) in [(forth, -1.0), (back, 1.0)] {
        assert_eq!((own.kind, own.range, own.radii[0]), (Circle, [0.0, TAU], own.radii[1]));
        assert_at(own.origin, [0.0, 0.0, 0.6], 1e-9);
        assert_at(normal(&own), [0.0, 0.0, up], 1e-9);
    }
}

#[test]
fn a_short_arc_is_the_simplest_thing_that_fits() {
    // The sagitta of an arc of radius 1 is an eighth of the square of its angle.
    for (angle, kind) in [(1e-3, Line), (4e-3, Circle), (0.1, Circle), (TAU - 1e-3, Circle)] {
        let own = cut(Nurbs::arc([0.0; 2], 1.0, [0.0, angle], 4), 1e-6).unwrap();
        assert_eq!(own.kind, kind);
        assert_near(sweep(&own) * if kind == Line { 1.0 } else { own.radii[0] }, angle, 1e-6);
    }
    for angle in [0.05, 0.3, 1.0, 4.0] {
        let arc = Nurbs::arc([0.0; 2], 1.0, [0.7, 0.7 + angle], 3).mapped(|at| Vec3::new(2.0 * at.x, at.y, 0.0));
        assert_eq!(cut(arc, 1e-7).map(|own| own.kind), Some(Ellipse), "{angle}");
    }
}

#[test]
fn a_thin_ellipse_keeps_its_radii() {
    let own = cut(Nurbs::circle([0.0; 2], 1.0).mapped(|at| Vec3::new(2.0 * at.x, 0.01 * at.y, 0.0)), 1e-7).unwrap();
    assert_at([own.radii[0], own.radii[1], sweep(&own)], [2.0, 0.01, TAU], 1e-5);
}

#[test]
fn far_from_the_origin_a_circle_is_still_one() {
    let far = [1e6, -2e6, 3e6];
    let own = conics(&Nurbs::sphere(1.0).moved(far), &slope(0.6, 0.0).moved(far), 1e-6)[0].unwrap();
    assert_eq!(own.kind, Circle);
    assert_at(own.origin, [1e6, -2e6, 3e6 + 0.6], 1e-6);
    assert_near(own.radii[0], 0.8, 1e-6);
}

#[test]
fn near_misses_are_not_conics() {
    // The radii differ by the square of the slope over 2.
    let tilted = |tilt: f64| kinds(&conics(&Nurbs::pipe(1.0, 2.0), &slope(0.0, tilt), 1e-6));
    assert_eq!([tilted(3e-4), tilted(3e-3)], [[Some(Circle)], [Some(Ellipse)]]);
    // One span of 64 has a dent, which is about half as deep as its control point is moved.
    let dented = |depth: f64| {
        let mut circle = Nurbs::arc([0.0; 2], 1.0, [0.0, TAU], 64);
        circle.rows[21][0][..2].iter_mut().for_each(|own| *own *= 1.0 - 2.0 * depth);
        cut(circle, 1e-6).map(|own| own.kind)
    };
    assert_eq!([dented(1e-7), dented(2.5e-6)], [Some(Circle), None]);
    // A wave of this height about a line.
    let wavy = |height: f64| cut(Nurbs::graph(3, [-1.0, 1.0], |x| height * (4.0 * x * x - 3.0) * x), 1e-6);
    assert_eq!(kinds(&[wavy(1e-7), wavy(2.5e-6)]), [Some(Line), None]);
    // A circle from above, which leaves its plane by this much either way.
    let warped = |height: f64| {
        let saddle = Nurbs::polynomial([1, 1], |u, v| {
            let (x, y) = (4.0 * u - 2.0, 4.0 * v - 2.0);
            Vec3::new(x, y, 2.0 * height * x * y)
        });
        kinds(&conics(&Nurbs::pipe(1.0, 1.0), &saddle, 1e-6))
    };
    assert_eq!([warped(1e-7), warped(1.5e-6)], [[Some(Circle)], [None]]);
}

#[test]
fn other_curves_are_not_conics() {
    assert_eq!(cut(Nurbs::graph(2, [-1.0, 1.0], |x| x * x), 1e-6), None);
    let mut hyperbola = Nurbs::graph(2, [-1.0, 1.0], |x| x * x);
    hyperbola.rows[1][0].iter_mut().for_each(|own| *own *= 2.0);
    assert_eq!(cut(hyperbola, 1e-6), None);
    let narrow = Nurbs::pipe(0.6, 2.0).turned([0.5 * PI, 0.0, 0.0]);
    assert_eq!(kinds(&conics(&Nurbs::pipe(1.0, 2.0), &narrow, 1e-6)), [None; 2]);
}

#[test]
fn the_overlap_of_two_curves_is_an_arc() {
    let arc = |angles| Nurbs::arc([1.0, 2.0], 3.0, angles, 2);
    let own = conics(&arc([0.0, 2.0]), &arc([3.0, 0.5]), 1e-8)[0].unwrap();
    assert_at(own.origin, [1.0, 2.0, 0.0], 1e-6);
    assert_at([own.radii[0], sweep(&own), normal(&own).z], [3.0, 1.5, 1.0], 1e-6);
}

/// How many are lines, circles, ellipses and none of them.
fn census(all: &[Option<Conic>]) -> [usize; 4] {
    [Some(Line), Some(Circle), Some(Ellipse), None].map(|kind| kinds(all).iter().filter(|own| **own == kind).count())
}

#[test]
fn branches_of_bodies_are_recognised() {
    each(seeds(3), |&seed| {
        let pose = Pose::seeded(seed);
        let of = |other| {
            let found = meet(pose, &rod(pose, [0.0, 0.0, -2.0], Z, 1.0, 4.0), &other);
            let checked = |own: &nurbsx::BodyBranch| {
                own.conic().inspect(|conic| assert_follows(conic, &own.xyz.to_curve().unwrap()))
            };
            found.branches.iter().map(checked).collect::<Vec<_>>()
        };
        assert_eq!(census(&of(brick(pose, [-2.0, 0.6, -1.0], [2.0, 2.0, 1.0]))), [2, 2, 0, 0]);
        let rims = of(ball(pose, [0.0; 3], 1.25));
        assert_eq!(census(&rims), [0, 2, 0, 0]);
        rims.iter().flatten().for_each(|own| assert_near(pose.local(own.origin).z.abs(), 0.75, 1e-5));
        let crossed = of(rod(pose, [-2.0, 0.0, 0.0], X, 1.0, 4.0));
        assert_eq!(census(&crossed), [0, 0, crossed.len(), 0]);
        let longest = crossed.iter().flatten().max_by(|a, b| sweep(a).total_cmp(&sweep(b))).unwrap();
        assert_near(longest.radii[0] / pose.scale, SQRT_2, 1e-4);
        assert!(of(rod(pose, [-2.0, 0.0, 0.0], X, 0.6, 4.0)).iter().all(Option::is_none));
    });
}

/// The checked conics of a section through the origin's plane at `height`, all as before the pose.
fn sliced(pose: Pose, model: impl Into<Model>, up: [f64; 3], height: f64) -> Vec<Option<Conic>> {
    let up = pose.direction(up);
    let found = Context::new().slice(&model.into(), up, &[height * pose.scale + pose.shift.dot(&Vec3::from(up))], None);
    let checked =
        |own: &nurbsx::SliceCurve| own.conic().inspect(|conic| assert_follows(conic, &own.to_curve().unwrap()));
    found.unwrap()[0].loops.iter().flat_map(|own| &own.curves).map(checked).collect()
}

#[test]
fn curves_of_slices_are_recognised() {
    each(seeds(3), |&seed| {
        let pose = Pose::seeded(seed);
        let plate = || drilled(pose, [[-2.0, -2.0, -3.0], [2.0, 2.0, 3.0]], &[([0.0; 2], 1.0)]);
        assert_eq!(census(&sliced(pose, plate(), Z, 0.5)), [4, 1, 0, 0]);
        let slanted = sliced(pose, plate(), [0.6, 0.0, 0.8], 0.0);
        let hole = slanted.iter().flatten().find(|own| own.kind == Ellipse).unwrap();
        assert_at([hole.radii[0] / pose.scale, hole.radii[1] / pose.scale, sweep(hole)], [1.25, 1.0, TAU], 1e-6);
        assert_at(normal(hole), pose.direction([-0.6, 0.0, -0.8]), 1e-6);

        let mut shop = Shop::new(pose);
        shop.face(&shop.nurbs(Nurbs::sphere(1.0)), true, &[]);
        let rim = sliced(pose, shop.build().unwrap(), Z, 0.6);
        rim.iter().for_each(|own| assert_near(own.unwrap().radii[1] / pose.scale, 0.8, 1e-5));
        assert_near(rim.iter().flatten().map(sweep).sum(), TAU, 1e-5);
        assert!(sliced(pose, ring(pose, [0.0; 3], 2.0, 1.0), X, 1.5).iter().all(Option::is_none));
    });
}

#[test]
fn a_slice_curve_that_its_owner_has_changed_is_judged_as_it_is() {
    let model = rod(Pose::plain(), [0.0; 3], Z, 1.0, 1.0).into();
    let circle = Context::new().slice(&model, Z, &[0.5], None).unwrap()[0].loops[0].curves[0].clone();
    let changes: [fn(&mut nurbsx::SliceCurve); 6] = [
        |own| own.points[1][0] = f64::NAN,
        |own| own.weights[1] = 0.0,
        |own| own.degree = usize::MAX,
        |own| own.knots.clear(),
        |own| own.points.clear(),
        // On the circle throughout, but it turns back.
        |own| {
            let [first, second] = [own.points[2], own.points[3]];
            (own.points[5], own.points[6], own.points[7], own.points[8]) = (second, first, second, own.points[4]);
        },
    ];
    assert_eq!((circle.conic().map(|own| own.kind), circle.points.len()), (Some(Circle), 9));
    for change in changes {
        let mut changed = circle.clone();
        change(&mut changed);
        assert_eq!(changed.conic(), None);
    }
}

#[test]
fn what_a_journal_reads_back_has_the_same_conics() {
    let (journal, mut context, path) = (Journal::new(), Context::new(), scratch("conics.journal"));
    context.set_journal(Some(&journal));
    let found = context.intersect(&Nurbs::sphere(1.0).surface(), &slope(0.6, 0.0).surface(), tolerance(1e-6)).unwrap();
    let slices = context.slice(&ball(Pose::plain(), [0.0; 3], 1.0).into(), Z, &[0.6], None).unwrap();
    journal.save(&path).unwrap();
    let read = Journal::open(&path).unwrap();
    let Answers::Slices(kept) = read.query(0).unwrap().answers else { panic!("it is no slice") };
    assert_eq!(read.record(0).unwrap().result.branches[0].conic().unwrap(), found.branches[0].conic().unwrap());
    assert_eq!(kept[0].loops[0].curves[0].conic().unwrap(), slices[0].loops[0].curves[0].conic().unwrap());
}
