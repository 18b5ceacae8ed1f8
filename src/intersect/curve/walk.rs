//! The whole stretch along which a curve touches a shape, from one point of it.

use smallvec::{SmallVec, smallvec};

use super::closest::Approach;
use super::{Form, Meeting, PLAIN_SINE, diagonal};
use crate::control::Meter;
use crate::geometry::{Beyond, PatchId, Site};
use crate::intersect::Contact;
use crate::intersect::construct::follow::{Leg, Stop, Trail};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::profile::{Reading, Stretch};
use crate::intersect::span;
use crate::numeric::Vec3;
use crate::numeric::roots::bracketed;

/// What a walk found, and the ranges of the curve that it covered, as sites in rising order.
pub(super) struct Walk {
    /// Nothing if a curve touches itself only on its way into a cusp.
    pub meeting: Option<Meeting>,
    pub covered: Vec<[Site; 2]>,
    /// The sites at the ends and the middles of its spans, which tell the sheet of the target that it is on.
    pub feet: SmallVec<[Sites; 1]>,
}

impl Walk {
    /// What is found at `sites` without a step, and covers a range of the curve around them.
    pub fn at(sites: Sites, meeting: Meeting, range: [Site; 2]) -> Self {
        Self { meeting: Some(meeting), covered: vec![range], feet: smallvec![sites] }
    }

    /// The same for the range of its span that is within about `reach` of a place.
    pub fn around(near: &Approach, meeting: Meeting, reach: f64) -> Self {
        let (own, step) = (near.sites[0], reach / near.tangent.norm());
        Self::at(near.sites, meeting, [-step, step].map(|step| Site { at: [own.at[0] + step, 0.0], ..own }.clamped()))
    }

    /// Whether it passes, on a span of the curve, through a patch of the target or one beside that.
    pub fn is_beside(&self, pair: &Pair, [span, patch]: [PatchId; 2]) -> bool {
        let is_next = |own: PatchId, axis: usize| {
            let (apart, target) = (own[axis].abs_diff(patch[axis]), &pair.shapes[1]);
            apart <= 1 || apart + 1 == target.spline.bases[axis].span_count() && target.is_closed(axis)
        };
        let mut on_span = self.feet.iter().filter(|feet| feet[0].patch == span || self.feet.len() == 1);
        on_span.any(|feet| is_next(feet[1].patch, 0) && is_next(feet[1].patch, 1))
    }

    /// Whether sites that it covers are on its own sheet of the target.
    pub fn is_on_sheet(&self, pair: &Pair, sites: &Sites) -> bool {
        let away = |feet: &&Sites| (diagonal::position(feet[0]) - diagonal::position(sites[0])).abs();
        self.is_beside(pair, sites.map(|site| site.patch))
            || self.feet.iter().min_by(|a, b| away(a).total_cmp(&away(b))).is_some_and(|feet| {
                let target = &pair.shapes[1];
                let foot = target.foot(feet[1], pair.shapes[0].point(sites[0]), Beyond::Stop);
                target.is_near([foot.0, sites[1]], 2.0 * ((foot.1.point - target.point(sites[1])).norm() + pair.pole()))
            })
    }

    /// The parts of `range`, in one span of the curve, that it covers. Some may be empty.
    pub fn part_of(&self, span: u32, range: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let within = self.covered.iter().filter(move |[lo, hi]| (lo.patch[0]..=hi.patch[0]).contains(&span));
        within.map(move |[lo, hi]| {
            let end = |site: &Site, beyond: f64| if site.patch[0] == span { site.at[0] } else { beyond };
            [end(lo, 0.0).max(range[0]), end(hi, 1.0).min(range[1])]
        })
    }

    pub fn covers(&self, pair: &Pair, site: Site) -> bool {
        let is_in = |site: Site| self.part_of(site.patch[0], [site.at[0]; 2]).any(|[lo, hi]| lo <= hi);
        let at_edge = site.at[0] == 0.0 || site.at[0] == 1.0;
        is_in(site) || at_edge && pair.shapes[0].across(site, 0, site.at[0] == 1.0).is_some_and(is_in)
    }

