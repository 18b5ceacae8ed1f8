//! Surfaces against themselves.

use std::f64::consts::{PI, TAU};

use crate::contact::{any_contact, cone, tangent};
use crate::curves::nodal;
use crate::invariants::{Answer, answers};
use crate::shapes::{Nurbs, Random, Vec3};
use crate::transversal::{crossing, folded};

fn patch(degree: [usize; 2], map: impl Fn(f64, f64) -> [f64; 3]) -> Nurbs {
    Nurbs::polynomial(degree, |u, v| map(2.0 * u - 1.0, 2.0 * v - 1.0).into())
}

pub fn scroll() -> Nurbs {
    nodal([-1.5, 1.4]).extruded([0.0, 0.0, 1.0])
}

/// A ball whose profile crosses itself at radius 2, so that the crossing meets the seam.
fn ball_with_a_curl() -> Nurbs {
    let profile = [[0.0, -2.0], [3.0, 1.0], [3.0, -1.0], [0.0, 2.0]];
    Nurbs::curve(1, &profile.map(|[r, z]| [r, z, 0.0])).revolved()
}

answers! {
    a_sphere_does_not_meet_itself: [Nurbs::sphere(1.0)], 1e-6 => Answer::nothing();
    nor_does_a_cone: [cone()], 1e-6 => Answer::nothing();
    nor_does_a_disc: [Nurbs::segment([0.0; 3], [1.0, 0.0, 0.0]).revolved()], 1e-6 => Answer::nothing();
    nor_does_a_dome: [Nurbs::arc([0.0; 2], 1.0, [0.3, 0.5 * PI], 1).revolved()], 1e-9 => Answer::nothing();
    nor_does_a_torus: [Nurbs::torus(1.0, 0.3)], 1e-6 => Answer::nothing();
    nor_does_a_folded_sheet: [folded()], 1e-6 => Answer::nothing();
    nor_does_a_field: [Nurbs::field(9, 0.5, &mut Random(1))], 1e-6 => Answer::nothing();
    nor_does_a_sheet_that_halts_at_its_borders: [patch([3, 1], |u, v| [1.5 * u - 0.5 * u * u * u, v, 0.2 * (1.5 * u - 0.5 * u * u * u) * v])], 1e-6 => Answer::nothing();
    a_scroll: [scroll()], 1e-6 => crossing(1, 0).long(2.0);
    a_revolved_loop: [nodal([-1.2, 1.3]).moved([3.0, 0.0, 0.0]).revolved()], 1e-6 => crossing(1, 1).long(3.0 * TAU);
    a_curl_between_two_poles: [ball_with_a_curl()], 1e-6 => crossing(1, 1).long(2.0 * TAU);
    an_umbrella: [patch([2, 2], |u, v| [u * v, u, v * v])], 1e-6 => any_contact(crossing(1, 0)).singular(1).long(1.0);
    between_two_pinch_points: [patch([3, 2], |u, v| [u * u, v, u * (u * u + v * v - 0.25)])], 1e-6 => any_contact(crossing(1, 0)).singular(2);
    a_border_on_itself: [nodal([-1.0, 1.4]).extruded([0.0, 0.0, 1.0])], 1e-6 => crossing(1, 0).long(2.0);
    a_sheet_touches_itself: [patch([5, 1], |t, v| [4.0 * t * t - 1.0, 0.3 * t * (4.0 * t * t - 1.0).powi(2), v])], 1e-6 => tangent(1, 0).long(2.0);
    a_sheet_dips_through_itself: [Nurbs::polynomial([5, 2], |u, v| { let (t, v) = (2.0 * u - 1.0, 2.0 * v - 1.0); Vec3::new(4.0 * t * t - 1.0, t * ((4.0 * t * t - 1.0).powi(2) + v * v - 0.09), v) })], 1e-6 => crossing(1, 1).long(0.3 * TAU);
}
