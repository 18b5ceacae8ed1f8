//! Says where each piece is of the other body, and checks the graph against that.
//!
//! A point of each piece is located on its own. So a branch that is missing shows as two neighbours that differ, and one
//! that should not be there as a crossing with the same on both sides.

use super::areas::Area;
use super::graph::Graph;
use super::result::Piece;
use super::rims::Cutting;
use super::tracks::FacePair;
use super::{Doubt, Meeting, STRAYING};
use crate::body::rays::{Place, Probe};
use crate::control::Reason;
use crate::intersect::Contact;
use crate::numeric::{Sets, Vec2};

impl Meeting<'_> {
    /// The place of a piece's point, and the face with which the piece coincides there, which is one of `partners`.
    fn label(&self, side: usize, face: usize, at: Vec2, partners: &[usize]) -> (Place, Option<(usize, bool)>) {
        let (operand, other) = (&self.operands[side], &self.operands[1 - side]);
        let point = operand.frame.point(operand.part.faces[face].chart.jet(at).point);
        for &partner in partners {
            let (foot, distance) = other.foot(partner, point, None);
            if distance <= self.tolerance
                && other.part.faces[partner].trim.holds(&other.part.faces[partner].chart, foot)
            {
                return (Place::On, Some((partner, operand.normal(face, at).dot(&other.normal(partner, foot)) > 0.0)));
            }
        }
        let (point, meter) = (other.frame.local_point(point), &mut self.control.meter(1));
        let place = match other.part.is_solid() {
            true if other.part.is_in_a_gap(point, self.tolerance, meter) => Place::On,
            true => Probe { part: other.part, tolerance: self.tolerance, meter }.locate(point),
            false if other.part.is_within(point, self.tolerance, meter) => Place::On,
            false if meter.is_out() => Place::Unresolved,
            false => Place::Outside,
        };
        (place, None)
    }

    /// The pieces of a face; if its loops do not close, one that is unresolved.
    fn cut(&self, cutting: &Cutting, partners: &[usize]) -> Vec<Piece> {
        let (&Cutting { side, face, .. }, halves) = (cutting, cutting.halves());
        let (operand, own) = (&self.operands[side], &self.operands[side].part.faces[face]);
        let piece = |at: Vec2, (place, coincident), loops| {
            let point = operand.frame.point(own.chart.jet(at).point).into();
            Piece { face, place, coincident, point, parameters: at.into(), loops }
        };
        let unresolved = || piece(own.trim.pieces[0].start(), (Place::Unresolved, None), Vec::new());
        let Some(loops) = cutting.loops(&halves) else { return vec![unresolved()] };
        let of_area = |area: Area| {
            let mut labels = area.points.iter().map(|&at| (at, self.label(side, face, at, partners)));
            let is_sure = |own: &(Vec2, (Place, Option<_>))| {
                own.1.1.is_some() || matches!(own.1.0, Place::Inside | Place::Outside)
            };
            let Some(first) = labels.next() else { return unresolved() };
            let (at, label) = if is_sure(&first) { first } else { labels.find(is_sure).unwrap_or(first) };
            piece(
                at,
                label,
                area.loops.iter().map(|&own| loops[own].iter().map(|&half| halves[half].along).collect()).collect(),
            )
        };
        cutting.areas(&halves, &loops).into_iter().map(of_area).collect()
    }

    pub(super) fn pieces(&self, side: usize, graph: &Graph, pairs: &[FacePair], doubts: &mut Vec<Doubt>) -> Vec<Piece> {
        let part = self.operands[side].part;
        let (mut inner, mut along) = (vec![Vec::new(); part.faces.len()], vec![Vec::new(); part.edges.len()]);
        for (index, branch) in graph.branches.iter().enumerate() {
            match branch.edges[side] {
                Some((edge, _)) => along[edge].push(index),
                None => inner[branch.faces[side]].push(index),
            }
        }
        let mut partners = vec![Vec::new(); part.faces.len()];
        pairs
            .iter()
            .filter(|pair| pair.coincides)
            .for_each(|pair| partners[pair.faces[side]].push(pair.faces[1 - side]));
        let cut = |&face: &usize| {
            self.cut(&Cutting { meeting: self, graph, side, face, inner: &inner[face], along: &along }, &partners[face])
        };
        let mut pieces = self.control.map(&(0..part.faces.len()).collect::<Vec<_>>(), cut).concat();
        let reason = self.control.meter(1).reason_or(Reason::Topology);
        let wrong = self.audit(side, graph, &mut pieces);
        doubts.extend(wrong.into_iter().map(|piece| Doubt::new(side, [Some(pieces[piece].face), None], reason)));
        pieces
    }

    /// The pieces whose places contradict the graph. A sliver takes the place of its neighbours.
    fn audit(&self, side: usize, graph: &Graph, pieces: &mut [Piece]) -> Vec<usize> {
        let (mut shared, mut banks) = (Vec::new(), vec![[None; 2]; graph.branches.len()]);
        for (index, piece) in pieces.iter().enumerate() {
            for own in piece.loops.iter().flatten() {
                match (own.edge, own.branch) {
                    (Some((edge, [a, b])), None) => {
                        shared.push(((edge, a.min(b).to_bits(), a.max(b).to_bits()), index))
                    }
                    (None, Some((branch, sense))) => banks[branch][usize::from(sense)] = Some(index),
                    _ => {}
                }
            }
        }
        shared.sort_unstable();
        let is_sliver = |piece: &Piece| piece.place == Place::On && piece.coincident.is_none();
        let mut wrong: Vec<usize> = (0..pieces.len()).filter(|&own| pieces[own].place == Place::Unresolved).collect();
        let mut sets = Sets::new(pieces.len());
        // A stretch that is no longer than the gaps may be on either side of a branch.
        let is_long = |(edge, from, to): (usize, u64, u64)| {
            let (operand, [from, to]) = (&self.operands[side], [from, to].map(f64::from_bits));
            let half = (operand.edge_point(edge, from) - operand.edge_point(edge, 0.5 * (from + to))).norm();
            half > STRAYING * (self.tolerance + operand.part.edges[edge].gap)
        };
        for (stretch, [a, b]) in
            shared.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| (pair[0].0, [pair[0].1, pair[1].1]))
        {
            if is_sliver(&pieces[a]) || is_sliver(&pieces[b]) {
                sets.join(a, b);
            } else if (pieces[a].place != pieces[b].place || pieces[a].place == Place::On) && is_long(stretch) {
                wrong.extend([a, b]);
            }
        }
        // The left of a crossing is inside the second body, and outside the first.
        for (branch, [right, left]) in graph.branches.iter().zip(banks) {
            let places = if side == 0 { [Place::Inside, Place::Outside] } else { [Place::Outside, Place::Inside] };
            let (points, junction) = (&branch.curves.points, &graph.junctions.all[branch.ends[0]]);
            let is_long = points.iter().any(|point| (point - junction.point).norm() > 2.0 * STRAYING * junction.reach);
            // Branches that coincide are in no true order, so the sliver between them may be on the wrong bank of both.
            let is_lens = |own: &Piece| is_sliver(own) && own.loops.iter().flatten().all(|along| along.edge.is_none());
            let has_lens = [right, left].iter().flatten().any(|&own| is_lens(&pieces[own]));
            let is_checked = is_long
                && !has_lens
                && branch.contact == Contact::Transversal
                && self.operands[1 - side].part.is_solid();
            let banks = [right, left].into_iter().zip(places).filter(|_| is_checked);
            wrong.extend(banks.filter_map(|(bank, place)| bank.filter(|&own| pieces[own].place == place)));
        }
        for group in sets.groups(0..pieces.len()).into_iter().filter(|group| group.len() > 1) {
            let mut known = group.iter().map(|&own| pieces[own].place).filter(|&place| place != Place::On);
            let place = known.next().filter(|&first| known.all(|own| own == first)).unwrap_or(Place::On);
            group.into_iter().filter(|&own| pieces[own].coincident.is_none()).collect::<Vec<_>>().into_iter().for_each(
                |own| {
                    pieces[own].place = if is_sliver(&pieces[own]) { place } else { pieces[own].place };
                },
            );
        }
        wrong
    }
}
