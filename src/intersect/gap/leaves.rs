//! Labels the pieces of a model of the gap.
//!
//! The model's square is halved until each piece is one of these, by its Bernstein coefficients:
//!
//! - *level*: all within the band. It is a leaf.
//! - a *trough*: convex across, with a floor that is within the band. It is a row of leaves.
//! - *steep*: the gap is monotone along a parameter, so its zeros are arcs from edge to edge. Their ends are seeds.
//! - *apart*, or of one sign and falling towards a neighbour that holds whatever it is part of.

use smallvec::SmallVec;

use super::piece::{Footprint, Piece, Value};
use super::surface::Model;
use super::trough::{self, Floor, Trough};
use crate::control::Meter;
use crate::geometry::{PatchId, Site};
use crate::intersect::pair::{KnotLine, Pair, Sites};
use crate::intersect::span::{parameters, sites};
use crate::intersect::tolerances::{LEAST_ARC, REMAINDER};
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::roots::sign_changes;
use crate::numeric::{Interval, Vec4, rounding, value_at};
use crate::search::Cell;

/// A thin piece is at least this many leaves long, so that a ring of them is never taken for a small one.
const LEAST_ROW: usize = 4;

/// A stationary point is looked for in parts of a leaf that are halved this often.
const STATIONARY_DEPTH: usize = 6;

/// A slope counts as zero if it is this share of the largest beside it. Two models then never each leave a
/// stationary point on their common edge to the other.
const SLOPE_SLACK: f64 = 1.0 / 16.0;

/// A box of the parameters of two patches in which the gap is within the band, or has a floor that is.
#[derive(Clone)]
pub(crate) struct Leaf {
    pub patches: [PatchId; 2],
    pub bounds: [Vec4; 2],
    /// A point in the band: where the gap is stationary, if it is, and else well inside.
    pub witness: Vec4,
    /// The points of its outline, in the band, at which other leaves may adjoin.
    pub gates: SmallVec<[Vec4; 4]>,
    /// How far in space the gates may be from those leaves.
    pub margin: f64,
    /// Whether the gap may come within [`Distances::firm`](crate::intersect::tolerances::Distances::firm).
    pub is_firm: bool,
    /// Whether it may do so at a stationary point.
    pub is_stationary: bool,
    /// Whether the gap was seen to change its sign.
    pub has_zero: bool,
}

impl Leaf {
    pub fn sites(&self) -> Sites {
        sites(self.patches, self.witness)
    }
}

/// What the search of two patches has found where they are close.
#[derive(Default)]
pub(crate) struct Labels {
    pub leaves: Vec<Leaf>,
    /// Points near which the surfaces cross.
    pub seeds: Vec<Sites>,
    /// The knot lines, inside smooth faces, that are the floor of a valley.
    pub floors: Vec<KnotLine>,
    /// Whether the patches were seen beyond the band where they lie over each other.
    pub parted: bool,
}

struct Reader<'a, 'b> {
    pair: &'a Pair<'a>,
    cells: [&'a Cell; 2],
    is_swapped: bool,
    footprint: Footprint,
    /// The largest coefficient of each channel, for the rounding of a subdivision.
    sizes: [f64; 4],
    labels: &'a mut Labels,
    meter: &'a mut Meter<'b>,
}

/// Adds the model's leaves and seeds to `labels`; false if the meter ran out. The pair and the
/// cells are in the model's order, and `is_swapped` if that is not the caller's.
pub(crate) fn read(
    pair: &Pair,
    model: &Model,
    cells: [&Cell; 2],
    is_swapped: bool,
    labels: &mut Labels,
    meter: &mut Meter,
) -> bool {
    let (unit, face) = (model.speed.map(|speed| pair.tolerance / speed), pair.shapes[1].spline.face_of(cells[1].patch));
    // Contact within half a tolerance of an edge is that edge's. At other knot lines, patches that only adjoin are left
    // to those that overlap; the margin of a leaf reaches over what is between.
    let inset = |axis: usize, far: bool| unit[axis] * if face.ends_at(cells[1].patch, axis, far) { 0.5 } else { 0.25 };
    let ranges = [0, 1].map(|axis| [inset(axis, false), 1.0 - inset(axis, true)]);
    if ranges.iter().all(|[lo, hi]| lo <= hi) {
        let footprint = Footprint { ranges: ranges.map(|[lo, hi]| Interval::new(lo, hi)), unit };
        let sizes = model.net().ranges().map(Interval::most);
        let mut reader = Reader { pair, cells, is_swapped, footprint, sizes, labels, meter };
        reader.read(Piece { net: model.net(), lo: [0.0; 2], width: [1.0; 2], depth: 0 });
    }
    !meter.is_out()
}

impl Reader<'_, '_> {
    fn ranges(&self, piece: &Piece) -> [Interval; 4] {
        let ranges = piece.net.ranges();
        std::array::from_fn(|k| ranges[k].widened(rounding(ORDER * piece.depth) * self.sizes[k]))
    }

