//! How far anyone's intersection curve is from two shapes.
//!
//! On a short piece, the images of the two parameter curves and the curve in space are each
//! replaced by a polynomial with a proved error. The differences of those polynomials are bounded by
//! their control points, and pieces are halved until the bound is close to what is measured.

use super::curve_error;
use crate::control::Meter;
use crate::error::{Result, require};
use crate::geometry::{Placed, Site, Spline};
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::{Vec3, basis, rounding};

/// The bound is refined until it is within this share of the measured gap, or of the tolerance.
const SHARPNESS: f64 = 1.0 / 64.0;

/// The gap along a curve. With a curve in space it is the larger distance of that from the two
/// shapes; without, it is the distance between the two shapes' points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The largest gap among samples: an estimate from below.
    pub measured: f64,
    /// The parameter at which that was measured.
    pub t: f64,
    /// The point of the curve there, or of the first shape if there is no curve in space.
    pub xyz: [f64; 3],
    /// A proved upper bound on the gap.
    pub bound: f64,
}

/// A polynomial, and a bound on its distance from what it stands for.
struct Near([Vec3; ORDER], f64);

fn placed(spline: &Spline, origin: Vec3) -> Placed<'_> {
    Placed::new(spline, spline.origin - origin, 0.0)
}

/// A curve over a range that is within one of its spans.
fn near_curve(curve: &Placed, [lo, hi]: [f64; 2]) -> Near {
    let patch = curve.spline.locate([lo, 0.0]).patch;
    let [start, end] = curve.spline.bases[0].range(patch[0]);
    let at = |share: f64| [((lo - start + (hi - lo) * share) / (end - start)).clamp(0.0, 1.0), 0.0];
    let control = CLOSED.apply(CLOSED.nodes.map(|share| curve.point(Site { patch, at: at(share) })));
    Near(control, curve_error(curve, patch, &control, &std::array::from_fn(|i| at(i as f64 / (ORDER - 1) as f64))))
}

/// The image on a shape of a parameter curve, which is clamped to the domain.
fn near_image(shape: &Placed, Near(path, path_error): Near) -> Near {
    let (spline, middle) = (shape.spline, (path[3] + path[4]) * 0.5);
    let patch = spline.locate([middle.x, middle.y]).patch;
    let (mut local, mut astray) = ([[0.0; 2]; ORDER], 0.0);
    for (axis, basis) in spline.bases.iter().enumerate().take(spline.dimension()) {
        let ([lo, hi], values) = (basis.range(patch[axis]), path.map(|point| point[axis]));
        (0..ORDER).for_each(|i| local[i][axis] = ((values[i] - lo) / (hi - lo)).clamp(0.0, 1.0));
        let is_outside = values.iter().all(|&t| t <= basis.domain[0]) || values.iter().all(|&t| t >= basis.domain[1]);
        let clamped =
            if is_outside { 0.0 } else { values.iter().map(|&t| (t - t.clamp(lo, hi)).abs()).fold(0.0, f64::max) };
        // The true parameters are within this of the patch, and so at most in a neighbour.
        let change = clamped + path_error;
        let around =
            |axis: usize| patch[axis].saturating_sub(1)..(patch[axis] + 2).min(spline.bases[axis].span_count());
        let speed = |id: [u32; 2]| match basis.range(id[axis]) {
            [lo, hi] if change <= hi - lo => shape.patch(id).speed[axis] / (hi - lo),
            _ => f64::INFINITY,
        };
        astray += change * around(0).flat_map(|i| around(1).map(move |j| [i, j])).map(speed).fold(0.0, f64::max);
    }
    let on_path =
        |t: f64| [0, 1].map(|axis| local.iter().zip(basis::<ORDER>(t)).map(|(at, weight)| at[axis] * weight).sum());
    let control = CLOSED.apply(CLOSED.nodes.map(|t| shape.point(Site { patch, at: on_path(t) })));
    Near(control, curve_error(shape, patch, &control, &local) + astray * (1.0 + rounding(8)))
}

/// `paths` are the parameter curves on the two shapes, and `curve` is the one in space.
pub(crate) fn verify(
    shapes: [&Spline; 2],
    paths: [&Spline; 2],
    curve: Option<&Spline>,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Verification> {
    let domain = paths[0].bases[0].domain;
    let mut breaks = vec![domain[1]];
    for (name, own) in [("path_a", Some(paths[0])), ("path_b", Some(paths[1])), ("curve", curve)] {
        let Some(basis) = own.map(|own| &own.bases[0]) else { continue };
        require!(
            basis.domain == domain,
            "{name} runs over {:?} and path_a over {domain:?}; they must share their parameter",
            basis.domain
        );
        breaks.extend((0..basis.span_count()).map(|span| basis.range(span)[0]));
    }
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();

    let origin = shapes[0].origin;
    let (shapes, paths, curve) = (
        shapes.map(|shape| placed(shape, origin)),
        paths.map(|path| placed(path, Vec3::zeros())),
        curve.map(|curve| placed(curve, origin)),
    );
    let gaps =
        |a: Vec3, b: Vec3, own: Option<Vec3>| own.map_or([a - b; 2], |own| [own - a, own - b]).map(|gap| gap.norm());
    let mut found = Verification { t: domain[0], measured: -1.0, ..Verification::default() };
    let mut pending: std::collections::VecDeque<[f64; 2]> = breaks.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    while let Some(range @ [lo, hi]) = pending.pop_front() {
        for t in CLOSED.nodes.map(|share| (lo + (hi - lo) * share).min(hi)) {
            let point = |curve: &Placed| curve.point(curve.spline.locate([t, 0.0]));
            let [a, b] = [0, 1]
                .map(|side| shapes[side].point(shapes[side].spline.locate(point(&paths[side]).xy().into()).clamped()));
            let own = curve.as_ref().map(point);
            let gap = gaps(a, b, own).into_iter().fold(0.0, f64::max);
            if gap > found.measured {
                (found.measured, found.t, found.xyz) = (gap, t, (own.unwrap_or(a) + origin).into());
            }
        }
        let [a, b] = [0, 1].map(|side| near_image(&shapes[side], near_curve(&paths[side], range)));
        let own = curve.as_ref().map(|curve| near_curve(curve, range));
        let errors = own.as_ref().map_or([a.1 + b.1; 2], |own| [own.1 + a.1, own.1 + b.1]);
        let bounds =
            (0..ORDER).flat_map(|i| gaps(a.0[i], b.0[i], own.as_ref().map(|own| own.0[i])).into_iter().zip(errors));
        let bound = bounds
            .map(|(gap, error)| (gap + error) * (1.0 + rounding(8)))
            .fold(0.0, |most, bound| if bound.is_nan() { f64::INFINITY } else { bound.max(most) });

        // Halving helps only while the piece is longer than its own rounding.
        let noise = 16.0 * (shapes[0].spline.rounding + shapes[1].spline.rounding);
        let (middle, is_sharp) = (0.5 * (lo + hi), bound <= found.measured + SHARPNESS * found.measured.max(tolerance));
        if !is_sharp
            && (a.0[0] - a.0[ORDER - 1]).norm().max((a.0[0] - a.0[3]).norm()) > noise
            && lo < middle
            && middle < hi
            && meter.spend(256)
        {
            pending.extend([[lo, middle], [middle, hi]]);
        } else {
            found.bound = found.bound.max(bound);
        }
    }
    Ok(found)
}
