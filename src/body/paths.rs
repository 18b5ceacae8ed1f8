//! Derives the parameter curve of an edge on a face, on the edge's own parameter, by interpolating projections.

use std::cell::Cell;

use super::chart::Chart;
use super::scales::Scales;
use super::trim::{Piece, Side, reverse};
use crate::geometry::{Carrier, Spline};
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::{Vec2, Vec3};

/// A piece is checked at these shares, which are between its nodes.
const CHECKS: [f64; 3] = [0.11, 0.5, 0.89];

/// There the gap may be this many times the widest at the nodes.
const BETWEEN_NODES: f64 = 1.05;

/// A span is halved at most this often, which passing through a pole takes, and into at most so many pieces.
const HALVINGS: usize = 28;
const MOST_PIECES: usize = 256;

/// A gap that grows by this factor within a piece may be a jump to another sheet. Such a piece is halved this often.
const SUSPECT_GROWTH: f64 = 4.0;
const SUSPECT_HALVINGS: usize = 3;

/// The meridian on which an edge reaches a pole is taken this share of a piece from it.
pub(super) const BESIDE_POLE: f64 = 1e-4;

/// Two poles make a cusp within this share of the way to the equator. Rounding parts them by its square root.
const CUSP_SHARE: f64 = 1e-2;

/// A piece with no length in space jumps if it spans this share of a parameter.
const LEAST_JUMP: f64 = 1.0 / 16.0;

/// A parameter curve, and the widest gap that was seen between its image and the edge.
pub(super) struct Path {
    pub pieces: Vec<Piece>,
    pub gap: f64,
}

/// Parameters, and their distance from the edge's point.
type Node = (Vec2, f64);

pub(super) struct Projector<'a> {
    pub chart: &'a Chart,
    pub scales: &'a Scales,
    pub edge: usize,
    pub curve: &'a Spline,
    /// The pole at which each end of the edge is.
    pub poles: [Option<[usize; 2]>; 2],
    /// The widest gap that a search of the whole surface has confirmed.
    pub confirmed: Cell<f64>,
}

