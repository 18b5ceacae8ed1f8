//! Joins the parameter curves of a loop end to end, over seams and along poles.

use super::chart::Chart;
use super::paths::{BESIDE_POLE, Path, Projector};
use super::scales::Scales;
use super::sketch::{Coedge, Sketch};
use super::trim::{Piece, Side, reverse};
use crate::numeric::quadrature::GAUSS_7;
use crate::numeric::{Vec2, Vec3};

/// A vertex is at a pole within this many times its own looseness.
const POLE_GAPS: f64 = 4.0;

/// A joint whose image strays this many times as far as the gaps beside it joins two sheets.
const STRAYING: f64 = 16.0;

/// Edges that leave a pole within this share of a turn leave it on one meridian.
const SAME_MERIDIAN: f64 = 1e-5;

/// At this many gaps from a pole, the meridian of an edge is known to a degree.
const CLEAR_OF_POLE: f64 = 64.0;

/// A joint that is shorter than this share of the next piece is taken up by that.
const SHORTEST_JOINT: f64 = 1e-7;

/// An edge, and whether a loop runs the way it does.
pub(crate) type Use = (usize, bool);

/// A loop in the parameters. It ends where it starts, or whole periods from there.
pub(super) struct Chain {
    pub uses: Vec<Use>,
    pub pieces: Vec<Piece>,
    /// Its end less its start.
    pub laps: Vec2,
    /// Each edge, with its gap to the surface.
    pub gaps: Vec<(usize, f64)>,
}

/// The edges and vertices of a sketch, as its faces see them.
pub(super) struct Wireframe<'a> {
    pub sketch: &'a Sketch,
    pub scales: Scales,
    /// For each vertex, the furthest end of a curve at it.
    pub spreads: Vec<f64>,
}

impl<'a> Wireframe<'a> {
    pub fn new(sketch: &'a Sketch) -> Self {
        let mut spreads = vec![0.0_f64; sketch.vertices.len()];
        for edge in &sketch.edges {
            for (t, vertex) in edge.curve.domain().into_iter().zip(edge.vertices) {
                spreads[vertex] =
                    spreads[vertex].max((edge.curve.0.jet([t, 0.0]).point - sketch.vertices[vertex]).norm());
            }
        }
        Self { sketch, scales: sketch.scales(), spreads }
    }

    fn pole_of(&self, chart: &Chart, vertex: usize) -> Option<[usize; 2]> {
        let point = self.sketch.vertices[vertex];
        chart.all_poles().find(|&pole| {
            let distance = (chart.jet(chart.pole(pole)).point - point).norm();
            let looseness = || self.spreads[vertex].max(chart.locate(point, &self.scales).1);
            distance <= self.scales.widest_gap() && distance <= self.scales.tolerance() + POLE_GAPS * looseness()
        })
    }

    /// The chain of a loop that is given in the sense of the surface, or against it.
    ///
    /// Its vertices do not tell the direction of a closed edge. A loop that goes round twice has one the wrong way.
    pub fn simple_chain(&self, chart: &Chart, coedges: &[Coedge], sense: bool) -> Chain {
        let chain = self.chain(chart, coedges, sense);
        let goes_twice = |k: usize| chart.is_closed[k] && (chain.laps[k] / chart.periods()[k]).round().abs() == 2.0;
        if !(0..2).any(goes_twice) {
            return chain;
        }
        let is_closed = |&i: &usize| matches!(self.sketch.edges[coedges[i].edge].vertices, [a, b] if a == b);
        let turned = |i: usize| {
            let mut coedges = coedges.to_vec();
            coedges[i].sense ^= true;
            self.chain(chart, &coedges, sense)
        };
        // A band has two closed edges, and a closed seam comes twice.
        let candidates = (0..coedges.len()).rev().filter(is_closed).take(4);
        candidates.map(turned).find(|own| !own.is_ring()).unwrap_or(chain)
    }

