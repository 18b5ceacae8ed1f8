//! Extruded, revolved and ruled surfaces, as the elementary surfaces that they are, or as NURBS.

use std::f64::consts::TAU;

use super::fit::{self, Range};
use super::nurbs::euclidean;
use super::sheet::{Needs, Support};
use super::track::EXACT;
use super::{Form, Law, Nurbs, Read, Sheet, Track, broken};
use crate::body::SurfaceKind;
use crate::geometry::{Carrier, Frame, Surface};
use crate::numeric::{Vec3, Vec4, unit};

/// An endless direction is cut this share of the face's extent beyond its edges.
const MARGIN: f64 = 0.25;

/// An angle that is within this share of a turn is one: files give as few as five digits of it.
const FULL_TURN: f64 = 1e-5;

/// The steps of a table of lengths in each span of a curve.
const LENGTH_STEPS: usize = 64;

/// Within a step of the table the speed is nearly constant, so each round gains about two digits.
const LENGTH_ROUNDS: usize = 6;

type Limits = [Option<[f64; 2]>; 2];

/// A point turned about the frame's axis by the angle with this sine and cosine.
pub(super) fn turned(frame: &Frame, point: Vec3, (sine, cosine): (f64, f64)) -> Vec3 {
    let at = frame.local_point(point);
    frame.point(Vec3::new(at.x * cosine - at.y * sine, at.x * sine + at.y * cosine, at.z))
}

pub(super) fn within_turn([from, to]: [f64; 2]) -> Read<[f64; 2]> {
    if to > from && from.abs() < TAU / EXACT {
        Ok([from, if to - from > TAU * (1.0 - FULL_TURN) { from + TAU } else { to }])
    } else {
        Err(broken!("the angles from {from} to {to} are no range"))
    }
}

fn is_full_turn([angles, _]: Limits) -> bool {
    angles.is_none_or(|[from, to]| to - from > TAU * (1.0 - FULL_TURN))
}

fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[lo, hi], value| [lo.min(value), hi.max(value)])
}

fn surface(degree: [usize; 2], knots: [&[f64]; 2], net: impl Iterator<Item = Vec4>) -> Read<Carrier> {
    let (points, weights): (Vec<[f64; 3]>, Vec<_>) =
        net.map(|point| (<[f64; 3]>::from(euclidean(&point)), point.w)).unzip();
    Ok(Carrier::Spline(Surface::new(degree, knots, &points, Some(&weights))?))
}

/// A point of a line or a conic with its tangent, in the middle if it has one.
fn middle(curve: &Track, limit: Option<[f64; 2]>) -> [Vec3; 2] {
    curve.jet(limit.or(curve.domain()).map_or(1.0, |[lo, hi]| 0.5 * (lo + hi)))
}

fn elementary_extrusion(curve: &Track, direction: Vec3) -> Option<Support> {
    let (conic, [point, tangent]) = (curve.as_conic()?, middle(curve, None));
    let normal = tangent.cross(&direction);
    if conic.law == Law::Line {
        return Some(Support::exact(
            Carrier::Plane(Frame::new(point.into(), normal.into(), tangent.into()).ok()?),
            false,
        ));
    }
    let (radius, _) = conic.circle().filter(|(_, axis)| axis.cross(&direction).norm() <= EXACT)?;
    let frame = Frame::new(conic.origin.into(), direction.into(), (conic.origin - point).into()).ok()?;
    Some(Support::exact(Carrier::Cone { frame, radius, slope: 0.0 }, normal.dot(&(point - conic.origin)) < 0.0))
}

pub(super) fn extrusion(curve: &Track, vector: Vec3, limits: Limits, needs: Needs) -> Read<Support> {
    let direction = unit(vector).ok_or_else(|| broken!("the extrusion has no direction"))?;
    if let Some(support) = elementary_extrusion(curve, direction).filter(|_| !needs.borders) {
        return Ok(support);
    }
    if needs.borders && (limits[1].is_none() || limits[0].or(curve.domain()).is_none()) {
        return Err(broken!("the surface has no borders, and no loop bounds the face"));
    }
    let outline = (needs.outline)();
    let across = |point: Vec3| (point - outline.first().unwrap_or(&point)).cross(&direction).norm();
    let width = extremes(outline.iter().map(|&point| across(point)))[1];
    let profile = curve.piece(limits[0].map_or_else(|| curve.reach(width * (1.0 + MARGIN), across), Ok)?)?;
    let [lo, hi] = limits[1].unwrap_or_else(|| {
        let along = |point: Vec3| point.dot(&vector) / vector.norm_squared();
        let face = extremes(outline.iter().map(|&point| along(point)));
        let own = extremes(profile.points.iter().map(|point| along(euclidean(point))));
        let margin = MARGIN * (face[1] - face[0] + width / vector.norm());
        [face[0] - own[1] - margin, face[1] - own[0] + margin]
    });
    let net = profile.points.iter().flat_map(|point| [lo, hi].map(|v| point + (vector * v * point.w).push(0.0)));
    let carrier = surface([profile.degree, 1], [&profile.knots, &[lo, lo, hi, hi]], net)?;
    Ok(Support { kind: SurfaceKind::Extrusion, error: profile.error, ..Support::exact(carrier, false) })
}

