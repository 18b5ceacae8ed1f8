//! The boundary of a face in its parameters, and on which side of it a point is.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::chart::Chart;
use super::tree::Tree;
use crate::numeric::chebyshev::ORDER;
use crate::numeric::roots::sign_changes;
use crate::numeric::{Vec2, Vec3, basis, split_points};

/// Up to this many pieces are tested one by one.
const FEW_PIECES: usize = 12;

/// A piece is halved at most this often, after which it is its chord within rounding.
const HALVINGS: usize = 32;

/// What a piece of the boundary stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Edge(usize),
    /// The gap between two edges at a vertex.
    Joint(usize),
    /// A border that is one point, with the vertex that is there.
    Pole(Option<usize>),
    /// A line along which a closed face is cut open. It comes twice, a period apart.
    Seam,
}

/// A Bezier curve in the parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub points: [Vec2; ORDER],
    pub side: Side,
    /// The edge's parameter at its start and its end.
    pub range: [f64; 2],
    /// How far in space it may be from the neighbouring face.
    pub gap: f64,
}

impl Piece {
    pub fn straight(start: Vec2, end: Vec2, side: Side) -> Self {
        let mut points: [Vec2; ORDER] =
            std::array::from_fn(|i| start + (end - start) * (i as f64 / (ORDER - 1) as f64));
        points[ORDER - 1] = end;
        Self { points, side, range: [0.0, 1.0], gap: 0.0 }
    }

    pub fn start(&self) -> Vec2 {
        self.points[0]
    }

    pub fn end(&self) -> Vec2 {
        self.points[ORDER - 1]
    }

    #[inline]
    pub fn at(&self, share: f64) -> Vec2 {
        basis::<ORDER>(share).iter().zip(&self.points).map(|(&weight, point)| point * weight).sum()
    }

    /// The derivative by the share.
    #[inline]
    pub fn tangent(&self, share: f64) -> Vec2 {
        let (weights, legs) = (basis::<{ ORDER - 1 }>(share), self.points.windows(2));
        weights.iter().zip(legs).map(|(&weight, leg)| (leg[1] - leg[0]) * weight).sum::<Vec2>() * (ORDER - 1) as f64
    }

    pub fn corners(&self) -> [Vec2; 2] {
        corners_of(&self.points)
    }

    pub fn shift(&mut self, by: Vec2) {
        self.points.iter_mut().for_each(|point| *point += by);
    }

    /// The shares at which a parameter passes `value`, rising.
    pub fn crossings(&self, axis: usize, value: f64) -> SmallVec<[f64; 4]> {
        let heights = self.points.map(|point| point[axis] - value);
        let scale = heights.iter().fold(value.abs(), |most, own| own.abs().max(most));
        sign_changes(heights, crate::numeric::rounding(4) * scale)
    }

    pub fn split(&self, share: f64) -> [Self; 2] {
        let ([from, to], [before, after]) = (self.range, split_points(self.points, share));
        let middle = from + (to - from) * share;
        [Self { points: before, range: [from, middle], ..*self }, Self { points: after, range: [middle, to], ..*self }]
    }
}

pub(super) fn reverse(pieces: &mut [Piece]) {
    pieces.reverse();
    for piece in pieces {
        piece.points.reverse();
        piece.range.reverse();
    }
}

#[inline]
fn corners_of(points: &[Vec2]) -> [Vec2; 2] {
    let (mut lo, mut hi) = (Vec2::repeat(f64::INFINITY), Vec2::repeat(f64::NEG_INFINITY));
    for point in points {
        for k in 0..2 {
            lo[k] = if point[k] < lo[k] { point[k] } else { lo[k] };
            hi[k] = if point[k] > hi[k] { point[k] } else { hi[k] };
        }
    }
    [lo, hi]
}

/// The box of some pieces.
pub(super) fn extent<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> [Vec2; 2] {
    pieces.into_iter().map(Piece::corners).fold(corners_of(&[]), |[lo, hi], own| [lo.inf(&own[0]), hi.sup(&own[1])])
}

/// What a curve adds to the winding number of `at`, along the ray of rising v, and whether it comes within `margin`.
fn passing(points: &[Vec2; ORDER], at: Vec2, margin: Vec2, depth: usize) -> (i32, bool) {
    let ([lo, hi], start, chord) = (corners_of(points), points[0], points[ORDER - 1] - points[0]);
    let across = i32::from(start.x > at.x) - i32::from(points[ORDER - 1].x > at.x);
    if (0..2).any(|k| at[k] < lo[k] - margin[k] || at[k] > hi[k] + margin[k]) {
        return (if at.y < lo.y { across } else { 0 }, false);
    }
    // Outside its fat line, the curve counts as its chord does.
    let side = |point: &Vec2| chord.perp(&(point - start));
    let [right, left] = points.iter().map(side).fold([0.0_f64; 2], |[lo, hi], own| [lo.min(own), hi.max(own)]);
    let (own, slack) = (side(&at), chord.x.abs() * margin.y + chord.y.abs() * margin.x);
    let by_chord = if own * f64::from(across) > 0.0 { across } else { 0 };
    if own < right - slack || own > left + slack {
        (by_chord, false)
    } else if left - right <= slack && chord != Vec2::zeros() || depth == HALVINGS || lo == hi {
        (by_chord, true)
    } else {
        let [before, after] = split_points(*points, 0.5).map(|half| passing(&half, at, margin, depth + 1));
        (before.0 + after.0, before.1 || after.1)
    }
}

