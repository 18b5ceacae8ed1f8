//! Bicubic Gregory patches, as rational Bezier patches of degree seven (Tsuzuki and others).

use std::sync::Arc;

use super::{Basis, Spline, Surface};
use crate::error::{Result, require};
use crate::numeric::{Interval, Quad, Tensor, Vec3, rounding};

/// The solvers need positive weights, so the four that vanish get this one. That moves no point by
/// more than this share of the patch's speed, which is below its rounding.
const CORNER_WEIGHT: f64 = f64::EPSILON / 256.0;

/// What a Gregory patch has besides its rational net.
#[derive(Debug)]
pub(crate) struct Gregory {
    /// The bicubic patch without the twins. It has the same borders, and the same first derivatives at the corners.
    pub outline: Surface,
    /// Bounds on the two first derivatives, which the net's weights cannot give.
    pub speed: [f64; 2],
    /// A bound on the distance between an inner point and its twin.
    change: f64,
    pub points: [[[f64; 3]; 4]; 4],
    pub twins: [[[f64; 3]; 2]; 2],
}

impl Gregory {
    /// A bound on its distance from the outline over the convex hull of some parameters. The inner
    /// basis functions sum to 3u(1 - u) times 3v(1 - v), so that is zero along a border.
    pub fn departure(&self, parameters: &[[f64; 2]]) -> f64 {
        let inward = |k: usize| {
            let [from_start, from_end] =
                [0.0, 1.0].map(|end| parameters.iter().map(|at| (at[k] - end).abs()).fold(0.0, f64::max));
            from_start.min(from_end)
        };
        9.0 * inward(0) * inward(1) * self.change
    }

    /// The outline, so close to a corner that it equals the patch within rounding, and past a corner, where
    /// the weight has zeros. The rational net's derivatives are all noise there.
    pub fn outline_at(&self, at: [f64; 2]) -> Option<&Spline> {
        let [u, v] = at.map(|t| t.min(1.0 - t));
        (u.max(v) <= f64::EPSILON.sqrt() / 4.0 || u.max(v) < -2.0 * u.min(v)).then_some(&*self.outline.0)
    }
}

/// The homogeneous net, with the points measured from `origin`.
fn net(points: &[[[f64; 3]; 4]; 4], twins: &[[[f64; 3]; 2]; 2], origin: Vec3) -> Vec<Quad> {
    let tensor = |degree: usize, value: &dyn Fn(usize, usize) -> f64| Tensor {
        degrees: [degree, degree, 0, 0, 0, 0],
        coefficients: (0..(degree + 1).pow(2))
            .map(|index| Interval::point(value(index / (degree + 1), index % (degree + 1))))
            .collect(),
    };
    let corners = [[0, 0], [0, 1], [1, 0], [1, 1]];
    // The distances of u and of v from a corner, in proportions; their sums are the denominators.
    let distances = |[a, b]: [usize; 2], [along_u, along_v]: [f64; 2]| {
        tensor(1, &|i, j| along_u * f64::from(i != a) + along_v * f64::from(j != b))
    };
    let denominators = |but: Option<[usize; 2]>| {
        corners
            .iter()
            .filter(|&&corner| Some(corner) != but)
            .fold(tensor(0, &|_, _| 1.0), |all, &corner| all.times(&distances(corner, [1.0; 2])))
    };
    let channels = [0, 1, 2, 3].map(|k| {
        let coordinate = |point: &[f64; 3]| if k == 3 { 1.0 } else { point[k] - origin[k] };
        let twin_term = |[a, b]: [usize; 2]| {
            let change = coordinate(&twins[a][b]) - coordinate(&points[a + 1][b + 1]);
            tensor(3, &|i, j| f64::from([i, j] == [a + 1, b + 1]))
                .times(&distances([a, b], [0.0, change]))
                .times(&denominators(Some([a, b])))
        };
        corners
            .into_iter()
            .fold(tensor(3, &|i, j| coordinate(&points[i][j])).times(&denominators(None)), |sum, corner| {
                sum.plus(Interval::point(1.0), &twin_term(corner))
            })
    });
    let value = |interval: Interval| if interval.least() == 0.0 { 0.0 } else { interval.middle() };
    (0..64).map(|index| channels.each_ref().map(|channel| value(channel.coefficients[index]))).collect()
}

impl Surface {
    /// A bicubic Gregory patch over the unit square, from its 20 control points; the first index is along u.
    ///
    /// Inner point (i, j) is `(du points[i][j] + dv twins[i-1][j-1]) / (du + dv)`, where du and dv
    /// are the distances of u and v from that point's corner. At a corner, where the mixed
    /// derivative depends on the direction, it is given as that of `points`.
    pub fn gregory(points: &[[[f64; 3]; 4]; 4], twins: &[[[f64; 3]; 2]; 2]) -> Result<Self> {
        let knots = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];
        let outline = Self::new([3, 3], [&knots, &knots], points.as_flattened(), None)?;
        for (index, twin) in twins.as_flattened().iter().enumerate() {
            require!(
                twin.iter().all(|x| x.abs() <= super::MAX_COORDINATE),
                "twins[{}][{}] = {twin:?} is not finite, or too large",
                index / 2,
                index % 2
            );
        }
        let change = (0..4)
            .map(|i| (Vec3::from(twins[i / 2][i % 2]) - Vec3::from(points[i / 2 + 1][i % 2 + 1])).norm())
            .fold(0.0, f64::max);
        let (origin, radius) = (outline.0.origin, outline.0.radius + change);
        let mut net = net(points, twins, origin);
        for (index, [i, j]) in [(0, [0, 0]), (7, [0, 3]), (56, [3, 0]), (63, [3, 3])] {
            net[index] = ((Vec3::from(points[i][j]) - origin) * CORNER_WEIGHT).push(CORNER_WEIGHT).into();
        }
        // A twin's term is a basis function times a share from 0 to 1; all four derivatives together stay below 12.
        let speed = outline.0.patch([0, 0]).speed.map(|speed| speed + 12.0 * change);
        let basis = Basis::new(7, &[[0.0; 8], [1.0; 8]].concat())?;
        let mut spline = Spline::from_parts([basis.clone(), basis], net, origin, radius, true, rounding(256) * radius);
        spline.gregory = Some(Box::new(Gregory {
            outline,
            speed,
            change: change * (1.0 + rounding(8)),
            points: *points,
            twins: *twins,
        }));
        spline.identity.origin = "gregory";
        Ok(Self(Arc::new(spline)))
    }

    /// The rational Bezier patch that equals a Gregory patch: 8 by 8 points `(w x, w y, w z, w)`, the
    /// second index running fastest. The weights at the four corners are zero.
    pub fn gregory_as_bezier(points: &[[[f64; 3]; 4]; 4], twins: &[[[f64; 3]; 2]; 2]) -> Result<Vec<[f64; 4]>> {
        Self::gregory(points, twins).map(|_| net(points, twins, Vec3::zeros()))
    }
}
