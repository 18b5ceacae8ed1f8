//! One query of a model. It needs no context, may be made from any thread, and allocates nothing once the faces near it are prepared.

use super::closest::Foot;
use super::rays::{self, Line, Passage, Place, Probe, with_hits};
use super::sketch::Claim;
use super::tree::distance_to;
use super::{Body, Model};
use crate::api::{DEFAULT_WORK, Tolerance};
use crate::control::Meter;
use crate::error::{Result, invalid, require};
use crate::geometry::MAX_COORDINATE;
use crate::intersect::Status;
use crate::intersect::tolerances::Distances;
use crate::numeric::{Vec3, unit};
use crate::query::{Ray, Wanted};

/// The error for an open body names this many of its free edges.
const NAMED_EDGES: usize = 12;

/// Where a point is in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Located {
    /// It is inside if it is inside any body, even if it is on another.
    pub place: Place,
    /// The first body that it is in, or else on.
    pub body: Option<usize>,
}

/// A place where a ray meets a face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FaceHit {
    /// The parameter on the ray.
    pub t: f64,
    /// What the ray does there.
    pub kind: Passage,
    /// The body.
    pub body: usize,
    /// The face of that body. At an edge or a vertex it is one of those that meet there.
    pub face: usize,
    /// The [parameters](super::Face) on the face.
    pub parameters: [f64; 2],
    /// The face's unit normal.
    pub normal: [f64; 3],
}

/// What a closest point is sought on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// All faces of all bodies.
    Model,
    /// A body, and one of its faces with its edges.
    Face(usize, usize),
    /// A body, and one of its edges.
    Edge(usize, usize),
}

/// The point of a model that is closest to a given one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FacePoint {
    /// The point.
    pub xyz: [f64; 3],
    /// Its distance from the given one. A signed distance is negative inside.
    pub distance: f64,
    /// The body.
    pub body: usize,
    /// A face of that body that has the point.
    pub face: usize,
    /// The [parameters](super::Face) on that face.
    pub parameters: [f64; 2],
    /// The derivatives of the face by its parameters. [`Body::face_derivatives`] gives higher ones.
    pub derivatives: [[f64; 3]; 2],
    /// The face's unit normal.
    pub normal: [f64; 3],
    /// The edge, if the point is on one.
    pub edge: Option<usize>,
    /// The parameter on that edge's curve.
    pub t: f64,
    /// The derivative of that curve.
    pub tangent: [f64; 3],
    /// The vertex, if the point is at an end of that edge.
    pub vertex: Option<usize>,
    /// [`Status::Partial`] if a budget or a cancel may have left a closer point unfound, or the sign undecided.
    pub status: Status,
}

/// A model with the tolerance of some queries, which has been checked.
#[derive(Clone, Copy)]
pub(crate) struct Asked<'a> {
    pub(super) model: &'a Model,
    tolerance: Option<f64>,
}

pub(super) fn checked(name: &str, point: [f64; 3]) -> Result<Vec3> {
    require!(
        point.iter().all(|x| x.abs() <= MAX_COORDINATE),
        "{name} = {point:?} is not finite, or above {MAX_COORDINATE:e}"
    );
    Ok(point.into())
}

fn status(is_complete: bool) -> Status {
    if is_complete { Status::Complete } else { Status::Partial }
}

/// The line of a ray, its speed, and its length.
fn line_of(Ray { origin, direction, limit }: Ray) -> Result<(Line, f64, f64)> {
    require!(limit >= 0.0, "limit = {limit} is not zero or more");
    let along = unit(direction.into()).ok_or_else(|| invalid!("direction = {direction:?} is zero or not finite"))?;
    let speed = Vec3::from(direction).norm();
    Ok((Line::new(checked("origin", origin)?, along), speed, limit * speed))
}

impl Body {
    /// The line in the part's coordinates, from an origin that is not far before the part; and the parameter of that origin.
    pub(super) fn local_line(&self, line: &Line) -> (Line, f64) {
        let (origin, direction) =
            (self.placement.local_point(line.origin), self.placement.local_vector(line.direction));
        let base = ((self.part.centre() - origin).dot(&direction) - 2.0 * self.part.scales.size).max(0.0);
        (Line::new(origin + direction * base, direction), base)
    }

