//! Two cells whose normals are proved apart: do they share a single arc, and where?
//!
//! The chord between two common points is at right angles to a normal of each cell. So if one
//! parameter's direction is nowhere tangent to the other cell, the other parameter is monotone
//! along the intersection. If no parameter can turn round at an edge of the cells, the
//! intersection cannot leave them and come back, and one point of it stands for all.

use crate::intersect::construct::station::{Hold, Planes, Station};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{parameters, sites};
use crate::numeric::{Affine, Interval, Vec4, unit};
use crate::search::{Verdict, Visit};

/// For each of the four parameters, a multiple of its rate along the intersection. The two of one
/// cell share the factor.
pub(super) struct Rates([Interval; 4]);

impl Rates {
    /// Nothing unless the cells are proved to meet at more than the angle `steep`.
    pub fn new(visit: &Visit, normals: [&Affine<2>; 2], steep: f64) -> Option<Self> {
        // Both derivatives of a skew cell may run nearly along the other cell, which only the normals then tell from a tangency.
        let are_apart = || {
            let along = unit(normals[0].centre.cross(&normals[1].centre));
            along.is_some_and(|along| normals[0].cross(&along).dot(normals[1]).least() > steep)
        };
        let rates = |side: usize| {
            let own = &visit.cells[side].enclosure;
            let rates = [1, 0].map(|axis| own.tangents[axis].dot(normals[1 - side]));
            let rises = |least: f64| (0..2).any(|k| rates[k].least() > least * own.length[1 - k]);
            (rises(steep) || rises(0.0) && are_apart()).then_some(rates)
        };
        let ([u, v], [s, t]) = (rates(0)?, rates(1)?);
        Some(Self([u, v, s, t]))
    }

    /// A point of the one arc, or how to subdivide further.
    pub fn single_arc(&self, pair: &Pair, visit: &Visit) -> Result<Sites, Verdict> {
        let found = point_within(pair, visit).ok_or_else(|| visit.split_more_bent())?;
        for k in (0..4).filter(|&k| self.0[k].least() == 0.0) {
            let (side, axis, cell) = (k / 2, k % 2, visit.cells[k / 2]);
            // How far, in widths of the cell, the parameter can change while the other crosses it.
            let drift = self.0[k].most() / self.0[k ^ 1].least();
            let share = (found[side].at[axis] - cell.lo[axis]) / (cell.hi[axis] - cell.lo[axis]);
            if drift > share.min(1.0 - share) + pair.apart() / cell.enclosure.tangents[axis].longest() {
                let is_long = cell.enclosure.length[1 - axis] > 4.0 * visit.cells[1 - side].enclosure.size();
                return Err(if is_long { Verdict::Halve { side, axis: 1 - axis } } else { visit.split_more_bent() });
            }
        }
        Ok(found)
    }
}

/// A common point inside both cells: the middle of what they leave of the tangent line, corrected.
fn point_within(pair: &Pair, visit: &Visit) -> Option<Sites> {
    let [lo, hi] = [0.0, 1.0].map(|end| parameters(&visit.cells.map(|cell| cell.site([end; 2]))));
    let patches = visit.cells.map(|cell| cell.patch);
    let touches = |at: Vec4| {
        let [a, b] = pair.jets(&sites(patches, at));
        (a.point - b.point).norm() <= pair.touch()
    };
    let mut at = (lo + hi) * 0.5;
    let planes = Planes::new(&pair.jets(&sites(patches, at)));
    let (point, step) = planes.meet(&at, Hold::Nearest);
    let mut station = planes.station(at + step, point)?;
    for _ in 0..2 {
        let (mut enters, mut leaves) = (f64::NEG_INFINITY, f64::INFINITY);
        for k in 0..4 {
            // A parameter that all but keeps its value, as along a knot line, does not clip the line.
            let room = (hi[k] - lo[k]) / 1024.0;
            let ends = [lo[k] - room, hi[k] + room].map(|end| (end - station.at[k]) / station.rate[k]);
            (enters, leaves) = (enters.max(ends[0].min(ends[1])), leaves.min(ends[0].max(ends[1])));
        }

        if enters > leaves {
            return None;
        }
        at = station.at + station.rate * (0.5 * (enters + leaves));
        station = Station::solve(pair, patches, at, Hold::Nearest)?;
        let inside: Vec4 = station.at.sup(&lo).inf(&hi);
        if inside == station.at || touches(inside) {
            return Some(sites(patches, inside));
        }
    }
    None
}
