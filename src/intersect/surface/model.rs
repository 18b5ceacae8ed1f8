//! A polynomial model of the gap between a cell and a patch that are nearly parallel.
//!
//! Over the cell, `base(u, v) = target(s, t) + g · direction + r`, where `g`, `s` and `t` are
//! polynomials of degree seven in each of `u` and `v`, and `|r|` is proved small. The model
//! converges at eighth order, so few cells cover even surfaces that coincide.

use std::sync::LazyLock;

use fearless_simd::{f64x8, prelude::*};

use crate::geometry::{Continued, PatchId};
use crate::intersect::pair::Pair;
use crate::numeric::chebyshev::{OPEN, ORDER, root};
use crate::numeric::{Interval, LANES, Lanes, Net, Quad, Vec3, Vec4, binomials, rounding, vectorised};
use crate::search::Cell;

/// The target's normals stay within this cosine of the direction.
pub(super) const LEAST_COSINE: f64 = 0.9;

/// The remainder is at most this share of the tolerance.
pub(super) const REMAINDER: f64 = 1.0 / 16.0;

/// The remainder is sampled on a grid of this many Chebyshev roots a side.
const GRID: usize = 16;

/// A bound on the Lebesgue constant of that grid: `(1 + 2/π ln 16)²`.
const LEBESGUE: f64 = 7.65;

static GRID_ROOTS: LazyLock<[f64; GRID]> = LazyLock::new(|| std::array::from_fn(|i| root(i, GRID)));

pub(super) struct Model {
    /// The channels are `g`, `s` and `t`.
    pub points: [Quad; ORDER * ORDER],
    direction: Vec3,
    target: PatchId,
    /// The part of the target over which it is proved a graph along the direction.
    region: [Interval; 2],
    /// Bounds on the target's speeds there.
    pub speed: [f64; 2],
}

/// What is proved of the target patch, continued past its edges, over some region.
struct Graph {
    speed: [f64; 2],
    weight: Interval,
    error: f64,
}

impl Model {
    /// Models a cell of the pair's first shape over the patch of a cell of its second. On failure,
    /// says along which parameter the first should be halved, if that is known.
    pub fn new(pair: &Pair, [base, target]: [&Cell; 2], net: Net) -> Result<Self, Option<usize>> {
        let direction = target.enclosure.faces[2];
        let points = interpolate(pair, net, target, direction).ok_or(None)?;
        let [_, s, t, _] = Net { degree: [ORDER - 1; 2], points: &points }.ranges();
        let mut model = Self { points, direction, target: target.patch, region: [s, t], speed: [0.0; 2] };
        model.region = model.region_with(target);
        let graph = model.graph_over(pair, model.region).ok_or(None)?;
        model.speed = graph.speed;
        if model.remainder_is_small(pair, base, net, &graph) { Ok(model) } else { Err(Some(model.rougher_axis())) }
    }

