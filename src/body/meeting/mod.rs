//! What two bodies share.
//!
//! The strata are met bottom up. Edges against faces and edges give *nodes*, which are welded into *junctions*. The surfaces of
//! two faces give *tracks*. Edges and tracks are cut at the junctions, and the stretches that both bodies have are the branches.
//! So neighbouring pairs of faces share their vertices by number, whatever the gaps. The branches then cut the faces into pieces.

mod areas;
mod clearance;
mod curves;
mod graph;
mod junctions;
mod labels;
mod links;
mod nodes;
mod operand;
mod piercing;
mod result;
mod rims;
mod tracks;
mod welding;
mod wire;

pub(super) use curves::unit_knots;
pub use result::{BodyBranch, BodyIntersection, BodyPoint, Piece, PieceEdge, Stratum, UnresolvedFaces};
pub use wire::CurveContact;

use self::graph::Graph;
use self::nodes::{Finds, Node};
use self::operand::Operand;
use self::tracks::FacePair;
use self::welding::Join;
use super::Body;
use super::readback::spline_of;
use super::tree::{meet, moved, widened};
use crate::api::{Call, Context, Method, Tolerance};
use crate::control::{Control, Reason};
use crate::error::Result;
use crate::geometry::{Frame, Room, Spline};
use crate::intersect::tolerances::Distances;
use crate::intersect::{BSpline, Intersection};
use crate::numeric::{Vec2, Vec3};

/// Points that are found apart may be one within this many times the tolerance and the gaps.
const STRAYING: f64 = 8.0;

/// The multiples of the estimated width of a contact within which junctions are welded, try after try.
const COARSENINGS: [f64; 5] = [1.0 / 16.0, 1.0 / 4.0, 1.0, 2.0, 4.0];

/// A contact of just the size of the tolerance can be read both ways, and so contradict itself. The edges are then met again at
/// these multiples of a default tolerance, as far as the bodies' gaps allow.
const RETRIES: [f64; 4] = [4.0, 1.0 / 4.0, 16.0, 64.0];

/// Surfaces in closed form touch within this share of the tolerance, as those of the general solver do.
const TOUCH: f64 = 0.75;

/// The parameters of a face's NURBS are within this of its angles.
const ANGLE_DRIFT: f64 = 1.0 / 32.0;

/// Faces of which something is undecided.
#[derive(Clone, Copy, Debug)]
struct Doubt {
    faces: [Option<usize>; 2],
    reason: Reason,
}

impl Doubt {
    /// The first of `faces` is of `side`.
    fn new(side: usize, mut faces: [Option<usize>; 2], reason: Reason) -> Self {
        faces.rotate_left(side);
        Self { faces, reason }
    }
}

/// What one try makes of two bodies.
struct Reading {
    graph: Graph,
    pieces: [Vec<Piece>; 2],
    doubts: Vec<Doubt>,
}

/// Whether another try would end the same way.
fn is_a_limit(reason: Reason) -> bool {
    !matches!(reason, Reason::Topology | Reason::Precision)
}

/// The work on two bodies, in the coordinates of the first one's part.
pub(super) struct Meeting<'a> {
    operands: [Operand<'a>; 2],
    /// For each part, the frame of the other in it.
    into: [Frame; 2],
    /// The tolerance of the tracks and of all curves; and that of the junctions and the labels, which a later try may change.
    asked: f64,
    tolerance: f64,
    /// Whether the host has left the tolerance open.
    is_default: bool,
    context: &'a Context,
    /// One that reports no progress, and the caller's.
    control: Control<'a>,
    watched: &'a Control<'a>,
    /// The first part's frame in the world.
    pub world: Frame,
    /// Whether the two are one body. What its faces share by their edges and vertices is then no contact.
    is_itself: bool,
}

/// The tolerance at which two bodies are met.
fn tolerance_of(bodies: [&Body; 2], given: Option<Tolerance>) -> Result<f64> {
    let scales = bodies.map(|body| super::scales::Scales::new(moved(body.part.corners, &body.placement)));
    match given {
        Some(own) => {
            Distances::new(own.distance(), scales[0].noise.max(scales[1].noise) / 8.0).map(|own| own.tolerance)
        }
        None => Ok((0..2)
            .map(|side| bodies[side].part.scales.tolerance().max(4.0 * scales[side].noise))
            .fold(0.0, f64::max)),
    }
}

impl<'a> Meeting<'a> {
    /// Without `second`, the body is held against itself.
    pub fn new(
        first: &'a Body,
        second: Option<&'a Body>,
        tolerance: Option<Tolerance>,
        context: &'a Context,
        control: &'a Control<'a>,
    ) -> Result<Self> {
        let (is_itself, second, world) = (second.is_none(), second.unwrap_or(first), first.placement);
        let frame = if world == second.placement { Frame::default() } else { world.inverse().then(&second.placement) };
        let asked = tolerance_of([first, second], tolerance)?;
        Ok(Self {
            operands: [Operand::new(&first.part, Frame::default()), Operand::new(&second.part, frame)],
            into: [frame, frame.inverse()],
            asked,
            tolerance: asked,
            is_default: tolerance.is_none(),
            control: Control { progress: None, ..*control },
            watched: control,
            world,
            is_itself,
            context,
        })
    }

