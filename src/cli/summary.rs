//! A few lines on a result, for people.

use serde_json::{Value, json};

use crate::format::{self, Named, VERSION};
use crate::{Branch, Device, Enclosure, Intersection, Reason, Separation, Status, Verification};

/// Lists are cut after this many lines.
const MOST_LINES: usize = 12;

/// The digits of a figure of a model.
const DIGITS: usize = 6;

pub fn results(results: &[Intersection], enclosures: &[Enclosure], seconds: f64) -> String {
    let mut lines = vec![format!("{} ({:.3} ms)", totals(results), seconds * 1e3)];
    lines.extend(reasons(results));
    let details: Vec<String> = match results {
        [one] => parts(one),
        _ => results.chunks(1).enumerate().map(|(i, one)| format!("result {i}: {}", totals(one))).collect(),
    };
    lines.extend(listed(&details));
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

/// The first lines of a list, indented.
fn listed(details: &[String]) -> impl Iterator<Item = String> {
    first_of(details.iter().cloned())
}

/// [`listed`], which makes only the lines that it shows.
pub fn first_of(details: impl ExactSizeIterator<Item = String>) -> impl Iterator<Item = String> {
    let rest = (details.len() > MOST_LINES)
        .then(|| format!("  and {} more; --json prints everything", details.len() - MOST_LINES));
    details.take(MOST_LINES).map(|line| format!("  {line}")).chain(rest)
}

/// As in "1 body" and "2 bodies".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A number with six digits.
pub fn figure(value: f64) -> String {
    format::rounded(value, DIGITS)
}

/// A point, with six digits in its largest coordinate.
pub fn point(xyz: [f64; 3]) -> String {
    let largest = xyz.iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let least = largest * 0.1_f64.powi(DIGITS as i32);
    format!("({})", xyz.map(|x| figure(if x.abs() < least { 0.0 } else { x })).join(", "))
}

/// For each reason that a box is unresolved, what to try.
fn reasons(results: &[Intersection]) -> impl Iterator<Item = String> {
    Reason::NAMES.iter().filter_map(|&(reason, name)| {
        let count = results.iter().flat_map(|result| &result.unresolved).filter(|open| open.reason == reason).count();
        let advice = match reason {
            Reason::Work => {
                "the budget ran out; raise --work-budget. If the shapes nearly coincide, `nurbsx deviation` says by how \
                 much; try a --tolerance well above that"
            }
            Reason::Memory => "the budget ran out; raise --memory-budget, or try a coarser --tolerance",
            Reason::Cancel => "the call was interrupted; run it again and let it finish",
            Reason::Precision => {
                "rounding uses up the tolerance; try a coarser --tolerance, or move the shapes nearer to the origin"
            }
            Reason::Unknown => "the stored result does not say why; run the case again",
Reason::Topology => {
                "the contact could not be read as points, curves or regions; `nurbsx distance` and `nurbsx deviation` \
                 measure the gap; try a --tolerance well above or well below it"
            }
        };
        (count > 0).then(|| format!("  {name} ({count} {}): {advice}", if count == 1 { "box" } else { "boxes" }))
    })
}

/// Bounds as text, rounded outward to a hundredth of the tolerance or less.
fn bounds(found: &Separation, tolerance: f64) -> String {
    let text = |bound: f64, outward: f64| {
        let digits = ((bound / tolerance).log10().floor() + 3.0).clamp(2.0, f64::from(f64::DIGITS + 1)) as usize;
        let unit = 10.0_f64.powf(bound.log10().floor() - digits as f64);
        if bound > 0.0 { format!("{:.digits$e}", bound + 0.5 * outward * unit) } else { "0".into() }
    };
    format!("from {} to {}", text(found.lower, -1.0), text(found.upper, 1.0))
}

/// Distances or deviations, each with the number of parameters of its two shapes.
pub fn separations(name: &str, all: &[(Separation, [usize; 2])], tolerance: f64, seconds: f64) -> String {
    let is_complete = all.iter().all(|own| own.0.status == Status::Complete);
    let line = |own: &Separation| format!("{}: {name} {}", own.status.name(), bounds(own, tolerance));
    let (head, details): (String, Vec<String>) = match all {
        [(own, dimensions)] => {
            let point = |(side, label): (usize, &str)| {
                let short = |values: &[f64]| plain(&values.into());
                format!(
                    "{label}: {} at parameters {}",
                    short(&own.xyz[side]),
                    short(&own.parameters[side][..dimensions[side]])
                )
            };
            (line(own), ["a", "b"].into_iter().enumerate().map(point).collect())
        }
        _ => (
            format!("{}: {} results", if is_complete { Status::Complete } else { Status::Partial }.name(), all.len()),
            all.iter().enumerate().map(|(i, own)| format!("result {i}: {}", line(&own.0))).collect(),
        ),
    };
    let mut lines = vec![format!("{head} ({:.3} ms)", seconds * 1e3)];
    lines.extend(listed(&details));
    if !is_complete {
        lines.push("  the bounds hold; for closer ones raise --work-budget or --memory-budget".into());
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