    pub fn net(&self) -> Net<'_> {
        Net { degree: [ORDER - 1; 2], points: &self.points }
    }

    /// Whether the gap also measures the distance to this cell of the target.
    pub fn reaches(&self, pair: &Pair, target: &Cell) -> bool {
        let region = self.region_with(target);
        region == self.region || self.graph_over(pair, region).is_some()
    }

    fn region_with(&self, target: &Cell) -> [Interval; 2] {
        [0, 1].map(|k| Interval::new(self.region[k].lo.min(target.lo[k]), self.region[k].hi.max(target.hi[k])))
    }

    fn graph_over(&self, pair: &Pair, region: [Interval; 2]) -> Option<Graph> {
        let Continued { enclosure, weight, error, .. } = Continued::new(pair.shapes[1].spline, self.target, region)?;
        let normal = enclosure.normal?;
        let corner = |[first, second]: [f64; 2]| normal.centre + normal.terms[0] * first + normal.terms[1] * second;
        let is_upright =
            |corner: Vec3| corner.dot(&self.direction) >= (LEAST_COSINE + f64::EPSILON.sqrt()) * corner.norm();
        let speed = [0, 1].map(|k| enclosure.tangents[k].longest() / (region[k].hi - region[k].lo));
        [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(corner).into_iter().all(is_upright).then_some(Graph {
            speed,
            weight,
            error,
        })
    }

    /// Bounds the remainder times both weights, a polynomial, by its interpolant on the grid plus
    /// the aliasing error, which follows from its size on a Bernstein ellipse.
    fn remainder_is_small(&self, pair: &Pair, base: &Cell, net: Net, graph: &Graph) -> bool {
        let target = pair.shapes[1].patch(self.target).net();
        let shift = pair.shapes[0].offset - pair.shapes[1].offset;
        let (weight, [gap, s, t, _]) = (net.ranges()[3], self.net().ranges());
        let evaluation = rounding(4 * ORDER) * (gap.most() + s.most() * graph.speed[0] + t.most() * graph.speed[1]);
        let placing = rounding(8) * (shift.abs().sum() + pair.shapes[0].spline.radius);
        let noise = (base.error + graph.error + evaluation + placing) * weight.hi * graph.weight.hi;
        let budget = REMAINDER * pair.tolerance * weight.lo * graph.weight.lo;
        let sampled = 0.875 * budget / LEBESGUE - noise;

        let along =
            |points: &[Quad], v: &Lanes| Net { degree: [points.len() - 1, 0], points }.values(&[*v, [0.0; LANES]]);
        for &u in GRID_ROOTS.iter() {
            let sections = [net.section(u), self.net().section(u)];
            for v in GRID_ROOTS.as_chunks::<LANES>().0 {
                let (own, [g, s, t, _]) = (along(&sections[0], v), along(&sections[1], v));
                let other = target.values(&[s, t]);
                let is_small = vectorised!(simd => {
                    let lanes = |values: &Lanes| f64x8::load_array(simd, *values);
                    let mut square = f64x8::splat(simd, 0.0);
                    for k in 0..3 {
                        let moved = lanes(&own[k]) + lanes(&own[3]) * (lanes(&g) * -self.direction[k] + shift[k]);
                        let residual = lanes(&other[3]) * moved - lanes(&other[k]) * lanes(&own[3]);
                        square += residual * residual;
                    }
                    square.simd_le(f64x8::splat(simd, sampled * sampled.abs())).all_true()
                });
                if !is_small {
                    return false;
                }
            }
        }

        let majorants = [net, self.net(), target].map(|net| net.majorant());
        [4.0, 8.0, 16.0, 32.0, 64.0].into_iter().any(|radius: f64| {
            // The disc of this radius about [-1, 1] holds the ellipse of parameter `rho`.
            let (rho, at) = (radius + (radius * radius - 1.0).sqrt(), [0.5 * (radius + 1.0); 2]);
            let (own, [g, s, t, _]) = (majorants[0].at(at), majorants[1].at(at));
            let other = majorants[2].at([s, t]);
            let length = |quad: Quad| quad[0] + quad[1] + quad[2];
            let size = other[3] * (length(own) + own[3] * (shift.abs().sum() + g)) + length(other) * own[3];
            16.0 * size / (rho.powi(GRID as i32) * (1.0 - 1.0 / rho).powi(2)) <= 0.12 * budget
        })
    }

    /// The parameter in which the highest coefficients are larger.
    fn rougher_axis(&self) -> usize {
        let scale = Vec4::new(1.0, self.speed[0], self.speed[1], 0.0);
        let roughness = |[along, across]: [usize; 2]| {
            let highest = |line: usize, degree: usize| {
                let term = |(i, binomial): (usize, &f64)| {
                    Vec4::from(self.points[line * across + i * along]) * if i % 2 == 0 { *binomial } else { -binomial }
                };
                binomials(degree).iter().enumerate().map(term).sum::<Vec4>().abs().dot(&scale)
            };
            [0, ORDER - 1].map(|line| highest(line, ORDER - 1) + highest(line, ORDER - 2)).iter().sum::<f64>()
        };
        usize::from(roughness([1, ORDER]) > roughness([ORDER, 1]))
    }
}

