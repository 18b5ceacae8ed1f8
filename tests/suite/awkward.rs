//! Ordinary shapes in awkward forms: uneven weights, high degrees, idle knots, loose poles, and angles of almost nothing.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nurbsx::Contact::{Tangential, Transversal};

use crate::contact::{region, tangent, touch};
use crate::invariants::{Answer, answers, intersect};
use crate::shapes::{Nurbs, Random, Vec3, egg_crate, seeds, sheets};
use crate::transversal::{crossing, level};

fn holds(answer: Answer, a: &Nurbs, b: &Nurbs, tolerance: f64) {
    for [a, b] in [[a, b], [b, a]] {
        answer.compare(&intersect(a, b, tolerance), |point| point, 1.0);
    }
}

fn weighted(mut shape: Nurbs, [i, j]: [usize; 2], weight: f64) -> Nurbs {
    shape.rows[i][j] = shape.rows[i][j].map(|part| part * weight);
    shape
}

fn square(degree: usize) -> Nurbs {
    Nurbs::polynomial([degree; 2], |u, v| Vec3::new(2.0 * u - 1.0, 2.0 * v - 1.0, 0.0))
}

fn wall(x: f64) -> Nurbs {
    Nurbs::rectangle([x, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 1.0])
}

#[test]
fn a_heavy_weight_pulls_a_conic_onto_its_legs() {
    let conic = weighted(Nurbs::curve(2, &[[0.0, 0.0, 0.0], [0.5, 0.5, 0.0], [1.0, 0.0, 0.0]]), [1, 0], 1e8);
    for x in [0.1, 0.4, 0.7, 0.95] {
        let answer = Answer::points(&[[x, 0.5 - f64::abs(x - 0.5), 0.0]], Some(Transversal));
        holds(answer.clone(), &conic, &Nurbs::segment([x, -1.0, 0.0], [x, 1.0, 0.0]), 1e-6);
        holds(answer, &conic, &wall(x), 1e-6);
    }
}

#[test]
fn a_flat_sheet_is_cut_straight_whatever_its_weights() {
    for (weight, place) in
        [1e-8, 1e-2, 1e2, 1e4, 1e8].into_iter().flat_map(|weight| [[1, 1], [0, 1]].map(|own| (weight, own)))
    {
        for x in [-0.6, 0.3] {
            println!("weight {weight:e} at {place:?}, x = {x}");
            holds(crossing(1, 0).long(2.0), &weighted(square(2), place, weight), &wall(x), 1e-5);
        }
    }
}

#[test]
fn a_flat_sheet_lies_in_its_plane_whatever_its_weights() {
    for seed in seeds(8) {
        let random = &mut Random(seed);
        let sheet = (0..9).fold(square(2), |sheet, i| weighted(sheet, [i / 3, i % 3], random.magnitude(-0.7, 0.7)));
        holds(region(1, 1).long(8.0), &sheet, &level(0.0), 1e-7);
    }
}

#[test]
fn a_rounded_strip_of_a_high_degree_is_a_region() {
    for seed in seeds(4) {
        let strip = Nurbs::polynomial([12; 2], |u, v| Vec3::new(u - 0.5, 0.3 * u + 0.003 * v, 0.0));
        holds(region(1, 1), &strip.rounded(1e-6, &mut Random(seed)), &level(0.0), 1e-6);
    }
}

#[test]
fn a_high_degree_changes_no_answer() {
    for degree in [16, 32] {
        // The control points of u and of u² in the Bernstein basis of any degree.
        let [linear, square] = [1, 2].map(|power| {
            move |i: usize| (0..power).map(|k| (i as f64 - k as f64) / (degree - k) as f64).product::<f64>()
        });
        let centred = |i: usize| 4.0 * square(i) - 4.0 * linear(i) + 1.0;
        let bowl = |depth: f64| {
            let point =
                |i, j| [2.0 * linear(i) - 1.0, 2.0 * linear(j) - 1.0, 0.1 * (centred(i) + centred(j) - depth), 1.0];
            let rows = (0..=degree).map(|i| (0..=degree).map(|j| point(i, j)).collect()).collect();
            Nurbs { degree: [degree; 2], knots: [(); 2].map(|()| crate::shapes::clamped(degree, [])), rows }
        };
        holds(crossing(1, 1).long(PI), &bowl(0.25), &level(0.0), 1e-6);
        holds(touch([0.0; 3]), &bowl(0.0), &level(0.0), 1e-6);
    }
}

#[test]
fn idle_knots_add_no_span_to_a_result() {
    let [a, b] = sheets(2, |x, y| x * x + y * y - 0.25);
    let spans = |a: &Nurbs| intersect(a, &b, 1e-6).branches[0].xyz.point_count();
    assert!(spans(&a.clone().each_way(|shape| shape.densified(50))) <= spans(&a) + 2 * 7);
}

#[test]
fn a_knot_that_moves_the_shape_is_not_idle() {
    // One control point of a quadratic spline lifts it by at least a quarter as much, here through the plane.
    let mut sheet = square(2).each_way(|shape| shape.densified(8));
    sheet.rows[5][5][2] = 4e-7;
    let found = intersect(&sheet, &level(1e-7), 1e-9);
    crossing(1, 1).compare(&found, |point| point, 1.0);
}

