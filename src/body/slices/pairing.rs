//! Joins the crossings of one face in pairs.
//!
//! On a track, the k-th start goes with the k-th end, which also holds where a gap has swapped two that are close. What no
//! track accounts for is joined straight to the nearest, and that is checked against the face.

use super::crossings::Port;
use super::tracks::Track;
use super::{Link, Section, Stretch};
use crate::error::Result;
use crate::numeric::Vec3;

/// A stretch is tested at this share, which no symmetry favours.
const SHARE: f64 = 0.382;

/// A straight join may be this many times the gaps and the tolerance from its face.
const STRAYING: f64 = 4.0;

/// A node, and its parameter on a track.
type Stop = (usize, f64);

impl Section<'_> {
    pub(super) fn join(&mut self, face: usize, ports: &[Port]) -> Result<()> {
        let (tracks, mut is_complete) = self.tracks(face)?;
        // For each track, and then for none: the ends and the starts.
        let mut stops: Vec<[Vec<Stop>; 2]> = vec![Default::default(); tracks.len() + 1];
        for port in ports {
            let positions =
                tracks.iter().map(|track| track.position(self.nodes[port.node], self.tolerance)).enumerate();
            let (track, (t, _)) = positions.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).unwrap_or_default();
            stops[track][usize::from(port.is_start)].push((port.node, t));
        }
        let mut loose = stops.pop().unwrap_or_default().map(|all| all.iter().map(|stop| stop.0).collect::<Vec<_>>());
        for (track, mut own) in tracks.iter().zip(stops) {
            own.iter_mut().for_each(|all| all.sort_by(|a, b| a.1.total_cmp(&b.1)));
            match track.period() {
                Some(period) => self.open_up(face, track, period, &mut own),
                None => self.run_out(face, track, &mut own, &mut loose),
            }
            let [ends, starts] = own;
            if ends.len() == starts.len() {
                starts.into_iter().zip(ends).for_each(|(start, end)| self.link(face, Some(track), [start, end]));
            } else {
                loose[0].extend(ends.iter().map(|stop| stop.0));
                loose[1].extend(starts.iter().map(|stop| stop.0));
            }
        }
        let [mut ends, mut starts] = loose;
        while let Some([i, j]) = self.nearest_two(&starts, &ends) {
            let nodes = [starts.swap_remove(i), ends.swap_remove(j)];
            let [from, to] = nodes.map(|node| self.nodes[node]);
            is_complete &= [SHARE, 1.0 - SHARE].into_iter().all(|share| self.is_at_face(face, from.lerp(&to, share)));
            self.link(face, None, nodes.map(|node| (node, 0.0)));
        }
        self.unresolved.extend((!is_complete).then_some(face));
        Ok(())
    }

    fn holds(&self, face: usize, track: &Track, t: f64) -> bool {
        let face = &self.part.faces[face];
        face.trim.holds(&face.chart, track.place(face, t).1)
    }

    fn is_at_face(&self, index: usize, point: Vec3) -> bool {
        let (face, meter) = (&self.part.faces[index], &mut self.control.meter(1));
        let mut search =
            self.part.search(point, STRAYING * (self.tolerance + face.trim.widest_gap), self.tolerance, meter);
        face.uses().for_each(|(edge, _)| _ = search.on_edge(edge));
        search.inside_face(index);
        search.best.is_some()
    }

    /// Renumbers the stops of a closed track to start in its longest stretch without one, where the face is in no doubt.
    fn open_up(&mut self, face: usize, track: &Track, period: f64, stops: &mut [Vec<Stop>; 2]) {
        let mut all: Vec<f64> = stops.iter().flatten().map(|stop| stop.1).collect();
        all.sort_by(f64::total_cmp);
        let Some(&last) = all.last() else {
            if self.holds(face, track, SHARE * period) {
                self.links.push(Link { nodes: None, stretches: track.stretches(face, [0.0, period]) });
            }
            return;
        };
        let stretches = [last - period].into_iter().chain(all.iter().copied()).zip(all.iter().copied());
        let (from, to) = stretches.max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0))).unwrap_or_default();
        for own in stops.iter_mut() {
            let before = own.partition_point(|stop| stop.1 < to);
            own[..before].iter_mut().for_each(|stop| stop.1 += period);
            own.rotate_left(before);
        }
        if !stops[0].is_empty() && self.holds(face, track, from + SHARE * (to - from)) {
            stops[0][0].1 += period;
            stops[0].rotate_left(1);
        }
    }

    /// Where a track leaves its surface at a low angle, the crossing may be some way off. The track's own end is then a stop.
    fn run_out(
        &mut self,
        face: usize,
        track: &Track,
        [ends, starts]: &mut [Vec<Stop>; 2],
        loose: &mut [Vec<usize>; 2],
    ) {
        let Some(last) = track.end() else { return };
        let (lacks_start, lacks_end) = (ends.len() == starts.len() + 1, starts.len() == ends.len() + 1);
        let mut stop = |t: f64, side: usize| {
            loose[side].push(self.nodes.len());
            self.nodes.push(track.place(&self.part.faces[face], t).0);
            (self.nodes.len() - 1, t)
        };
        if lacks_start {
            starts.insert(0, stop(0.0, 0));
        } else if lacks_end {
            ends.push(stop(last, 1));
        }
    }

    fn nearest_two(&self, starts: &[usize], ends: &[usize]) -> Option<[usize; 2]> {
        let distance = |&[i, j]: &[usize; 2]| (self.nodes[starts[i]] - self.nodes[ends[j]]).norm_squared();
        (0..starts.len())
            .flat_map(|i| (0..ends.len()).map(move |j| [i, j]))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Adds the link between two stops, which ends exactly at their nodes.
    fn link(&mut self, face: usize, track: Option<&Track>, [(start, from), (end, to)]: [Stop; 2]) {
        let points = [start, end].map(|node| self.nodes[node]);
        let mut stretches = track.filter(|_| from < to).map_or(Vec::new(), |track| track.stretches(face, [from, to]));
        if stretches.is_empty() && points[0] != points[1] {
            stretches.push(Stretch::straight(face, points));
        }
        stretches.first_mut().into_iter().for_each(|first| first.points[0] = points[0].push(1.0).into());
        if let Some(last) = stretches.last_mut().and_then(|last| last.points.last_mut()) {
            *last = points[1].push(1.0).into();
        }
        self.links.push(Link { nodes: Some([start, end]), stretches });
    }
}
