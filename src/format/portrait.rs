//! The SVG picture of a model: its faces as a shaded image, and over that the edges and outlines that are seen, as lines.
//!
//! Triangles as paths would grow with the model, and no order of them hides all that should be hidden.

use std::collections::HashSet;
use std::fmt::Write;

use base64::Engine;
use nalgebra::Matrix3;

use super::raster::Raster;
use crate::Mesh;
use crate::error::Result;
use crate::numeric::{Vec3, box_around};

/// The model is drawn within this width and height, and has this margin.
const ROOM: [f64; 2] = [860.0, 600.0];
const MARGIN: f64 = 20.0;

/// The image has this many pixels to a unit of the page.
const PIXELS: f64 = 2.0;

/// A line that is this many pixels behind a face lies on it: the mesh is not exact.
const SLACK: f64 = 2.0;

/// The bodies take these in turn.
const COLOURS: [[f64; 3]; 10] = [
    [132.0, 172.0, 218.0],
    [236.0, 196.0, 124.0],
    [150.0, 202.0, 160.0],
    [196.0, 164.0, 214.0],
    [198.0, 203.0, 209.0],
    [232.0, 160.0, 140.0],
    [128.0, 204.0, 206.0],
    [214.0, 214.0, 140.0],
    [226.0, 164.0, 192.0],
    [160.0, 164.0, 226.0],
];

/// The chord tolerance at which a model of this diagonal looks smooth.
pub(crate) fn portrait_chord(diagonal: f64) -> f64 {
    0.5 * diagonal / (PIXELS * ROOM[0])
}

/// A parallel projection onto the pixels.
struct Camera {
    turn: Matrix3<f64>,
    corner: Vec3,
    scale: f64,
    size: [usize; 2],
}

impl Camera {
    fn new(points: impl Iterator<Item = Vec3>) -> Self {
        let towards = Vec3::new(0.56, -0.68, 0.47).normalize();
        let right = Vec3::z().cross(&towards).normalize();
        let turn = Matrix3::from_rows(&[right.transpose(), right.cross(&towards).transpose(), towards.transpose()]);
        let [lo, hi] = Some(box_around(points.map(|point| turn * point)))
            .filter(|[lo, hi]| (hi - lo).xy().max() > 0.0)
            .unwrap_or([Vec3::zeros(), Vec3::repeat(1.0)]);
        let scale = PIXELS * (ROOM[0] / (hi.x - lo.x)).min(ROOM[1] / (hi.y - lo.y));
        let size = [0, 1].map(|k| (PIXELS * ((hi[k] - lo[k]) * scale / PIXELS + 2.0 * MARGIN).round()) as usize);
        Self { turn, corner: lo.add_scalar(-PIXELS * MARGIN / scale), scale, size }
    }

    fn seen(&self, point: [f64; 3]) -> Vec3 {
        (self.turn * Vec3::from(point) - self.corner) * self.scale
    }
}

/// The place on the page of a point of the image. A pixel's point is its middle.
fn on_page(point: Vec3) -> String {
    format!("{:.1} {:.1}", (point.x + 0.5) / PIXELS, (point.y + 0.5) / PIXELS)
}

/// The colour of a face with this normal, in the camera's axes: lit from the upper left, with a soft highlight.
fn lit(colour: [f64; 3], normal: Vec3) -> [u8; 3] {
    const AMBIENT: f64 = 0.5;
    const KEY: (f64, Vec3) = (0.4, Vec3::new(-0.42, -0.68, 0.6));
    const FILL: f64 = 0.2;
    const HIGHLIGHT: (f64, Vec3, i32) = (46.0, Vec3::new(-0.235, -0.38, 0.894), 24);
    let normal = normal.normalize();
    let light = AMBIENT + KEY.0 * normal.dot(&KEY.1).max(0.0) + FILL * normal.z.max(0.0);
    let shine = HIGHLIGHT.0 * normal.dot(&HIGHLIGHT.1).max(0.0).powi(HIGHLIGHT.2);
    colour.map(|part| (part * light + shine) as u8)
}

/// The stretches of lines that are seen, as the data of a path.
struct Pen<'a> {
    raster: &'a Raster,
    /// The pixels that lines pass. A stretch that adds none is left out, so the page bounds the size of the file.
    inked: HashSet<[u32; 2]>,
    path: String,
    last: String,
}

