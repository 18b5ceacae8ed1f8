//! Chooses, for two cells that are nearly parallel, which is the base of a model of the gap, or how to halve them for one.

use super::itself;
use crate::control::Meter;
use crate::intersect::gap::leaves::{self, Labels};
use crate::intersect::gap::surface::Model;
use crate::intersect::pair::Pair;
use crate::intersect::tolerances::MODEL_ANGLE;
use crate::search::{Cell, Verdict, Visit};

/// The work of one model, in the meter's units, for each control point of the two cells.
const MODEL_COST: u64 = 4;

/// The strain over a cell near its pole counts this many times, when the base is chosen.
const POLE_STRAIN: f64 = 1024.0;

/// At least this many models of two patches are remembered.
const KEPT_MODELS: usize = 256;

/// A cell is near a pole within this many of its widths.
const NEAR_POLE: f64 = 4.0;

/// Subdivision alone settles most cells sooner, so the first model waits for cells whose normals vary by no more than this.
const FIRST_ANGLE: f64 = MODEL_ANGLE / 8.0;

/// A base spans at most this many widths of the target's patch.
const MOST_OVERHANG: f64 = 2.5;

/// When a model fails, the target is halved once it is this many times as large as the base.
const IN_STEP: f64 = 4.0;

/// A base is halved to at most this many times as long as it is wide.
const MOST_ASPECT: f64 = 64.0;

/// The models of two patches.
pub(super) struct Models<'a, 'b> {
    pair: &'b Pair<'a>,
    /// Cells whose normals vary by more than this are not modelled.
    angle: f64,
    tried: Vec<Tried>,
}

/// A cell that was the base of a model, with the model or the reason to halve it.
struct Tried {
    side: usize,
    lo: [f64; 2],
    hi: [f64; 2],
    outcome: Result<Box<Model>, Option<usize>>,
}

impl<'a, 'b> Models<'a, 'b> {
    pub fn new(pair: &'b Pair<'a>) -> Self {
        Self { pair, angle: FIRST_ANGLE, tried: Vec::new() }
    }

    /// How hard the length of `base` along each parameter makes a model over the patch of `target`;
    /// a sum of one is worth a try. Infinite unless the cells are flat and parallel.
    fn strain(&self, base: &Cell, target: &Cell) -> [f64; 2] {
        let (own, other) = (&base.enclosure, &target.enclosure);
        let spread = other.normal.as_ref().map_or([f64::INFINITY; 2], |normal| normal.terms.map(|term| term.norm()));
        let tilt = |k: usize| own.hull.terms[k].dot(&other.faces[2]).abs() / own.hull.terms[k].norm();
        let is_flat = own.hull.terms[2].norm() <= self.angle * own.size() / 4.0;
        if !(spread[0] + spread[1] <= self.angle && is_flat && tilt(0).max(tilt(1)) <= MODEL_ANGLE) {
            return [f64::INFINITY; 2];
        }
        [0, 1].map(|axis| {
            // How many of the target cell's widths the base spans, along each of the target's parameters.
            let stretch = [0, 1]
                .map(|k| (own.hull.terms[axis].dot(&other.faces[k]) / other.hull.terms[k].dot(&other.faces[k])).abs());
            // The base must not reach far past the patch, whose continuation means little.
            let overhang = (0..2).map(|k| stretch[k] * (target.hi[k] - target.lo[k])).fold(0.0, f64::max);
            ((spread[0] * stretch[0] + spread[1] * stretch[1]) / MODEL_ANGLE).max(overhang / MOST_OVERHANG)
        })
    }

