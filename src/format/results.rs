//! Results as JSON, and back.

use std::fmt::{Display, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::VERSION;
use super::names::Named;
use crate::error::{Result, invalid, require};
use crate::geometry::Room;
use crate::{
    BSpline, Branch, Conic, Enclosure, Intersection, Knowledge, Location, Point, Reason, Region, Separation, Status,
    Strips, Unresolved, Vertex,
};

/// `enclosures` is empty, or has one for each result.
pub(crate) fn document(results: &[Intersection], enclosures: &[Enclosure], is_batch: bool, seconds: f64) -> String {
    opened_document(results, enclosures, is_batch, (Status::of_all(results), seconds)) + "}"
}

/// The same without its last brace, so that keys can be added.
pub(crate) fn opened_document(
    results: &[Intersection],
    enclosures: &[Enclosure],
    is_batch: bool,
    (status, seconds): (Status, f64),
) -> String {
    // The long lists are written item by item, because as a tree they take many times their room.
    fn list(text: &mut String, key: &str, items: impl Iterator<Item = impl Display>) {
        let _ = write!(text, ",\"{key}\":[");
        for (index, item) in items.enumerate() {
            let _ = write!(text, "{}{item}", if index > 0 { "," } else { "" });
        }
        text.push(']');
    }
    let opened = |object: Value| {
        let mut text = object.to_string();
        text.pop();
        text
    };
    let one = |index: usize, mut head: Value| {
        let (result, enclosure) = (&results[index], enclosures.get(index));
        head.as_object_mut().into_iter().zip([without_curves(result)]).for_each(|(head, rest)| head.extend(rest));
        enclosure.into_iter().for_each(|enclosure| head["enclosure_status"] = enclosure.status.name().into());
        let mut text = opened(head);
        let with_conic = |branch: &Branch| {
            let mut own = curve(result, branch);
            own["conic"] = conic(branch.conic());
            own
        };
        list(&mut text, "curves", result.branches.iter().map(with_conic));
        if let Some(Enclosure { boxes, stops, .. }) = enclosure {
            list(&mut text, "enclosure", boxes.iter().map(|own| json!(own.xyz)));
            list(
                &mut text,
                "enclosure_boxes",
                boxes.iter().map(|own| json!({"a": own.a, "b": own.b, "proof": own.proof.name()})),
            );
            list(&mut text, "enclosure_stops", stops.iter().map(|at| json!({"xyz": at.xyz, "a": at.a, "b": at.b})));
        }
        text
    };
    let head = json!({"version": VERSION, "seconds": seconds, "status": status.name()});
    if !is_batch && results.len() == 1 {
        return one(0, head);
    }
    let mut text = opened(head);
    list(&mut text, "results", (0..results.len()).map(|index| one(index, json!({})) + "}"));
    text
}

/// Distances or deviations, each with the number of parameters of its two shapes.
pub(crate) fn separations(all: &[(Separation, [usize; 2])], is_batch: bool, seconds: f64) -> String {
    let one = |(own, dimensions): &(Separation, [usize; 2])| {
        let [a, b] =
            [0, 1].map(|side| json!({"xyz": own.xyz[side], "parameters": own.parameters[side][..dimensions[side]]}));
        json!({"status": own.status.name(), "lower": own.lower, "upper": own.upper, "a": a, "b": b})
    };
    let status =
        all.iter().map(|own| own.0.status).find(|&status| status == Status::Partial).unwrap_or(Status::Complete);
    let mut document = match all {
        [own] if !is_batch => one(own),
        _ => json!({"status": status.name(), "results": all.iter().map(one).collect::<Value>()}),
    };
    (document["version"], document["seconds"]) = (VERSION.into(), seconds.into());
    document.to_string()
}

/// Without the conics, which follow from the rest.
pub(super) fn to_json(result: &Intersection) -> Value {
    let mut value = Value::Object(without_curves(result));
    value["curves"] = result.branches.iter().map(|branch| curve(result, branch)).collect();
    value
}

/// Adds what belongs to each shape. An implicit shape has no parameters, and no key for them.
fn sided(result: &Intersection, mut value: Value, own: [Value; 2]) -> Value {
    ["a", "b"]
        .into_iter()
        .zip(result.dimensions)
        .zip(own)
        .filter(|((_, count), _)| *count > 0)
        .for_each(|((key, _), own)| value[key] = own);
    value
}

fn curve(result: &Intersection, branch: &Branch) -> Value {
    let common = json!({"xyz": spline(&branch.xyz), "contact": branch.contact.name(), "vertices": branch.vertices, "error_bound": branch.error_bound});
    sided(result, common, [spline(&branch.a), spline(&branch.b)])
}

fn without_curves(result: &Intersection) -> Map<String, Value> {
    let [a, b] = result.dimensions;
    let located = |at: &Location, key: &str, name: &str| {
        sided(result, json!({"xyz": at.xyz, key: name}), [json!(at.a[..a]), json!(at.b[..b])])
    };
    let open = |open: &Unresolved| {
        sided(
            result,
            json!({"reason": open.reason.name()}),
            [json!([open.a[0][..a], open.a[1][..a]]), json!([open.b[0][..b], open.b[1][..b]])],
        )
    };
    let mut value = json!({
        "status": result.status().name(),
        "error_bound": result.error_bound,
        "points": result.points.iter().map(|point| located(&point.location, "contact", point.contact.name())).collect::<Value>(),
        "vertices": result.vertices.iter().map(|vertex| located(&vertex.location, "kind", vertex.kind.name())).collect::<Value>(),
        "regions": result.regions.iter().map(|region| json!({"boundary": region.boundary, "normals_agree": region.normals_agree})).collect::<Value>(),
        "unresolved": result.unresolved.iter().map(open).collect::<Value>(),
    });
    if let Some(strips) = &result.strips {
        let points: Value = strips.points.iter().map(|at| json!({"xyz": at.xyz, "a": at.a, "b": at.b})).collect();
        value["strips"] = json!({"a": strips.a, "b": strips.b, "points": points, "note": "features closer than a cell may have merged"});
    }
    value.as_object_mut().map(std::mem::take).unwrap_or_default()
}

pub(super) fn spline(spline: &BSpline) -> Value {
    let points: Vec<&[f64]> = spline.points().chunks(spline.dimension().max(1)).collect();
    json!({"type": "curve", "degree": spline.degree(), "knots": spline.knots(), "points": points})
}

pub(super) fn conic(found: Option<Conic>) -> Value {
    found.map_or(Value::Null, |Conic { kind, origin, axes, radii, range, error_bound }| {
        json!({"kind": kind.name(), "origin": origin, "axes": axes, "radii": radii, "range": range, "error_bound": error_bound})
    })
}

/// A result as [`to_json`] writes it.
#[derive(Deserialize)]
pub(super) struct Stored {
    error_bound: f64,
    points: Vec<Place>,
    vertices: Vec<Place>,
    curves: Vec<StoredBranch>,
    regions: Vec<StoredRegion>,
    unresolved: Vec<StoredBox>,
    strips: Option<StoredStrips>,
}

#[derive(Deserialize)]
struct StoredBox {
    a: Option<[Vec<f64>; 2]>,
    b: Option<[Vec<f64>; 2]>,
    /// The first release wrote none.
    reason: Option<String>,
}

#[derive(Deserialize)]
struct Place {
    xyz: [f64; 3],
    a: Option<Vec<f64>>,
    b: Option<Vec<f64>>,
    #[serde(default, alias = "kind")]
    contact: String,
}

#[derive(Deserialize)]
struct StoredSpline {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<Vec<f64>>,
}

#[derive(Deserialize)]
struct StoredBranch {
    xyz: StoredSpline,
    a: Option<StoredSpline>,
    b: Option<StoredSpline>,
    contact: String,
    vertices: [usize; 2],
    error_bound: f64,
}

#[derive(Deserialize)]
struct StoredRegion {
    boundary: Vec<usize>,
    normals_agree: bool,
}

#[derive(Deserialize)]
struct StoredStrips {
    a: Vec<[[f64; 2]; 2]>,
    b: Vec<[[f64; 2]; 2]>,
    points: Vec<Place>,
}

pub(super) fn named<T: Named>(name: &str) -> Result<T> {
    T::named(name).ok_or_else(|| invalid!("{name:?} is no known word"))
}

fn pair(values: Option<&Vec<f64>>) -> [f64; 2] {
    [0, 1].map(|k| values.and_then(|values| values.get(k)).copied().unwrap_or(0.0))
}

impl Place {
    fn location(&self) -> Location {
        Location { xyz: self.xyz, a: pair(self.a.as_ref()), b: pair(self.b.as_ref()) }
    }
}

impl StoredSpline {
    fn restore(self, dimension: usize, room: Room) -> Result<BSpline> {
        let Self { degree, knots, points } = self;
        let fits = (1..points.len()).contains(&degree) && knots.len() == points.len() + degree + 1 && knots.is_sorted();
        require!(
            fits && points.iter().all(|point| point.len() == dimension),
            "a curve's degree, knots and points do not fit together"
        );
        Ok(BSpline { degree, dimension, knots, points: points.concat(), room })
    }
}

impl Stored {
    pub fn restore(self, dimensions: [usize; 2], tolerance: f64) -> Result<Intersection> {
        let (vertex_count, branch_count) = (self.vertices.len(), self.curves.len());
        let branch = |own: StoredBranch| {
            require!(
                own.vertices.iter().all(|&vertex| vertex < vertex_count),
                "a curve ends at a vertex that is not there"
            );
            let xyz = own.xyz.restore(3, Room::left(tolerance, own.error_bound))?;
            let [a, b] = [(own.a, dimensions[0]), (own.b, dimensions[1])].map(|(own, count)| {
                own.map_or_else(|| Ok(BSpline::without_points(xyz.domain())), |own| own.restore(count, Room::NONE))
            });
            Ok(Branch {
                a: a?,
                b: b?,
                xyz,
                vertices: own.vertices,
                contact: named(&own.contact)?,
                error_bound: own.error_bound,
            })
        };
        require!(
            self.regions.iter().flat_map(|region| &region.boundary).all(|&branch| branch < branch_count),
            "a region is bounded by a curve that is not there"
        );
        let corners = |own: &Option<[Vec<f64>; 2]>| [0, 1].map(|end| pair(own.as_ref().map(|own| &own[end])));
        let open = |own: &StoredBox| {
            let reason = own.reason.as_deref().map_or(Ok(Reason::Unknown), named)?;
            Ok(Unresolved { a: corners(&own.a), b: corners(&own.b), reason })
        };
        Ok(Intersection {
            error_bound: self.error_bound,
            points: self
                .points
                .iter()
                .map(|own| Ok(Point { location: own.location(), contact: named(&own.contact)? }))
                .collect::<Result<_>>()?,
            vertices: self
                .vertices
                .iter()
                .map(|own| Ok(Vertex { location: own.location(), kind: named(&own.contact)? }))
                .collect::<Result<_>>()?,
            branches: self.curves.into_iter().map(branch).collect::<Result<_>>()?,
            regions: self
                .regions
                .into_iter()
                .map(|own| Region { boundary: own.boundary, normals_agree: own.normals_agree })
                .collect(),
            unresolved: self.unresolved.iter().map(open).collect::<Result<_>>()?,
            strips: self.strips.map(|own| Strips {
                a: own.a,
                b: own.b,
                points: own.points.iter().map(Place::location).collect(),
            }),
            dimensions,
        })
    }
}

pub(crate) fn unix_seconds(time: SystemTime) -> u64 {
    time.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs())
}