    fn chain(&self, chart: &Chart, coedges: &[Coedge], sense: bool) -> Chain {
        let mut coedges: Vec<&Coedge> = coedges.iter().collect();
        if !sense {
            coedges.reverse();
        }
        let first_vertex = |own: &Coedge| self.sketch.edges[own.edge].vertices[usize::from(own.sense != sense)];
        // Any way along a pole is the same point, so a loop that has one is closed there.
        let at_pole = coedges.iter().position(|own| self.pole_of(chart, first_vertex(own)).is_some());
        coedges.rotate_left(at_pole.unwrap_or(0));
        let uses: Vec<Use> = coedges.iter().map(|own| (own.edge, own.sense == sense)).collect();
        let vertices: Vec<usize> = coedges.iter().map(|own| first_vertex(own)).collect();
        let mut paths = self.paths(chart, &coedges, &uses, &vertices);

        let mut chain = Chain { gaps: Vec::new(), pieces: Vec::new(), laps: Vec2::zeros(), uses };
        for (i, Path { pieces, gap }) in paths.iter_mut().enumerate() {
            if let Some(end) = chain.pieces.last().map(Piece::end) {
                let gap = gap.max(chain.gaps[i - 1].1);
                let from = meridian_of(chart, chain.pieces.iter().rev(), true, gap).unwrap_or(end);
                let to = meridian_of(chart, pieces.iter(), false, gap).unwrap_or(pieces[0].start());
                let shift = shift_to(chart, from, to, chain.uses[i - 1].0 == chain.uses[i].0);
                pieces.iter_mut().for_each(|piece| piece.shift(shift));
                chain.pieces.extend(joint(chart, end, &mut pieces[0], vertices[i]));
            }
            chain.pieces.append(pieces);
            chain.gaps.push((chain.uses[i].0, *gap));
        }
        let (start, end) = (chain.pieces[0].start(), chain.pieces[chain.pieces.len() - 1].end());
        chain.laps = chart.laps(end - start);
        if let Some([axis, _]) = chart.pole_at(start) {
            chain.laps[1 - axis] = 0.0;
        }
        let closing = joint(chart, end - chain.laps, &mut chain.pieces[0], vertices[0]);
        chain.pieces.splice(..0, closing);
        chain
    }

    fn paths(&self, chart: &Chart, coedges: &[&Coedge], uses: &[Use], vertices: &[usize]) -> Vec<Path> {
        let projector = |i: usize| {
            let (edge, own) = (uses[i].0, &self.sketch.edges[uses[i].0]);
            let poles = own.vertices.map(|vertex| self.pole_of(chart, vertex));
            Projector { chart, scales: &self.scales, edge, curve: &own.curve.0, poles, confirmed: 0.0.into() }
        };
        let directed = |i: usize, mut path: Path| {
            if !uses[i].1 {
                reverse(&mut path.pieces);
            }
            path
        };
        let hint = |i: usize| {
            let path = coedges[i].path.as_ref()?;
            Some(path.0.jet([0.5 * (path.domain()[0] + path.domain()[1]), 0.0]).point.xy())
        };
        let mut paths: Vec<Path> = (0..uses.len()).map(|i| directed(i, projector(i).path(hint(i)))).collect();
        // On a spline that lies on itself, the nearest sheet may be the wrong one. The first path is tried again last.
        for i in (1..uses.len()).chain([0]).filter(|_| chart.spline().is_some() && uses.len() > 1) {
            let before = &paths[(i + uses.len() - 1) % uses.len()];
            let (end, start) = (before.pieces[before.pieces.len() - 1].end(), paths[i].pieces[0].start());
            let middle: Vec3 = chart.jet((end + start + chart.laps(end - start)) * 0.5).point;
            let gaps = before.gap + paths[i].gap + self.spreads[vertices[i]] + self.scales.usual_gap();
            if (middle - self.sketch.vertices[vertices[i]]).norm() > STRAYING * gaps {
                let again = directed(i, projector(i).continuing(usize::from(!uses[i].1), end));
                if again.gap <= 2.0 * gaps {
                    paths[i] = again;
                }
            }
        }
        paths
    }
}

