//! Names what people type into a JSON file that JSON does not allow.

use crate::error::{Error, invalid};

/// The cause of the reader's `error` in `text`, if it is a common one.
pub(super) fn explain(text: &str, error: &serde_json::Error) -> Option<Error> {
    if text.trim().is_empty() {
        return Some(invalid!("the file is empty"));
    }
    if error.is_eof() {
        return Some(invalid!("the file is cut off, or lacks a closing bracket or quote: {error}"));
    }
    // The reader stops at a slip, or at the character after it.
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let (at, cause) = first_slip(text, line_start + error.column()).filter(|_| error.is_syntax())?;
    let (line, column) =
        (text[..at].matches('\n').count(), text[..at].chars().rev().take_while(|&c| c != '\n').count());
    Some(invalid!("line {}, column {}: {cause}", line + 1, column + 1))
}

/// The place and the cause of the first slip outside strings that starts no later than the byte `last`.
fn first_slip(text: &str, last: usize) -> Option<(usize, String)> {
    let mut at = 0;
    while at <= last {
        let rest = &text[at..];
        let (first, length) = (rest.chars().next()?, token_length(rest));
        let (token, after) = (&rest[..length], || rest[length..].trim_start());
        let cause = match first {
            '/' | '#' if rest.starts_with("//") || rest.starts_with("/*") || first == '#' => {
                Some("JSON has no comments; a case's remarks go under the key \"about\"".into())
            }
            ',' if after().starts_with([']', '}']) => Some("JSON allows no trailing comma; remove it".into()),
            '\'' | '‘' | '’' | '“' | '”' | '„' => {
                Some(format!("JSON has straight double quotes, and this is {first}"))
            }
            _ if is_in_word(first) => word_slip(token, after().starts_with(':')),
            _ if !first.is_ascii() => Some(format!("the character U+{:04X} is no part of JSON", u32::from(first))),
            _ => None,
        };
        if let Some(cause) = cause {
            return Some((at, cause));
        }
        at += length;
    }
    None
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "+-._".contains(c)
}

/// The bytes of the string, the word or the single character with which `rest` starts.
fn token_length(rest: &str) -> usize {
    let mut is_escaped = false;
    let mut closes = |&(_, c): &(usize, char)| {
        let closes = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    match rest.chars().next() {
        Some('"') => rest.char_indices().skip(1).find(&mut closes).map_or(rest.len(), |(at, _)| at + 1),
        Some(first) if !is_in_word(first) => first.len_utf8(),
        _ => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
    }
}

fn word_slip(word: &str, is_key: bool) -> Option<String> {
    if is_key {
        return Some(format!("the key {word:.40} needs double quotes"));
    }
    serde_json::from_str::<serde::de::IgnoredAny>(word).err()?;
    // Fortran writes the exponent of a double with a d.
    Some(match word.replace(['d', 'D'], "e").parse::<f64>() {
        Ok(number) if number.is_finite() => format!("{word:.40} is no number of JSON; write {number:?}"),
        Ok(_) => format!("{word:.40} is not finite, and JSON has no such number"),
        Err(_) => {
            format!("{word:.40} is no value of JSON, which has numbers, text in double quotes, true, false and null")
        }
    })
}
