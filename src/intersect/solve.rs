//! The choice of a solver for two NURBS.

use super::graph::Graph;
use super::pair::Pair;
use super::{curve, surface};
use crate::control::Control;
use crate::search::{Candidate, Forest, Open, candidates};

/// Two surfaces after the walk down their hierarchies.
pub(crate) struct Prepared<'a> {
    pub pair: Pair<'a>,
    pub candidates: Vec<Candidate>,
    unresolved: Vec<Open>,
}

impl<'a> Prepared<'a> {
    pub fn new(pair: Pair<'a>, control: &Control) -> Self {
        let (pair, mut unresolved) = (Pair { distances: pair.for_surfaces(), ..pair }, Vec::new());
        let mut candidates =
            candidates(&pair.shapes, pair.apart(), &mut control.meter(surface::STAGES), &mut unresolved);
        candidates.retain(|candidate| !pair.is_itself || candidate.patches[0] <= candidate.patches[1]);
        Self { pair, candidates, unresolved }
    }

    pub fn graph(&self, starts: Option<&surface::Starts>, control: &Control) -> Graph {
        surface::intersect(&self.pair, (&self.candidates, &self.unresolved), starts, control)
    }
}

/// What two NURBS share, of which the first is a curve or neither is, on the processor and by the default method.
pub(super) fn graph_of(pair: &Pair, control: &Control) -> Graph {
    if pair.shapes[0].spline.is_curve() {
        let [own, target] = &mut pair.shapes.map(Forest::new);
        curve::intersect(pair, curve::Route::Quick, (own, target), &mut control.meter(1))
    } else {
        Prepared::new(*pair, control).graph(None, control)
    }
}
