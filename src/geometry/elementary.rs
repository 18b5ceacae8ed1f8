//! Recognises a NURBS as a plane, a cone or a torus, and inverts its parameters.
//!
//! A few control points suggest the surface. Each Bezier patch is then held against the exact net of that surface,
//! which bounds the distance of the two at equal parameters.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::patch::euclidean;
use super::{Carrier, Frame, Spline};
use crate::numeric::{Quad, Vec2, Vec3, rounding, unit};

/// A NURBS that is a plane, a cone or a torus, relative to its own origin.
pub(crate) struct Elementary {
    pub carrier: Carrier,
    /// What each parameter measures.
    pub coordinates: [Coordinate; 2],
}

pub(crate) enum Coordinate {
    /// The product of a point with a unit vector. It has one span, over which that runs evenly through the range.
    Length(Vec3, [f64; 2]),
    /// The angle about the frame's axis.
    Longitude(Arcs),
    /// The angle about the tube.
    Latitude(Arcs),
}

/// The rational quadratic spans of an arc of the unit circle.
pub(crate) struct Arcs {
    /// The points at the knots.
    pub knots: SmallVec<[Vec2; 5]>,
    /// For each span, the root of its last weight over its first.
    skews: SmallVec<[f64; 4]>,
    /// One if it runs counter-clockwise, and else minus one.
    sense: f64,
    sweep: f64,
}

impl Arcs {
    /// From the first and last control point of each span, each with its weight. Nothing if it turns back.
    fn new(ends: impl Iterator<Item = [(Vec2, f64); 2]>) -> Option<Self> {
        let mut arcs = Self { knots: SmallVec::new(), skews: SmallVec::new(), sense: 1.0, sweep: 0.0 };
        for [(from, first), (to, last)] in ends {
            if arcs.knots.is_empty() {
                arcs.knots.push(from.normalize());
                arcs.sense = from.perp(&to).signum();
            }
            let turn = (arcs.sense * from.perp(&to)).atan2(from.dot(&to));
            arcs.sweep += (turn > 0.0).then_some(turn)?;
            arcs.knots.push(to.normalize());
            arcs.skews.push((last / first).sqrt());
        }
        Some(arcs)
    }

    /// The control points of a span, with their weights.
    fn net(&self, span: u32) -> [(Vec2, f64); 3] {
        let (from, to, skew) = (self.knots[span as usize], self.knots[span as usize + 1], self.skews[span as usize]);
        let square = 0.25 * (from + to).norm_squared();
        [(from, 1.0), ((from + to) * (0.5 / square), skew * square.sqrt()), (to, skew * skew)]
    }

    /// Whether it is more than half a circle.
    pub fn is_major(&self) -> bool {
        self.sweep > PI
    }

    /// The span in which a direction lies.
    pub fn span_at(&self, direction: Vec2) -> Option<u32> {
        let is_past = |knot: &Vec2| self.sense * knot.perp(&direction) >= 0.0;
        self.knots.windows(2).position(|ends| is_past(&ends[0]) && !is_past(&ends[1])).map(|span| span as u32)
    }

    /// The parameter of a direction in a span. It divides the span as the chords to its ends do, but for the skew.
    #[inline]
    pub fn share(&self, span: u32, direction: Vec2) -> f64 {
        let (direction, ends) = (direction.normalize(), &self.knots[span as usize..][..2]);
        let [from, to] = [0, 1].map(|end| ends[end].perp(&direction) / (ends[end] + direction).norm());
        from / (from - to * self.skews[span as usize])
    }
}

impl Elementary {
    /// What a surface is within `limit`, at equal parameters.
    pub fn of(spline: &Spline, limit: f64) -> Option<Self> {
        match (spline.gregory.is_some(), spline.rational) {
            (true, _) => None,
            (_, false) => Self::plane(spline, limit),
            _ => (0..2).find_map(|around| Self::revolved(spline, around, limit)),
        }
    }

    fn plane(spline: &Spline, limit: f64) -> Option<Self> {
        (spline.bases.iter().all(|basis| basis.span_count() == 1)).then_some(())?;
        let ((points, width), [p, q]) = (spline.bezier_points([0, 0]), spline.degree());
        let point = |i: usize, j: usize| Vec3::from_column_slice(&points[i * width + j][..3]);
        let (origin, sides) = (point(0, 0), [point(p, 0) - point(0, 0), point(0, q) - point(0, 0)]);
        let exact = |i: usize, j: usize| origin + sides[0] * (i as f64 / p as f64) + sides[1] * (j as f64 / q as f64);
        let room = limit - 2.0 * spline.rounding;
        (0..=p).all(|i| (0..=q).all(|j| (point(i, j) - exact(i, j)).norm() <= room)).then_some(())?;
        let (x, z) = (unit(sides[0])?, unit(sides[0].cross(&sides[1]))?);
        // Sides that are all but parallel leave the normal to rounding.
        (sides.iter().all(|side| side.dot(&z).abs() <= spline.rounding)).then_some(())?;
        let duals = [unit(sides[1].cross(&z))?, z.cross(&x)];
        let length = |k: usize| Coordinate::Length(duals[k], [origin, origin + sides[k]].map(|end| duals[k].dot(&end)));
        Some(Self {
            carrier: Carrier::Plane(Frame { origin, axes: [x, duals[1], z] }),
            coordinates: [0, 1].map(length),
        })
    }

