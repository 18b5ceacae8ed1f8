//! Subdivision of a pair of patches into pairs of cells.

use std::collections::BTreeMap;

use fearless_simd::{f64x8, prelude::*};
use smallvec::SmallVec;

use super::{Block, Candidate, Open, Survivors};
use crate::control::{Meter, Reason};
use crate::geometry::{Enclosure, PatchId, Placed, Site};
use crate::numeric::{Net, Quad, Vec3, halve, restrict, rounding, vectorised};

/// Cells are remembered up to this many bytes a forest; later ones last only while they are visited.
const CACHE_BYTES: usize = 2 << 20;

/// Room is made for this many cells at first.
const FIRST_CELLS: usize = 24;

/// A cell narrower than this is a few doubles wide.
const LEAST_WIDTH: f64 = 16.0 * f64::EPSILON;

/// A cell of less than this share of its patch, and without a normal, is taken to hold a singular point.
const SINGULAR_AREA: f64 = 1.0 / 1024.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Singularity {
    /// An edge of the domain that is one point.
    Pole,
    Other,
}

/// A box of a patch's parameters, with what is proved of the shape there.
pub(crate) struct Cell {
    pub patch: PatchId,
    pub lo: [f64; 2],
    pub hi: [f64; 2],
    pub enclosure: Enclosure,
    /// What a small cell without a normal held, if it was cut from one.
    pub beside: Option<Singularity>,
    /// A bound on the error of its net.
    pub error: f64,

    /// The first of the two halves along each parameter; zero if they are not known.
    halves: [usize; 2],
}

impl Cell {
    /// Whether it is too narrow along `axis` to be halved.
    pub fn is_narrowest(&self, axis: usize) -> bool {
        self.hi[axis] - self.lo[axis] <= LEAST_WIDTH
    }

    /// The middle of an edge of the cell that is a pole of `shape`, and the parameter that leads away from it.
    pub fn pole(&self, shape: &Placed) -> Option<(Site, usize)> {
        let is_pole = |&(axis, far): &(usize, bool)| {
            (if far { self.hi[axis] == 1.0 } else { self.lo[axis] == 0.0 }) && shape.is_pole(self.patch, axis, far)
        };
        let (axis, far) = shape.edges().filter(|_| self.enclosure.normal.is_none()).find(is_pole)?;
        let mut site = self.site([0.5; 2]);
        site.at[axis] = f64::from(far);
        Some((site, axis))
    }

    /// The site at the shares `at` of the cell.
    #[inline]
    pub fn site(&self, at: [f64; 2]) -> Site {
        Site { patch: self.patch, at: [0, 1].map(|k| self.lo[k] + (self.hi[k] - self.lo[k]) * at[k]) }
    }
}

/// The cells of one shape, kept because each is tested against many of the other's.
pub(crate) struct Forest<'a> {
    pub shape: Placed<'a>,
    cells: Vec<Cell>,
    points: Vec<Quad>,
    /// The first few are searched in turn, which spares a small call the map.
    first_roots: SmallVec<[(PatchId, usize); 8]>,
    roots: BTreeMap<PatchId, usize>,
    net_size: usize,
    /// What is kept from one root to the next.
    lasting_bytes: usize,
}

impl<'a> Forest<'a> {
    pub fn new(shape: Placed<'a>) -> Self {
        let [p, q] = shape.spline.degree();
        Self {
            shape,
            cells: Vec::new(),
            points: Vec::new(),
            first_roots: SmallVec::new(),
            roots: BTreeMap::new(),
            net_size: (p + 1) * (q + 1),
            lasting_bytes: CACHE_BYTES / 32,
        }
    }

    /// A forest for many searches in no order, which keeps all that it can.
    pub fn lasting(shape: Placed<'a>) -> Self {
        Self { lasting_bytes: CACHE_BYTES, ..Self::new(shape) }
    }

    fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.points.len() * size_of::<Quad>()
    }

    #[inline]
    pub fn cell(&self, id: usize) -> &Cell {
        &self.cells[id]
    }

    #[inline]
    pub fn net(&self, id: usize) -> Net<'_> {
        Net { degree: self.shape.spline.degree(), points: &self.points[id * self.net_size..][..self.net_size] }
    }

    /// The cell of a whole patch. Cells from before may be forgotten.
    pub fn root(&mut self, patch: PatchId) -> usize {
        if self.bytes() > self.lasting_bytes {
            self.truncate(0);
            self.first_roots.clear();
            self.roots.clear();
        }
        if let Some(&known) =
            self.first_roots.iter().find(|root| root.0 == patch).map(|root| &root.1).or_else(|| self.roots.get(&patch))
        {
            return known;
        }
        if self.first_roots.len() < self.first_roots.inline_size() {
            self.first_roots.push((patch, self.cells.len()));
        } else {
            self.roots.insert(patch, self.cells.len());
        }
        let (whole, error) = (self.shape.patch(patch), self.shape.spline.rounding);
        if self.cells.is_empty() {
            self.cells.reserve(FIRST_CELLS);
            self.points.reserve(FIRST_CELLS * self.net_size);
        }
        let enclosure = whole.enclosure.clone();
        self.cells.push(Cell { patch, lo: [0.0; 2], hi: [1.0; 2], enclosure, beside: None, error, halves: [0; 2] });
        self.points.extend_from_slice(whole.net().points);
        self.cells.len() - 1
    }

    pub fn truncate(&mut self, count: usize) {
        self.cells.truncate(count);
        self.points.truncate(count * self.net_size);
    }

    /// Adds the part of `parent` over `range` of `axis`, whose net is the next one stored.
    fn adopt(&mut self, parent: usize, axis: usize, range: [f64; 2], error: f64) {
        let whole @ &Cell { patch, mut lo, mut hi, .. } = &self.cells[parent];
        let is_singular = whole.enclosure.normal.is_none() && (hi[0] - lo[0]) * (hi[1] - lo[1]) <= SINGULAR_AREA;
        let is_outer = |(pole, axis): (Site, usize)| self.shape.is_outer(patch, axis, pole.at[axis] == 1.0);
        let kind =
            || if whole.pole(&self.shape).is_some_and(is_outer) { Singularity::Pole } else { Singularity::Other };
        let beside = whole.beside.or_else(|| is_singular.then(kind));
        [lo[axis], hi[axis]] = range;
        let mut enclosure = Enclosure::new(self.net(self.cells.len()), self.shape.spline.rational, error);
        // Rounding widens the cone of a tiny cell, which its parent's holds too.
        if let Some(cone) = self.cells[parent].enclosure.normal
            && enclosure.length[0].min(enclosure.length[1]) * f64::EPSILON.sqrt() < error
            && enclosure.normal.is_none_or(|own| own.spread() > cone.spread())
        {
            enclosure.normal = Some(cone);
        }
        // At a corner of a Gregory patch, a sliver's net looks bent across it however thin it gets.
        if self.shape.spline.gregory.is_some()
            && hi[enclosure.split_axis] - lo[enclosure.split_axis] < (hi[0] - lo[0]).max(hi[1] - lo[1]) / 2.0
        {
            enclosure.split_axis = 1 - enclosure.split_axis;
        }

        self.cells.push(Cell { patch, lo, hi, enclosure, beside, error, halves: [0; 2] });
    }

    /// The first of the two halves of a cell, and whether they are kept; if not, the caller removes them.
    pub fn halves(&mut self, parent: usize, axis: usize) -> (usize, bool) {
        if self.cells[parent].halves[axis] != 0 {
            return (self.cells[parent].halves[axis], true);
        }
        let (first, start, spline, is_kept) =
            (self.cells.len(), self.points.len(), self.shape.spline, self.bytes() <= CACHE_BYTES);
        self.cells[parent].halves[axis] = if is_kept { first } else { 0 };
        let Cell { lo, hi, error, .. } = self.cells[parent];
        self.points.resize(start + 2 * self.net_size, [0.0; 4]);
        let (stored, halves) = self.points.split_at_mut(start);
        halve(
            Net { degree: spline.degree(), points: &stored[parent * self.net_size..][..self.net_size] },
            axis,
            halves,
        );
        let (middle, error) = (0.5 * (lo[axis] + hi[axis]), error + rounding(spline.degree()[axis]) * spline.radius);
        self.adopt(parent, axis, [lo[axis], middle], error);
        self.adopt(parent, axis, [middle, hi[axis]], error);
        (first, is_kept)
    }

    fn narrow(&mut self, parent: usize, range: [f64; 2]) -> usize {
        let (start, spline) = (self.points.len(), self.shape.spline);
        self.points.extend_from_slice(spline.patch(self.cells[parent].patch).net().points);
        restrict(spline.degree(), &mut self.points[start..], 0, range);
        self.adopt(parent, 0, range, 2.0 * spline.rounding);
        self.cells.len() - 1
    }
}

