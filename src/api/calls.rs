//! The intersection calls, and the choice of a solver for each pair.

use super::{Backend, Call, Context, Method, Tolerance};
use crate::control::Control;
use crate::error::{Result, require};
use crate::geometry::{Frame, Placed, Shape, Spline, Surface};
use crate::intersect::output::export;
use crate::intersect::pair::Pair;
use crate::intersect::solve::Prepared;
use crate::intersect::{Intersection, curve, implicit, surface};
use crate::numeric::{Vec3, perpendicular, unit};
use crate::search::{CellPair, Forest, Job, Survivors, Twin};

/// The intersection of one shape of a list with one of another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedIntersection {
    /// The indices of the two shapes in their lists.
    pub indices: [usize; 2],
    /// What they share.
    pub intersection: Intersection,
}

impl Context {
    /// Everything that two shapes share within the tolerance.
    pub fn intersect(&self, a: &dyn Shape, b: &dyn Shape, tolerance: Tolerance) -> Result<Intersection> {
        let found = self.controlled(|control| {
            self.intersect_pair(a.opaque().0, Some(b.opaque().0), self.call(tolerance), control)
        })?;
        self.record("intersect", a, Some(b), tolerance, &found);
        Ok(found)
    }

    /// The places where a curve or a parametric surface meets itself. Seams, poles and cusps are none.
    pub fn self_intersect(&self, shape: &dyn Shape, tolerance: Tolerance) -> Result<Intersection> {
        let found = self.controlled(|control| {
            self.intersect_pair(shape.opaque().0.parametric("a")?, None, self.call(tolerance), control)
        })?;
        self.record("self_intersect", shape, None, tolerance, &found);
        Ok(found)
    }

    /// The intersections of `a` with each of `others`, spread over the threads.
    pub fn intersect_each(
        &self,
        a: &dyn Shape,
        others: &[&dyn Shape],
        tolerance: Tolerance,
    ) -> Result<Vec<Intersection>> {
        self.each("intersect_each", a, others, tolerance)
    }

    fn each(
        &self,
        function: &str,
        a: &dyn Shape,
        others: &[&dyn Shape],
        tolerance: Tolerance,
    ) -> Result<Vec<Intersection>> {
        let results = self.controlled(|control| {
            let solve = |cells: &mut Forest, b: &&dyn Shape| {
                self.intersect_kept(cells, Some(b.opaque().0), self.call(tolerance), &control.for_task())
            };
            control.map_with(others, || Forest::lasting(Placed::alone(a.opaque().0, 0.0)), solve)
        });
        let named = results
            .into_iter()
            .enumerate()
            .map(|(i, result)| result.map_err(|error| error.within(format_args!("b[{i}]"))));
        let found = named.collect::<Result<Vec<_>>>()?;
        others.iter().zip(&found).for_each(|(b, found)| self.record(function, a, Some(*b), tolerance, found));
        Ok(found)
    }

    /// The intersections of a parametric surface with the planes `normal · x = height`, for the unit
    /// vector along `normal` and each of `heights`. The planes have no parameters in the results.
    pub fn sections(
        &self,
        surface: &Surface,
        normal: [f64; 3],
        heights: &[f64],
        tolerance: Tolerance,
    ) -> Result<Vec<Intersection>> {
        let spline = surface.0.parametric("surface")?;
        require!(unit(normal.into()).is_some(), "normal = {normal:?} is zero or not finite");
        let normal = Vec3::from(normal).normalize();
        let plane = |(i, &height): (usize, &f64)| {
            require!(height.is_finite(), "heights[{i}] = {height} is not finite");
            let origin = spline.origin + normal * (height - normal.dot(&spline.origin));
            Surface::implicit_plane(&Frame::new(origin.into(), normal.into(), perpendicular(normal).into())?, None)
        };
        let planes = heights.iter().enumerate().map(plane).collect::<Result<Vec<_>>>()?;
        self.each("sections", surface, &planes.iter().map(|plane| plane as &dyn Shape).collect::<Vec<_>>(), tolerance)
    }

