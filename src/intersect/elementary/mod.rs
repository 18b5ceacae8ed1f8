//! Closed forms for planes, quadrics and tori.
//!
//! 1. Both NURBS are recognised as such surfaces.
//! 2. [`positions`] and [`singular`] give the conics in which the whole surfaces meet, each with the width of the band around it that
//!    holds all contact.
//! 3. [`events`] finds where a conic passes the borders, seams and knot lines, and proves that its band passes them cleanly.
//! 4. [`arcs`] fits and bounds the parts that are inside both domains.
//!
//! A step that lacks its margin gives up, and the pair goes to the general solver.

mod analytic;
mod arcs;
mod events;
mod positions;
mod singular;
#[cfg(test)]
mod tests;

pub(crate) use analytic::AnalyticCurve;
pub(crate) use positions::{Common, Setting, Shared};

use self::singular::Figure;
use super::graph::Graph;
use super::pair::Pair;
use crate::control::Meter;
use crate::geometry::Elementary;
use crate::numeric::Vec3;

/// All that two surfaces share, if it has a closed form.
pub(super) fn intersect(pair: &Pair, meter: &mut Meter) -> Option<Graph> {
    let [a, b] = &pair.shapes;
    let are_near = (a.offset - b.offset).norm() <= a.spline.radius + b.spline.radius + pair.tolerance;
    (are_near && !pair.is_itself && meter.spend(1)).then_some(())?;
    let recognised = |side: usize| {
        Some(Elementary::of(pair.shapes[side].spline, pair.negligible())?.moved(pair.shapes[side].offset))
    };
    let surfaces = [recognised(0)?, recognised(1)?];
    // The origin is the middle of the smaller shape.
    let (size, touch) = (pair.size() + pair.same_place(), pair.resolution());
    let setting = Setting { centre: Vec3::zeros(), size, tolerance: pair.tolerance, touch };
    let [a, b] = [&surfaces[0].carrier, &surfaces[1].carrier];
    let Figure { curves, junctions } = match setting.common(a, b) {
        Some(Common::Some(curves)) => Figure { curves, ..Figure::default() },
        Some(Common::Everything | Common::NearMiss) => return None,
        None => setting.singular(a, b)?,
    };
    let mut graph = Graph::default();
    for shared in &curves {
        // A shallower crossing is read by a model of the gap.
        let is_pinched = shared.is_tangent || junctions.len() > 1;
        (shared.width < if is_pinched { f64::INFINITY } else { pair.straight(pair.size()) }).then_some(())?;
        if let Some(passage) = events::passage(pair, &surfaces, shared, &junctions)? {
            arcs::add(&mut graph, (pair, &surfaces), shared, &passage, meter)?;
        }
    }
    Some(graph)
}
