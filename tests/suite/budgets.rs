//! The subdivision method under a budget, on each backend.

use nurbsx::{Backend, Context, Intersection, Method, Status};

use crate::invariants::{intersect_in, samples};
use crate::settings::backends;
use crate::shapes::{Nurbs, Random, clamped};
use crate::transversal::level;

fn subdividing(backend: Backend, resolution: u32, units: u64) -> Context {
    let mut context = Context::new();
    context.set_method(Method::Subdivision);
    context.set_resolution(resolution).unwrap();
    context.set_backend(backend).unwrap();
    context.set_work_budget(units);
    context
}

/// The area of the strip on the first surface.
fn area(found: &Intersection) -> f64 {
    found.strips.as_ref().unwrap().a.iter().map(|[lo, hi]| (hi[0] - lo[0]) * (hi[1] - lo[1])).sum()
}

#[test]
fn the_work_of_a_split_follows_the_degree() {
    // The same slope, as one patch of any degree.
    let slope = |degree: usize| {
        let at = |i: usize| 2.0 * i as f64 / degree as f64 - 1.0;
        let rows = (0..=degree).map(|i| (0..=degree).map(|j| [at(i), at(j), at(i) - 0.1, 1.0]).collect()).collect();
        Nurbs { degree: [degree; 2], knots: [0, 1].map(|_| clamped(degree, [])), rows }
    };
    for backend in backends() {
        let context = subdividing(backend, 16, 2000);
        let [low, high] = [3, 32].map(|degree| area(&intersect_in(&context, &slope(degree), &level(0.0), 1e-6)));
        assert!(low <= 2.0 / 16.0 && high == 1.0, "{low} and {high} on {backend:?}");
    }
}

#[test]
fn strips_that_a_budget_cuts_short_are_the_same_each_time_and_lose_nothing() {
    let [a, b] = [1, 2].map(|seed| Nurbs::field(6, 0.2, &mut Random(seed)));
    let whole = intersect_in(&Context::new(), &a, &b, 1e-5);
    assert!(whole.status() == Status::Complete && !whole.branches.is_empty());
    for backend in backends() {
        for (units, bytes) in [(20_000, u64::MAX), (150_000, u64::MAX), (150_000, 200_000)] {
            let mut context = subdividing(backend, 512, units);
            context.set_memory_budget(bytes);
            let first = intersect_in(&context, &a, &b, 1e-5);
            assert!((0..2).all(|_| intersect_in(&context, &a, &b, 1e-5) == first), "{units} on {backend:?}");
            let strip = &first.strips.as_ref().unwrap().a;
            for branch in &whole.branches {
                for at in samples(branch, 2).into_iter().map(|t| branch.location(t).unwrap().a) {
                    assert!(
                        strip.iter().any(|[lo, hi]| (0..2).all(|k| lo[k] - 1e-4 <= at[k] && at[k] <= hi[k] + 1e-4))
                    );
                }
            }
        }
    }
}
