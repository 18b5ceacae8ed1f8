//! A polynomial model of the gap between a cell and a patch that are nearly parallel.
//!
//! Over the cell, `base(u, v) = target(s, t) + g · direction + r`, where `g`, `s` and `t` are
//! polynomials of degree seven in each of `u` and `v`, and `|r|` is proved small. The model
//! converges at eighth order, so few cells cover even surfaces that coincide.

use std::sync::LazyLock;

use fearless_simd::{f64x8, prelude::*};

use super::aliasing::{Disc, GRID, Window, is_aliasing_small};
use crate::geometry::{Continued, PatchId, Projection};
use crate::intersect::pair::Pair;
use crate::intersect::tolerances::{MODEL_COSINE, REMAINDER};
use crate::numeric::chebyshev::{OPEN, ORDER, root};
use crate::numeric::{Interval, LANES, Lanes, Net, Quad, Vec3, Vec4, binomials, restrict, rounding, vectorised};
use crate::search::Cell;

/// The shares of the remainder that its samples and its aliasing may take. The rest is for their own rounding.
const SAMPLED_SHARE: f64 = 0.875;
const ALIASED_SHARE: f64 = 0.12;

/// The radii, in half widths of the cell, of the discs on which the remainder is bounded: about its corner, and its middle.
const WIDE_DISCS: [f64; 5] = [4.0, 8.0, 16.0, 32.0, 64.0];
const NARROW_DISCS: [f64; 5] = [2.0, 3.0, 4.0, 6.0, 12.0];

/// The windows that are tried for the narrow discs, in widths of the cell. Less of a patch helps where its weights vary much.
const WINDOWS: [f64; 2] = [f64::INFINITY, 16.0];

/// A bound on the Lebesgue constant of the grid: `(1 + 2/π ln 16)²`.
const LEBESGUE: f64 = 7.65;

static GRID_ROOTS: LazyLock<[f64; GRID]> = LazyLock::new(|| std::array::from_fn(|i| root(i, GRID)));

pub(crate) struct Model {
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
    pub fn new(pair: &Pair, [base, target]: [&Cell; 2], net: Net) -> Result<Box<Self>, Option<usize>> {
        let (direction, region) = (target.enclosure.faces[2], [Interval::point(0.0); 2]);
        let mut model = Box::new(Self {
            points: [[0.0; 4]; ORDER * ORDER],
            direction,
            target: target.patch,
            region,
            speed: [0.0; 2],
        });
        interpolate(pair, net, target, &mut model.points).ok_or(None)?;
        let [_, s, t, _] = model.net().ranges();
        model.region = [s, t];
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
            |corner: Vec3| corner.dot(&self.direction) >= (MODEL_COSINE + f64::EPSILON.sqrt()) * corner.norm();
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
        let sampled = SAMPLED_SHARE * budget / LEBESGUE - noise;

        let mut largest = 0.0_f64;
        let (mut owns, mut models) = ([[[0.0; LANES]; 4]; GRID], [[[0.0; LANES]; 4]; GRID]);
        for v in GRID_ROOTS.as_chunks::<LANES>().0 {
            net.values_on_grid(&*GRID_ROOTS, v, &mut owns);
            self.net().values_on_grid(&*GRID_ROOTS, v, &mut models);
            for (own, [g, s, t, _]) in owns.iter().zip(&models) {
                let other = target.values(&[*s, *t]);
                let square = vectorised!(simd => {
                    let lanes = |values: &Lanes| f64x8::load_array(simd, *values);
                    let mut square = f64x8::splat(simd, 0.0);
                    for k in 0..3 {
                        let moved = lanes(&own[k]) + lanes(&own[3]) * (lanes(g) * -self.direction[k] + shift[k]);
                        let residual = lanes(&other[3]) * moved - lanes(&other[k]) * lanes(&own[3]);
                        square += residual * residual;
                    }
                    if square.simd_le(f64x8::splat(simd, f64::MAX)).all_true() { square.reduce_max() } else { f64::INFINITY }
                });
                largest = largest.max(square);
                if largest > sampled * sampled.abs() {
                    return false;
                }
            }
        }

        let allowed = ALIASED_SHARE * budget;
        let disc = |radius: f64| Disc { radius, base: [0.5 * (radius + 1.0); 2], model: 0.5 * (radius + 1.0) };
        let is_small_nearby =
            |reach| self.is_aliasing_small_nearby(pair, base, net.jet([0.5; 2]).point, reach, allowed);
        is_aliasing_small([net, self.net(), target], shift.abs().sum(), WIDE_DISCS.map(disc), allowed)
            // Moving the origins rounds the nets again, which the samples must leave room for.
            || largest.sqrt() + 4.0 * noise <= sampled && WINDOWS.into_iter().any(is_small_nearby)
    }

