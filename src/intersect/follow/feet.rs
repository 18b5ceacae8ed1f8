//! The foot points of a guide on the two shapes.

use super::{Leg, Trail};
use crate::geometry::{Beyond, Site};
use crate::intersect::pair::Pair;
use crate::intersect::span::{parameters, renamed, sites};
use crate::numeric::chebyshev::ORDER;
use crate::numeric::{Jet, Vec3, Vec4, basis};

const NEWTON_STEPS: usize = 12;

/// The feet of one point of the guide on the present patches, continued past their edges.
#[derive(Clone, Copy)]
pub(super) struct Feet {
    pub at: Vec4,
    pub jets: [Jet; 2],
    pub found: bool,
    /// Whether Newton's method failed, or may have stopped short.
    pub is_doubtful: bool,
}

impl Trail {
    fn own_site(&self, [from, to]: [f64; 2], t: f64) -> Site {
        Site { at: [if t >= 1.0 { to } else { from + (to - from) * t }, 0.0], ..self.sites[0] }
    }

    pub(super) fn guide(&self, pair: &Pair, leg: Leg, t: f64) -> Vec3 {
        match leg {
            Leg::Own(range) => pair.shapes[0].point(self.own_site(range, t)),
            Leg::Path(control) => control.iter().zip(basis::<4>(t)).map(|(point, weight)| point * weight).sum(),
        }
    }

    pub(super) fn feet(&self, pair: &Pair, leg: Leg, nodes: [f64; ORDER]) -> [Feet; ORDER] {
        let start = Feet { at: parameters(&self.sites), jets: [Jet::default(); 2], found: true, is_doubtful: false };
        let mut feet = [start; ORDER];
        let evaluate = |feet: &mut [Feet; ORDER], side: usize| {
            let at = [0, 1].map(|k| std::array::from_fn(|i| feet[i].at[2 * side + k]));
            pair.shapes[side].for_jets(self.sites[side].patch, &at, |i, jet| feet[i].jets[side] = jet);
        };
        let (targets, first_free) = match leg {
            Leg::Own(range) => {
                feet.iter_mut().zip(nodes).for_each(|(feet, t)| feet.at[0] = self.own_site(range, t).at[0]);
                evaluate(&mut feet, 0);
                (feet.each_ref().map(|feet| feet.jets[0].point), 1)
            }
            Leg::Path(_) => (nodes.map(|t| self.guide(pair, leg, t)), 0),
        };
        for side in first_free..2 {
            let (jet, mut unrest) = (pair.shapes[side].jet(self.sites[side]), [f64::INFINITY; ORDER]);
            feet.iter_mut().for_each(|feet| feet.jets[side] = jet);
            for _ in 0..NEWTON_STEPS {
                for (i, Feet { at, jets, .. }) in feet.iter_mut().enumerate() {
                    unrest[i] = improve(pair, side, targets[i], at, &mut jets[side]);
                }
                if unrest.iter().all(|&unrest| unrest <= 1.0) {
                    break;
                }
                evaluate(&mut feet, side);
            }
            for (i, feet) in feet.iter_mut().enumerate() {
                feet.found &= unrest[i] <= 1.0;
                feet.is_doubtful |= !feet.found || self.is_stuck(pair, side, targets[i], feet.at, &feet.jets[side]);
            }
        }
        feet
    }

    /// Whether a foot rests only because a derivative vanishes there.
    fn is_stuck(&self, pair: &Pair, side: usize, target: Vec3, at: Vec4, jet: &Jet) -> bool {
        let site = Site { at: [at[2 * side], at[2 * side + 1]], ..self.sites[side] };
        (target - jet.point).norm_squared() > pair.negligible().powi(2)
            && pair.shapes[side].standstill_axis(site, jet).is_some()
    }

    /// The feet at `t` by steps that only ever come closer, for where a derivative vanishes and
    /// Newton's method fails. Nothing if they leave the patches.
    pub(super) fn feet_with_care(&self, pair: &Pair, leg: Leg, t: f64, from: Vec4) -> Option<Feet> {
        let (target, patches) = (self.guide(pair, leg, t), self.sites.map(|site| site.patch));
        let mut found = sites(patches, from).map(Site::clamped);
        for side in 0..2 {
            found[side] = match leg {
                Leg::Own(range) if side == 0 => self.own_site(range, t),
                _ => pair.shapes[side].foot(found[side], target, Beyond::Stop).0,
            };
        }
        renamed(pair, found, patches).map(|at| Feet {
            at,
            jets: pair.jets(&sites(patches, at)),
            found: true,
            is_doubtful: false,
        })
    }

