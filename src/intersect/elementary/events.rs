//! Where a conic passes the borders, seams and knot lines of two surfaces.
//!
//! Each such line lies in a plane, its *wall*, and the height over a wall is a linear or a harmonic function of the
//! conic's parameter. So it is known exactly where the conic's band is in reach of a border.

use std::f64::consts::{SQRT_2, TAU};

use smallvec::SmallVec;

use super::{AnalyticCurve, Shared};
use crate::geometry::{Carrier, Coordinate, Elementary};
use crate::intersect::pair::Pair;
use crate::intersect::tolerances::PLAIN_SINE;
use crate::numeric::{Vec2, Vec3};

/// A place at which the conic passes one or more walls.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub t: f64,
    pub point: Vec3,
    /// Which of the four parameters are at a knot.
    pub at_knot: [bool; 4],
    pub cause: Cause,
    /// Further from `t` than this, the band is clear of the borders that it passes here.
    zone: f64,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Cause {
    Knot,
    Border,
    /// Conics cross here, or one passes through a pole.
    Junction,
}

/// How a conic passes through two domains.
pub(super) struct Passage {
    /// The span and the share of each parameter that stays the same.
    pub held: [Option<(u32, f64)>; 4],
    /// In order. Those of an ellipse start at a vertex if there is one, and end with that event again.
    pub events: SmallVec<[Event; 12]>,
}

impl Event {
    /// A parameter between this vertex and the next at which the band is clear of both.
    pub fn clear_before(&self, next: &Self) -> f64 {
        0.5 * (self.t + self.zone + next.t - next.zone)
    }
}

/// A linear function of the points of a conic.
#[derive(Clone, Copy)]
struct Wave {
    mean: f64,
    /// The factors of the cosine and the sine, or of the parameter of a line.
    swing: Vec2,
    /// The most that it departs from the mean where the conic matters.
    amplitude: f64,
}

struct Wall {
    height: Wave,
    /// Of a wall through an axis, a function that is positive on the half that counts.
    side: Option<Wave>,
}

/// One conic with its band.
struct Band<'a> {
    pair: &'a Pair<'a>,
    conic: &'a AnalyticCurve,
    width: f64,
    /// A line matters up to this far from its origin.
    reach: f64,
}

/// What one parameter does along a conic.
enum Course {
    Outside,
    Held(u32, f64),
    Free,
}

/// Nothing if the band does not pass cleanly; no passage if it misses a domain.
pub(super) fn passage(
    pair: &Pair,
    surfaces: &[Elementary; 2],
    shared: &Shared,
    junctions: &[Vec3],
) -> Option<Option<Passage>> {
    // A line's origin is its point nearest to the middle of the smaller shape.
    let band = Band { pair, conic: &shared.curve, width: shared.width, reach: pair.size() + shared.width };
    let (mut passage, mut is_clean) = (Passage { held: [None; 4], events: SmallVec::new() }, true);
    for k in 0..4 {
        let ruling = ruling(&surfaces[k / 2], k % 2, band.conic);
        let own = ruling.as_ref().map_or(Band { ..band }, |(conic, reach)| Band { conic, reach: *reach, ..band });
        match own.course(&surfaces[k / 2], k, &mut passage.events) {
            Some(Course::Outside) => return Some(None),
            Some(Course::Held(span, share)) => passage.held[k] = Some((span, share)),
            Some(Course::Free) => {}
            None => is_clean = false,
        }
    }
    passage.events.extend(junctions.iter().map(|&point| band.junction(point)));
    (is_clean && band.arrange(&mut passage.events)).then_some(Some(passage))
}

/// For the longitude of a cone, the part of a line that is on it: the line from the middle of that, and half its length.
/// Beyond the apex the line is on the other side of the axis.
fn ruling(surface: &Elementary, axis: usize, conic: &AnalyticCurve) -> Option<(AnalyticCurve, f64)> {
    let (Coordinate::Longitude(_), Coordinate::Length(up, [from, to]), &AnalyticCurve::Line { origin, direction }) =
        (&surface.coordinates[axis], &surface.coordinates[1 - axis], conic)
    else {
        return None;
    };
    let origin = origin + direction * ((0.5 * (from + to) - up.dot(&origin)) / up.dot(&direction));
    Some((AnalyticCurve::Line { origin, direction }, (0.5 * (to - from) / up.dot(&direction)).abs()))
}

