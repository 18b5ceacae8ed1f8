//! Traces a transversal branch from one of its points, span by span.
//!
//! A span counts only when both surfaces are proved so close to it that it cannot have strayed to another
//! branch: the ridge between two branches is higher, or it is in a zone at which both end.

use super::follow::{Leg, Trail, chord};
use super::station::{Hold, Planes, Station, slack};
use super::{bridge, ribbon, step};
use crate::control::Meter;
use crate::geometry::PatchId;
use crate::intersect::graph::edges_at;
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::span::{self, Span, lanes, parameters, renamed, sites, span_cost};
use crate::numeric::chebyshev::{HERMITE, ORDER};
use crate::numeric::{LANES, Vec3, Vec4, basis};

/// The share of the longest step that its error allows which is tried next.
const CAUTION: f64 = 0.88;

/// A step is made up to this many times as long if it then ends on an edge.
const STRETCH: f64 = 1.2;

/// The share of a step that is tried when Newton's method has failed.
const RETREAT: f64 = 0.4;

/// The cosine of the most that a span turns away from its chord.
const LEAST_COSINE: f64 = 0.75;

/// The most that the angle between the surfaces changes over a span, so that none passes over a tangency.
const SINE_RATIO: f64 = 6.0;

/// A step of less than this share of the width of the band follows only rounding.
const LEAST_STEP: f64 = 1.0 / 4096.0;

/// How a branch ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    /// On an edge of a face.
    Edge,
    /// It is back at its start.
    Closed,
    /// Where the caller wanted no more of it.
    Stopped,
    /// No further span could be proved.
    Stalled,
}

pub(crate) struct Branch {
    pub spans: Vec<Span>,
    pub ends: [End; 2],
}

/// Given a station, whose direction is that of the trace, and whether it is the first: the spans, if any, with which
/// the trace ends there.
pub(crate) type Halt<'a> = &'a (dyn Fn(&Place, &Station, bool, &mut Meter) -> Option<Vec<Span>> + Sync);

/// The whole branch through `start`, along `normal(a) × normal(b)`. The pair is within two smooth faces.
pub(crate) fn trace(pair: &Pair, (patches, start): ([PatchId; 2], Station), halt: Halt, meter: &mut Meter) -> Branch {
    let one_way = |sense: f64, meter: &mut Meter| {
        let here = oriented(start, sense);
        let step = (0.5 * pair.scale_at(&sites(patches, start.at))).max(pair.same_place());
        let mut march =
            March { pair, halt, sense, home: (patches, here), patches, here, step, switches: 0, spans: Vec::new() };
        let end = march.run(meter);
        (march.spans, end)
    };
    let (forward, end) = one_way(1.0, meter);
    if matches!(end, End::Closed) {
        return Branch { spans: forward, ends: [end; 2] };
    }
    let (mut spans, beginning) = one_way(-1.0, meter);
    span::reverse(&mut spans);
    if matches!(beginning, End::Closed) {
        return Branch { spans, ends: [beginning; 2] };
    }
    spans.extend(forward);
    Branch { spans, ends: [beginning, end] }
}

fn oriented(station: Station, sense: f64) -> Station {
    Station { direction: station.direction * sense, rate: station.rate * sense, ..station }
}

struct March<'a> {
    halt: Halt<'a>,
    pair: &'a Pair<'a>,
    sense: f64,
    home: ([PatchId; 2], Station),
    patches: [PatchId; 2],
    here: Station,
    step: f64,
    /// How often the patches have changed since the last span.
    switches: usize,
    spans: Vec<Span>,
}

/// Where a step of some length leads.
enum Next {
    Station(Station),
    /// Straight out of the patch, over the edge at this end of this parameter.
    Edge(usize, bool),
    Nowhere,
}

