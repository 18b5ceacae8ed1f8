//! Boxes that are proved to hold the exact intersection of two surfaces.
//!
//! Each branch is covered by a chain of boxes from validated integration. Subdivision then proves
//! that nothing lies outside those, or adds boxes for what may: around singular points, and where
//! the contact holds only within the tolerance.

use crate::api::{Context, Tolerance};
use crate::certify::{Equations, trace};
use crate::control::Meter;
use crate::error::{Result, require};
use crate::geometry::{PatchId, Site, Surface};
use crate::intersect::pair::Pair;
use crate::intersect::span::{parameters, sites};
use crate::intersect::{Branch, Contact, Intersection, Location, Status};
use crate::numeric::{Vec3, Vec4};
use crate::search::{Block, Forest, Verdict, Visit, candidates, descend};

/// How a box was proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// By validated integration of the equations of a crossing, from a box that holds a point of it.
    Transversal,
    /// By validated integration of the equations of a tangent curve.
    Tangential,
    /// By subdivision: the surfaces could not be proved apart in it.
    Subdivision,
}

/// A box in space and in both parameter domains, each as its lowest and highest corner.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EnclosingBox {
    /// In space.
    pub xyz: [[f64; 3]; 2],
    /// On the first surface.
    pub a: [[f64; 2]; 2],
    /// On the second surface.
    pub b: [[f64; 2]; 2],
    /// How it was proved.
    pub proof: Proof,
}

/// Boxes that hold every common point of two surfaces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enclosure {
    /// The chain of each branch in order, then the boxes from subdivision.
    pub boxes: Vec<EnclosingBox>,
    /// Where the integration stopped because its equations become singular.
    pub stops: Vec<Location>,
    /// [`Status::Partial`] if a budget or a cancel left some boxes wider than was asked. They still hold everything.
    pub status: Status,
}

impl Context {
    /// Encloses the exact intersection of two surfaces, given what [`Self::intersect`] `found` for
    /// them at this tolerance. No box's diagonal is longer than `width`; the default is 1% of the size of the two.
    pub fn enclose(
        &self,
        a: &Surface,
        b: &Surface,
        found: &Intersection,
        tolerance: Tolerance,
        width: Option<f64>,
    ) -> Result<Enclosure> {
        let pair = Pair::new(a.0.parametric("a")?, b.0.parametric("b")?, tolerance.distance())?;
        let corners = pair
            .shapes
            .map(|shape| [shape.spline.hierarchy().lo + shape.offset, shape.spline.hierarchy().hi + shape.offset]);
        let width =
            width.unwrap_or(0.01 * (corners[0][1].sup(&corners[1][1]) - corners[0][0].inf(&corners[1][0])).norm());
        require!(width >= 16.0 * pair.tolerance, "width = {width:e} is less than 16 tolerances");
        require!(found.dimensions == [2; 2], "the result is not one of two surfaces");
        self.controlled(|control| {
            let mut encloser =
                Encloser { pair: &pair, width, chains: Default::default(), boxes: Vec::new(), stops: Vec::new() };
            let meter = &mut control.meter(2);
            for (index, branch) in
                found.branches.iter().enumerate().filter(|(_, branch)| branch.contact != Contact::Overlap)
            {
                control.report([0.0, 0.9], index, found.branches.len());
                encloser.chain(branch, meter)?;
            }
            let status = encloser.subdivide(&mut control.meter(2));
            Ok(Enclosure { boxes: encloser.boxes, stops: encloser.stops, status })
        })
    }
}

struct Encloser<'a> {
    pair: &'a Pair<'a>,
    width: f64,
    /// For two patches, the boxes of the chains in them.
    chains: std::collections::BTreeMap<[PatchId; 2], Vec<[Vec4; 2]>>,
    boxes: Vec<EnclosingBox>,
    stops: Vec<Location>,
}

