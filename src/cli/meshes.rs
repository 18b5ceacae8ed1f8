//! The flags that write a model's triangles, and its picture.

use std::path::PathBuf;

use clap::Args;

use super::amounts;
use super::outputs::{self, Role};
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::box_around;
use crate::{Body, Context, Mesh, Tolerance, format};

#[derive(Args)]
pub struct MeshOutputs {
    /// Draw the model as SVG; - is standard output
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write a mesh as Wavefront OBJ, with a group for each face; - is standard output
    #[arg(long, value_name = "FILE")]
    obj: Option<PathBuf>,
    /// Write a mesh as STL; - is standard output
    #[arg(long, value_name = "FILE")]
    stl: Option<PathBuf>,
    /// Keep the mesh this near the faces [default: 1e-3 of each body's size]
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true, value_parser = amounts::positive)]
    chord: Option<f64>,
}

impl MeshOutputs {
    pub fn roles(&self) -> [Role<'_>; 3] {
        [("--plot", self.plot.as_deref()), ("--obj", self.obj.as_deref()), ("--stl", self.stl.as_deref())]
    }

    pub fn is_wanted(&self) -> bool {
        self.roles().iter().any(|own| own.1.is_some())
    }

    /// Writes the files once all are made, and returns the one that is for standard output.
    pub fn write(&self, context: &Context, bodies: &[Body]) -> Result<Option<String>> {
        if self.chord.is_some() && !self.is_wanted() {
            eprintln!("nurbsx: warning: --chord has no effect without --obj, --stl or --plot");
        }
        let (chord, mut files) = (self.chord.map(Tolerance::new).transpose()?, Vec::new());
        if self.obj.is_some() || self.stl.is_some() {
            let meshes = meshes(context, bodies, chord)?;
            files.extend(self.obj.iter().map(|path| (path, format::bodies_obj(bodies, &meshes))));
            files.extend(self.stl.iter().map(|path| (path, format::bodies_stl(bodies, &meshes))));
        }
        if let Some(path) = &self.plot {
            files.push((path, picture(context, bodies, chord, &[])?));
        }
        outputs::write(files)
    }
}

/// The limit of one mesh holds for all together.
fn meshes(context: &Context, bodies: &[Body], chord: Option<Tolerance>) -> Result<Vec<Mesh>> {
    let mut total = 0;
    let of_body = |(index, body): (usize, &Body)| {
        let mesh = context.mesh(body, chord).map_err(|error| error.within(format_args!("body {index}")))?;
        total += mesh.triangles.len();
        if total > Mesh::MOST_TRIANGLES {
            let cause = format!("the model needs more than the limit of {} triangles", Mesh::MOST_TRIANGLES);
            return Err(Error::new(ErrorKind::LimitExceeded, format!("{cause}; give a larger --chord")));
        }
        Ok(mesh)
    };
    bodies.iter().enumerate().map(of_body).collect()
}

/// The SVG picture of some bodies, with a dot at each of the `marks`. Without a `chord`, the mesh is as fine as the picture.
pub fn picture(context: &Context, bodies: &[Body], chord: Option<Tolerance>, marks: &[[f64; 3]]) -> Result<String> {
    let fitting = || {
        let [lo, hi] = box_around(bodies.iter().flat_map(Body::bounds).map(Into::into));
        Tolerance::new(format::portrait_chord((hi - lo).norm())).ok()
    };
    format::portrait(&meshes(context, bodies, chord.or_else(fitting))?, marks)
}
