//! Interpolation at Chebyshev points, and bounds on a polynomial from its values there.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};
use std::sync::{LazyLock, OnceLock};

use fearless_simd::{f64x8, prelude::*};
use nalgebra::SMatrix;

use super::{LANES, Lanes, MAX_DEGREE, Quad, basis, vectorised};

/// The number of coefficients of an interpolant, whose degree is seven.
pub(crate) const ORDER: usize = 8;

/// Maps `ORDER` conditions on a polynomial to its Bernstein coefficients.
pub(crate) struct Scheme {
    /// The parameters at which values are given, rising.
    pub nodes: [f64; ORDER],
    /// Indexed by coefficient, then condition.
    matrix: [[f64; ORDER]; ORDER],
    has_slopes: bool,
}

impl Scheme {
    fn new(nodes: [f64; ORDER], rows: [[f64; ORDER]; ORDER]) -> Self {
        let mut inverse = SMatrix::<f64, ORDER, ORDER>::from_fn(|i, j| rows[i][j]);
        let regular = inverse.try_inverse_mut();
        debug_assert!(regular, "the conditions are independent");
        let matrix = std::array::from_fn(|i| std::array::from_fn(|j| inverse[(i, j)]));
        Self { nodes, matrix, has_slopes: false }
    }

    fn through(nodes: [f64; ORDER]) -> Self {
        Self::new(nodes, nodes.map(basis))
    }

    /// The coefficients for `conditions`. Only their departure from the chord passes through the
    /// matrix, which keeps its rounding small. A value given at an end is kept exactly.
    #[inline(always)]
    pub fn apply<T>(&self, mut conditions: [T; ORDER]) -> [T; ORDER]
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let (first, last) = (conditions[0], conditions[ORDER - 1]);
        let slope = (last - first) * (1.0 / (self.nodes[ORDER - 1] - self.nodes[0]));
        for i in 1..ORDER - 1 {
            let is_slope = self.has_slopes && (i == 1 || i == ORDER - 2);
            conditions[i] = if is_slope {
                conditions[i] - slope
            } else {
                conditions[i] - first - slope * (self.nodes[i] - self.nodes[0])
            };
        }
        let mut coefficients = [first; ORDER];
        for i in 0..ORDER {
            let mut sum = slope * (i as f64 / (ORDER - 1) as f64 - self.nodes[0]);
            for j in 1..ORDER - 1 {
                sum = sum + conditions[j] * self.matrix[i][j];
            }
            coefficients[i] = first + sum;
        }
        if self.nodes[0] == 0.0 {
            (coefficients[0], coefficients[ORDER - 1]) = (first, last);
        }
        coefficients
    }

    /// The net through values on the square grid of the nodes, indexed by channel, `u` and `v`. Its fourth channel is left alone.
    pub fn apply_on_grid(&self, channels: &[[Lanes; ORDER]; 3], net: &mut [Quad; ORDER * ORDER]) {
        vectorised!(simd => for (k, values) in channels.iter().enumerate() {
            let (mut lines, mut turned) = ([f64x8::splat(simd, 0.0); ORDER], [[0.0; ORDER]; ORDER]);
            for i in 0..ORDER {
                lines[i] = f64x8::load_array(simd, values[i]);
            }
            for (i, line) in self.apply(lines).iter().enumerate() {
                for j in 0..ORDER {
                    turned[j][i] = line[j];
                }
            }
            for j in 0..ORDER {
                lines[j] = f64x8::load_array(simd, turned[j]);
            }
            for (j, line) in self.apply(lines).iter().enumerate() {
                for i in 0..ORDER {
                    net[i * ORDER + j][k] = line[i];
                }
            }
        })
    }
}

/// Root `index` of the Chebyshev polynomial of degree `count`, on `[0, 1]`.
pub(crate) fn root(index: usize, count: usize) -> f64 {
    0.5 - 0.5 * (PI * (index as f64 + 0.5) / count as f64).cos()
}

/// Values at the Chebyshev roots.
pub(crate) static OPEN: LazyLock<Scheme> = LazyLock::new(|| Scheme::through(std::array::from_fn(|i| root(i, ORDER))));

