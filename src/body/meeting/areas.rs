//! Finds which loops bound the same piece of a face, and points inside each, along lines of its parameters.
//!
//! Two loops bound one piece if they are the two ends of a stretch of such a line. One line of each parameter goes through
//! each loop where that is highest, so holes are tied to what lies above them.

use super::rims::{Cutting, Half};
use crate::body::trim::{Piece, Side};
use crate::numeric::{Sets, Vec2, Vec3};

/// Lines pass a curve at this share, and points are taken at these shares of a stretch. No symmetry favours them.
const SHARE: f64 = 0.382;
const POINT_SHARES: [f64; 2] = [0.472, 0.191];

/// A line passes a curve at this slope or more, in units of the face's extent.
const LEAST_SLOPE: f64 = 1.0 / 16.0;

/// Stretches cross only at more than this share from their ends, and lines keep this share of the face from corners.
const CLEARANCE: f64 = 1e-3;

/// The loops of a piece, and parameters of points in it, the likeliest to be clear of its boundary first.
#[derive(Default)]
pub(super) struct Area {
    pub loops: Vec<usize>,
    pub points: Vec<Vec2>,
}

/// Where a line passes a curve, with the loops that have their piece before and after that.
struct Passage {
    value: f64,
    loops: [Option<usize>; 2],
    /// For the face's own boundary, whether the line goes in.
    enters: Option<bool>,
    is_seam: bool,
}

/// The part of a line between two passages. The parameter `axis` is constant on it.
struct Stretch {
    axis: usize,
    ends: [Vec2; 2],
}

impl Stretch {
    /// Whether the line of another passes well inside it. Both may end at one point of a curve.
    fn is_passed_by(&self, other: &Self) -> bool {
        let [from, to] = self.ends.map(|end| end[other.axis]);
        (CLEARANCE..1.0 - CLEARANCE).contains(&((other.ends[0][other.axis] - from) / (to - from)))
    }
}

struct Scan<'a> {
    cutting: &'a Cutting<'a>,
    halves: &'a [Half],
    loop_of: Vec<usize>,
    stretches: Vec<Stretch>,
    /// Pairs that are of one piece. Stretches are counted on from the loops.
    ties: Vec<[usize; 2]>,
    loop_count: usize,
}

