//! Cuts edges and tracks at the junctions, and keeps the stretches that both bodies have.

use super::junctions::{Junctions, Stop};
use super::nodes::{Node, Overlap};
use super::tracks::{Course, FacePair, Track};
use super::{Meeting, STRAYING};
use crate::body::tree::diagonal;
use crate::body::trim::Whereabouts;
use crate::intersect::Contact;
use crate::numeric::{Vec2, Vec3};

/// A stretch is tested at these shares, which no symmetry favours, until one is clear of the edges.
pub(super) const SHARES: [f64; 3] = [0.472, 0.191, 0.809];

/// Where a track leaves a face is found by this many bisections.
const BISECTIONS: usize = 20;

/// What a link is a range of.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// The edge of this side.
    Edge(usize, usize),
    Track(&'a Course),
}

/// A branch before it has curves.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    pub source: Source<'a>,
    pub range: [f64; 2],
    /// None where a track ends or closes at no junction.
    pub ends: [Option<usize>; 2],
    pub faces: [usize; 2],
    /// The edge of each body that it lies on, and the parameters there of its ends.
    pub edges: [Option<(usize, [f64; 2])>; 2],
    pub contact: Contact,
}

pub(super) fn between([from, to]: [f64; 2], share: f64) -> f64 {
    from + (to - from) * share
}

/// Whether a stretch is in a face, by its first sample that is clear of the edges. Nothing if there is none.
fn is_clearly_in(places: impl Fn(f64) -> Whereabouts) -> Option<bool> {
    SHARES.into_iter().map(places).find(|place| !place.is_near).map(|place| place.is_inside)
}

/// Whether a stretch that starts and ends at a junction never leaves it.
pub(super) fn is_swallowed(junction: &Node, point: impl Fn(f64) -> Vec3) -> bool {
    SHARES
        .into_iter()
        .all(|share| (point(share) - junction.point).norm() <= STRAYING * junction.reach + junction.spread)
}

