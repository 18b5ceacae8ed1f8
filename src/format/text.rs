//! The text of a file, however it was saved.

use std::borrow::Cow;

use crate::error::{Result, invalid, require};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. JSON starts with an ASCII
/// character, so a zero among the first two bytes tells UTF-16 and its order.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            Err(invalid!("the file is in UTF-32; save it as UTF-8"))
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] => Ok(String::from_utf8_lossy(rest)),
        [0xFF, 0xFE, rest @ ..] | rest @ [_, 0, ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, ..] => utf16(rest, u16::from_be_bytes),
        // Bytes of another code page can only stand in remarks, which are not used.
        _ => Ok(String::from_utf8_lossy(bytes)),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'_, str>> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    require!(rest.is_empty(), "the file is in UTF-16 and ends in the middle of a character");
    Ok(String::from_utf16_lossy(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>()).into())
}
