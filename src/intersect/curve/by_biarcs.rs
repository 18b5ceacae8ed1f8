//! A line against a curve by way of biarcs, after Rajab and Piegl.
//!
//! The curve is replaced by arcs at a coarse tolerance. The line is cut with each arc that it comes
//! near, by distances alone, and each cut starts a Newton iteration on the curve. Because the arcs
//! follow the parametrisation within a proved bound, the parts of them that are near the line give
//! ranges of the curve that hold all of its contact. The general solver is confined to those, so it
//! proves each cut the only one, and takes the touches and overlaps that the paper leaves out.

use smallvec::SmallVec;

use super::closest::Approach;
use crate::geometry::{Bow, Site, Spline};
use crate::intersect::pair::Pair;
use crate::numeric::{Vec3, perpendicular, unit};
use crate::search::Cell;

/// A range of one span of the curve that is near the line, and where its arc is nearest.
pub(super) struct Lead {
    pub span: u32,
    pub range: [f64; 2],
    pub start: f64,
}

/// The ends of a curve, in its own coordinates, if all its control points are within `slack` of the segment between them.
fn as_segment(curve: &Spline, slack: f64) -> Option<[Vec3; 2]> {
    let spans = curve.bases[0].span_count();
    let ends @ [start, end] =
        [(0, 0.0), (spans - 1, 1.0)].map(|(span, at)| curve.patch([span, 0]).net().jet([at, 0.0]).point);
    let points = (0..spans).flat_map(|span| curve.patch([span, 0]).net().points);
    let is_straight =
        points.into_iter().all(|&[x, y, z, w]| distance_to_segment(Vec3::new(x, y, z) / w, ends) <= slack);
    (is_straight && (end - start).norm() > slack).then_some(ends)
}

fn distance_to_segment(point: Vec3, [start, end]: [Vec3; 2]) -> f64 {
    let chord = end - start;
    (point - start - chord * ((point - start).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0)).norm()
}

/// The side of the curve and its leads. Nothing unless the pair is a line and a curve.
pub(super) fn leads(pair: &Pair) -> Option<(usize, Vec<Lead>)> {
    if !pair.shapes[1].spline.is_curve() {
        return None;
    }
    let (side, segment) = [0, 1]
        .into_iter()
        .find_map(|side| Some((side, as_segment(pair.shapes[1 - side].spline, pair.negligible())?)))?;
    let (curve, shift) = (pair.shapes[side].spline, pair.shapes[1 - side].offset - pair.shapes[side].offset);
    let segment = segment.map(|end| end + shift);
    let coarse = curve.coarse_bows()?;
    // Twice the arcs' error leaves ample room for the rounding of the cuts.
    let band = 2.0 * coarse.error + pair.tolerance;

    let mut leads = Vec::new();
    coarse.for_each_near(
        |centre, radius| distance_to_segment(centre, segment) <= radius + band,
        |bow| {
            for [first, start, last] in near_parts(bow, segment, band) {
                let [first, start, last] = [first, start, last]
                    .map(|share| curve.locate([bow.range[0] + (bow.range[1] - bow.range[0]) * share, 0.0]));
                for span in first.patch[0]..=last.patch[0] {
                    let within = |site: Site| (f64::from(site.patch[0]) - f64::from(span) + site.at[0]).clamp(0.0, 1.0);
                    leads.push(Lead { span, range: [within(first), within(last)], start: within(start) });
                }
            }
        },
    );
    Some((side, leads))
}

/// The parts of an arc that are within `band` of a line, as seen along the arc's axis. Each is three
/// shares of the arc's range: its start, the cut with the line or else its middle, and its end.
fn near_parts(bow: &Bow, [start, end]: [Vec3; 2], band: f64) -> SmallVec<[[f64; 3]; 2]> {
    let ([first, corner, last], direction) = (bow.points, (end - start).normalize());
    let chord = last - first;
    let axis = unit(if bow.is_line() { chord.cross(&direction) } else { (corner - first).cross(&chord) })
        .unwrap_or_else(|| perpendicular(direction));
    let across = unit(axis.cross(&direction))
        .filter(|_| axis.cross(&direction).norm() > f64::EPSILON.cbrt())
        .unwrap_or_else(|| perpendicular(direction));
    let height = |point: Vec3| (point - start).dot(&across);

    // Where the arc meets the parallel to the line at `level`.
    let cuts = |level: f64| -> SmallVec<[f64; 2]> {
        if bow.is_line() {
            let share = (level - height(first)) / (height(last) - height(first));
            return (0.0..=1.0).contains(&share).then(|| bow.share_at(first + chord * share)).into_iter().collect();
        }
        let centre = bow.centre();
        let (radius, offset) = ((first - centre).norm(), level - height(centre));
        let half = ((radius - offset) * (radius + offset)).sqrt();
        let points = [-half, half].map(|along| centre + across * offset + across.cross(&axis) * along);
        points
            .into_iter()
            .filter(|point| (point - first).dot(&(bow.middle() - centre)) >= 0.0)
            .map(|point| bow.share_at(point))
            .collect()
    };
    let mut ends: SmallVec<[f64; 6]> = [0.0, 1.0].into_iter().chain(cuts(-band)).chain(cuts(band)).collect();
    ends.sort_by(f64::total_cmp);
    let on_line = cuts(0.0);
    let near = ends.windows(2).filter(|part| height(bow.point(0.5 * (part[0] + part[1]))).abs() <= band);
    near.map(|part| {
        [
            part[0],
            on_line.iter().copied().find(|cut| (part[0]..=part[1]).contains(cut)).unwrap_or(0.5 * (part[0] + part[1])),
            part[1],
        ]
    })
    .collect()
}

/// Newton's method on the two conditions that the gap be at right angles to the curve, on `side`,
/// and to the line. It stays within the cells.
pub(super) fn distance_newton(pair: &Pair, cells: [&Cell; 2], side: usize, start: f64) -> Approach {
    let mut sites = cells.map(|cell| cell.site([0.5, 0.0]));
    sites[side].at[0] = start.clamp(cells[side].lo[0], cells[side].hi[0]);
    for step_count in 0..8 {
        let jets = pair.jets(&sites);
        let (gap, tangent, along) =
            (jets[side].point - jets[1 - side].point, jets[side].tangents[0], jets[1 - side].tangents[0]);
        let beside = pair.shapes[side].jet(Site { at: [sites[side].at[0] + f64::EPSILON.sqrt(), 0.0], ..sites[side] });
        // The first step starts from anywhere on the line, where the gap says nothing of the bend's effect.
        let bend = if step_count == 0 { 0.0 } else { gap.dot(&(beside.tangents[0] - tangent)) / f64::EPSILON.sqrt() };
        let (a, b, c) = (tangent.norm_squared() + bend, tangent.dot(&along), along.norm_squared());
        let (f, g) = (gap.dot(&tangent), gap.dot(&along));
        let steps = [(b * g - c * f) / (a * c - b * b), (a * g - b * f) / (a * c - b * b)];
        if !(steps[0] + steps[1]).is_finite() {
            break;
        }
        for (side, step) in [side, 1 - side].into_iter().zip(steps) {
            sites[side].at[0] = (sites[side].at[0] + step).clamp(cells[side].lo[0], cells[side].hi[0]);
        }
        if (tangent * steps[0]).norm().max((along * steps[1]).norm()) <= pair.negligible() {
            break;
        }
    }
    Approach::new(pair, sites, &pair.shapes[0].jet(sites[0]), &pair.shapes[1].jet(sites[1]))
}
