//! What is known of one shape.

use std::time::SystemTime;

use super::Class;
use super::classes::classify;
use crate::Tolerance;
use crate::geometry::{Placed, Shape, Site, Spline, straight_paths};
use crate::intersect::graph::is_crease_on;
use crate::numeric::Vec3;

/// The nodes and weights of Gauss's rule of four points on `[0, 1]`.
const GAUSS: [[f64; 2]; 4] = [
    [0.069_431_844_202_973_71, 0.173_927_422_568_726_92],
    [0.330_009_478_207_571_87, 0.326_072_577_431_273_05],
    [0.669_990_521_792_428_1, 0.326_072_577_431_273_05],
    [0.930_568_155_797_026_3, 0.173_927_422_568_726_92],
];

/// The fits use about this many of the samples.
const FITTED: usize = 2048;

/// What is known of a shape. Closure, poles, creases and straight paths are what the solvers see at
/// the same tolerance. Lists and pairs are by parameter; a curve has only the first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Knowledge {
    /// Its name, if it was given one.
    pub name: Option<String>,
    /// When it was made.
    pub created: SystemTime,
    /// Whether its weights differ.
    pub is_rational: bool,
    /// How it was made: `nurbs`, `gregory`, `implicit`, or the name of an elementary constructor.
    pub origin: &'static str,
    /// An estimate, from fits to samples.
    pub class: Class,
    /// The largest distance of a sample from that fit.
    pub deviation: Option<f64>,
    /// The degree in each parameter, or the total degree of an implicit surface.
    pub degree: Vec<usize>,
    /// The derivatives that the knots keep continuous; nothing where there is one span.
    pub continuity: Vec<Option<usize>>,
    /// Whether the two ends of each parameter meet.
    pub is_closed: Vec<bool>,
    /// The borders that are single points: the parameter that is held, and its value.
    pub poles: Vec<(usize, f64)>,
    /// The creases of a surface, or the corners of a curve, in the same way.
    pub creases: Vec<(usize, f64)>,
    /// The ranges over which a curve is straight.
    pub straight_paths: Vec<[f64; 2]>,
    /// An estimate of the greatest speed over the least, along the worse parameter; 1 is even.
    pub unevenness: Option<f64>,
    /// A box that holds the shape, if one does.
    pub bounds: Option<[[f64; 3]; 2]>,
    /// An estimate of a curve's arc length.
    pub length: Option<f64>,
    /// An estimate of a surface's area.
    pub area: Option<f64>,
    /// Estimates of the least and greatest curvature. Those of a surface are principal curvatures,
    /// positive where it bends towards its normal.
    pub curvature: Option<[f64; 2]>,
}

impl Knowledge {
    /// Works it out now. The default tolerance is 1e-9 of the shape's size.
    pub fn of(shape: &dyn Shape, tolerance: Option<Tolerance>) -> Self {
        let spline: &Spline = shape.opaque().0;
        let (bounds @ [lo, hi], (poles, creases, straight_paths)) = (spline.bounds(), Default::default());
        let mut known = Self {
            name: spline.identity.name.get().cloned(),
            created: spline.identity.created,
            is_rational: spline.rational,
            origin: spline.identity.origin,
            class: Class::FreeForm,
            deviation: None,
            degree: spline.degree()[..spline.dimension()].to_vec(),
            continuity: Vec::new(),
            is_closed: Vec::new(),
            poles,
            creases,
            straight_paths,
            unevenness: None,
            bounds: (hi - lo).max().is_finite().then_some(bounds.map(Into::into)),
            length: None,
            area: None,
            curvature: None,
        };
        let size = if spline.implicit.is_some() { (hi - lo).norm() } else { spline.radius };
        let tolerance = tolerance.map_or(1e-9 * size, Tolerance::distance);
        match spline.implicit.as_deref() {
            Some(implicit) if implicit.degree() == 1 => (known.degree, known.class) = (vec![1], Class::Plane),
            Some(implicit) => {
                let points: Vec<Vec3> = implicit.triangles(bounds, 12).into_iter().flatten().collect();
                let normals: Vec<Vec3> =
                    points.iter().map(|&point| implicit.value_and_gradient(point).1.normalize()).collect();
                known.degree = vec![implicit.degree()];
                known.fit(&points, &normals, tolerance);
            }
            None => {
                let shape = Placed::alone(spline, tolerance / 4.0);
                known.read_structure(&shape);
                known.measure(&shape, tolerance);
            }
        }
        known
    }

    fn fit(&mut self, points: &[Vec3], normals: &[Vec3], tolerance: f64) {
        let some = |all: &[Vec3]| all.iter().copied().step_by((points.len() / FITTED) | 1).collect::<Vec<_>>();
        if !points.is_empty() {
            (self.class, self.deviation) = classify(&some(points), &some(normals), tolerance);
        }
    }

