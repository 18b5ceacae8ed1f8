//! The loops round the pieces of a face: its edges, cut at the junctions, and each branch inside it in both directions.

use std::f64::consts::TAU;

use super::Meeting;
use super::graph::Graph;
use super::links::{between, is_swallowed};
use super::result::PieceEdge;
use crate::numeric::roots::bracketed;
use crate::numeric::{Vec2, Vec3, perpendicular};

/// Curves that leave a junction within this angle are ordered by their chords, and not their tangents.
const LEAST_ANGLE: f64 = 1.0 / 32.0;

/// Those chords are a share of the shortest curve's extent, which is taken at its quarters: the first of these at which the
/// curves have parted. They are equally long within the next.
const CHORDS: [f64; 3] = [0.25, 0.5, 0.9];
const EVENNESS: f64 = 1e-3;
const QUARTERS: [f64; 3] = [0.25, 0.5, 0.75];

/// A stretch of a loop. Its ends are junctions, or the body's vertices counted on from those.
#[derive(Clone, Copy)]
pub(super) struct Half {
    pub ends: [usize; 2],
    pub along: PieceEdge,
}

/// The end of a half at a junction.
#[derive(Clone, Copy)]
struct Spoke {
    junction: usize,
    half: usize,
    is_arriving: bool,
    angle: f64,
}

/// One face, as the graph cuts it.
pub(super) struct Cutting<'a> {
    pub meeting: &'a Meeting<'a>,
    pub graph: &'a Graph,
    pub side: usize,
    pub face: usize,
    /// The branches inside it.
    pub inner: &'a [usize],
    /// For each edge of the body, the branches along it.
    pub along: &'a [Vec<usize>],
}

/// Where the boundary passes a junction once, all branches are between its two halves, even if a gap has one leave just outside.
fn keep_inside(spokes: &mut [Spoke], halves: &[Half]) {
    let of_edges = || spokes.iter().filter(|own| halves[own.half].along.edge.is_some());
    let angle = |is_arriving: bool| of_edges().find(|own| own.is_arriving == is_arriving).map(|own| own.angle);
    let Some((start, end)) = angle(true).zip(angle(false)).filter(|_| of_edges().count() == 2) else { return };
    // The two sides of a seam have no outside between them.
    let outside = if start == end { start } else { start + 0.5 * ((end - start).rem_euclid(TAU) + TAU) };
    let key = |own: &Spoke| match halves[own.half].along.edge {
        Some(_) => {
            if own.is_arriving {
                -1.0
            } else {
                2.0 * TAU
            }
        }
        None => (own.angle - outside).rem_euclid(TAU),
    };
    spokes.sort_by(|a, b| key(a).total_cmp(&key(b)));
}

/// Orders curves that leave within `angle` of each other, as those on the two walls of a closed slit do. For branches between the
/// same junctions any order will do, if it is the opposite at their other end. A boundary that passes twice has no face between.
fn order_coincident(spokes: &mut [Spoke], halves: &[Half], angle: f64) {
    let branch = |own: &Spoke| halves[own.half].along.branch.filter(|_| halves[own.half].along.edge.is_none());
    let far_end = |own: &Spoke| branch(own).map(|_| halves[own.half].ends[usize::from(!own.is_arriving)]);
    let passes_twice = spokes.iter().filter(|own| branch(own).is_none()).count() > 2;
    for i in 0..spokes.len() {
        let own = spokes[i];
        let coincides = |other: &&Spoke| {
            let turn = (own.angle - other.angle).abs();
            (branch(&own).is_some() || passes_twice) && far_end(&own) == far_end(other) && turn.min(TAU - turn) < angle
        };
        spokes[i].angle = spokes[..i].iter().find(coincides).map_or(own.angle, |first| first.angle);
    }
    let rank = |own: &Spoke| {
        branch(own).map(|(index, sense)| if sense == own.is_arriving { !(index as isize) } else { index as isize })
    };
    spokes.sort_by(|a, b| a.angle.total_cmp(&b.angle).then((rank(a), a.is_arriving).cmp(&(rank(b), b.is_arriving))));
}

