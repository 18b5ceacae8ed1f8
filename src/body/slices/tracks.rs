//! The section of a face's whole surface, as tracks that run with the material on their left.
//!
//! Lines and ellipses are in closed form. All else comes from the general solver.

use std::f64::consts::FRAC_PI_2;

use smallvec::SmallVec;

use super::{Section, Stretch};
use crate::api::{Call, Method, Tolerance};
use crate::body::chart::nearest_on;
use crate::body::face::Face;
use crate::body::tree::distance_to;
use crate::error::Result;
use crate::geometry::{Carrier, Curve, Frame, Surface};
use crate::intersect::elementary::{AnalyticCurve, Common, Setting, Shared};
use crate::intersect::{Branch, Contact, Status};
use crate::numeric::{Quad, Vec2, Vec3, perpendicular, trim};

/// The general solver works at this share of the tolerance; and at the next, if it cannot finish.
const SOLVER_SHARES: [f64; 3] = [1.0 / 8.0, 1.0 / 64.0, 1.0];

pub(super) enum Track {
    Analytic(AnalyticCurve),
    /// Branches end to end, each over a range of one. They are run along backwards if the face has its surface's sense.
    Chain {
        branches: Vec<(Branch, Curve)>,
        is_backwards: bool,
        is_closed: bool,
    },
}

fn on_branch(branch: &Branch, share: f64, is_backwards: bool) -> f64 {
    let [lo, hi] = branch.xyz.domain();
    (lo + (hi - lo) * if is_backwards { 1.0 - share } else { share }).clamp(lo, hi)
}

impl Track {
    /// The range of a closed track's parameter.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Analytic(conic) => conic.period(),
            Self::Chain { branches, is_closed, .. } => is_closed.then_some(branches.len() as f64),
        }
    }

    /// The parameter at the end of a track that has ends. It starts at zero.
    pub fn end(&self) -> Option<f64> {
        if let Self::Chain { branches, is_closed: false, .. } = self { Some(branches.len() as f64) } else { None }
    }

    /// The point at `t`, and its parameters on the face.
    pub fn place(&self, face: &Face, t: f64) -> (Vec3, Vec2) {
        let (point, at) = match self {
            Self::Analytic(conic) => (conic.jet(t)[0], None),
            Self::Chain { branches, is_backwards, is_closed } => {
                let t = if *is_closed { t.rem_euclid(branches.len() as f64) } else { t };
                let index = (t as usize).min(branches.len() - 1);
                let place = branches[index].0.location(on_branch(&branches[index].0, t - index as f64, *is_backwards));
                place.map_or((Vec3::zeros(), None), |own| (own.xyz.into(), face.chart.spline().map(|_| own.a.into())))
            }
        };
        (point, at.unwrap_or_else(|| face.chart.foot(point, Vec2::zeros(), 0.0).0))
    }

    /// The parameter of the point that is nearest to `point`, and its distance.
    pub fn position(&self, point: Vec3, tolerance: f64) -> (f64, f64) {
        match self {
            Self::Analytic(conic) => conic.position(point),
            Self::Chain { branches, is_backwards, .. } => {
                let mut best = (0.0, f64::INFINITY);
                for (index, (branch, curve)) in branches.iter().enumerate() {
                    let [lo, hi] = branch.xyz.domain();
                    // Most crossings are at the surface's border, where a branch ends.
                    let at_end = [lo, hi]
                        .into_iter()
                        .filter_map(|t| Some(([t, 0.0], (Vec3::from(branch.xyz.point(t).ok()?) - point).norm())));
                    let search = || {
                        (distance_to(&curve.0.bounds(), point) < best.1).then(|| nearest_on(&curve.0, point, tolerance))
                    };
                    if let Some(([t, _], distance)) =
                        at_end.into_iter().find(|own| own.1 <= tolerance).or_else(search).filter(|own| own.1 < best.1)
                    {
                        best = (index as f64 + if *is_backwards { hi - t } else { t - lo } / (hi - lo), distance);
                    }
                }
                best
            }
        }
    }

    /// The part over a rising range, which on a closed track may go on into the next lap.
    pub fn stretches(&self, face: usize, [from, to]: [f64; 2]) -> Vec<Stretch> {
        match self {
            Self::Analytic(AnalyticCurve::Line { origin, direction }) => {
                vec![Stretch::straight(face, [from, to].map(|t| origin + direction * t))]
            }
            Self::Analytic(AnalyticCurve::Ellipse { centre, axes, .. }) => {
                let halves = 2 * ((to - from) / FRAC_PI_2).ceil().max(1.0) as usize;
                let step = (to - from) / halves as f64;
                let point = |i: usize| -> Quad {
                    let ((sine, cosine), weight) =
                        ((from + step * i as f64).sin_cos(), if i % 2 == 1 { step.cos() } else { 1.0 });
                    (centre * weight + axes[0] * cosine + axes[1] * sine).push(weight).into()
                };
                vec![Stretch { face, degree: 2, points: (0..=halves).map(point).collect() }]
            }
            Self::Chain { branches, is_backwards, .. } => {
                let part = |index: usize| {
                    let branch = &branches[index % branches.len()].0;
                    let [a, b] =
                        [from, to].map(|t| on_branch(branch, (t - index as f64).clamp(0.0, 1.0), *is_backwards));
                    let mut points = beziers(branch, [a.min(b), a.max(b)]);
                    if *is_backwards {
                        points.reverse();
                    }
                    (!points.is_empty()).then(|| Stretch { face, degree: branch.xyz.degree(), points })
                };
                (from as usize..to.ceil() as usize).filter_map(part).collect()
            }
        }
    }
}

