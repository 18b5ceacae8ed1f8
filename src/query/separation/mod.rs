//! The least distance between two shapes, and the largest deviation of one from another.
//!
//! Both are found by branch and bound over the cells of one shape, the base. Control points bound a cell to second
//! order, which settles an isolated extreme. Where the distance hardly changes, a [`model`] of the gap to the other
//! shape, the target, bounds it to eighth order, and only that polynomial is halved further.

mod cover;
mod derivatives;
mod descent;
mod feet;
mod floor;
mod largest;
mod least;
mod model;
mod pieces;
mod queue;
mod refinement;
mod shell;

use crate::api::{Context, Tolerance};
use crate::control::Control;
use crate::error::Result;
use crate::geometry::{Placed, Shape, Site, Spline};
use crate::intersect::Status;
use crate::intersect::tolerances::Distances;
use crate::numeric::{Vec3, rounding};

/// Proved bounds on a distance between two shapes, and a point of each that shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Separation {
    /// The distance is at least this.
    pub lower: f64,
    /// The distance is at most this.
    pub upper: f64,
    /// The point of the first shape and that of the second. Their distance is between the bounds, but for their rounding.
    pub xyz: [[f64; 3]; 2],
    /// The parameters of those points; on a curve the second is zero.
    pub parameters: [[f64; 2]; 2],
    /// [`Status::Complete`] if the bounds are within the tolerance of each other. They hold in either case.
    pub status: Status,
}

impl Context {
    /// Bounds the least distance between two shapes, and finds two points that are no further apart than `upper`.
    ///
    /// ```
    /// # use nurbsx::{Context, Frame, Surface, Tolerance};
    /// let [inner, outer] = [Surface::sphere(&Frame::default(), 1.0)?, Surface::sphere(&Frame::default(), 1.25)?];
    /// let found = Context::new().distance(&inner, &outer, Tolerance::new(1e-6)?)?;
    /// assert!(found.lower <= 0.25 && 0.25 <= found.upper && found.upper - found.lower <= 1e-6);
    /// # Ok::<(), nurbsx::Error>(())
    /// ```
    pub fn distance(&self, a: &dyn Shape, b: &dyn Shape, tolerance: Tolerance) -> Result<Separation> {
        self.controlled(|control| least_distance(a.opaque().0, b.opaque().0, f64::INFINITY, tolerance, control))
    }

    /// Bounds the largest distance of a point of `a` from `b`, the directed Hausdorff distance. It finds a point of
    /// `a` that is at least `lower` from all of `b`, and its nearest point of `b`.
    pub fn deviation(&self, a: &dyn Shape, b: &dyn Shape, tolerance: Tolerance) -> Result<Separation> {
        let setting = Setting::new(a.opaque().0, b.opaque().0, tolerance)?;
        Ok(setting.report(self.controlled(|control| largest::search(&setting, control))))
    }
}

/// The lesser of the distance and `limit`. The points mean nothing unless `upper` is below that.
pub(crate) fn least_distance(
    a: &Spline,
    b: &Spline,
    limit: f64,
    tolerance: Tolerance,
    control: &Control,
) -> Result<Separation> {
    let setting = Setting::new(a, b, tolerance)?;
    Ok(setting.report(least::search(&setting, limit, control)))
}

/// The two shapes of a call, measured from the origin of the first.
struct Setting<'a> {
    shapes: [Placed<'a>; 2],
    tolerance: f64,
    /// The distances of a search for one closest point, which may use up an eighth of the tolerance.
    fine: Distances,
    /// A bound on the rounding of the vector between two computed points, or control points of cells.
    noise: f64,
}

impl<'a> Setting<'a> {
    fn new(a: &'a Spline, b: &'a Spline, tolerance: Tolerance) -> Result<Self> {
        let [a, b] = [a.parametric("a")?, b.parametric("b")?];
        let noise =
            2.0 * (a.rounding + b.rounding) + rounding(8) * ((b.origin - a.origin).norm() + a.radius + b.radius);
        let export_error = rounding(1) * a.origin.norm().max(b.origin.norm());
        // Each of the two bounds has the noise.
        let distances = Distances::new(tolerance.distance(), (2.0 * noise).max(export_error))?;
        let fine = Distances::new((distances.tolerance / 8.0).max(crate::geometry::MAX_COORDINATE.recip()), 0.0)?;
        // Without its idle knots a shape needs fewer models. The small change counts as noise.
        let [first, second] = [a, b].map(|spline| {
            let reduced =
                spline.reduced().map(|own| (&own.spline, own.error + 2.0 * (own.spline.rounding - spline.rounding)));
            reduced.filter(|own| own.1 <= distances.negligible() / 4.0).unwrap_or((spline, 0.0))
        });
        let shapes =
            [first.0, second.0].map(|spline| Placed::new(spline, spline.origin - a.origin, distances.negligible()));
        Ok(Self { shapes, tolerance: distances.tolerance, fine, noise: noise + first.1 + second.1 })
    }

    /// A distance that changes no decision.
    fn negligible(&self) -> f64 {
        self.shapes[0].resolution
    }

    /// The vector from the second shape to the first.
    fn gap(&self, sites: [Site; 2]) -> Vec3 {
        self.shapes[0].point(sites[0]) - self.shapes[1].point(sites[1])
    }

    fn report(&self, ([lower, upper], sites): ([f64; 2], [Site; 2])) -> Separation {
        let splines = self.shapes.map(|shape| shape.spline);
        let point = |side: usize| Placed::alone(splines[side], 0.0).point(sites[side]) + splines[side].origin;
        Separation {
            lower,
            upper,
            xyz: [0, 1].map(|side| point(side).into()),
            parameters: [0, 1].map(|side| splines[side].global(sites[side])),
            status: if upper - lower <= self.tolerance { Status::Complete } else { Status::Partial },
        }
    }
}
