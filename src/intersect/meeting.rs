//! What a curve shares with a shape.

use super::Contact;
use super::pair::Sites;
use super::span::Span;

/// One thing that a curve shares with a shape.
pub(crate) struct Meeting {
    pub form: Form,
    /// The places before and after it at which the curve parts from the shape, or ends. A plain crossing has none.
    pub fades: [Option<Sites>; 2],
}

pub(crate) enum Form {
    Point(Sites, Contact),
    /// A stretch along which the curve lies in the shape.
    Run(Vec<Span>),
}

impl Meeting {
    pub fn point(sites: Sites, contact: Contact) -> Self {
        Self { form: Form::Point(sites, contact), fades: [None; 2] }
    }

    /// Its point, or the first of its run.
    pub fn start(&self) -> Sites {
        match &self.form {
            Form::Point(sites, _) => *sites,
            Form::Run(spans) => spans[0].start(),
        }
    }
}
