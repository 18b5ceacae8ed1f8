//! Proved bounds on how far a reported point or curve is from a shape.

use fearless_simd::{f64x8, prelude::*};

use crate::geometry::{Patch, PatchId, Placed, Site, Spline};
use crate::numeric::chebyshev::{ORDER, bounding_roots};
use crate::numeric::{Net, Vec3, rounding, vectorised};

/// A bound from control points may be far above the error, so it is taken only if it is this many times finer than the
/// shape is resolved.
const FLAT_SHARE: f64 = 16.0;

/// A bound on the distance between `point` and the shape at `site`.
pub(crate) fn point_error(shape: &Placed, site: Site, point: Vec3) -> f64 {
    (shape.point(site) - point).norm() * (1.0 + rounding(4))
        + shape.patch(site.patch).rounding_along(&[site.at])
        + placing(shape)
}

fn placing(shape: &Placed) -> f64 {
    rounding(2) * (shape.offset.abs().sum() + shape.spline.radius)
}

/// A bound on `|S(path(t)) - curve(t)|` for all `t` in `[0, 1]`, where `S` is one patch, and `curve`
/// and `path` are Bezier curves of degree seven, the second with its control points in the unit square.
pub(crate) fn curve_error(shape: &Placed, patch: PatchId, curve: &[Vec3; ORDER], path: &[[f64; 2]; ORDER]) -> f64 {
    if let Some(error) = flat_error(shape, patch, curve, path).filter(|&error| FLAT_SHARE * error <= shape.resolution) {
        return error;
    }
    let on = |spline: &Spline| {
        net_error(shape, spline.patch(patch).net(), shape.patch(patch).rounding_along(path), curve, path)
    };
    // The weight of a Gregory patch vanishes at its corners; near those, its outline gives the better bound.
    let by_outline =
        shape.spline.gregory.as_ref().and_then(|gregory| Some(on(&gregory.outline.0)? + gregory.departure(path)));
    on(shape.spline)
        .into_iter()
        .chain(by_outline)
        .reduce(f64::min)
        .unwrap_or_else(|| by_speed(shape, shape.patch(patch), curve, path))
}

/// The same for a segment or a bilinear patch. But for its twist it maps the control points of the path to those of its image.
#[inline]
fn flat_error(shape: &Placed, id: PatchId, curve: &[Vec3; ORDER], path: &[[f64; 2]; ORDER]) -> Option<f64> {
    let patch = (matches!(shape.spline.degree(), [1, 0 | 1]) && !shape.spline.rational).then(|| shape.patch(id))?;
    let [[a, b], [c, d]] = patch.net().corners().map(|row| row.map(|[x, y, z, _]| Vec3::new(x, y, z)));
    let off =
        |(point, [u, v]): (&Vec3, &[f64; 2])| (point - shape.offset - a - (c - a) * *u - (b - a) * *v).norm_squared();
    let squares = curve.iter().zip(path).map(off);
    let (largest, sum) = squares.fold((0.0, 0.0), |(most, sum), own| (if own > most { own } else { most }, sum + own));
    let noise = 2.0 * patch.rounding + rounding(32) * shape.spline.radius + 2.0 * placing(shape);
    sum.is_finite().then(|| (largest.sqrt() + (a + d - b - c).norm()) * (1.0 + rounding(8)) + noise)
}

/// Where the weight all but vanishes, a very short span is bounded by the patch's speed.
fn by_speed(shape: &Placed, patch: &Patch, curve: &[Vec3; ORDER], path: &[[f64; 2]; ORDER]) -> f64 {
    let start = patch.net().jet(path[0]).point + shape.offset;
    let travel =
        |at: &[f64; 2]| (at[0] - path[0][0]).abs() * patch.speed[0] + (at[1] - path[0][1]).abs() * patch.speed[1];
    let furthest = curve.iter().map(|point| (point - start).norm()).fold(0.0, f64::max)
        + path.iter().map(travel).fold(0.0, f64::max);
    furthest * (1.0 + rounding(8)) + patch.rounding + 2.0 * placing(shape)
}

