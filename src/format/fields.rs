//! The lines of a table, their fields, and the numbers in those.

use crate::error::{Result, invalid};

/// Stands for any run of white space.
pub(super) const SPACES: char = ' ';

/// What may stand between fields. Those that a number or a name is less likely to hold come first.
pub(super) const SEPARATORS: [char; 5] = [';', '\t', '|', ',', SPACES];

/// What spreadsheets write where a formula has failed.
const FAULTS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"];

/// The digits of a group of thousands.
const GROUP: usize = 3;

/// Lines with any of the three usual ends, without the marks that joined files and DOS leave.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    let all = text.trim_end_matches('\u{1a}').lines().flat_map(|line| line.trim_end_matches('\r').split('\r'));
    all.map(|line| line.trim_start_matches('\u{feff}'))
}

pub(super) fn is_fault(text: &str) -> bool {
    FAULTS.iter().any(|fault| text.starts_with(fault))
}

/// The fields of a line, without their quotes and padding, up to a comment.
pub(super) fn split<'a>(line: &'a str, separator: char, fields: &mut Vec<&'a str>) -> Result<()> {
    let separates = |c: char| c == separator || separator == SPACES && c.is_whitespace();
    let unpadded =
        |text: &'a str| text.trim_start_matches(|c: char| c.is_whitespace() && (c != separator || c == SPACES));
    let is_comment = |text: &str| text.starts_with("# ") || text.starts_with("//");
    fields.clear();
    let mut rest = unpadded(line);
    while !rest.is_empty() && !is_comment(rest) {
        let (field, after) = if let Some(quoted) = rest.strip_prefix('"') {
            let refuse = |cause: &str| invalid!("column {}: {cause}", fields.len() + 1);
            let end = closing_quote(quoted).ok_or_else(|| refuse("the quote is not closed on its line"))?;
            let after = unpadded(&quoted[end + 1..]);
            if separator != SPACES && !after.is_empty() && !after.starts_with(separator) && !is_comment(after) {
                return Err(refuse("text follows the closing quote"));
            }
            (&quoted[..end], after)
        } else {
            let field = &rest[..rest.find(separates).unwrap_or(rest.len())];
            // A comment follows only a number, because a name may hold its marks.
            let mut marks = field.match_indices(['#', '/']).map(|mark| mark.0);
            rest.split_at(
                marks
                    .next()
                    .filter(|&at| is_comment(&rest[at..]) && is_number(field[..at].trim()))
                    .unwrap_or(field.len()),
            )
        };
        fields.push(field.trim());
        rest = unpadded(after.strip_prefix(separates).unwrap_or(after));
    }
    Ok(())
}

/// Two quotes in a row stand for one.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = text.find('"')?;
    while text[at + 1..].starts_with('"') {
        at += 2 + text[at + 2..].find('"')?;
    }
    Some(at)
}

/// It may have a decimal comma, Fortran's exponent, or a typographic minus.
fn number(text: &str) -> Option<f64> {
    let respelled = || text.replace(',', ".").replace(['d', 'D'], "e").replace('−', "-").parse().ok();
    text.parse().ok().or_else(|| respelled().filter(|_| !text.ends_with(',')))
}

pub(super) fn is_number(text: &str) -> bool {
    number(text).is_some()
}

/// The decimal marks that a file has used. With both, one of them might group thousands.
#[derive(Default)]
pub(super) struct Marks {
    /// The first line with a point, and with a comma.
    lines: [Option<usize>; 2],
    /// Whether some comma cannot be one that groups thousands.
    is_comma_decimal: bool,
}

impl Marks {
    /// The number in a field of this line, or what is wrong with it.
    pub fn number(&mut self, text: &str, line: usize) -> std::result::Result<f64, String> {
        let Some(value) = number(text) else {
            let is_grouped = is_number(&text.replace(['.', ',', '\'', '’', ' ', '\u{a0}', '\u{202f}'], ""));
            return Err(format!(
                "is no number{}",
                if is_grouped { "; write one, with no separators of thousands" } else { "" }
            ));
        };
        let Some(at) = text.bytes().position(|byte| byte == b'.' || byte == b',') else { return Ok(value) };
        let is_comma = text[at..].starts_with(',');
        if let Some(other) = self.lines[usize::from(!is_comma)] {
            let [own, theirs] = if is_comma { ["comma", "point"] } else { ["point", "comma"] };
            return Err(format!(
                "has a {own}, and line {other} a {theirs}; use one decimal mark, and none for thousands"
            ));
        }
        self.lines[usize::from(is_comma)].get_or_insert(line);
        self.is_comma_decimal |= is_comma && (text.len() - at - 1 != GROUP || !(1.0..1e3).contains(&value.abs()));
        Ok(value)
    }

    /// A warning if every comma could also group thousands.
    pub fn doubt(&self) -> Option<String> {
        let line = self.lines[1].filter(|_| !self.is_comma_decimal)?;
        Some(format!(
            "the commas in numbers, as in line {line}, are taken as decimal marks, and not as separators of thousands"
        ))
    }
}
