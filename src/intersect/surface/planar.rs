//! Reads a model of the gap: where it vanishes, and where it is level within the tolerance.
//!
//! The model's square is halved until each piece is apart, outside the target, steep, wholly within
//! the tolerance, or a trough whose floor is. Each piece that is not dropped gives starting points.

use super::model::{LEAST_COSINE, Model, REMAINDER};
use super::survey::Findings;
use super::trough::{self, Floor};
use crate::control::Meter;
use crate::geometry::Site;
use crate::intersect::pair::{Pair, Sites};
use crate::numeric::chebyshev::ORDER;
use crate::numeric::roots::sign_changes;
use crate::numeric::{Interval, LANES, Net, Quad, basis, halve, rounding};
use crate::search::Cell;

/// A part of the model's square, with the model over it.
#[derive(Clone, Copy)]
struct Piece<'a> {
    net: Net<'a>,
    lo: [f64; 2],
    width: [f64; 2],
    depth: usize,
}

struct Reader<'a, 'b> {
    pair: &'a Pair<'a>,
    cells: [&'a Cell; 2],
    is_swapped: bool,
    /// The change of each of the target's parameters that moves it by about the tolerance.
    unit: [f64; 2],
    /// The ranges of the target's parameters that this patch answers for.
    footprint: [Interval; 2],
    /// The largest coefficient of each channel, for the rounding of a subdivision.
    sizes: Quad,
    findings: &'a mut Findings,
    meter: &'a mut Meter<'b>,
}

/// Adds the model's starting points to `findings`; false if the meter ran out. The pair and the
/// cells are in the model's order, and `is_swapped` if that is not the caller's.
pub(super) fn read(
    pair: &Pair,
    model: &Model,
    cells: [&Cell; 2],
    is_swapped: bool,
    findings: &mut Findings,
    meter: &mut Meter,
) -> bool {
    let unit = model.speed.map(|speed| pair.tolerance / speed);
    // Contact within half a tolerance of a border is that border's; at a knot line the patches overlap.
    let inset = |axis: usize, far: bool| {
        unit[axis] * if pair.shapes[1].neighbour(cells[1].patch, axis, far).is_some() { -4.0 } else { 0.5 }
    };
    let footprint = [0, 1].map(|axis| Interval::new(inset(axis, false), 1.0 - inset(axis, true)));
    let sizes = model.net().ranges().map(Interval::most);
    let mut reader = Reader { pair, cells, is_swapped, unit, footprint, sizes, findings, meter };
    reader.read(Piece { net: model.net(), lo: [0.0; 2], width: [1.0; 2], depth: 0 });
    !reader.meter.is_out()
}

impl Reader<'_, '_> {
    /// A gap wider than this proves the shapes apart.
    fn apart(&self) -> f64 {
        (self.pair.apart() + REMAINDER * self.pair.tolerance) / LEAST_COSINE
    }

    /// A gap narrower than this is contact.
    fn level(&self) -> f64 {
        self.pair.touch() - 0.5 * REMAINDER * self.pair.tolerance
    }

