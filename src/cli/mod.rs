//! The command line: translation only.

mod amounts;
mod options;
mod outputs;
mod summary;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use serde_json::json;

use crate::error::{Error, ErrorKind, Result, invalid, require};
use crate::format::{self, Case, Shapes};
use crate::geometry::AnyShape;
use crate::search::list_devices;
use crate::{Context, Enclosure, Intersection, Journal, Separation, Shape, Status, Tolerance, Verification};
use options::{Command, Input, Intersect, Machine, Measure};
use outputs::is_stream;
use terminal::Terminal;

const BAD_INPUT: u8 = 2;
const PARTIAL: u8 = 3;
const NOT_WITHIN: u8 = 4;

/// What to print, and the exit status.
type Report = (String, u8);

/// The whole of the `nurbsx` command. It is no part of the library's interface.
pub fn run_command() -> ExitCode {
    let report = match Command::parse() {
        Command::Intersect(options) => intersect(&options),
        Command::Distance(options) => measure(&options, "distance", Context::distance),
        Command::Deviation(options) => measure(&options, "deviation", Context::deviation),
        Command::Verify { input, result } => verify(&input, &result),
        Command::Info(input) => info(&input),
        Command::Replay { input, machine } => replay(&input, &machine),
        Command::Devices { json } => Ok(devices(json)),
    };
    let printed = report.and_then(|(text, status)| match writeln!(std::io::stdout().lock(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::System, format!("standard output: {error}")))
        }
        _ => Ok(status),
    });
    ExitCode::from(printed.unwrap_or_else(|error| {
        eprintln!("nurbsx: {error}");
        if matches!(error.kind(), ErrorKind::Device | ErrorKind::System) { 1 } else { BAD_INPUT }
    }))
}

fn devices(as_json: bool) -> Report {
    let all = list_devices().inspect_err(|cause| {
        if cfg!(feature = "gpu") && !as_json {
            eprintln!("nurbsx: {cause}");
        }
    });
    (summary::devices(&all.unwrap_or_default(), as_json), 0)
}

fn about(path: &Path) -> impl Fn(Error) -> Error {
    move |error| error.within(path.display())
}

fn read<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let bytes = if is_stream(path) { format::read_all(std::io::stdin()) } else { format::read_file(path) };
    bytes.and_then(|bytes| parse(&bytes)).map_err(about(path))
}

fn tolerance(input: &Input, case: &Case) -> Result<Tolerance> {
    let own = || {
        Tolerance::new(
            case.tolerance.ok_or_else(|| invalid!("tolerance is missing; give it in the file or with --tolerance"))?,
        )
    };
    input.tolerance()?.map_or_else(|| own().map_err(about(&input.file)), Ok)
}

fn intersect(options: &Intersect) -> Result<Report> {
    let (input, case) = (&options.input, read(&options.input.file, Case::from_json)?);
    let (tolerance, mut context) = (tolerance(input, &case)?, options.context()?);
    outputs::check(options)?;
    let journal = Journal::new();
    context.set_journal(options.journal.as_ref().map(|_| &journal));
    let terminal = Terminal::watching(context);

    let run = || -> Result<(Shapes, Vec<Intersection>, f64)> {
        let start = Instant::now();
        let shapes = case.build()?;
        let results = solve(&terminal.context, &shapes, tolerance)?;
        Ok((shapes, results, start.elapsed().as_secs_f64()))
    };
    let (shapes, results, mut seconds) = run().map_err(about(&input.file))?;
    options.journal.iter().try_for_each(|path| journal.append_to(path))?;
    for _ in (1..options.repeat).take_while(|_| !terminal.is_interrupted()) {
        journal.clear();
        let again = run()?.2;
        seconds = if terminal.is_interrupted() { seconds } else { seconds.min(again) };
    }
    let enclose = |([a, b], found): ([&AnyShape; 2], &Intersection)| match (a, b) {
        (AnyShape::Surface(a), AnyShape::Surface(b)) if shapes.b.is_some() => {
            terminal.context.enclose(a, b, found, tolerance, options.width)
        }
        _ => Err(invalid!("--enclose needs two surfaces")),
    };
    let start = Instant::now();
    let enclosures =
        shapes.pairs().zip(&results).filter(|_| options.enclose).map(enclose).collect::<Result<Vec<Enclosure>>>()?;
    seconds += start.elapsed().as_secs_f64();
    drop(terminal);
    let picture = outputs::draw(options, &shapes, &results)?;
    let is_complete = Status::of_all(&results) == Status::Complete
        && enclosures.iter().all(|enclosure| enclosure.status == Status::Complete);
    let text = match input.json {
        true => format::document(&results, &enclosures, shapes.is_batch, seconds),
        false => summary::results(&results, &enclosures, seconds),
    };
    if picture.is_some() {
        eprintln!("{text}");
    }
    Ok((picture.unwrap_or(text), if is_complete { 0 } else { PARTIAL }))
}

