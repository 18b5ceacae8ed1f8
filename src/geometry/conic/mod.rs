//! Recognition of a spline as a line, a circle or an ellipse, with one distance as the only threshold, as Rajab and Piegl ask.
//!
//! A fit proposes and decides nothing; a bound on the whole spline accepts.

mod deviation;
mod fit;
mod spans;

use crate::numeric::{Vec3, perpendicular, unit};
use fit::Samples;
use spans::Spans;

/// What a [`Conic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConicKind {
    /// The points `origin + t axes[0]`.
    Line,
    /// An ellipse whose radii are equal. Its range starts at zero.
    Circle,
    /// The points `origin + radii[0] cos(t) axes[0] + radii[1] sin(t) axes[1]`.
    Ellipse,
}

/// The part of a line, a circle or an ellipse that a spline is, within the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conic {
    /// The simplest kind that was found to fit.
    pub kind: ConicKind,
    /// The start of a line, or the centre.
    pub origin: [f64; 3],
    /// Two unit vectors at right angles.
    pub axes: [[f64; 3]; 2],
    /// The major and the minor radius; zero for a line.
    pub radii: [f64; 2],
    /// The parameters at the spline's start and end, which rise: a length, or an angle that grows by 2π round a whole loop.
    pub range: [f64; 2],
    /// A proved bound on the distance of each point of the spline from this part, of each point of this part from the
    /// spline, and between their ends. The two have different parameters.
    pub error_bound: f64,
}

/// How far a conic may be from a spline: what the spline's own error leaves of the tolerance of its call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room(pub f64);

impl Room {
    /// That of a spline which is no curve in space.
    pub const NONE: Self = Self(0.0);

    /// The difference, rounded down.
    pub fn left(tolerance: f64, error: f64) -> Self {
        Self((tolerance - error).next_down())
    }
}

/// Splines with the same numbers are equal, whatever the tolerances at which they were found.
impl PartialEq for Room {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Conic {
    /// The point at `t`, which may be outside the range.
    pub fn point(&self, t: f64) -> [f64; 3] {
        let [x, y] = match self.kind {
            ConicKind::Line => [t, 0.0],
            _ => [self.radii[0] * t.cos(), self.radii[1] * t.sin()],
        };
        (Vec3::from(self.origin) + (Vec3::from(self.axes[0]) * x + Vec3::from(self.axes[1]) * y)).into()
    }

    /// What a clamped spline of at most degree seven is. It is polynomial without `weights`.
    pub(crate) fn of(
        (degree, knots): (usize, &[f64]),
        points: &[[f64; 3]],
        weights: Option<&[f64]>,
        Room(tolerance): Room,
    ) -> Option<Self> {
        let spans = Spans::new((degree, knots), points, weights).filter(|_| tolerance > 0.0)?;
        let accepted = |candidate: Self| deviation::accepted(candidate, &spans, tolerance);
        Self::chord(&spans).and_then(accepted).or_else(|| {
            let samples = Samples::new(&spans, tolerance)?;
            samples.circle().and_then(accepted).or_else(|| samples.ellipses().find_map(accepted))
        })
    }

    /// The line between the ends, so that it keeps them.
    fn chord(spans: &Spans) -> Option<Self> {
        let direction = unit(spans.chord)?;
        Some(Self {
            kind: ConicKind::Line,
            origin: spans.start.into(),
            axes: [direction.into(), perpendicular(direction).into()],
            radii: [0.0; 2],
            range: [0.0, spans.chord.norm()],
            error_bound: f64::INFINITY,
        })
    }
}