    /// Whether what it found is a point that adjoins what `other` found, or a run mostly within that.
    pub fn is_part_of(&self, pair: &Pair, other: &Self) -> bool {
        let adjoins = |a: &Self, b: &Self| a.covered.as_flattened().iter().any(|&end| b.covers(pair, end));
        let is_on_sheet = || other.is_on_sheet(pair, &self.feet[self.feet.len() / 2]);
        match [self, other].map(|walk| walk.meeting.as_ref().map(|meeting| &meeting.form)) {
            [Some(Form::Point(..)), Some(_)] => (adjoins(self, other) || adjoins(other, self)) && is_on_sheet(),
            [Some(Form::Run(own)), Some(Form::Run(longer))] => {
                let length = span::length(own);
                length <= span::length(longer) + pair.tolerance
                    && other.covers(pair, span::place_at_length(own, 0.5 * length).sites[0])
                    && is_on_sheet()
            }
            _ => false,
        }
    }
}

/// Nothing if the walk stalls at once.
pub(super) fn walk(pair: &Pair, seed: &Approach, is_itself: bool, meter: &mut Meter) -> Option<Walk> {
    let start = seed.sites[0];
    let (mut forward, ahead, lapped) =
        walk_one_way(pair, Trail::starting_at(pair, seed.sites), (true, start), is_itself, meter);
    let (backward, behind, _) = if lapped {
        (Trail::starting_at(pair, seed.sites), Stop::Reached, true)
    } else {
        walk_one_way(pair, Trail::starting_at(pair, seed.sites), (false, forward.sites[0]), is_itself, meter)
    };
    if lapped && forward.close(pair) {
        // The loop is opened at the curve's own start instead of at the seed.
        let first = forward.spans.iter().position(|span| span.start()[0] == Site::default()).unwrap_or(0);
        forward.spans.rotate_left(first);
        forward.gaps.rotate_left(first);
    }
    let stops = [behind, ahead];
    if forward.spans.is_empty() && backward.spans.is_empty() {
        let contact = if seed.sine() >= PLAIN_SINE { Contact::Transversal } else { Contact::Tangential };
        let meeting = Meeting::point(seed.sites, contact);
        return (!stops.contains(&Stop::Stalled)).then(|| Walk::around(seed, meeting, pair.tolerance));
    }
    let overruns = [backward.overrun, forward.overrun];
    let stretch = Stretch::new(backward, forward, stops.map(|stop| stop != Stop::Faded));
    let mut covered: Vec<[Site; 2]> = Vec::new();
    for span in &stretch.spans {
        let global = |site: Site| pair.shapes[0].spline.global(site)[0];
        match covered.last_mut() {
            Some(range) if global(range[1]) == global(span.start()[0]) => range[1] = span.end()[0],
            _ => covered.push([span.start()[0], span.end()[0]]),
        }
    }
    let (curve, last) = (&pair.shapes[0], covered.len() - 1);
    for (index, end, overrun) in [(0, 0, -overruns[0]), (last, 1, overruns[1])].into_iter().filter(|own| own.2 != 0.0) {
        let site = &mut covered[index][end];
        site.at[0] = (site.at[0] + overrun / curve.jet(*site).tangents[0].norm()).clamp(0.0, 1.0);
    }
    let ends = [stretch.sites(0.0), stretch.sites(stretch.spans.len() as f64)];
    let fades = ends.map(Some);
    let feet = stretch.spans.iter().flat_map(|span| [span.start(), span.sites(0.5), span.end()]).collect();
    let meeting = match stretch.read(pair, 2.0 * pair.negligible()) {
        Reading::Curve(core) => {
            let [_, spans, _] = stretch.cut(pair, core);
            Meeting { form: Form::Run(spans), fades }
        }
        Reading::Point(around, turn) => {
            let read = |(position, found): (f64, Approach)| {
                (found.sites, found.contact(pair, stretch.tails([position; 2]), turn.is_some()))
            };
            let mut point = read(pinpoint(pair, &stretch, around, turn));
            // Rounding moves the zero of the gap off a tangent inflection, to where it seems to be a crossing.
            if point.1 == Contact::Transversal && turn.is_none() {
                let flat =
                    stretch.inflection(pair).map(|position| read((position, approach(pair, &stretch, position))));
                point = flat.filter(|own| own.1 == Contact::Tangential).unwrap_or(point);
            }
            Meeting { form: Form::Point(point.0, point.1), fades }
        }
    };
    let is_cusp =
        is_itself && matches!(meeting.form, Form::Point(..)) && ends.iter().any(|end| diagonal::is_trivial(pair, end));
    Some(Walk { meeting: (!is_cusp).then_some(meeting), covered, feet })
}