impl Pen<'_> {
    fn leg(&mut self, start: Vec3, end: Vec3) {
        let count = (end - start).xy().norm().ceil().max(1.0) as usize;
        let at = |step: f64| start + (end - start) * (step / count as f64);
        let steps: Vec<(f64, bool)> =
            (0..count).map(|i| (i as f64, self.raster.shows(at(i as f64 + 0.5), SLACK))).collect();
        for stretch in steps.chunk_by(|a, b| a.1 == b.1).filter(|stretch| stretch[0].1) {
            let pixels = stretch.iter().map(|own| at(own.0 + 0.5)).map(|point| [point.x as u32, point.y as u32]);
            if pixels.filter(|&pixel| self.inked.insert(pixel)).count() > 0 {
                let [from, to] = [stretch[0].0, stretch[stretch.len() - 1].0 + 1.0].map(|step| on_page(at(step)));
                let _ =
                    if from == self.last { write!(self.path, " {to}") } else { write!(self.path, "\nM{from} {to}") };
                self.last = to;
            }
        }
    }

    /// Draws where a triangle's interpolated normal is across the line of sight.
    fn outline(&mut self, corners: [Vec3; 3], facing: [f64; 3]) {
        let sides = [[0, 1], [1, 2], [2, 0]].into_iter().filter(|&[i, j]| (facing[i] > 0.0) != (facing[j] > 0.0));
        let mut ends = sides.map(|[i, j]| corners[i].lerp(&corners[j], facing[i] / (facing[i] - facing[j])));
        if let (Some(start), Some(end)) = (ends.next(), ends.next()) {
            self.leg(start, end);
        }
    }
}

/// The picture of the meshes of a model's bodies. Each of the `marks` is a red dot, which is hollow if it is hidden.
pub(crate) fn portrait(meshes: &[Mesh], marks: &[[f64; 3]]) -> Result<String> {
    let camera = Camera::new(meshes.iter().flat_map(|mesh| &mesh.vertices).chain(marks).map(|&point| point.into()));
    let triangles = |mesh: &Mesh, draw: &mut dyn FnMut([Vec3; 3], [Vec3; 3])| {
        for (triangle, normals) in mesh.triangles.iter().zip(&mesh.normals) {
            draw(triangle.map(|i| camera.seen(mesh.vertices[i])), normals.map(|own| camera.turn * Vec3::from(own)));
        }
    };
    let mut raster = Raster::new(camera.size);
    for (mesh, &colour) in meshes.iter().zip(COLOURS.iter().cycle()) {
        triangles(mesh, &mut |corners, normals| {
            // The back of an open body is lit as its front is.
            let side = if normals.iter().all(|own| own.z <= 0.0) { -1.0 } else { 1.0 };
            raster.fill(corners, |weights| lit(colour, Matrix3::from_columns(&normals) * weights * side));
        });
    }
    let mut pen = Pen { raster: &raster, inked: HashSet::new(), path: String::new(), last: String::new() };
    for mesh in meshes {
        for leg in mesh.edges.iter().flat_map(|edge| edge.windows(2)) {
            pen.leg(camera.seen(mesh.vertices[leg[0]]), camera.seen(mesh.vertices[leg[1]]));
        }
        triangles(mesh, &mut |corners, normals| pen.outline(corners, normals.map(|own| own.z)));
    }

    let [width, height] = camera.size.map(|pixels| pixels as f64 / PIXELS);
    let image = base64::engine::general_purpose::STANDARD.encode(raster.png()?);
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <image width=\"{width}\" height=\"{height}\" xlink:href=\"data:image/png;base64,{image}\"/>\n\
         <path fill=\"none\" stroke=\"#1d2733\" stroke-width=\"0.9\" stroke-linecap=\"round\" stroke-linejoin=\"round\" d=\"{}\"/>\n",
        pen.path
    );
    for mark in marks.iter().map(|&point| camera.seen(point)) {
        let fill = if raster.shows(mark, SLACK) { "#c1121f" } else { "#fff" };
        let style = format!(r##"r="4" fill="{fill}" stroke="#c1121f" stroke-width="1.5""##);
        let _ = writeln!(text, r#"<circle transform="translate({})" {style}/>"#, on_page(mark));
    }
    Ok(text + "</svg>\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{BodyBuilder, Context, Frame, Surface};

    #[test]
    fn a_hidden_mark_is_hollow() {
        let (context, mut builder) = (Context::new(), BodyBuilder::new());
        builder.add_face(&Surface::sphere(&Frame::default(), 1.0).unwrap(), true, &[]).unwrap();
        let mesh = context.mesh(&context.build_body(&builder, None).unwrap(), None).unwrap();
        let text = portrait(&[mesh], &[[0.0, -1.0, 0.0], [0.0, 1.0, 0.0]]).unwrap();
        let marks = text.lines().filter(|line| line.starts_with("<circle"));
        assert_eq!(marks.map(|line| line.contains("#fff")).collect::<Vec<_>>(), [false, true]);
    }
}