/// Values at the Chebyshev extrema, which include both ends.
pub(crate) static CLOSED: LazyLock<Scheme> =
    LazyLock::new(|| Scheme::through(std::array::from_fn(|i| 0.5 - 0.5 * (PI * i as f64 / 7.0).cos())));

/// As [`CLOSED`], but conditions 1 and 6 are the derivatives at the two ends.
pub(crate) static HERMITE: LazyLock<Scheme> = LazyLock::new(|| {
    // These inner nodes level the error's factor t² (1 - t)² Π (t - node).
    let nodes = [0.0, 0.0, 0.2043, 0.3975, 0.6025, 0.7957, 1.0, 1.0];
    let mut rows = nodes.map(basis::<ORDER>);
    rows[1] = [-7.0, 7.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    rows[6] = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -7.0, 7.0];
    Scheme { has_slopes: true, ..Scheme::new(nodes, rows) }
});

/// Enough Chebyshev roots to bound any polynomial of some degree by its values there.
pub(crate) struct Roots {
    /// For each group of roots, the Bernstein basis of degree seven.
    pub groups: &'static [[Lanes; ORDER]],
    /// The maximum on `[0, 1]` is at most this times the maximum at the roots.
    pub factor: f64,
}

impl Roots {
    /// The roots themselves, group by group.
    pub fn parameters(&self) -> impl Iterator<Item = Lanes> {
        let count = self.groups.len() * LANES;
        (0..count).step_by(LANES).map(move |first| std::array::from_fn(|lane| root(first + lane, count)))
    }
}

const MOST_GROUPS: usize = groups_for((ORDER - 1) * (2 * MAX_DEGREE + 1));

/// Twice as many roots as the degree, for a factor of at most the square root of two.
const fn groups_for(degree: usize) -> usize {
    (2 * degree).div_ceil(LANES)
}

/// The roots for a positive `degree`.
///
/// Ehlich and Zeller: with `m > n` roots, the maximum of a polynomial of degree `n` is at most that
/// at the roots over `cos(n π / 2m)`. The roots are rounded; by Markov's inequality that changes
/// the bound by a few times `n² ε`, which the factor includes.
pub(crate) fn bounding_roots(degree: usize) -> Roots {
    static TABLES: [OnceLock<Vec<[Lanes; ORDER]>>; MOST_GROUPS + 1] = [const { OnceLock::new() }; MOST_GROUPS + 1];
    let count = groups_for(degree) * LANES;
    let groups = TABLES[count / LANES].get_or_init(|| {
        let group = |first: usize| {
            let rows: [[f64; ORDER]; LANES] = std::array::from_fn(|lane| basis(root(first + lane, count)));
            std::array::from_fn(|i| rows.map(|row| row[i]))
        };
        (0..count).step_by(LANES).map(group).collect()
    });
    // The series of the cosine, cut after a negative term, is a lower bound.
    let square = (PI * degree as f64 / (2 * count) as f64).powi(2);
    let cosine = 1.0 - square / 2.0 * (1.0 - square / 12.0 * (1.0 - square / 30.0));
    Roots { groups, factor: (1.0 + super::rounding(16 * degree * degree)) / cosine }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn schemes_reproduce_a_polynomial() {
        let seventh_power = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
        let mut hermite = HERMITE.nodes.map(|t| t.powi(7));
        hermite[6] = 7.0;
        let values = |scheme: &Scheme| scheme.apply(scheme.nodes.map(|t| t.powi(7)));
        for found in [values(&OPEN), values(&CLOSED), HERMITE.apply(hermite)] {
            assert!(found.iter().zip(seventh_power).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
        }
    }

    #[test]
    fn the_roots_bound_a_chebyshev_polynomial() {
        for degree in [1, 4, 14, 49, 119, 455] {
            let roots = bounding_roots(degree);
            let parameters = roots.groups.iter().flat_map(|group| group[7].map(|power| power.powf(1.0 / 7.0)));
            let largest = parameters.map(|t| (degree as f64 * (2.0 * t - 1.0).acos()).cos().abs()).fold(0.0, f64::max);
            assert!(largest < 1.0 && largest * roots.factor >= 1.0 - 1e-9 && roots.factor < 1.42);
        }
    }
}