    pub fn intersect(&mut self) -> Result<BodyIntersection> {
        let (of_tracks, pairs) = self.all_tracks()?;
        let mut best = self.reading(&of_tracks, &pairs)?;
        let gaps: f64 = self.operands.iter().map(|own| own.part.widest_gap).sum();
        for factor in RETRIES {
            let is_open = !best.doubts.is_empty() && !best.doubts.iter().any(|own| is_a_limit(own.reason));
            let is_allowed = self.is_default && factor * self.asked <= STRAYING * self.asked + gaps;
            if is_open && is_allowed && !self.control.is_stopped() {
                self.tolerance = factor * self.asked;
                let again = self.reading(&of_tracks, &pairs);
                self.tolerance = self.asked;
                best = again.ok().filter(|own| own.doubts.is_empty()).unwrap_or(best);
            }
        }
        let Reading { graph, pieces, doubts } = best;
        Ok(self.export(graph, pieces, &pairs, [of_tracks.doubts, doubts].concat(), &self.world))
    }

    /// The graph that the edges make of the tracks, and its pieces.
    fn reading(&self, of_tracks: &Finds, pairs: &[FacePair]) -> Result<Reading> {
        let mut finds = Finds { nodes: of_tracks.nodes.clone(), ..Finds::default() };
        self.add_edges(&mut finds)?;
        let touches = self.touches_of_edges(&finds.nodes);
        let mut attempt = |joins: Vec<Join>| -> Result<_> {
            let mut graph = self.graph(&mut finds, pairs, [&touches[..], &joins].concat())?;
            let mut doubts = std::mem::take(&mut graph.doubts);
            let pieces = [0, 1]
                .map(|side| if self.is_itself { Vec::new() } else { self.pieces(side, &graph, pairs, &mut doubts) });
            Ok((graph, pieces, doubts))
        };
        // What fails the checks is read again with its wide contacts as points, and that stands if less fails.
        let (mut best, mut kept) = (attempt(Vec::new())?, Vec::new());
        for share in COARSENINGS.into_iter().take_while(|_| !self.control.is_stopped()) {
            let joins = [&kept[..], &self.coarser(&best.0, pairs, &best.2, share)].concat();
            if joins.len() > kept.len()
                && let again = attempt(joins.clone())?
                && again.2.len() < best.2.len()
                && again.0.strays <= best.0.strays
            {
                (best, kept) = (again, joins);
            }
        }
        let (graph, pieces, doubts) = best;
        Ok(Reading { graph, pieces, doubts: [finds.doubts, doubts].concat() })
    }

    fn solve(&self, a: &Spline, b: &Spline, tolerance: f64) -> Result<Intersection> {
        let call = Call { method: Method::Default, ..self.context.call(Tolerance::new(tolerance)?) };
        self.context.intersect_pair(
            a,
            Some(b).filter(|&b| !(self.is_itself && std::ptr::eq(a, b))),
            call,
            &self.control.for_task(),
        )
    }

    /// Whether a face may have a point in a box of its NURBS's parameters.
    fn may_hold(&self, side: usize, face: usize, [lo, hi]: [[f64; 2]; 2]) -> bool {
        let face = &self.operands[side].part.faces[face];
        let drift = if face.chart.spline().is_some() {
            Vec2::zeros()
        } else {
            face.chart.periods().map(|own| own.min(ANGLE_DRIFT))
        };
        let drift = if face.chart.poles[1] == [true; 2] && face.chart.spline().is_none() {
            Vec2::repeat(ANGLE_DRIFT)
        } else {
            drift
        };
        face.trim.may_meet(&face.chart, [Vec2::from(lo) - drift, Vec2::from(hi) + drift])
    }

    /// The pairs of faces whose boxes meet in the coordinates of both parts, sorted.
    fn candidates(&self) -> Vec<[usize; 2]> {
        let ([a, b], mut pairs) = (self.operands.each_ref().map(|own| own.part), Vec::new());
        let seen_by = |side: usize, corners| widened(moved(corners, &self.into[side]), self.tolerance);
        b.face_tree().meeting(seen_by(1, a.corners), |second| {
            a.face_tree().meeting(seen_by(0, b.face_boxes[second]), |first| {
                pairs.extend(meet(&seen_by(1, a.face_boxes[first]), &b.face_boxes[second]).then_some([first, second]));
            });
        });
        pairs.retain(|&[first, second]| {
            !self.is_itself || first < second || first == second && a.faces[first].chart.spline().is_some()
        });
        pairs.sort_unstable();
        pairs
    }

