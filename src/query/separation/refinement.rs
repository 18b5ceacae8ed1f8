//! Branch and bound on the models of one tile, which is much cheaper than modelling smaller tiles.

use super::model::{Model, Part};
use super::pieces::Tile;
use crate::geometry::Site;

/// The most halvings for one tile. They cost as much as ten or twenty new models.
const QUOTA: usize = 256;

/// Halving goes on only while the corners are this share of the tolerance short of the goal, so that it ends.
pub(super) const MARGIN: f64 = 0.25;

/// A search for the largest value of a function over a tile.
pub(super) trait Objective {
    /// An upper bound on the function over a part of the models.
    fn bound(&self, models: &[Model], part: &Part) -> f64;
    /// A bound that is no higher than this settles a part. It only rises.
    fn goal(&self) -> f64;
    /// Evaluates the shapes at a corner, which is at `site` of the base.
    fn probe(&mut self, models: &[Model], corner: &Part, site: Site);
    /// Counts `work`, and says whether it may be done.
    fn spend(&mut self, work: u64) -> bool;
}

/// Why models do not settle their tile.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failure {
    /// Their bound is too high at a point.
    Loose,
    /// They need too many halvings.
    Slow,
}

/// A bound on the function over the tile that is within the goal.
pub(super) fn refine(
    objective: &mut impl Objective,
    models: &[Model],
    tile: Tile,
    tolerance: f64,
) -> Result<f64, Failure> {
    let bound = objective.bound(models, &models[0].whole());
    Refinement { objective, margin: MARGIN * tolerance, quota: QUOTA }.settle(models, tile, bound)
}

struct Refinement<'a, O> {
    objective: &'a mut O,
    margin: f64,
    quota: usize,
}

impl<O: Objective> Refinement<'_, O> {
    fn settle(&mut self, models: &[Model], tile: Tile, bound: f64) -> Result<f64, Failure> {
        if bound <= self.objective.goal() {
            return Ok(bound);
        }
        let corners = models[0].corners().map(|(corner, ends)| (self.objective.bound(models, &corner), corner, ends));
        let (value, corner, ends) = corners.max_by(|a, b| a.0.total_cmp(&b.0)).ok_or(Failure::Loose)?;
        if value > self.objective.goal() - self.margin {
            self.objective.probe(models, &corner, tile.site(ends.map(|end| end as f64)));
            if bound <= self.objective.goal() {
                return Ok(bound);
            } else if value > self.objective.goal() - self.margin {
                return Err(Failure::Loose);
            }
        }
        let whole = models[0].whole();
        if self.quota == 0 || !self.objective.spend((models.len() * (2 + whole.len() / 4)) as u64) {
            return Err(Failure::Slow);
        }
        self.quota -= 1;
        // Both ways of halving are tried, so that a ridge along a parameter is not cut across.
        let trials = (0..models[0].dimension()).map(|axis| {
            let (first, second): (Vec<_>, Vec<_>) = models.iter().map(|model| model.halves(axis).into()).unzip();
            let halves = [first, second].map(|half| (self.objective.bound(&half, &whole).min(bound), half));
            let excess: f64 = halves.iter().map(|half| (half.0 - self.objective.goal()).max(0.0)).sum();
            (excess, axis, halves)
        });
        let wider = |a: usize, b: usize| tile.width(b).total_cmp(&tile.width(a));
        let (_, axis, halves) =
            trials.min_by(|a, b| a.0.total_cmp(&b.0).then(wider(a.1, b.1))).ok_or(Failure::Loose)?;
        let (mut tiles, middle) = ([tile; 2], tile.range[axis].middle());
        (tiles[0].range[axis].hi, tiles[1].range[axis].lo) = (middle, middle);
        let higher = usize::from(halves[1].0 > halves[0].0);
        let first = self.settle(&halves[higher].1, tiles[higher], halves[higher].0)?;
        Ok(first.max(self.settle(&halves[1 - higher].1, tiles[1 - higher], halves[1 - higher].0)?))
    }
}
