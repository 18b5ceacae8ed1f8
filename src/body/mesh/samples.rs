//! Evenly spread points on a curve, whose polyline keeps near it.

use std::f64::consts::FRAC_PI_4;

use crate::numeric::Vec3;

/// A polyline may use this share of the chord tolerance, which leaves room for the triangles beside it.
const CURVE_SHARE: f64 = 0.7;

/// A leg turns by about this angle at most, so that a circle smaller than the tolerance is still an octagon.
const WIDEST_TURN: f64 = FRAC_PI_4;

/// The curve is first surveyed to this share of the tolerance, in at least so many legs between two breaks.
const SURVEY_SHARE: f64 = 0.25;
const LEAST_LEGS: usize = 3;

/// A leg of the survey is halved at most this often.
const HALVINGS: usize = 20;

/// So much more than a whole number of legs is rounded down.
const SLACK: f64 = 0.02;

/// The distance of a point from the leg between two others.
pub(super) fn sag(point: Vec3, [start, end]: [Vec3; 2]) -> f64 {
    let leg = end - start;
    let share = ((point - start).dot(&leg) / leg.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (point - start - leg * share).norm()
}

/// A parameter and its point.
type Sample = (f64, Vec3);

pub(super) struct Sampler<F> {
    pub point: F,
    pub chord: f64,
    /// A bend that is shallower than this is noise.
    pub noise: f64,
}

impl<F: Fn(f64) -> Vec3> Sampler<F> {
    /// Rising parameters from the first of the `breaks` to the last. Between two breaks the curve is smooth and simple.
    pub fn parameters(&self, breaks: &[f64]) -> Vec<f64> {
        // Each sample of the survey comes with the number of legs that the curve needs up to there.
        let mut survey = vec![(self.sample(breaks[0]), 0.0)];
        for span in breaks.windows(2) {
            let inner = (1..LEAST_LEGS).map(|i| span[0] + (span[1] - span[0]) * i as f64 / LEAST_LEGS as f64);
            inner.chain([span[1]]).for_each(|t| self.survey(&mut survey, self.sample(t), 0));
        }
        let (last, total) = survey[survey.len() - 1];
        let count = (total - SLACK).ceil().max(1.0) as usize;
        let spread = (1..count).map(|i| {
            let need = total * i as f64 / count as f64;
            let after = survey.partition_point(|own| own.1 < need);
            let [((from, _), before), ((to, _), after)] = [survey[after - 1], survey[after]];
            self.sample(from + (to - from) * (need - before) / (after - before))
        });
        let (mut kept, survey): (_, Vec<Sample>) = (vec![survey[0].0], survey.iter().map(|own| own.0).collect());
        for end in spread.chain([last]) {
            self.extend(&mut kept, end, &survey);
        }
        kept.into_iter().map(|own| own.0).collect()
    }

    fn sample(&self, t: f64) -> Sample {
        (t, (self.point)(t))
    }

    fn survey(&self, survey: &mut Vec<(Sample, f64)>, end: Sample, depth: usize) {
        let (start, before) = survey[survey.len() - 1];
        let middle = self.sample(0.5 * (start.0 + end.0));
        let sag = sag(middle.1, [start.1, end.1]);
        let turn = if sag > self.noise { 4.0 * (2.0 * sag).atan2((end.1 - start.1).norm()) } else { 0.0 };
        if depth < HALVINGS && (sag > SURVEY_SHARE * self.chord || turn > WIDEST_TURN) {
            self.survey(survey, middle, depth + 1);
            return self.survey(survey, end, depth + 1);
        }
        // The sag of a leg grows as the square of its length.
        let need = (sag / (CURVE_SHARE * self.chord)).sqrt().max(turn / WIDEST_TURN);
        survey.extend([(middle, before + 0.5 * need), (end, before + need)]);
    }

    /// Adds the legs up to `end` by the method of Douglas and Peucker, which finds the kinks.
    fn extend(&self, kept: &mut Vec<Sample>, end: Sample, survey: &[Sample]) {
        /// The spread is not exact, so a leg is split only when it is this much worse than planned.
        const LENIENCE: f64 = 1.15;
        let mut ends = vec![end];
        while let Some(&end) = ends.last() {
            let start = kept[kept.len() - 1];
            let between = survey[survey.partition_point(|own| own.0 <= start.0)..].iter();
            let sags = between.take_while(|own| own.0 < end.0).map(|own| (sag(own.1, [start.1, end.1]), *own));
            let allowed = (LENIENCE * CURVE_SHARE * self.chord).min(0.25 * (end.1 - start.1).norm()).max(self.noise);
            match sags.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|own| own.0 > allowed) {
                Some((_, furthest)) => ends.push(furthest),
                None => kept.extend(ends.pop()),
            }
        }
    }
}