/// The same for any net of the shape, whose points are off by at most `error`. Nothing unless its weight is proved positive.
///
/// Multiplied by the weight, the difference is a polynomial of known degree, so its values at enough
/// Chebyshev roots bound it. The weight is bounded below in the same way.
pub(crate) fn net_error(
    shape: &Placed,
    net: Net,
    error: f64,
    curve: &[Vec3; ORDER],
    path: &[[f64; 2]; ORDER],
) -> Option<f64> {
    debug_assert!(path.as_flattened().iter().all(|t| (0.0..=1.0).contains(t)));
    // A parameter that is constant adds nothing to the degree.
    let varies = |axis: usize| usize::from(path.iter().any(|point| point[axis] != path[0][axis]));
    let composed = net.degree[0] * varies(0) + net.degree[1] * varies(1);
    let roots = bounding_roots((ORDER - 1) * (composed + usize::from(shape.spline.rational)).max(1));
    let curve = curve.map(|point| point - shape.offset);
    let end = path[0].map(|t| f64::from(t > 0.5));

    let (largest, lightest, heaviest, checksum) = vectorised!(simd => {
        let zero = f64x8::splat(simd, 0.0);
        let (mut largest, mut lightest, mut heaviest, mut checksum) = (zero, zero + f64::INFINITY, zero, zero);
        for group in roots.groups {
            let mut at = [zero; 5];
            for i in 0..ORDER {
                let basis = f64x8::load_array(simd, group[i]);
                for (sum, coefficient) in at.iter_mut().zip([curve[i].x, curve[i].y, curve[i].z, path[i][0] - end[0], path[i][1] - end[1]]) {
                    *sum += basis * coefficient;
                }
            }
            let values = net.values(&[(at[3] + end[0]).to_array(), (at[4] + end[1]).to_array()]);
            let (weight, mut square) = (f64x8::load_array(simd, values[3]), zero);
            for k in 0..3 {
                let difference = f64x8::load_array(simd, values[k]) - at[k] * weight;
                square += difference * difference;
            }
            (largest, lightest, heaviest) = (largest.max(square), lightest.min(weight), heaviest.max(weight));
            checksum += square;
        }
        (largest.reduce_max(), lightest.reduce_min(), heaviest.reduce_max(), checksum.reduce_sum())
    });

    let least_weight =
        0.5 * (lightest + heaviest) - roots.factor * (0.5 * (heaviest - lightest) + rounding(256) * heaviest);
    if !checksum.is_finite() {
        return Some(f64::INFINITY);
    }
    let reach = curve.iter().map(|point| point.abs().sum()).fold(0.0, f64::max);
    let noise = error + rounding(12) * reach + placing(shape);
    (least_weight > 0.0)
        .then(|| roots.factor * (largest.sqrt() + noise * heaviest) / least_weight * (1.0 + rounding(8)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::basis;
    use crate::numeric::exact::seeded;
    use crate::{Frame, Surface};

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn the_bound_is_above_the_error_and_near_it(
            path in prop::array::uniform8([0.0..1.0f64, 0.0..1.0f64]),
            curve in prop::array::uniform8([-1.0..1.0f64, -1.0..1.0f64, -1.0..1.0f64].prop_map(Vec3::from)),
        ) {
            let torus = Surface::torus(&Frame::default(), 1.0, 0.3).unwrap();
            let shape = Placed::new(&torus.0, Vec3::new(0.1, 0.2, 0.3), 1e-9);
            let error = |step: usize| {
                let weights = basis::<8>(step as f64 / 2000.0);
                let at = [0, 1].map(|k| (0..8).map(|i| weights[i] * path[i][k]).sum());
                (shape.point(Site { patch: [1, 2], at }) - (0..8).map(|i| curve[i] * weights[i]).sum::<Vec3>()).norm()
            };
            let (measured, bound) = ((0..=2000).map(error).fold(0.0, f64::max), curve_error(&shape, [1, 2], &curve, &path));
            prop_assert!(measured <= bound && bound < 2.2 * measured);
        }
    }
}
