//! What to do with a cell of a curve and a cell of another shape that are not proved apart.

use smallvec::SmallVec;

use super::closest::{Approach, Effort, closest, closest_from};
use super::exit::exit_at;
use super::found::Found;
use super::walk::{self, Walk};
use super::{Form, Meeting, PLAIN_SINE, by_biarcs, diagonal};
use crate::control::Meter;
use crate::geometry::{Beyond, PatchId, Site, WAY_SHARES};
use crate::intersect::Contact;
use crate::intersect::cells::patience::Patience;
use crate::intersect::gap::curve::{Gap, Zone};
use crate::intersect::pair::Pair;
use crate::intersect::span::span_cost;
use crate::numeric::unit;
use crate::search::{Cell, Verdict, Visit};

/// A cell is flat if it is this many times as long as it is bent.
const FLATNESS: f64 = 8.0;

/// A model of the gap reaches over at most this many cells of the target.
const MODEL_REACH: f64 = 3.0;

pub(super) struct Solver<'a, 'b> {
    pair: &'b Pair<'a>,
    /// Whether the curve is held against itself, and not only against the surface that it is a line of.
    is_own_target: bool,
    /// The side of a curve that was cut by biarcs, and the parameter of the cut.
    pub lead: Option<(usize, f64)>,
    pub found: Found<'a, 'b>,
    /// The last range of the curve that a model over a patch of the target could not narrow.
    modelled: Option<([PatchId; 2], [f64; 2])>,
    patience: Patience,
}

impl<'a, 'b> Solver<'a, 'b> {
    pub fn new(pair: &'b Pair<'a>) -> Self {
        let is_own_target = pair.is_itself && pair.shapes[1].spline.is_curve();
        Self { pair, is_own_target, lead: None, found: Found::new(pair), modelled: None, patience: Patience::default() }
    }

    pub fn decide(&mut self, visit: &Visit, meter: &mut Meter) -> Verdict {
        let (pair, cells @ [curve, target]) = (self.pair, visit.cells);
        if self.patience.is_out(pair, visit) {
            return Verdict::Undecided;
        }
        let on_diagonal = self.is_own_target.then(|| diagonal::decide(pair, visit)).flatten();
        if let Some(verdict) = on_diagonal.or_else(|| self.found.what_is_left(cells)) {
            return verdict;
        }
        let is_steep = self.is_steep(curve, target);
        let is_flat = |cell: &Cell| FLATNESS * cell.enclosure.bend <= cell.enclosure.size().max(pair.tolerance);
        if !is_steep {
            if self.leaves_over_a_border(cells, meter) {
                return Verdict::Settled;
            } else if let Some(walk) = is_flat(curve).then(|| self.through_a_pole(cells)).flatten() {
                return self.keep(walk, visit);
            } else if !(is_flat(curve) && is_flat(target)) {
                return visit.split_more_bent();
            } else if let Some(verdict) = self.if_parallel(visit, meter) {
                return verdict;
            }
        }
        meter.spend(4);
        let by_lead =
            self.lead.filter(|_| is_steep).map(|(side, start)| by_biarcs::distance_newton(pair, cells, side, start));
        let near = by_lead
            .filter(|near| near.gap.norm() <= pair.negligible())
            .unwrap_or_else(|| closest(pair, cells, 0.5, Effort::Full));
        if near.gap.norm() <= pair.close() {
            self.in_contact(visit, near, is_steep, meter)
        } else if visit.are_apart_across(&near.gap, pair.apart()) {
            Verdict::Settled
        } else {
            visit.split_either(pair.negligible())
        }
    }

    /// Keeps a walk from these cells, and goes on with what it leaves of the curve's.
    fn keep(&mut self, walk: Walk, visit: &Visit) -> Verdict {
        let curve = visit.cells[0];
        self.found.add(walk);
        self.found.what_is_left(visit.cells).unwrap_or(Verdict::Narrow(0, [[curve.lo[0], curve.hi[0]], [0.0; 2]]))
    }

