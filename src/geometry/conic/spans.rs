//! A spline as Bezier curves, measured from its start.

use crate::numeric::chebyshev::ORDER;
use crate::numeric::{Quad, Vec3, rounding, trim};

pub(super) struct Spans {
    pub degree: usize,
    pub start: Vec3,
    /// The way from the start to the end.
    pub chord: Vec3,
    /// No control point is further from the start.
    pub size: f64,
    /// The greatest weight over the least, by which the rounding of homogeneous points grows.
    pub spread: f64,
    /// Homogeneous points, `degree + 1` for each span.
    points: Vec<Quad>,
}

pub(super) fn euclidean(&[x, y, z, w]: &Quad) -> Vec3 {
    Vec3::new(x, y, z) * (1.0 / w)
}

impl Spans {
    /// Nothing unless the arrays, which a caller or a file may have changed, are those of a clamped, continuous spline.
    pub fn new((degree, knots): (usize, &[f64]), given: &[[f64; 3]], weights: Option<&[f64]>) -> Option<Self> {
        let count = given.len();
        let is_spline = (1..ORDER.min(count)).contains(&degree)
            && knots.len() == count + degree + 1
            && knots.is_sorted()
            && (knots[0], knots[count]) == (knots[degree], knots[count + degree])
            && (1..count).all(|i| knots[i] < knots[i + degree])
            && weights.is_none_or(|all| all.len() == count && all.iter().all(|&own| own > 0.0));
        if !is_spline {
            return None;
        }
        let (start, weight) = (Vec3::from(given[0]), |i: usize| weights.map_or(1.0, |all| all[i]));
        let offset = |i: usize| Vec3::from(given[i]) - start;
        let mut points: Vec<Quad> = Vec::with_capacity(2 * count);
        for k in (degree..count).filter(|&k| knots[k] < knots[k + 1]) {
            let first = points.len();
            points.extend((k - degree..=k).map(|i| Quad::from((offset(i) * weight(i)).push(weight(i)))));
            trim([degree, 0], &mut points[first..], 0, &knots[k + 1 - degree..=k + degree], [knots[k], knots[k + 1]]);
        }
        let size = (0..count).map(|i| offset(i).norm_squared()).fold(0.0, f64::max).sqrt();
        let [least, most] =
            (0..count).map(weight).fold([f64::MAX, 0.0], |[least, most], own| [own.min(least), own.max(most)]);
        let is_finite = points.iter().flatten().all(|own| own.is_finite());
        is_finite.then(|| Self { degree, start, chord: offset(count - 1), size, spread: most / least, points })
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Quad]> {
        self.points.chunks_exact(self.degree + 1)
    }

    /// A bound on how far rounding has moved a control point: six operations for each degree, on it and on its weight.
    pub fn rounding(&self) -> f64 {
        rounding(12 * self.degree + 4) * self.size * self.spread
    }
}
