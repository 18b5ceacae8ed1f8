//! Lines against a part: where they meet its faces, and from that what is inside.
//!
//! A meeting is *clear* if it is well inside a face and at an angle. While all are clear and alternate, they are the answer.
//! Otherwise the stretches between them are classified by other lines, and `enters` and `leaves` follow from those, so they
//! alternate whatever the gaps.

mod elementary;
mod passages;
mod patches;

use std::cell::RefCell;

pub use passages::Passage;
pub(super) use passages::{Hit, with_hits};

use super::face::Face;
use super::part::Part;
use super::scratch::{Spares, with_buffer};
use super::tree::Corners;
use crate::control::Meter;
use crate::numeric::{Vec2, Vec3};

/// The margin about an edge grows as a line grazes the face, up to the inverse of this cosine.
const GRAZING: f64 = 1.0 / 128.0;

/// At a lower cosine than this a line may lie in the face.
const LEAST_COSINE: f64 = 1e-5;

/// A point is classified along at most this many lines. After the first few, the nearest meeting of one is enough.
const LINES: usize = 24;
const STRICT_LINES: usize = 4;

thread_local!(static EVENTS: Spares<Event> = const { RefCell::new(Vec::new()) });

/// Where a point is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// In no body.
    Outside,
    /// In a body, and further than the tolerance from its faces.
    Inside,
    /// Within the tolerance of a face, or in the gap at an edge.
    On,
    /// A budget or a cancel has left it undecided, or the body contradicts itself there.
    Unresolved,
}

/// A line in a part's coordinates, whose parameter is length.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub origin: Vec3,
    pub direction: Vec3,
    inverse: Vec3,
}

impl Line {
    #[inline]
    pub fn new(origin: Vec3, direction: Vec3) -> Self {
        Self { origin, direction, inverse: direction.map(|part| (1.0 / part).clamp(f64::MIN, f64::MAX)) }
    }

    #[inline]
    pub fn point(&self, t: f64) -> Vec3 {
        self.origin + self.direction * t
    }

    /// The range in which it is within `margin` of a box, which falls if there is none.
    #[inline]
    pub fn within(&self, [lo, hi]: &Corners, margin: f64) -> [f64; 2] {
        let mut range = [f64::NEG_INFINITY, f64::INFINITY];
        for k in 0..3 {
            let [a, b] = [lo[k] - margin, hi[k] + margin].map(|side| (side - self.origin[k]) * self.inverse[k]);
            let (near, far) = if a < b { (a, b) } else { (b, a) };
            range = [if near > range[0] { near } else { range[0] }, if far < range[1] { far } else { range[1] }];
        }
        range
    }

    /// Where it enters a box that it is in at `from` or later; else infinity.
    #[inline]
    pub fn entry(&self, corners: &Corners, margin: f64, from: f64) -> f64 {
        let [near, far] = self.within(corners, margin);
        if near <= far && far >= from { near } else { f64::INFINITY }
    }
}

/// How sure a meeting with a face's surface is one with the face.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Standing {
    /// Outside the face, but at so low an angle that the line may pass through a gap.
    Remote,
    /// Outside, within the gap and the tolerance.
    Beside,
    /// Inside, but near an edge or tangent.
    Within,
    Clear,
}

/// A meeting of a line with a face.
#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub t: f64,
    pub face: usize,
    pub at: Vec2,
    pub normal: Vec3,
    /// That of the angle between the line and the normal; zero at a tangency.
    pub cosine: f64,
    standing: Standing,
}

/// The search along one line.
pub(super) struct Probe<'a, 'm> {
    pub part: &'a Part,
    pub tolerance: f64,
    pub meter: &'a mut Meter<'m>,
}

/// The meetings that have been found on a line, and the range in which more are wanted.
struct Finds<'a> {
    line: Line,
    range: [f64; 2],
    /// Whether only the nearest matters.
    is_first: bool,
    tolerance: f64,
    events: &'a mut Vec<Event>,
}

impl Finds<'_> {
    /// Notes a meeting with the surface of a face. It is `is_simple` unless the line is tangent, or passes by.
    #[inline]
    fn add(&mut self, (index, face): (usize, &Face), t: f64, at: Vec2, is_simple: bool) {
        if !(self.range[0]..=self.range[1]).contains(&t) {
            return;
        }
        let jet = face.chart.jet(at);
        let normal = face.normal(at, &jet);
        let cosine = normal.dot(&self.line.direction);
        let paces = super::chart::paces(&jet);
        let classify =
            |slant: f64| face.trim.classify(&face.chart, at, |gap| paces * ((2.0 * gap + self.tolerance) / slant));
        let found = classify(cosine.abs().max(GRAZING));
        let is_smooth = || !face.chart.is_at_crease(at, paces * (self.tolerance / cosine.abs().max(GRAZING)));
        let standing = match (found.is_inside, found.is_near) {
            (true, false) if is_simple && cosine.abs() > LEAST_COSINE && is_smooth() => Standing::Clear,
            (true, false) => Standing::Within,
            // Within the margin the side is only roughly known.
            (_, true) => match classify(1.0) {
                close if close.is_inside => Standing::Within,
                close if close.is_near => Standing::Beside,
                _ => Standing::Remote,
            },
            (false, false) => return,
        };
        // Two cells both find a meeting on their common border.
        let is_known = |own: &Event| (own.t - t).abs() <= self.tolerance / 16.0 && own.cosine * cosine > 0.0;
        if !self.events.iter().rev().take_while(|own| own.face == index).any(is_known) {
            self.events.push(Event {
                t,
                face: index,
                at,
                normal,
                cosine: if is_simple { cosine } else { 0.0 },
                standing,
            });
        }
        if self.is_first {
            self.range[1] = self.range[1].min(t + self.tolerance);
        }
    }
}

