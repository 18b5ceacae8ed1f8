//! The gap between two surfaces as a field in space, for estimates near a contact.
//!
//! The gap at a point is the difference of its signed distances to the two surfaces. That is smooth
//! across knots, seams and poles, and is continued past the borders.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::geometry::Beyond;
use crate::intersect::Contact;
use crate::intersect::pair::{Pair, Sites};
use crate::numeric::{Jet, Vec3, perpendicular, unit};

#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// The feet on both surfaces, which may lie past a border.
    pub sites: Sites,
    /// Halfway between the feet.
    pub point: Vec3,
    /// The mean of the two unit normals, turned the same way.
    pub normal: Vec3,
    pub gap: f64,
    /// The gradient of the gap. Its length is about the angle between the surfaces.
    pub slope: Vec3,
    /// Whether the surfaces' own normals point the same way.
    pub agree: bool,
}

impl Probe {
    pub fn at(pair: &Pair, sites: Sites) -> Self {
        let jets = pair.jets(&sites);
        Self::from_feet(pair, sites, jets, (jets[0].point + jets[1].point) * 0.5, None)
    }

    /// The probe at a point nearby, with the gap's sign as it is here.
    pub fn moved(&self, pair: &Pair, offset: Vec3) -> Self {
        let point = self.point + offset;
        let [a, b] = [0, 1].map(|side| pair.shapes[side].foot(self.sites[side], point, Beyond::Extend));
        Self::from_feet(pair, [a.0, b.0], [a.1, b.1], point, Some(self.normal))
    }

    fn from_feet(pair: &Pair, sites: Sites, jets: [Jet; 2], point: Vec3, up: Option<Vec3>) -> Self {
        let normals = [0, 1].map(|side| pair.shapes[side].normal(sites[side], &jets[side]));
        let up = up.or(normals[0]).or(normals[1]).unwrap_or_else(Vec3::z);
        let normals = normals.map(|normal| normal.unwrap_or(up));
        let [a, b] = normals.map(|normal| if normal.dot(&up) < 0.0 { -normal } else { normal });
        Self {
            sites,
            point: (jets[0].point + jets[1].point) * 0.5,
            normal: unit(a + b).unwrap_or(up),
            gap: a.dot(&(point - jets[0].point)) - b.dot(&(point - jets[1].point)),
            slope: a - b,
            agree: normals[0].dot(&normals[1]) > 0.0,
        }
    }

    /// The feet moved onto the surfaces, if these touch there.
    pub fn touching_sites(&self, pair: &Pair) -> Option<Sites> {
        let a = pair.shapes[0].foot(self.sites[0].clamped(), self.point, Beyond::Stop);
        let b = pair.shapes[1].foot(self.sites[1].clamped(), a.1.point, Beyond::Stop);
        let a = pair.shapes[0].foot(a.0, b.1.point, Beyond::Stop);
        ((a.1.point - b.1.point).norm() <= pair.touch()).then_some([a.0, b.0])
    }

    /// Whether the surfaces touch along the straight way to `point`.
    pub fn touches_as_far_as(&self, pair: &Pair, point: Vec3) -> bool {
        let touches = |share: f64| self.moved(pair, (point - self.point) * share).touching_sites(pair).is_some();
        [0.5, 0.25, 0.75].into_iter().all(touches)
    }

    /// Whether the feet are on the surfaces themselves.
    pub fn is_inside(&self) -> bool {
        self.sites.iter().all(|site| *site == site.clamped())
    }

    /// Two unit vectors that span the tangent plane.
    pub fn axes(&self) -> [Vec3; 2] {
        let first = perpendicular(self.normal);
        [first, self.normal.cross(&first)]
    }

    /// The gaps at `radius` in eight directions, in order round the circle.
    pub fn ring(&self, pair: &Pair, radius: f64) -> impl Iterator<Item = f64> {
        const D: f64 = FRAC_1_SQRT_2;
        let [x, y] = self.axes();
        let directions = [[1.0, 0.0], [D, D], [0.0, 1.0], [-D, D], [-1.0, 0.0], [-D, -D], [0.0, -1.0], [D, -D]];
        directions.into_iter().map(move |[c, s]| self.moved(pair, (x * c + y * s) * radius).gap)
    }

    /// The distance at which the gap has changed by about twice the touching distance, and the
    /// direction in which it does so first. Nothing if it stays level as far as the patches reach.
    pub fn width(&self, pair: &Pair) -> Option<(f64, Vec3)> {
        let (scale, wanted) = (pair.scale_at(&self.sites), 2.0 * pair.touch());
        let mut radius = (wanted * scale).sqrt().min(wanted / self.slope.norm());
        for attempt in 0.. {
            let changes: Vec<f64> = self.ring(pair, radius).map(|gap| (gap - self.gap).powi(2)).collect();
            let share = changes.iter().fold(0.0, |most: f64, &change| most.max(change)).sqrt() / wanted;
            if (0.5..=2.0).contains(&share) || attempt == 16 {
                // The second harmonic of the squared change points across the valley.
                let pairs = |first: usize| changes[first] + changes[first + 4];
                let angle = 0.5 * (pairs(1) - pairs(3)).atan2(pairs(0) - pairs(2));
                let [x, y] = self.axes();
                return Some((radius, x * angle.cos() + y * angle.sin()));
            }
            if share < 1.0 && radius >= scale {
                break;
            }
            radius = (radius * share.powf(if attempt < 4 { -0.5 } else { -0.2 }).clamp(0.125, 4.0)).min(scale);
        }
        None
    }

