//! Projects points onto a patch, several at once, across the chords of one of its cells.

use fearless_simd::{f64x8, prelude::*};

use super::Enclosure;
use crate::numeric::{Jets, LANES, Lanes, Net, Vec3, vectorised};

const NEWTON_STEPS: usize = 10;

/// Each projection starts from the one before.
pub(crate) struct Projection<'a> {
    net: Net<'a>,
    /// A point and its image have the same coordinates along these. For a curve the second is zero.
    faces: [Vec3; 2],
    /// The square of a step after which the image is exact enough.
    precision: f64,
    at: [Lanes; 2],
    jets: Jets,
}

/// Points of a patch, by coordinate and lane, and their parameters.
pub(crate) struct Images {
    pub points: [Lanes; 3],
    pub at: [Lanes; 2],
}

impl<'a> Projection<'a> {
    /// Starts at the parameters `middle` of `cell`, and aims at images within `error` of the patch.
    pub fn new(net: Net<'a>, cell: &Enclosure, middle: [f64; 2], error: f64) -> Self {
        let (is_curve, at) = (net.degree[1] == 0, [[middle[0]; LANES], [middle[1]; LANES]]);
        let faces = [cell.faces[0], if is_curve { Vec3::zeros() } else { cell.faces[1] }];
        // The next step would be about the square of this one over the width.
        let width = if is_curve { cell.length[0] } else { cell.length[0].min(cell.length[1]) };
        Self { net, faces, precision: error * width, at, jets: net.jets(&at, &Vec3::zeros()) }
    }

    /// Nothing if Newton's method leads far from the patch, or does not settle.
    #[inline]
    pub fn of(&mut self, points: &[Lanes; 3]) -> Option<Images> {
        let mut images = Images { points: *points, at: self.at };
        for _ in 0..NEWTON_STEPS {
            let travel = vectorised!(simd => self.step(simd, points, &mut images))?;
            if travel <= self.precision {
                return Some(images);
            }
            self.at = images.at;
            self.jets = self.net.jets(&self.at, &Vec3::zeros());
        }
        None
    }

    /// Projects onto the tangent planes, and returns the square of the longest step in space.
    #[inline(always)]
    fn step<S: Simd>(&self, simd: S, points: &[Lanes; 3], images: &mut Images) -> Option<f64> {
        let zero = f64x8::splat(simd, 0.0);
        // The offset and the two derivatives, in space and along the faces.
        let (mut vectors, mut flat) = ([[zero; 3]; 3], [[zero; 2]; 3]);
        flat[2][1] += f64::from(self.net.degree[1] == 0);
        for which in 0..3 {
            for k in 0..3 {
                let own = f64x8::load_array(simd, self.jets.0[which][k]);
                vectors[which][k] = if which == 0 { f64x8::load_array(simd, points[k]) - own } else { own };
                flat[which][0] += vectors[which][k] * self.faces[0][k];
                flat[which][1] += vectors[which][k] * self.faces[1][k];
            }
        }
        let [offset, s, t] = flat;
        let scale = (zero + 1.0) / (s[0] * t[1] - s[1] * t[0]);
        let steps = [(offset[0] * t[1] - offset[1] * t[0]) * scale, (s[0] * offset[1] - s[1] * offset[0]) * scale];
        let mut travel = zero;
        for k in 0..3 {
            let moved = vectors[1][k] * steps[0] + vectors[2][k] * steps[1];
            images.points[k] = (f64x8::load_array(simd, self.jets.0[0][k]) + moved).to_array();
            travel += moved * moved;
        }
        let mut is_near = true;
        for k in 0..2 {
            let at = f64x8::load_array(simd, self.at[k]) + steps[k];
            images.at[k] = at.to_array();
            is_near &= (at - 0.5).abs().simd_le(zero + 1.5).all_true();
        }
        is_near.then_some(travel.reduce_max())
    }
}
