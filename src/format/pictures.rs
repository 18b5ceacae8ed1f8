//! The SVG picture: the shapes in space with their intersection, beside both parameter domains.

use std::fmt::Write;

use nalgebra::Matrix3;

use super::Shapes;
use super::mesh::{Mesh, mesh, polyline, scene, title};
use super::names::Named;
use crate::geometry::AnyShape;
use crate::numeric::{Vec3, box_around, unit};
use crate::{Contact, Intersection, Location, Status, VertexKind};

/// The left, top, width and height of a part of the picture.
type Panel = [f64; 4];

const SPACE: Panel = [20.0, 20.0, 560.0, 480.0];
const DOMAINS: [Panel; 2] = [[630.0, 40.0, 250.0, 195.0], [630.0, 290.0, 250.0, 195.0]];
const SHAPE_COLOURS: [[f64; 3]; 2] = [[120.0, 165.0, 215.0], [235.0, 195.0, 120.0]];

fn colour(contact: Contact) -> &'static str {
    match contact {
        Contact::Transversal => "#c1121f",
        Contact::Tangential => "#0b7a3b",
        Contact::Overlap => "#7b2cbf",
    }
}

/// A number with four digits.
fn short(value: f64) -> String {
    super::rounded(value, 4)
}

#[derive(Default)]
struct Picture(String);

