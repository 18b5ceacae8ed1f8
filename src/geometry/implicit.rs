//! Implicit algebraic surfaces.

use std::collections::BTreeMap;
use std::sync::Arc;

use fearless_simd::{f64x8, prelude::*};

use super::{Frame, MAX_COORDINATE, Spline, Surface};
use crate::error::{Error, ErrorKind, Result, invalid, require};
use crate::numeric::roots::bracketed;
use crate::numeric::{Lanes, Tensor, Vec3, rounding, vectorised};

/// The highest total degree.
const MAX_DEGREE: usize = 8;

/// The coefficients of `x^i y^j z^k`.
type Terms = BTreeMap<[usize; 3], f64>;

/// The points of a box at which a polynomial vanishes.
#[derive(Clone, Debug)]
pub(crate) struct Implicit {
    pub terms: Vec<([usize; 3], f64)>,
    pub bounds: Option<[[f64; 3]; 2]>,
    /// The power of two by which the coefficients are multiplied, so that the largest is near one.
    scale: f64,
}

impl Implicit {
    pub fn degree(&self) -> usize {
        self.terms.iter().map(|(powers, _)| powers.iter().sum()).max().unwrap_or(0)
    }

    /// The values at several points, given by their coordinates.
    pub fn values(&self, coordinates: &[Lanes; 3]) -> Lanes {
        vectorised!(simd => {
            let mut powers = [[f64x8::splat(simd, 1.0); MAX_DEGREE + 1]; 3];
            for (powers, coordinate) in powers.iter_mut().zip(coordinates) {
                for n in 1..=MAX_DEGREE {
                    powers[n] = powers[n - 1] * f64x8::load_array(simd, *coordinate);
                }
            }
            let mut sum = f64x8::splat(simd, 0.0);
            for &([i, j, k], coefficient) in &self.terms {
                sum += powers[0][i] * powers[1][j] * powers[2][k] * (coefficient * self.scale);
            }
            sum.to_array()
        })
    }

    pub fn value_and_gradient(&self, point: Vec3) -> (f64, Vec3) {
        let mut powers = [[1.0; MAX_DEGREE + 1]; 3];
        (1..=MAX_DEGREE).for_each(|n| (0..3).for_each(|k| powers[k][n] = powers[k][n - 1] * point[k]));
        let (mut value, mut gradient, scale) = (0.0, Vec3::zeros(), self.scale);
        for &(own, coefficient) in &self.terms {
            let ([x, y, z], coefficient) =
                ([powers[0][own[0]], powers[1][own[1]], powers[2][own[2]]], coefficient * scale);
            let slope = |k: usize| own[k] as f64 * powers[k][own[k].saturating_sub(1)];
            value += coefficient * x * y * z;
            gradient += Vec3::new(slope(0) * y * z, x * slope(1) * z, x * y * slope(2)) * coefficient;
        }
        (value, gradient)
    }

    /// A bound on the rounding of that value within a box.
    pub fn rounding_in(&self, cube: [Vec3; 2]) -> f64 {
        0.51 * rounding(self.degree() + self.terms.len() + 3) * self.size_in(cube)
    }

    /// A bound on the sum of the terms' absolute values within a box.
    fn size_in(&self, [lo, hi]: [Vec3; 2]) -> f64 {
        let far = lo.abs().sup(&hi.abs());
        let size = |(powers, coefficient): &([usize; 3], f64)| {
            (0..3).fold(coefficient.abs() * self.scale, |size, k| size * far[k].powi(powers[k] as i32))
        };
        self.terms.iter().map(size).sum()
    }

    /// The Bernstein form over a box.
    pub fn over(&self, [lo, hi]: [Vec3; 2]) -> Tensor {
        let highest = [0, 1, 2].map(|k| self.terms.iter().map(|term| term.0[k]).max().unwrap_or(0));
        let (mut dense, scale) = (vec![0.0; highest.iter().map(|degree| degree + 1).product()], self.scale);
        for &([i, j, k], coefficient) in &self.terms {
            dense[(i * (highest[1] + 1) + j) * (highest[2] + 1) + k] = coefficient * scale;
        }
        // The conversion takes 4 operations a degree in each coordinate, on sums that are no larger than the value's.
        let error = 0.51 * rounding(12 * self.degree() + 12) * self.size_in([lo, hi]);
        Tensor::from_powers_within(
            error,
            [highest[0], highest[1], highest[2], 0, 0, 0],
            &dense,
            &[0, 1, 2].map(|k| [lo[k], hi[k]]),
        )
    }
}

