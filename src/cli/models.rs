//! What all commands on a model share: their flags, the timing, and the head of their output.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::{Value, json};

use super::options::{Input, Intersect, Machine, Models};
use super::outputs::{self, Role, Stdout};
use super::summary::{counted, first_of};
use super::terminal::Terminal;
use super::{PARTIAL, about, amounts, bytes_of};
use crate::error::{Error, ErrorKind, Result, require};
use crate::format::answers::entry;
use crate::format::{self, Named};
use crate::numeric::{Vec3, box_around};
use crate::{Context, Frame, Journal, Message, Model, Status, Tolerance, Units};

/// The summary names this many of the queries that are unresolved.
const NAMED: usize = 8;

#[derive(Args)]
pub struct ModelInput {
    /// The STEP or IGES file, or - for standard input
    #[arg(value_name = "MODEL")]
    pub file: PathBuf,
    /// Print everything as JSON instead of a summary
    #[arg(long)]
    pub json: bool,
    /// Take what is this close as touching [default: 1e-6 of each body's size]
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// The unit of all lengths that are given and printed: um, mm, cm, m, in, ft, or a number of millimetres [default: mm]
    #[arg(long, value_name = "UNIT", value_parser = amounts::length_unit)]
    unit: Option<f64>,
    /// The unit of the model file's numbers, in place of the one that it states
    #[arg(long, value_name = "UNIT", value_parser = amounts::length_unit)]
    file_unit: Option<f64>,
    /// Answer this many times, each on a freshly read model, and report the fastest
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,
    /// Add the bodies and the answers to this journal, which is made if need be
    #[arg(long, value_name = "FILE")]
    pub journal: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
}

/// What was found on a model.
pub struct Answer<T> {
    pub model: Model,
    pub found: T,
    /// Of the fastest repeat.
    pub seconds: f64,
}

impl ModelInput {
    pub fn of(Intersect { input, models, repeat, machine, .. }: Intersect) -> Self {
        let (Input { file, json, tolerance }, Models { unit, file_unit, .. }) = (input, models);
        Self { file, json, tolerance, unit, file_unit, repeat, journal: None, machine }
    }

    pub fn tolerance(&self) -> Result<Option<Tolerance>> {
        self.tolerance.map(Tolerance::new).transpose()
    }

    pub fn units(&self) -> Units {
        Units { wanted: self.unit, in_file: self.file_unit }
    }

    /// The unit of lengths, in millimetres.
    pub fn unit(&self) -> f64 {
        self.unit.unwrap_or(1.0)
    }

    pub fn terminal(&self) -> Result<Terminal> {
        self.machine.context().map(Terminal::watching)
    }

    /// Refuses outputs that would overwrite the model, the further `inputs` or each other.
    pub fn check(&self, inputs: &[Role], outputs: &[Role]) -> Result<()> {
        let journal = self.journal.as_deref();
        let written = [&[("the journal", journal.filter(|path| !outputs::is_stream(path)))], outputs].concat();
        outputs::keep_apart(&[&[("the model", Some(&*self.file))], inputs].concat(), &written, self.json)?;
        outputs::check_journal(journal)
    }

    pub fn model(&self, context: &Context, bytes: &[u8]) -> Result<Model> {
        let model = context.read_model_from_memory(bytes, self.units());
        // Answers about the few faces that were built would mislead.
        let interrupted = || Err(Error::new(ErrorKind::System, "interrupted before the model was read"));
        if super::terminal::is_interrupted() { interrupted() } else { model }.map_err(about(&self.file))
    }

    /// The first of the repeats of `run`, with the time of the fastest that Ctrl-C did not cut short.
    pub fn fastest<T>(&self, terminal: &Terminal, run: impl Fn() -> Result<Answer<T>>) -> Result<Answer<T>> {
        let mut first = run()?;
        for _ in (1..self.repeat).take_while(|_| !terminal.is_interrupted()) {
            let again = run();
            if !terminal.is_interrupted() {
                first.seconds = first.seconds.min(again?.seconds);
            }
        }
        Ok(first)
    }

