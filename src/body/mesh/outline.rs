//! The boundary of a face as polygons in its parameters, whose corners name what they stand for.

use super::samples::{Sampler, sag};
use super::wires::Wires;
use crate::body::face::Face;
use crate::body::part::Part;
use crate::body::trim::{Piece, Side};
use crate::geometry::Basis;
use crate::numeric::Vec2;

/// A pole has between so many corners, so that each triangle can reach it along a meridian.
const POLE_CORNERS: [f64; 2] = [32.0, 4096.0];

/// A joint is kept if it is longer, in the stretched parameters, than this share of the shorter edge beside it.
const LONG_JOINT: f64 = 0.25;

/// Triangles are at most about this many times as long as wide, where the surface bends one way alone.
const SLENDERNESS: f64 = 16.0;

/// A surface's bending is sampled at the square of this many points, over this share of the face.
const BEND_SAMPLES: usize = 5;
const BEND_STEP: f64 = 1e-4;

/// What a corner stands for. Corners with one key are one vertex of the mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Vertex(usize),
    /// An edge, and one of its inner samples.
    Edge(usize, usize),
    /// A face's derived seam, and one of its inner samples.
    Seam(usize, usize),
    /// A face's pole that has no vertex.
    Pole([usize; 2]),
    /// Where a face's two derived seams cross.
    Crossing,
    /// One of a face's inner points.
    Inner(usize),
}

impl Key {
    pub fn on_edge(part: &Part, wires: &Wires, edge: usize, index: usize) -> Self {
        match [0, wires.samples[edge].len() - 1].iter().position(|&end| end == index) {
            Some(end) => Self::Vertex(part.edges[edge].vertices[end]),
            None => Self::Edge(edge, index),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub at: Vec2,
    pub key: Key,
    /// The edge and the parameter at the middle of the leg from here, if that leg is curved in the parameters.
    pub middle: Option<(usize, f64)>,
}

/// Pieces that follow each other along one edge; or one piece of anything else.
#[derive(Clone, Copy)]
pub(super) struct Run<'a>(&'a [Piece]);

pub(super) fn runs(contour: &[Piece]) -> impl Iterator<Item = Run<'_>> {
    let turns_back = |a: &Piece, b: &Piece| (a.range[1] - a.range[0]) * (b.range[1] - b.range[0]) < 0.0;
    contour.chunk_by(move |a, b| a.side == b.side && a.range[1] == b.range[0] && !turns_back(a, b)).map(Run)
}

impl Run<'_> {
    pub fn side(&self) -> Side {
        self.0[0].side
    }

    pub fn range(&self) -> [f64; 2] {
        [self.0[0].range[0], self.0[self.0.len() - 1].range[1]]
    }

    fn ends(&self) -> [Vec2; 2] {
        [self.0[0].start(), self.0[self.0.len() - 1].end()]
    }

    /// The face's parameters at one of the edge's.
    pub fn at(&self, t: f64) -> Vec2 {
        let [from, to] = self.range();
        let index = self.0.partition_point(|piece| (piece.range[1] - t) * (to - from) < 0.0).min(self.0.len() - 1);
        let [from, to] = self.0[index].range;
        self.0[index].at(if from == to { 0.0 } else { ((t - from) / (to - from)).clamp(0.0, 1.0) })
    }
}

/// The ends of a range and the knots within it, which repeat with `period` if that is not zero. A span of a high degree is divided.
pub(super) fn breaks(basis: &Basis, [from, to]: [f64; 2], period: f64) -> Vec<f64> {
    let lap = |t: f64| if period > 0.0 { ((t - basis.domain[0]) / period).floor() as i32 } else { 0 };
    let parts = basis.degree.div_ceil(3).max(1);
    let of_span = |span: u32| (0..parts).map(move |i| basis.global(span, i as f64 / parts as f64));
    let of_lap = |lap: i32| (0..basis.span_count()).flat_map(of_span).map(move |t| t + period * f64::from(lap));
    let inner = (lap(from)..=lap(to)).flat_map(of_lap).filter(|&t| from < t && t < to);
    [from].into_iter().chain(inner).chain([to]).collect()
}

