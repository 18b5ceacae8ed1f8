//! The positions in which planes, quadrics and tori meet in lines and ellipses: one is flat, or both share an axis or a
//! direction.
//!
//! Each curve comes with a *width*: whatever is within the tolerance of both surfaces is that close to one of the curves.
//! Towards a position with another answer the width grows without limit, so it is the margin from all of those.

use smallvec::{SmallVec, smallvec};

use super::AnalyticCurve;
use crate::geometry::{Carrier, Frame};
use crate::intersect::Contact;
use crate::intersect::tolerances::WIDEST;
use crate::numeric::{Vec2, Vec3, perpendicular};

/// An ellipse is in closed form while the plane is at this sine or more to every ruling.
pub(super) const LEAST_SINE: f64 = 1e-4;

/// Axes count as one, or as parallel, if that moves no point by more than this share of the tolerance.
const SLIGHT: f64 = 1.0 / 8.0;

/// Profiles that pass through or by each other by this many tolerances keep 3/8 of their angle all through the band in
/// which they touch, by Heron's formula. That band is then no wider than this many tolerances over the sine.
pub(super) const CLEAR: f64 = 4.0;

/// A curve that two whole surfaces share.
#[derive(Clone, Copy)]
pub(crate) struct Shared<T = AnalyticCurve> {
    pub curve: T,
    pub is_tangent: bool,
    pub width: f64,
}

impl Shared {
    pub fn contact(&self) -> Contact {
        if self.is_tangent { Contact::Tangential } else { Contact::Transversal }
    }
}

/// What two whole surfaces share.
pub(crate) enum Common<T = AnalyticCurve> {
    Everything,
    Some(SmallVec<[Shared<T>; 2]>),
    /// They share nothing, but pass within a few tolerances of each other.
    NearMiss,
}

impl Common<Vec2> {
    pub(super) fn swept(self, sweep: impl Fn(Vec2) -> Option<AnalyticCurve>) -> Common {
        let one = |Shared { curve, is_tangent, width }| Some(Shared { curve: sweep(curve)?, is_tangent, width });
        match self {
            Self::Everything => Common::Everything,
            Self::NearMiss => Common::NearMiss,
            Self::Some(points) => Common::Some(points.into_iter().filter_map(one).collect()),
        }
    }
}

/// The section of a surface across its rulings, or through its axis.
#[derive(Clone, Copy)]
pub(super) enum Profile {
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

/// The ball in which two surfaces matter, and the distances at which they are read.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(super) centre: Vec3,
    /// Its diameter.
    pub(super) size: f64,
    pub(super) tolerance: f64,
    /// Surfaces that are tangent or parallel within this touch.
    pub(super) touch: f64,
}

impl Setting {
    pub fn new([lo, hi]: [Vec3; 2], tolerance: f64, touch: f64) -> Self {
        Self { centre: (lo + hi) * 0.5, size: (hi - lo).norm(), tolerance, touch }
    }

    pub(super) fn slight(&self) -> f64 {
        SLIGHT * self.tolerance
    }

    /// A curve along which the surfaces meet at this sine or more.
    fn crossing<T>(&self, curve: T, sine: f64) -> Shared<T> {
        Shared { curve, is_tangent: false, width: CLEAR * self.tolerance / sine }
    }

    /// A curve from which the surfaces part at this relative curvature, the smaller of them being of this radius.
    pub(super) fn tangency<T>(&self, curve: T, curvature: f64, radius: f64) -> Shared<T> {
        let width = CLEAR * (self.tolerance / curvature).sqrt();
        Shared { curve, is_tangent: true, width: if width <= WIDEST * radius { width } else { f64::INFINITY } }
    }