/// Two cells that are not proved apart, as a solver sees them.
pub(crate) struct Visit<'a> {
    pub cells: [&'a Cell; 2],
    pub nets: [Net<'a>; 2],
    shift: Vec3,
}

impl Visit<'_> {
    /// Whether the cells are proved to have no point in common.
    pub fn are_disjoint(&self) -> bool {
        apart(&self.cells[0].enclosure, &self.cells[1].enclosure, self.shift, rounding(8) * self.shift.abs().sum())
    }

    /// Whether the control points prove the cells more than `margin` apart. `gap` leads from a point of the
    /// second to the nearest of the first, and is the first axis tried; one that fails is turned away from the
    /// points that spoil it, by a step of over-relaxation (Motzkin and Schoenberg).
    pub fn are_apart_across(&self, gap: &Vec3, margin: f64) -> bool {
        const AXES: usize = 4;
        let errors = self.cells.iter().map(|cell| cell.error + cell.enclosure.hull.error()).sum::<f64>();
        let margin = margin + errors + rounding(8) * self.shift.abs().sum();
        let mut axis = *gap;
        for _ in 0..AXES {
            let least = margin * axis.norm() * (1.0 + rounding(4));
            if axis.dot(gap) <= least {
                break;
            }
            let narrowest = self.nets[0].furthest(&-axis) - self.nets[1].furthest(&axis) - self.shift;
            if axis.dot(&narrowest) > least {
                return true;
            }
            let spoiler = narrowest - gap;
            axis -= spoiler * (1.5 * axis.dot(&spoiler) / spoiler.norm_squared());
        }
        false
    }

    /// Halves the cell that is further from flat, or the longer if both are flat within `negligible`.
    pub fn split_either(&self, negligible: f64) -> Verdict {
        let [a, b] = self.cells.map(|cell| &cell.enclosure);
        if a.bend.max(b.bend) <= negligible {
            self.shorten(usize::from(b.size() > a.size()))
        } else {
            self.split_more_bent()
        }
    }

    /// Halves the cell that is further from flat.
    pub fn split_more_bent(&self) -> Verdict {
        self.split(usize::from(self.cells[1].enclosure.bend > self.cells[0].enclosure.bend))
    }

    /// Halves one cell in the way that flattens it most.
    pub fn split(&self, side: usize) -> Verdict {
        Verdict::Halve { side, axis: self.cells[side].enclosure.split_axis }
    }

    /// Halves one cell across its length.
    pub fn shorten(&self, side: usize) -> Verdict {
        let length = self.cells[side].enclosure.length;
        Verdict::Halve { side, axis: usize::from(length[1] > length[0]) }
    }
}

/// What a solver wants done with two cells.
#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Settled,
    Halve {
        side: usize,
        axis: usize,
    },
    /// Go on with these ranges of the curve on one side, leaving out empty ones.
    Narrow(usize, [[f64; 2]; 2]),
    Undecided,
}

/// Subdivides a candidate as `solver` directs, first halves first. Pairs of cells that are proved
/// more than `margin` apart are never shown to it. Returns a box around what stays undecided.
pub(crate) fn descend(
    (first, second): (&mut Forest, &mut Forest),
    candidate: &Candidate,
    margin: f64,
    meter: &mut Meter,
    solver: impl FnMut(&Visit, &mut Meter) -> Verdict,
) -> Option<Open> {
    if meter.is_out() {
        return Some(Block::of_patches(candidate.patches).open(meter.reason_or(Reason::Work)));
    }
    let shift = second.shape.offset - first.shape.offset;
    let margin = margin + rounding(8) * shift.abs().sum();
    if apart(
        &first.shape.patch(candidate.patches[0]).enclosure,
        &second.shape.patch(candidate.patches[1]).enclosure,
        shift,
        margin,
    ) {
        return None;
    }
    let roots = [first.root(candidate.patches[0]), second.root(candidate.patches[1])];
    let cost = |forest: &Forest| forest.net_size * forest.shape.spline.degree().iter().sum::<usize>();
    let mut descent = Descent {
        cost: 1 + (cost(first) + cost(second)) as u64 / 256,
        forests: (first, second),
        survivors: candidate.survivors.as_deref(),
        shift,
        margin,
        solver,
        undecided: None,
    };
    descent.show(roots, meter);
    descent.undecided.map(|block| block.open(meter.reason_or(Reason::Precision)))
}

struct Descent<'a, 'b, 'c, Solver> {
    forests: (&'c mut Forest<'a>, &'c mut Forest<'b>),
    survivors: Option<&'c Survivors>,
    shift: Vec3,
    margin: f64,
    cost: u64,
    solver: Solver,
    undecided: Option<Block>,
}

