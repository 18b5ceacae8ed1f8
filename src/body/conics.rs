//! Lines and ellipses in which planes, quadrics and tori meet: where one is flat, or both share an axis or a direction.

use std::f64::consts::TAU;

use smallvec::{SmallVec, smallvec};

use super::tree::{Corners, diagonal};
use crate::geometry::Carrier;
use crate::numeric::{Vec2, Vec3, perpendicular};

/// An ellipse on a cylinder is in closed form while the plane is at this sine or more to the axis.
const LEAST_SINE: f64 = 1e-4;

/// Axes count as one, or as parallel, if that moves no point by more than this share of the tolerance.
const SLIGHT: f64 = 1.0 / 8.0;

/// The nearest point of a long ellipse takes this many steps of Gauss and Newton.
const STEPS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Conic {
    Line {
        origin: Vec3,
        direction: Vec3,
    },
    /// The points `centre + axes[0] cos t + axes[1] sin t`. The products with `duals` give the cosine and the sine.
    Ellipse {
        centre: Vec3,
        axes: [Vec3; 2],
        duals: [Vec3; 2],
    },
}

impl Conic {
    pub fn period(&self) -> Option<f64> {
        matches!(self, Self::Ellipse { .. }).then_some(TAU)
    }

    /// The point at `t`, and the derivative.
    #[inline]
    pub fn jet(&self, t: f64) -> [Vec3; 2] {
        match self {
            Self::Line { origin, direction } => [origin + direction * t, *direction],
            Self::Ellipse { centre, axes: [a, b], .. } => {
                let (sine, cosine) = t.sin_cos();
                [centre + a * cosine + b * sine, b * cosine - a * sine]
            }
        }
    }

    /// The parameter of the point that is nearest to one close by, within half a period of zero; and its distance.
    pub fn position(&self, point: Vec3) -> (f64, f64) {
        let (centre, duals) = match self {
            Self::Line { origin, direction } => {
                return ((point - origin).dot(direction), (point - origin).cross(direction).norm());
            }
            Self::Ellipse { centre, duals, .. } => (centre, duals),
        };
        let (mut t, mut best) =
            ((point - centre).dot(&duals[1]).atan2((point - centre).dot(&duals[0])), (0.0, f64::MAX));
        for _ in 0..STEPS {
            let [own, tangent] = self.jet(t);
            if (point - own).norm() >= 0.5 * best.1 {
                break;
            }
            best = (t - (t / TAU).round() * TAU, (point - own).norm());
            t += (point - own).dot(&tangent) / tangent.norm_squared();
        }
        best
    }

    pub fn reverse(&mut self) {
        match self {
            Self::Line { direction, .. } => *direction = -*direction,
            Self::Ellipse { axes, duals, .. } => (axes[1], duals[1]) = (-axes[1], -duals[1]),
        }
    }
}

/// What two whole surfaces share.
pub(super) enum Common<T = Conic> {
    Everything,
    /// Each with whether the two are tangent there.
    Some(SmallVec<[(T, bool); 2]>),
}

impl Common<Vec2> {
    fn swept(self, sweep: impl Fn(Vec2) -> Option<Conic>) -> Common {
        match self {
            Self::Everything => Common::Everything,
            Self::Some(points) => {
                Common::Some(points.into_iter().filter_map(|(at, touches)| Some((sweep(at)?, touches))).collect())
            }
        }
    }
}

/// The section of a surface across its rulings, or through its axis.
#[derive(Clone, Copy)]
enum Profile {
    /// The points with `normal · x = height`.
    Line {
        normal: Vec2,
        height: f64,
    },
    Circle {
        centre: Vec2,
        radius: f64,
    },
}

/// The box in which two surfaces matter, and the distances at which they are read.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    centre: Vec3,
    size: f64,
    slight: f64,
    /// Surfaces that are tangent or parallel within this touch.
    touch: f64,
}