/// Projects the Chebyshev grid of the base along `direction` and interpolates.
fn interpolate(pair: &Pair, base: Net, target: &Cell, direction: Vec3) -> Option<[Quad; ORDER * ORDER]> {
    let (net, shift) = (pair.shapes[1].patch(target.patch).net(), pair.shapes[0].offset - pair.shapes[1].offset);
    let mut at = target.site([0.5; 2]).at.map(|t| [t; LANES]);
    let (mut jets, mut rows) = (net.jets(&at), [[Vec4::zeros(); ORDER]; ORDER]);
    // The next step would be about the square of this over the size: far below the remainder.
    let precision = pair.tolerance * REMAINDER * target.enclosure.length[0].min(target.enclosure.length[1]) / 1024.0;
    for (row, u) in rows.iter_mut().zip(OPEN.nodes) {
        let points = base.values(&[[u; LANES], OPEN.nodes]);
        for step_count in 0.. {
            let ([g, s, t], travel) = vectorised!(simd => step_along(simd, direction, (&points, shift), &jets, &at));
            if step_count == 10 || !s.iter().chain(&t).all(|at| (at - 0.5).abs() <= 1.5) {
                return None;
            }
            if travel <= precision {
                *row = std::array::from_fn(|i| Vec4::new(g[i], s[i], t[i], 0.0));
                break;
            }
            at = [s, t];
            jets = net.jets(&at);
        }
    }
    let rows = rows.map(|row| OPEN.apply(row));
    let columns: [_; ORDER] = std::array::from_fn(|j| OPEN.apply(rows.map(|row| row[j])));
    Some(std::array::from_fn(|index| columns[index % ORDER][index / ORDER].into()))
}

/// One Newton step for homogeneous points, moved by a shift: their heights along `direction` over the
/// tangent planes, the parameters under them, and the square of the longest step in space.
#[inline(always)]
fn step_along<S: Simd>(
    simd: S,
    direction: Vec3,
    (points, shift): (&[Lanes; 4], Vec3),
    jets: &[[Lanes; 3]; 3],
    at: &[Lanes; 2],
) -> ([Lanes; 3], f64) {
    type Vector<S> = [f64x8<S>; 3];
    #[inline(always)]
    fn load<S: Simd>(simd: S, values: &[Lanes]) -> Vector<S> {
        [f64x8::load_array(simd, values[0]), f64x8::load_array(simd, values[1]), f64x8::load_array(simd, values[2])]
    }
    #[inline(always)]
    fn dot<S: Simd>(a: &Vector<S>, b: &Vector<S>) -> f64x8<S> {
        a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    }
    #[inline(always)]
    fn cross<S: Simd>(a: &Vector<S>, b: &Vector<S>) -> Vector<S> {
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    }
    let (foot, s, t, mut offset) =
        (load(simd, &jets[0]), load(simd, &jets[1]), load(simd, &jets[2]), load(simd, points));
    let (one, up) =
        (f64x8::splat(simd, 1.0), load(simd, &[[direction.x; LANES], [direction.y; LANES], [direction.z; LANES]]));
    let scale = one / f64x8::load_array(simd, points[3]);
    for k in 0..3 {
        offset[k] = offset[k] * scale + shift[k] - foot[k];
    }
    let (normal, turned) = (cross(&s, &t), cross(&up, &offset));
    let scale = one / dot(&normal, &up);
    let (first, second) = (dot(&t, &turned) * scale, dot(&s, &turned) * scale * -1.0);
    let travel = [s[0] * first + t[0] * second, s[1] * first + t[1] * second, s[2] * first + t[2] * second];
    let (first, second) = (f64x8::load_array(simd, at[0]) + first, f64x8::load_array(simd, at[1]) + second);
    (
        [(dot(&normal, &offset) * scale).to_array(), first.to_array(), second.to_array()],
        dot(&travel, &travel).reduce_max(),
    )
}
