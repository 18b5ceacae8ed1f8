//! The feet of points on a patch that is continued past its edges, by Newton's method. They prove nothing.

use crate::geometry::{Beyond, Placed, Site};
use crate::numeric::{Jet, LANES, Lanes, Vec3};

/// For each parameter of a patch, whether a foot keeps the value that it starts with.
pub(super) type Held = [bool; 2];

const NEWTON_STEPS: usize = 12;

/// The step of the differences that give second derivatives: about the square root of the rounding.
const STEP: f64 = 1.0 / (1 << 26) as f64;

/// Parameters one step further into the patch along `axis`.
pub(super) fn beside(mut at: [f64; 2], axis: usize) -> [f64; 2] {
    at[axis] += STEP.copysign(0.5 - at[axis]);
    at
}

/// The second derivatives by `ss`, `st` and `tt` along `direction`, from the jets at `at` and [`beside`] it.
#[inline]
pub(super) fn bending(at: [f64; 2], jet: &Jet, near: &[Jet; 2], direction: Vec3) -> [f64; 3] {
    [(0, 0), (0, 1), (1, 1)].map(|(axis, k)| {
        (near[axis].tangents[k] - jet.tangents[k]).dot(&direction) * (1.0 / STEP).copysign(0.5 - at[axis])
    })
}

/// Half the squared distance from a point, to second order in the parameters. Matrices are `ss`, `st` and `tt`.
struct Quadratic {
    metric: [f64; 3],
    hessian: [f64; 3],
    slope: [f64; 2],
}

impl Quadratic {
    #[inline]
    fn new(at: [f64; 2], jet: &Jet, near: &[Jet; 2], point: Vec3, held: Held) -> Self {
        let ([s, t], away) = (&jet.tangents, jet.point - point);
        let (own, bends) = ([s.dot(s), s.dot(t), t.dot(t)], bending(at, jet, near, away));
        let is_free = [!held[0], !held[0] && !held[1], !held[1]];
        let masked = |entries: [f64; 3]| [0, 1, 2].map(|i| if is_free[i] { entries[i] } else { f64::from(i != 1) });
        Self {
            metric: masked(own),
            hessian: masked([0, 1, 2].map(|i| own[i] + bends[i])),
            slope: [0, 1].map(|k| if held[k] { 0.0 } else { jet.tangents[k].dot(&away) }),
        }
    }

    fn at_site(shape: &Placed, site: Site, point: Vec3, held: Held) -> Self {
        let near = [0, 1].map(|axis| shape.jet(Site { at: beside(site.at, axis), ..site }));
        Self::new(site.at, &shape.jet(site), &near, point, held)
    }

    /// Newton's step and its squared length in space. Nothing unless the quadratic has a minimum.
    #[inline]
    fn step(&self) -> Option<([f64; 2], f64)> {
        let ([a, b, c], [s, t], [e, f, g]) = (self.hessian, self.slope, self.metric);
        let determinant = a * c - b * b;
        let [u, v] = [(b * t - c * s) / determinant, (b * s - a * t) / determinant];
        (a > 0.0 && determinant > 0.0).then_some(([u, v], e * u * u + 2.0 * f * u * v + g * v * v))
    }
}

/// One less the distance of `point` times the largest curvature towards it, along the parameters that are not held.
/// It is zero at a centre of curvature, where a foot is not unique, and not a number at a pole.
pub(super) fn convexity(shape: &Placed, site: Site, point: Vec3, held: Held) -> f64 {
    let Quadratic { metric: [e, f, g], hessian: [a, b, c], .. } = Quadratic::at_site(shape, site, point, held);
    let area = e * g - f * f;
    let (mean, product) = (0.5 * (a * g + c * e - 2.0 * b * f) / area, (a * c - b * b) / area);
    mean - (mean * mean - product).max(0.0).sqrt()
}