    /// The intersections of all pairs of one surface of each list that meet or are left unresolved,
    /// sorted by their indices. There is one broad phase, one job for the device, and one task a pair.
    pub fn intersect_lists(
        &self,
        a: &[&Surface],
        b: &[&Surface],
        tolerance: Tolerance,
    ) -> Result<Vec<ListedIntersection>> {
        let indices = boxes_that_meet([a, b], tolerance.distance());
        let named = |[i, j]: [usize; 2]| move |error: crate::Error| error.within(format_args!("a[{i}] and b[{j}]"));
        let results = self.controlled(|control| -> Result<Vec<Intersection>> {
            let task = control.for_task();
            let shares_the_job = |&[i, j]: &[usize; 2]| {
                a[i].0.implicit.is_none()
                    && b[j].0.implicit.is_none()
                    && self.call(tolerance).method != Method::Subdivision
            };
            let prepare = |at @ &[i, j]: &[usize; 2]| {
                shares_the_job(at).then(|| {
                    let pair = Pair::new(&a[i].0, &b[j].0, tolerance.distance()).map_err(named(*at))?;
                    Ok(Prepared::new(pair.reduced(), &task))
                })
            };
            let mut prepared = Control { progress: None, ..*control }
                .map(&indices, prepare)
                .into_iter()
                .map(Option::transpose)
                .collect::<Result<Vec<_>>>()?;
            self.cull(prepared.iter_mut().flatten().collect(), control)?;
            let tasks: Vec<_> = indices.iter().zip(&prepared).collect();
            let solve = |&(at @ &[i, j], prepared): &(&[usize; 2], &Option<Prepared>)| match prepared {
                Some(prepared) => Ok(export(&prepared.pair, prepared.graph(None, &task), false, &task)),
                None => self.intersect_pair(&a[i].0, Some(&b[j].0), self.call(tolerance), &task).map_err(named(*at)),
            };
            control.map(&tasks, solve).into_iter().collect()
        })?;
        let listed = indices.into_iter().zip(results).filter(|(_, found)| !found.is_empty());
        let listed: Vec<_> =
            listed.map(|(indices, intersection)| ListedIntersection { indices, intersection }).collect();
        listed.iter().for_each(|one| {
            self.record("intersect_lists", a[one.indices[0]], Some(b[one.indices[1]]), tolerance, &one.intersection)
        });
        Ok(listed)
    }

    /// Without `b`, the shape is held against itself.
    pub(crate) fn intersect_pair(
        &self,
        a: &Spline,
        b: Option<&Spline>,
        call: Call,
        control: &Control,
    ) -> Result<Intersection> {
        self.intersect_kept(&mut Forest::new(Placed::alone(a, 0.0)), b, call, control)
    }

