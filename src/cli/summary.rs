//! A few lines on a result, for people.

use serde_json::{Value, json};

use crate::format::VERSION;
use crate::{Branch, Device, Enclosure, Intersection, Status, Verification};

/// Lists are cut after this many lines.
const MOST_LINES: usize = 12;

pub fn results(results: &[Intersection], enclosures: &[Enclosure], seconds: f64) -> String {
    let mut lines = vec![format!("{} ({:.3} ms)", totals(results), seconds * 1e3)];
    let details: Vec<String> = match results {
        [one] => parts(one),
        _ => results.chunks(1).enumerate().map(|(i, one)| format!("result {i}: {}", totals(one))).collect(),
    };
    lines.extend(details.iter().take(MOST_LINES).map(|line| format!("  {line}")));
    if details.len() > MOST_LINES {
        lines.push(format!("  and {} more; --json prints everything", details.len() - MOST_LINES));
    }
    if !enclosures.is_empty() {
        lines.push(format!(
            "  enclosed in {} boxes",
            enclosures.iter().map(|enclosure| enclosure.boxes.len()).sum::<usize>()
        ));
    }
    if results.iter().any(|result| result.strips.is_some()) {
        lines.push("  by subdivision: features closer than a cell may have merged".into());
    }
    lines.join("\n")
}

fn totals(results: &[Intersection]) -> String {
    let count = |of: fn(&Intersection) -> usize, one: &str, many: &str| match results.iter().map(of).sum::<usize>() {
        0 => None,
        1 => Some(format!("1 {one}")),
        count => Some(format!("{count} {many}")),
    };
    let found = [
        count(|result| result.points.len(), "point", "points"),
        count(|result| result.branches.len(), "curve", "curves"),
        count(|result| result.regions.len(), "region", "regions"),
    ];
    let found: Vec<String> = found.into_iter().flatten().collect();
    let bound = results.iter().map(|result| result.error_bound).fold(0.0, f64::max);
    let found = if found.is_empty() {
        "nothing found".into()
    } else {
        format!("{}, error at most {:.1e}", found.join(", "), bound * 1.05)
    };
    match count(|result| result.unresolved.len(), "box", "boxes") {
        Some(open) if results.iter().any(|result| result.status() == Status::Partial) => {
            format!("partial: {found}, {open} unresolved")
        }
        _ => format!("complete: {found}"),
    }
}

fn parts(result: &Intersection) -> Vec<String> {
    let name = |value: &dyn std::fmt::Debug| format!("{value:?}").to_lowercase();
    // Enough decimals to show the model, but not the rounding.
    let places =
        result.points.iter().map(|point| point.location).chain(result.vertices.iter().map(|vertex| vertex.location));
    let size = places.flat_map(|place| place.xyz).fold(result.error_bound * 1e3, |most, x| most.max(x.abs()));
    let decimals = (4.0 - size.log10().floor()).clamp(0.0, 17.0) as usize;
    let number = |x: f64| format!("{:.decimals$}", if x.abs() < 0.5 * 0.1_f64.powi(decimals as i32) { 0.0 } else { x });
    let place = |xyz: [f64; 3]| format!("({})", xyz.map(number).join(", "));

    let points =
        result.points.iter().map(|point| format!("{} point at {}", name(&point.contact), place(point.location.xyz)));
    let curves = result.branches.iter().enumerate().map(|(i, branch)| {
        let [from, to] = branch.vertices.map(|vertex| {
            format!("{} {}", name(&result.vertices[vertex].kind), place(result.vertices[vertex].location.xyz))
        });
        let course = if branch.vertices[0] == branch.vertices[1] {
            format!("closed at {from}")
        } else {
            format!("from {from} to {to}")
        };
        format!("curve {i}: {}, length about {}, {course}", name(&branch.contact), number(length(branch)))
    });
    let regions = result.regions.iter().map(|region| {
        format!(
            "region bounded by curves {:?}, normals {}",
            region.boundary,
            if region.normals_agree { "agree" } else { "opposed" }
        )
    });
    points.chain(curves).chain(regions).collect()
}

/// The length of a polyline with 32 legs on each span.
fn length(branch: &Branch) -> f64 {
    let spans = branch.xyz.knots().windows(2).filter(|span| span[0] < span[1]);
    let parameters =
        spans.flat_map(|span| (0..=32).map(|i| (span[0] + (span[1] - span[0]) * f64::from(i) / 32.0).min(span[1])));
    let points: Vec<[f64; 3]> = parameters.filter_map(|t| branch.xyz.point(t).ok()).collect();
    points.windows(2).map(|leg| (0..3).map(|k| (leg[1][k] - leg[0][k]).powi(2)).sum::<f64>().sqrt()).sum()
}

pub fn devices(all: &[Device], as_json: bool) -> String {
    if as_json {
        return json!({"devices": all.iter().map(|device| json!({"name": device.name, "is_hardware": device.is_hardware})).collect::<Value>()}).to_string();
    }
    let line = |(index, device): (usize, &Device)| {
        format!("{index}: {} ({})", device.name, if device.is_hardware { "hardware" } else { "software" })
    };
    let none =
        if cfg!(feature = "gpu") { "no Vulkan device" } else { "no device: this build is without the gpu feature" };
    if all.is_empty() { none.into() } else { all.iter().enumerate().map(line).collect::<Vec<_>>().join("\n") }
}

pub fn verification(parts: &[(&str, Verification)], tolerance: f64, is_within: bool, as_json: bool) -> String {
    let bound = parts.iter().map(|part| part.1.bound).fold(0.0, f64::max);
    if as_json {
        let part = |(name, own): &(&str, Verification)| json!({"part": name, "measured": own.measured, "t": own.t, "xyz": own.xyz, "bound": own.bound});
        return json!({"version": VERSION, "within": is_within, "tolerance": tolerance, "bound": bound, "parts": parts.iter().map(part).collect::<Value>()}).to_string();
    }
    let Some((name, worst)) = parts.iter().max_by(|a, b| a.1.measured.total_cmp(&b.1.measured)) else {
        return "the result holds no point or curve".into();
    };
    let verdict = if is_within {
        "within"
    } else if worst.measured > tolerance {
        "not within"
    } else {
        "not proved within"
    };
    format!(
        "{verdict} the tolerance of {tolerance:e}: proved bound {bound:.3e}\n  largest measured gap {:.3e}, on {name} at t = {}, near {:?}",
        worst.measured, worst.t, worst.xyz
    )
}

/// The JSON of each shape as an indented list.
pub fn knowledge(shapes: &[Value]) -> String {
    let mut lines = Vec::new();
    for shape in shapes {
        lines.push(shape["shape"].as_str().unwrap_or_default().to_owned());
        for group in ["identity", "classification", "representation", "geometry"] {
            let facts = shape["knowledge"][group]
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(_, value)| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty()));
            lines.push(format!(
                "  {group}: {}",
                facts
                    .map(|(key, value)| format!("{} {}", key.replace('_', " "), plain(value)))
                    .collect::<Vec<_>>()
                    .join("; ")
            ));
        }
    }
    lines.join("\n")
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.escape_debug().to_string(),
        Value::Array(items) => format!("[{}]", items.iter().map(plain).collect::<Vec<_>>().join(", ")),
        Value::Number(number) if number.is_f64() => format!("{:?}", number.as_f64().unwrap_or_default() as f32),
        other => other.to_string(),
    }
}
