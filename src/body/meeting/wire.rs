//! A curve against a body.

use super::nodes::contacts;
use super::piercing::pierce;
use super::{Meeting, STRAYING};
use crate::body::tree::{meet, widened};
use crate::error::Result;
use crate::geometry::Spline;
use crate::intersect::Status;

/// A point or a stretch of a curve that is on a face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurveContact {
    /// The curve's parameters at its two ends, which are equal for a point.
    pub range: [f64; 2],
    /// The face. At an edge or a vertex it is one of those that meet there.
    pub face: usize,
    /// The [parameters](crate::Face) of its two ends on that face.
    pub parameters: [[f64; 2]; 2],
}

impl Meeting<'_> {
    /// The contacts of a curve with the first body, by rising parameter.
    pub fn wire(&self, curve: &Spline) -> Result<(Vec<CurveContact>, Status)> {
        let (operand, corners, mut faces) = (&self.operands[0], widened(curve.bounds(), self.tolerance), Vec::new());
        operand.part.face_tree().meeting(corners, |face| faces.push(face));
        faces.sort_unstable();
        let (mut all, mut status) = (Vec::new(), Status::Complete);
        for found in self.control.map(&faces, |&face| self.wire_on_face(curve, face)) {
            let (own, is_complete) = found?;
            all.extend(own);
            status = if is_complete { status } else { Status::Partial };
        }
        // Neighbouring faces both find what is at their common edge.
        all.sort_by(|a, b| a.range[0].total_cmp(&b.range[0]).then(b.range[1].total_cmp(&a.range[1])));
        let point = |t: f64| curve.jet([t, 0.0]).point;
        let is_within = |own: &CurveContact, other: &CurveContact| {
            let reach = STRAYING * self.tolerance
                + 2.0
                    * [own, other]
                        .iter()
                        .map(|own| operand.part.faces[own.face].trim.widest_gap)
                        .fold(f64::INFINITY, f64::min);
            own.range.iter().all(|&t| {
                let nearest = t.clamp(other.range[0], other.range[1]);
                [t, 0.5 * (t + nearest)].iter().all(|&t| (point(t) - point(nearest)).norm() <= reach)
            })
        };
        let mut kept: Vec<CurveContact> = Vec::new();
        for own in all {
            if !kept.last().is_some_and(|last| is_within(&own, last)) {
                kept.pop_if(|last| is_within(last, &own));
                kept.push(own);
            }
        }
        Ok((kept, status))
    }

    fn wire_on_face(&self, curve: &Spline, face: usize) -> Result<(Vec<CurveContact>, bool)> {
        let (operand, mut is_complete, mut found) = (&self.operands[0], true, Vec::new());
        let own = &operand.part.faces[face];
        let mut solve = |other: &Spline, tolerance: f64| -> Result<Vec<[f64; 2]>> {
            let found = self.solve(curve, other, tolerance)?;
            is_complete &= found.unresolved.is_empty();
            Ok(contacts(&found).map(|ends| ends.map(|end| end.0)).collect())
        };
        let ranges = match pierce(curve, &own.chart.carrier, self.tolerance, self.tolerance) {
            Some(ranges) => ranges.to_vec(),
            None => solve(operand.surface(face)?, self.tolerance)?,
        };
        // A curve that lies in the surface leaves the face at its edges, and one that misses a spline may pass through a gap.
        let mut cuts: Vec<[f64; 2]> = Vec::new();
        if own.chart.spline().is_some() || ranges.iter().any(|range| range[0] < range[1]) {
            for (edge, gap) in own.uses().map(|(edge, _)| (edge, operand.part.edges[edge].gap)) {
                let reach = self.tolerance + 2.0 * gap;
                if meet(&widened(operand.part.edges[edge].corners, reach), &curve.bounds()) {
                    cuts.extend(solve(operand.curve(edge), reach)?);
                }
            }
        }
        let at = |t: f64| operand.foot(face, curve.jet([t, 0.0]).point, None).0;
        let mut add = |range: [f64; 2]| {
            found.push(CurveContact { range, face, parameters: range.map(|t| own.chart.wrapped(at(t)).into()) })
        };
        for [from, to] in ranges {
            let inner = cuts.iter().flatten().copied().filter(|&t| from < t && t < to);
            let mut stops: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
            stops.sort_by(f64::total_cmp);
            for pair in stops.windows(2) {
                let place = operand.whereabouts(face, at(0.5 * (pair[0] + pair[1])), self.tolerance);
                if place.is_inside || place.is_near {
                    add([pair[0], pair[1]]);
                }
            }
        }
        cuts.into_iter().for_each(add);
        Ok((found, is_complete))
    }
}
