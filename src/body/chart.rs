//! A carrier with its seams and poles, whose parameters run on over a seam.

use std::f64::consts::{PI, TAU};

use super::scales::Scales;
use crate::control::Meter;
use crate::geometry::{Carrier, Frame, Placed, Site, Spline};
use crate::intersect::tolerances::Distances;
use crate::numeric::{Jet, Vec2, Vec3, unit};
use crate::query::nearest;

/// A border of a spline is a pole if it is shorter than this share of the spline.
const POLE_SHARE: f64 = 1e-5;

/// Two borders are a seam if they are closer than this share of the way across. Taking them for one does no harm, since an
/// edge is still projected to the nearer.
const SEAM_SHARE: f64 = 1e-3;

/// A torus whose radii agree to this share reaches its axis. Files have at least seven digits.
const HORN_SHARE: f64 = 1e-7;

/// A projection takes at most this many steps, and halves each at most this often.
const STEPS: usize = 32;
const HALVINGS: usize = 8;

/// A step changes a parameter by at most this share of its domain.
const LONGEST_STEP: f64 = 0.25;

/// Where the surface has no normal, it is taken this share of the way towards the middle of the domain.
const INWARD: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub carrier: Carrier,
    /// The range of each parameter, which may be infinite.
    pub domain: [[f64; 2]; 2],
    pub is_closed: [bool; 2],
    /// For each parameter, whether the border at each of its ends is a point.
    pub poles: [[bool; 2]; 2],
}

/// The parameters of a point of a spline that is closest to `point` within `tolerance`, and its distance.
pub(super) fn nearest_on(spline: &Spline, point: Vec3, tolerance: f64) -> ([f64; 2], f64) {
    /// Enough for any spline that is not all at one distance.
    const WORK: u64 = 1 << 16;
    let Ok(distances) = Distances::new(tolerance.max(64.0 * spline.rounding), 0.0) else {
        return (spline.global(Site::default()), f64::INFINITY);
    };
    let (shape, meter) = (Placed::alone(spline, distances.negligible()), &mut Meter::limited(WORK));
    let (site, distance, _) = nearest(shape, point - spline.origin, Site::default(), distances, meter);
    (spline.global(site), distance)
}

