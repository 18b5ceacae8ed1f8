//! Circles and ellipses through samples of a spline, by algebraic least squares. They are estimates.

use nalgebra::{Matrix6, Vector6};

use super::spans::Spans;
use super::{Conic, ConicKind};
use crate::geometry::Frame;
use crate::numeric::{Net, Vec2, Vec3, unit};

/// The least number of samples on a span, and on the whole spline.
const SAMPLES: [usize; 2] = [2, 12];

/// An arc that is too short to fix its ellipse gives up this share of the tolerance for a rounder one.
const GIVEN_UP: f64 = 1.0 / 8.0;

/// Any parabola is within the tolerance of some vast, thin ellipse, which is of no use. So the major radius is at most the
/// first of these times the minor, or the second times the spline's size.
const LONGEST: [f64; 2] = [32.0, 1024.0];

/// The coefficients of 1, x, y, xy, y² and x². The last is one, as it can be for any ellipse.
type Equation = Vector6<f64>;

/// The number of coefficients that are fitted for a circle, for an ellipse whose y² is given, and for any ellipse.
const FREE: [usize; 3] = [3, 4, 5];

/// Points in a plane, in which they run to the left. Its x is along their longest chord, which keeps the equations well
/// conditioned for short arcs and thin ellipses.
pub(super) struct Samples<'a> {
    spans: &'a Spans,
    /// Measured from the spline's start.
    frame: Frame,
    /// The unit of `points` and of `tolerance`.
    scale: f64,
    points: Vec<Vec2>,
    tolerance: f64,
    unweighted: Normals,
}

/// The normal equations after Gauss's elimination.
struct Normals(Matrix6<f64>);

fn monomials(at: &Vec2) -> Vector6<f64> {
    Vector6::new(1.0, at.x, at.y, at.x * at.y, at.y * at.y, at.x * at.x)
}

fn gradient(own: &Equation, at: &Vec2) -> Vec2 {
    Vec2::new(own[1] + own[3] * at.y + 2.0 * at.x, own[2] + own[3] * at.x + 2.0 * own[4] * at.y)
}

impl Normals {
    fn new(points: &[Vec2], weight: impl Fn(&Vec2) -> f64) -> Self {
        let mut sums: Matrix6<f64> =
            points.iter().map(|at| monomials(at) * (monomials(at) * weight(at)).transpose()).sum();
        for pivot in 0..FREE[2] {
            for row in pivot + 1..FREE[2] {
                let multiple = sums.row(pivot) * (sums[(row, pivot)] / sums[(pivot, pivot)]);
                sums.set_row(row, &(sums.row(row) - multiple));
            }
        }
        Self(sums)
    }

    /// The best equation whose first `free` coefficients are fitted. Of the others, that of xy is zero and that of y² given.
    fn solve(&self, free: usize, y_squared: f64) -> Equation {
        let mut own = Equation::new(0.0, 0.0, 0.0, 0.0, y_squared, 1.0);
        for row in (0..free).rev() {
            own[row] = -(row + 1..own.len()).map(|k| self.0[(row, k)] * own[k]).sum::<f64>() / self.0[(row, row)];
        }
        own
    }
}

impl<'a> Samples<'a> {
    /// Nothing if they are not in one plane.
    pub fn new(spans: &'a Spans, tolerance: f64) -> Option<Self> {
        let each = SAMPLES[0].max(SAMPLES[1].div_ceil(spans.iter().len()));
        let mut all = Vec::with_capacity(each * spans.iter().len() + 1);
        for points in spans.iter() {
            let net = Net { degree: [spans.degree, 0], points };
            all.extend((0..each).map(|i| net.jet([i as f64 / each as f64, 0.0]).point));
        }
        all.push(spans.chord);
        let farthest = |from: Vec3| {
            all.iter().copied().max_by(|a, b| (a - from).norm_squared().total_cmp(&(b - from).norm_squared()))
        };
        let first = farthest(Vec3::zeros())?;
        let half = (farthest(first)? - first) * 0.5;
        let (origin, x, scale) = (first + half, unit(half)?, half.norm());
        all.iter_mut().for_each(|point| *point = (*point - origin) / scale);
        // Newell's normal.
        let area: Vec3 = all.windows(2).map(|leg| leg[0].cross(&leg[1])).sum();
        let y = unit(area.cross(&x))?;
        let (frame, tolerance) = (Frame { origin, axes: [x, y, x.cross(&y)] }, tolerance / scale);
        let flat = |point: &Vec3| Some(frame.local_vector(*point)).filter(|own| own.z.abs() <= tolerance);
        let points: Vec<Vec2> = all.iter().map(|point| Some(flat(point)?.xy())).collect::<Option<_>>()?;
        Some(Self { spans, frame, scale, unweighted: Normals::new(&points, |_| 1.0), points, tolerance })
    }

    /// Kåsa's fit.
    pub fn circle(&self) -> Option<Conic> {
        self.conic(ConicKind::Circle, self.unweighted.solve(FREE[0], 1.0))
    }

    /// The fit with Sampson's weights, which make the residuals distances; and then a rounder one, since that may be a hyperbola.
    pub fn ellipses(&self) -> impl Iterator<Item = Conic> {
        let rough = self.unweighted.solve(FREE[2], 0.0);
        let normals = Normals::new(&self.points, |at| 1.0 / gradient(&rough, at).norm_squared());
        let best = normals.solve(FREE[2], 0.0);
        // The last pivot is the sum of the squared distances that a unit change of y² makes.
        let step = GIVEN_UP * self.tolerance * (self.points.len() as f64 / normals.0[(4, 4)]).sqrt();
        let roundest = 1.0 + 0.5 * best[3] * best[3];
        let rounder = normals.solve(FREE[1], roundest.max(best[4] - step).min(best[4] + step));
        [best, rounder].into_iter().filter_map(|own| self.conic(ConicKind::Ellipse, own))
    }

    /// The curve of an equation, as yet without its range, if that is an ellipse near the samples.
    fn conic(&self, kind: ConicKind, own: Equation) -> Option<Conic> {
        let is_near = |at: &Vec2| own.dot(&monomials(at)).abs() <= self.tolerance * gradient(&own, at).norm();
        let [constant, x, y, xy, yy, _] = own.into();
        let determinant = 4.0 * yy - xy * xy;
        if !(determinant > 0.0 && self.points.iter().all(is_near)) {
            return None;
        }
        let centre = Vec2::new(xy * y - 2.0 * yy * x, xy * x - 2.0 * y) / determinant;
        let level = -constant - 0.5 * (x * centre.x + y * centre.y);
        let greater = 0.5 * (1.0 + yy + (1.0 - yy).hypot(xy));
        let [major, minor] = [0.25 * determinant / greater, greater].map(|own| (level / own).sqrt() * self.scale);
        let along = match kind {
            ConicKind::Circle => (self.points[0] - centre).normalize(),
            _ => {
                let (sine, cosine) = (0.5 * (-xy).atan2(yy - 1.0)).sin_cos();
                Vec2::new(cosine, sine)
            }
        };
        let first = unit(self.frame.vector(along.push(0.0)))?;
        let second = unit(self.frame.axes[2].cross(&first))?;
        (minor > 0.0 && major <= (LONGEST[0] * minor).max(LONGEST[1] * self.spans.size)).then(|| Conic {
            kind,
            origin: (self.spans.start + self.frame.point(centre.push(0.0) * self.scale)).into(),
            axes: [first.into(), second.into()],
            radii: [major.max(minor), minor],
            range: [0.0; 2],
            error_bound: f64::INFINITY,
        })
    }
}
