//! The labelled pieces of two lattice solids bound their common part and their union.

use std::f64::consts::PI;

use nalgebra::{Matrix3, Rotation3};
use nurbsx::{Body, BodyBuilder, BodyIntersection, Context, Piece, Place, SurfaceKind};

use crate::graphs::{add_piece, drilled, each, meet, rod};
use crate::shapes::{Random, Vec3, seeds};
use crate::solids::{Pose, Z, assert_at, assert_near};

/// All solids are within this of the origin.
const REACH: i32 = 4;

/// A box, a cylinder, or a box with a hole. Its numbers are whole or half, so most pairs touch or coincide somewhere.
#[derive(Clone, Copy, Debug)]
struct Lattice {
    /// The coordinate along which it is a prism. The next two are x and y of its plan.
    axis: usize,
    heights: [f64; 2],
    centre: [f64; 2],
    half_sides: Option<[f64; 2]>,
    radius: Option<f64>,
}

impl Lattice {
    fn random(random: &mut Random) -> Self {
        let (kind, low) = (random.below(5), random.pick(&[-2.0, -1.0, 0.0]));
        let sides: &[f64] = if kind == 4 { &[2.0] } else { &[1.0, 2.0] };
        Self {
            axis: random.below(3),
            heights: [low, low + random.pick(&[1.0, 2.0, 3.0, 4.0])],
            centre: [(); 2].map(|()| random.pick(&[-1.0, 0.0, 1.0])),
            half_sides: (kind >= 3).then(|| [(); 2].map(|()| random.pick(sides))),
            radius: (kind != 3).then(|| random.pick(if kind == 4 { &[1.0, 1.5] } else { &[1.0, 2.0] })),
        }
    }

    fn body(&self, pose: Pose) -> Body {
        let cycle = Matrix3::from_fn(|row, column| f64::from(row == (self.axis + 1 + column) % 3));
        let pose = Pose { turn: pose.turn * Rotation3::from_matrix_unchecked(cycle), ..pose };
        let ([x, y], [low, high]) = (self.centre, self.heights);
        let holes: Vec<_> = self.radius.map(|radius| (self.centre, radius)).into_iter().collect();
        match self.half_sides {
            Some([a, b]) => drilled(pose, [[x - a, y - b, low], [x + a, y + b, high]], &holes),
            None => rod(pose, [x, y, low], Z, holes[0].1, high - low),
        }
    }

    /// The section where a coordinate other than the axis is `t`: rectangles, each with its sign and its range along every
    /// coordinate.
    fn section(&self, across: usize, t: f64) -> impl Iterator<Item = (f64, [[f64; 2]; 3])> {
        let k = (across + 2 - self.axis) % 3;
        let off = (t - self.centre[k]).abs();
        let of_box = self.half_sides.filter(|half| off < half[k]).map(|half| (1.0, half[1 - k]));
        let sign = if self.half_sides.is_some() { -1.0 } else { 1.0 };
        let of_disc = self.radius.filter(|&own| off < own).map(|own| (sign, (own * own - off * off).sqrt()));
        of_box.into_iter().chain(of_disc).map(move |(sign, half)| {
            let mut ranges = [[self.centre[1 - k] - half, self.centre[1 - k] + half]; 3];
            (ranges[self.axis], ranges[across]) = (self.heights, [0.0, 1.0]);
            (sign, ranges)
        })
    }

    /// The common volume, by the midpoint rule over sections. Cosines between the half numbers take away the roots' singularities.
    fn common(&self, other: &Self) -> f64 {
        const SECTIONS: i32 = 1024;
        let across = (0..3).find(|&own| own != self.axis && own != other.axis).unwrap();
        let overlap = |a: [f64; 2], b: [f64; 2]| (a[1].min(b[1]) - a[0].max(b[0])).max(0.0);
        let area = |t: f64| -> f64 {
            let pairs = self.section(across, t).flat_map(|a| other.section(across, t).map(move |b| (a, b)));
            pairs.map(|(a, b)| a.0 * b.0 * (0..3).map(|k| overlap(a.1[k], b.1[k])).product::<f64>()).sum()
        };
        let step = PI / f64::from(SECTIONS);
        let of_half = |half: i32| -> f64 {
            let angles = (0..SECTIONS).map(|i| (f64::from(i) + 0.5) * step);
            angles
                .map(|angle| area(0.5 * f64::from(half) + 0.25 * (1.0 - angle.cos())) * 0.25 * angle.sin() * step)
                .sum()
        };
        (-2 * REACH..2 * REACH).map(of_half).sum()
    }
}

/// The integrals over a piece of its normal, and of a third of its position along that; before the pose. Over a closed boundary
/// they are zero and the volume. On a plane and a cylinder, both follow from the area and the centroid.
fn integrals(pose: Pose, body: &Body, found: &BodyIntersection, piece: &Piece) -> (Vec3, f64) {
    let mut builder = BodyBuilder::new();
    add_piece(&mut builder, body, found, piece);
    let (measures, face) =
        (Context::new().build_body(&builder, None).unwrap().measures(), body.face(piece.face).unwrap());
    let (frame, area) = (face.frame.unwrap(), measures.area / pose.scale.powi(2) * if face.sense { 1.0 } else { -1.0 });
    let (origin, axis) = (pose.local(frame.origin()), pose.turn.inverse() * Vec3::from(frame.axes()[2]));
    let (offset, radius) = (pose.local(measures.centroid) - origin, face.radii[0] / pose.scale);
    let normal = if face.kind == SurfaceKind::Plane { axis } else { (offset - axis * offset.dot(&axis)) / radius };
    (normal * area, (radius + origin.dot(&normal)) * area / 3.0)
}

#[test]
fn the_volumes_of_lattice_solids_add_up() {
    each(seeds(100), |&seed| {
        let (random, pose) = (&mut Random(seed), Pose::seeded(seed % 2 * seed));
        let solids = [(); 2].map(|()| Lattice::random(random));
        let bodies = solids.map(|own| own.body(pose));
        let found = meet(pose, &bodies[0], &bodies[1]);
        let measured = |side: usize| {
            let (body, found) = (&bodies[side], &found);
            found.pieces[side].iter().map(move |piece| (side, piece, integrals(pose, body, found, piece)))
        };
        let pieces: Vec<_> = (0..2).flat_map(measured).collect();
        let volume = |is_kept: &dyn Fn(usize, &Piece) -> bool| {
            let kept = pieces.iter().filter(|own| is_kept(own.0, own.1));
            let (normal, volume) = kept.fold((Vec3::zeros(), 0.0), |sum, (_, _, own)| (sum.0 + own.0, sum.1 + own.1));
            assert_at(normal, Vec3::zeros(), 5e-4);
            volume
        };
        // A common area with both solids behind it bounds the common part and the union. It is taken from one body.
        let is_flush = |piece: &Piece| piece.coincident.is_some_and(|(_, normals_agree)| normals_agree);
        let [a, b] = [0, 1].map(|own| volume(&|side, _| side == own));
        let common = volume(&|side, piece| piece.place == Place::Inside || side == 0 && is_flush(piece));
        let union = volume(&|side, piece| piece.place == Place::Outside || side == 1 && is_flush(piece));
        for (found, [i, j]) in [(a, [0, 0]), (b, [1, 1]), (common, [0, 1])] {
            assert_near(found, solids[i].common(&solids[j]), 5e-4);
        }
        assert_near(common + union, a + b, 5e-4);
    });
}
