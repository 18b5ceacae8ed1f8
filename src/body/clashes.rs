//! The calls that hold bodies against each other.

use super::meeting::{self, BodyIntersection, CurveContact, Meeting};
use super::tree::{moved, widened};
use super::{Body, Model, Place};
use crate::api::{Context, Tolerance};
use crate::control::Control;
use crate::error::Result;
use crate::geometry::Curve;
use crate::intersect::{Contact, Status};

/// What a body of one model shares with a body of another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ModelIntersection {
    /// The indices of the two bodies in their models.
    pub bodies: [usize; 2],
    /// What they share.
    pub intersection: BodyIntersection,
}

/// How two bodies are to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClashKind {
    /// Their faces meet, and they share no volume.
    Touching,
    /// They share volume, or an open one passes through the other's faces.
    Interfering,
    /// The first has no point outside the second.
    Contained,
    /// They are apart, by less than the clearance.
    Close,
}

/// Two bodies of a model that are not clear of each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clash {
    /// The two bodies: the inner one first if it is contained, and else the lower.
    pub bodies: [usize; 2],
    /// How they are to each other.
    pub kind: ClashKind,
    /// A point of each. They are the nearest two if the bodies are close, and else one point that both have.
    pub points: [[f64; 3]; 2],
    /// The distance of those points.
    pub distance: f64,
    /// [`Status::Partial`] if the kind is only the least that is known: the bodies may share more, or be apart.
    pub status: Status,
}

/// The kind of a clash, whether the second body is the inner one, and a witness.
fn read(found: &BodyIntersection, bodies: [&Body; 2]) -> Option<(ClashKind, bool, [f64; 3])> {
    let are_solid = bodies.map(|body| body.part.is_solid());
    let shared = |side: usize| {
        let is_flush = |piece: &&meeting::Piece| are_solid == [true; 2] && piece.coincident.is_some_and(|own| own.1);
        let pieces = &found.pieces[side];
        pieces.iter().find(|piece| piece.place == Place::Inside).or_else(|| pieces.iter().find(is_flush))
    };
    let is_contained = |side: usize| {
        let is_in = |piece: &meeting::Piece| {
            piece.place == Place::Inside
                || piece.place == Place::On && piece.coincident.is_none_or(|own| own.1 || !are_solid[side])
        };
        let has_void = are_solid[side] && found.pieces[1 - side].iter().any(|piece| piece.place == Place::Inside);
        are_solid[1 - side] && found.pieces[side].iter().all(is_in) && !has_void
    };
    if let Some((side, piece)) = (0..2).filter(|&side| is_contained(side)).find_map(|side| Some((side, shared(side)?)))
    {
        return Some((ClashKind::Contained, side == 1, piece.point));
    }
    let crossing =
        found.branches.iter().find(|branch| branch.contact == Contact::Transversal).filter(|_| are_solid == [false; 2]);
    if let Some(point) = shared(0)
        .or_else(|| shared(1))
        .map(|piece| piece.point)
        .or(crossing.map(|own| found.vertices[own.vertices[0]].xyz))
    {
        return Some((ClashKind::Interfering, false, point));
    }
    let region = found.pieces[0].iter().find(|piece| piece.coincident.is_some()).map(|piece| piece.point);
    let point = region.or(found.vertices.iter().chain(&found.points).next().map(|own| own.xyz));
    let doubt = found.unresolved.first().map(|own| [0, 1, 2].map(|k| 0.5 * (own.bounds[0][k] + own.bounds[1][k])));
    Some((ClashKind::Touching, false, point.or(doubt)?))
}

/// The pairs of a body of each model whose boxes are within `margin`, sorted.
fn candidates([a, b]: [&Model; 2], margin: f64) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    for (second, body) in b.bodies().iter().enumerate() {
        let corners = widened(moved(body.part.corners, &body.placement), margin + body.part.scales.tolerance());
        a.prepared().tree.meeting(corners, |first| pairs.push([first, second]));
    }
    pairs.sort_unstable();
    pairs
}

/// Runs `work` on each pair: many side by side, or few with the threads inside each.
fn of_pairs<T: Send>(
    pairs: &[[usize; 2]],
    control: &Control,
    work: impl Fn([usize; 2], &Control) -> Result<Option<T>> + Sync,
) -> Result<Vec<T>> {
    /// Pairs differ much in their work, so threads need this many each to end together.
    const PAIRS_FOR_A_THREAD: usize = 8;
    let named = |pair: [usize; 2], control: &Control| {
        work(pair, control).map_err(|error| error.within(format_args!("bodies {pair:?}")))
    };
    let found = match pairs {
        [only] => vec![named(*only, control)],
        _ if pairs.len() >= PAIRS_FOR_A_THREAD * control.threads() => {
            control.map(pairs, |&pair| named(pair, &control.for_task()))
        }
        _ => {
            let one = |(index, &pair): (usize, &[usize; 2])| {
                control.report([0.0, 1.0], index, pairs.len());
                named(pair, &Control { progress: None, ..*control })
            };
            pairs.iter().enumerate().map(one).collect()
        }
    };
    found.into_iter().filter_map(Result::transpose).collect()
}

