//! Points and rays from CSV, as people and spreadsheets save it.
//!
//! The first row of numbers tells the separator. A header above it may name the columns; else they are in their order.

use super::fields::{Marks, SEPARATORS, SPACES, is_number, lines, split};
use crate::Ray;
use crate::error::{Error, Result, invalid, require};
use crate::geometry::MAX_COORDINATE;

const COLUMNS: [&str; 6] = ["x", "y", "z", "dx", "dy", "dz"];

/// What stands beside an axis in the name of a column: of a point, and of a direction.
const QUALIFIERS: [&[&str]; 2] = [
    &["", "0", "o", "p", "point", "points", "pos", "position", "origin", "start", "coord", "coordinate"],
    &["d", "dir", "direction"],
];

/// What a file holds.
pub(crate) struct Rows<T> {
    pub rows: Vec<T>,
    /// What was passed over, or could be read in two ways.
    pub warnings: Vec<String>,
    /// What the header has beside the names of the point's columns, which may be their unit.
    pub units: Vec<String>,
}

pub(crate) fn points_from_csv(bytes: &[u8]) -> Result<Rows<[f64; 3]>> {
    read(bytes, Ok)
}

pub(crate) fn rays_from_csv(bytes: &[u8]) -> Result<Rows<Ray>> {
    read(bytes, |[x, y, z, dx, dy, dz]| {
        require!(crate::numeric::unit([dx, dy, dz].into()).is_some(), "the direction is zero");
        Ok(Ray::new([x, y, z], [dx, dy, dz], f64::INFINITY))
    })
}

/// The index in [`COLUMNS`] for a name such as `X`, `dir_y` or `z [mm]`, and what follows it.
fn column_named(name: &str) -> Option<(usize, String)> {
    let name = name.to_lowercase();
    let words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let column = |name: &str| {
        (0..COLUMNS.len()).find(|&column| {
            let axis = COLUMNS[column % 3];
            let rest = name.strip_prefix(axis).or(name.strip_suffix(axis));
            // ParaView numbers the axes.
            rest.is_some_and(|rest| QUALIFIERS[column / 3].contains(&rest))
                || column < 3 && name == format!("points{column}")
        })
    };
    (1..=words.len().min(2)).rev().find_map(|count| Some((column(&words[..count].concat())?, words[count..].join(" "))))
}

/// Where the numbers stand in a row.
struct Layout<'a, const N: usize> {
    separator: char,
    columns: [usize; N],
    /// The line that names the columns, and the number of its fields.
    header: Option<(&'a str, usize)>,
}

