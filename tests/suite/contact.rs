//! Surfaces that touch, branch or coincide.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nurbsx::Contact::{Overlap, Tangential, Transversal};
use nurbsx::{Status, VertexKind};

use crate::invariants::{Answer, answers, intersect, length, topology};
use crate::shapes::{Nurbs, Random, Vec3, clamped, sheets};
use crate::transversal::{crossing, level, pipes, upright};

pub fn touch(at: [f64; 3]) -> Answer {
    Answer::points(&[at], Some(Tangential))
}

pub fn tangent(components: usize, loops: usize) -> Answer {
    Answer::curves(components, loops, Tangential)
}

pub fn region(components: usize, loops: usize) -> Answer {
    Answer {
        regions: 1,
        contacts: (loops > 0).then(|| vec![Overlap]),
        ..Answer::curves(components, loops, Overlap).singular(None)
    }
}

pub fn any_contact(answer: Answer) -> Answer {
    Answer { contacts: None, ..answer }
}

pub fn cone() -> Nurbs {
    Nurbs::segment([0.0; 3], [0.6, 0.8, 0.0]).revolved()
}

/// A piece of one bent surface.
fn piece([x0, x1]: [f64; 2], [y0, y1]: [f64; 2]) -> Nurbs {
    Nurbs::polynomial([2, 2], |u, v| {
        let (x, y) = (x0 + (x1 - x0) * u, y0 + (y1 - y0) * v);
        Vec3::new(x, y, 0.3 * x * x - 0.2 * y * y + 0.1 * x * y)
    })
}

/// Two flat sheets on the two sides of x = 0, of which the first reaches over it by `start` at one end and by `end` at the other.
fn sliver(start: f64, end: f64) -> [Nurbs; 2] {
    let first = |u: f64, v: f64| Vec3::new(u * (1.0 + start + (end - start) * v) - 1.0, 2.0 * v - 1.0, 0.0);
    [Nurbs::polynomial([1, 1], first), Nurbs::rectangle([0.5, 0.0, 0.0], [0.5, 0.0, 0.0], [0.0, 1.0, 0.0])]
}

/// A flat sheet over a range of x that turns off sharply at its far end.
fn bracket([from, to]: [f64; 2], turn: f64) -> Nurbs {
    Nurbs::curve(1, &[[from, 0.0, 0.0], [to, 0.0, 0.0], [to + turn, 0.0, turn]]).extruded([0.0, 1.0, 0.0])
}

/// A sheet whose border at x = 0 is `lift` above the plane z = 0, and that dips by about `dip` before it rises.
fn resting(lift: f64, dip: f64) -> Nurbs {
    Nurbs::graph(2, [0.0, 1.0], |x| lift + (x - dip.sqrt()).powi(2) - dip)
        .turned([FRAC_PI_2, 0.0, 0.0])
        .extruded([0.0, 0.5, 0.0])
}

/// A piece of a torus's tube between two angles about its axis.
fn elbow([from, to]: [f64; 2]) -> Nurbs {
    Nurbs::arc([1.0, 0.0], 0.3, [0.0, FRAC_PI_2], 1).swept(&Nurbs::arc([0.0; 2], 1.0, [from, to], 1))
}

/// A sheet that is flat for x below zero and then curls up.
fn ramp() -> Nurbs {
    Nurbs::curve(2, &[[-1.0, 0.0, 0.0], [-0.5, 0.0, 0.0], [0.5, 0.0, 0.0], [1.0, 0.0, 0.5]]).extruded([0.0, 1.0, 0.0])
}

/// A sheet that is flat over this width and curls up on both sides.
fn land(width: f64) -> Nurbs {
    let points = [[-1.0, 0.5], [-0.5, 0.0], [0.5 * width, 0.0], [0.5 + width, 0.0], [1.0 + width, 0.5]];
    let mut profile = Nurbs::curve(2, &points.map(|[x, z]| [x, 0.0, z]));
    profile.knots[0] = clamped(2, [1.0, 1.0 + width].map(|knot| knot / (2.0 + width)));
    profile.extruded([0.0, 1.0, 0.0])
}

