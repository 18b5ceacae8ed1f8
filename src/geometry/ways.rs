//! The straight way between two sites in a shape's parameters, which tells one sheet from another.

use super::{Placed, Site};

/// The shares of a way at which it is looked at. No symmetry of a shape maps them to its ends.
pub(crate) const WAY_SHARES: [f64; 3] = [0.49, 0.27, 0.76];

impl Placed<'_> {
    /// The site at a share of the way, which leads over a seam if that is shorter.
    pub fn between(&self, [from, to]: [Site; 2], share: f64) -> Site {
        let [from, to] = [from, to].map(|site| self.spline.global(site));
        let at = [0, 1].map(|axis| {
            let ([lo, hi], change) = (self.spline.bases[axis].domain, to[axis] - from[axis]);
            if 2.0 * change.abs() > hi - lo && self.is_closed(axis) {
                lo + (from[axis] - lo + share * (change - (hi - lo).copysign(change))).rem_euclid(hi - lo)
            } else {
                from[axis] + share * change
            }
        });
        self.spline.locate(at)
    }

    /// Estimates whether the way stays within `distance` of its start.
    pub fn is_near(&self, ends @ [from, to]: [Site; 2], distance: f64) -> bool {
        let speed = self.patch(from.patch).speed;
        let travel = (0..2).map(|k| (from.at[k] - to.at[k]).abs() * speed[k]).sum::<f64>();
        from.patch == to.patch && travel <= distance || {
            let start = self.point(from);
            WAY_SHARES.iter().all(|&share| (self.point(self.between(ends, share)) - start).norm() <= distance)
        }
    }
}
