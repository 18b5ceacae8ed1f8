//! The unit normals of a surface.

use super::{Placed, Surface, in_domain};
use crate::error::{Result, invalid, require};
use crate::numeric::{Vec3, rounding, unit};

/// A border is a pole if it is no longer than this many times the rounding of a point, as at the finest tolerance.
const POLE_ROUNDINGS: f64 = 8.0;

impl Surface {
    /// The unit normal at each pair of `parameters`, such as those of hits or closest points.
    ///
    /// It is along the derivative by u times that by v. At a pole it is the limit along the meridian, at a
    /// crease that of the later span, and zero where the surface has none.
    pub fn normals(&self, parameters: &[[f64; 2]]) -> Result<Vec<[f64; 3]>> {
        require!(self.0.implicit.is_none(), "surface is implicit, and has no parameters: ask for its implicit_normals");
        let noise = self.0.rounding.max(rounding(1) * self.0.origin.norm());
        let shape = Placed::alone(&self.0, POLE_ROUNDINGS * noise);
        let normal = |(i, pair): (usize, &[f64; 2])| {
            let inside = |k: usize| in_domain(format_args!("parameters[{i}][{k}]"), pair[k], self.0.bases[k].domain);
            let site = self.0.locate([inside(0)?, inside(1)?]);
            Ok(shape.normal(site, &shape.jet(site)).unwrap_or_default().into())
        };
        parameters.iter().enumerate().map(normal).collect()
    }

    /// The unit gradient of an implicit surface at each of `points`, or zero where that vanishes.
    pub fn implicit_normals(&self, points: &[[f64; 3]]) -> Result<Vec<[f64; 3]>> {
        let implicit =
            self.0.implicit.as_ref().ok_or_else(|| invalid!("surface is not implicit: ask for its normals"))?;
        let normal = |(i, &point): (usize, &[f64; 3])| {
            let gradient: Vec3 = implicit.value_and_gradient(point.into()).1;
            require!(
                point.iter().chain(&gradient).all(|x| x.is_finite()),
                "points[{i}] = {point:?} is not finite, or too large"
            );
            Ok(unit(gradient / gradient.amax()).unwrap_or_default().into())
        };
        points.iter().enumerate().map(normal).collect()
    }
}
