//! Bounds on a net at complex parameters of given moduli.

use fearless_simd::{f64x4, prelude::*};

use super::{MAX_DEGREE, Net, Quad, binomials, for_degree, rounding, vectorised};

/// The absolute coefficients of a net in the power basis.
pub(crate) struct Majorant {
    width: usize,
    terms: Vec<Quad>,
}

impl Majorant {
    pub fn new(net: Net) -> Self {
        let (mut terms, sizes) = (net.points.to_vec(), net.ranges().map(|range| range.most()));
        for_degree!(net, powers(sizes, &mut terms));
        Self { width: net.degree[1] + 1, terms }
    }

    pub fn at(&self, [u, v]: [f64; 2]) -> Quad {
        vectorised!(simd => {
            let mut sum = f64x4::splat(simd, 0.0);
            for terms in self.terms.rchunks_exact(self.width) {
                let mut row = f64x4::splat(simd, 0.0);
                for term in terms.iter().rev() {
                    row = row * v + f64x4::load_array(simd, *term);
                }
                sum = sum * u + row;
            }
            (sum * (1.0 + rounding(4 * MAX_DEGREE))).to_array()
        })
    }
}

/// Forward differences along both parameters. Each level doubles the rounding, which is relative to `sizes`.
#[inline(always)]
fn powers<S: Simd, const ROOM: usize>(simd: S, [p, q]: [usize; 2], points: &[Quad], sizes: Quad, terms: &mut [Quad]) {
    let mut line = [f64x4::splat(simd, 0.0); ROOM];
    for j in 0..q + 1 {
        for i in 0..p + 1 {
            line[i] = f64x4::load_array(simd, points[i * (q + 1) + j]);
        }
        differences(&mut line[..p + 1]);
        for i in 0..p + 1 {
            terms[i * (q + 1) + j] = line[i].to_array();
        }
    }
    let mut row_slack = f64x4::load_array(simd, sizes) * rounding(p + q + 1);
    for (row, first) in terms.chunks_exact_mut(q + 1).zip(binomials(p)) {
        for j in 0..q + 1 {
            line[j] = f64x4::load_array(simd, row[j]);
        }
        differences(&mut line[..q + 1]);
        let mut slack = row_slack;
        for (j, second) in binomials(q).iter().enumerate() {
            row[j] = ((line[j].abs() + slack) * (first * second)).to_array();
            slack *= 2.0;
        }
        row_slack *= 2.0;
    }
}

#[inline(always)]
fn differences<S: Simd>(line: &mut [f64x4<S>]) {
    for level in 1..line.len() {
        for i in (level..line.len()).rev() {
            line[i] -= line[i - 1];
        }
    }
}
