//! The largest distance of a point of the first shape from the second.
//!
//! The distance of any one point is a lower bound, and its distance from any part of the target is an upper bound. So
//! a piece needs to know only the sheet of the target that is near it, or two where it crosses the medial axis.

use smallvec::SmallVec;

use super::Setting;
use super::cover::{Cover, excess};
use super::feet::{Held, convexity, follow};
use super::model::{Base, Model, Part};
use super::pieces::{Hull, Piece, Tile};
use super::queue::Queue;
use super::refinement::{MARGIN, Objective, refine};
use crate::control::Control;
use crate::geometry::{Placed, Site};
use crate::numeric::{Vec3, rounding};
use crate::query::nearest::nearest;

/// The units of work of following a foot.
const FOOT_COST: u64 = 24;

/// Below this [`convexity`], all feet along a parameter are about as near, and a model keeps the first.
const LEAST_CONVEXITY: f64 = 1.0 / 65536.0;

/// Feet that reach further than this past their patch, in its widths, are likely to leave its neighbour too.
const MOST_EXCESS: f64 = 1.0;

/// The nearest known site of the target, and one on another sheet.
type Sheets = (Site, Option<Site>);

struct Search<'a> {
    setting: &'a Setting<'a>,
    queue: Queue<'a, (Piece<'a>, Sheets)>,
    /// The furthest point so far with its foot, their distance, and what is proved of that.
    sites: [Site; 2],
    reached: f64,
    lower: f64,
    /// The largest bound of a piece that is done with.
    settled: f64,
    /// What bounds the tile that is being refined, and the sheets near it.
    covers: Vec<Cover>,
    sheets: Sheets,
}

/// The two bounds, and the sites of the lower.
pub(super) fn search<'a>(setting: &'a Setting<'a>, control: &'a Control<'a>) -> ([f64; 2], [Site; 2]) {
    let whole = Piece::whole(&setting.shapes[0]);
    let sites = [whole.hull(&setting.shapes[0]).middle, Site::default()];
    let (queue, covers, sheets) = (Queue::new(control), Vec::new(), (sites[1], None));
    let mut search =
        Search { setting, queue, sites, reached: f64::NEG_INFINITY, lower: 0.0, settled: 0.0, covers, sheets };
    search.visit(whole, f64::MAX);
    while let Some((bound, (piece, sheets))) = search.queue.next(search.apart()) {
        search.sheets = sheets;
        search.visit(piece, bound);
    }
    let upper = search.settled.max(search.queue.highest_rank()).max(setting.gap(search.sites).norm() + setting.noise);
    ([search.lower, upper], search.sites)
}

/// A bound on the distance from a hull to the nearer of two points. That is at most any weighted mean of the two
/// squares, which is convex; the best weight leaves an error of second order, also where the nearer one changes.
fn blended(hull: &Hull, feet: [Vec3; 2]) -> f64 {
    let squares: SmallVec<[[f64; 2]; 16]> =
        hull.points.iter().map(|point| feet.map(|foot| (point - foot).norm_squared())).collect();
    let (mut range, mut least) = ([0.0, 1.0], f64::INFINITY);
    for _ in 0..f32::MANTISSA_DIGITS {
        let share = 0.5 * (range[0] + range[1]);
        let means = squares.iter().map(|[first, second]| (first * (1.0 - share) + second * share, second > first));
        let (mean, is_rising) = means.fold((0.0, false), |most, own| if own.0 > most.0 { own } else { most });
        (range[usize::from(is_rising)], least) = (share, least.min(mean));
    }
    least.sqrt()
}

/// Estimates whether the target has a crease or a kink at the edge of a patch beside `site`.
fn is_creased(target: &Placed, mut site: Site, axis: usize, far: bool) -> bool {
    site.at[axis] = f64::from(far);
    let Some(across) = target.across(site, axis, far) else { return false };
    let [own, other] = [site, across].map(|site| target.jet(site).tangents[axis].normalize());
    (own - other).norm() > f64::EPSILON.sqrt()
}

