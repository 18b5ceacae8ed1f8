//! The one representation behind curves and surfaces.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::biarcs::CoarseBows;
use super::gregory::Gregory;
use super::joints::Given;
use super::lines::Lines;
use super::patch::PatchPoints;
use super::removal::Reduced;
use super::{Basis, Identity, Implicit, Node, Patch, PatchId, Site, in_domain};
use crate::error::{Error, ErrorKind, Result, require};
use crate::numeric::{Jet, Quad, Vec3, binomials, rounding, trim};

/// The most control points of one shape.
pub(crate) const MAX_CONTROL_POINTS: usize = 1 << 26;

/// The largest coordinate, and the inverse of the smallest tolerance. Products of eight lengths
/// then neither overflow nor underflow.
pub(crate) const MAX_COORDINATE: f64 = 1e30;

/// The largest quotient of two weights.
const MAX_WEIGHT_RATIO: f64 = 1e12;

/// The highest derivative that can be asked for.
pub(super) const MAX_ORDER: usize = 32;

/// A tensor-product NURBS. A curve is one whose second basis is constant.
///
/// Everything that is derived from it is computed at first use and then shared between threads.
#[derive(Debug)]
pub(crate) struct Spline {
    pub bases: [Basis; 2],
    /// Homogeneous and relative to `origin`; the second index runs fastest.
    pub points: Vec<Quad>,
    pub origin: Vec3,
    /// A bound on the distance of any point from `origin`.
    pub radius: f64,
    pub rational: bool,
    /// A bound on the error of a point that is computed from a patch, with what closing a joint has moved.
    pub rounding: f64,
    pub identity: Identity,
    pub gregory: Option<Box<Gregory>>,
    /// If there is one, the shape is that surface, and the rest of this means nothing.
    pub implicit: Option<Box<Implicit>>,
    patches: SmallVec<[OnceLock<Box<Patch>>; 1]>,
    hierarchy: OnceLock<Node>,
    coarse_bows: OnceLock<Option<Box<CoarseBows>>>,
    pub(super) lines: OnceLock<Lines>,
    pub(super) breaks: OnceLock<[Vec<u32>; 2]>,
    pub(super) reduced: OnceLock<Option<Box<Reduced>>>,
}

