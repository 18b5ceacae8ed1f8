//! Recognition of lines, circles and the elementary surfaces, by fits to samples.

use nalgebra::{DMatrix, DVector, Matrix3, Vector2};

use crate::numeric::{Vec3, perpendicular};

/// What a shape is, within a tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// None of the others.
    FreeForm,
    /// A part of a straight line.
    Line,
    /// A part of a circle.
    Circle,
    /// A part of a plane.
    Plane,
    /// A part of a circular cylinder.
    Cylinder,
    /// A part of a circular cone.
    Cone,
    /// A part of a sphere.
    Sphere,
    /// A part of a torus.
    Torus,
}

/// The eigenvector of a scatter matrix with the least eigenvalue, and that with the greatest.
fn extreme_axes(vectors: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    axes_of(vectors.map(|vector| vector * vector.transpose()).sum())
}

fn axes_of(scatter: Matrix3<f64>) -> [Vec3; 2] {
    let eigen = scatter.try_symmetric_eigen(f64::EPSILON, 256);
    eigen.map_or([Vec3::z(); 2], |eigen| {
        [eigen.eigenvalues.imin(), eigen.eigenvalues.imax()].map(|i| eigen.eigenvectors.column(i).into())
    })
}

fn largest(deviations: impl Iterator<Item = f64>) -> f64 {
    deviations.fold(0.0, |most, own| if own.is_nan() { f64::INFINITY } else { most.max(own.abs()) })
}

fn least_squares(matrix: DMatrix<f64>, values: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    matrix.try_svd(true, true, f64::EPSILON, 256)?.solve(values, f64::EPSILON).ok()
}

/// The largest distance from the circle or sphere that fits best.
fn off_round<const D: usize>(points: &[nalgebra::SVector<f64, D>]) -> f64 {
    let matrix = DMatrix::from_fn(points.len(), D + 1, |i, k| if k < D { 2.0 * points[i][k] } else { 1.0 });
    let Some(fit) = least_squares(matrix, &DMatrix::from_fn(points.len(), 1, |i, _| points[i].norm_squared())) else {
        return f64::INFINITY;
    };
    let centre = nalgebra::SVector::<f64, D>::from_fn(|k, _| fit[k]);
    let radii = DVector::from_fn(points.len(), |i, _| (points[i] - centre).norm());
    largest(radii.add_scalar(-radii.mean()).iter().copied())
}

/// The largest distances from the plane and from the line that fit best, and the plane's normal.
fn off_flat(points: &[Vec3]) -> (f64, f64, Vec3) {
    let mean = points.iter().sum::<Vec3>() / points.len() as f64;
    let [normal, along] = extreme_axes(points.iter().map(|point| point - mean));
    (
        largest(points.iter().map(|point| (point - mean).dot(&normal))),
        largest(points.iter().map(|point| (point - mean).cross(&along).norm())),
        normal,
    )
}

fn seen_along(axis: Vec3, points: &[Vec3]) -> Vec<Vector2<f64>> {
    let first = perpendicular(axis);
    points.iter().map(|point| Vector2::new(point.dot(&first), point.dot(&axis.cross(&first)))).collect()
}

/// The radius and height of each point about the axis that all normal lines meet best.
fn profile(points: &[Vec3], normals: &[Vec3]) -> Option<Vec<Vec3>> {
    // A line with direction d and moment m meets the normal n at p if m · n + d · (p × n) = 0.
    let plain = DMatrix::from_fn(points.len(), 3, |i, k| normals[i][k]);
    let moments = DMatrix::from_fn(points.len(), 3, |i, k| points[i].cross(&normals[i])[k]);
    let best_moment = least_squares(plain.clone(), &-&moments)?;
    let residual = plain * &best_moment + moments;
    let [axis, _] = extreme_axes(residual.row_iter().map(|row| Vec3::new(row[0], row[1], row[2])));
    let on_axis = axis.cross(&Vec3::from_fn(|k, _| (0..3).map(|l| best_moment[(k, l)] * axis[l]).sum()));
    Some(points.iter().map(|point| Vec3::new((point - on_axis).cross(&axis).norm(), point.dot(&axis), 0.0)).collect())
}

/// The simplest class that the samples fit within `tolerance`, and their largest distance from it.
/// A curve has no `normals`.
pub(super) fn classify(points: &[Vec3], normals: &[Vec3], tolerance: f64) -> (Class, Option<f64>) {
    let size = largest(points.iter().map(|point| (point - points[0]).norm())).max(tolerance);
    let points: Vec<Vec3> = points.iter().map(|point| (point - points[0]) / size).collect();
    let fits =
        |class: Class, deviation: f64| (deviation * size <= tolerance).then_some((class, Some(deviation * size)));
    let (off_plane, off_line, normal) = off_flat(&points);
    let of_revolution = || {
        let profile = profile(&points, normals)?;
        fits(Class::Cone, off_flat(&profile).1)
            .or_else(|| fits(Class::Torus, off_round(&seen_along(Vec3::z(), &profile))))
    };
    let found = match normals {
        [] => fits(Class::Line, off_line)
            .or_else(|| fits(Class::Circle, off_plane.hypot(off_round(&seen_along(normal, &points))))),
        _ => fits(Class::Plane, off_plane)
            .or_else(|| fits(Class::Sphere, off_round(&points)))
            .or_else(|| {
                fits(Class::Cylinder, off_round(&seen_along(extreme_axes(normals.iter().copied())[0], &points)))
            })
            .or_else(of_revolution),
    };
    found.unwrap_or((Class::FreeForm, None))
}