/// A trough along the x axis whose floor is level from -0.4 to 0.4, and rises with the cube beyond.
fn boat() -> Nurbs {
    let knots = clamped(3, [0.3, 0.7]);
    let rows = (0..6).map(|i| {
        let (x, keel) = (2.0 * knots[i + 1..i + 4].iter().sum::<f64>() / 3.0 - 1.0, if i % 5 == 0 { 0.2 } else { 0.0 });
        [[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]].map(|[y, z]| [x, y, keel + z, 1.0]).to_vec()
    });
    Nurbs { degree: [3, 2], rows: rows.collect(), knots: [knots.clone(), clamped(2, [])] }
}

/// A quarter of a torus's tube, as a fillet between the plane z = 0 and a pipe of radius 0.7.
fn fillet() -> Nurbs {
    Nurbs::arc([1.0, 0.3], 0.3, [PI, 1.5 * PI], 1).revolved()
}

/// A bicubic graph with knot lines at x = 0 and y = 0.
fn knotted(height: impl Fn(f64, f64) -> f64) -> Nurbs {
    let point = |x: f64, y: f64| Vec3::new(x, y, height(x, y));
    Nurbs::polynomial([3, 3], |u, v| point(2.0 * u - 1.0, 2.0 * v - 1.0)).refined(0.5).transposed().refined(0.5)
}

fn turned_copy(angle: f64) -> [Nurbs; 2] {
    [piece([-1.0, 1.0], [-1.0, 1.0]), piece([-0.6, 0.6], [-0.6, 0.6]).turned([0.0, 0.0, angle])]
}