    /// What two surfaces share, if that has a closed form.
    pub fn common(&self, a: &Carrier, b: &Carrier) -> Option<Common> {
        let (first, second) = (a.frame()?, b.frame()?);
        let along = |carrier: &Carrier| matches!(carrier, Carrier::Cone { slope: 0.0, .. });
        match (a, b) {
            (Carrier::Plane(_), Carrier::Plane(_)) => {
                let least = f64::EPSILON.sqrt().min(self.slight() / self.size);
                self.extruded(
                    [a, b],
                    first.axes[2].cross(&second.axes[2]).try_normalize(least).unwrap_or(first.axes[0]),
                )
            }
            (_, Carrier::Plane(_)) => self.common(b, a),
            (Carrier::Plane(_), &Carrier::Cone { radius, slope: 0.0, .. }) => match self.oblique(first, second, radius)
            {
                Some(ellipse) => Some(Common::Some(smallvec![ellipse])),
                None => self.extruded([a, b], second.axes[2]),
            },
            (Carrier::Plane(_), &Carrier::Cone { radius, slope, .. }) => self
                .revolved([a, b], second.origin, second.axes[2])
                .or_else(|| self.on_cone(first, second, radius, slope)),
            _ if along(a) && along(b) => self.extruded([a, b], first.axes[2]),
            (Carrier::Torus { major: 0.0, .. }, Carrier::Torus { major: 0.0, .. }) => {
                let axis = (second.origin - first.origin).try_normalize(0.0);
                self.revolved([a, b], first.origin, axis.unwrap_or(first.axes[2]))
            }
            (Carrier::Plane(_), Carrier::Torus { major: 0.0, .. }) => {
                self.revolved([a, b], second.origin, first.axes[2])
            }
            (Carrier::Plane(_), &Carrier::Torus { major, minor, .. }) => self
                .revolved([a, b], second.origin, second.axes[2])
                .or_else(|| self.meridians(first, second, major, minor)),
            (_, Carrier::Torus { major: 0.0, .. }) => self.revolved([a, b], first.origin, first.axes[2]),
            _ => self.revolved([a, b], second.origin, second.axes[2]),
        }
    }

    /// The ellipse in which a plane cuts every ruling of a cylinder.
    fn oblique(&self, plane: &Frame, cylinder: &Frame, radius: f64) -> Option<Shared> {
        let (normal, [x, y, z]) = (cylinder.local_vector(plane.axes[2]), cylinder.axes);
        let centre = cylinder.origin - z * (plane.local_point(cylinder.origin).z / normal.z);
        let axes = [x - z * (normal.x / normal.z), y - z * (normal.y / normal.z)].map(|axis| axis * radius);
        (normal.z.abs() >= LEAST_SINE)
            .then(|| self.crossing(AnalyticCurve::Ellipse { centre, axes, duals: [x, y] }, normal.z.abs()))
    }

    /// The same for a cone. The ends of the long axis are on the steepest rulings, and the square of the short one is the
    /// product of the radii there.
    fn on_cone(&self, plane: &Frame, cone: &Frame, radius: f64, slope: f64) -> Option<Common> {
        let (normal, height) = (cone.local_vector(plane.axes[2]), -plane.local_point(cone.origin).z);
        let (outward, lean) = (cone.vector(normal.xy().try_normalize(0.0)?.push(0.0)), normal.xy().norm());
        let sine = (normal.z.abs() - slope.abs() * lean) / slope.hypot(1.0);
        let [(near, first), (far, second)] = [1.0, -1.0].map(|side| {
            let z = (height - side * lean * radius) / (normal.z + side * lean * slope);
            (cone.origin + outward * (side * (radius + slope * z)) + cone.axes[2] * z, radius + slope * z)
        });
        let axes = [(near - far) * 0.5, cone.axes[2].cross(&outward) * (first * second).sqrt()];
        let ellipse = self.crossing(AnalyticCurve::ellipse((near + far) * 0.5, axes), sine);
        // Beyond the apex there is no cone.
        (sine >= LEAST_SINE && first.abs().min(second.abs()) > ellipse.width)
            .then(|| Common::Some((first > 0.0).then_some(ellipse).into_iter().collect()))
    }

