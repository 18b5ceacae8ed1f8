//! The choice of a solver for two NURBS.

use super::graph::Graph;
use super::pair::Pair;
use super::{curve, elementary, surface};
use crate::control::Control;
use crate::search::{Candidate, Forest, Open, candidates};

/// Two surfaces with their answer in closed form, or after the walk down their hierarchies.
pub(crate) struct Prepared<'a> {
    pub pair: Pair<'a>,
    pub candidates: Vec<Candidate>,
    unresolved: Vec<Open>,
    closed_form: Option<Graph>,
}

impl<'a> Prepared<'a> {
    pub fn new(pair: Pair<'a>, control: &Control) -> Self {
        match elementary::intersect(&pair, &mut control.meter(surface::STAGES)) {
            None => Self::searched(pair, control),
            closed_form => Self { pair, candidates: Vec::new(), unresolved: Vec::new(), closed_form },
        }
    }

    /// For the general solver, whatever the surfaces are.
    pub fn searched(pair: Pair<'a>, control: &Control) -> Self {
        let (pair, mut unresolved) = (Pair { distances: pair.for_surfaces(), ..pair }, Vec::new());
        let mut candidates =
            candidates(&pair.shapes, pair.apart(), &mut control.meter(surface::STAGES), &mut unresolved);
        candidates.retain(|candidate| !pair.is_itself || candidate.patches[0] <= candidate.patches[1]);
        Self { pair, candidates: candidates.into_vec(), unresolved, closed_form: None }
    }

    pub fn graph(&self, starts: Option<&surface::Starts>, control: &Control) -> Graph {
        let general = || surface::intersect(&self.pair, (&self.candidates, &self.unresolved), starts, control);
        self.closed_form.clone().unwrap_or_else(general)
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
