//! Searches two patches for the places from which everything inside both surfaces can be reached.
//!
//! A branch that meets no border either ends where the normals are parallel, or is a loop. A loop
//! turns round along any fixed direction `T`, at a point where `T · (normal(a) × normal(b)) = 0`
//! (Grandine and Klein). That also holds where the normals are parallel. So cells are dropped when
//! they are proved apart or that product is proved not to vanish, and the rest give starting points.

use super::fringe::{self, Fringe};
use super::itself::{self, Diagonal};
use super::patience::Patience;
use super::poles;
use super::regular::Rates;
use crate::control::Meter;
use crate::geometry::{Beyond, Enclosure, Placed, Site};
use crate::intersect::Contact;
use crate::intersect::gap::leaves::{self, Labels, Leaf};
use crate::intersect::gap::sample::Sample;
use crate::intersect::gap::surface::Model;
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::parameters;
use crate::intersect::tolerances::{MODEL_ANGLE, POLE_SINE};
use crate::numeric::Vec3;
use crate::search::{Candidate, Cell, Forest, Open, Singularity, Verdict, Visit, descend};

/// The work of one model, in the meter's units, for each control point of the two cells.
const MODEL_COST: u64 = 4;

/// The strain over a patch with a pole counts this many times, when the base is chosen.
const POLE_STRAIN: f64 = 1024.0;

/// At least this many models of two patches are remembered.
const KEPT_MODELS: usize = 256;

#[derive(Default)]
pub(crate) struct Findings {
    pub labels: Labels,
    /// Of a surface against itself, the cells at which it may have a pinch point.
    pub pinches: Vec<Site>,
    /// Whether a branch that ends at a pole may have been given no start.
    pub wants_latitudes: bool,

    /// Whether the patches may meet at all.
    pub is_near: bool,
    pub undecided: Option<Open>,
}

/// The direction `T`. It moves with the first surface, and lies along none of its natural axes.
pub(crate) fn sweep_direction(shape: &Placed) -> Vec3 {
    let [first, second, third] = shape.patch([0, 0]).enclosure.faces.map(|face| face.normalize());
    (first * 2.0_f64.ln() + second * 2.0_f64.sqrt().fract() + third * 3.0_f64.sqrt().recip()).normalize()
}

pub(crate) fn survey<'a>(
    pair: &Pair<'a>,
    sweep: Vec3,
    forests: &mut [Forest<'a>; 2],
    candidate: &Candidate,
    meter: &mut Meter,
) -> Findings {
    let steep = pair.steep_sine(pair.size()) + 4.0 * (pair.shapes[0].spline.kink() + pair.shapes[1].spline.kink());
    let mut survey = Survey {
        pair,
        sweep,
        steep,
        model_angle: MODEL_ANGLE / 8.0,
        models: Vec::new(),
        patience: Patience::default(),
        findings: Findings::default(),
    };
    let undecided =
        descend(forests.each_mut().into(), candidate, pair.apart(), meter, |visit, meter| survey.decide(visit, meter));
    if pair.is_itself {
        // A model reaches over a whole patch, and may have found the sheet that it started from.
        survey.findings.labels.leaves.retain(|leaf| !itself::is_trivial(pair, &leaf.sites()));
        survey.findings.labels.seeds.retain(|sites| !itself::is_trivial(pair, sites));
    }
    Findings { undecided, ..survey.findings }
}

struct Survey<'a, 'b> {
    pair: &'b Pair<'a>,
    sweep: Vec3,
    steep: f64,
    /// Cells whose normals vary by more than this are not modelled.
    model_angle: f64,
    models: Vec<Tried>,
    patience: Patience,
    findings: Findings,
}

/// A cell that was the base of a model, with the model or the reason to halve it.
struct Tried {
    side: usize,
    lo: [f64; 2],
    hi: [f64; 2],
    outcome: Result<Box<Model>, Option<usize>>,
}