    /// An estimate of the length of a piece along each parameter.
    fn lengths(&self, piece: &Piece) -> [f64; 2] {
        [0, 1].map(|k| piece.width[k] * self.cells[0].enclosure.length[k])
    }

    fn read(&mut self, piece: Piece) {
        let (pair, ranges @ [gap, ..], lengths) = (self.pair, self.ranges(&piece), self.lengths(&piece));
        if !self.meter.spend(3) || self.footprint.misses(&ranges) {
            return;
        }
        let longer = usize::from(lengths[1] > lengths[0]);
        if gap.most() <= pair.level() {
            let row = LEAST_ROW as f64;
            let is_long = lengths[longer] > row * lengths[1 - longer] && piece.width[longer] * row > 1.0;
            return if is_long {
                piece.halves(longer, |half| self.read(half))
            } else {
                self.read_level(piece, &ranges)
            };
        }
        // Until the patches are seen to part they may coincide, and then only level pieces will do.
        if !self.labels.parted {
            let parts = |(_, value): &Value| value[0].abs() > pair.parted();
            self.labels.parted = piece.clipped(&self.footprint, &ranges).iter().any(parts);
        }
        if gap.least() > pair.parted() {
            return;
        }
        let slopes = [0, 1].map(|axis| piece.net.slopes(axis));
        let rises = slopes.map(|slopes| slopes[0]);
        let steeper = usize::from(rises[1].least() > rises[0].least());
        // Where the gap varies alike both ways, as at a saddle, a level piece must not be a long sliver.
        let mut axis = if rises[1 - longer].most() > 3.0 * rises[longer].most() { 1 - longer } else { longer };
        let (rise, other) = (rises[steeper], rises[1 - steeper]);
        // The slope must outweigh the remainder, and must not be that along the floor of a valley.
        let is_falling = rise.least() > (2.0 * REMAINDER * pair.tolerance).max(SLOPE_SLACK * rise.most())
            && (other.least() > 0.0 || rise.least() >= other.most());
        if !self.labels.parted {
            return piece.halves(axis, |half| self.read(half));
        }
        if is_falling && gap.least() > 0.0 {
            return;
        }
        // An arc that is hardly longer than its band is wide belongs to the leaves around it.
        let is_long = || rise.least() * lengths[1 - steeper] > LEAST_ARC * pair.same_place() * lengths[steeper];
        if rise.least() > 2.0 * pair.level() && is_long() {
            if self.read_steep(piece, &ranges, &slopes, steeper) {
                return;
            }
            axis = longer;
        } else {
            self.meter.spend(8);
            match trough::floor(piece.net, pair.parted(), pair.level()) {
                Floor::Apart => return,
                Floor::Level(trough) => return self.read_trough(piece, &ranges, &trough),
                Floor::Unknown => {}
            }
        }
        piece.halves(axis, |half| self.read(half));
    }

    /// The four parameters of a value, in the caller's order.
    fn parameters(&self, piece: &Piece, value: &Value) -> Vec4 {
        parameters(&self.sites(piece, value))
    }

    fn sites(&self, piece: &Piece, (at, value): &Value) -> Sites {
        let base = self.cells[0].site(piece.in_square(*at)).clamped();
        let target = Site { patch: self.cells[1].patch, at: [value[1], value[2]] }.clamped();
        if self.is_swapped { [target, base] } else { [base, target] }
    }