/// How often a closed chain of pieces goes anticlockwise round `at`.
pub(super) fn winding(pieces: &[Piece], at: Vec2) -> i32 {
    pieces.iter().map(|piece| passing(&piece.points, at, Vec2::zeros(), 0).0).sum()
}

/// Where a point is on a trimmed surface.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Whereabouts {
    pub is_inside: bool,
    /// Whether an edge or a pole is within the margin.
    pub is_near: bool,
}

/// Closed contours in the plane of the parameters, with the face on their left. They may span several periods.
#[derive(Debug)]
pub(crate) struct Trim {
    pub pieces: Vec<Piece>,
    /// For each contour, the index after its last piece.
    ends: Vec<usize>,
    pub corners: [Vec2; 2],
    pub widest_gap: f64,
    tree: OnceLock<Tree>,
}

impl Trim {
    pub fn new(contours: Vec<Vec<Piece>>) -> Self {
        let count = |total: &mut usize, contour: &Vec<Piece>| {
            *total += contour.len();
            Some(*total)
        };
        let (ends, pieces) = (contours.iter().scan(0, count).collect(), contours.concat());
        Self { corners: extent(&pieces), pieces, ends, widest_gap: 0.0, tree: OnceLock::new() }
    }

    pub fn contours(&self) -> impl Iterator<Item = &[Piece]> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| &self.pieces[start..end])
    }

    pub fn set_gaps(&mut self, gap_of: impl Fn(Side) -> f64) {
        self.pieces.iter_mut().for_each(|piece| piece.gap = gap_of(piece.side));
        self.widest_gap = self.pieces.iter().map(|piece| piece.gap).fold(0.0, f64::max);
    }

    /// The whole periods by which a range of one parameter must be moved to meet the contours' box.
    #[inline]
    pub fn laps(&self, chart: &Chart, axis: usize, [from, to]: [f64; 2]) -> Range<i32> {
        let (period, [lo, hi]) = (chart.periods()[axis], self.corners.map(|corner| corner[axis]));
        if period == 0.0 {
            return 0..i32::from(from <= hi && lo <= to);
        }
        ((lo - to) / period).ceil() as i32..(((hi - from) / period).floor() as i32).saturating_add(1)
    }

    /// `margin` gives, for a piece's gap, the changes of both parameters within which the piece counts as near. It must not
    /// fall as the gap grows.
    #[inline]
    pub fn classify(&self, chart: &Chart, at: Vec2, margin: impl Fn(f64) -> Vec2) -> Whereabouts {
        let (periods, mut found) = (chart.periods(), Whereabouts::default());
        let margin =
            |gap: f64| margin(gap).zip_map(&periods, |own, period| if period > 0.0 { own.min(period) } else { own });
        // Moving by a period rounds, so a point on a seam may fall outside both its sides. The face is on both.
        let on_seam = (periods + at.abs().zip_map(&periods, |own, period| if period > 0.0 { own } else { 0.0 }))
            * crate::numeric::rounding(16);
        let widest = margin(self.widest_gap).sup(&on_seam);
        let [along, across] = [0, 1].map(|k| self.laps(chart, k, [at[k] - widest[k], at[k] + widest[k]]));
        for (i, j) in along.flat_map(|i| across.clone().map(move |j| (i, j))) {
            let (at, mut turns) = (at + periods.component_mul(&Vec2::new(i.into(), j.into())), 0);
            let mut test = |index: usize| {
                let piece = &self.pieces[index];
                let is_seam = piece.side == Side::Seam;
                let (own, is_near) = passing(&piece.points, at, if is_seam { on_seam } else { margin(piece.gap) }, 0);
                (turns, found.is_near) = (turns + own, found.is_near || is_near && !is_seam);
                found.is_inside |= is_near && is_seam;
            };
            if self.pieces.len() <= FEW_PIECES {
                (0..self.pieces.len()).for_each(test);
            } else {
                let boxes = || self.pieces.iter().map(|piece| piece.corners().map(|corner| corner.push(0.0)));
                let strip = [(at - widest).push(0.0), Vec3::new(at.x + widest.x, f64::INFINITY, 0.0)];
                self.tree.get_or_init(|| Tree::new(boxes())).meeting(strip, &mut test);
            }
            found.is_inside |= turns > 0;
        }
        found
    }

    /// Whether the face may have a point in a box of parameters.
    pub fn may_meet(&self, chart: &Chart, [lo, hi]: [Vec2; 2]) -> bool {
        let found = self.classify(chart, (lo + hi) * 0.5, |_| (hi - lo) * 0.5);
        found.is_inside || found.is_near
    }

    pub fn holds(&self, chart: &Chart, at: Vec2) -> bool {
        self.classify(chart, at, |_| Vec2::zeros()).is_inside
    }
}
