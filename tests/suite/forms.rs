//! Other ways to write a shape, none of which may alter an answer.

use nalgebra::DMatrix;

use crate::shapes::{Nurbs, Random, Vec3, basis, seeds};

/// How far rounding moves a control point, as a share of the tolerance.
const ROUNDING: f64 = 0.1;

/// A random change of form in u.
type Change = fn(Nurbs, &mut Random) -> Nurbs;

/// The changes of knots and parameters in the order in which they are made, each with its chance.
const CHANGES: [(Change, f64); 6] = [
    (Nurbs::with_another_pace, 0.2),
    (Nurbs::with_random_knots, 0.3),
    (Nurbs::with_dense_knots, 0.05),
    (Nurbs::with_a_narrow_span, 0.12),
    (Nurbs::with_another_range, 0.4),
    (|shape, _| shape.reversed(), 0.5),
];

impl Nurbs {
    /// The domain of u.
    fn range(&self) -> [f64; 2] {
        [self.knots[0][0], self.knots[0][self.knots[0].len() - 1]]
    }

    pub fn transposed(self) -> Self {
        let rows = (0..self.rows[0].len()).map(|j| self.rows.iter().map(|row| row[j]).collect()).collect();
        let [u, v] = self.knots;
        Self { degree: [self.degree[1], self.degree[0]], knots: [v, u], rows }
    }

    pub fn reversed(mut self) -> Self {
        self.rows.reverse();
        self.knots[0] = self.knots[0].iter().rev().map(|knot| -knot).collect();
        self
    }

    /// With one more knot in u, at a share of the domain.
    pub fn refined(self, share: f64) -> Self {
        let [lo, hi] = self.range();
        self.with_knot(lo + (hi - lo) * share)
    }

    /// With one more knot in u, unless `t` is outside the domain or has full multiplicity.
    fn with_knot(mut self, t: f64) -> Self {
        let ([lo, hi], p, knots) = (self.range(), self.degree[0], &mut self.knots[0]);
        if t <= lo || t >= hi || knots.iter().filter(|&&knot| knot == t).count() >= p {
            return self;
        }
        let k = knots.partition_point(|&knot| knot <= t) - 1;
        let blend = |i: usize| {
            let share = (t - knots[i]) / (knots[i + p] - knots[i]);
            self.rows[i - 1]
                .iter()
                .zip(&self.rows[i])
                .map(|(a, b)| std::array::from_fn(|c| a[c] + (b[c] - a[c]) * share))
                .collect()
        };
        let blends: Vec<Vec<[f64; 4]>> = (k + 1 - p..=k).map(blend).collect();
        self.rows.splice(k + 1 - p..k, blends);
        knots.insert(k + 1, t);
        self
    }

    /// The same shape under a Moebius change of u, which makes it rational, and with u over another range.
    pub fn reparametrised(mut self, pace: f64, start: f64, width: f64) -> Self {
        let (p, knots) = (self.degree[0], &mut self.knots[0]);
        let (lo, hi) = (knots[0], knots[knots.len() - 1]);
        let divisor = |t: f64| 1.0 + (pace - 1.0) * (t - lo) / (hi - lo);
        for (i, row) in self.rows.iter_mut().enumerate() {
            let factor: f64 = knots[i + 1..=i + p].iter().map(|&knot| divisor(knot)).product();
            row.iter_mut().for_each(|point| *point = point.map(|part| part / factor));
        }
        knots.iter_mut().for_each(|t| *t = start + width * pace * (*t - lo) / (hi - lo) / divisor(*t));
        self
    }

    /// The same point set with other knots, directions and parameters.
    pub fn disguised(mut self, random: &mut Random) -> Self {
        let is_surface = self.degree[1] > 0;
        for _ in 0..if is_surface { 2 + random.below(2) } else { 1 } {
            for _ in 0..random.below(3) {
                self = self.refined(random.between(0.05, 0.95));
            }
            if random.below(3) == 0 {
                self =
                    self.reparametrised(random.between(0.6, 1.6), random.between(-3.0, 3.0), random.between(0.5, 20.0));
            }
            self = if random.below(2) == 0 { self.reversed() } else { self };
            self = if is_surface { self.transposed() } else { self };
        }
        self
    }

