//! `nurbsx info`.

use std::time::Instant;

use clap::Args;
use serde_json::{Map, Value, json};

use super::meshes::MeshOutputs;
use super::models::{Answer, ModelInput};
use super::summary::{counted, figure, first_of, point};
use super::{amounts, bytes_of, knowledge, show};
use crate::error::{Result, require};
use crate::format::answers::entry;
use crate::format::{self, Named};
use crate::{Body, Measures, SurfaceKind, Units};

/// The summary names this many free edges of a body.
const NAMED_EDGES: usize = 8;

#[derive(Args)]
#[command(mut_arg("file", |file| file.value_name("FILE").help("The model, case or shape file, or - for standard input")))]
#[command(mut_arg("tolerance", |flag| flag.help("Classify the shapes of a case file within this, instead of the file's")))]
#[command(mut_arg("journal", |flag| flag.hide(true)))]
pub struct Info {
    #[command(flatten)]
    input: ModelInput,
    #[command(flatten)]
    meshes: MeshOutputs,
}

/// A body's measures and box. There are none after Ctrl-C.
type Measured = Option<(Measures, [[f64; 3]; 2])>;

impl Info {
    pub fn run(&self) -> Result<u8> {
        let (input, start) = (&self.input, Instant::now());
        require!(input.journal.is_none(), "--journal has nothing to record, since info makes no query");
        input.check(&[], &self.meshes.roles())?;
        let bytes = bytes_of(&input.file)?;
        let fetching = start.elapsed().as_secs_f64();
        if !format::is_model(&bytes) && format::may_be_json(&bytes) {
            require!(input.units() == Units::default(), "--unit and --file-unit need a STEP or IGES model");
            require!(
                !self.meshes.is_wanted(),
                "--plot, --obj and --stl need a STEP or IGES model; `nurbsx intersect` draws a case"
            );
            return knowledge(input, &bytes).and_then(show);
        }
        if input.tolerance()?.is_some() {
            eprintln!("nurbsx: warning: --tolerance has no effect on what info says of a model");
        }
        let terminal = input.terminal()?;
        let answer = input.fastest(&terminal, || {
            let start = Instant::now();
            let model = input.model(&terminal.context, &bytes)?;
            Ok(Answer { model, found: (), seconds: fetching + start.elapsed().as_secs_f64() })
        })?;
        let bodies = answer.model.bodies();
        let measured: Vec<Measured> = terminal.context.controlled(|control| {
            control.map(bodies, |body| (!control.is_stopped()).then(|| (body.measures(), body.bounds())))
        });
        let is_measured = measured.iter().all(Option::is_some);
        let printed = if is_measured { self.meshes.write(&terminal.context, bodies)? } else { None };
        drop(terminal);
        input.show(
            &answer,
            (is_measured, printed),
            |out| entry(out, "bodies", bodies.iter().zip(&measured).map(to_json).collect::<Value>()),
            || summary(bodies, &measured, &amounts::unit_name(input.unit())),
        )
    }
}

/// The kinds of surface that a body has, with the number of faces of each.
fn kinds(body: &Body) -> impl Iterator<Item = (&'static str, usize)> {
    let count =
        |&(kind, name): &(SurfaceKind, &'static str)| (name, body.face_kinds().filter(|&own| own == kind).count());
    SurfaceKind::NAMES.iter().map(count).filter(|own| own.1 > 0)
}

fn to_json((body, measured): (&Body, &Measured)) -> Value {
    let report = body.report();
    let mut value = json!({
        "name": body.name(), "faces": body.face_count(), "edges": body.edge_count(), "vertices": body.vertex_count(),
        "face_kinds": kinds(body).map(|(name, count)| (name.into(), count.into())).collect::<Map<_, _>>(),
        "closed": report.is_closed, "oriented": report.is_oriented,
        "free_edges": report.free_edges, "turned_faces": report.turned_faces,
        "gap": report.widest_gaps.first().map_or(0.0, |widest| widest.1),
        "widest_gaps": report.widest_gaps.iter().map(|(edge, gap)| json!({"edge": edge, "gap": gap})).collect::<Value>(),
    });
    if let Some((measures, corners)) = measured {
        value["box"] = json!(corners);
        (value["area"], value["area_error"]) = (measures.area.into(), measures.area_error.into());
        (value["centroid"], value["centroid_error"]) = (json!(measures.centroid), measures.centroid_error.into());
        if let Some(volume) = measures.volume {
            (value["volume"], value["volume_error"]) = (volume.into(), measures.volume_error.into());
        }
    }
    value
}

fn summary(bodies: &[Body], measured: &[Measured], unit: &str) -> (String, Vec<String>) {
    let faces = counted(bodies.iter().map(Body::face_count).sum(), "face", "faces");
    let closed = bodies.iter().filter(|body| body.report().is_closed).count();
    let headline = format!("{} ({closed} closed), {faces}, in {unit}", counted(bodies.len(), "body", "bodies"));
    let mut lines: Vec<String> = first_of(bodies.iter().zip(measured).enumerate().map(described)).collect();
    let all = || measured.iter().flatten();
    if all().count() < bodies.len() {
        lines.push("  interrupted: not all bodies are measured".into());
    } else if bodies.len() > 1 {
        let [lo, hi] = crate::numeric::box_around(all().flat_map(|own| own.1).map(Into::into));
        lines.push(format!(
            "  in all: volume {}, area {}, box {} to {}",
            figure(all().filter_map(|own| own.0.volume).sum()),
            figure(all().map(|own| own.0.area).sum()),
            point(lo.into()),
            point(hi.into())
        ));
    }
    (headline, lines)
}

fn described((index, (body, measured)): (usize, (&Body, &Measured))) -> String {
    let (report, error) = (body.report(), |value: f64| format::rounded(value, 2));
    let free = &report.free_edges;
    let state = match (report.is_closed, free.len() > NAMED_EDGES) {
        (true, _) => "closed".into(),
        (false, false) => format!("open at the edges {free:?}"),
        (false, true) => format!("open at the edges {:?} and {} more", &free[..NAMED_EDGES], free.len() - NAMED_EDGES),
    };
    let gap = report.widest_gaps.first().map(|&(edge, gap)| format!(", widest gap {} at edge {edge}", error(gap)));
    let mut lines = vec![
        format!(
            "body {index} {:?}: {state}{}{}",
            body.name(),
            if report.is_oriented { "" } else { ", not oriented" },
            gap.unwrap_or_default()
        ),
        format!(
            "{} ({}), {}, {}",
            counted(body.face_count(), "face", "faces"),
            kinds(body).map(|(name, count)| format!("{count} {name}")).collect::<Vec<_>>().join(", "),
            counted(body.edge_count(), "edge", "edges"),
            counted(body.vertex_count(), "vertex", "vertices")
        ),
    ];
    if let Some((own, [lo, hi])) = measured {
        let volume = own.volume.map(|volume| format!("volume {} +- {}, ", figure(volume), error(own.volume_error)));
        lines.push(format!("{}area {} +- {}", volume.unwrap_or_default(), figure(own.area), error(own.area_error)));
        lines.push(format!("box {} to {}, centroid {}", point(*lo), point(*hi), point(own.centroid)));
    }
    lines.join("\n    ")
}