impl Encloser<'_> {
    fn describe(&self, Block(block): Block, [lo, hi]: [Vec3; 2], proof: Proof) -> EnclosingBox {
        let pair = self.pair;
        let [a, b] = [0, 1].map(|side| {
            let ([lo, hi], bases) =
                (block[side].map(|site| pair.shapes[side].spline.global(site)), &pair.shapes[side].spline.bases);
            [
                [0, 1].map(|k| lo[k].next_down().next_down().max(bases[k].domain[0])),
                [0, 1].map(|k| hi[k].next_up().next_up().min(bases[k].domain[1])),
            ]
        });
        let slack = 2.0 * pair.export_error;
        EnclosingBox {
            xyz: [(lo + pair.origin).add_scalar(-slack).into(), (hi + pair.origin).add_scalar(slack).into()],
            a,
            b,
            proof,
        }
    }

    /// Traces each part of a branch that stays in two patches, from its middle.
    fn chain(&mut self, branch: &Branch, meter: &mut Meter) -> Result<()> {
        let pair = self.pair;
        let spans = branch.xyz.knots().iter().chain(branch.a.knots()).chain(branch.b.knots());
        let mut breaks: Vec<f64> = spans.copied().collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        let samples = breaks
            .windows(2)
            .flat_map(|span| (0..16).map(move |i| span[0] + (span[1] - span[0]) * (f64::from(i) + 0.5) / 16.0));
        let place = |t: f64| branch.location(t).map(|at| (pair.sites(&at), Vec3::from(at.xyz)));
        let places = samples.map(place).collect::<Result<Vec<_>>>()?;
        let (equations, proof) = match branch.contact {
            Contact::Transversal => (Equations::Transversal, Proof::Transversal),
            _ => (Equations::Tangential, Proof::Tangential),
        };
        for part in places
            .chunk_by(|a, b| a.0.map(|site| site.patch) == b.0.map(|site| site.patch))
            .filter(|part| part.len() >= 3)
        {
            let (middle, patches) = (part.len() / 2, part[0].0.map(|site| site.patch));
            let length = |places: &[([Site; 2], Vec3)]| {
                let legs = places.windows(2).map(|leg| (leg[1].1 - leg[0].1).norm());
                legs.clone().sum::<f64>() + legs.fold(0.0, f64::max)
            };
            let Some(direction) = crate::numeric::unit(part[middle + 1].1 - part[middle - 1].1) else { continue };
            let speeds = [0, 1].map(|side| pair.shapes[side].patch(patches[side]).speed);
            let reach = |distance: f64| Vec4::from_fn(|k, _| distance / speeds[k / 2][k % 2]);
            let start = (parameters(&part[middle].0), reach(pair.tolerance), direction);
            let (mut links, lengths) = (Vec::new(), [length(&part[..=middle]), length(&part[middle..])]);
            let stops =
                trace(&pair.shapes, (patches, equations), start, (lengths, self.width / 4.0), meter, |at, within| {
                    links.push((at, within))
                });
            links.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, within) in links {
                // With a margin, the cells along the curve fit into the boxes.
                let [lo, hi] = [-1.0, 1.0].map(|side: f64| {
                    let ends = Vec4::from_fn(|k, _| if side < 0.0 { within[k].lo } else { within[k].hi });
                    (ends + reach(side * self.width / 16.0)).map(|t| t.clamp(0.0, 1.0))
                });
                let block = [0, 1].map(|side| [lo, hi].map(|corner| sites(patches, corner)[side]));
                let in_space = pair.shapes[0].box_between(block[0]);
                if (0..4).all(|k| lo[k] < hi[k]) && (in_space[1] - in_space[0]).norm() <= self.width {
                    self.boxes.push(self.describe(Block(block), in_space, proof));
                    self.chains.entry(patches).or_default().push([lo, hi]);
                }
            }
            self.stops.extend(stops.into_iter().map(|at| pair.location(&sites(patches, at).map(Site::clamped))));
        }
        Ok(())
    }

    /// Adds a box for each pair of cells that is neither apart nor within a chain.
    fn subdivide(&mut self, meter: &mut Meter) -> Status {
        let (pair, mut unresolved) = (self.pair, Vec::new());
        let mut forests = pair.shapes.map(Forest::new);
        for candidate in candidates(&pair.shapes, pair.apart(), meter, &mut unresolved) {
            let chain = self.chains.get(&candidate.patches).map_or(&[][..], Vec::as_slice);
            let mut left: Vec<(Block, [Vec3; 2])> = Vec::new();
            let decide = |visit: &Visit, meter: &mut Meter| {
                let [lo, hi] = [0.0, 1.0].map(|end| parameters(&visit.cells.map(|cell| cell.site([end; 2]))));
                meter.spend(chain.len() as u64 / 64);
                if chain.iter().any(|link| link[0] <= lo && hi <= link[1]) {
                    return Verdict::Settled;
                }
                let is_near_chain = chain.iter().any(|link| link[0] <= hi && lo <= link[1]);
                let boxes = visit.cells.map(|cell| cell.enclosure.in_space());
                let sizes = boxes.map(|[lo, hi]| (hi - lo).norm());
                let side = usize::from(sizes[1] > sizes[0]);
                if sizes[side] > self.width / if is_near_chain { 32.0 } else { 2.0 } {
                    return visit.shorten(side);
                }
                // Neighbouring pairs share a box for as long as that stays narrow enough.
                let (own, in_space) =
                    (Block::of_cells(visit.cells), boxes[0].map(|corner| corner + pair.shapes[0].offset));
                let joined = |other: &[Vec3; 2]| [other[0].inf(&in_space[0]), other[1].sup(&in_space[1])];
                match left
                    .iter_mut()
                    .rev()
                    .take(8)
                    .find(|(_, other)| (joined(other)[1] - joined(other)[0]).norm() <= 0.99 * self.width)
                {
                    Some((block, other)) => (*block, *other) = (block.joined(own), joined(other)),
                    None if meter.keep::<(Block, EnclosingBox)>(1) => left.push((own, in_space)),
                    None => return Verdict::Undecided,
                }
                Verdict::Settled
            };
            unresolved.extend(descend(forests.each_mut().into(), &candidate, pair.apart(), meter, decide));
            for (block, in_space) in left {
                self.boxes.push(self.describe(block, in_space, Proof::Subdivision));
            }
        }
        let (shape, root) = (&pair.shapes[0], pair.shapes[0].spline.hierarchy());
        for block in unresolved.iter().map(|open| open.block) {
            self.boxes.push(self.describe(block, [root.lo + shape.offset, root.hi + shape.offset], Proof::Subdivision));
        }
        if unresolved.is_empty() { Status::Complete } else { Status::Partial }
    }
}