impl Setting {
    pub fn new(corners: Corners, tolerance: f64, touch: f64) -> Self {
        Self { centre: (corners[0] + corners[1]) * 0.5, size: diagonal(corners), slight: SLIGHT * tolerance, touch }
    }

    /// What two surfaces share, if that has a closed form.
    pub fn common(&self, a: &Carrier, b: &Carrier) -> Option<Common> {
        let (first, second) = (a.frame()?, b.frame()?);
        let along = |carrier: &Carrier| matches!(carrier, Carrier::Cone { slope: 0.0, .. });
        match (a, b) {
            (Carrier::Plane(_), Carrier::Plane(_)) => {
                let direction = first.axes[2]
                    .cross(&second.axes[2])
                    .try_normalize(f64::EPSILON.sqrt().min(self.slight / self.size));
                self.extruded([a, b], direction.unwrap_or(first.axes[0]))
            }
            (_, Carrier::Plane(_)) => self.common(b, a),
            (Carrier::Plane(_), &Carrier::Cone { radius, slope: 0.0, .. }) => {
                let (local, [x, y, z]) = (second.local_vector(first.axes[2]), second.axes);
                if local.z.abs() < LEAST_SINE {
                    return self.extruded([a, b], z);
                }
                let centre = second.origin - z * (first.local_point(second.origin).z / local.z);
                let axes = [x - z * (local.x / local.z), y - z * (local.y / local.z)].map(|axis| axis * radius);
                Some(Common::Some(smallvec![(Conic::Ellipse { centre, axes, duals: [x, y] }, false)]))
            }
            _ if along(a) && along(b) => self.extruded([a, b], first.axes[2]),
            (Carrier::Torus { major: 0.0, .. }, Carrier::Torus { major: 0.0, .. }) => {
                let axis = (second.origin - first.origin).try_normalize(0.0);
                self.revolved([a, b], first.origin, axis.unwrap_or(first.axes[2]))
            }
            (Carrier::Plane(_), Carrier::Torus { major: 0.0, .. }) => {
                self.revolved([a, b], second.origin, first.axes[2])
            }
            (_, Carrier::Torus { major: 0.0, .. }) => self.revolved([a, b], first.origin, first.axes[2]),
            _ => self.revolved([a, b], second.origin, second.axes[2]),
        }
    }

    /// Planes and cylinders along one direction meet in lines.
    fn extruded(&self, carriers: [&Carrier; 2], direction: Vec3) -> Option<Common> {
        let x = perpendicular(direction);
        let y = direction.cross(&x);
        let flat = |vector: Vec3| Vec2::new(vector.dot(&x), vector.dot(&y));
        let [a, b] = carriers.map(|carrier| {
            let (frame, local) = carrier.frame().map(|frame| (frame, frame.local_point(self.centre)))?;
            let (axis, tilt) = (frame.axes[2], frame.local_vector(direction));
            let (profile, tilt) = match *carrier {
                Carrier::Cone { radius, .. } => {
                    let centre = flat(frame.origin + axis * local.z - self.centre);
                    (Profile::Circle { centre, radius }, tilt.xy().norm())
                }
                _ => (Profile::Line { normal: flat(axis), height: -local.z }, tilt.z.abs()),
            };
            (tilt * self.size <= self.slight).then_some(profile)
        });
        let line = |at: Vec2| Some(Conic::Line { origin: self.centre + x * at.x + y * at.y, direction });
        Some(self.crossings(a?, b?, Vec2::zeros()).swept(line))
    }

