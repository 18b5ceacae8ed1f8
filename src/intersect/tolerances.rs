//! The distances and angles that the solvers share, and how each follows from the tolerance.
//!
//! Within half the tolerance shapes touch, beyond the tolerance they do not, and between the two either reading is
//! right. Each decision has a band of its own in that range, so that subdivision ends and neighbours agree:
//!
//! | share of the tolerance | between two surfaces |
//! |---|---|
//! | 0.59, [`Distances::firm`] | a contact is reported only if it comes this close somewhere |
//! | 0.68, [`Distances::parted`] | a piece of a model that is further apart is dropped, unless it is level |
//! | 0.76, [`Distances::level`] | a piece of a model that is nowhere further apart is level |
//! | 0.80, [`Distances::apart`] | cells and edges that are further apart are dropped, so an edge sees all that its faces do |
//! | 0.90, [`Distances::touch`] | a contact along an edge ends |

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::MAX_COORDINATE;

/// The remainder of a model of the gap between surfaces is at most this share of the tolerance.
pub(crate) const REMAINDER: f64 = 1.0 / 32.0;

/// Under such a model, the target's normals stay within this cosine of the direction of the gap.
pub(crate) const MODEL_COSINE: f64 = 0.9;

/// A model is tried once the target's normals vary by about this angle over the base.
pub(crate) const MODEL_ANGLE: f64 = 0.25;

/// At a larger sine than this, shapes that meet are beyond the tolerance within a few times that.
pub(crate) const PLAIN_SINE: f64 = 0.125;

/// A cell at or beside a pole is dropped only at a sine of at least this, at which a latitude shows each branch.
pub(crate) const POLE_SINE: f64 = 1.0 / 128.0;

/// A knot line is a crease where the normal turns by more than this many radians.
pub(crate) const CREASE_ANGLE: f64 = 1.0 / 512.0;

/// No contact is taken to be wider than this share of the smaller shape.
pub(crate) const WIDEST: f64 = 0.125;

/// A patch or a curve that leaves a border at this sine or more is soon clear of it.
pub(crate) const LEAVING_SINE: f64 = 0.25;

/// A piece of a model is steep only if it is this many times as long as its band is wide. Its middle is then clear of the
/// leaves at its ends.
pub(crate) const LEAST_ARC: f64 = 3.0;

/// A chain that ends on an arc at a sine of more than the inverse of this is not cut where it comes into its band.
pub(crate) const LONGEST_APPROACH: f64 = 64.0;

/// A way that is more than this many times as long as an arc is another curve.
pub(crate) const MOST_DETOUR: f64 = 2.0;

/// The rule of size: the part of a contact in which the gap is stationary is a point unless it is longer than the
/// contact is wide, plus this many times the tails in which the gap opens. At a touch `x^8` it is 2.7 times as long.
pub(crate) const CORE_OVER_TAILS: f64 = 3.0;

/// A true knot ends a contact if the gap of the continued pieces changes by at most this share of the surfaces' own.
pub(crate) const CONTINUED_RISE: f64 = 0.125;

