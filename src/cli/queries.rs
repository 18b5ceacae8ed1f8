//! `nurbsx locate`, `closest` and `rays`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use serde_json::json;

use super::models::{ModelInput, bounds, unresolved};
use super::summary::{counted, figure, first_of, point};
use super::{amounts, outputs, read};
use crate::error::{Result, invalid, require};
use crate::format::{self, Named, Rows, answers, tables};
use crate::numeric::Vec3;
use crate::{FaceHit, FacePoint, Frame, Located, Model, Place, Scope, Status, Wanted};

/// The summary shows this many hits of a ray.
const MOST_HITS: usize = 4;

#[derive(Args)]
pub struct Locate {
    #[command(flatten)]
    input: ModelInput,
    /// A CSV file with x,y,z in each row, or - for standard input
    #[arg(required_unless_present = "grid", conflicts_with_all = ["grid", "corners"])]
    points: Option<PathBuf>,
    /// Take as points the centres of a grid with this many cells along each axis, x running fastest
    #[arg(long, value_name = "N|NX,NY,NZ", value_parser = amounts::counts)]
    grid: Option<[usize; 3]>,
    /// The lowest and the highest corner of that grid [default: the model's box]
    #[arg(long = "box", value_name = "X,Y,Z,X,Y,Z", requires = "grid", allow_hyphen_values = true, value_parser = amounts::corners)]
    corners: Option<[[f64; 3]; 2]>,
    /// Write a table with a row for each point; - is standard output
    #[arg(long, value_name = "FILE.csv")]
    csv: Option<PathBuf>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("onto").args(["face", "edge"]).conflicts_with("signed")))]
pub struct Closest {
    #[command(flatten)]
    input: ModelInput,
    /// A CSV file with x,y,z in each row, or - for standard input
    points: PathBuf,
    /// Take only closed bodies, and make distances negative inside them
    #[arg(long)]
    signed: bool,
    /// Search only this face and its edges, counted from 0
    #[arg(long, value_name = "N")]
    face: Option<usize>,
    /// Search only this edge, counted from 0
    #[arg(long, value_name = "N")]
    edge: Option<usize>,
    /// The body of that face or edge, if the model has several
    #[arg(long, value_name = "N", requires = "onto")]
    body: Option<usize>,
    /// Write a table with a row for each point; - is standard output
    #[arg(long, value_name = "FILE.csv")]
    csv: Option<PathBuf>,
}

#[derive(Args)]
pub struct Rays {
    #[command(flatten)]
    input: ModelInput,
    /// A CSV file with x,y,z,dx,dy,dz in each row, or - for standard input
    rays: PathBuf,
    /// Give only the first hit of each ray
    #[arg(long)]
    first: bool,
    /// Write a table with a row for each hit; - is standard output
    #[arg(long, value_name = "FILE.csv")]
    csv: Option<PathBuf>,
}

/// Reads the points or rays, once it is clear that `csv` overwrites no input.
fn rows<T>(
    input: &ModelInput,
    (name, path): (&str, &Path),
    csv: Option<&Path>,
    parse: fn(&[u8]) -> Result<Rows<T>>,
) -> Result<Vec<T>> {
    input.check(&[(name, Some(path))], &[("--csv", csv)])?;
    read(path, |bytes| {
        require!(!format::is_model(bytes), "this is a model, and {name} are needed; the model comes first");
        let Rows { rows, warnings, units } = parse(bytes)?;
        let is_word = |text: &&String| text.chars().all(char::is_alphabetic);
        let mut stated = units.iter().filter(is_word).filter_map(|text| amounts::length_unit(text).ok());
        if let Some(own) = stated.find(|&own| own != input.unit()).map(amounts::unit_name) {
            let used = amounts::unit_name(input.unit());
            return Err(invalid!(
                "the header has lengths in {own}, and the model is read in {used}; pass --unit {own}"
            ));
        }
        first_of(warnings.into_iter())
            .for_each(|line| eprintln!("nurbsx: warning: {}: {}", path.display(), line.trim_start()));
        Ok(rows)
    })
}