    fn read_structure(&mut self, shape: &Placed) {
        let spline = shape.spline;
        for (axis, basis) in spline.bases.iter().enumerate().take(spline.dimension()) {
            let multiplicity =
                |span: u32| basis.window(span).iter().filter(|&&knot| knot == basis.range(span)[0]).count();
            self.continuity.push((1..basis.span_count()).map(|span| basis.degree - multiplicity(span)).min());
            self.is_closed.push(shape.is_closed(axis));
            let along = |span: u32| {
                (0..spline.bases[1 - axis].span_count())
                    .map(move |other| if axis == 0 { [span, other] } else { [other, span] })
            };
            let is_pole = |&far: &bool| {
                along(if far { basis.span_count() - 1 } else { 0 }).all(|patch| shape.is_pole(patch, axis, far))
            };
            self.poles
                .extend([false, true].into_iter().filter(is_pole).map(|far| (axis, basis.domain[usize::from(far)])));
            let is_sharp = |patch: [u32; 2]| {
                let after = Site { patch, at: if axis == 0 { [0.0, 0.5] } else { [0.5, 0.0] } };
                shape.across(after, axis, false).is_some_and(|before| is_crease_on(shape, before, after))
            };
            self.creases.extend(
                (1..basis.span_count())
                    .filter(|&span| along(span).any(is_sharp))
                    .map(|span| (axis, basis.range(span)[0])),
            );
        }
        if spline.is_curve() {
            self.straight_paths = straight_paths(spline, 4.0 * shape.resolution);
        }
    }

    fn measure(&mut self, shape: &Placed, tolerance: f64) {
        let (spline, is_curve) = (shape.spline, shape.spline.is_curve());
        // Each parameter is cut into at least this many pieces, each with one Gauss rule.
        let least = if is_curve { 256 } else { 16 };
        let rule = |axis: usize| -> Vec<[f64; 2]> {
            let basis = &spline.bases[axis];
            let pieces = u32::div_ceil(least, basis.span_count());
            let of_span = move |[lo, hi]: [f64; 2]| {
                (0..pieces)
                    .flat_map(move |piece| {
                        GAUSS.map(|[node, weight]| {
                            [f64::from(piece) + node, weight].map(|part| part * (hi - lo) / f64::from(pieces))
                        })
                    })
                    .map(move |[t, weight]| [lo + t, weight])
            };
            if basis.degree == 0 {
                vec![[0.0, 1.0]]
            } else {
                (0..basis.span_count()).flat_map(|span| of_span(basis.range(span))).collect()
            }
        };
        let (mut points, mut normals, mut size) = (Vec::new(), Vec::new(), 0.0);
        let [mut curvature, mut speeds_u, mut speeds_v] = [[f64::INFINITY, f64::NEG_INFINITY]; 3];
        let note = |range: &mut [f64; 2], value: f64| *range = [range[0].min(value), range[1].max(value)];
        let across = rule(1);
        for ([u, first], &[v, second]) in
            rule(0).into_iter().flat_map(|along| across.iter().map(move |other| (along, other)))
        {
            let Ok(all) = spline.derivatives([u, v], [2, if is_curve { 0 } else { 2 }], ["u", "v"]) else { continue };
            let by = |i: usize, j: usize| Vec3::from(all[if is_curve { i } else { 3 * i + j }]);
            points.push(by(0, 0));
            note(&mut speeds_u, by(1, 0).norm());
            if is_curve {
                size += first * by(1, 0).norm();
                note(&mut curvature, by(1, 0).cross(&by(2, 0)).norm() / by(1, 0).norm().powi(3));
                continue;
            }
            let area = by(1, 0).cross(&by(0, 1));
            let (normal, square) = (crate::numeric::unit(area).unwrap_or_default(), area.norm_squared());
            let [l, m, n] = [by(2, 0), by(1, 1), by(0, 2)].map(|bend| bend.dot(&normal));
            let mean = (l * by(0, 1).norm_squared() - 2.0 * m * by(1, 0).dot(&by(0, 1)) + n * by(1, 0).norm_squared())
                / (2.0 * square);
            let half = (mean * mean - (l * n - m * m) / square).max(0.0).sqrt();
            [mean - half, mean + half].into_iter().for_each(|value| note(&mut curvature, value));
            note(&mut speeds_v, by(0, 1).norm());
            normals.push(normal);
            size += first * second * area.norm();
        }
        self.fit(&points, &normals, tolerance);
        (self.length, self.area) = (is_curve.then_some(size), (!is_curve).then_some(size));
        self.curvature = curvature[0].is_finite().then_some(curvature);
        self.unevenness = Some([speeds_u, speeds_v].map(|[least, most]| most / least).into_iter().fold(1.0, f64::max))
            .filter(|ratio| ratio.is_finite());
    }
}
