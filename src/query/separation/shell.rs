//! Spherical shells around tiles, for the least distance near a pole.
//!
//! At a pole the parameters are singular, so models fail, and hulls are of second order. But a smooth surface of
//! revolution is umbilic there: two shells about its centre of curvature are of fourth order, and on spheres exact.

use super::pieces::{Hull, Tile};
use crate::geometry::Placed;
use crate::numeric::{Interval, Net, Vec3, rounding, unit};
use crate::query::nearest::squared_distances;

pub(super) fn has_pole(shape: &Placed, tile: &Tile) -> bool {
    shape.edges().any(|(axis, far)| shape.is_pole(tile.patch, axis, far))
}

/// The centre of a sphere that touches the middle of a tile and passes near its corners. A curve or a plane has none.
pub(super) fn centre(shape: &Placed, tile: &Tile) -> Option<Vec3> {
    let jet = shape.jet(tile.site([0.5; 2]));
    let normal = unit(jet.tangents[0].cross(&jet.tangents[1]))?;
    let chords = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(|at| shape.point(tile.site(at)) - jet.point);
    let radius = 0.5 * chords.iter().map(Vec3::norm_squared).sum::<f64>() / chords.iter().sum::<Vec3>().dot(&normal);
    // The rounding of a larger shell is above any tolerance that matters.
    (rounding(1) * radius.abs() < shape.resolution).then(|| jet.point + normal * radius)
}

/// Holds the distance of every computed point of a tile from `centre`.
pub(super) fn shell(shape: &Placed, tile: &Tile, hull: &Hull, centre: Vec3) -> Interval {
    let (points, mut sums) = (tile.points(shape), Vec::new());
    squared_distances(Net { degree: shape.spline.degree(), points: &points }, centre - shape.offset, &mut sums);
    let squares = sums.iter().map(|sum| Interval::point(sum[0] / sum[1])).reduce(Interval::hull);
    let furthest = hull.points.iter().map(|point| (point - centre).norm_squared()).fold(0.0, f64::max);
    let Interval { lo, hi } = squares.unwrap_or(Interval::EVERYTHING).widened(rounding(points.len() + 8) * furthest);
    Interval::new(lo.max(0.0).sqrt(), hi.sqrt()).widened(rounding(4) * (centre.norm() + furthest.sqrt()))
}