    fn hit(&self, index: usize, (event, kind): rays::Hit, t: f64) -> FaceHit {
        let (parameters, normal) =
            (self.part.faces[event.face].chart.wrapped(event.at).into(), self.placement.vector(event.normal).into());
        FaceHit { t, kind, body: index, face: event.face, parameters, normal }
    }

    fn face_point(&self, index: usize, foot: &Foot, wanted: Option<usize>, status: Status) -> FacePoint {
        let (part, vector) = (&self.part, |own: Vec3| self.placement.vector(own).into());
        let ((face, at), edge) =
            (part.on_face(foot, wanted).unwrap_or_default(), foot.is_on_edge.then(|| &part.edges[foot.index]));
        let jet = part.faces[face].chart.jet(at);
        FacePoint {
            xyz: self.placement.point(foot.point).into(),
            distance: foot.distance,
            body: index,
            face,
            parameters: part.faces[face].chart.wrapped(at).into(),
            derivatives: jet.tangents.map(vector),
            normal: vector(part.faces[face].normal(at, &jet)),
            edge: edge.map(|_| foot.index),
            t: edge.map_or(0.0, |_| foot.at.x),
            tangent: edge.map_or([0.0; 3], |edge| vector(edge.curve.0.jet(foot.at.into()).tangents[0])),
            vertex: edge
                .and_then(|edge| Some(edge.vertices[edge.curve.domain().iter().position(|&end| end == foot.at.x)?])),
            status,
        }
    }
}

impl<'a> Asked<'a> {
    pub fn new(model: &'a Model, tolerance: Option<Tolerance>) -> Result<Self> {
        let tolerance = tolerance.map(Tolerance::distance);
        tolerance.map(|own| Distances::new(own, model.prepared().noise)).transpose()?;
        Ok(Self { model, tolerance })
    }

    /// Refuses a model that has no inside, or a body that should have one and has not.
    pub fn solid(self) -> Result<Self> {
        let (bodies, prepared) = (self.model.bodies(), self.model.prepared());
        let Some(index) = prepared.first_broken.or((!prepared.has_solid && !bodies.is_empty()).then_some(0)) else {
            return Ok(self);
        };
        let (part, free) = (&bodies[index].part, bodies[index].part.free_edges().collect::<Vec<_>>());
        let given = if part.claim == Claim::Solid { ", though it was given as a solid" } else { "" };
        require!(!free.is_empty(), "body {index} has no inside{given}: its faces cannot be turned to agree");
        let more =
            if free.len() > NAMED_EDGES { format!(" and {} more", free.len() - NAMED_EDGES) } else { String::new() };
        Err(invalid!(
            "body {index} has no inside{given}: its free edges are {:?}{more}",
            &free[..free.len().min(NAMED_EDGES)]
        ))
    }

    pub(super) fn tolerance_of(&self, body: &Body) -> f64 {
        self.tolerance.unwrap_or(body.part.scales.tolerance())
    }

    /// How far outside its box in the model's tree a body counts.
    pub(super) fn margin(&self) -> f64 {
        self.tolerance.unwrap_or(0.0)
    }

    pub(super) fn probe<'b, 'm>(&self, body: &'b Body, meter: &'b mut Meter<'m>) -> Probe<'b, 'm> {
        Probe { part: &body.part, tolerance: self.tolerance_of(body), meter }
    }

    /// The model must be [`Self::solid`].
    pub fn locate(&self, point: [f64; 3], meter: &mut Meter) -> Result<Located> {
        let (point, mut found) = (checked("point", point)?, Located::OUTSIDE);
        self.model.prepared().tree.meeting(super::tree::widened([point; 2], self.margin()), |index| {
            let body = &self.model.bodies()[index];
            if body.part.is_solid() {
                found.note(index, self.probe(body, meter).locate(body.placement.local_point(point)));
            }
        });
        Ok(found)
    }

