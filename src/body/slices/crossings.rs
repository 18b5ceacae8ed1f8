//! Where a plane crosses the edges of a part.

use smallvec::SmallVec;

use super::Section;
use crate::numeric::Vec3;
use crate::numeric::roots::{bracketed, end_hides_root};

/// A polynomial that has been halved this often is its chord.
const HALVINGS: usize = 40;

/// Bernstein coefficients.
pub(crate) type Heights = SmallVec<[f64; 8]>;

/// A crossing of an edge, as one face sees it.
#[derive(Clone, Copy)]
pub(super) struct Port {
    pub face: usize,
    pub node: usize,
    /// Whether the section goes into the face here. It has the material on its left, so that is where the boundary falls.
    pub is_start: bool,
}

fn split(mut heights: Heights, share: f64) -> [Heights; 2] {
    let mut before = Heights::new();
    for count in (0..heights.len()).rev() {
        before.push(heights[0]);
        (0..count).for_each(|i| heights[i] += (heights[i + 1] - heights[i]) * share);
    }
    [before, heights]
}

/// Calls `take` with each share at which a polynomial changes sides, in order. `is_above` is the side before it, and becomes
/// that after it, so that the changes along a chain of polynomials alternate whatever the rounding.
pub(crate) fn changes_of_side(heights: Heights, is_above: &mut bool, take: &mut impl FnMut(f64, bool)) {
    let mut pending: SmallVec<[(Heights, [f64; 2], usize); 4]> = smallvec::smallvec![(heights, [0.0, 1.0], 0)];
    while let Some((heights, [from, to], depth)) = pending.pop() {
        let changes = heights.windows(2).filter(|pair| (pair[0] > 0.0) != (pair[1] > 0.0)).count();
        let noise = || crate::numeric::rounding(4) * heights.iter().fold(0.0, |most, own| own.abs().max(most));
        if depth < HALVINGS && (changes > 1 || changes == 1 && end_hides_root(&heights, noise())) {
            let ([before, after], middle) = (split(heights, 0.5), 0.5 * (from + to));
            pending.extend([(after, [middle, to], depth + 1), (before, [from, middle], depth + 1)]);
            continue;
        }
        let [first, last] = [heights[0], heights[heights.len() - 1]];
        if (first > 0.0) != *is_above {
            take(from, first > 0.0);
        }
        if (first > 0.0) != (last > 0.0) {
            let (value, noise) =
                (|share: f64| split(heights.clone(), share)[1][0], f64::EPSILON * (first - last).abs());
            let share = match heights.len() == 2 || first * last == 0.0 {
                true => first / (first - last),
                false => bracketed([(0.0, first), (1.0, last)], value, |own| own.abs() <= noise),
            };
            take(from + (to - from) * share, last > 0.0);
        }
        *is_above = last > 0.0;
    }
}

impl Section<'_> {
    /// Makes a node of each crossing. The vertices decide on which side an edge starts and ends.
    pub(super) fn cross_edges(&mut self) -> Vec<Port> {
        let (part, plane, mut ports) = (self.part, self.plane, Vec::new());
        let cross = |index: usize| {
            let (edge, curve) = (&part.edges[index], &part.edges[index].curve.0);
            let mut add = |point: Vec3, rises: bool| {
                let node = self.nodes.len();
                ports.extend(edge.faces.iter().map(|&(face, is_left)| Port { face, node, is_start: rises != is_left }));
                self.nodes.push(point - plane.normal * plane.above(point));
            };
            let [mut is_above, ends_above] = edge.vertices.map(|vertex| plane.above(part.vertices[vertex].point) > 0.0);
            let base = plane.above(curve.origin);
            for net in (0..curve.bases[0].span_count()).map(|span| curve.patch([span, 0]).net()) {
                let heights = net.points.iter().map(|&[x, y, z, w]| plane.normal.dot(&Vec3::new(x, y, z)) + base * w);
                if heights.clone().any(|height| (height > 0.0) != is_above) {
                    changes_of_side(heights.collect(), &mut is_above, &mut |share, rises| {
                        add(curve.origin + net.jet([share, 0.0]).point, rises)
                    });
                }
            }
            if is_above != ends_above {
                add(curve.jet([edge.curve.domain()[1], 0.0]).point, ends_above);
            }
            1.0
        };
        part.edge_tree().search(|corners| plane.misses(corners, part.scales.noise), 1.0, cross);
        ports
    }
}
