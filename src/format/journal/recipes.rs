//! What bodies were built from, in the kernel's own numbers.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};

use super::{Form, StoredShape};
use crate::body::Recipe;
use crate::body::sketch::{Claim, Coedge, Sketch, SketchEdge, SketchFace, Source, Trimming};
use crate::error::{Result, invalid, require};
use crate::format::names::Named;
use crate::format::results::named;
use crate::geometry::{Carrier, Curve, Frame, MAX_COORDINATE, Spline, Surface};
use crate::{Tolerance, numeric::Vec3};

/// The axes of a stored frame are unit vectors at right angles within this, which no chain of placements uses up.
const SKEW: f64 = 1e-9;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredRecipe {
    #[serde(with = "ClaimName")]
    claim: Claim,
    sewing: Option<f64>,
    source: [u64; 2],
    splines: Vec<StoredSpline>,
    vertices: Vec<[f64; 3]>,
    edges: Vec<StoredEdge>,
    faces: Vec<StoredFace>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Claim", rename_all = "lowercase")]
enum ClaimName {
    Solid,
    Shell,
    Loose,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Trimming", rename_all = "lowercase")]
enum TrimmingName {
    Directed,
    Enclosed,
    Outlined,
    Holed,
}

/// It has no name and no date, so that two readings of one file are stored once.
#[derive(Serialize, Deserialize)]
struct StoredSpline {
    origin: String,
    form: Form,
    rational: bool,
    rounding: f64,
    elementary: Option<StoredCarrier>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredCarrier {
    Plane { frame: StoredFrame },
    Cone { frame: StoredFrame, radius: f64, slope: f64 },
    Torus { frame: StoredFrame, major: f64, minor: f64 },
    Spline(usize),
}

#[derive(Serialize, Deserialize)]
struct StoredEdge {
    curve: usize,
    vertices: [usize; 2],
    error: f64,
    source: [u64; 2],
}

#[derive(Serialize, Deserialize)]
struct StoredFace {
    carrier: StoredCarrier,
    kind: String,
    sense: bool,
    /// For each coedge its edge, its sense and its parameter curve.
    loops: Vec<Vec<(usize, bool, Option<usize>)>>,
    #[serde(with = "TrimmingName")]
    trimming: Trimming,
    error: f64,
    source: [u64; 2],
}

/// The origin, and the axes x, y and z.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct StoredFrame([[f64; 3]; 4]);

impl StoredFrame {
    pub fn new(frame: &Frame) -> Self {
        let [x, y, z] = frame.axes();
        Self([frame.origin(), x, y, z])
    }

    pub fn restore(self) -> Result<Frame> {
        let [origin, axes @ ..] = self.0.map(Vec3::from);
        let matrix = Matrix3::from_columns(&axes);
        require!((matrix.tr_mul(&matrix) - Matrix3::identity()).norm() <= SKEW, "a frame's axes are not orthonormal");
        Ok(Frame { origin, axes })
    }
}

/// The splines of one recipe, each once.
#[derive(Default)]
struct Table {
    splines: Vec<StoredSpline>,
    numbers: BTreeMap<usize, usize>,
}

impl Table {
    fn number(&mut self, spline: &Arc<Spline>) -> usize {
        let address = Arc::as_ptr(spline).addr();
        if let Some(&number) = self.numbers.get(&address) {
            return number;
        }
        let elementary = spline.identity.elementary.as_deref().map(|own| self.carrier(own));
        let StoredShape { origin, form, .. } = super::store(spline);
        self.splines.push(StoredSpline {
            origin,
            form,
            rational: spline.rational,
            rounding: spline.rounding,
            elementary,
        });
        *self.numbers.entry(address).or_insert(self.splines.len() - 1)
    }

    fn carrier(&mut self, carrier: &Carrier) -> StoredCarrier {
        match *carrier {
            Carrier::Plane(ref frame) => StoredCarrier::Plane { frame: StoredFrame::new(frame) },
            Carrier::Cone { ref frame, radius, slope } => {
                StoredCarrier::Cone { frame: StoredFrame::new(frame), radius, slope }
            }
            Carrier::Torus { ref frame, major, minor } => {
                StoredCarrier::Torus { frame: StoredFrame::new(frame), major, minor }
            }
            Carrier::Spline(ref surface) => StoredCarrier::Spline(self.number(&surface.0)),
        }
    }
}

fn spline_of(splines: &[Arc<Spline>], number: usize, is_curve: bool) -> Result<Arc<Spline>> {
    let found =
        splines.get(number).filter(|own| own.is_curve() == is_curve && own.implicit.is_none() && own.gregory.is_none());
    found.cloned().ok_or_else(|| invalid!("spline {number} is no NURBS {}", if is_curve { "curve" } else { "surface" }))
}

fn size(name: &str, value: f64) -> Result<f64> {
    require!((0.0..=MAX_COORDINATE).contains(&value), "{name} = {value} is out of range");
    Ok(value)
}

impl StoredCarrier {
    fn restore(&self, splines: &[Arc<Spline>]) -> Result<Carrier> {
        Ok(match *self {
            Self::Plane { frame } => Carrier::Plane(frame.restore()?),
            Self::Cone { frame, radius, slope } => Carrier::Cone { frame: frame.restore()?, radius, slope },
            Self::Torus { frame, major, minor } => {
                Carrier::Torus { frame: frame.restore()?, major, minor: size("minor", minor)? }
            }
            Self::Spline(number) => Carrier::Spline(Surface(spline_of(splines, number, false)?)),
        })
    }
}

impl StoredSpline {
    fn restore(self) -> Result<Arc<Spline>> {
        let mut spline = super::restore(StoredShape { name: None, created: 0, origin: self.origin, form: self.form })?;
        if let Some(own) = Arc::get_mut(&mut spline) {
            (own.rational, own.rounding) = (own.rational || self.rational, size("rounding", self.rounding)?);
            own.identity.elementary = self.elementary.map(|own| own.restore(&[]).map(Box::new)).transpose()?;
        }
        Ok(spline)
    }
}

/// Restores each item of the list `name`.
pub(super) fn each<Stored, T>(
    name: &str,
    all: Vec<Stored>,
    mut restore: impl FnMut(Stored) -> Result<T>,
) -> Result<Vec<T>> {
    let one = |(i, own)| restore(own).map_err(|error: crate::Error| error.within(format_args!("{name}[{i}]")));
    all.into_iter().enumerate().map(one).collect()
}

impl StoredRecipe {
    pub fn new(recipe: &Recipe) -> Self {
        let (Sketch { claim, vertices, edges, faces, source }, mut table) = (&recipe.sketch, Table::default());
        let place = |source: &Source| [source.entity, source.line];
        let edge = |SketchEdge { curve, vertices, error, source }: &SketchEdge| StoredEdge {
            curve: table.number(&curve.0),
            vertices: *vertices,
            error: *error,
            source: place(source),
        };
        let edges = edges.iter().map(edge).collect();
        let face = |&SketchFace { ref carrier, kind, sense, ref loops, trimming, error, ref source }: &SketchFace| {
            let mut coedge = |Coedge { edge, sense, path }: &Coedge| {
                (*edge, *sense, path.as_ref().map(|path| table.number(&path.0)))
            };
            let loops = loops.iter().map(|coedges| coedges.iter().map(&mut coedge).collect()).collect();
            StoredFace {
                carrier: table.carrier(carrier),
                kind: kind.name().into(),
                sense,
                loops,
                trimming,
                error,
                source: place(source),
            }
        };
        let (faces, vertices) =
            (faces.iter().map(face).collect(), vertices.iter().map(|&point| point.into()).collect());
        Self {
            claim: *claim,
            sewing: recipe.sewing,
            source: place(source),
            splines: table.splines,
            vertices,
            edges,
            faces,
        }
    }

    pub fn restore(self) -> Result<Arc<Recipe>> {
        let splines = each("splines", self.splines, StoredSpline::restore)?;
        let (curve, source) =
            (|number| spline_of(&splines, number, true).map(Curve), |[entity, line]: [u64; 2]| Source { entity, line });
        let vertices: Vec<Vec3> = self.vertices.into_iter().map(Into::into).collect();
        let edges = each("edges", self.edges, |own| {
            require!(
                own.vertices.iter().all(|&vertex| vertex < vertices.len()),
                "there are no vertices {:?}",
                own.vertices
            );
            Ok(SketchEdge {
                curve: curve(own.curve)?,
                vertices: own.vertices,
                error: size("error", own.error)?,
                source: source(own.source),
            })
        })?;
        let coedge = |&(edge, sense, path): &(usize, bool, Option<usize>)| {
            require!(edge < edges.len(), "there is no edge {edge}");
            Ok(Coedge { edge, sense, path: path.map(curve).transpose()? })
        };
        let faces = each("faces", self.faces, |own| {
            Ok(SketchFace {
                carrier: own.carrier.restore(&splines)?,
                kind: named(&own.kind)?,
                sense: own.sense,
                loops: own.loops.iter().map(|coedges| coedges.iter().map(coedge).collect()).collect::<Result<_>>()?,
                trimming: own.trimming,
                error: size("error", own.error)?,
                source: source(own.source),
            })
        })?;
        let sewing = self.sewing.map(Tolerance::new).transpose()?.map(Tolerance::distance);
        Ok(Recipe::new(Sketch { claim: self.claim, vertices, edges, faces, source: source(self.source) }, sewing))
    }
}
