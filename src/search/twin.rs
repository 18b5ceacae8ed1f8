//! The processor's twin of the subdivision shader: the same affine arithmetic, in double precision,
//! with a control point's four channels in one vector.

use fearless_simd::{f64x4, prelude::*};

use super::job::{Pass, Root};
use super::{CellPair, Job, Subdivider};
use crate::control::Meter;
use crate::error::Result;
use crate::numeric::{Affine, Net, Quad, Vec3, for_degree, rounding};

pub(crate) struct Twin;

impl Subdivider for Twin {
    fn subdivide(&mut self, job: &Job, meter: &mut Meter, take: &mut dyn FnMut(&[CellPair])) -> Result<usize> {
        let passes = job.passes();
        for (index, root) in job.roots.iter().enumerate() {
            let points = root.patches.map(|patch| job.patches[patch].centred().collect::<Vec<_>>());
            let nets = [0, 1].map(|side| Net { points: &points[side], ..job.patches[root.patches[side]].net() });
            split(root, nets, CellPair { root: index as u32, cells: [[0; 2]; 2] }, &passes, meter, take);
            if meter.is_out() {
                return Ok(index);
            }
        }
        Ok(job.roots.len())
    }
}

fn split(
    root: &Root,
    nets: [Net; 2],
    parent: CellPair,
    passes: &[Pass],
    meter: &mut Meter,
    take: &mut dyn FnMut(&[CellPair]),
) {
    let Some((pass, later)) = passes.split_first().filter(|_| meter.spend(root.cost)) else { return };
    let [firsts, seconds] = [0, 1].map(|side| {
        let [rows, columns] = [0, 1].map(|k| {
            (0..1 << pass.levels[2 * side + k]).map(move |i| parent.cells[side][k] << pass.levels[2 * side + k] | i)
        });
        let part = |cell: [u16; 2]| {
            let radius = [0, 1].map(|k| 0.5 / f64::from(1 << pass.depths[2 * side + k]));
            let middle = [0, 1].map(|k| (2.0 * f64::from(cell[k]) + 1.0) * radius[k]);
            (cell, project(for_degree!(nets[side], enclose(middle, radius))))
        };
        rows.flat_map(|row| columns.clone().map(move |column| [row, column])).map(part).collect::<Vec<_>>()
    });
    let pairs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
    let survivors = pairs.filter(|(a, b)| !a.1.zip(b.1).is_some_and(|(a, b)| apart(&a, &b, root)));
    let survivors: Vec<_> = survivors.map(|(a, b)| CellPair { cells: [a.0, b.0], ..parent }).collect();
    if later.is_empty() {
        take(&survivors)
    } else {
        survivors.into_iter().for_each(|child| split(root, nets, child, later, meter, take))
    }
}

/// De Casteljau's recurrence on forms: the centre, the terms of the two parameters, and the error.
#[inline(always)]
fn enclose<S: Simd, const ROOM: usize>(
    simd: S,
    [p, q]: [usize; 2],
    points: &[Quad],
    middle: [f64; 2],
    radius: [f64; 2],
) -> [Quad; 4] {
    let zero = f64x4::splat(simd, 0.0);
    let (mut row, mut column) = ([[zero; 4]; ROOM], [[zero; 4]; ROOM]);
    for i in 0..p + 1 {
        for (form, point) in row.iter_mut().zip(&points[i * (q + 1)..][..q + 1]) {
            *form = [f64x4::load_array(simd, *point), zero, zero, zero];
        }
        column[i] = reduce(&mut row[..q + 1], 1, middle[1], radius[1]);
    }
    let [centre, u, v, error] = reduce(&mut column[..p + 1], 0, middle[0], radius[0]);
    [centre.to_array(), u.to_array(), v.to_array(), error.to_array()]
}

#[inline(always)]
fn reduce<S: Simd>(forms: &mut [[f64x4<S>; 4]], axis: usize, middle: f64, radius: f64) -> [f64x4<S>; 4] {
    for level in (1..forms.len()).rev() {
        for i in 0..level {
            let (a, b) = (forms[i], forms[i + 1]);
            let steps = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
            let size = a[0].abs() + a[1].abs() + a[2].abs() + b[0].abs() + b[1].abs() + b[2].abs();
            let error = (a[3].max(b[3]) + (steps[1].abs() + steps[2].abs()) * radius) * (1.0 + rounding(4))
                + size * rounding(4);
            forms[i] = [a[0] + steps[0] * middle, a[1] + steps[1] * middle, a[2] + steps[2] * middle, error];
            forms[i][axis + 1] += steps[0] * radius;
        }
    }
    forms[0]
}