answers! {
    isolated_touch: sheets(2, |x, y| x * x + 0.5 * y * y + 0.3 * x * y), 1e-6 => touch([0.0; 3]);
    touch_short: sheets(2, |x, y| x * x + y * y + 4e-7), 1e-6 => touch([0.0; 3]);
    touch_too_deep: sheets(2, |x, y| x * x + y * y - 4e-7), 1e-6 => touch([0.0; 3]);
    touch_tight: sheets(2, |x, y| x * x + y * y), 1e-10 => touch([0.0; 3]);
    flat_touch: sheets(4, |x, y| 0.3 * (x * x + y * y).powi(2)), 1e-6 => touch([0.0; 3]);
    long_touch: sheets(4, |x, y| (y - 0.3 * x).powi(2) + 0.1 * x.powi(4)), 1e-6 => touch([0.0; 3]);
    touch_on_a_border: sheets(2, |x, y| (x - 1.0).powi(2) + y * y), 1e-6 => touch([1.0, 0.0, 0.3]);
    touch_at_a_corner: sheets(2, |x, y| 0.3 * ((x - 1.0).powi(2) + (y - 1.0).powi(2))), 1e-6 => touch([1.0, 1.0, 0.35]);
    touch_inside_a_loop: sheets(4, |x, y| (x * x + y * y) * (x * x + y * y - 0.4)), 1e-6 => Answer { points: vec![[0.0; 3]], ..any_contact(crossing(1, 1)) };
    balls_touch: [Nurbs::sphere(1.0), Nurbs::sphere(0.5).moved([0.9, 0.72, 0.96])], 1e-6 => touch([0.6, 0.48, 0.64]);
    balls_touch_inside: [Nurbs::sphere(1.0), Nurbs::sphere(0.5).moved([0.5, 0.0, 0.0])], 1e-6 => touch([1.0, 0.0, 0.0]);
    poles_touch: [Nurbs::sphere(1.0), Nurbs::sphere(0.5).moved([0.0, 0.0, 1.5])], 1e-6 => touch([0.0, 0.0, 1.0]);
    pole_on_a_plane: [Nurbs::sphere(1.0), level(1.0 - 2e-7)], 1e-6 => touch([0.0, 0.0, 1.0]);
    apex_alone: [cone(), level(0.0)], 1e-6 => Answer::points(&[[0.0; 3]], None);
    plane_through_an_apex: [cone().turned([0.0, 0.0, 0.3]), upright(0.0)], 1e-6 => crossing(1, 0).long(2.0);
    plane_along_a_cone: [cone().turned([0.0, 0.0, 0.3]), Nurbs::rectangle([0.0; 3], [1.2, 0.0, 1.6], [0.0, 2.0, 0.0])], 1e-6 => tangent(1, 0).long(1.0);

    saddle: sheets(2, |x, y| x * x - 1.5 * y * y + 0.2 * x * y), 1e-6 => crossing(1, 0).singular(1);
    saddle_off: sheets(2, |x, y| x * x - 1.5 * y * y + 4e-7), 1e-6 => crossing(1, 0).singular(1);
    saddle_tight: sheets(2, |x, y| x * y), 1e-10 => crossing(1, 0).singular(1);
    narrow_saddle: sheets(2, |x, y| y * (y - 0.05 * x) + 1e-7), 1e-6 => crossing(1, 0).singular(1);
    saddle_on_a_border: sheets(2, |x, y| 0.3 * ((x - 1.0).powi(2) - 2.0 * y * y)), 1e-6 => crossing(1, 0).singular(1);
    branch_meets_a_border_run: sheets(2, |x, y| 0.3 * (x + 1.0) * (y - 0.2 * x)), 1e-6 => crossing(1, 0).singular(1);
    monkey_saddle: sheets(3, |x, y| 0.5 * (x * x * x - 3.0 * x * y * y)), 1e-6 => any_contact(crossing(1, 0)).singular(1);
    cusp: sheets(3, |x, y| y * y - 0.8 * x * x * x), 1e-6 => any_contact(crossing(1, 0)).singular(1);
    tacnode: sheets(4, |x, y| y * y - 0.5 * x.powi(4)), 1e-6 => any_contact(crossing(1, 0)).singular(1);
    bent_tacnode: sheets(4, |x, y| (y - 0.8 * x * x) * (y - 0.2 * x * x)), 1e-6 => any_contact(crossing(1, 0)).singular(1);
    figure_of_eight: sheets(4, |x, y| (x * x + y * y).powi(2) - 0.6 * (x * x - y * y)), 1e-6 => crossing(1, 2).singular(1);
    nine_crossings: sheets(6, |x, y| (x * x * x - 0.4 * x) * (y * y * y - 0.5 * y)), 1e-6 => crossing(1, 4).singular(9);
    equal_pipes: pipes(1.0), 1e-6 => crossing(1, 3).singular(2).long(2.0 * 7.640395578);
    equal_pipes_on_their_seams: [Nurbs::pipe(1.0, 2.0), Nurbs::pipe(1.0, 2.0).turned([FRAC_PI_2, 0.0, 0.0])], 1e-6 => crossing(1, 3).singular(2);
    viviani: [Nurbs::sphere(1.0), Nurbs::pipe(0.5, 2.0).moved([0.5, 0.0, 0.0])], 1e-6 => crossing(1, 2).singular(1).long(7.640395578);
    villarceau: [Nurbs::torus(1.0, 0.3), level(0.0).turned([0.3f64.asin(), 0.0, 0.0])], 1e-6 => crossing(1, 3).singular(2).long(2.0 * TAU);
    throat_of_a_torus: [Nurbs::torus(1.0, 0.3), upright(0.7)], 1e-6 => crossing(1, 2).singular(1);

    tangent_curve: sheets(4, |x, y| (y - 0.4 * x * x - 0.2 * x).powi(2)), 1e-6 => tangent(1, 0);
    tangent_curve_tight: sheets(4, |x, y| (y - 0.4 * x * x - 0.2 * x).powi(2)), 1e-9 => tangent(1, 0);
    tangent_curve_loosely: sheets(4, |x, y| (y - 0.4 * x * x - 0.2 * x).powi(2)), 1e-3 => tangent(1, 0);
    tangent_curve_short: sheets(4, |x, y| (y - 0.4 * x * x).powi(2) + 4e-7), 1e-6 => tangent(1, 0);
    tangent_curve_too_deep: sheets(4, |x, y| (y - 0.4 * x * x).powi(2) - 4e-7), 1e-6 => tangent(1, 0);
    tangent_curve_sloping: sheets(2, |x, y| (y - 0.3 * x).powi(2) + 2e-7 * x + 2.5e-7), 1e-6 => tangent(1, 0);
    tangent_curve_wavering: sheets(5, |x, y| (y - 0.4 * x * x).powi(2) + 4e-7 * x * (16.0 * x.powi(4) - 20.0 * x * x + 5.0)), 1e-6 => tangent(1, 0);
    tangent_loop: sheets(4, |x, y| (x * x + 1.5 * y * y - 0.4).powi(2)), 1e-6 => tangent(1, 1);
    two_tangent_curves: sheets(4, |x, y| 0.3 * ((y - 0.2 * x).powi(2) - 0.1).powi(2)), 1e-6 => tangent(2, 0);
    tangent_crossing: sheets(3, |x, y| (y - 0.3 * x).powi(3)), 1e-6 => tangent(1, 0);
    flat_tangent_curve: sheets(4, |x, y| 0.3 * (y - 0.3 * x).powi(4)), 1e-6 => tangent(1, 0);
    tangent_curves_cross: sheets(4, |x, y| ((y - 0.2 * x) * (x + 0.1 * y)).powi(2)), 1e-6 => tangent(1, 0).singular(1);
    tangent_meets_a_branch: sheets(3, |x, y| (y - 0.2 * x).powi(2) * (x - 0.1 + 0.3 * y)), 1e-6 => Answer { contacts: Some(vec![Tangential, Transversal]), ..tangent(1, 0).singular(1) };
    tangent_along_a_border: sheets(3, |x, y| (x + 1.0).powi(2) * (0.3 + 0.1 * y) + 1e-7 * y), 1e-6 => tangent(1, 0);
    tangent_between_common_borders: [0.5, -0.3].map(|bend| Nurbs::graph(2, [-1.0, 1.0], |x| bend * x * x).extruded([0.0, 0.0, 1.0])), 1e-6 => tangent(1, 0).long(2.0);
    rollers: [Nurbs::pipe(1.0, 1.0), Nurbs::pipe(0.5, 2.0).moved([0.9, 1.2, 0.3])], 1e-6 => tangent(1, 0).long(2.0);
    rollers_on_their_seams: [Nurbs::pipe(1.0, 1.0), Nurbs::pipe(0.5, 1.0).moved([0.5, 0.0, 0.3])], 1e-6 => tangent(1, 0).long(1.7);
    ball_in_a_pipe: [Nurbs::pipe(1.0, 2.0), Nurbs::sphere(1.0).turned([0.3, 0.5, 0.2])], 1e-6 => tangent(1, 1).long(TAU);
    ball_in_a_pipe_aligned: [Nurbs::pipe(1.0, 2.0), Nurbs::sphere(1.0)], 1e-6 => tangent(1, 1).long(TAU);
    ball_in_a_pipe_through_its_poles: [Nurbs::pipe(1.0, 2.0), Nurbs::sphere(1.0).turned([0.0, 0.0, 0.4]).turned([FRAC_PI_2, 0.0, 0.0])], 1e-6 => tangent(1, 1).long(TAU);
    ball_in_a_torus: [Nurbs::torus(1.0, 0.3), Nurbs::sphere(0.3).turned([0.4, 0.1, 0.0]).moved([0.6, 0.8, 0.0])], 1e-6 => tangent(1, 1).long(0.3 * TAU);
    torus_on_a_plane: [Nurbs::torus(1.0, 0.3), level(-0.3 - 3e-7)], 1e-6 => tangent(1, 1).long(TAU);
    torus_over_the_edge_of_a_plane: [Nurbs::torus(1.0, 0.3), Nurbs::rectangle([2.5, 0.0, -0.3], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0])], 1e-6 => tangent(1, 0).long(TAU / 3.0);
    torus_on_a_narrow_plank: [Nurbs::torus(1.0, 0.3), Nurbs::rectangle([0.0, 0.0, -0.3], [2.0, 0.0, 0.0], [0.0, 0.1, 0.0]).turned([0.0, 0.0, 0.3])], 1e-6 => tangent(2, 0).long(4.0 * 0.1f64.asin());
    tangent_along_a_knot_line: [knotted(|x, y| y * y * (1.0 + 0.3 * x)), level(0.0)], 1e-6 => tangent(1, 0).long(2.0);
    tangent_crossing_along_a_knot_line: [knotted(|_, y| y * y * y), level(0.0)], 1e-6 => tangent(1, 0).long(2.0);
    branch_meets_a_tangent_knot_line: [knotted(|x, y| y * y * (x - 0.5)), level(0.0)], 1e-6 => Answer { contacts: Some(vec![Tangential, Transversal]), ..tangent(1, 0).singular(1).long(4.0) };
    valley_between_true_knots: [boat(), level(0.0)], 1e-5 => Answer { slack: 0.1, ..tangent(1, 0).singular(2).long(0.8) };
    narrow_span_in_a_valley: [knotted(|_, y| y * y).refined(0.5002), level(0.0)], 1e-6 => tangent(1, 0).long(2.0);
    narrow_spans_in_a_flat_valley: [knotted(|_, y| y * y * y).refined(0.498).refined(0.500001).refined(0.503), level(0.0)], 1e-6 => tangent(1, 0).long(2.0);
    narrow_span_at_a_tangent_border: [resting(0.0, 0.0).refined(5e-4), level(0.0)], 1e-6 => tangent(1, 0).long(1.0);
    knots_in_a_long_touch: { let [a, b] = sheets(4, |x, y| y * y + 0.1 * x.powi(4) - 4e-7); [a.refined(0.478).refined(0.522), b] }, 1e-6 => touch([0.0; 3]);
    small_patch_in_a_touch: [knotted(|x, y| x * x + y * y).refined(0.5002).transposed().refined(0.4998), level(0.0)], 1e-6 => touch([0.0; 3]);
    fillet_on_a_plane: [fillet(), level(2e-7)], 1e-6 => tangent(1, 1).long(TAU);
    fillet_on_a_pipe: [fillet(), Nurbs::pipe(0.7 + 2e-7, 1.0).turned([0.0, 0.0, 0.3])], 1e-6 => tangent(1, 1).long(0.7 * TAU);
    fillet_meets_a_pipe: [fillet(), Nurbs::pipe(0.7, 1.0).turned([0.0, 0.0, 0.3]).moved([0.0, 0.0, 1.3 + 3e-7])], 1e-6 => tangent(1, 1).long(0.7 * TAU);
    copy_turned_by_a_degree: turned_copy(0.017), 1e-6 => crossing(1, 0).singular(1);
    copy_turned_slightly: turned_copy(1e-4), 1e-9 => crossing(1, 0).singular(1);

    abutting: [piece([-1.0, 0.0], [-1.0, 1.0]), piece([0.0, 1.0], [-0.5, 1.5])], 1e-6 => tangent(1, 0);
    abutting_within_the_tolerance: [piece([-1.0, 3e-7], [-1.0, 1.0]), piece([0.0, 1.0], [-1.0, 1.0])], 1e-6 => tangent(1, 0);
    elbows_abut: [elbow([-1.0, 2e-7]), elbow([0.0, 0.8])], 1e-6 => tangent(1, 0).long(0.3 * FRAC_PI_2);
    elbows_stop_short: [elbow([-1.0, -3e-7]), elbow([0.0, 0.8])], 1e-6 => tangent(1, 0).long(0.3 * FRAC_PI_2);
    elbows_are_apart: [elbow([-1.0, -2e-6]), elbow([0.0, 0.8])], 1e-6 => Answer::nothing();
    elbows_overlap: [elbow([-1.0, 1e-4]), elbow([0.0, 0.8])], 1e-6 => region(1, 1).long(0.3 * PI);
    rests_on_a_plane: [resting(-2e-7, 1e-7), level(0.0)], 1e-6 => tangent(1, 0).long(1.0);
    rests_half_on_a_plane: [resting(1e-7, 0.0), Nurbs::rectangle([0.0, 1.0, 0.0], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0])], 1e-6 => tangent(1, 0).long(0.5);
    dips_beside_its_border: [resting(0.0, 3e-6), level(0.0)], 1e-6 => crossing(2, 0).long(2.0);
    touches_beside_its_border: [resting(3e-6, 3e-6), level(0.0)], 1e-6 => tangent(1, 0).long(1.0);
    borders_cross_at_a_tiny_angle: sliver(-1e-4, 1e-4), 1e-6 => Answer { contacts: None, ..region(1, 1) };
    borders_waver_across_each_other: sliver(-1.2e-6, 1.2e-6), 1e-6 => tangent(1, 0);
    narrow_overlap_between_creases: [bracket([-1.0, 1e-3], 0.5).reversed(), bracket([1.0, 0.0], -0.5)], 1e-6 => region(1, 1).long(4.002);
    corner_to_corner: [piece([-1.0, 0.0], [-1.0, 0.0]), piece([0.0, 1.0], [0.0, 1.0])], 1e-6 => touch([0.0; 3]);
    one_surface: [piece([-1.0, 1.0], [-1.0, 1.0]), piece([-1.0, 1.0], [-1.0, 1.0])], 1e-6 => region(1, 1);
    overlap_in_part: [piece([-1.0, 0.3], [-1.0, 0.5]), piece([-0.2, 1.0], [-0.5, 1.0])], 1e-6 => region(1, 1);
    overlap_with_common_borders: [piece([-1.0, 0.3], [-1.0, 1.0]), piece([-0.2, 1.0], [-1.0, 1.0])], 1e-6 => region(1, 1);
    overlap_in_a_narrow_strip: [piece([-1.0, 1e-3], [-1.0, 1.0]), piece([0.0, 1.0], [-0.5, 1.5])], 1e-6 => region(1, 1);
    one_inside_the_other: sheets(2, |x, y| 4e-7 * x * y), 1e-6 => region(1, 1);
    one_inside_the_other_tight: sheets(2, |_, _| 0.0), 1e-10 => region(1, 1);
    coplanar: [level(0.0), Nurbs::rectangle([0.0, 0.0, 2e-7], [3.0, 0.0, 0.0], [0.0, 0.5, 0.0])], 1e-6 => region(1, 1);
    overlap_up_to_a_knot: [ramp(), level(0.0)], 1e-6 => region(1, 1).long(6.0);
    narrow_land_between_two_curls: [land(0.004), level(0.0)], 1e-6 => region(1, 1).long(4.008);
    sleeve: [Nurbs::pipe(1.0, 1.0), Nurbs::pipe(1.0, 1.0).turned([0.0, 0.0, 0.7]).moved([0.0, 0.0, 0.6])], 1e-6 => region(2, 2).long(2.0 * TAU);
    one_sphere_twice: [Nurbs::sphere(1.0), Nurbs::sphere(1.0).turned([0.4, 0.3, 0.2])], 1e-5 => region(0, 0);
}