    /// Adds the nodes and the overlaps of all edges.
    fn add_edges(&self, finds: &mut Finds) -> Result<()> {
        let candidates = self.candidates();
        let mut faces: Vec<(usize, usize)> =
            candidates.iter().flat_map(|&[a, b]| [(0, b), (usize::from(!self.is_itself), a)]).collect();
        faces.sort_unstable();
        faces.dedup();
        for found in self.control.map(&faces, |&(side, face)| self.edges_on_face(side, face)) {
            finds.append(found?);
        }
        finds.overlaps.sort_by_key(|own| (own.side, own.edge));
        for found in self.control.map(&self.pairs_of_edges(&finds.overlaps), |&edges| self.edge_on_edge(edges)) {
            finds.append(found?);
        }
        Ok(())
    }

    /// The tracks and their nodes. They take longest, so the caller is told their progress.
    fn all_tracks(&self) -> Result<(Finds, Vec<FacePair>)> {
        let (mut finds, mut pairs) = (Finds::default(), Vec::new());
        for found in self.watched.map(&self.candidates(), |&faces| self.tracks(faces)) {
            let (mut pair, own) = found?;
            pair.tracks
                .iter_mut()
                .flat_map(|track| track.ends.iter_mut().flatten())
                .for_each(|node| *node += finds.nodes.len());
            finds.append(own);
            pairs.extend((pair.coincides || !pair.tracks.is_empty()).then_some(pair));
        }
        Ok((finds, pairs))
    }

    fn export(
        &self,
        graph: Graph,
        mut pieces: [Vec<Piece>; 2],
        pairs: &[FacePair],
        mut doubts: Vec<Doubt>,
        world: &Frame,
    ) -> BodyIntersection {
        let point = |Node { point, on, .. }: &Node| BodyPoint {
            xyz: world.point(*point).into(),
            on: on.each_ref().map(|on| match (on.vertices.first(), on.cuts.first()) {
                (Some(&vertex), _) => Stratum::Vertex(vertex),
                (None, Some(cut)) => Stratum::Edge(cut.0),
                (None, None) => Stratum::Face(on.faces.first().copied().unwrap_or_default()),
            }),
        };
        let (mut found, mut numbers) = (BodyIntersection::default(), Vec::new());
        for (junction, &is_used) in graph.junctions.all.iter().zip(&graph.is_used) {
            numbers.push(found.vertices.len());
            let [a, b] = &junction.on;
            let coincide = |faces: [usize; 2]| {
                pairs.binary_search_by_key(&faces, |pair| pair.faces).is_ok_and(|own| pairs[own].coincides)
            };
            let is_in_a_region = a.cuts.is_empty()
                && b.cuts.is_empty()
                && a.faces.iter().any(|&a| b.faces.iter().any(|&b| coincide([a, b])));
            match is_used {
                true => found.vertices.push(point(junction)),
                false if junction.is_firm && !is_in_a_region && !a.faces.is_empty() && !b.faces.is_empty() => {
                    found.points.push(point(junction))
                }
                false => {}
            }
        }
        for graph::Branch { ends, faces, edges, contact, curves } in graph.branches {
            let (degree, [a, b]) = (curves.degree, curves.paths.each_ref().map(|path| spline_of(&path.pieces)));
            let points = curves.points.iter().flat_map(|&own| <[f64; 3]>::from(world.point(own))).collect();
            let gap = curves.paths[0].gap.max(curves.paths[1].gap);
            // A loose edge is further from its faces than the tolerance, and is a line or an arc all the same.
            let room = Room::left(self.tolerance, if gap < self.tolerance { gap } else { 0.0 });
            let xyz = BSpline { degree, dimension: 3, knots: unit_knots(degree, curves.points.len()), points, room };
            let (vertices, edges) = (ends.map(|end| numbers[end]), edges.map(|own| own.map(|own| own.0)));
            found.branches.push(BodyBranch { xyz, a, b, vertices, faces, edges, contact, gap });
        }
        pieces.iter_mut().flatten().for_each(|piece| piece.point = world.point(piece.point.into()).into());
        doubts.sort_by_key(|own| own.faces);
        doubts.dedup_by_key(|own| own.faces);
        let unresolved = |Doubt { faces, reason }: Doubt| {
            let boxes = (0..2).filter_map(|side| Some(moved(self.operands[side].face_box(faces[side]?), world)));
            let everywhere = [Vec3::repeat(f64::MIN), Vec3::repeat(f64::MAX)];
            let [lo, hi] = boxes
                .map(|own| widened(own, self.tolerance))
                .fold(everywhere, |[lo, hi], own| [lo.sup(&own[0]), hi.inf(&own[1])]);
            UnresolvedFaces { faces, bounds: [lo.into(), hi.sup(&lo).into()], reason }
        };
        BodyIntersection { pieces, unresolved: doubts.into_iter().map(unresolved).collect(), ..found }
    }
}
