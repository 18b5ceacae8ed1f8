//! Taylor models (Berz and Makino): a polynomial in two variables with a proved remainder.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::{f64x8, prelude::*};

use super::chebyshev::ORDER;
use super::{Interval, Lanes, binomials, rounding, vectorised};

/// Indexed by the second variable, then the first.
pub(crate) type Grid = [Lanes; ORDER];

const ZERO: Grid = [[0.0; ORDER]; ORDER];

/// The functions on `[-1, 1]²` that are within `error` of a polynomial of degree seven in each variable.
#[derive(Clone, Copy)]
pub(crate) struct Taylor {
    terms: Grid,
    /// The rows from this one on are zero, so a function of one variable costs little.
    rows: usize,
    /// A bound on the sum of the absolute terms.
    size: f64,
    pub error: f64,
}

/// Changes of basis, indexed by what is given, then what is wanted.
struct Bases {
    values_to_chebyshev: Grid,
    chebyshev_to_powers: Grid,
    /// No entry is larger than one.
    powers_to_bernstein: Grid,
}

static BASES: LazyLock<Bases> = LazyLock::new(|| {
    let table = |entry: &dyn Fn(usize, usize) -> f64| std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)));
    let mut chebyshev_to_powers: Grid = table(&|degree, power| f64::from(degree == power && degree < 2));
    for degree in 2..ORDER {
        let [before, last] = [2, 1].map(|back| chebyshev_to_powers[degree - back]);
        chebyshev_to_powers[degree] =
            std::array::from_fn(|power| power.checked_sub(1).map_or(0.0, |lower| 2.0 * last[lower]) - before[power]);
    }
    let cosine = |node: usize, degree: usize| {
        let angle = PI * (1.0 - (node as f64 + 0.5) / ORDER as f64);
        (degree as f64 * angle).cos() * if degree == 0 { 1.0 } else { 2.0 } / ORDER as f64
    };
    // The blossom of a power, at `ones` arguments that are 1 and the rest -1.
    let blossom = |power: usize, ones: usize| {
        let choose = |from: usize, count: usize| binomials(from).get(count).copied().unwrap_or(0.0);
        let term = |k: usize| choose(ones, power - k) * choose(ORDER - 1 - ones, k) * (-1.0_f64).powi(k as i32);
        (0..=power).map(term).sum::<f64>() / choose(ORDER - 1, power)
    };
    Bases { values_to_chebyshev: table(&cosine), chebyshev_to_powers, powers_to_bernstein: table(&blossom) }
});

/// Changes the basis of the first variable and, unless there is one row, of the second.
fn transformed(grid: &Grid, rows: usize, matrix: &Grid) -> Grid {
    vectorised!(simd => {
        let (mut along, mut both) = ([f64x8::splat(simd, 0.0); ORDER], ZERO);
        for j in 0..rows {
            for i in 0..ORDER {
                along[j] += f64x8::load_array(simd, matrix[i]) * grid[j][i];
            }
        }
        both[0] = along[0].to_array();
        for wanted in 0..if rows > 1 { ORDER } else { 0 } {
            let mut sum = f64x8::splat(simd, 0.0);
            for j in 0..ORDER {
                sum += along[j] * matrix[j][wanted];
            }
            both[wanted] = sum.to_array();
        }
        both
    })
}

/// Adds the product of two polynomials in the first variable, without its high terms, to `sum`.
fn add_product(sum: &mut Lanes, first: &Lanes, second: &Lanes) {
    for i in 0..ORDER {
        for k in i..ORDER {
            sum[k] += first[i] * second[k - i];
        }
    }
}

impl Taylor {
    pub fn constant(value: f64) -> Self {
        let mut terms = ZERO;
        terms[0][0] = value;
        Self { terms, rows: 1, size: value.abs(), error: 0.0 }
    }

    /// From the coefficients of the powers, of which only the first `rows` are not zero.
    pub fn new(terms: Grid, rows: usize, error: f64) -> Self {
        let mut model = Self { terms, rows, size: 0.0, error };
        model.size = model.sums()[0].iter().sum::<f64>() * (1.0 + rounding(ORDER));
        model
    }

