//! Joins the triangles of all faces into one mesh, in which no two sides that are different have the same ends.

use std::collections::HashMap;

use super::Mesh;
use super::outline::{Corner, Key};
use super::refinement::Sheet;
use super::wires::Wires;
use crate::body::part::Part;
use crate::numeric::{Vec2, Vec3};

/// Sides that have the same ends are split in at most this many rounds. A triangle is split once in each.
const ROUNDS: usize = 8;

#[derive(Clone, Copy)]
struct Triangle {
    face: usize,
    vertices: [usize; 3],
    places: [Vec2; 3],
}

pub(super) fn weld(part: &Part, wires: &Wires, sheets: Vec<Sheet>) -> Mesh {
    let (mut points, mut numbers, mut triangles) = (Vec::<Vec3>::new(), HashMap::new(), Vec::new());
    for (face, Sheet { corners, triangles: own }) in sheets.into_iter().enumerate() {
        let mut known = vec![None; corners.len()];
        let mut number = |corner: usize| {
            *known[corner].get_or_insert_with(|| {
                let (key, at) = (corners[corner].key, corners[corner].at);
                let (owner, point) = match key {
                    Key::Vertex(vertex) => (None, part.vertices[vertex].point),
                    Key::Edge(edge, i) => (None, part.edges[edge].curve.0.jet([wires.samples[edge][i], 0.0]).point),
                    _ => (Some(face), part.faces[face].chart.jet(at).point),
                };
                let mut add = || {
                    points.push(point);
                    points.len() - 1
                };
                if let Key::Inner(_) = key { add() } else { *numbers.entry((owner, key)).or_insert_with(add) }
            })
        };
        for [a, b, c] in proper(&corners, own) {
            let own = if part.faces[face].sense { [a, b, c] } else { [a, c, b] };
            triangles.push(Triangle { face, vertices: own.map(&mut number), places: own.map(|i| corners[i].at) });
        }
    }
    let mut is_shared = vec![false; points.len()];
    numbers.values().for_each(|&vertex| is_shared[vertex] = true);
    for _ in 0..ROUNDS {
        if !split_doubles(part, &mut triangles, &mut points, &is_shared) {
            break;
        }
    }
    triangles.sort_by_key(|own| own.face);

    let normals = |own: &Triangle| {
        let face = &part.faces[own.face];
        own.places.map(|at| face.normal(at, &face.chart.jet(at)).into())
    };
    let of_edge = |(edge, samples): (usize, &Vec<f64>)| {
        (0..samples.len()).filter_map(|i| numbers.get(&(None, Key::on_edge(part, wires, edge, i))).copied()).collect()
    };
    Mesh {
        vertices: points.into_iter().map(Into::into).collect(),
        triangles: triangles.iter().map(|own| own.vertices).collect(),
        faces: triangles.iter().map(|own| own.face).collect(),
        normals: triangles.iter().map(normals).collect(),
        edges: wires.samples.iter().enumerate().map(of_edge).collect(),
    }
}

/// Leaves out the triangles that have one vertex twice, and the pairs that lie back to back, as some do at a pole.
fn proper(corners: &[Corner], triangles: Vec<[usize; 3]>) -> impl Iterator<Item = [usize; 3]> {
    let (mut kept, mut seen) = (Vec::with_capacity(triangles.len()), HashMap::new());
    for triangle in triangles {
        let keys @ [a, b, c] = triangle.map(|corner| corners[corner].key);
        if a == b || b == c || c == a {
            continue;
        } else if keys.iter().any(|key| !matches!(key, Key::Inner(_))) {
            if let Some(back) = [[a, c, b], [c, b, a], [b, a, c]].iter().find_map(|own| seen.remove(own)) {
                kept[back] = None;
                continue;
            }
            seen.insert(keys, kept.len());
        }
        kept.push(Some(triangle));
    }
    kept.into_iter().flatten()
}

/// Two faces may each join the same two samples through their insides, and so may one face on both sides of a seam or beside a
/// pole. Splits such sides, and says whether there were any.
fn split_doubles(part: &Part, triangles: &mut Vec<Triangle>, points: &mut Vec<Vec3>, is_shared: &[bool]) -> bool {
    let ends = |triangle: &Triangle, i: usize| [triangle.vertices[i], triangle.vertices[(i + 1) % 3]];
    let mut sides: Vec<([usize; 2], usize, usize)> = Vec::new();
    for (index, triangle) in triangles.iter().enumerate() {
        let all = (0..3).map(|i| (ends(triangle, i), i)).map(|([a, b], i)| ([a.min(b), a.max(b)], index, i));
        sides.extend(all.filter(|own| own.0.iter().any(|&vertex| is_shared.get(vertex) == Some(&true))));
    }
    sides.sort_unstable();
    let (mut is_split, before) = (vec![false; triangles.len()], points.len());
    for uses in sides.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() > 2) {
        let places = |index: usize, i: usize| [triangles[index].places[i], triangles[index].places[(i + 1) % 3]];
        // The two triangles on a side agree on the parameters of both its ends; at a pole, of one.
        let agreement = |&[(_, a, i), (_, b, j)]: &[([usize; 2], usize, usize); 2]| {
            let is_opposite =
                triangles[a].face == triangles[b].face && ends(&triangles[a], i)[0] == ends(&triangles[b], j)[1];
            (0..2)
                .filter(|&k| is_opposite && !is_split[a] && !is_split[b] && places(a, i)[k] == places(b, j)[1 - k])
                .count()
        };
        let pairs = (0..uses.len()).flat_map(|i| (0..i).map(move |j| [uses[i], uses[j]]));
        let Some(pair) = pairs.max_by_key(agreement).filter(|pair| agreement(pair) > 0) else { continue };
        let ([from, to], chart) = (places(pair[0].1, pair[0].2), &part.faces[triangles[pair[0].1].face].chart);
        let at = (from + to) * 0.5;
        // The surface's own point could be further from the neighbouring triangles than the side's middle is from the surface.
        let middle = (points[pair[0].0[0]] + points[pair[0].0[1]]) * 0.5;
        points.push(chart.jet(chart.foot(middle, at, part.scales.precision()).0).point);
        for (_, index, i) in pair {
            let mut halves = [triangles[index]; 2];
            for (half, corner) in halves.iter_mut().zip([i, (i + 1) % 3]) {
                (half.vertices[corner], half.places[corner]) = (points.len() - 1, at);
            }
            (triangles[index], is_split[index]) = (halves[0], true);
            triangles.push(halves[1]);
        }
    }
    points.len() > before
}
