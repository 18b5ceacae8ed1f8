//! The [`Enclosure`] of a Bezier curve, in a square frame along its chord and its bulge.

use super::Enclosure;
use super::enclosure::{FLAT_SHARE, TINY_AREA};
use super::patch::euclidean;
use crate::numeric::{Affine, Interval, Net, Quad, Vec3, perpendicular, rounding};

/// The least and the greatest coordinates so far.
struct Range(Vec3, Vec3);

impl Range {
    #[inline(always)]
    fn add(&mut self, value: Vec3) {
        for k in 0..3 {
            self.0[k] = if value[k] < self.0[k] { value[k] } else { self.0[k] };
            self.1[k] = if value[k] > self.1[k] { value[k] } else { self.1[k] };
        }
    }

    #[inline(always)]
    fn middle_and_radius(&self) -> (Vec3, Vec3) {
        ((self.0 + self.1) * 0.5, (self.1 - self.0) * 0.5)
    }
}

#[inline(always)]
fn frame(chord: Vec3, bulge: Vec3) -> [Vec3; 3] {
    let scaled = |vector: Vec3, least: f64| {
        Some(vector.norm_squared()).filter(|&square| square > least).map(|square| vector * (1.0 / square.sqrt()))
    };
    let along = scaled(chord, TINY_AREA).or_else(|| scaled(bulge, TINY_AREA)).unwrap_or_else(Vec3::x);
    // A second projection that takes little away leaves a vector at right angles within rounding.
    let once = bulge - along * along.dot(&bulge);
    let across = scaled(once - along * along.dot(&once), 0.5 * once.norm_squared() + TINY_AREA)
        .unwrap_or_else(|| perpendicular(along));
    [along, across, along.cross(&across)]
}

pub(super) fn enclose(net: Net, rational: bool, error: f64) -> Enclosure {
    let point = |quad: &Quad| if rational { euclidean(quad) } else { Vec3::new(quad[0], quad[1], quad[2]) };
    let (p, start) = (net.degree[0], point(&net.points[0]));
    let chord = point(&net.points[p]) - start;
    let axes = frame(chord, point(&net.points[p / 2]) - start);

    let (mut values, mut steps) =
        (Range(Vec3::zeros(), Vec3::zeros()), Range(Vec3::repeat(f64::MAX), Vec3::repeat(f64::MIN)));
    let (mut before, mut step_before, mut bend) = (Vec3::zeros(), Vec3::zeros(), 0.0);
    for (index, quad) in net.points[1..=p].iter().enumerate() {
        let offset = point(quad) - start;
        let local = Vec3::new(axes[0].dot(&offset), axes[1].dot(&offset), axes[2].dot(&offset));
        let (step, turn) = (local - before, (local - before - step_before).abs().sum());
        values.add(local);
        steps.add(step);
        (before, step_before, bend) = (local, step, if index > 0 && turn > bend { turn } else { bend });
    }

    let form = |base: Vec3, middle: Vec3, radius: Vec3| {
        let centre = base + axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z;
        Affine::with_relative_error(centre, [axes[0] * radius.x, axes[1] * radius.y, axes[2] * radius.z], rounding(64))
    };
    let ((middle, radius), (slope, sway), degree) = (values.middle_and_radius(), steps.middle_and_radius(), p as f64);
    let slack = 2.0 * (error + rounding(8) * (start.abs().sum() + middle.abs().sum() + radius.sum()));
    let (mut slope, mut sway) = (slope * degree, sway.add_scalar(4.0 * slack) * degree);
    if rational {
        // The derivative is a mean of the legs, times a factor within the largest quotient of two weights (Floater).
        let weights =
            net.points.iter().fold(Interval::point(net.points[0][3]), |all, quad| all.hull(Interval::point(quad[3])));
        let spread = weights.hi / weights.lo * (1.0 + rounding(8));
        let scale = Interval::new(1.0 / spread, spread);
        (slope, sway) = (
            slope * scale.middle(),
            sway.add_scalar(4.0 * slack * degree * (spread * spread - 1.0)) * spread + slope.abs() * scale.radius(),
        );
    }
    let bend = bend * (degree * (degree - 1.0) / 8.0);
    let length = before.x.abs().max(bend);
    Enclosure {
        hull: form(start, middle, radius.add_scalar(slack)),
        faces: axes,
        tangents: [form(Vec3::zeros(), slope, sway), Affine::new(Vec3::zeros(), [Vec3::zeros(); 3], 0.0)],
        normal: None,
        length: [length, 0.0],
        split_axis: 0,
        bend: bend + FLAT_SHARE * length,
    }
}
