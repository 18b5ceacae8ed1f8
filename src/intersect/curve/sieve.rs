//! Two spans of curves of low degree: takes their plain crossings, and narrows what is left to the solver.
//!
//! It halves the bare control polygons and parts them by fat lines (Sederberg and Nishita), at a fraction of the cost of
//! cells with enclosures. It drops only what is proved apart, and reads no contact.

use fearless_simd::{f64x4, prelude::*};
use smallvec::{SmallVec, smallvec};

use super::closest::{Approach, Effort, closest_from};
use crate::control::Meter;
use crate::geometry::{PatchId, Placed, Site};
use crate::intersect::pair::Pair;
use crate::numeric::{Quad, Vec3, rounding, vectorised};

/// The highest degree. Above it the enclosures cost little more than the halving.
pub(super) const MOST_DEGREE: usize = 7;

/// A piece that is this many times as long as it is wide needs just one model of the gap.
const FLATNESS: f64 = 32.0;

/// Two pieces are left to the solver after this many halvings.
const MOST_HALVINGS: usize = 24;

/// Spans that leave more pairs of pieces than this run together, and go to the solver whole.
const MOST_LEFT: usize = 6;

const NEWTON_STEPS: usize = 6;

/// A range of each span.
pub(super) type Ranges = [[f64; 2]; 2];

/// A part of a span. Its last control point is repeated to fill the arrays.
struct Piece<const N: usize> {
    range: [f64; 2],
    /// Homogeneous, and relative to the curve's origin.
    net: [Quad; N],
    /// In the common coordinates.
    points: [Vec3; N],
    chord: Vec3,
    /// The square of the furthest that a control point is from the chord's line.
    width: f64,
}

struct Sieve<'a, 'b> {
    pair: &'b Pair<'a>,
    patches: [PatchId; 2],
    /// A bound on the errors of two control points, and of their products with a unit vector.
    error: f64,
    crossings: &'b mut Vec<Approach>,
    left: SmallVec<[Ranges; 4]>,
    left_count: usize,
}

/// Adds the plain crossings of two spans, and returns ranges that hold all else that they may share.
pub(super) fn sift(
    pair: &Pair,
    patches: [PatchId; 2],
    crossings: &mut Vec<Approach>,
    meter: &mut Meter,
) -> SmallVec<[Ranges; 4]> {
    let error = |shape: &Placed| {
        let halving = rounding(MOST_HALVINGS * shape.spline.degree()[0]) * shape.spline.radius;
        shape.spline.rounding + halving + rounding(8) * (shape.offset.abs().sum() + shape.spline.radius)
    };
    let (error, before) = (pair.shapes.iter().map(error).sum(), crossings.len());
    let mut sieve = Sieve { pair, patches, error, crossings, left: SmallVec::new(), left_count: 0 };
    let is_cubic = pair.shapes.iter().all(|shape| shape.spline.degree()[0] <= 3);
    if if is_cubic { sieve.run::<4>(meter) } else { sieve.run::<{ MOST_DEGREE + 1 }>(meter) } {
        return sieve.left;
    }
    crossings.truncate(before);
    smallvec![[[0.0, 1.0]; 2]]
}

impl<const N: usize> Piece<N> {
    #[inline(always)]
    fn new(shape: &Placed, range: [f64; 2], net: [Quad; N]) -> Self {
        let mut points = [shape.offset; N];
        for (point, &[x, y, z, w]) in points.iter_mut().zip(&net) {
            *point += if shape.spline.rational { Vec3::new(x, y, z) * (1.0 / w) } else { Vec3::new(x, y, z) };
        }
        let chord = points[N - 1] - points[0];
        let (inverse, mut width) = (1.0 / (chord.norm_squared() + f64::MIN_POSITIVE), 0.0);
        for point in &points[1..N - 1] {
            let offset = point - points[0];
            let own = (offset - chord * (offset.dot(&chord) * inverse)).norm_squared();
            width = if own > width { own } else { width };
        }
        Self { range, net, points, chord, width }
    }

    #[inline(always)]
    fn halves<S: Simd>(&self, simd: S, shape: &Placed) -> [Self; 2] {
        let (degree, [lo, hi]) = (shape.spline.degree()[0].min(N - 1), self.range);
        let (mut first, mut second) = (self.net, self.net);
        for level in 1..N {
            for i in 0..N - level {
                if i + level <= degree {
                    let sum = f64x4::load_array(simd, second[i]) + f64x4::load_array(simd, second[i + 1]);
                    second[i] = (sum * 0.5).to_array();
                }
            }
            first[level] = second[0];
        }
        [Self::new(shape, [lo, 0.5 * (lo + hi)], first), Self::new(shape, [0.5 * (lo + hi), hi], second)]
    }

