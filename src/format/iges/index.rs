//! The sections of a file, and its directory. An entity's parameters are parsed only when they are needed.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::global::Global;
use super::kinds::{self, Role};
use super::record::Record;
use crate::body::sketch::Source;
use crate::error::invalid;
use crate::format::exchange::{Fault, Ledger, Read, broken, decoded};

const COLUMNS: usize = 80;

/// The columns before a line's letter and sequence number.
const DATA_COLUMNS: usize = 72;

/// The columns of a field of the directory, and of the pointer that ends the data of a line of parameters.
const FIELD: usize = 8;

/// The type of an entry that cannot be read.
pub(super) const UNREADABLE: u32 = u32::MAX;

/// The two lines of the directory that describe an entity.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub kind: u32,
    pub form: i32,
    /// The pointer to its transformation, or zero.
    pub matrix: usize,
    /// Whether it is said to exist only as a part of another entity.
    pub is_dependent: bool,
    /// Whether it is said to be an annotation, or an aid to construction.
    pub is_auxiliary: bool,
    pub source: Source,
    /// Its first line among those of parameters, from 1, and their count.
    lines: [usize; 2],
    /// With its subscript.
    label: &'a [u8],
}

/// Records by their wanted type and their pointer.
type Shared = HashMap<(u32, usize), Read<Rc<Record>>>;

pub(super) struct File<'a> {
    pub global: Global,
    pub entries: Vec<Entry<'a>>,
    parameters: Vec<&'a [u8]>,
    shared: RefCell<Shared>,
    pub ledger: &'a Ledger,
}

/// The lines that are not blank, with their numbers. A file without line ends has records of 80 bytes.
fn lines(text: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let is_unbroken = !text.trim_ascii_end().contains(&end);
    let mut rest = text;
    let next = move || {
        let length =
            if is_unbroken { Some(COLUMNS).filter(|&own| own < rest.len()) } else { memchr::memchr(end, rest) };
        let (line, after) = rest.split_at(length.unwrap_or(rest.len()));
        rest = after.get(usize::from(!is_unbroken)..).unwrap_or_default();
        (!line.is_empty() || length.is_some()).then_some(line)
    };
    (1..).zip(std::iter::from_fn(next)).filter(|(_, line)| !line.trim_ascii().is_empty())
}

/// A line's section, and its data. They are found from the right, since a change of encoding moves the columns.
fn split(line: &[u8]) -> Option<(u8, &[u8])> {
    let place = line.iter().rposition(|byte| !byte.is_ascii_digit() && *byte > b' ')?;
    let is_numbered = line[place..].iter().any(u8::is_ascii_digit);
    let is_letter = |&place: &usize| line.get(place).is_some_and(|letter| b"SGDPTCB".contains(letter));
    let place = Some(place).filter(|place| is_numbered && is_letter(place)).or(Some(DATA_COLUMNS).filter(is_letter))?;
    Some((line[place], &line[..place]))
}

pub(in crate::format) fn is_iges(text: &[u8]) -> bool {
    /// Some writers put a line or two of their own first.
    const FIRST_LINES: usize = 4;
    let is_first = |line: &[u8]| {
        let starts =
            |(letter, data): (u8, &[u8])| b"SGCB".contains(&letter) && number(&line[data.len() + 1..]) == Some(1);
        line.len() > DATA_COLUMNS && split(line).is_some_and(starts)
    };
    lines(text).take(FIRST_LINES).any(|(_, line)| is_first(line))
}

/// The integer in a field, which is zero if that is blank.
fn number(field: &[u8]) -> Option<i32> {
    match field.trim_ascii() {
        [] => Some(0),
        digits => str::from_utf8(digits).ok()?.parse().ok(),
    }
}

