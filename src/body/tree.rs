//! A hierarchy of boxes along the axes, over any things that have numbers.

use crate::geometry::Frame;
use crate::numeric::Vec3;

/// The lowest and the highest corner.
pub(crate) type Corners = [Vec3; 2];

/// Halving by count keeps a tree over 2³² things within this depth.
const DEPTH: usize = 34;

pub(crate) const NOWHERE: Corners =
    [Vec3::new(f64::INFINITY, f64::INFINITY, f64::INFINITY), Vec3::new(-f64::INFINITY, -f64::INFINITY, -f64::INFINITY)];

#[inline]
pub(crate) fn hull(a: Corners, b: Corners) -> Corners {
    [a[0].inf(&b[0]), a[1].sup(&b[1])]
}

#[inline]
pub(crate) fn widened([lo, hi]: Corners, radius: f64) -> Corners {
    [lo.add_scalar(-radius), hi.add_scalar(radius)]
}

#[inline]
pub(crate) fn distance_to(&[lo, hi]: &Corners, point: Vec3) -> f64 {
    (point.sup(&lo).inf(&hi) - point).norm()
}

#[inline]
pub(crate) fn meet([lo, hi]: &Corners, other: &Corners) -> bool {
    (0..3).all(|k| lo[k] <= other[1][k] && other[0][k] <= hi[k])
}

/// The box of a box whose coordinates are those of `frame`.
#[inline]
pub(crate) fn moved([lo, hi]: Corners, frame: &Frame) -> Corners {
    let (centre, half) = (frame.point((lo + hi) * 0.5), (hi - lo) * 0.5);
    let reach: Vec3 = (0..3).map(|k| frame.axes[k].abs() * half[k]).sum();
    [centre - reach, centre + reach]
}

/// Zero for a box that holds nothing.
pub(crate) fn diagonal([lo, hi]: Corners) -> f64 {
    (hi - lo).sup(&Vec3::zeros()).norm()
}

#[derive(Debug)]
struct Node {
    corners: Corners,
    /// The thing of a leaf; else the second child. The first follows its parent.
    index: u32,
    is_leaf: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Tree(Vec<Node>);

impl Tree {
    pub fn new(boxes: impl Iterator<Item = Corners>) -> Self {
        let mut things: Vec<(Corners, u32)> = boxes.zip(0..).collect();
        let mut tree = Self(Vec::with_capacity(2 * things.len()));
        if !things.is_empty() {
            tree.add(&mut things);
        }
        tree
    }

    fn add(&mut self, things: &mut [(Corners, u32)]) -> Corners {
        let own = self.0.len();
        self.0.push(Node { corners: things[0].0, index: things[0].1, is_leaf: things.len() == 1 });
        if things.len() > 1 {
            let centre = |thing: &(Corners, u32)| thing.0[0] + thing.0[1];
            let [lo, hi] = crate::numeric::box_around(things.iter().map(centre));
            let (axis, half) = ((hi - lo).imax(), things.len() / 2);
            things.select_nth_unstable_by(half, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
            let (before, after) = things.split_at_mut(half);
            let first = self.add(before);
            self.0[own].index = self.0.len() as u32;
            self.0[own].corners = hull(first, self.add(after));
        }
        self.0[own].corners
    }

    pub fn whole(&self) -> Corners {
        self.0.first().map_or(NOWHERE, |root| root.corners)
    }

    /// Calls `take` with each thing whose box has a `key` under `limit`, the lower keys mostly first. The key of a box is at most
    /// that of any box in it. `take` returns the limit from then on.
    #[inline]
    pub fn search(&self, key: impl Fn(&Corners) -> f64, mut limit: f64, mut take: impl FnMut(usize) -> f64) {
        let Some(root) = self.0.first() else { return };
        let (mut waiting, mut count, mut next) = ([(0.0, 0_u32); DEPTH], 0, (key(&root.corners), 0_u32));
        loop {
            let node = &self.0[next.1 as usize];
            if next.0 < limit && !node.is_leaf {
                let [a, b] = [next.1 + 1, node.index].map(|child| (key(&self.0[child as usize].corners), child));
                (next, waiting[count]) = if b.0 < a.0 { (b, a) } else { (a, b) };
                count += usize::from(waiting[count].0 < limit);
                continue;
            } else if next.0 < limit {
                limit = take(node.index as usize);
            }
            if count == 0 {
                return;
            }
            count -= 1;
            next = waiting[count];
        }
    }

    /// Calls `take` with each thing whose box meets `query`.
    #[inline]
    pub fn meeting(&self, query: Corners, mut take: impl FnMut(usize)) {
        let key = |corners: &Corners| f64::from(!meet(corners, &query));
        self.search(key, 1.0, |thing| {
            take(thing);
            1.0
        });
    }
}