#[test]
fn a_region_says_whether_the_normals_agree_and_lies_to_the_left() {
    let (a, b) = (piece([-1.0, 0.3], [-1.0, 0.5]), piece([-0.2, 1.0], [-0.5, 1.0]));
    for (b, agree) in [(b.clone(), true), (b.reversed(), false)] {
        let found = intersect(&a, &b, 1e-6);
        assert_eq!(found.regions[0].normals_agree, agree);
        let corners = found.regions[0]
            .boundary
            .iter()
            .map(|&index| found.branches[index].vertices.map(|vertex| found.vertices[vertex].location.a));
        let area: f64 = corners.map(|[from, to]| 0.5 * (from[0] * to[1] - from[1] * to[0])).sum();
        assert!((area - 0.5 / 1.3 * 1.0 / 1.5).abs() < 1e-5, "{area}");
    }
}

/// Offsets from a singular position in tolerances, dense about the band in which either reading is right.
fn sweep() -> impl Iterator<Item = f64> {
    let one_side = (0..=24).map(|i| f64::from(i) * 0.05).chain([1.5, 2.0, 4.0, 30.0, 1e3]);
    one_side.flat_map(|offset| [-offset, offset])
}

/// Checks that a reading is `at` the singular position below half a tolerance, `beside` it above one, and either between.
fn assert_reading<T: PartialEq + std::fmt::Debug>(offset: f64, found: T, at: T, beside: T) {
    assert!(
        found == at && offset.abs() <= 1.0 || found == beside && offset.abs() >= 0.5,
        "{found:?} at {offset} tolerances"
    );
}

