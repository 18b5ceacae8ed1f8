//! Random profiles on the integer lattice, and answers that are counted instead of computed.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use nalgebra::Vector2;

use crate::invariants::{Answer, connected_sets};
use crate::shapes::{Nurbs, Random, Vec3, clamped};

/// Coordinates run from zero to this.
pub const SIZE: i32 = 3;

const MOST_PIECES: usize = 9;

pub type Node = Vector2<i32>;

pub fn place(node: Node) -> Vec3 {
    node.cast::<f64>().push(0.0)
}

/// A side of a unit square, or a quarter circle inside one about one of its corners.
#[derive(Clone, Copy)]
pub struct Piece {
    pub ends: [Node; 2],
    pub centre: Option<Node>,
}

impl Piece {
    /// The four sides and eight arcs that start at a node.
    fn all_from(start: Node) -> impl Iterator<Item = Self> {
        [[1, 0], [0, 1], [-1, 0], [0, -1]].into_iter().flat_map(move |[x, y]| {
            let (next, left) = (start + Node::new(x, y), Node::new(-y, x));
            let arc = |side: Node| Self { ends: [start, next + side], centre: Some(start + side) };
            [Self { ends: [start, next], centre: None }, arc(left), arc(-left)]
        })
    }

    /// The direction in which the piece leaves each of its ends.
    pub fn tangents(&self) -> [Node; 2] {
        let [start, end] = self.ends;
        self.centre.map_or([end - start, start - end], |centre| [end - centre, start - centre])
    }

    pub fn length(&self) -> f64 {
        if self.centre.is_some() { FRAC_PI_2 } else { 1.0 }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.centre == other.centre && self.ends.iter().all(|end| other.ends.contains(end))
    }

    /// Pieces meet off the lattice only if they are arcs about neighbouring corners of one square.
    pub fn crossing(&self, other: &Self) -> Option<Vec3> {
        let (centres, diagonal) = ([self.centre?, other.centre?], self.ends[0] + self.ends[1]);
        let crosses = diagonal == other.ends[0] + other.ends[1] && other.ends.contains(&centres[0]);
        let foot = 0.5 * place(centres[0] + centres[1]);
        crosses.then(|| foot + (0.5 * place(diagonal) - foot) * 3f64.sqrt())
    }

    fn folds_back_on(&self, before: &Self) -> bool {
        self.ends[0] == before.ends[1] && self.tangents()[0] == before.tangents()[1]
    }
}

/// A chain of pieces that has no cusp and does not meet itself, except that it may close.
pub struct Profile(pub Vec<Piece>);

impl Profile {
    /// A walk that tends to close, and to follow `guide`. `allows` is given the pieces so far and the next.
    pub fn random(random: &mut Random, guide: &[Piece], allows: impl Fn(&[Piece], &Piece) -> bool) -> Option<Self> {
        let start = Node::from_fn(|_, _| random.below(SIZE as usize + 1) as i32);
        let (mut pieces, mut here) = (Vec::<Piece>::new(), start);
        for _ in 0..1 + random.below(MOST_PIECES) {
            let is_free = |next: &Piece| {
                let avoids = |old: &Piece| {
                    old.ends[1] != next.ends[1]
                        && old.crossing(next).is_none()
                        && !next.folds_back_on(old)
                        && !old.folds_back_on(next)
                };
                next.ends[1].iter().all(|k| (0..=SIZE).contains(k)) && pieces.iter().all(avoids)
            };
            let is_liked = |next: &Piece| next.ends[1] == start || guide.iter().any(|piece| piece.is_same(next));
            let mut choices: Vec<Piece> =
                Piece::all_from(here).filter(|next| is_free(next) && allows(&pieces, next)).collect();
            if choices.iter().any(is_liked) && random.chance(0.6) {
                choices.retain(is_liked);
            }
            if choices.is_empty() {
                break;
            }
            let next = random.pick(&choices);
            pieces.push(next);
            here = next.ends[1];
            if here == start {
                break;
            }
        }
        (!pieces.is_empty()).then_some(Self(pieces))
    }

    /// The curve in the xy plane, of degree one if it has no arc.
    pub fn curve(&self) -> Nurbs {
        let degree = if self.0.iter().any(|piece| piece.centre.is_some()) { 2 } else { 1 };
        let row = |point: Vec3, weight: f64| vec![(point * weight).push(weight).into()];
        let mut rows = vec![row(place(self.0[0].ends[0]), 1.0)];
        for &Piece { ends: [start, end], centre } in &self.0 {
            match centre {
                Some(centre) => rows.push(row(place(start + end - centre), FRAC_1_SQRT_2)),
                None if degree == 2 => rows.push(row(0.5 * place(start + end), 1.0)),
                None => {}
            }
            rows.push(row(place(end), 1.0));
        }
        let joints = (1..self.0.len()).flat_map(|i| vec![i as f64 / self.0.len() as f64; degree]);
        Nurbs { degree: [degree, 0], knots: [clamped(degree, joints), clamped(0, [])], rows }
    }

    /// The surface over the curve between two heights.
    pub fn wall(&self, [low, high]: [f64; 2]) -> Nurbs {
        self.curve().extruded([0.0, 0.0, 0.5 * (high - low)]).moved([0.0, 0.0, 0.5 * (low + high)])
    }
}

/// What two shapes share, as a cell complex.
#[derive(Default)]
pub struct Complex {
    pub points: Vec<Vec3>,
    /// The indices of two points, and a length.
    pub edges: Vec<([usize; 2], f64)>,
    /// The indices of the edges around each face.
    pub faces: Vec<Vec<usize>>,
}

impl Complex {
    /// The index of a point, which is added if it is new.
    pub fn point(&mut self, point: Vec3) -> usize {
        self.points.iter().position(|&known| known == point).unwrap_or_else(|| {
            self.points.push(point);
            self.points.len() - 1
        })
    }

    /// Adds an edge and gives its index.
    pub fn edge(&mut self, ends: [Vec3; 2], length: f64) -> usize {
        let ends = ends.map(|end| self.point(end));
        self.edges.push((ends, length));
        self.edges.len() - 1
    }

    /// An edge with a face on both sides is inside a region, one with a single face is on a rim, and one with
    /// none is a curve. There is no answer if nothing is shared.
    pub fn answer(&self) -> Option<Answer> {
        let (mut branches, mut joins, mut length, mut rim) = (Vec::new(), Vec::new(), 0.0, 0.0);
        let mut sides = vec![Vec::new(); self.edges.len()];
        for (face, edges) in self.faces.iter().enumerate() {
            edges.iter().for_each(|&edge| sides[edge].push(face));
        }
        for (&(ends, long), faces) in self.edges.iter().zip(sides) {
            if let [left, right] = faces[..] {
                joins.push([left, right]);
            } else {
                branches.push(ends);
                length += long;
                rim += long * faces.len() as f64;
            }
        }
        let count = self.points.len();
        let sets = connected_sets(count, branches.iter().copied());
        let off_the_graph = (0..count).filter(|i| !branches.iter().any(|ends| ends.contains(i))).count();
        let alone = (0..count).filter(|i| !self.edges.iter().any(|(ends, _)| ends.contains(i)));
        let answer = Answer {
            points: alone.map(|i| self.points[i].into()).collect(),
            components: sets - off_the_graph,
            loops: branches.len() + sets - count,
            regions: connected_sets(self.faces.len(), joins),
            ..Answer::default()
        };
        (count > 0).then(|| answer.long(length).rim(rim))
    }
}
