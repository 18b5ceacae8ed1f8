//! What is known of shapes, and the record of what they took part in (after Rajab and Piegl).

mod classes;
mod knowledge;
mod queries;

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::api::{Call, Recorder};
use crate::error::Result;
use crate::geometry::{AnyShape, Curve, Shape, Spline, Surface};
use crate::numeric::Vec3;
use crate::{Branch, Context, Intersection, Method, Tolerance};
pub use classes::Class;
pub use knowledge::Knowledge;
pub(crate) use queries::{Entry, KeptModel};

/// A graph of shapes and of the intersections between them, and a list of calls on models.
/// Clones are handles to the same journal.
///
/// Any number of threads may record into it. It keeps its shapes and results alive.
#[derive(Clone, Default)]
pub struct Journal(pub(crate) Arc<Mutex<Book>>);

#[derive(Default)]
pub(crate) struct Book {
    pub shapes: Vec<Arc<Spline>>,
    pub records: Vec<Record>,
    pub queries: queries::Queries,
    /// The number of each shape, by its address.
    numbers: BTreeMap<usize, usize>,
}

/// One intersection that took place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The call on [`Context`] that made it.
    pub function: String,
    /// The number of the first shape.
    pub a: usize,
    /// That of the second; nothing for a self-intersection.
    pub b: Option<usize>,
    /// The tolerance.
    pub tolerance: Tolerance,
    /// The method.
    pub method: Method,
    /// The resolution, which matters to [`Method::Subdivision`].
    pub resolution: u32,
    /// What was found. The parameters of each part are its incidence on the two shapes.
    pub result: Intersection,
}

impl Book {
    pub fn number(&mut self, shape: &Arc<Spline>) -> usize {
        *self.numbers.entry(Arc::as_ptr(shape).addr()).or_insert_with(|| {
            self.shapes.push(shape.clone());
            self.shapes.len() - 1
        })
    }
}

impl Recorder for Mutex<Book> {
    fn record(&self, function: &str, (a, b): (&Arc<Spline>, Option<&Arc<Spline>>), call: Call, result: &Intersection) {
        let (function, result, Call { tolerance, method, resolution }) = (function.to_owned(), result.clone(), call);
        let mut book = self.lock();
        let (a, b) = (book.number(a), b.map(|b| book.number(b)));
        book.records.push(Record { function, a, b, tolerance, method, resolution, result });
    }

    fn record_query(&self, model: &dyn Any, query: Box<dyn Any>) {
        if let (Some(model), Ok(query)) = (model.downcast_ref(), query.downcast()) {
            self.lock().queries.add(model, *query);
        }
    }
}

impl Context {
    /// Has every intersection and every query of a model recorded in `journal`, or in none, which
    /// is the default and costs nothing.
    pub fn set_journal(&mut self, journal: Option<&Journal>) {
        self.recorder = journal.map(|journal| journal.0.clone() as Arc<dyn Recorder>);
    }
}

impl std::fmt::Debug for Journal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Journal of {} records", self.record_count())
    }
}

impl Journal {
    /// An empty journal.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forgets everything.
    pub fn clear(&self) {
        *self.0.lock() = Book::default();
    }

    /// The number of records. They are numbered in the order in which their calls ended.
    pub fn record_count(&self) -> usize {
        self.0.lock().records.len()
    }

    /// A copy of one record.
    pub fn record(&self, number: usize) -> Option<Record> {
        self.read_record(number, Record::clone)
    }

    pub(crate) fn read_record<T>(&self, number: usize, read: impl FnOnce(&Record) -> T) -> Option<T> {
        self.0.lock().records.get(number).map(read)
    }

    /// The number of shapes.
    pub fn shape_count(&self) -> usize {
        self.0.lock().shapes.len()
    }

    /// The shape of this number, if it is a curve.
    pub fn curve(&self, number: usize) -> Option<Curve> {
        if let AnyShape::Curve(curve) = AnyShape::of(self.0.lock().shapes.get(number)?) { Some(curve) } else { None }
    }

    /// The shape of this number, if it is a surface.
    pub fn surface(&self, number: usize) -> Option<Surface> {
        if let AnyShape::Surface(surface) = AnyShape::of(self.0.lock().shapes.get(number)?) {
            Some(surface)
        } else {
            None
        }
    }

    /// The number of a shape that was recorded, or that came from this journal.
    pub fn number_of(&self, shape: &dyn Shape) -> Option<usize> {
        self.0.lock().numbers.get(&Arc::as_ptr(shape.opaque().0).addr()).copied()
    }

    /// The records that the shape of this number took part in.
    pub fn records_of(&self, shape: usize) -> Vec<usize> {
        self.records_where(|record| record.a == shape || record.b == Some(shape))
    }

    /// Where a point came from: the records with a point or a branch within `distance` of it.
    pub fn records_at(&self, point: [f64; 3], distance: f64) -> Vec<usize> {
        let point = Vec3::from(point);
        self.records_where(|Record { result, .. }| {
            result.points.iter().any(|own| (Vec3::from(own.location.xyz) - point).norm() <= distance)
                || result.branches.iter().any(|branch| passes(branch, point, distance))
        })
    }

    fn records_where(&self, counts: impl Fn(&Record) -> bool) -> Vec<usize> {
        self.0
            .lock()
            .records
            .iter()
            .enumerate()
            .filter(|(_, record)| counts(record))
            .map(|(number, _)| number)
            .collect()
    }

    /// Computes one record again, by its own method, at its own tolerance or another. With the same
    /// tolerance, backend, budgets and release, the result has the same bits. Nothing is recorded.
    pub fn replay_record(
        &self,
        context: &Context,
        number: usize,
        tolerance: Option<Tolerance>,
    ) -> Result<Intersection> {
        let book = self.0.lock();
        let record = book.records.get(number).ok_or_else(|| {
            crate::error::invalid!("record = {number} is not among the {} there are", book.records.len())
        })?;
        let call = Call {
            tolerance: tolerance.unwrap_or(record.tolerance),
            method: record.method,
            resolution: record.resolution,
        };
        let (a, b) = (book.shapes[record.a].clone(), record.b.map(|b| book.shapes[b].clone()));
        drop(book);
        context.controlled(|control| context.intersect_pair(&a, b.as_deref(), call, control))
    }

    /// [`Self::replay_record`] for all records.
    pub fn replay(&self, context: &Context, tolerance: Option<Tolerance>) -> Result<Vec<Intersection>> {
        (0..self.record_count())
            .map(|number| {
                self.replay_record(context, number, tolerance)
                    .map_err(|error| error.within(format_args!("records[{number}]")))
            })
            .collect()
    }
}

fn passes(branch: &Branch, point: Vec3, distance: f64) -> bool {
    let closest = |curve: Curve| {
        Context::new().closest_point(&curve, point.into(), Tolerance::new(branch.error_bound.max(distance / 16.0))?)
    };
    branch.xyz.to_curve().and_then(closest).is_ok_and(|closest| closest.distance <= distance)
}