impl Spline {
    /// Checks and copies Euclidean control points and their weights.
    pub fn new(bases: [Basis; 2], points: &[[f64; 3]], weights: Option<&[f64]>) -> Result<Self> {
        let counts = [bases[0].point_count(), bases[1].point_count()];
        let is_curve = bases[1].degree == 0;
        let count = counts[0].saturating_mul(counts[1]);
        if count > MAX_CONTROL_POINTS {
            let message = format!("{count} control points are above the limit of {MAX_CONTROL_POINTS}");
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        let wanted = || if is_curve { count.to_string() } else { format!("{} x {}", counts[0], counts[1]) };
        require!(points.len() == count, "points has {} entries, and the knots call for {}", points.len(), wanted());
        let index =
            |i: usize| if is_curve { format!("[{i}]") } else { format!("[{}][{}]", i / counts[1], i % counts[1]) };

        let (mut lo, mut hi) = (points[0], points[0]);
        for (i, point) in points.iter().enumerate() {
            if !point.iter().all(|x| x.abs() <= MAX_COORDINATE) {
                require!(point.iter().all(|x| x.is_finite()), "points{} = {point:?} is not finite", index(i));
                let message = format!("points{} = {point:?} is above the limit of {MAX_COORDINATE:e}", index(i));
                return Err(Error::new(ErrorKind::LimitExceeded, message));
            }
            for k in 0..3 {
                lo[k] = if point[k] < lo[k] { point[k] } else { lo[k] };
                hi[k] = if point[k] > hi[k] { point[k] } else { hi[k] };
            }
        }
        let (mut lightest, mut heaviest) = (f64::INFINITY, 0.0_f64);
        if let Some(weights) = weights {
            require!(weights.len() == count, "weights has {} entries, and there are {count} points", weights.len());
            for (i, &weight) in weights.iter().enumerate() {
                require!(
                    weight > 0.0 && weight.is_finite(),
                    "weights{} = {weight} is not positive and finite",
                    index(i)
                );
                (lightest, heaviest) = (lightest.min(weight), heaviest.max(weight));
            }
        }
        if bases.iter().any(|basis| basis.joints().next().is_some()) {
            let weights = weights.map_or_else(|| vec![1.0; count], <[f64]>::to_vec);
            let mut given = Given { bases, points: points.to_vec(), weights };
            let moved = given.close_joints()?;
            let mut closed = Self::new(given.bases, &given.points, Some(&given.weights))?;
            closed.rounding += moved;
            return Ok(closed);
        }
        if heaviest / lightest > MAX_WEIGHT_RATIO {
            let message =
                format!("weights run from {lightest:e} to {heaviest:e}, above the limit of {MAX_WEIGHT_RATIO:e} to 1");
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }

        let (lo, hi) = (Vec3::from(lo), Vec3::from(hi));
        let origin = (lo + hi) * 0.5;
        let weights = weights.filter(|_| lightest < heaviest);
        let homogeneous = |(i, [x, y, z]): (usize, &[f64; 3])| {
            let w = weights.map_or(1.0, |weights| weights[i] / heaviest);
            [(x - origin.x) * w, (y - origin.y) * w, (z - origin.z) * w, w]
        };
        let points = points.iter().enumerate().map(homogeneous).collect();
        let radius = (hi - origin).sup(&(origin - lo)).norm() * (1.0 + rounding(4));
        let rounding = Self::rounding_for(&bases, radius);
        Ok(Self::from_parts(bases, points, origin, radius, weights.is_some(), rounding))
    }

    /// Two passes of blossoming and one evaluation in each direction, on numerator and weight.
    fn rounding_for(bases: &[Basis; 2], radius: f64) -> f64 {
        rounding(8 * (bases[0].degree + bases[1].degree) + 8) * radius
    }

    /// Checks the stored parts of a shape, and makes the very same shape of them.
    pub fn restored(bases: [Basis; 2], points: Vec<Quad>, origin: Vec3, radius: f64) -> Result<Self> {
        require!(
            points.len() == bases[0].point_count().saturating_mul(bases[1].point_count()),
            "points and knots do not fit together"
        );
        let is_within = |&[x, y, z, w]: &Quad| {
            (0.5 / MAX_WEIGHT_RATIO..=1.0).contains(&w) && Vec3::new(x, y, z).norm() <= w * radius * (1.0 + rounding(4))
        };
        require!(
            points.iter().all(is_within) && radius.max(origin.amax()) <= 4.0 * MAX_COORDINATE,
            "a point or a weight is out of range"
        );
        let (rational, rounding) = (points.iter().any(|point| point[3] != 1.0), Self::rounding_for(&bases, radius));
        Ok(Self::from_parts(bases, points, origin, radius, rational, rounding))
    }

    pub(super) fn from_parts(
        bases: [Basis; 2],
        points: Vec<Quad>,
        origin: Vec3,
        radius: f64,
        rational: bool,
        rounding: f64,
    ) -> Self {
        let patches = (0..bases[0].span_count() * bases[1].span_count()).map(|_| OnceLock::new()).collect();
        let (hierarchy, lines) = (OnceLock::new(), OnceLock::new());
        Self {
            bases,
            points,
            origin,
            radius,
            rational,
            rounding,
            identity: Identity::now(),
            gregory: None,
            implicit: None,
            patches,
            hierarchy,
            coarse_bows: OnceLock::new(),
            lines,
            breaks: OnceLock::new(),
            reduced: OnceLock::new(),
        }
    }

    /// A shape with other bases whose points are copies or convex combinations of this one's.
    pub fn derived(&self, bases: [Basis; 2], points: Vec<Quad>) -> Self {
        Self::from_parts(bases, points, self.origin, self.radius, self.rational, self.rounding)
    }

    pub fn is_curve(&self) -> bool {
        self.bases[1].degree == 0
    }

    /// The number of parameters that a caller sees.
    pub fn parameter_count(&self) -> usize {
        if self.implicit.is_some() { 0 } else { self.dimension() }
    }

    /// The number of parameters of the net.
    pub fn dimension(&self) -> usize {
        if self.is_curve() { 1 } else { 2 }
    }

    #[inline]
    pub fn degree(&self) -> [usize; 2] {
        [self.bases[0].degree, self.bases[1].degree]
    }

    /// The part of the control net from `first`, of `counts` rows and columns.
    pub fn rows(&self, first: [usize; 2], counts: [usize; 2]) -> impl Iterator<Item = &[Quad]> {
        let rows = self.points.chunks_exact(self.bases[1].point_count());
        rows.skip(first[0]).take(counts[0]).map(move |row| &row[first[1]..][..counts[1]])
    }

    /// The Bezier patch of a pair of spans.
    #[inline]
    pub fn patch(&self, id: PatchId) -> &Patch {
        self.patches[(id[0] * self.bases[1].span_count() + id[1]) as usize].get_or_init(|| self.extract(id))
    }

    /// The control points of that patch, and the distance between its rows. It is not prepared if the net has them.
    #[inline]
    pub fn bezier_points(&self, id: PatchId) -> (&[Quad], usize) {
        let ([u, v], width) = (&self.bases, self.bases[1].point_count());
        if u.is_bezier(id[0]) && v.is_bezier(id[1]) {
            (&self.points[u.first_point(id[0]) * width + v.first_point(id[1])..], width)
        } else {
            (self.patch(id).net().points, v.degree + 1)
        }
    }

    fn extract(&self, id: PatchId) -> Box<Patch> {
        let degree = self.degree();
        let first = [0, 1].map(|axis| self.bases[axis].first_point(id[axis]));
        let mut points = PatchPoints::with_capacity((degree[0] + 1) * (degree[1] + 1));
        self.rows(first, degree.map(|p| p + 1)).for_each(|row| points.extend_from_slice(row));
        for (axis, basis) in self.bases.iter().enumerate().filter(|(axis, basis)| !basis.is_bezier(id[*axis])) {
            trim(degree, &mut points, axis, basis.window(id[axis]), basis.range(id[axis]));
        }
        Box::new(Patch::new(self, id, points))
    }

    pub fn hierarchy(&self) -> &Node {
        self.hierarchy.get_or_init(|| Node::root(self))
    }

    pub fn coarse_bows(&self) -> Option<&CoarseBows> {
        self.coarse_bows.get_or_init(|| CoarseBows::new(self).map(Box::new)).as_deref()
    }

    /// The parameters of a site, in the caller's terms.
    pub fn global(&self, site: Site) -> [f64; 2] {
        [0, 1].map(|axis| self.bases[axis].global(site.patch[axis], site.at[axis]))
    }

    pub fn locate(&self, parameters: [f64; 2]) -> Site {
        let [(i, u), (j, v)] = [0, 1].map(|axis| self.bases[axis].locate(parameters[axis]));
        Site { patch: [i, j], at: [u, v] }
    }

    /// The point in the world, and its derivatives by the caller's parameters. Outside the domain it extrapolates.
    #[inline]
    pub fn jet(&self, parameters: [f64; 2]) -> Jet {
        let site = self.locate(parameters);
        let Jet { point, tangents } = self.patch(site.patch).net().jet(site.at);
        let widths = [0, 1].map(|axis| self.bases[axis].range(site.patch[axis])).map(|[lo, hi]| hi - lo);
        Jet { point: point + self.origin, tangents: [tangents[0] / widths[0], tangents[1] / widths[1]] }
    }

    /// The derivatives up to `order` in each parameter, the second running fastest.
    ///
    /// Messages call the parameters `names`. At a knot, they are those of the later span.
    pub fn derivatives(&self, parameters: [f64; 2], order: [usize; 2], names: [&str; 2]) -> Result<Vec<[f64; 3]>> {
        self.parametric("surface")?;
        let [u, v] = [0, 1].map(|axis| in_domain(names[axis], parameters[axis], self.bases[axis].domain));
        let parameters = [u?, v?];
        if let Some(gregory) = self.gregory.as_deref().filter(|_| parameters.iter().all(|&t| t == 0.0 || t == 1.0)) {
            return gregory.outline.0.derivatives(parameters, order, names);
        }
        require!(order[0] <= MAX_ORDER, "order = {} is above the limit of {MAX_ORDER}", order[0]);
        let site = self.locate(parameters);
        let widths = [0, 1].map(|axis| self.bases[axis].range(site.patch[axis])).map(|[lo, hi]| hi - lo);
        let net = self.patch(site.patch).net();
        let along = |points: &[Quad], axis: usize| bezier_derivatives(points, site.at[axis], widths[axis], order[axis]);
        let rows: Vec<_> = net.points.chunks(net.degree[1] + 1).map(|row| along(row, 1)).collect();
        let column = |l: usize| along(&rows.iter().map(|row| row[l]).collect::<Vec<_>>(), 0);
        let homogeneous: Vec<_> = (0..=order[1]).map(column).collect();

        // Leibniz's rule on numerator = weight * point, solved for the highest term.
        let width = order[1] + 1;
        let mut found: Vec<Vec3> = Vec::with_capacity((order[0] + 1) * width);
        for (k, l) in (0..=order[0]).flat_map(|k| (0..width).map(move |l| (k, l))) {
            let mut sum = Vec3::from_column_slice(&homogeneous[l][k][..3]);
            for (i, j) in (0..=k).flat_map(|i| (0..=l).map(move |j| (i, j))).skip(1).filter(|_| self.rational) {
                sum -= found[(k - i) * width + l - j] * (binomials(k)[i] * binomials(l)[j] * homogeneous[j][i][3]);
            }
            found.push(sum / homogeneous[0][0][3]);
        }
        found[0] += self.origin;
        Ok(found.into_iter().map(Into::into).collect())
    }
}

/// The derivatives up to `order` of a Bezier curve whose parameter runs over `width`.
fn bezier_derivatives(points: &[Quad], t: f64, width: f64, order: usize) -> SmallVec<[Quad; 4]> {
    let combine = |points: &mut SmallVec<[Quad; 8]>, first: f64, second: f64| {
        for i in 1..points.len() {
            points[i - 1] = std::array::from_fn(|k| points[i - 1][k] * first + points[i][k] * second);
        }
        points.pop();
    };
    let mut hodograph = SmallVec::from_slice(points);
    let mut next = |_| {
        let mut level = hodograph.clone();
        (1..level.len()).for_each(|_| combine(&mut level, 1.0 - t, t));
        let scale = (hodograph.len() as f64 - 1.0) / width;
        combine(&mut hodograph, -scale, scale);
        level.first().copied().unwrap_or_default()
    };
    (0..=order).map(&mut next).collect()
}