    /// With a degree in u that is higher by one, and the same continuity, by collocation at the Greville points.
    pub fn raised(mut self) -> Self {
        let ([lo, hi], p, old) = (self.range(), self.degree[0], &self.knots[0]);
        let knots: Vec<f64> = old.chunk_by(|a, b| a == b).flat_map(|run| vec![run[0]; run.len() + 1]).collect();
        let count = knots.len() - p - 2;
        let node = |i: usize| (knots[i + 1..=i + p + 1].iter().sum::<f64>() / (p + 1) as f64).clamp(lo, hi);
        let blend = DMatrix::from_fn(count, count, |i, j| basis(p + 1, &knots, j, node(i)))
            .lu()
            .solve(&DMatrix::from_fn(count, self.rows.len(), |i, j| basis(p, old, j, node(i))))
            .unwrap();
        let point = |i: usize, j: usize| {
            std::array::from_fn(|c| self.rows.iter().enumerate().map(|(k, row)| blend[(i, k)] * row[j][c]).sum())
        };
        self.rows = (0..count).map(|i| (0..self.rows[0].len()).map(|j| point(i, j)).collect()).collect();
        (self.degree[0], self.knots[0]) = (p + 1, knots);
        self
    }

    /// With each control point moved on its own by up to a tenth of the tolerance, so that seams and poles open.
    pub fn rounded(mut self, tolerance: f64, random: &mut Random) -> Self {
        for point in self.rows.iter_mut().flatten() {
            let error = random.vector(ROUNDING * tolerance / 3f64.sqrt()) * point[3];
            (0..3).for_each(|c| point[c] += error[c]);
        }
        self
    }

    /// With `count` more knots in u, evenly spaced.
    pub fn densified(self, count: usize) -> Self {
        // An irrational offset keeps the new knots off the old ones.
        (0..count).fold(self, |shape, i| shape.refined((i as f64 + std::f64::consts::FRAC_1_PI) / count as f64))
    }

    fn with_another_pace(self, random: &mut Random) -> Self {
        self.reparametrised(random.magnitude(-0.4, 0.4), 0.0, 1.0)
    }

    /// With a few more knots, of which some have full multiplicity.
    fn with_random_knots(mut self, random: &mut Random) -> Self {
        for _ in 0..1 + random.below(5) {
            let (share, times) = (random.between(0.0, 1.0), if random.chance(0.3) { self.degree[0] } else { 1 });
            self = (0..times).fold(self, |shape, _| shape.refined(share));
        }
        self
    }

    fn with_dense_knots(self, random: &mut Random) -> Self {
        self.densified(16 + random.below(40))
    }

    /// With a span of 1e-2 to 1e-6 of the domain, next to a knot or anywhere.
    fn with_a_narrow_span(self, random: &mut Random) -> Self {
        let [lo, hi] = self.range();
        let start = if random.chance(0.5) { random.pick(&self.knots[0]) } else { random.between(lo, hi) };
        let width = (hi - lo) * random.magnitude(-6.0, -2.0);
        let is_forward = start - width <= lo || start + width < hi && random.chance(0.5);
        self.with_knot(start).with_knot(if is_forward { start + width } else { start - width })
    }

    fn with_another_range(self, random: &mut Random) -> Self {
        let width = random.magnitude(-3.0, 3.0);
        self.reparametrised(1.0, width * random.between(-4.0, 4.0), width)
    }

    /// After a change in u, and for a surface the same in v.
    pub fn each_way(self, mut change: impl FnMut(Self) -> Self) -> Self {
        if self.degree[1] == 0 { change(self) } else { (0..2).fold(self, |shape, _| change(shape).transposed()) }
    }

    /// The same point set, within a tenth of the tolerance, after a random choice of every change of form.
    pub fn rewritten(mut self, tolerance: f64, random: &mut Random) -> Self {
        self = self.each_way(|shape| if random.chance(0.15) { shape.raised() } else { shape });
        // Rounding comes before the knots: it would fold a narrow span.
        self = if random.chance(0.2) { self.rounded(tolerance, random) } else { self };
        for (change, chance) in CHANGES {
            self = self.each_way(|shape| if random.chance(chance) { change(shape, random) } else { shape });
        }
        if self.degree[1] > 0 && random.chance(0.5) { self.transposed() } else { self }
    }

    /// With `count` more knots each way, which rounding then makes true ones: the solver removes those that are idle.
    pub fn refitted(self, count: usize, tolerance: f64, random: &mut Random) -> Self {
        self.each_way(|shape| shape.densified(count)).rounded(tolerance, random)
    }
}

#[test]
fn a_rewritten_torus_is_still_that_torus() {
    const TOLERANCE: f64 = 1e-6;
    for seed in seeds(200) {
        let random = &mut Random(seed);
        let torus = Nurbs::torus(1.0, 0.3).rewritten(TOLERANCE, random).surface();
        for _ in 0..20 {
            let [u, v] = torus.domain().map(|[lo, hi]| random.between(lo, hi));
            let point = Vec3::from(torus.point(u, v).unwrap());
            let error = ((point.xy().norm() - 1.0).hypot(point.z) - 0.3).abs();
            assert!(error <= ROUNDING * TOLERANCE, "{error} off at seed {seed}");
        }
    }
}
