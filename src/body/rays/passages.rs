//! Reads the meetings of a line with a part as entering, leaving and touching.

use std::cell::RefCell;

use super::{Event, Line, Place, Probe, Standing, are_plain, is_clear};
use crate::body::scratch::{Spares, with_buffer};

/// A stretch is classified at the first of these shares that is off the faces.
const SHARES: [f64; 3] = [0.5, 0.146, 0.854];

/// A crossing that no meeting explains is found by this many bisections.
const BISECTIONS: usize = 32;

const WHOLE_LINE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

thread_local!(static HITS: Spares<Hit> = const { RefCell::new(Vec::new()) });

/// What a ray does at a hit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passage {
    /// It goes into a closed body, or through a face of an open one against its normal.
    Enters,
    /// It comes out, or goes through along the normal.
    Leaves,
    /// It stays on the side that it is on.
    Touches,
}

pub(crate) type Hit = (Event, Passage);

pub(crate) fn with_hits<R>(work: impl FnOnce(&mut Vec<Hit>) -> R) -> R {
    with_buffer(&HITS, work)
}

fn plain(event: &Event) -> Hit {
    (*event, if event.cosine < 0.0 { Passage::Enters } else { Passage::Leaves })
}

/// The meeting of a group that best stands for a passage.
fn best_for(group: &[Event], passage: Passage) -> Hit {
    let rank = |event: &Event| {
        (event.standing > Standing::Remote, event.cosine != 0.0 && plain(event).1 == passage, event.standing)
    };
    (group.iter().fold(group[0], |best, own| if rank(own) > rank(&best) { *own } else { best }), passage)
}

/// Whether the line is inside before a group, if that is one clear meeting.
fn inside_before(group: &[Event]) -> Option<bool> {
    if let [only] = group { is_clear(only).then_some(only.cosine > 0.0) } else { None }
}

impl Probe<'_, '_> {
    /// Adds the hits from `range[0]` on, and perhaps some outside the range. If `is_first`, only the nearest is sure to be
    /// among them. Says whether that is complete.
    pub fn hits(&mut self, line: Line, range: [f64; 2], is_first: bool, hits: &mut Vec<Hit>) -> bool {
        let is_solid = self.part.is_solid();
        let is_done =
            self.with_events(line, if is_first { range } else { [range[0], f64::INFINITY] }, is_first, |_, events| {
                let is_plain = match events {
                    [_, _, ..] if is_first => false,
                    _ if is_first || !is_solid => events.iter().all(is_clear),
                    _ => are_plain(events),
                };
                hits.extend(events.iter().filter(|_| is_plain).map(plain));
                is_plain
            });
        (is_done || self.all_hits(line, hits)) && !self.meter.is_out()
    }

    /// Adds the hits on the whole line, which starts outside.
    fn all_hits(&mut self, line: Line, hits: &mut Vec<Hit>) -> bool {
        self.with_events(line, WHOLE_LINE, false, |probe, events| {
            let (part, tolerance) = (probe.part, probe.tolerance);
            let width = |event: &Event| {
                if is_clear(event) { 0.0 } else { tolerance + 2.0 * part.faces[event.face].trim.widest_gap }
            };
            if part.is_solid() {
                // Only the tolerance merges here: a wall may be thinner than a gap elsewhere on its face.
                let is_one = |a: &Event, b: &Event| b.t - a.t <= (width(a) + width(b)).min(2.0 * tolerance);
                return probe.through_solid(line, events.chunk_by(is_one), hits);
            }
            for group in
                events.chunk_by(|a, b| b.t - a.t <= width(a).min(width(b)) / a.cosine.abs().max(super::GRAZING))
            {
                let firm = || group.iter().filter(|event| event.standing > Standing::Remote || group.len() > 1);
                let passage = match (firm().any(|event| event.cosine < 0.0), firm().any(|event| event.cosine > 0.0)) {
                    (true, false) => Passage::Enters,
                    (false, true) => Passage::Leaves,
                    _ => Passage::Touches,
                };
                hits.extend(firm().next().map(|_| best_for(group, passage)));
            }
            true
        })
    }

