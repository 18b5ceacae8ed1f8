//! The foot points of a guide on the two shapes.

use fearless_simd::{f64x8, prelude::*};

use super::{Leg, Trail};
use crate::geometry::{Beyond, Site};
use crate::intersect::pair::Pair;
use crate::intersect::span::{renamed, sites};
use crate::numeric::chebyshev::ORDER;
use crate::numeric::{Jet, Jets, LANES, Lanes, Vec3, Vec4, basis, rounding, vectorised};

const NEWTON_STEPS: usize = 12;

/// The feet of one point of the guide on the present patches, continued past their edges.
#[derive(Clone, Copy, Default)]
pub(super) struct Feet {
    pub at: Vec4,
    pub jets: [Jet; 2],
    pub found: bool,
    /// Whether Newton's method failed, or may have stopped short.
    pub is_doubtful: bool,
}

impl Feet {
    /// The length of the derivative by one of the four parameters.
    pub fn speed(&self, k: usize) -> f64 {
        self.jets[k / 2].tangents[k % 2].norm()
    }
}

impl Trail {
    pub(super) fn own_site(&self, [from, to]: [f64; 2], t: f64) -> Site {
        Site { at: [if t >= 1.0 { to } else { from + (to - from) * t }, 0.0], ..self.sites[0] }
    }

    pub(super) fn guide(&self, pair: &Pair, leg: Leg, t: f64) -> Vec3 {
        match leg {
            Leg::Own(range) => pair.shapes[0].point(self.own_site(range, t)),
            Leg::Path(control) => control.iter().zip(basis::<ORDER>(t)).map(|(point, weight)| point * weight).sum(),
        }
    }

    pub(super) fn feet(&self, pair: &Pair, leg: Leg, nodes: [f64; ORDER], feet: &mut [Feet; ORDER]) {
        let mut targets = [[0.0; LANES]; 3];
        match leg {
            Leg::Own(range) => {
                let at = [nodes.map(|t| self.own_site(range, t).at[0]), [0.0; LANES]];
                let jets = pair.shapes[0].jets(self.sites[0].patch, &at);
                for (i, feet) in feet.iter_mut().enumerate() {
                    (feet.at[0], feet.at[1], feet.jets[0]) = (at[0][i], 0.0, jets.get(i));
                }
                targets = jets.0[0];
            }
            Leg::Path(_) => {
                for (i, t) in nodes.into_iter().enumerate() {
                    [targets[0][i], targets[1][i], targets[2][i]] = self.guide(pair, leg, t).into();
                }
            }
        }
        feet.iter_mut().for_each(|feet| (feet.found, feet.is_doubtful) = (true, false));
        for side in usize::from(matches!(leg, Leg::Own(_)))..2 {
            let (shape, Site { patch, at }) = (&pair.shapes[side], self.sites[side]);
            let mut at = at.map(|t| [t; LANES]);
            let (mut jets, mut steps) = (shape.jets(patch, &at), 1);
            let is_settled = loop {
                let is_settled = vectorised!(simd => improve_all(simd, pair, side, &targets, &mut at, &mut jets));
                if is_settled == [true; LANES] || steps == NEWTON_STEPS {
                    break is_settled;
                }
                (jets, steps) = (shape.jets(patch, &at), steps + 1);
            };
            for (i, feet) in feet.iter_mut().enumerate() {
                (feet.at[2 * side], feet.at[2 * side + 1], feet.jets[side]) = (at[0][i], at[1][i], jets.get(i));
                let target = Vec3::new(targets[0][i], targets[1][i], targets[2][i]);
                feet.found &= is_settled[i];
                feet.is_doubtful |= !feet.found || self.is_stuck(pair, side, target, feet.at, &feet.jets[side]);
            }
        }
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
                improve(pair, side, target, &mut at, &mut jets[side])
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

/// One Gauss-Newton step of a foot towards `target`. Says whether the foot is then settled, and `jet` still valid.
#[inline]
fn improve(pair: &Pair, side: usize, target: Vec3, at: &mut Vec4, jet: &mut Jet) -> bool {
    let step = pair.shapes[side].least_squares(&jet.tangents, target - jet.point, [false; 2]);
    let step = [0, 1].map(|k| (at[2 * side + k] + step[k]).clamp(-0.5, 1.5) - at[2 * side + k]);
    let travel = jet.tangents[0] * step[0] + jet.tangents[1] * step[1];
    (at[2 * side], at[2 * side + 1]) = (at[2 * side] + step[0], at[2 * side + 1] + step[1]);
    // Far from the shape the foot matters less, and the steps converge more slowly.
    let precision = pair.converged().powi(2) + (target - jet.point).norm_squared() * f64::EPSILON.sqrt();
    jet.point += travel;
    travel.norm_squared() <= precision
}

/// [`improve`] for all nodes at once. Says which are settled.
#[inline(always)]
fn improve_all<S: Simd>(
    simd: S,
    pair: &Pair,
    side: usize,
    targets: &[Lanes; 3],
    at: &mut [Lanes; 2],
    Jets(jets): &mut Jets,
) -> [bool; LANES] {
    let zero = f64x8::splat(simd, 0.0);
    // The offset and the two derivatives, and their dot products.
    let (mut vectors, mut dots) = ([[zero; 3]; 3], [[zero; 3]; 3]);
    for k in 0..3 {
        for which in 0..3 {
            vectors[which][k] = f64x8::load_array(simd, jets[which][k]);
        }
        vectors[0][k] = f64x8::load_array(simd, targets[k]) - vectors[0][k];
        for (i, j) in [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)] {
            dots[i][j] += vectors[i][k] * vectors[j][k];
        }
    }
    let (stretch, damping) = (1.0 + rounding(8), pair.shapes[side].damping());
    let (ss, st, tt) = (dots[1][1] * stretch + damping, dots[1][2], dots[2][2] * stretch + damping);
    let inverse = (zero + 1.0) / (ss * tt - st * st);
    let mut steps = [(dots[0][1] * tt - dots[0][2] * st) * inverse, (dots[0][2] * ss - dots[0][1] * st) * inverse];
    for k in 0..2 {
        let before = f64x8::load_array(simd, at[k]);
        steps[k] = (before + steps[k]).max(zero - 0.5).min(zero + 1.5) - before;
        at[k] = (before + steps[k]).to_array();
    }
    let mut excess = dots[0][0] * -f64::EPSILON.sqrt() - pair.converged().powi(2);
    for k in 0..3 {
        let travel = vectors[1][k] * steps[0] + vectors[2][k] * steps[1];
        jets[0][k] = (f64x8::load_array(simd, jets[0][k]) + travel).to_array();
        excess += travel * travel;
    }
    excess.to_array().map(|excess| excess <= 0.0)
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
