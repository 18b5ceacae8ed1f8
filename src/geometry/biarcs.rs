//! Approximation of a curve by circular arcs and lines that follow its shape and its parametrisation.
//!
//! After Rajab and Piegl: a piece is replaced by the two arcs that share its ends and end tangents,
//! the difference is formed as a rational curve, and the piece is cut at that curve's largest
//! control point until all of them are within the tolerance.

use smallvec::SmallVec;

use super::patch::euclidean;
use super::{Site, Spline};
use crate::control::Meter;
use crate::numeric::roots::bracketed;
use crate::numeric::{Net, Quad, Vec3, binomials, restrict, rounding, unit};

/// The cosine of half the largest angle of an arc.
const LEAST_COSINE: f64 = 0.7;

/// A circular arc or a line as a rational quadratic, relative to the curve's origin, and the range
/// of the curve that it follows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bow {
    /// The ends, and between them the corner of the end tangents.
    pub points: [Vec3; 3],
    /// The cosine of half the angle; one for a line.
    pub cosine: f64,
    /// The weights are 1, `cosine × pace` and `pace²`, which moves the parameter and not the shape.
    pub pace: f64,
    pub range: [f64; 2],
}

impl Bow {
    /// The arc within a corner that has legs of one length; a line if it bulges by less than `flat`.
    fn new([start, corner, end]: [Vec3; 3], range: [f64; 2], flat: f64) -> Self {
        let middle = (start + end) * 0.5;
        if (corner - middle).norm() <= 2.0 * flat {
            return Self { points: [start, middle, end], cosine: 1.0, pace: 1.0, range };
        }
        let cosine = ((end - middle).norm() / (corner - start).norm()).min(1.0_f64.next_down());
        Self { points: [start, corner, end], cosine, pace: 1.0, range }
    }

    pub fn is_line(&self) -> bool {
        self.cosine == 1.0
    }

    fn homogeneous(&self) -> [Quad; 3] {
        let weights = [1.0, self.cosine * self.pace, self.pace * self.pace];
        [0, 1, 2].map(|i| (self.points[i] * weights[i]).push(weights[i]).into())
    }

    /// The point at a share of the range.
    pub fn point(&self, share: f64) -> Vec3 {
        Net { degree: [2, 0], points: &self.homogeneous() }.jet([share, 0.0]).point
    }

    /// The point halfway along the arc.
    pub fn middle(&self) -> Vec3 {
        ((self.points[0] + self.points[2]) * 0.5 + self.points[1] * self.cosine) / (1.0 + self.cosine)
    }

    /// The centre of an arc that is no line.
    pub fn centre(&self) -> Vec3 {
        let (middle, half) = ((self.points[0] + self.points[2]) * 0.5, (self.points[2] - self.points[0]) * 0.5);
        let up = self.points[1] - middle;
        let up = up - half * (up.dot(&half) / half.norm_squared());
        middle - up * (half.norm_squared() / up.norm_squared())
    }

    /// The share of the range at a point of the arc, from distances alone: on an arc of a circle, the
    /// distances to the two ends are in the proportion of the parameter's two parts.
    pub fn share_at(&self, point: Vec3) -> f64 {
        let (before, after) = ((point - self.points[0]).norm(), (point - self.points[2]).norm() * self.pace);
        if before > 0.0 { before / (before + after) } else { 0.0 }
    }

    /// Sets the pace so that the middle of the range is at the place nearest to `point`.
    fn paced(self, point: Vec3) -> Self {
        let pace = (point - self.points[0]).norm() / (point - self.points[2]).norm();
        Self { pace: if pace.is_nan() { 1.0 } else { pace.clamp(0.125, 8.0) }, ..self }
    }
}

/// What the arcs have to keep within the tolerance.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Follow {
    /// The distance at equal parameters.
    Parameter,
    /// As that, but a straight path is one line however its parameter runs.
    Shape,
}

