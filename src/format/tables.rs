//! The answers to queries of a model, as CSV. The tables hold only numbers and fixed words, so nothing needs quotes.

use std::io::Write;

use super::answers::place_on;
use super::names::Named;
use crate::{FaceHits, FacePoint, Located, Ray, Slice, Status};

/// Each cell is written with a comma after it, which the end of its row replaces.
struct Table(Vec<u8>);

impl Table {
    fn new(header: &str) -> Self {
        Self(format!("{header}\n").into())
    }

    /// With the fewest digits that read back exactly.
    fn numbers(&mut self, values: &[f64]) -> &mut Self {
        for value in values {
            let _ = serde_json::to_writer(&mut self.0, value);
            self.0.push(b',');
        }
        self
    }

    fn index(&mut self, index: impl Into<Option<usize>>) -> &mut Self {
        let _ = index.into().map(|index| write!(self.0, "{index}"));
        self.empty(1)
    }

    fn word(&mut self, word: &str) -> &mut Self {
        self.0.extend(word.bytes());
        self.empty(1)
    }

    fn empty(&mut self, count: usize) -> &mut Self {
        self.0.extend(std::iter::repeat_n(b',', count));
        self
    }

    fn end(&mut self) {
        self.0.pop();
        self.0.push(b'\n');
    }

    fn text(self) -> String {
        String::from_utf8(self.0).unwrap_or_default()
    }
}

pub(crate) fn located(point: impl Fn(usize) -> [f64; 3], all: &[Located]) -> String {
    let mut table = Table::new("x,y,z,where,body");
    for (index, own) in all.iter().enumerate() {
        table.numbers(&point(index)).word(own.place.name()).index(own.body).end();
    }
    table.text()
}

pub(crate) fn closest(points: &[[f64; 3]], all: &[FacePoint]) -> String {
    let mut table =
        Table::new("x,y,z,distance,closest_x,closest_y,closest_z,body,face,edge,vertex,u,v,nx,ny,nz,status");
    for (point, own) in points.iter().zip(all) {
        table.numbers(point).numbers(&[own.distance]).numbers(&own.xyz);
        table.index(own.body).index(own.face).index(own.edge).index(own.vertex);
        table.numbers(&own.parameters).numbers(&own.normal).word(own.status.name()).end();
    }
    table.text()
}

/// A ray with no hit has a row too.
pub(crate) fn hits(rays: &[Ray], all: &FaceHits) -> String {
    const OF_A_HIT: &str = "t,kind,body,face,x,y,z,u,v,nx,ny,nz";
    let mut table = Table::new(&format!("ray,{OF_A_HIT},status"));
    for (index, ray) in rays.iter().enumerate() {
        let status = if all.unresolved.binary_search(&index).is_ok() { Status::Partial } else { Status::Complete };
        for hit in all.of(index) {
            table.index(index).numbers(&[hit.t]).word(hit.kind.name()).index(hit.body).index(hit.face);
            table
                .numbers(&place_on(ray, hit.t))
                .numbers(&hit.parameters)
                .numbers(&hit.normal)
                .word(status.name())
                .end();
        }
        if all.of(index).is_empty() {
            table.index(index).empty(OF_A_HIT.split(',').count()).word(status.name()).end();
        }
    }
    table.text()
}

/// A section with no loop has a row too.
pub(crate) fn sections(all: &[Slice]) -> String {
    const OF_A_LOOP: &str = "loop,body,closed,parent,length,area";
    let mut table = Table::new(&format!("section,height,{OF_A_LOOP},status"));
    for (section, slice) in all.iter().enumerate() {
        for (index, own) in slice.loops.iter().enumerate() {
            table.index(section).numbers(&[slice.height]).index(index).index(own.body);
            table.word(if own.is_closed { "true" } else { "false" }).index(own.parent);
            table.numbers(&[own.length, own.area]).word(slice.status().name()).end();
        }
        if slice.loops.is_empty() {
            table.index(section).numbers(&[slice.height]).empty(OF_A_LOOP.split(',').count());
            table.word(slice.status().name()).end();
        }
    }
    table.text()
}
