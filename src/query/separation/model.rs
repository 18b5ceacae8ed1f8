//! A polynomial model of the gap from a patch of the target to a tile of the base.
//!
//! The foot `φ` is any polynomial map from the tile to the parameters of the patch, which is continued past its edges.
//! It interpolates the nearest points, but no proof rests on that. The gap `base - target(φ)`, its square and its
//! products with the target's derivatives are Taylor models, so their remainders fall at eighth order.

use std::ops::Range;

use smallvec::SmallVec;

use super::derivatives::{Bounds, SKEW, dot as product, frame};
use super::feet::{Feet, Held};
use super::pieces::Tile;
use crate::geometry::{PatchId, Placed, Site};
use crate::numeric::chebyshev::{OPEN, ORDER};
use crate::numeric::{Expansion, Interval, Net, Quad, Taylor, Vec3, halve, rounding};

/// Feet are found to this share of the resolution, since the powers of an interpolant magnify their errors.
const FOOT_SHARE: f64 = 1.0 / 1024.0;

/// Some of a model's coefficients: all, which bound it, or one at a corner, which is its value there.
pub(super) type Part = Range<usize>;

/// A tile as all its models see it.
pub(super) struct Base {
    centre: Vec3,
    /// Gaps are measured in this frame, so that the remainder along the tile counts only to second order.
    axes: [Vec3; 3],
    /// From the centre.
    point: [Taylor; 3],
    /// The points on the grid of the Chebyshev roots; a curve has one row.
    samples: SmallVec<[[Vec3; ORDER]; ORDER]>,
}

fn divided(numerators: [Taylor; 3], weight: Option<&Taylor>) -> Option<[Taylor; 3]> {
    let Some(weight) = weight else { return Some(numerators) };
    Some([numerators[0].over(weight)?, numerators[1].over(weight)?, numerators[2].over(weight)?])
}

fn dot(a: &[Taylor; 3], b: &[Taylor; 3]) -> Taylor {
    let mut sum = a[0].times(&b[0]);
    (1..3).for_each(|k| sum.add(1.0, &a[k].times(&b[k])));
    sum
}

impl Base {
    /// Nothing unless the series of the weight proves it positive.
    pub fn new(shape: &Placed, tile: &Tile) -> Option<Self> {
        let (net, at) = (shape.patch(tile.patch).net(), tile.site([0.5; 2]).at);
        let (centre, axes) = (net.jet(at).point, frame(shape, tile.site([0.5; 2])));
        let expansion = Expansion::new(net, shape.spline.radius, at, centre, &axes);
        let [x, y, z, weight] = expansion.on_box([0, 0], [0, 1].map(|axis| 0.5 * tile.width(axis)));
        let point = divided([x, y, z], shape.spline.rational.then_some(&weight))?;
        let along = OPEN.nodes.map(|share| tile.site([share; 2]).at);
        let rows = along.iter().take(if shape.spline.is_curve() { 1 } else { ORDER });
        let samples = rows.map(|row| shape.points(tile.patch, &[along.map(|at| at[0]), [row[1]; ORDER]])).collect();
        Some(Self { centre: centre + shape.offset, axes, point, samples })
    }

    /// The units of work of one model over `target`.
    pub fn cost(&self, target: &Placed) -> u64 {
        let [p, q] = target.spline.degree();
        ((self.samples.len() + 1) * (16 + (p + 1) * (q + 1))) as u64
    }
}

/// The model in the Bernstein basis, over the tile or a part of it.
#[derive(Clone)]
pub(super) struct Model {
    pub patch: PatchId,
    /// The foot of the middle of the tile. A parameter that is held has exactly this value.
    pub middle: [f64; 2],
    degree: [usize; 2],
    /// Two nets: the gap and its square; the foot, and the gap's products with the two derivatives there.
    nets: [Vec<Quad>; 2],
    /// The remainder of each channel. That of the square is for the gap's polynomial.
    errors: [Quad; 2],
    /// The frame of the gap, and a bound on each coordinate's distance from its polynomial.
    axes: [Vec3; 3],
    remainder: Vec3,
    /// The roughness of the shapes, and that of the square.
    roughness: [[f64; 2]; 2],
}