    /// Adds the hits of one ray.
    pub fn rays(&self, ray: Ray, wanted: Wanted, hits: &mut Vec<FaceHit>, meter: &mut Meter) -> Result<Status> {
        let ((line, speed, mut length), first, mut is_complete) = (line_of(ray)?, hits.len(), true);
        let of_body = |index: usize| {
            let body = &self.model.bodies()[index];
            let ((local, base), noise) = (body.local_line(&line), body.part.scales.noise);
            let range = [-noise - base, length - base + noise];
            with_hits(|own| {
                is_complete &= self.probe(body, meter).hits(local, range, wanted == Wanted::First, own);
                for &hit in own.iter().filter(|hit| (range[0]..=range[1]).contains(&hit.0.t)) {
                    hits.push(body.hit(index, hit, ((base + hit.0.t) / speed).clamp(0.0, ray.limit)));
                    if wanted == Wanted::First {
                        length = length.min((base + hit.0.t).max(0.0));
                        break;
                    }
                }
            });
            length.next_up()
        };
        self.model.prepared().tree.search(
            |corners| line.entry(corners, self.margin(), 0.0),
            (ray.limit * speed).next_up(),
            of_body,
        );
        // An insertion sort keeps each body's order, and needs no room.
        for i in first + 1..hits.len() {
            let place = first + hits[first..i].partition_point(|own| own.t <= hits[i].t);
            hits[place..=i].rotate_right(1);
        }
        hits.truncate(if wanted == Wanted::First { first + 1 } else { usize::MAX });
        Ok(status(is_complete))
    }

    pub fn track(&self, ray: Ray, inside: Option<usize>, meter: &mut Meter) -> Result<(Option<FaceHit>, Status)> {
        let ((line, speed, mut length), bodies) = (line_of(ray)?, self.model.bodies());
        let (mut found, mut is_complete) = (None, true);
        let mut of_body = |index: usize| {
            let (local, base) = bodies[index].local_line(&line);
            let (hit, is_sure) =
                self.probe(&bodies[index], meter).next_crossing(local, length - base, inside.is_some());
            if let Some(hit) = hit {
                length = base + hit.0.t;
                found = Some(bodies[index].hit(index, hit, (length / speed).min(ray.limit)));
            }
            is_complete &= is_sure;
            length.next_up()
        };
        match inside {
            Some(index) => {
                require!(
                    index < bodies.len(),
                    "inside = {index} is not among the {} bodies there are, counted from 0",
                    bodies.len()
                );
                require!(bodies[index].part.is_solid(), "inside = {index} is a body that is not closed");
                of_body(index);
            }
            None => {
                let entry = |corners: &_| line.entry(corners, self.margin(), 0.0);
                self.model.prepared().tree.search(entry, (ray.limit * speed).next_up(), of_body);
            }
        }
        Ok((found, status(is_complete)))
    }

    pub fn closest(&self, point: [f64; 3], scope: Scope, meter: &mut Meter) -> Result<FacePoint> {
        let (index, foot) = self.foot(checked("point", point)?, scope, false, meter)?;
        let wanted = if let Scope::Face(_, face) = scope { Some(face) } else { None };
        Ok(self.model.bodies()[index].face_point(index, &foot, wanted, status(!meter.is_out())))
    }

    fn foot(&self, point: Vec3, scope: Scope, solids_only: bool, meter: &mut Meter) -> Result<(usize, Foot)> {
        let (bodies, mut best) = (self.model.bodies(), None::<(usize, Foot)>);
        if let Scope::Face(index, own) | Scope::Edge(index, own) = scope {
            let body = super::readback::entry("body", index, bodies)?;
            let mut search =
                body.part.search(body.placement.local_point(point), f64::INFINITY, self.tolerance_of(body), meter);
            if let Scope::Face(..) = scope {
                super::readback::entry("face", own, &body.part.faces)?
                    .uses()
                    .for_each(|(edge, _)| _ = search.on_edge(edge));
                search.inside_face(own);
            } else {
                require!(
                    !super::readback::entry("edge", own, &body.part.edges)?.faces.is_empty(),
                    "edge = {own} is of no face"
                );
                search.on_edge(own);
            }
            best = search.best.map(|foot| (index, foot));
        } else if !meter.is_out() {
            let of_body = |index: usize| {
                let (body, limit) = (&bodies[index], best.map_or(f64::INFINITY, |own| own.1.distance));
                let search =
                    || body.part.closest(body.placement.local_point(point), limit, self.tolerance_of(body), meter);
                best = (body.part.is_solid() || !solids_only).then(search).flatten().map(|foot| (index, foot)).or(best);
                best.map_or(f64::INFINITY, |own| own.1.distance)
            };
            self.model.prepared().tree.search(|corners| distance_to(corners, point), f64::INFINITY, of_body);
        }
        // A search that was stopped at once still has a point to give.
        let any = || {
            let (index, face) = if let Scope::Face(index, face) = scope { (index, face) } else { (0, 0) };
            let (body, at) = bodies.get(index).map(|body| (body, body.part.faces[face].trim.pieces[0].start()))?;
            let own = body.part.faces[face].chart.jet(at).point;
            Some((
                index,
                Foot {
                    point: own,
                    distance: (body.placement.point(own) - point).norm(),
                    is_on_edge: false,
                    index: face,
                    at,
                },
            ))
        };
        best.or_else(any).ok_or_else(|| invalid!("the model has no body"))
    }