/// The tolerance, and every distance that the solvers derive from it.
#[derive(Clone, Copy)]
pub(crate) struct Distances {
    pub tolerance: f64,
    apart: f64,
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
        Ok(Self { tolerance, apart: 0.5 * tolerance })
    }

    /// The distances between two surfaces, whose edges and cells must not drop what a model calls level.
    pub fn for_surfaces(self) -> Self {
        Self { apart: 0.8 * self.tolerance, ..self }
    }

    /// A piece is dropped only when the shapes are proved further apart than this.
    #[inline]
    pub fn apart(&self) -> f64 {
        self.apart
    }

    /// A walk along a contact starts only this close, well inside the distance at which it ends.
    #[inline]
    pub fn close(&self) -> f64 {
        0.75 * self.apart + 0.25 * self.tolerance
    }

    /// The shapes touch where they are found this close. Between this and [`Self::apart`] either
    /// reading is right, so every subdivision comes to an end.
    #[inline]
    pub fn touch(&self) -> f64 {
        0.5 * (self.apart + self.tolerance)
    }

    /// A model's gap that is wider than this proves the shapes more than half the tolerance apart.
    pub fn firm(&self) -> f64 {
        (0.5 + REMAINDER) / MODEL_COSINE * self.tolerance
    }

    /// Halfway from [`Self::firm`] to [`Self::level`], so that two models differ by less than either step.
    pub fn parted(&self) -> f64 {
        0.5 * (self.firm() + self.level())
    }

    /// A model's gap that is narrower than this is, with the remainder, within [`Self::apart`].
    pub fn level(&self) -> f64 {
        0.76 * self.tolerance
    }

    /// The error of a traced span. The gap along it is at most twice this, less than any ridge between two branches.
    #[inline]
    pub fn traced(&self) -> f64 {
        0.375 * self.tolerance
    }

    /// The widest gap along a curve that is made inside a contact. Its middle is then within the tolerance of both
    /// shapes, with the factor √2 of the bound.
    pub fn bridged(&self) -> f64 {
        1.2 * self.tolerance
    }

    /// Two points that each stand for the same place, and are within the tolerance of it, can be this far apart.
    #[inline]
    pub fn same_place(&self) -> f64 {
        2.0 * self.tolerance
    }

    /// An overlap that is narrower than this is a curve: its sides and ends could not be told from each other.
    pub fn sliver(&self) -> f64 {
        4.0 * self.same_place()
    }

    /// Cells this close to a pole are the pole. From there on, meridians that are a few degrees apart are distinct.
    pub fn pole(&self) -> f64 {
        32.0 * self.tolerance
    }

    /// What is within half the tolerance of a shape, and this close to an edge, makes that edge [`Self::firm`].
    pub fn hem(&self) -> f64 {
        self.firm() - 0.5 * self.tolerance
    }

    /// A distance that changes no decision.
    #[inline]
    pub fn negligible(&self) -> f64 {
        self.tolerance / 64.0
    }

    /// Points that are rounded by no more than this leave a model of the gap room for its remainder.
    pub fn resolved(&self) -> f64 {
        REMAINDER / 128.0 * self.tolerance
    }

    /// A slab this thin is a plane, and a model that is this close is exact.
    #[inline]
    pub fn thin(&self) -> f64 {
        4.0 * self.negligible()
    }

    /// A step of an iteration that moves a point by no more than this is its last.
    #[inline]
    pub fn converged(&self) -> f64 {
        self.negligible() / 4.0
    }

    /// The error of a point that is interpolated, which magnifies it.
    pub fn interpolated(&self) -> f64 {
        self.negligible() / 16.0
    }

    /// Cells this small are one leaf. Cutting up one that has no normal only makes more of them.
    pub fn speck(&self, has_normal: bool) -> f64 {
        self.tolerance / if has_normal { 8.0 } else { 2.0 }
    }

    /// Two places that are further apart are distinct, whichever points stand for them.
    #[inline]
    pub fn distinct(&self) -> f64 {
        2.0 * self.same_place()
    }

    /// Over this length a curve has a direction, whatever the tolerance does to its ends.
    pub fn directed(&self) -> f64 {
        2.0 * self.pole()
    }

    /// A cell that rises by this much from a shape passes through the whole band, with as much again to spare.
    #[inline]
    pub fn steep_rise(&self) -> f64 {
        4.0 * self.touch()
    }

    /// What a span that follows a contact may add to the error that the gap forces on it, and the most that both may be.
    pub fn followed(&self) -> [f64; 2] {
        [0.3 * self.tolerance, 0.9 * self.tolerance]
    }

    /// A border this short is a pole, and two that are twice this close are a seam.
    pub fn resolution(&self) -> f64 {
        0.25 * self.tolerance
    }

    /// Over this length, a curve on a shape of this `size` is straight within the tolerance.
    pub fn straight(&self, size: f64) -> f64 {
        (self.tolerance * size).sqrt()
    }

    /// A plain tangency of shapes of this `size` is no wider than this.
    pub fn plain_contact(&self, size: f64) -> f64 {
        4.0 * self.straight(size)
    }

    /// Surfaces of this `size` share an area if their gap is level at each of these distances.
    pub fn area_radii(&self, size: f64) -> [f64; 4] {
        [0.125, 1.0, 4.0, 16.0].map(|times| (times * self.straight(size)).min(WIDEST * size))
    }

    /// Surfaces of this `size` that meet at a larger sine cross; at a smaller one a model of the gap decides.
    /// It is the angle by which such a surface turns over [`Self::straight`].
    pub fn steep_sine(&self, size: f64) -> f64 {
        (self.straight(size) / size).min(MODEL_ANGLE / 16.0)
    }

    /// Two branches are one smooth curve if their chords over [`Self::straight`] meet at no more than this angle. A curve
    /// whose radius is a sixteenth of `size` turns by that much.
    pub fn smooth_angle(&self, size: f64) -> f64 {
        CREASE_ANGLE + 16.0 * self.steep_sine(size)
    }

    /// A gap with no more slope than this is stationary: it stays within the tolerance over all of `size`.
    pub fn flat_slope(&self, size: f64) -> f64 {
        self.same_place() / size
    }
}
