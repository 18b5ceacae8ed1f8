//! A bound, with rounding included, on the distance between a spline and a part of a conic.
//!
//! Each point of the spline has a *foot*, the nearest point of the whole conic. Bernstein coefficients bound the distance to it.
//! The legs of the control polygon bound the *slip*, which is how far the foot ever moves backwards or misses an end of the
//! range. The foot moves continuously, so it covers the range and keeps to it, but for the slip.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::spans::{Spans, euclidean};
use super::{Conic, ConicKind};
use crate::geometry::Frame;
use crate::numeric::chebyshev::ORDER;
use crate::numeric::{Interval, Net, Quad, Vec2, Vec3, binomials, box_around, halve, rounding};

/// A span is halved at most this often.
const HALVINGS: usize = 16;

/// A piece that may slip by more than this share of the tolerance is halved.
const SLIP: f64 = 1.0 / 64.0;

/// The foot of an end takes this many steps of Gauss and Newton.
const STEPS: usize = 3;

/// A bound on the rounded operations that make a point's coordinates in the conic's frame, with the skew of its axes; and
/// on those that make a coefficient or a distance of them.
const OPERATIONS: usize = 16;

/// A foot moves at most this many times as fast as its point, which is within half the radius of curvature.
const FOOT_SPEED: f64 = 2.0;

/// What is proved of a piece of the spline.
#[derive(Default)]
struct Bounds {
    distance: f64,
    slip: f64,
    /// The angle through which it turns about the centre.
    turn: f64,
}

/// The walk along a spline, in the conic's frame.
struct Walk<'a> {
    conic: &'a Conic,
    spans: &'a Spans,
    tolerance: f64,
    /// No control point is further from the conic's origin.
    reach: f64,
    found: Bounds,
}

/// The conic with its range and its bound, if that is within the tolerance.
pub(super) fn accepted(conic: Conic, spans: &Spans, tolerance: f64) -> Option<Conic> {
    let [x, y] = conic.axes.map(Vec3::from);
    let frame = Frame { origin: Vec3::from(conic.origin) - spans.start, axes: [x, y, x.cross(&y)] };
    let reach = frame.origin.norm() + spans.size;
    let mut walk = Walk { conic: &conic, spans, tolerance, reach, found: Bounds::default() };
    for span in spans.iter() {
        let local = |&[x, y, z, w]: &Quad| frame.local_vector(Vec3::new(x, y, z) - frame.origin * w).push(w).into();
        walk.cover(&span.iter().map(local).collect::<SmallVec<[Quad; ORDER]>>(), 0)?;
    }
    let range = match conic.kind {
        ConicKind::Line => conic.range,
        _ => walk.angles([Vec3::zeros(), spans.chord].map(|end| frame.local_point(end).xy()))?,
    };
    // Each end of the range, and each end of the spline, is off by rounding too.
    let slip = walk.found.slip + 2.0 * FOOT_SPEED * walk.rounding(0);
    let error_bound = (walk.found.distance + slip) * (1.0 + rounding(OPERATIONS));
    (error_bound <= tolerance).then_some(Conic { range, error_bound, ..conic })
}

impl Walk<'_> {
    /// A bound on how far rounding has moved a control point that was halved `depth` times.
    fn rounding(&self, depth: usize) -> f64 {
        self.spans.rounding() + rounding(OPERATIONS + 2 * depth * self.spans.degree) * self.reach * self.spans.spread
    }

    /// Adds the bounds of a Bezier curve, or fails if they are beyond the tolerance.
    fn cover(&mut self, piece: &[Quad], depth: usize) -> Option<()> {
        let points: SmallVec<[Vec3; ORDER]> = piece.iter().map(euclidean).collect();
        let (error, ends) = (self.rounding(depth), [points[0], points[points.len() - 1]]);
        let bounds = match self.conic.kind {
            ConicKind::Line if ends.iter().any(|end| end.yz().norm() > self.tolerance) => return None,
            ConicKind::Line => Some(beside_line(&points, error)),
            _ => Tube::new(self.conic.radii, piece, &points, error).map(|tube| Bounds {
                distance: tube.distance,
                slip: points.windows(2).map(|leg| (-tube.advance(leg, error).lo).max(0.0)).sum(),
                turn: ends[0].xy().perp(&ends[1].xy()).atan2(ends[0].xy().dot(&ends[1].xy())),
            }),
        };
        // A long piece has a loose bound, and may use only half of the tolerance. Each halving frees half of the rest.
        let aim = self.tolerance * (1.0 - 0.5 / f64::from(1 << depth));
        if let Some(own) = bounds.filter(|own| own.distance <= aim && own.slip <= SLIP * self.tolerance) {
            let Bounds { distance, slip, turn } = self.found;
            self.found = Bounds { distance: distance.max(own.distance), slip: slip + own.slip, turn: turn + own.turn };
            return (self.found.slip <= self.tolerance).then_some(());
        } else if depth == HALVINGS {
            return None;
        }
        let mut halves = [[0.0; 4]; 2 * ORDER];
        halve(Net { degree: [self.spans.degree, 0], points: piece }, 0, &mut halves);
        halves.chunks_exact(piece.len()).take(2).try_for_each(|half| self.cover(half, depth + 1))
    }

    /// The range on an ellipse. It is an estimate, so the ways from the spline's ends to its own count as slip.
    fn angles(&mut self, ends: [Vec2; 2]) -> Option<[f64; 2]> {
        let [a, b] = self.conic.radii;
        let point = |t: f64| Vec2::new(a * t.cos(), b * t.sin());
        let foot = |end: Vec2| {
            (0..STEPS).fold((end.y / b).atan2(end.x / a), |t, _| {
                let tangent = Vec2::new(-a * t.sin(), b * t.cos());
                t + (end - point(t)).dot(&tangent) / tangent.norm_squared()
            })
        };
        let start = if self.conic.kind == ConicKind::Circle { 0.0 } else { foot(ends[0]) };
        // An angle about the centre is in the same quadrant as its parameter, so the turn tells the number of laps.
        let sweep = if ends[0] == ends[1] { 0.0 } else { foot(ends[1]) - start };
        let sweep = (sweep + TAU * ((self.found.turn - sweep) / TAU).round()).min(TAU);
        let range = [start, start + sweep];
        for (end, t) in ends.into_iter().zip(range) {
            let way = [end, point(t)].map(|own| own.push(0.0));
            let tube = Tube::new([a, b], &way.map(|own| own.push(1.0).into()), &way, self.rounding(0))?;
            self.found.slip += tube.advance(&way, 0.0).most();
        }
        (range[0] < range[1] && (self.found.turn - sweep).abs() < PI).then_some(range)
    }
}

