//! `nurbsx slice`.

use std::path::PathBuf;

use clap::Args;

use super::models::{Answer, ModelInput};
use super::summary::{counted, figure, first_of};
use super::{amounts, outputs};
use crate::error::{Result, invalid, require};
use crate::format::{answers, drawings, tables};
use crate::numeric::{Vec3, unit};
use crate::{Frame, Model, Slice, Status};

/// The most planes that `--step` may give.
const MOST_PLANES: f64 = 1e5;

/// The default of `--chord`, and its least, as shares of the drawing's size.
const CHORDS: [f64; 2] = [1e-5, 1e-9];

/// The digits of a height in the summary.
const DIGITS: usize = 6;

#[derive(Args)]
pub struct Slicing {
    #[command(flatten)]
    input: ModelInput,
    /// The planes' normal
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", allow_hyphen_values = true, value_parser = amounts::numbers::<3>)]
    normal: [f64; 3],
    /// Cut by the planes normal . x = D [default: through the middle of the model]
    #[arg(long, value_name = "D,D,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = amounts::finite)]
    at: Vec<f64>,
    /// Cut the whole model by planes this far apart: the first is half a step above its lowest point, or one is at --at
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true, value_parser = amounts::positive)]
    step: Option<f64>,
    /// Draw the sections side by side; - is standard output
    #[arg(long, value_name = "FILE.svg", visible_alias = "svg")]
    plot: Option<PathBuf>,
    /// Write the loops as lines, arcs and polylines, with a layer for each plane; - is standard output
    #[arg(long, value_name = "FILE.dxf")]
    dxf: Option<PathBuf>,
    /// How far the polylines may leave their curves [default: 1e-5 of the drawing's size]
    #[arg(long, value_name = "DISTANCE", requires = "dxf", allow_negative_numbers = true, value_parser = amounts::positive)]
    chord: Option<f64>,
    /// Write a table with a row for each loop; - is standard output
    #[arg(long, value_name = "FILE.csv")]
    csv: Option<PathBuf>,
}

impl Slicing {
    pub fn run(&self) -> Result<u8> {
        let input = &self.input;
        let normal =
            unit(self.normal.into()).ok_or_else(|| invalid!("--normal is zero, or too small or large to scale"))?;
        require!(self.step.is_none() || self.at.len() <= 1, "--step takes one --at, through which its planes pass");
        input.check(
            &[],
            &[("--plot", self.plot.as_deref()), ("--dxf", self.dxf.as_deref()), ("--csv", self.csv.as_deref())],
        )?;
        let page = drawings::page(normal.into())?;
        let answer = input.ask(|context, model, tolerance| {
            context.slice(model, normal.into(), &self.heights(model, &page)?, tolerance)
        })?;
        let printed = self.write(&answer, &page)?;
        input.show(
            &answer,
            (answer.found.iter().all(|own| own.status() == Status::Complete), printed),
            |out| answers::sections(out, &page, &answer.found),
            || summary(&answer.found, normal, &amounts::unit_name(input.unit())),
        )
    }

    /// Those of the planes, along the unit normal.
    fn heights(&self, model: &Model, page: &Frame) -> Result<Vec<f64>> {
        let given: Vec<f64> = self.at.iter().map(|at| at / Vec3::from(self.normal).norm()).collect();
        if self.step.is_none() && !given.is_empty() || model.bodies().is_empty() {
            return Ok(given);
        }
        let [lo, hi] = super::models::bounds(model, page).map(|corner| corner.z);
        let Some(step) = self.step else { return Ok(vec![0.5 * (lo + hi)]) };
        require!(
            (hi - lo) / step <= MOST_PLANES,
            "--step {step} gives more than {MOST_PLANES} planes, for the model is {} high",
            figure(hi - lo)
        );
        let through = given.first().copied().unwrap_or(lo + 0.5 * step.min(hi - lo));
        let first = ((lo - through) / step).ceil();
        let all = (0..=((hi - lo) / step) as usize + 1).map(|index| through + (first + index as f64) * step);
        Ok(all.filter(|&height| height <= hi).collect())
    }

    fn write(&self, Answer { model, found, .. }: &Answer<Vec<Slice>>, page: &Frame) -> Result<Option<String>> {
        let unit = self.input.unit();
        let plot =
            self.plot.iter().map(|path| (path, drawings::svg(page, found, model.bodies(), &amounts::unit_name(unit))));
        let dxf = self.dxf.iter().map(|path| {
            let [usual, least] = CHORDS.map(|share| share * drawings::size(page, found));
            if self.chord.is_some_and(|chord| chord < least) {
                eprintln!(
                    "nurbsx: warning: --chord is raised to {}, the least for a drawing of this size",
                    figure(least)
                );
            }
            (path, drawings::dxf(page, found, self.chord.unwrap_or(usual).max(least), unit))
        });
        outputs::write(plot.chain(dxf).chain(self.csv.iter().map(|path| (path, tables::sections(found)))))
    }
}

fn summary(all: &[Slice], normal: Vec3, unit: &str) -> (String, Vec<String>) {
    let line = |slice: &Slice| {
        let [length, area] = answers::totals(slice);
        let some = |count: usize, one: &str, many: &str| (count > 0).then(|| counted(count, one, many));
        let parts = [
            Some(some(slice.loops.len(), "loop", "loops").unwrap_or("no loop".into())),
            some(slice.loops.iter().filter(|own| own.area < 0.0).count(), "of them a hole", "of them holes"),
            some(slice.loops.iter().filter(|own| !own.is_closed).count(), "open", "open"),
            (length > 0.0).then(|| format!("length {}", figure(length))),
            (area != 0.0).then(|| format!("area {}", figure(area))),
            some(slice.unresolved.len(), "face unresolved", "faces unresolved"),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        format!("{}: {}", drawings::plane(normal, slice.height, DIGITS), parts.join(", "))
    };
    let open: Vec<usize> = (0..all.len()).filter(|&index| all[index].status() == Status::Partial).collect();
    let loops = counted(all.iter().map(|slice| slice.loops.len()).sum(), "loop", "loops");
    (
        format!("{}, {loops}, in {unit}", counted(all.len(), "section", "sections")),
        first_of(all.iter().map(line)).chain(super::models::unresolved(&open, "section")).collect(),
    )
}
