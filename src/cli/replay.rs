//! `nurbsx replay`.

use std::io::{self, Write};
use std::time::Instant;

use super::options::{Input, Machine};
use super::outputs::{self, Stdout, is_stream};
use super::summary::{self, counted, first_of};
use super::terminal::Terminal;
use super::{PARTIAL, about, read};
use crate::error::Result;
use crate::format::answers::{self, entry};
use crate::format::{self, Named, drawings};
use crate::{Answers, Context, Journal, Question, Status, Tolerance};

/// A call on a model that was made again.
struct Replayed {
    question: Question,
    answers: Answers,
    /// The points, rays or planes whose answers are not the recorded ones.
    differences: Vec<usize>,
}

impl Replayed {
    fn new(context: &Context, journal: &Journal, number: usize, tolerance: Option<Tolerance>) -> Result<Self> {
        let named = |error: crate::Error| error.within(format_args!("queries[{number}]"));
        let (answers, recorded) =
            (journal.replay_query(context, number, tolerance).map_err(named)?, journal.entry(number)?.query);
        Ok(Self { question: recorded.question.clone(), differences: answers.differences(&recorded.answers), answers })
    }

    fn line(&self, number: usize) -> String {
        let (function, status, count) = (self.question.function(), self.answers.status().name(), self.question.count());
        format!(
            "query {number}: {function}, {status}, {} of {count} answers differ from the journal's",
            self.differences.len()
        )
    }

    /// The answers have the keys of the command that asks for such.
    fn write(&self, out: &mut Stdout) -> io::Result<()> {
        write!(out, "{{\"function\":\"{}\"", self.question.function())?;
        entry(out, "status", self.answers.status().name())?;
        entry(out, "differences", &self.differences)?;
        match (&self.question, &self.answers) {
            (_, Answers::Located(all)) => answers::located(out, all)?,
            (_, Answers::Points(all)) => answers::closest(out, all)?,
            (Question::Rays { rays, .. } | Question::Track { rays, .. }, Answers::Hits(all)) => {
                entry(out, "unresolved", &all.unresolved)?;
                answers::hits(out, rays, all)?;
            }
            (&Question::Slice { normal, .. }, Answers::Slices(all)) => {
                answers::sections(out, &drawings::page(normal).map_err(io::Error::other)?, all)?;
            }
            _ => (),
        }
        write!(out, "}}")
    }
}

pub fn run(input: &Input, machine: &Machine) -> Result<u8> {
    let journal =
        if is_stream(&input.file) { read(&input.file, format::journal_from_json) } else { Journal::open(&input.file) }?;
    let terminal = Terminal::watching(machine.context()?);
    let (start, tolerance) = (Instant::now(), input.tolerance()?);
    let results = journal.replay(&terminal.context, tolerance).map_err(about(&input.file))?;
    let queries =
        (0..journal.query_count()).map(|number| Replayed::new(&terminal.context, &journal, number, tolerance));
    let queries = queries.collect::<Result<Vec<_>>>().map_err(about(&input.file))?;
    let seconds = start.elapsed().as_secs_f64();

    let is_partial = queries.iter().any(|own| own.answers.status() == Status::Partial);
    let status = if is_partial { Status::Partial } else { Status::of_all(&results) };
    outputs::print(|out| {
        if input.json {
            write!(out, "{}", format::opened_document(&results, &[], true, (status, seconds)))?;
            for (number, own) in queries.iter().enumerate() {
                write!(out, "{}", if number == 0 { ",\"queries\":[" } else { "," })?;
                own.write(out)?;
            }
            return writeln!(out, "{}}}", if queries.is_empty() { "" } else { "]" });
        }
        if queries.is_empty() || !results.is_empty() {
            writeln!(out, "{}", summary::results(&results, &[], seconds))?;
        }
        if !queries.is_empty() {
            let (count, changed) = (
                counted(queries.len(), "query", "queries"),
                queries.iter().filter(|own| !own.differences.is_empty()).count(),
            );
            writeln!(out, "{}: {count}, {changed} with other answers ({:.3} ms)", status.name(), seconds * 1e3)?;
        }
        first_of(queries.iter().enumerate().map(|(number, own)| own.line(number)))
            .try_for_each(|line| writeln!(out, "{line}"))
    })?;
    Ok(if status == Status::Complete { 0 } else { PARTIAL })
}