impl Scan<'_> {
    fn face(&self) -> &crate::body::face::Face {
        &self.cutting.meeting.operands[self.cutting.side].part.faces[self.cutting.face]
    }

    /// The loop that runs along a point of the face's own boundary.
    fn loop_at(&self, piece: &Piece, share: f64) -> Option<usize> {
        let (t, rises) =
            (super::links::between(piece.range, share), (piece.range[0] < piece.range[1]) == self.face().sense);
        let is_there = |half: &Half| {
            half.along.edge.is_some_and(|(edge, [a, b])| {
                piece.side == Side::Edge(edge) && (a < b) == rises && a.min(b) <= t && t <= a.max(b)
            })
        };
        self.halves.iter().position(is_there).map(|half| self.loop_of[half])
    }

    fn passages(&self, axis: usize, value: f64) -> Vec<Passage> {
        let (face, cutting, mut all) = (self.face(), self.cutting, Vec::new());
        let periods = face.chart.periods();
        // A curve has its left after it where the constant parameter rises along it, if that is u.
        let crossings = |piece: &Piece, value: f64| {
            let is_passed = piece.points.iter().any(|at| (at[axis] < value) != (piece.start()[axis] < value));
            let shares = if is_passed { piece.crossings(axis, value) } else { Default::default() };
            let piece = *piece;
            shares
                .into_iter()
                .map(move |share| (share, piece.at(share)[1 - axis], (piece.tangent(share)[axis] > 0.0) == (axis == 0)))
        };
        for piece in face
            .trim
            .pieces
            .iter()
            .filter(|piece| piece.points.iter().any(|at| (at[axis] < value) != (piece.start()[axis] < value)))
        {
            for (share, value, enters) in crossings(piece, value) {
                let own = self.loop_at(piece, share);
                let loops = if enters { [None, own] } else { [own, None] };
                all.push(Passage { value, loops, enters: Some(enters), is_seam: piece.side == Side::Seam });
            }
        }
        let first = self.halves.len() - 2 * cutting.inner.len();
        for (i, &branch) in cutting.inner.iter().enumerate() {
            let [left, right] =
                [!face.sense, face.sense].map(|is_back| Some(self.loop_of[first + 2 * i + usize::from(is_back)]));
            for piece in &cutting.graph.branches[branch].curves.paths[cutting.side].pieces {
                let [first, last] = piece
                    .corners()
                    .map(|corner| if periods[axis] > 0.0 { (corner[axis] - value) / periods[axis] } else { 0.0 });
                let lines =
                    (first.ceil() as i32..=last.floor() as i32).map(|lap| value + f64::from(lap) * periods[axis]);
                for (_, value, is_left_after) in lines.flat_map(|line| crossings(piece, line)) {
                    let loops = if is_left_after { [right, left] } else { [left, right] };
                    let laps =
                        if periods[1 - axis] > 0.0 { face.trim.laps(&face.chart, 1 - axis, [value; 2]) } else { 0..1 };
                    let values = laps.map(|lap| value + f64::from(lap) * periods[1 - axis]);
                    all.extend(values.map(|value| Passage { value, loops, enters: None, is_seam: false }));
                }
            }
        }
        all.sort_by(|a, b| a.value.total_cmp(&b.value));
        all
    }

    /// Adds the stretches of the line on which the parameter `axis` has this value, in each lap.
    fn add_line(&mut self, axis: usize, value: f64) {
        let period = self.face().chart.periods()[axis];
        for value in
            self.face().trim.laps(&self.face().chart, axis, [value; 2]).map(|lap| value + f64::from(lap) * period)
        {
            let (mut passages, first, mut is_inside) =
                (self.passages(axis, value), self.loop_count + self.stretches.len(), false);
            // Within the gaps, two curves may be passed in the wrong order.
            let at = |passage: &Passage| Vec2::ith(axis, value) + Vec2::ith(1 - axis, passage.value);
            let reach = super::STRAYING * (self.cutting.meeting.tolerance + self.face().trim.widest_gap);
            for i in 1..passages.len() {
                let [a, b] = [&passages[i - 1], &passages[i]];
                let is_close = || (b.value - a.value) * self.face().chart.jet(at(a)).tangents[1 - axis].norm() <= reach;
                if (a.enters.is_none() || b.enters.is_none()) && is_close() {
                    // A branch along a seam still bounds what is on the seam's inner side, but nothing goes over.
                    let is_at_seam = a.is_seam || b.is_seam;
                    for own in &mut passages[i - 1..=i] {
                        (own.is_seam, own.loops) = (false, if is_at_seam { own.loops } else { [None; 2] });
                    }
                }
            }
            for pair in passages.windows(2) {
                is_inside = pair[0].enters.unwrap_or(is_inside);
                if is_inside && pair[1].enters != Some(true) {
                    let own = self.loop_count + self.stretches.len();
                    self.ties
                        .extend([pair[0].loops[1], pair[1].loops[0]].into_iter().flatten().map(|other| [own, other]));
                    let ends = [at(&pair[0]), at(&pair[1])];
                    self.stretches.push(Stretch { axis, ends });
                }
            }
            let last = self.loop_count + self.stretches.len();
            if last > first && passages.iter().filter(|own| own.is_seam).count() == 2 {
                self.ties.push([first, last - 1]);
            }
        }
    }

    /// The value of the parameter `axis` where a loop is highest in the other, of the places where it is not along that.
    /// Near the `corners` of the loops the order of passages is not sure, so lines keep clear of those if they can.
    fn summit(&self, halves: &[usize], axis: usize, corners: &[Vec2]) -> Option<f64> {
        let ([lo, hi], chart) = (self.face().trim.corners, &self.face().chart);
        let enough = CLEARANCE * (hi - lo)[axis];
        let clearance =
            |at: &Vec2| corners.iter().map(|own| (own - at - chart.laps(own - at))[axis].abs()).fold(enough, f64::min);
        let places = halves
            .iter()
            .flat_map(|&half| [SHARE, 1.0 - 0.5 * SHARE].map(|share| (&self.halves[half], share)))
            .map(|(half, share)| {
                let [at, ahead] =
                    [share, share + LEAST_SLOPE * LEAST_SLOPE].map(|own| self.cutting.parameters(half, own));
                let step = (ahead - at).component_div(&(hi - lo)).abs();
                (step[axis] > LEAST_SLOPE * step[1 - axis], at)
            });
        places
            .filter(|own| own.0)
            .map(|(_, at)| (clearance(&at), at))
            .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1[1 - axis].total_cmp(&b.1[1 - axis])))
            .map(|own| own.1[axis])
    }

    /// The stretches that have passed a curve unseen, in a gap. They tie two loops that curves connect, and such loops
    /// never bound one piece, but on a face that goes round a torus both ways.
    fn belied(&self) -> Vec<usize> {
        let mut ends: Vec<(usize, usize)> =
            self.halves.iter().zip(&self.loop_of).map(|(half, &own)| (half.ends[0], own)).collect();
        ends.sort_unstable();
        let mut connected = Sets::new(self.loop_count);
        ends.windows(2).filter(|pair| pair[0].0 == pair[1].0).for_each(|pair| _ = connected.join(pair[0].1, pair[1].1));
        let (chart, [lo, hi]) = (&self.face().chart, self.face().trim.corners);
        let is_torus = (0..2).all(|k| chart.is_closed[k] && (hi - lo)[k] >= (1.0 - CLEARANCE) * chart.periods()[k]);
        let is_belied = |pair: &&[[usize; 2]]| {
            let [[stretch, a], [other, b]] = [pair[0], pair[1]];
            !is_torus
                && stretch == other
                && a != b
                && a.max(b) < self.loop_count
                && connected.find(a) == connected.find(b)
        };
        self.ties.windows(2).filter(is_belied).map(|pair| pair[0][0]).collect()
    }

    /// Where a piece is ended by poles and seams alone, only stretches that cross tie it together.
    fn tie_crossing_stretches(&mut self) {
        for (i, a) in self.stretches.iter().enumerate().filter(|own| own.1.axis == 0) {
            let crosses = |b: &Stretch| b.axis == 1 && a.is_passed_by(b) && b.is_passed_by(a);
            let others = self.stretches.iter().enumerate().filter(|own| crosses(own.1));
            self.ties.extend(others.map(|(j, _)| [i, j].map(|own| self.loop_count + own)));
        }
    }
}

