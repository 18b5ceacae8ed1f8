//! Closes loops, and makes one edge of two free ones that lie along each other.
//!
//! The tolerance rises in steps, each for the edges that are still free, so a loose edge does not blur small features elsewhere.

use smallvec::{SmallVec, smallvec};

use super::chains::Use;
use super::chart::nearest_on;
use super::scales::Scales;
use super::sketch::{Coedge, Sketch, SketchEdge};
use super::tree::{Tree, distance_to, widened};
use crate::error::{Result, require};
use crate::numeric::Sets;
use crate::numeric::Vec3;

/// Each step multiplies the tolerance by this.
const STEP: f64 = 10.0;

/// Two edges with the same ends are compared at these shares of each.
const SHARES: [f64; 3] = [0.5, 0.2, 0.8];

/// An edge is compared until this many are found along it, so that a pile of copies of one face is sewn quickly.
const MOST_TWINS: usize = 16;

/// Distances are found to this share of the tolerance.
const SHARPNESS: f64 = 1.0 / 8.0;

/// Makes a loop run head to tail, in whatever order its edges were given. Ends that are close become one vertex in `sets`.
pub(super) fn close_loop(sketch: &Sketch, coedges: &mut [Coedge], scales: &Scales, sets: &mut Sets) -> Result<()> {
    let end_of = |own: &Coedge, end: bool| sketch.edges[own.edge].vertices[usize::from(own.sense == end)];
    for i in 1..=coedges.len() {
        let at = end_of(&coedges[i - 1], true);
        if end_of(&coedges[i % coedges.len()], false) == at {
            continue;
        }
        let off = |&(j, end): &(usize, bool)| (sketch.vertices[end_of(&coedges[j], end)] - sketch.vertices[at]).norm();
        let ends = (i..coedges.len()).flat_map(|j| [(j, false), (j, true)]);
        let given = Some((i % coedges.len(), false)).filter(|own| off(own) <= scales.usual_gap());
        let nearest @ (next, is_backwards) =
            given.or(ends.min_by(|a, b| off(a).total_cmp(&off(b)))).unwrap_or((0, false));
        require!(off(&nearest) <= scales.widest_gap(), "one of its loops is open by {:.3e}", off(&nearest));
        coedges[next].sense ^= is_backwards;
        sets.join(at, end_of(&coedges[next], false));
        coedges.swap(i % coedges.len(), next);
    }
    Ok(())
}

/// Sews free edges that are within `widest`. Says whether any edge has changed.
pub(super) fn sew(sketch: &mut Sketch, scales: &Scales, widest: f64) -> bool {
    let steps = std::iter::successors(Some(STEP * scales.precision()), |tolerance| Some(STEP * tolerance));
    let mut has_changed = false;
    for tolerance in steps.take_while(|&own| 0.0 < own && 2.0 * own < widest).chain([widest]) {
        let free = sketch.free_edges();
        if free.is_empty() {
            break;
        }
        has_changed |= merge(sketch, &free, tolerance);
        if split(sketch, tolerance) {
            merge(sketch, &sketch.free_edges(), tolerance);
            has_changed = true;
        }
    }
    has_changed
}

fn tree_of(sketch: &Sketch, edges: &[usize], tolerance: f64) -> Tree {
    Tree::new(edges.iter().map(|&edge| widened(sketch.edges[edge].corners(), tolerance)))
}

fn point_at(edge: &SketchEdge, share: f64) -> (Vec3, Vec3) {
    let [lo, hi] = edge.curve.domain();
    let jet = edge.curve.0.jet([lo + (hi - lo) * share, 0.0]);
    (jet.point, jet.tangents[0])
}

/// How far two edges are apart, and whether they run the same way, if that is within the tolerance.
fn compare(edges: [&SketchEdge; 2], tolerance: f64) -> Option<(f64, bool)> {
    let [own, other] = edges.map(|edge| [0.0, 1.0].map(|end| point_at(edge, end).0));
    let ends_off =
        |is_same: bool| (0..2).map(|k| (own[k] - other[if is_same { k } else { 1 - k }]).norm()).fold(0.0, f64::max);
    if ends_off(true).min(ends_off(false)) > tolerance {
        return None;
    }
    let (mut widest, mut agreement) = (0.0_f64, 0.0);
    for (share, side) in SHARES.into_iter().flat_map(|share| [(share, 0), (share, 1)]) {
        let ((point, tangent), curve) = (point_at(edges[side], share), &edges[1 - side].curve.0);
        let (at, distance) = Some(nearest_on(curve, point, SHARPNESS * tolerance)).filter(|own| own.1 <= tolerance)?;
        (widest, agreement) = (widest.max(distance), agreement + curve.jet(at).tangents[0].dot(&tangent).signum());
    }
    Some((widest.max(ends_off(agreement > 0.0)), agreement > 0.0)).filter(|own| own.0 <= tolerance)
}

