//! A smooth curve down the middle of a band, from a polyline through its leaves.
//!
//! A stretch of the polyline is cut by planes across its chord, and the middle of the band on each is interpolated.
//! Where the band has no middle, as at a junction, the chord itself is tried. A stretch that neither follows is halved.

use super::follow::{Leg, Stop, Trail, chord};
use crate::control::Meter;
use crate::geometry::Beyond;
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::{Pair, Place};
use crate::intersect::span::Span;
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::{Vec3, unit};

/// A stretch is fitted whole only if it stays within this share of its chord's length of that.
const MOST_SAG: f64 = 0.25;

/// Where a band is this many times as wide as elsewhere on a stretch, it has run into another.
const MOST_WIDENING: f64 = 3.0;

/// The work of finding the middle of a band once, in the meter's units.
const CENTRING_COST: u64 = 64;

/// Spans from the first place of `path` to its last.
pub(crate) fn along(pair: &Pair, path: &[Place], meter: &mut Meter) -> Option<Vec<Span>> {
    let first = path.first()?;
    let mut trail = Trail::new(first.sites, first.point, pair.bridged());
    fit(pair, path, &mut trail, meter)?;
    Some(trail.spans).filter(|spans| !spans.is_empty())
}

/// The same, ending exactly at the last place.
pub(crate) fn onto(pair: &Pair, path: &[Place], meter: &mut Meter) -> Option<Vec<Span>> {
    let mut spans = along(pair, path, meter)?;
    spans.last_mut()?.weld_end(pair, path.last()?.point, None).then_some(spans)
}

/// Spans from a place straight to a point, if the shapes touch all the way.
pub(crate) fn straight(pair: &Pair, from: &Place, to: Vec3, meter: &mut Meter) -> Option<Vec<Span>> {
    let mut trail = Trail::new(from.sites, from.point, pair.bridged());
    trail.reach(pair, to, meter).then_some(trail.spans)
}

/// The middle of the band at `place`, across the direction `along`, if that is on both faces.
pub(crate) fn centre(pair: &Pair, place: &Place, along: Vec3) -> Option<Place> {
    let faces = pair.around(&place.sites);
    middle(&faces, place, place.point, along)?.0.touching(&faces)
}

/// The middle of the band at `guess`, which is near `from`, and its width.
fn middle(faces: &Pair, from: &Place, guess: Vec3, along: Vec3) -> Option<(Sample, f64)> {
    let start = Sample::at(faces, from.sites);
    let start = start.moved(faces, guess - start.point, Beyond::Extend)?;
    start.centred(faces, unit(start.normal.cross(&along))?, along.norm())
}

