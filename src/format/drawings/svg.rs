//! Sections as a picture: side by side and to one scale, with the material of each body filled.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt::Write;

use super::{Pen, Stroke};
use crate::format::answers::totals;
use crate::format::rounded;
use crate::format::text::in_xml;
use crate::numeric::{Vec2, Vec3, box_around};
use crate::{Body, Frame, Slice, SliceLoop, Status};

/// The page's width and the height that is aimed at, in pixels. It grows when cells would be narrower than the least.
const PAGE: [f64; 2] = [900.0, 600.0];
const LEAST_CELL: f64 = 170.0;

/// The room on each side of a section, and that for the two lines below it or for the foot of the page.
const MARGIN: f64 = 14.0;
const CAPTION: f64 = 44.0;

/// The height of a line of text, and the white about each cell.
const LINE: f64 = 17.0;
const GUTTER: f64 = 2.0;

/// Lines leave their curves by this share of the drawing's size, which is well below a pixel.
const CHORD: f64 = 1e-4;

/// The longest that the bar of the scale may be.
const BAR: f64 = 150.0;

/// The digits of a figure.
const DIGITS: usize = 5;

/// The hue of the first body, and the golden angle by which each next one turns, so that no two are the same; in radians.
const HUES: [f64; 2] = [3.7, 2.399_963];

/// The grey about which a colour's red, green and blue swing, and by how much: of a fill, and of a stroke.
const TONES: [[f64; 2]; 2] = [[200.0, 36.0], [85.0, 55.0]];

/// The colour of the word that marks a partial section.
const PARTIAL: &str = "#d96a00";

/// Cells of one size, row after row.
struct Sheet {
    columns: usize,
    cell: Vec2,
    /// Pixels to a unit of length.
    scale: f64,
}

impl Sheet {
    /// With the number of columns that lets `count` drawings of this extent be largest.
    fn new(count: usize, extent: Vec2) -> Self {
        let (count, room) = (count.max(1), Vec2::new(2.0 * MARGIN, MARGIN + CAPTION));
        let growth = (count as f64 * LEAST_CELL * LEAST_CELL / (PAGE[0] * PAGE[1])).sqrt().max(1.0);
        let with = |columns: usize| {
            let cell = Vec2::new(PAGE[0] / columns as f64, PAGE[1] / count.div_ceil(columns) as f64) * growth;
            let scale = (cell - room).component_div(&extent).min();
            Self { columns, cell: Vec2::new(cell.x, extent.y * scale + room.y), scale }
        };
        let most = ((PAGE[0] * growth / LEAST_CELL) as usize).min(count);
        (1..most).map(with).fold(with(most), |best, own| if own.scale > best.scale { own } else { best })
    }

    /// The middle of the top of a cell.
    fn top(&self, index: usize) -> Vec2 {
        Vec2::new((index % self.columns) as f64 + 0.5, (index / self.columns) as f64).component_mul(&self.cell)
    }
}

/// The fill and the stroke of a body.
fn colours(body: usize) -> [String; 2] {
    let hue = HUES[0] + HUES[1] * body as f64;
    TONES.map(|[grey, swing]| {
        let [r, g, b] = [0.0, 1.0, 2.0].map(|third| (grey + swing * (hue - third * TAU / 3.0).cos()) as u8);
        format!("#{r:02x}{g:02x}{b:02x}")
    })
}

/// As in `x` and `-z`, or else the three numbers.
fn direction(axis: Vec3) -> String {
    match axis.iter().filter(|&&own| own != 0.0).count() {
        1 => format!("{}{}", if axis.sum() < 0.0 { "-" } else { "" }, ["x", "y", "z"][axis.iamax()]),
        _ => format!("({})", [0, 1, 2].map(|k| rounded(axis[k], 3)).join(", ")),
    }
}

/// The equation of a plane, as in `z = 5`.
pub(crate) fn plane(normal: Vec3, height: f64, digits: usize) -> String {
    match normal.iter().filter(|&&own| own != 0.0).count() {
        1 => format!("{} = {}", direction(normal.abs()), rounded(height * normal.sum(), digits)),
        _ => format!("height {}", rounded(height, digits)),
    }
}

/// The commands of a path that draw a stroke from its start. `scale` is in pixels to a unit of length.
fn commands(stroke: Stroke, scale: f64, pixel: impl Fn(Vec2) -> String) -> String {
    match stroke {
        Stroke::Line([_, end]) => format!("L{}", pixel(end)),
        Stroke::Polyline(corners) => {
            format!("L{}", corners.into_iter().skip(1).map(|own| pixel(own.at)).collect::<Vec<_>>().join(" "))
        }
        Stroke::Arc(arc) => {
            let ([major, minor], [start, end]) = (arc.radii.map(|radius| radius * scale), arc.range);
            // The picture's y points down, so its angles turn right.
            let (tilt, sweep) = (-arc.tilt().to_degrees(), u8::from(!arc.turns_left()));
            // A command ends at each axis. Over a tip or a half turn, the rounding of its ends would move the arc far.
            let quarters = ((start / FRAC_PI_2).floor() as i32 + 1..).map(|i| f64::from(i) * FRAC_PI_2);
            let part = |t: f64| format!("A{major:.3} {minor:.3} {tilt:.4} 0 {sweep} {}", pixel(arc.point(t)));
            quarters.take_while(|&t| t < end).chain([end]).map(part).collect()
        }
    }
}