fn merge(sketch: &mut Sketch, free: &[usize], tolerance: f64) -> bool {
    let (tree, mut pairs) = (tree_of(sketch, free, tolerance), Vec::new());
    for &edge in free {
        let most = pairs.len() + MOST_TWINS;
        tree.meeting([point_at(&sketch.edges[edge], 0.5).0; 2], |other| {
            let found = (free[other] > edge && pairs.len() < most)
                .then(|| compare([edge, free[other]].map(|own| &sketch.edges[own]), tolerance));
            pairs.extend(found.flatten().map(|(distance, is_same)| (distance, edge, free[other], is_same)));
        });
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    let (mut sets, mut replacements) = (Sets::new(sketch.vertices.len()), Replacements::new(sketch));
    let mut is_sewn = vec![false; sketch.edges.len()];
    for (_, kept, other, is_same) in pairs {
        if !is_sewn[kept] && !is_sewn[other] {
            (is_sewn[kept], is_sewn[other], replacements.0[other]) = (true, true, Some(smallvec![(kept, is_same)]));
            for end in 0..2 {
                sets.join(
                    sketch.edges[kept].vertices[end],
                    sketch.edges[other].vertices[if is_same { end } else { 1 - end }],
                );
            }
        }
    }
    sketch.merge_vertices(&mut sets);
    // What is left of a short edge once its ends are one vertex is the gap at that vertex.
    for (edge, own) in free.iter().filter(|&&edge| !is_sewn[edge]).map(|&edge| (edge, &sketch.edges[edge])) {
        let is_near = |share: f64| (point_at(own, share).0 - point_at(own, 0.0).0).norm() <= 2.0 * tolerance;
        if own.vertices[0] == own.vertices[1] && SHARES.into_iter().chain([1.0]).all(is_near) {
            replacements.0[edge] = Some(SmallVec::new());
        }
    }
    replacements.apply(sketch)
}

/// Splits free edges where another ends on them.
fn split(sketch: &mut Sketch, tolerance: f64) -> bool {
    let free = sketch.free_edges();
    let (tree, mut cuts) = (tree_of(sketch, &free, tolerance), Vec::new());
    let mut ends: Vec<usize> = free.iter().flat_map(|&edge| sketch.edges[edge].vertices).collect();
    ends.sort_unstable();
    ends.dedup();
    for point in ends.into_iter().map(|vertex| sketch.vertices[vertex]) {
        tree.meeting([point; 2], |index| {
            let edge = &sketch.edges[free[index]];
            if edge.vertices.iter().all(|&end| distance_to(&[sketch.vertices[end]; 2], point) > 2.0 * tolerance) {
                let ([t, _], distance) = nearest_on(&edge.curve.0, point, SHARPNESS * tolerance);
                cuts.extend((distance <= tolerance).then_some((free[index], t)));
            }
        });
    }
    cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut replacements = Replacements::new(sketch);
    for cuts in cuts.chunk_by(|a, b| a.0 == b.0) {
        let (mut rest, mut parts) = (sketch.edges[cuts[0].0].clone(), SmallVec::new());
        for &(_, t) in cuts {
            let (point, [from, to]) = (rest.curve.0.jet([t, 0.0]).point, rest.curve.domain());
            let is_clear = (point - sketch.vertices[rest.vertices[0]]).norm() > 2.0 * tolerance;
            if let (true, Ok(before), Ok(after)) =
                (is_clear, rest.curve.restricted([from, t]), rest.curve.restricted([t, to]))
            {
                parts.push((sketch.edges.len(), true));
                sketch.edges.push(SketchEdge {
                    curve: before,
                    vertices: [rest.vertices[0], sketch.vertices.len()],
                    ..rest
                });
                (rest.curve, rest.vertices[0]) = (after, sketch.vertices.len());
                sketch.vertices.push(point);
            }
        }
        parts.push((sketch.edges.len(), true));
        sketch.edges.push(rest);
        replacements.0[cuts[0].0] = Some(parts);
    }
    replacements.apply(sketch)
}

/// For each edge, the edges that run along it in its stead.
struct Replacements(Vec<Option<SmallVec<[Use; 2]>>>);

impl Replacements {
    fn new(sketch: &Sketch) -> Self {
        Self(vec![None; sketch.edges.len()])
    }

    fn apply(&self, sketch: &mut Sketch) -> bool {
        if self.0.iter().all(Option::is_none) {
            return false;
        }
        let replaced = |own: &Coedge| -> SmallVec<[Coedge; 2]> {
            let Some(parts) = &self.0[own.edge] else { return smallvec![own.clone()] };
            let part = |&(edge, sense): &Use| Coedge { edge, sense: sense == own.sense, path: own.path.clone() };
            if own.sense { parts.iter().map(part).collect() } else { parts.iter().rev().map(part).collect() }
        };
        // A face that loses all its edges was smaller than the tolerance.
        sketch.faces.retain_mut(|face| {
            let had_loops = !face.loops.is_empty();
            face.loops.iter_mut().for_each(|coedges| *coedges = coedges.iter().flat_map(replaced).collect());
            face.loops.retain(|coedges| !coedges.is_empty());
            !(had_loops && face.loops.is_empty())
        });
        true
    }
}