fn fit(pair: &Pair, path: &[Place], trail: &mut Trail, meter: &mut Meter) -> Option<()> {
    let (from, to) = (path[0].point, path[path.len() - 1].point);
    let (between, mark) = (to - from, trail.mark());
    let sag_of = |place: &Place| (place.point - from).cross(&between).norm();
    let furthest = path.iter().max_by(|a, b| sag_of(a).total_cmp(&sag_of(b)))?;
    let sag = sag_of(furthest);
    let lengths: Vec<f64> = path.windows(2).map(|leg| (leg[1].point - leg[0].point).norm()).collect();
    let length: f64 = lengths.iter().sum();
    if length <= pair.negligible() {
        return Some(());
    }
    meter.spend(ORDER as u64 * CENTRING_COST + path.len() as u64).then_some(())?;
    let is_flat = sag < MOST_SAG * between.norm_squared();
    let straight = (length <= 2.0 * between.norm() + pair.sliver()).then(|| chord(from, to));
    for guide in is_flat.then(|| smooth(pair, path)).flatten().iter().chain(&straight) {
        let stop = trail.follow(pair, Leg::Path(guide), meter);
        // The feet of a guide that is far from both shapes need not follow it.
        let arrives =
            stop == Stop::Reached && (trail.mark().2 - to).norm() <= MOST_SAG * between.norm() + pair.sliver();
        if arrives && is_in_the_band_of(pair, &trail.spans[mark.0..], furthest) {
            return Some(());
        }
        trail.return_to(mark);
    }
    (length > pair.same_place()).then_some(())?;

    let (mut leg, mut rest) = (0, 0.5 * length);
    while leg + 1 < lengths.len() && rest > lengths[leg] {
        (leg, rest) = (leg + 1, rest - lengths[leg]);
    }
    let (faces, guess) =
        (pair.around(&path[leg].sites), path[leg].point.lerp(&path[leg + 1].point, rest / lengths[leg]));
    let heading =
        if is_flat { between } else { path[(leg + 2).min(lengths.len())].point - path[leg.saturating_sub(1)].point };
    let centred = middle(&faces, &path[leg], guess, heading).and_then(|(sample, _)| sample.touching(&faces));
    // Else the cut is at a place of the polyline, all of which are in the band, or at any that is.
    let [before, after] = match centred.filter(|cut| (cut.point - guess).norm() <= MOST_SAG * length) {
        Some(cut) => [[&path[..=leg], &[cut]].concat(), [&[cut], &path[leg + 1..]].concat()],
        None if path.len() > 2 => {
            let cut = (leg + usize::from(2.0 * rest > lengths[leg])).clamp(1, path.len() - 2);
            [path[..=cut].to_vec(), path[cut..].to_vec()]
        }
        None => {
            let across = || {
                let start = Sample::at(&faces, path[0].sites);
                let start = start.moved(&faces, guess - start.point, Beyond::Stop)?;
                start.in_band(&faces, unit(start.normal.cross(&between))?, MOST_SAG * length)?.touching(&faces)
            };
            // Beside a curved edge the chord leaves a shape, and the way in its parameters does not.
            let on_the_way = || {
                let cut = pair.place(pair.on_the_way([&path[0].sites, &path[1].sites], 0.5, pair.tolerance)?);
                ((cut.point - guess).norm() <= MOST_SAG * length).then_some(cut)
            };
            let cut = across().or_else(on_the_way)?;
            [vec![path[0], cut], vec![cut, path[1]]]
        }
    };
    fit(pair, &before, trail, meter)?;
    fit(pair, &after, trail, meter)
}

/// Whether no ridge parts a place from a chain. The chord of a valley may be another valley.
fn is_in_the_band_of(pair: &Pair, chain: &[Span], place: &Place) -> bool {
    let distance = |foot: &Place| (foot.point - place.point).norm();
    let feet = chain.iter().map(|span| span.place(span.nearest(place.point)));
    feet.min_by(|a, b| distance(a).total_cmp(&distance(b))).is_none_or(|foot| {
        distance(&foot) <= pair.straight(pair.size()) || pair.is_clear([&place.sites, &foot.sites], pair.bridged())
    })
}

/// The Bezier curve through the ends of a stretch and the middle of the band between them.
fn smooth(pair: &Pair, path: &[Place]) -> Option<[Vec3; ORDER]> {
    let (from, to) = (path[0].point, path[path.len() - 1].point);
    let share = |place: &Place| (place.point - from).dot(&(to - from)) / (to - from).norm_squared();
    let (mut points, mut narrowest, mut widest) = ([from; ORDER], f64::INFINITY, 0.0_f64);
    points[ORDER - 1] = to;
    for i in 1..ORDER - 1 {
        let node = CLOSED.nodes[i];
        let leg = path.windows(2).find(|leg| share(&leg[1]) >= node)?;
        let guess = leg[0].point.lerp(&leg[1].point, (node - share(&leg[0])) / (share(&leg[1]) - share(&leg[0])));
        // The ends of a path may be on edges, and named by the faces beyond.
        let inner = &leg[usize::from(std::ptr::eq(&leg[0], &path[0]) && path.len() > 2)];
        let (sample, width) = middle(&pair.around(&inner.sites), inner, guess, to - from)?;
        (points[i], narrowest, widest) = (sample.point, narrowest.min(width), widest.max(width));
    }
    (widest <= MOST_WIDENING * narrowest).then(|| CLOSED.apply(points))
}
