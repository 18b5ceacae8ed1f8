//! Sections as DXF of release 12, which CAD systems and cutting machines all read: a layer for each plane, and a polyline
//! for each loop.

use std::fmt::{Display, Write};

use super::Pen;
use crate::numeric::{Vec3, box_around};
use crate::{Frame, Slice, Status};

/// The units that `$INSUNITS` has a code for, in millimetres.
const UNITS: [(f64, u8); 9] =
    [(25.4, 1), (304.8, 2), (1.0, 4), (10.0, 5), (1e3, 6), (1e6, 7), (0.0254, 9), (1e-6, 12), (1e-3, 13)];

/// The colours of a layer: the foreground, or orange if its section is partial.
const COLOURS: [u8; 2] = [7, 30];

/// Pairs of lines: a code that tells what a value means, and the value.
#[derive(Default)]
struct Groups(String);

impl Groups {
    fn add(&mut self, code: u16, value: impl Display) -> &mut Self {
        let _ = write!(self.0, "{code:>3}\n{value}\n");
        self
    }

    /// The shortest form, which has an exponent if it would be long.
    fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.add(code, format_args!("{value:?}"))
    }

    fn point(&mut self, point: Vec3) -> &mut Self {
        self.real(10, point.x).real(20, point.y).real(30, point.z)
    }
}

/// Lines and arcs of circles are exact, and other curves within `chord`. `unit` is in millimetres.
pub(crate) fn dxf(page: &Frame, slices: &[Slice], chord: f64, unit: f64) -> String {
    let (pen, digits) = (Pen { page, chord, has_arcs: true }, slices.len().saturating_sub(1).to_string().len());
    let (mut layers, mut entities, mut reached) = (Groups::default(), Groups::default(), Vec::new());
    for (index, slice) in slices.iter().enumerate() {
        let is_partial = slice.status() == Status::Partial;
        let layer = format!("SECTION_{index:0digits$}{}", if is_partial { "_PARTIAL" } else { "" });
        layers.add(0, "LAYER").add(2, &layer).add(70, 0).add(62, COLOURS[usize::from(is_partial)]).add(6, "CONTINUOUS");
        for own in &slice.loops {
            entities.add(0, "POLYLINE").add(8, &layer).add(66, 1).point(Vec3::z() * slice.height);
            entities.add(70, u8::from(own.is_closed));
            for corner in pen.outline(own) {
                entities.add(0, "VERTEX").add(8, &layer).point(corner.at.push(slice.height));
                if corner.bulge != 0.0 {
                    entities.real(42, corner.bulge);
                }
            }
            entities.add(0, "SEQEND").add(8, &layer);
            let points = own.curves.iter().flat_map(|curve| &curve.points);
            reached.extend(box_around(points.map(|&point| page.local_point(point.into()))));
        }
    }
    let [lo, hi] = if reached.is_empty() { [Vec3::zeros(); 2] } else { box_around(reached) };
    let mut file = Groups::default();
    file.add(0, "SECTION").add(2, "HEADER").add(9, "$ACADVER").add(1, "AC1009");
    file.add(9, "$INSUNITS").add(70, UNITS.iter().find(|own| own.0 == unit).map_or(0, |own| own.1));
    file.add(9, "$EXTMIN").point(lo).add(9, "$EXTMAX").point(hi).add(0, "ENDSEC");
    file.add(0, "SECTION").add(2, "TABLES").add(0, "TABLE").add(2, "LTYPE").add(70, 1);
    file.add(0, "LTYPE").add(2, "CONTINUOUS").add(70, 0).add(3, "Solid line").add(72, b'A').add(73, 0).real(40, 0.0);
    file.add(0, "ENDTAB").add(0, "TABLE").add(2, "LAYER").add(70, slices.len().min(i16::MAX as usize)).0 += &layers.0;
    file.add(0, "ENDTAB").add(0, "ENDSEC").add(0, "SECTION").add(2, "ENTITIES").0 += &entities.0;
    file.add(0, "ENDSEC").add(0, "EOF");
    file.0
}
