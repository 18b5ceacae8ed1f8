//! Sections as DXF of release 2000, which has ellipses: a layer for each plane, and an entity for each curve.

use std::f64::consts::TAU;

use super::groups::{FOREGROUND, Groups, file};
use super::{Arc, Pen, Stroke};
use crate::numeric::{Vec3, box_around};
use crate::{Frame, Slice, Status};

/// The units that `$INSUNITS` has a code for, in millimetres.
const UNITS: [(f64, u8); 9] =
    [(25.4, 1), (304.8, 2), (1.0, 4), (10.0, 5), (1e3, 6), (1e6, 7), (0.0254, 9), (1e-6, 12), (1e-3, 13)];

/// The colour of a layer whose section is partial: orange.
const PARTIAL: u8 = 30;

/// Lines, circles and ellipses are exact, and other curves within `chord`. `unit` is in millimetres.
pub(crate) fn dxf(page: &Frame, slices: &[Slice], chord: f64, unit: f64) -> String {
    let (pen, digits) = (Pen { page, chord, has_bulges: true }, slices.len().saturating_sub(1).to_string().len());
    let layer = |(index, slice): (usize, &Slice)| match slice.status() {
        Status::Complete => (format!("SECTION_{index:0digits$}"), FOREGROUND),
        Status::Partial => (format!("SECTION_{index:0digits$}_PARTIAL"), PARTIAL),
    };
    let layers: Vec<_> = slices.iter().enumerate().map(layer).collect();
    let curves = || slices.iter().flat_map(|slice| &slice.loops).flat_map(|own| &own.curves);
    let points = curves().flat_map(|curve| &curve.points).map(|&point| page.local_point(point.into()));
    let extent = if curves().next().is_some() { box_around(points) } else { [Vec3::zeros(); 2] };
    file(UNITS.iter().find(|own| own.0 == unit).map_or(0, |own| own.1), extent, &layers, |out| {
        for (slice, (layer, _)) in slices.iter().zip(&layers) {
            for curve in slice.loops.iter().flat_map(|own| &own.curves) {
                entity(out, pen.stroke(curve), layer, slice.height);
            }
        }
    })
}

fn entity(out: &mut Groups, stroke: Stroke, layer: &str, height: f64) {
    match stroke {
        Stroke::Line([start, end]) => {
            out.entity("LINE", "AcDbLine", layer).point(10, start.push(height)).point(11, end.push(height));
        }
        Stroke::Arc(own) => arc(out, &own, layer, height),
        Stroke::Polyline(corners) => {
            let is_closed = corners.first().map(|own| own.at) == corners.last().map(|own| own.at);
            let corners = &corners[..corners.len().saturating_sub(usize::from(is_closed))];
            out.entity("LWPOLYLINE", "AcDbPolyline", layer).add(90, corners.len()).add(70, u8::from(is_closed));
            out.real(38, height);
            for corner in corners {
                out.real(10, corner.at.x).real(20, corner.at.y);
                if corner.bulge != 0.0 {
                    out.real(42, corner.bulge);
                }
            }
        }
    }
}

/// The arcs of DXF all turn left.
fn arc(out: &mut Groups, own: &Arc, layer: &str, height: f64) {
    let (centre, [major, minor]) = (own.centre.push(height), own.radii);
    let range = if own.turns_left() { own.range } else { [-own.range[1], -own.range[0]] };
    if major != minor {
        let [start, end] = if own.is_whole { [0.0, TAU] } else { range.map(|t| t.rem_euclid(TAU)) };
        out.entity("ELLIPSE", "AcDbEllipse", layer).point(10, centre).point(11, (own.axes[0] * major).push(0.0));
        out.real(40, minor / major).real(41, start).real(42, end);
    } else if own.is_whole {
        out.entity("CIRCLE", "AcDbCircle", layer).point(10, centre).real(40, major);
    } else {
        let [start, end] = range.map(|t| (own.tilt() + t).rem_euclid(TAU).to_degrees());
        out.entity("ARC", "AcDbCircle", layer).point(10, centre).real(40, major);
        out.add(100, "AcDbArc").real(50, start).real(51, end);
    }
}