impl Meeting<'_> {
    pub(super) fn point_of(&self, source: Source, t: f64) -> Vec3 {
        match source {
            Source::Edge(side, edge) => self.operands[side].edge_point(edge, t),
            Source::Track(course) => course.point(t),
        }
    }

    /// The links along edges. The overlaps are sorted by side and edge.
    pub(super) fn edge_links(&self, overlaps: &[Overlap], junctions: &Junctions) -> Vec<Link<'static>> {
        let (mut links, mut taken) = (Vec::new(), std::collections::HashSet::new());
        for of_edge in overlaps.chunk_by(|a, b| (a.side, a.edge) == (b.side, b.edge)) {
            let Overlap { side, edge, .. } = of_edge[0];
            let stops = junctions.stops(side, edge);
            for (from, to) in stops.clone().zip(stops.skip(1)) {
                let point = |share: f64| self.operands[side].edge_point(edge, between([from.0, to.0], share));
                if taken.contains(&(side, edge, from.0.to_bits()))
                    || from.1 == to.1 && is_swallowed(&junctions.all[from.1], point)
                {
                    continue;
                }
                let middle = between([from.0, to.0], SHARES[0]);
                let mut holding = of_edge.iter().filter(|own| (own.range[0]..=own.range[1]).contains(&middle));
                let Some(link) = holding.find_map(|own| self.edge_link(own, [from, to], junctions)) else { continue };
                taken.extend(
                    link.edges[1 - side].map(|(other, [a, b])| {
                        (if self.is_itself { side } else { 1 - side }, other, a.min(b).to_bits())
                    }),
                );
                links.push(link);
            }
        }
        links
    }

    fn edge_link(
        &self,
        &Overlap { side, edge, face, .. }: &Overlap,
        stops: [Stop; 2],
        junctions: &Junctions,
    ) -> Option<Link<'static>> {
        let (operand, other, range) = (&self.operands[side], &self.operands[1 - side], stops.map(|own| own.0));
        if !stops.iter().any(|own| junctions.all[own.1].on[1 - side].faces.contains(&face)) {
            return None;
        }
        let (reach, point) = (self.tolerance + operand.part.edges[edge].gap, |share: f64| {
            operand.edge_point(edge, between(range, share))
        });
        let place = |share: f64| other.whereabouts(face, other.foot(face, point(share), None).0, reach);
        let mut along = None;
        if !is_clearly_in(place).unwrap_or_else(|| {
            along = self.twin(
                (1 - side, Some(edge).filter(|_| self.is_itself)),
                stops.map(|own| own.1),
                point,
                reach,
                junctions,
            );
            along.is_some() || !self.is_itself && place(SHARES[0]).is_inside
        }) {
            return None;
        }
        let face = along.and_then(|(twin, _)| Some(other.part.edges[twin].faces.first()?.0)).unwrap_or(face);
        let (mut faces, mut edges) = ([operand.part.edges[edge].faces[0].0, face], [Some((edge, range)), along]);
        faces.rotate_left(side);
        edges.rotate_left(side);
        let ends = stops.map(|own| Some(own.1));
        Some(Link { source: Source::Edge(side, edge), range, ends, faces, edges, contact: Contact::Overlap })
    }

    /// The stretch of an edge of `side` that runs along a curve between two junctions.
    fn twin(
        &self,
        (side, except): (usize, Option<usize>),
        ends: [usize; 2],
        point: impl Fn(f64) -> Vec3,
        reach: f64,
        junctions: &Junctions,
    ) -> Option<(usize, [f64; 2])> {
        let mut best: Option<(f64, usize, [f64; 2])> = None;
        self.operands[side].edges_near(point(SHARES[1]), 2.0 * reach, |edge, t, distance| {
            let stops = junctions.stops(side, edge);
            let Some((from, to)) = stops.clone().zip(stops.skip(1)).find(|(from, to)| from.0 <= t && t <= to.0) else {
                return;
            };
            // On a loop the junctions do not tell the direction.
            let [early, late] = [1, 2].map(|own| {
                (self.operands[side].edge_point(edge, between([from.0, to.0], SHARES[own])) - point(SHARES[1])).norm()
            });
            let range = match [from.1, to.1] {
                _ if except == Some(edge) => return,
                own if own == ends && (ends[0] != ends[1] || early <= late) => [from.0, to.0],
                [a, b] if [b, a] == ends => [to.0, from.0],
                _ => return,
            };
            best = best.filter(|own| own.0 <= distance).or(Some((distance, edge, range)));
        });
        best.map(|own| (own.1, own.2))
    }

    /// How far from a track a point may be that is within `reach` of both surfaces.
    fn stray(&self, faces: [usize; 2], course: &Course, t: f64, reach: f64) -> f64 {
        let [a, b] =
            [0, 1].map(|side| self.operands[side].normal(faces[side], self.parameters(side, faces[side], course, t)));
        (STRAYING * reach / a.cross(&b).norm()).min(self.widest_contact(faces, reach))
    }

    /// The width over which faces that touch are within `reach`, if they curve with their size.
    pub(super) fn widest_contact(&self, faces: [usize; 2], reach: f64) -> f64 {
        let size = (0..2).map(|side| diagonal(self.operands[side].part.face_boxes[faces[side]])).fold(0.0, f64::max);
        (STRAYING * reach * size).sqrt().max(STRAYING * reach)
    }

    pub(super) fn parameters(&self, side: usize, face: usize, course: &Course, t: f64) -> Vec2 {
        let hint = self.operands[side].part.faces[face].chart.spline().and_then(|_| course.hint(side, t));
        hint.unwrap_or_else(|| self.operands[side].foot(face, course.point(t), None).0)
    }

    /// The links inside two faces, given the junctions on both and the edges of either that lie in the other.
    pub(super) fn track_links<'a>(
        &self,
        pair: &'a FacePair,
        on_both: &[usize],
        junctions: &Junctions,
        overlaps: &[Overlap],
    ) -> Vec<Link<'a>> {
        let end_of = |track: &Track, end: usize| {
            let Course::Solved(_, curve) = &track.course else { return None };
            let (point, known) =
                (track.course.point(curve.domain()[end]), track.ends[end].map(|node| junctions.of_node[node]));
            known.or_else(|| {
                on_both
                    .iter()
                    .copied()
                    .find(|&own| (junctions.all[own].point - point).norm() <= junctions.all[own].radius())
            })
        };
        // The junctions that each track may pass, and whether no other track is clearly nearer.
        let mut passed: Vec<Vec<(f64, usize, bool)>> = vec![Vec::new(); pair.tracks.len()];
        for &index in on_both {
            let (point, reach) = (junctions.all[index].point, junctions.all[index].radius());
            let limit = self.widest_contact(pair.faces, reach);
            let positions: Vec<_> =
                pair.tracks.iter().map(|own| own.course.position(point, limit, self.tolerance)).collect();
            let least = positions.iter().flatten().map(|own| own.1).fold(limit, f64::min);
            for ((track, position), passed) in pair.tracks.iter().zip(positions).zip(&mut passed) {
                let is_near = |&(t, distance): &(f64, f64)| {
                    distance <= reach
                        || distance <= limit && distance <= self.stray(pair.faces, &track.course, t, reach)
                };
                let is_an_end = (0..2).any(|end| end_of(track, end) == Some(index));
                let position = position.filter(is_near).filter(|_| !is_an_end);
                passed.extend(position.map(|(t, distance)| (t, index, distance <= least + reach)));
            }
        }
        let mut links = Vec::new();
        for (track, mut passed) in pair.tracks.iter().zip(passed) {
            passed.sort_by(|a, b| a.0.total_cmp(&b.0));
            let cut = |at_all: bool| -> Vec<Link> {
                let mut stops: Vec<_> =
                    passed.iter().filter(|own| at_all || own.2).map(|own| (own.0, Some(own.1))).collect();
                match &track.course {
                    Course::Solved(_, curve) => {
                        stops.insert(0, (curve.domain()[0], end_of(track, 0)));
                        stops.push((curve.domain()[1], end_of(track, 1)));
                    }
                    Course::Analytic(conic) => {
                        if let Some(period) = conic.period() {
                            stops.resize(stops.len().max(1), (0.0, None));
                            stops.push((stops[0].0 + period, stops[0].1));
                        }
                    }
                }
                let link = |own: &[_]| self.track_link(pair, track, [own[0], own[1]], junctions, overlaps);
                stops.windows(2).filter_map(link).collect()
            };
            // Tracks fork anywhere in a wide contact. One that would end at no junction shares those of its neighbours.
            let open_ends = |links: &[Link]| links.iter().flat_map(|own| own.ends).filter(Option::is_none).count();
            let own = cut(false);
            let may_share = matches!(track.course, Course::Solved(..)) && open_ends(&own) > 0;
            let shared = may_share.then(|| cut(true)).filter(|all| open_ends(all) < open_ends(&own));
            links.extend(shared.unwrap_or(own));
        }
        links
    }

    fn track_link<'a>(
        &self,
        pair: &FacePair,
        track: &'a Track,
        stops: [(f64, Option<usize>); 2],
        junctions: &Junctions,
        overlaps: &[Overlap],
    ) -> Option<Link<'a>> {
        let (range, ends, faces, course) = (stops.map(|own| own.0), stops.map(|own| own.1), pair.faces, &track.course);
        let place = |side: usize, share: f64| {
            let at = self.parameters(side, faces[side], course, between(range, share));
            self.operands[side].whereabouts(faces[side], at, self.tolerance)
        };
        let first = is_clearly_in(|share| place(0, share));
        let verdicts = [first, if first == Some(false) { first } else { is_clearly_in(|share| place(1, share)) }];
        if verdicts.contains(&Some(false)) {
            return None;
        }
        let point = |share: f64| course.point(between(range, share));
        let is_loose = ends.contains(&None);
        if let Some(junction) = ends[0].or(ends[1]).map(|index| &junctions.all[index])
            && (ends[0] == ends[1] || is_loose)
            && is_swallowed(junction, point)
        {
            return None;
        }
        if SHARES
            .into_iter()
            .all(|share| overlaps.iter().any(|own| self.is_in_contact_of(own, faces, course, between(range, share))))
        {
            return None;
        }
        let mut link =
            Link { source: Source::Track(course), range, ends, faces, edges: [None; 2], contact: track.contact };
        // Beside an edge, only a crossing between two junctions is more than that edge's own contact.
        for side in (0..2).filter(|&side| verdicts[side].is_none()) {
            let stops = ends[0].zip(ends[1]).filter(|_| track.contact == Contact::Transversal && !self.is_itself)?;
            link.edges[side] = self.twin((side, None), stops.into(), point, self.tolerance, junctions);
            if link.edges[side].is_some_and(|own| self.operands[side].is_edge_of(own.0, faces[side])) {
                link.contact = Contact::Overlap;
            } else {
                link.edges[side] = place(side, SHARES[0]).is_inside.then_some(None)?;
            }
        }
        // In a wide contact a track may leave a face well before it is nearest to the junction, or where there is none.
        let is_in = |share: f64| (0..2).all(|side| place(side, share).is_inside);
        let is_out = |share: f64| (0..2).map(|side| place(side, share)).any(|own| !own.is_inside && !own.is_near);
        for end in 0..2 {
            let (mut inner, mut outer) = (SHARES[0], end as f64);
            let is_off = |junction: &Node| (point(outer) - junction.point).norm() > STRAYING * junction.reach;
            if ends[end].is_none_or(|own| is_off(&junctions.all[own])) && is_out(outer) && is_in(inner) {
                for _ in 0..BISECTIONS {
                    let middle = 0.5 * (inner + outer);
                    *(if is_in(middle) { &mut inner } else { &mut outer }) = middle;
                }
                link.range[end] = between(range, inner);
            }
        }
        Some(link)
    }

    /// Whether a point of a track is in the contact of an edge that lies in the other face: the two faces do not part on the way to it.
    fn is_in_contact_of(
        &self,
        &Overlap { side, edge, range, .. }: &Overlap,
        faces: [usize; 2],
        course: &Course,
        t: f64,
    ) -> bool {
        let (operand, point) = (&self.operands[side], course.point(t));
        let reach = self.tolerance + operand.part.edges[edge].gap;
        let Some(foot) = operand.nearest_on_edge(edge, point, self.widest_contact(faces, reach), reach) else {
            return false;
        };
        let middle = (operand.frame.point(foot.point) + point) * 0.5;
        let on_face = |side: usize| {
            let at =
                self.operands[side].foot(faces[side], middle, Some(self.parameters(side, faces[side], course, t))).0;
            self.operands[side].chart(faces[side]).jet(at).point
        };
        let is_close =
            || foot.distance <= self.stray(faces, course, t, reach) && (on_face(0) - on_face(1)).norm() <= 2.0 * reach;
        (range[0]..=range[1]).contains(&foot.at.x) && (foot.distance <= reach || is_close())
    }
}