/// Factors on the parameters under which a leg of length h sags by about h²/8, whichever way it runs.
pub(super) fn stretch(face: &Face, chord: f64) -> Vec2 {
    let (chart, [lo, hi]) = (&face.chart, face.trim.corners);
    let (mut speeds, mut bends) = (Vec2::repeat(f64::MIN_POSITIVE.sqrt()), Vec2::zeros());
    for i in 0..BEND_SAMPLES * BEND_SAMPLES {
        let shares = Vec2::new((i % BEND_SAMPLES) as f64, (i / BEND_SAMPLES) as f64).add_scalar(0.5);
        let at = lo + (hi - lo).component_mul(&shares) / BEND_SAMPLES as f64;
        let jet = chart.jet(at);
        for k in (0..2).filter(|&k| lo[k] < hi[k]) {
            let (step, count) = (BEND_STEP * (hi[k] - lo[k]), (BEND_SAMPLES * BEND_SAMPLES) as f64);
            let change = chart.jet(at + Vec2::ith(k, step)).tangents[k] - jet.tangents[k];
            bends[k] += change.dot(&chart.normal(at, &jet)).abs() / step / count;
            speeds[k] += jet.tangents[k].norm() / count;
        }
    }
    // A face that is flat within the tolerance is stretched as if it were a sphere that is just not.
    let flat = chord.sqrt() / speeds.component_mul(&(hi - lo)).max().max(chord);
    let sharpness = bends.map(f64::sqrt).component_div(&speeds);
    sharpness.map(|own| own.max(sharpness.max() / SLENDERNESS).max(flat)).component_mul(&speeds)
}

/// The contours of a face, with the face on their left.
pub(super) fn outline(part: &Part, face: usize, wires: &Wires) -> Vec<Vec<Corner>> {
    let outliner = Outliner { part, face: &part.faces[face], wires, stretch: wires.stretches[face] };
    outliner.face.trim.contours().map(|pieces| outliner.contour(&runs(pieces).collect::<Vec<_>>())).collect()
}

struct Outliner<'a> {
    part: &'a Part,
    face: &'a Face,
    wires: &'a Wires,
    stretch: Vec2,
}

