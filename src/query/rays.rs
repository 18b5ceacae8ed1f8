//! Many rays against one shape.

use crate::api::{Context, Tolerance};
use crate::intersect::curve::{Caster, Crossing, Straight};
use crate::intersect::tolerances::Distances;
use crate::intersect::{Contact, Status};

use crate::control::Control;
use crate::error::{Result, invalid, require};
use crate::geometry::{Curve, Placed, Shape, Spline};
use crate::numeric::{Vec3, rounding, unit};
use crate::search::Forest;

/// Rays are given to the threads in groups of this many.
const GROUP: usize = 64;

/// The points `origin + t direction` for `t` from zero to `limit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    pub(crate) origin: [f64; 3],
    pub(crate) direction: [f64; 3],
    pub(crate) limit: f64,
}

impl Ray {
    /// The direction need not have length one, and the limit may be infinite.
    pub fn new(origin: [f64; 3], direction: [f64; 3], limit: f64) -> Self {
        Self { origin, direction, limit }
    }

    /// The segment from `start`, at `t = 0`, to `end`, at `t = 1`.
    pub fn between(start: [f64; 3], end: [f64; 3]) -> Self {
        Self::new(start, (Vec3::from(end) - Vec3::from(start)).into(), 1.0)
    }
}

/// Which hits of a ray are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wanted {
    /// The one with the least `t`.
    First,
    /// Every one.
    All,
}

/// A place where a ray is within the tolerance of the shape. An overlap gives two, at its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The parameter on the ray.
    pub t: f64,
    /// The parameters on the shape; on a curve the second is zero. [`Surface::normals`](crate::Surface::normals) takes them.
    pub parameters: [f64; 2],
    /// How the ray meets the shape.
    pub contact: Contact,
}

/// The hits of many rays.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hits {
    /// Ray after ray, each in rising `t`.
    pub hits: Vec<Hit>,
    /// For each ray, the index in `hits` after its last.
    pub ends: Vec<usize>,
    /// The rays for which a budget or a cancel may have left hits out.
    pub unresolved: Vec<usize>,
}

impl Hits {
    /// The hits of one ray; none if there is no such ray.
    pub fn of(&self, ray: usize) -> &[Hit] {
        self.ends.get(ray).map_or(&[], |&end| &self.hits[ray.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }
}

impl Context {
    /// The hits of each ray on a curve or a surface, found on the context's threads. The budgets hold for each ray.
    pub fn cast_rays(&self, shape: &dyn Shape, rays: &[Ray], wanted: Wanted, tolerance: Tolerance) -> Result<Hits> {
        self.cast_rays_from(shape, rays.len(), |index| rays[index], wanted, tolerance)
    }

    pub(crate) fn cast_rays_from(
        &self,
        shape: &dyn Shape,
        count: usize,
        ray: impl Fn(usize) -> Ray + Sync,
        wanted: Wanted,
        tolerance: Tolerance,
    ) -> Result<Hits> {
        let (handle, spline): (_, &Spline) = (shape, shape.opaque().0);
        let distances = Distances::new(tolerance.distance(), spline.rounding.max(rounding(1) * spline.origin.norm()))?;
        let shape = Placed::alone(spline, distances.resolution());
        let starts: Vec<usize> = (0..count).step_by(GROUP).collect();
        let groups = self.controlled(|control| {
            control.map_with(
                &starts,
                || Forest::lasting(shape),
                |forest, &start| {
                    let (mut crossings, mut found) = (Vec::new(), Hits::default());
                    let mut caster =
                        Caster { distances, forest, crossings: &mut crossings, first_only: wanted == Wanted::First };
                    for index in start..count.min(start + GROUP) {
                        let before = found.hits.len();
                        let status = self
                            .cast(&mut caster, handle, ray(index), control, &mut found.hits)
                            .map_err(|error| error.within(format_args!("rays[{index}]")))?;
                        found.hits.truncate(if wanted == Wanted::First { before + 1 } else { usize::MAX });
                        found.ends.push(found.hits.len());
                        found.unresolved.extend((status == Status::Partial).then_some(index));
                    }
                    Ok(found)
                },
            )
        });
        groups.into_iter().try_fold(Hits::default(), |mut all, group: Result<Hits>| {
            let (group, before) = (group?, all.hits.len());
            all.ends.extend(group.ends.iter().map(|end| before + end));
            all.hits.extend(group.hits);
            all.unresolved.extend(group.unresolved);
            Ok(all)
        })
    }

    fn cast(
        &self,
        caster: &mut Caster,
        shape: &dyn Shape,
        ray: Ray,
        control: &Control,
        hits: &mut Vec<Hit>,
    ) -> Result<Status> {
        let (spline, Ray { origin, direction, limit }, tolerance) =
            (caster.forest.shape.spline, ray, caster.distances.tolerance);
        require!(origin.iter().all(|x| x.is_finite()), "origin = {origin:?} is not finite");
        require!(limit >= 0.0, "limit = {limit} is not zero or more");
        let along =
            unit(direction.into()).ok_or_else(|| invalid!("direction = {direction:?} is zero or not finite"))?;
        let (origin, speed) = (Vec3::from(origin), Vec3::from(direction).norm());
        let (centre, radius) = match spline.implicit.as_ref().map(|_| spline.bounds()) {
            None => (spline.origin, spline.radius),
            Some([lo, hi]) if (hi - lo).max().is_finite() => ((lo + hi) * 0.5, 0.5 * (hi - lo).norm()),
            Some(_) => (origin, limit * speed),
        };
        require!(radius.is_finite(), "limit is infinite, and the surface has no box");
        let error = rounding(4) * ((origin - centre).abs().sum() + radius);
        Distances::new(tolerance, error)?;

        // Outside this range the ray is not in the shape's ball.
        let length = (limit * speed).min((origin - centre).norm() + radius + tolerance);
        let start = ((centre - origin).dot(&along) - radius - tolerance).clamp(0.0, length);
        let is_quick = spline.implicit.is_none() && self.recorder.is_none();
        if is_quick
            && caster.cast(Straight { origin: origin - centre, direction: along, length }, error, &mut control.meter(1))
        {
            let hit = |crossing: &Crossing| Hit {
                t: (crossing.distance / speed).min(limit),
                parameters: spline.global(crossing.site),
                contact: Contact::Transversal,
            };
            hits.extend(caster.crossings.iter().map(hit));
            return Ok(Status::Complete);
        }

        let (segment, tolerance) = (
            Curve::segment((origin + along * start).into(), (origin + along * length).into())?,
            Tolerance::new(tolerance)?,
        );
        let found = self.intersect_pair(&segment.0, Some(spline), self.call(tolerance), &control.for_task())?;
        self.record("cast_rays", &segment, Some(shape), tolerance, &found);
        // An overlap that only passes over a seam does not end there.
        let is_end =
            |vertex: &usize| found.branches.iter().filter(|branch| branch.vertices.contains(vertex)).count() == 1;
        let ends =
            (0..found.vertices.len()).filter(is_end).map(|vertex| (found.vertices[vertex].location, Contact::Overlap));
        let before = hits.len();
        for (at, contact) in ends.chain(found.points.iter().map(|point| (point.location, point.contact))) {
            hits.push(Hit { t: ((start + (length - start) * at.a[0]) / speed).min(limit), parameters: at.b, contact });
        }
        hits[before..].sort_by(|a, b| a.t.total_cmp(&b.t));
        Ok(found.status())
    }
}
