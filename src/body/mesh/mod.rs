//! Triangles for pictures and for other programs. No query uses them.
//!
//! Each edge is sampled once. Each face is then triangulated in its parameters between those samples, and refined inside.
//! Points are shared by what they stand for, never by nearness, so gaps open no cracks.

mod outline;
mod refinement;
mod region;
mod samples;
mod welding;
mod wires;

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Body;
use crate::api::{Context, Tolerance};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, require};
use wires::Wires;

/// The chord tolerance that is taken where none is given, as a share of the body's size.
const USUAL_CHORD: f64 = 1e-3;

/// Below this share of the size, a mesh may well be past the limit, so its triangles are estimated first.
const FINE_CHORD: f64 = 1e-5;

/// The triangles of a body, where it is placed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The points. Faces share those on their edges.
    pub vertices: Vec<[f64; 3]>,
    /// The three vertices of each triangle, anticlockwise when seen against its face's normal.
    pub triangles: Vec<[usize; 3]>,
    /// The face of each triangle, rising.
    pub faces: Vec<usize>,
    /// For each triangle, the unit normal of its face at each corner.
    pub normals: Vec<[[f64; 3]; 3]>,
    /// The vertices along each edge of the body.
    pub(crate) edges: Vec<Vec<usize>>,
}

impl Mesh {
    /// The most triangles of one mesh.
    pub const MOST_TRIANGLES: usize = 1 << 22;
}

/// The chord tolerance of one call, and what is left of its limit.
struct Allowance<'a> {
    chord: f64,
    triangles: AtomicUsize,
    control: &'a Control<'a>,
}

impl Allowance<'_> {
    /// Counts triangles that are about to be made.
    fn take(&self, count: usize) -> Result<()> {
        require!(!self.control.is_stopped(), "the call was cancelled");
        self.admit(self.triangles.fetch_add(count, Ordering::Relaxed) + count)
    }

    fn admit(&self, total: usize) -> Result<()> {
        if total > Mesh::MOST_TRIANGLES {
            let (chord, most) = (self.chord, Mesh::MOST_TRIANGLES);
            let cause = format!("chord = {chord:e} needs more than the limit of {most} triangles");
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        Ok(())
    }
}

impl Context {
    /// A mesh without cracks, made on the context's threads. That of a closed body is watertight, and faces outwards.
    ///
    /// Its triangles keep within `chord` of their faces, or else 10⁻³ of the body's size; at an edge, that edge's gap adds to
    /// it. This is an estimate, from samples. A mesh of more than [`Mesh::MOST_TRIANGLES`] is refused.
    pub fn mesh(&self, body: &Body, chord: Option<Tolerance>) -> Result<Mesh> {
        let (part, finest) = (&*body.part, body.part.scales.precision());
        let chord = chord.map_or((USUAL_CHORD * part.scales.size).max(finest), Tolerance::distance);
        if chord < finest {
            let cause = format!("chord = {chord:e} is below {finest:.3e}, to which the body's trims are known");
            return Err(Error::new(ErrorKind::ToleranceTooFine, cause));
        }
        let mut mesh = self.controlled(|control| {
            let allowance = Allowance { chord, triangles: AtomicUsize::new(0), control };
            if chord < FINE_CHORD * part.scales.size {
                allowance.admit(
                    part.faces.iter().map(|face| refinement::fewest_triangles(face, chord)).sum::<f64>() as usize,
                )?;
            }
            let wires = Wires::new(part, &allowance)?;
            let of_face = |&face: &usize| {
                let triangles = refinement::triangles(part, face, &wires, &allowance);
                triangles.map_err(|error| match error.kind() {
                    ErrorKind::LimitExceeded => error,
                    _ => error.within(format_args!("face {face}")),
                })
            };
            let sheets = control.map(&(0..part.faces.len()).collect::<Vec<_>>(), of_face);
            Ok::<_, Error>(welding::weld(part, &wires, sheets.into_iter().collect::<Result<_>>()?))
        })?;
        mesh.vertices.iter_mut().for_each(|point| *point = body.placement.point((*point).into()).into());
        mesh.normals.iter_mut().flatten().for_each(|own| *own = body.placement.vector((*own).into()).into());
        Ok(mesh)
    }
}
