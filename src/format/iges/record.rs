//! The parameters of an entity, or of the global section, by their numbers in the standard.

use crate::format::exchange::{Read, broken, decoded, number, whole};
use crate::numeric::Vec3;

/// What ends a parameter, and what ends the last one.
pub(super) type Delimiters = [u8; 2];

/// A parameter that is left to its default.
const EMPTY: f64 = f64::NAN;

/// A parameter that is a string, or unreadable.
const NO_NUMBER: f64 = f64::INFINITY;

/// Parameter 0 of an entity is its type.
#[derive(Default)]
pub(super) struct Record {
    numbers: Vec<f64>,
    /// By rising index.
    strings: Vec<(usize, String)>,
}

/// The string that starts the text, as in `3Habc`, and what follows it.
///
/// Its count is of bytes, or of characters in a file that has been converted to UTF-8. If neither leads to a
/// delimiter, the count is wrong and the next delimiter ends the string.
fn hollerith<'a>(text: &'a [u8], delimiters: &Delimiters) -> Option<(&'a [u8], &'a [u8])> {
    let digits = text.iter().position(|byte| !byte.is_ascii_digit()).filter(|&digits| digits > 0)?;
    let rest = text[digits..].strip_prefix(b"H").or_else(|| text[digits..].strip_prefix(b"h"))?;
    let count: usize = str::from_utf8(&text[..digits]).ok()?.parse().ok()?;
    let is_end = |&end: &usize| {
        rest.get(end..).is_some_and(|after| after.trim_ascii_start().first().is_none_or(|own| delimiters.contains(own)))
    };
    let in_characters = || {
        // Only a string that has such a character before any delimiter is searched, which keeps the time linear.
        rest.iter().take_while(|own| !delimiters.contains(own)).find(|own| !own.is_ascii())?;
        let starts = (0..rest.len()).filter(|&i| !(0x80..0xc0).contains(&rest[i]));
        starts.take(LONGEST_CONVERTED).nth(count).filter(is_end)
    };
    let next_delimiter = || rest.iter().position(|own| delimiters.contains(own)).unwrap_or(rest.len());
    Some(rest.split_at(Some(count).filter(is_end).or_else(in_characters).unwrap_or_else(next_delimiter)))
}

/// The most characters of a string whose count is not of its bytes.
const LONGEST_CONVERTED: usize = 256;

fn value(word: &[u8]) -> f64 {
    let without_blanks = || number(&word.iter().copied().filter(|&byte| byte != b' ').collect::<Vec<_>>());
    if word.is_empty() { EMPTY } else { number(word).or_else(without_blanks).unwrap_or(NO_NUMBER) }
}

impl Record {
    pub fn parse(mut text: &[u8], delimiters: Delimiters) -> Self {
        let mut record = Self::default();
        loop {
            text = text.trim_ascii_start();
            let string = hollerith(text, &delimiters);
            if let Some((string, rest)) = string {
                record.strings.push((record.numbers.len(), decoded(string)));
                text = rest;
            }
            let length = text.iter().position(|own| *own == delimiters[0] || *own == delimiters[1]);
            let (word, rest) = text.split_at(length.unwrap_or(text.len()));
            record.numbers.push(if string.is_some() { NO_NUMBER } else { value(word.trim_ascii_end()) });
            match rest {
                [end, rest @ ..] if *end == delimiters[0] => text = rest,
                _ => return record,
            }
        }
    }

    /// A number, unless it is left to its default.
    pub fn given(&self, index: usize) -> Option<f64> {
        self.numbers.get(index).copied().filter(|value| value.is_finite())
    }

    /// A number that is zero by default.
    pub fn number(&self, index: usize) -> Read<f64> {
        match self.numbers.get(index) {
            None => Err(broken!("it has {} parameters, and needs more", self.numbers.len().saturating_sub(1))),
            Some(&NO_NUMBER) => Err(broken!("its parameter {index} is not a finite number")),
            Some(_) => Ok(self.given(index).unwrap_or(0.0)),
        }
    }

    /// A count, a flag or a pointer.
    pub fn whole(&self, index: usize) -> Read<usize> {
        let value = self.number(index)?;
        whole(value).ok_or_else(|| broken!("its parameter {index} is {value}, which is no count or pointer"))
    }

    /// The same where a record may end before it.
    pub fn whole_or_zero(&self, index: usize) -> Read<usize> {
        if index < self.numbers.len() { self.whole(index) } else { Ok(0) }
    }

    /// A count of things that the record goes on to list.
    pub fn count(&self, index: usize) -> Read<usize> {
        let count = self.whole(index)?;
        if count < self.numbers.len() { Ok(count) } else { Err(broken!("it has too few parameters for {count} items")) }
    }

    pub fn numbers(&self, first: usize, count: usize) -> Read<Vec<f64>> {
        (first..first.saturating_add(count)).map(|index| self.number(index)).collect()
    }

    /// The pointers that follow their count at `index`.
    pub fn list(&self, index: usize) -> Read<Vec<usize>> {
        (1..=self.count(index)?).map(|i| self.whole(index + i)).collect()
    }

    pub fn vector(&self, first: usize) -> Read<Vec3> {
        Ok(Vec3::new(self.number(first)?, self.number(first + 1)?, self.number(first + 2)?))
    }

    /// The same where trailing coordinates may be left out.
    pub fn vector_or_zero(&self, first: usize) -> Read<Vec3> {
        let at = |index: usize| if index < self.numbers.len() { self.number(index) } else { Ok(0.0) };
        Ok(Vec3::new(at(first)?, at(first + 1)?, at(first + 2)?))
    }

    /// A string, or else nothing.
    pub fn text(&self, index: usize) -> &str {
        self.strings.binary_search_by_key(&index, |own| own.0).map_or("", |found| &self.strings[found].1)
    }
}
