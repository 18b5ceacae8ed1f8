//! B-splines, and splines that are given by the coefficients of their polynomials.

use super::record::Record;
use super::space::Space;
use crate::format::exchange::{Nurbs, Read, Track, broken, is_closed, part_of};
use crate::geometry::Surface;
use crate::numeric::Vec3;

/// A stated range that is within this share of the knots' is theirs: files give it with as few as six digits.
const SAME_RANGE: f64 = 1e-6;

/// The coefficients of a cubic curve in space, and of a bicubic patch.
const CUBIC: usize = 3 * 4;
const BICUBIC: usize = 3 * 4 * 4;

/// The range that a spline states, unless it is empty or is its whole domain. It may reach past that.
fn stated_range(record: &Record, first: usize, domain: [f64; 2]) -> Option<[f64; 2]> {
    let stated = [record.given(first)?, record.given(first + 1)?];
    let is_same = |end: usize| (stated[end] - domain[end]).abs() <= SAME_RANGE * (domain[1] - domain[0]);
    let range = [0, 1].map(|end| if is_same(end) { domain[end] } else { stated[end] });
    (range[0] < range[1] && range != domain).then_some(range)
}

fn overlap(a: [f64; 2], b: [f64; 2]) -> Option<[f64; 2]> {
    Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|[lo, hi]| lo < hi)
}

/// Weights count only in proportion, so a polynomial spline may have any one value for all of them, even zero.
fn weights(record: &Record, first: usize, count: usize) -> Read<Option<Vec<f64>>> {
    Ok(Some(record.numbers(first, count)?).filter(|all| all.iter().any(|weight| *weight != all[0])))
}

/// The Bezier points of a cubic with these coefficients, from zero to `span`.
fn bezier([a, b, c, d]: [Vec3; 4], span: f64) -> [Vec3; 4] {
    let (b, c, d) = (b * span, c * span.powi(2), d * span.powi(3));
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
}

/// The knots of cubic Bezier pieces between breaks.
fn cubic_knots(breaks: &[f64]) -> Vec<f64> {
    let inner = breaks.iter().flat_map(|&knot| [knot; 3]);
    breaks.first().copied().into_iter().chain(inner).chain(breaks.last().copied()).collect()
}

