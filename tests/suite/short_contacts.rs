//! Shapes that would cross at a very small angle, but of which one ends or turns before they have parted.

use nurbsx::Contact::{Overlap, Tangential, Transversal};

use crate::contact::any_contact;
use crate::invariants::{Answer, Case, answers, family_holds};
use crate::shapes::{Nurbs, Random};

const TOLERANCE: f64 = 1e-6;

/// The x axis, and a line that is within a third of the tolerance of it wherever both exist. Gives their common length too.
fn lines(random: &mut Random) -> ([Nurbs; 2], f64) {
    let length = random.magnitude(-3.0, -0.7);
    let [first, last] = [(); 2].map(|()| random.between(-0.3, 0.3) * TOLERANCE);
    let at = |x: f64| [x, first + (last - first) * x / length, 0.0];
    // Each end of the common part is an end of one of them.
    let [before, after] = [(); 2].map(|()| random.pick([[1.0, 0.0], [0.0, 1.0]].as_slice()));
    let axis = Nurbs::segment([-before[0], 0.0, 0.0], [length + after[0], 0.0, 0.0]);
    ([axis, Nurbs::segment(at(-before[1]), at(length + after[1]))], length)
}

#[test]
fn lines_overlap_between_their_ends() {
    family_holds("short lines", 150, |random| {
        let (shapes, length) = lines(random);
        Some(Case { shapes, tolerance: TOLERANCE, answer: Answer::curves(1, 0, Overlap).singular(None).long(length) })
    });
}

#[test]
fn a_line_lies_in_a_plane_between_their_ends() {
    family_holds("short line in a plane", 150, |random| {
        let ([axis, line], length) = lines(random);
        let shapes = [line, axis.moved([0.0, 0.0, -0.5]).extruded([0.0, 0.0, 1.0])];
        Some(Case { shapes, tolerance: TOLERANCE, answer: Answer::curves(1, 0, Overlap).singular(None).long(length) })
    });
}

#[test]
fn a_wall_stands_on_a_floor_between_their_ends() {
    family_holds("short wall on a floor", 150, |random| {
        let ([axis, line], length) = lines(random);
        let shapes = [line.extruded([0.0, 1.0, 0.0]), axis.moved([0.0, 0.0, -0.5]).extruded([0.0, 0.0, 1.0])];
        Some(Case { shapes, tolerance: TOLERANCE, answer: Answer::curves(1, 0, Transversal).long(length) })
    });
}

/// The second line turns away at both ends of the common part: to one side, or to either.
#[test]
fn a_side_of_a_polyline_lies_along_a_line_or_a_plane() {
    family_holds("short side", 200, |random| {
        let length = random.magnitude(-3.0, -0.7);
        let [first, last] = [(); 2].map(|()| random.between(-0.3, 0.3) * TOLERANCE);
        let [before, after] = [(); 2].map(|()| random.magnitude(-1.3, 0.3) * random.pick(&[-1.0, 1.0]));
        let corners = [[-0.3, before, 0.0], [0.0, first, 0.0], [length, last, 0.0], [length + 0.3, after, 0.0]];
        let other = if random.chance(0.5) { x_axis() } else { floor() };
        let answer = Answer::curves(1, 0, Overlap).singular(None).long(length);
        let answer = Answer { slack: 20.0 * TOLERANCE, ..answer };
        Some(Case { shapes: [Nurbs::curve(1, &corners), other], tolerance: TOLERANCE, answer })
    });
}

fn floor() -> Nurbs {
    Nurbs::rectangle([0.0; 3], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0])
}

fn x_axis() -> Nurbs {
    Nurbs::segment([-1.0, 0.0, 0.0], [1.0, 0.0, 0.0])
}

/// Its corner is 1.5 tolerances under the x axis, which its gentle side crosses at 0.075.
fn lopsided_corner() -> Nurbs {
    Nurbs::curve(1, &[[-0.5, 0.5, 0.0], [0.0, -1.5e-6, 0.0], [0.5, 8.5e-6, 0.0]])
}

/// A cone, and a plane through its apex that ends when it is 0.3 tolerances deep.
fn shaved_cone() -> [Nurbs; 2] {
    let cone = Nurbs::segment([0.015, 0.05, 0.0], [0.3, 1.0, 0.0]).revolved();
    let at = |z: f64| [(0.3 - 3e-6) * z, -2.0, z];
    [cone, Nurbs::segment(at(-2.0), at(0.1)).extruded([0.0, 4.0, 0.0])]
}

/// A line that stays within 0.3 tolerances of a strip 0.002 wide. The strip's last span is far narrower than the tolerance.
fn strip_with_a_knot_at_its_border() -> [Nurbs; 2] {
    let strip = Nurbs::segment([0.0, 0.0, -0.5], [0.002, 0.0, -0.5]).refined(1.0 - 2e-6).extruded([0.0, 0.0, 1.0]);
    [Nurbs::segment([-1.0, -2e-4, 0.0], [1.002, 2e-4, 0.0]), strip]
}

answers! {
    a_knot_beside_a_border_does_not_hide_it: strip_with_a_knot_at_its_border(), TOLERANCE
        => Answer::curves(1, 0, Overlap).singular(None).long(0.002);
    a_corner_beyond_the_tolerance_has_two_crossings: [lopsided_corner(), x_axis()], TOLERANCE
        => Answer::points(&[[0.0; 3], [0.075, 0.0, 0.0]], None);
    a_corner_passes_through_a_plane_twice: [lopsided_corner(), floor()], TOLERANCE
        => Answer::points(&[[0.0; 3], [0.075, 0.0, 0.0]], None);
    rulings_that_have_not_parted_are_one_curve: shaved_cone(), TOLERANCE
        => any_contact(Answer::curves(1, 0, Tangential).long(0.05 * 1.09_f64.sqrt()));
}
