//! Two shapes in common coordinates, and the distances that follow from the tolerance.

use super::{Location, Unresolved};
use crate::certify::point_error;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{MAX_COORDINATE, Placed, Site, Spline};
use crate::numeric::{Jet, Vec3, rounding};
use crate::search::Block;

/// A site on each of the two shapes.
pub(crate) type Sites = [Site; 2];

/// The tolerance, and every distance that the solvers derive from it.
#[derive(Clone, Copy)]
pub(crate) struct Distances {
    pub tolerance: f64,
}

impl Distances {
    /// Refuses a tolerance that points with this rounding error would use up.
    pub fn new(tolerance: f64, rounding: f64) -> Result<Self> {
        let finest = (32.0 * rounding).max(1.0 / MAX_COORDINATE);
        if tolerance < finest {
            let message = format!(
                "tolerance = {tolerance:e} is finer than the coordinates can resolve; the finest is {:.1e}",
                1.05 * finest
            );
            return Err(Error::new(ErrorKind::ToleranceTooFine, message));
        }
        Ok(Self { tolerance })
    }

    /// A piece is dropped only when the shapes are proved further apart than this.
    #[inline]
    pub fn apart(&self) -> f64 {
        0.5 * self.tolerance
    }

    /// The shapes touch where they are found this close. Between this and [`Self::apart`] either
    /// reading is right, so every subdivision comes to an end.
    #[inline]
    pub fn touch(&self) -> f64 {
        0.75 * self.tolerance
    }

    /// A walk along a contact starts only this close, well inside the distance at which it ends.
    #[inline]
    pub fn close(&self) -> f64 {
        0.625 * self.tolerance
    }

    /// A distance that changes no decision.
    #[inline]
    pub fn negligible(&self) -> f64 {
        self.tolerance / 64.0
    }

    /// Borders this close are a seam, and one this short is a pole.
    pub fn resolution(&self) -> f64 {
        0.25 * self.tolerance
    }
}

impl std::ops::Deref for Pair<'_> {
    type Target = Distances;
    #[inline]
    fn deref(&self) -> &Distances {
        &self.distances
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pair<'a> {
    pub shapes: [Placed<'a>; 2],
    /// The origin of the common coordinates in the caller's.
    pub origin: Vec3,
    pub distances: Distances,
    /// A bound on the rounding of a point that is moved to the caller's coordinates.
    pub export_error: f64,
    /// Whether one shape is held against itself.
    pub is_itself: bool,
}

impl<'a> Pair<'a> {
    /// Refuses a tolerance that rounding would use up.
    pub fn new(a: &'a Spline, b: &'a Spline, tolerance: f64) -> Result<Self> {
        // Whatever the two share lies in the smaller.
        let smaller = if b.radius < a.radius { b } else { a };
        let origin = smaller.origin;
        let export_error = rounding(1) * (origin.norm() + 4.0 * smaller.radius);
        let distances = Distances::new(tolerance, a.rounding.max(b.rounding).max(export_error))?;
        let shapes =
            [a, b].map(|spline| Placed { spline, offset: spline.origin - origin, resolution: distances.resolution() });
        Ok(Self { shapes, origin, distances, export_error, is_itself: false })
    }

    pub fn swapped(self) -> Self {
        Self { shapes: [self.shapes[1], self.shapes[0]], ..self }
    }

    /// The largest error that a reported part may have in the common coordinates.
    #[inline]
    pub fn allowance(&self) -> f64 {
        self.tolerance - 2.0 * self.export_error
    }

    #[inline]
    pub fn jets(&self, sites: &Sites) -> [Jet; 2] {
        [self.shapes[0].jet(sites[0]), self.shapes[1].jet(sites[1])]
    }

    /// The point halfway between the shapes.
    pub fn middle(&self, sites: &Sites) -> Vec3 {
        let [a, b] = self.jets(sites);
        (a.point + b.point) * 0.5
    }

    /// The caller's parameters; zero on an implicit surface.
    pub fn parameters(&self, sites: &Sites) -> [[f64; 2]; 2] {
        let on = |spline: &Spline, site: Site| if spline.implicit.is_some() { [0.0; 2] } else { spline.global(site) };
        [on(self.shapes[0].spline, sites[0]), on(self.shapes[1].spline, sites[1])]
    }

    /// Sites in the caller's terms, with the point halfway between the shapes.
    pub fn location(&self, sites: &Sites) -> Location {
        let [a, b] = self.parameters(sites);
        Location { xyz: (self.middle(sites) + self.origin).into(), a, b }
    }

    pub fn sites(&self, location: &Location) -> Sites {
        [self.shapes[0].spline.locate(location.a), self.shapes[1].spline.locate(location.b)].map(Site::clamped)
    }

    pub fn unresolved(&self, Block(block): Block) -> Unresolved {
        let [a, b] = [0, 1].map(|side| block[side].map(|site| self.shapes[side].spline.global(site)));
        Unresolved { a, b }
    }

    /// A bound on the distance from `point` to both shapes at `sites`.
    pub fn error_at(&self, sites: &Sites, point: Vec3) -> f64 {
        point_error(&self.shapes[0], sites[0], point).max(point_error(&self.shapes[1], sites[1], point))
    }

    /// The size of the smaller of the two patches at `sites`.
    pub fn scale_at(&self, sites: &Sites) -> f64 {
        let size = |side: usize| self.shapes[side].patch(sites[side].patch).enclosure.size();
        size(0).min(size(1))
    }
}
