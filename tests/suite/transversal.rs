//! Surfaces that cross.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nurbsx::Contact::Transversal;
use nurbsx::{Context, VertexKind};

use crate::invariants::{Answer, answers, intersect, length, topology};
use crate::shapes::{Nurbs, Random, Vec3, seeds, sheets};

pub fn crossing(components: usize, loops: usize) -> Answer {
    Answer::curves(components, loops, Transversal)
}

pub fn level(z: f64) -> Nurbs {
    Nurbs::rectangle([0.1, -0.05, z], [2.0, 0.3, 0.0], [-0.3, 2.0, 0.0])
}

pub fn upright(y: f64) -> Nurbs {
    Nurbs::rectangle([0.0, y, 0.1], [2.0, 0.0, 0.0], [0.0, 0.0, 2.0])
}

pub fn pipes(radius: f64) -> [Nurbs; 2] {
    [Nurbs::pipe(1.0, 2.0), Nurbs::pipe(radius, 2.0).turned([0.0, 0.0, 0.4]).turned([FRAC_PI_2, 0.0, 0.0])]
}

pub fn folded() -> Nurbs {
    let profile = [(-1.0, 0.0), (-0.3, 0.4), (0.2, -0.3), (1.0, 0.3)];
    Nurbs::curve(1, &profile.map(|(x, z)| [x, 0.0, z])).extruded([0.0, 1.0, 0.0])
}

/// A flat square whose derivative vanishes along two borders, and one that does so along a line inside.
fn halting(shape: fn(f64) -> f64) -> Nurbs {
    Nurbs::polynomial([3, 1], |u, v| Vec3::new(shape(2.0 * u - 1.0), 2.0 * v - 1.0, 0.0))
}

