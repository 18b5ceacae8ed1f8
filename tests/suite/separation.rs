//! Least distances and largest deviations, against closed forms.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};
use std::time::Instant;

use nalgebra::Rotation3;
use nurbsx::{Context, Error, ErrorKind, Frame, Separation, Shape, Status, Surface, Tolerance};

use crate::invariants::{refused, tolerance};
use crate::other_surfaces::hump;
use crate::shapes::{Built, Nurbs, Random, Vec3, seeds, sheets};
use crate::transversal::level;

type Query = fn(&Context, &dyn Shape, &dyn Shape, Tolerance) -> Result<Separation, Error>;

const QUERIES: [(&str, Query); 2] = [("distance", Context::distance), ("deviation", Context::deviation)];

/// No case here may take more work: a few seconds, where halving by hulls alone would take minutes.
const WORK: u64 = 20_000_000;

/// Runs a query, and checks that it is complete and that its points show its bounds.
fn measured(name: &str, query: Query, [a, b]: [&Built; 2], within: f64) -> Separation {
    let (mut context, start) = (Context::new(), Instant::now());
    context.set_work_budget(WORK);
    let found = query(&context, a.shape(), b.shape(), tolerance(within)).unwrap();
    println!("{name}: {:.1?}", start.elapsed());
    assert!(found.status == Status::Complete && found.upper - found.lower <= within, "{name}: {found:?}");
    let ([p, q], slack) = (found.xyz.map(Vec3::from), within / 64.0);
    assert!((a.point(found.parameters[0]) - p).norm() <= slack && (b.point(found.parameters[1]) - q).norm() <= slack);
    assert!((found.lower - slack..=found.upper + slack).contains(&(p - q).norm()), "{name}: {found:?}");
    found
}

/// The distance, the deviation of `a` from `b` and that of `b` from `a` are as `wanted`, where that is a number. So they
/// are when the shapes are swapped, moved, scaled and reparametrised.
fn holds(name: &str, a: Nurbs, b: Nurbs, wanted: [f64; 3]) {
    for seed in seeds(2) {
        let random = &mut Random(seed);
        let (turn, shift, scale) = match seed {
            0 => (Rotation3::identity(), Vec3::zeros(), 1.0),
            _ => (Rotation3::new(random.vector(3.0)), random.vector(5.0), random.magnitude(-3.0, 3.0)),
        };
        let [a, b] = [&a, &b].map(|shape| {
            let shape = if seed == 0 { shape.clone() } else { shape.clone().disguised(random) };
            shape.mapped(|point| (turn * point + shift) * scale).build()
        });
        let either = if seed % 2 == 0 { [&a, &b] } else { [&b, &a] };
        let runs = [(QUERIES[0], either), (QUERIES[1], [&a, &b]), (QUERIES[1], [&b, &a])];
        for (((kind, query), shapes), wanted) in runs.into_iter().zip(wanted).filter(|run| !run.1.is_nan()) {
            let name = format!("{name}, seed {seed}, {kind}");
            let found = measured(&name, query, shapes, 1e-9 * scale);
            // The control points are rounded.
            let range = found.lower / scale - 1e-13..=found.upper / scale + 1e-13;
            assert!(range.contains(&wanted), "{name}: {range:?} lacks {wanted}");
        }
    }
}

const ANY: f64 = f64::NAN;

fn tilted(shape: Nurbs) -> Nurbs {
    shape.turned([0.4, 0.7, 0.2])
}

#[test]
fn parallel_surfaces_are_settled_over_their_whole_area() {
    for gap in [0.0, 1e-5, 0.25] {
        holds(&format!("spheres {gap}"), Nurbs::sphere(1.0), Nurbs::sphere(1.0 + gap), [gap; 3]);
        holds(
            &format!("pipes {gap}"),
            Nurbs::pipe(1.0, 1.0),
            Nurbs::pipe(1.0 + gap, 1.0).turned([0.0, 0.0, 0.5]),
            [gap; 3],
        );
    }
    holds("tori", Nurbs::torus(1.0, 0.3), Nurbs::torus(1.0, 0.30001).turned([0.0, 0.0, 0.3]), [1e-5; 3]);
    holds("planes", level(0.0), level(1e-5), [1e-5; 3]);
}

#[test]
fn the_poles_of_parallel_spheres_may_be_anywhere() {
    holds("tilted spheres", Nurbs::sphere(1.0), tilted(Nurbs::sphere(1.00001)), [1e-5, 1e-5, ANY]);
    holds(
        "moved sphere",
        Nurbs::sphere(1.0),
        tilted(Nurbs::sphere(1.00003)).moved([0.0, 6e-6, 8e-6]),
        [2e-5, 4e-5, ANY],
    );
}

#[test]
fn a_gap_that_varies_has_its_extremes_found() {
    // The sheets are level at this point, so there a height is a distance.
    let (x0, y0) = (-3.0 / 11.0, -1.0 / 11.0);
    let bowl = |x: f64, y: f64| (x - x0).powi(2) + (y - y0).powi(2);
    let [a, b] = sheets(2, |x, y| 1e-5 * (1.0 + bowl(x, y)));
    holds("bowl", a, b, [1e-5, ANY, ANY]);
    let [a, b] = sheets(2, |x, y| 1e-5 * (1.0 - 0.5 * bowl(x, y)));
    holds("dome", a, b.each_way(|shape| shape.densified(9)), [0.0, 1e-5, ANY]);
}