#[test]
fn dense_true_knots_change_no_answer() {
    let cases = [
        (sheets(2, |x, y| x * x + y * y), touch([0.0; 3])),
        (sheets(2, |x, y| x * y), crossing(1, 0).singular(1)),
        (sheets(2, |x, y| (x - 0.3 * y).powi(2)), tangent(1, 0)),
        (sheets(2, |_, _| 0.0), region(1, 1)),
    ];
    for ((shapes, answer), seed) in cases.iter().flat_map(|case| seeds(2).map(move |seed| (case, seed))) {
        let random = &mut Random(seed);
        let [a, b] = shapes.clone().map(|shape| shape.refitted(7 + random.below(12), 1e-6, random));
        holds(answer.clone(), &a, &b, 1e-6);
    }
}

#[test]
fn a_touch_at_a_loose_pole_is_one_point() {
    let disc = Nurbs::segment([0.0; 3], [1.0, 0.0, 0.0]).revolved();
    for seed in seeds(16) {
        let random = &mut Random(seed);
        let ball = Nurbs::sphere(1.0).turned([0.0, 0.0, random.between(0.0, TAU)]).moved([0.0, 0.0, 1.0]);
        let other = if seed % 2 == 0 { disc.clone() } else { level(0.0) };
        holds(
            Answer::points(&[[0.0; 3]], Some(Tangential)),
            &ball.rounded(1e-7, random),
            &other.rounded(1e-7, random),
            1e-7,
        );
    }
}

/// Two coaxial cones, or sectors of them, that share their apex and part at 4 to 20 degrees.
fn cones_at_one_apex(seed: u64, tolerance: f64) -> [Nurbs; 2] {
    let random = &mut Random(seed);
    let slope = random.between(-1.2, 0.85);
    [slope, slope + random.between(4.0, 20.0).to_radians()].map(|slope| {
        let (start, sweep) =
            (random.between(0.0, 1.4), if random.chance(0.3) { TAU } else { random.between(1.8, 4.5) });
        let meridian = Nurbs::segment([slope.cos(), slope.sin(), 0.0], [0.0; 3]);
        let cone = meridian.swept(&Nurbs::arc([0.0; 2], 1.0, [start, start + sweep], 3 + random.below(2)));
        let cone = if random.chance(0.5) { cone.rounded(tolerance, random) } else { cone };
        cone.disguised(random)
    })
}

#[test]
fn cones_that_share_only_their_apex_meet_in_one_point() {
    // Rare forms: the contact is read as a loop that shrinks to nothing, or is found on two meridians with a ridge between.
    let (shrinking, on_two_meridians) = ([1393, 4274], [1202, 1640]);
    for seed in seeds(16).chain(shrinking).chain(on_two_meridians) {
        let [a, b] = cones_at_one_apex(seed, 1e-7);
        holds(Answer::points(&[[0.0; 3]], None), &a, &b, 1e-7);
    }
}

#[test]
fn halves_that_were_rounded_apart_share_their_rim() {
    let meridian = Nurbs::arc([0.0; 2], 1.0, [-FRAC_PI_2, FRAC_PI_2], 2);
    for seed in seeds(4) {
        let random = &mut Random(seed);
        let half = |start: f64, pieces: usize| meridian.swept(&Nurbs::arc([0.0; 2], 1.0, [start, start + PI], pieces));
        let [a, b] = [half(0.3, 2), half(0.3 + PI, 3)].map(|shape| shape.rounded(1e-7, random));
        holds(tangent(1, 1).long(TAU), &a, &b, 1e-7);
    }
}

#[test]
fn every_hollow_of_an_egg_crate_is_one_touch() {
    let floor = Nurbs::rectangle([0.0; 3], [30.0, 0.0, 0.0], [0.0, 30.0, 0.0]);
    let hollows: Vec<[f64; 3]> = (1..=6).flat_map(|i| (1..=5).map(move |j| [2 * i, 2 * j, 0].map(f64::from))).collect();
    holds(Answer::points(&hollows, Some(Tangential)), &egg_crate([6, 5]), &floor, 1e-7);
}

/// A sheet that leaves its curved border in the plane z = 0 at speed zero, and rises.
fn doubled_row() -> Nurbs {
    Nurbs::polynomial([2, 3], |u, v| {
        Vec3::new(2.0 * u - 1.0, v * v + 0.2 * u * (1.0 - u), 0.3 * v * v + 0.5 * v.powi(3))
    })
}

answers! {
pipes_that_are_a_few_tolerances_off_cross_along_two_lines:
    [Nurbs::pipe(1.0, 1.0), Nurbs::pipe(1.0, 1.2).moved([2e-5, 0.0, 0.0])], 1e-6 => Answer { contacts: None, ..crossing(2, 0).long(4.0) };
a_cone_that_is_almost_a_pipe:
    [Nurbs::pipe(1.0, 1.0), Nurbs::segment([1.0 - 2e-6, -2.0, 0.0], [1.0 + 2e-6, 2.0, 0.0]).revolved()], 1e-7 => crossing(1, 1).long(TAU);
mirrored_sheets_share_a_border_with_a_doubled_row:
    [doubled_row(), doubled_row().mapped(|point| Vec3::new(point.x, point.y, -point.z))], 1e-7 => Answer { contacts: None, ..crossing(1, 0) };
a_sheet_with_a_doubled_row_lies_on_its_copy: [doubled_row(), doubled_row().refined(0.4)], 1e-7 => region(1, 1);
a_loop_crosses_a_sliver_of_a_patch:
    { let [a, b] = sheets(2, |x, y| x * x + y * y - 0.25); [a.refined(0.4).refined(0.4 + 1e-9), b] }, 1e-9 => crossing(1, 1);
two_saddles_in_one_band_are_two_vertices:
    sheets(3, |x, y| 4e-4 * y * (100.0 * x * x - 1.0 + 2.5 * y)), 1e-5 => Answer { contacts: None, ..crossing(1, 1).singular(2) };
}
