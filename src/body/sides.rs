//! Decides on which side of each loop a face is, and turns the loops to have it on their left.

use super::chains::Chain;
use super::chart::Chart;
use super::sketch::Trimming;
use super::trim::{Side, extent, winding};
use crate::geometry::Carrier;
use crate::numeric::Vec2;

/// Directs the chains, and says whether one of them goes round the outside of the face. Holes are then moved into it.
pub(super) fn direct(chart: &Chart, chains: &mut [Chain], trimming: Trimming) -> bool {
    let areas: Vec<f64> = chains.iter().map(|chain| if chain.is_ring() { 0.0 } else { chain.area() }).collect();
    let has_rings = chains.iter().any(Chain::is_ring);
    let Some(outer) = (0..chains.len()).max_by(|&i, &j| areas[i].abs().total_cmp(&areas[j].abs())) else {
        return false;
    };
    // Files do not agree on the normal of a torus that reaches its axis.
    let is_spindle = matches!(chart.carrier, Carrier::Torus { major, .. } if major != 0.0 && !chart.is_closed[1]);
    let has_outer = !has_rings
        && match trimming {
            Trimming::Directed => areas[outer] > 0.0,
            Trimming::Enclosed if chart.is_without_border() && !is_spindle => {
                areas.iter().any(|&area| area > 0.0) || has_seam(&chains[outer]) || is_sliver(chart, &chains[outer])
            }
            Trimming::Holed => !chart.is_without_border(),
            _ => true,
        };
    if has_rings && trimming != Trimming::Directed {
        direct_rings(chart, chains.iter_mut().filter(|chain| chain.is_ring()).collect());
    }
    if has_outer && areas[outer] < 0.0 {
        chains[outer].reverse();
    }
    for i in (0..chains.len()).filter(|&i| !(has_outer && i == outer)) {
        let shift = if has_outer { shift_into(chart, &chains[i], &chains[outer]) } else { Some(Vec2::zeros()) };
        chains[i].pieces.iter_mut().for_each(|piece| piece.shift(shift.unwrap_or_default()));
        // A loop outside the outer one bounds a second part of the face.
        let is_backwards = if shift.is_some() { areas[i] > 0.0 } else { areas[outer] < 0.0 };
        if is_backwards && !chains[i].is_ring() {
            chains[i].reverse();
        }
    }
    has_outer
}

fn has_seam(chain: &Chain) -> bool {
    let mut edges: Vec<usize> = chain.uses.iter().map(|own| own.0).collect();
    edges.sort_unstable();
    edges.windows(2).any(|pair| pair[0] == pair[1])
}

/// Whether a loop is no wider than its gaps, so that its direction is an accident.
fn is_sliver(chart: &Chart, chain: &Chain) -> bool {
    let (mut length, mut stretch) = (0.0, 0.0_f64);
    for piece in &chain.pieces {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| chart.jet(piece.at(share)));
        length += (middle.point - start.point).norm() + (end.point - middle.point).norm();
        stretch = stretch.max(middle.tangents[0].cross(&middle.tangents[1]).norm());
    }
    chain.area().abs() * stretch <= length * chain.gaps.iter().map(|own| own.1).fold(0.0, f64::max)
}

/// Rings take turns to have the face above and below them. An odd one has a pole on the face's side.
fn direct_rings(chart: &Chart, mut rings: Vec<&mut Chain>) {
    let around = usize::from(rings[0].laps.x == 0.0);
    if chart.is_closed[1 - around] {
        // On a torus either side is a face, so only the directions can tell.
        if let [first, second] = &mut rings[..]
            && first.laps == second.laps
        {
            second.reverse();
        }
        return;
    }
    rings.sort_by(|a, b| a.level(around).total_cmp(&b.level(around)));
    let starts_with_floor = match chart.poles[1 - around] {
        _ if rings.len().is_multiple_of(2) => true,
        [low, high] if low != high => high,
        _ => rings[0].is_floor(around),
    };
    for (i, ring) in rings.into_iter().enumerate() {
        if ring.is_floor(around) != (i.is_multiple_of(2) == starts_with_floor) {
            ring.reverse();
        }
    }
}

/// The whole periods that move a hole into the outer loop, if any do.
fn shift_into(chart: &Chart, hole: &Chain, outer: &Chain) -> Option<Vec2> {
    let mut edges = hole.pieces.iter().filter(|piece| matches!(piece.side, Side::Edge(_)));
    // A hole may touch the outer loop, at a vertex or halfway along an edge.
    const SHARE: f64 = 0.382;
    let (at, periods) = (edges.next()?.at(SHARE), chart.periods());
    if periods == Vec2::zeros() {
        return (winding(&outer.pieces, at) != 0).then_some(periods);
    }
    let [lo, hi] = extent(&outer.pieces);
    let [along, across] = [0, 1].map(|k| match periods[k] {
        0.0 => 0..=0,
        period => ((lo[k] - at[k]) / period).ceil() as i32..=((hi[k] - at[k]) / period).floor() as i32,
    });
    let mut shifts =
        along.flat_map(|i| across.clone().map(move |j| periods.component_mul(&Vec2::new(i.into(), j.into()))));
    shifts.find(|shift| winding(&outer.pieces, at + shift) != 0)
}
