//! `nurbsx intersect` on models, and `nurbsx clash`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::models::{Answer, ModelInput, unresolved};
use super::summary::{counted, figure, first_of, point};
use super::{about, amounts, bytes_of, meshes, outputs};
use crate::error::{Result, require};
use crate::format::{Named, meetings};
use crate::numeric::Vec3;
use crate::{BSpline, Body, Clash, ClashKind, Context, Frame, Model, ModelIntersection, Status, Tolerance};

/// The columns of a rotation that is typed with six digits are orthonormal within this.
const RIGID: f64 = 1e-5;

/// A picture marks the curves with about this many dots in all.
const DOTS: f64 = 256.0;

#[derive(Args)]
pub struct Clashing {
    #[command(flatten)]
    input: ModelInput,
    /// Also list the pairs that are apart by less than this
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true, value_parser = amounts::positive)]
    clearance: Option<f64>,
    /// Draw the model as SVG, with a dot at the place of each pair; - is standard output
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// Draws the bodies if a picture is wanted, and returns it if it is for standard output. There is none after Ctrl-C.
fn draw(
    input: &ModelInput,
    plot: Option<&PathBuf>,
    bodies: &[Body],
    marks: impl FnOnce() -> Result<Vec<[f64; 3]>>,
) -> Result<Option<String>> {
    let Some(path) = plot.filter(|_| !super::terminal::is_interrupted()) else { return Ok(None) };
    outputs::write(vec![(path, meshes::picture(&input.terminal()?.context, bodies, None, &marks()?)?)])
}

fn named(index: usize, bodies: &[Body]) -> String {
    match bodies[index].name() {
        "" => format!("body {index}"),
        name => format!("body {index} {name:?}"),
    }
}

impl Clashing {
    pub fn run(&self) -> Result<u8> {
        require!(self.input.journal.is_none(), "--journal: journals do not record clashes");
        self.input.check(&[], &[("--plot", self.plot.as_deref())])?;
        let answer = self
            .input
            .ask(|context, model, tolerance| context.clash(model, self.clearance.unwrap_or(0.0), tolerance))?;
        let (all, bodies) = (&answer.found, answer.model.bodies());
        let open: Vec<usize> = (0..all.len()).filter(|&index| all[index].status == Status::Partial).collect();
        let line = |own: &Clash| {
            let ([a, b], at) = (own.bodies.map(|index| named(index, bodies)), point(own.points[0]));
            match own.kind {
                _ if own.status == Status::Partial => {
                    format!("{a} and {b} are unresolved, and may be {}", own.kind.name())
                }
                ClashKind::Contained => format!("{a} is contained in {b}, as at {at}"),
                ClashKind::Close => format!("{a} and {b} are {} apart, at {at}", figure(own.distance)),
                kind => format!("{a} and {b} are {}, as at {at}", kind.name()),
            }
        };
        let summary = || {
            let kinds = [ClashKind::Interfering, ClashKind::Contained, ClashKind::Touching, ClashKind::Close];
            let of_kind = |kind: ClashKind| all.iter().filter(move |own| own.kind == kind);
            let count = |&kind: &ClashKind| {
                let count = of_kind(kind).count();
                (count > 0).then(|| counted(count, &format!("{} pair", kind.name()), &format!("{} pairs", kind.name())))
            };
            let counts: Vec<String> = kinds.iter().filter_map(count).collect();
            let found = if counts.is_empty() { "no clash".into() } else { counts.join(", ") };
            let headline = format!("{found} among {}", counted(bodies.len(), "body", "bodies"));
            // The summary is cut short, so the worst come first.
            let worst_first: Vec<&Clash> = kinds.into_iter().flat_map(of_kind).collect();
            (headline, first_of(worst_first.into_iter().map(line)).chain(unresolved(&open, "pair")).collect())
        };
        let places =
            || Ok(all.iter().map(|own| Vec3::from(own.points[0]).lerp(&own.points[1].into(), 0.5).into()).collect());
        let printed = draw(&self.input, self.plot.as_ref(), bodies, places)?;
        self.input.show(&answer, (open.is_empty(), printed), |out| meetings::clashes(out, all), summary)
    }
}

/// The frame of a rigid motion, given as the rows of a 3 by 4 matrix.
fn motion(rows: [f64; 12]) -> Result<Frame> {
    let [x, y, z, origin] = [0, 1, 2, 3].map(|column| Vec3::from_fn(|row, _| rows[4 * row + column]));
    let frame = Frame::new(origin.into(), z.into(), x.into()).ok();
    let is_rigid =
        |own: &Frame| own.axes().iter().zip([x, y, z]).all(|(&axis, given)| (given - Vec3::from(axis)).norm() <= RIGID);
    frame
        .filter(is_rigid)
        .ok_or_else(|| crate::error::invalid!("--place is no rigid motion: it scales, shears or mirrors"))
}