/// The numerators over the weight; nothing unless that is proved positive.
fn project([centre, u, v, error]: [Quad; 4]) -> Option<Affine<2>> {
    let vector = |quad: Quad| Vec3::new(quad[0], quad[1], quad[2]);
    let (weight, sway) = (centre[3], (u[3].abs() + v[3].abs() + error[3]) * (1.0 + rounding(4)));
    let point = vector(centre) / weight;
    let terms = [u, v].map(|term| (vector(term) - point * term[3]) / weight);
    let size = vector(u).norm() + vector(v).norm() + point.norm() * (weight + sway);
    let rest = vector(error).norm()
        + point.norm() * error[3]
        + (terms[0].norm() + terms[1].norm()) * sway
        + rounding(8) * size;
    (weight > sway).then(|| Affine::new(point, terms, rest / (weight - sway)))
}

fn apart(a: &Affine<2>, b: &Affine<2>, root: &Root) -> bool {
    let (between, [s, t], [u, v]) = (b.centre + root.shift - a.centre, a.terms, b.terms);
    let separates = |axis: Vec3| {
        let length = axis.norm();
        between.dot(&axis).abs() - a.radius_along(&axis, length) - b.radius_along(&axis, length) > root.margin * length
    };
    let (m, n) = (s.cross(&t), u.cross(&v));
    separates(between)
        || [m, n].into_iter().any(separates)
        || [(s, u), (s, v), (t, u), (t, v), (m, s), (m, t), (n, u), (n, v)].iter().any(|(x, y)| separates(x.cross(y)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Placed;
    use crate::numeric::exact::seeded;
    use crate::{Frame, Surface};

    fn survivors(subdivider: &mut dyn Subdivider, job: &Job) -> Vec<CellPair> {
        let mut all = Vec::new();
        assert_eq!(
            subdivider.subdivide(job, &mut Meter::unlimited(), &mut |part| all.extend(part)).unwrap(),
            job.roots.len()
        );
        all.sort();
        all
    }

    /// The twin and, in a build with one, the device: once as it is, and once with the least stacks.
    fn subdividers() -> Vec<Box<dyn Subdivider + Send>> {
        vec![
            Box::new(Twin),
            #[cfg(feature = "gpu")]
            crate::search::open_device(0, true).unwrap(),
            #[cfg(feature = "gpu")]
            crate::search::vulkan::open_with_capacity(0, 256).unwrap(),
        ]
    }

    #[test]
    fn no_pair_of_cells_that_holds_a_common_point_is_discarded() {
        let subdividers = std::cell::RefCell::new(subdividers());
        let vector = || [-1.0..1.0f64, -1.0..1.0f64, -1.0..1.0f64];
        // Points on the edges of cells are the hardest to keep.
        let parameter = || prop_oneof![0.0..1.0f64, (0..=8).prop_map(|eighths| f64::from(eighths) / 8.0)];
        proptest!(seeded(24), |(axes in [vector(), vector()], at in [parameter(), parameter(), parameter(), parameter()], far in prop::bool::ANY)| {
            let place = Vec3::repeat(if far { 1e5 } else { 0.0 });
            let torus = |side: usize, origin: Vec3| Surface::torus(&Frame::new(origin.into(), axes[side], [0.3, 1.0, 0.1]).unwrap(), 1.0, 0.4).unwrap();
            let point = |side: usize| Vec3::from(torus(side, Vec3::zeros()).point(at[2 * side] * std::f64::consts::FRAC_PI_2, at[2 * side + 1] * std::f64::consts::FRAC_PI_2).unwrap());
            let tori = [0, 1].map(|side| torus(side, place - point(side)));
            let shapes = tori.each_ref().map(|torus| Placed::new(&torus.0, torus.0.origin - place, 0.0));
            let mut job = Job::new([7, 6, 5, 7]);
            job.add(&shapes, [[0, 0]; 2], 1e-9);
            let all: Vec<_> = subdividers.borrow_mut().iter_mut().map(|subdivider| survivors(&mut **subdivider, &job)).collect();
            let cell = |k: usize| ((at[k] * f64::from(1 << [7, 6, 5, 7][k])) as u16).min((1 << [7, 6, 5, 7][k]) - 1);
            for survivors in &all {
                let wanted = CellPair { root: 0, cells: [[cell(0), cell(1)], [cell(2), cell(3)]] };
                prop_assert!(survivors.contains(&wanted) && survivors.len() < 100_000);
            }
            prop_assert!(all[1..].windows(2).all(|pair| pair[0] == pair[1]));
        });
    }
}