#[test]
fn a_face_is_no_distance_from_itself() {
    let field = Nurbs::field(8, 0.2, &mut Random(3));
    holds("field", field.clone(), field.clone(), [0.0; 3]);
    holds("dense field", field.clone().each_way(|shape| shape.densified(60)), field, [0.0; 3]);
}

#[test]
fn a_creased_face_is_held_against_a_moved_copy() {
    // The slopes are 3 in 4, so a lift of 5 is a distance of 4, but for the wedge over the ridge and the lower borders.
    let roof = || Nurbs::curve(1, &[[-1.0, -0.75, 0.0], [0.0; 3], [1.0, -0.75, 0.0]]).extruded([0.0, 0.0, 1.0]);
    holds("roof", roof().moved([0.0, 5e-5, 0.0]), roof(), [4e-5, 5e-5, 5e-5]);
    let cone = || Nurbs::segment([0.0; 3], [1.0, 0.75, 0.0]).revolved();
    holds("cones", cone().moved([0.0, 0.0, 5e-5]), cone(), [ANY, 5e-5, 5e-5]);
}

#[test]
fn curves_run_along_shapes() {
    let circle = |radius: f64| Nurbs::circle([0.0; 2], radius);
    holds("circles", circle(1.0), circle(1.00001).turned([0.0, 0.0, 0.5]), [1e-5; 3]);
    holds("circle in a sphere", tilted(circle(1.00001)), Nurbs::sphere(1.0), [1e-5, 1e-5, 1.00001_f64.hypot(1.0)]);
    holds("spine", circle(1.0), Nurbs::torus(1.0, 0.3), [0.3; 3]);
    holds("axis", Nurbs::segment([0.0, 0.0, -1.0], [0.0, 0.0, 1.0]), Nurbs::pipe(0.5, 1.0), [0.5; 3]);

    // Each link passes through the centre of the other.
    let links =
        [circle(1.0), circle(1.0).turned([FRAC_PI_2, 0.0, 0.0]).moved([1.0, 0.0, 0.0])].map(|link| link.build());
    for (kind, query) in QUERIES {
        let found = measured(kind, query, links.each_ref(), 1e-6);
        assert!(found.lower <= 1.0 && 1.0 <= found.upper);
    }
}

