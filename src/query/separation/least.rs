//! The least distance between two shapes.
//!
//! Any two points give an upper bound. A task is a piece of one shape with the pieces of the other that may be nearer
//! to it than that, so one model serves all of those that are in one patch. The shapes change roles where the other way
//! round is better: at a centre of curvature of the target, and along a narrow valley of the distance.

use super::Setting;
use super::cover::excess;
use super::descent::descend;
use super::feet::{Held, convexity};
use super::floor::Floor;
use super::model::{Base, Model, Part};
use super::pieces::{Hull, Piece, Tile};
use super::queue::Queue;
use super::refinement::{Failure, MARGIN, Objective, refine};
use super::shell::{centre, has_pole, shell};
use crate::control::Control;
use crate::geometry::{Beyond, Site};
use crate::numeric::{Interval, Vec3, unit};

/// The steps of a descent in the search, and of the last one. A step is about eight units of work.
const STEPS: [usize; 2] = [12, 64];

/// Below this [`convexity`] the shapes change roles. A curve stays the base for longer, since it has the cheaper models.
const LEAST_CONVEXITY: [f64; 2] = [1.0 / 4.0, 1.0 / 32.0];

/// After a change of roles, a task is halved this many times before the next.
const PATIENCE: u8 = 4;

/// Up to this many, targets are halved for the sake of models, although they are smaller than the base.
const FEW_TARGETS: usize = 32;

/// A block of patches that is this many times smaller than the base becomes the base itself.
const SPECK: f64 = 8.0;

/// A foot is held by an edge if the gap leans over it by more than this sine.
const LEAST_LEAN: f64 = 1.0 / 64.0;

struct Task<'a> {
    /// Which shape the base is a piece of.
    side: usize,
    base: Piece<'a>,
    targets: Vec<Piece<'a>>,
    patience: u8,
}

/// What is to become of a piece of the target.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Open,
    Settled,
    /// The model's remainder is too large, so the base is halved, along this parameter if one is known.
    Rough(Option<usize>),
    /// The distance is not proved convex between the feet and the piece, which is wider than they along this parameter.
    Curved(Option<usize>),
    Swap,
}

struct Target<'a> {
    piece: Piece<'a>,
    hull: Hull,
    bound: f64,
    verdict: Verdict,
}

struct Search<'a> {
    setting: &'a Setting<'a>,
    /// A task's rank is its lower bound, negated.
    queue: Queue<'a, Task<'a>>,
    /// The closest sites so far, the direction between them, and a bound on their distance.
    sites: [Site; 2],
    direction: Vec3,
    upper: f64,
    /// The least bound of a pair that is done with.
    settled: f64,
    /// The side of the tile that is being refined, and the floor of each of its models.
    side: usize,
    floors: Vec<Floor>,
}

/// The two bounds, and the sites of the upper. No bound is above `limit`, and one that is at it has no sites.
pub(super) fn search<'a>(setting: &'a Setting<'a>, limit: f64, control: &'a Control<'a>) -> ([f64; 2], [Site; 2]) {
    // A model over a large patch serves more tiles than one over a small one.
    let rank = |side: usize| (setting.shapes[side].spline.is_curve(), setting.shapes[side].spline.points.len());
    let (side, sites, queue) = (usize::from(rank(1) > rank(0)), [Site::default(); 2], Queue::new(control));
    let (upper, settled) = (limit, f64::INFINITY);
    let mut search = Search { setting, queue, sites, direction: Vec3::x(), upper, settled, side, floors: Vec::new() };
    search.offer(sites);
    let [base, target] = [side, 1 - side].map(|side| Piece::whole(&setting.shapes[side]));
    search.visit(Task { side, base, targets: vec![target], patience: 0 }, f64::MIN);
    while let Some((rank, task)) = search.queue.next((search.upper - search.open()) / setting.tolerance) {
        search.visit(task, -rank);
    }
    search.offer(descend(setting, search.sites, STEPS[1]));
    ([search.settled.min(search.open()).min(search.upper).max(0.0), search.upper], search.sites)
}

