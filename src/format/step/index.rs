//! Where each entity of a file is. One pass finds them, and only those that are needed are parsed.

use std::borrow::Cow;

use super::record::Record;
use super::tokens::Cursor;
use crate::body::sketch::Source;
use crate::error::invalid;
use crate::format::exchange::{Fault, Ledger, Read, broken};

const START: &str = "ISO-10303-21";
const END: &str = "END-ISO-10303-21";

#[derive(Clone, Copy)]
struct Entry {
    id: u64,
    /// The offset past its equals sign. The limit on a file's size makes it fit.
    start: u32,
    line: u32,
}

pub(super) struct File<'a> {
    text: &'a [u8],
    /// By rising number.
    entries: Vec<Entry>,
    /// The numbers that more than one entity has.
    repeated: Vec<u64>,
    pub ledger: &'a Ledger,
}

pub(in crate::format) fn is_step(text: &[u8]) -> bool {
    Cursor { text, at: 0 }.keyword() == START
}

/// Counts lines up to rising offsets.
struct Lines<'a> {
    text: &'a [u8],
    /// A carriage return in a file that has no line feed.
    end: u8,
    at: usize,
    line: u32,
}

impl Lines<'_> {
    fn at(&mut self, offset: usize) -> u32 {
        self.line += memchr::memchr_iter(self.end, &self.text[self.at..offset]).count() as u32;
        self.at = offset;
        self.line
    }
}

impl<'a> File<'a> {
    pub fn index(text: &'a [u8], ledger: &'a Ledger) -> Read<Self> {
        let (mut cursor, mut entries) = (Cursor { text, at: 0 }, Vec::new());
        let mut lines = Lines { text, end: if text.contains(&b'\n') { b'\n' } else { b'\r' }, at: 0, line: 1 };
        let mut is_external = false;
        loop {
            let is_entity = cursor.take(b'#');
            let line = lines.at(cursor.at);
            if is_entity {
                // One whose number cannot be read is reported as missing where it is needed.
                match cursor.id().filter(|_| cursor.take(b'=')) {
                    Some(entity) if is_external => {
                        let text = "it refers to another file, which is not followed";
                        ledger.note(Source { entity, line: line.into() }, text);
                    }
                    Some(id) => entries.push(Entry { id, start: cursor.at as u32, line }),
                    None => {}
                }
            } else {
                match &*cursor.keyword() {
                    END => break,
                    "REFERENCE" => is_external = true,
                    "ENDSEC" => is_external = false,
                    _ => {}
                }
            }
            let cut_off =
                || Fault::File(invalid!("the file is cut off: it ends at or after line {line} without {END}"));
            cursor.skip_statement().ok_or_else(cut_off)?;
        }
        entries.sort_unstable_by_key(|entry| (entry.id, entry.start));
        let body = |entry: &Entry| {
            let mut cursor = Cursor { text, at: entry.start as usize };
            cursor.skip_statement();
            &text[entry.start as usize..cursor.at]
        };
        let differ = |pair: &&[Entry]| pair[0].id == pair[1].id && body(&pair[0]) != body(&pair[1]);
        let repeated = entries.windows(2).filter(differ).map(|pair| pair[0].id).collect();
        entries.dedup_by_key(|entry| entry.id);
        Ok(Self { text, entries, repeated, ledger })
    }

    fn entry(&self, id: u64) -> Option<&Entry> {
        // Most files number their entities without gaps.
        let guess = self.entries.get(usize::try_from(id.checked_sub(self.entries.first()?.id)?).unwrap_or(usize::MAX));
        let search = || self.entries.binary_search_by_key(&id, |entry| entry.id).ok().map(|index| &self.entries[index]);
        guess.filter(|entry| entry.id == id).or_else(search)
    }

    /// The line is zero if the file has no such entity.
    pub fn source(&self, id: u64) -> Source {
        Source { entity: id, line: self.entry(id).map_or(0, |entry| entry.line.into()) }
    }

    fn name_at(&self, entry: &Entry) -> Cow<'a, str> {
        let mut cursor = Cursor { text: self.text, at: entry.start as usize };
        cursor.take(b'(');
        cursor.keyword()
    }

    /// Each entity's number and type; for a complex entity, its first type.
    pub fn names(&self) -> impl Iterator<Item = (u64, Cow<'a, str>)> {
        self.entries.iter().map(|entry| (entry.id, self.name_at(entry)))
    }

    pub fn record(&self, id: u64) -> Read<Record<'a>> {
        let entry = self.entry(id).ok_or_else(|| broken!("it refers to #{id}, which the file does not have"))?;
        let source = Source { entity: id, line: entry.line.into() };
        if self.repeated.binary_search(&id).is_ok() {
            return Err(broken!("several entities have this number").at(source));
        }
        let mut cursor = Cursor { text: self.text, at: entry.start as usize };
        let record = Record::parse(&mut cursor, source);
        self.ledger.spend(cursor.at - entry.start as usize)?;
        record.map_err(|fault| fault.at(source))
    }

    /// Reads an entity, which is blamed for what goes wrong and must not lead back to itself.
    pub fn with<T>(&self, id: u64, read: impl FnOnce(&Record<'a>) -> Read<T>) -> Read<T> {
        let record = self.record(id)?;
        self.ledger.within(record.source, || read(&record))
    }
}
