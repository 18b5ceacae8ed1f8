//! The gap between two smooth faces at one point, and estimates from a few such samples.
//!
//! The gap at a point is the difference of its signed distances to the two faces. Nothing here is proved: it
//! centres curves, names the kind of a contact, and gives the lengths for the rule of size.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::geometry::Beyond;
use crate::intersect::Contact;
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::tolerances::PLAIN_SINE;
use crate::numeric::roots::bracketed;
use crate::numeric::{Jet, Vec3, perpendicular, unit};

/// An iteration on the gap, which converges only linearly at a flat contact, gives up after this many steps.
const STEPS: usize = 32;

/// The middle of a band is found to this share of its width.
const PRECISION: f64 = 1.0 / 256.0;

#[derive(Clone, Copy)]
pub(crate) struct Sample {
    /// The feet on both faces, which may lie on their continuations.
    pub sites: Sites,
    /// Halfway between the feet.
    pub point: Vec3,
    /// The mean of the two unit normals, turned the same way.
    pub normal: Vec3,
    pub gap: f64,
    /// The gradient of the gap. Its length is about the angle between the faces.
    pub slope: Vec3,
    /// Whether the faces' own normals point the same way.
    pub agree: bool,
    /// How far to the side of the point that was asked for a foot has stopped.
    shortfall: f64,
}

impl Sample {
    pub fn at(pair: &Pair, sites: Sites) -> Self {
        let jets = pair.jets(&sites);
        Self::from_feet(pair, sites, jets, (jets[0].point + jets[1].point) * 0.5, None)
    }

    /// The sample at a point nearby, with the gap's sign as it is here. Nothing if a foot is held back by an edge.
    pub fn moved(&self, pair: &Pair, offset: Vec3, beyond: Beyond) -> Option<Self> {
        let point = self.point + offset;
        let [a, b] = [0, 1].map(|side| pair.shapes[side].foot(self.sites[side], point, beyond));
        let there = Self::from_feet(pair, [a.0, b.0], [a.1, b.1], point, Some(self.normal));
        (there.shortfall <= pair.tolerance + PRECISION * offset.norm()).then_some(there)
    }

    fn from_feet(pair: &Pair, sites: Sites, jets: [Jet; 2], point: Vec3, up: Option<Vec3>) -> Self {
        let normals = [0, 1].map(|side| pair.shapes[side].normal(sites[side], &jets[side]));
        let up = up.or(normals[0]).or(normals[1]).unwrap_or_else(Vec3::z);
        let normals = normals.map(|normal| normal.unwrap_or(up));
        let [a, b] = normals.map(|normal| if normal.dot(&up) < 0.0 { -normal } else { normal });
        let [from_a, from_b] = jets.map(|jet| point - jet.point);
        Self {
            sites,
            point: (jets[0].point + jets[1].point) * 0.5,
            normal: unit(a + b).unwrap_or(up),
            gap: a.dot(&from_a) - b.dot(&from_b),
            slope: a - b,
            agree: normals[0].dot(&normals[1]) > 0.0,
            shortfall: a.cross(&from_a).norm().max(b.cross(&from_b).norm()),
        }
    }

    /// The feet moved onto the faces, if these touch there.
    pub fn touching(&self, pair: &Pair) -> Option<Place> {
        let a = pair.shapes[0].foot(self.sites[0].clamped(), self.point, Beyond::Stop);
        let b = pair.shapes[1].foot(self.sites[1].clamped(), a.1.point, Beyond::Stop);
        let a = pair.shapes[0].foot(a.0, b.1.point, Beyond::Stop);
        let place = Place { sites: [a.0, b.0], point: (a.1.point + b.1.point) * 0.5 };
        ((a.1.point - b.1.point).norm() <= pair.touch()).then_some(place)
    }

    /// Two unit vectors that span the tangent plane.
    fn axes(&self) -> [Vec3; 2] {
        let first = perpendicular(self.normal);
        [first, self.normal.cross(&first)]
    }

    /// Eight directions in the tangent plane, opposite ones side by side.
    pub fn compass(&self) -> impl Iterator<Item = Vec3> + use<> {
        let [x, y] = self.axes();
        [x, y, (x + y) * FRAC_1_SQRT_2, (y - x) * FRAC_1_SQRT_2].into_iter().flat_map(|line| [line, -line])
    }

    /// The change of the gap over `offset`. Nothing if that leaves a face.
    pub fn change(&self, pair: &Pair, offset: Vec3, beyond: Beyond) -> Option<f64> {
        Some((self.moved(pair, offset, beyond)?.gap - self.gap).abs())
    }

    /// The changes at `radius` round the compass.
    pub fn changes(&self, pair: &Pair, radius: f64, beyond: Beyond) -> impl Iterator<Item = Option<f64>> {
        self.compass().map(move |way| self.change(pair, way * radius, beyond))
    }

    /// The largest of those changes, or the first that is wider than the band.
    /// Nothing if the faces share no area here, which is if all directions over both lie on one line.
    pub fn change_within(&self, pair: &Pair, radius: f64, beyond: Beyond) -> Option<f64> {
        let (mut lines, mut most) = (0_u8, 0.0_f64);
        for (index, change) in self.changes(pair, radius, beyond).enumerate().filter_map(|(i, own)| Some((i, own?))) {
            (lines, most) = (lines | 1 << (index / 2), most.max(change));
            if most > pair.same_place() && lines.count_ones() > 1 {
                break;
            }
        }
        (lines.count_ones() > 1).then_some(most)
    }