fn solve(context: &Context, shapes: &Shapes, tolerance: Tolerance) -> Result<Vec<Intersection>> {
    match shapes.b.as_deref() {
        None => Ok(vec![context.self_intersect(shapes.a.shape(), tolerance)?]),
        Some([b]) if !shapes.is_batch => Ok(vec![context.intersect(shapes.a.shape(), b.shape(), tolerance)?]),
        Some(all) => {
            context.intersect_each(shapes.a.shape(), &all.iter().map(AnyShape::shape).collect::<Vec<_>>(), tolerance)
        }
    }
}

fn measure(
    Measure { input, budgets }: &Measure,
    name: &str,
    query: fn(&Context, &dyn Shape, &dyn Shape, Tolerance) -> Result<Separation>,
) -> Result<Report> {
    let case = read(&input.file, Case::from_json)?;
    let (tolerance, terminal) = (tolerance(input, &case)?, Terminal::watching(budgets.context()));
    let start = Instant::now();
    let shapes = case.build().map_err(about(&input.file))?;
    require!(shapes.b.is_some(), "{}: b is missing, and a {name} needs two shapes", input.file.display());
    let one = |(index, [a, b]): (usize, [&AnyShape; 2])| {
        let named = |error: Error| if shapes.is_batch { error.within(format_args!("b[{index}]")) } else { error };
        let found = query(&terminal.context, a.shape(), b.shape(), tolerance).map_err(named)?;
        Ok((found, [a, b].map(|shape| shape.spline().parameter_count())))
    };
    let all = shapes.pairs().enumerate().map(one).collect::<Result<Vec<_>>>().map_err(about(&input.file))?;
    let seconds = start.elapsed().as_secs_f64();
    let text = match input.json {
        true => format::separations(&all, shapes.is_batch, seconds),
        false => summary::separations(name, &all, tolerance.distance(), seconds),
    };
    Ok((text, if all.iter().all(|own| own.0.status == Status::Complete) { 0 } else { PARTIAL }))
}

fn verify(input: &Input, result: &Path) -> Result<Report> {
    let case = read(&input.file, Case::from_json)?;
    let (tolerance, shapes) = (tolerance(input, &case)?, case.build().map_err(about(&input.file))?);
    let (claims, context) = (read(result, format::claims)?, Context::new());
    let count = shapes.pairs().count();
    require!(
        claims.len() == count,
        "{}: it holds {} results, and the case calls for {count}",
        result.display(),
        claims.len()
    );
    let mut parts: Vec<(&str, Verification)> = Vec::new();
    for ([a, b], claim) in
        shapes.pairs().zip(&claims).flat_map(|(pair, claims)| claims.iter().map(move |claim| (pair, claim)))
    {
        let found = context.verify(a.shape(), b.shape(), claim.paths.each_ref(), claim.curve.as_ref(), tolerance);
        parts.push((&claim.name, found.map_err(|error| error.within(&claim.name)).map_err(about(result))?));
    }
    let is_within = parts.iter().all(|part| part.1.bound <= tolerance.distance());
    Ok((
        summary::verification(&parts, tolerance.distance(), is_within, input.json),
        if is_within { 0 } else { NOT_WITHIN },
    ))
}

fn info(input: &Input) -> Result<Report> {
    let case = read(&input.file, Case::from_json_or_shape)?;
    let shapes = case.build().map_err(about(&input.file))?;
    let tolerance = input.tolerance()?.map(Ok).or(case.tolerance.map(Tolerance::new)).transpose()?;
    let describe = |(label, shape): (String, &AnyShape)| json!({"shape": label, "knowledge": format::knowledge(&crate::Knowledge::of(shape.shape(), tolerance))});
    let all: Vec<_> = shapes.labelled().map(describe).collect();
    Ok((
        if input.json {
            json!({"version": format::VERSION, "shapes": all}).to_string()
        } else {
            summary::knowledge(&all)
        },
        0,
    ))
}

fn replay(input: &Input, machine: &Machine) -> Result<Report> {
    let journal =
        if is_stream(&input.file) { read(&input.file, format::journal_from_json) } else { Journal::open(&input.file) }?;
    let terminal = Terminal::watching(machine.context()?);
    let start = Instant::now();
    let results = journal.replay(&terminal.context, input.tolerance()?).map_err(about(&input.file))?;
    let seconds = start.elapsed().as_secs_f64();
    let text = if input.json {
        format::document(&results, &[], true, seconds)
    } else {
        summary::results(&results, &[], seconds)
    };
    Ok((text, if Status::of_all(&results) == Status::Complete { 0 } else { PARTIAL }))
}
