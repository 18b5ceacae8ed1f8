//! The C ABI: translation only. cbindgen writes `nurbsx.h` from this module, so the comments on its
//! items are the C manual, and `cbindgen.toml` holds the rules that are common to all functions.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod bodies;
mod certificates;
mod clashes;
mod conics;
mod context;
mod descriptor;
mod environment;
mod faces;
mod guard;
mod implicit;
mod intersect;
mod journal;
mod knowledge;
mod meetings;
mod meshes;
mod models;
mod pairs;
mod points;
mod queries;
mod rays;
mod replays;
mod result;
mod separation;
mod shapes;
mod slices;
mod status;