/// If a path starts at a pole, the place on that from which it leaves. Within its gap of the pole, it may swing any way.
fn meridian_of<'a>(
    chart: &Chart,
    pieces: impl Iterator<Item = &'a Piece>,
    is_backwards: bool,
    gap: f64,
) -> Option<Vec2> {
    let at = |piece: &Piece, share: f64| piece.at(if is_backwards { 1.0 - share } else { share });
    let mut pieces = pieces.peekable();
    let first = *pieces.peek()?;
    let mut start = if is_backwards { first.end() } else { first.start() };
    let around = 1 - chart.pole_at(start)?[0];
    let pole = chart.jet(start).point;
    let shares = || std::iter::successors(Some(BESIDE_POLE), |share| Some(2.0 * share)).take_while(|&own| own < 1.0);
    let own = pieces.take_while(|piece| piece.side == first.side);
    let mut places = own.flat_map(|piece| shares().map(move |share| at(piece, share)));
    start[around] = places.find(|&place| (chart.jet(place).point - pole).norm() > CLEAR_OF_POLE * gap)?[around];
    Some(start)
}

/// The whole periods by which a path from `start` is moved to follow `end`. Along a pole, the face stays on the left.
fn shift_to(chart: &Chart, end: Vec2, start: Vec2, is_same_edge: bool) -> Vec2 {
    let mut shift = chart.laps(end - start);
    if let Some([axis, far]) = chart.pole_at(start).filter(|&[axis, _]| chart.is_closed[1 - axis]) {
        let lap = chart.periods()[1 - axis] * if (axis == 1) == (far == 0) { 1.0 } else { -1.0 };
        let turn = (start + shift - end)[1 - axis] / lap;
        if turn < -SAME_MERIDIAN || is_same_edge {
            shift[1 - axis] += lap;
        }
    }
    shift
}

/// The piece that leads from `end` to `next`, unless `next` can start there itself.
fn joint(chart: &Chart, end: Vec2, next: &mut Piece, vertex: usize) -> Option<Piece> {
    if (next.start() - end).norm() <= SHORTEST_JOINT * (next.end() - next.start()).norm() {
        next.points[0] = end;
        return None;
    }
    let side = if chart.pole_at(end).is_some() { Side::Pole(Some(vertex)) } else { Side::Joint(vertex) };
    Some(Piece::straight(end, next.start(), side))
}

impl Chain {
    pub fn reverse(&mut self) {
        reverse(&mut self.pieces);
        self.uses.reverse();
        self.uses.iter_mut().for_each(|own| own.1 = !own.1);
        self.laps = -self.laps;
    }

    /// Whether it goes round the surface.
    pub fn is_ring(&self) -> bool {
        self.laps != Vec2::zeros()
    }

    /// The integral of one parameter by the other, the first measured from `origin`.
    fn moment(&self, axis: usize, origin: f64) -> f64 {
        let of = |piece: &Piece| {
            GAUSS_7
                .iter()
                .map(|&[at, weight]| weight * (piece.at(at)[axis] - origin) * piece.tangent(at)[1 - axis])
                .sum::<f64>()
        };
        self.pieces.iter().map(of).sum()
    }

    /// The area in the parameters of a chain that is no ring; positive if it is anticlockwise.
    pub fn area(&self) -> f64 {
        self.moment(0, self.pieces[0].start().x)
    }

    /// The mean of the other parameter along a ring `around` one.
    pub fn level(&self, around: usize) -> f64 {
        self.moment(1 - around, 0.0) / self.laps[around]
    }

    /// Whether a ring `around` one parameter has the face on the side where the other rises.
    pub fn is_floor(&self, around: usize) -> bool {
        (self.laps[around] > 0.0) == (around == 0)
    }
}