    /// The surface as one that turns about an axis as the parameter `around` runs.
    fn revolved(spline: &Spline, around: usize, limit: f64) -> Option<Self> {
        let (turning, along) = (&spline.bases[around], &spline.bases[1 - around]);
        let (degree, spans) = (along.degree, [turning.span_count(), along.span_count()]);
        (turning.degree == 2 && (degree == 2 || spans[1] == 1)).then_some(())?;
        // The control points of a patch, by the span and the index around, and then along.
        let control = |[s, t]: [u32; 2]| {
            let (points, width) = spline.bezier_points(if around == 0 { [s, t] } else { [t, s] });
            move |i: usize, j: usize| -> &Quad { &points[if around == 0 { i * width + j } else { j * width + i }] }
        };
        let first = control([0, 0]);
        let chord = |j: &usize| (euclidean(first(2, *j)) - euclidean(first(0, *j))).norm_squared();
        let row = (0..=degree).max_by(|a, b| chord(a).total_cmp(&chord(b)))?;
        let [start, apex, end] = [0, 1, 2].map(|i| euclidean(first(i, row)));
        let (centre, z) = (centre_of_arc([start, apex, end]), unit((apex - start).cross(&(end - apex)))?);
        let x = unit(z.cross(&(start - centre)).cross(&z))?;
        let mut frame = Frame { origin: centre, axes: [x, z.cross(&x), z] };

        let across = |quad: &Quad| (frame.local_point(euclidean(quad)).xy(), quad[3]);
        let longitudes = Arcs::new((0..spans[0]).map(|span| [0, 2].map(|i| across(control([span, 0])(i, row)))))?;
        // A control point of the first meridian, as a radius and a height.
        let meridian = |span: u32, j: usize| frame.local_point(euclidean(control([0, span])(0, j))).xz();
        let ends = [meridian(0, 0), meridian(0, degree)];
        let is_straight =
            spans[1] == 1 && (degree != 2 || (ends[0].lerp(&ends[1], 0.5) - meridian(0, 1)).norm() <= limit);
        let (carrier, coordinate) = if is_straight {
            let rise = ends[1] - ends[0];
            let slope = if rise.x.abs() <= 0.5 * limit { 0.0 } else { rise.x / rise.y };
            let heights = ends.map(|end| end.y + z.dot(&centre));
            (Carrier::Cone { frame, radius: ends[0].x - slope * ends[0].y, slope }, Coordinate::Length(z, heights))
        } else {
            let mut middle = centre_of_arc([0, 1, 2].map(|j| meridian(0, j).push(0.0))).xy();
            middle.x = if middle.x.abs() <= 0.5 * limit { 0.0 } else { middle.x };
            let on_tube = |span: u32, j: usize| (meridian(span, j) - middle, control([0, span])(0, j)[3]);
            let latitudes = Arcs::new((0..spans[1]).map(|span| [0, 2].map(|j| on_tube(span, j))))?;
            frame.origin += z * middle.y;
            (
                Carrier::Torus { frame, major: middle.x, minor: (ends[0] - middle).norm() },
                Coordinate::Latitude(latitudes),
            )
        };

        // The exact control point of a meridian, and its weight.
        let profile = |span: u32| -> SmallVec<[(Vec2, f64); 3]> {
            match (&carrier, &coordinate) {
                (&Carrier::Torus { major, minor, .. }, Coordinate::Latitude(arcs)) => {
                    arcs.net(span).map(|(point, weight)| (point * minor + Vec2::new(major, 0.0), weight)).into()
                }
                (&Carrier::Cone { radius, slope, .. }, _) => (0..=degree)
                    .map(|j| ends[0].y + (ends[1].y - ends[0].y) * (j as f64 / degree as f64))
                    .map(|height| (Vec2::new(radius + slope * height, height), 1.0))
                    .collect(),
                _ => SmallVec::new(),
            }
        };
        let reach = frame.origin.norm() + spline.radius + radii(&carrier);
        let overlap = |arcs: &Arcs| (arcs.sweep - TAU).max(0.0) * reach;
        let twice =
            overlap(&longitudes) + if let Coordinate::Latitude(arcs) = &coordinate { overlap(arcs) } else { 0.0 };
        let room = limit - spline.rounding - rounding(32) * reach - twice;
        for along in 0..spans[1] {
            let profile = profile(along);
            // A meridian that crosses the axis has a second sheet.
            profile.iter().all(|(point, _)| point.x >= -room).then_some(())?;
            for turn in 0..spans[0] {
                let control = control([turn, along]);
                let (mut moved, mut reweighted, scale) = (0.0_f64, 0.0_f64, control(0, 0)[3]);
                for (i, (direction, first)) in longitudes.net(turn).into_iter().enumerate() {
                    for (j, (point, second)) in profile.iter().enumerate() {
                        let exact = frame.point((direction * point.x).push(point.y));
                        let distance = (euclidean(control(i, j)) - exact).norm_squared();
                        moved = moved.max(distance.is_finite().then_some(distance)?);
                        reweighted = reweighted.max((scale * first * second / control(i, j)[3] - 1.0).abs());
                    }
                }
                // Weights that are off by a share move a point by at most twice that share of the net's diameter.
                (reweighted < 0.5 && moved.sqrt() + 4.0 * spline.radius * reweighted <= room).then_some(())?;
            }
        }
        let mut coordinates = [Coordinate::Longitude(longitudes), coordinate];
        coordinates.swap(0, around);
        Some(Self { carrier, coordinates })
    }