fn product(a: &Terms, b: &Terms) -> Terms {
    let mut product = Terms::new();
    for ((first, x), (second, y)) in a.iter().flat_map(|first| b.iter().map(move |second| (first, second))) {
        *product.entry([0, 1, 2].map(|k| first[k] + second[k])).or_default() += x * y;
    }
    product
}

/// An implicit surface has no parameters: results give none on it, and it cannot be evaluated.
/// Its normal is the polynomial's gradient. `bounds` is the lowest and highest corner of a box to which it is limited.
impl Surface {
    /// The zeros of the sum of `c x^i y^j z^k` over the terms `([i, j, k], c)`, of total degree at most 8.
    pub fn implicit(terms: &[([usize; 3], f64)], bounds: Option<[[f64; 3]; 2]>) -> Result<Self> {
        let mut sums = Terms::new();
        for (index, &(powers, coefficient)) in terms.iter().enumerate() {
            if powers.iter().fold(0, |sum: usize, &power| sum.saturating_add(power)) > MAX_DEGREE {
                return Err(Error::new(
                    ErrorKind::LimitExceeded,
                    format!("terms[{index}] has the powers {powers:?}, above the limit of degree {MAX_DEGREE}"),
                ));
            }
            *sums.entry(powers).or_default() += coefficient;
            require!(
                sums[&powers].is_finite(),
                "terms[{index}] has the coefficient {coefficient}, and the sum is not finite"
            );
        }
        let largest = sums.values().fold(f64::MIN_POSITIVE, |largest, sum| largest.max(sum.abs()));
        let scale = 1.0 / f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits());
        let implicit = Implicit { terms: sums.into_iter().filter(|term| term.1 != 0.0).collect(), bounds, scale };
        require!(!implicit.terms.is_empty(), "terms make the zero polynomial, which vanishes everywhere");
        require!(implicit.degree() > 0, "terms make a constant polynomial, which vanishes nowhere");
        if let Some([lo, hi]) = bounds {
            require!(
                lo.iter().chain(&hi).all(|x| x.abs() <= MAX_COORDINATE),
                "box = {:?} is not finite, or above {MAX_COORDINATE:e}",
                [lo, hi]
            );
            require!((0..3).all(|k| lo[k] < hi[k]), "box = {:?} is empty", [lo, hi]);
        }
        // The net only fills the place of one.
        let mut spline = Arc::into_inner(Self::plane(&Frame::default(), [0.0, 1.0], [0.0, 1.0])?.0)
            .ok_or_else(|| invalid!("a new surface is shared"))?;
        (spline.implicit, spline.rounding) = (Some(Box::new(implicit)), 0.0);
        spline.identity.origin = "implicit";
        Ok(Self(Arc::new(spline)))
    }

    /// A polynomial in the frame's coordinates.
    fn implicit_in(frame: &Frame, terms: &[([usize; 3], f64)], bounds: Option<[[f64; 3]; 2]>) -> Result<Self> {
        let coordinates = frame.axes.map(|axis| {
            Terms::from([
                ([1, 0, 0], axis.x),
                ([0, 1, 0], axis.y),
                ([0, 0, 1], axis.z),
                ([0; 3], -axis.dot(&frame.origin)),
            ])
        });
        let expanded = |&(powers, coefficient): &([usize; 3], f64)| {
            let factors = (0..3).flat_map(|k| std::iter::repeat_n(&coordinates[k], powers[k]));
            factors.fold(Terms::from([([0; 3], coefficient)]), |so_far, factor| product(&so_far, factor))
        };
        Self::implicit(&terms.iter().flat_map(expanded).collect::<Vec<_>>(), bounds)
    }

    /// The frame's xy plane.
    pub fn implicit_plane(frame: &Frame, bounds: Option<[[f64; 3]; 2]>) -> Result<Self> {
        Self::implicit_in(frame, &[([0, 0, 1], 1.0)], bounds)
    }

    /// The quadric with these coefficients of x², y², z², xy, yz, zx, x, y, z and 1, in the frame's coordinates.
    pub fn implicit_quadric(frame: &Frame, coefficients: [f64; 10], bounds: Option<[[f64; 3]; 2]>) -> Result<Self> {
        require!(coefficients.iter().all(|value| value.is_finite()), "coefficients = {coefficients:?} are not finite");
        let powers =
            [[2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0; 3]];
        Self::implicit_in(frame, &powers.into_iter().zip(coefficients).collect::<Vec<_>>(), bounds)
    }

    /// The ring torus about the frame's axis, in a box of its own.
    pub fn implicit_torus(frame: &Frame, major_radius: f64, minor_radius: f64) -> Result<Self> {
        let [lo, hi] = Self::torus(frame, major_radius, minor_radius)?.0.bounds();
        let inner = Terms::from([
            ([2, 0, 0], 1.0),
            ([0, 2, 0], 1.0),
            ([0, 0, 2], 1.0),
            ([0; 3], major_radius.powi(2) - minor_radius.powi(2)),
        ]);
        let terms: Vec<_> = product(&inner, &inner)
            .into_iter()
            .chain([[2, 0, 0], [0, 2, 0]].map(|powers| (powers, -4.0 * major_radius.powi(2))))
            .collect();
        Self::implicit_in(
            frame,
            &terms,
            Some([lo.add_scalar(-minor_radius).into(), hi.add_scalar(minor_radius).into()]),
        )
    }
}