/// The arcs of a curve in order; nothing if the meter runs out.
pub(crate) fn bows(curve: &Spline, tolerance: f64, follow: Follow, meter: &mut Meter) -> Option<Vec<Bow>> {
    let fitter = Fitter { curve, tolerance, follow };
    let (mut found, mut pending) = (Vec::new(), fitter.smooth_ranges());
    pending.reverse();
    while let Some(range) = pending.pop() {
        let spans = u64::from(fitter.site(range[1], false).patch[0] - fitter.site(range[0], true).patch[0]) + 1;
        if !(meter.spend(8 * spans * curve.degree()[0] as u64) && meter.keep::<Bow>(1)) {
            return None;
        }
        match fitter.fit(range) {
            Ok(bows) => found.extend(bows),
            Err(cut) if range[0] < cut && cut < range[1] => pending.extend([[cut, range[1]], [range[0], cut]]),
            Err(_) => return None,
        }
    }
    Some(found)
}

/// The ranges, from knot to knot, over which a curve is straight within the tolerance.
pub(crate) fn straight_paths(curve: &Spline, tolerance: f64) -> Vec<[f64; 2]> {
    let fitter = Fitter { curve, tolerance: 64.0 * tolerance, follow: Follow::Shape };
    fitter.smooth_ranges().into_iter().filter(|&range| fitter.straight_error(range) <= tolerance).collect()
}

struct Fitter<'a> {
    curve: &'a Spline,
    tolerance: f64,
    follow: Follow,
}