    fn add_seeds(&mut self, piece: &Piece, zeros: impl IntoIterator<Item = Value>) {
        for zero in zeros.into_iter().filter(|(_, value)| self.footprint.widened().depth(value) >= 0.0) {
            self.meter.keep::<Sites>(1);
            self.labels.seeds.push(self.sites(piece, &zero));
        }
    }

    /// A leaf over the part of a piece between two corners.
    fn leaf(
        &self,
        piece: &Piece,
        [lo, hi]: [[f64; 2]; 2],
        [_, s, t, _]: &[Interval; 4],
        witness: &Value,
        gates: &[Value],
    ) -> Leaf {
        Leaf {
            patches: self.sites(piece, witness).map(|site| site.patch),
            bounds: [(lo, [0.0, s.lo, t.lo, 0.0]), (hi, [0.0, s.hi, t.hi, 0.0])]
                .map(|corner| self.parameters(piece, &corner)),
            witness: self.parameters(piece, witness),
            gates: gates.iter().map(|gate| self.parameters(piece, gate)).collect(),
            margin: self.pair.same_place(),
            is_firm: true,
            is_stationary: false,
            has_zero: false,
        }
    }

    fn keep(&mut self, leaf: Leaf) {
        // The topology holds about as much again for each leaf.
        self.meter.keep::<Leaf>(2);
        self.meter.spend(16);
        self.labels.leaves.push(leaf);
    }

    /// False if an arc might pass through the target patch without ending in it.
    fn read_steep(&mut self, piece: Piece, ranges: &[Interval; 4], slopes: &[[Interval; 4]; 2], steep: usize) -> bool {
        let (ends, footprint @ Footprint { ranges: allowed, unit }) =
            (piece.crossings((0, 0.0), self.pair.negligible()), self.footprint.widened());
        if ends.is_empty() {
            return true;
        }
        for (k, _) in footprint.sides_within(ranges) {
            // The change of the target's parameter along an arc, as that crosses the piece.
            let drift = slopes[1 - steep][k] - slopes[steep][k] * slopes[1 - steep][0] / slopes[steep][0];
            if drift.least() == 0.0 && drift.most() > unit[k - 1] {
                return false;
            }
        }
        let outside = |(_, value): &Value| [0, 1].map(|k| [value[k + 1] < allowed[k].lo, value[k + 1] > allowed[k].hi]);
        let mut strays = ends.iter().filter(|end| footprint.depth(&end.1) < 0.0).map(outside);
        // Two ends outside on different sides may belong to an arc that cuts a corner.
        if let Some(first) = strays.next() {
            let common = strays.fold(first, |all, own| [0, 1].map(|k| [0, 1].map(|end| all[k][end] && own[k][end])));
            let is_tiny = (0..2).all(|k| ranges[k + 1].hi - ranges[k + 1].lo <= unit[k]);
            if common == [[false; 2]; 2] && !is_tiny {
                return false;
            }
        }
        self.add_seeds(&piece, ends);
        // At a small angle a seed beside a leaf counts as part of that, and both ends may be.
        if slopes[steep][0].least() < self.pair.steep_sine(self.pair.size()) * self.lengths(&piece)[steep] {
            let (along, noise) = (1 - steep, self.pair.negligible());
            piece.halves(along, |half| {
                let is_inner = |(at, _): &Value| half.lo == piece.lo && at[along] == 1.0;
                self.add_seeds(&half, half.crossings((0, 0.0), noise).into_iter().filter(is_inner));
            });
        }
        true
    }