impl Survey<'_, '_> {
    fn decide(&mut self, visit: &Visit, meter: &mut Meter) -> Verdict {
        let (pair, [a, b]) = (self.pair, visit.cells.map(|cell| &cell.enclosure));
        if self.patience.is_out(pair, visit) {
            return Verdict::Undecided;
        }
        let is_root = !std::mem::replace(&mut self.findings.is_near, true);
        if is_root
            && !pair.is_itself
            && let Some(fringe) = fringe::find(pair, visit.cells.map(|cell| cell.patch))
        {
            self.findings.labels.parted = matches!(fringe, Fringe::Resting);
            return Verdict::Settled;
        }
        match if pair.is_itself { itself::decide(pair, visit, |site| site, &[0, 1]) } else { Diagonal::Off } {
            Diagonal::Off => {}
            Diagonal::On(verdict) => return verdict,
            Diagonal::Pinch(site) => {
                meter.keep::<Site>(1);
                self.findings.pinches.push(site);
                return Verdict::Settled;
            }
        }
        // Cutting up a cell without a normal only makes more of them.
        let least = pair.tolerance / if a.normal.is_some() && b.normal.is_some() { 8.0 } else { 2.0 };
        let is_tiny = a.size().min(b.size()) <= least && a.bend.max(b.bend) <= least;
        if let (Some(first), Some(second), false) = (&a.normal, &b.normal, is_tiny) {
            // Branches also end where a surface is singular, and need a start there. A latitude gives those of a pole.
            let has_start = |cell: &&Cell| cell.beside.is_none_or(|kind| kind == Singularity::Pole && !pair.is_itself);
            let is_beside = visit.cells.iter().any(|cell| cell.beside.is_some());
            let least = self.steep + if is_beside { POLE_SINE } else { 0.0 };
            if visit.cells.iter().all(has_start) && first.cross(&self.sweep).dot(second).least() > least {
                self.findings.wants_latitudes |= is_beside;
                return Verdict::Settled;
            }
            if let Some(rates) = Rates::new(visit, [first, second], self.steep) {
                // Steep cells that come within the tolerance do so beside a crossing or a border.
                if visit.are_disjoint() {
                    return Verdict::Settled;
                }
                meter.spend(4);
                meter.keep::<Sites>(1);
                let found = rates.single_arc(pair, visit).map(|found| self.findings.labels.seeds.push(found));
                return found.err().unwrap_or(Verdict::Settled);
            }
        }
        if !(is_tiny || pair.is_itself)
            && let Some(verdict) = poles::decide(pair, visit, self.sweep, self.steep)
        {
            self.findings.wants_latitudes = true;
            return verdict;
        }
        if !is_tiny
            && let Some(verdict) = fringe::along_a_standstill(pair, visit).or_else(|| self.try_model(visit, meter))
        {
            return verdict;
        }
        // Where neither has a normal, as at two poles, the cells shrink until they are flat or tiny.
        let is_thin = |cell: &Enclosure| cell.hull.radius_along(&a.faces[2], 1.0) <= pair.tolerance / 16.0;
        let is_speck = |cell: &Cell| {
            cell.enclosure.normal.is_none()
                && is_thin(&cell.enclosure)
                && (cell.beside.is_some() || cell.enclosure.size() <= pair.tolerance)
        };
        if is_tiny || visit.cells.into_iter().all(is_speck) {
            meter.keep::<Leaf>(2);
            self.findings.labels.leaves.push(speck(pair, visit));
            return Verdict::Settled;
        }
        let is_at_pole = |side: usize| {
            let (own, other) = (visit.cells[side], &visit.cells[1 - side].enclosure);
            own.enclosure.size() <= pair.pole()
                && (other.normal.is_some() || other.size() <= pair.pole())
                && own.pole(&pair.shapes[side]).is_some()
        };
        if let Some(leaf) = (is_at_pole(0) || is_at_pole(1)).then(|| speck(pair, visit)).filter(|leaf| leaf.is_firm) {
            meter.keep::<Leaf>(2);
            self.findings.labels.leaves.push(leaf);
            return Verdict::Settled;
        }

        match visit.cells.iter().position(|cell| !is_speck(cell)) {
            Some(side) if a.normal.is_none() && b.normal.is_none() && is_thin(a) && is_thin(b) => visit.shorten(side),
            _ => visit.split_either(pair.negligible()),
        }
    }

    /// How hard the length of `base` along each parameter makes a model over the patch of `target`;
    /// a sum of one is worth a try. Infinite unless the cells are flat and parallel.
    fn strain(&self, base: &Cell, target: &Cell) -> [f64; 2] {
        let (own, other) = (&base.enclosure, &target.enclosure);
        let spread = other.normal.as_ref().map_or([f64::INFINITY; 2], |normal| normal.terms.map(|term| term.norm()));
        let tilt = |k: usize| own.hull.terms[k].dot(&other.faces[2]).abs() / own.hull.terms[k].norm();
        let is_flat = own.hull.terms[2].norm() <= self.model_angle * own.size() / 4.0;
        if !(spread[0] + spread[1] <= self.model_angle && is_flat && tilt(0).max(tilt(1)) <= MODEL_ANGLE) {
            return [f64::INFINITY; 2];
        }
        [0, 1].map(|axis| {
            // How many of the target cell's widths the base spans, along each of the target's parameters.
            let stretch = [0, 1]
                .map(|k| (own.hull.terms[axis].dot(&other.faces[k]) / other.hull.terms[k].dot(&other.faces[k])).abs());
            // The base must not reach far past the patch, whose continuation means little.
            let overhang = (0..2).map(|k| stretch[k] * (target.hi[k] - target.lo[k])).fold(0.0, f64::max);
            ((spread[0] * stretch[0] + spread[1] * stretch[1]) / MODEL_ANGLE).max(0.4 * overhang)
        })
    }

