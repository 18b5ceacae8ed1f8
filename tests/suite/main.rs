//! Tests of the public interface. They are one program, so that they are linked once.

mod awkward;
mod bindings;
mod bodies;
mod body_queries;
mod booleans;
mod budgets;
#[cfg(feature = "cli")]
mod case_files;
mod certificates;
mod clashes;
#[cfg(feature = "cli")]
mod command;
mod conics;
mod contact;
mod creased;
mod curves;
mod factors;
#[cfg(all(feature = "cli", unix))]
mod files;
mod first_calls;
mod forms;
mod geometry;
mod graphs;
#[cfg(feature = "readers")]
mod iges;
#[cfg(feature = "readers")]
mod iges_structure;
mod invariants;
mod itself;
mod journals;
mod junctions;
mod lattice;
#[cfg(feature = "cli")]
mod meeting_commands;
mod meetings;
mod meshes;
#[cfg(feature = "cli")]
mod model_commands;
#[cfg(feature = "readers")]
mod model_files;
mod model_journals;
mod other_surfaces;
#[cfg(feature = "cli")]
mod point_files;
mod profiles;
mod queries;
mod real_input;
mod reasons;
mod regressions;
mod separation;
mod settings;
mod shapes;
mod short_contacts;
mod slices;
mod solids;
#[cfg(feature = "readers")]
mod step;
mod subdivision;
mod transversal;
#[cfg(feature = "readers")]
mod writers;