    /// The feet at `t`, which lies between node `before` and the next.
    pub(super) fn feet_between(
        &self,
        pair: &Pair,
        leg: Leg,
        nodes: &[f64; ORDER],
        feet: &[Feet; ORDER],
        before: usize,
        t: f64,
    ) -> Feet {
        let share = (t - nodes[before]) / (nodes[before + 1] - nodes[before]);
        let mut at = feet[before].at.lerp(&feet[before + 1].at, share);
        let (target, patches) = (self.guide(pair, leg, t), self.sites.map(|site| site.patch));
        let mut jets = pair.jets(&sites(patches, at));
        for side in usize::from(matches!(leg, Leg::Own(_)))..2 {
            let settles = (0..NEWTON_STEPS).any(|step| {
                if step > 0 {
                    jets[side] = pair.shapes[side].jet(sites(patches, at)[side]);
                }
                improve(pair, side, target, &mut at, &mut jets[side]) <= 1.0
            });
            if (!settles || self.is_stuck(pair, side, target, at, &jets[side]))
                && let Some(feet) = self.feet_with_care(pair, leg, t, feet[before].at)
            {
                return feet;
            }
        }
        Feet { at, jets, found: true, is_doubtful: false }
    }

    /// The vector between the shapes once the feet are moved into their patches, and how far the
    /// shapes are from touching at the guide.
    pub(super) fn gap(&self, pair: &Pair, leg: Leg, feet: &Feet) -> (Vec3, f64) {
        let moves = moves_inside(pair, &feet.jets, feet.at);
        let [a, b] = [0, 1].map(|side| {
            feet.jets[side].tangents[0] * moves[2 * side] + feet.jets[side].tangents[1] * moves[2 * side + 1]
        });
        let gap = feet.jets[0].point + a - feet.jets[1].point - b;
        // A path that leaves both shapes together opens no gap between them.
        let astray = if matches!(leg, Leg::Path(_)) { 0.5 * a.norm().min(b.norm()) } else { 0.0 };
        (gap, gap.norm().max(astray))
    }
}

/// One Gauss-Newton step of a foot towards `target`. Returns the square of its length over that of a
/// step after which the foot is settled, and `jet` still valid.
#[inline(always)]
fn improve(pair: &Pair, side: usize, target: Vec3, at: &mut Vec4, jet: &mut Jet) -> f64 {
    let step = pair.shapes[side].least_squares(&jet.tangents, target - jet.point, [false; 2]);
    let step = [0, 1].map(|k| (at[2 * side + k] + step[k]).clamp(-0.5, 1.5) - at[2 * side + k]);
    let travel = jet.tangents[0] * step[0] + jet.tangents[1] * step[1];
    (at[2 * side], at[2 * side + 1]) = (at[2 * side] + step[0], at[2 * side + 1] + step[1]);
    // Far from the shape the foot matters less, and the steps converge more slowly.
    let precision = pair.negligible().powi(2) / 16.0 + (target - jet.point).norm_squared() * f64::EPSILON.sqrt();
    jet.point += travel;
    travel.norm_squared() / precision
}

/// The change of parameters that brings `at` into both patches by the shortest way in space.
#[inline]
pub(super) fn moves_inside(pair: &Pair, jets: &[Jet; 2], at: Vec4) -> Vec4 {
    let forced = at.map(|t| t.clamp(0.0, 1.0) - t);
    if forced == Vec4::zeros() { forced } else { (at + slide(pair, jets, forced)).map(|t| t.clamp(0.0, 1.0)) - at }
}

/// Completes a `forced` change of one parameter of a patch by the change of the other that offsets it best.
pub(super) fn slide(pair: &Pair, jets: &[Jet; 2], mut forced: Vec4) -> Vec4 {
    for (side, jet) in jets.iter().enumerate() {
        let own = [forced[2 * side], forced[2 * side + 1]];
        let travel = jet.tangents[0] * own[0] + jet.tangents[1] * own[1];
        let rest = pair.shapes[side].least_squares(&jet.tangents, -travel, own.map(|change| change != 0.0));
        (forced[2 * side], forced[2 * side + 1]) = (own[0] + rest[0], own[1] + rest[1]);
    }
    forced
}