    /// Whether the slope is so large that no patch bends enough to undo it within the tolerance.
    fn is_steep(&self, pair: &Pair) -> bool {
        self.slope.norm_squared() * pair.scale_at(&self.sites) > 256.0 * pair.touch()
    }

    /// Transversal if the gap leaves the tolerance on both sides as its slope here foretells.
    pub fn contact(&self, pair: &Pair) -> Contact {
        let (slope, touch, scale) = (self.slope.norm_squared(), pair.touch(), pair.scale_at(&self.sites));
        let offset = self.slope * (2.0 * touch / slope);
        let is_linear =
            |sign: f64| (self.moved(pair, offset * sign).gap - self.gap - 2.0 * touch * sign).abs() <= touch;
        if self.is_steep(pair) || offset.norm() <= scale && is_linear(1.0) && is_linear(-1.0) {
            Contact::Transversal
        } else {
            Contact::Tangential
        }
    }

    /// The point of the line along `across` at which the gap is most level, given the `width` of the
    /// contact. Nothing if it is further than `reach`.
    ///
    /// The middle of a valley is where the gap is equal at `width` on both sides, and that of a
    /// crossing with a common tangent plane is where the slope is. Both are well conditioned however
    /// flat the contact is.
    pub fn section(&self, pair: &Pair, across: Vec3, width: f64, reach: f64) -> Option<Self> {
        let (mut here, mut spacing) = (*self, width);
        for _ in 0..16 {
            let [behind, ahead] = [-spacing, spacing].map(|offset| here.moved(pair, across * offset));
            let [before, middle, after] = [behind, here, ahead].map(|probe| probe.slope.dot(&across));
            let is_odd = before * after > 0.0 && middle * before.signum() < before.abs().min(after.abs());
            let step = if is_odd {
                0.5 * spacing * (before - after) / (before + after - 2.0 * middle)
            } else {
                (behind.gap - ahead.gap) / (after - before)
            };
            if !(step.is_finite() && (here.point + across * step - self.point).norm() <= reach) {
                return None;
            }
            here = here.moved(pair, across * step);
            if step.abs() <= width / 16.0 && spacing == width {
                return Some(here);
            }
            spacing = width.max(0.5 * step.abs());
        }
        None
    }

    /// The most level point nearby, by Newton's method on the slope. The Hessian, which is the
    /// difference of the second fundamental forms, comes from differences of the normals; a
    /// direction in which it vanishes is left alone.
    pub fn levelled(&self, pair: &Pair, width: f64) -> Self {
        let (mut best, mut here, mut spacing) = (*self, *self, width);
        for _ in 0..24 {
            if here.slope.norm() * width <= pair.touch() * f64::EPSILON.sqrt() {
                break;
            }
            let [x, y] = here.axes();
            let [dx, dy] = [x, y].map(|axis| {
                (here.moved(pair, axis * spacing).slope - here.moved(pair, -axis * spacing).slope) / (2.0 * spacing)
            });
            let (xx, xy, yy) = (dx.dot(&x), 0.5 * (dx.dot(&y) + dy.dot(&x)), dy.dot(&y));
            let (angle, half) = (0.5 * (2.0 * xy).atan2(xx - yy), (0.5 * (xx - yy)).hypot(xy));
            let principal = [(x * angle.cos() + y * angle.sin(), half), (y * angle.cos() - x * angle.sin(), -half)];
            let newton = |(axis, part): (Vec3, f64)| {
                let curvature = 0.5 * (xx + yy) + part;
                let is_felt = curvature.abs() * width * width > pair.touch() * f64::EPSILON.cbrt();
                axis * if is_felt { (-here.slope.dot(&axis) / curvature).clamp(-8.0 * width, 8.0 * width) } else { 0.0 }
            };
            let step: Vec3 = principal.map(newton).iter().sum();
            here = here.moved(pair, step);
            if here.slope.norm() < best.slope.norm() && here.gap.abs() <= pair.touch().max(best.gap.abs()) {
                best = here;
            }
            if step.norm() <= width / 4096.0 {
                break;
            }
            spacing = step.norm().clamp(width / 256.0, width);
        }
        best
    }

    /// Whether the gap is within the tolerance and, for a contact of this width, level.
    pub fn is_tangent(&self, pair: &Pair, width: f64) -> bool {
        self.gap.abs() <= pair.touch() && self.slope.norm() * width <= 0.5 * pair.touch()
    }
}