#[test]
fn a_sphere_sinks_into_a_plane() {
    for turn in [[0.0; 3], [FRAC_PI_2, 0.0, 0.0], [0.4, 0.9, 0.1]] {
        for depth in sweep() {
            let found = intersect(&Nurbs::sphere(1.0).turned(turn), &level(-1.0 + depth * 1e-6), 1e-6);
            let beside = (0, if depth > 0.0 { (1, 1) } else { (0, 0) });
            assert_reading(depth, (found.points.len(), topology(&found)), (1, (0, 0)), beside);
        }
    }
}

#[test]
fn pipes_pass_through_equal_radius() {
    for excess in sweep() {
        let [a, b] = pipes(1.0 + excess * 1e-6);
        let found = intersect(&a, &b, 1e-6);
        let singular = found.vertices.iter().filter(|vertex| vertex.kind == VertexKind::Singular).count();
        assert_reading(excess, (found.points.len(), singular, topology(&found)), (0, 2, (1, 3)), (0, 0, (2, 2)));
    }
}

#[test]
fn a_torus_settles_on_a_plane() {
    for depth in sweep() {
        let found = intersect(&Nurbs::torus(1.0, 0.3), &level(-0.3 + depth * 1e-6), 1e-6);
        assert_reading(
            depth,
            (found.points.len(), topology(&found)),
            (0, (1, 1)),
            (0, if depth > 0.0 { (2, 2) } else { (0, 0) }),
        );
    }
}

