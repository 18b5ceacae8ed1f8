//! Cuts open a face that goes round its surface, so that it is a region of the plane.
//!
//! The loops are cut at the sides of a window of one period, and moved into it. Each part that leaves the window is joined
//! anticlockwise along its rim to the next that comes in.

use super::chains::Chain;
use super::chart::Chart;
use super::trim::{Piece, Side, extent};
use crate::error::{Result, require};
use crate::numeric::Vec2;
use crate::numeric::chebyshev::ORDER;

/// A seam is sought in this many of the widest stretches in which no piece ends.
const CANDIDATES: usize = 16;

/// The closed contours of a face that has no outer loop.
pub(super) fn cut_open(chart: &Chart, chains: Vec<Chain>) -> Result<Vec<Vec<Piece>>> {
    let [lo, hi] = extent(chains.iter().flat_map(|chain| &chain.pieces));
    let ranges = [0, 1].map(|axis| match chart.domain[axis] {
        [start, end] if chart.is_closed[axis] => {
            let cut = seam(chart, &chains, axis);
            [cut, cut + (end - start)]
        }
        [start, end] => {
            [if start.is_finite() { start } else { lo[axis] - 1.0 }, if end.is_finite() { end } else { hi[axis] + 1.0 }]
        }
    });
    let window = Window { chart, corners: [0, 1].map(|end| Vec2::new(ranges[0][end], ranges[1][end])) };
    let (mut contours, mut parts) = (Vec::new(), Vec::new());
    for chain in chains {
        let mut pieces = window.moved_in(chain.pieces);
        let is_cut = |a: &Piece, b: &Piece| chart.laps(a.end() - b.start()) != Vec2::zeros();
        match (0..pieces.len()).find(|&i| is_cut(&pieces[(i + pieces.len() - 1) % pieces.len()], &pieces[i])) {
            None => contours.push(pieces),
            Some(first) => {
                pieces.rotate_left(first);
                parts.extend(pieces.chunk_by(|a, b| !is_cut(a, b)).map(<[Piece]>::to_vec));
            }
        }
    }
    if parts.is_empty() {
        contours.push(window.rim((window.corners[0], 0.0), (window.corners[0], 4.0))?);
    }
    let places: Vec<[(Vec2, f64); 2]> = parts.iter_mut().map(|part| window.pin(part)).collect();
    let mut is_used = vec![false; parts.len()];
    while let Some(first) = is_used.iter().position(|used| !used) {
        let (mut contour, mut own) = (Vec::new(), first);
        while !is_used[own] {
            is_used[own] = true;
            let exit = places[own][1];
            let way = |part: usize| (places[part][0].1 - exit.1).rem_euclid(4.0);
            let open = (0..parts.len()).filter(|&part| !is_used[part] || part == first);
            let next = open.min_by(|&a, &b| way(a).total_cmp(&way(b))).unwrap_or(first);
            contour.append(&mut parts[own]);
            contour.extend(window.rim(exit, (places[next][0].0, exit.1 + way(next)))?);
            own = next;
        }
        contours.push(contour);
    }
    // Moving by periods rounds the two ends of a joint apart.
    for contour in &mut contours {
        (0..contour.len()).for_each(|i| contour[i].points[0] = contour[(i + contour.len() - 1) % contour.len()].end());
    }
    Ok(contours)
}

/// A value of a closed parameter that crosses the fewest pieces, and is far from their ends.
fn seam(chart: &Chart, chains: &[Chain], axis: usize) -> f64 {
    let ([start, _], period) = (chart.domain[axis], chart.periods()[axis]);
    let pieces = || chains.iter().flat_map(|chain| &chain.pieces);
    let reduced = |piece: &Piece| start + (piece.start()[axis] - start).rem_euclid(period);
    let mut ends: Vec<f64> = pieces().map(reduced).collect();
    ends.sort_by(f64::total_cmp);
    let Some(&last) = ends.last() else { return start };
    // A band on a torus is cut beside it, where there is room.
    let floor = chains.iter().find(|chain| chain.laps[axis] == 0.0 && chain.is_ring() && chain.is_floor(1 - axis));
    let lowest = floor.and_then(|ring| ring.pieces.iter().min_by(|a, b| a.start()[axis].total_cmp(&b.start()[axis])));
    let mut stretches: Vec<[f64; 2]> =
        [last - period].iter().chain(&ends).zip(&ends).map(|(&lo, &hi)| [lo, hi]).collect();
    let rank =
        |&[lo, hi]: &[f64; 2]| if lowest.is_some_and(|own| reduced(own) == hi) && lo < hi { period } else { hi - lo };
    stretches.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    let crossings = |&cut: &f64| {
        let lap = |corner: Vec2| ((corner[axis] - cut) / period).floor();
        pieces().map(|piece| piece.corners().map(lap)).filter(|[lo, hi]| lo != hi).count()
    };
    let is_wide = |[lo, hi]: &&[f64; 2]| hi - lo > period / (CANDIDATES * ends.len()) as f64;
    stretches
        .iter()
        .filter(is_wide)
        .take(CANDIDATES)
        .map(|[lo, hi]| 0.5 * (lo + hi))
        .min_by_key(crossings)
        .unwrap_or(start)
}