impl Cutting<'_> {
    /// Adds the halves of one use of an edge.
    pub fn add_halves(&self, (edge, sense): (usize, bool), halves: &mut Vec<Half>) {
        let (operand, junctions, first) = (&self.meeting.operands[self.side], &self.graph.junctions, halves.len());
        let own = &operand.part.edges[edge];
        let mut stops: smallvec::SmallVec<[_; 4]> =
            junctions.stops(self.side, edge).filter(|stop| self.graph.is_used[stop.1]).collect();
        let [start, end] = [0, 1].map(|end| (own.curve.domain()[end], junctions.all.len() + own.vertices[end]));
        if stops.first().is_none_or(|stop| stop.0 > start.0) {
            stops.insert(0, start);
        }
        stops.extend(stops.last().is_none_or(|stop| stop.0 < end.0).then_some(end));
        for pair in stops.windows(2) {
            let [from, to] = if sense { [pair[0], pair[1]] } else { [pair[1], pair[0]] };
            let (range, junction) = ([from.0, to.0], junctions.all.get(from.1).filter(|_| from.1 == to.1));
            let branch =
                self.along[edge].iter().find_map(|&branch| match self.graph.branches[branch].edges[self.side]?.1 {
                    own if own == range => Some((branch, true)),
                    [a, b] => ([b, a] == range).then_some((branch, false)),
                });
            if branch.is_some()
                || !junction
                    .is_some_and(|own| is_swallowed(own, |share| operand.edge_point(edge, between(range, share))))
            {
                halves.push(Half { ends: [from.1, to.1], along: PieceEdge { edge: Some((edge, range)), branch } });
            }
        }
        if !sense {
            halves[first..].reverse();
        }
    }

    /// Those of the edges, and then two of each branch, the forward one first.
    pub fn halves(&self) -> Vec<Half> {
        let mut halves = Vec::new();
        self.meeting.operands[self.side].part.faces[self.face].uses().for_each(|own| self.add_halves(own, &mut halves));
        for &branch in self.inner {
            let [start, end] = self.graph.branches[branch].ends;
            let half = |(ends, sense)| Half { ends, along: PieceEdge { edge: None, branch: Some((branch, sense)) } };
            halves.extend([([start, end], true), ([end, start], false)].map(half));
        }
        halves
    }

    /// The point at a share of a half from the spoke's end, and the direction away from that end.
    fn along_spoke(&self, half: &Half, is_arriving: bool, share: f64) -> [Vec3; 2] {
        let (curve, mut range) = match (half.along.edge, half.along.branch.unwrap_or_default()) {
            (Some((edge, range)), _) => (&**self.meeting.operands[self.side].curve(edge), range),
            (None, (branch, sense)) => {
                let curve = &self.graph.branches[branch].curves.curve;
                (&*curve.0, [0, 1].map(|end| curve.domain()[end ^ usize::from(!sense)]))
            }
        };
        range.rotate_left(usize::from(is_arriving));
        let jet = curve.jet([between(range, share), 0.0]);
        [jet.point, jet.tangents[0] * (range[1] - range[0]).signum()]
    }

    /// The parameters on the face at a share of a half.
    pub fn parameters(&self, half: &Half, share: f64) -> Vec2 {
        match (half.along.edge, half.along.branch.unwrap_or_default()) {
            (Some((edge, range)), _) => {
                self.meeting.operands[self.side].on_face(self.face, edge, between(range, share)).unwrap_or_default()
            }
            (None, (branch, sense)) => {
                let pieces = &self.graph.branches[branch].curves.paths[self.side].pieces;
                let t = pieces[pieces.len() - 1].range[1] * if sense { share } else { 1.0 - share };
                let piece = &pieces[pieces.partition_point(|own| own.range[1] < t).min(pieces.len() - 1)];
                piece.at((t - piece.range[0]) / (piece.range[1] - piece.range[0]))
            }
        }
    }

    /// The face's normal at a junction; at a pole, the mean of those round it.
    fn axis(&self, at: Vec2, reach: f64) -> Vec3 {
        let operand = &self.meeting.operands[self.side];
        let chart = &operand.part.faces[self.face].chart;
        let is_there = |&pole: &[usize; 2]| (chart.jet(chart.pole(pole)).point - chart.jet(at).point).norm() <= reach;
        match chart.all_poles().find(is_there).filter(|pole| chart.is_closed[1 - pole[0]]) {
            Some(pole @ [axis, _]) => [0.0, 0.25, 0.5, 0.75]
                .iter()
                .map(|share| {
                    operand.normal(self.face, chart.pole(pole) + Vec2::ith(1 - axis, share * chart.periods()[1 - axis]))
                })
                .sum(),
            None => operand.normal(self.face, at),
        }
    }

    /// Sorts the spokes of a junction clockwise. Of the two halves of one curve, the leaving one is first.
    fn sort(&self, spokes: &mut [Spoke], halves: &[Half]) {
        let reach = self.graph.junctions.all.get(spokes[0].junction).map_or(self.meeting.tolerance, |own| own.reach);
        let axis = self.axis(self.parameters(&halves[spokes[0].half], f64::from(spokes[0].is_arriving)), reach);
        let axis = axis.try_normalize(0.0).unwrap_or_else(Vec3::z);
        let (x, along) = (perpendicular(axis), |own: &Spoke, share: f64| {
            self.along_spoke(&halves[own.half], own.is_arriving, share)
        });
        let sort_by = |spokes: &mut [Spoke], direction: &dyn Fn(&Spoke) -> Vec3| {
            spokes
                .iter_mut()
                .for_each(|own| own.angle = direction(own).dot(&x.cross(&axis)).atan2(direction(own).dot(&x)));
            spokes.sort_by(|a, b| a.angle.total_cmp(&b.angle).then(a.is_arriving.cmp(&b.is_arriving)));
        };
        sort_by(spokes, &|own| along(own, 0.0)[1]);
        let are_twins = |a: &Spoke, b: &Spoke| {
            let [first, second] = [a, b].map(|own| halves[own.half].along);
            let key = |own: PieceEdge| own.edge.map(|own| own.0).ok_or(own.branch.map(|own| own.0));
            a.angle == b.angle && a.is_arriving != b.is_arriving && key(first) == key(second)
        };
        let has_two_within = |spokes: &[Spoke], angle: f64| {
            let mut neighbours = spokes.iter().zip(spokes.iter().cycle().skip(1));
            neighbours.any(|(a, b)| (b.angle - a.angle).rem_euclid(TAU) < angle && !are_twins(a, b))
        };
        let has_no_tangent = |own: &Spoke| {
            let is_bridged = |(branch, _): (usize, bool)| self.graph.branches[branch].curves.is_bridged;
            halves[own.half].along.branch.is_some_and(is_bridged) || along(own, 0.0)[1].norm() <= self.meeting.tolerance
        };
        if has_two_within(spokes, LEAST_ANGLE) || spokes.iter().any(has_no_tangent) {
            let chord = |own: &Spoke, share: f64| along(own, share)[0] - along(own, 0.0)[0];
            let extent = |own: &Spoke| QUARTERS.into_iter().map(|share| chord(own, share).norm()).fold(0.0, f64::max);
            let shortest = spokes.iter().map(extent).fold(f64::INFINITY, f64::min);
            for radius in CHORDS.map(|share| share * shortest) {
                sort_by(spokes, &|own| {
                    let excess = |share: f64| chord(own, share).norm() - radius;
                    let beyond = QUARTERS.into_iter().find(|&share| excess(share) > 0.0).unwrap_or(1.0);
                    let is_even = |value: f64| value.abs() <= EVENNESS * radius;
                    chord(own, bracketed([(0.0, -radius), (beyond, excess(beyond))], excess, is_even))
                });
                if !has_two_within(spokes, reach / radius) {
                    return;
                }
            }
            order_coincident(spokes, halves, self.meeting.tolerance / shortest);
        }
    }

    /// The loops, as indices into `halves`. Nothing if as many do not leave a junction as arrive.
    pub fn loops(&self, halves: &[Half]) -> Option<Vec<Vec<usize>>> {
        let of_half = |(half, own): (usize, &Half)| {
            [false, true].map(|is_arriving| Spoke {
                junction: own.ends[usize::from(is_arriving)],
                half,
                is_arriving,
                angle: 0.0,
            })
        };
        let (mut spokes, mut next): (Vec<Spoke>, _) =
            (halves.iter().enumerate().flat_map(of_half).collect(), vec![None; halves.len()]);
        spokes.sort_by_key(|own| own.junction);
        for spokes in spokes.chunk_by_mut(|a, b| a.junction == b.junction) {
            if 2 * spokes.iter().filter(|own| own.is_arriving).count() != spokes.len() {
                return None;
            } else if spokes.len() > 2 {
                self.sort(spokes, halves);
                keep_inside(spokes, halves);
            }
            // Each arriving half goes on along the next leaving one, as brackets pair.
            let (mut waiting, mut early) =
                (smallvec::SmallVec::<[usize; 4]>::new(), smallvec::SmallVec::<[usize; 4]>::new());
            for spoke in spokes.iter() {
                match (spoke.is_arriving, waiting.last()) {
                    (true, _) => waiting.push(spoke.half),
                    (false, Some(&half)) => (next[half], _) = (Some(spoke.half), waiting.pop()),
                    (false, None) => early.push(spoke.half),
                }
            }
            waiting.into_iter().rev().zip(early).for_each(|(half, following)| next[half] = Some(following));
        }
        let follow = |first: usize| {
            let (mut own, mut all) = (first, Vec::new());
            while let Some(following) = next[own].take() {
                all.push(std::mem::replace(&mut own, following));
            }
            Some(all).filter(|all| !all.is_empty())
        };
        Some((0..halves.len()).filter_map(follow).collect())
    }
}
