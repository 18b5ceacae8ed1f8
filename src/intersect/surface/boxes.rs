//! Finds, among things that were added one after the other, those near a point.
//!
//! Things that follow each other mostly lie together, so runs of them are boxed as they come.

use crate::numeric::{Vec3, box_around};

const RUN: usize = 16;

type Corners = [Vec3; 2];

/// The box of each thing, those of runs of them, and those of runs of runs.
#[derive(Default)]
pub(super) struct Boxes([Vec<Corners>; 3]);

impl Boxes {
    /// Adds the next thing, or makes the box of one that is there hold `corners` too.
    pub fn grow(&mut self, mut index: usize, corners: Corners) {
        for level in &mut self.0 {
            match level.get_mut(index) {
                Some([lo, hi]) => (*lo, *hi) = (lo.inf(&corners[0]), hi.sup(&corners[1])),
                None => level.push(corners),
            }
            index /= RUN;
        }
    }

    pub fn whole(&self) -> Corners {
        box_around(self.0[2].as_flattened().iter().copied())
    }

    /// The nearest thing within `radius`. `measure` is given each whose box is that near, in order, and the radius so far.
    #[inline]
    pub fn nearest<T>(
        &self,
        point: Vec3,
        mut radius: f64,
        mut measure: impl FnMut(usize, f64) -> Option<(T, f64)>,
    ) -> Option<T> {
        let is_near =
            |[lo, hi]: &Corners, radius: f64| (0..3).all(|k| lo[k] - point[k] <= radius && point[k] - hi[k] <= radius);
        let within = |level: usize, run: usize, is_near: bool| {
            (run * RUN..self.0[level].len()).take(if is_near { RUN } else { 0 })
        };
        let mut best = None;
        for (top, corners) in self.0[2].iter().enumerate() {
            for run in within(1, top, is_near(corners, radius)) {
                for index in within(0, run, is_near(&self.0[1][run], radius)) {
                    if is_near(&self.0[0][index], radius)
                        && let Some((found, distance)) = measure(index, radius)
                        && distance <= radius
                    {
                        (best, radius) = (Some(found), distance);
                    }
                }
            }
        }
        best
    }
}