    fn read_level(&mut self, piece: Piece, ranges: &[Interval; 4]) {
        let mut gates = piece.clipped(&self.footprint, ranges);
        if gates.is_empty() {
            return;
        }
        let mean = [0, 1].map(|k| gates.iter().map(|gate| gate.0[k]).sum::<f64>() / gates.len() as f64);
        let [middle] = piece.values([mean]);
        let depth = self.footprint.depth(&middle.1);
        let deep = self.pair.sliver() / self.pair.tolerance;
        let inner = (depth < deep).then(|| self.deep_corner(piece, deep)).flatten();
        let inner = inner.map(|(at, value)| ([0, 1].map(|k| (at[k] - piece.lo[k]) / piece.width[k]), value));
        let witness = inner.unwrap_or(if depth >= 0.0 { middle } else { gates[0] });
        let is_firm = ranges[0].least() <= self.pair.firm();
        let stationary = is_firm.then(|| self.stationary(piece, STATIONARY_DEPTH)).flatten();
        let stationary = stationary.map(|at| piece.values([[0, 1].map(|k| (at[k] - piece.lo[k]) / piece.width[k])])[0]);
        let has_zero = gates.iter().any(|gate| gate.1[0] * middle.1[0] <= 0.0);
        // A branch may lead out of the model here, into cells that are steep and have no seed.
        let (lengths, steep) = (self.lengths(&piece), self.pair.steep_sine(self.pair.size()));
        if ranges[0].least() == 0.0 && (0..2).any(|k| 2.0 * piece.net.slopes(k)[0].most() > steep * lengths[k]) {
            self.add_seeds(&piece, piece.crossings((0, 0.0), self.pair.negligible()));
        }
        // In an overlap the gap is stationary all over, and the witness must stay well inside.
        let witness =
            stationary.filter(|own| self.labels.parted && self.footprint.depth(&own.1) >= 0.0).unwrap_or(witness);
        gates.dedup_by_key(|gate| gate.0);
        let leaf = self.leaf(&piece, [[0.0; 2], [1.0; 2]], ranges, &witness, &gates);
        self.keep(Leaf { is_firm, is_stationary: stationary.is_some(), has_zero, ..leaf });
    }

    /// A point, in the model's square, that is `deep` tolerances inside the footprint.
    fn deep_corner(&mut self, piece: Piece, deep: f64) -> Option<Value> {
        let (ranges, Footprint { ranges: allowed, unit }) = (piece.net.ranges(), self.footprint);
        // What is less than twice as deep may be missed, so that the halving ends.
        let is_shallow = |k: usize| {
            let (own, room) = (ranges[k + 1], 2.0 * deep * unit[k]);
            own.hi.min(allowed[k].hi - room) <= own.lo.max(allowed[k].lo + room)
        };
        if is_shallow(0) || is_shallow(1) || piece.depth > f64::MANTISSA_DIGITS as usize || !self.meter.spend(2) {
            return None;
        }
        let corner = piece.corners().into_iter().find(|corner| self.footprint.depth(&corner.1) >= deep);
        let mut found = corner.map(|(at, value)| (piece.in_square(at), value));
        if found.is_none() {
            piece.halves(usize::from(piece.width[1] > piece.width[0]), |half| {
                found = found.or_else(|| self.deep_corner(half, deep))
            });
        }
        found
    }

    /// A point, in the model's square, near which the gap may be stationary and firm.
    fn stationary(&mut self, piece: Piece, depth: usize) -> Option<[f64; 2]> {
        let (ranges, lengths, flat) =
            (piece.net.ranges(), self.lengths(&piece), self.pair.flat_slope(self.pair.size()));
        let rises = [0, 1].map(|axis| piece.net.slopes(axis)[0]);
        let may_vanish = |k: usize| rises[k].least() <= SLOPE_SLACK * rises[k].most() + flat * lengths[k];
        if self.footprint.misses(&ranges) || ranges[0].least() > self.pair.firm() || !(may_vanish(0) && may_vanish(1)) {
            return None;
        }
        if depth == 0 || (0..2).all(|k| rises[k].most() <= flat * lengths[k]) {
            return Some(piece.in_square([0.5; 2]));
        }
        let mut found = None;
        self.meter.spend(2);
        let axis = usize::from(rises[1].radius() > rises[0].radius());
        piece.halves(axis, |half| found = found.or_else(|| self.stationary(half, depth - 1)));
        found
    }

