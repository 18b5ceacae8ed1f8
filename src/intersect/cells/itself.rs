//! A surface against itself: setting aside the trivial solution, at which both sites are the same.
//!
//! Between two points of cells that touch, there is a path within them that is monotone in u and
//! in v. So if every derivative by u of either cell and every one by v turn the same way about some
//! direction, the two points differ. Where that fails however small the cells are, the surface has
//! a pole or a pinch point.

use crate::geometry::{Beyond, Enclosure, Placed, Site};
use crate::intersect::graph::is_at_pole;
use crate::intersect::pair::{Pair, Sites};
use crate::numeric::{Affine, Vec3, unit};
use crate::search::{Verdict, Visit};

pub(crate) enum Diagonal {
    /// The cells do not touch, and are searched like any others.
    Off,
    On(Verdict),
    Pinch(Site),
}

/// The range of a cell in one parameter, on a scale on which each span counts one.
fn positions([lo, hi]: [Site; 2], axis: usize) -> [f64; 2] {
    [lo, hi].map(|site| f64::from(site.patch[axis]) + site.at[axis])
}

/// Whether two boxes of parameters touch, also across a seam.
pub(crate) fn touch(shape: &Placed, [first, second]: [[Site; 2]; 2]) -> bool {
    (0..2).all(|axis| {
        let (a, b, period) =
            (positions(first, axis), positions(second, axis), f64::from(shape.spline.bases[axis].span_count()));
        a[0] <= b[1] && b[0] <= a[1] || shape.is_closed(axis) && (a[1] - b[0] >= period || b[1] - a[0] >= period)
    })
}

/// Estimates whether the surface between two boxes of parameters is, somewhere, only a few tolerances
/// wide, as it is next to a pole or where a derivative vanishes. They then count as touching.
fn all_but_touch(pair: &Pair, [first, second]: [[Site; 2]; 2]) -> bool {
    let shape = &pair.shapes[1];
    let [first, second] = [first, second].map(|ends| ends.map(|site| shape.spline.global(site)));
    // In each parameter, each end of the overlap of the ranges; or their nearest ends, also over a seam.
    let [along_u, along_v] = [0, 1].map(|k| {
        let (lo, hi) = (first[0][k].max(second[0][k]), first[1][k].min(second[1][k]));
        let [start, end] = shape.spline.bases[k].domain;
        let round = [first[1][k].max(second[1][k]), first[0][k].min(second[0][k]) + (end - start)];
        if lo <= hi { [[lo; 2], [hi; 2]] } else { [[hi, lo], if shape.is_closed(k) { round } else { [hi, lo] }] }
    });
    let point = |u: [f64; 2], v: [f64; 2], share: f64| {
        let wrapped = |k: usize, [from, to]: [f64; 2]| {
            let (t, [start, end]) = (from + (to - from) * share, shape.spline.bases[k].domain);
            if t > end && shape.is_closed(k) { t - (end - start) } else { t }
        };
        shape.point(shape.spline.locate([wrapped(0, u), wrapped(1, v)]))
    };
    let is_narrow = |(u, v): ([f64; 2], [f64; 2])| {
        let start = point(u, v, 0.0);
        [1.0, 0.5, 0.2, 0.7].into_iter().all(|share| (point(u, v, share) - start).norm() <= pair.sliver())
    };
    along_u.into_iter().flat_map(|u| along_v.map(|v| (u, v))).any(is_narrow)
}

/// Whether two sites are one place of one sheet.
pub(crate) fn is_trivial(pair: &Pair, sites: &Sites) -> bool {
    all_but_touch(pair, sites.map(|site| [site; 2]))
}

/// Whether two cells are within a few of their own widths of each other in the parameters.
pub(crate) fn are_neighbours(pair: &Pair, visit: &Visit) -> bool {
    touch(&pair.shapes[0], visit.cells.map(|cell| [-2.0, 3.0].map(|end| cell.site([end; 2]))))
}