impl Space<'_> {
    pub fn nurbs_curve(&self, record: &Record) -> Read<Track> {
        const KNOTS: usize = 7;
        let (count, degree) = (record.count(1)? + 1, record.count(2)?);
        let knots = record.numbers(KNOTS, count + degree + 1)?;
        let (first_weight, first_point) = (KNOTS + knots.len(), KNOTS + knots.len() + count);
        let points: Vec<_> = (0..count).map(|i| self.place(record, first_point + 3 * i)).collect::<Read<_>>()?;
        let whole = Nurbs::new(degree, knots, &points, weights(record, first_weight, count)?.as_deref())?;
        let domain = whole.domain();
        let Some(range) = stated_range(record, first_point + 3 * count, domain) else { return Track::spline(whole) };
        let part = overlap(range, domain).unwrap_or(domain);
        let round = Track::spline(whole.clone())?;
        if part != range && round.is_closed() {
            let over_seam = round.range(range, true);
            return Ok(Track::Trimmed { basis: Box::new(round), range: over_seam, start: range[0] });
        }
        Track::spline(whole.cut(part)?)
    }

    pub fn nurbs_surface(&self, record: &Record) -> Read<Surface> {
        const KNOTS: usize = 10;
        let (counts, degree) = ([record.count(1)? + 1, record.count(2)? + 1], [record.count(3)?, record.count(4)?]);
        let u = record.numbers(KNOTS, counts[0] + degree[0] + 1)?;
        let v = record.numbers(KNOTS + u.len(), counts[1] + degree[1] + 1)?;
        let (first_weight, count) = (KNOTS + u.len() + v.len(), counts[0].saturating_mul(counts[1]));
        let weights = weights(record, first_weight, count)?;
        // In the file, u runs fastest.
        let places = || (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| j * counts[0] + i));
        let point = |place: usize| self.place(record, first_weight + count + 3 * place).map(Into::into);
        let points: Vec<[f64; 3]> = places().map(point).collect::<Read<_>>()?;
        let weights: Option<Vec<_>> = weights.map(|given| places().map(|place| given[place]).collect());
        let whole = Surface::new(degree, [&u, &v], &points, weights.as_deref())?;
        let (domain, first) = (whole.domain(), first_weight + 4 * count);
        // Early versions of the standard had both starts before both ends.
        let is_whole_in_old_order = (0..4).all(|k| record.given(first + k) == Some(domain[k % 2][k / 2]));
        let part = [0, 1].map(|axis| {
            let range = stated_range(record, first + 2 * axis, domain[axis]).unwrap_or(domain[axis]);
            // Past the knots of a closed surface, a range goes on over the seam.
            let is_usable = |part: &[f64; 2]| *part == range || !is_closed(&whole, axis);
            overlap(range, domain[axis]).filter(is_usable).unwrap_or(domain[axis])
        });
        Ok(if part == domain || is_whole_in_old_order { whole } else { part_of(&whole, part)? })
    }

    pub fn polynomial_curve(&self, record: &Record) -> Read<Track> {
        const BREAKS: usize = 5;
        let breaks = record.numbers(BREAKS, record.count(4)? + 1)?;
        let piece = |(i, pair): (usize, &[f64])| {
            let own = record.numbers(BREAKS + breaks.len() + CUBIC * i, CUBIC)?;
            let powers = [0, 1, 2, 3].map(|k| Vec3::new(own[k], own[4 + k], own[8 + k]) * self.length);
            Nurbs::new(3, cubic_knots(pair), &bezier(powers, pair[1] - pair[0]), None)
        };
        let pieces = breaks.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]);
        Track::spline(Nurbs::joined(pieces.map(piece).collect::<Read<_>>()?)?)
    }

    /// The surface, and the widest step between the control points of neighbouring patches.
    pub fn polynomial_surface(&self, record: &Record) -> Read<(Surface, f64)> {
        const BREAKS: usize = 5;
        let counts = [record.count(3)?, record.count(4)?];
        let (u, v) = (record.numbers(BREAKS, counts[0] + 1)?, record.numbers(BREAKS + counts[0] + 1, counts[1] + 1)?);
        if counts.contains(&0) {
            return Err(broken!("the surface has no patch"));
        }
        // Each row of patches is followed by one that means nothing.
        let first = |i: usize, j: usize| BREAKS + u.len() + v.len() + BICUBIC * (i * (counts[1] + 1) + j);
        record.number(first(counts[0] - 1, counts[1]) - 1)?;
        let (width, mut step) = (3 * counts[1] + 1, 0.0_f64);
        let mut net = vec![None::<Vec3>; (3 * counts[0] + 1) * width];
        for (i, j) in (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| (i, j))) {
            let own = record.numbers(first(i, j), BICUBIC)?;
            let power = |k: usize| Vec3::new(own[k], own[16 + k], own[32 + k]) * self.length;
            let rows = [0, 4, 8, 12].map(|row| bezier([0, 1, 2, 3].map(|k| power(row + k)), u[i + 1] - u[i]));
            for a in 0..4 {
                for (b, point) in bezier(rows.map(|row| row[a]), v[j + 1] - v[j]).into_iter().enumerate() {
                    step = step.max((*net[(3 * i + a) * width + 3 * j + b].get_or_insert(point) - point).norm());
                }
            }
        }
        let points: Vec<[f64; 3]> = net.into_iter().flatten().map(Into::into).collect();
        Ok((Surface::new([3; 2], [&cubic_knots(&u), &cubic_knots(&v)], &points, None)?, step))
    }
}