fn is_clear(event: &Event) -> bool {
    event.standing == Standing::Clear
}

/// Whether these are all the meetings up to infinity that a closed body can have, and all clear.
pub(super) fn are_plain(events: &[Event]) -> bool {
    events.iter().rev().enumerate().all(|(i, event)| is_clear(event) && (event.cosine > 0.0) == i.is_multiple_of(2))
}

/// Directions that no design favours: a spiral of golden angles, in a tilted frame.
fn direction(index: usize) -> Vec3 {
    const FIRST: Vec3 = Vec3::new(0.471_404_520_791_031_7, 0.577_350_269_189_625_7, 0.666_666_666_666_666_6);
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    if index == 0 {
        return FIRST;
    }
    let (across, height) =
        (crate::numeric::perpendicular(FIRST), (index as f64 * std::f64::consts::SQRT_2).fract() * 2.0 - 1.0);
    let (sine, cosine) = (index as f64 * GOLDEN_ANGLE).sin_cos();
    FIRST * height + (across * cosine + FIRST.cross(&across) * sine) * (1.0 - height * height).sqrt()
}

impl Probe<'_, '_> {
    /// Runs `work` on the meetings in a range, by rising `t`; if `is_first`, on those within the tolerance of the nearest.
    pub fn with_events<R>(
        &mut self,
        line: Line,
        range: [f64; 2],
        is_first: bool,
        work: impl FnOnce(&mut Self, &[Event]) -> R,
    ) -> R {
        with_buffer(&EVENTS, |events| {
            let (part, tolerance) = (self.part, self.tolerance);
            let mut finds = Finds { line, range, is_first, tolerance, events };
            part.face_tree().search(
                |corners| line.entry(corners, tolerance, range[0]),
                range[1].min(f64::MAX),
                |index| {
                    let face = (index, &part.faces[index]);
                    match face.1.chart.spline() {
                        Some(spline) => patches::meet(&mut finds, face, spline, part.scales.noise, self.meter),
                        None => elementary::meet(&mut finds, face, line.within(&part.face_boxes[index], tolerance)),
                    }
                    if self.meter.spend(1) { finds.range[1].min(f64::MAX) } else { f64::NEG_INFINITY }
                },
            );
            let end = finds.range[1];
            events.retain(|event| event.t <= end);
            events.sort_unstable_by(|a, b| a.t.total_cmp(&b.t).then(a.face.cmp(&b.face)));
            work(self, events)
        })
    }

    /// Whether the normals of a closed shell point out of what it encloses, and whether the other shells enclose it, by a line
    /// whose meetings with it are all clear. Its faces are sorted.
    pub fn survey(&mut self, shell: &[usize]) -> Option<[bool; 2]> {
        (0..LINES).find_map(|index| {
            let [lo, hi] = self.part.face_boxes[shell[index % shell.len()]];
            let ahead = direction(index);
            let line = Line::new((lo + hi) * 0.5 - ahead * self.part.scales.size, ahead);
            self.with_events(line, [0.0, f64::INFINITY], false, |_, events| {
                let own = events.iter().filter(|event| shell.binary_search(&event.face).is_ok());
                let (is_outward, count) = (own.clone().next()?.cosine < 0.0, own.clone().count());
                let alternates = |(i, event): (usize, &Event)| {
                    is_clear(event) && (event.cosine < 0.0) == (is_outward == i.is_multiple_of(2))
                };
                let before = &events[..events.iter().position(|event| shell.binary_search(&event.face).is_ok())?];
                let is_sure = count.is_multiple_of(2) && own.enumerate().all(alternates) && before.iter().all(is_clear);
                is_sure.then_some([is_outward, !before.len().is_multiple_of(2)])
            })
        })
    }

    /// Where a point is, of a part that is a solid.
    pub fn locate(&mut self, point: Vec3) -> Place {
        if super::tree::distance_to(&self.part.corners, point) > self.tolerance {
            return Place::Outside;
        } else if self.part.is_within(point, self.tolerance, self.meter) {
            return Place::On;
        }
        for index in 0..LINES {
            let found =
                self.with_events(Line::new(point, direction(index)), [0.0, f64::INFINITY], false, |_, events| {
                    let is_enough = are_plain(events) || index >= STRICT_LINES && is_clear(&events[0]);
                    is_enough.then(|| events.first().is_some_and(|first| first.cosine > 0.0))
                });
            match found {
                _ if self.meter.is_out() => return Place::Unresolved,
                Some(is_inside) => return if is_inside { Place::Inside } else { Place::Outside },
                None => {}
            }
        }
        let is_in_a_gap = self.part.is_within(point, 2.0 * self.part.reach_of_gaps(self.tolerance), self.meter);
        if is_in_a_gap { Place::On } else { Place::Unresolved }
    }
}