impl<Solver: FnMut(&Visit, &mut Meter) -> Verdict> Descent<'_, '_, '_, Solver> {
    fn forget(&mut self, side: usize, from: usize) {
        if side == 0 { self.forests.0.truncate(from) } else { self.forests.1.truncate(from) }
    }

    /// Goes on with `cell` in the place of one of `ids`.
    fn visit_instead(&mut self, mut ids: [usize; 2], side: usize, cell: usize, meter: &mut Meter) {
        ids[side] = cell;
        if !apart(
            &self.forests.0.cells[ids[0]].enclosure,
            &self.forests.1.cells[ids[1]].enclosure,
            self.shift,
            self.margin,
        ) {
            self.show(ids, meter);
        }
    }

    fn show(&mut self, ids: [usize; 2], meter: &mut Meter) {
        let cells = [&self.forests.0.cells[ids[0]], &self.forests.1.cells[ids[1]]];
        if self.survivors.is_some_and(|survivors| !survivors.any_in(cells)) {
            return;
        }
        let nets = [self.forests.0.net(ids[0]), self.forests.1.net(ids[1])];
        let verdict = if meter.spend(self.cost) {
            (self.solver)(&Visit { cells, nets, shift: self.shift }, meter)
        } else {
            Verdict::Undecided
        };
        match verdict {
            Verdict::Settled => {}
            Verdict::Halve { side, axis } if !cells[side].is_narrowest(axis) => {
                let (first, is_kept) =
                    if side == 0 { self.forests.0.halves(ids[0], axis) } else { self.forests.1.halves(ids[1], axis) };
                self.visit_instead(ids, side, first, meter);
                self.visit_instead(ids, side, first + 1, meter);
                if !is_kept {
                    self.forget(side, first);
                }
            }
            Verdict::Narrow(side, ranges) => {
                for range in ranges.into_iter().filter(|[lo, hi]| lo < hi) {
                    let part = if side == 0 {
                        self.forests.0.narrow(ids[0], range)
                    } else {
                        self.forests.1.narrow(ids[1], range)
                    };
                    self.visit_instead(ids, side, part, meter);
                    // All that was added since descends from the part.
                    self.forget(side, part);
                }
            }
            Verdict::Halve { .. } | Verdict::Undecided => {
                let own = Block::of_cells(cells);
                self.undecided = Some(self.undecided.map_or(own, |block| block.joined(own)));
            }
        }
    }
}

/// Whether `axis` proves two hulls, the second moved by `shift`, more than `margin` apart.
#[inline(always)]
fn apart_along(a: &Enclosure, b: &Enclosure, shift: Vec3, axis: &Vec3, margin: f64) -> bool {
    let length = axis.norm();
    let between = (b.hull.centre + shift - a.hull.centre).dot(axis).abs();
    between - a.hull.radius_along(axis, length) - b.hull.radius_along(axis, length) > margin * length
}

/// Tries the separating axes of two flat parallelepipeds: the two normals, then eight more at once.
fn apart(a: &Enclosure, b: &Enclosure, shift: Vec3, margin: f64) -> bool {
    let between = b.hull.centre + shift - a.hull.centre;
    let margin = margin + a.hull.error() + b.hull.error();
    let separates = vectorised!(simd => {
        let ([s, t, m], [u, v, n]) = (&a.hull.terms, &b.hull.terms);
        let radius = |axis: &Vec3, [x, y, z]: &[Vec3; 3]| x.dot(axis).abs() + y.dot(axis).abs() + z.dot(axis).abs();
        for axis in [&a.faces[2], &b.faces[2]] {
            if between.dot(axis).abs() - radius(axis, &a.hull.terms) - radius(axis, &b.hull.terms) > margin * (1.0 + rounding(4)) {
                return true;
            }
        }
        let axes = [a.faces[0], a.faces[1], b.faces[0], b.faces[1], s.cross(u), s.cross(v), t.cross(u), t.cross(v)];
        let mut lanes = [[0.0; 8]; 3];
        for (lane, axis) in axes.iter().enumerate() {
            (lanes[0][lane], lanes[1][lane], lanes[2][lane]) = (axis.x, axis.y, axis.z);
        }
        let (x, y, z) = (f64x8::load_array(simd, lanes[0]), f64x8::load_array(simd, lanes[1]), f64x8::load_array(simd, lanes[2]));
        let mut room = (x * between.x + y * between.y + z * between.z).abs();
        for term in [s, t, m, u, v, n] {
            room -= (x * term.x + y * term.y + z * term.z).abs();
        }
        (room * room.abs()).simd_gt((x * x + y * y + z * z) * (margin * margin * (1.0 + rounding(8))) + f64::MIN_POSITIVE).any_true()
    });
    // Between cells of about the margin's size, the corners of the hulls matter.
    separates || a.size().min(b.size()) < 4.0 * margin && apart_along(a, b, shift, &between, margin)
}