#[test]
fn a_seam_turns_past_a_branch() {
    for offset in sweep() {
        let pipe = Nurbs::pipe(1.0, 1.0).turned([0.0, 0.0, offset * 1e-6]);
        crossing(2, 0).long(4.0).compare(&intersect(&pipe, &upright(0.0), 1e-6), |point| point, 1.0);
        let [a, b] = [
            Nurbs::pipe(1.0, 2.0).turned([0.0, 0.0, offset * 1e-6]),
            Nurbs::pipe(1.0, 2.0).turned([FRAC_PI_2, 0.0, 0.0]),
        ];
        crossing(1, 3).singular(2).compare(&intersect(&a, &b, 1e-6), |point| point, 1.0);
    }
}

#[test]
fn an_overlap_narrows_to_a_common_border() {
    for width in (0..=80).map(|half| 0.5 * f64::from(half)) {
        let strip =
            |far_side| [piece([-1.0, width * 1e-6], [-1.0, 1.0]), piece([0.0, 1.0], [far_side - 2.0, far_side])];
        for [a, b] in [strip(1.0), strip(1.5), sliver(0.0, width * 1e-6), sliver(-width * 1e-6, width * 1e-6)] {
            let found = intersect(&a, &b, 1e-6);
            let reading = (found.points.len(), topology(&found), found.regions.len());
            let is_right = reading == (0, (1, 0), 0) && width < 16.0 || reading == (0, (1, 1), 1) && width > 1.0;
            assert!(is_right && length(&found) > 0.99, "{reading:?} at {width} tolerances");
        }
    }
}

