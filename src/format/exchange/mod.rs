//! Models from files: the calls, and the geometry that the STEP and the IGES reader share.

mod assembly;
mod boundary;
mod draft;
mod ends;
mod fault;
mod fit;
mod flat;
mod map;
mod nurbs;
mod profile;
mod sheet;
mod sweeps;
mod text;
mod track;

use std::path::Path;

pub(super) use assembly::{Assembly, telling};
pub(super) use draft::{Draft, turn_round};
pub(super) use fault::{Fault, Ledger, MAX_DEPTH, Read, broken};
pub(super) use map::Map;
pub(super) use nurbs::Nurbs;
pub(super) use sheet::{Form, Sheet, is_closed, part_of};
pub(super) use sweeps::ruled;
pub(super) use text::{decoded, number, whole};
pub(super) use track::{Law, Track};

use super::{iges, read_file, step};
use crate::api::Context;
use crate::body::sketch::Source;
use crate::body::{Message, Model};
use crate::error::{Result, invalid, require};

/// The units of length in which a model is read, each as its length in millimetres.
///
/// ```
/// let mut metres = nurbsx::Units::default();
/// metres.wanted = Some(1000.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Units {
    /// The unit of the model that is made. The default is the millimetre.
    pub wanted: Option<f64>,
    /// The unit of the file's numbers, in place of those that it states.
    pub in_file: Option<f64>,
}

impl Units {
    fn check(self) -> Result<()> {
        for (name, unit) in [("wanted", self.wanted), ("in_file", self.in_file)] {
            let unit = unit.unwrap_or(1.0);
            require!(unit > 0.0 && unit.is_finite(), "units.{name} = {unit} is not positive and finite");
        }
        Ok(())
    }

    /// The factor for a file's lengths. `stated` is asked for its unit, in millimetres, unless that is overridden.
    pub(super) fn factor(self, stated: impl FnOnce() -> Read<f64>) -> Read<f64> {
        Ok(self.in_file.map_or_else(stated, Ok)? / self.wanted.unwrap_or(1.0))
    }
}

/// Whether the bytes start as a STEP or an IGES file does, also under gzip.
pub(crate) fn is_model(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    step::is_step(&head) || iges::is_iges(&head)
}

impl Context {
    /// Reads the bodies of a STEP or an IGES file, which may be compressed by gzip. The content tells the format.
    ///
    /// A file that is no model, is cut off, has cyclic references or is past a limit is an error. An entity that a
    /// body needs and that cannot be used leaves one of the model's [messages](Model::messages), and the rest loads.
    pub fn read_model(&self, path: impl AsRef<Path>, units: Units) -> Result<Model> {
        let path = path.as_ref();
        units.check()?;
        read_file(path).and_then(|bytes| self.model_of(bytes, units)).map_err(|error| error.within(path.display()))
    }

    /// Does what [`Self::read_model`] does, on the bytes of a file.
    pub fn read_model_from_memory(&self, bytes: &[u8], units: Units) -> Result<Model> {
        units.check()?;
        self.model_of(bytes, units)
    }

    /// Takes the bytes, so that they are freed before the bodies are built.
    fn model_of(&self, bytes: impl AsRef<[u8]>, units: Units) -> Result<Model> {
        let text = text::unpacked(bytes.as_ref())?;
        let ledger = Ledger::for_size(text.len());
        let assembly = if step::is_step(&text) {
            step::read(&text, units, &ledger)
        } else if iges::is_iges(&text) {
            iges::read(&text, units, &ledger)
        } else {
            return Err(invalid!("the file is neither STEP nor IGES"));
        };
        drop(text);
        drop(bytes);
        let (sketches, instances) = assembly.and_then(|parts| parts.unfold(&ledger)).map_err(Fault::into_error)?;
        let mut messages = ledger.into_messages();
        if instances.is_empty() && messages.is_empty() {
            messages.push(Message::new(Source::default(), "the file has no solid, shell or face"));
        }
        Ok(Model::assemble(self, sketches, instances, messages))
    }
}