/// The locally nearest site of the whole shape from `start`, and its distance. The steps of Gauss and Newton cross
/// seams and poles, but crawl near a centre of curvature, so each run of them ends with one of Newton's own.
pub(super) fn follow(shape: &Placed, mut start: Site, point: Vec3) -> (Site, f64) {
    let mut distance = f64::INFINITY;
    for _ in 0..NEWTON_STEPS {
        let (foot, jet) = shape.foot(start, point, Beyond::Stop);
        (start, distance) = (foot.clamped(), (jet.point - point).norm());
        let held = [0, 1].map(|k| k >= shape.spline.dimension() || start.at[k] == 0.0 || start.at[k] == 1.0);
        let Some((step, _)) = Quadratic::at_site(shape, start, point, held).step() else { break };
        let next = shape.moved(start, step.map(|part| part.clamp(-0.5, 0.5)), Beyond::Stop).clamped();
        let there = (shape.point(next) - point).norm();
        let gain = distance - there;
        if gain > 0.0 {
            (start, distance) = (next, there);
        }
        if gain.is_nan() || gain <= shape.resolution {
            break;
        }
    }
    (start, distance)
}

/// Finds feet on one patch, starting from that of a point in the middle of the others.
pub(super) struct Feet<'a> {
    shape: &'a Placed<'a>,
    held: Held,
    pub middle: Site,
    /// The square of a step after which a foot is exact enough.
    precision: f64,
    /// The last feet, with the jets at them and beside them.
    last: [([f64; 2], Jet, [Jet; 2]); LANES],
}

impl<'a> Feet<'a> {
    /// Aims at feet within `error`. Nothing if the foot of `point` is no minimum of the distance.
    pub fn new(shape: &'a Placed<'a>, mut middle: Site, point: Vec3, held: Held, error: f64) -> Option<Self> {
        let mut precision = 0.0;
        for _ in 0..NEWTON_STEPS {
            let quadratic = Quadratic::at_site(shape, middle, point, held);
            let (step, travel) = quadratic.step()?;
            // The next step would be about the square of this one over the speed.
            let speeds = (0..2).filter(|&k| !held[k]).map(|k| quadratic.metric[2 * k].sqrt());
            precision = error * speeds.fold(shape.spline.radius, f64::min);
            let share = step[0].abs().max(step[1].abs()).max(1.0).recip();
            middle.at = [0, 1].map(|k| middle.at[k] + step[k] * share);
            if travel <= precision {
                break;
            }
        }
        let near = [0, 1].map(|axis| shape.jet(Site { at: beside(middle.at, axis), ..middle }));
        Some(Self { shape, held, middle, precision, last: [(middle.at, shape.jet(middle), near); LANES] })
    }

    /// The parameters of the feet of points that are near those of the call before.
    pub fn of(&mut self, points: &[Vec3; LANES]) -> Option<[Lanes; 2]> {
        let (net, mut at) = (self.shape.patch(self.middle.patch).net(), [[0.0; LANES]; 2]);
        for _ in 0..NEWTON_STEPS {
            let mut is_settled = true;
            for (lane, (from, jet, near)) in self.last.iter().enumerate() {
                let (step, travel) = Quadratic::new(*from, jet, near, points[lane], self.held).step()?;
                (at[0][lane], at[1][lane]) = (from[0] + step[0], from[1] + step[1]);
                is_settled &= travel <= self.precision;
            }
            if is_settled {
                break;
            }
            let jets = net.jets(&at, &self.shape.offset);
            for (lane, last) in self.last.iter_mut().enumerate() {
                (last.0, last.1) = ([at[0][lane], at[1][lane]], jets.get(lane));
            }
            for axis in (0..2).filter(|&axis| !self.held[axis]) {
                let mut moved = at;
                moved[axis] = self.last.each_ref().map(|last| beside(last.0, axis)[axis]);
                let jets = net.jets(&moved, &self.shape.offset);
                self.last.iter_mut().enumerate().for_each(|(lane, last)| last.2[axis] = jets.get(lane));
            }
        }
        Some(at)
    }
}
