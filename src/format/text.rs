//! The text of a file, however it was saved, and numbers as text.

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

/// A number for people, with at most this many digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{:.*e}", digits - 1, value + 0.0).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// Whether the first character is one that opens JSON or a comment in it, or there is none.
pub(crate) fn may_be_json(bytes: &[u8]) -> bool {
    decode(bytes).map_or(true, |text| text.trim_start().chars().next().is_none_or(|first| "{[/".contains(first)))
}

/// Text as it may stand between tags. What XML does not allow becomes a space.
pub(super) fn in_xml(text: &str) -> String {
    let allowed = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