/// Follows the curve over its knots and its seam until it ends, parts from the shape, or is back at `lap`.
fn walk_one_way(
    pair: &Pair,
    mut trail: Trail,
    (forward, lap): (bool, Site),
    is_itself: bool,
    meter: &mut Meter,
) -> (Trail, Stop, bool) {
    let curve = &pair.shapes[0];

    let mut wrapped = false;
    loop {
        let Site { patch, at: [at, _] } = trail.sites[0];
        let is_ahead = if forward { lap.at[0] >= at } else { lap.at[0] <= at };
        let laps = patch == lap.patch && is_ahead && (wrapped || lap.at[0] != at);
        let to = if laps { lap.at[0] } else { f64::from(forward) };
        // Where a curve folds back on itself, its two parameters run towards each other and must not pass.
        let [own, other] = trail.sites.map(diagonal::position);
        let room = if forward { diagonal::ahead(pair, own, other) } else { diagonal::ahead(pair, other, own) };
        if is_itself && room >= 0.0 && room / 4.0 < (to - at).abs() {
            let short = at + (room / 4.0).copysign(to - at);
            if short == at || diagonal::is_trivial(pair, &trail.sites) {
                return (trail, Stop::Reached, false);
            }
            match trail.follow(pair, Leg::Own([at, short]), meter) {
                Stop::Reached => continue,
                stop => return (trail, stop, false),
            }
        }
        let stop = if at == to { Stop::Reached } else { trail.follow(pair, Leg::Own([at, to]), meter) };
        if stop != Stop::Reached || laps {
            return (trail, stop, laps && stop == Stop::Reached);
        }
        wrapped |= curve.is_outer(patch, 0, forward);
        match curve.across(trail.sites[0], 0, forward) {
            Some(next) => trail.sites[0] = next,
            None => return (trail, stop, false),
        }
    }
}

fn approach(pair: &Pair, stretch: &Stretch, position: f64) -> Approach {
    let [own, other] = stretch.sites(position);
    let jet = pair.shapes[0].jet(own);
    let (foot, other) = pair.shapes[1].foot(other, jet.point, Beyond::Stop);
    Approach::new(pair, [own, foot], &jet, &other)
}

/// The position at which the gap turns, or else is smallest, between the outer two of `around`.
fn pinpoint(pair: &Pair, stretch: &Stretch, around: [f64; 3], turn: Option<Vec3>) -> (f64, Approach) {
    let approach = |position: f64| approach(pair, stretch, position);
    let growth = |position: f64| {
        let here = approach(position);
        here.slope.dot(&turn.unwrap_or(here.gap))
    };
    let [before, at, after] = around.map(|position| (position, growth(position)));
    let small = f64::EPSILON.sqrt() * before.1.abs().max(after.1.abs());
    let bracket = [[before, at], [at, after]].into_iter().find(|[a, b]| a.1 * b.1 < 0.0 && at.1.abs() > small);
    let position = bracket.map_or(at.0, |bracket| bracketed(bracket, growth, |value| value.abs() <= small));
    let (refined, sampled) = (approach(position), approach(at.0));
    // At a border the slope leads off the shape, and its sign says nothing.
    if refined.gap.norm() <= sampled.gap.norm() + if turn.is_some() { pair.touch() / 4.0 } else { 0.0 } {
        (position, refined)
    } else {
        (at.0, sampled)
    }
}