    /// Decides for flat cells that are plainly apart, or nearly parallel and cleared by a model.
    fn if_parallel(&mut self, visit: &Visit, meter: &mut Meter) -> Option<Verdict> {
        let (pair, [curve, target]) = (self.pair, visit.cells);
        if pair.is_itself || self.is_modelled(visit.cells) {
            return None;
        }
        meter.spend(2);
        let rough = closest(pair, visit.cells, 0.5, Effort::Rough);
        // A model cannot reach far past its target's cell, and hardly past the patch.
        let across_patch = MODEL_REACH
            * pair.shapes[1].patch(target.patch).enclosure.hull.radius_along(&curve.enclosure.faces[0], 1.0);
        let reach = across_patch.min(MODEL_REACH * target.enclosure.size());
        // Where the shapes coincide a model clears nothing.
        let coincide = || {
            let is_on = |near: &Approach| near.gap.norm() <= pair.negligible();
            is_on(&rough) && is_on(&closest(pair, visit.cells, WAY_SHARES[1], Effort::Foot))
        };
        if visit.are_apart_across(&rough.gap, pair.apart()) {
            Some(Verdict::Settled)
        } else if rough.sine() >= PLAIN_SINE || coincide() {
            None
        } else if curve.enclosure.size() > reach && reach > MODEL_REACH * pair.directed() {
            Some(visit.shorten(0))
        } else {
            self.by_model(visit.cells, meter)
        }
    }

    /// Decides for cells that are close at `near`.
    fn in_contact(&mut self, visit: &Visit, near: Approach, is_steep: bool, meter: &mut Meter) -> Verdict {
        let (pair, [a, b]) = (self.pair, visit.cells.map(|cell| &cell.enclosure));
        if self.is_own_target && diagonal::is_trivial(pair, &near.sites) {
            if is_steep || a.size().max(b.size()) <= pair.tolerance {
                return Verdict::Settled;
            }
            return visit.shorten(usize::from(b.size() > a.size()));
        } else if is_steep && (!near.is_hemmed(pair) || self.found.is_covered(&near.sites)) {
            meter.keep::<Approach>(1);
            self.found.crossings.push(near);
            return Verdict::Settled;
        } else if 2.0 * pair.shapes[0].spline.hierarchy().extent() <= pair.tolerance && !pair.is_itself {
            // A curve that is one point, as the edge at a pole is, has nothing to walk along.
            let last = pair.shapes[0].spline.bases[0].span_count() - 1;
            let whole = [Site::default(), Site { patch: [last, 0], at: [1.0, 0.0] }];
            let foot = pair.shapes[1].foot(near.sites[1], pair.shapes[0].point(near.sites[0]), Beyond::Stop).0;
            let sites = [near.sites[0], foot];
            return self.keep(Walk::at(sites, Meeting::point(sites, Contact::Tangential), whole), visit);
        } else if is_steep
            || near.sine() * a.size() <= 2.0 * pair.steep_rise() + a.bend / 4.0
            || a.size() + b.size() <= pair.tolerance
        {
            // A walk from the start of the cell needs no joint in its middle.
            let near = Some(closest(pair, visit.cells, 0.0, Effort::Foot))
                .filter(|start| start.gap.norm() <= pair.apart())
                .unwrap_or(near);
            if !self.found.is_covered(&near.sites) {
                return match walk::walk(pair, &near, self.is_own_target, meter) {
                    Some(walk) => self.keep(walk, visit),
                    None => self.without_a_walk(visit, near, meter),
                };
            }
            if a.size() <= pair.negligible() {
                return Verdict::Settled;
            }
        }
        visit.split_either(pair.negligible())
    }

    fn is_modelled(&self, [curve, target]: [&Cell; 2]) -> bool {
        self.modelled.is_some_and(|(patches, [lo, hi])| {
            patches == [curve.patch, target.patch] && lo <= curve.lo[0] && curve.hi[0] <= hi
        })
    }