impl Band<'_> {
    fn junction(&self, point: Vec3) -> Event {
        let t = self.conic.position(point).0;
        Event { t, point, at_knot: [false; 4], cause: Cause::Junction, zone: self.width / self.conic.jet(t)[1].norm() }
    }

    fn wave(&self, normal: Vec3, offset: f64) -> Wave {
        match self.conic {
            AnalyticCurve::Line { origin, direction } => {
                let slope = normal.dot(direction);
                Wave {
                    mean: normal.dot(origin) - offset,
                    swing: Vec2::new(slope, 0.0),
                    amplitude: slope.abs() * self.reach,
                }
            }
            AnalyticCurve::Ellipse { centre, axes, .. } => {
                let swing = Vec2::new(normal.dot(&axes[0]), normal.dot(&axes[1]));
                Wave { mean: normal.dot(centre) - offset, swing, amplitude: swing.norm() }
            }
        }
    }

    /// The wall on which a parameter is as at a bearing, or on which a length is the first part of that.
    fn wall(&self, surface: &Elementary, axis: usize, at: Vec2) -> Wall {
        let (origin, [x, y, z]) = surface.carrier.frame().map(|frame| (frame.origin, frame.axes)).unwrap_or_default();
        let through = |origin: Vec3, normal: Vec3| self.wave(normal, normal.dot(&origin));
        match (&surface.coordinates[axis], &surface.carrier, self.conic) {
            (Coordinate::Length(direction, _), ..) => Wall { height: self.wave(*direction, at.x), side: None },
            (Coordinate::Latitude(_), &Carrier::Torus { major: 0.0, minor, .. }, _) => {
                Wall { height: through(origin + z * (minor * at.y), z), side: None }
            }
            // On a torus the distance from the axis is linear in the square of that from the centre. So it is harmonic along
            // any circle, and three points give it.
            (Coordinate::Latitude(_), _, AnalyticCurve::Ellipse { centre, axes: [a, b], .. }) => {
                let [first, second, opposite] =
                    [centre + a, centre + b, centre - a].map(|own| surface.bearing(axis, own));
                let (mean, cosine) = ((first + opposite) * 0.5, (first - opposite) * 0.5);
                let wave = |normal: Vec2| {
                    let swing = Vec2::new(normal.dot(&cosine), normal.dot(&(second - mean)));
                    Wave { mean: normal.dot(&mean), swing, amplitude: swing.norm() }
                };
                Wall { height: wave(Vec2::new(-at.y, at.x)), side: Some(wave(at)) }
            }
            _ => {
                Wall { height: through(origin, y * at.x - x * at.y), side: Some(through(origin, x * at.x + y * at.y)) }
            }
        }
    }

    fn is_along(&self, wall: &Wall) -> bool {
        wall.height.mean.abs() + wall.height.amplitude <= self.pair.thin()
            && wall.side.is_none_or(|side| side.mean - side.amplitude >= -self.pair.thin())
    }

    fn is_clear_of(&self, wall: &Wall) -> bool {
        wall.height.mean.abs() - wall.height.amplitude > self.width
            || wall.side.is_some_and(|side| side.mean + side.amplitude < -self.width)
    }

    /// The parameters at which the conic is in the plane of a wall, each with the value there of the wall's side.
    fn roots(&self, Wall { height, side }: &Wall) -> SmallVec<[(f64, f64); 2]> {
        let on_side = |at: Vec2| side.map_or(f64::INFINITY, |side| side.mean + side.swing.dot(&at));
        if height.amplitude <= height.mean.abs().max(self.pair.thin()) {
            return SmallVec::new();
        } else if self.conic.period().is_none() {
            let t = -height.mean / height.swing.x;
            return [(t, on_side(Vec2::new(t, 0.0)))].into_iter().collect();
        }
        let (peak, cosine) = (height.swing / height.amplitude, -height.mean / height.amplitude);
        let across = Vec2::new(-peak.y, peak.x) * ((1.0 - cosine) * (1.0 + cosine)).sqrt();
        [peak * cosine + across, peak * cosine - across].map(|at| (at.y.atan2(at.x), on_side(at))).into()
    }

    /// How far the parameter goes from a root before the band is clear of the wall. Not finite if it grazes the wall.
    fn zone(&self, Wall { height, .. }: &Wall) -> f64 {
        let furthest = height.mean.abs() + self.width;
        match self.conic {
            AnalyticCurve::Line { .. } if furthest < height.amplitude => self.width / height.swing.x.abs(),
            _ => self.width / ((height.amplitude - furthest) * (height.amplitude + furthest)).sqrt(),
        }
    }

    /// Adds the events of the parameter `k` of the four. Nothing if the band grazes a border.
    fn course(&self, surface: &Elementary, k: usize, events: &mut SmallVec<[Event; 12]>) -> Option<Course> {
        let (axis, before, start) = (k % 2, events.len(), self.conic.jet(0.0)[0]);
        let lengths;
        let (knots, may_close, own): (&[Vec2], bool, Vec2) = match &surface.coordinates[axis] {
            Coordinate::Length(direction, range) => {
                lengths = range.map(|end| Vec2::new(end, 0.0));
                (&lengths, false, Vec2::new(direction.dot(&start), 0.0))
            }
            Coordinate::Longitude(arcs) | Coordinate::Latitude(arcs) => {
                (&arcs.knots, arcs.is_major(), surface.bearing(axis, start).normalize())
            }
        };
        let last = knots.len() - 1;
        let borders = [0, last].map(|knot| self.wall(surface, axis, knots[knot]));
        match [0, 1].map(|end| self.is_along(&borders[end])) {
            [true, true] => return may_close.then_some(Course::Held(0, 0.0)),
            [true, false] => return self.is_clear_of(&borders[1]).then_some(Course::Held(0, 0.0)),
            [false, true] => return self.is_clear_of(&borders[0]).then_some(Course::Held(last as u32 - 1, 1.0)),
            [false, false] => {}
        }
        let at_knot = std::array::from_fn(|own| own == k);
        let event = |t: f64, cause: Cause, zone: f64| Event { t, point: self.conic.jet(t)[0], at_knot, cause, zone };
        // The end of a branch that leaves more slowly is not definite.
        let longest = self.pair.straight(self.pair.size()).max(self.width / PLAIN_SINE);
        let (thin, is_line) = (self.pair.thin(), self.conic.period().is_none());
        let is_ring = |axis: usize| surface.is_ring(axis, thin / self.pair.shapes[k / 2].spline.radius);
        // A seam ends nothing, and a line does not cross one.
        for end in (0..2).filter(|&end| !(self.is_clear_of(&borders[end]) || is_line && is_ring(axis))) {
            if let Some(pole) = surface.pole(axis, knots[end * last], self.pair.negligible()) {
                let distance = self.conic.position(pole).1;
                let is_passed = distance <= self.pair.negligible() && is_ring(1 - axis);
                (is_passed || distance > 2.0 * self.width).then_some(())?;
                events.extend(is_passed.then(|| Event { at_knot, ..self.junction(pole) }));
                continue;
            }
            let zone = Some(self.zone(&borders[end])).filter(|zone| zone.is_finite())?;
            let length = SQRT_2 * zone * self.conic.speed();
            for (t, side) in self.roots(&borders[end]).into_iter().filter(|root| root.1.abs() > thin || !is_ring(axis))
            {
                (side.abs() > self.width + length && (side < 0.0 || length <= longest)).then_some(())?;
                events.extend((side > 0.0).then(|| event(t, Cause::Border, zone)));
            }
        }
        if events.len() == before {
            let Some(span) = surface.span_at(axis, start) else { return (!is_ring(axis)).then_some(Course::Outside) };
            if self.is_along(&self.wall(surface, axis, own)) {
                return Some(Course::Held(span, surface.share(axis, span, start).clamp(0.0, 1.0)));
            }
        }
        for knot in &knots[1..last] {
            let roots = self.roots(&self.wall(surface, axis, *knot));
            events.extend(roots.into_iter().filter(|root| root.1 > thin).map(|(t, _)| event(t, Cause::Knot, 0.0)));
        }
        Some(Course::Free)
    }

    /// Puts events in order, and makes one of those at one place. False if the zones of two vertices overlap.
    fn arrange(&self, events: &mut SmallVec<[Event; 12]>) -> bool {
        events.sort_unstable_by(|a, b| a.t.total_cmp(&b.t));
        let is_one = |before: &Event, after: &Event| (after.t - before.t) * self.conic.speed() <= self.pair.thin();
        let merged = |a: &Event, b: &Event| Event {
            at_knot: std::array::from_fn(|k| a.at_knot[k] || b.at_knot[k]),
            zone: a.zone.max(b.zone) + (a.t - b.t).abs(),
            ..*if b.cause > a.cause { b } else { a }
        };
        events.dedup_by(|after, before| is_one(before, after).then(|| *before = merged(before, after)).is_some());
        if self.conic.period().is_some() {
            let turned = |event: &Event| Event { t: event.t + TAU, ..*event };
            if let [first, .., last] = events[..]
                && is_one(&last, &turned(&first))
            {
                events.remove(0);
                events.pop();
                events.push(merged(&last, &turned(&first)));
            }
            if events.is_empty() {
                let point = self.conic.jet(0.0)[0];
                events.push(Event { t: 0.0, point, at_knot: [false; 4], cause: Cause::Knot, zone: 0.0 });
            }
            let first = events.iter().position(|event| event.cause != Cause::Knot).unwrap_or(0);
            events[..first].iter_mut().for_each(|event| *event = turned(event));
            events.rotate_left(first);
            events.push(turned(&events[0]));
        }
        let vertices = events.iter().filter(|event| event.cause != Cause::Knot);
        vertices.clone().zip(vertices.skip(1)).all(|(a, b)| a.t + a.zone < b.t - b.zone)
    }
}
