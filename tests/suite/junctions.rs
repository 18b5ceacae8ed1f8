//! Places at which tangent curves meet each other, crossings, seams and poles.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::contact::{any_contact, tangent};
use crate::invariants::{Answer, Case, family_holds};
use crate::shapes::{Nurbs, Random, sheets};

/// Three lines each way. Between them the gap is so small that one step of a trace can pass several.
fn grid(powers: [i32; 2], random: &mut Random) -> Option<Case> {
    let (pitch, amplitude) = (random.between(0.6, 0.9), random.between(1.0, 5.0));
    let lines = |t: f64, power: i32| (t * (t * t - pitch * pitch)).powi(power);
    let shapes = sheets(6, |x, y| amplitude * lines(x, powers[0]) * lines(y, powers[1]));
    Some(Case {
        shapes,
        tolerance: 1e-7,
        answer: any_contact(tangent(1, 4)).singular((powers[0] == powers[1]).then_some(9)),
    })
}

#[test]
fn crossings_have_a_vertex_at_each_valley() {
    family_holds("crossings over valleys", 20, |random| grid([2, 1], random));
}

#[test]
fn valleys_that_cross_meet_in_one_vertex() {
    family_holds("valleys over valleys", 20, |random| grid([2, 2], random));
}

#[test]
fn half_a_ring_is_not_taken_for_its_chord() {
    family_holds("ring and chord", 20, |random| {
        let (radius, (sine, cosine)) = (random.between(0.5, 0.7), random.between(0.0, 0.5).sin_cos());
        let shapes = sheets(6, |x, y| ((y * cosine - x * sine) * (x * x + y * y - radius * radius)).powi(2));
        Some(Case { shapes, tolerance: random.magnitude(-8.0, -7.0), answer: tangent(1, 2).singular(2) })
    });
}

/// A pipe goes on from a torus's tube along the y axis. Two crossings leave their common circle, close to a seam of the pipe.
#[test]
fn a_crossing_goes_on_from_a_seam_to_its_tangent_curve() {
    family_holds("pipe from a torus", 20, |random| {
        let (radius, seam) = (random.between(0.3, 0.6), -FRAC_PI_2 + random.magnitude(-6.0, -4.0));
        let ruling = Nurbs::segment([radius, 0.0, 0.0], [radius, 0.3 * radius, 0.0]);
        let pipe = ruling.swept(&Nurbs::arc([0.0; 2], 1.0, [seam - PI, seam + PI], 4));
        let torus = Nurbs::torus(1.5, radius).turned([0.0, 0.0, random.between(0.3, 1.2)]);
        let shapes = [torus, pipe.turned([-FRAC_PI_2, 0.0, 0.0]).moved([1.5, 0.0, 0.0])];
        Some(Case { shapes, tolerance: 1e-8, answer: Answer { singular: None, ..any_contact(tangent(1, 1)) } })
    });
}

#[test]
fn cones_that_roll_on_each_other_share_one_ruling() {
    family_holds("rolling cones", 24, |random| {
        let angles = [random.between(0.3, 0.6), random.between(0.7, 1.1)];
        let mut cone = |angle: f64, side: f64| {
            let ruling = Nurbs::segment([0.0; 3], [side * angle.sin(), side * angle.cos(), 0.0]);
            ruling.revolved().turned([0.0, 0.0, random.between(0.0, TAU)])
        };
        let (first, second) = (cone(angles[0], 1.0), cone(angles[1], 1.5));
        let between = angles[1] + random.pick(&[-1.0, 1.0]) * angles[0];
        let shapes = [first, second.turned([0.0, between, 0.0])];
        Some(Case { shapes, tolerance: random.magnitude(-8.0, -6.0), answer: tangent(1, 0).long(1.0) })
    });
}
