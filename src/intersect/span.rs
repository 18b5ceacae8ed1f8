//! One polynomial piece of a reported curve, within one patch of each shape.

use super::pair::{Pair, Place, Sites};
use crate::certify::curve_error;
use crate::geometry::{PatchId, Site};
use crate::numeric::chebyshev::ORDER;
use crate::numeric::{LANES, Lanes, Vec3, Vec4, basis, rounding, split_points};

const NEAREST_STEPS: usize = 48;

/// The work of fitting and bounding one span, in the meter's units.
pub(crate) fn span_cost(pair: &Pair) -> u64 {
    let cost = |[p, q]: [usize; 2]| (p + 1) * (q + 1) * (p + q);
    16 + (cost(pair.shapes[0].spline.degree()) + cost(pair.shapes[1].spline.degree())) as u64 / 16
}

/// The four parameters of two sites.
#[inline]
pub(crate) fn parameters([a, b]: &Sites) -> Vec4 {
    Vec4::new(a.at[0], a.at[1], b.at[0], b.at[1])
}

/// The inverse of [`parameters`].
#[inline]
pub(crate) fn sites(patches: [PatchId; 2], at: Vec4) -> Sites {
    [Site { patch: patches[0], at: [at[0], at[1]] }, Site { patch: patches[1], at: [at[2], at[3]] }]
}

/// The parameters of one side, of several sites.
#[inline]
pub(crate) fn lanes(at: &[Vec4; LANES], side: usize) -> [Lanes; 2] {
    [std::array::from_fn(|i| at[i][2 * side]), std::array::from_fn(|i| at[i][2 * side + 1])]
}

/// Bezier curves of degree seven on one parameter: in space, and in both patches.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub patches: [PatchId; 2],
    pub xyz: [Vec3; ORDER],
    /// The parameters of both patches, all within `[0, 1]`.
    pub at: [Vec4; ORDER],
    /// The length of the parameter interval in the reported curve.
    pub duration: f64,
    /// A proved bound on the distance from the space curve to both shapes.
    pub error: f64,
}

impl Span {
    /// Moves the parameters into the patches and proves the bound.
    pub fn new(pair: &Pair, patches: [PatchId; 2], xyz: [Vec3; ORDER], at: [Vec4; ORDER], duration: f64) -> Self {
        let at = at.map(|point| point.map(|t| if t > 0.0 { t.min(1.0) } else { 0.0 }));
        let error = |side: usize| {
            curve_error(
                &pair.shapes[side],
                patches[side],
                &xyz,
                &at.map(|point| [point[2 * side], point[2 * side + 1]]),
            )
        };
        Self { patches, xyz, at, duration, error: error(0).max(error(1)) }
    }

    #[inline]
    pub fn start(&self) -> Sites {
        sites(self.patches, self.at[0])
    }

    #[inline]
    pub fn end(&self) -> Sites {
        sites(self.patches, self.at[ORDER - 1])
    }

    #[inline]
    pub fn end_point(&self) -> Vec3 {
        self.xyz[ORDER - 1]
    }

    pub fn point(&self, t: f64) -> Vec3 {
        self.xyz.iter().zip(basis::<ORDER>(t)).map(|(point, weight)| point * weight).sum()
    }

    pub fn sites(&self, t: f64) -> Sites {
        let offset: Vec4 =
            self.at.iter().zip(basis::<ORDER>(t)).map(|(point, weight)| (point - self.at[0]) * weight).sum();
        sites(self.patches, self.at[0] + offset).map(Site::clamped)
    }

    pub fn place(&self, t: f64) -> Place {
        Place { sites: self.sites(t), point: self.point(t) }
    }

    /// The length of the control polygon.
    pub fn length(&self) -> f64 {
        self.xyz.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum()
    }