    /// The model must be [`Self::solid`].
    pub fn signed_distance(&self, point: [f64; 3], meter: &mut Meter) -> Result<FacePoint> {
        let (index, foot) = self.foot(checked("point", point)?, Scope::Model, true, meter)?;
        let (body, mut found) =
            (&self.model.bodies()[index], self.model.bodies()[index].face_point(index, &foot, None, Status::Complete));
        let height = (Vec3::from(point) - Vec3::from(found.xyz)).dot(&Vec3::from(found.normal));
        // The normal tells the side only where the point lies along it, clear of the gaps.
        let is_plain = !foot.is_on_edge
            && body.part.reach_of_gaps(0.0) < foot.distance
            && foot.distance - height.abs() <= body.part.scales.noise;
        let place = if is_plain && (height < 0.0 || self.model.bodies().len() == 1) {
            Place::On
        } else {
            self.locate(point, meter)?.place
        };
        found.distance *= if place == Place::Inside || place != Place::Outside && height < 0.0 { -1.0 } else { 1.0 };
        Ok(FacePoint { status: status(place != Place::Unresolved && !meter.is_out()), ..found })
    }
}

impl Located {
    pub(super) const OUTSIDE: Self = Self { place: Place::Outside, body: None };

    /// Takes in where the point is of one more body.
    pub(super) fn note(&mut self, body: usize, place: Place) {
        let rank = |place: Place| {
            [Place::Outside, Place::On, Place::Unresolved, Place::Inside].iter().position(|&own| own == place)
        };
        if rank(place) > rank(self.place) || place == self.place && self.body.is_some_and(|own| body < own) {
            *self = Self { place, body: Some(body) };
        }
    }
}

/// Each of these is the call of the same name on a [`Context`](crate::Context), for one query and with the default budget.
impl Model {
    /// Where a point is.
    pub fn locate(&self, point: [f64; 3], tolerance: Option<Tolerance>) -> Result<Located> {
        Asked::new(self, tolerance)?.solid()?.locate(point, &mut Meter::limited(DEFAULT_WORK))
    }

    /// Adds the hits of a ray to `hits`.
    pub fn rays(
        &self,
        ray: Ray,
        wanted: Wanted,
        tolerance: Option<Tolerance>,
        hits: &mut Vec<FaceHit>,
    ) -> Result<Status> {
        Asked::new(self, tolerance)?.rays(ray, wanted, hits, &mut Meter::limited(DEFAULT_WORK))
    }

    /// The next crossing of a particle.
    pub fn track(
        &self,
        ray: Ray,
        inside: Option<usize>,
        tolerance: Option<Tolerance>,
    ) -> Result<(Option<FaceHit>, Status)> {
        Asked::new(self, tolerance)?.track(ray, inside, &mut Meter::limited(DEFAULT_WORK))
    }

    /// The closest point.
    pub fn closest(&self, point: [f64; 3], scope: Scope, tolerance: Option<Tolerance>) -> Result<FacePoint> {
        Asked::new(self, tolerance)?.closest(point, scope, &mut Meter::limited(DEFAULT_WORK))
    }

    /// The closest point, with a distance that is negative inside.
    pub fn signed_distance(&self, point: [f64; 3], tolerance: Option<Tolerance>) -> Result<FacePoint> {
        Asked::new(self, tolerance)?.solid()?.signed_distance(point, &mut Meter::limited(DEFAULT_WORK))
    }
}
