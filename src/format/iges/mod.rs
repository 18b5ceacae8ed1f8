//! IGES files, up to version 5.3, in the usual form of 80 columns.

mod curves;
mod faces;
mod global;
mod index;
mod instances;
mod kinds;
mod owners;
mod record;
mod space;
mod splines;
mod structure;
mod surfaces;
mod topology;

pub(super) use index::is_iges;

use super::exchange::{Assembly, Ledger, Read, Units};

pub(super) fn read(text: &[u8], units: Units, ledger: &Ledger) -> Read<Assembly> {
    let file = index::File::index(text, ledger)?;
    let length = units.factor(|| Ok(file.global.millimetres(ledger)))?;
    structure::Structure::read(space::Space { file: &file, length, keeps_parameters: false })
}