    /// Makes a row of leaves of each stretch of the floor whose band is in the piece and over the footprint.
    fn read_trough(&mut self, piece: Piece, ranges: &[Interval; 4], &Trough { across, path, half_width }: &Trough) {
        let (pair, lengths) = (self.pair, self.lengths(&piece));
        let in_order = |own: f64, along: f64| if across == 0 { [own, along] } else { [along, own] };
        let on_floor = |t: f64| in_order(value_at(&path, t), t);
        let floor = piece.values(CLOSED.nodes.map(on_floor));
        let course = [0, 1, 2].map(|k| CLOSED.apply(floor.map(|(_, value)| value[k])));
        let margin = (0.5 * half_width * lengths[across]).max(pair.same_place());

        let mut limits = SmallVec::<[([f64; ORDER], [f64; 2], f64); 3]>::new();
        // A floor along the edge between two pieces must count in at least one.
        let near = 0.25 * half_width;
        limits.push((path, [-near, 1.0 + near], near));
        for (k, allowed) in self.footprint.ranges.iter().enumerate() {
            let room = piece.net.slopes(across)[k + 1].most() * near + self.footprint.unit[k];
            limits.push((course[k + 1], [allowed.lo - room, allowed.hi + room], room));
        }
        let mut cuts = SmallVec::<[f64; 8]>::from_slice(&[0.0, 1.0]);
        for (course, ends, room) in &limits {
            cuts.extend(ends.iter().flat_map(|end| sign_changes(course.map(|value| value - end), SLOPE_SLACK * room)));
        }
        cuts.sort_by(f64::total_cmp);
        // A floor that keeps to a knot line is that line, and is better followed as one.
        let base = self.cells[0];
        let on_base = path.map(|share| {
            base.lo[across] + (base.hi[across] - base.lo[across]) * (piece.lo[across] + piece.width[across] * share)
        });
        let courses = [
            (0, across, on_base, near * piece.width[across] * (base.hi[across] - base.lo[across])),
            (1, 0, course[1], limits[1].2),
            (1, 1, course[2], limits[2].2),
        ];
        for (side, axis, course, room) in courses.into_iter().filter(|own| own.3 < 0.25) {
            for far in [false, true]
                .into_iter()
                .filter(|&far| course.iter().all(|at| (at - f64::from(far)).abs() <= SLOPE_SLACK * room))
            {
                let (spline, patch) = (pair.shapes[side].spline, self.cells[side].patch);
                let line = (side ^ usize::from(self.is_swapped), axis, patch[axis] + u32::from(far));
                self.labels.floors.extend((!spline.face_of(patch).ends_at(patch, axis, far)).then_some(line));
            }
        }
        let is_inside = |t: f64| limits.iter().all(|(course, [lo, hi], _)| (*lo..=*hi).contains(&value_at(course, t)));
        let slopes: [f64; ORDER - 1] = std::array::from_fn(|i| (course[0][i + 1] - course[0][i]) * (ORDER - 1) as f64);
        let flat = pair.flat_slope(pair.size()) * lengths[1 - across];
        let turns = sign_changes(slopes, SLOPE_SLACK * flat);
        let steepest = slopes.iter().fold(0.0, |most: f64, slope| most.max(slope.abs()));

        for stretch in cuts.windows(2).filter(|ends| is_inside(0.5 * (ends[0] + ends[1]))) {
            let along = |step: f64| stretch[0] + (stretch[1] - stretch[0]) * (step / LEAST_ROW as f64).clamp(0.0, 1.0);
            for step in (0..=LEAST_ROW).map(|step| step as f64) {
                let [from, own, to] = [step - 0.5, step, step + 0.5].map(along);
                let is_flat = value_at(&slopes, own).abs() <= flat + SLOPE_SLACK * SLOPE_SLACK * steepest;
                let turn = turns.iter().copied().find(|turn| !is_flat && (from..=to).contains(turn));
                let own = turn.unwrap_or(own);
                let [start, witness, end] =
                    piece.values([from, own, to].map(|t| on_floor(t).map(|share| share.clamp(0.0, 1.0))));
                let is_firm = value_at(&course[0], own).abs() <= pair.firm();
                let bounds = [in_order(0.0, from), in_order(1.0, to)];
                let leaf = self.leaf(&piece, bounds, ranges, &witness, &[start, end]);
                self.keep(Leaf { margin, is_firm, is_stationary: is_firm && (is_flat || turn.is_some()), ..leaf });
            }
        }
        self.add_seeds(&piece, piece.crossings((0, 0.0), pair.negligible()));
    }
}