impl Chart {
    /// A cone has two sheets, and so has a torus that reaches its axis. The chart is of the one that holds `points`.
    pub fn new(mut carrier: Carrier, points: impl Iterator<Item = Vec3>) -> Self {
        let (turn, line) = ([0.0, TAU], [f64::NEG_INFINITY, f64::INFINITY]);
        let (domain, is_closed, poles) = match &mut carrier {
            Carrier::Plane(_) => ([line; 2], [false; 2], [[false; 2]; 2]),
            Carrier::Cone { slope: 0.0, .. } => ([turn, line], [true, false], [[false; 2]; 2]),
            Carrier::Cone { frame, radius, slope } => {
                if points.map(|point| *radius + *slope * frame.local_point(point).z).sum::<f64>() < 0.0 {
                    (frame.axes[1], frame.axes[2], *radius) = (-frame.axes[1], -frame.axes[2], -*radius);
                }
                let (mut heights, end) = (line, usize::from(*slope < 0.0));
                heights[end] = -*radius / *slope;
                ([turn, heights], [true, false], [[false; 2], [end == 0, end == 1]])
            }
            Carrier::Torus { major, minor, .. } if *major > *minor * (1.0 + HORN_SHARE) => {
                ([turn; 2], [true; 2], [[false; 2]; 2])
            }
            Carrier::Torus { frame, major, minor } => {
                let off = |[radius, height]: [f64; 2], centre: f64| ((radius - centre).hypot(height) - *minor).abs();
                let lead = |point: Vec3| off(meridian(frame, point), -*major) - off(meridian(frame, point), *major);
                *major *= if points.map(lead).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };
                let is_horn = *major > *minor * (1.0 - HORN_SHARE);
                let end = if is_horn { PI } else { (-*major / *minor).clamp(-1.0, 1.0).acos() };
                ([turn, [-end, end]], [true, false], [[false; 2], [true; 2]])
            }
            Carrier::Spline(surface) => {
                let (spline, domain, mut poles) = (&*surface.0, surface.domain(), [[false; 2]; 2]);
                for line in spline.lines().iter().filter(|line| line.is_border(spline)) {
                    poles[line.axis][usize::from(line.is_far_border())] = line.extent() <= POLE_SHARE * spline.radius;
                }
                let is_seam = |axis: usize| {
                    let at = |shares: [f64; 2]| {
                        let share = |k: usize| shares[usize::from(k != axis)];
                        spline.jet([0, 1].map(|k| domain[k][0] + share(k) * (domain[k][1] - domain[k][0]))).point
                    };
                    let across = |along: f64| (at([0.0, along]) - at([0.5, along])).norm();
                    poles[axis] == [false; 2] && spline.seam_gap(axis) < SEAM_SHARE * across(0.25).max(across(0.75))
                };
                (domain, [0, 1].map(is_seam), poles)
            }
        };
        Self { carrier, domain, is_closed, poles }
    }

    pub fn spline(&self) -> Option<&Spline> {
        if let Carrier::Spline(surface) = &self.carrier { Some(&surface.0) } else { None }
    }

    /// The period of each parameter; zero if it has none.
    #[inline]
    pub fn periods(&self) -> Vec2 {
        Vec2::from_fn(|k, _| if self.is_closed[k] { self.domain[k][1] - self.domain[k][0] } else { 0.0 })
    }

    /// Whether the surface ends nowhere but at poles.
    pub fn is_without_border(&self) -> bool {
        (0..2).all(|axis| self.is_closed[axis] || self.poles[axis] == [true; 2])
    }

    /// The whole periods that are nearest to `change`.
    #[inline]
    pub fn laps(&self, change: Vec2) -> Vec2 {
        change.zip_map(&self.periods(), |own, period| if period > 0.0 { (own / period).round() * period } else { 0.0 })
    }

    /// The same place in the domain.
    #[inline]
    pub fn wrapped(&self, mut at: Vec2) -> Vec2 {
        for (k, [lo, hi]) in self.domain.into_iter().enumerate() {
            if self.is_closed[k] && !(lo..=hi).contains(&at[k]) {
                at[k] = lo + (at[k] - lo).rem_euclid(hi - lo);
            }
        }
        at
    }

    #[inline]
    pub fn clamped(&self, at: Vec2) -> Vec2 {
        Vec2::from_fn(|k, _| if self.is_closed[k] { at[k] } else { at[k].clamp(self.domain[k][0], self.domain[k][1]) })
    }

    #[inline]
    pub fn jet(&self, at: Vec2) -> Jet {
        self.carrier.jet(if self.spline().is_some() { self.wrapped(at) } else { at })
    }

    /// The unit normal; at a pole, its limit along the meridian. Zero if there is none.
    #[inline]
    pub fn normal(&self, at: Vec2, jet: &Jet) -> Vec3 {
        let of = |jet: &Jet| {
            let ([u, v], normal) = (jet.tangents, jet.tangents[0].cross(&jet.tangents[1]));
            unit(normal).filter(|_| {
                normal.norm_squared() > f64::EPSILON * f64::EPSILON * (u.norm_squared() + v.norm_squared()).powi(2)
            })
        };
        let inward = |k: usize, _| match self.domain[k].map(f64::is_finite) {
            [true, true] => (0.5 * (self.domain[k][0] + self.domain[k][1]) - at[k]) * INWARD,
            // Along a cone's ruling the normal is constant.
            [lo, hi] => (f64::from(lo) - f64::from(hi)) * (1.0 + at[k].abs()),
        };
        let is_at_pole = self.pole_at(self.clamped(at)).is_some();
        of(jet).filter(|_| !is_at_pole).or_else(|| of(&self.jet(at + Vec2::from_fn(inward)))).unwrap_or_default()
    }

    /// The parameter and the end of it at which `at` is on a pole.
    #[inline]
    pub fn pole_at(&self, at: Vec2) -> Option<[usize; 2]> {
        self.all_poles().find(|&[axis, end]| at[axis] == self.domain[axis][end])
    }

    pub fn all_poles(&self) -> impl Iterator<Item = [usize; 2]> {
        [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().filter(|&[axis, end]| self.poles[axis][end])
    }

    /// Whether `at` is within `margin` of a line across which the normal may jump: a spline's crease, or its seam.
    #[inline]
    pub fn is_at_crease(&self, at: Vec2, margin: Vec2) -> bool {
        let Some(spline) = self.spline() else { return false };
        let at = self.wrapped(at);
        spline.lines().iter().filter(|line| self.is_closed[line.axis] || !line.is_border(spline)).any(|line| {
            let is_far = line.is_far_border();
            let value = spline.bases[line.axis].range(line.index() - u32::from(is_far))[usize::from(is_far)];
            (at[line.axis] - value).abs() <= margin[line.axis]
        })
    }

    /// Parameters of a pole.
    pub fn pole(&self, [axis, end]: [usize; 2]) -> Vec2 {
        Vec2::from_fn(|k, _| self.domain[k][if k == axis { end } else { 0 }])
    }

    /// The parameters of the point of the whole surface that is closest to `point`.
    pub fn locate(&self, point: Vec3, scales: &Scales) -> (Vec2, f64) {
        let start =
            self.spline().map_or(self.periods() * 0.5, |own| nearest_on(own, point, scales.usual_gap()).0.into());
        self.foot(point, start, scales.precision())
    }

    /// The parameters of the foot of `point`, near to `start`, and its distance.
    #[inline]
    pub fn foot(&self, point: Vec3, start: Vec2, precision: f64) -> (Vec2, f64) {
        let (frame, [radius, height]) = match &self.carrier {
            Carrier::Spline(_) => return self.descend(point, start, precision),
            Carrier::Plane(frame) => {
                let local = frame.local_point(point);
                return (local.xy(), local.z.abs());
            }
            Carrier::Cone { frame, .. } | Carrier::Torus { frame, .. } => (frame, meridian(frame, point)),
        };
        let [lo, hi] = self.domain[1];
        let (v, off) = match self.carrier {
            Carrier::Cone { radius: base, slope, .. } => {
                let v = ((height + slope * (radius - base)) / (1.0 + slope * slope)).clamp(lo, hi);
                (v, Vec2::new(radius - base - slope * v, height - v).norm())
            }
            Carrier::Torus { major, minor, .. } => match height.atan2(radius - major) {
                v if self.is_closed[1] || (lo..=hi).contains(&v) => {
                    (v, (Vec2::new(radius - major, height).norm() - minor).abs())
                }
                v => (v.clamp(lo, hi), Vec2::new(radius, height - minor * v.clamp(lo, hi).sin()).norm()),
            },
            _ => (0.0, 0.0),
        };
        let local = frame.local_point(point);
        let at = Vec2::new(local.y.atan2(local.x), v);
        (at + self.laps(start - at), off)
    }

    /// The method of Gauss and Newton, within the borders.
    fn descend(&self, point: Vec3, start: Vec2, precision: f64) -> (Vec2, f64) {
        let widths = Vec2::from_fn(|k, _| self.domain[k][1] - self.domain[k][0]);
        let mut at = self.clamped(start);
        let mut jet = self.jet(at);
        for _ in 0..STEPS {
            let ([s, t], offset) = ([0, 1].map(|k| jet.tangents[k] * widths[k]), point - jet.point);
            let damping = f64::EPSILON * (s.norm_squared() + t.norm_squared()) + f64::MIN_POSITIVE;
            let (ss, st, tt) = (s.norm_squared() + damping, s.dot(&t), t.norm_squared() + damping);
            let pull = Vec2::new(s.dot(&offset), t.dot(&offset));
            let mut step = Vec2::new(pull.x * tt - pull.y * st, pull.y * ss - pull.x * st) / (ss * tt - st * st);
            let is_held = |k: usize, step: f64| !self.is_closed[k] && at[k] == self.domain[k][usize::from(step > 0.0)];
            if !step.sum().is_finite() || (0..2).any(|k| is_held(k, step[k])) {
                let slides = [Vec2::new(pull.x / ss, 0.0), Vec2::new(0.0, pull.y / tt)];
                let gains = [0, 1].map(|k| if is_held(k, pull[k]) { 0.0 } else { slides[k][k] * pull[k] });
                let better = usize::from(gains[1] > gains[0]);
                step = slides[better] * f64::from(gains[better] > 0.0);
            }
            step = step.map(|part| part.clamp(-LONGEST_STEP, LONGEST_STEP));
            let travel = (s * step.x + t * step.y).norm();
            let shares = std::iter::successors(Some(1.0), |share| Some(0.5 * share)).take(HALVINGS);
            let closer = shares.take_while(|share| 4.0 * share * travel > precision).find_map(|share| {
                let next = self.clamped(at + step.component_mul(&widths) * share);
                Some((next, self.jet(next)))
                    .filter(|(_, there)| (point - there.point).norm_squared() < offset.norm_squared())
            });
            let Some(next) = closer else { break };
            (at, jet) = next;
        }
        (at, (point - jet.point).norm())
    }
}

/// The changes of the parameters over a unit of length, in the worst direction.
#[inline]
pub(super) fn paces(Jet { tangents, .. }: &Jet) -> Vec2 {
    let area = tangents[0].cross(&tangents[1]).norm();
    let pace = |k: usize| if area > 0.0 { tangents[1 - k].norm() / area } else { 1.0 / tangents[k].norm() };
    Vec2::new(pace(0), pace(1)).inf(&Vec2::repeat(f64::MAX.sqrt()))
}

/// The distance of a point from the frame's axis, and its height.
#[inline]
pub(super) fn meridian(frame: &Frame, point: Vec3) -> [f64; 2] {
    let local = frame.local_point(point);
    [local.xy().norm(), local.z]
}
