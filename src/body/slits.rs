//! Faces whose loop runs along an edge and straight back, on a surface without a border.
//!
//! Seams become such slits where a file lists the edges of a loop out of order. The loop then tells nothing of the side
//! that the face is on, but the slit does: the face is on both sides of it.

use std::collections::HashMap;

use super::chains::{Chain, Wireframe};
use super::chart::Chart;
use super::face::Face;
use super::sketch::{Coedge, SketchFace, Trimming};
use super::trim::{Piece, Side};
use crate::numeric::Vec2;

/// A point on an edge that the chain passes twice in one place, and not a period apart.
fn on_slit(chart: &Chart, chain: &Chain, is_doubled: impl Fn(usize) -> bool) -> Option<Vec2> {
    let mut ends: HashMap<usize, [&Piece; 2]> = HashMap::new();
    for piece in &chain.pieces {
        if let Side::Edge(edge) = piece.side {
            ends.entry(edge).or_insert([piece; 2])[1] = piece;
        }
    }
    let mut doubled = chain.uses.iter().filter(|own| is_doubled(own.0)).filter_map(|own| ends.get(&own.0));
    let is_slit = |[first, last]: &&[&Piece; 2]| {
        first.range[0] == last.range[1] && chart.laps(last.end() - first.start()) == Vec2::zeros()
    };
    doubled.find(is_slit).map(|[first, _]| first.at(0.5))
}

impl Wireframe<'_> {
    /// The face without the edges that it uses twice, if any of them is a slit.
    pub fn without_slits(
        &self,
        face: &SketchFace,
        chart: &Chart,
        chains: &[Chain],
    ) -> Option<(Face, Vec<(usize, f64)>)> {
        if !chart.is_without_border() || face.trimming == Trimming::Directed {
            return None;
        }
        let mut counts = HashMap::<usize, usize>::new();
        face.loops.iter().flatten().for_each(|own| *counts.entry(own.edge).or_default() += 1);
        let inside = chains.iter().find_map(|chain| on_slit(chart, chain, |edge| counts[&edge] == 2))?;
        let loops = self.cycles(face.loops.iter().flatten().filter(|own| counts[&own.edge] != 2))?;
        let mut rest = SketchFace { loops, ..face.clone() };
        // Loops that go round the surface tell the side by their direction alone.
        let readings = [(Trimming::Holed, false), (Trimming::Outlined, false), (Trimming::Holed, true)];
        readings.into_iter().find_map(|(trimming, is_turned)| {
            rest.trimming = trimming;
            let chain = |coedges: &Vec<Coedge>| self.simple_chain(chart, coedges, face.sense != is_turned);
            let built = self.face_within(&rest, chart.clone(), rest.loops.iter().map(chain).collect()).ok()?;
            built.0.trim.holds(chart, inside).then_some(built)
        })
    }

    /// The loops that some coedges make, if they all close.
    fn cycles<'a>(&self, coedges: impl DoubleEndedIterator<Item = &'a Coedge> + Clone) -> Option<Vec<Vec<Coedge>>> {
        let end_of = |own: &Coedge, end: bool| self.sketch.edges[own.edge].vertices[usize::from(own.sense == end)];
        let (mut leaving, mut loops) = (HashMap::<usize, Vec<&Coedge>>::new(), Vec::new());
        coedges.clone().rev().for_each(|own| leaving.entry(end_of(own, false)).or_default().push(own));
        for start in coedges.map(|own| end_of(own, false)) {
            let Some(mut own) = leaving.get_mut(&start)?.pop() else { continue };
            let mut cycle = vec![own.clone()];
            while end_of(own, true) != start {
                own = leaving.get_mut(&end_of(own, true))?.pop()?;
                cycle.push(own.clone());
            }
            loops.push(cycle);
        }
        Some(loops)
    }
}
