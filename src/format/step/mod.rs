//! STEP files (ISO 10303-21) with the boundary models of AP203, AP214 and AP242.

mod curves;
mod index;
mod items;
mod links;
mod products;
mod record;
mod shells;
mod space;
mod surfaces;
mod tokens;
mod units;

pub(super) use index::is_step;

use super::exchange::{Assembly, Ledger, Read, Units};

pub(super) fn read(text: &[u8], units: Units, ledger: &Ledger) -> Read<Assembly> {
    products::Products::read(&index::File::index(text, ledger)?, units)
}
