//! Calls on models, and their answers. What there may be millions of is a list of values, and no object.

use serde::{Deserialize, Serialize};

use crate::body::{Answers, Question};
use crate::error::{Result, invalid, require};
use crate::format::names::Named;
use crate::format::results::named;
use crate::geometry::Room;
use crate::{FaceHit, FaceHits, FacePoint, Located, Ray, Scope, Slice, SliceCurve, SliceLoop, Status, Wanted};

type Point = [f64; 3];

/// A parameter on a ray, which is null if it is infinite.
type Reach = Option<f64>;

/// The origin, the direction and the limit.
type StoredRay = (Point, Point, Reach);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum StoredQuestion {
    Locate {
        points: Vec<Point>,
    },
    LocateGrid {
        origin: Point,
        steps: Point,
        counts: [usize; 3],
    },
    Rays {
        rays: Vec<StoredRay>,
        first_only: bool,
    },
    Track {
        rays: Vec<StoredRay>,
        inside: Vec<Option<usize>>,
    },
    Closest {
        points: Vec<Point>,
        #[serde(with = "StoredScope")]
        scope: Scope,
    },
    SignedDistance {
        points: Vec<Point>,
    },
    Slice {
        normal: Point,
        heights: Vec<f64>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Scope", rename_all = "lowercase")]
enum StoredScope {
    Model,
    Face(usize, usize),
    Edge(usize, usize),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum StoredAnswers {
    /// The place and the body.
    Located(Vec<(String, Option<usize>)>),
    /// For each ray, its status and its hits.
    Hits(Vec<(String, Vec<StoredHit>)>),
    Points(Vec<StoredPoint>),
    Slices(Vec<StoredSlice>),
}

/// The fields of a [`FaceHit`], in their order.
type StoredHit = (Reach, String, usize, usize, [f64; 2], Point);

/// The fields of a [`FacePoint`], in their order.
type StoredPoint =
    (Point, f64, usize, usize, [f64; 2], [Point; 2], Point, Option<usize>, f64, Point, Option<usize>, String);

/// The fields of a [`SliceCurve`], in their order.
type StoredCurve = (usize, usize, Vec<f64>, Vec<Point>, Vec<f64>);

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSlice {
    height: f64,
    loops: Vec<StoredLoop>,
    unresolved: Vec<[usize; 2]>,
}

#[derive(Serialize, Deserialize)]
struct StoredLoop {
    body: usize,
    closed: bool,
    parent: Option<usize>,
    length: f64,
    area: f64,
    curves: Vec<StoredCurve>,
    /// How far a conic may be from one of the curves. A file without it gives none.
    #[serde(default)]
    conic_tolerance: f64,
}

fn reach(t: f64) -> Reach {
    t.is_finite().then_some(t)
}

impl StoredQuestion {
    pub fn new(question: &Question) -> Self {
        let stored =
            |rays: Vec<Ray>| rays.into_iter().map(|ray| (ray.origin, ray.direction, reach(ray.limit))).collect();
        match question.clone() {
            Question::Locate { points } => Self::Locate { points },
            Question::LocateGrid { origin, steps, counts } => Self::LocateGrid { origin, steps, counts },
            Question::Rays { rays, wanted } => Self::Rays { rays: stored(rays), first_only: wanted == Wanted::First },
            Question::Track { rays, inside } => Self::Track { rays: stored(rays), inside },
            Question::Closest { points, scope } => Self::Closest { points, scope },
            Question::SignedDistance { points } => Self::SignedDistance { points },
            Question::Slice { normal, heights } => Self::Slice { normal, heights },
        }
    }

    /// The call checks the arguments when it is made.
    pub fn restore(self) -> Question {
        let ray = |(origin, direction, limit): StoredRay| Ray::new(origin, direction, limit.unwrap_or(f64::INFINITY));
        let restored = |rays: Vec<StoredRay>| rays.into_iter().map(ray).collect();
        match self {
            Self::Locate { points } => Question::Locate { points },
            Self::LocateGrid { origin, steps, counts } => Question::LocateGrid { origin, steps, counts },
            Self::Rays { rays, first_only } => {
                Question::Rays { rays: restored(rays), wanted: if first_only { Wanted::First } else { Wanted::All } }
            }
            Self::Track { rays, inside } => Question::Track { rays: restored(rays), inside },
            Self::Closest { points, scope } => Question::Closest { points, scope },
            Self::SignedDistance { points } => Question::SignedDistance { points },
            Self::Slice { normal, heights } => Question::Slice { normal, heights },
        }
    }
}

impl StoredSlice {
    fn new(slice: &Slice) -> Self {
        let Slice { height, loops, unresolved } = slice.clone();
        let curve =
            |SliceCurve { face, degree, knots, points, weights, room: _ }| (face, degree, knots, points, weights);
        let of_loop = |SliceLoop { body, is_closed, parent, length, area, curves }| StoredLoop {
            body,
            closed: is_closed,
            parent,
            length,
            area,
            conic_tolerance: curves.first().map_or(0.0, |own| own.room.0),
            curves: curves.into_iter().map(curve).collect(),
        };
        Self { height, loops: loops.into_iter().map(of_loop).collect(), unresolved }
    }

    fn restore(self) -> Slice {
        let curve =
            |(face, degree, knots, points, weights), room| SliceCurve { face, degree, knots, points, weights, room };
        let of_loop = |StoredLoop { body, closed, parent, length, area, curves, conic_tolerance }| SliceLoop {
            body,
            is_closed: closed,
            parent,
            length,
            area,
            curves: curves.into_iter().map(|own| curve(own, Room(conic_tolerance))).collect(),
        };
        Slice { height: self.height, loops: self.loops.into_iter().map(of_loop).collect(), unresolved: self.unresolved }
    }
}

fn restored_hits(rays: Vec<(String, Vec<StoredHit>)>) -> Result<FaceHits> {
    let mut all = FaceHits::default();
    for (ray, (status, hits)) in rays.into_iter().enumerate() {
        for (t, kind, body, face, parameters, normal) in hits {
            all.hits.push(FaceHit {
                t: t.unwrap_or(f64::INFINITY),
                kind: named(&kind)?,
                body,
                face,
                parameters,
                normal,
            });
        }
        all.ends.push(all.hits.len());
        all.unresolved.extend((named::<Status>(&status)? == Status::Partial).then_some(ray));
    }
    Ok(all)
}

impl StoredAnswers {
    pub fn new(answers: &Answers) -> Self {
        let hit = |&FaceHit { t, kind, body, face, parameters, normal }: &FaceHit| {
            (reach(t), kind.name().into(), body, face, parameters, normal)
        };
        let of_ray = |all: &FaceHits, ray: usize| {
            let status = if all.unresolved.binary_search(&ray).is_ok() { Status::Partial } else { Status::Complete };
            (status.name().into(), all.of(ray).iter().map(hit).collect())
        };
        let point = |own: &FacePoint| {
            let FacePoint {
                xyz,
                distance,
                body,
                face,
                parameters,
                derivatives,
                normal,
                edge,
                t,
                tangent,
                vertex,
                status,
            } = *own;
            (xyz, distance, body, face, parameters, derivatives, normal, edge, t, tangent, vertex, status.name().into())
        };
        match answers {
            Answers::Located(all) => Self::Located(all.iter().map(|own| (own.place.name().into(), own.body)).collect()),
            Answers::Hits(all) => Self::Hits((0..all.ends.len()).map(|ray| of_ray(all, ray)).collect()),
            Answers::Points(all) => Self::Points(all.iter().map(point).collect()),
            Answers::Slices(all) => Self::Slices(all.iter().map(StoredSlice::new).collect()),
        }
    }

    pub fn restore(self, question: &Question) -> Result<Answers> {
        let located = |(place, body): (String, _)| Ok(Located { place: named(&place)?, body });
        let point = |own: StoredPoint| {
            let (xyz, distance, body, face, parameters, derivatives, normal, edge, t, tangent, vertex, status) = own;
            let status = named(&status)?;
            Ok(FacePoint {
                xyz,
                distance,
                body,
                face,
                parameters,
                derivatives,
                normal,
                edge,
                t,
                tangent,
                vertex,
                status,
            })
        };
        let answers = match (self, question) {
            (Self::Located(all), Question::Locate { .. } | Question::LocateGrid { .. }) => {
                Answers::Located(all.into_iter().map(located).collect::<Result<_>>()?)
            }
            (Self::Hits(all), Question::Rays { .. } | Question::Track { .. }) => Answers::Hits(restored_hits(all)?),
            (Self::Points(all), Question::Closest { .. } | Question::SignedDistance { .. }) => {
                Answers::Points(all.into_iter().map(point).collect::<Result<_>>()?)
            }
            (Self::Slices(all), Question::Slice { .. }) => {
                Answers::Slices(all.into_iter().map(StoredSlice::restore).collect())
            }
            _ => return Err(invalid!("the answers are not those of {}", question.function())),
        };
        require!(answers.count() == question.count(), "there is not one answer for each point, ray or plane");
        Ok(answers)
    }
}