impl<'a> Search<'a> {
    /// The distance between the bounds of the open pieces, in tolerances.
    fn apart(&self) -> f64 {
        (self.queue.highest_rank() - self.lower) / self.setting.tolerance
    }

    /// Moves the sheets to the feet of a site of the base, and raises the lower bound if that site is the furthest.
    fn measure(&mut self, site: Site) {
        let (setting, target) = (self.setting, &self.setting.shapes[1]);
        let point = setting.shapes[0].point(site);
        let follow = |start: Site| follow(target, start, point);
        self.queue.meter.spend(FOOT_COST);
        let (mut near, mut other) = (follow(self.sheets.0), self.sheets.1.map(follow));
        if let Some(other) = other.as_mut().filter(|other| other.1 < near.1) {
            std::mem::swap(&mut near, other);
        }
        if near.1 > self.reached + setting.fine.tolerance {
            let alone = Placed::alone(target.spline, setting.fine.resolution());
            let (foot, distance, is_proved) =
                nearest(alone, point - target.offset, near.0, setting.fine, &mut self.queue.meter);
            if distance > self.reached && (is_proved || self.reached < 0.0) {
                (self.sites, self.reached) = ([site, foot], distance);
                self.lower = if is_proved { (distance - setting.fine.touch() - setting.noise).max(0.0) } else { 0.0 };
            }
            other = if distance < near.1 - setting.negligible() { Some(near) } else { other };
            near = (foot, distance);
        }
        let is_distinct = |other: &Site| (target.point(*other) - target.point(near.0)).norm() > setting.tolerance;
        self.sheets = (near.0, other.map(|other| other.0).filter(is_distinct));
    }

    fn visit(&mut self, piece: Piece<'a>, inherited: f64) {
        let (setting, [shape, target]) = (self.setting, &self.setting.shapes);
        let hull = piece.hull(shape);
        self.queue.meter.spend(hull.cost());
        self.measure(hull.middle);
        let (sheets, foot) = (self.sheets, target.point(self.sheets.0));
        let alone = hull.points.iter().map(|point| (point - foot).norm()).fold(0.0, f64::max);
        let both = sheets.1.map_or(alone, |other| blended(&hull, [foot, target.point(other)]).min(alone));
        let (mut bound, mut axis) = (inherited.min(both * (1.0 + rounding(4)) + setting.noise), hull.axis());
        // Where the second sheet takes most of the excess away, no model of the first would do.
        let is_on_ridge = 2.0 * (alone - both) > alone - (hull.centre - foot).norm() && both < alone;
        match (piece.tile().filter(|_| bound > self.goal() && !self.queue.meter.is_out()), sheets.1) {
            (Some(tile), Some(other)) if is_on_ridge => self.measure_ridge(tile, [foot, target.point(other)]),
            (Some(tile), _) => match self.by_models(tile, &hull) {
                Ok(found) => bound = found,
                Err(advice) => axis = advice.unwrap_or(axis),
            },
            (None, _) => {}
        }
        match piece.halves(shape, axis).filter(|_| bound > self.goal()) {
            Some(halves) => halves.into_iter().for_each(|half| self.queue.push(bound, (half, sheets), 0)),
            None => self.settled = self.settled.max(bound),
        }
    }

    /// Measures where a tile is equally far from two feet, by one step of the secant method between two corners.
    fn measure_ridge(&mut self, tile: Tile, feet: [Vec3; 2]) {
        let mut corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(|at| {
            let point = self.setting.shapes[0].point(tile.site(at));
            ((point - feet[0]).norm_squared() - (point - feet[1]).norm_squared(), at)
        });
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [(low, from), .., (high, to)] = corners;
        if low < 0.0 && high > 0.0 {
            self.measure(tile.site([0, 1].map(|k| from[k] + (to[k] - from[k]) * (low / (low - high)))));
        }
    }

