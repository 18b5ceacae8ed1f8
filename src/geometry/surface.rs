//! NURBS surfaces.

use std::sync::Arc;

use super::sealed::{Opaque, Sealed};
use super::{Basis, Shape, Spline};
use crate::error::{Result, require};

/// A NURBS surface, a Gregory patch or an implicit surface. It cannot change, is cheap to clone, and may be used from any thread.
#[derive(Clone, Debug)]
pub struct Surface(pub(crate) Arc<Spline>);

impl Surface {
    /// A surface of `degree` 1 to 32 in u and in v, from its full knot vectors, clamped or not, its
    /// Euclidean control points with v running fastest and, if it is rational, their positive weights.
    ///
    /// An inner knot may be repeated more often than the degree if the surface is continuous there.
    pub fn new(degree: [usize; 2], knots: [&[f64]; 2], points: &[[f64; 3]], weights: Option<&[f64]>) -> Result<Self> {
        let basis = |axis: usize, name: &str| Basis::with_joints(degree[axis], knots[axis]).map_err(|e| e.within(name));
        Ok(Self(Arc::new(Spline::new([basis(0, "u")?, basis(1, "v")?], points, weights)?)))
    }

    /// The part of the surface over a range of u and a range of v, with the same parameters.
    pub fn restricted(&self, domain: [[f64; 2]; 2]) -> Result<Self> {
        require!(
            self.0.implicit.is_none() && self.0.gregory.is_none(),
            "domain: only a NURBS surface can be restricted"
        );
        let basis = |axis: usize, name: &str| self.0.bases[axis].restricted(domain[axis]).map_err(|e| e.within(name));
        Ok(Self(Arc::new(self.0.derived([basis(0, "u")?, basis(1, "v")?], self.0.points.clone()))))
    }

    /// Gives the surface a name for journals and pictures, once.
    pub fn set_name(&self, name: &str) -> Result<()> {
        self.0.identity.set_name(name)
    }

    /// The range of u and the range of v; the unit square for an implicit surface.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        [self.0.bases[0].domain, self.0.bases[1].domain]
    }

    /// The point at `(u, v)`.
    pub fn point(&self, u: f64, v: f64) -> Result<[f64; 3]> {
        Ok(self.derivatives(u, v, 0)?[0])
    }

    /// The partial derivatives up to `order` in each parameter: entry `i * (order + 1) + j` is taken
    /// `i` times by u and `j` times by v. At a knot they are the later span's.
    pub fn derivatives(&self, u: f64, v: f64, order: usize) -> Result<Vec<[f64; 3]>> {
        self.0.derivatives([u, v], [order; 2], ["u", "v"])
    }
}

impl Sealed for Surface {
    fn opaque(&self) -> Opaque<'_> {
        Opaque(&self.0)
    }
}

impl Shape for Surface {}