impl Stretch {
    pub fn straight(face: usize, ends: [Vec3; 2]) -> Self {
        Self { face, degree: 1, points: ends.map(|point| point.push(1.0).into()).to_vec() }
    }
}

pub(crate) fn beziers(branch: &Branch, [from, to]: [f64; 2]) -> Vec<Quad> {
    let (p, knots, given) = (branch.xyz.degree(), branch.xyz.knots(), branch.xyz.points().as_chunks::<3>().0);
    let mut points = Vec::new();
    for k in (p..given.len()).filter(|&k| knots[k].max(from) < knots[k + 1].min(to)) {
        let mut span: SmallVec<[Quad; 8]> = given[k - p..=k].iter().map(|&[x, y, z]| [x, y, z, 1.0]).collect();
        trim([p, 0], &mut span, 0, &knots[k + 1 - p..=k + p], [knots[k].max(from), knots[k + 1].min(to)]);
        points.pop();
        points.extend(span);
    }
    points
}

impl Section<'_> {
    /// The tracks of a face, and whether they are all there are.
    pub(super) fn tracks(&self, index: usize) -> Result<(SmallVec<[Track; 2]>, bool)> {
        let (face, [lo, hi], normal) = (&self.part.faces[index], self.part.face_boxes[index], self.plane.normal);
        let (centre, across) = ((lo + hi) * 0.5, perpendicular(normal));
        let frame =
            Frame { origin: centre - normal * self.plane.above(centre), axes: [across, normal.cross(&across), normal] };
        let setting = Setting::new([lo, hi], SOLVER_SHARES[0] * self.tolerance, 0.0);
        let conics = match setting.common(&Carrier::Plane(frame), &face.chart.carrier) {
            None => return self.solved(face, &frame),
            Some(Common::Everything | Common::NearMiss) => SmallVec::new(),
            Some(Common::Some(conics)) => conics,
        };
        let directed = |Shared { curve: mut conic, .. }: Shared| {
            let [point, tangent] = conic.jet(0.0);
            let at = face.chart.foot(point, Vec2::zeros(), 0.0).0;
            if tangent.dot(&normal.cross(&face.normal(at, &face.chart.jet(at)))) < 0.0 {
                conic.reverse();
            }
            Track::Analytic(conic)
        };
        Ok((conics.into_iter().filter(|own| !own.is_tangent).map(directed).collect(), true))
    }

    fn solved(&self, face: &Face, frame: &Frame) -> Result<(SmallVec<[Track; 2]>, bool)> {
        let (surface, normal) = (&face.surface()?.0, self.plane.normal);
        let base = self.plane.above(surface.origin);
        let is_above = |&[x, y, z, w]: &Quad| normal.dot(&Vec3::new(x, y, z)) + base * w > 0.0;
        if surface.points.iter().all(|point| is_above(point) == is_above(&surface.points[0])) {
            return Ok((SmallVec::new(), true));
        }
        let (plane, mut best) = (Surface::implicit_plane(frame, None)?, None);
        for share in SOLVER_SHARES {
            let call = Call { method: Method::Default, ..self.context.call(Tolerance::new(share * self.tolerance)?) };
            best = self.context.intersect_pair(surface, Some(&plane.0), call, self.control).ok().or(best);
            if best.as_ref().is_some_and(|found| found.status() == Status::Complete) || self.control.is_stopped() {
                break;
            }
        }
        let Some(found) = best else { return Ok((SmallVec::new(), false)) };
        let status = found.status();
        let mut left: Vec<Branch> =
            found.branches.into_iter().filter(|branch| branch.contact == Contact::Transversal).collect();
        // The solver's branches run along the surface's normal times the plane's.
        let ends =
            |branch: &Branch| [usize::from(face.sense), usize::from(!face.sense)].map(|end| branch.vertices[end]);
        // Where tracks fork, it is open which way each goes on.
        let mut starts: Vec<usize> = left.iter().map(|branch| ends(branch)[0]).collect();
        starts.sort_unstable();
        let is_complete = status == Status::Complete && starts.windows(2).all(|pair| pair[0] != pair[1]);
        let mut tracks = SmallVec::new();
        while !left.is_empty() {
            let first =
                left.iter().position(|own| left.iter().all(|other| ends(other)[1] != ends(own)[0])).unwrap_or(0);
            let (start, mut next, mut at, mut branches) = (ends(&left[first])[0], Some(first), 0, Vec::new());
            while let Some(branch) = next.map(|index| left.remove(index)) {
                (at, next) = (ends(&branch)[1], left.iter().position(|own| ends(own)[0] == ends(&branch)[1]));
                let curve = branch.xyz.to_curve()?;
                branches.push((branch, curve));
            }
            tracks.push(Track::Chain { branches, is_backwards: face.sense, is_closed: at == start });
        }
        Ok((tracks, is_complete))
    }
}