    /// The two circles in which a plane through its axis cuts a ring torus.
    fn meridians(&self, plane: &Frame, torus: &Frame, major: f64, minor: f64) -> Option<Common> {
        let (z, normal) = (torus.axes[2], plane.axes[2]);
        let error = plane.local_point(torus.origin).z.abs() + normal.dot(&z).abs() * minor;
        let outward = normal.cross(&z).try_normalize(0.0)?;
        let circle =
            |side: f64| AnalyticCurve::ellipse(torus.origin + outward * (side * major), [outward * minor, z * minor]);
        (error <= self.slight() && major - minor > CLEAR * self.tolerance)
            .then(|| Common::Some([1.0, -1.0].map(|side| self.crossing(circle(side), 1.0)).into()))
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
            (tilt * self.size <= self.slight()).then_some(profile)
        });
        let line = |at: Vec2| Some(AnalyticCurve::Line { origin: self.centre + x * at.x + y * at.y, direction });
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
            (error <= self.slight()).then_some(profile)
        });
        let mut found = self.crossings(a?, b?, near);
        if matches!(&found, Common::Some(points) if points.iter().any(|own| own.curve.x.abs() <= self.slight() + self.touch))
        {
            return None;
        }
        // Beyond the axis there is no surface, but the band of a point there may reach across it.
        if let Common::Some(points) = &mut found
            && points.iter().any(|own| own.curve.x.abs() <= own.width)
        {
            points.iter_mut().for_each(|own| own.width = f64::INFINITY);
            if points.iter().all(|own| own.curve.x < 0.0) {
                return Some(Common::NearMiss);
            }
        }
        let duals = [perpendicular(axis), axis.cross(&perpendicular(axis))];
        let circle = |at: Vec2| AnalyticCurve::Ellipse {
            centre: origin + axis * at.y,
            axes: duals.map(|own| own * at.x),
            duals,
        };
        Some(found.swept(|at| (at.x > 0.0).then(|| circle(at))))
    }

    /// The common points of two profiles, of which the part about `near` matters.
    pub(super) fn crossings(&self, a: Profile, b: Profile, near: Vec2) -> Common<Vec2> {
        let clear = CLEAR * self.tolerance;
        // The profiles pass through each other by `depth`. A line has no curvature.
        let chord =
            |middle: Vec2, normal: Vec2, [depth, square]: [f64; 2], [sine_per_half, curvature, radius]: [f64; 3]| {
                let half = square.max(0.0).sqrt();
                let sine = if depth > clear { half * sine_per_half } else { 0.0 };
                let end = |side: f64| self.crossing(middle + Vec2::new(-normal.y, normal.x) * (side * half), sine);
                match depth {
                    _ if depth.abs() <= self.touch => Common::Some(smallvec![self.tangency(middle, curvature, radius)]),
                    _ if depth < -clear => Common::Some(SmallVec::new()),
                    _ if depth < 0.0 => Common::NearMiss,
                    _ => Common::Some([1.0, -1.0].map(end).into()),
                }
            };
        match (a, b) {
            (Profile::Line { normal: m, height: g }, Profile::Line { normal: n, height: h }) => {
                let (g, h, sine) = (g - m.dot(&near), h - n.dot(&near), m.perp(&n));
                let (offset, drift) = ((g - h * m.dot(&n).signum()).abs(), 0.5 * sine.abs() * self.size);
                let point = near + Vec2::new(g * n.y - h * m.y, h * m.x - g * n.x) / sine;
                match point.sum().is_finite() {
                    _ if offset + drift <= self.touch => Common::Everything,
                    // The normals differ by at most √2 times the sine.
                    _ if offset > 2.0 * drift + clear => Common::Some(SmallVec::new()),
                    true => Common::Some(smallvec![self.crossing(point, sine.abs())]),
                    false => Common::NearMiss,
                }
            }
            (Profile::Line { normal, height }, Profile::Circle { centre, radius }) => {
                let offset = height - normal.dot(&centre);
                let through = [radius - offset.abs(), (radius - offset) * (radius + offset)];
                chord(centre + normal * offset, normal, through, [1.0 / radius, 1.0 / radius, radius])
            }
            (Profile::Circle { .. }, Profile::Line { .. }) => self.crossings(b, a, near),
            (Profile::Circle { centre, radius: r }, Profile::Circle { centre: other, radius: s }) => {
                let distance = (other - centre).norm();
                if distance + (r - s).abs() <= self.touch {
                    return Common::Everything;
                }
                let offset = (0.5 * (distance + (r - s) * (r + s) / distance)).clamp(-r, r);
                let (normal, outer, inner) = ((other - centre) / distance, r + s - distance, distance - (r - s).abs());
                let curvature = (1.0 / r + (inner - outer).signum() / s).abs();
                let through = [outer.min(inner), (r - offset) * (r + offset)];
                chord(centre + normal * offset, normal, through, [distance / (r * s), curvature, r.min(s)])
            }
        }
    }
}
