//! From what the search has labelled to one graph.
//!
//! 1. [`leaves`] glues the leaves of the models where their boxes meet in the parameters.
//! 2. [`regions`] takes those that cover whole pieces of both surfaces.
//! 3. [`strata`] enters what the edges share with the other surface into the [`web`], the graph that is being built.
//! 4. [`zones`] reads each other set of leaves as a point, or as curves along its [`skeleton`].
//! 5. [`branches`] traces the crossings from their seeds, and leads their ends to what is there.
//! 6. [`tidy`] hides [`repeats`], runs the [`audit`], and removes the vertices that mark nothing.
//!
//! Two things are the same only if they are so in the parameters of both shapes: see [`identity`].

mod audit;
mod boxes;
pub(super) mod branches;
pub(super) mod identity;
mod junctions;
mod knots;
pub(super) mod leaves;
pub(super) mod open;
pub(super) mod regions;
mod repeats;
mod skeleton;
pub(super) mod strata;
pub(super) mod tidy;
pub(super) mod web;
pub(super) mod zones;