/// In each of these, a `tolerance` of `None` is 10⁻⁶ of the larger body's size, and the budgets hold for each pair of faces.
impl Context {
    /// Everything that the faces of two bodies share, as one graph, and the pieces into which that cuts them.
    pub fn intersect_bodies(&self, a: &Body, b: &Body, tolerance: Option<Tolerance>) -> Result<BodyIntersection> {
        self.controlled(|control| Meeting::new(a, Some(b), tolerance, self, control)?.intersect())
    }

    /// What faces of one body share besides their common edges and vertices, which is nothing on a sound one. There are no pieces.
    pub fn self_intersect_body(&self, body: &Body, tolerance: Option<Tolerance>) -> Result<BodyIntersection> {
        self.controlled(|control| Meeting::new(body, None, tolerance, self, control)?.intersect())
    }

    /// [`Self::intersect_bodies`] with a NURBS surface, which counts as a body of one face whose edges are its borders.
    pub fn intersect_body_surface(
        &self,
        body: &Body,
        surface: &crate::Surface,
        tolerance: Option<Tolerance>,
    ) -> Result<BodyIntersection> {
        let mut builder = super::BodyBuilder::new();
        builder.add_face(surface, true, &[])?;
        self.intersect_bodies(body, &self.build_body(&builder, tolerance)?, tolerance)
    }

    /// The points and stretches of a curve that are on the faces of a body, by rising parameter.
    pub fn intersect_body_curve(
        &self,
        body: &Body,
        curve: &Curve,
        tolerance: Option<Tolerance>,
    ) -> Result<(Vec<CurveContact>, Status)> {
        let curve = super::readback::placed(&curve.0, &body.placement.inverse());
        self.controlled(|control| Meeting::new(body, Some(body), tolerance, self, control)?.wire(&curve))
    }

    /// [`Self::intersect_bodies`] for all pairs of one body of each model that meet or are left unresolved, sorted.
    pub fn intersect_models(
        &self,
        a: &Model,
        b: &Model,
        tolerance: Option<Tolerance>,
    ) -> Result<Vec<ModelIntersection>> {
        let pairs = candidates([a, b], tolerance.map_or(0.0, Tolerance::distance));
        let of_pair = |pair: [usize; 2], control: &Control| {
            let bodies = [&a.bodies()[pair[0]], &b.bodies()[pair[1]]];
            let intersection = Meeting::new(bodies[0], Some(bodies[1]), tolerance, self, control)?.intersect()?;
            Ok((!intersection.is_empty()).then_some(ModelIntersection { bodies: pair, intersection }))
        };
        self.controlled(|control| of_pairs(&pairs, control, of_pair))
    }

    /// The pairs of a model's bodies that touch or share volume; with a `clearance` above zero, also those that are closer than it.
    pub fn clash(&self, model: &Model, clearance: f64, tolerance: Option<Tolerance>) -> Result<Vec<Clash>> {
        crate::error::require!(
            clearance >= 0.0 && clearance.is_finite(),
            "clearance = {clearance} is not zero or more, and finite"
        );
        let mut pairs = candidates([model; 2], clearance + tolerance.map_or(0.0, Tolerance::distance));
        pairs.retain(|[first, second]| first < second);
        let of_pair = |mut pair: [usize; 2], control: &Control| {
            let bodies = pair.map(|index| &model.bodies()[index]);
            let mut meeting = Meeting::new(bodies[0], Some(bodies[1]), tolerance, self, control)?;
            let found = meeting.intersect()?;
            let Some((kind, is_swapped, point)) = read(&found, bodies) else {
                let Some(nearest) = (clearance > 0.0).then(|| meeting.nearest(clearance)).transpose()? else {
                    return Ok(None);
                };
                let (distance, status) = (nearest.distance, nearest.status);
                let points = nearest.points.or((status == Status::Partial).then(|| [bodies[0].part.centre(); 2]));
                let points = points.map(|both| both.map(|point| meeting.world.point(point).into()));
                return Ok(points.map(|points| Clash {
                    bodies: pair,
                    kind: ClashKind::Close,
                    points,
                    distance,
                    status,
                }));
            };
            pair.rotate_left(usize::from(is_swapped));
            // A point inside and a point outside settle it, whatever else is undecided.
            let has = |side: usize, place: Place| found.pieces[side].iter().any(|piece| piece.place == place);
            let is_settled =
                (0..2).any(|side| has(side, Place::Inside)) && (0..2).all(|side| has(side, Place::Outside));
            let status = if is_settled { Status::Complete } else { found.status() };
            Ok(Some(Clash { bodies: pair, kind, points: [point; 2], distance: 0.0, status }))
        };
        self.controlled(|control| of_pairs(&pairs, control, of_pair))
    }
}