fn elementary_revolution(curve: &Track, axis: &Frame, limits: Limits, needs: Needs) -> Option<Support> {
    let (conic, z) = (curve.as_conic()?, axis.axes[2]);
    let ([point, tangent], outward) =
        (middle(curve, limits[1]), |point: Vec3| z.cross(&(point - axis.origin)).cross(&z));
    let tangent = unit(tangent)?;
    // Angle zero is where the surface starts.
    let frame = |on_axis: Vec3, radial: Vec3| {
        let origin = on_axis - outward(on_axis);
        let start = turned(axis, origin + radial, limits[0].map_or(0.0, |[from, _]| from).sin_cos()) - origin;
        Frame::new(origin.into(), z.into(), start.into()).ok()
    };
    if conic.law == Law::Line {
        let (radius, rise) = (outward(point).norm(), tangent.dot(&z));
        let radial = unit(outward(point))?;
        if rise.abs() <= EXACT {
            return Some(Support::exact(Carrier::Plane(frame(point, radial)?), tangent.dot(&radial) > 0.0));
        }
        let slope = if tangent.dot(&radial).abs() <= EXACT { 0.0 } else { tangent.dot(&radial) / rise };
        let carrier = Carrier::Cone { frame: frame(point, radial)?, radius, slope };
        let meets_axis = tangent.dot(&z.cross(&radial)).abs() <= EXACT;
        return meets_axis.then(|| Support::exact(carrier, rise < 0.0).on_nappe(needs));
    }
    let (minor, normal) = conic.circle()?;
    let major = Some(outward(conic.origin).norm()).filter(|&major| major > EXACT * minor).unwrap_or(0.0);
    let is_meridian =
        normal.dot(&z).abs() <= EXACT && normal.dot(&outward(conic.origin)).abs() <= EXACT * (major + minor);
    // A whole circle that crosses the axis covers its surface twice, or makes two, with opposite normals.
    let is_ambiguous = major <= minor && (needs.is_undirected || (major > 0.0 && curve.is_closed()));
    // On the axis the normal vanishes, so the side that the curve goes on to is judged.
    let radial = if outward(point).norm() > EXACT * minor { outward(point) } else { outward(point + tangent * minor) };
    let is_flipped = z.cross(&radial).cross(&tangent).dot(&(point - conic.origin)) < 0.0;
    let carrier = Carrier::Torus { frame: frame(conic.origin, radial)?, major, minor };
    // Which of the two bands between its loops a face is, the borders tell more surely than the directions.
    let is_partial = major > minor && !(curve.is_closed() && is_full_turn(limits));
    let is_usable = is_meridian && !is_ambiguous && !(is_partial && needs.may_be_band);
    is_usable.then(|| Support { is_partial, ..Support::exact(carrier, is_flipped) })
}

pub(super) fn revolution(curve: &Track, axis: &Frame, mut limits: Limits, needs: Needs) -> Read<Support> {
    let is_line = curve.as_conic().is_some_and(|conic| conic.law == Law::Line);
    if limits[1].is_none() && is_full_turn(limits) && !is_line {
        limits[1] = super::profile::beside_axis(curve, axis, needs)?;
    }
    if let Some(support) = elementary_revolution(curve, axis, limits, needs).filter(|_| !needs.borders) {
        return Ok(support);
    }
    let range = match limits[1].or(curve.domain()) {
        Some(range) => range,
        None if needs.borders => return Err(broken!("the surface has no borders, and no loop bounds the face")),
        None => {
            let distance = |point: Vec3| (point - axis.origin).norm();
            curve.reach(extremes((needs.outline)().into_iter().map(distance))[1] * (1.0 + MARGIN), distance)?
        }
    };
    let profile = curve.piece(range)?;
    let circle = Track::conic(Law::Ellipse, Vec3::zeros(), [Vec3::x(), Vec3::y()])?;
    let circle = circle.piece(within_turn(limits[0].unwrap_or([0.0, TAU]))?)?;
    let net = circle.points.iter().flat_map(|around| {
        let turn = (around.y / around.w, around.x / around.w);
        profile.points.iter().map(move |point| turned(axis, euclidean(point), turn).push(1.0) * (point.w * around.w))
    });
    let carrier = surface([2, profile.degree], [&circle.knots, &profile.knots], net)?;
    Ok(Support { kind: SurfaceKind::Revolution, error: profile.error, ..Support::exact(carrier, false) })
}

