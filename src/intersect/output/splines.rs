//! Joins a chain of spans into the three B-splines of a branch.

use crate::geometry::{Room, at_share};
use crate::intersect::BSpline;
use crate::intersect::pair::Pair;
use crate::intersect::span::Span;
use crate::numeric::Vec3;
use crate::numeric::chebyshev::ORDER;

/// No knot span is less than this share of the largest knot. Hosts take knots within 1e-12 of that for one.
const LEAST_SPAN: f64 = 1.0 / (1_u64 << 36) as f64;

/// The curve in space, those on the two shapes, and a bound on their error.
///
/// The knots start at `start`. Where the tolerance has room, a joint loses its control point and
/// becomes C¹, unless the call `is_hurried`, and a straight branch loses its degree; the bound grows by what that moves.
/// It also grows by the distance between the two sides of each joint, so it holds whether or not the spans meet.
pub(super) fn splines(pair: &Pair, spans: &[Span], start: f64, is_hurried: bool) -> ([BSpline; 3], f64) {
    let size = spans.iter().fold(start.abs(), |sum, span| sum + span.duration);
    let (mut breaks, least) = (vec![start], LEAST_SPAN * if size > 0.0 { size } else { 1.0 });
    for span in spans {
        let last = breaks[breaks.len() - 1];
        breaks.push(last + span.duration.max(least));
    }
    let mut errors: Vec<f64> = spans.iter().map(|span| span.error + pair.export_error).collect();
    // Three curves may each move at both ends of a span.
    let rooms: Vec<f64> = errors.iter().map(|error| (pair.tolerance - error) / 8.0).collect();
    let mut splines = [None, Some(0), Some(1)].map(|side| {
        if side.is_some_and(|side: usize| pair.shapes[side].spline.implicit.is_some()) {
            return BSpline::without_points([start, breaks[spans.len()]]);
        }
        let control = |span: &Span| -> [Vec3; ORDER] {
            let Some(side) = side else { return span.xyz.map(|point| point + pair.origin) };
            let [u, v] = [0, 1].map(|axis| pair.shapes[side].spline.bases[axis].range(span.patches[side][axis]));
            span.at.map(|at| Vec3::new(at_share(u, at[2 * side]), at_share(v, at[2 * side + 1]), 0.0))
        };
        let controls: Vec<_> = spans.iter().map(control).collect();
        // A bound on how far a change of a control point moves a point of some spans in space.
        let effect = |change: Vec3, speeds: Option<[f64; 2]>| {
            speeds.map_or_else(|| change.norm(), |[u, v]| change.x.abs() * u + change.y.abs() * v)
        };
        let speeds = |spans: &[Span]| side.map(|side| speeds_on_shape(pair, side, spans));
        let dimension = side.map_or(3, |side| pair.shapes[side].spline.dimension());

        let (first, last, end) = (controls[0][0], controls[spans.len() - 1][ORDER - 1], breaks[spans.len()]);
        let first_speeds = speeds(&spans[..1]);
        let off_chord = |(i, k): (usize, usize)| {
            let t = breaks[i] + (breaks[i + 1] - breaks[i]) * (k as f64 / (ORDER - 1) as f64);
            effect(controls[i][k] - first - (last - first) * ((t - start) / (end - start)), first_speeds)
                + 2.0 * pair.export_error
        };
        let room = rooms.iter().fold(pair.negligible(), |least, &room| least.min(room));
        let mut moves = (0..spans.len()).flat_map(|i| (0..ORDER).map(move |k| (i, k))).map(off_chord);
        // A parameter curve is left as it is at a knot, where the shape's speed may jump.
        let in_one_patch =
            side.is_none_or(|side| spans.iter().all(|span| span.patches[side] == spans[0].patches[side]));
        if let Some(moved) =
            moves.try_fold(0.0, |most, moved| (in_one_patch && moved <= room).then_some(moved.max(most)))
        {
            errors.iter_mut().for_each(|error| *error += moved);
            let points = [first, last].iter().flat_map(|point| point.as_slice()[..dimension].to_vec()).collect();
            return BSpline { degree: 1, dimension, knots: vec![start, start, end, end], points, room: Room::NONE };
        }
        for (i, joint) in controls.windows(2).enumerate().filter(|(_, joint)| joint[1][0] != joint[0][ORDER - 1]) {
            let jump = effect(joint[1][0] - joint[0][ORDER - 1], speeds(&spans[i..i + 2]));
            errors[i..i + 2].iter_mut().for_each(|error| *error += jump);
        }
        let (mut knots, mut points) = (vec![start; ORDER], Vec::with_capacity(spans.len() * ORDER * dimension));
        points.extend(&controls[0][0].as_slice()[..dimension]);
        for (i, control) in controls.iter().enumerate() {
            let mut kept = ORDER - 1;
            if let Some(next) = controls.get(i + 1).filter(|_| !is_hurried) {
                let share = (breaks[i + 1] - breaks[i]) / (breaks[i + 2] - breaks[i]);
                let change = (control[ORDER - 2] - next[0]) * (1.0 - share) + (next[1] - next[0]) * share;
                let moved = effect(change, speeds(&spans[i..i + 2])) + pair.export_error;
                if moved <= rooms[i].min(rooms[i + 1]) {
                    kept -= 1;
                    errors[i..i + 2].iter_mut().for_each(|error| *error += moved);
                }
            }
            control[1..=kept].iter().for_each(|point| points.extend(&point.as_slice()[..dimension]));
            knots.extend(std::iter::repeat_n(breaks[i + 1], kept));
        }
        knots.push(breaks[spans.len()]);
        BSpline { degree: ORDER - 1, dimension, knots, points, room: Room::NONE }
    });
    let error = errors.into_iter().fold(0.0, f64::max);
    splines[0].room = Room::left(pair.tolerance, error);
    (splines, error)
}

/// Bounds on the derivatives by the caller's parameters, in the patches of one or two spans and those between them.
fn speeds_on_shape(pair: &Pair, side: usize, spans: &[Span]) -> [f64; 2] {
    let (shape, [first, last]) = (&pair.shapes[side], [0, spans.len() - 1].map(|i| spans[i].patches[side]));
    let of = |patch: [u32; 2]| {
        let widths = [0, 1].map(|axis| shape.spline.bases[axis].range(patch[axis])).map(|[lo, hi]| hi - lo);
        [0, 1].map(|axis| shape.patch(patch).speed[axis] / widths[axis])
    };
    let others = [last, [first[0], last[1]], [last[0], first[1]]];
    let count = (0..2).filter(|&axis| first[axis] != last[axis]).count();
    others[..[0, 1, 3][count]].iter().map(|&patch| of(patch)).fold(of(first), |a, b| [a[0].max(b[0]), a[1].max(b[1])])
}
