//! A B-spline curve that can still be cut, turned round and joined.

use smallvec::SmallVec;

use super::{Map, Read, broken};
use crate::geometry::{Basis, Curve};
use crate::numeric::{Vec3, Vec4, box_around, rounding};

/// The highest degree that is read. What is above the kernel's limit is approximated.
const MAX_READ_DEGREE: usize = 128;

/// A cut this near a knot, as a share of the piece, is made at the knot and leaves no sliver of a span.
const SLIVER: f64 = 1e-9;

/// Newton's method needs a handful of steps from the nearest sample; these also allow for halved ones.
const NEWTON_STEPS: usize = 24;

/// Its knots are clamped, and none inside is repeated more often than the degree.
#[derive(Clone, Debug)]
pub(in crate::format) struct Nurbs {
    pub degree: usize,
    pub knots: Vec<f64>,
    /// Homogeneous.
    pub points: Vec<Vec4>,
    /// An estimate of how far it is from what it stands for.
    pub error: f64,
}

pub(super) fn euclidean(point: &Vec4) -> Vec3 {
    point.xyz() / point.w
}

/// The parameter in `range` at which a curve is nearest to `target`, searched from `start`, and the distance there.
pub(super) fn descend(jet: impl Fn(f64) -> [Vec3; 2], target: Vec3, start: f64, [lo, hi]: [f64; 2]) -> (f64, f64) {
    let (mut t, mut here, mut share) = (start, jet(start), 1.0);
    for _ in 0..NEWTON_STEPS {
        let next = (t + share * (target - here[0]).dot(&here[1]) / here[1].norm_squared()).clamp(lo, hi);
        if next.is_nan() || (next - t).abs() <= rounding(2) * t.abs() {
            break;
        }
        let there = jet(next);
        if (there[0] - target).norm_squared() < (here[0] - target).norm_squared() {
            (t, here, share) = (next, there, 1.0);
        } else {
            share *= 0.5;
        }
    }
    (t, (here[0] - target).norm())
}

impl Nurbs {
    /// Checks a curve as a file has it, clamps it, and closes it where a knot breaks it.
    pub fn new(degree: usize, knots: Vec<f64>, points: &[Vec3], weights: Option<&[f64]>) -> Read<Self> {
        if !(1..=MAX_READ_DEGREE).contains(&degree) {
            return Err(broken!("the degree {degree} is not from 1 to {MAX_READ_DEGREE}"));
        }
        let count = points.len();
        if count <= degree || knots.len() != count + degree + 1 {
            return Err(broken!("{count} control points and {} knots do not fit the degree {degree}", knots.len()));
        }
        if weights.is_some_and(|weights| weights.len() != count || !weights.iter().all(|&weight| weight > 0.0)) {
            return Err(broken!("the weights are not {count} positive numbers"));
        }
        Basis::check_order(&knots)?;
        let weighted = |(i, point): (usize, &Vec3)| point.push(1.0) * weights.map_or(1.0, |weights| weights[i]);
        let given = Self { degree, knots, points: points.iter().enumerate().map(weighted).collect(), error: 0.0 };
        let [lo, hi] = given.domain();
        let joints = given.breaks().filter(|&(_, repeats)| repeats > degree).map(|(knot, _)| knot);
        let ends: Vec<f64> = [lo].into_iter().chain(joints).chain([hi]).collect();
        Self::joined(ends.windows(2).map(|pair| given.cut([pair[0], pair[1]])).collect::<Read<_>>()?)
    }

    /// Its parameter runs from 0, and by 1 along each segment.
    pub fn polyline(points: &[Vec3]) -> Read<Self> {
        let last = points.len().saturating_sub(1);
        Self::new(1, [0].into_iter().chain(0..=last).chain([last]).map(|knot| knot as f64).collect(), points, None)
    }