    /// The same for the shape of `kept`, whose cells the curve solver uses from call to call.
    fn intersect_kept(
        &self,
        kept: &mut Forest,
        b: Option<&Spline>,
        Call { tolerance, method, resolution }: Call,
        control: &Control,
    ) -> Result<Intersection> {
        let a = kept.shape.spline;
        let (is_itself, b) = (b.is_none(), b.unwrap_or(a));
        // The solvers take a curve before a surface, and a parametric surface before an implicit one.
        let rank = |shape: &Spline| (shape.implicit.is_some(), !shape.is_curve());
        let is_swapped = rank(b) < rank(a);
        let [a, b] = if is_swapped { [b, a] } else { [a, b] };
        if b.implicit.is_some() {
            return implicit::intersect([a, b], tolerance.distance(), is_swapped, control);
        }
        let pair = Pair { is_itself, ..Pair::new(a, b, tolerance.distance())? };
        if a.is_curve() {
            let route = if method == Method::Biarc && !is_itself { curve::Route::Biarcs } else { curve::Route::Quick };
            let (side, meter) = (usize::from(is_swapped), &mut control.meter(1));
            kept.shape = Placed { offset: pair.shapes[side].offset, resolution: pair.resolution(), ..kept.shape };
            let other = &mut Forest::new(pair.shapes[1 - side]);
            let graph = match is_swapped {
                true => curve::intersect(&pair, route, (other, kept), meter),
                false => curve::intersect(&pair, route, (kept, other), meter),
            };
            return Ok(export(&pair, graph, is_swapped, control));
        }
        if method != Method::Subdivision {
            let mut prepared = Prepared::new(pair.reduced(), control);
            if prepared.candidates.is_empty() {
                return Ok(export(&prepared.pair, prepared.graph(None, control), false, &control.for_task()));
            }
            self.cull(vec![&mut prepared], control)?;
            return Ok(control.on_pool(|| export(&prepared.pair, prepared.graph(None, control), false, control)));
        }
        // The strips of a uniform subdivision are cells of the patches as they were given.
        let mut prepared = Prepared::searched(pair, control);
        let work = prepared.candidates.len().max(resolution as usize * 4);
        let mut starts = |subdivider: &mut dyn crate::search::Subdivider| {
            surface::starts(&prepared.pair, &mut prepared.candidates, resolution, subdivider, &mut control.meter(1))
        };
        let starts = self.on_device(work, &mut starts)?.map_or_else(|| starts(&mut Twin), Ok)?;
        let found = export(&pair, prepared.graph(Some(&starts), control), false, control);
        Ok(Intersection { strips: Some(starts.strips), ..found })
    }

    /// Has the device, if one is to be used, subdivide the candidates of all these pairs.
    fn cull(&self, mut all: Vec<&mut Prepared>, control: &Control) -> Result<()> {
        if self.backend == Backend::Cpu {
            return Ok(());
        }
        let work = all.iter().map(|prepared| prepared.candidates.len()).sum();
        let masks = self.on_device(work, &mut |device| {
            let mut job = Job::new(Survivors::LEVELS);
            for Prepared { pair, candidates, .. } in all.iter().map(|prepared| &**prepared) {
                candidates.iter().for_each(|candidate| job.add(&pair.shapes, candidate.patches, pair.apart()));
            }
            let mut masks: Vec<Box<Survivors>> = (0..work).map(|_| Box::default()).collect();
            let mut take =
                |pairs: &[CellPair]| pairs.iter().for_each(|pair| masks[pair.root as usize].insert(pair.cells));
            let done = device.subdivide(&job, &mut control.meter(1), &mut take)?;
            masks.truncate(done);
            Ok(masks)
        })?;
        let candidates = all.iter_mut().flat_map(|prepared| &mut prepared.candidates);
        candidates.zip(masks.unwrap_or_default()).for_each(|(candidate, mask)| candidate.survivors = Some(mask));
        Ok(())
    }
}

/// The pairs whose boxes are within `margin`, sorted, by a sweep along x.
fn boxes_that_meet(lists: [&[&Surface]; 2], margin: f64) -> Vec<[usize; 2]> {
    let entries = (0..2)
        .flat_map(|side| lists[side].iter().enumerate().map(move |(index, surface)| (surface.0.bounds(), side, index)));
    let mut entries: Vec<([Vec3; 2], usize, usize)> = entries.collect();
    entries.sort_by(|a, b| a.0[0].x.total_cmp(&b.0[0].x));
    let (mut open, mut found) = ([Vec::<([Vec3; 2], usize)>::new(), Vec::new()], Vec::new());
    for ([lo, hi], side, index) in entries {
        open[1 - side].retain(|other| other.0[1].x + margin >= lo.x);
        let meeting = open[1 - side].iter().filter(|([other_lo, other_hi], _)| {
            (1..3).all(|k| other_lo[k] <= hi[k] + margin && lo[k] <= other_hi[k] + margin)
        });
        found.extend(meeting.map(|other| if side == 0 { [index, other.1] } else { [other.1, index] }));
        open[side].push(([lo, hi], index));
    }
    found.sort_unstable();
    found
}