/// `lift` takes the first cell's sites to the surface, and `axes` are the surface's parameters that
/// its own stand for: it may be a piece of a line.
pub(crate) fn decide(pair: &Pair, visit: &Visit, lift: impl Fn(Site) -> Site, axes: &[usize]) -> Diagonal {
    let ([a, b], shape) = (visit.cells.map(|cell| &cell.enclosure), &pair.shapes[1]);
    let corners = [
        [0.0, 1.0].map(|end| lift(visit.cells[0].site([end; 2]))),
        [0.0, 1.0].map(|end| visit.cells[1].site([end; 2])),
    ];
    let is_small = a.size().max(b.size()) <= pair.pole();
    if is_small && shape.is_near_pole(corners[1][0], 3.0 * pair.pole()) {
        return Diagonal::On(Verdict::Settled);
    }
    if !touch(shape, corners) && !all_but_touch(pair, corners) {
        return Diagonal::Off;
    }
    let along = |axis: usize| {
        axes.iter()
            .zip(&a.tangents)
            .filter(move |(own, _)| **own == axis)
            .map(|(_, tangent)| tangent)
            .chain([&b.tangents[axis]])
    };
    let mean = |axis: usize| along(axis).filter_map(|tangent| unit(tangent.centre)).sum::<Vec3>();
    let normal = mean(0).cross(&mean(1));
    let turns = |u: &Affine<3>| along(1).all(|v| v.cross(&normal).dot(u).lo > 0.0);

    if along(0).all(turns) {
        return Diagonal::On(Verdict::Settled);
    }
    let scale = shape.patch(corners[1][0].patch).enclosure.size();
    let is_pinched = |cell: &Enclosure| {
        cell.length[0].min(cell.length[1]) <= pair.tolerance && cell.size().powi(2) <= pair.tolerance * scale
    };
    if is_pinched(a) && is_pinched(b) && !shape.is_near_pole(corners[1][0], pair.plain_contact(scale)) {
        return Diagonal::Pinch(visit.cells[1].site([0.5; 2]));
    }
    // In a span that is far narrower than the tolerance, rounding may hide the derivatives at any size.
    if a.size().max(b.size()) <= pair.tolerance {
        return Diagonal::On(Verdict::Settled);
    }
    // The parameters, not the lengths, are what shrinks evenly towards a pinch point.
    let widths = visit.cells.map(|cell| [0, 1].map(|k| cell.hi[k] - cell.lo[k]));
    let widest = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(|&(side, axis)| side == 1 || axis < axes.len());
    let is_by_pole = shape.edges().any(|(axis, far)| shape.is_pole(corners[1][0].patch, axis, far));
    Diagonal::On(match widest.max_by(|x, y| widths[x.0][x.1].total_cmp(&widths[y.0][y.1])) {
        Some((side, axis)) if !is_by_pole => Verdict::Halve { side, axis },
        _ => visit.shorten(usize::from(b.size() > a.size())),
    })
}

/// The site nearby at which the two derivatives are parallel, by Gauss-Newton steps on their cross product.
/// Nothing if they are so along a whole line.
pub(crate) fn pinch_point(pair: &Pair, start: Site) -> Option<Sites> {
    let shape = &pair.shapes[0];
    let area = |site: Site| shape.jet(site).tangents[0].cross(&shape.jet(site).tangents[1]);
    let mut site = start;
    for _ in 0..8 {
        let slopes = [0, 1].map(|k| {
            let mut beside = site;
            beside.at[k] += f64::EPSILON.sqrt();
            (area(beside) - area(site)) / f64::EPSILON.sqrt()
        });
        if slopes[0].cross(&slopes[1]).norm()
            <= f64::EPSILON.cbrt() * (slopes[0].norm_squared() + slopes[1].norm_squared())
            && area(site).norm() <= pair.tolerance * pair.scale_at(&[site; 2])
        {
            return None;
        }
        let step = Placed { resolution: slopes[0].norm().max(slopes[1].norm()) * f64::EPSILON.sqrt(), ..*shape }
            .least_squares(&slopes, -area(site), [false; 2]);
        site = Some(shape.moved(site, step, Beyond::Stop))
            .filter(|next| area(*next).norm() < area(site).norm())
            .unwrap_or(site);
    }
    Some([site; 2]).filter(|sites| !is_at_pole(pair, sites))
}