impl Model {
    /// Looks for the feet from `start`. Without `with_slopes`, [`Self::slopes`] means nothing.
    pub fn new(base: &Base, target: &Placed, start: Site, held: Held, with_slopes: bool) -> Option<Self> {
        let mut feet = Feet::new(target, start, base.centre, held, FOOT_SHARE * target.resolution)?;
        let (middle, rows, mut values) = (feet.middle, base.samples.len(), [[[0.0; ORDER]; ORDER]; 2]);
        for (row, points) in base.samples.iter().enumerate() {
            let at = feet.of(points)?;
            (0..2).for_each(|k| values[k][row] = at[k].map(|t| t - middle.at[k]));
        }
        let mut foot = [0, 1].map(|k| if held[k] { Taylor::constant(0.0) } else { Taylor::through(&values[k], rows) });

        let net = target.patch(middle.patch).net();
        let origin = net.jet(middle.at).point;
        let expansion = Expansion::new(net, target.spline.radius, middle.at, origin, &base.axes);
        let mut powers = vec![Taylor::constant(1.0), foot[1]];
        (1..net.degree[1]).for_each(|power| powers.push(powers[power].times(&foot[1])));
        let channel = |k: usize, order: [usize; 2]| expansion.composed(k, order, &foot[0], &powers);
        let weight = target.spline.rational.then(|| channel(3, [0, 0]));
        let image = divided([0, 1, 2].map(|k| channel(k, [0, 0])), weight.as_ref())?;

        let (mut gap, shift) = (base.point, base.centre - (origin + target.offset));
        for k in 0..3 {
            gap[k].add(-1.0, &image[k]);
            gap[k].add(1.0, &Taylor::constant(shift.dot(&base.axes[k])));
        }
        let mut slopes = [Taylor::constant(0.0); 2];
        let along_image = weight.filter(|_| with_slopes).map(|weight| (weight, dot(&gap, &image)));
        for axis in (0..target.spline.dimension()).filter(|_| with_slopes) {
            let order = [1 - axis, axis];
            slopes[axis] = dot(&gap, &[0, 1, 2].map(|k| channel(k, order)));
            if let Some((weight, along_image)) = &along_image {
                slopes[axis].add(-1.0, &along_image.times(&channel(3, order)));
                slopes[axis] = slopes[axis].over(weight)?;
            }
        }
        (0..2).for_each(|k| foot[k].add(1.0, &Taylor::constant(middle.at[k])));

        let (remainder, gap) = (Vec3::from(gap.map(|part| part.error)), gap.map(|part| part.polynomial()));
        let square = dot(&gap, &gap);
        let parts = base.point.iter().chain(&image).map(Taylor::roughness);
        let roughness = [parts.fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]), square.roughness()];
        let channels = [[&gap[0], &gap[1], &gap[2], &square], [&foot[0], &foot[1], &slopes[0], &slopes[1]]];
        let grids = channels.map(|net| net.map(|channel| channel.bernstein(rows)));
        let net_of = |net: usize| {
            (0..ORDER * rows).map(|i| grids[net].each_ref().map(|grid| grid.0[i % rows][i / rows])).collect()
        };
        let errors = grids.each_ref().map(|net| net.each_ref().map(|grid| grid.1));
        (remainder.sum() + errors.as_flattened().iter().sum::<f64>()).is_finite().then(|| Self {
            patch: middle.patch,
            middle: middle.at,
            degree: [ORDER - 1, rows - 1],
            nets: [0, 1].map(net_of),
            errors,
            axes: base.axes,
            remainder: remainder * (1.0 + rounding(8)),
            roughness,
        })
    }

    pub fn whole(&self) -> Part {
        0..self.nets[0].len()
    }

    /// The number of the base's parameters.
    pub fn dimension(&self) -> usize {
        1 + usize::from(self.degree[1] > 0)
    }

    /// The corners, each with the ends of the parameters at which it is.
    pub fn corners(&self) -> impl Iterator<Item = (Part, [usize; 2])> + use<> {
        let [p, q] = self.degree;
        [[0, 0], [1, 0], [0, 1], [1, 1]].into_iter().take(2 * self.dimension()).map(move |ends| {
            let index = ends[0] * p * (q + 1) + ends[1] * q;
            (index..index + 1, ends)
        })
    }

    fn ranges(&self, net: usize, part: &Part) -> [Interval; 4] {
        let ranges = Net { degree: self.degree, points: &self.nets[net][part.clone()] }.ranges();
        [0, 1, 2, 3].map(|k| ranges[k].widened(self.errors[net][k]))
    }

    /// A bound on the product of the gap's polynomial with its remainder.
    fn cross_term(&self, ranges: &[Interval; 4]) -> f64 {
        (0..3).map(|k| ranges[k].most() * self.remainder[k]).sum()
    }

    /// Holds the length of the gap.
    pub fn length(&self, part: &Part) -> Interval {
        let (ranges, remainder) = (self.ranges(0, part), self.remainder.norm());
        let (square, cross) = (ranges[3], 2.0 * self.cross_term(&ranges));
        let root = |square: f64| square.max(0.0).sqrt();
        let lo = (root(square.lo) - remainder).max(root(square.lo - cross));
        let hi = (root(square.hi) + remainder).min(root(square.hi + cross + remainder * remainder));
        // The frame is orthonormal only within rounding.
        Interval::new(lo - rounding(16) * root(square.lo), hi * (1.0 + rounding(16)))
    }

    /// Holds the gap over the whole model, in the frame `axes`.
    pub fn gap(&self, axes: &[Vec3; 3]) -> Bounds {
        let ranges = self.ranges(0, &self.whole());
        let own = [0, 1, 2].map(|k| ranges[k].widened(self.remainder[k]));
        axes.map(|axis| product(&own, &self.axes.map(|own| Interval::point(own.dot(&axis)))))
    }

    /// Holds the parameters of the foot.
    pub fn feet(&self, part: &Part) -> [Interval; 2] {
        self.slopes(part).0
    }

    /// [`Self::feet`], and what holds the gap's products with the target's derivatives there.
    pub fn slopes(&self, part: &Part) -> ([Interval; 2], [Interval; 2]) {
        let [s, t, along_s, along_t] = self.ranges(1, part);
        ([s, t], [along_s, along_t])
    }

    /// A site of the patch near the foot.
    pub fn site(&self, part: &Part) -> Site {
        Site { patch: self.patch, at: self.feet(part).map(Interval::middle) }.clamped()
    }

    /// A bound on the difference from the gap of another model of the same tile, along each of two unit vectors.
    pub fn difference(&self, other: &Self, directions: &[Vec3; 2], part: &Part) -> [f64; 2] {
        let directions = directions.map(|direction| Vec3::from(self.axes.map(|axis| axis.dot(&direction))));
        let mut most = [0.0; 3];
        for (a, b) in self.nets[0][part.clone()].iter().zip(&other.nets[0][part.clone()]) {
            let change = Vec3::new(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
            let own = [change.dot(&directions[0]).abs(), change.dot(&directions[1]).abs(), change.abs().sum()];
            (0..3).for_each(|k| most[k] = if own[k] > most[k] { own[k] } else { most[k] });
        }
        [0, 1].map(|k| most[k] + SKEW * most[2] + (self.remainder() + other.remainder()) * (1.0 + SKEW))
    }

    /// A bound on the distance between the gap and its net.
    pub fn remainder(&self) -> f64 {
        (self.remainder + Vec3::from_column_slice(&self.errors[0][..3])).norm()
    }

    /// An estimate of what an error in the square does to the gap's length, where that is about `length`.
    fn in_length(error: f64, length: f64) -> f64 {
        error / (length + (length * length + error).sqrt() + f64::MIN_POSITIVE)
    }

    /// An estimate of what the remainders add to the gap's length, where that is about `length`.
    pub fn slack(&self, length: f64) -> f64 {
        let error = 2.0 * self.cross_term(&self.ranges(0, &self.whole())) + self.remainder.norm_squared();
        self.remainder.norm().min(Self::in_length(error, length)) + Self::in_length(self.errors[0][3], length)
    }

    /// The parameter of the base whose halving shrinks the [`Self::slack`] most. Nothing if the highest terms are too
    /// small to explain it, as where it is all rounding.
    pub fn rougher_axis(&self, length: f64) -> Option<usize> {
        let roughness = [0, 1].map(|axis| self.roughness[0][axis] + Self::in_length(self.roughness[1][axis], length));
        let axis = usize::from(roughness[1] > roughness[0]);
        (roughness[axis] > self.slack(length)).then_some(axis)
    }

    /// The parameter of the base along which parameter `k` of the foot changes most.
    pub fn steeper_axis(&self, k: usize) -> usize {
        let [first, second] =
            [0, 1].map(|axis| Net { degree: self.degree, points: &self.nets[1] }.slopes(axis)[k].most());
        usize::from(second > first)
    }

    pub fn halves(&self, axis: usize) -> [Self; 2] {
        let (count, mut errors) = (self.nets[0].len(), self.errors);
        let [[a, b], [c, d]] = [0, 1].map(|which| {
            let (net, mut first) = (Net { degree: self.degree, points: &self.nets[which] }, vec![[0.0; 4]; 2 * count]);
            halve(net, axis, &mut first);
            errors[which]
                .iter_mut()
                .zip(net.ranges())
                .for_each(|(error, range)| *error += rounding(ORDER) * range.most());
            let second = first.split_off(count);
            [first, second]
        });
        [[a, c], [b, d]].map(|nets| Self { nets, errors, ..*self })
    }
}
