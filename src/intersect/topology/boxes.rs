//! Finds, among things that were added one after the other, those whose boxes meet a given one.
//!
//! Things that follow each other mostly lie together, so runs of them are boxed as they come.

use nalgebra::SVector;
use smallvec::SmallVec;

const RUN: usize = 8;

/// The lowest and the highest corner.
pub(super) type Corners<const D: usize> = [SVector<f64, D>; 2];

/// The box of each thing, those of runs of them, and so on up to a single run.
#[derive(Default)]
pub(super) struct Boxes<const D: usize>(SmallVec<[Vec<Corners<D>>; 2]>);

fn hull<const D: usize>([lo, hi]: Corners<D>, other: Corners<D>) -> Corners<D> {
    [lo.inf(&other[0]), hi.sup(&other[1])]
}

pub(super) fn widened<const D: usize>([lo, hi]: Corners<D>, radius: f64) -> Corners<D> {
    [lo.add_scalar(-radius), hi.add_scalar(radius)]
}

impl<const D: usize> Boxes<D> {
    /// Adds the next thing, or makes the box of one that is there hold `corners` too.
    pub fn grow(&mut self, mut index: usize, corners: Corners<D>) {
        if self.0.is_empty() {
            self.0.push(Vec::new());
        }
        for level in &mut self.0 {
            match level.get_mut(index) {
                Some(own) => *own = hull(*own, corners),
                None => level.push(corners),
            }
            index /= RUN;
        }
        if let Some(top) = self.0.last().filter(|top| top.len() > RUN) {
            self.0.push(top.chunks(RUN).map(|run| run.iter().copied().fold(run[0], hull)).collect());
        }
    }

    pub fn whole(&self) -> Option<Corners<D>> {
        self.0.last()?.iter().copied().reduce(hull)
    }

    /// Calls `take` with each thing whose box meets `query`, in order.
    #[inline]
    pub fn visit(&self, query: &Corners<D>, mut take: impl FnMut(usize)) {
        if !self.0.is_empty() {
            self.visit_run(self.0.len() - 1, 0, query, &mut take);
        }
    }

    fn visit_run(&self, level: usize, run: usize, query: &Corners<D>, take: &mut impl FnMut(usize)) {
        for (index, [lo, hi]) in self.0[level].iter().enumerate().skip(run * RUN).take(RUN) {
            match (0..D).all(|k| lo[k] <= query[1][k] && query[0][k] <= hi[k]) {
                true if level == 0 => take(index),
                true => self.visit_run(level - 1, index, query, take),
                false => {}
            }
        }
    }
}
