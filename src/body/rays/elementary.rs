//! A line against a plane, a quadric or a torus, in closed form and in the surface's own frame.

use super::Finds;
use crate::body::face::Face;
use crate::geometry::Carrier;
use crate::numeric::roots::{bracketed, sign_changes};
use crate::numeric::{Vec2, Vec3, rounding};

/// The line is in the face's box over `range`.
#[inline]
pub(super) fn meet(finds: &mut Finds, face: (usize, &Face), [from, to]: [f64; 2]) {
    let (chart, line, tolerance) = (&face.1.chart, finds.line, finds.tolerance);
    let Some(frame) = chart.carrier.frame().filter(|_| from <= to) else { return };
    let (start, along, length) = (frame.local_point(line.point(from)), frame.local_vector(line.direction), to - from);
    // This refuses the other sheet of a cone or a spindle, too.
    let mut add = |distance: f64, is_simple: bool| {
        (0.0..=length).contains(&distance) && {
            let (at, off) = chart.foot(line.point(from + distance), Vec2::zeros(), 0.0);
            (off <= tolerance).then(|| finds.add(face, from + distance, at, is_simple)).is_some()
        }
    };
    match chart.carrier {
        Carrier::Plane(_) => drop(add(-start.z / along.z, true)),
        Carrier::Cone { radius, slope, .. } => {
            let (radius, growth) = (radius + slope * start.z, slope * along.z);
            let (p, d) = (start.xy(), along.xy());
            quadric([d.dot(&d) - growth * growth, p.dot(&d) - radius * growth, p.dot(&p) - radius * radius], add);
        }
        Carrier::Torus { major: 0.0, minor, .. } => {
            quadric([1.0, start.dot(&along), start.dot(&start) - minor * minor], add)
        }
        Carrier::Torus { major, minor, .. } => {
            torus([major, minor], start, along * length, |share, is_simple| add(share * length, is_simple))
        }
        Carrier::Spline(_) => {}
    }
}

/// The roots of `a t² + 2 b t + c`; or its extreme, if `add` finds that within the tolerance of the surface.
#[inline]
fn quadric([a, b, c]: [f64; 3], mut add: impl FnMut(f64, bool) -> bool) {
    let discriminant = b * b - a * c;
    if !add(-b / a, false) && discriminant >= 0.0 {
        let far = -(b + discriminant.sqrt().copysign(b));
        add(far / a, true);
        add(c / far, true);
    }
}

/// The meetings on a segment, as shares of it. Between the extremes of the quartic there is at most one.
fn torus([major, minor]: [f64; 2], start: Vec3, step: Vec3, mut add: impl FnMut(f64, bool) -> bool) {
    let [a, b, c] = [step.dot(&step), 2.0 * start.dot(&step), start.dot(&start) + major * major - minor * minor];
    let [e, f] = [step.xy().norm_squared(), 2.0 * start.xy().dot(&step.xy())].map(|own| 4.0 * major * major * own);
    let [c0, c1, c2, c3] = [2.0 * b * c - f, 2.0 * (b * b + 2.0 * a * c - e), 6.0 * a * b, 4.0 * a * a];
    let slope = [c0, c0 + c1 / 3.0, c0 + (2.0 * c1 + c2) / 3.0, c0 + c1 + c2 + c3];
    let noise = rounding(8) * slope.iter().fold(0.0, |most, own| own.abs().max(most));
    let gap = |share: f64| {
        let point = start + step * share;
        Vec2::new(point.xy().norm() - major, point.z).norm() - minor
    };
    let mut before = (0.0, gap(0.0));
    for (share, is_extreme) in sign_changes(slope, noise).into_iter().map(|share| (share, true)).chain([(1.0, false)]) {
        let value = gap(share);
        let here = (share, if is_extreme && add(share, false) { 0.0 } else { value });
        if before.1 * here.1 < 0.0 {
            add(bracketed([before, here], gap, |value| value.abs() <= rounding(2) * (major.abs() + minor)), true);
        }
        before = here;
    }
}
