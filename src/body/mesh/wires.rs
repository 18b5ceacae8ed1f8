//! The samples of each edge, which all its faces share.

use super::Allowance;
use super::outline::{Run, outline, runs, stretch};
use super::region::Region;
use super::samples::{Sampler, sag};
use crate::body::face::Face;
use crate::body::part::Part;
use crate::body::trim::Side;
use crate::error::Result;
use crate::geometry::Carrier;
use crate::numeric::{Vec2, Vec3};

/// Seams that cut an edge within this share of its domain cut it once.
const SAME_CUT: f64 = 1e-7;

/// The normal of a face turns by at most the angle of this cosine along a leg.
const LEAST_COSINE: f64 = 0.6;

/// A leg spans at most this share of a closed parameter, unless it is a speck.
const WIDEST_SPAN: f64 = 0.2;

/// A speck is within these shares of the chord tolerance and of the body's size.
const SPECK_SHARES: [f64; 2] = [0.02, 1e-3];

/// A leg is halved at most this often for a face's parameters.
const HALVINGS: usize = 24;

/// Legs that cross each other are halved at most this often. What still crosses then does so within the gaps.
const UNTANGLINGS: usize = 8;

pub(super) struct Wires {
    /// For each edge, rising parameters from one end to the other.
    pub samples: Vec<Vec<f64>>,
    /// For each face, the factors on its parameters under which its triangles should be equilateral.
    pub stretches: Vec<Vec2>,
    pub chord: f64,
    /// What is shorter than this may go round a pole.
    pub speck: f64,
}

impl Wires {
    pub fn new(part: &Part, allowance: &Allowance) -> Result<Self> {
        let (chord, control) = (allowance.chord, allowance.control.for_task());
        let control = crate::control::Control { pool: allowance.control.pool, ..control };
        let stretches = control.map(&part.faces, |face| stretch(face, chord));
        let cuts: Vec<(usize, Vec<f64>)> = cuts(part).into_iter().enumerate().collect();
        let samples = control.map(&cuts, |(edge, cuts)| {
            let samples = sampled(part, *edge, cuts, chord);
            allowance.take(samples.len() * part.edges[*edge].faces.len()).map(|()| samples)
        });
        let speck = (SPECK_SHARES[0] * chord).min(SPECK_SHARES[1] * part.scales.size);
        let mut wires = Self { samples: samples.into_iter().collect::<Result<_>>()?, stretches, chord, speck };
        wires.part_twins(part);
        wires.add(control.map(&part.faces, |face| wires.wanted_by(face)).concat());

        let mut faces: Vec<usize> = (0..part.faces.len()).collect();
        for _ in 0..UNTANGLINGS {
            let tangled = |&face: &usize| {
                let region = Region::new(&outline(part, face, &wires), &part.faces[face], wires.stretches[face]);
                region.map_or(Vec::new(), Region::tangled_legs)
            };
            let middles = control.map(&faces, tangled).concat();
            allowance.take(2 * middles.len())?;
            faces = middles.iter().flat_map(|own| &part.edges[own.0].faces).map(|own| own.0).collect();
            faces.sort_unstable();
            faces.dedup();
            wires.add(middles);
        }
        Ok(wires)
    }

    fn add(&mut self, mut more: Vec<(usize, f64)>) {
        more.sort_by_key(|own| own.0);
        for more in more.chunk_by(|a, b| a.0 == b.0) {
            let samples = &mut self.samples[more[0].0];
            samples.extend(more.iter().map(|own| own.1));
            samples.sort_by(f64::total_cmp);
            samples.dedup();
        }
    }

    /// Gives more samples to edges whose legs would have the same two ends.
    fn part_twins(&mut self, part: &Part) {
        let (mut seen, mut more) = (std::collections::BTreeSet::new(), Vec::new());
        for (index, (edge, samples)) in part.edges.iter().zip(&self.samples).enumerate() {
            let [a, b] = edge.vertices;
            if a == b && samples.len() < 4 || samples.len() == 2 && !seen.insert([a.min(b), a.max(b)]) {
                let thirds = |leg: &[f64]| [1.0, 2.0].map(|i| (index, leg[0] + (leg[1] - leg[0]) * i / 3.0));
                more.extend(samples.windows(2).flat_map(thirds));
            }
        }
        self.add(more);
    }

