//! The command line: translation only.

mod amounts;
mod info;
mod meetings;
mod meshes;
mod models;
mod options;
mod outputs;
mod queries;
mod replay;
mod slice;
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
use models::ModelInput;
use options::{Command, Input, Intersect, Measure};
use outputs::is_stream;
use terminal::Terminal;

const BAD_INPUT: u8 = 2;
const PARTIAL: u8 = 3;
const NOT_WITHIN: u8 = 4;

/// What to print, and the exit status.
type Report = (String, u8);

/// The whole of the `nurbsx` command. It is no part of the library's interface.
pub fn run_command() -> ExitCode {
    let status = match Command::parse() {
        Command::Intersect(options) => intersect_any(options),
        Command::Distance(options) => measure(&options, "distance", Context::distance).and_then(show),
        Command::Deviation(options) => measure(&options, "deviation", Context::deviation).and_then(show),
        Command::Verify { input, result } => verify(&input, &result).and_then(show),
        Command::Info(options) => options.run(),
        Command::Locate(options) => options.run(),
        Command::Closest(options) => options.run(),
        Command::Rays(options) => options.run(),
        Command::Slice(options) => options.run(),
        Command::Clash(options) => options.run(),
        Command::Replay { input, machine } => replay::run(&input, &machine),
        Command::Devices { json } => show(devices(json)),
    };
    ExitCode::from(status.unwrap_or_else(|error| {
        eprintln!("nurbsx: {error}");
        if matches!(error.kind(), ErrorKind::Device | ErrorKind::System) { 1 } else { BAD_INPUT }
    }))
}

fn show((text, status): Report) -> Result<u8> {
    outputs::print(|out| writeln!(out, "{text}")).map(|()| status)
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
    parse(&bytes_of(path)?).map_err(about(path))
}

fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    if is_stream(path) { format::read_all(std::io::stdin()) } else { format::read_file(path) }.map_err(about(path))
}

fn read_case(path: &Path) -> Result<Case> {
    read(path, |bytes| {
        require!(
            !format::is_model(bytes),
            "this is a model, and a case file is needed; info, locate, closest, rays and slice take models"
        );
        Case::from_json(bytes)
    })
}

fn tolerance(input: &Input, case: &Case) -> Result<Tolerance> {
    let own = || {
        Tolerance::new(
            case.tolerance.ok_or_else(|| invalid!("tolerance is missing; give it in the file or with --tolerance"))?,
        )
    };
    input.tolerance()?.map_or_else(|| own().map_err(about(&input.file)), Ok)
}

fn intersect_any(options: Intersect) -> Result<u8> {
    let bytes = bytes_of(&options.input.file)?;
    if !format::is_model(&bytes) {
        let case = Case::from_json(&bytes).map_err(about(&options.input.file))?;
        require!(
            options.models.is_empty(),
            "{}: a second file, --place and units are for STEP and IGES models",
            options.input.file.display()
        );
        return intersect(&options, &case).and_then(show);
    }
    require!(
        !options.has_flags_of_cases(),
        "--method, --resolution, --enclose, --journal and --obj are for case files"
    );
    let (second, place, plot) = (options.models.second.clone(), options.models.place, options.plot.clone());
    meetings::intersect(&ModelInput::of(options), &bytes, second.as_deref(), place, plot)
}

fn intersect(options: &Intersect, case: &Case) -> Result<Report> {
    let input = &options.input;
    let (tolerance, mut context) = (tolerance(input, case)?, options.context()?);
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
    let mut enclosures: Vec<Enclosure> = Vec::new();
    if options.enclose {
        let start = Instant::now();
        enclosures = shapes.pairs().zip(&results).map(enclose).collect::<Result<_>>()?;
        seconds += start.elapsed().as_secs_f64();
    }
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
    let case = read_case(&input.file)?;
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
    let case = read_case(&input.file)?;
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

/// What `info` says of a case file, or of one shape.
fn knowledge(input: &ModelInput, bytes: &[u8]) -> Result<Report> {
    let case = Case::from_json_or_shape(bytes).map_err(about(&input.file))?;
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