impl Spline {
    /// The shape, for a call that needs parameters on it. Messages call it `name`.
    pub fn parametric(&self, name: &str) -> Result<&Self> {
        require!(self.implicit.is_none(), "{name} is an implicit surface, and this call needs one with parameters");
        Ok(self)
    }

    /// The lowest and highest corner of a box that holds the shape, which may be infinite.
    pub fn bounds(&self) -> [Vec3; 2] {
        match self.implicit.as_deref() {
            Some(implicit) => implicit.bounds.unwrap_or([[f64::NEG_INFINITY; 3], [f64::INFINITY; 3]]).map(Vec3::from),
            None => {
                let (root, slack) = (self.hierarchy(), rounding(1) * (self.origin.amax() + self.radius));
                [(root.lo + self.origin).add_scalar(-slack), (root.hi + self.origin).add_scalar(slack)]
            }
        }
    }
}

impl Implicit {
    /// Triangles near the surface within a box, by marching tetrahedra on a grid of `count` cells a side.
    /// Their corners are on the surface.
    pub fn triangles(&self, [lo, hi]: [Vec3; 2], count: usize) -> Vec<[Vec3; 3]> {
        const TETRAHEDRA: [[usize; 4]; 6] =
            [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];
        let (value, step, mut triangles) =
            (|point: Vec3| self.value_and_gradient(point).0, (hi - lo) / count as f64, Vec::new());
        let crossing = |(from, start): (Vec3, f64), (to, end): (Vec3, f64)| {
            from.lerp(
                &to,
                bracketed(
                    [(0.0, start), (1.0, end)],
                    |t| value(from.lerp(&to, t)),
                    |own| own.abs() <= f64::EPSILON * (end - start).abs(),
                ),
            )
        };
        for cell in (0..count.pow(3)).filter(|_| step.max().is_finite()) {
            let corner = |index: usize| {
                lo + Vec3::from_fn(|k, _| (cell / count.pow(k as u32) % count + (index >> k & 1)) as f64 * step[k])
            };
            let corners: [(Vec3, f64); 8] = std::array::from_fn(|index| (corner(index), value(corner(index))));
            for tetrahedron in TETRAHEDRA {
                let (below, above): (Vec<_>, Vec<_>) =
                    tetrahedron.map(|index| corners[index]).into_iter().partition(|corner| corner.1 < 0.0);
                let cuts: Vec<Vec3> = below
                    .iter()
                    .flat_map(|&from| above.iter().map(move |&to| (from, to)))
                    .map(|(from, to)| crossing(from, to))
                    .collect();
                triangles.extend(cuts.windows(3).map(|three| [three[0], three[1], three[2]]));
            }
        }
        triangles
    }
}
