//! The command's arguments.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};

use super::amounts;
use super::info::Info;
use super::meetings::Clashing;
use super::queries::{Closest, Locate, Rays};
use super::slice::Slicing;
use crate::{Backend, Context, Error, Method, Tolerance};

/// Intersects NURBS curves and surfaces within one proved tolerance, and answers questions on STEP and IGES models.
#[derive(Parser)]
#[command(
    name = "nurbsx",
    version,
    after_help = "Exit status: 0 complete, 3 partial, 4 not within the tolerance (verify), 2 bad input or usage, 1 anything else."
)]
pub enum Command {
    /// Intersect the shapes of a case file, or two STEP or IGES models
    Intersect(Intersect),
    /// Bound the least distance between the shapes of a case file
    Distance(Measure),
    /// Bound the largest distance of a point of shape a from shape b
    Deviation(Measure),
    /// Measure and bound how far a result, from any kernel, is from the shapes of its case
    Verify {
        #[command(flatten)]
        input: Input,
        /// The result file, or - for standard input
        result: PathBuf,
    },
    /// Describe the bodies of a STEP or IGES model, or the shapes of a case file
    Info(Info),
    /// Say whether points are inside, outside or on a model
    Locate(Locate),
    /// Find the point of a model that is closest to each of some points
    Closest(Closest),
    /// Find where rays hit a model
    Rays(Rays),
    /// Cut a model by parallel planes
    Slice(Slicing),
    /// List the bodies of a model that touch or interfere
    Clash(Clashing),
    /// Compute the records and the queries of a journal again
    Replay {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        machine: Machine,
    },
    /// List the Vulkan devices
    Devices {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
pub struct Input {
    /// The file, or - for standard input
    pub file: PathBuf,
    /// Print everything as JSON instead of a summary
    #[arg(long)]
    pub json: bool,
    /// Use this tolerance, in model units, instead of the file's
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
}

#[derive(Args)]
pub struct Intersect {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub models: Models,
    /// How intersections are found
    #[arg(long, value_enum, default_value_t = MethodName::Default)]
    method: MethodName,
    /// The cells along each parameter for the subdivision method, up to 4096 [default: 1024]
    #[arg(long, value_name = "N")]
    resolution: Option<u32>,
    /// Also give boxes that are proved to hold the exact intersection of two surfaces
    #[arg(long)]
    pub enclose: bool,
    /// The longest diagonal of those boxes [default: 1% of the shapes' size]
    #[arg(long, value_name = "DISTANCE", requires = "enclose")]
    pub width: Option<f64>,
    /// Add the shapes and results to this journal, which is made if need be
    #[arg(long, value_name = "FILE")]
    pub journal: Option<PathBuf>,
    /// Draw the shapes and the intersection, and for a case both parameter domains; - is standard output
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Write meshes and polylines for any viewer; - is standard output
    #[arg(long, value_name = "FILE.obj")]
    pub obj: Option<PathBuf>,
    /// Solve this many times and report the fastest
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    pub repeat: u32,
    #[command(flatten)]
    pub machine: Machine,
}

/// What `intersect` takes of models alone.
#[derive(Args)]
pub struct Models {
    /// The second model; without one, each body of the first is held against itself
    pub second: Option<PathBuf>,
    /// First move the second model by this rigid 3 by 4 matrix, given row by row
    #[arg(long, value_name = "R11,R12,R13,T1,...", requires = "second", allow_hyphen_values = true, value_parser = amounts::numbers::<12>)]
    pub place: Option<[f64; 12]>,
    /// For models, the unit of all lengths that are given and printed [default: mm]
    #[arg(long, value_name = "UNIT", value_parser = amounts::length_unit)]
    pub unit: Option<f64>,
    /// For models, the unit of the files' numbers, in place of the ones that they state
    #[arg(long, value_name = "UNIT", value_parser = amounts::length_unit)]
    pub file_unit: Option<f64>,
}

impl Models {
    pub fn is_empty(&self) -> bool {
        self.second.is_none() && self.unit.is_none() && self.file_unit.is_none()
    }
}

#[derive(Args)]
pub struct Machine {
    /// Where the search for pieces of two surfaces runs
    #[arg(long, value_enum, default_value_t = BackendName::Cpu)]
    backend: BackendName,
    /// The device, as `nurbsx devices` numbers them [default: 0]
    #[arg(long, value_name = "N")]
    device: Option<usize>,
    /// The number of threads; 0 is one a core
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    #[command(flatten)]
    budgets: Budgets,
}

#[derive(Args)]
pub struct Measure {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Budgets {
    /// Stop after this much work on a pair or a query; a unit is about one test of two cells [default: 1e8]
    #[arg(long, value_name = "UNITS", value_parser = amounts::units)]
    work_budget: Option<u64>,
    /// Stop when this much is held for a pair or a query, as in 512M or 1G [default: 4GiB]
    #[arg(long, value_name = "BYTES", value_parser = amounts::bytes)]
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
    Subdivision,
}

impl Input {
    pub fn tolerance(&self) -> Result<Option<Tolerance>, Error> {
        self.tolerance.map(Tolerance::new).transpose()
    }
}

impl Budgets {
    pub fn context(&self) -> Context {
        let mut context = Context::new();
        self.work_budget.into_iter().for_each(|units| context.set_work_budget(units));
        self.memory_budget.into_iter().for_each(|bytes| context.set_memory_budget(bytes));
        context
    }
}

impl Machine {
    pub fn context(&self) -> Result<Context, Error> {
        let mut context = self.budgets.context();
        context.set_threads(self.threads)?;
        context.set_device(self.device.unwrap_or(0))?;
        if self.device.is_some() && matches!(self.backend, BackendName::Cpu) {
            eprintln!("nurbsx: warning: --device has no effect without --backend gpu or auto");
        }
        context.set_backend(match self.backend {
            BackendName::Cpu => Backend::Cpu,
            BackendName::Gpu => Backend::Gpu,
            BackendName::Auto => Backend::Auto,
        })?;
        Ok(context)
    }
}

impl Intersect {
    pub fn has_flags_of_cases(&self) -> bool {
        let has_files = self.journal.is_some() || self.obj.is_some();
        has_files || self.enclose || self.resolution.is_some() || !matches!(self.method, MethodName::Default)
    }

    pub fn context(&self) -> Result<Context, Error> {
        let mut context = self.machine.context()?;
        context.set_method(match self.method {
            MethodName::Default => Method::Default,
            MethodName::Biarc => Method::Biarc,
            MethodName::Subdivision => Method::Subdivision,
        });
        self.resolution.map_or(Ok(()), |cells| context.set_resolution(cells))?;
        if self.resolution.is_some() && !matches!(self.method, MethodName::Subdivision) {
            eprintln!("nurbsx: warning: --resolution has no effect without --method subdivision");
        }
        Ok(context)
    }
}
