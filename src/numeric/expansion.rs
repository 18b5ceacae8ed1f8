//! A net in powers of the distance from one parameter pair, for Taylor models and bounds on derivatives.

use smallvec::SmallVec;

use super::chebyshev::ORDER;
use super::{Interval, Net, Quad, Taylor, Vec3, Vec4, binomials, rounding};

/// A coefficient, and what the same sums give for the weight if nothing cancels. Its rounding is in proportion to that.
type Term = (Vec4, f64);

pub(crate) struct Expansion {
    degree: [usize; 2],
    /// The second index runs fastest.
    terms: SmallVec<[Term; 16]>,
    /// For each channel, the rounding of a coefficient over its size.
    noise: Quad,
}

/// The factor that differentiating `order` times gives to a power.
fn falling(power: usize, order: usize) -> f64 {
    (0..order).map(|k| (power - k) as f64).product()
}

/// Turns Bernstein coefficients into those of the powers of the distance from `t`.
fn expand(line: &mut [Term], t: f64) {
    let degree = line.len() - 1;
    let mut differences = SmallVec::<[Term; 8]>::from_slice(line);
    for (term, binomial) in line.iter_mut().zip(binomials(degree)) {
        let mut level = differences.clone();
        for last in (1..level.len()).rev() {
            for i in 0..last {
                let (a, b) = (level[i], level[i + 1]);
                level[i] = (a.0 * (1.0 - t) + b.0 * t, a.1 * (1.0 - t).abs() + b.1 * t.abs());
            }
        }
        *term = (level[0].0 * *binomial, level[0].1 * binomial);
        for i in 1..differences.len() {
            differences[i - 1] = (differences[i].0 - differences[i - 1].0, differences[i].1 + differences[i - 1].1);
        }
        differences.pop();
    }
}

impl Expansion {
    /// Expands a net whose points are within `radius` of zero about the parameters `at`. Coordinates are measured
    /// from `origin` along the unit vectors `axes`.
    pub fn new(net: Net, radius: f64, at: [f64; 2], origin: Vec3, axes: &[Vec3; 3]) -> Self {
        let [p, q] = net.degree;
        let moved = |&[x, y, z, w]: &Quad| {
            let point = Vec3::new(x, y, z) - origin * w;
            (Vec4::new(point.dot(&axes[0]), point.dot(&axes[1]), point.dot(&axes[2]), w), w)
        };
        let mut terms: SmallVec<[Term; 16]> = net.points.iter().map(moved).collect();
        terms.chunks_exact_mut(q + 1).for_each(|row| expand(row, at[1]));
        for j in 0..=q {
            let mut column: SmallVec<[Term; 8]> = terms.iter().skip(j).step_by(q + 1).copied().collect();
            expand(&mut column, at[0]);
            terms.iter_mut().skip(j).step_by(q + 1).zip(column).for_each(|(term, found)| *term = found);
        }
        let (share, reach) = (rounding(2 * (p + q) + 6), radius + origin.norm());
        Self { degree: net.degree, terms, noise: [share * reach, share * reach, share * reach, share] }
    }

    /// The terms of a derivative, each with its two powers.
    fn derivative(&self, order: [usize; 2]) -> impl Iterator<Item = ([usize; 2], Term)> {
        let [p, q] = self.degree;
        (order[0]..=p).flat_map(move |i| {
            (order[1]..=q).map(move |j| {
                let (factor, (term, size)) = (falling(i, order[0]) * falling(j, order[1]), self.terms[i * (q + 1) + j]);
                ([i - order[0], j - order[1]], (term * factor, size * factor))
            })
        })
    }

    /// The powers of the two `radii`, up to the degrees.
    fn powers(&self, radii: [f64; 2]) -> [SmallVec<[f64; 8]>; 2] {
        [0, 1].map(|k| {
            std::iter::successors(Some(1.0), |power| Some(power * radii[k])).take(self.degree[k] + 1).collect()
        })
    }

    /// Holds each channel's derivative of `order` within `radii` of the centre.
    pub fn range(&self, order: [usize; 2], radii: [f64; 2]) -> [Interval; 4] {
        let (powers, mut middle, mut spread, mut total) = (self.powers(radii), Vec4::zeros(), Vec4::zeros(), 0.0);
        self.derivative(order).for_each(|([i, j], (term, size))| {
            let power = powers[0][i] * powers[1][j];
            if i + j == 0 {
                middle = term
            } else {
                spread += term.abs() * power
            }
            total += size * power;
        });
        let slack = 1.0 + rounding(2 * self.terms.len());
        [0, 1, 2, 3].map(|k| Interval::point(middle[k]).widened((spread[k] + self.noise[k] * total) * slack))
    }

    /// The four channels of a derivative over the box of these `radii`.
    pub fn on_box(&self, order: [usize; 2], radii: [f64; 2]) -> [Taylor; 4] {
        let powers = self.powers(radii);
        [0, 1, 2, 3].map(|k| {
            let (mut terms, mut error) = ([[0.0; ORDER]; ORDER], 0.0);
            self.derivative(order).for_each(|([i, j], (term, size))| {
                let power = powers[0][i] * powers[1][j];
                error += (self.noise[k] * size + rounding(i + j) * term[k].abs()) * power;
                if i.max(j) < ORDER { terms[j][i] = term[k] * power } else { error += term[k].abs() * power }
            });
            Taylor::new(terms, (self.degree[1] + 1).min(ORDER), error * (1.0 + rounding(2 * self.terms.len())))
        })
    }

    /// One channel of a derivative at distances from the centre that are functions: the `first`, and the powers of the
    /// `second` from zero to the degree.
    pub fn composed(&self, channel: usize, order: [usize; 2], first: &Taylor, second: &[Taylor]) -> Taylor {
        let ([p, q], mut sum) = (self.degree, Taylor::constant(0.0));
        for i in (order[0]..=p).rev() {
            if i < p {
                sum = sum.times(first);
            }
            for j in (order[1]..=q).rev() {
                let (factor, (term, size)) = (falling(i, order[0]) * falling(j, order[1]), self.terms[i * (q + 1) + j]);
                sum.error += self.noise[channel] * size * factor * second[j - order[1]].most();
                sum.add(term[channel] * factor, &second[j - order[1]]);
            }
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::exact::{exact, holds, seeded, value};

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn ranges_hold_the_exact_values_and_slopes(
            noise in prop::collection::vec([-0.5..0.5f64, -0.5..0.5f64, -0.5..0.5f64, 0.9..1.0f64], 20),
            at in [-0.5..1.5f64, -0.5..1.5f64],
            radius in prop::sample::select(vec![1e-17, 1e-3, 0.3]),
        ) {
            let net = Net { degree: [4, 3], points: &noise };
            let expansion = Expansion::new(net, 1.0, at, Vec3::zeros(), &[Vec3::x(), Vec3::y(), Vec3::z()]);
            for k in 0..4 {
                let [before, here, after] = [-radius, 0.0, radius]
                    .map(|step| value(net, k, &[exact(at[0]) + exact(step), exact(at[1]) - exact(radius)]));
                let range = |order: usize| expansion.range([order, 0], [radius; 2])[k];
                prop_assert!(holds(range(0), &after));
                prop_assert!(holds(range(1), &((&after - &here) / exact(radius))));
                prop_assert!(holds(range(2), &((after - &here + before - &here) / exact(radius) / exact(radius))));
                prop_assert!(range(0).radius() < 1e-11 + 1e3 * radius);
            }
        }
    }
}