    /// The same surface, moved.
    pub fn moved(mut self, offset: Vec3) -> Self {
        if let Carrier::Plane(frame) | Carrier::Cone { frame, .. } | Carrier::Torus { frame, .. } = &mut self.carrier {
            frame.origin += offset;
        }
        for coordinate in &mut self.coordinates {
            if let Coordinate::Length(direction, range) = coordinate {
                *range = range.map(|end| end + direction.dot(&offset));
            }
        }
        self
    }

    /// Whether a parameter goes once round, but for an angle of `gap`.
    pub fn is_ring(&self, axis: usize, gap: f64) -> bool {
        matches!(&self.coordinates[axis], Coordinate::Longitude(arcs) | Coordinate::Latitude(arcs) if TAU - arcs.sweep <= gap)
    }

    /// The pole of a sphere, if the latitude at a bearing is within `limit` of one.
    pub fn pole(&self, axis: usize, bearing: Vec2, limit: f64) -> Option<Vec3> {
        let (Coordinate::Latitude(_), &Carrier::Torus { frame, major: 0.0, minor }) =
            (&self.coordinates[axis], &self.carrier)
        else {
            return None;
        };
        (bearing.x.abs() * minor <= limit).then(|| frame.origin + frame.axes[2] * minor.copysign(bearing.y))
    }

    /// The direction of a point from the axis, or from the middle of the tube.
    #[inline]
    pub fn bearing(&self, axis: usize, point: Vec3) -> Vec2 {
        let local = self.carrier.frame().map_or(point, |frame| frame.local_point(point));
        match (&self.carrier, &self.coordinates[axis]) {
            (Carrier::Torus { major, .. }, Coordinate::Latitude(_)) => Vec2::new(local.xy().norm() - major, local.z),
            _ => local.xy(),
        }
    }

    /// The span of one parameter in which a point of the whole surface lies. Nothing outside the domain.
    pub fn span_at(&self, axis: usize, point: Vec3) -> Option<u32> {
        match &self.coordinates[axis] {
            Coordinate::Length(..) => (0.0..=1.0).contains(&self.share(axis, 0, point)).then_some(0),
            Coordinate::Longitude(arcs) | Coordinate::Latitude(arcs) => arcs.span_at(self.bearing(axis, point)),
        }
    }

    /// One parameter of a point of the whole surface, as a share of a span.
    #[inline]
    pub fn share(&self, axis: usize, span: u32, point: Vec3) -> f64 {
        match &self.coordinates[axis] {
            Coordinate::Length(direction, [from, to]) => (direction.dot(&point) - from) / (to - from),
            Coordinate::Longitude(arcs) | Coordinate::Latitude(arcs) => arcs.share(span, self.bearing(axis, point)),
        }
    }
}

/// The centre of the circle that touches a symmetric control polygon at its ends.
fn centre_of_arc([start, apex, end]: [Vec3; 3]) -> Vec3 {
    let middle = (start + end) * 0.5;
    middle - (apex - middle) * ((end - middle).norm_squared() / (apex - middle).norm_squared())
}

/// The sum of the radii that define a surface.
fn radii(carrier: &Carrier) -> f64 {
    match *carrier {
        Carrier::Cone { radius, .. } => radius.abs(),
        Carrier::Torus { major, minor, .. } => major.abs() + minor,
        _ => 0.0,
    }
}