/// `unit` is the name of the unit of length.
pub(crate) fn svg(page: &Frame, slices: &[Slice], bodies: &[Body], unit: &str) -> String {
    let pen = Pen { page, chord: CHORD * super::size(page, slices), has_bulges: false };
    let curves = slices.iter().flat_map(|slice| &slice.loops).flat_map(|own| &own.curves);
    let [lo, hi] = box_around(curves.flat_map(|curve| pen.corners(curve)).map(|corner| corner.at.push(0.0)));
    let is_drawn = (hi - lo).max() > 0.0;
    let sheet = Sheet::new(slices.len(), if is_drawn { (hi - lo).xy() } else { Vec2::x() });
    let width = sheet.cell.x * sheet.columns as f64;
    let height = sheet.cell.y * slices.len().div_ceil(sheet.columns) as f64 + CAPTION;
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" \
         font-size=\"13\" stroke-linejoin=\"round\" fill-rule=\"evenodd\">\n\
         <rect width=\"{width:.0}\" height=\"{height:.0}\" fill=\"#fff\"/>\n"
    );
    for (index, slice) in slices.iter().enumerate() {
        let top = sheet.top(index);
        let pixel = |at: Vec2| {
            let own = top + Vec2::new(at.x - 0.5 * (lo.x + hi.x), hi.y - at.y) * sheet.scale;
            format!("{:.2} {:.2}", own.x, own.y + MARGIN)
        };
        let path = |own: &SliceLoop| {
            let start = own.curves.iter().take(1).map(|first| format!("M{}", pixel(pen.place(first.points[0]))));
            start
                .chain(own.curves.iter().map(|curve| commands(pen.stroke(curve), sheet.scale, pixel)))
                .collect::<String>()
        };
        let _ = writeln!(text, "<g id=\"section-{index}\">");
        let (corner, size) =
            (top + Vec2::new(GUTTER - 0.5 * sheet.cell.x, GUTTER), sheet.cell.add_scalar(-2.0 * GUTTER));
        let place = format!(r#"x="{:.0}" y="{:.0}" width="{:.0}" height="{:.0}""#, corner.x, corner.y, size.x, size.y);
        let _ = writeln!(text, r##"<rect {place} fill="#f5f6f8"/>"##);
        for of_body in slice.loops.chunk_by(|a, b| a.body == b.body) {
            let (body, [fill, stroke]) = (of_body[0].body, colours(of_body[0].body));
            let title = in_xml(format!("body {body} {}", bodies[body].name()).trim_end());
            // A body's closed loops are one path, so that its holes stay empty. An open body has no material.
            let fill = if bodies[body].is_solid() { &fill } else { "none" };
            for (is_closed, fill, end) in [(true, fill, "Z"), (false, "none", "")] {
                let wanted = of_body.iter().filter(|own| own.is_closed == is_closed);
                let data: String = wanted.map(|own| path(own) + end).collect();
                if !data.is_empty() {
                    let _ = writeln!(
                        text,
                        r#"<path d="{data}" fill="{fill}" stroke="{stroke}"><title>{title}</title></path>"#
                    );
                }
            }
        }
        let [length, area] = totals(slice);
        let (remark, colour) = match (slice.status(), slice.loops.is_empty()) {
            (Status::Partial, _) => ("partial".into(), PARTIAL),
            (_, true) => ("empty".into(), "#666"),
            _ if area == 0.0 => (format!("length {}", rounded(length, DIGITS)), "#666"),
            _ => (format!("area {}", rounded(area, DIGITS)), "#666"),
        };
        for (line, words, colour) in [(1.0, plane(page.axes[2], slice.height, DIGITS), "#222"), (2.0, remark, colour)] {
            let (x, y) = (top.x, top.y + sheet.cell.y - CAPTION + line * LINE);
            let _ =
                writeln!(text, r#"<text x="{x:.0}" y="{y:.0}" text-anchor="middle" fill="{colour}">{words}</text>"#);
        }
        text += "</g>\n";
    }
    let ([right, up], y) = ([0, 1].map(|k| direction(page.axes[k])), height - MARGIN);
    let _ = writeln!(text, r##"<text x="{MARGIN}" y="{y:.0}" fill="#666">{right} to the right, {up} up</text>"##);
    if is_drawn {
        let decade = 10.0_f64.powf((BAR / sheet.scale).log10().floor());
        let length =
            [5.0, 2.0].map(|own| own * decade).into_iter().find(|own| own * sheet.scale <= BAR).unwrap_or(decade);
        let (start, end) = (width - MARGIN - length * sheet.scale, width - MARGIN);
        let _ = writeln!(text, r##"<path d="M{start:.1} {y:.0}m0 -8v8H{end:.1}v-8" fill="none" stroke="#666"/>"##);
        let label = format!("{} {unit}", rounded(length, 1));
        let _ =
            writeln!(text, r##"<text x="{start:.0}" dx="-8" y="{y:.0}" text-anchor="end" fill="#666">{label}</text>"##);
    }
    text + "</svg>\n"
}