    /// Reads the model and times `query` on it.
    pub fn ask<T>(&self, query: impl Fn(&Context, &Model, Option<Tolerance>) -> Result<T>) -> Result<Answer<T>> {
        let (tolerance, bytes) = (self.tolerance()?, bytes_of(&self.file)?);
        require!(
            format::is_model(&bytes) || !bytes.trim_ascii_start().starts_with(b"{"),
            "{}: this is JSON, and a STEP or IGES model is needed; `nurbsx intersect` takes case files",
            self.file.display()
        );
        let (journal, mut context, unwritten) =
            (Journal::new(), self.machine.context()?, Cell::new(self.journal.as_ref()));
        context.set_journal(self.journal.as_ref().map(|_| &journal));
        let terminal = Terminal::watching(context);
        self.fastest(&terminal, || {
            terminal.begin("reading");
            let model = self.model(&terminal.context, &bytes)?;
            terminal.begin("answering");
            let start = Instant::now();
            let found = query(&terminal.context, &model, tolerance).inspect_err(|_| {
                // What is left out of the model may be the cause.
                left_out(&model).for_each(|line| eprintln!("nurbsx: warning: {}", line.trim_start()));
            });
            let answer =
                Answer { found: found.map_err(about(&self.file))?, seconds: start.elapsed().as_secs_f64(), model };
            unwritten.take().map_or(Ok(()), |path| journal.append_to(path))?;
            journal.clear();
            Ok(answer)
        })
    }

    /// Prints an answer, and returns the exit status.
    ///
    /// `printed` is a file for standard output, which sends the summary to standard error. `json` writes the command's
    /// own keys, and `summary` gives a headline and the lines below it.
    pub fn show<T>(
        &self,
        Answer { model, seconds, .. }: &Answer<T>,
        (is_resolved, printed): (bool, Option<String>),
        json: impl FnOnce(&mut Stdout) -> io::Result<()>,
        summary: impl FnOnce() -> (String, Vec<String>),
    ) -> Result<u8> {
        let status = if is_resolved && model.messages().is_empty() { Status::Complete } else { Status::Partial };
        outputs::print(|out| {
            if self.json {
                let message = |own: &Message| json!({"entity": own.entity, "line": own.line, "text": own.text});
                write!(out, "{{\"version\":{}", format::VERSION)?;
                entry(out, "status", status.name())?;
                entry(out, "seconds", seconds)?;
                entry(out, "unit", self.unit())?;
                entry(out, "messages", model.messages().iter().map(message).collect::<Value>())?;
                json(out)?;
                return writeln!(out, "}}");
            }
            let (headline, details) = summary();
            let mut lines = vec![format!("{}: {headline} ({:.3} ms)", status.name(), seconds * 1e3)];
            lines.extend(details.into_iter().chain(left_out(model)));
            match printed {
                Some(file) => {
                    eprintln!("{}", lines.join("\n"));
                    out.write_all(file.as_bytes())
                }
                None => writeln!(out, "{}", lines.join("\n")),
            }
        })?;
        Ok(if status == Status::Complete { 0 } else { PARTIAL })
    }
}

/// The least box of all bodies, in the coordinates of `frame`.
pub fn bounds(model: &Model, frame: &Frame) -> [Vec3; 2] {
    let into_frame = frame.inverse();
    box_around(model.bodies().iter().flat_map(|body| body.placed(&into_frame).bounds()).map(Vec3::from))
}

/// A line on the queries that are unresolved, each of which is a `noun`, with what to try.
pub fn unresolved(indices: &[usize], noun: &str) -> Option<String> {
    let named: Vec<String> = indices.iter().take(NAMED).map(usize::to_string).collect();
    let advice = match super::terminal::is_interrupted() {
        true => "the call was interrupted; run it again and let it finish",
        false => {
            "raise --work-budget or --memory-budget; or see the gaps in `nurbsx info`, and try a --tolerance above them"
        }
    };
    let (count, more) =
        (counted(indices.len(), noun, &format!("{noun}s")), if indices.len() > NAMED { ", ..." } else { "" });
    (!indices.is_empty()).then(|| format!("  {count} unresolved ({}{more}): {advice}", named.join(", ")))
}

/// The model's messages, for people.
fn left_out(model: &Model) -> impl Iterator<Item = String> {
    let line = |own: &Message| {
        let text: String =
            own.text.chars().map(|c| if c.is_control() { c.escape_debug().to_string() } else { c.into() }).collect();
        if own.line == 0 { text } else { format!("line {}, entity {}: {text}", own.line, own.entity) }
    };
    let count = model.messages().len();
    let head =
        (count > 0).then(|| format!("  the file was not read in full; {}:", counted(count, "message", "messages")));
    head.into_iter().chain(first_of(model.messages().iter().map(line)).map(|line| format!("  {line}")))
}
