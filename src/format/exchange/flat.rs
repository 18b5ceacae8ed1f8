//! Planes that a file gives as bilinear splines.

use super::{Form, Sheet};
use crate::geometry::{Carrier, Frame};

/// Corners that are within this share of their distance from a plane are in it: files have about nine digits.
const FLAT: f64 = 1e-8;

impl Sheet {
    /// The whole plane, with the same normal but other parameters, if it is one flat and convex bilinear patch.
    pub fn as_plane(&self) -> Option<Self> {
        let spline = match &self.form {
            Form::Mapped(basis, map) => {
                return Some(Self { is_flipped: self.is_flipped, ..basis.as_plane()?.mapped(map) });
            }
            Form::Carrier(Carrier::Spline(surface)) if surface.0.points.len() == 4 => surface,
            _ => return None,
        };
        let [u, v] = spline.domain();
        let corners = [[u[0], v[0]], [u[1], v[0]], [u[1], v[1]], [u[0], v[1]]].map(|at| spline.0.jet(at).point);
        let [a, b, c, d] = corners;
        let (centre, normal) = (0.25 * (a + b + c + d), (c - a).cross(&(d - b)));
        let frame = Frame::new(centre.into(), normal.into(), (b - a).into()).ok()?;
        let off = frame.local_point(a).z.abs();
        let turn = |i: usize| (corners[(i + 1) % 4] - corners[i]).cross(&(corners[(i + 3) % 4] - corners[i]));
        let is_plane = off <= FLAT * (c - a).norm() && (0..4).all(|i| turn(i).dot(&normal) > 0.0);
        let plane: Self = Form::Carrier(Carrier::Plane(frame)).into();
        is_plane.then_some(Self { is_flipped: self.is_flipped, error: self.error + off, ..plane })
    }
}
