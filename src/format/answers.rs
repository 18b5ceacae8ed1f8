//! The answers to queries of a model, as JSON. Lists are written item by item, because they may have millions.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::names::Named;
use super::results::conic;
use crate::{FaceHit, FaceHits, FacePoint, Frame, Located, Slice, SliceCurve, SliceLoop};

/// Writes a further key of an object that is open.
pub(crate) fn entry(out: &mut impl Write, key: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\"{key}\":")?;
    Ok(serde_json::to_writer(out, &value)?)
}

/// A list that is made as it is written.
struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

pub(crate) fn located(out: &mut impl Write, all: &[Located]) -> io::Result<()> {
    entry(out, "where", List(all.iter().map(|own| own.place.name())))?;
    entry(out, "body", List(all.iter().map(|own| own.body)))
}

pub(crate) fn closest(out: &mut impl Write, all: &[FacePoint]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Written {
        distance: f64,
        xyz: [f64; 3],
        body: usize,
        face: usize,
        parameters: [f64; 2],
        normal: [f64; 3],
        derivatives: [[f64; 3]; 2],
        edge: Option<usize>,
        t: Option<f64>,
        tangent: Option<[f64; 3]>,
        vertex: Option<usize>,
        status: &'static str,
    }
    let one = |own: &FacePoint| {
        let FacePoint { distance, xyz, body, face, parameters, normal, derivatives, edge, vertex, .. } = *own;
        let (t, tangent, status) = (edge.map(|_| own.t), edge.map(|_| own.tangent), own.status.name());
        Written { distance, xyz, body, face, parameters, normal, derivatives, edge, t, tangent, vertex, status }
    };
    entry(out, "closest", List(all.iter().map(one)))
}

/// The point of a hit.
pub(crate) fn place_on(ray: &crate::Ray, t: f64) -> [f64; 3] {
    [0, 1, 2].map(|k| ray.origin[k] + t * ray.direction[k])
}

pub(crate) fn hits(out: &mut impl Write, rays: &[crate::Ray], all: &FaceHits) -> io::Result<()> {
    #[derive(Serialize)]
    struct Written {
        t: f64,
        kind: &'static str,
        body: usize,
        face: usize,
        xyz: [f64; 3],
        parameters: [f64; 2],
        normal: [f64; 3],
    }
    let of_ray = |index: usize| {
        List(all.of(index).iter().map(move |&FaceHit { t, kind, body, face, parameters, normal }| Written {
            t,
            kind: kind.name(),
            body,
            face,
            xyz: place_on(&rays[index], t),
            parameters,
            normal,
        }))
    };
    entry(out, "hits", List((0..rays.len()).map(of_ray)))
}

pub(crate) fn sections(out: &mut impl Write, page: &Frame, all: &[Slice]) -> io::Result<()> {
    let curve = |own @ SliceCurve { face, degree, knots, points, weights, .. }: &SliceCurve| {
        let mut spline = json!({"type": "curve", "face": face, "degree": degree, "knots": knots, "points": points});
        spline["conic"] = conic(own.conic());
        if weights.iter().any(|&weight| weight != 1.0) {
            spline["weights"] = json!(weights);
        }
        spline
    };
    let of_loop = |own: &SliceLoop| {
        json!({
            "body": own.body, "closed": own.is_closed, "parent": own.parent, "length": own.length, "area": own.area,
            "curves": own.curves.iter().map(curve).collect::<Value>(),
        })
    };
    let section = |own: &Slice| {
        let [length, area] = totals(own);
        let mut section = json!({
            "height": own.height, "status": own.status().name(), "length": length, "area": area,
            "unresolved": own.unresolved.iter().map(|[body, face]| json!({"body": body, "face": face})).collect::<Value>(),
        });
        section["loops"] = own.loops.iter().map(of_loop).collect();
        section
    };
    let [right, up, normal] = page.axes();
    entry(out, "normal", normal)?;
    entry(out, "axes", [right, up])?;
    entry(out, "sections", List(all.iter().map(section)))
}

/// The length of all loops, and the area of the material.
pub(crate) fn totals(slice: &Slice) -> [f64; 2] {
    slice.loops.iter().fold([0.0; 2], |[length, area], own| [length + own.length, area + own.area])
}