/// The widest gap between two hulls along some likely directions; negative if they overlap along all.
fn clearance(a: &Hull, b: &Hull, direction: Vec3) -> f64 {
    let likely = [a.centre - b.centre, direction, a.faces[0].cross(&b.faces[0])];
    let gaps = likely.into_iter().chain(a.faces).chain(b.faces).filter_map(unit).map(|axis| {
        let axis = axis * axis.dot(&(a.centre - b.centre)).signum();
        let lowest =
            |hull: &Hull, axis: Vec3| hull.points.iter().map(|point| point.dot(&axis)).fold(f64::MAX, f64::min);
        lowest(a, axis) + lowest(b, -axis)
    });
    gaps.fold(f64::MIN, f64::max)
}

/// The sites of the base and of the target in the order of the shapes.
fn ordered(side: usize, [base, target]: [Site; 2]) -> [Site; 2] {
    if side == 0 { [base, target] } else { [target, base] }
}

impl<'a> Search<'a> {
    /// The least bound of the open tasks.
    fn open(&self) -> f64 {
        (-self.queue.highest_rank()).max(0.0)
    }

    /// Keeps two sites if they are the closest so far.
    fn offer(&mut self, sites: [Site; 2]) {
        let gap = self.setting.gap(sites);
        if gap.norm() + self.setting.noise < self.upper {
            (self.sites, self.direction, self.upper) = (sites, gap, gap.norm() + self.setting.noise);
        }
    }

    fn descend_from(&mut self, sites: [Site; 2]) {
        self.queue.meter.spend(8 * STEPS[0] as u64);
        self.offer(descend(self.setting, sites, STEPS[0]));
    }

    /// Drops the targets that are proved far enough.
    fn prune(&mut self, targets: &mut Vec<Target>) {
        let enough = -self.goal();
        targets.retain(|target| {
            let is_far = target.bound.max(0.0) >= enough;
            self.settled = self.settled.min(if is_far { target.bound } else { f64::INFINITY });
            !is_far
        });
    }

    fn visit(&mut self, task: Task<'a>, inherited: f64) {
        let (setting, side) = (self.setting, task.side);
        let (shape, other) = (&setting.shapes[side], &setting.shapes[1 - side]);
        let own = task.base.hull(shape);
        let bounded = |&piece: &Piece<'a>| {
            let hull = piece.hull(other);
            self.queue.meter.spend(own.cost() + hull.cost());
            let bound = inherited.max(clearance(&own, &hull, self.direction) - setting.noise);
            Target { piece, hull, bound, verdict: Verdict::Open }
        };
        let mut targets: Vec<Target> = task.targets.iter().map(bounded).collect();
        self.prune(&mut targets);
        let away = |target: &Target| (target.hull.centre - own.centre).norm_squared();
        targets.sort_by(|a, b| away(a).total_cmp(&away(b)));
        let Some(nearest) = targets.first() else { return };
        self.descend_from(ordered(side, [own.middle, nearest.hull.middle]));
        self.prune(&mut targets);
        if let Piece::Tile(tile) = task.base {
            self.by_shells(side, tile, &own, &mut targets);
            self.prune(&mut targets);
            self.by_models(&task, tile, &own, &mut targets);
            self.prune(&mut targets);
        }