#[test]
fn the_nearest_points_may_be_on_borders_corners_and_valleys() {
    let pipe = || Nurbs::pipe(1.0, 1.0);
    for gap in [1e-5, 0.5] {
        holds(
            &format!("stacked {gap}"),
            pipe(),
            pipe().turned([0.0, 0.0, 0.5]).moved([0.0, 0.0, 2.0 + gap]),
            [gap, 2.0 + gap, ANY],
        );
        let table = Nurbs::rectangle([0.0, 0.0, -1.0 - gap], [3.0, 0.0, 0.0], [0.0, 3.0, 0.0]);
        holds(&format!("standing {gap}"), pipe(), table, [gap, 2.0 + gap, (3.0 * SQRT_2 - 1.0).hypot(gap)]);
        holds(&format!("ring {gap}"), Nurbs::torus(1.0, 0.3), level(0.3 + gap), [gap, 0.6 + gap, ANY]);
        holds(
            &format!("side by side {gap}"),
            pipe(),
            pipe().moved([0.6 * (2.0 + gap), 0.8 * (2.0 + gap), 0.0]),
            [gap, 2.0 + gap, ANY],
        );
    }
    holds("overhang", Nurbs::pipe(1.0, 1.00004), Nurbs::pipe(1.00003, 1.0).turned([0.0, 0.0, 0.5]), [3e-5, 5e-5, 3e-5]);
    let square = || Nurbs::rectangle([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    holds("corners", square(), square().moved([3.0, 4.0, 2.0]), [3.0, 29.0_f64.sqrt(), 29.0_f64.sqrt()]);
    let cone = Nurbs::segment([0.0; 3], [1.0, 1.0, 0.0]).revolved();
    holds("apex", cone, level(-0.25), [0.25, 1.25, ANY]);
}

#[test]
fn shapes_may_cross_or_be_far_apart() {
    let ball = Nurbs::sphere;
    holds("crossing", ball(1.0), tilted(ball(0.5)).moved([0.6, 0.8, 0.0]), [0.0, 1.5, 0.5]);
    holds("far", ball(1.0), tilted(ball(0.5)).moved([60.0, 0.0, 80.0]), [98.5, 100.5, 99.5]);
    holds("speck", ball(1.0), tilted(ball(0.001)), [0.999; 3]);
    let skew = Nurbs::segment([0.0, -1.0, 2.0], [0.0, 1.0, 2.0]);
    holds("segments", Nurbs::segment([-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]), skew, [2.0, 5.0_f64.sqrt(), 5.0_f64.sqrt()]);
}

#[test]
fn the_furthest_point_may_be_equally_far_from_two_sheets() {
    let vee = || Nurbs::curve(1, &[[-2.0, 2.0, 0.0], [0.0; 3], [2.0, 2.0, 0.0]]);
    let (bar, wanted) = (Nurbs::segment([-0.7, 1.0, 0.0], [0.9, 1.0, 0.0]), [0.1 / SQRT_2, 1.0 / SQRT_2, ANY]);
    holds("bar", bar.clone(), vee(), wanted);
    holds("lid", bar.extruded([0.0, 0.0, 0.05]), vee().extruded([0.0, 0.0, 2.0]), wanted);
    let dome = Nurbs::arc([0.0; 2], 1.0, [0.0, PI / 2.0], 1).revolved();
    holds(
        "floor",
        Nurbs::rectangle([0.1, 0.05, 0.0], [0.5, 0.0, 0.0], [0.0, 0.5, 0.0]),
        dome,
        [1.0 - 0.6_f64.hypot(0.55), 1.0, ANY],
    );
}

#[test]
fn a_gregory_patch_is_measured_up_to_its_corners() {
    let (points, twins) = hump(&mut Random(1));
    let lifted = |by: f64| {
        let lift = |[x, y, z]: [f64; 3]| [x, y, z + by];
        Built::Surface(Surface::gregory(&points.map(|row| row.map(lift)), &twins.map(|row| row.map(lift))).unwrap())
    };
    // A shift moves no point further than itself, and moves the highest point straight away.
    for by in [0.0, 1e-5] {
        let found = measured("gregory", Context::deviation, [&lifted(by), &lifted(0.0)], 1e-8);
        assert!(found.lower <= by && by <= found.upper);
    }
    let found = measured("gregory", Context::distance, [&lifted(0.0), &level(-0.5).build()], 1e-8);
    assert!(found.lower <= 0.5 && 0.5 <= found.upper);
}

/// No point of a grid on `a` is nearer to `b` than the distance, or further than the deviation.
#[test]
fn random_faces_agree_with_their_closest_points() {
    for seed in seeds(6) {
        let random = &mut Random(seed);
        let (field, gap) = (Nurbs::field(4 + random.below(5), 0.3, random), random.magnitude(-6.0, 0.0));
        let mut copy = field.clone().disguised(random).moved([0.0, 0.0, 2.0 * gap]);
        for point in copy.rows.iter_mut().flatten() {
            (0..3).for_each(|k| point[k] += 0.5 * gap.min(0.05) * random.between(-1.0, 1.0) * point[3]);
        }
        let shapes = [&field.build(), &copy.build()];
        let [least, largest] =
            QUERIES.map(|(kind, query)| measured(&format!("seed {seed}, {kind}"), query, shapes, 1e-9));
        let away = |point: Vec3| {
            Context::new().closest_point(shapes[1].shape(), point.into(), tolerance(1e-11)).unwrap().distance
        };
        assert!(away(largest.xyz[0].into()) >= largest.lower);
        for at in (0..169).map(|i| [i / 13, i % 13].map(|step| f64::from(step) / 12.0)) {
            assert!(
                (least.lower..=largest.upper + 1e-11).contains(&away(shapes[0].point(at))),
                "seed {seed} at {at:?}"
            );
        }
    }
}

#[test]
fn a_call_that_is_stopped_keeps_true_bounds() {
    let (a, b) = (Nurbs::torus(1.0, 0.25).surface(), Nurbs::torus(1.0, 0.5).turned([0.0, 0.0, 0.3]).surface());
    let limits: [fn(&mut Context); 6] = [
        |context| context.set_work_budget(0),
        |context| context.set_work_budget(20_000),
        |context| context.set_memory_budget(0),
        |context| context.set_memory_budget(2000),
        |context| context.cancel(),
        |context| context.set_progress(|share| share < 0.01),
    ];
    for ((_, query), limit) in QUERIES.into_iter().flat_map(|query| limits.map(|limit| (query, limit))) {
        let mut context = Context::new();
        limit(&mut context);
        let [found, again] = [(); 2].map(|()| query(&context, &a, &b, tolerance(1e-9)).unwrap());
        assert!(found == again && found.status == Status::Partial, "{found:?}");
        assert!((0.0..=0.25).contains(&found.lower) && (0.25..10.0).contains(&found.upper), "{found:?}");
    }
}

#[test]
fn implicit_surfaces_and_tolerances_below_the_rounding_are_refused() {
    let (ball, plane) = (Nurbs::sphere(1.0).surface(), Surface::implicit_plane(&Frame::default(), None).unwrap());
    for (_, query) in QUERIES {
        refused(query(&Context::new(), &plane, &ball, tolerance(1e-6)), "a is an implicit surface");
        refused(query(&Context::new(), &ball, &plane, tolerance(1e-6)), "b is an implicit surface");
        assert_eq!(
            query(&Context::new(), &ball, &ball, tolerance(1e-14)).unwrap_err().kind(),
            ErrorKind::ToleranceTooFine
        );
    }
}
