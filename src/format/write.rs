//! Writes results.

use serde_json::{Value, json};

use super::case::VERSION;
use crate::{BSpline, Contact, Intersection, Location, Status, VertexKind};

pub(super) fn document(results: &[Intersection], is_batch: bool, seconds: f64) -> String {
    let mut document = match results {
        [one] if !is_batch => result(one),
        _ => {
            json!({"status": status(Status::of_all(results)), "results": results.iter().map(result).collect::<Value>()})
        }
    };
    document["version"] = VERSION.into();
    document["seconds"] = seconds.into();
    document.to_string()
}

fn result(result: &Intersection) -> Value {
    let [a, b] = result.dimensions;
    let located =
        |at: &Location, key: &str, name: &str| json!({"xyz": at.xyz, "a": at.a[..a], "b": at.b[..b], key: name});
    let points = result.points.iter().map(|point| located(&point.location, "contact", contact(point.contact)));
    let vertices = result.vertices.iter().map(|vertex| located(&vertex.location, "kind", kind(vertex.kind)));
    let curves = result.branches.iter().map(|branch| {
        json!({
            "xyz": spline(&branch.xyz), "a": spline(&branch.a), "b": spline(&branch.b),
            "contact": contact(branch.contact), "vertices": branch.vertices, "error_bound": branch.error_bound,
        })
    });
    let regions =
        result.regions.iter().map(|region| json!({"boundary": region.boundary, "normals_agree": region.normals_agree}));
    let unresolved = result
        .unresolved
        .iter()
        .map(|open| json!({"a": [open.a[0][..a], open.a[1][..a]], "b": [open.b[0][..b], open.b[1][..b]]}));
    json!({
        "status": status(result.status()),
        "error_bound": result.error_bound,
        "points": points.collect::<Value>(),
        "vertices": vertices.collect::<Value>(),
        "curves": curves.collect::<Value>(),
        "regions": regions.collect::<Value>(),
        "unresolved": unresolved.collect::<Value>(),
    })
}

fn spline(spline: &BSpline) -> Value {
    let points: Vec<&[f64]> = spline.points().chunks(spline.dimension()).collect();
    json!({"type": "curve", "degree": spline.degree(), "knots": spline.knots(), "points": points})
}

fn status(status: Status) -> &'static str {
    match status {
        Status::Complete => "complete",
        Status::Partial => "partial",
    }
}

fn contact(contact: Contact) -> &'static str {
    match contact {
        Contact::Transversal => "transversal",
        Contact::Tangential => "tangential",
        Contact::Overlap => "overlap",
    }
}

fn kind(kind: VertexKind) -> &'static str {
    match kind {
        VertexKind::Pole => "pole",
        VertexKind::Singular => "singular",
        VertexKind::Border => "border",
        VertexKind::Seam => "seam",
        VertexKind::Crease => "crease",
        VertexKind::Anchor => "anchor",
    }
}
