//! What stops the reading of an entity, or of the whole file.

use std::cell::{Cell, RefCell};

use crate::body::Message;
use crate::body::sketch::Source;
use crate::error::{Error, ErrorKind, invalid};

/// How deeply entities, lists and assemblies may nest. Real files stay below twenty.
pub(in crate::format) const MAX_DEPTH: usize = 64;

/// The work that a byte of the file pays for. A unit is about one byte parsed, or one control point handled.
const WORK_PER_BYTE: usize = 64;

/// The work that any file may cause, since a few entities can call for a fine approximation.
const LEAST_WORK: usize = 1 << 26;

#[derive(Clone, Debug)]
pub(in crate::format) enum Fault {
    /// An entity cannot be used. The source is the innermost one that is known.
    Entity(Option<Source>, String),
    /// The file is refused.
    File(Error),
}

pub(in crate::format) type Read<T> = Result<T, Fault>;

impl From<Error> for Fault {
    /// What the kernel refuses is the fault of one entity.
    fn from(error: Error) -> Self {
        Self::Entity(None, error.to_string())
    }
}

impl Fault {
    pub fn limit(text: String) -> Self {
        Self::File(Error::new(ErrorKind::LimitExceeded, text))
    }

    pub fn cycle(Source { entity, line }: Source) -> Self {
        Self::File(invalid!("entity {entity} in line {line} refers to itself, directly or by way of others"))
    }

    pub fn too_deep(Source { entity, line }: Source) -> Self {
        Self::limit(format!("entity {entity} in line {line} is nested deeper than the limit of {MAX_DEPTH}"))
    }

    /// Blames `source`, unless an entity within it is to blame.
    pub fn at(self, source: Source) -> Self {
        match self {
            Self::Entity(None, text) => Self::Entity(Some(source), text),
            other => other,
        }
    }

    /// The error of a file that cannot do without the entity.
    pub fn into_error(self) -> Error {
        match self {
            Self::Entity(Some(Source { entity, line }), text) => invalid!("entity {entity} in line {line}: {text}"),
            Self::Entity(None, text) => invalid!("{text}"),
            Self::File(error) => error,
        }
    }
}

/// A [`Fault::Entity`] with a formatted message.
macro_rules! broken {
    ($($message:tt)+) => {
        $crate::format::exchange::Fault::Entity(None, format!($($message)+))
    };
}

pub(in crate::format) use broken;

/// The messages about a file, and what keeps its reading finite.
pub(in crate::format) struct Ledger {
    messages: RefCell<Vec<Message>>,
    work_left: Cell<usize>,
    /// The entities that are being read, the outermost first.
    open: RefCell<Vec<u64>>,
}

impl Ledger {
    pub fn for_size(bytes: usize) -> Self {
        let work = bytes.saturating_mul(WORK_PER_BYTE).saturating_add(LEAST_WORK);
        Self { messages: RefCell::default(), work_left: Cell::new(work), open: RefCell::default() }
    }

    pub fn spend(&self, work: usize) -> Read<()> {
        let refusal = || Fault::limit("the file uses its entities so often that it is above the limit of work".into());
        self.work_left.get().checked_sub(work).map(|left| self.work_left.set(left)).ok_or_else(refusal)
    }

    /// Reads an entity that may refer to others of its kind, and blames it for what goes wrong.
    pub fn within<T>(&self, source: Source, read: impl FnOnce() -> Read<T>) -> Read<T> {
        if self.open.borrow().contains(&source.entity) {
            return Err(Fault::cycle(source));
        }
        if self.open.borrow().len() >= MAX_DEPTH {
            return Err(Fault::too_deep(source));
        }
        self.open.borrow_mut().push(source.entity);
        let outcome = read();
        self.open.borrow_mut().pop();
        outcome.map_err(|fault| fault.at(source))
    }

    pub fn note(&self, source: Source, text: impl Into<String>) {
        self.messages.borrow_mut().push(Message::new(source, text));
    }

    /// Turns the fault of an entity into a message that the `what` at `source` is left out.
    pub fn excuse<T>(&self, what: &str, source: Source, outcome: Read<T>) -> Read<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Fault::Entity(cause, text)) => {
                self.note(cause.unwrap_or(source), format!("{text}; {what} {} is left out", source.entity));
                Ok(None)
            }
            Err(refusal) => Err(refusal),
        }
    }

    pub fn into_messages(self) -> Vec<Message> {
        self.messages.into_inner()
    }
}