    /// Surfaces of revolution about one axis meet in circles. A point on the axis is left to the general solver.
    fn revolved(&self, carriers: [&Carrier; 2], origin: Vec3, axis: Vec3) -> Option<Common> {
        let origin = origin + axis * (self.centre - origin).dot(&axis);
        let off_axis = |point: Vec3| (point - origin).cross(&axis).norm();
        let near = Vec2::new(off_axis(self.centre), 0.0);
        let [a, b] = carriers.map(|carrier| {
            let (frame, local) = carrier.frame().map(|frame| (frame, frame.local_point(origin)))?;
            let (tilt, sign) = (frame.axes[2].cross(&axis).norm(), frame.axes[2].dot(&axis).signum());
            let (profile, error) = match *carrier {
                Carrier::Cone { radius, slope, .. } => {
                    let (normal, length) = (Vec2::new(1.0, -sign * slope), slope.hypot(1.0));
                    let profile =
                        Profile::Line { normal: normal / length, height: (radius + slope * local.z) / length };
                    (profile, local.xy().norm() + tilt * (self.size + near.x))
                }
                Carrier::Torus { major, minor, .. } => {
                    let centre = Vec2::new(major, (frame.origin - origin).dot(&axis));
                    (Profile::Circle { centre, radius: minor }, off_axis(frame.origin) + tilt * major.abs())
                }
                _ => (Profile::Line { normal: Vec2::new(0.0, sign), height: -local.z }, tilt * (self.size + near.x)),
            };
            (error <= self.slight).then_some(profile)
        });
        let found = self.crossings(a?, b?, near);
        if matches!(&found, Common::Some(points) if points.iter().any(|own| own.0.x.abs() <= self.slight + self.touch))
        {
            return None;
        }
        let duals = [perpendicular(axis), axis.cross(&perpendicular(axis))];
        let circle =
            |at: Vec2| Conic::Ellipse { centre: origin + axis * at.y, axes: duals.map(|own| own * at.x), duals };
        Some(found.swept(|at| (at.x > 0.0).then(|| circle(at))))
    }

    /// The common points of two profiles, of which the part about `near` matters.
    fn crossings(&self, a: Profile, b: Profile, near: Vec2) -> Common<Vec2> {
        let chord = |middle: Vec2, normal: Vec2, depth: f64, square: f64| match depth {
            _ if depth.abs() <= self.touch => smallvec![(middle, true)],
            _ if depth < 0.0 => SmallVec::new(),
            _ => {
                let half = Vec2::new(-normal.y, normal.x) * square.max(0.0).sqrt();
                smallvec![(middle + half, false), (middle - half, false)]
            }
        };
        Common::Some(match (a, b) {
            (Profile::Line { normal: m, height: g }, Profile::Line { normal: n, height: h }) => {
                let (g, h, sine) = (g - m.dot(&near), h - n.dot(&near), m.perp(&n));
                let (offset, drift) = ((g - h * m.dot(&n).signum()).abs(), 0.5 * sine.abs() * self.size);
                if offset + drift <= self.touch {
                    return Common::Everything;
                }
                let point = near + Vec2::new(g * n.y - h * m.y, h * m.x - g * n.x) / sine;
                point.sum().is_finite().then_some((point, false)).into_iter().collect()
            }
            (Profile::Line { normal, height }, Profile::Circle { centre, radius }) => {
                let offset = height - normal.dot(&centre);
                chord(centre + normal * offset, normal, radius - offset.abs(), (radius - offset) * (radius + offset))
            }
            (Profile::Circle { .. }, Profile::Line { .. }) => return self.crossings(b, a, near),
            (Profile::Circle { centre, radius: r }, Profile::Circle { centre: other, radius: s }) => {
                let distance = (other - centre).norm();
                if distance + (r - s).abs() <= self.touch {
                    return Common::Everything;
                } else if distance == 0.0 {
                    return Common::Some(SmallVec::new());
                }
                let offset = (0.5 * (distance + (r - s) * (r + s) / distance)).clamp(-r, r);
                let (normal, depth) = ((other - centre) / distance, (r + s - distance).min(distance - (r - s).abs()));
                chord(centre + normal * offset, normal, depth, (r - offset) * (r + offset))
            }
        })
    }
}
