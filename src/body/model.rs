//! Several placed bodies.

use std::sync::{Arc, OnceLock};

use super::scales::Scales;
use super::sketch::{Claim, Instance, Sketch, Source};
use super::tree::{Tree, moved, widened};
use super::{Body, Recipe};
use crate::api::Context;
use crate::control::Control;

/// What a file has that could not be taken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// The entity's number in STEP, or the sequence number of its directory entry in IGES.
    pub entity: u64,
    /// Its line in the file, from 1.
    pub line: u64,
    /// The cause, and what is left out for it.
    pub text: String,
}

impl Message {
    pub(crate) fn new(Source { entity, line }: Source, text: impl Into<String>) -> Self {
        Self { entity, line, text: text.into() }
    }
}

/// The placed bodies of a file or of a host.
#[derive(Clone, Debug)]
pub struct Model {
    bodies: Vec<Body>,
    messages: Vec<Message>,
    prepared: OnceLock<Arc<Prepared>>,
}

/// What all queries of a model share.
#[derive(Debug)]
pub(super) struct Prepared {
    /// The bodies' boxes in the world, with their gaps and default tolerances.
    pub tree: Tree,
    /// The rounding of a point of any body.
    pub noise: f64,
    pub has_solid: bool,
    /// The first body that was given as a solid, and is none.
    pub first_broken: Option<usize>,
}

impl From<Body> for Model {
    fn from(body: Body) -> Self {
        Self::new(vec![body])
    }
}

impl Model {
    /// Builds each sketch once, and places it. One that cannot be built adds a message.
    pub(crate) fn assemble(
        context: &Context,
        sketches: Vec<Sketch>,
        instances: Vec<Instance>,
        mut messages: Vec<Message>,
    ) -> Self {
        let count = sketches.len();
        let parts: Vec<Vec<Body>> = context.controlled(|control| {
            let build = |(index, sketch): (usize, Sketch)| {
                let (source, before) = (sketch.source, messages.len());
                let (parts, failures) = Recipe::new(sketch, None).build(&Control { progress: None, ..*control });
                messages.extend(
                    failures.iter().map(|own| Message::new(own.source, format!("the face is left out: {}", own.error))),
                );
                if parts.is_empty() && messages.len() == before {
                    messages.push(Message::new(source, "the body is left out: it has no face of any size"));
                }
                control.report([0.0, 1.0], index + 1, count);
                parts
            };
            sketches.into_iter().enumerate().map(build).collect()
        });
        let place = |Instance { sketch, name, placement }: Instance| {
            let name: Arc<str> = name.into();
            parts[sketch].iter().map(move |part| Body { placement, name: name.clone(), ..part.clone() })
        };
        Self { messages, ..Self::new(instances.into_iter().flat_map(place).collect()) }
    }

    /// A model of these bodies, which keep their order.
    pub fn new(bodies: Vec<Body>) -> Self {
        Self { bodies, messages: Vec::new(), prepared: OnceLock::new() }
    }

    pub(super) fn prepared(&self) -> &Prepared {
        let corners = |Body { part, placement, .. }: &Body| {
            widened(moved(part.corners, placement), 2.0 * part.scales.tolerance())
        };
        self.prepared.get_or_init(|| {
            let tree = Tree::new(self.bodies.iter().map(corners));
            Arc::new(Prepared {
                noise: Scales::new(tree.whole()).noise / 8.0,
                has_solid: self.bodies.iter().any(|body| body.part.is_solid()),
                first_broken: self
                    .bodies
                    .iter()
                    .position(|body| body.part.claim == Claim::Solid && !body.part.is_solid()),
                tree,
            })
        })
    }

    /// The same, with the messages of another after its own.
    #[cfg(feature = "cli")]
    pub(crate) fn with_messages_of(mut self, other: &Self) -> Self {
        let told = |own: &Message| Message { text: format!("in the second model, {}", own.text), ..own.clone() };
        self.messages.extend(other.messages.iter().map(told));
        self
    }

    /// Its bodies, in the order of the file.
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// What of the file is left out. The model is partial if there is any.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }
}