    /// The same bound with the origins of space and of all parameters at the cell. It is then in proportion to the cell, so a
    /// narrow ellipse will do. Each patch is taken over a window, which the ellipse hardly leaves: outside a net, the rounding
    /// of its points grows with the power of the degree.
    fn is_aliasing_small_nearby(&self, pair: &Pair, base: &Cell, origin: Vec3, reach: f64, allowed: f64) -> bool {
        let cell = [0, 1].map(|k| Interval::new(base.lo[k], base.hi[k]));
        let shift = pair.shapes[0].offset - pair.shapes[1].offset;
        let own = Window::new(pair.shapes[0].spline, (base.patch, cell), reach, origin);
        let other = Window::new(pair.shapes[1].spline, (self.target, self.region), reach, origin + shift);
        let (Some(own), Some(other)) = (own, other) else { return false };
        let mut model = self.points.map(|[g, s, t, _]| [g, other.share(0, s), other.share(1, t), 0.0]);
        (0..2).for_each(|axis| restrict([ORDER - 1; 2], &mut model, axis, [0.5, 1.0]));
        let nets = [own.net(), Net { points: &model, ..self.net() }, other.net()];
        let disc =
            |radius: f64| Disc { radius, base: own.filled.map(|share| 0.5 * (radius + 1.0) * share), model: radius };
        is_aliasing_small(nets, 0.0, NARROW_DISCS.map(disc), allowed)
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

/// Projects the Chebyshev grid of the base along the normal of the target's cell, and interpolates.
fn interpolate(pair: &Pair, base: Net, target: &Cell, net: &mut [Quad; ORDER * ORDER]) -> Option<()> {
    let (shift, direction) = (pair.shapes[0].offset - pair.shapes[1].offset, target.enclosure.faces[2]);
    let error = REMAINDER * pair.interpolated();
    let mut projection =
        Projection::new(pair.shapes[1].patch(target.patch).net(), &target.enclosure, target.site([0.5; 2]).at, error);
    let (mut rows, mut channels, mut points) =
        ([[[0.0; LANES]; 4]; ORDER], [[[0.0; LANES]; ORDER]; 3], [[0.0; LANES]; 3]);
    base.values_on_grid(&OPEN.nodes, &OPEN.nodes, &mut rows);
    for (i, row) in rows.iter().enumerate() {
        vectorised!(simd => {
            let scale = f64x8::splat(simd, 1.0) / f64x8::load_array(simd, row[3]);
            for k in 0..3 {
                points[k] = (f64x8::load_array(simd, row[k]) * scale + shift[k]).to_array();
            }
        });
        let images = projection.of(&points)?;
        for lane in 0..LANES {
            channels[0][i][lane] = (0..3).map(|k| (points[k][lane] - images.points[k][lane]) * direction[k]).sum();
        }
        (channels[1][i], channels[2][i]) = (images.at[0], images.at[1]);
    }
    OPEN.apply_on_grid(&channels, net);
    Some(())
}