fn with_themselves(context: &Context, model: &Model, tolerance: Option<Tolerance>) -> Result<Vec<ModelIntersection>> {
    let one = |(index, body)| {
        Ok(ModelIntersection { bodies: [index; 2], intersection: context.self_intersect_body(body, tolerance)? })
    };
    let all = model.bodies().iter().enumerate().map(one).collect::<Result<Vec<_>>>()?;
    Ok(all.into_iter().filter(|own| !own.intersection.is_empty()).collect())
}

/// The isolated points, and points along the branches that are about evenly spaced.
fn dots(all: &[ModelIntersection]) -> Result<Vec<[f64; 3]>> {
    let branches = || all.iter().flat_map(|own| &own.intersection.branches).map(|own| &own.xyz);
    let polygon = |curve: &BSpline| -> f64 {
        let points = || curve.points.chunks(3).map(Vec3::from_column_slice);
        points().zip(points().skip(1)).map(|(from, to)| (to - from).norm()).sum()
    };
    let step = branches().map(polygon).sum::<f64>() / DOTS;
    let mut dots: Vec<_> = all.iter().flat_map(|own| &own.intersection.points).map(|own| own.xyz).collect();
    for branch in branches() {
        let (curve, count) = (branch.to_curve()?, (polygon(branch) / step).round().max(1.0));
        let [start, end] = curve.domain();
        for index in 0..count as usize {
            dots.push(curve.point(start + (end - start) * (index as f64 + 0.5) / count)?);
        }
    }
    Ok(dots)
}

/// Meets the model of `input`, whose file is `bytes`, with a second one; or each of its bodies with itself.
pub fn intersect(
    input: &ModelInput,
    bytes: &[u8],
    second: Option<&Path>,
    place: Option<[f64; 12]>,
    plot: Option<PathBuf>,
) -> Result<u8> {
    let (tolerance, frame) = (input.tolerance()?, place.map(motion).transpose()?.unwrap_or_default());
    input.check(
        &[("the second model", second.filter(|&own| own != input.file || super::is_stream(own)))],
        &[("--plot", plot.as_deref())],
    )?;
    let (second, terminal) =
        (second.map(|path| bytes_of(path).map(|bytes| (path, bytes))).transpose()?, input.terminal()?);
    let answer = input.fastest(&terminal, || {
        let model = input.model(&terminal.context, bytes)?;
        let read = |(path, bytes): &(&Path, Vec<u8>)| {
            terminal.context.read_model_from_memory(bytes, input.units()).map_err(about(path))
        };
        let (other, start) = (second.as_ref().map(read).transpose()?, Instant::now());
        let Some(other) = other else {
            let found = with_themselves(&terminal.context, &model, tolerance)?;
            return Ok(Answer { seconds: start.elapsed().as_secs_f64(), found: (found, model.clone()), model });
        };
        let moved = Model::new(other.bodies().iter().map(|body| body.placed(&frame)).collect());
        let found = terminal.context.intersect_models(&model, &moved, tolerance)?;
        Ok(Answer {
            seconds: start.elapsed().as_secs_f64(),
            model: model.with_messages_of(&other),
            found: (found, moved),
        })
    })?;
    drop(terminal);
    let ((all, other), is_itself) = (&answer.found, second.is_none());
    let open: Vec<usize> =
        (0..all.len()).filter(|&index| all[index].intersection.status() == Status::Partial).collect();
    let line = |ModelIntersection { bodies: [a, b], intersection: found }: &ModelIntersection| {
        let regions = found.pieces[0].iter().filter(|piece| piece.coincident.is_some()).count();
        let counts = [
            (found.branches.len(), "curve"),
            (found.points.len(), "point"),
            (regions, "region"),
            (found.unresolved.len(), "unresolved place"),
        ];
        let parts: Vec<String> = counts
            .iter()
            .filter(|own| own.0 > 0)
            .map(|&(count, noun)| counted(count, noun, &format!("{noun}s")))
            .collect();
        let partner = if is_itself { "itself".into() } else { format!("{} of the second", named(*b, other.bodies())) };
        format!("{} and {partner}: {}", named(*a, answer.model.bodies()), parts.join(", "))
    };
    let summary = || {
        let headline = match (is_itself, all.len()) {
            (true, 0) => "no body intersects itself".into(),
            (true, count) => counted(count, "body intersects itself", "bodies intersect themselves"),
            (false, 0) => "no faces of the two models meet".into(),
            (false, count) => counted(count, "pair of bodies meets", "pairs of bodies meet"),
        };
        (headline, first_of(all.iter().map(line)).chain(unresolved(&open, "pair")).collect())
    };
    let bodies = [answer.model.bodies(), if is_itself { &[] } else { other.bodies() }].concat();
    let printed = draw(input, plot.as_ref(), &bodies, || dots(all))?;
    input.show(&answer, (open.is_empty(), printed), |out| meetings::intersections(out, all), summary)
}
