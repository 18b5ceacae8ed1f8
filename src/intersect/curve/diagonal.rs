//! A curve against itself: setting aside the trivial solution, at which both parameters are equal.

use crate::geometry::Site;
use crate::intersect::pair::{Pair, Sites};
use crate::numeric::unit;
use crate::search::{Verdict, Visit};

/// The position along the curve, on which each span counts one.
pub(super) fn position(site: Site) -> f64 {
    f64::from(site.patch[0]) + site.at[0]
}

/// How far the second position is ahead of the first, round the seam if there is one.
pub(super) fn ahead(pair: &Pair, from: f64, to: f64) -> f64 {
    let wraps = to < from && pair.shapes[0].is_closed(0);
    to - from + if wraps { f64::from(pair.shapes[0].spline.bases[0].span_count()) } else { 0.0 }
}

/// Whether the curve between two sites, one way or the other, stays within the tolerance of them.
pub(super) fn is_trivial(pair: &Pair, sites: &Sites) -> bool {
    let (curve, [first, second]) = (&pair.shapes[0], sites.map(position));
    let (start, spans) = (curve.point(sites[0]), curve.spline.bases[0].span_count());
    let stays = |from: f64, to: f64| {
        let length = ahead(pair, from, to);
        let samples = 4 * (1 + length as u32) * curve.spline.degree()[0] as u32;
        length >= 0.0
            && (1..samples).all(|i| {
                let at = from + length * f64::from(i) / f64::from(samples);
                (curve.point(Site { patch: [at as u32 % spans, 0], at: [at.fract(), 0.0] }) - start).norm()
                    <= pair.same_place()
            })
    };
    stays(first, second) || stays(second, first)
}

/// Decides for two cells that are in the wrong order, overlap, or adjoin; nothing for any others.
pub(super) fn decide(pair: &Pair, visit: &Visit) -> Option<Verdict> {
    let [first, second] = visit.cells.map(|cell| [0.0, 1.0].map(|end| position(cell.site([end, 0.0]))));
    if second[1] <= first[0] {
        return Some(Verdict::Settled);
    }
    if first[1] < second[0] && ahead(pair, second[1], first[0]) != 0.0 {
        return None;
    }
    // A piece that runs one way along some direction cannot meet itself.
    let [a, b] = visit.cells.map(|cell| &cell.enclosure);
    let heading = unit(unit(a.tangents[0].centre).unwrap_or_default() + unit(b.tangents[0].centre).unwrap_or_default());
    let is_monotone =
        heading.is_some_and(|heading| [a, b].iter().all(|cell| cell.tangents[0].along(&heading, 1.0).lo > 0.0));
    let is_tiny = a.size().max(b.size()) <= pair.tolerance / 2.0;
    Some(if is_monotone || is_tiny { Verdict::Settled } else { visit.shorten(usize::from(b.size() > a.size())) })
}
