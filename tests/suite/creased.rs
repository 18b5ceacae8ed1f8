//! Random sheets that are folded at right angles on one lattice. They share unit squares, edges and points.

use std::collections::BTreeSet;

use crate::invariants::{Case, family_holds};
use crate::lattice::{Complex, Profile, SIZE};
use crate::shapes::{Nurbs, Random, Vec3};

/// A point, edge or square of the lattice, as twice its centre. It extends along the axes of its odd coordinates.
type Cell = [i32; 3];

/// The ends of an edge, or the edges of a square.
fn sides(cell: Cell) -> Vec<Cell> {
    let step = |axis: usize, by: i32| std::array::from_fn(|k| cell[k] + if k == axis { by } else { 0 });
    (0..3).filter(|&axis| cell[axis] % 2 != 0).flat_map(|axis| [step(axis, -1), step(axis, 1)]).collect()
}

/// A sheet and all its cells. Its coordinates are rotated by `turns` places from those of an upright wall.
fn sheet(turns: usize, random: &mut Random) -> Option<(Nurbs, BTreeSet<Cell>)> {
    let profile = Profile::random(random, &[], |_, next| next.centre.is_none())?;
    let low = random.below(SIZE as usize) as i32;
    let high = low + 1 + random.below((SIZE - low) as usize) as i32;
    let mut cells = BTreeSet::new();
    for [start, end] in profile.0.iter().map(|piece| piece.ends) {
        for foot in [start + start, start + end, end + end] {
            cells.extend((2 * low..=2 * high).map(|z| std::array::from_fn(|k| foot.push(z)[(k + turns) % 3])));
        }
    }
    let wall = profile.wall([low, high].map(f64::from));
    Some((wall.mapped(|point| Vec3::from_fn(|k, _| point[(k + turns) % 3])), cells))
}

/// Two sheets, of which the first is upright.
fn pair(turns: usize, random: &mut Random) -> Option<Case> {
    let ((a, of_a), (b, of_b)) = (sheet(0, random)?, sheet(turns, random)?);
    let shared =
        |dimension: usize| of_a.intersection(&of_b).copied().filter(move |&cell| sides(cell).len() == 2 * dimension);
    let centre = |cell: Cell| Vec3::from(cell.map(f64::from)) / 2.0;
    let edges: Vec<Cell> = shared(1).collect();
    let mut common = Complex { points: shared(0).map(centre).collect(), ..Complex::default() };
    for ends in edges.iter().map(|&edge| sides(edge)) {
        common.edge([ends[0], ends[1]].map(centre), 1.0);
    }
    common.faces =
        shared(2).map(|square| sides(square).iter().map(|side| edges.binary_search(side).unwrap()).collect()).collect();
    Some(Case { shapes: [a, b], tolerance: random.magnitude(-8.0, -4.0), answer: common.answer()? })
}

#[test]
fn sheets_folded_across_each_other() {
    family_holds("folded across", 500, |random| pair(1 + random.below(2), random));
}

#[test]
fn sheets_folded_along_each_other() {
    family_holds("folded along", 300, |random| pair(0, random));
}