    fn through_solid<'e>(
        &mut self,
        line: Line,
        groups: impl Iterator<Item = &'e [Event]>,
        hits: &mut Vec<Hit>,
    ) -> bool {
        let [entry, exit] = line.within(&self.part.corners, 2.0 * self.tolerance);
        let (mut groups, mut is_complete, first_hit) = (groups.peekable(), true, hits.len());
        let (mut is_inside, mut was_on, mut start) = (false, false, entry);
        while let Some(group) = groups.next() {
            if inside_before(group).is_some_and(|own| own != is_inside) {
                is_complete &= self.find_crossing(line, [start, group[0].t], is_inside, hits);
                is_inside = !is_inside;
            }
            start = group[group.len() - 1].t;
            let known = inside_before(group)
                .map(|before| !before)
                .or_else(|| groups.peek().map_or(Some(false), |next| inside_before(next)));
            let after = known.or_else(|| {
                let place = self.stretch(line, [start, groups.peek().map_or(exit, |next| next[0].t)]);
                is_complete &= place != Place::Unresolved;
                matches!(place, Place::Inside | Place::Outside).then_some(place == Place::Inside)
            });
            // Along a face, the line stays on the side that it was on.
            match after.filter(|&after| after != is_inside) {
                Some(after) => {
                    let hit = best_for(group, if after { Passage::Enters } else { Passage::Leaves });
                    // The other face at a loose edge is no touch of its own.
                    let reach = self.part.reach_of_gaps(self.tolerance);
                    while was_on
                        && hits[first_hit..]
                            .last()
                            .is_some_and(|own| own.1 == Passage::Touches && hit.0.t - own.0.t <= reach)
                    {
                        hits.pop();
                    }
                    hits.push(hit);
                    is_inside = after;
                }
                None => {
                    let (hit, last) = (best_for(group, Passage::Touches), hits[first_hit..].last());
                    let is_same = last.is_some_and(|(own, _)| {
                        was_on && (own.face == hit.0.face || hit.0.t - own.t <= self.part.reach_of_gaps(self.tolerance))
                    });
                    hits.extend((hit.0.standing > Standing::Remote && !is_same).then_some(hit));
                }
            }
            was_on = after.is_none();
        }
        if is_inside {
            is_complete &= self.find_crossing(line, [start, exit], true, hits);
        }
        is_complete
    }

    fn stretch(&mut self, line: Line, [from, to]: [f64; 2]) -> Place {
        if to - from <= 2.0 * self.part.reach_of_gaps(self.tolerance)
            && self.part.is_in_a_gap(line.point(0.5 * (from + to)), self.tolerance, self.meter)
        {
            return Place::On;
        }
        let mut places = SHARES.into_iter().map(|share| self.locate(line.point(from + (to - from) * share)));
        places.find(|&place| place != Place::On).unwrap_or(Place::On)
    }

    /// Adds the crossing that must lie in a range. Says whether it was found on a face.
    fn find_crossing(
        &mut self,
        line: Line,
        [mut from, mut to]: [f64; 2],
        was_inside: bool,
        hits: &mut Vec<Hit>,
    ) -> bool {
        let (start, end) = (from, to);
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (from + to);
            match self.locate(line.point(middle)) {
                Place::On | Place::Unresolved => {
                    (from, to) = (middle, middle);
                    break;
                }
                place if (place == Place::Inside) == was_inside => from = middle,
                _ => to = middle,
            }
        }
        let t = 0.5 * (from + to);
        let (event, distance) = self.event_near(line, t);
        hits.push((event, if was_inside { Passage::Leaves } else { Passage::Enters }));
        let reach = 2.0 * self.part.reach_of_gaps(self.tolerance);
        distance <= reach && (start < from && to < end || end - start <= reach)
    }

    /// What stands for a meeting at `t`: the nearest point of a face. And its distance.
    pub fn event_near(&mut self, line: Line, t: f64) -> (Event, f64) {
        let foot = self.part.closest(line.point(t), f64::INFINITY, self.tolerance, self.meter).unwrap_or_default();
        let (face, at) = self.part.on_face(&foot, None).unwrap_or_default();
        let normal = self.part.faces[face].normal(at, &self.part.faces[face].chart.jet(at));
        (Event { t, face, at, normal, cosine: 0.0, standing: Standing::Beside }, foot.distance)
    }

    /// The next crossing of a particle that is on a known side, up to `limit`. If the line says that it is on the other,
    /// it crosses at once. Also says whether that is complete.
    pub fn next_crossing(&mut self, line: Line, limit: f64, is_inside: bool) -> (Option<Hit>, bool) {
        /// The hit that the particle comes from is found again within this many times the rounding.
        const BEHIND: f64 = 16.0;
        let (behind, reach) = (BEHIND * self.part.scales.noise, self.part.reach_of_gaps(self.tolerance));
        let wanted = if is_inside { Passage::Leaves } else { Passage::Enters };
        let is_solid = self.part.is_solid();
        let is_at_origin =
            is_solid && (is_inside || crate::body::tree::distance_to(&self.part.corners, line.origin) <= reach);
        with_hits(|hits| {
            let mut is_complete =
                self.hits(line, [behind, if is_at_origin { f64::INFINITY } else { limit }], true, hits);
            let is_quick = match &hits[..] {
                [] => !is_inside,
                [(event, passage)] => is_clear(event) && event.t >= behind && (*passage == wanted || !is_solid),
                _ => false,
            };
            if !is_quick {
                hits.clear();
                is_complete = self.all_hits(line, hits) && !self.meter.is_out();
            }
            let is_passed =
                |(event, passage): &&Hit| event.t < behind || is_solid && *passage != wanted && event.t <= reach;
            let next = hits.iter().filter(|hit| hit.1 != Passage::Touches).find(|hit| !is_passed(hit)).copied();
            if is_solid && next.map_or(is_inside, |hit| hit.1 != wanted) {
                return (Some((self.event_near(line, 0.0).0, wanted)), is_complete);
            }
            (next.filter(|hit| hit.0.t <= limit), is_complete)
        })
    }
}
