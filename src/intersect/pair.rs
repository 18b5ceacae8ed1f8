//! Two shapes in common coordinates.

use super::tolerances::{Distances, WIDEST};
use super::{Location, Unresolved};
use crate::certify::point_error;
use crate::error::Result;
use crate::geometry::{Beyond, Face, PatchId, Placed, Reduced, Site, Spline, WAY_SHARES};
use crate::numeric::{Jet, Vec3, rounding};
use crate::search::Open;

/// A site on each of the two shapes.
pub(crate) type Sites = [Site; 2];

/// The side of a surface, the parameter that is held, and the index of the knot line.
pub(crate) type KnotLine = (usize, usize, u32);

/// A point that two shapes have in common, with its sites.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub sites: Sites,
    pub point: Vec3,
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
        let shapes = [a, b].map(|spline| Placed::new(spline, spline.origin - origin, distances.resolution()));
        Ok(Self { shapes, origin, distances, export_error, is_itself: false })
    }

    /// The same shapes without their idle knots, so that those change no result. What that moves counts as an error.
    pub fn reduced(mut self) -> Self {
        let before = self.export_error;
        for side in 0..2 {
            // Fewer control points lie further out, and round more.
            let most = self.resolved().max(2.0 * self.shapes[side].spline.rounding);
            let holds = |own: &&Reduced| own.error <= self.negligible() && own.spline.rounding <= most;
            if let Some(own) = self.shapes[side].spline.reduced().filter(holds) {
                (self.shapes[side].spline, self.export_error) =
                    (&own.spline, self.export_error.max(before + own.error));
            }
        }
        self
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

    pub fn unresolved(&self, Open { block, reason }: Open) -> Unresolved {
        let [a, b] = [0, 1].map(|side| block.0[side].map(|site| self.shapes[side].spline.global(site)));
        Unresolved { a, b, reason }
    }

    /// A bound on the distance from `point` to both shapes at `sites`.
    pub fn error_at(&self, sites: &Sites, point: Vec3) -> f64 {
        point_error(&self.shapes[0], sites[0], point).max(point_error(&self.shapes[1], sites[1], point))
    }

    /// The size of the smaller of the two patches at `sites`. It sets first steps, and is no length of the geometry.
    pub fn scale_at(&self, sites: &Sites) -> f64 {
        let size = |side: usize| self.shapes[side].patch(sites[side].patch).enclosure.size();
        size(0).min(size(1))
    }

    /// A bound on the rounding of the vector between two computed points.
    pub fn rounding(&self) -> f64 {
        self.shapes[0].spline.rounding + self.shapes[1].spline.rounding
    }

    /// The size of the smaller shape.
    pub fn size(&self) -> f64 {
        (2.0 * self.shapes[0].spline.radius.min(self.shapes[1].spline.radius)).max(self.tolerance)
    }

    pub fn place(&self, sites: Sites) -> Place {
        Place { sites, point: self.middle(&sites) }
    }

    /// An upper estimate of how far from a crossing at this sine the surfaces still touch.
    pub fn blur(&self, sine: f64) -> f64 {
        (self.same_place() / sine).min(WIDEST * self.size()).max(self.same_place()) + self.tolerance
    }

    /// The sites at a share of the straight way in the parameters of either shape, if the other is within `limit` there.
    pub fn on_the_way(&self, [from, to]: [&Sites; 2], share: f64, limit: f64) -> Option<Sites> {
        let between = [0, 1].map(|side| self.shapes[side].between([from[side], to[side]], share));
        (0..2).find_map(|side| {
            let (mut sites, point) = (between, self.shapes[side].point(between[side]));
            let (foot, jet) = self.shapes[1 - side].foot(between[1 - side], point, Beyond::Stop);
            sites[1 - side] = foot;
            ((jet.point - point).norm() <= limit).then_some(sites)
        })
    }

    /// Estimates whether the shapes stay within `limit` all along that way.
    pub fn is_clear(&self, way: [&Sites; 2], limit: f64) -> bool {
        WAY_SHARES.iter().all(|&share| self.on_the_way(way, share, limit).is_some())
    }

    /// The distance between the shapes at `sites`.
    pub fn gap(&self, sites: &Sites) -> f64 {
        let [a, b] = self.jets(sites);
        (a.point - b.point).norm()
    }

    /// The smooth faces that hold two patches.
    pub fn faces(&self, patches: [PatchId; 2]) -> [Face; 2] {
        [0, 1].map(|side| self.shapes[side].spline.face_of(patches[side]))
    }

    /// The same pair, with each shape ending at the outline of a face.
    pub fn within(&self, faces: [Face; 2]) -> Self {
        Self { shapes: [0, 1].map(|side| Placed { face: Some(faces[side]), ..self.shapes[side] }), ..*self }
    }

    /// Whether two patches are in the smooth faces that the pair is [`Self::within`].
    pub fn holds(&self, patches: [PatchId; 2]) -> bool {
        self.faces(patches).map(Some) == self.shapes.map(|shape| shape.face)
    }

    /// [`Self::within`] the smooth faces at `sites`.
    pub fn around(&self, sites: &Sites) -> Self {
        self.within(self.faces(sites.map(|site| site.patch)))
    }
}