    /// A polynomial that is close to `values` on the grid of the Chebyshev roots, or on its first row.
    pub fn through(values: &Grid, rows: usize) -> Self {
        let series = transformed(values, rows, &BASES.values_to_chebyshev);
        Self::new(transformed(&series, rows, &BASES.chebyshev_to_powers), rows, 0.0)
    }

    /// The polynomial alone, with its size measured anew.
    pub fn polynomial(&self) -> Self {
        Self::new(self.terms, self.rows, 0.0)
    }

    /// A bound on the absolute value.
    pub fn most(&self) -> f64 {
        self.size + self.error
    }

    /// Holds every value.
    pub fn range(&self) -> Interval {
        let first = self.terms[0][0];
        Interval::point(first).widened((self.polynomial().size + self.error) * (1.0 + rounding(2)) - first.abs())
    }

    /// For each variable, the sum of the absolute terms of each of its powers.
    #[inline(always)]
    fn sums(&self) -> [Lanes; 2] {
        let mut sums = [[0.0; ORDER]; 2];
        for (j, row) in self.terms[..self.rows].iter().enumerate() {
            let row = row.map(f64::abs);
            (0..ORDER).for_each(|i| sums[0][i] += row[i]);
            sums[1][j] = ((row[0] + row[4]) + (row[2] + row[6])) + ((row[1] + row[5]) + (row[3] + row[7]));
        }
        sums
    }

    /// For each variable, the size of its two highest powers: an estimate of its part in the remainder.
    pub fn roughness(&self) -> [f64; 2] {
        self.sums().map(|sums| sums[ORDER - 2] + sums[ORDER - 1])
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: f64, other: &Self) {
        vectorised!(simd => for j in 0..other.rows {
            let sum = f64x8::load_array(simd, self.terms[j]) + f64x8::load_array(simd, other.terms[j]) * factor;
            self.terms[j] = sum.to_array();
        });
        self.rows = self.rows.max(other.rows);
        self.size = (self.size + factor.abs() * other.size) * (1.0 + rounding(2));
        self.error = (self.error + factor.abs() * other.error + rounding(1) * self.size) * (1.0 + rounding(2));
    }

    /// The powers above seven go into the remainder.
    pub fn times(&self, other: &Self) -> Self {
        let rows = (self.rows + other.rows - 1).min(ORDER);
        let (terms, own, others) = vectorised!(simd => {
            let mut sums = [f64x8::splat(simd, 0.0); ORDER];
            for k in 0..other.rows {
                let mut padded = [0.0; 2 * ORDER];
                padded[ORDER..].copy_from_slice(&other.terms[k]);
                let mut shifted = [f64x8::splat(simd, 0.0); ORDER];
                for i in 0..ORDER {
                    shifted[i] = f64x8::from_slice(simd, &padded[ORDER - i..2 * ORDER - i]);
                }
                for j in 0..self.rows.min(ORDER - k) {
                    let mut sum = sums[j + k];
                    for i in 0..ORDER {
                        sum += shifted[i] * self.terms[j][i];
                    }
                    sums[j + k] = sum;
                }
            }
            let mut terms = ZERO;
            for j in 0..ORDER {
                terms[j] = sums[j].to_array();
            }
            (terms, self.sums(), other.sums())
        });
        let mut dropped = 0.0;
        for axis in 0..2 {
            let mut tail = 0.0;
            for power in 1..ORDER {
                tail += others[axis][ORDER - power];
                dropped += own[axis][power] * tail;
            }
        }
        let [first, second] = [own, others].map(|sums| sums[0].iter().sum::<f64>());
        let (size, slack) = (first * second, rounding(ORDER * ORDER / 2 + 4));
        let error = dropped + self.error * (second + other.error) + other.error * first + slack * size;
        Self { terms, rows, size: size * (1.0 + 2.0 * slack), error: error * (1.0 + slack) }
    }

