//! The context, and the intersection calls on it.

mod calls;
mod context;
mod pool;

pub use calls::ListedIntersection;
pub(crate) use context::DEFAULT_WORK;
pub use context::{Backend, Context, Method, Tolerance};
pub(crate) use context::{Call, Recorder};