    /// A normal of the chord that leads towards another piece.
    #[inline(always)]
    fn towards(&self, other: &Self) -> Vec3 {
        let [first, last] = [0, N - 1].map(|end| self.chord.cross(&(other.points[end] - self.points[0])));
        if first.norm_squared() > last.norm_squared() { first } else { last }.cross(&self.chord)
    }

    fn is_flat(&self) -> bool {
        FLATNESS * FLATNESS * self.width <= self.chord.norm_squared()
    }
}

impl Sieve<'_, '_> {
    /// False if it gives up.
    fn run<const N: usize>(&mut self, meter: &mut Meter) -> bool {
        let (pair, patches) = (self.pair, self.patches);
        let whole = |side: usize| {
            let (shape, points) = (&pair.shapes[side], pair.shapes[side].patch(patches[side]).net().points);
            Piece::<N>::new(shape, [0.0, 1.0], std::array::from_fn(|i| points[i.min(points.len() - 1)]))
        };
        vectorised!(simd => self.visit(simd, [&whole(0), &whole(1)], MOST_HALVINGS, meter))
    }

    /// Whether one of four axes proves two pieces apart.
    #[inline(always)]
    fn are_apart<S: Simd, const N: usize>(&self, simd: S, pieces: [&Piece<N>; 2], axes: &[Vec3; 4]) -> bool {
        let margin = self.pair.apart() + self.error;
        let [x, y, z] = [
            f64x4::load_array(simd, [axes[0].x, axes[1].x, axes[2].x, axes[3].x]),
            f64x4::load_array(simd, [axes[0].y, axes[1].y, axes[2].y, axes[3].y]),
            f64x4::load_array(simd, [axes[0].z, axes[1].z, axes[2].z, axes[3].z]),
        ];
        let (mut lo, mut hi) = ([f64x4::splat(simd, f64::INFINITY); 2], [f64x4::splat(simd, f64::NEG_INFINITY); 2]);
        for side in 0..2 {
            for point in &pieces[side].points {
                let height = x * point.x + y * point.y + z * point.z;
                (lo[side], hi[side]) = (lo[side].min(height), hi[side].max(height));
            }
        }
        let (gap, square) = ((lo[1] - hi[0]).max(lo[0] - hi[1]), margin * margin * (1.0 + rounding(8)));
        (gap * gap.abs()).simd_gt((x * x + y * y + z * z) * square + f64::MIN_POSITIVE).any_true()
    }

