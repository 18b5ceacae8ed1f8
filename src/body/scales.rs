//! The lengths at which a body is built and asked, as shares of the diagonal of its box.

use super::tree::{Corners, diagonal};
use crate::numeric::rounding;

const PRECISION: f64 = 1e-8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    pub size: f64,
    /// The rounding of a computed point.
    pub noise: f64,
}

impl Scales {
    pub fn new(corners: Corners) -> Self {
        let size = diagonal(corners);
        Self {
            size,
            noise: if size > 0.0 { rounding(64) * (corners[0].amax().max(corners[1].amax()) + size) } else { 0.0 },
        }
    }

    /// Those that have this [`Self::precision`].
    pub fn with_precision(precision: f64) -> Self {
        Self { size: precision / PRECISION, noise: 0.0 }
    }

    fn share(&self, share: f64) -> f64 {
        (share * self.size).max(4.0 * self.noise)
    }

    /// What a parameter curve may add to the gap of its edge.
    pub fn precision(&self) -> f64 {
        self.share(PRECISION)
    }

    /// The tolerance of a query that is given none. Files have at least seven digits.
    pub fn tolerance(&self) -> f64 {
        self.share(1e-6)
    }

    /// A gap under this is no sign that a projection has gone astray.
    pub fn usual_gap(&self) -> f64 {
        self.share(1e-5)
    }

    /// Edges that are further apart are not sewn, unless the host says so.
    pub fn sewing(&self) -> f64 {
        self.share(1e-4)
    }

    /// A loop that is open by more than this is broken.
    pub fn widest_gap(&self) -> f64 {
        self.share(1e-2)
    }
}