    /// Takes the points that a model of the gap shows, and narrows the cell to what else it leaves.
    /// Nothing if that is most of it.
    fn by_model(&mut self, cells @ [curve, target]: [&Cell; 2], meter: &mut Meter) -> Option<Verdict> {
        let (patches, own @ [lo, hi]) = ([curve.patch, target.patch], [curve.lo[0], curve.hi[0]]);

        meter.spend(span_cost(self.pair));
        let gap = Gap::new(self.pair, cells)?;
        let is_sharp = gap.error <= self.pair.thin();
        let mut open = SmallVec::<[[f64; 2]; 2]>::new();
        for zone in gap.zones(2.0 * self.pair.negligible())? {
            let [from, to] = zone.ends.map(|t| gap.on_curve(t));
            let [first, last] = zone.core.map(|t| gap.on_curve(t));
            let is_known = self.found.has_covered(patches, [first, last]);
            if from < hi && lo < to && !(is_sharp && (is_known || self.take(&gap, &zone, meter))) {
                match &mut open[..] {
                    [_, last] => last[1] = to.min(hi),
                    _ => open.push([from.max(lo), to.min(hi)]),
                }
            }
        }
        let gains = open.iter().map(|[from, to]| to - from).sum::<f64>() <= 0.5 * (hi - lo);
        if is_sharp && !open.is_empty() {
            self.modelled = Some((patches, if gains { [open[0][0], open[open.len() - 1][1]] } else { own }));
        }
        gains.then(|| Verdict::Narrow(0, [0, 1].map(|i| open.get(i).copied().unwrap_or_default())))
    }

    /// Keeps the point of a zone, if it has one and lies well inside the target's patch.
    fn take(&mut self, gap: &Gap, zone: &Zone, meter: &mut Meter) -> bool {
        let (pair, Some((t, is_turn))) = (self.pair, zone.point) else { return false };
        let [before, at, after] = [zone.ends[0], t, zone.ends[1]].map(|t| gap.sites(t));
        let speed = pair.shapes[1].patch(at[1].patch).speed;
        let is_inside = |site: Site| {
            (0..pair.shapes[1].spline.dimension())
                .all(|k| site.at[k].min(1.0 - site.at[k]) * speed[k] > pair.distinct())
        };
        if ![before, at, after].iter().all(|sites| is_inside(sites[1])) {
            return false;
        }
        let own = pair.shapes[0].jet(at[0]);
        let (foot, other) = pair.shapes[1].foot(at[1], own.point, Beyond::Stop);
        let found = Approach::new(pair, [at[0], foot], &own, &other);
        if found.gap.norm() > pair.touch() {
            return false;
        }
        let tails = [before, after].map(|end| (end[0].at[0] - at[0].at[0]).abs() * found.tangent.norm());
        meter.keep::<Walk>(1);
        match found.contact(pair, tails, is_turn) {
            Contact::Transversal => {
                let ranges = [[[before[0].at[0], 0.0], [after[0].at[0], 0.0]], [[0.0; 2], [1.0; 2]]];
                self.found.crossings.push(closest_from(pair, found.sites, ranges, Effort::Full));
            }
            _ if self.found.is_covered(&found.sites) => {}
            contact => {
                let meeting = Meeting { form: Form::Point(found.sites, contact), fades: [Some(before), Some(after)] };
                self.found.add(Walk::at(found.sites, meeting, [before[0], after[0]]));
            }
        }
        true
    }

