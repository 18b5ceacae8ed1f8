//! Covers an implicit surface, where it matters, with polynomial patches that are proved close to it.
//!
//! Space is cut into boxes until in each the surface is absent, or is a graph over its tangent plane
//! that a patch of degree seven follows. Substituting the patch into the polynomial bounds its
//! distance from the surface, so the tolerance stays a distance however the polynomial is scaled.

use std::sync::Arc;

use crate::geometry::{Frame, Implicit, Spline, Surface};
use crate::numeric::chebyshev::{OPEN, ORDER, bounding_roots};
use crate::numeric::{Interval, LANES, Lanes, Vec3, perpendicular, unit};

/// The distance of a chart from its surface is at most this share of the tolerance.
pub(super) const CHART_ERROR: f64 = 1.0 / 32.0;

pub(super) type Cube = [Vec3; 2];

pub(super) enum Cover {
    /// No point of the surface is within the tolerance of the box.
    Absent,
    /// A patch that reaches past the box, and follows all of the surface that is in it.
    Chart(Arc<Spline>),
    Unknown,
}

pub(super) fn cover(surface: &Implicit, [lo, hi]: Cube, tolerance: f64) -> Cover {
    let around = [lo.add_scalar(-tolerance), hi.add_scalar(tolerance)];
    if surface.over(around).range().least() > 0.0 {
        return Cover::Absent;
    }
    chart(surface, around, tolerance).map_or(Cover::Unknown, Cover::Chart)
}

fn chart(surface: &Implicit, [lo, hi]: Cube, tolerance: f64) -> Option<Arc<Spline>> {
    let (centre, reach) = ((lo + hi) * 0.5, 0.55 * (hi - lo).norm());
    let normal = unit(surface.value_and_gradient(centre).1)?;
    let first = perpendicular(normal);
    let onto_surface = |s: f64, t: f64| {
        let mut point = centre + (first * (2.0 * s - 1.0) + normal.cross(&first) * (2.0 * t - 1.0)) * reach;
        for _ in 0..12 {
            let (value, gradient) = surface.value_and_gradient(point);
            let step = value / gradient.dot(&normal);
            point -= normal * step;
            if step.abs() <= tolerance * CHART_ERROR / 64.0 {
                return Some(point).filter(|point| (point - centre).dot(&normal).abs() <= 4.0 * reach);
            }
        }
        None
    };
    let chart = if surface.degree() == 1 {
        Surface::plane(
            &Frame::new(onto_surface(0.5, 0.5)?.into(), normal.into(), first.into()).ok()?,
            [-reach, reach],
            [-reach, reach],
        )
    } else {
        let (mut channels, mut net) = ([[[0.0; ORDER]; ORDER]; 3], [[0.0; 4]; ORDER * ORDER]);
        for (i, j) in (0..ORDER).flat_map(|i| (0..ORDER).map(move |j| (i, j))) {
            let point = onto_surface(OPEN.nodes[i], OPEN.nodes[j])?;
            (0..3).for_each(|k| channels[k][i][j] = point[k]);
        }
        OPEN.apply_on_grid(&channels, &mut net);
        let points = net.map(|[x, y, z, _]| [x, y, z]);
        let knots = [[0.0; ORDER], [1.0; ORDER]].concat();
        Surface::new([ORDER - 1; 2], [&knots, &knots], &points, None)
    };
    let chart = chart.ok()?.0;

    // Along the normal the polynomial must rise throughout a box that holds the cube and the chart.
    let [own_lo, own_hi] = chart.bounds();
    let tensor = surface.over([lo.inf(&own_lo).add_scalar(-tolerance), hi.sup(&own_hi).add_scalar(tolerance)]);
    let widths = hi.sup(&own_hi) - lo.inf(&own_lo) + Vec3::repeat(2.0 * tolerance);
    let gradient = [0, 1, 2]
        .map(|k| tensor.derivative(k).range() / Interval::point(widths[k]).widened(widths[k] * f64::EPSILON.sqrt()));
    let rise = (0..3).map(|k| gradient[k] * Interval::point(normal[k])).sum::<Interval>().lo;
    let steepest = gradient.iter().map(|part| part.most()).sum::<f64>();

    let roots = bounding_roots(surface.degree() * chart.degree()[0]);
    let noise =
        surface.rounding_in([own_lo, own_hi]) + steepest * (chart.rounding + f64::EPSILON * chart.origin.norm());
    let allowed = CHART_ERROR * tolerance * rise / (roots.factor * roots.factor) - noise;
    let parameters: Vec<_> = roots.parameters().collect();
    let (us, mut rows) = (parameters.as_flattened(), vec![[[0.0; LANES]; 4]; parameters.len() * LANES]);
    let is_close = |row: &[Lanes; 4]| {
        let values = surface.values(&[0, 1, 2].map(|k| row[k].map(|value| value + chart.origin[k])));
        values.iter().all(|value| value.abs() <= allowed)
    };
    let is_close_along = |v: &Lanes| {
        chart.patch([0, 0]).net().values_on_grid(us, v, &mut rows);
        rows.iter().all(is_close)
    };
    parameters.iter().all(is_close_along).then_some(chart)
}