    /// The quotient of the power series, proved by multiplying back. Nothing unless `divisor` is proved positive.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let first = divisor.terms[0][0];
        let least = 2.0 * first - (divisor.polynomial().size + divisor.error) * (1.0 + rounding(4));
        let mut inverse = [0.0; ORDER];
        for k in 0..ORDER {
            inverse[k] =
                (f64::from(k == 0) - (0..k).map(|i| inverse[i] * divisor.terms[0][k - i]).sum::<f64>()) / first;
        }
        let (mut terms, rows) = (ZERO, if divisor.rows > 1 { ORDER } else { self.rows });
        for j in 0..rows {
            let mut known = [0.0; ORDER];
            (1..divisor.rows.min(j + 1)).for_each(|k| add_product(&mut known, &divisor.terms[k], &terms[j - k]));
            add_product(&mut terms[j], &inverse, &std::array::from_fn(|i| self.terms[j][i] - known[i]));
        }
        let (quotient, mut residual) = (Self::new(terms, rows, 0.0), *self);
        residual.add(-1.0, &quotient.times(divisor));
        let error = (residual.polynomial().size + residual.error) / least * (1.0 + rounding(4));
        (least > 0.0).then_some(Self { error, ..quotient })
    }

    /// The Bernstein coefficients over the same square, in `rows` rows, and their remainder.
    pub fn bernstein(&self, rows: usize) -> (Grid, f64) {
        let error = self.error + rounding(ORDER + 4) * self.polynomial().size;
        (transformed(&self.terms, rows, &BASES.powers_to_bernstein), error)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::Net;
    use crate::numeric::chebyshev::root;
    use crate::numeric::exact::{Exact, exact, holds, seeded, value};

    /// A polynomial near one whose terms fall by `decay` with each power.
    fn model(noise: &[f64], decay: f64) -> Taylor {
        let term =
            |i: usize, j: usize| if i + j == 0 { 1.0 } else { noise[j * ORDER + i] * decay.powi((i + j) as i32) };
        Taylor::new(std::array::from_fn(|j| std::array::from_fn(|i| term(i, j))), ORDER, 0.0)
    }

    fn at(model: &Taylor, [u, v]: [f64; 2]) -> Exact {
        let row = |row: &Lanes| row.iter().rev().fold(exact(0.0), |sum, &term| sum * exact(u) + exact(term));
        model.terms.iter().rev().fold(exact(0.0), |sum, terms| sum * exact(v) + row(terms))
    }

    proptest! {
        #![proptest_config(seeded(20))]
        #[test]
        fn operations_hold_the_exact_results(
            noise in prop::collection::vec(-1.0..1.0f64, 2 * ORDER * ORDER),
            decay in prop::sample::select(vec![0.001, 0.05, 0.2]),
            place in [-4..=4, -4..=4].prop_map(|place| place.map(|quarters| f64::from(quarters) / 4.0)),
        ) {
            let (a, b) = (model(&noise, decay), model(&noise[ORDER * ORDER..], decay));
            let (x, y, mut sum) = (at(&a, place), at(&b, place), a);
            sum.add(0.3, &b);
            let quotient = a.over(&b).unwrap();
            for (found, truth) in [(sum, &x + &y * exact(0.3)), (a.times(&b), &x * &y), (quotient, &x / &y)] {
                prop_assert!(holds(Interval::new(-found.error, found.error), &(at(&found, place) - &truth)));
                prop_assert!(found.error < 1e-13 + 1e3 * decay.powi(8));
                let (grid, error) = found.bernstein(ORDER);
                let points: Vec<_> = (0..ORDER * ORDER).map(|k| [grid[k % ORDER][k / ORDER]; 4]).collect();
                let net = Net { degree: [ORDER - 1; 2], points: &points };
                prop_assert!(holds(Interval::new(-error, error), &(value(net, 0, &place.map(|t| exact(0.5 + 0.5 * t))) - truth)));
            }
        }
    }

    #[test]
    fn interpolation_reproduces_a_polynomial() {
        let node = |index: usize| 2.0 * root(index, ORDER) - 1.0;
        let values = std::array::from_fn(|j| std::array::from_fn(|i| node(i).powi(7) * node(j).powi(2)));
        let mut found = Taylor::through(&values, ORDER);
        found.terms[2][7] -= 1.0;
        assert!(found.polynomial().most() < 1e-11);
    }
}
