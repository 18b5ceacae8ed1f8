//! A run of a job's roots, in the words of 32 bits that the shaders read and write. `glsl/` has the same layouts.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Fallible;
use crate::numeric::MAX_DEGREE;
use crate::search::job::{MOST_PASSES, Pass};
use crate::search::{CellPair, Job};

/// The most roots and control points on the device at once.
pub const MOST_ROOTS: usize = 2048;
pub const MOST_POINTS: usize = 1 << 18;

pub const POINT_WORDS: usize = 4;
pub const ROOT_WORDS: usize = 8;
pub const PAIR_WORDS: usize = 3;
pub const PASS_WORDS: usize = 12;

/// The places of `work` and `counts` in the head of the stacks, and its size.
const WORK: usize = 4;
const COUNTS: usize = 5;
pub const HEAD_WORDS: usize = COUNTS + MOST_PASSES + 1;

pub struct Part {
    /// Those of its roots in the job.
    pub numbers: Range<usize>,
    pub points: Vec<u32>,
    pub roots: Vec<u32>,
    pub passes: Vec<Pass>,
    /// The most work that one of its pairs takes to split.
    pub dearest: u64,
}

/// What the head of the stacks says after a round.
pub struct Report {
    pub work: u64,
    pub survivors: usize,
    pub is_finished: bool,
}

impl Part {
    pub fn all(job: &Job) -> impl Iterator<Item = Self> {
        let extent = job.patches.iter().map(|patch| patch.enclosure.hull.spread()).fold(f64::MIN_POSITIVE, f64::max);
        let mut start = 0;
        std::iter::from_fn(move || {
            (start < job.roots.len()).then(|| Self::new(job, start, extent)).inspect(|part| start = part.numbers.end)
        })
    }

    /// As many roots from `start` on as fit, in single precision and in units of `extent`.
    fn new(job: &Job, start: usize, extent: f64) -> Self {
        let (mut points, mut roots, mut firsts, mut dearest) = (Vec::new(), Vec::new(), BTreeMap::new(), 1);
        for root in job.roots[start..].iter().take(MOST_ROOTS) {
            if points.len() / POINT_WORDS + 2 * (MAX_DEGREE + 1).pow(2) > MOST_POINTS {
                break;
            }
            // Values too large for a float belong to cells that a margin as large keeps.
            let shift_and_margin = [root.shift.x, root.shift.y, root.shift.z, root.margin];
            roots.extend(shift_and_margin.map(|part| ((part / extent).clamp(-1e18, 1e18) as f32).to_bits()));
            roots.extend(root.patches.map(|index| {
                *firsts.entry(index).or_insert_with(|| {
                    let first = points.len() / POINT_WORDS;
                    let scaled =
                        job.patches[index].centred().flat_map(|[x, y, z, w]| [x / extent, y / extent, z / extent, w]);
                    points.extend(scaled.map(|part| (part as f32).to_bits()));
                    first as u32
                })
            }));
            let [[p, q], [r, s]] = root.patches.map(|index| job.patches[index].net().degree);
            roots.extend([u32::from_le_bytes([p, q, r, s].map(|degree| degree as u8)), root.cost as u32]);
            dearest = dearest.max(root.cost);
        }
        Self { numbers: start..start + roots.len() / ROOT_WORDS, points, roots, passes: job.passes(), dearest }
    }

    /// The head of the stacks before the first round.
    pub fn head(&self) -> [u32; HEAD_WORDS] {
        std::array::from_fn(|place| if place == COUNTS { self.numbers.len() as u32 } else { 0 })
    }

    /// The push constants of pass `index`.
    pub fn constants(&self, index: usize, capacity: u32, most_parents: u32) -> Vec<u32> {
        let Pass { levels, depths } = self.passes[index];
        [levels, depths, [index as u32, self.passes.len() as u32, capacity, most_parents]].concat()
    }

    /// Reads a head that was cleared before the round. A wait on a lost device may report success.
    pub fn report(&self, head: &[u32], capacity: u32) -> Fallible<Report> {
        let (waiting, survivors) = (&head[COUNTS..][..self.passes.len()], head[COUNTS + self.passes.len()]);
        if head[WORK] == 0 || survivors > capacity {
            return Err("it did not do the work that it was given".into());
        }
        let is_finished = waiting.iter().all(|&count| count == 0);
        Ok(Report { work: head[WORK].into(), survivors: survivors as usize, is_finished })
    }

    pub fn pairs(&self, words: &[u32]) -> Fallible<Vec<CellPair>> {
        let depths = self.passes[self.passes.len() - 1].depths;
        let pair = |&[root, a, b]: &[u32; PAIR_WORDS]| {
            let cells = [a, b].map(|cell| [(cell >> 16) as u16, cell as u16]);
            let exists = (root as usize) < self.numbers.len() && (0..4).all(|k| cells[k / 2][k % 2] >> depths[k] == 0);
            exists.then(|| CellPair { root: self.numbers.start as u32 + root, cells })
        };
        let pairs: Option<_> = words.as_chunks().0.iter().map(pair).collect();
        pairs.ok_or_else(|| "it returned cells that do not exist".into())
    }
}