/// The centres of the cells of a box.
struct Grid {
    origin: [f64; 3],
    steps: [f64; 3],
    counts: [usize; 3],
}

impl Grid {
    fn new([lo, hi]: [Vec3; 2], counts: [usize; 3]) -> Self {
        let steps = (hi - lo).component_div(&Vec3::from(counts.map(|count| count as f64)));
        Self { origin: (lo + steps * 0.5).into(), steps: steps.into(), counts }
    }

    fn point(&self, index: usize) -> [f64; 3] {
        let [across, deep, _] = self.counts;
        let cell = [index % across, index / across % deep, index / across / deep];
        [0, 1, 2].map(|k| self.origin[k] + self.steps[k] * cell[k] as f64)
    }
}

impl Locate {
    pub fn run(&self) -> Result<u8> {
        let (input, csv) = (&self.input, self.csv.as_deref());
        let points = match &self.points {
            Some(path) => rows(input, ("the points", path), csv, format::points_from_csv)?,
            None => input.check(&[], &[("--csv", csv)]).map(|()| Vec::new())?,
        };
        let answer = input.ask(|context, model, tolerance| {
            let Some(counts) = self.grid else { return Ok((context.locate(model, &points, tolerance)?, None)) };
            // What has no inside is refused for that, and not for its flat box.
            context.locate(model, &[], tolerance)?;
            require!(self.corners.is_some() || !model.bodies().is_empty(), "the model has no body to lay a grid over");
            let corners = self.corners.map_or_else(|| bounds(model, &Frame::default()), |own| own.map(Vec3::from));
            let grid = Grid::new(corners, counts);
            Ok((context.locate_grid(model, grid.origin, grid.steps, counts, tolerance)?, Some(grid)))
        })?;
        let (found, grid) = &answer.found;
        let xyz = |index: usize| grid.as_ref().map_or_else(|| points[index], |grid| grid.point(index));
        let open: Vec<usize> = (0..found.len()).filter(|&index| found[index].place == Place::Unresolved).collect();
        let printed = outputs::write(csv.map(|path| (path, tables::located(xyz, found))))?;
        let json = |out: &mut _| {
            if let Some(Grid { origin, steps, counts }) = grid {
                answers::entry(out, "grid", json!({"origin": origin, "steps": steps, "counts": counts}))?;
            }
            answers::entry(out, "unresolved", &open).and_then(|()| answers::located(out, found))
        };
        input.show(&answer, (open.is_empty(), printed), json, || {
            let count = |place: Place| found.iter().filter(|own| own.place == place).count();
            let [inside, outside, on] = [Place::Inside, Place::Outside, Place::On].map(count);
            let line = |(index, own): (usize, &Located)| {
                let body = own.body.map(|body| format!(" body {body}")).unwrap_or_default();
                format!("point {index} {}: {}{body}", point(xyz(index)), own.place.name())
            };
            let lines: Vec<String> = match grid {
                Some(Grid { origin, steps, counts: [x, y, z] }) => vec![
                    format!("  {x} by {y} by {z} cells of {}, the first about {}", point(*steps), point(*origin)),
                    format!(
                        "  the cells of the points inside have the volume {}",
                        figure(inside as f64 * steps.iter().product::<f64>())
                    ),
                ],
                None => first_of(found.iter().enumerate().map(line)).collect(),
            };
            (
                format!("{}, {inside} inside, {outside} outside, {on} on", counted(found.len(), "point", "points")),
                lines.into_iter().chain(unresolved(&open, "point")).collect(),
            )
        })
    }
}

impl Closest {
    fn scope(&self, model: &Model) -> Result<Scope> {
        let within = |flag: &str, index: usize, count: usize| {
            require!(index < count, "{flag} {index} is not among the {count} there are, counted from 0");
            Ok(index)
        };
        let body = || {
            let count = model.bodies().len();
            require!(self.body.is_some() || count <= 1, "the model has {count} bodies; name one with --body");
            within("--body", self.body.unwrap_or(0), count).map(|index| (index, &model.bodies()[index]))
        };
        match (self.face, self.edge) {
            (Some(face), _) => {
                body().and_then(|(index, own)| Ok(Scope::Face(index, within("--face", face, own.face_count())?)))
            }
            (_, Some(edge)) => {
                body().and_then(|(index, own)| Ok(Scope::Edge(index, within("--edge", edge, own.edge_count())?)))
            }
            _ => Ok(Scope::Model),
        }
    }