    /// The parameter of a point that is closest to `target`, for a span that turns little.
    pub fn nearest(&self, target: Vec3) -> f64 {
        let distance = |i: &usize| (self.xyz[*i] - target).norm_squared();
        let closest = (0..ORDER).min_by(|i, j| distance(i).total_cmp(&distance(j))).unwrap_or(0);
        let mut t = closest as f64 / (ORDER - 1) as f64;
        let mut best = (t, f64::INFINITY);
        for _ in 0..NEAREST_STEPS {
            let (mut point, mut tangent) = (Vec3::zeros(), Vec3::zeros());
            for (leg, weight) in self.xyz.windows(2).zip(basis::<{ ORDER - 1 }>(t)) {
                point += (leg[0] - target + (leg[1] - leg[0]) * t) * weight;
                tangent += (leg[1] - leg[0]) * (weight * (ORDER - 1) as f64);
            }
            // Where the span all but stands still, a step overshoots.
            if point.norm_squared() > best.1 {
                t = 0.5 * (t + best.0);
                continue;
            }
            best = (t, point.norm_squared());
            t = (t - point.dot(&tangent) / (tangent.norm_squared() + f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            if (t - best.0).powi(2) * tangent.norm_squared() <= best.1 / 4096.0 + self.error.powi(2)
                && (t - best.0).abs() < 1.0 / ORDER as f64
            {
                return t;
            }
        }
        best.0
    }

    /// The parts before and after `t`.
    pub fn split(&self, pair: &Pair, t: f64) -> [Self; 2] {
        let xyz = split_points(self.xyz, t);
        let mut at = split_points(self.at.map(|point| point - self.at[0]), t);
        at = at.map(|part| part.map(|point| (point + self.at[0]).map(|t| t.clamp(0.0, 1.0))));
        at[1][ORDER - 1] = self.at[ORDER - 1];
        let speed = |side: usize| pair.shapes[side].patch(self.patches[side]).speed.iter().sum::<f64>();
        let size = self.xyz[0].norm() + self.length() + speed(0).max(speed(1));
        let error = self.error + rounding(2 * ORDER) * size;
        [(0, t), (1, 1.0 - t)].map(|(i, share)| Self {
            xyz: xyz[i],
            at: at[i],
            duration: self.duration * share,
            error,
            ..*self
        })
    }

    /// Moves the end to `point` and, if given, to the parameters `at`, provided that the bound holds.
    pub fn weld_end(&mut self, pair: &Pair, point: Vec3, at: Option<Vec4>) -> bool {
        let mut moved = self.clone();
        moved.error += (point - self.end_point()).norm() * (1.0 + rounding(4));
        moved.xyz[ORDER - 1] = point;
        moved.at[ORDER - 1] = at.unwrap_or(self.at[ORDER - 1]);
        if moved.at != self.at || moved.error > self.error + pair.negligible() {
            moved = Self::new(pair, self.patches, moved.xyz, moved.at, self.duration);
        }
        let holds = moved.error <= pair.allowance();
        if holds {
            *self = moved;
        }
        holds
    }
}

/// Turns a chain of spans round.
pub(crate) fn reverse(chain: &mut [Span]) {
    chain.reverse();
    for span in chain {
        span.xyz.reverse();
        span.at.reverse();
    }
}

pub(crate) fn length(chain: &[Span]) -> f64 {
    chain.iter().map(Span::length).sum()
}

/// Whether a chain is no longer than `limit`. It reads only as far as it must.
pub(crate) fn is_within(chain: &[Span], limit: f64) -> bool {
    chain.iter().try_fold(0.0, |sum, span| Some(sum + span.length()).filter(|&sum| sum <= limit)).is_some()
}

/// The span of a position along a chain, in which each span counts one, and the parameter in it.
pub(crate) fn locate(chain: &[Span], position: f64) -> (usize, f64) {
    let index = (position as usize).min(chain.len() - 1);
    (index, position - index as f64)
}

/// Cuts a chain at a position and returns the later part. A cut next to a joint goes to the joint.
pub(crate) fn split_off(pair: &Pair, chain: &mut Vec<Span>, position: f64) -> Vec<Span> {
    let (index, t) = locate(chain, position);
    let [before, after] = chain[index].split(pair, t);
    if before.length() <= pair.negligible() {
        return chain.split_off(index);
    }
    let mut later = chain.split_off(index + 1);
    if after.length() > pair.negligible() {
        chain[index] = before;
        later.insert(0, after);
    }
    later
}

/// The name of `site` in `patch`, if it is in that patch or exactly on an edge that they share.
pub(crate) fn renamed(pair: &Pair, mut sites: Sites, patches: [PatchId; 2]) -> Option<Vec4> {
    for (side, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let at = sites[side].at[axis];
        if sites[side].patch[axis] != patches[side][axis] {
            let across = pair.shapes[side].across(sites[side], axis, at == 1.0).filter(|_| at == 0.0 || at == 1.0);
            sites[side] = across.filter(|site| site.patch[axis] == patches[side][axis])?;
        }
    }
    Some(parameters(&sites))
}

/// The place at about `distance` along a chain.
pub(crate) fn place_at_length(chain: &[Span], mut distance: f64) -> Place {
    for span in &chain[..chain.len() - 1] {
        if distance < span.length() {
            return span.place(distance / span.length());
        }
        distance -= span.length();
    }
    let last = &chain[chain.len() - 1];
    last.place((distance / last.length()).min(1.0))
}

/// The same chain in spans that turn little, as [`Span::nearest`] needs.
pub(crate) fn straightened(pair: &Pair, chain: Vec<Span>) -> Vec<Span> {
    // The length of an arc of a third of a turn, over its chord.
    const MOST_DETOUR: f64 = 1.21;
    let (mut done, mut pending) = (Vec::with_capacity(chain.len()), chain);
    pending.reverse();
    while let Some(span) = pending.pop() {
        let limit = MOST_DETOUR * (span.end_point() - span.xyz[0]).norm() + pair.straight(pair.size());
        match span.length() > limit {
            true => pending.extend(span.split(pair, 0.5).into_iter().rev()),
            false => done.push(span),
        }
    }
    done
}

/// The place at a position along a chain.
pub(crate) fn place_at(chain: &[Span], position: f64) -> Place {
    let (index, t) = locate(chain, position);
    chain[index].place(t)
}

/// The first and the last place of a chain.
pub(crate) fn ends(chain: &[Span]) -> [Place; 2] {
    let (first, last) = (&chain[0], &chain[chain.len() - 1]);
    [Place { sites: first.start(), point: first.xyz[0] }, Place { sites: last.end(), point: last.end_point() }]
}

/// Cuts a chain at rising positions. Parts may be empty.
pub(crate) fn split_at_all(pair: &Pair, mut chain: Vec<Span>, positions: &[f64]) -> Vec<Vec<Span>> {
    let (mut parts, mut later) = (Vec::with_capacity(positions.len() + 1), f64::INFINITY);
    for &position in positions.iter().rev() {
        // A later cut of the same span has shortened it.
        let is_shortened = later.floor() == position.floor() && chain.len() as f64 > position.floor();
        let within = if is_shortened && later > position {
            position.floor() + position.fract() / later.fract()
        } else {
            position
        };
        let is_past = position >= later || within >= chain.len() as f64;
        parts.push(if is_past { Vec::new() } else { split_off(pair, &mut chain, within) });
        later = if is_past { later } else { position };
    }
    parts.push(chain);
    parts.reverse();
    parts
}
