//! The journal file.

mod queries;
mod questions;
mod recipes;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::files::readable;
use super::lock::{self, Unlockable};
use super::names::Named;
use super::results::{self, Stored, named, unix_seconds};
use super::text;
use crate::api::Call;
use crate::error::{Result, invalid, require};
use crate::geometry::{Basis, Identity, Spline};
use crate::journal::Book;
use crate::{Journal, Record, Surface, Tolerance};

const FORMAT: &str = "nurbsx journal";

/// The version of a journal that has calls on models. Any other is written as version 1, which every release reads.
const VERSION: u32 = 2;

#[derive(Deserialize)]
struct Content {
    shapes: Vec<StoredShape>,
    records: Vec<StoredRecord>,
}

#[derive(Serialize, Deserialize)]
struct StoredShape {
    name: Option<String>,
    created: u64,
    origin: String,
    form: Form,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Form {
    /// The points are homogeneous, and measured from `centre`.
    Nurbs {
        degree: Vec<usize>,
        knots: Vec<Vec<f64>>,
        domain: Vec<[f64; 2]>,
        centre: [f64; 3],
        radius: f64,
        points: Vec<[f64; 4]>,
    },
    Gregory {
        points: Box<[[[f64; 3]; 4]; 4]>,
        twins: [[[f64; 3]; 2]; 2],
    },
    Implicit {
        terms: Vec<([usize; 3], f64)>,
        bounds: Option<[[f64; 3]; 2]>,
    },
}

#[derive(Deserialize)]
struct StoredRecord {
    function: String,
    a: usize,
    b: Option<usize>,
    tolerance: f64,
    method: String,
    resolution: u32,
    result: Stored,
}

fn store(spline: &Spline) -> StoredShape {
    let bases = &spline.bases[..spline.dimension()];
    let form = match (spline.implicit.as_deref(), spline.gregory.as_deref()) {
        (Some(implicit), _) => Form::Implicit { terms: implicit.terms.clone(), bounds: implicit.bounds },
        (_, Some(gregory)) => Form::Gregory { points: Box::new(gregory.points), twins: gregory.twins },
        _ => Form::Nurbs {
            degree: bases.iter().map(|basis| basis.degree).collect(),
            knots: bases.iter().map(|basis| basis.knots.to_vec()).collect(),
            domain: bases.iter().map(|basis| basis.domain).collect(),
            centre: spline.origin.into(),
            radius: spline.radius,
            points: spline.points.clone(),
        },
    };
    let Identity { name, created, origin, .. } = &spline.identity;
    StoredShape { name: name.get().cloned(), created: unix_seconds(*created), origin: (*origin).into(), form }
}

fn restore(shape: StoredShape) -> Result<Arc<Spline>> {
    let mut spline = match shape.form {
        Form::Implicit { terms, bounds } => Surface::implicit(&terms, bounds)?.0,
        Form::Gregory { points, twins } => Surface::gregory(&points, &twins)?.0,
        Form::Nurbs { degree, knots, domain, centre, radius, points } => {
            require!(
                (1..=2).contains(&degree.len()) && knots.len() == degree.len() && domain.len() == degree.len(),
                "degree, knots and domain do not fit together"
            );
            let basis = |axis: usize| {
                if axis < degree.len() {
                    Basis::new(degree[axis], &knots[axis])?.restricted(domain[axis])
                } else {
                    Ok(Basis::constant())
                }
            };
            Arc::new(Spline::restored([basis(0)?, basis(1)?], points, centre.into(), radius)?)
        }
    };
    let origin = Identity::ORIGINS
        .into_iter()
        .find(|&origin| origin == shape.origin)
        .ok_or_else(|| invalid!("{:?} is no known origin", shape.origin))?;
    let created = UNIX_EPOCH + Duration::from_secs(shape.created.min(1 << 40));
    let name = shape.name.map(Into::into).unwrap_or_default();
    Arc::get_mut(&mut spline)
        .into_iter()
        .zip([Identity { name, created, origin, elementary: None }])
        .for_each(|(spline, identity)| spline.identity = identity);
    Ok(spline)
}

/// FNV-1a over the values rather than the text, so that the file may be laid out anew.
fn checksum(value: &Value, hash: u64) -> u64 {
    let bytes = |bytes: &[u8], hash: u64| {
        bytes.iter().fold(hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
    };
    match value {
        Value::Null => bytes(b"n", hash),
        Value::Bool(value) => bytes(if *value { b"t" } else { b"f" }, hash),
        Value::Number(number) => bytes(&(number.as_f64().unwrap_or_default() + 0.0).to_le_bytes(), hash),
        Value::String(text) => bytes(b"\"", bytes(text.as_bytes(), hash)),
        Value::Array(items) => bytes(b"]", items.iter().fold(hash, |hash, item| checksum(item, hash))),
        Value::Object(fields) => {
            let sorted: std::collections::BTreeMap<_, _> = fields.iter().collect();
            bytes(
                b"}",
                sorted.into_iter().fold(hash, |hash, (key, value)| checksum(value, bytes(key.as_bytes(), hash))),
            )
        }
    }
}

/// The keys of the lists of a version.
fn keys(version: u32) -> impl Iterator<Item = &'static str> {
    ["shapes", "records"].into_iter().chain(queries::KEYS.into_iter().filter(move |_| version > 1))
}

fn checksum_of(file: &Value, version: u32) -> String {
    format!("{:016x}", keys(version).fold(0xCBF2_9CE4_8422_2325, |hash, key| checksum(&file[key], hash)))
}

fn to_json(book: &Book) -> Result<String> {
    let record = |own: &Record| {
        let Record { function, a, b, resolution, .. } = own;
        json!({"function": function, "a": a, "b": b, "tolerance": own.tolerance.distance(), "method": own.method.name(), "resolution": resolution, "result": results::to_json(&own.result)})
    };
    let mut file = json!({"shapes": book.shapes.iter().map(|shape| store(shape)).collect::<Vec<_>>(), "records": book.records.iter().map(record).collect::<Value>()});
    let version = if book.queries.entries.is_empty() { 1 } else { VERSION };
    queries::KEYS.into_iter().zip(queries::lists(&book.queries.entries)).for_each(|(key, list)| file[key] = list);
    let checksum = checksum_of(&file, version);
    let list = |key: &str| {
        let lines: Vec<_> = file[key].take().as_array().into_iter().flatten().map(Value::to_string).collect();
        format!(",\n\"{key}\": [\n{}\n]", lines.join(",\n"))
    };
    let lists: String = keys(version).map(list).collect();
    readable(format!("{{\"format\": \"{FORMAT}\", \"version\": {version}, \"checksum\": \"{checksum}\"{lists}}}\n"))
}

pub(crate) fn from_json(bytes: &[u8]) -> Result<Journal> {
    require!(!bytes.is_empty(), "the file is empty, so it holds no journal yet");
    let file: Value = serde_json::from_str(&text::decode(bytes)?).map_err(|error| match error.is_eof() {
        true => invalid!("the journal is cut off: {error}"),
        false => invalid!("the journal is damaged, or this is none: {error}"),
    })?;
    require!(file["format"] == FORMAT, "this is no nurbsx journal");
    let version = file["version"].as_f64().unwrap_or(0.0);
    require!(
        version <= f64::from(VERSION),
        "the journal is of version {version}, which is newer than this release; it reads up to version {VERSION}"
    );
    require!(
        version >= 1.0 && (cfg!(fuzzing) || file["checksum"] == checksum_of(&file, version as u32)),
        "the journal is damaged: its checksum does not match its content"
    );

    let damaged = |error| invalid!("the journal is damaged: {error}");
    let mut book = Book::default();
    if version >= f64::from(VERSION) {
        let content: queries::Content = serde_path_to_error::deserialize(&file).map_err(damaged)?;
        book.queries.entries = content.restore().map_err(|error| error.within("the journal is damaged"))?;
    }
    let content: Content = serde_path_to_error::deserialize(file).map_err(damaged)?;
    for (index, shape) in content.shapes.into_iter().enumerate() {
        book.number(
            &restore(shape).map_err(|error| error.within(format_args!("the journal is damaged: shapes[{index}]")))?,
        );
    }
    for (index, own) in content.records.into_iter().enumerate() {
        let record = || {
            let shape = |number: usize| book.shapes.get(number).ok_or_else(|| invalid!("there is no shape {number}"));
            let dimensions = [shape(own.a)?.parameter_count(), shape(own.b.unwrap_or(own.a))?.parameter_count()];
            require!(own.b.is_some() || dimensions[0] > 0, "an implicit surface is held against itself");
            let (tolerance, method, resolution) =
                (Tolerance::new(own.tolerance)?, named(&own.method)?, Call::checked_resolution(own.resolution)?);
            Ok(Record {
                function: own.function,
                a: own.a,
                b: own.b,
                tolerance,
                method,
                resolution,
                result: own.result.restore(dimensions, tolerance.distance())?,
            })
        };
        let record: Result<Record> = record();
        book.records
            .push(record.map_err(|error| error.within(format_args!("the journal is damaged: records[{index}]")))?);
    }
    Ok(Journal(Arc::new(book.into())))
}

impl Journal {
    /// Reads a journal. The message for a file that is cut off, damaged or newer says which.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        lock::read(path.as_ref())
            .and_then(|bytes| from_json(&bytes))
            .map_err(|error| error.within(path.as_ref().display()))
    }