impl<'a> Entry<'a> {
    fn parse([first, second]: [&'a [u8]; 2], source: Source) -> Self {
        let field = |line: &[u8], index: usize| line.get(index * FIELD..(index + 1) * FIELD).and_then(number);
        let unsigned = |line: &[u8], index: usize| field(line, index).and_then(|own| usize::try_from(own).ok());
        // The status has four numbers of two digits.
        let status = |index: usize| first.get(8 * FIELD + 2 * index..)?.get(..2).and_then(number);
        let fields = || Some([unsigned(first, 0)?, unsigned(first, 1)?, unsigned(first, 6)?]).zip(field(second, 4));
        let ([kind, start, matrix], form) = fields().unwrap_or(([UNREADABLE as usize, 0, 0], 0));
        Self {
            kind: kind as u32,
            form,
            matrix,
            is_dependent: matches!(status(1), Some(1 | 3)),
            is_auxiliary: matches!(status(2), Some(1 | 6)),
            source,
            lines: [start, unsigned(second, 3).unwrap_or(0)],
            label: second.get(7 * FIELD..).unwrap_or_default(),
        }
    }

    pub fn id(&self) -> usize {
        self.source.entity as usize
    }

    pub fn role(&self) -> Role {
        kinds::role(self.kind, self.form)
    }

    /// Its label, with the subscript if it has one.
    pub fn label(&self) -> String {
        let (label, subscript) = self.label.split_at(self.label.len().saturating_sub(FIELD));
        match (decoded(label.trim_ascii()), number(subscript)) {
            (label, Some(subscript @ 1..)) if !label.is_empty() => format!("{label}({subscript})"),
            (label, _) => label,
        }
    }

    pub fn unsupported(&self, role: &str) -> Fault {
        match self.kind {
            UNREADABLE => broken!("its entry in the directory cannot be read"),
            kinds::EXTERNAL_REFERENCE => broken!("it refers to another file, which is not followed"),
            kind => broken!("type {kind}, form {} is not supported as {role}", self.form),
        }
        .at(self.source)
    }
}

impl<'a> File<'a> {
    pub fn index(text: &'a [u8], ledger: &'a Ledger) -> Read<Self> {
        let (mut global, mut global_line, mut entries, mut parameters) = (Vec::new(), None, Vec::new(), Vec::new());
        let (mut first_half, mut last_line, mut stray) = (None, 0, None);
        for (line, text) in lines(text) {
            last_line = line;
            match split(text).filter(|_| text.len() > DATA_COLUMNS / 2) {
                Some((b'G', data)) => {
                    global.extend_from_slice(data);
                    global_line.get_or_insert(line);
                }
                Some((b'D', data)) => match first_half.take() {
                    None => first_half = Some((line, data)),
                    Some((line, first)) => {
                        let source = Source { entity: 2 * entries.len() as u64 + 1, line };
                        entries.push(Entry::parse([first, data], source));
                    }
                },
                Some((b'P', data)) => parameters.push(data),
                Some((b'T', counts)) => {
                    check_counts(
                        counts,
                        [2 * entries.len() + usize::from(first_half.is_some()), parameters.len()],
                        stray,
                    )?;
                    let global = Global::parse(&global, global_line.unwrap_or(1));
                    return Ok(Self { global, entries, parameters, shared: RefCell::default(), ledger });
                }
                Some((b'C' | b'B', _)) if global_line.is_none() && line == 1 => {
                    return Err(Fault::File(invalid!("the compressed and the binary form of IGES are not supported")));
                }
                Some((b'S', _)) => {}
                _ => stray = stray.or(global_line.map(|_| line)),
            }
        }
        Err(Fault::File(invalid!("the file is cut off: it ends in line {last_line} without its terminate section")))
    }

    pub fn entry(&self, id: usize) -> Read<&Entry<'a>> {
        let entry = self.entries.get(id / 2).filter(|_| id % 2 == 1);
        entry.ok_or_else(|| broken!("it points to entity {id}, which the file does not have"))
    }

    /// The line is zero if the file has no such entity.
    pub fn source(&self, id: usize) -> Source {
        self.entry(id).map_or(Source { entity: id as u64, line: 0 }, |entry| entry.source)
    }

    pub fn record(&self, entry: &Entry) -> Read<Record> {
        let [first, count] = entry.lines;
        let lines = first.checked_sub(1).and_then(|first| self.parameters.get(first..)).unwrap_or_default();
        let mut text = Vec::with_capacity(count.min(lines.len()) * DATA_COLUMNS);
        for (i, line) in lines.iter().enumerate() {
            // Either the count of lines or their pointers back to the directory may be wrong.
            let (data, owner) = line.split_at(line.len().saturating_sub(FIELD));
            if i >= count.max(1) && number(owner) != i32::try_from(entry.id()).ok() {
                break;
            }
            text.extend_from_slice(data);
        }
        self.ledger.spend(text.len())?;
        let record = Record::parse(&text, self.global.delimiters);
        match entry.kind {
            UNREADABLE => Err(entry.unsupported("")),
            kind if record.given(0) == Some(kind.into()) => Ok(record),
            kind => Err(broken!("its parameters do not start with its type, {kind}").at(entry.source)),
        }
    }

    /// Reads an entity, which is blamed for what goes wrong and must not lead back to itself.
    pub fn with<T>(&self, id: usize, read: impl FnOnce(&Entry<'a>, &Record) -> Read<T>) -> Read<T> {
        let entry = self.entry(id)?;
        self.ledger.within(entry.source, || read(entry, &self.record(entry)?))
    }

    /// The parameters of an entity that many others look into, which are parsed once.
    pub fn shared(&self, (kind, role): (u32, &str), id: usize) -> Read<Rc<Record>> {
        let entry = self.entry(id)?;
        let parse = || if entry.kind == kind { self.record(entry).map(Rc::new) } else { Err(entry.unsupported(role)) };
        self.shared.borrow_mut().entry((kind, id)).or_insert_with(parse).clone()
    }

    /// Does what [`Self::with`] does, for an entity that must be of one type.
    pub fn with_a<T>(&self, (kind, role): (u32, &str), id: usize, read: impl FnOnce(&Record) -> Read<T>) -> Read<T> {
        self.with(id, |entry, record| if entry.kind == kind { read(record) } else { Err(entry.unsupported(role)) })
    }
}

/// Pointers count lines, so a file that has lost some from its directory or its parameters cannot be read.
fn check_counts(terminate: &[u8], found: [usize; 2], stray: Option<u64>) -> Read<()> {
    for (index, name) in ["directory", "parameter"].into_iter().enumerate() {
        let stated = terminate.get((index + 2) * FIELD + 1..(index + 3) * FIELD).and_then(number).unwrap_or(0);
        if usize::try_from(stated).is_ok_and(|stated| found[index] < stated) {
            let cause = stray.map_or(String::new(), |line| format!("; line {line} belongs to no section"));
            let found = found[index];
            return Err(Fault::File(invalid!("the {name} section has {found} of its {stated} lines{cause}")));
        }
    }
    Ok(())
}
