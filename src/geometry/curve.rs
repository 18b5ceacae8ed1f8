//! NURBS curves.

use std::sync::Arc;

use super::sealed::{Opaque, Sealed};
use super::{Basis, Shape, Spline};
use crate::error::Result;

/// A NURBS curve in space. It cannot change, is cheap to clone, and may be used from any thread.
///
/// A plane curve is one whose third coordinate is zero.
#[derive(Clone, Debug)]
pub struct Curve(pub(crate) Arc<Spline>);

impl Curve {
    /// A curve of `degree` 1 to 32 from its full knot vector, clamped or not, its Euclidean control
    /// points and, if it is rational, their positive weights.
    ///
    /// An inner knot may be repeated more often than the degree if the curve is continuous there.
    pub fn new(degree: usize, knots: &[f64], points: &[[f64; 3]], weights: Option<&[f64]>) -> Result<Self> {
        let bases = [Basis::with_joints(degree, knots)?, Basis::constant()];
        Ok(Self(Arc::new(Spline::new(bases, points, weights)?)))
    }

    /// The part of the curve over `domain`, with the same parameter.
    pub fn restricted(&self, domain: [f64; 2]) -> Result<Self> {
        let bases = [self.0.bases[0].restricted(domain)?, Basis::constant()];
        Ok(Self(Arc::new(self.0.derived(bases, self.0.points.clone()))))
    }

    /// Gives the curve a name for journals and pictures, once.
    pub fn set_name(&self, name: &str) -> Result<()> {
        self.0.identity.set_name(name)
    }

    /// The first and last parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.0.bases[0].domain
    }

    /// The point at `t`.
    pub fn point(&self, t: f64) -> Result<[f64; 3]> {
        Ok(self.derivatives(t, 0)?[0])
    }

    /// The point at `t` and then its derivatives up to `order`. At a knot they are the later span's.
    pub fn derivatives(&self, t: f64, order: usize) -> Result<Vec<[f64; 3]>> {
        self.0.derivatives([t, 0.0], [order, 0], ["t", ""])
    }
}

impl Sealed for Curve {
    fn opaque(&self) -> Opaque<'_> {
        Opaque(&self.0)
    }
}

impl Shape for Curve {}
