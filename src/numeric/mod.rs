//! Arithmetic that accounts for its own rounding. Knows no geometry.

mod affine;
mod bernstein;
pub(crate) mod chebyshev;
mod conversion;
#[cfg(test)]
pub(crate) mod exact;
mod expansion;
pub(crate) mod integrator;
mod interval;
mod majorant;
mod net;
pub(crate) mod polyhedron;
pub(crate) mod quadrature;
pub(crate) mod roots;
mod series;
mod sets;
mod simd;
mod taylor;
mod tensor;

pub(crate) use affine::Affine;
pub(crate) use bernstein::{basis, binomials, halve, restrict, split_points, trim, value_at};
pub(crate) use expansion::Expansion;
pub(crate) use interval::Interval;
pub(crate) use majorant::Majorant;
pub(crate) use net::{Jet, Jets, Net, Quad, for_degree};
pub use polyhedron::Certainty;
pub(crate) use series::Series;
pub(crate) use sets::Sets;
#[cfg(test)]
pub(crate) use simd::with_baseline_vectors;
pub(crate) use simd::{LANES, Lanes, out_of_line, vector_level, vectorised};
pub(crate) use taylor::Taylor;
pub(crate) use tensor::{MAX_VARIABLES, Tensor};

pub(crate) type Vec2 = nalgebra::Vector2<f64>;
pub(crate) type Vec3 = nalgebra::Vector3<f64>;
pub(crate) type Vec4 = nalgebra::Vector4<f64>;

/// The highest degree of a polynomial in one variable.
pub(crate) const MAX_DEGREE: usize = 32;

/// A bound on the relative error of `operations` rounded operations in a row.
///
/// It is twice the first-order figure, which also pays for the few operations that compute a bound.
#[inline(always)]
pub(crate) const fn rounding(operations: usize) -> f64 {
    operations as f64 * f64::EPSILON
}

/// `vector` at length one, or nothing if it has no direction.
#[inline]
pub(crate) fn unit(vector: Vec3) -> Option<Vec3> {
    let length = vector.norm();
    (length > 0.0 && length.is_finite()).then(|| vector * (1.0 / length))
}

/// A unit vector at right angles to the unit vector `direction`.
pub(crate) fn perpendicular(direction: Vec3) -> Vec3 {
    direction.cross(&Vec3::ith(direction.iamin(), 1.0)).normalize()
}

/// The lowest and the highest corner of the least box along the axes that holds some points.
#[inline]
pub(crate) fn box_around(points: impl IntoIterator<Item = Vec3>) -> [Vec3; 2] {
    let (mut lo, mut hi) = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
    points.into_iter().for_each(|point| {
        for k in 0..3 {
            lo[k] = if point[k] < lo[k] { point[k] } else { lo[k] };
            hi[k] = if point[k] > hi[k] { point[k] } else { hi[k] };
        }
    });
    [lo, hi]
}