impl Outliner<'_> {
    fn contour(&self, runs: &[Run]) -> Vec<Corner> {
        let (mut corners, plain) = (Vec::new(), |at: Vec2, key: Key| Corner { at, key, middle: None });
        for (i, &run) in runs.iter().enumerate() {
            let ([start, end], beside) = (run.ends(), [runs.len() - 1, 1].map(|step| runs[(i + step) % runs.len()]));
            match run.side() {
                Side::Edge(edge) => self.edge(edge, run, &mut corners),
                Side::Joint(vertex) if beside.iter().any(|own| self.length(run) > LONG_JOINT * self.length(*own)) => {
                    corners.push(plain(start, Key::Vertex(vertex)));
                }
                Side::Joint(_) => {}
                Side::Pole(_) => {
                    let share = (end - start).component_div(&(self.face.trim.corners[1] - self.face.trim.corners[0]));
                    let legs = (self.length(run) / self.wires.chord.sqrt()).max(POLE_CORNERS[0] * share.amax());
                    let (count, key) = (legs.clamp(1.0, POLE_CORNERS[1]).ceil(), self.last_key(run));
                    corners.extend((0..count as usize).map(|i| plain(start + (end - start) * (i as f64 / count), key)));
                }
                Side::Seam => {
                    corners.push(plain(start, self.last_key(beside[0])));
                    corners.extend(self.seam(run).into_iter().map(|(at, key)| plain(at, key)));
                }
            }
        }
        corners
    }

    fn length(&self, run: Run) -> f64 {
        run.0.iter().map(|piece| (piece.end() - piece.start()).component_mul(&self.stretch).norm()).sum()
    }

    /// What the end of a run stands for. That of a seam counts only where another seam follows.
    fn last_key(&self, run: Run) -> Key {
        match run.side() {
            Side::Edge(edge) => {
                Key::on_edge(self.part, self.wires, edge, self.wires.along(edge, run).last().unwrap_or(0))
            }
            Side::Joint(vertex) | Side::Pole(Some(vertex)) => Key::Vertex(vertex),
            Side::Seam => Key::Crossing,
            Side::Pole(None) => {
                let pole_of = |piece: &Piece| self.face.chart.pole_at(piece.start());
                let vertex = self.face.trim.pieces.iter().find_map(|piece| match piece.side {
                    Side::Pole(vertex) if pole_of(piece) == pole_of(&run.0[0]) => vertex,
                    _ => None,
                });
                vertex.map_or(Key::Pole(pole_of(&run.0[0]).unwrap_or_default()), Key::Vertex)
            }
        }
    }

    fn edge(&self, edge: usize, run: Run, corners: &mut Vec<Corner>) {
        /// A leg is straight if it sags by less than this share of its length.
        const STRAIGHT: f64 = 1e-6;
        let (samples, indices) = (&self.wires.samples[edge], self.wires.along(edge, run).collect::<Vec<_>>());
        let places: Vec<Vec2> = indices.iter().map(|&index| run.at(samples[index])).collect();
        let flat = |at: Vec2| at.component_mul(&self.stretch).push(0.0);
        for (i, leg) in indices.windows(2).enumerate() {
            let (t, ends) = (0.5 * (samples[leg[0]] + samples[leg[1]]), [flat(places[i]), flat(places[i + 1])]);
            corners.push(Corner {
                at: if i == 0 { run.ends()[0] } else { places[i] },
                key: Key::on_edge(self.part, self.wires, edge, leg[0]),
                middle: (sag(flat(run.at(t)), ends) > STRAIGHT * (ends[1] - ends[0]).norm()).then_some((edge, t)),
            });
        }
    }

    /// The inner corners of one side of a seam. They are taken from whichever side comes first in the trim.
    fn seam(&self, run: Run) -> Vec<(Vec2, Key)> {
        let (chart, pieces, [start, end]) = (&self.face.chart, &self.face.trim.pieces, run.ends());
        let axis = usize::from(start.x == end.x);
        let misfit = |piece: &Piece, [from, to]: [Vec2; 2], across: f64| {
            let apart = ((piece.start() - from)[1 - axis].abs() - across).abs();
            (piece.start() - from)[axis].abs() + (piece.end() - to)[axis].abs() + apart
        };
        let nearest = |ends: [Vec2; 2], across: f64| {
            let seams = (0..pieces.len()).filter(|&i| pieces[i].side == Side::Seam);
            seams.min_by(|&i, &j| misfit(&pieces[i], ends, across).total_cmp(&misfit(&pieces[j], ends, across)))
        };
        let sides = [nearest([start, end], 0.0), nearest([end, start], chart.periods()[1 - axis])];
        let Some(first) = sides.into_iter().flatten().min().filter(|_| start != end) else { return Vec::new() };
        let (base, [from, to]) = (pieces[first].start(), [pieces[first].start()[axis], pieces[first].end()[axis]]);
        let moved = |mut at: Vec2, t: f64| {
            at[axis] = t;
            at
        };
        let range = [from.min(to), from.max(to)];
        let breaks =
            chart.spline().map_or(range.to_vec(), |own| breaks(&own.bases[axis], range, chart.periods()[axis]));
        let (chord, point) = (self.wires.chord, |t: f64| chart.jet(moved(base, t)).point);
        let all = Sampler { point, chord, noise: self.part.scales.tolerance().min(0.25 * chord) }.parameters(&breaks);
        let mut inner: Vec<_> = (1..all.len() - 1).map(|i| (moved(start, all[i]), Key::Seam(first, i))).collect();
        if start[axis] > end[axis] {
            inner.reverse();
        }
        inner
    }
}
