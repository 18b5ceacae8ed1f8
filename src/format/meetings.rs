//! What bodies share, as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::answers::entry;
use super::names::Named;
use super::results::{conic, spline};
use crate::{BodyPoint, Clash, ModelIntersection, Piece, PieceEdge, Stratum};

fn point(bodies: [usize; 2], BodyPoint { xyz, on }: &BodyPoint) -> Value {
    let stratum = |own: Stratum| match own {
        Stratum::Face(face) => json!({"face": face}),
        Stratum::Edge(edge) => json!({"edge": edge}),
        Stratum::Vertex(vertex) => json!({"vertex": vertex}),
    };
    json!({"xyz": xyz, "bodies": bodies, "on": on.map(stratum)})
}

/// Branches are counted from `first`.
fn piece(own: &Piece, first: usize) -> Value {
    let edge = |PieceEdge { edge, branch }: &PieceEdge| {
        let mut value = json!({});
        edge.iter().for_each(|(edge, range)| [value["edge"], value["range"]] = [json!(edge), json!(range)]);
        branch
            .iter()
            .for_each(|(branch, sense)| [value["curve"], value["sense"]] = [json!(first + branch), json!(sense)]);
        value
    };
    json!({
        "face": own.face, "where": own.place.name(), "xyz": own.point, "parameters": own.parameters,
        "coincident": own.coincident.map(|(face, agree)| json!({"face": face, "normals_agree": agree})),
        "loops": own.loops.iter().map(|all| all.iter().map(edge).collect::<Value>()).collect::<Value>(),
    })
}

/// The graphs of all pairs as one, in which vertices and curves are counted through.
pub(crate) fn intersections(out: &mut impl Write, all: &[ModelIntersection]) -> io::Result<()> {
    let [mut points, mut vertices, mut curves, mut regions, mut unresolved, mut pairs] =
        [(); 6].map(|()| Vec::<Value>::new());
    for ModelIntersection { bodies, intersection: found } in all {
        let (first_vertex, first_curve) = (vertices.len(), curves.len());
        points.extend(found.points.iter().map(|own| point(*bodies, own)));
        vertices.extend(found.vertices.iter().map(|own| point(*bodies, own)));
        curves.extend(found.branches.iter().map(|own| {
            json!({
                "xyz": spline(&own.xyz), "a": spline(&own.a), "b": spline(&own.b), "contact": own.contact.name(),
                "vertices": own.vertices.map(|vertex| first_vertex + vertex), "bodies": bodies, "faces": own.faces,
                "edges": own.edges, "gap": own.gap, "conic": conic(own.conic()),
            })
        }));
        regions.extend(found.pieces[0].iter().filter_map(|own| {
            let (face, agree) = own.coincident?;
            let boundary: Vec<usize> =
                own.loops.iter().flatten().filter_map(|edge| Some(first_curve + edge.branch?.0)).collect();
            Some(json!({"boundary": boundary, "normals_agree": agree, "bodies": bodies, "faces": [own.face, face]}))
        }));
        unresolved.extend(
            found.unresolved.iter().map(
                |own| json!({"bodies": bodies, "faces": own.faces, "box": own.bounds, "reason": own.reason.name()}),
            ),
        );
        let pieces =
            found.pieces.each_ref().map(|all| all.iter().map(|own| piece(own, first_curve)).collect::<Value>());
        pairs.push(json!({"bodies": bodies, "pieces": pieces}));
    }
    let lists = [
        ("points", points),
        ("vertices", vertices),
        ("curves", curves),
        ("regions", regions),
        ("unresolved", unresolved),
        ("pairs", pairs),
    ];
    lists.into_iter().try_for_each(|(key, list)| entry(out, key, list))
}

pub(crate) fn clashes(out: &mut impl Write, all: &[Clash]) -> io::Result<()> {
    let pair = |own: &Clash| json!({"bodies": own.bodies, "kind": own.kind.name(), "points": own.points, "distance": own.distance, "status": own.status.name()});
    entry(out, "pairs", all.iter().map(pair).collect::<Value>())
}
