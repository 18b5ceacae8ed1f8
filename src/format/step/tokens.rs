//! The words and values of ISO 10303-21. A line may end anywhere, also within a word.

use std::borrow::Cow;

use crate::format::exchange::{MAX_DEPTH, Read, broken, decoded, number};

#[derive(Clone, Debug, Default)]
pub(super) enum Value<'a> {
    /// Left out, or derived.
    #[default]
    Null,
    Reference(u64),
    Number(f64),
    /// Between its quotes, and still encoded.
    Text(&'a [u8]),
    /// An enumeration, without its dots.
    Word(Cow<'a, str>),
    List(Vec<Value<'a>>),
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub text: &'a [u8],
    pub at: usize,
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl<'a> Cursor<'a> {
    /// Skips blanks and comments, and gives the next byte.
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                ..=b' ' => self.at += 1,
                b'/' if self.text.get(self.at + 1) == Some(&b'*') => {
                    let length = self.text[self.at + 2..].windows(2).position(|pair| pair == b"*/");
                    self.at = length.map_or(self.text.len(), |length| self.at + length + 4);
                }
                byte => return Some(byte),
            }
        }
    }

    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// The longest run of bytes of a class, without the line ends in it.
    #[inline]
    fn run(&mut self, is_member: impl Fn(u8) -> bool) -> Cow<'a, [u8]> {
        let rest = &self.text[self.at..];
        let length = rest.iter().position(|&byte| !is_member(byte)).unwrap_or(rest.len());
        if !rest[length..].iter().find(|&&byte| !is_line_end(byte)).is_some_and(|&byte| is_member(byte)) {
            self.at += length;
            return rest[..length].into();
        }
        let length = rest.iter().position(|&byte| !is_member(byte) && !is_line_end(byte)).unwrap_or(rest.len());
        self.at += length;
        rest[..length].iter().copied().filter(|&byte| !is_line_end(byte)).collect()
    }

    /// A keyword in capitals, which is empty if there is none.
    pub fn keyword(&mut self) -> Cow<'a, str> {
        self.peek();
        match self.run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!')) {
            Cow::Borrowed(word) if !word.iter().any(u8::is_ascii_lowercase) => {
                str::from_utf8(word).unwrap_or("").into()
            }
            word => decoded(&word).to_ascii_uppercase().into(),
        }
    }

    /// The number after a `#`.
    pub fn id(&mut self) -> Option<u64> {
        let digits = self.run(|byte| byte.is_ascii_digit());
        let id = digits.iter().try_fold(0_u64, |id, digit| id.checked_mul(10)?.checked_add(u64::from(digit - b'0')));
        id.filter(|_| !digits.is_empty())
    }

    /// The string whose opening quote has been taken. Some exporters do not double a quote within a name, so one ends
    /// the string only where a value can end.
    fn string(&mut self) -> Option<&'a [u8]> {
        let start = self.at;
        loop {
            let quote = self.at + self.text[self.at..].iter().position(|&byte| byte == b'\'')?;
            self.at = quote + 1;
            if self.text.get(self.at) == Some(&b'\'') {
                self.at += 1;
            } else if matches!(self.text[self.at..].trim_ascii_start(), [b',' | b')' | b';', ..] | [b'/', b'*', ..]) {
                return Some(&self.text[start..quote]);
            }
        }
    }

    /// Moves past the next semicolon that is in no string or comment, if there is one.
    pub fn skip_statement(&mut self) -> Option<()> {
        loop {
            self.at += memchr::memchr3(b';', b'\'', b'/', &self.text[self.at..])?;
            if self.take(b';') {
                return Some(());
            } else if self.take(b'\'') {
                self.string()?;
            } else {
                self.take(b'/');
            }
        }
    }

    /// The values between a pair of brackets.
    pub fn list(&mut self, depth: usize) -> Read<Vec<Value<'a>>> {
        if depth > MAX_DEPTH {
            return Err(broken!("its lists are nested deeper than the limit of {MAX_DEPTH}"));
        }
        if !self.take(b'(') {
            return Err(self.unexpected());
        }
        let mut values = Vec::new();
        while !self.take(b')') {
            values.push(self.value(depth)?);
            if !self.take(b',') && self.peek() != Some(b')') {
                return Err(self.unexpected());
            }
        }
        Ok(values)
    }

    fn value(&mut self, depth: usize) -> Read<Value<'a>> {
        let first = self.peek().ok_or_else(|| self.unexpected())?;
        let is_fraction = first == b'.' && self.text.get(self.at + 1).is_some_and(u8::is_ascii_digit);
        let before = *self;
        let value = match first {
            b'(' => Some(Value::List(self.list(depth + 1)?)),
            b',' => Some(Value::Null),
            _ if is_fraction || matches!(first, b'0'..=b'9' | b'+' | b'-') => {
                number(&self.run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'+' | b'-')))
                    .map(Value::Number)
            }
            // The name of a measure's type says nothing that its place does not.
            _ if first.is_ascii_alphabetic() => {
                self.keyword();
                Some(self.list(depth + 1)?.pop().unwrap_or_default())
            }
            _ => {
                self.at += 1;
                match first {
                    b'$' | b'*' => Some(Value::Null),
                    b'#' => self.id().map(Value::Reference),
                    b'\'' => self.string().map(Value::Text),
                    b'.' => Some(Value::Word(self.keyword())).filter(|_| self.take(b'.')),
                    b'"' => Some(self.keyword()).filter(|_| self.take(b'"')).map(|_| Value::Null),
                    _ => None,
                }
            }
        };
        value.ok_or_else(|| before.unexpected())
    }

    fn unexpected(&self) -> crate::format::exchange::Fault {
        /// Enough to find the place by.
        const QUOTED: usize = 16;
        let rest = &self.text[self.at..];
        broken!("its syntax is wrong at {:?}", decoded(&rest[..rest.len().min(QUOTED)]))
    }
}

/// The characters of a string, with its doubled quotes and its escapes resolved.
pub(super) fn unescaped(raw: &[u8]) -> String {
    let text = decoded(raw).replace(['\r', '\n'], "").replace("''", "'");
    let (mut rest, mut plain) = (text.as_str(), String::new());
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        let (characters, next) = escape(after).unwrap_or(("\\".into(), after));
        plain.push_str(&characters);
        rest = next;
    }
    plain + rest
}

/// What the escape after a backslash stands for, and the text that follows it.
fn escape(text: &str) -> Option<(String, &str)> {
    let codes = |width: usize| {
        let length = text.get(3..)?.find('\\')?;
        let code = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        let codes: Option<Vec<_>> = text.as_bytes()[3..][..length].chunks(width).map(code).collect();
        codes.zip(text[3 + length..].strip_prefix("\\X0\\"))
    };
    match text.as_bytes() {
        [b'\\', ..] => Some(("\\".into(), &text[1..])),
        [b'S', b'\\', low @ ..=0x7f, ..] => Some((char::from(low | 0x80).into(), &text[3..])),
        [b'P', b'A'..=b'I', b'\\', ..] => Some((String::new(), &text[3..])),
        [b'X', b'\\', ..] => Some((char::from(u8::from_str_radix(text.get(2..4)?, 16).ok()?).into(), &text[4..])),
        [b'X', b'2', b'\\', ..] => codes(4).map(|(units, rest)| {
            (String::from_utf16_lossy(&units.iter().map(|&unit| unit as u16).collect::<Vec<_>>()), rest)
        }),
        [b'X', b'4', b'\\', ..] => {
            codes(8).map(|(codes, rest)| (codes.into_iter().filter_map(char::from_u32).collect(), rest))
        }
        _ => None,
    }
}
