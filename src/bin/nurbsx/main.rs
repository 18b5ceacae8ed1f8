//! The `nurbsx` command.

mod summary;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::{Args, Parser, Subcommand, ValueEnum};
use nurbsx::{Backend, Case, Context, ErrorKind, Method, Status, Tolerance};

/// The largest case file.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// Intersects NURBS curves and surfaces within one proved tolerance.
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 complete, 3 partial, 2 bad input or usage, 1 anything else.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Intersect the shapes of a case file
    Intersect(Intersect),
}

#[derive(Args)]
struct Intersect {
    /// The case file, or - for standard input
    case: PathBuf,
    /// Print the whole result as JSON instead of a summary
    #[arg(long)]
    json: bool,
    /// Use this tolerance, in model units, instead of the case's
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Where the search for pieces of two surfaces runs
    #[arg(long, value_enum, default_value_t = BackendName::Cpu)]
    backend: BackendName,
    /// How intersections are found
    #[arg(long, value_enum, default_value_t = MethodName::Default)]
    method: MethodName,
    /// The number of threads; 0 is one a core
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Solve this many times and report the fastest
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,
    /// Stop after this much work on a pair; a unit is about one test of two cells [default: 100000000]
    #[arg(long, value_name = "UNITS")]
    work_budget: Option<u64>,
    /// Stop when this much is held for a pair [default: 4 GiB]
    #[arg(long, value_name = "BYTES")]
    memory_budget: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum BackendName {
    Cpu,
    Gpu,
    Auto,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Default,
    Biarc,
}

/// A message for standard error, and the exit status.
struct Failure(String, u8);

const BAD_INPUT: u8 = 2;
const PARTIAL: u8 = 3;

impl From<nurbsx::Error> for Failure {
    fn from(error: nurbsx::Error) -> Self {
        Self(
            error.to_string(),
            if matches!(error.kind(), ErrorKind::Device | ErrorKind::System) { 1 } else { BAD_INPUT },
        )
    }
}

fn main() -> ExitCode {
    let Command::Intersect(options) = Cli::parse().command;
    ExitCode::from(intersect(&options).unwrap_or_else(|Failure(message, status)| {
        eprintln!("nurbsx: {message}");
        status
    }))
}

fn intersect(options: &Intersect) -> Result<u8, Failure> {
    let in_file = |Failure(message, status)| Failure(format!("{}: {message}", options.case.display()), status);
    let tolerance = options.tolerance.map(Tolerance::new).transpose()?;
    let case = read(&options.case).and_then(|bytes| Ok(Case::from_json(&bytes)?)).map_err(in_file)?;
    let context = context(options)?;

    let (mut results, mut seconds) = (Vec::new(), f64::INFINITY);
    for _ in 0..options.repeat {
        results.clear();
        let start = Instant::now();
        results = case.solve(&context, tolerance).map_err(|error| in_file(error.into()))?;
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    let text = if options.json { case.results_to_json(&results, seconds) } else { summary::summary(&results, seconds) };
    match writeln!(std::io::stdout().lock(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Failure(format!("standard output: {error}"), 1))
        }
        _ => Ok(if Status::of_all(&results) == Status::Complete { 0 } else { PARTIAL }),
    }
}

fn context(options: &Intersect) -> Result<Context, nurbsx::Error> {
    let mut context = Context::new();
    context.set_threads(options.threads)?;
    context.set_backend(match options.backend {
        BackendName::Cpu => Backend::Cpu,
        BackendName::Gpu => Backend::Gpu,
        BackendName::Auto => Backend::Auto,
    })?;
    context.set_method(match options.method {
        MethodName::Default => Method::Default,
        MethodName::Biarc => Method::Biarc,
    });
    options.work_budget.into_iter().for_each(|units| context.set_work_budget(units));
    options.memory_budget.into_iter().for_each(|bytes| context.set_memory_budget(bytes));
    Ok(context)
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let unreadable = |error: std::io::Error| Failure(error.to_string(), BAD_INPUT);
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ => Box::new(std::fs::File::open(path).map_err(unreadable)?),
    };
    let mut bytes = Vec::new();
    if source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > MAX_FILE_BYTES {
        return Err(Failure("the file is above the limit of 1 GiB".into(), BAD_INPUT));
    }
    Ok(bytes)
}
