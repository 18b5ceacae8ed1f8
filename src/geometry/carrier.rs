//! The surface that carries a face, in the parameters that its kind has by nature.

use super::spline::MAX_ORDER;
use super::{Frame, Surface};
use crate::error::{Result, require};
use crate::numeric::{Jet, Vec2, Vec3};

/// On a cone and a torus, u is the angle about the frame's axis.
#[derive(Clone, Debug)]
pub(crate) enum Carrier {
    /// u and v are the frame's x and y.
    Plane(Frame),
    /// v is the height, at which the radius is `radius + slope * v`. A cylinder has no slope.
    Cone {
        frame: Frame,
        radius: f64,
        slope: f64,
    },
    /// v is the angle about the tube, from its outer equator. A sphere has a `major` radius of zero. Where the tube
    /// reaches the axis it ends there, as an apple if `major` is positive, and else as a lemon.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Spline(Surface),
}

impl Carrier {
    /// The frame of a plane, a cone or a torus.
    pub fn frame(&self) -> Option<&Frame> {
        match self {
            Self::Plane(frame) | Self::Cone { frame, .. } | Self::Torus { frame, .. } => Some(frame),
            Self::Spline(_) => None,
        }
    }

    /// A height over the surface, which is at most the distance and changes no faster. Zero for a spline.
    #[inline]
    pub fn height(&self, point: Vec3) -> f64 {
        let local = self.frame().map_or_else(Vec3::zeros, |frame| frame.local_point(point));
        match *self {
            Self::Cone { radius, slope, .. } => {
                (local.xy().norm() - radius - slope * local.z) / (1.0 + slope * slope).sqrt()
            }
            Self::Torus { major, minor, .. } => Vec2::new(local.xy().norm() - major, local.z).norm() - minor,
            _ => local.z,
        }
    }

    /// As [`Surface::derivatives`].
    pub fn derivatives(&self, at: Vec2, order: usize) -> Result<Vec<Vec3>> {
        require!(order <= MAX_ORDER, "order = {order} is above the limit of {MAX_ORDER}");
        // Each derivative of a circle is a quarter turn ahead of the one before.
        let circle = |angle: f64, times: usize| (0..times).fold([angle.cos(), angle.sin()], |[x, y], _| [-y, x]);
        let meridian = |j: usize| match (self, j) {
            (&Self::Torus { major, minor, .. }, _) => {
                let [x, y] = circle(at.y, j);
                [major * f64::from(j == 0) + minor * x, minor * y]
            }
            (&Self::Cone { radius, slope, .. }, 0) => [radius + slope * at.y, at.y],
            (&Self::Cone { slope, .. }, 1) => [slope, 1.0],
            _ => [0.0; 2],
        };
        let local = |(i, j): (usize, usize)| match (self, i, j) {
            (Self::Plane(_), 0, 0) => at.push(0.0),
            (Self::Plane(_), ..) => Vec3::new(f64::from((i, j) == (1, 0)), f64::from((i, j) == (0, 1)), 0.0),
            _ => {
                let ([x, y], [radius, height]) = (circle(at.x, i), meridian(j));
                Vec3::new(x * radius, y * radius, height * f64::from(i == 0))
            }
        };
        let orders = (0..=order).flat_map(|i| (0..=order).map(move |j| (i, j)));
        Ok(match self {
            Self::Spline(surface) => surface.derivatives(at.x, at.y, order)?.into_iter().map(Vec3::from).collect(),
            Self::Plane(frame) | Self::Cone { frame, .. } | Self::Torus { frame, .. } => orders
                .map(|own| if own == (0, 0) { frame.point(local(own)) } else { frame.vector(local(own)) })
                .collect(),
        })
    }

    #[inline]
    pub fn jet(&self, at: Vec2) -> Jet {
        let revolved = |frame: &Frame, [radius, height]: [f64; 2], [outward, upward]: [f64; 2]| {
            let ((sine, cosine), [x, y, z]) = (at.x.sin_cos(), frame.axes);
            let (radial, around): (Vec3, Vec3) = (x * cosine + y * sine, y * cosine - x * sine);
            let point = frame.origin + radial * radius + z * height;
            Jet { point, tangents: [around * radius, radial * outward + z * upward] }
        };
        match self {
            Self::Plane(frame) => Jet { point: frame.point(at.push(0.0)), tangents: [frame.axes[0], frame.axes[1]] },
            Self::Cone { frame, radius, slope } => revolved(frame, [radius + slope * at.y, at.y], [*slope, 1.0]),
            Self::Torus { frame, major, minor } => {
                let (sine, cosine) = at.y.sin_cos();
                revolved(frame, [major + minor * cosine, minor * sine], [-minor * sine, minor * cosine])
            }
            Self::Spline(surface) => surface.0.jet(at.into()),
        }
    }
}
