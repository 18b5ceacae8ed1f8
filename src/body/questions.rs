//! The queries of a model as values, which a journal keeps and asks again.

use super::{FaceHits, FacePoint, Located, Model, Place, Scope, Slice};
use crate::api::{Context, Tolerance};
use crate::error::Result;
use crate::intersect::Status;
use crate::query::{Ray, Wanted};

/// A call on a model. Each is that of [`Context`] with the same name, and holds its arguments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Question {
    Locate { points: Vec<[f64; 3]> },
    LocateGrid { origin: [f64; 3], steps: [f64; 3], counts: [usize; 3] },
    Rays { rays: Vec<Ray>, wanted: Wanted },
    Track { rays: Vec<Ray>, inside: Vec<Option<usize>> },
    Closest { points: Vec<[f64; 3]>, scope: Scope },
    SignedDistance { points: Vec<[f64; 3]> },
    Slice { normal: [f64; 3], heights: Vec<f64> },
}

/// What a call on a model returned: one answer for each point, ray or plane.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answers {
    /// Of [`Context::locate`] or [`Context::locate_grid`].
    Located(Vec<Located>),
    /// Of [`Context::rays`] or [`Context::track`].
    Hits(FaceHits),
    /// Of [`Context::closest`] or [`Context::signed_distance`].
    Points(Vec<FacePoint>),
    /// Of [`Context::slice`].
    Slices(Vec<Slice>),
}

/// One call on a model that took place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// What was asked.
    pub question: Question,
    /// The tolerance, unless it was each body's own.
    pub tolerance: Option<Tolerance>,
    /// What was found.
    pub answers: Answers,
}

impl Question {
    /// The name of its call.
    pub fn function(&self) -> &'static str {
        match self {
            Self::Locate { .. } => "locate",
            Self::LocateGrid { .. } => "locate_grid",
            Self::Rays { .. } => "rays",
            Self::Track { .. } => "track",
            Self::Closest { .. } => "closest",
            Self::SignedDistance { .. } => "signed_distance",
            Self::Slice { .. } => "slice",
        }
    }

    /// The number of its points, rays or planes.
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Locate { points } | Self::Closest { points, .. } | Self::SignedDistance { points } => points.len(),
            Self::LocateGrid { counts, .. } => counts.iter().fold(1, |all, &count| count.saturating_mul(all)),
            Self::Rays { rays, .. } | Self::Track { rays, .. } => rays.len(),
            Self::Slice { heights, .. } => heights.len(),
        }
    }

    pub(crate) fn ask(&self, context: &Context, model: &Model, tolerance: Option<Tolerance>) -> Result<Answers> {
        Ok(match *self {
            Self::Locate { ref points } => Answers::Located(context.locate(model, points, tolerance)?),
            Self::LocateGrid { origin, steps, counts } => {
                Answers::Located(context.locate_grid(model, origin, steps, counts, tolerance)?)
            }
            Self::Rays { ref rays, wanted } => Answers::Hits(context.rays(model, rays, wanted, tolerance)?),
            Self::Track { ref rays, ref inside } => Answers::Hits(context.track(model, rays, inside, tolerance)?),
            Self::Closest { ref points, scope } => Answers::Points(context.closest(model, points, scope, tolerance)?),
            Self::SignedDistance { ref points } => Answers::Points(context.signed_distance(model, points, tolerance)?),
            Self::Slice { normal, ref heights } => Answers::Slices(context.slice(model, normal, heights, tolerance)?),
        })
    }
}

impl Answers {
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Located(all) => all.len(),
            Self::Hits(all) => all.ends.len(),
            Self::Points(all) => all.len(),
            Self::Slices(all) => all.len(),
        }
    }

    /// [`Status::Partial`] if any is unresolved.
    pub fn status(&self) -> Status {
        let is_complete = match self {
            Self::Located(all) => all.iter().all(|own| own.place != Place::Unresolved),
            Self::Hits(all) => all.unresolved.is_empty(),
            Self::Points(all) => all.iter().all(|own| own.status == Status::Complete),
            Self::Slices(all) => all.iter().all(|own| own.status() == Status::Complete),
        };
        if is_complete { Status::Complete } else { Status::Partial }
    }

    /// The points, rays or planes whose answer in `other` is not exactly the same, rising.
    pub fn differences(&self, other: &Self) -> Vec<usize> {
        let is_open = |all: &FaceHits, ray: usize| all.unresolved.binary_search(&ray).is_ok();
        let is_same = |i: usize| match (self, other) {
            (Self::Located(a), Self::Located(b)) => a.get(i) == b.get(i),
            (Self::Hits(a), Self::Hits(b)) => a.of(i) == b.of(i) && is_open(a, i) == is_open(b, i),
            (Self::Points(a), Self::Points(b)) => a.get(i) == b.get(i),
            (Self::Slices(a), Self::Slices(b)) => a.get(i) == b.get(i),
            _ => false,
        };
        (0..self.count().max(other.count())).filter(|&i| !is_same(i)).collect()
    }
}

impl Context {
    /// Passes on what a call found, and tells the journal of it if there is one.
    pub(super) fn noted<T: Clone>(
        &self,
        (model, tolerance): (&Model, Option<Tolerance>),
        (question, kind): (impl FnOnce() -> Question, fn(T) -> Answers),
        found: T,
    ) -> Result<T> {
        if let Some(recorder) = &self.recorder {
            recorder
                .record_query(model, Box::new(Query { question: question(), tolerance, answers: kind(found.clone()) }));
        }
        Ok(found)
    }
}
