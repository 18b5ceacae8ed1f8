//! The meshes of bodies as Wavefront OBJ and as STL.

use std::collections::HashMap;
use std::fmt::Write;

use crate::numeric::{Vec3, unit};
use crate::{Body, Mesh};

/// One word, which no reader takes for a comment, a keyword or a further line. The number keeps instances apart.
fn label(index: usize, body: &Body, is_kept: impl Fn(char) -> bool) -> String {
    let name: String = body.name().chars().map(|c| if is_kept(c) || "-.".contains(c) { c } else { '_' }).collect();
    if name.is_empty() { format!("body{index}") } else { format!("body{index}_{name}") }
}

/// The shortest text that reads back as the same three numbers.
fn triple([x, y, z]: [f64; 3]) -> String {
    format!("{:?} {:?} {:?}", x + 0.0, y + 0.0, z + 0.0)
}

/// An object for each body, and a group for each of its faces.
pub(crate) fn bodies_obj(bodies: &[Body], meshes: &[Mesh]) -> String {
    /// Normals are only for shading, and are rounded to the inverse of this.
    const NORMAL_STEPS: f64 = 1e6;
    let (mut text, mut first, mut normals) = (String::new(), 1, HashMap::new());
    for (index, (body, mesh)) in bodies.iter().zip(meshes).enumerate() {
        let _ = writeln!(text, "o {}", label(index, body, char::is_alphanumeric));
        for &point in &mesh.vertices {
            let _ = writeln!(text, "v {}", triple(point));
        }
        let mut number = |normal: [f64; 3]| {
            let (steps, next) = (normal.map(|part| (part * NORMAL_STEPS).round() as i32), normals.len() + 1);
            *normals.entry(steps).or_insert_with(|| {
                let _ = writeln!(text, "vn {}", triple(steps.map(|part| f64::from(part) / NORMAL_STEPS)));
                next
            })
        };
        let numbers: Vec<[usize; 3]> = mesh.normals.iter().map(|own| own.map(&mut number)).collect();
        for (i, (triangle, [p, q, r])) in mesh.triangles.iter().zip(numbers).enumerate() {
            if i == 0 || mesh.faces[i] != mesh.faces[i - 1] {
                let _ = writeln!(text, "g body{index}_face{}", mesh.faces[i]);
            }
            let [a, b, c] = triangle.map(|vertex| first + vertex);
            let _ = writeln!(text, "f {a}//{p} {b}//{q} {c}//{r}");
        }
        first += mesh.vertices.len();
    }
    text
}

/// A solid for each body. It is the text form: the binary one has no names, and rounds to single precision.
pub(crate) fn bodies_stl(bodies: &[Body], meshes: &[Mesh]) -> String {
    let mut text = String::new();
    for (index, (body, mesh)) in bodies.iter().zip(meshes).enumerate() {
        // Readers take a file with any other byte for binary.
        let name = label(index, body, |c| c.is_ascii_alphanumeric());
        let points: Vec<String> = mesh.vertices.iter().copied().map(triple).collect();
        let _ = writeln!(text, "solid {name}");
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|vertex| Vec3::from(mesh.vertices[vertex]));
            let [x, y, z]: [f64; 3] = unit((b - a).cross(&(c - a))).unwrap_or_default().into();
            let [a, b, c] = triangle.map(|vertex| &points[vertex]);
            let _ = writeln!(text, "facet normal {x:.6} {y:.6} {z:.6}\n outer loop");
            let _ = writeln!(text, "  vertex {a}\n  vertex {b}\n  vertex {c}\n endloop\nendfacet");
        }
        let _ = writeln!(text, "endsolid {name}");
    }
    text
}
