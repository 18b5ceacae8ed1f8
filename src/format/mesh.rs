//! Facets and polylines for looking at, and the Wavefront OBJ file of them.

use std::fmt::Write;

use super::Shapes;
use super::names::Named;
use crate::geometry::{AnyShape, Spline};
use crate::numeric::Vec3;
use crate::{BSpline, Intersection};

/// A shape as flat facets, or as a polyline.
#[derive(Default)]
pub(super) struct Mesh {
    pub facets: Vec<Vec<Vec3>>,
    pub lines: Vec<Vec<Vec3>>,
}

/// Evenly spaced parameters, with the knots among them if there are few.
fn grid(spline: &Spline, axis: usize, count: u32) -> Vec<f64> {
    let basis = &spline.bases[axis];
    let pieces = if basis.degree == 1 { count / 2 } else { count }.div_ceil(basis.span_count());
    let all = (0..basis.span_count())
        .flat_map(|span| (0..pieces).map(move |i| basis.global(span, f64::from(i) / f64::from(pieces))));
    all.step_by(basis.span_count().div_ceil(2 * count) as usize).chain([basis.domain[1]]).collect()
}

/// An implicit surface is drawn only within `scene`. A surface gets about `count` facets a side.
pub(super) fn mesh(shape: &AnyShape, scene: [Vec3; 2], count: u32) -> Mesh {
    let spline = shape.spline();
    if let Some(implicit) = spline.implicit.as_deref() {
        let [lo, hi] = spline.bounds();
        return Mesh {
            facets: implicit
                .triangles([lo.sup(&scene[0]), hi.inf(&scene[1])], count as usize / 2)
                .into_iter()
                .map(Vec::from)
                .collect(),
            lines: Vec::new(),
        };
    }
    let point = |u: f64, v: f64| spline.locate([u, v]).clamped();
    let point = |u: f64, v: f64| spline.patch(point(u, v).patch).net().jet(point(u, v).at).point + spline.origin;
    if spline.is_curve() {
        return Mesh {
            lines: vec![grid(spline, 0, 16 * count).into_iter().map(|t| point(t, 0.0)).collect()],
            facets: Vec::new(),
        };
    }
    let across = grid(spline, 1, count);
    let rows: Vec<Vec<Vec3>> =
        grid(spline, 0, count).into_iter().map(|u| across.iter().map(|&v| point(u, v)).collect()).collect();
    let facets = rows
        .windows(2)
        .flat_map(|pair| (1..across.len()).map(|j| vec![pair[0][j - 1], pair[1][j - 1], pair[1][j], pair[0][j]]));
    Mesh { facets: facets.collect(), lines: Vec::new() }
}

/// The box of the shapes with parameters, a little enlarged, or else that of the implicit ones.
pub(super) fn scene(shapes: &Shapes) -> [Vec3; 2] {
    let boxes = |implicit: bool| {
        shapes
            .labelled()
            .map(|(_, shape)| shape.spline())
            .filter(move |spline| spline.implicit.is_some() == implicit)
            .map(|spline| spline.bounds())
    };
    let joined = |implicit: bool| {
        boxes(implicit).filter(|[lo, hi]| (hi - lo).max().is_finite()).reduce(|a, b| [a[0].inf(&b[0]), a[1].sup(&b[1])])
    };
    let [lo, hi] = joined(false).or_else(|| joined(true)).unwrap_or([Vec3::zeros(); 2]);
    [lo.add_scalar(-0.2 * (hi - lo).max()), hi.add_scalar(0.2 * (hi - lo).max())]
}

pub(super) fn polyline(spline: &BSpline) -> Vec<Vec3> {
    let spans = spline.knots().windows(2).filter(|span| span[0] < span[1]);
    let legs = if spline.degree() == 1 { 1 } else { (256 / spans.clone().count()).clamp(2, 24) };
    let parameters =
        spans.flat_map(|span| (0..legs).map(move |i| span[0] + (span[1] - span[0]) * i as f64 / legs as f64));
    parameters.chain([spline.domain()[1]]).filter_map(|t| spline.point(t).ok()).map(Vec3::from).collect()
}

/// The label of a shape with its name, on one line.
pub(super) fn title(label: &str, shape: &AnyShape) -> String {
    let visible = |name: &String| {
        name.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FFFE}' | '\u{FFFF}'), " ")
    };
    shape.spline().identity.name.get().map_or(label.to_owned(), |name| format!("{label}: {}", visible(name)))
}

pub(crate) fn obj(shapes: &Shapes, results: &[Intersection]) -> String {
    let (mut text, mut numbers) = (String::new(), std::collections::BTreeMap::new());
    let mut object = |name: String, kinds: &[(&str, &[Vec<Vec3>])]| {
        // In a name, a backslash would join lines and a hash would start a comment.
        let _ = writeln!(text, "o {}", name.replace(['\\', '#'], "_"));
        numbers.retain(|_, _| false);
        for (kind, corners) in kinds.iter().flat_map(|&(kind, all)| all.iter().map(move |corners| (kind, corners))) {
            for corner in corners {
                let count = numbers.len();
                numbers
                    .entry(corner.map(f64::to_bits).data.0)
                    .or_insert_with(|| (writeln!(text, "v {} {} {}", corner.x, corner.y, corner.z), count).1);
            }
            // Negative indices count back from the last vertex.
            let index = |corner: &Vec3| format!("-{}", numbers.len() - numbers[&corner.map(f64::to_bits).data.0]);
            let _ = writeln!(text, "{kind} {}", corners.iter().map(index).collect::<Vec<_>>().join(" "));
        }
    };
    let scene = scene(shapes);
    for (label, shape) in shapes.labelled() {
        let mesh = mesh(shape, scene, 64);
        object(title(&label, shape), &[("f", &mesh.facets), ("l", &mesh.lines)]);
    }
    for (index, result) in results.iter().enumerate() {
        for (number, branch) in result.branches.iter().enumerate() {
            object(
                format!("result {index} curve {number} {}", branch.contact.name()),
                &[("l", &[polyline(&branch.xyz)])],
            );
        }
        for (number, point) in result.points.iter().enumerate() {
            object(
                format!("result {index} point {number} {}", point.contact.name()),
                &[("p", &[vec![point.location.xyz.into()]])],
            );
        }
    }
    text
}
