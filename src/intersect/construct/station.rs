//! Newton's method for a point at which two surfaces cross.

use crate::geometry::{Beyond, PatchId};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{parameters, sites};
use crate::numeric::{Jet, Vec3, Vec4};

const NEWTON_STEPS: usize = 12;

/// Where Newton's method leads from a seed.
pub(crate) enum Settled {
    Inside([PatchId; 2], Station),
    /// The crossing is past an edge.
    Outside,
    /// It did not converge, which says nothing of what is there.
    Unknown,
}

/// The third condition that picks one point of the curve.
#[derive(Clone, Copy)]
pub(crate) enum Hold {
    /// The point is on the plane through the first vector, across the second.
    Plane(Vec3, Vec3),
    /// One of the four parameters has this value.
    Parameter(usize, f64),
    /// The point is the closest to the guess.
    Nearest,
}

/// A point of a crossing and its derivatives by arc length, along `normal(a) × normal(b)`.
#[derive(Clone, Copy)]
pub(crate) struct Station {
    pub at: Vec4,
    pub point: Vec3,
    pub direction: Vec3,
    pub rate: Vec4,
    /// The sine of the angle between the surfaces.
    pub sine: f64,
}

/// The two tangent planes.
pub(crate) struct Planes {
    points: [Vec3; 2],
    normals: [Vec3; 2],
    /// The gradients of the four parameters.
    duals: [Vec3; 4],
    along: Vec3,
}

impl Planes {
    #[inline(always)]
    pub fn new(jets: &[Jet; 2]) -> Self {
        let normals = jets.map(|jet| jet.tangents[0].cross(&jet.tangents[1]));
        let [a, b] = normals.map(|normal| normal * (1.0 / normal.norm_squared()));
        let ([u, v], [s, t]) = (jets[0].tangents, jets[1].tangents);
        let duals = [v.cross(&a), a.cross(&u), t.cross(&b), b.cross(&s)];
        Self { points: [jets[0].point, jets[1].point], normals, duals, along: normals[0].cross(&normals[1]) }
    }

    /// The point that the planes share under `hold`, and the change of parameters that leads there.
    #[inline(always)]
    pub fn meet(&self, at: &Vec4, hold: Hold) -> (Vec3, Vec4) {
        let (between, [a, b]) = (self.points[1] - self.points[0], &self.normals);
        let (across, height) = match hold {
            Hold::Plane(point, across) => (across, across.dot(&(point - self.points[0]))),
            Hold::Parameter(k, value) => {
                (self.duals[k], value - at[k] + if k < 2 { 0.0 } else { self.duals[k].dot(&between) })
            }
            Hold::Nearest => (self.along, 0.5 * self.along.dot(&between)),
        };
        let offset = (across.cross(a) * b.dot(&between) + self.along * height) * (1.0 / across.dot(&self.along));
        let step = Vec4::from_fn(|k, _| self.duals[k].dot(&if k < 2 { offset } else { offset - between }));
        (self.points[0] + offset, step)
    }

    /// The square of the larger distance from the two points of contact to `point`.
    #[inline(always)]
    pub fn travel_squared(&self, point: &Vec3) -> f64 {
        (point - self.points[0]).norm_squared().max((point - self.points[1]).norm_squared())
    }

    #[inline(always)]
    pub fn sine(&self) -> f64 {
        (self.along.norm_squared() / (self.normals[0].norm_squared() * self.normals[1].norm_squared())).sqrt()
    }

    #[inline(always)]
    pub fn along(&self) -> Vec3 {
        self.along
    }

    pub fn station(&self, at: Vec4, point: Vec3) -> Option<Station> {
        let direction = self.along.normalize();
        let rate = Vec4::from_fn(|k, _| self.duals[k].dot(&direction));
        rate.sum().is_finite().then(|| Station { at, point, direction, rate, sine: self.sine() })
    }
}

impl Station {
    /// Solves on the two patches, continued a little past their edges.
    pub fn solve(pair: &Pair, patches: [PatchId; 2], mut at: Vec4, hold: Hold) -> Option<Self> {
        let noise = pair.rounding();
        let mut before = f64::INFINITY;
        for step_count in 0..NEWTON_STEPS {
            let planes = Planes::new(&pair.jets(&sites(patches, at)));
            let (point, step) = planes.meet(&at, hold);
            let travel = planes.travel_squared(&point).sqrt();
            at += step;
            if let Hold::Parameter(k, value) = hold {
                at[k] = value;
            }
            if !(at.add_scalar(-0.5).amax() <= 2.0 && (travel < before || step_count < 3)) {
                return None;
            }
            if travel <= pair.tolerance || travel * planes.sine() <= noise {
                return planes.station(at, point);
            }
            before = travel;
        }
        None
    }

    /// The point of the crossing next to `start`, in whichever patches it lies. If that is just past an edge, it is
    /// the point at which the crossing passes that edge.
    pub fn settle(pair: &Pair, mut start: Sites) -> Settled {
        for _ in 0..2 * NEWTON_STEPS {
            let planes = Planes::new(&pair.jets(&start));
            let (point, step) = planes.meet(&parameters(&start), Hold::Nearest);
            if !step.sum().is_finite() {
                return Settled::Unknown;
            }
            let before = start;
            start = [0, 1]
                .map(|side| pair.shapes[side].moved(start[side], [step[2 * side], step[2 * side + 1]], Beyond::Extend));
            if planes.travel_squared(&point) <= pair.tolerance.powi(2) || start == before {
                break;
            }
        }
        let (patches, at) = (start.map(|site| site.patch), parameters(&start));
        let inside = |hold: Hold| {
            let mut station = Self::solve(pair, patches, at, hold)?;
            station.snap(pair, patches).then_some(Settled::Inside(patches, station))
        };
        let mut passed = (0..4).filter(|&k| !(0.0..=1.0).contains(&at[k])).peekable();
        let missed = if passed.peek().is_some() { Settled::Outside } else { Settled::Unknown };
        inside(Hold::Nearest)
            .or_else(|| passed.find_map(|k| inside(Hold::Parameter(k, at[k].clamp(0.0, 1.0)))))
            .unwrap_or(missed)
    }

    /// Puts parameters that are a negligible way from an edge on it. Says whether all are in the patches.
    pub fn snap(&mut self, pair: &Pair, patches: [PatchId; 2]) -> bool {
        let slack = slack(pair, patches);
        for (t, slack) in self.at.iter_mut().zip(&slack) {
            let edge = f64::from(*t > 0.5);
            if (*t - edge).abs() <= *slack {
                *t = edge;
            }
        }
        self.at.iter().all(|t| (0.0..=1.0).contains(t))
    }
}

/// The change of each parameter that moves a point by at most a negligible distance.
#[inline]
pub(crate) fn slack(pair: &Pair, patches: [PatchId; 2]) -> Vec4 {
    let [[u, v], [s, t]] = [0, 1].map(|side| pair.shapes[side].patch(patches[side]).speed);
    Vec4::new(u, v, s, t).map(|speed| pair.negligible() / speed)
}