impl March<'_> {
    fn sites(&self) -> Sites {
        sites(self.patches, self.here.at)
    }

    fn run(&mut self, meter: &mut Meter) -> End {
        let (mut has_moved, mut has_leapt) = (true, false);
        while meter.spend(span_cost(self.pair)) {
            if self.step <= self.pair.negligible().max(LEAST_STEP * self.pair.blur(self.here.sine)) {
                let Some(length) = (!has_leapt).then(|| self.leap(meter)).flatten() else {
                    // A branch that grazes an edge has no definite point at which it leaves.
                    let last = self.spans.last().map(Span::end);
                    return if last.is_some_and(|sites| self.is_on_an_edge(&sites)) { End::Edge } else { End::Stalled };
                };
                (has_moved, has_leapt) =
                    (true, length <= self.pair.pole().max(LEAST_STEP.sqrt() * self.pair.blur(self.here.sine)));
            }
            let place = Place { sites: self.sites(), point: self.here.point };
            if std::mem::take(&mut has_moved)
                && let Some(last) = (self.halt)(&place, &self.here, self.spans.is_empty(), meter)
            {
                self.spans.extend(last);
                return End::Stopped;
            }
            let step = self.step;
            let next = match self.next(step) {
                Next::Station(next) => next,
                Next::Nowhere => {
                    self.step = RETREAT * step;
                    continue;
                }
                Next::Edge(k, far) if self.cross(k, far) => continue,
                Next::Edge(..) => return End::Edge,
            };
            let length = (next.point - self.here.point).norm();
            let Some(span) = self.fit(&next) else {
                self.step = 0.5 * length.min(step);
                continue;
            };
            let allowed = self.pair.traced();
            let growth = step::growth(allowed / span.error, CAUTION);
            if span.error > allowed {
                self.step = length.min(step) * step::shrinkage(growth);
                continue;
            }
            meter.keep::<Span>(2);
            if self.closes(&span, allowed, meter) {
                return End::Closed;
            }
            self.spans.push(span);
            // A step that an edge cut short says little of the next.
            self.step = (length * growth).max(if growth > 1.5 { self.step } else { 0.0 });
            (self.here, self.switches, has_moved) = (next, 0, true);
            has_leapt &= length <= self.pair.sliver();
        }
        End::Stalled
    }

    fn is_on_an_edge(&self, sites: &Sites) -> bool {
        let pair = self.pair;
        edges_at(pair, sites)
            .any(|(side, axis, far)| pair.shapes[side].neighbour(sites[side].patch, axis, far).is_none())
    }

    /// Goes straight over a place at which the crossing is ill defined: where the edges of several patches are within the
    /// tolerance of each other, or where the angle is so small that rounding moves it. Returns the length of the leap.
    fn leap(&mut self, meter: &mut Meter) -> Option<f64> {
        let (pair, here) = (self.pair, Place { sites: self.sites(), point: self.here.point });
        let (blur, ahead) = (pair.blur(self.here.sine), |length: f64| here.point + self.here.direction * length);
        let mut trail = Trail::new(here.sites, here.point, pair.hem());
        if blur > pair.pole() {
            trail.follow(pair, Leg::Path(&chord(here.point, ahead(blur))), meter);
        }
        let over = span::is_within(&trail.spans, pair.sliver())
            .then(|| ribbon::straight(pair, &here, ahead(pair.sliver()), meter));
        let spans = over.flatten().or(Some(trail.spans).filter(|spans| !spans.is_empty()))?;
        let [_, end] = span::ends(&spans);
        let (length, before) = ((end.point - here.point).norm(), self.patches);
        self.patches = end.sites.map(|site| site.patch);
        let next = self.station_at(parameters(&end.sites), end.point);
        let Some(next) = next.filter(|next| next.direction.dot(&self.here.direction) > LEAST_COSINE) else {
            self.patches = before;
            if self.is_on_an_edge(&end.sites) {
                self.spans.extend(spans);
            }
            return None;
        };
        self.spans.extend(spans);
        (self.here, self.step, self.switches) = (next, pair.pole().max(length), 0);
        Some(length)
    }

    /// If `span` passes the start of the branch, ends the branch there instead.
    fn closes(&mut self, span: &Span, allowed: f64, meter: &mut Meter) -> bool {
        let (pair, (patches, home)) = (self.pair, self.home);
        // A span keeps to the surfaces, but at a small angle less closely to the curve.
        let radius = pair.same_place() + pair.tolerance / home.sine;
        let is_ahead = (home.point - self.here.point).dot(&self.here.direction) > 0.0;
        if self.spans.is_empty() || !is_ahead || (home.point - span.xyz[0]).norm() > span.length() + radius {
            return false;
        }
        let t = span.nearest(home.point);
        let offset = home.point - span.point(t);
        let is_short_of_it = t == 1.0 && offset.norm() > pair.resolution();
        let is_home = || {
            (0..2).all(|side| {
                pair.shapes[side].is_near([span.sites(t)[side], sites(patches, home.at)[side]], 2.0 * radius)
            })
        };
        if offset.norm() > radius
            || is_short_of_it
            || !is_home()
            || span::is_within(&self.spans, 2.0 * pair.same_place())
        {
            return false;
        }
        let at = renamed(pair, sites(patches, home.at), self.patches)
            .filter(|at| (at - parameters(&span.sites(t))).amax() < 0.5);
        let end = at.and_then(|at| self.station_at(at, home.point));
        // At the tip of a thin loop its other side passes too, the other way.
        if end.unwrap_or(home).direction.dot(&(span.point(t) - span.point(t - 1.0 / 64.0))) <= 0.0 {
            return false;
        }
        let last = end.and_then(|end| self.fit(&end)).filter(|last| last.error <= 2.0 * allowed);
        if let Some(last) = last {
            self.spans.push(last);
            return true;
        }
        let [before, _] = span.split(pair, t);
        let mut rest = vec![before];
        let arrives = bridge::extend(pair, &mut rest, home.point, meter);
        self.spans.extend(rest.into_iter().filter(|_| arrives));
        arrives
    }

    fn station_at(&self, at: Vec4, point: Vec3) -> Option<Station> {
        Planes::new(&self.pair.jets(&sites(self.patches, at)))
            .station(at, point)
            .map(|station| oriented(station, self.sense))
    }

    /// Goes over an edge that the branch is on; false at a border.
    fn cross(&mut self, k: usize, far: bool) -> bool {
        let mut sites = self.sites();
        let Some(site) = self.pair.shapes[k / 2].across(sites[k / 2], k % 2, far) else { return false };
        sites[k / 2] = site;
        self.patches[k / 2] = site.patch;
        self.switches += 1;
        // Patches that each send the branch to the other agree once the step is short enough.
        self.step *= if self.switches > 4 { 0.5 } else { 1.0 };
        match self.station_at(parameters(&sites), self.here.point) {
            Some(station) => self.here = station,
            None => (self.here.at, self.step) = (parameters(&sites), 0.0),
        }
        true
    }

    fn solve(&self, guess: Vec4, hold: Hold) -> Option<Station> {
        let station = oriented(Station::solve(self.pair, self.patches, guess, hold)?, self.sense);
        let chord = station.point - self.here.point;
        let least = LEAST_COSINE * chord.norm();
        (chord.dot(&self.here.direction) > least && chord.dot(&station.direction) > least).then_some(station)
    }

    /// The station after about `step`, or that at which the branch leaves the patches before.
    fn next(&self, mut step: f64) -> Next {
        let (here, slack) = (&self.here, slack(self.pair, self.patches));
        let is_oblique = |k: usize| here.rate[k].abs() * self.pair.negligible() / slack[k] > f64::EPSILON.cbrt();
        let mut exit = None;
        for k in 0..4 {
            let far = here.rate[k] > 0.0;
            let room = (f64::from(far) - here.at[k]).abs();
            if room == 0.0 && self.switches < 4 && is_oblique(k) {
                return Next::Edge(k, far);
            }
            if room > 0.0 && room < STRETCH * step * here.rate[k].abs() {
                (step, exit) = (room / here.rate[k].abs() / STRETCH, Some((k, far)));
            }
        }
        if let Some((k, far)) = exit {
            step *= STRETCH;
            let at_edge = self.solve(here.at + here.rate * step, Hold::Parameter(k, f64::from(far)));
            if let Some(mut next) = at_edge.filter(|next| (next.point - here.point).norm() <= 1.5 * step)
                && next.snap(self.pair, self.patches)
                && self.leaves_between(&next, &slack).is_none()
            {
                return Next::Station(next);
            }
        }
        let plane = Hold::Plane(here.point + here.direction * step, here.direction);
        let Some(mut next) = self.solve(here.at + here.rate * step, plane) else { return Next::Nowhere };
        for _ in 0..4 {
            next.snap(self.pair, self.patches);
            let Some((k, far, guess)) = self.leaves_between(&next, &slack) else { return Next::Station(next) };
            let Some(guess) = guess else {
                // A branch that sets out inwards has not left, unless it is back within the width of its band.
                let is_inwards = (here.rate[k] > 0.0) != far && is_oblique(k);
                return if is_inwards && step > self.pair.blur(here.sine).max(self.pair.pole()) {
                    Next::Nowhere
                } else {
                    Next::Edge(k, far)
                };
            };
            match self.solve(guess, Hold::Parameter(k, f64::from(far))) {
                Some(sooner) if (sooner.point - here.point).norm() < (next.point - here.point).norm() => next = sooner,
                _ => break,
            }
        }
        Next::Nowhere
    }

    /// The cubic in the parameters from here to `next`, and its estimated arc length.
    fn cubic_to(&self, next: &Station) -> ([Vec4; 4], f64) {
        let here = &self.here;
        let length = (next.point - here.point).norm() * (1.0 + (next.direction - here.direction).norm_squared() / 24.0);
        ([here.at, here.at + here.rate * (length / 3.0), next.at - next.rate * (length / 3.0), next.at], length)
    }

    /// The first edge that the cubic to `next` crosses, and about where; nowhere if it starts on it.
    fn leaves_between(&self, next: &Station, slack: &Vec4) -> Option<(usize, bool, Option<Vec4>)> {
        const SAMPLES: usize = 16;
        let (cubic, _) = self.cubic_to(next);
        let outside = |at: &Vec4, k: usize| (at[k] - 0.5).abs() - 0.5;
        if cubic.iter().all(|at| (0..4).all(|k| outside(at, k) <= slack[k])) {
            return None;
        }
        let mut last_inside = [None; 4];
        let mut before = self.here.at;
        for sample in 1..=SAMPLES {
            let at = cubic_point(&cubic, sample as f64 / SAMPLES as f64);
            let crossing = |k: usize| {
                let far = at[k] > 0.5;
                if (before[k] - f64::from(far)).abs() > 0.0 && outside(&before, k) <= 0.0 || last_inside[k].is_some() {
                    (((f64::from(far) - before[k]) / (at[k] - before[k])).max(0.0), k, far, true)
                } else {
                    (-1.0, k, far, false)
                }
            };
            let first = (0..4).filter(|&k| outside(&at, k) > slack[k]).map(crossing).min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((share, k, far, was_inside)) = first {
                return Some((k, far, was_inside.then(|| before.lerp(&at, share))));
            }
            for (k, last) in last_inside.iter_mut().enumerate() {
                *last = last.or((outside(&before, k) < -slack[k]).then_some(sample));
            }
            before = at;
        }
        None
    }

    /// The Hermite span to `next`. Its inner nodes lie on planes across the chord, spaced as on the cubic.
    fn fit(&self, next: &Station) -> Option<Span> {
        let (pair, here) = (self.pair, &self.here);
        let (cubic, length) = self.cubic_to(next);
        let chord = next.point - here.point;
        let in_space = [
            here.point,
            here.point + here.direction * (length / 3.0),
            next.point - next.direction * (length / 3.0),
            next.point,
        ];
        let mut at = HERMITE.nodes.map(|t| cubic_point(&cubic, t));
        let mut xyz = HERMITE.nodes.map(|t| cubic_point(&in_space, t));
        let guide = xyz;
        let mut settled = length <= pair.tolerance;
        for _ in 0..6 {
            if settled {
                break;
            }
            let on_side = |side: usize| pair.shapes[side].jets(self.patches[side], &lanes(&at, side));
            let (first, second) = (on_side(0), on_side(1));
            let (mut least, mut most, mut travel) = (here.sine.min(next.sine), here.sine.max(next.sine), 0.0_f64);
            for i in 2..LANES - 2 {
                let planes = Planes::new(&[first.get(i), second.get(i)]);
                let (point, step) = planes.meet(&at[i], Hold::Plane(guide[i], chord));
                if !(planes.along().dot(&chord) * self.sense > 0.0 && step.amax() < 1.0) {
                    return None;
                }
                (xyz[i], at[i]) = (point, at[i] + step);
                (least, most, travel) =
                    (least.min(planes.sine()), most.max(planes.sine()), travel.max(planes.travel_squared(&point)));
            }
            if most > SINE_RATIO * least {
                return None;
            }
            // The next step would be about the square of this one over the span's length.
            settled = travel <= pair.negligible() * length * least.sqrt();
        }
        (at[1], at[ORDER - 2]) = (here.rate * length, next.rate * length);
        (xyz[1], xyz[ORDER - 2]) = (here.direction * length, next.direction * length);
        (at[0], at[ORDER - 1], xyz[0], xyz[ORDER - 1]) = (here.at, next.at, here.point, next.point);
        Some(Span::new(pair, self.patches, HERMITE.apply(xyz), HERMITE.apply(at), length))
    }
}

#[inline]
fn cubic_point<const D: usize>(control: &[nalgebra::SVector<f64, D>; 4], t: f64) -> nalgebra::SVector<f64, D> {
    let [_, b, c, d] = basis::<4>(t);
    control[0] + (control[1] - control[0]) * b + (control[2] - control[0]) * c + (control[3] - control[0]) * d
}
