//! Tests of the public interface. They are one program, so that they are linked once.

mod contact;
mod curves;
mod invariants;
mod shapes;
mod transversal;