    /// A recursive function cannot be inlined into its caller's choice of vectors, so it makes that again.
    fn visit<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        pieces: [&Piece<N>; 2],
        halvings: usize,
        meter: &mut Meter,
    ) -> bool {
        simd.vectorize(
            #[inline(always)]
            || self.decide(simd, pieces, halvings, meter),
        )
    }

    #[inline(always)]
    fn decide<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        pieces @ [a, b]: [&Piece<N>; 2],
        halvings: usize,
        meter: &mut Meter,
    ) -> bool {
        let across = a.chord.cross(&b.chord);
        if self.are_apart(simd, pieces, &[a.towards(b), b.towards(a), a.chord, across]) {
            return true;
        } else if !meter.spend(1) {
            return false;
        }
        let is_steep = self.is_steep(pieces, &across);
        if is_steep {
            let near = self.newton(pieces, &across).unwrap_or_else(|| {
                let corners = pieces.map(|piece| piece.range.map(|end| [end, 0.0]));
                closest_from(self.pair, self.chords_meet(pieces, &across), corners, Effort::Full)
            });
            if near.gap.norm() <= self.pair.close() {
                if near.is_hemmed(self.pair) {
                    return self.leave([a.range, b.range]);
                }
                self.crossings.push(near);
                return meter.keep::<Approach>(1);
            } else if self.are_apart(simd, pieces, &[near.gap; 4]) {
                return true;
            }
        }
        let lengths = pieces.map(|piece| piece.chord.norm_squared());
        let longer = usize::from(lengths[1] > lengths[0]);
        let side = match pieces.map(Piece::is_flat) {
            [true, true] if is_steep || lengths[longer] > 4.0 * lengths[1 - longer] => Some(longer),
            [true, true] => None,
            [false, false] => Some(usize::from(b.width > a.width)),
            [is_flat, _] => Some(usize::from(is_flat)),
        };
        let Some(side) = side.filter(|_| halvings > 0) else { return self.leave([a.range, b.range]) };
        let halves = pieces[side].halves(simd, &self.pair.shapes[side]);
        halves.iter().all(|half| self.visit(simd, if side == 0 { [half, b] } else { [a, half] }, halvings - 1, meter))
    }

    /// Keeps two ranges for the solver, as one with those that they adjoin, so that a touch at a cut is read once.
    fn leave(&mut self, mut ranges: Ranges) -> bool {
        let adjoins = |a: &Ranges, b: &Ranges| (0..2).all(|side| a[side][0] <= b[side][1] && b[side][0] <= a[side][1]);
        while let Some(index) = self.left.iter().position(|other| adjoins(other, &ranges)) {
            let other = self.left.remove(index);
            ranges = [0, 1].map(|side| [ranges[side][0].min(other[side][0]), ranges[side][1].max(other[side][1])]);
        }
        self.left.push(ranges);
        self.left_count += 1;
        self.left_count <= MOST_LEFT
    }

    /// Whether the first piece is proved to cross the second at most once, and to leave the tolerance on its way.
    ///
    /// Seen across both chords, every leg of it then passes every leg of the other in one sense.
    #[inline(always)]
    fn is_steep<const N: usize>(&self, [a, b]: [&Piece<N>; 2], across: &Vec3) -> bool {
        let [p, q] = [0, 1].map(|side| self.pair.shapes[side].spline.degree()[0].min(N - 1));
        // The derivative is a mean of the legs, times the degree and a factor within the weights' spread (Floater).
        let (lightest, heaviest) = a
            .net
            .iter()
            .fold((f64::MAX, 0.0), |(lo, hi), &[.., w]| (if w < lo { w } else { lo }, if w > hi { w } else { hi }));
        let (rise, length) = (self.pair.steep_rise() * heaviest / (lightest * p as f64), across.norm());
        (0..q).all(|j| {
            let other = b.points[j + 1] - b.points[j];
            let (normal, size) = (other.cross(across), other.abs().sum());
            (0..p).all(|i| {
                let leg = a.points[i + 1] - a.points[i];
                leg.dot(&normal) > (rise * size + 2.0 * self.error * (size + leg.abs().sum())) * length
            })
        })
    }

    /// The sites at the shares at which the chords are closest.
    fn chords_meet<const N: usize>(&self, pieces @ [a, b]: [&Piece<N>; 2], across: &Vec3) -> [Site; 2] {
        let dual = across.cross(&(b.points[0] - a.points[0])) / across.norm_squared();
        [0, 1].map(|side| {
            let ([lo, hi], share) = (pieces[side].range, dual.dot(&pieces[1 - side].chord).clamp(0.0, 1.0));
            Site { patch: self.patches[side], at: [lo + (hi - lo) * share, 0.0] }
        })
    }

    /// A crossing inside steep pieces. Nothing if there may be a closer place on their ends.
    fn newton<const N: usize>(&self, pieces: [&Piece<N>; 2], across: &Vec3) -> Option<Approach> {
        let (pair, mut sites) = (self.pair, self.chords_meet(pieces, across));
        let nets = [0, 1].map(|side| pair.shapes[side].patch(self.patches[side]).net());
        for _ in 0..NEWTON_STEPS {
            let jets = [nets[0].jet(sites[0].at), nets[1].jet(sites[1].at)];
            let tangents = [jets[0].tangents[0], jets[1].tangents[0]];
            let mut gap = (jets[0].point + pair.shapes[0].offset) - (jets[1].point + pair.shapes[1].offset);
            let across = tangents[0].cross(&tangents[1]);
            let (dual, mut wanted, mut travel) = (gap.cross(&across) / across.norm_squared(), 0.0, 0.0);
            for (side, sense) in [(0, 1.0), (1, -1.0)] {
                let (step, [lo, hi], before) = (dual.dot(&tangents[1 - side]), pieces[side].range, sites[side].at[0]);
                sites[side].at[0] = (before + step).clamp(lo, hi);
                let moved = tangents[side] * (sites[side].at[0] - before);
                gap += moved * sense;
                (wanted, travel) = (wanted + (tangents[side] * step).norm_squared(), travel + moved.norm_squared());
            }
            if wanted <= pair.converged().powi(2) {
                let slope = tangents[1].cross(&across) / tangents[1].norm_squared();
                return Some(Approach { sites, gap, tangent: tangents[0], slope });
            }
            (4.0 * travel > wanted).then_some(())?;
        }
        None
    }
}