    /// Nothing if the cells are not yet flat and parallel enough.
    pub fn decide(&mut self, visit: &Visit, labels: &mut Labels, meter: &mut Meter) -> Option<Verdict> {
        // A model reaches over a whole patch, and of a surface against itself would find the trivial solution.
        if self.pair.is_itself && itself::are_neighbours(self.pair, visit) {
            return None;
        }
        let ordered = |side: usize| if side == 0 { *self.pair } else { self.pair.swapped() };
        let holds = |tried: &Tried, cell: &Cell| (0..2).all(|k| tried.lo[k] <= cell.lo[k] && cell.hi[k] <= tried.hi[k]);
        for tried in self.tried.iter().rev().filter(|tried| holds(tried, visit.cells[tried.side])) {
            if tried
                .outcome
                .as_ref()
                .is_ok_and(|model| model.reaches(&ordered(tried.side), visit.cells[1 - tried.side]))
            {
                return Some(Verdict::Settled);
            }
        }

        let strains = [0, 1].map(|side| self.strain(visit.cells[side], visit.cells[1 - side]));
        // Towards a pole of the target the models must shrink with the distance, so a cell near its pole is the base.
        let has_pole = [0, 1].map(|side| {
            let (shape, Cell { patch, lo, hi, .. }) = (&self.pair.shapes[side], visit.cells[side]);
            shape.edges().any(|(axis, far)| {
                (if far { 1.0 - hi[axis] } else { lo[axis] }) <= NEAR_POLE * (hi[axis] - lo[axis])
                    && shape.is_pole(*patch, axis, far)
            })
        });
        let cost =
            |side: usize| (strains[side][0] + strains[side][1]) * if has_pole[1 - side] { POLE_STRAIN } else { 1.0 };
        let side = usize::from(cost(1) < cost(0) || cost(1) == cost(0) && has_pole[1]);
        match strains[side][0] + strains[side][1] {
            f64::INFINITY => return None,
            strain if strain > 1.0 => {
                // The hull of a bent sliver is wide because of its bend, which only halving its length mends.
                let (cell, axis) = (&visit.cells[side].enclosure, usize::from(strains[side][1] > strains[side][0]));
                let is_bulge = cell.hull.terms[axis].norm() > cell.length[axis] && cell.length[axis] < cell.size();
                return Some(Verdict::Halve { side, axis: if is_bulge { 1 - axis } else { axis } });
            }
            _ => {}
        }
        let (pair, cells @ [base, _]) = (ordered(side), [visit.cells[side], visit.cells[1 - side]]);
        let known =
            self.tried.iter().rev().find(|tried| tried.side == side && tried.lo == base.lo && tried.hi == base.hi);
        let failure = match known.map(|tried| &tried.outcome) {
            Some(Ok(_)) => return None,
            Some(&Err(axis)) => axis,
            None => {
                meter.spend(64 + MODEL_COST * (visit.nets[0].points.len() + visit.nets[1].points.len()) as u64);
                meter.keep::<Model>(1);
                let outcome = Model::new(&pair, cells, visit.nets[side]);
                let read = outcome
                    .as_ref()
                    .map(|model| leaves::read(&pair, model, cells, side == 1, labels, meter))
                    .map_err(|&axis| axis);
                // Where subdivision has failed once, it will again.
                self.angle = MODEL_ANGLE;
                // The search is depth first, so it is the latest models that are asked for again.
                if self.tried.len() == 2 * KEPT_MODELS {
                    self.tried.drain(..KEPT_MODELS);
                }
                self.tried.push(Tried { side, lo: base.lo, hi: base.hi, outcome });
                match read {
                    Ok(finished) => return Some(if finished { Verdict::Settled } else { Verdict::Undecided }),
                    Err(axis) => axis,
                }
            }
        };
        Some(match failure {
            // The two are halved in step, so that the cheaper tests get their turn.
            Some(_) if IN_STEP * base.enclosure.size() < cells[1].enclosure.size() => visit.shorten(1 - side),
            // Halving a narrow cell again and again would never mend a remainder that is all rounding.
            Some(axis)
                if MOST_ASPECT * base.enclosure.length[axis] > base.enclosure.size()
                    || base.enclosure.split_axis == axis =>
            {
                Verdict::Halve { side, axis }
            }
            Some(_) => visit.shorten(side),
            // The projection sets out from the middle of the target's cell.
            None if 2.0 * IN_STEP * base.enclosure.size() < cells[1].enclosure.size() => visit.shorten(1 - side),
            // Uneven weights make a flat base hard to project, and show in no bend.
            None if 2.0 * IN_STEP * cells[1].enclosure.size() < base.enclosure.size() => visit.shorten(side),
            None => visit.split_more_bent(),
        })
    }
}
