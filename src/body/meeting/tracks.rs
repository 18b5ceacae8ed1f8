//! The curves in which the whole surfaces of two faces meet.

use super::nodes::Finds;
use super::{Doubt, Meeting, TOUCH};
use crate::body::chart::nearest_on;
use crate::body::tree::{diagonal, distance_to, widened};
use crate::error::Result;
use crate::geometry::Curve;
use crate::intersect::elementary::{AnalyticCurve, Common, Setting};
use crate::intersect::{Branch, Contact, VertexKind};
use crate::numeric::{Vec2, Vec3};

pub(super) enum Course {
    Analytic(AnalyticCurve),
    /// A branch of the general solver, and its curve in space.
    Solved(Box<Branch>, Curve),
}

pub(super) struct Track {
    pub course: Course,
    pub contact: Contact,
    /// The nodes at the ends of a solved one.
    pub ends: [Option<usize>; 2],
}

pub(super) struct FacePair {
    pub faces: [usize; 2],
    pub tracks: Vec<Track>,
    /// Whether the surfaces coincide anywhere.
    pub coincides: bool,
}

impl Course {
    pub fn point(&self, t: f64) -> Vec3 {
        match self {
            Self::Analytic(conic) => conic.jet(t)[0],
            Self::Solved(_, curve) => curve.0.jet([t, 0.0]).point,
        }
    }

    pub fn tangent(&self, t: f64) -> Vec3 {
        match self {
            Self::Analytic(conic) => conic.jet(t)[1],
            Self::Solved(_, curve) => curve.0.jet([t, 0.0]).tangents[0],
        }
    }

    /// Roughly the parameters at `t` on a face.
    pub fn hint(&self, side: usize, t: f64) -> Option<Vec2> {
        let Self::Solved(branch, _) = self else { return None };
        [&branch.a, &branch.b][side].point(t).ok().map(|[u, v, _]| Vec2::new(u, v))
    }

    /// The parameter of the point that is nearest to `point` and its distance, if that may be within `limit`.
    pub fn position(&self, point: Vec3, limit: f64, tolerance: f64) -> Option<(f64, f64)> {
        let curve = match self {
            Self::Analytic(conic) => return Some(conic.position(point)),
            Self::Solved(_, curve) => curve,
        };
        // Many nodes are at a surface's border, where a branch ends.
        let at_end =
            curve.domain().map(|t| (t, (self.point(t) - point).norm())).into_iter().find(|own| own.1 <= tolerance);
        let search = || Some(nearest_on(&curve.0, point, tolerance)).map(|([t, _], distance)| (t, distance));
        at_end.or_else(|| (distance_to(&curve.0.bounds(), point) <= limit).then(search).flatten())
    }
}

impl Meeting<'_> {
    /// The tracks of two faces. Their `ends` count from the first of the nodes that come with them.
    pub(super) fn tracks(&self, faces: [usize; 2]) -> Result<(FacePair, Finds)> {
        let (mut pair, mut finds) = (FacePair { faces, tracks: Vec::new(), coincides: false }, Finds::default());
        let [a, b] = [0, 1].map(|side| widened(self.operands[side].face_box(faces[side]), self.tolerance));
        let (corners, carriers) =
            ([a[0].sup(&b[0]), a[1].inf(&b[1])], [0, 1].map(|side| &self.operands[side].chart(faces[side]).carrier));
        if carriers
            .iter()
            .any(|own| own.height((corners[0] + corners[1]) * 0.5).abs() > 0.5 * diagonal(corners) + self.tolerance)
        {
            return Ok((pair, finds));
        }
        match Setting::new(corners, self.tolerance, TOUCH * self.tolerance).common(carriers[0], carriers[1]) {
            Some(Common::Everything) => pair.coincides = true,
            Some(Common::Some(conics)) => pair.tracks.extend(conics.into_iter().map(|own| Track {
                course: Course::Analytic(own.curve),
                contact: own.contact(),
                ends: [None; 2],
            })),
            Some(Common::NearMiss) => {}
            None => self.solve_faces(&mut pair, &mut finds)?,
        }
        Ok((pair, finds))
    }

    fn solve_faces(&self, pair: &mut FacePair, finds: &mut Finds) -> Result<()> {
        /// If the solver cannot finish at one share of the tolerance, it tries the next.
        const SHARES: [f64; 4] = [1.0 / 8.0, 1.0 / 2.0, 1.0 / 4.0, 1.0 / 64.0];
        let faces = pair.faces;
        let (a, b) = (self.operands[0].surface(faces[0])?, self.operands[1].surface(faces[1])?);
        let b = if self.is_itself && faces[0] == faces[1] { a } else { b };
        let doubt = |found: &crate::Intersection| {
            let matters =
                |open: &&crate::Unresolved| self.may_hold(0, faces[0], open.a) && self.may_hold(1, faces[1], open.b);
            found.unresolved.iter().find(matters).map(|open| open.reason)
        };
        let mut found = self.solve(a, b, self.tolerance)?;
        for share in SHARES {
            if doubt(&found).is_some_and(|reason| !super::is_a_limit(reason)) {
                found =
                    self.solve(a, b, share * self.tolerance).ok().filter(|own| doubt(own).is_none()).unwrap_or(found);
            }
        }
        finds.doubts.extend(doubt(&found).map(|reason| Doubt::new(0, faces.map(Some), reason)));
        pair.coincides = !found.regions.is_empty();
        let mut add = |location: crate::Location, is_isolated: bool| {
            let places = [0, 1].map(|side| {
                let (operand, hint) = (&self.operands[side], Some([location.a, location.b][side].into()));
                operand.whereabouts(faces[side], operand.foot(faces[side], location.xyz.into(), hint).0, self.tolerance)
            });
            places.iter().all(|own| own.is_inside || own.is_near).then(|| {
                let mut node = self.node(location.xyz.into(), self.tolerance, faces.map(Some));
                node.is_firm &= is_isolated && places.iter().all(|own| own.is_inside);
                finds.nodes.push(node);
                finds.nodes.len() - 1
            })
        };
        for point in &found.points {
            add(point.location, true);
        }
        // A surface's border is on or outside an edge, and there the edge decides.
        let inner =
            |vertex: &crate::Vertex| (vertex.kind != VertexKind::Border).then(|| add(vertex.location, false)).flatten();
        let nodes: Vec<Option<usize>> = found.vertices.iter().map(inner).collect();
        for branch in found.branches {
            let (curve, contact, ends) =
                (branch.xyz.to_curve()?, branch.contact, branch.vertices.map(|vertex| nodes[vertex]));
            pair.tracks.push(Track { course: Course::Solved(Box::new(branch), curve), contact, ends });
        }
        Ok(())
    }
}
