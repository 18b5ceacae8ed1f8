//! Searches two patches for the places from which everything inside both surfaces can be reached.
//!
//! A branch that meets no border either ends where the normals are parallel, or is a loop. A loop
//! turns round along any fixed direction `T`, at a point where `T · (normal(a) × normal(b)) = 0`
//! (Grandine and Klein). That also holds where the normals are parallel. So cells are dropped when
//! they are proved apart or that product is proved not to vanish, and the rest give starting points.

use super::fringe::{self, Fringe};
use super::itself::{self, Diagonal};
use super::models::Models;
use super::patience::Patience;
use super::poles;
use super::regular::Rates;
use crate::control::Meter;
use crate::geometry::{Beyond, Enclosure, Placed, Site};
use crate::intersect::Contact;
use crate::intersect::gap::leaves::{Labels, Leaf};
use crate::intersect::gap::sample::Sample;

use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::parameters;
use crate::intersect::tolerances::POLE_SINE;
use crate::numeric::Vec3;
use crate::search::{Candidate, Cell, Forest, Open, Singularity, Verdict, Visit, descend};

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
        models: Models::new(pair),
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
    models: Models<'a, 'b>,
    patience: Patience,
    findings: Findings,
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
        let least = pair.speck(a.normal.is_some() && b.normal.is_some());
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
            && let Some(verdict) = fringe::along_a_standstill(pair, visit)
                .or_else(|| self.models.decide(visit, &mut self.findings.labels, meter))
        {
            return verdict;
        }
        // Where neither has a normal, as at two poles, the cells shrink until they are flat or tiny.
        let is_thin = |cell: &Enclosure| cell.hull.radius_along(&a.faces[2], 1.0) <= pair.thin();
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
    let [lo, hi] = [0.0, 1.0].map(|end| parameters(&visit.cells.map(|cell| cell.site([end; 2]))));
    Leaf {
        patches: sites.map(|site| site.patch),
        bounds: if is_pole { [lo.inf(&witness), hi.sup(&witness)] } else { [lo, hi] },
        witness,
        // All specks at a pole hold it, even if the other cell is only beside it, and are joined by its hit.
        gates: (!is_pole).then_some(witness).into_iter().collect(),
        margin: pair.same_place(),
        is_firm,
        is_stationary: is_firm && !is_pole && is_tangent(),
        has_zero: is_firm && !is_pole,
    }
}
