//! Two points of two patches that are locally closest, by Newton's method with the damping of Levenberg and Marquardt.

use nalgebra::Matrix4;

use super::Setting;
use super::feet::{bending, beside};
use crate::geometry::Site;
use crate::numeric::{Vec3, Vec4, rounding};

/// The first damping, as a share of the metric, and the factor by which each step changes it. It must fall below the
/// square of a shallow crossing's angle within a few steps.
const DAMPING: [f64; 2] = [1.0 / 4096.0, 32.0];

/// Takes at most `steps` trial steps from `sites`, and returns the closest pair. It proves nothing.
pub(super) fn descend(setting: &Setting, mut sites: [Site; 2], steps: usize) -> [Site; 2] {
    let (shapes, mut damping, mut system) = (&setting.shapes, DAMPING[0], None);
    let mut distance = setting.gap(sites).norm();
    for _ in 0..steps {
        let (hessian, slope, metric) = *system.get_or_insert_with(|| linearised(setting, sites));
        let Some(factors) = (hessian + Matrix4::from_diagonal(&(metric * damping))).cholesky() else {
            damping *= DAMPING[1];
            continue;
        };
        let step = factors.solve(&-slope);
        let moved = |side: usize| Site { at: [0, 1].map(|k| sites[side].at[k] + step[2 * side + k]), ..sites[side] };
        let next = [0, 1].map(|side| moved(side).clamped());
        let there = setting.gap(next).norm();
        let travel = step.component_mul(&step).dot(&metric).sqrt();
        if there < distance {
            (sites, distance, system, damping) = (next, there, None, (damping / DAMPING[1]).max(rounding(16)));
        } else {
            damping = (damping * DAMPING[1]).max(DAMPING[0]);
        }
        if travel <= shapes[0].resolution {
            break;
        }
    }
    sites
}

/// The Hessian and the gradient of half the squared distance, and the squared speeds. A parameter that is held by an
/// edge of its patch is left out.
fn linearised(setting: &Setting, sites: [Site; 2]) -> (Matrix4<f64>, Vec4, Vec4) {
    let jets = [0, 1].map(|side| setting.shapes[side].jet(sites[side]));
    let (gap, signs) = (jets[0].point - jets[1].point, [1.0, -1.0]);
    let columns: [Vec3; 4] = std::array::from_fn(|i| jets[i / 2].tangents[i % 2] * signs[i / 2]);
    let bends = [0, 1].map(|side| {
        let (shape, site) = (&setting.shapes[side], sites[side]);
        let near = [0, 1].map(|axis| shape.jet(Site { at: beside(site.at, axis), ..site }));
        bending(site.at, &jets[side], &near, gap * signs[side])
    });
    let is_free: [bool; 4] = std::array::from_fn(|i| {
        i % 2 < setting.shapes[i / 2].spline.dimension()
            && sites[i / 2].at[i % 2] != f64::from(columns[i].dot(&gap) < 0.0)
    });
    let metric = Vec4::from_fn(|i, _| columns[i].norm_squared() + setting.shapes[0].damping());
    let hessian = Matrix4::from_fn(|i, j| match is_free[i] && is_free[j] {
        true => columns[i].dot(&columns[j]) + if i / 2 == j / 2 { bends[i / 2][i % 2 + j % 2] } else { 0.0 },
        false => metric[i] * f64::from(i == j),
    });
    (hessian, Vec4::from_fn(|i, _| if is_free[i] { columns[i].dot(&gap) } else { 0.0 }), metric)
}