    /// Whether the curve's cell starts at a contact, or at the curve's end, and from there only leaves the target.
    fn leaves_over_a_border(&mut self, cells @ [curve, target]: [&Cell; 2], meter: &mut Meter) -> bool {
        let pair = self.pair;
        for far in [false, true].into_iter().filter(|_| target.enclosure.normal.is_some()) {
            let site = Site { patch: curve.patch, at: [if far { curve.hi[0] } else { curve.lo[0] }, 0.0] };
            let is_end = site.at[0] == f64::from(far) && pair.shapes[0].neighbour(site.patch, 0, far).is_none();
            let is_known = self.found.is_covered(&[site, target.site([0.5; 2])]);
            let Some((start, tail)) = (is_known || is_end).then(|| exit_at(pair, cells, far)).flatten() else {
                continue;
            };
            if !is_known {
                let tails = if far { [tail, 0.0] } else { [0.0, tail] };
                let form = Form::Point(start.sites, start.contact(pair, tails, false));
                meter.keep::<Walk>(1);
                self.found.add(Walk::at(start.sites, Meeting { form, fades: [None; 2] }, [site; 2]));
            }
            return true;
        }
        false
    }

    /// No cell at a pole is steep to anything, so a plain crossing there covers its few tolerances of the curve at once.
    fn through_a_pole(&self, [curve, target]: [&Cell; 2]) -> Option<Walk> {
        let (pair, (pole, _)) = (self.pair, target.pole(&self.pair.shapes[1])?);
        let ranges = [[curve.lo, curve.hi], [pole.at; 2]];
        let near = closest_from(pair, [curve.site([0.5, 0.0]), pole], ranges, Effort::Full);
        let own = near.sites[0];
        let is_plain = near.sine() >= PLAIN_SINE
            && near.gap.norm() <= pair.negligible()
            && pair.shapes[0].standstill_axis(own, &pair.shapes[0].jet(own)).is_none();
        (is_plain && !self.found.is_covered(&near.sites)).then(|| {
            Walk::around(&near, Meeting::point(near.sites, Contact::Transversal), pair.same_place() / near.sine())
        })
    }

    /// Where nothing can be proved of a shape's derivatives, as at a corner of a Gregory patch, a crossing
    /// is narrowed until its cells are within the tolerance of it.
    fn without_a_walk(&mut self, visit: &Visit, near: Approach, meter: &Meter) -> Verdict {
        let (pair, [a, b]) = (self.pair, visit.cells.map(|cell| cell.enclosure.size()));
        // Next to a pole the feet are erratic, and all that touches there is that pole.
        if !meter.is_out()
            && !pair.shapes[1].spline.is_curve()
            && pair.shapes[1].is_near_pole(near.sites[1], pair.pole())
        {
            let ends = [-1.0, 1.0].map(|sense| {
                pair.shapes[0].moved(near.sites[0], [sense * pair.pole() / near.tangent.norm(), 0.0], Beyond::Stop)
            });
            let ends = ends.map(|end| pair.shapes[0].in_patch(near.sites[0].patch).confined(end));
            let form = Form::Point(
                near.sites,
                if near.sine() >= PLAIN_SINE { Contact::Transversal } else { Contact::Tangential },
            );
            let meeting = Meeting { form, fades: ends.map(|end| Some([end, near.sites[1]])) };
            return self.keep(Walk::at(near.sites, meeting, ends), visit);
        }
        if meter.is_out() || near.sine() < PLAIN_SINE {
            return Verdict::Undecided;
        }
        if a + b > self.pair.tolerance {
            return visit.shorten(usize::from(b > a));
        }
        self.found.crossings.push(near);
        Verdict::Settled
    }

    /// Whether the curve is proved to cross the target at most once, and to leave the tolerance on its way.
    fn is_steep(&self, curve: &Cell, target: &Cell) -> bool {
        let tangent = &curve.enclosure.tangents[0];
        let normal = if self.pair.shapes[1].spline.is_curve() {
            // A target curve stands for the surface that it sweeps across the two chords.
            let other = &target.enclosure.tangents[0];
            let Some(across) = unit(tangent.centre.cross(&other.centre)) else { return false };
            let normal = other.cross(&across);
            return tangent.dot(&normal).least() > self.pair.steep_rise() * normal.longest();
        } else {
            &target.enclosure.normal
        };
        normal.as_ref().is_some_and(|normal| tangent.dot(normal).least() > self.pair.steep_rise())
    }
}