    /// The indices of an edge's samples along a run, in the run's order and with both its ends.
    pub fn along(&self, edge: usize, run: Run) -> impl Iterator<Item = usize> + use<> {
        let samples = &self.samples[edge];
        let [first, last] = run.range().map(|t| {
            let after = samples.partition_point(|&own| own < t).clamp(1, samples.len() - 1);
            after - usize::from(t - samples[after - 1] < samples[after] - t)
        });
        (0..=first.abs_diff(last)).map(move |i| if first <= last { first + i } else { first - i })
    }

    /// The samples that a face needs, so that a straight line in its parameters stays near each leg.
    fn wanted_by(&self, face: &Face) -> Vec<(usize, f64)> {
        let mut more = Vec::new();
        if matches!(face.chart.carrier, Carrier::Plane(_)) {
            return more;
        }
        for run in face.trim.contours().flat_map(runs) {
            let Side::Edge(edge) = run.side() else { continue };
            let station = |t: f64| {
                let (at, jet) = (run.at(t), face.chart.jet(run.at(t)));
                Station { t, at, point: jet.point, normal: face.chart.normal(at, &jet) }
            };
            let stations: Vec<Station> = self.along(edge, run).map(|i| station(self.samples[edge][i])).collect();
            let mut legs: Vec<_> = stations.windows(2).map(|leg| (leg[0], leg[1], 0)).collect();
            while let Some((start, end, depth)) = legs.pop() {
                let ends = [start.point, end.point];
                let strays = sag(face.chart.jet((start.at + end.at) * 0.5).point, ends) > self.chord;
                let twists = start.normal.dot(&end.normal) < LEAST_COSINE && (ends[1] - ends[0]).norm() > self.chord;
                let wraps =
                    widest_span(face, end.at - start.at) > WIDEST_SPAN && (ends[1] - ends[0]).norm() > self.speck;
                if depth < HALVINGS && (strays || twists || wraps) {
                    let middle = station(0.5 * (start.t + end.t));
                    more.push((edge, middle.t));
                    legs.extend([(start, middle, depth + 1), (middle, end, depth + 1)]);
                }
            }
        }
        more
    }
}

/// The largest share of a closed parameter that a change spans.
pub(super) fn widest_span(face: &Face, change: Vec2) -> f64 {
    let closed = (0..2).filter(|&k| face.chart.is_closed[k]);
    closed.map(|k| change[k].abs() / face.chart.periods()[k]).fold(0.0, f64::max)
}

/// A sample of an edge, as one face has it.
#[derive(Clone, Copy)]
struct Station {
    t: f64,
    at: Vec2,
    point: Vec3,
    normal: Vec3,
}

/// For each edge, its ends and the parameters at which a face's seam cuts it.
fn cuts(part: &Part) -> Vec<Vec<f64>> {
    let mut cuts: Vec<Vec<f64>> = part.edges.iter().map(|edge| edge.curve.domain().to_vec()).collect();
    for run in part.faces.iter().flat_map(|face| face.trim.contours().flat_map(runs)) {
        let Side::Edge(edge) = run.side() else { continue };
        let (cuts, [lo, hi]) = (&mut cuts[edge], part.edges[edge].curve.domain());
        for t in run.range() {
            if cuts.iter().all(|own| (own - t).abs() > SAME_CUT * (hi - lo)) {
                cuts.insert(cuts.partition_point(|&own| own < t), t);
            }
        }
    }
    cuts
}

fn sampled(part: &Part, edge: usize, cuts: &[f64], chord: f64) -> Vec<f64> {
    let curve = &part.edges[edge].curve.0;
    let noise = part.scales.tolerance().min(0.25 * chord);
    let (sampler, basis) = (Sampler { point: |t: f64| curve.jet([t, 0.0]).point, chord, noise }, &curve.bases[0]);
    let mut samples = vec![cuts[0]];
    for range in cuts.windows(2) {
        let breaks = super::outline::breaks(basis, [range[0], range[1]], 0.0);
        samples.extend(&sampler.parameters(&breaks)[1..]);
    }
    samples.dedup();
    samples
}