    fn read(&mut self, piece: Piece) {
        let ranges = piece.net.ranges();
        let [gap, s, t] = [0, 1, 2].map(|k| ranges[k].widened(rounding(ORDER * piece.depth) * self.sizes[k]));
        if !self.meter.spend(3)
            || [s, t].iter().zip(self.footprint).any(|(own, allowed)| own.hi < allowed.lo || own.lo > allowed.hi)
        {
            return;
        }
        let parts = |corner: &Quad| corner[0].abs() > self.level() && self.depth_inside(corner) > 0.0;
        self.findings.parted |= piece.net.corners().as_flattened().iter().any(parts);
        if gap.least() > self.apart() {
            return;
        }
        if gap.most() <= self.level() {
            return self.read_level(piece);
        }
        let slopes = [0, 1].map(|axis| piece.net.slopes(axis));
        let steeper = usize::from(slopes[1][0].least() > slopes[0][0].least());
        // Where the gap varies alike both ways, as at a saddle, a level piece must not be a long sliver.
        let longer = usize::from(
            piece.width[1] * self.cells[0].enclosure.length[1] > piece.width[0] * self.cells[0].enclosure.length[0],
        );
        let mut axis = if slopes[1 - longer][0].most() > 3.0 * slopes[longer][0].most() { 1 - longer } else { longer };
        // Downhill from here lies a zero, a level place or a border, and each has its own start. The
        // slope must outweigh the remainder, or two models could each leave their common edge to the other.
        if slopes[steeper][0].least() > 2.0 * REMAINDER * self.pair.tolerance && gap.least() > 0.0 {
            return;
        }
        if slopes[steeper][0].least() > 2.0 * self.pair.touch() {
            if self.read_steep(piece, [s, t], &slopes, steeper) {
                return;
            }
            axis = longer;
        } else {
            self.meter.spend(8);
            match trough::floor(piece.net, self.apart(), self.level()) {
                Floor::Apart => return,
                Floor::Level(path) => return self.read_trough(piece, &path),
                Floor::Unknown => {}
            }
        }
        self.halves(piece, axis, Self::read);
    }

    fn halves(&mut self, piece: Piece, axis: usize, mut read: impl FnMut(&mut Self, Piece)) {
        let mut halves = [[0.0; 4]; 2 * ORDER * ORDER];
        halve(piece.net, axis, &mut halves);
        let mut half = Piece { depth: piece.depth + 1, ..piece };
        half.width[axis] /= 2.0;
        for points in halves.chunks_exact(ORDER * ORDER) {
            read(self, Piece { net: Net { points, ..piece.net }, ..half });
            half.lo[axis] += half.width[axis];
        }
    }

    /// How far inside the target patch a value of the model is, in tolerances.
    fn depth_inside(&self, value: &Quad) -> f64 {
        let depth = |axis: usize| value[axis + 1].min(1.0 - value[axis + 1]) / self.unit[axis];
        depth(0).min(depth(1))
    }

    fn in_footprint(&self, value: &Quad) -> bool {
        (0..2).all(|axis| (self.footprint[axis].lo..=self.footprint[axis].hi).contains(&value[axis + 1]))
    }

    fn sites(&mut self, piece: Piece, at: [f64; 2], value: &Quad) -> Sites {
        self.meter.keep::<Sites>(1);
        let base = self.cells[0].site([0, 1].map(|k| piece.lo[k] + piece.width[k] * at[k])).clamped();
        let target = Site { patch: self.cells[1].patch, at: [value[1], value[2]] }.clamped();
        if self.is_swapped { [target, base] } else { [base, target] }
    }