    /// The distance, to within a factor of two, at which the gap first changes by the width of the band.
    pub fn width(&self, pair: &Pair) -> f64 {
        let is_level = |radius: f64| {
            self.change_within(pair, radius, Beyond::Stop).is_some_and(|change| change <= pair.same_place())
        };
        let mut radius = pair.straight(pair.size()).min(pair.same_place() / self.slope.norm());
        if is_level(radius) {
            while radius < pair.size() && is_level(2.0 * radius) {
                radius *= 2.0;
            }
            return 2.0 * radius;
        }
        while radius > pair.sliver() && !is_level(0.5 * radius) {
            radius *= 0.5;
        }
        radius
    }

    /// Transversal if the gap leaves the band on both sides as its slope here foretells.
    pub fn contact(&self, pair: &Pair) -> Contact {
        let (sine, change) = (self.slope.norm(), 2.0 * pair.level());
        let is_linear = |sign: f64| match self.moved(pair, self.slope * (sign * change / (sine * sine)), Beyond::Extend)
        {
            Some(there) => (there.gap - self.gap - sign * change).abs() <= 0.5 * change,
            None => sine > pair.steep_sine(pair.size()),
        };
        if sine >= PLAIN_SINE || sine * pair.size() > change && is_linear(1.0) && is_linear(-1.0) {
            Contact::Transversal
        } else {
            Contact::Tangential
        }
    }

    /// A point of the band on the line along the unit vector `across`, within `reach`.
    pub fn in_band(&self, pair: &Pair, across: Vec3, reach: f64) -> Option<Self> {
        let mut here = *self;
        for _ in 0..STEPS {
            if here.gap.abs() <= pair.apart() {
                return Some(here);
            }
            // Between Newton's step for a simple root and that for a double one.
            let step = across * (-1.5 * here.gap / here.slope.dot(&across));
            here = here.moved(pair, step, Beyond::Extend).filter(|there| (there.point - self.point).norm() <= reach)?;
        }
        None
    }

    /// The middle and the width of the band on the line along the unit vector `across`, if both its sides are within `reach`.
    /// That is the floor of a valley, and it is well conditioned however flat the valley is.
    pub fn centred(&self, pair: &Pair, across: Vec3, reach: f64) -> Option<(Self, f64)> {
        let at = |from: &Self, offset: f64| from.moved(pair, across * offset, Beyond::Extend);
        let here = self.in_band(pair, across, reach)?;
        let side = |sense: f64| {
            let excess = |offset: f64| Some((at(&here, sense * offset)?.gap.abs() / pair.tolerance).sqrt() - 1.0);
            let first = pair.straight(pair.size()).min(pair.tolerance / here.slope.dot(&across).abs()).min(reach);
            let (mut inside, mut outside) =
                ((0.0, excess(0.0).filter(|&excess| excess < 0.0)?), (first, excess(first)?));
            while outside.1 < 0.0 {
                let further = Some(2.0 * outside.0).filter(|_| outside.0 < reach)?;
                (inside, outside) = (outside, (further, excess(further)?));
            }
            Some(bracketed(
                [inside, outside],
                |offset| excess(offset).unwrap_or(0.0),
                |excess| excess.abs() <= PRECISION,
            ))
        };
        let (ahead, behind) = (side(1.0)?, side(-1.0)?);
        Some((at(&here, 0.5 * (ahead - behind))?, ahead + behind))
    }

    /// The most level point nearby, by Newton's method on the slope. The Hessian, which is the
    /// difference of the second fundamental forms, comes from differences of the normals; a
    /// direction in which it vanishes is left alone.
    pub fn levelled(&self, pair: &Pair, width: f64) -> Self {
        let (mut best, mut here, mut spacing) = (*self, *self, 0.5 * width);
        for _ in 0..STEPS {
            if here.slope.norm() * width <= pair.touch() * f64::EPSILON.sqrt() {
                break;
            }
            let [x, y] = here.axes();
            let bend = |axis: Vec3| {
                let [ahead, behind] = [spacing, -spacing].map(|offset| here.moved(pair, axis * offset, Beyond::Extend));
                Some((ahead?.slope - behind?.slope) / (2.0 * spacing))
            };
            let (Some(dx), Some(dy)) = (bend(x), bend(y)) else { break };
            let (xx, xy, yy) = (dx.dot(&x), 0.5 * (dx.dot(&y) + dy.dot(&x)), dy.dot(&y));
            let (angle, half) = (0.5 * (2.0 * xy).atan2(xx - yy), (0.5 * (xx - yy)).hypot(xy));
            let principal = [(x * angle.cos() + y * angle.sin(), half), (y * angle.cos() - x * angle.sin(), -half)];
            let newton = |(axis, part): (Vec3, f64)| {
                let curvature = 0.5 * (xx + yy) + part;
                let is_felt = curvature.abs() * width * width > pair.touch() * f64::EPSILON.cbrt();
                axis * if is_felt { (-here.slope.dot(&axis) / curvature).clamp(-4.0 * width, 4.0 * width) } else { 0.0 }
            };
            let step: Vec3 = principal.map(newton).iter().sum();
            let Some(there) = here.moved(pair, step, Beyond::Extend) else { break };
            here = there;
            if here.slope.norm() < best.slope.norm() && here.gap.abs() <= pair.level().max(best.gap.abs()) {
                best = here;
            }
            if step.norm() <= PRECISION * width {
                break;
            }
            spacing = step.norm().min(0.5 * width);
        }
        best
    }
}
