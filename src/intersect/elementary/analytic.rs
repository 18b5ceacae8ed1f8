//! Lines and ellipses.

use std::f64::consts::TAU;

use crate::numeric::Vec3;

/// The nearest point of a long ellipse takes this many steps of Gauss and Newton.
const STEPS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) enum AnalyticCurve {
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

impl AnalyticCurve {
    /// The ellipse with these half axes, which are at right angles.
    pub fn ellipse(centre: Vec3, axes: [Vec3; 2]) -> Self {
        Self::Ellipse { centre, axes, duals: axes.map(|axis| axis / axis.norm_squared()) }
    }

    /// The most that a point moves for a unit of the parameter, but for a factor of √2.
    pub fn speed(&self) -> f64 {
        match self {
            Self::Line { .. } => 1.0,
            Self::Ellipse { axes: [a, b], .. } => a.norm_squared().max(b.norm_squared()).sqrt(),
        }
    }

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