/// A curve is as near to the x axis as its control points are, and goes back no further. Those are off by `error`.
fn beside_line(points: &[Vec3], error: f64) -> Bounds {
    Bounds {
        distance: points.iter().map(|point| point.yz().norm_squared()).fold(0.0, f64::max).sqrt() + error,
        slip: points.windows(2).map(|leg| (leg[0].x - leg[1].x + 2.0 * error).max(0.0)).sum(),
        turn: 0.0,
    }
}

/// Where a Bezier curve is of the ellipse `f = x²/a² + y²/b² - 1 = 0` in the plane z = 0.
struct Tube {
    distance: f64,
    /// Holds the unit normals at the feet.
    normal: [Interval; 2],
}

impl Tube {
    /// `points` are the Euclidean form of `piece`, and off by `error`. Nothing unless the curve is on one side of an axis,
    /// and so near that its feet are unique.
    fn new([a, b]: [f64; 2], piece: &[Quad], points: &[Vec3], error: f64) -> Option<Self> {
        let ([lo, hi], most) = (box_around(points.iter().copied()), largest_value([a, b], piece));
        // The way towards the centre meets the ellipse within this.
        let radial = a * most / (2.0 - most) + error;
        let [x, y, z] = [0, 1, 2].map(|k| Interval::new(lo[k], hi[k]));
        let [x, y] = [x, y].map(|own| own.widened(radial + error));
        // Half the gradient at a foot, and the least of its length. On the ellipse, that depends on y alone.
        let half = [x * Interval::point(1.0 / (a * a)), y * Interval::point(1.0 / (b * b))];
        let at = |y: f64| (1.0 + (y / b).min(1.0).powi(2) * ((a - b) / b) * ((a + b) / b)).sqrt() / a;
        let slope = Interval::new(at(y.least()), at(y.most()));
        // At a distance s along the normal, f is 2 s slope plus at most s²/b². The curvature is at most 1/(b² slope).
        let bend = radial / (b * b);
        (most < 1.0 && FOOT_SPEED * bend <= slope.lo && x.least().max(y.least()) > 0.0).then(|| Self {
            distance: ((most / (2.0 * slope.lo - bend)).powi(2) + z.most().powi(2)).sqrt() + error,
            normal: half.map(|own| (own / slope).widened(rounding(OPERATIONS))),
        })
    }

    /// Holds the way that a foot goes, or more, while its point moves along a leg whose ends are off by `error`.
    fn advance(&self, leg: &[Vec3], error: f64) -> Interval {
        let [x, y] = [0, 1].map(|k| Interval::point(FOOT_SPEED * (leg[1][k] - leg[0][k])));
        (y * self.normal[0] - x * self.normal[1]).widened(2.0 * FOOT_SPEED * error)
    }
}

/// A bound on |f| along a Bezier curve: the Bernstein coefficients of its numerator, over the least squared weight.
fn largest_value([a, b]: [f64; 2], piece: &[Quad]) -> f64 {
    let (degree, mut sums) = (piece.len() - 1, [0.0; 2 * ORDER - 1]);
    let (mut scaled, mut size, mut lightest) = ([[0.0; ORDER]; 3], 0.0_f64, f64::MAX);
    for (i, (&[x, y, _, w], binomial)) in piece.iter().zip(binomials(degree)).enumerate() {
        let own = Vec3::new(x / a, y / b, w);
        (size, lightest) = (size.max(own.norm_squared()), lightest.min(w));
        (0..3).for_each(|k| scaled[k][i] = own[k] * binomial);
    }
    let [x, y, w] = scaled;
    for i in 0..=degree {
        for j in 0..ORDER {
            sums[i + j] += x[i] * x[j] + y[i] * y[j] - w[i] * w[j];
        }
    }
    let most = sums.iter().zip(binomials(2 * degree)).map(|(sum, binomial)| sum.abs() / binomial).fold(0.0, f64::max);
    if size.is_finite() { (most + rounding(OPERATIONS) * size) / (lightest * lightest) } else { f64::INFINITY }
}