struct Window<'a> {
    chart: &'a Chart,
    corners: [Vec2; 2],
}

impl Window<'_> {
    fn moved_in(&self, mut pieces: Vec<Piece>) -> Vec<Piece> {
        for axis in (0..2).filter(|&axis| self.chart.is_closed[axis]) {
            let (cut, period) = (self.corners[0][axis], self.chart.periods()[axis]);
            let lap = |at: Vec2| ((at[axis] - cut) / period).floor();
            let parts = |piece: &Piece| {
                let [first, last] = piece.corners().map(|corner| lap(corner) as i32);
                let lines = (first..last).map(|lap| cut + period * f64::from(lap + 1));
                let mut shares: Vec<f64> = lines.flat_map(|line| piece.crossings(axis, line)).collect();
                shares.sort_by(f64::total_cmp);
                let (mut parts, mut done) = (vec![*piece], 0.0);
                for share in shares.into_iter().filter(|&share| 0.0 < share && share < 1.0) {
                    let rest = parts.pop().unwrap_or(*piece);
                    parts.extend(rest.split((share - done) / (1.0 - done)));
                    done = share;
                }
                parts
            };
            pieces = pieces.iter().flat_map(parts).collect();
            pieces.iter_mut().for_each(|piece| piece.shift(Vec2::ith(axis, -period * lap(piece.at(0.5)))));
        }
        pieces
    }

    /// Puts both ends of a part exactly on the nearest seam. Returns each, with its place on the rim, which runs from 0 to 4.
    fn pin(&self, part: &mut [Piece]) -> [(Vec2, f64); 2] {
        let [lo, hi] = self.corners;
        [(0, 0), (part.len() - 1, ORDER - 1)].map(|(piece, point)| {
            let at = &mut part[piece].points[point];
            let share = (*at - lo).component_div(&(hi - lo)).map(|own| own.clamp(0.0, 1.0));
            let off = |axis: usize| if self.chart.is_closed[axis] { share[axis].min(1.0 - share[axis]) } else { 1.0 };
            let axis = usize::from(off(1) < off(0));
            let is_far = share[axis] > 0.5;
            at[axis] = self.corners[usize::from(is_far)][axis];
            let place = match (axis, is_far) {
                (1, false) => share.x,
                (0, true) => 1.0 + share.y,
                (1, true) => 3.0 - share.x,
                _ => 4.0 - share.y,
            };
            (*at, place)
        })
    }

    /// The pieces along the rim between two of its points.
    fn rim(&self, (mut at, from): (Vec2, f64), (end, to): (Vec2, f64)) -> Result<Vec<Piece>> {
        let ([lo, hi], mut pieces) = (self.corners, Vec::new());
        for side in from.floor() as usize..to.ceil() as usize {
            let corner = [Vec2::new(hi.x, lo.y), hi, Vec2::new(lo.x, hi.y), lo][side % 4];
            let ([axis, far], next) =
                ([[1, 0], [0, 1], [1, 1], [0, 0]][side % 4], if to <= (side + 1) as f64 { end } else { corner });
            require!(
                self.chart.is_closed[axis] || self.chart.poles[axis][far],
                "its loops do not enclose a part of its surface"
            );
            pieces.push(Piece::straight(
                at,
                next,
                if self.chart.is_closed[axis] { Side::Seam } else { Side::Pole(None) },
            ));
            at = next;
        }
        Ok(pieces)
    }
}