        self.divide(task, &own, targets);
    }

    /// Queues what is left of a task: in the other role, with halved targets, or with a halved base.
    fn divide(&mut self, task: Task<'a>, own: &Hull, mut targets: Vec<Target<'a>>) {
        let (side, shape, other) = (task.side, &self.setting.shapes[task.side], &self.setting.shapes[1 - task.side]);
        let are_few = targets.iter().map(|target| target.piece.patch_count()).sum::<usize>() <= FEW_TARGETS;
        for target in targets.iter_mut().filter(|_| !are_few && task.patience == 0 && task.base.tile().is_some()) {
            if target.piece.tile().is_none() && SPECK * target.hull.size < own.size {
                target.verdict = Verdict::Swap;
            }
        }
        for target in targets.extract_if(.., |target| target.verdict == Verdict::Swap) {
            let swapped = Task { side: 1 - side, base: target.piece, targets: vec![task.base], patience: PATIENCE };
            self.push(target.bound, swapped);
        }
        let Some(bound) = targets.iter().map(|target| target.bound).reduce(f64::min) else { return };
        let advice =
            targets.iter().find_map(|target| if let Verdict::Rough(axis) = target.verdict { Some(axis) } else { None });
        let is_small = advice.is_none() && targets.iter().any(|target| target.hull.size > 2.0 * own.size);
        // Hulls fail to thin out the targets around a centre of curvature, and only a tile can find that out.
        let is_crowded = task.base.tile().is_none() && is_small && targets.len() > FEW_TARGETS;
        let mut pieces = Vec::with_capacity(2 * targets.len());
        for Target { piece, hull, verdict, .. } in &targets {
            let for_models = match (piece, *verdict) {
                (Piece::Tile(tile), Verdict::Curved(wider)) => wider.filter(|&axis| tile.is_curved(other, axis)),
                (Piece::Block(_), _) => task.base.tile().map(|_| hull.axis()),
                _ => None,
            };
            let axis = for_models.filter(|_| are_few).or((hull.size > own.size && !is_crowded).then(|| hull.axis()));
            match axis.and_then(|axis| piece.halves(other, axis)) {
                Some(halves) => pieces.extend(halves),
                None => pieces.push(*piece),
            }
        }
        let (is_finer, patience) = (pieces.len() > targets.len(), task.patience.saturating_sub(1));
        match task
            .base
            .halves(shape, own.unless_slender(advice.flatten()).unwrap_or(own.axis()))
            .filter(|_| !(is_small && is_finer))
        {
            Some(halves) => halves
                .into_iter()
                .for_each(|base| self.push(bound, Task { side, base, targets: pieces.clone(), patience })),
            None if is_finer => self.push(bound, Task { targets: pieces, patience, ..task }),
            None => self.settled = self.settled.min(bound),
        }
    }

    fn push(&mut self, bound: f64, task: Task<'a>) {
        let bytes = size_of_val(&task.targets[..]);
        self.queue.push(-bound, task, bytes);
    }

    fn by_shells(&mut self, side: usize, tile: Tile, own: &Hull, targets: &mut [Target]) {
        let (shape, other) = (&self.setting.shapes[side], &self.setting.shapes[1 - side]);
        let Some(nearest) = targets.first().and_then(|target| target.piece.tile()) else { return };
        if !has_pole(shape, &tile) && !has_pole(other, &nearest) {
            return;
        }
        let Some(centre) = centre(shape, &tile).or_else(|| centre(other, &nearest)) else { return };
        let own = shell(shape, &tile, own, centre);
        for target in targets {
            let Some(part) = target.piece.tile() else { continue };
            self.queue.meter.spend(target.hull.cost() * target.hull.cost() / 8);
            target.bound =
                target.bound.max((own - shell(other, &part, &target.hull, centre)).least() - self.setting.noise);
        }
    }

    /// Gives a verdict on each target that is a tile. The nearest open one leads a group of those around it.
    fn by_models(&mut self, task: &Task, tile: Tile, own: &Hull, targets: &mut [Target]) {
        let (shape, other) = (&self.setting.shapes[task.side], &self.setting.shapes[1 - task.side]);
        let mut open: Vec<(Tile, &mut Target)> =
            targets.iter_mut().filter_map(|target| Some((target.piece.tile()?, target))).collect();
        let Some(base) = open.first().and_then(|_| Base::new(shape, &tile)) else { return };
        self.side = task.side;
        while let Some(&(leader, _)) = open.first().filter(|_| !self.queue.meter.is_out()) {
            let is_around = |tile: &Tile| {
                let is_near =
                    |k: usize| (tile.range[k] - leader.range[k]).least() <= 2.0 * leader.width(k).max(tile.width(k));
                tile.patch == leader.patch && is_near(0) && is_near(1)
            };
            let members: Vec<_> = open.extract_if(.., |(tile, _)| is_around(tile)).collect();
            let range = [0, 1].map(|k| members.iter().fold(leader.range[k], |all, member| all.hull(member.0.range[k])));
            let mut foot = other.in_patch(leader.patch).foot(leader.site([0.5; 2]), own.centre, Beyond::Stop).0;
            foot.at = [0, 1].map(|k| foot.at[k].clamp(range[k].lo, range[k].hi));
            self.offer(ordered(task.side, [own.middle, foot]));
            let is_on_edge =
                [0, 1].map(|k| k < other.spline.dimension() && [range[k].lo, range[k].hi].contains(&foot.at[k]));
            let mut group = Group { base: &base, tile, range, foot, is_on_edge, free: None, on_edges: None };
            let jet = other.jet(foot);
            let gap = own.centre - jet.point;
            let leans = |k: usize| gap.dot(&jet.tangents[k]).abs() > LEAST_LEAN * gap.norm() * jet.tangents[k].norm();
            let held = [0, 1].map(|k| k >= other.spline.dimension() || is_on_edge[k] && leans(k));
            let least = LEAST_CONVEXITY[usize::from(shape.spline.dimension() < other.spline.dimension())];
            let (own_convexity, is_fixed) =
                (convexity(other, foot, own.centre, held), [false, shape.spline.is_curve()]);
            let is_focal = task.patience == 0
                && own_convexity < least
                && convexity(shape, own.middle, other.point(foot), is_fixed) > own_convexity;
            for (part, target) in members {
                target.verdict = match if is_focal { Err(Verdict::Swap) } else { self.judge(&mut group, &part) } {
                    Ok(bound) => {
                        target.bound = bound;
                        Verdict::Settled
                    }
                    Err(Verdict::Swap) if task.patience > 0 => Verdict::Open,
                    Err(verdict) => verdict,
                };
                // The tile will be halved, and the halves will have better models for all targets.
                if matches!(target.verdict, Verdict::Rough(_) | Verdict::Curved(None)) {
                    return;
                }
            }
        }
    }

    /// A bound that settles one tile of the target, by the model with free feet or else also by those along edges.
    fn judge(&mut self, group: &mut Group, part: &Tile) -> Result<f64, Verdict> {
        let (setting, target) = (self.setting, &self.setting.shapes[1 - self.side]);
        let (&mut Group { base, range, foot, is_on_edge, .. }, is_fixed) =
            (&mut *group, [false, target.spline.is_curve()]);
        let model = |search: &mut Self, start: Site, held: Held| {
            search.queue.meter.spend(2 * base.cost(target));
            Model::new(base, target, start, held, true).map(|model| (model, held))
        };
        let free = &*group.free.get_or_insert_with(|| model(self, foot, is_fixed));
        let verdict = match self.settle(group.tile, part, free.iter()) {
            Err(verdict @ (Verdict::Open | Verdict::Curved(_))) => verdict,
            Err(verdict @ Verdict::Rough(_)) if is_on_edge.contains(&true) => verdict,
            outcome => return outcome,
        };
        let on_edges = group.on_edges.get_or_insert_with(|| {
            let feet = free.as_ref().map(|(free, _)| free.feet(&free.whole()));
            let edges = [0, 1].map(|k| {
                // Feet that straddle an edge of the box need a model along it only if the patch ends there.
                let is_left = |far: bool, end: f64| {
                    feet.is_some_and(|feet| match end == f64::from(far) {
                        true => excess(feet[k], far) * target.patch(foot.patch).speed[k] > setting.tolerance,
                        false => (feet[k].middle() > end) == far,
                    })
                };
                let ends = [(false, range[k].lo), (true, range[k].hi)];
                let left = || ends.into_iter().find(|&(far, end)| !is_fixed[k] && is_left(far, end)).map(|end| end.1);
                is_on_edge[k].then_some(foot.at[k]).or_else(left)
            });
            let choices = [[true, false], [false, true], [true, true]].into_iter();
            let on_edge = |choice: Held| {
                let at = [0, 1].map(|k| if choice[k] { edges[k] } else { Some(foot.at[k]) });
                model(self, Site { at: [at[0]?, at[1]?], ..foot }, [choice[0], choice[1] || is_fixed[1]])
            };
            choices.filter_map(on_edge).collect()
        });
        if on_edges.is_empty() { Err(verdict) } else { self.settle(group.tile, part, free.iter().chain(&*on_edges)) }
    }

    fn settle<'m>(
        &mut self,
        tile: Tile,
        part: &Tile,
        all: impl Iterator<Item = &'m (Model, Held)>,
    ) -> Result<f64, Verdict> {
        let (setting, target) = (self.setting, &self.setting.shapes[1 - self.side]);
        let (mut models, mut verdict) = (Vec::new(), Verdict::Open);
        self.floors.clear();
        for (model, held) in all {
            self.queue.meter.spend(2 * target.patch(part.patch).net().points.len() as u64);
            let floor = Floor::new(target, part, model);
            if verdict == Verdict::Open
                && !floor.as_ref().is_some_and(|floor| (0..2).all(|k| held[k] || floor.is_convex(k)))
            {
                let feet = model.feet(&model.whole());
                let ratio = |k: usize| if held[k] { 0.0 } else { part.width(k) / (2.0 * feet[k].radius()) };
                let axis = usize::from(ratio(1) > ratio(0));
                verdict = Verdict::Curved((ratio(axis) > 1.0).then_some(axis));
            }
            models.extend(floor.is_some().then(|| model.clone()));
            self.floors.extend(floor);
        }
        if models.is_empty() {
            return Err(verdict);
        }
        let outcome = refine(self, &models, tile, setting.tolerance);
        let rough = models.iter().find(|model| model.slack(self.upper) > MARGIN * setting.tolerance);
        match (outcome, rough) {
            (Ok(bound), _) => Ok(-bound),
            (Err(Failure::Slow), _) => Err(Verdict::Swap),
            (Err(Failure::Loose), Some(model)) if verdict == Verdict::Open => {
                Err(Verdict::Rough(model.rougher_axis(self.upper)))
            }
            (Err(Failure::Loose), _) => Err(verdict),
        }
    }
}

/// The models of a tile over one place of a patch, each made when it is first needed.
struct Group<'a> {
    base: &'a Base,
    tile: Tile,
    /// The box around the targets, about its nearest site to the middle of the tile, and whether its edges hold that back.
    range: [Interval; 2],
    foot: Site,
    is_on_edge: Held,
    free: Option<Option<(Model, Held)>>,
    on_edges: Option<Vec<(Model, Held)>>,
}

/// The function is the distance, negated.
impl Objective for Search<'_> {
    fn bound(&self, models: &[Model], part: &Part) -> f64 {
        let bounds = self.floors.iter().zip(models).map(|(floor, model)| floor.bound(model, part) - self.setting.noise);
        -bounds.fold(0.0, f64::max)
    }

    fn goal(&self) -> f64 {
        (self.setting.tolerance - self.upper).next_down()
    }

    fn probe(&mut self, models: &[Model], corner: &Part, site: Site) {
        let upper = self.upper;
        models.iter().for_each(|model| self.offer(ordered(self.side, [site, model.site(corner)])));
        if self.upper < upper - self.setting.negligible() {
            self.descend_from(self.sites);
        }
    }

    fn spend(&mut self, work: u64) -> bool {
        self.queue.meter.spend(work)
    }
}
