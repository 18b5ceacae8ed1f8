//! The recipes of docs/cookbook.md, on a ball of radius 1 that a plane cuts at z = 0.6.

use std::error::Error;
use std::io::Write;

use nurbsx::{Context, Frame, Ray, Status, Surface, Tolerance, Wanted};

fn main() -> Result<(), Box<dyn Error>> {
    recipes(&mut std::io::stdout())
}

pub fn recipes(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let (context, tolerance) = (Context::new(), Tolerance::new(1e-6)?);
    let ball = Surface::sphere(&Frame::default(), 1.0)?;
    let level = Frame::new([0.0, 0.0, 0.6], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])?;
    let result = context.intersect(&ball, &Surface::plane(&level, [-2.0, 2.0], [-2.0, 2.0])?, tolerance)?;
    if result.status() != Status::Complete {
        return Err("the answer is partial".into());
    }

    for branch in &result.branches {
        let [start, end] = branch.xyz.domain();
        let halfway = branch.location((start + end) / 2.0)?;
        let kind = if branch.vertices[0] == branch.vertices[1] { "a loop" } else { "open" };
        writeln!(out, "the branch is {kind}, and halfway at z = {:.3}", halfway.xyz[2])?;

        let corners = branch.to_polyline(Tolerance::new(1e-4)?)?.locations;
        let distance = |p: [f64; 3], q: [f64; 3]| (q[0] - p[0]).hypot(q[1] - p[1]).hypot(q[2] - p[2]);
        let length: f64 = corners.windows(2).map(|leg| distance(leg[0].xyz, leg[1].xyz)).sum();
        writeln!(out, "its polyline is {length:.2} long")?;

        let closest = context.closest_point(&branch.xyz.to_curve()?, [0.0; 3], tolerance)?;
        writeln!(out, "its curve is {:.3} from the centre", closest.distance)?;
    }

    let rays = [[0.6, 0.0, 2.0], [0.0, 0.0, 2.0]].map(|origin| Ray::new(origin, [0.0, 0.0, -1.0], f64::INFINITY));
    let hits = context.cast_rays(&ball, &rays, Wanted::First, tolerance)?;
    for ray in 0..rays.len() {
        for hit in hits.of(ray) {
            let normal = ball.normals(&[hit.parameters])?[0];
            writeln!(out, "ray {ray} hits at t = {:.3}, where the normal has z = {:.3}", hit.t, normal[2])?;
        }
    }

    let points = [[3.0, 4.0, 0.0], [0.0, 0.3, 0.4]];
    for (i, closest) in context.closest_points(&ball, &points, tolerance)?.iter().enumerate() {
        writeln!(out, "point {i} is {:.3} from the ball", closest.distance)?;
    }

    for (i, section) in context.sections(&ball, [0.0, 0.0, 1.0], &[0.5, 1.5], tolerance)?.iter().enumerate() {
        writeln!(out, "section {i} has {} branches", section.branches.len())?;
    }
    Ok(())
}