impl Cutting<'_> {
    pub fn areas(&self, halves: &[Half], loops: &[Vec<usize>]) -> Vec<Area> {
        let mut loop_of = vec![0; halves.len()];
        loops.iter().enumerate().for_each(|(index, own)| own.iter().for_each(|&half| loop_of[half] = index));
        let mut scan =
            Scan { cutting: self, halves, loop_of, stretches: Vec::new(), ties: Vec::new(), loop_count: loops.len() };
        let ([lo, hi], is_whole) =
            (scan.face().trim.corners, self.inner.is_empty() && loops.len() <= scan.face().loops.len());
        let corners: Vec<Vec2> = halves.iter().filter(|_| !is_whole).map(|half| self.parameters(half, 0.0)).collect();
        for axis in 0..2 {
            let summits = loops.iter().filter(|_| !is_whole).filter_map(|own| scan.summit(own, axis, &corners));
            let mut values: Vec<f64> = summits.collect();
            let (middle, chart) = (lo + (hi - lo) * SHARE, &scan.face().chart);
            let is_clear =
                |own: &Vec2| (own - middle - chart.laps(own - middle))[axis].abs() > CLEARANCE * (hi - lo)[axis];
            values.extend(corners.iter().all(is_clear).then_some(middle[axis]));
            values.into_iter().for_each(|value| scan.add_line(axis, value));
        }
        if !is_whole && scan.face().trim.pieces.iter().any(|piece| matches!(piece.side, Side::Seam | Side::Pole(_))) {
            scan.tie_crossing_stretches();
        }
        let count = loops.len() + scan.stretches.len();
        let mut sets = Sets::new(count);
        let mut belied = if is_whole { Vec::new() } else { scan.belied() };
        belied.sort_unstable();
        let ties = scan.ties.iter().filter(|tie| tie.iter().all(|own| belied.binary_search(own).is_err()));
        ties.for_each(|&[a, b]| _ = sets.join(a, b));
        let groups = if is_whole { vec![(0..count).collect()] } else { sets.groups(0..count) };
        let area = |members: Vec<usize>| {
            let (own, rest) = members.split_at(members.partition_point(|&member| member < loops.len()));
            let mut stretches: Vec<[Vec2; 2]> =
                rest.iter().map(|&member| scan.stretches[member - loops.len()].ends).collect();
            // Near a pole, a stretch is long in the parameters alone.
            let density = |[u, v]: [Vec3; 2]| u.cross(&v).norm();
            let width = |[a, b]: &[Vec2; 2]| {
                (b - a).component_div(&(hi - lo)).sum()
                    * density(scan.face().chart.jet(a.lerp(b, POINT_SHARES[0])).tangents)
            };
            stretches.sort_by_cached_key(|own| std::cmp::Reverse(width(own).abs().to_bits()));
            let inner =
                POINT_SHARES.iter().flat_map(|&share| stretches.iter().take(3).map(move |[a, b]| a.lerp(b, share)));
            let on_rim = own
                .first()
                .filter(|_| stretches.is_empty())
                .map(|&first| self.parameters(&halves[loops[first][0]], SHARE));
            (is_whole || !own.is_empty()).then(|| Area { loops: own.to_vec(), points: inner.chain(on_rim).collect() })
        };
        groups.into_iter().filter_map(area).collect()
    }
}
