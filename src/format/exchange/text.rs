//! The text of a model file, however it was saved.

use std::borrow::Cow;

use flate2::read::MultiGzDecoder;

use crate::error::Result;
use crate::format::files::{read_all, within_limit};

const GZIP: [u8; 2] = [0x1f, 0x8b];
const UTF8_MARK: [u8; 3] = [0xef, 0xbb, 0xbf];

/// Enough of a file's start to tell its format, past any comments.
const HEAD: u64 = 1 << 16;

/// Without its byte-order mark, and as UTF-8 if it was UTF-16.
fn narrowed(bytes: Cow<[u8]>) -> Cow<[u8]> {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        let text: String = char::decode_utf16(units).map(|read| read.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
        Cow::Owned(text.into_bytes())
    };
    match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        rest @ [1..=255, 0, 1..=255, 0, ..] => wide(rest, u16::from_le_bytes),
        rest @ [0, 1..=255, 0, 1..=255, ..] => wide(rest, u16::from_be_bytes),
        all => all.strip_prefix(&UTF8_MARK).map(|rest| Cow::Owned(rest.to_vec())).unwrap_or(bytes),
    }
}

pub(super) fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    within_limit(bytes)?;
    if !bytes.starts_with(&GZIP) {
        return Ok(narrowed(bytes.into()));
    }
    Ok(narrowed(read_all(MultiGzDecoder::new(bytes)).map_err(|error| error.within("gzip"))?.into()))
}

/// The start of what [`unpacked`] gives, as far as it can be read.
pub(super) fn head(bytes: &[u8]) -> Cow<'_, [u8]> {
    use std::io::Read;
    if !bytes.starts_with(&GZIP) {
        return narrowed(bytes[..bytes.len().min(HEAD as usize)].into());
    }
    let mut start = Vec::new();
    drop(MultiGzDecoder::new(bytes).take(HEAD).read_to_end(&mut start));
    narrowed(start.into())
}

/// A name as UTF-8 if it is that, and else as Latin-1.
pub(in crate::format) fn decoded(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), str::to_owned)
}

/// A finite number, whose exponent may be marked by a D.
pub(in crate::format) fn number(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?;
    text.parse().or_else(|_| text.replace(['D', 'd'], "E").parse()).ok().filter(|value: &f64| value.is_finite())
}

/// A count or an index, which some files write with a decimal point.
pub(in crate::format) fn whole(value: f64) -> Option<usize> {
    (value >= 0.0 && value <= f64::from(u32::MAX) && value.fract() == 0.0).then_some(value as usize)
}