impl<'a, const N: usize> Layout<'a, N> {
    /// From the first row, and the numbered lines above it.
    fn new<T>(first: &str, above: &[(usize, &'a str)], found: &mut Rows<T>) -> Result<Self> {
        let mut fields = Vec::new();
        let mut count = |separator: char| {
            split(first, separator, &mut fields).map_or(0, |()| fields.iter().filter(|own| is_number(own)).count())
        };
        // The first of those that give enough numbers, or else the most.
        let separator = SEPARATORS.into_iter().rev().max_by_key(|&own| count(own).min(N)).unwrap_or(',');
        let named = above.iter().rev().find_map(|&(number, line)| Self::named(number, line, separator, found));
        let header = named.as_ref().and_then(|own| own.as_ref().ok()?.header);
        for (number, line) in
            above.iter().filter(|own| !is_comment(own.1) && header.is_none_or(|header| header.0 != own.1))
        {
            found.warnings.push(format!("line {number} is taken as a title: {:?}", shortened(line)));
        }
        named.unwrap_or_else(|| {
            // Tabs may only be there to align.
            let separator = if separator == '\t' { SPACES } else { separator };
            let start = split(first, separator, &mut fields).map_or(0, |()| {
                let filled = fields.iter().filter(|own| !own.is_empty()).count();
                if filled < N { 0 } else { fields.iter().take_while(|own| own.is_empty()).count() }
            });
            Ok(Self { separator, columns: std::array::from_fn(|k| start + k), header: None })
        })
    }

    /// Nothing if the line is no header, or only one that agrees with the usual order.
    fn named<T>(number: usize, line: &'a str, separator: char, found: &mut Rows<T>) -> Option<Result<Self>> {
        let mut fields = Vec::new();
        split(line.trim_start_matches(['#', '%', '/', '!']), separator, &mut fields).ok()?;
        let mut units: Vec<String> = Vec::new();
        if separator == SPACES {
            let is_unit = |field: &str| field.starts_with(['(', '[']);
            units.extend(
                fields.extract_if(.., |own| is_unit(own)).map(|own| own.trim_matches(['(', '[', ']', ')']).into()),
            );
        }
        let names: Vec<_> = fields.iter().map(|own| column_named(own).filter(|name| name.0 < N)).collect();
        let places = |column: usize| {
            let names = &names;
            (0..names.len()).filter(move |&place| names[place].as_ref().is_some_and(|name| name.0 == column))
        };
        // A name alone goes before one with more words, such as `x error`.
        let place = |column: usize| {
            let plain: Vec<usize> =
                places(column).filter(|&own| names[own].as_ref().is_some_and(|name| name.1.is_empty())).collect();
            let all = if plain.is_empty() { places(column).collect() } else { plain };
            (all.len() == 1).then(|| all[0])
        };
        let Some(columns) = (0..N).map(place).collect::<Option<Vec<usize>>>() else {
            let missing = (0..N).find(|&column| place(column).is_none())?;
            let is_header = !is_comment(line) && names.iter().flatten().count() > 1;
            let is_shuffled = (0..N).any(|column| places(column).any(|place| place % 3 != column % 3));
            return (is_header && is_shuffled)
                .then(|| Err(invalid!("line {number}: the header must name one column {}", COLUMNS[missing])));
        };
        units.extend(columns[..3].iter().filter_map(|&place| Some(names[place].clone()?.1)));
        found.units = units;
        let unused = fields.iter().enumerate().filter(|(place, own)| !columns.contains(place) && !own.is_empty());
        let unused: Vec<String> = unused.map(|(_, own)| shortened(own)).collect();
        found.warnings.extend((!unused.is_empty()).then(|| format!("the columns {unused:?} are not used")));
        Some(Ok(Self { separator, columns: columns.try_into().ok()?, header: Some((line, fields.len())) }))
    }

    fn numbers(&self, line: usize, fields: &[&str], marks: &mut Marks) -> Result<[f64; N]> {
        let at = |place: usize, cause: String| invalid!("line {line}, column {}: {cause}", place + 1);
        let mut row = [0.0; N];
        for (k, &place) in self.columns.iter().enumerate() {
            let Some(field) = fields.get(place).filter(|own| !own.is_empty()) else {
                return Err(at(place, format!("{} is missing; a row has {}", COLUMNS[k], COLUMNS[..N].join(", "))));
            };
            let refuse = |cause: &str| at(place, format!("{} = {:?} {cause}", COLUMNS[k], shortened(field)));
            row[k] = marks.number(field, line).map_err(|cause| refuse(&cause))?;
            if row[k].is_nan() || row[k].abs() > MAX_COORDINATE {
                return Err(refuse(&format!("is not finite, or above {MAX_COORDINATE:e}")));
            }
        }
        let is_known = |place: usize| self.header.map_or(self.columns.contains(&place), |header| place < header.1);
        let Some(place) = (0..fields.len()).find(|&place| !is_known(place) && !fields[place].is_empty()) else {
            return Ok(row);
        };
        let advice = match (self.header, self.separator) {
            (Some(_), ',') => "the header has fewer, and decimal commas need semicolons between the numbers".into(),
            (Some(_), _) => "the header has fewer".into(),
            (None, _) => {
                format!("a row has {}, unless a header names those among other columns", COLUMNS[..N].join(", "))
            }
        };
        Err(at(place, format!("{:?} is one value too many; {advice}", shortened(fields[place]))))
    }
}

fn shortened(text: &str) -> String {
    format!("{:.40}", text.trim())
}

/// A spreadsheet's `#N/A` or `#REF!` is a value that is missing, and no comment.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    ["#", "%", "//", "!", "sep="].iter().any(|mark| line.starts_with(mark)) && !super::fields::is_fault(line)
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || c == '"' || SEPARATORS.contains(&c))
}

/// Whether a line is meant as numbers, even if it is not right: it has more of those than words, or enough for a row.
fn is_row(line: &str, enough: usize) -> bool {
    let words = line.split(|c: char| c.is_whitespace() || c == '"' || SEPARATORS.contains(&c));
    let (numbers, others): (Vec<&str>, Vec<&str>) =
        words.filter(|word| !word.is_empty()).partition(|word| is_number(word) || super::fields::is_fault(word));
    let mut fields = Vec::new();
    let fills = |&separator: &char| {
        split(line, separator, &mut fields).is_ok() && fields.iter().filter(|own| is_number(own)).count() >= enough
    };
    numbers.len() > others.len() || SEPARATORS.iter().filter(|&&own| own != SPACES).any(fills)
}

fn read<T, const N: usize>(bytes: &[u8], make: impl Fn([f64; N]) -> Result<T>) -> Result<Rows<T>> {
    require!(!bytes.starts_with(b"PK\x03\x04"), "this is a workbook or an archive; save it as CSV");
    let text = super::text::decode(bytes)?;
    let mut lines = (1..).zip(lines(&text)).filter(|line| !is_blank(line.1)).peekable();
    let above: Vec<_> = std::iter::from_fn(|| lines.next_if(|line| is_comment(line.1) || !is_row(line.1, N))).collect();
    let first = lines.peek().ok_or_else(|| invalid!("the file has no row of numbers {}", COLUMNS[..N].join(", ")))?;
    let mut found = Rows { rows: Vec::new(), warnings: Vec::new(), units: Vec::new() };
    let layout = Layout::<N>::new(first.1, &above, &mut found)?;
    let (mut fields, mut marks) = (Vec::new(), Marks::default());
    // Files that were joined repeat their header.
    for (number, line) in lines.filter(|line| !is_comment(line.1) && layout.header.is_none_or(|own| own.0 != line.1)) {
        let named = |error: Error| error.within(format_args!("line {number}"));
        split(line, layout.separator, &mut fields).map_err(|error| invalid!("line {number}, {error}"))?;
        found.rows.push(make(layout.numbers(number, &fields, &mut marks)?).map_err(named)?);
    }
    found.warnings.extend(marks.doubt().filter(|_| layout.separator != ';'));
    Ok(found)
}