#[test]
fn a_valley_cuts_a_corner_at_a_small_angle() {
    for i in 0..200 {
        let (slope, long) = (0.05 + 0.001 * f64::from(i), 0.03 + 0.002 * f64::from(i % 17));
        // The floor is lowest just past the border.
        let gap = |x: f64, y: f64| {
            0.5 * (y - 1.0 + slope * (x - 1.0 + long)).powi(2) + 2e-7 * (x - 1.0 + long + 0.002).powi(2) / 0.04
        };
        let [a, b] = sheets(2, gap);
        let found = intersect(&a, &b, 1e-6);
        assert_eq!((found.status(), found.points.len(), topology(&found)), (Status::Complete, 0, (1, 0)), "at {i}");
    }
}

#[test]
fn a_valley_leaves_over_a_border_at_a_small_angle() {
    let random = &mut Random(1);
    for i in 0..600 {
        let (slope, long, depth) = (random.between(0.03, 0.2), random.between(0.2, 0.6), random.between(-3e-7, 3e-7));
        let [a, b] = sheets(2, |x, y| (y - 1.0 + slope * (x - 1.0 + long)).powi(2) + depth);
        let found = intersect(&a, &b, 1e-6);
        assert_eq!((found.status(), found.points.len(), found.branches.len()), (Status::Complete, 0, 1), "at {i}");
    }
}

#[test]
fn a_touch_next_to_a_border_is_one_point() {
    for inset in 0..200 {
        let [a, b] = sheets(2, |x, y| (x - 1.0 + 1e-5 * f64::from(inset)).powi(2) + y * y - 4e-7);
        let found = intersect(&a, &b, 1e-6);
        assert_eq!((found.points.len(), found.branches.len()), (1, 0), "at {inset}");
    }
}

#[test]
fn a_border_crosses_a_flat_valley_at_its_end() {
    let random = &mut Random(2);
    for i in 0..100 {
        let (slope, depth) = (random.between(-0.8, 0.8), random.between(-4e-7, 4e-7));
        let [a, b] = sheets(3, |x, y| 0.3 * (y - slope * x).powi(3) + depth);
        let found = intersect(&a, &b, 1e-6);
        assert_eq!((found.points.len(), found.branches.len()), (0, 1), "at {i}");
    }
}

#[test]
fn tangent_curves_cross_at_any_angle() {
    let random = &mut Random(3);
    for i in 0..100 {
        let (bend, skew, x0) = (random.between(0.1, 0.5), random.between(-0.5, 0.5), random.between(-0.5, 0.5));
        let [a, b] = sheets(4, |x, y| bend * (y * (x - x0 + skew * y)).powi(2));
        let found = intersect(&a, &b, 1e-6);
        assert_eq!((found.status(), found.points.len(), topology(&found)), (Status::Complete, 0, (1, 0)), "at {i}");
    }
}
