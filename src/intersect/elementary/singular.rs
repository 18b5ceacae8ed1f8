//! The positions in which two surfaces share isolated points at which they are tangent, or at which one has an apex.

use smallvec::{SmallVec, smallvec};

use super::AnalyticCurve;
use super::positions::{CLEAR, Common, LEAST_SINE, Profile, Setting, Shared};
use crate::geometry::{Carrier, Frame};
use crate::numeric::{Vec2, Vec3};

/// All that two whole surfaces share. A touch is an ellipse of no size.
#[derive(Default)]
pub(super) struct Figure {
    pub curves: SmallVec<[Shared; 2]>,
    /// The points that are on all the curves.
    pub junctions: SmallVec<[Vec3; 2]>,
}

impl Setting {
    /// For surfaces of which [`Self::common`] knows nothing.
    pub(super) fn singular(&self, a: &Carrier, b: &Carrier) -> Option<Figure> {
        use Carrier::{Cone, Plane, Torus};
        match (a, b) {
            (Torus { .. } | Cone { .. }, Plane(_)) => self.singular(b, a),
            (Plane(plane), &Torus { frame, major: 0.0, minor }) => {
                let height = plane.local_point(frame.origin).z;
                self.touch_at(frame.origin - plane.axes[2] * height, minor - height.abs(), 1.0 / minor, minor)
            }
            (Plane(plane), Torus { frame, major, minor }) => self.villarceau(plane, frame, [*major, *minor]),
            (Plane(plane), Cone { frame, radius, slope }) => self.rulings(plane, frame, *radius, *slope),
            (Torus { frame, major: 0.0, minor: r }, Torus { frame: other, major: 0.0, minor: s }) => {
                self.balls([frame.origin, other.origin], [*r, *s])
            }
            (Cone { frame, radius: r, slope: 0.0 }, Cone { frame: other, radius: s, slope: 0.0 }) => {
                self.cylinders([frame, other], [*r, *s])
            }
            _ => None,
        }
    }

    /// One point, if the surfaces pass through each other there by a `depth` that is a touch.
    fn touch_at(&self, centre: Vec3, depth: f64, curvature: f64, radius: f64) -> Option<Figure> {
        let point = AnalyticCurve::Ellipse { centre, axes: [Vec3::zeros(); 2], duals: [Vec3::zeros(); 2] };
        let curves = smallvec![self.tangency(point, curvature, radius)];
        (depth.abs() <= self.touch).then(|| Figure { curves, junctions: SmallVec::new() })
    }

    /// A crossing that passes through tangent points, and is as wide there as a tangency.
    fn pinched(&self, curve: AnalyticCurve, curvature: f64, radius: f64) -> Shared {
        Shared { is_tangent: false, ..self.tangency(curve, curvature, radius) }
    }

    fn balls(&self, [first, second]: [Vec3; 2], [r, s]: [f64; 2]) -> Option<Figure> {
        let distance = (second - first).norm();
        let at = |sense: f64| first + (second - first) * (sense * r / distance);
        self.touch_at(at(1.0), r + s - distance, 1.0 / r + 1.0 / s, r.min(s)).or_else(|| {
            self.touch_at(at((r - s).signum()), distance - (r - s).abs(), (1.0 / r - 1.0 / s).abs(), r.min(s))
        })
    }

    /// Cylinders that are not parallel: one touches the other from outside, or they are equal and their axes meet.
    fn cylinders(&self, [first, second]: [&Frame; 2], [r, s]: [f64; 2]) -> Option<Figure> {
        let ([x, y], between) = ([first.axes[2], second.axes[2]], second.origin - first.origin);
        let (across, sine) = (x.cross(&y).try_normalize(LEAST_SINE)?, x.cross(&y).norm());
        let (origin, distance) = (first.origin + x * (between.cross(&y).dot(&across) / sine), between.dot(&across));
        if distance.abs() + (r - s).abs() > self.slight() {
            let point = origin + across * r.copysign(distance);
            return self.touch_at(point, r + s - distance.abs(), sine * sine / (r + s), r.min(s));
        }
        // The squares of the distances from the axes differ by the product of the heights over the ellipses' planes.
        let ellipse = |normal: Vec3| {
            let (long, cosine) = (normal.cross(&across), normal.dot(&x).abs());
            self.pinched(
                AnalyticCurve::ellipse(origin, [across * r, long * (r / cosine)]),
                sine * cosine * cosine / r,
                r,
            )
        };
        let curves = [x + y, x - y].map(|normal| ellipse(normal.normalize())).into();
        Some(Figure { curves, junctions: smallvec![origin + across * r, origin - across * r] })
    }

    /// The two circles of a plane that touches a ring torus twice. In that plane they are the factors of its quartic.
    fn villarceau(&self, plane: &Frame, torus: &Frame, [major, minor]: [f64; 2]) -> Option<Figure> {
        let (normal, origin) = (plane.axes[2], torus.origin);
        let (level, sine) =
            (normal.cross(&torus.axes[2]).try_normalize(LEAST_SINE)?, normal.cross(&torus.axes[2]).norm());
        let (steep, error) = (normal.cross(&level), plane.local_point(origin).z.abs() + (sine * major - minor).abs());
        (error <= 0.5 * self.slight() && major - minor > CLEAR * self.tolerance).then_some(())?;
        let circle =
            |side: f64| AnalyticCurve::ellipse(origin + level * (side * minor), [level * major, steep * major]);
        let curves =
            [1.0, -1.0].map(|side| self.pinched(circle(side), minor / (major * major), minor.min(major - minor)));
        let reach = steep * ((major - minor) * (major + minor)).sqrt();
        Some(Figure { curves: curves.into(), junctions: smallvec![origin + reach, origin - reach] })
    }

    /// The lines in which a plane through its apex cuts or touches a cone. They are read in the widest section that matters.
    fn rulings(&self, plane: &Frame, cone: &Frame, radius: f64, slope: f64) -> Option<Figure> {
        let (apex, normal) = (cone.origin - cone.axes[2] * (radius / slope), cone.local_vector(plane.axes[2]));
        let (height, lean) = (((apex - self.centre).norm() + self.size).copysign(slope), normal.xy().norm());
        (plane.local_point(apex).z.abs() <= self.slight() && lean >= LEAST_SINE).then_some(())?;
        // Within the section, the surfaces are further apart than in space.
        let section = Self { tolerance: self.tolerance * slope.hypot(1.0) / lean, ..*self };
        let at_height = |height: f64| {
            let cut = Profile::Line { normal: normal.xy() / lean, height: -normal.z * height / lean };
            section.crossings(cut, Profile::Circle { centre: Vec2::zeros(), radius: slope * height }, Vec2::zeros())
        };
        // Two lines must part soon after the apex. Where they have not, the surfaces are tangent within the tolerance.
        let are_parted = || {
            let narrow = at_height((self.tolerance * self.size).sqrt().copysign(slope));
            matches!(narrow, Common::Some(ends) if ends.len() == 2 && ends[0].width.is_finite())
        };
        let line = |at: Vec2| {
            let direction = cone.vector(at.push(height)).normalize();
            Some(AnalyticCurve::Line { origin: apex + direction * (self.centre - apex).dot(&direction), direction })
        };
        match at_height(height).swept(line) {
            Common::Some(curves) if curves.len() == 1 || curves.len() == 2 && are_parted() => {
                Some(Figure { curves, junctions: smallvec![apex] })
            }
            _ => None,
        }
    }
}