    /// Nothing if the cells are not yet flat and parallel enough.
    fn try_model(&mut self, visit: &Visit, meter: &mut Meter) -> Option<Verdict> {
        // A model reaches over a whole patch, and of a surface against itself would find the trivial solution.
        if self.pair.is_itself && itself::are_neighbours(self.pair, visit) {
            return None;
        }
        let ordered = |side: usize| if side == 0 { *self.pair } else { self.pair.swapped() };
        let holds = |tried: &Tried, cell: &Cell| (0..2).all(|k| tried.lo[k] <= cell.lo[k] && cell.hi[k] <= tried.hi[k]);
        for tried in self.models.iter().rev().filter(|tried| holds(tried, visit.cells[tried.side])) {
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
                (if far { 1.0 - hi[axis] } else { lo[axis] }) <= 4.0 * (hi[axis] - lo[axis])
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
            self.models.iter().rev().find(|tried| tried.side == side && tried.lo == base.lo && tried.hi == base.hi);
        let failure = match known.map(|tried| &tried.outcome) {
            Some(Ok(_)) => return None,
            Some(&Err(axis)) => axis,
            None => {
                meter.spend(64 + MODEL_COST * (visit.nets[0].points.len() + visit.nets[1].points.len()) as u64);
                meter.keep::<Model>(1);
                let outcome = Model::new(&pair, cells, visit.nets[side]);
                let read = outcome
                    .as_ref()
                    .map(|model| leaves::read(&pair, model, cells, side == 1, &mut self.findings.labels, meter))
                    .map_err(|&axis| axis);
                // Subdivision alone settles most cells sooner; where it has failed once, it will again.
                self.model_angle = MODEL_ANGLE;
                // The search is depth first, so it is the latest models that are asked for again.
                if self.models.len() == 2 * KEPT_MODELS {
                    self.models.drain(..KEPT_MODELS);
                }
                self.models.push(Tried { side, lo: base.lo, hi: base.hi, outcome });
                match read {
                    Ok(finished) => return Some(if finished { Verdict::Settled } else { Verdict::Undecided }),
                    Err(axis) => axis,
                }
            }
        };
        Some(match failure {
            // The two are halved in step, so that the cheaper tests get their turn.
            Some(_) if 4.0 * base.enclosure.size() < cells[1].enclosure.size() => visit.shorten(1 - side),
            // Halving a narrow cell again and again would never mend a remainder that is all rounding.
            Some(axis)
                if 64.0 * base.enclosure.length[axis] > base.enclosure.size() || base.enclosure.split_axis == axis =>
            {
                Verdict::Halve { side, axis }
            }
            Some(_) => visit.shorten(side),
            // The projection sets out from the middle of the target's cell.
            None if 8.0 * base.enclosure.size() < cells[1].enclosure.size() => visit.shorten(1 - side),
            None => visit.split_more_bent(),
        })
    }
}

/// The one leaf of cells that have no model, and are too small or too flat to be worth halving.
fn speck(pair: &Pair, visit: &Visit) -> Leaf {
    let [a, b] = visit.cells.map(|cell| &cell.enclosure);
    let poles = [0, 1].map(|side| visit.cells[side].pole(&pair.shapes[side]).map(|pole| pole.0));
    let side = poles.iter().position(Option::is_some).unwrap_or(usize::from(b.size() < a.size()));
    let mut sites = [0, 1].map(|side| poles[side].unwrap_or(visit.cells[side].site([0.5; 2])));
    let other = pair.shapes[1 - side].in_patch(sites[1 - side].patch);
    sites[1 - side] = other.foot(sites[1 - side], pair.shapes[side].point(sites[side]), Beyond::Stop).0;
    let (is_firm, witness, is_pole) = (pair.gap(&sites) <= pair.firm(), parameters(&sites), poles != [None; 2]);
    let is_tangent = || Sample::at(pair, sites).contact(pair) == Contact::Tangential;
    Leaf {
        patches: sites.map(|site| site.patch),
        bounds: [0.0, 1.0].map(|end| parameters(&visit.cells.map(|cell| cell.site([end; 2])))),
        witness,
        // All specks at a pole hold it, and are joined by its hit.
        gates: (!is_pole).then_some(witness).into_iter().collect(),
        margin: pair.same_place(),
        is_firm,
        is_stationary: is_firm && !is_pole && is_tangent(),
        has_zero: is_firm && !is_pole,
    }
}