impl Fitter<'_> {
    /// The site of a parameter; at a knot, in the later span or the earlier.
    fn site(&self, t: f64, later: bool) -> Site {
        match self.curve.locate([t, 0.0]) {
            Site { patch: [span @ (1..), _], at: [0.0, _] } if !later => Site { patch: [span - 1, 0], at: [1.0, 0.0] },
            site => site,
        }
    }

    /// The point and the unit tangent, which where the curve stands still is that a little further in.
    fn frame(&self, t: f64, later: bool) -> (Vec3, Vec3) {
        let site = self.site(t, later);
        let patch = self.curve.patch(site.patch);
        let inward = |nudge: f64| patch.net().jet([site.at[0] + if later { nudge } else { -nudge }, 0.0]);
        let mut tangents = [0.0, f64::EPSILON.cbrt(), 1.0 / 64.0].into_iter().map(|nudge| inward(nudge).tangents[0]);
        let moving = tangents.find(|tangent| tangent.norm() > f64::EPSILON.sqrt() * patch.speed[0]);
        (inward(0.0).point, moving.and_then(unit).unwrap_or_default())
    }

    /// The ranges between corners and the ends of straight paths.
    fn smooth_ranges(&self) -> Vec<[f64; 2]> {
        let basis = &self.curve.bases[0];
        let mut ranges = vec![basis.range(0)];
        for span in 1..basis.span_count() {
            let [start, end] = basis.range(span);
            let is_straight = |span: u32| self.straight_error(basis.range(span)) <= self.tolerance / 64.0;
            let has_corner = basis.may_kink_before(span)
                && (self.frame(start, false).1 - self.frame(start, true).1).norm() > f64::EPSILON.cbrt();
            match ranges.last_mut() {
                Some(last) if !has_corner && is_straight(span - 1) == is_straight(span) => last[1] = end,
                _ => ranges.push([start, end]),
            }
        }
        ranges
    }

    /// The Bezier pieces of a range, each with its shares of the range.
    fn pieces(&self, range: [f64; 2]) -> impl Iterator<Item = (SmallVec<[Quad; 8]>, [f64; 2])> {
        let (first, last) = (self.site(range[0], true), self.site(range[1], false));
        (first.patch[0]..=last.patch[0]).map(move |span| {
            let own = [
                if span == first.patch[0] { first.at[0] } else { 0.0 },
                if span == last.patch[0] { last.at[0] } else { 1.0 },
            ];
            let net = self.curve.patch([span, 0]).net();
            let mut points = SmallVec::from_slice(net.points);
            restrict(net.degree, &mut points, 0, own);
            (points, own.map(|at| (self.curve.bases[0].global(span, at) - range[0]) / (range[1] - range[0])))
        })
    }

    fn noise(&self, range: [f64; 2]) -> f64 {
        let spans = self.site(range[0], true).patch[0]..=self.site(range[1], false).patch[0];
        4.0 * spans.map(|span| self.curve.patch([span, 0]).rounding).fold(0.0, f64::max)
    }

    /// A bound on the distance between a range of the curve and its chord, by the convex hull.
    fn straight_error(&self, range: [f64; 2]) -> f64 {
        let (start, end) = (self.frame(range[0], true).0, self.frame(range[1], false).0);
        let (chord, square) = (end - start, (end - start).norm_squared() + f64::MIN_POSITIVE);
        let distance =
            |point: Vec3| (point - start - chord * ((point - start).dot(&chord) / square).clamp(0.0, 1.0)).norm();
        self.pieces(range).flat_map(|(points, _)| points).map(|point| distance(euclidean(&point))).fold(0.0, f64::max)
            + self.noise(range)
    }

    /// A bound on the distance between an arc and the curve at equal parameters, and about where it is largest.
    fn error(&self, bow: &Bow) -> (f64, f64) {
        let (p, [lo, hi]) = (self.curve.degree()[0], bow.range);
        let mut worst = (0.0, 0.5 * (lo + hi));
        // Halving the difference twice brings its control points close to it.
        for quarter in
            (0..4).map(|i| [i, i + 1].map(|end| if end == 4 { hi } else { lo + (hi - lo) * f64::from(end) / 4.0 }))
        {
            for (points, shares) in self.pieces(quarter).filter(|_| quarter[0] < quarter[1]) {
                let ends = shares.map(|share| quarter[0] + (quarter[1] - quarter[0]) * share);
                let mut arc = bow.homogeneous();
                restrict([2, 0], &mut arc, 0, ends.map(|t| (t - lo) / (hi - lo)));
                for k in 0..=p + 2 {
                    let (mut numerator, mut weight) = (Vec3::zeros(), 0.0);
                    for j in k.saturating_sub(p)..=k.min(2) {
                        let factor = binomials(p)[k - j] * binomials(2)[j] * points[k - j][3] * arc[j][3];
                        (numerator, weight) =
                            (numerator + (euclidean(&points[k - j]) - euclidean(&arc[j])) * factor, weight + factor);
                    }
                    let error = numerator.norm() / weight;
                    if error > worst.0 || error.is_nan() {
                        worst = (
                            if error.is_nan() { f64::INFINITY } else { error },
                            ends[0] + (ends[1] - ends[0]) * k as f64 / (p + 2) as f64,
                        );
                    }
                }
            }
        }
        (worst.0 * (1.0 + rounding(8)) + self.noise(bow.range), worst.1)
    }

    /// A line, an arc or a biarc for the range, or else where to cut it.
    fn fit(&self, range @ [lo, hi]: [f64; 2]) -> Result<SmallVec<[Bow; 2]>, f64> {
        let ((start, leaving), (end, arriving)) = (self.frame(lo, true), self.frame(hi, false));
        let (chord, flat) = (end - start, self.tolerance / 64.0);
        let paced = |bow: Bow| bow.paced(self.frame(0.5 * (bow.range[0] + bow.range[1]), true).0);
        let fits = |bow: &Bow| bow.cosine >= LEAST_COSINE && self.error(bow).0 <= self.tolerance;

        let straightness = self.straight_error(range);
        if straightness <= flat || chord.norm() <= self.tolerance && straightness <= self.tolerance {
            let line = paced(Bow::new([start, (start + end) * 0.5, end], range, flat));
            return if self.follow == Follow::Shape || fits(&line) {
                Ok(SmallVec::from_slice(&[line]))
            } else {
                Err(self.near_knot(range, 0.5))
            };
        }
        let leg = chord.norm_squared() / (2.0 * chord.dot(&leaving));
        if leg > 0.0 && (start + leaving * leg - (end - arriving * leg)).norm() <= flat {
            let arc = paced(Bow::new([start, start + leaving * leg, end], range, flat));
            if fits(&arc) {
                return Ok(SmallVec::from_slice(&[arc]));
            }
        }
        // The biarc whose four legs have one length.
        let towards = chord.dot(&(leaving + arriving));
        let leg = chord.norm_squared()
            / (towards + (towards * towards + (leaving - arriving).norm_squared() * chord.norm_squared()).sqrt());
        let corners = [start + leaving * leg, end - arriving * leg];
        let joint = (corners[0] + corners[1]) * 0.5;
        let t = self.foot(range, joint, unit(corners[1] - corners[0]).unwrap_or_default());
        if !(leg.is_finite() && lo < t && t < hi && leaving.norm() * arriving.norm() > 0.5) {
            return Err(self.near_knot(range, 0.5));
        }
        let pair =
            [Bow::new([start, corners[0], joint], [lo, t], flat), Bow::new([joint, corners[1], end], [t, hi], flat)]
                .map(paced);
        let [first, second] =
            pair.map(|bow| if bow.cosine >= LEAST_COSINE { self.error(&bow) } else { (f64::INFINITY, t) });
        let (error, at) = if first.0 >= second.0 { first } else { second };
        if error <= self.tolerance {
            Ok(SmallVec::from_buf(pair))
        } else {
            Err(self.near_knot(range, ((at - lo) / (hi - lo)).clamp(0.4, 0.6)))
        }
    }

    /// The parameter in `range` at which the curve crosses the plane through `point` across `normal`.
    fn foot(&self, range: [f64; 2], point: Vec3, normal: Vec3) -> f64 {
        let height = |t: f64| (self.frame(t, true).0 - point).dot(&normal);
        let bracket = range.map(|t| (t, height(t)));
        if bracket[0].1 < 0.0 && bracket[1].1 > 0.0 {
            bracketed(bracket, height, |height| height.abs() <= self.tolerance / 64.0)
        } else {
            f64::NAN
        }
    }

    /// The parameter at a share of the range, or a knot near it, where the curve is less smooth.
    fn near_knot(&self, [lo, hi]: [f64; 2], share: f64) -> f64 {
        let t = lo + (hi - lo) * share;
        let site = self.site(t, true);
        let knot = self.curve.bases[0].global(site.patch[0], site.at[0].round());
        if (knot - t).abs() <= 0.25 * (hi - lo) { knot } else { t }
    }
}