impl Projector<'_> {
    fn point(&self, t: f64) -> Vec3 {
        self.curve.jet([t, 0.0]).point
    }

    fn foot(&self, t: f64, start: Vec2) -> Node {
        let near = self.chart.foot(self.point(t), start, self.scales.precision());
        // A descent may stop at a crease.
        let is_creased = |spline: &Spline| spline.lines().iter().any(|line| !line.is_border(spline));
        let harmless = self.scales.usual_gap().max(SUSPECT_GROWTH * self.confirmed.get());
        if near.1 <= harmless || !self.chart.spline().is_some_and(is_creased) {
            return near;
        }
        let (at, distance) = self.chart.locate(self.point(t), self.scales);
        self.confirmed.set(self.confirmed.get().max(distance.min(near.1)));
        if SUSPECT_GROWTH * distance < near.1 { (at + self.chart.laps(start - at), distance) } else { near }
    }

    /// Whether the poles at both ends of a parameter are one point, as on a torus whose radii are equal.
    fn has_cusp(&self, axis: usize) -> bool {
        let [first, last] = [0, 1].map(|end| self.chart.pole([axis, end]));
        let off = |at: Vec2| (self.chart.jet(at).point - self.chart.jet(first).point).norm();
        self.chart.poles[axis] == [true; 2] && off(last) <= CUSP_SHARE * off(0.5 * (first + last))
    }

    /// The path, from the middle outwards where sheets and seams make the ends ambiguous. `hint` is near its middle.
    pub fn path(&self, hint: Option<Vec2>) -> Path {
        let basis = &self.curve.bases[0];
        if self.chart.spline().is_none() {
            return self.through(basis.domain[0], self.foot(basis.domain[0], self.chart.periods() * 0.5));
        }
        let count = basis.span_count();
        let t = basis.global(count / 2, if count == 1 { 0.5 } else { 0.0 });
        let nearest = self.chart.locate(self.point(t), self.scales);
        let hinted =
            hint.map(|hint| self.foot(t, hint)).filter(|own| own.1 <= 2.0 * nearest.1 + self.scales.usual_gap());
        self.through(t, hinted.unwrap_or(nearest))
    }

    /// The path that has one of its ends near `start`.
    pub fn continuing(&self, end: usize, start: Vec2) -> Path {
        let t = self.curve.bases[0].domain[end];
        self.through(t, self.foot(t, start))
    }

    fn through(&self, t: f64, node: Node) -> Path {
        let (basis, mut path) = (&self.curve.bases[0], Path { pieces: Vec::new(), gap: node.1 });
        let spans = || (0..basis.span_count()).map(|span| basis.range(span));
        let march = |path: &mut Path, from: Node, range: [f64; 2]| {
            let most = path.pieces.len() + MOST_PIECES;
            self.fit(path, range, from, (0, most))
        };
        spans().rev().filter(|span| span[0] < t).fold(node, |from, [lo, hi]| march(&mut path, from, [hi.min(t), lo]));
        reverse(&mut path.pieces);
        spans().filter(|span| span[1] > t).fold(node, |from, [lo, hi]| march(&mut path, from, [lo.max(t), hi]));
        path
    }

    /// Adds the pieces over a range that may fall, and returns the node at its end.
    fn fit(&self, path: &mut Path, range @ [from, to]: [f64; 2], start: Node, (depth, most): (usize, usize)) -> Node {
        let (side, parameter) = (Side::Edge(self.edge), |share: f64| from + (to - from) * share);
        if matches!(self.chart.carrier, Carrier::Plane(_)) && self.curve.bases[0].degree == 1 && !self.curve.rational {
            let end = self.foot(to, start.0);
            path.pieces.push(Piece { range, ..Piece::straight(start.0, end.0, side) });
            path.gap = path.gap.max(end.1);
            return end;
        }
        let mut nodes = [start; ORDER];
        for i in 1..ORDER {
            nodes[i] = self.foot(if i == ORDER - 1 { to } else { parameter(CLOSED.nodes[i]) }, nodes[i - 1].0);
        }
        for (t, own, neighbour, beside) in [(from, 0, 1, BESIDE_POLE), (to, ORDER - 1, ORDER - 2, 1.0 - BESIDE_POLE)] {
            let end = self.curve.bases[0].domain.iter().position(|&end| end == t);
            if let Some([axis, far]) = end.and_then(|end| self.poles[end]) {
                let (mut at, ends) = (nodes[neighbour].0, self.chart.domain[axis]);
                // Close by a cusp all meridians are one, and the vertex does not tell which of its poles is meant.
                if !self.has_cusp(axis) {
                    at = self.foot(parameter(beside), at).0;
                }
                let is_far = at[axis] > 0.5 * (ends[0] + ends[1]);
                at[axis] = ends[if self.chart.poles[axis] == [true; 2] { usize::from(is_far) } else { far }];
                nodes[own] = (at, (self.chart.jet(at).point - self.point(t)).norm());
            }
        }
        let mut piece = Piece { points: CLOSED.apply(nodes.map(|node| node.0)), side, range, gap: 0.0 };
        // Through a pole one parameter jumps. A polynomial would swing wide there, unseen in space.
        let jumps = |[axis, _]: [usize; 2]| {
            let [lo, hi] = self.chart.domain[1 - axis];
            (piece.end() - piece.start())[1 - axis].abs() > LEAST_JUMP * (hi - lo)
        };
        if self.chart.all_poles().any(jumps) && (self.point(to) - self.point(from)).norm() <= self.scales.tolerance() {
            piece = Piece { range, ..Piece::straight(piece.start(), piece.end(), side) };
        }
        let gap_between = |piece: &Piece| {
            let gap = |share: f64| (self.chart.jet(piece.at(share)).point - self.point(parameter(share))).norm();
            CHECKS.into_iter().map(gap).fold(0.0, f64::max)
        };
        let (at_nodes, mut between) = (nodes.iter().map(|node| node.1).fold(0.0, f64::max), gap_between(&piece));
        let is_suspect = self.chart.spline().is_some()
            && depth < SUSPECT_HALVINGS
            && at_nodes > (SUSPECT_GROWTH * path.gap).max(self.scales.usual_gap());
        if is_suspect || between > BETWEEN_NODES * at_nodes + self.scales.precision() {
            if depth < HALVINGS && path.pieces.len() < most {
                let middle = self.fit(path, [from, parameter(0.5)], start, (depth + 1, most));
                return self.fit(path, [parameter(0.5), to], middle, (depth + 1, most));
            }
            // A polynomial through a jump would swing wide.
            piece = Piece { range, ..Piece::straight(piece.start(), piece.end(), side) };
            between = gap_between(&piece);
        }
        path.pieces.push(piece);
        path.gap = path.gap.max(at_nodes).max(between);
        nodes[ORDER - 1]
    }
}