    pub fn bezier(points: Vec<Vec4>, [lo, hi]: [f64; 2]) -> Self {
        let knots = (0..2 * points.len()).map(|i| if i < points.len() { lo } else { hi }).collect();
        Self { degree: points.len() - 1, knots, points, error: 0.0 }
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.points.len()]]
    }

    pub fn ends(&self) -> [Vec3; 2] {
        [0, self.points.len() - 1].map(|i| euclidean(&self.points[i]))
    }

    /// The diagonal of the box of its control points.
    pub fn size(&self) -> f64 {
        let [lo, hi] = box_around(self.points.iter().map(euclidean));
        (hi - lo).norm()
    }

    /// The inner knots, and how often each is repeated.
    pub fn breaks(&self) -> impl Iterator<Item = (f64, usize)> {
        inner_knots(&self.knots, self.domain())
    }

    /// The index of the last knot at or before `t` that starts a span.
    fn span(&self, t: f64) -> usize {
        let end = self.domain()[1];
        self.degree + self.knots[self.degree + 1..self.points.len()].partition_point(|&knot| knot <= t && knot < end)
    }

    /// The point and the derivative, by de Boor's algorithm.
    pub fn jet(&self, t: f64) -> [Vec3; 2] {
        self.jet_in(self.span(t), t)
    }

    fn jet_in(&self, span: usize, t: f64) -> [Vec3; 2] {
        let degree = self.degree;
        let mut level = SmallVec::<[Vec4; 8]>::from_slice(&self.points[span - degree..=span]);
        let knots = &self.knots[span - degree..];
        (1..degree).for_each(|round| blend(&mut level, knots, degree, round, t));
        let slope = (level[1] - level[0]) * (degree as f64 / (knots[degree + 1] - knots[degree]));
        blend(&mut level, knots, degree, degree, t);
        let point = euclidean(&level[0]);
        [point, (slope.xyz() - point * slope.w) / level[0].w]
    }

    /// The parameter in `range` that is nearest to `target`, and the distance there.
    pub fn nearest(&self, target: Vec3, [from, to]: [f64; 2]) -> (f64, f64) {
        let range = |span: usize| [self.knots[span].max(from), self.knots[span + 1].min(to)];
        let least_distance = |span: usize| {
            let [lo, hi] = box_around(self.points[span - self.degree..=span].iter().map(euclidean));
            ((target.sup(&lo).inf(&hi) - target).norm(), span)
        };
        let spans = (self.span(from)..=self.span(to)).filter(|&span| range(span)[0] < range(span)[1]);
        let mut spans: Vec<_> = spans.map(least_distance).collect();
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (from, f64::INFINITY);
        for (bound, span) in spans {
            if bound >= best.1 {
                break;
            }
            let ([lo, hi], steps) = (range(span), 2 * self.degree);
            let samples = (0..=steps).map(|i| (lo + (hi - lo) * i as f64 / steps as f64).min(hi));
            let samples: SmallVec<[_; 8]> = samples.map(|t| (t, (self.jet_in(span, t)[0] - target).norm())).collect();
            let is_lowest = |&i: &usize| samples[i].1 <= samples[i.max(1) - 1].1.min(samples[(i + 1).min(steps)].1);
            for i in (0..=steps).filter(is_lowest) {
                let found = descend(|t| self.jet_in(span, t), target, samples[i].0, [lo, hi]);
                best = if found.1 < best.1 { found } else { best };
            }
        }
        best
    }

    /// The part over a range, with the same parameter and only the control points that it needs.
    pub fn cut(&self, [from, to]: [f64; 2]) -> Read<Self> {
        let ([lo, hi], degree) = (self.domain(), self.degree);
        let (from, to) = (from.max(lo), to.min(hi));
        let snapped = |t: f64| {
            let near = self.knots[self.span(t)..][..2].iter().find(|&knot| (knot - t).abs() <= SLIVER * (to - from));
            near.copied().unwrap_or(t)
        };
        let [from, to] = [from, to].map(snapped);
        if from >= to || from.is_nan() || to.is_nan() {
            return Err(broken!("the range of the curve's parameter is empty"));
        }
        let (first, last) = (self.span(from), self.knots.partition_point(|&knot| knot < to) - 1);
        let knots = self.knots[first - degree..=last + degree + 1].to_vec();
        let part = Self { degree, knots, points: self.points[first - degree..=last].to_vec(), error: self.error };
        Ok(part.clamped_at(from).reversed().clamped_at(-to).reversed())
    }

    /// Starts it at `t`, which is in its first span.
    fn clamped_at(mut self, t: f64) -> Self {
        if self.knots[1] != t {
            (1..=self.degree).for_each(|round| blend(&mut self.points, &self.knots, self.degree, round, t));
        }
        self.knots[..=self.degree].fill(t);
        self
    }

    /// The other way round, with the parameter negated.
    pub fn reversed(mut self) -> Self {
        self.points.reverse();
        self.knots.reverse();
        self.knots.iter_mut().for_each(|knot| *knot = 0.0 - *knot);
        self
    }

    /// The same curve with its parameter running over `[from, to]`.
    pub fn over(mut self, [from, to]: [f64; 2]) -> Self {
        let [lo, hi] = self.domain();
        let moved = |knot: f64| if knot == hi { to } else { (from + (knot - lo) / (hi - lo) * (to - from)).min(to) };
        self.knots.iter_mut().for_each(|knot| *knot = moved(*knot));
        self
    }

    pub fn mapped(mut self, map: &Map) -> Self {
        self.points.iter_mut().for_each(|point| *point = map.point(euclidean(point)).push(1.0) * point.w);
        self.error *= map.stretch();
        self
    }

    /// The same curve at a degree that is no lower, in Bezier pieces between `ends`, which include its knots.
    pub fn in_pieces(&self, degree: usize, ends: &[f64]) -> Read<Self> {
        let piece = |pair: &[f64]| {
            let mut points = self.cut([pair[0], pair[1]])?.points;
            for count in self.degree + 1..=degree {
                points.push(points[count - 1]);
                (1..count).rev().for_each(|i| points[i] = points[i].lerp(&points[i - 1], i as f64 / count as f64));
            }
            Ok(Self { error: self.error, ..Self::bezier(points, [pair[0], pair[1]]) })
        };
        Self::joined(ends.windows(2).map(piece).collect::<Read<_>>()?)
    }

    /// One curve through pieces that run head to tail. The gaps between them count as error.
    pub fn joined(pieces: Vec<Self>) -> Read<Self> {
        let degree = pieces.iter().map(|piece| piece.degree).max().unwrap_or(1);
        let mut pieces = pieces.into_iter().map(|piece| {
            if piece.degree == degree {
                return Ok(piece);
            }
            let [lo, hi] = piece.domain();
            let ends: Vec<_> = [lo].into_iter().chain(piece.breaks().map(|(knot, _)| knot)).chain([hi]).collect();
            piece.in_pieces(degree, &ends)
        });
        let mut whole = pieces.next().ok_or_else(|| broken!("the curve has no length"))??;
        for piece in pieces {
            let piece = piece?;
            let (end, last) = (whole.domain()[1], whole.points[whole.points.len() - 1]);
            let (shift, factor) = (end - piece.domain()[0], last.w / piece.points[0].w);
            whole.error = whole.error.max(piece.error + (euclidean(&last) - piece.ends()[0]).norm());
            whole.knots.pop();
            whole.knots.extend(piece.knots[degree + 1..].iter().map(|knot| knot + shift));
            whole.points.extend(piece.points[1..].iter().map(|point| point * factor));
        }
        Ok(whole)
    }

    pub fn to_curve(&self) -> Read<Curve> {
        let points: SmallVec<[[f64; 3]; 9]> = self.points.iter().map(|point| euclidean(point).into()).collect();
        let weights: SmallVec<[f64; 9]> = self.points.iter().map(|point| point.w).collect();
        Ok(Curve::new(self.degree, &self.knots, &points, Some(&weights))?)
    }
}

/// The knots strictly inside a domain, and how often each is repeated.
pub(super) fn inner_knots(knots: &[f64], [lo, hi]: [f64; 2]) -> impl Iterator<Item = (f64, usize)> {
    knots.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).filter(move |&(knot, _)| lo < knot && knot < hi)
}

/// One round of de Boor's algorithm on the first span of `points` and `knots`.
fn blend(points: &mut [Vec4], knots: &[f64], degree: usize, round: usize, t: f64) {
    for i in 0..=degree - round {
        let share = (t - knots[i + round]) / (knots[i + degree + 1] - knots[i + round]);
        points[i] = points[i] * (1.0 - share) + points[i + 1] * share;
    }
}