/// The time in UTC, as RFC 3339 writes it. Years are counted from March, so that leap days come last.
fn date(time: SystemTime) -> String {
    let seconds = unix_seconds(time);
    let (era, day) = ((seconds / 86_400 + 719_468) / 146_097, (seconds / 86_400 + 719_468) % 146_097);
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let (year, day) = (400 * era + year + u64::from(month >= 10), day - (153 * month + 2) / 5 + 1);
    format!(
        "{year}-{:02}-{day:02}T{:02}:{:02}:{:02}Z",
        (month + 2) % 12 + 1,
        seconds / 3600 % 24,
        seconds / 60 % 60,
        seconds % 60
    )
}

pub(crate) fn knowledge(known: &Knowledge) -> Value {
    let lines = |all: &[(usize, f64)]| {
        all.iter()
            .map(|&(axis, value)| json!([if known.degree.len() == 1 { "t" } else { ["u", "v"][axis] }, value]))
            .collect::<Value>()
    };
    let continuity: Value =
        known.continuity.iter().map(|order| order.map_or("smooth".into(), |order| format!("C{order}"))).collect();
    json!({
        "identity": {"name": known.name, "date": date(known.created), "rational": known.is_rational},
        "classification": {"class": known.class.name(), "deviation": known.deviation, "origin": known.origin},
        "representation": {
            "degree": known.degree, "continuity": continuity, "closed": known.is_closed, "poles": lines(&known.poles),
            "creases": lines(&known.creases), "straight_paths": known.straight_paths, "unevenness": known.unevenness,
        },
        "geometry": {"bounds": known.bounds, "length": known.length, "area": known.area, "curvature": known.curvature},
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_right_about_a_leap_day() {
        let at = |seconds| date(UNIX_EPOCH + std::time::Duration::from_secs(seconds));
        assert_eq!(
            [0, 1_709_251_199, 1_709_251_200].map(at),
            ["1970-01-01T00:00:00Z", "2024-02-29T23:59:59Z", "2024-03-01T00:00:00Z"]
        );
    }
}