    pub fn run(&self) -> Result<u8> {
        let (input, csv) = (&self.input, self.csv.as_deref());
        let points = rows(input, ("the points", &self.points), csv, format::points_from_csv)?;
        let answer = input.ask(|context, model, tolerance| match self.signed {
            true => context.signed_distance(model, &points, tolerance),
            false => context.closest(model, &points, self.scope(model)?, tolerance),
        })?;
        let found = &answer.found;
        let open: Vec<usize> = (0..found.len()).filter(|&index| found[index].status == Status::Partial).collect();
        let printed = outputs::write(csv.map(|path| (path, tables::closest(&points, found))))?;
        let json = |out: &mut _| answers::entry(out, "unresolved", &open).and_then(|()| answers::closest(out, found));
        input.show(&answer, (open.is_empty(), printed), json, || {
            let line = |(index, own): (usize, &FacePoint)| {
                let vertex = own.vertex.map(|vertex| format!("vertex {vertex}"));
                let part =
                    vertex.or(own.edge.map(|edge| format!("edge {edge}"))).unwrap_or(format!("face {}", own.face));
                let doubt = if own.status == Status::Partial { ", unresolved" } else { "" };
                format!(
                    "point {index}: {} from {}, on {part} of body {}{doubt}",
                    figure(own.distance),
                    point(own.xyz),
                    own.body
                )
            };
            let distances = || found.iter().filter(|own| own.status == Status::Complete).map(|own| own.distance);
            let range = distances().reduce(f64::min).zip(distances().reduce(f64::max)).map(|(least, most)| {
                format!(", distances from {} to {} {}", figure(least), figure(most), amounts::unit_name(input.unit()))
            });
            (
                counted(found.len(), "point", "points") + &range.unwrap_or_default(),
                first_of(found.iter().enumerate().map(line)).chain(unresolved(&open, "point")).collect(),
            )
        })
    }
}

impl Rays {
    pub fn run(&self) -> Result<u8> {
        let (input, csv) = (&self.input, self.csv.as_deref());
        let rays = rows(input, ("the rays", &self.rays), csv, format::rays_from_csv)?;
        let wanted = if self.first { Wanted::First } else { Wanted::All };
        let answer = input.ask(|context, model, tolerance| context.rays(model, &rays, wanted, tolerance))?;
        let (found, open) = (&answer.found, &answer.found.unresolved);
        let printed = outputs::write(csv.map(|path| (path, tables::hits(&rays, found))))?;
        let json =
            |out: &mut _| answers::entry(out, "unresolved", open).and_then(|()| answers::hits(out, &rays, found));
        input.show(&answer, (open.is_empty(), printed), json, || {
            let is_open = |index: &usize| open.binary_search(index).is_ok();
            let line = |index: usize| {
                let hit = |own: &FaceHit| format!("{} body {} at t = {}", own.kind.name(), own.body, figure(own.t));
                let mut parts: Vec<String> = found.of(index).iter().take(MOST_HITS).map(hit).collect();
                parts.extend(found.of(index).get(MOST_HITS + 1..).map(|rest| format!("and {} more", rest.len() + 1)));
                parts.extend(is_open(&index).then(|| "unresolved".into()));
                format!("ray {index}: {}", if parts.is_empty() { "misses".into() } else { parts.join(", ") })
            };
            let misses = (0..rays.len()).filter(|index| found.of(*index).is_empty() && !is_open(index)).count();
            let [count, hits, misses] =
                [(rays.len(), "ray", "rays"), (found.hits.len(), "hit", "hits"), (misses, "miss", "misses")]
                    .map(|(count, one, many)| counted(count, one, many));
            (
                format!("{count}, {hits}, {misses}"),
                first_of((0..rays.len()).map(line)).chain(unresolved(open, "ray")).collect(),
            )
        })
    }
}