    /// The gap is monotone along `steep`, so its zeros are arcs from edge to edge. False if an arc
    /// might pass through the target patch without ending in it.
    fn read_steep(&mut self, piece: Piece, spans: [Interval; 2], slopes: &[[Interval; 4]; 2], steep: usize) -> bool {
        let mut ends = smallvec::SmallVec::<[([f64; 2], Quad); 4]>::new();
        for (axis, far) in [(0, false), (0, true), (1, false), (1, true)] {
            let steps = [ORDER, 1];
            let edge: [Quad; ORDER] = std::array::from_fn(|i| {
                piece.net.points[usize::from(far) * (ORDER - 1) * steps[axis] + i * steps[1 - axis]]
            });
            for root in sign_changes(edge.map(|point| point[0]), self.pair.negligible()) {
                let mut at = [root; 2];
                at[axis] = f64::from(far);
                let weights = basis::<ORDER>(root);
                ends.push((
                    at,
                    std::array::from_fn(|k| edge.iter().zip(weights).map(|(point, weight)| point[k] * weight).sum()),
                ));
            }
        }
        if ends.is_empty() {
            return true;
        }
        for (axis, (own, allowed)) in spans.iter().zip(self.footprint).enumerate() {
            // The change of the target's parameter along an arc, as that crosses the piece.
            let drift = slopes[1 - steep][axis + 1] - slopes[steep][axis + 1] * slopes[1 - steep][0] / slopes[steep][0];
            if (own.lo < allowed.lo || own.hi > allowed.hi) && drift.least() == 0.0 && drift.most() > self.unit[axis] {
                return false;
            }
        }
        let outside = |value: &Quad| {
            [0, 1].map(|axis| [value[axis + 1] < self.footprint[axis].lo, value[axis + 1] > self.footprint[axis].hi])
        };
        let mut strays = ends.iter().filter(|end| !self.in_footprint(&end.1)).map(|end| outside(&end.1));
        // Two ends outside on different sides may belong to an arc that cuts a corner.
        if let Some(first) = strays.next() {
            let common =
                strays.fold(first, |all, own| [0, 1].map(|axis| [0, 1].map(|end| all[axis][end] && own[axis][end])));
            let is_tiny = (0..2).all(|axis| spans[axis].hi - spans[axis].lo <= self.unit[axis]);
            if common == [[false; 2]; 2] && !is_tiny {
                return false;
            }
        }
        for (at, value) in ends {
            if self.in_footprint(&value) {
                let sites = self.sites(piece, at, &value);
                self.findings.crossings.push(sites);
            }
        }
        true
    }

    fn read_trough(&mut self, piece: Piece, path: &[([f64; 2], Quad)]) {
        // A floor along the edge between two pieces must count in at least one.
        let counts =
            |(at, value): &([f64; 2], Quad)| at.iter().all(|t| (t - 0.5).abs() <= 0.625) && self.in_footprint(value);
        let stretches: Vec<_> =
            path.chunk_by(|a, b| counts(a) == counts(b)).filter(|stretch| counts(&stretch[0])).collect();
        for stretch in stretches {
            let (at, value) = stretch[stretch.len() / 2];
            let sites = self.sites(piece, at, &value);
            self.findings.contacts.push(sites);
        }
    }

    /// The whole piece is within the tolerance: its point deepest in the target starts a contact.
    fn read_level(&mut self, piece: Piece) {
        let at = [[0.5, 0.0, 0.0, 1.0, 1.0, 0.5, 0.25, 0.75], [0.5, 0.0, 1.0, 0.0, 1.0, 0.25, 0.5, 0.75]];
        let values = piece.net.values(&at);
        let value = |lane: usize| values.map(|channel| channel[lane]);
        let deepest = (0..LANES).max_by(|&i, &j| self.depth_inside(&value(i)).total_cmp(&self.depth_inside(&value(j))));
        let lane = deepest.filter(|_| self.depth_inside(&value(0)) < 0.0).unwrap_or(0);
        let sites = self.sites(piece, at.map(|lanes| lanes[lane]), &value(lane));
        self.findings.contacts.push(sites);
        // A level strip is only the floor of a valley.
        if piece.width[0].min(piece.width[1]) >= 0.25 {
            self.look_for_area(piece);
        }
    }

    /// Notes whether some of a level piece lies well inside the target patch.
    fn look_for_area(&mut self, piece: Piece) {
        const DEPTH: f64 = 4.0;
        let [_, s, t, _] = piece.net.ranges();
        let is_shallow = |(range, unit): (&Interval, f64)| range.hi.min(1.0 - range.lo) <= 2.0 * DEPTH * unit;
        if self.findings.has_area || [s, t].iter().zip(self.unit).any(is_shallow) || !self.meter.spend(2) {
            return;
        }
        self.findings.has_area =
            piece.net.corners().as_flattened().iter().any(|corner| self.depth_inside(corner) > DEPTH);
        if piece.depth < f64::MANTISSA_DIGITS as usize {
            self.halves(piece, usize::from(piece.width[1] > piece.width[0]), Self::look_for_area);
        }
    }
}