answers! {
    two_rectangles: [Nurbs::rectangle([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]), upright(0.3)], 1e-6 => crossing(1, 0).long(2.0);
    two_spheres: [Nurbs::sphere(1.0), Nurbs::sphere(1.0).moved([0.96, 0.0, 0.72])], 1e-6 => crossing(1, 1).long(TAU * 0.8);
    nested_spheres: [Nurbs::sphere(1.0), Nurbs::sphere(0.9).moved([0.05, 0.0, 0.0])], 1e-6 => Answer::nothing();
    section_of_a_sphere: [Nurbs::sphere(1.0), level(0.6)], 1e-9 => crossing(1, 1).long(TAU * 0.8);
    section_along_a_knot_line: [Nurbs::sphere(1.0), level(0.0)], 1e-6 => crossing(1, 1).long(TAU);
    section_along_a_seam: [Nurbs::sphere(1.0), upright(0.0)], 1e-6 => crossing(1, 1).long(TAU);
    section_just_off_a_seam: [Nurbs::sphere(1.0), upright(2e-7)], 1e-6 => crossing(1, 1).long(TAU);
    section_through_the_poles: [Nurbs::sphere(1.0).turned([0.0, 0.0, 0.5]), upright(0.0)], 1e-6 => crossing(1, 1).long(TAU);
    section_just_past_the_poles: [Nurbs::sphere(1.0).turned([0.0, 0.0, 0.5]), upright(2e-5)], 1e-6 => crossing(1, 1).long(TAU);
    from_pole_to_pole_of_a_spindle: [Nurbs::graph(2, [-1.0, 1.0], |x| 0.1 * (1.0 - x * x)).turned([0.0, 0.0, -FRAC_PI_2]).revolved().turned([0.0, 0.0, 0.5]), upright(0.0)], 1e-6 => crossing(1, 1).long(4.0265);
    through_a_pole_of_each_sphere: [Nurbs::sphere(1.0), Nurbs::sphere(1.0).moved([0.96, 0.0, 0.72])], 1e-6 => crossing(1, 1).long(0.8 * TAU);
    just_past_an_apex: [crate::contact::cone().turned([0.0, 0.0, 0.3]), upright(5e-6)], 1e-6 => crossing(1, 0).long(2.0);
    just_below_an_apex: [crate::contact::cone(), level(5e-6).turned([0.2, 0.0, 0.0])], 1e-6 => crossing(1, 1);
    section_through_one_pole: [Nurbs::sphere(1.0), level(0.0).turned([0.6, 0.0, 0.0]).moved([0.0, 0.0, 1.0])], 1e-6 => crossing(1, 1).long(TAU * 0.6f64.sin());
    equator_of_a_torus: [Nurbs::torus(1.0, 0.3), level(0.0)], 1e-6 => crossing(2, 2).long(2.0 * TAU);
    meridians_of_a_torus: [Nurbs::torus(1.0, 0.3), upright(0.0)], 1e-6 => crossing(2, 2).long(0.6 * TAU);
    pipe_tee: pipes(0.6), 1e-6 => crossing(2, 2);
    pipe_tee_tight: pipes(0.6), 1e-10 => crossing(2, 2);
    pipes_nearly_equal: pipes(0.9999), 1e-6 => crossing(2, 2);
    pipe_through_a_torus: [Nurbs::torus(1.0, 0.3), Nurbs::pipe(0.2, 2.0).turned([FRAC_PI_2, 0.0, 0.0])], 1e-6 => crossing(4, 4);
    pipe_on_a_plane: [Nurbs::pipe(1.0, 1.0), level(1.0)], 1e-6 => crossing(1, 1).long(TAU);
    pipe_short_of_a_plane: [Nurbs::pipe(1.0, 1.0), level(1.0 + 4e-7)], 1e-6 => crossing(1, 1).long(TAU);
    pipe_just_through_a_plane: [Nurbs::pipe(1.0, 1.0), level(1.0 - 4e-7)], 1e-6 => crossing(1, 1).long(TAU);
    pipe_clear_of_a_plane: [Nurbs::pipe(1.0, 1.0), level(1.0 + 1.1e-6)], 1e-6 => Answer::nothing();
    pipe_wobbling_on_a_plane: [Nurbs::pipe(1.0, 1.0).turned([4e-7, 0.0, 0.0]), level(1.0)], 1e-6 => crossing(1, 1).long(TAU);
    pipe_tilted_on_a_plane: [Nurbs::pipe(1.0, 1.0).turned([1e-2, 0.0, 0.0]), level(1e-2f64.cos())], 1e-6 => crossing(1, 0).long(PI);
    creases: [folded(), upright(0.3)], 1e-6 => crossing(1, 0).long(0.65f64.sqrt() + 0.74f64.sqrt() + 1.0);
    along_a_crease: [folded(), level(0.4)], 1e-6 => crossing(1, 0).long(2.0);
    loop_round_a_crease: [folded(), Nurbs::sphere(0.1).moved([-0.3, 0.0, 0.4])], 1e-6 => crossing(1, 1).long(TAU * 0.1);
    derivative_vanishes_at_the_borders: [halting(|u| 1.5 * u - 0.5 * u * u * u), upright(0.0).turned([0.0, 0.0, 0.3])], 1e-6 => crossing(1, 0).long(2.0 / 0.3f64.cos());
    one_loop: sheets(2, |x, y| x * x + 2.0 * y * y - 0.3), 1e-6 => crossing(1, 1);
    one_loop_loosely: sheets(2, |x, y| x * x + 2.0 * y * y - 0.3), 1e-2 => crossing(1, 1);
    tiny_loop: sheets(2, |x, y| (x - 0.1).powi(2) + y * y - 3e-9), 1e-9 => crossing(1, 1);
    long_thin_loop: sheets(2, |x, y| 1e-4 * x * x + (y - 0.3 * x).powi(2) - 1e-5), 1e-6 => crossing(1, 1);
    nested_loops: sheets(4, |x, y| (x * x + y * y - 0.25) * (x * x + y * y - 0.26)), 1e-6 => crossing(2, 2);
    narrow_neck: sheets(2, |x, y| x * x - 1.5 * y * y - 2e-6), 1e-6 => crossing(2, 0);
    shallow_crossing: sheets(2, |x, y| 1e-3 * (y - 0.3 * x * x)), 1e-6 => crossing(1, 0);
    shallow_loop: sheets(2, |x, y| 1e-4 * (x * x + y * y - 0.3)), 1e-7 => crossing(1, 1);
    nine_loops: sheets(6, |x, y| 0.1 * ((4.0 * x * x * x - 2.0 * x).powi(2) + (4.0 * y * y * y - 2.0 * y).powi(2) - 0.1)), 1e-6 => crossing(9, 9);
    near_miss: sheets(2, |x, y| x * x + y * y + 2e-6), 1e-6 => Answer::nothing();
    parallel_miss: sheets(2, |_, _| 2e-6), 1e-6 => Answer::nothing();
    corner_to_corner: sheets(2, |x, y| 0.5 * (x - y) + 0.1 * (x * x - 1.0)), 1e-6 => crossing(1, 0);
    along_a_border: sheets(2, |x, y| (x + 1.0) * (0.5 + 0.1 * y) + 3e-7), 1e-6 => crossing(1, 0);
    loop_grazes_a_border: sheets(2, |x, y| (x - 0.5).powi(2) + y * y - 0.25), 1e-6 => crossing(1, 1);
    loop_dips_over_a_border: sheets(2, |x, y| (x - 0.5).powi(2) + y * y - 0.25 - 3e-7), 1e-6 => crossing(1, 1);
    loop_grazes_four_borders: sheets(2, |x, y| 0.3 * (x * x + y * y - 1.0) - 1e-7), 1e-6 => crossing(1, 1);
    loop_leaves_over_a_border: sheets(2, |x, y| (x - 0.5).powi(2) + y * y - 0.25 - 3e-6), 1e-6 => crossing(1, 0);
    loop_outside_grazes: sheets(2, |x, y| (x - 1.5).powi(2) + y * y - 0.25 + 3e-7), 1e-6 => Answer::points(&[[1.0, 0.0, 0.3]], None);
    loop_outside_dips_in: sheets(2, |x, y| (x - 1.5).powi(2) + y * y - 0.25 - 3e-7), 1e-6 => Answer::points(&[[1.0, 0.0, 0.3]], None);
    one_corner: sheets(1, |x, y| 0.3 * (2.0 - x - y) - 1e-7), 1e-6 => Answer::points(&[[1.0, 1.0, 0.35]], Some(Transversal));
}