impl Picture {
    fn path(&mut self, points: impl Iterator<Item = [f64; 2]>, close: &str, style: std::fmt::Arguments) {
        let points: Vec<String> = points.map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        let _ = writeln!(self.0, r#"<path d="M{}{close}" {style}/>"#, points.join(" "));
    }

    fn line(&mut self, points: impl Iterator<Item = [f64; 2]>, colour: &str, width: f64) {
        self.path(points, "", format_args!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#));
    }

    fn rectangle(&mut self, [x, y]: [f64; 2], [right, bottom]: [f64; 2], style: &str) {
        self.path([[x, y], [right, y], [right, bottom], [x, bottom]].into_iter(), "Z", format_args!("{style}"));
    }

    fn dot(&mut self, [x, y]: [f64; 2], fill: &str, stroke: &str) {
        let _ = writeln!(
            self.0,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{fill}" stroke="{stroke}" stroke-width="1.5"/>"#
        );
    }

    fn text(&mut self, [x, y]: [f64; 2], text: &str) {
        let _ = writeln!(self.0, r#"<text x="{x}" y="{y}">{}</text>"#, super::text::in_xml(text));
    }

    /// The parts of a result, given where each of its branches and locations goes.
    fn result(
        &mut self,
        result: &Intersection,
        branch: impl Fn(&crate::Branch) -> Vec<[f64; 2]>,
        place: impl Fn(&Location) -> [f64; 2],
    ) {
        for own in &result.branches {
            self.line(branch(own).into_iter(), colour(own.contact), 2.5);
        }
        for vertex in &result.vertices {
            self.dot(
                place(&vertex.location),
                match vertex.kind {
                    VertexKind::Singular => "#222",
                    VertexKind::Unresolved => "#f77f00",
                    _ => "#fff",
                },
                "#222",
            );
        }
        result
            .points
            .iter()
            .for_each(|point| self.dot(place(&point.location), colour(point.contact), colour(point.contact)));
    }

    /// Translucent facets from back to front, lit from the viewer's side.
    fn space(&mut self, shapes: &Shapes, results: &[Intersection]) {
        let scene = scene(shapes);
        let count = if shapes.labelled().count() > 8 { 8 } else { 32 };
        let meshes: Vec<Mesh> = shapes.labelled().map(|(_, shape)| mesh(shape, scene, count)).collect();
        let points = || meshes.iter().flat_map(|mesh| mesh.facets.iter().chain(&mesh.lines).flatten());
        // Shapes in one level plane are seen from above.
        let is_flat = points().all(|point| Some(point.z) == points().next().map(|first| first.z));
        let towards = if is_flat { Vec3::z() } else { Vec3::new(0.62, -0.62, 0.48).normalize() };
        let right = unit(Vec3::z().cross(&towards)).unwrap_or(Vec3::x());
        let view = Matrix3::from_rows(&[right.transpose(), right.cross(&towards).transpose(), towards.transpose()]);
        let [lo, hi] = box_around(points().map(|point| view * point));
        let scale = (SPACE[2] / (hi.x - lo.x)).min(SPACE[3] / (hi.y - lo.y)).min(f64::MAX.sqrt());
        let on_page = |point: &Vec3| {
            [0, 1].map(|k| SPACE[k] + 0.5 * SPACE[k + 2] + scale * ((view * point)[k] - 0.5 * (lo[k] + hi[k])))
        };

        let mut facets: Vec<_> = meshes
            .iter()
            .enumerate()
            .flat_map(|(index, mesh)| mesh.facets.iter().map(move |facet| (index.min(1), facet)))
            .collect();
        let depth = |facet: &[Vec3]| facet.iter().map(|corner| corner.dot(&towards)).sum::<f64>() / facet.len() as f64;
        facets.sort_by(|a, b| depth(a.1).total_cmp(&depth(b.1)));
        let light = (towards + Vec3::z() * 0.6 - right * 0.4).normalize();
        self.0 += "<g fill-opacity=\"0.72\">\n";
        for (side, facet) in facets {
            let normal = unit((facet[2] - facet[0]).cross(&(facet[facet.len() - 1] - facet[1]))).unwrap_or(light);
            let [r, g, b] = SHAPE_COLOURS[side].map(|part| (part * (0.55 + 0.5 * normal.dot(&light).abs())) as u8);
            self.path(facet.iter().map(on_page), "Z", format_args!(r##"fill="#{r:02x}{g:02x}{b:02x}""##));
        }
        self.0 += "</g>\n";
        for (index, line) in
            meshes.iter().enumerate().flat_map(|(index, mesh)| mesh.lines.iter().map(move |line| (index, line)))
        {
            self.line(line.iter().map(on_page), ["#3f74b0", "#c58a1d"][index.min(1)], 1.5);
        }
        for result in results {
            self.result(
                result,
                |branch| polyline(&branch.xyz).iter().map(on_page).collect(),
                |at| on_page(&at.xyz.into()),
            );
        }
    }

    fn domain(&mut self, side: usize, label: &str, shape: &AnyShape, results: &[Intersection]) {
        let ([left, top, width, height], spline) = (DOMAINS[side], shape.spline());
        self.text([left, top - 10.0], &title(label, shape));
        if spline.implicit.is_some() {
            return self.text([left, top + 20.0], "implicit: it has no parameters");
        }
        let [[u0, u1], [v0, v1]] =
            [spline.bases[0].domain, if spline.is_curve() { [-1.0, 1.0] } else { spline.bases[1].domain }];
        let on_page = |[u, v]: [f64; 2]| [left + width * (u - u0) / (u1 - u0), top + height * (v1 - v) / (v1 - v0)];
        let [r, g, b] = SHAPE_COLOURS[side];
        self.rectangle(
            [left, top],
            [left + width, top + height],
            &format!(r##"fill="rgb({r},{g},{b})" fill-opacity="0.18" stroke="#555""##),
        );
        for (axis, basis) in spline.bases.iter().enumerate().filter(|(_, basis)| basis.span_count() <= 64) {
            for knot in (1..basis.span_count()).map(|span| basis.range(span)[0]) {
                self.line(
                    if axis == 0 { [[knot, v0], [knot, v1]] } else { [[u0, knot], [u1, knot]] }
                        .map(on_page)
                        .into_iter(),
                    "#bbb",
                    0.75,
                );
            }
        }
        let range = |name: &str, lo: f64, hi: f64| format!("{name} {} to {}", short(lo), short(hi));
        self.text(
            [left, top + height + 18.0],
            &if spline.is_curve() {
                range("t", u0, u1)
            } else {
                format!("{}, {}", range("u", u0, u1), range("v", v0, v1))
            },
        );
        for result in results {
            for [lo, hi] in result.unresolved.iter().map(|open| [open.a, open.b][side]) {
                self.rectangle(
                    on_page(lo),
                    on_page(hi),
                    r##"fill="#f77f00" fill-opacity="0.25" stroke="#f77f00" stroke-width="2""##,
                );
            }
            let branch = |branch: &crate::Branch| {
                polyline([&branch.a, &branch.b][side]).iter().map(|at| on_page([at.x, at.y])).collect()
            };
            self.result(result, branch, |at| on_page([at.a, at.b][side]));
        }
    }

    fn legend(&mut self, results: &[Intersection]) {
        for (index, &(contact, name)) in Contact::NAMES.iter().enumerate() {
            let x = 20.0 + 125.0 * index as f64;
            self.line([[x, 531.0], [x + 22.0, 531.0]].into_iter(), colour(contact), 2.5);
            self.text([x + 28.0, 535.0], name);
        }
        for (x, fill, name) in [(385.0, "#fff", "vertex"), (465.0, "#222", "singular")] {
            self.dot([x, 531.0], fill, "#222");
            self.text([x + 10.0, 535.0], name);
        }
        self.text(
            [630.0, 535.0],
            if Status::of_all(results) == Status::Complete {
                "complete"
            } else {
                "partial: orange boxes are unresolved"
            },
        );
    }
}

/// Of a batch, the second domain shows the first shape of `b`.
pub(crate) fn svg(shapes: &Shapes, results: &[Intersection]) -> String {
    let mut picture = Picture::default();
    picture.0 += "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 900 550\" font-family=\"sans-serif\" font-size=\"13\" stroke-linejoin=\"round\">\n";
    picture.rectangle([0.0; 2], [900.0, 550.0], r##"fill="#fff""##);
    picture.space(shapes, results);
    picture.domain(0, "a", &shapes.a, results);
    if let Some((label, shape)) = shapes.labelled().nth(usize::from(shapes.b.is_some())) {
        picture.domain(1, &label, shape, &results[..results.len().min(1)]);
    }
    picture.legend(results);
    picture.0 + "</svg>\n"
}
