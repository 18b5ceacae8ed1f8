//! Tests of the public interface. They are one program, so that they are linked once.

mod bindings;
mod certificates;
#[cfg(feature = "cli")]
mod command;
mod contact;
mod curves;
mod geometry;
mod invariants;
mod itself;
mod journals;
mod other_surfaces;
mod queries;
mod settings;
mod shapes;
mod subdivision;
mod transversal;