#[test]
fn vertices_say_why_branches_end() {
    let kinds =
        |a: Nurbs, b: Nurbs| intersect(&a, &b, 1e-6).vertices.iter().map(|vertex| vertex.kind).collect::<Vec<_>>();
    use VertexKind::*;
    assert_eq!(kinds(folded(), upright(0.3)), [Border, Crease, Crease, Border]);
    assert_eq!(kinds(Nurbs::sphere(1.0), level(0.6)), [Seam]);
    assert_eq!(kinds(Nurbs::sphere(1.0).turned([0.0, 0.0, 0.5]), upright(0.0)), [Pole, Pole]);
    let [a, b] = sheets(2, |x, y| x * x + y * y - 0.3);
    assert_eq!(kinds(a, b), [Anchor]);
}

#[test]
fn a_pipe_tee_needs_few_control_points() {
    let [a, b] = pipes(0.6);
    let found = intersect(&a, &b, 1e-6);
    let count: usize = found.branches.iter().map(|branch| branch.xyz.points().len() / 3).sum();
    assert!(count <= 2 * 120, "{count}");
}

#[test]
fn a_straight_branch_has_degree_one() {
    assert_eq!(intersect(&level(0.0), &upright(0.3), 1e-6).branches[0].xyz.degree(), 1);
}

#[test]
fn far_from_the_origin() {
    let [a, b] = pipes(0.6).map(|pipe| pipe.moved([1e5, -2e5, 1e5]));
    assert_eq!(topology(&intersect(&a, &b, 1e-6)), (2, 2));
}

#[test]
fn random_fields_agree_with_themselves_in_disguise() {
    for seed in seeds(4) {
        let random = &mut Random(seed);
        let fields = [4 + random.below(8), 4 + random.below(8)].map(|count| Nurbs::field(count, 0.3, random));
        let found = intersect(&fields[0], &fields[1], 1e-7);
        let (components, loops) = topology(&found);
        let answer = if components == 0 { Answer::nothing() } else { crossing(components, loops).long(length(&found)) };
        answer.holds_in(&Context::new(), &format!("fields {seed}"), &fields, 1e-7);
        if std::env::var("NURBSX_SEEDS").is_ok() && seed >= 8 {
            break;
        }
    }
}
