//! Characteristic points, roots of systems, and verification: the calls on a context.

use crate::api::{Context, Tolerance};
use crate::certify::{Polynomial, Root, Verification, collinear_normals, solve_system, verify};
use crate::control::Reason;
use crate::error::{Result, require};
use crate::geometry::{Curve, Room, Shape, Surface};
use crate::intersect::pair::Pair;
use crate::intersect::{BSpline, Intersection, Location, Status, Unresolved, VertexKind};
use crate::numeric::roots::bracketed;
use crate::numeric::{Certainty, Vec3};

/// The points from which the topology of an intersection of two surfaces follows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CharacteristicPoints {
    /// Where the intersection meets a border, a seam or a pole of either surface.
    pub border: Vec<Location>,
    /// Where a branch turns back along the given direction of the first surface's parameters.
    /// Every loop has at least two (Grandine and Klein).
    pub turning: Vec<Location>,
    /// Where the surfaces have one normal line; `xyz` is halfway between them. There is one inside
    /// every small loop, and every singular point is one.
    pub collinear: Vec<Location>,
    /// Where more may lie. Collinear normals that are not isolated, as along a pipe over a plane, end up here.
    pub unresolved: Vec<Unresolved>,
}

impl CharacteristicPoints {
    /// [`Status::Partial`] if anything is unresolved.
    pub fn status(&self) -> Status {
        if self.unresolved.is_empty() { Status::Complete } else { Status::Partial }
    }
}

impl Context {
    /// Boxes that hold all common roots of `equations` in `domain`, by the interval projected
    /// polyhedron method. They are sorted, and about as narrow as `resolution` where rounding allows.
    pub fn solve(&self, equations: &[Polynomial], domain: &[[f64; 2]], resolution: f64) -> Result<Vec<Root>> {
        self.controlled(|control| solve_system(equations, domain, resolution, &mut control.meter(1)))
    }

    /// Measures and bounds the gap along anyone's intersection curve of two shapes.
    ///
    /// `paths` are its curves in the parameters of `a` and `b`, with u and v as x and y, and `curve`
    /// is the one in space; all share their parameter. Parameters outside a domain count as the
    /// nearest inside. The bound is refined to within 1/64 of the larger of the gap and the tolerance.
    pub fn verify(
        &self,
        a: &dyn Shape,
        b: &dyn Shape,
        paths: [&Curve; 2],
        curve: Option<&Curve>,
        tolerance: Tolerance,
    ) -> Result<Verification> {
        let (shapes, paths) =
            ([a.opaque().0.parametric("a")?, b.opaque().0.parametric("b")?], paths.map(|path| &*path.0));
        Pair::new(shapes[0], shapes[1], tolerance.distance())?;
        self.controlled(|control| {
            verify(shapes, paths, curve.map(|curve| &*curve.0), tolerance.distance(), &mut control.meter(1))
        })
    }

    /// The border points of two surfaces, their turning points along `direction` in the first one's
    /// parameters, and their collinear normal points at which they are at most `distance` apart.
    pub fn characteristic_points(
        &self,
        a: &Surface,
        b: &Surface,
        direction: [f64; 2],
        distance: f64,
        tolerance: Tolerance,
    ) -> Result<CharacteristicPoints> {
        require!(
            direction.iter().all(|part| part.is_finite()) && direction != [0.0; 2],
            "direction = {direction:?} is zero or not finite"
        );
        require!(distance >= 0.0, "distance = {distance} is not zero or more");
        let direction = direction.map(|part| part / direction[0].abs().max(direction[1].abs()));
        let (found, pair) = (
            self.intersect(a, b, tolerance)?,
            Pair::new(a.0.parametric("a")?, b.0.parametric("b")?, tolerance.distance())?,
        );
        let on_border = |at: &Location| {
            crate::intersect::graph::edges_at(&pair, &pair.sites(at))
                .any(|(side, axis, far)| pair.shapes[side].is_outer(pair.sites(at)[side].patch, axis, far))
        };
        let places =
            found.vertices.iter().map(|vertex| vertex.location).chain(found.points.iter().map(|point| point.location));
        let mut points = CharacteristicPoints {
            border: places.filter(on_border).collect(),
            turning: turning_points(&found, direction)?,
            collinear: Vec::new(),
            unresolved: found.unresolved,
        };

        let distance =
            distance.max(pair.tolerance).min(2.0 * (a.0.radius + b.0.radius + (a.0.origin - b.0.origin).norm()));
        let mut seen: Vec<[Vec3; 2]> = Vec::new();
        let (roots, reason) = self.controlled(|control| {
            let meter = &mut control.meter(1);
            (collinear_normals(&pair.shapes, distance, pair.tolerance, meter), meter.reason_or(Reason::Precision))
        });
        for (block, certainty) in roots {
            if certainty == Certainty::Unresolved {
                points.unresolved.push(pair.unresolved(block.open(reason)));
                continue;
            }
            // A root on the edge of two cells, or on a seam, is found in each.
            let (sites, size) = (
                block.middle(),
                (pair.middle(&block.0.map(|ends| ends[0])) - pair.middle(&block.0.map(|ends| ends[1]))).norm(),
            );
            let ends = pair.jets(&sites).map(|jet| jet.point);
            let is_seen = seen
                .iter()
                .any(|other| (0..2).all(|side| (other[side] - ends[side]).norm() <= 4.0 * (size + pair.tolerance)));
            if !is_seen && (ends[0] - ends[1]).norm() <= distance {
                seen.push(ends);
                points.collinear.push(pair.location(&sites));
            }
        }
        Ok(points)
    }
}

fn turning_points(found: &Intersection, direction: [f64; 2]) -> Result<Vec<Location>> {
    let mut turning = Vec::new();
    for branch in &found.branches {
        let heights: Vec<f64> =
            branch.a.points().chunks(2).map(|at| at[0] * direction[0] + at[1] * direction[1]).collect();
        let (p, knots) = (branch.a.degree(), branch.a.knots());
        // Changes at the level of rounding are those of a branch that runs straight across the direction.
        let noise = 64.0 * f64::EPSILON * heights.iter().fold(0.0, |most: f64, height| most.max(height.abs()));
        let slope = |(i, pair): (usize, &[f64])| {
            if (pair[1] - pair[0]).abs() <= noise {
                0.0
            } else {
                (pair[1] - pair[0]) / (knots[i + p + 1] - knots[i + 1])
            }
        };
        let slope = BSpline {
            degree: p - 1,
            dimension: 1,
            knots: knots[1..knots.len() - 1].to_vec(),
            points: heights.windows(2).enumerate().map(slope).collect(),
            room: Room::NONE,
        };
        let slope = |t: f64| slope.point(t).map_or(0.0, |value| value[0]);
        let spans = knots.windows(2).filter(|span| span[0] < span[1]);
        let parameters =
            spans.flat_map(|span| (0..4 * p).map(move |i| span[0] + (span[1] - span[0]) * i as f64 / (4 * p) as f64));
        let samples: Vec<_> = parameters
            .chain([knots[knots.len() - 1]])
            .map(|t| (t, slope(t)))
            .filter(|sample| sample.1 != 0.0)
            .collect();
        for pair in samples.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0) {
            turning.push(branch.location(bracketed([pair[0], pair[1]], slope, |value| value == 0.0))?);
        }
        let turns_at_its_start =
            samples.first().zip(samples.last()).is_some_and(|(first, last)| first.1 * last.1 < 0.0);
        let start = &found.vertices[branch.vertices[0]];
        turning.extend((start.kind == VertexKind::Anchor && turns_at_its_start).then_some(start.location));
    }
    Ok(turning)
}
