//! The part of a revolved curve that a face is on, where the curve crosses the axis.

use super::nurbs::euclidean;
use super::sheet::Needs;
use super::{Read, Track};
use crate::geometry::Frame;
use crate::numeric::{Vec3, unit};

/// A point is on the axis, or in a plane through it, within this share of the curve's size.
const ON_AXIS: f64 = 1e-6;

/// The side of the axis is sampled this often for each control point.
const SAMPLES: usize = 4;

/// A face is known by about this many points of its edges.
const WITNESSES: usize = 16;

/// The parameters at which a function changes its sign by more than `noise`. If it is periodic, the last may be past `hi`.
fn crossings(side: impl Fn(f64) -> f64, [lo, hi]: [f64; 2], steps: usize, noise: f64, is_periodic: bool) -> Vec<f64> {
    let places = (0..=steps).map(|i| lo + (hi - lo) * i as f64 / steps as f64);
    let mut samples: Vec<_> = places.map(|t| (t, side(t))).filter(|own| own.1.abs() > noise).collect();
    samples.extend(samples.first().filter(|_| is_periodic).map(|&(t, value)| (t + (hi - lo), value)));
    let root = |pair: &[(f64, f64)]| {
        let halved = |[from, to]: [f64; 2], _| match 0.5 * (from + to) {
            middle if side(middle) * pair[0].1 > 0.0 => [middle, to],
            middle => [from, middle],
        };
        (0..f64::MANTISSA_DIGITS).fold([pair[0].0, pair[1].0], halved)[0]
    };
    samples.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0).map(root).collect()
}

/// The range between crossings of the axis that makes the face, if the curve has any.
///
/// Each range makes a surface of its own, with its poles. Of several that fit, the one where the curve starts is taken.
pub(super) fn beside_axis(curve: &Track, axis: &Frame, needs: Needs) -> Read<Option<[f64; 2]>> {
    let is_closed = curve.is_closed();
    let Some(domain) = curve.domain().filter(|_| is_closed || !needs.borders) else { return Ok(None) };
    let whole = curve.whole()?;
    let flat = |point: Vec3| axis.local_point(point).xy().push(0.0);
    let (net, noise) = (|| whole.points.iter().map(|point| flat(euclidean(point))), ON_AXIS * whole.size());
    let Some(radial) = net().max_by(|a, b| a.norm().total_cmp(&b.norm())).and_then(unit) else { return Ok(None) };
    if net().any(|point| point.cross(&radial).norm() > noise) || net().all(|point| point.dot(&radial) >= -noise) {
        return Ok(None);
    }
    let side = |t: f64| flat(curve.jet(t)[0]).dot(&radial);
    let cuts = crossings(side, domain, SAMPLES * whole.points.len(), noise, is_closed);
    let Some(&last) = cuts.last() else { return Ok(None) };
    let mut ends = [vec![if is_closed { last } else { domain[0] }], cuts].concat();
    ends.extend((!is_closed).then_some(domain[1]));

    let (outline, mut best) = ((needs.outline)(), None::<(f64, [f64; 2])>);
    for range in ends.windows(2).map(|pair| curve.range([pair[0], pair[1]], true)) {
        let (piece, sign) = (curve.piece(range)?, side(0.5 * (range[0] + range[1])).signum());
        let off = |&point: &Vec3| {
            let turned = radial * (sign * flat(point).norm()) + Vec3::z() * axis.local_point(point).z;
            piece.nearest(axis.point(turned), piece.domain()).1
        };
        let miss = outline.iter().step_by(outline.len() / WITNESSES + 1).map(off).fold(0.0, f64::max);
        if best.is_none_or(|(least, _)| miss + noise < least) {
            best = Some((miss, range));
        }
    }
    Ok(best.map(|(_, range)| range))
}