    /// Writes the journal, with every double exact, all or nothing. A file that is there is replaced
    /// only if it is empty, or a journal that this release can read.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        update(path.as_ref(), Unlockable::GoOn, |_| to_json(&self.0.lock()))
    }

    /// As [`Self::save`], but the records and queries go after those that the file has. Several processes may
    /// append at once. It fails if the file cannot be locked, or stays locked and unchanged for 30 seconds.
    pub fn append_to(&self, path: impl AsRef<Path>) -> Result<()> {
        update(path.as_ref(), Unlockable::Refuse, |before| {
            let (mut all, own) = (before.0.lock(), self.0.lock());
            let numbers: Vec<usize> = own.shapes.iter().map(|shape| all.number(shape)).collect();
            all.records.extend(own.records.iter().map(|record| Record {
                a: numbers[record.a],
                b: record.b.map(|b| numbers[b]),
                ..record.clone()
            }));
            all.queries.entries.extend(own.queries.entries.iter().cloned());
            to_json(&all)
        })
    }
}

fn update(path: &Path, unlockable: Unlockable, text: impl FnOnce(Journal) -> Result<String>) -> Result<()> {
    let change = |bytes: &[u8]| text(if bytes.is_empty() { Journal::new() } else { from_json(bytes)? });
    lock::update(path, unlockable, change).map_err(|error| error.within(path.display()))
}
