//! The subdivision method, on six examples of the kinds that Lin and others show.

use nurbsx::{Context, Intersection, Method};

use crate::contact::{tangent, touch};
use crate::invariants::{Answer, check, samples, tolerance};
use crate::itself::scroll;
use crate::shapes::{Built, Nurbs, Vec3, sheets};
use crate::transversal::crossing;

/// The root mean square of the distances of the improved points from both surfaces, over the size of those.
fn relative_error(shapes: &[Built], found: &Intersection, size: f64) -> f64 {
    let points = &found.strips.as_ref().unwrap().points;
    let off =
        |side: usize, at: [f64; 2], xyz: [f64; 3]| (shapes[side % shapes.len()].point(at) - Vec3::from(xyz)).norm();
    let squares = points.iter().map(|point| (off(0, point.a, point.xyz) + off(1, point.b, point.xyz)).powi(2));
    (squares.sum::<f64>() / points.len() as f64).sqrt() / size
}

fn holds(nets: &[Nurbs], resolution: u32, answer: Answer, most_error: f64) {
    let shapes: Vec<Built> = nets.iter().map(Nurbs::build).collect();
    let corners = nets.iter().flat_map(Nurbs::points).map(Vec3::from);
    let size = (corners.clone().reduce(|a, b| a.sup(&b)).unwrap() - corners.reduce(|a, b| a.inf(&b)).unwrap()).norm();
    let mut context = Context::new();
    context.set_method(Method::Subdivision);
    context.set_resolution(resolution).unwrap();
    for backend in crate::settings::backends() {
        context.set_backend(backend).unwrap();
        let found = match &shapes[..] {
            [a, b] => context.intersect(a.shape(), b.shape(), tolerance(1e-7)).unwrap(),
            _ => context.self_intersect(shapes[0].shape(), tolerance(1e-7)).unwrap(),
        };
        check([&shapes[0], &shapes[shapes.len() - 1]], &found, 1e-7);
        answer.compare(&found, |point| point, 1.0);
        let error = relative_error(&shapes, &found, size);
        println!("relative RMS error {error:.1e} on {backend:?}");
        assert!(error < most_error);

        let strips = found.strips.as_ref().unwrap();
        let within = |strip: &[[[f64; 2]; 2]], at: [f64; 2]| {
            strip.iter().any(|[lo, hi]| (0..2).all(|k| lo[k] - 1e-6 <= at[k] && at[k] <= hi[k] + 1e-6))
        };
        for branch in &found.branches {
            let mut places = samples(branch, 5).into_iter().map(|t| branch.location(t).unwrap());
            assert!(places.all(|at| within(&strips.a, at.a) && within(&strips.b, at.b)));
        }
        assert!(
            strips.a.iter().map(|[lo, hi]| (hi[0] - lo[0]) * (hi[1] - lo[1])).sum::<f64>() < 0.1 || nets.len() == 1
        );
    }
}

#[test]
fn one_curve() {
    holds(&sheets(3, |x, y| 0.6 * y - 0.3 * x * x * x + 0.1), 512, crossing(1, 0), 3.8e-11);
}

#[test]
fn two_curves() {
    holds(&sheets(3, |x, y| y * y - 0.2 - 0.1 * x * x * x), 512, crossing(2, 0), 2.0e-11);
}

#[test]
fn two_crossing_curves() {
    holds(&sheets(2, |x, y| (x - 0.1) * (y - 0.3 * x)), 2048, crossing(1, 0).singular(1), 1e-7);
}

#[test]
fn a_tangent_curve() {
    holds(&sheets(4, |x, y| (y - 0.4 * x * x).powi(2)), 2048, tangent(1, 0), 1e-7);
}

#[test]
fn a_touch() {
    holds(&sheets(2, |x, y| x * x + 0.5 * y * y), 2048, touch([0.0; 3]), 1e-7);
}

#[test]
fn a_self_intersection() {
    let in_spans = [0.25, 0.5, 0.75].into_iter().fold(scroll(), Nurbs::refined);
    holds(&[in_spans], 2048, crossing(1, 0).long(2.0), 1e-7);
}