/// A curve's arcs at a tolerance that depends on its size alone, with nested circles that enclose them.
#[derive(Debug)]
pub(crate) struct CoarseBows {
    pub error: f64,
    bows: Vec<Bow>,
    /// The centre and radius for each range of arcs that halving gives, in the order of a heap.
    circles: Vec<(Vec3, f64)>,
}

impl CoarseBows {
    /// The arcs' error as a share of the curve's size.
    const SHARE: f64 = 1.0 / 1024.0;

    /// Nothing if the knots are too coarse for it.
    pub(super) fn new(curve: &Spline) -> Option<Self> {
        let error = Self::SHARE * curve.radius;
        let bows = bows(curve, error, Follow::Parameter, &mut Meter::unlimited())?;
        let mut coarse = Self { error, circles: vec![(Vec3::zeros(), 0.0); 2 * bows.len().next_power_of_two()], bows };
        coarse.enclose(1, 0..coarse.bows.len());
        Some(coarse)
    }

    fn enclose(&mut self, index: usize, range: std::ops::Range<usize>) -> (Vec3, f64) {
        self.circles[index] = if let [bow] = self.bows[range.clone()] {
            // An arc of less than half a turn lies in the circle on its chord.
            ((bow.points[0] + bow.points[2]) * 0.5, 0.5 * (bow.points[2] - bow.points[0]).norm())
        } else {
            let middle = range.start + range.len() / 2;
            let (a, b) = (self.enclose(2 * index, range.start..middle), self.enclose(2 * index + 1, middle..range.end));
            ((a.0 + b.0) * 0.5, 0.5 * (b.0 - a.0).norm() + a.1.max(b.1))
        };
        self.circles[index]
    }

    /// Visits, in order, the arcs for which every enclosing circle `is_near`.
    pub fn for_each_near(&self, is_near: impl Fn(Vec3, f64) -> bool, mut visit: impl FnMut(&Bow)) {
        let mut pending = vec![(1, 0..self.bows.len())];
        while let Some((index, range)) = pending.pop() {
            let middle = range.start + range.len() / 2;
            match range.len() {
                _ if !is_near(self.circles[index].0, self.circles[index].1) => {}
                1 => visit(&self.bows[range.start]),
                _ => pending.extend([(2 * index + 1, middle..range.end), (2 * index, range.start..middle)]),
            }
        }
    }
}
