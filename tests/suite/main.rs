//! Tests of the public interface. They are one program, so that they are linked once.

mod awkward;
mod bindings;
mod budgets;
#[cfg(feature = "cli")]
mod case_files;
mod certificates;
#[cfg(feature = "cli")]
mod command;
mod contact;
mod creased;
mod curves;
mod factors;
#[cfg(all(feature = "cli", unix))]
mod files;
mod first_calls;
mod forms;
mod geometry;
mod invariants;
mod itself;
mod journals;
mod lattice;
mod other_surfaces;
mod profiles;
mod queries;
mod real_input;
mod reasons;
mod regressions;
mod separation;
mod settings;
mod shapes;
mod subdivision;
mod transversal;