    /// A bound within the goal, or else perhaps the parameter to halve.
    fn by_models(&mut self, tile: Tile, hull: &Hull) -> Result<f64, Option<usize>> {
        let (setting, [shape, target], foot) = (self.setting, &self.setting.shapes, self.sheets.0);
        let base = Base::new(shape, &tile).ok_or(None)?;
        let distance = (hull.centre - target.point(foot)).norm();
        let is_fixed = [0, 1].map(|k| {
            k >= target.spline.dimension() || {
                let convexity = convexity(target, foot, hull.centre, [k != 0, k != 1]);
                convexity.is_nan() || convexity < LEAST_CONVEXITY
            }
        });
        // The edge of the patch that the nearest points may be on, for each parameter.
        let mut edges = [0, 1].map(|k| Some(foot.at[k]).filter(|&t| !is_fixed[k] && (t == 0.0 || t == 1.0)));
        let (mut models, mut advice) = (Vec::new(), None);
        self.covers.clear();
        for on_edge in [[false, false], [true, false], [false, true], [true, true]] {
            if (0..2).any(|k| on_edge[k] && edges[k].is_none()) {
                continue;
            }
            let held: Held = [0, 1].map(|k| is_fixed[k] || on_edge[k]);
            let start = Site { at: [0, 1].map(|k| edges[k].filter(|_| on_edge[k]).unwrap_or(foot.at[k])), ..foot };
            self.queue.meter.spend(base.cost(target));
            let Some(own) = Model::new(&base, target, start, held, false) else { continue };
            let feet = own.feet(&own.whole());
            let (mut is_too_wide, mut has_crease) = (false, false);
            for (k, far) in target.edges().filter(|&(k, _)| !held[k]) {
                let beyond = excess(feet[k], far);
                let is_reached = beyond * target.patch(foot.patch).speed[k] > setting.negligible();
                let is_inner = target.neighbour(foot.patch, k, far).is_some();
                if is_reached && (!is_inner || is_creased(target, foot, k, far)) {
                    has_crease |= is_inner;
                    edges[k] = edges[k].or(Some(f64::from(far)));
                }
                if is_inner && beyond > MOST_EXCESS {
                    (is_too_wide, advice) = (true, advice.or((feet[k].radius() > 0.5).then(|| own.steeper_axis(k))));
                }
            }
            if own.slack(distance) > MARGIN * setting.tolerance {
                advice = advice.or(hull.unless_slender(own.rougher_axis(distance)));
            }
            let goal = self.goal() - MARGIN * setting.tolerance;
            let with_neighbours = (!is_too_wide && distance + own.slack(distance) <= goal)
                .then(|| Cover::new(setting, Some(&base), &own, held, models.len()))
                .flatten()
                .inspect(|(_, block)| _ = self.queue.meter.spend(base.cost(target) * (block.len() as u64 - 1)))
                // Beside a crease each patch serves alone.
                .filter(|(cover, block)| block.len() == 1 || has_crease || cover.on_knots(block, distance) <= goal);
            let Some((cover, block)) = with_neighbours.or_else(|| Cover::new(setting, None, &own, held, models.len()))
            else {
                continue;
            };
            models.extend(block);
            self.covers.push(cover);
            let bound = self.bound(&models, &own.whole());
            if bound <= self.goal() {
                return Ok(bound);
            }
        }
        if models.is_empty() {
            return Err(None);
        }
        refine(self, &models, tile, setting.tolerance).map_err(|_| advice)
    }
}

impl Objective for Search<'_> {
    fn bound(&self, models: &[Model], part: &Part) -> f64 {
        let bounds = self.covers.iter().map(|cover| cover.bound(models, part, self.setting.negligible()));
        bounds.fold(f64::MAX, f64::min) + self.setting.noise
    }

    fn goal(&self) -> f64 {
        (self.lower + self.setting.tolerance).next_down()
    }

    fn probe(&mut self, _: &[Model], _: &Part, site: Site) {
        self.measure(site);
    }

    fn spend(&mut self, work: u64) -> bool {
        self.queue.meter.spend(work)
    }
}
