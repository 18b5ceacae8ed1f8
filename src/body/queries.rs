//! Many queries of a model, on a context's threads.

use super::answers::{Asked, FaceHit, FacePoint, Located, Scope};
use super::{Answers, Model, Question, Slice, slices};
use crate::api::{Context, Tolerance};
use crate::control::Meter;
use crate::error::{Result, invalid, require};
use crate::intersect::Status;
use crate::numeric::{Vec3, unit};
use crate::query::{Ray, Wanted};

/// Queries are given to the threads in groups of this many.
const GROUP: usize = 32;

/// The hits of many rays on a model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FaceHits {
    /// Ray after ray, each in rising `t`.
    pub hits: Vec<FaceHit>,
    /// For each ray, the index in `hits` after its last.
    pub ends: Vec<usize>,
    /// The rays whose hits may be wrong or incomplete: for a budget, a cancel, or a body that contradicts itself.
    pub unresolved: Vec<usize>,
}

impl FaceHits {
    /// The hits of one ray; none if there is no such ray.
    pub fn of(&self, ray: usize) -> &[FaceHit] {
        self.ends.get(ray).map_or(&[], |&end| &self.hits[ray.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }
}

/// In each of these, a `tolerance` of `None` is 10⁻⁶ of each body's size, and the budgets hold for each query.
impl Context {
    /// Runs `count` queries in groups, each of which fills an output of its own. An error names its entry of the array `name`.
    pub(super) fn in_groups<T: Default + Send>(
        &self,
        (name, count, size): (&str, usize, usize),
        query: impl Fn(usize, &mut T, &mut Meter) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let starts: Vec<usize> = (0..count).step_by(size).collect();
        let groups = self.controlled(|control| {
            control.map(&starts, |&start| {
                let mut output = T::default();
                for index in start..count.min(start + size) {
                    query(index, &mut output, &mut control.meter(1))
                        .map_err(|error| error.within(format_args!("{name}[{index}]")))?;
                }
                Ok(output)
            })
        });
        groups.into_iter().collect()
    }

    fn of_points<T: Clone + Send>(
        &self,
        points: &[[f64; 3]],
        query: impl Fn([f64; 3], &mut Meter) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let add = |index: usize, found: &mut Vec<T>, meter: &mut Meter| {
            query(points[index], meter).map(|own| found.push(own))
        };
        Ok(self.in_groups(("points", points.len(), GROUP), add)?.concat())
    }

    fn of_rays(
        &self,
        count: usize,
        query: impl Fn(usize, &mut Vec<FaceHit>, &mut Meter) -> Result<Status> + Sync,
    ) -> Result<FaceHits> {
        let add = |index: usize, found: &mut FaceHits, meter: &mut Meter| {
            let status = query(index, &mut found.hits, meter)?;
            found.ends.push(found.hits.len());
            found.unresolved.extend((status == Status::Partial).then_some(index));
            Ok(())
        };
        let mut all = FaceHits::default();
        for group in self.in_groups(("rays", count, GROUP), add)? {
            all.ends.extend(group.ends.iter().map(|end| all.hits.len() + end));
            all.hits.extend(group.hits);
            all.unresolved.extend(group.unresolved);
        }
        Ok(all)
    }

    /// Where each point is. Open bodies are passed over; a model with no closed one, or with an open one that was given as a
    /// solid, is refused with its free edges.
    pub fn locate(&self, model: &Model, points: &[[f64; 3]], tolerance: Option<Tolerance>) -> Result<Vec<Located>> {
        let asked = Asked::new(model, tolerance)?.solid()?;
        let found = self.of_points(points, |point, meter| asked.locate(point, meter))?;
        self.noted((model, tolerance), (|| Question::Locate { points: points.to_vec() }, Answers::Located), found)
    }

    /// The hits of each ray, from `t = 0` to its limit. In each closed body, `enters` and `leaves` alternate.
    pub fn rays(&self, model: &Model, rays: &[Ray], wanted: Wanted, tolerance: Option<Tolerance>) -> Result<FaceHits> {
        let asked = Asked::new(model, tolerance)?;
        let found = self.of_rays(rays.len(), |index, hits, meter| asked.rays(rays[index], wanted, hits, meter))?;
        self.noted((model, tolerance), (|| Question::Rays { rays: rays.to_vec(), wanted }, Answers::Hits), found)
    }

    /// For each particle, the next place where it leaves the body that it is `inside`, or enters one if it is in none.
    ///
    /// A ray may start at the last hit, in any direction, and does not find that again. If it leads straight back through the
    /// face, or into a body that touches, the hit is at `t = 0`.
    pub fn track(
        &self,
        model: &Model,
        rays: &[Ray],
        inside: &[Option<usize>],
        tolerance: Option<Tolerance>,
    ) -> Result<FaceHits> {
        let asked = Asked::new(model, tolerance)?;
        require!(inside.len() == rays.len(), "inside has {} entries, and there are {} rays", inside.len(), rays.len());
        let found = self.of_rays(rays.len(), |index, hits, meter| {
            let (hit, status) = asked.track(rays[index], inside[index], meter)?;
            hits.extend(hit);
            Ok(status)
        })?;
        self.noted(
            (model, tolerance),
            (|| Question::Track { rays: rays.to_vec(), inside: inside.to_vec() }, Answers::Hits),
            found,
        )
    }

    /// The point within `scope` that is closest to each of `points`.
    pub fn closest(
        &self,
        model: &Model,
        points: &[[f64; 3]],
        scope: Scope,
        tolerance: Option<Tolerance>,
    ) -> Result<Vec<FacePoint>> {
        let asked = Asked::new(model, tolerance)?;
        let found = self.of_points(points, |point, meter| asked.closest(point, scope, meter))?;
        self.noted(
            (model, tolerance),
            (|| Question::Closest { points: points.to_vec(), scope }, Answers::Points),
            found,
        )
    }

    /// [`Self::closest`] on the closed bodies, with a distance that is negative inside any of them.
    pub fn signed_distance(
        &self,
        model: &Model,
        points: &[[f64; 3]],
        tolerance: Option<Tolerance>,
    ) -> Result<Vec<FacePoint>> {
        let asked = Asked::new(model, tolerance)?.solid()?;
        let found = self.of_points(points, |point, meter| asked.signed_distance(point, meter))?;
        self.noted(
            (model, tolerance),
            (|| Question::SignedDistance { points: points.to_vec() }, Answers::Points),
            found,
        )
    }

    /// The sections by the planes `normal · x = height`, for the unit vector along `normal`.
    ///
    /// A plane through a vertex, an edge or a flat face gives the section just above that, along the normal.
    pub fn slice(
        &self,
        model: &Model,
        normal: [f64; 3],
        heights: &[f64],
        tolerance: Option<Tolerance>,
    ) -> Result<Vec<Slice>> {
        let asked = Asked::new(model, tolerance)?;
        let question = move || Question::Slice { normal, heights: heights.to_vec() };
        let normal = unit(normal.into()).ok_or_else(|| invalid!("normal = {normal:?} is zero or not finite"))?;
        if let Some(index) = heights.iter().position(|height| !height.is_finite()) {
            return Err(invalid!("heights[{index}] = {} is not finite", heights[index]));
        }
        let all = self.controlled(|control| {
            control.map_long(heights, |&height| {
                let (mut slice, mut bodies) = (Slice { height, loops: Vec::new(), unresolved: Vec::new() }, Vec::new());
                let misses = |&[lo, hi]: &[Vec3; 2]| {
                    ((lo + hi).dot(&normal) - 2.0 * height).abs() - (hi - lo).dot(&normal.abs())
                };
                let note = |index: usize| {
                    bodies.push(index);
                    2.0 * asked.margin()
                };
                model.prepared().tree.search(misses, 2.0 * asked.margin(), note);
                bodies.sort_unstable();
                for (index, body) in bodies.into_iter().map(|index| (index, &model.bodies()[index])) {
                    match control.is_stopped() {
                        true => slice.unresolved.push([index, 0]),
                        false => slices::add(
                            &mut slice,
                            (index, body),
                            normal,
                            asked.tolerance_of(body),
                            (self, &control.for_task()),
                        )?,
                    }
                }
                Ok(slice)
            })
        });
        self.noted((model, tolerance), (question, Answers::Slices), all.into_iter().collect::<Result<_>>()?)
    }
}
