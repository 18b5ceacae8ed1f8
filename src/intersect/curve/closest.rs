//! The closest pair of points of a piece of a curve and a piece of another shape.

use super::PLAIN_SINE;
use crate::intersect::Contact;
use crate::intersect::pair::{Pair, Sites};
use crate::numeric::{Jet, Vec3};
use crate::search::Cell;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// The curve's parameter stays as it is.
    Foot,
    /// A few steps, because towards a tangency they converge only linearly.
    Rough,
    Full,
}

/// A place where a curve comes close to a shape.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    pub sites: Sites,
    /// From the shape to the curve.
    pub gap: Vec3,
    /// The curve's derivative, and the part of it that leaves the shape.
    pub tangent: Vec3,
    pub slope: Vec3,
}

impl Approach {
    pub fn new(pair: &Pair, sites: Sites, curve: &Jet, target: &Jet) -> Self {
        let tangent = curve.tangents[0];
        // At a pole the two derivatives no longer span the tangent plane.
        let is_pole = !pair.shapes[1].spline.is_curve() && pair.shapes[1].standstill_axis(sites[1], target).is_some();
        let normal = is_pole.then(|| pair.shapes[1].normal(sites[1], target)).flatten();
        let slope =
            normal.map_or_else(|| off(pair, target, tangent, [false; 2]), |normal| normal * normal.dot(&tangent));
        Self { sites, gap: curve.point - target.point, tangent, slope }
    }

    /// The kind of a point at which the shapes stay in touch over `tails` before and after it.
    pub fn contact(&self, pair: &Pair, tails: [f64; 2], is_turn: bool) -> Contact {
        // At a crossing the slope alone accounts for how fast the shapes part.
        let crosses = self.sine() * tails[0].max(tails[1]) >= 0.25 * (pair.touch() - self.gap.norm());
        let is_rounded = is_turn && tails[0].min(tails[1]) > pair.sliver();
        if crosses && !is_rounded || self.sine() >= PLAIN_SINE { Contact::Transversal } else { Contact::Tangential }
    }

    /// Whether a crossing is so shallow that it [is hemmed in](is_hemmed).
    pub fn is_hemmed(&self, pair: &Pair) -> bool {
        self.sine() < PLAIN_SINE && {
            let (step, target) = (pair.same_place() / self.slope.norm(), &pair.shapes[1]);
            let steps = target.least_squares(&target.jet(self.sites[1]).tangents, self.tangent * step, [false; 2]);
            is_hemmed([(self.sites[0].at, [step, 0.0]), (self.sites[1].at, steps)])
        }
    }

    /// The sine of the angle between the curve and the shape.
    pub fn sine(&self) -> f64 {
        (self.slope.norm_squared() / (self.tangent.norm_squared() + f64::MIN_POSITIVE)).sqrt()
    }
}

/// Whether a crossing reaches a border or a knot of either shape, both before and after it, while it may still be in
/// touch. The shapes may then run together between those. Each comes with its parameters in its patch, and with the step
/// of them over which the gap opens.
pub(super) fn is_hemmed(shapes: [([f64; 2], [f64; 2]); 2]) -> bool {
    let leaves =
        |sense: f64| shapes.iter().any(|(at, step)| (0..2).any(|k| !(0.0..=1.0).contains(&(at[k] + sense * step[k]))));
    leaves(-1.0) && leaves(1.0)
}

/// What is left of `vector` when the target moves along it as far as it can.
#[inline]
fn off(pair: &Pair, target: &Jet, vector: Vec3, held: [bool; 2]) -> Vec3 {
    let [s, t] = pair.shapes[1].least_squares(&target.tangents, vector, held);
    vector - target.tangents[0] * s - target.tangents[1] * t
}

/// The closest approach that Gauss-Newton steps find within two cells, starting at the share `from`
/// of the curve's.
pub(super) fn closest(pair: &Pair, [curve, target]: [&Cell; 2], from: f64, effort: Effort) -> Approach {
    let middle = if pair.shapes[1].spline.is_curve() { 0.0 } else { 0.5 };
    closest_from(
        pair,
        [curve.site([from, 0.0]), target.site([0.5, middle])],
        [[curve.lo, curve.hi], [target.lo, target.hi]],
        effort,
    )
}

/// The same from any sites, within the lowest and highest parameters of each shape.
pub(super) fn closest_from(
    pair: &Pair,
    mut sites: Sites,
    [[start, end], [lo, hi]]: [[[f64; 2]; 2]; 2],
    effort: Effort,
) -> Approach {
    let (mut best, mut least, mut is_final) = ((sites, Jet::default(), Jet::default()), f64::INFINITY, false);
    for _ in 0..if effort == Effort::Rough { 3 } else { 24 } {
        let (own, other) = (pair.shapes[0].jet(sites[0]), pair.shapes[1].jet(sites[1]));
        let gap = own.point - other.point;
        if gap.norm_squared() >= least {
            if std::mem::replace(&mut is_final, true) {
                break;
            }
        } else {
            (best.0, best.1, best.2, least) = (sites, own, other, gap.norm_squared());
        }
        let free = pair.shapes[1].least_squares(&other.tangents, gap, [false; 2]);
        let at = sites[1].at;
        let held = [0, 1].map(|k| if free[k] > 0.0 { at[k] >= hi[k] } else { at[k] <= lo[k] });
        let mut advance = 0.0;
        if effort != Effort::Foot {
            let slope = off(pair, &other, own.tangents[0], held);
            let wanted = -slope.dot(&gap) / (slope.norm_squared() + pair.negligible().powi(2));
            advance = (sites[0].at[0] + wanted).clamp(start[0], end[0]) - sites[0].at[0];
            sites[0].at[0] = (sites[0].at[0] + advance).clamp(start[0], end[0]);
        }
        let step = pair.shapes[1].least_squares(&other.tangents, gap + own.tangents[0] * advance, held);
        sites[1].at = [0, 1].map(|k| (at[k] + step[k]).clamp(lo[k], hi[k]));
        let travel = other.tangents[0] * (sites[1].at[0] - at[0]) + other.tangents[1] * (sites[1].at[1] - at[1]);
        let moved = travel.norm_squared() + (own.tangents[0] * advance).norm_squared();
        if moved <= pair.shapes[1].spline.rounding.powi(2) + gap.norm_squared() / 4096.0 {
            break;
        }
    }
    Approach::new(pair, best.0, &best.1, &best.2)
}