/// Approximates a curve with the share of its length as the parameter.
fn by_length(curve: &Track) -> Read<Nurbs> {
    let whole = curve.whole()?;
    let [lo, hi] = whole.domain();
    let ends: Vec<_> = [lo].into_iter().chain(whole.breaks().map(|(knot, _)| knot)).chain([hi]).collect();
    let speed = |t: f64| whole.jet(t)[1].norm();
    // Gauss's rule of two points, which stays clear of the knots.
    let length = |a: f64, b: f64| {
        let (middle, half) = (0.5 * (a + b), 0.5 * (b - a));
        half * (speed(middle - half / 3f64.sqrt()) + speed(middle + half / 3f64.sqrt()))
    };
    let mut table = vec![(lo, 0.0)];
    for (pair, step) in ends.windows(2).flat_map(|pair| (1..=LENGTH_STEPS).map(move |step| (pair, step))) {
        let (t, (before, sum)) =
            (pair[0] + (pair[1] - pair[0]) * step as f64 / LENGTH_STEPS as f64, table[table.len() - 1]);
        table.push((t, sum + length(before, t)));
    }
    let total = table[table.len() - 1].1;
    let point = |share: f64| {
        let step = table[1..table.len() - 1].partition_point(|&(_, sum)| sum <= share * total);
        let ((from, before), (to, after)) = (table[step], table[step + 1]);
        let closer = |t: f64| t + (share * total - before - length(from, t)) * (to - from) / (after - before);
        whole.jet((0..LENGTH_ROUNDS).fold(from, |t, _| closer(t).max(from).min(to)))[0]
    };
    let mut breaks: Vec<_> = table.iter().step_by(LENGTH_STEPS).map(|&(_, sum)| (sum / total, 0)).collect();
    breaks.dedup();
    fit::curve(&Range { domain: [0.0, 1.0], breaks }, &point)
}

/// The surface of the lines between two curves, at equal shares of their lengths or else of their parameters.
///
/// Both of its parameters run from 0 to 1. It is exact where NURBS of the two curves pair the same points.
pub(in crate::format) fn ruled(rails: [Track; 2], by_lengths: bool) -> Read<Sheet> {
    let sweep = |rail: &Track| rail.as_conic().filter(|conic| conic.circle().is_some()).and(rail.domain());
    let are_like_arcs =
        sweep(&rails[0]).zip(sweep(&rails[1])).is_some_and(|(a, b)| (a[1] - a[0] - b[1] + b[0]).abs() <= EXACT);
    let paired = |rail: &Track| -> Read<Nurbs> {
        let whole = rail.whole()?;
        let is_straight = whole.points.len() == 2;
        let keeps_parameter = whole.points.iter().all(|point| point.w == 1.0) || matches!(rail, Track::Spline(_));
        let curve = match () {
            _ if are_like_arcs || is_straight || (keeps_parameter && !by_lengths) => whole,
            _ if by_lengths && !rail.is_round_or_straight() => by_length(rail)?,
            _ => rail.image(0, &|t| rail.jet(t)[0])?.whole()?,
        };
        Ok(curve.over([0.0, 1.0]))
    };
    let rails = [paired(&rails[0])?, paired(&rails[1])?];
    let mut ends: Vec<_> =
        rails.iter().flat_map(|rail| rail.breaks().map(|(knot, _)| knot)).chain([0.0, 1.0]).collect();
    ends.sort_by(f64::total_cmp);
    ends.dedup();
    let degree = rails[0].degree.max(rails[1].degree);
    let are_alike = rails[0].degree == rails[1].degree
        && rails[0].knots.len() == rails[1].knots.len()
        && rails[0].knots.iter().zip(&rails[1].knots).all(|(a, b)| (a - b).abs() <= EXACT);
    let [first, second] =
        if are_alike { rails } else { [rails[0].in_pieces(degree, &ends)?, rails[1].in_pieces(degree, &ends)?] };
    let net = first.points.iter().zip(&second.points).flat_map(|(a, b)| [*a, *b]);
    let carrier = surface([degree, 1], [&first.knots, &[0.0, 0.0, 1.0, 1.0]], net)?;
    Ok(Sheet { error: first.error.max(second.error), ..Form::Carrier(carrier).into() })
}
