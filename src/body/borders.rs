//! Makes edges of a surface's borders, for a face that no loop ends.

use std::sync::Arc;

use super::chains::{Chain, Wireframe};
use super::chart::Chart;
use super::sketch::{Coedge, Sketch, SketchEdge, Trimming};
use crate::geometry::{Carrier, Curve, Line, Surface};

/// The parameter that is held along each border and its end, anticlockwise from the lowest corner.
const BORDERS: [[usize; 2]; 4] = [[1, 0], [0, 1], [1, 1], [0, 0]];

/// Adds the loops that faces lack.
pub(super) fn complete(sketch: &mut Sketch) {
    let is_directed = |face: &super::sketch::SketchFace| face.trimming == Trimming::Directed && !face.loops.is_empty();
    let wireframe = sketch.faces.iter().any(is_directed).then(|| Wireframe::new(sketch));
    let wanted = |face: &super::sketch::SketchFace| match &wireframe {
        Some(wireframe) if is_directed(face) => reached(&wireframe.chains(face).1),
        _ => [face.loops.is_empty() || face.trimming == Trimming::Holed; 4],
    };
    let wanted: Vec<[bool; 4]> = sketch.faces.iter().map(wanted).collect();
    for (face, wanted) in wanted.into_iter().enumerate() {
        if let Carrier::Spline(surface) = sketch.faces[face].carrier.clone() {
            if wanted.contains(&true) {
                add(sketch, face, &surface, wanted);
            }
            // The borders of a plane, a quadric or a torus are edges now, so it can be what it was made as.
            if let Some(elementary) = surface.0.identity.elementary.as_deref() {
                sketch.faces[face].carrier = elementary.clone();
            }
        }
    }
}

/// Which of the [`BORDERS`] a face with these directed loops reaches.
fn reached(chains: &[Chain]) -> [bool; 4] {
    let rings = || chains.iter().filter(|chain| chain.is_ring());
    let Some(around) = rings().next().map(|ring| usize::from(ring.laps.x == 0.0)) else {
        return [chains.iter().all(|chain| chain.area() <= 0.0); 4];
    };
    let by_level = |a: &&Chain, b: &&Chain| a.level(around).total_cmp(&b.level(around));
    let ends = [
        rings().min_by(by_level).is_some_and(|ring| !ring.is_floor(around)),
        rings().max_by(by_level).is_some_and(|ring| ring.is_floor(around)),
    ];
    BORDERS.map(|[axis, end]| axis != around && ends[end])
}

fn add(sketch: &mut Sketch, face: usize, surface: &Surface, wanted: [bool; 4]) {
    let chart = Chart::new(Carrier::Spline(surface.clone()), std::iter::empty());
    let is_edge =
        |&(wanted, [axis, end]): &(bool, [usize; 2])| wanted && !chart.is_closed[axis] && !chart.poles[axis][end];
    let borders: Vec<[usize; 2]> = wanted.into_iter().zip(BORDERS).filter(is_edge).map(|own| own.1).collect();
    // On a closed surface each border is a loop.
    for borders in borders.chunks(if chart.is_closed.contains(&true) { 1 } else { BORDERS.len() }) {
        let (first, mut coedges) = (sketch.vertices.len(), Vec::new());
        for (i, &[axis, end]) in borders.iter().enumerate() {
            let line = Line::new(&surface.0, axis, end as u32 * surface.0.bases[axis].span_count());
            let (curve, sense) = (Curve(Arc::new(line.curve)), (axis == 1) == (end == 0));
            sketch.vertices.push(curve.0.jet([curve.domain()[usize::from(!sense)], 0.0]).point);
            let mut vertices = [first + i, first + (i + 1) % borders.len()];
            vertices.rotate_left(usize::from(!sense));
            coedges.push(Coedge { edge: sketch.edges.len(), sense: sense == sketch.faces[face].sense, path: None });
            sketch.edges.push(SketchEdge { curve, vertices, error: 0.0, source: sketch.faces[face].source });
        }
        if !sketch.faces[face].sense {
            coedges.reverse();
        }
        sketch.faces[face].loops.push(coedges);
    }
}
