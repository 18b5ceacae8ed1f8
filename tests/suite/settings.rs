//! Threads, backends, budgets and cancels.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use nurbsx::{Backend, Context, Intersection, Status};

use crate::invariants::{intersect, intersect_in, samples};
use crate::shapes::{Nurbs, Random, Vec3};
use crate::transversal::{level, pipes};

/// Those that this build has.
pub fn backends() -> impl Iterator<Item = Backend> {
    [Backend::Cpu].into_iter().chain(cfg!(feature = "gpu").then_some(Backend::Gpu))
}

pub fn threads(count: usize) -> Context {
    let mut context = Context::new();
    context.set_threads(count).unwrap();
    context
}

fn cases() -> [[Nurbs; 2]; 4] {
    let field = |seed| Nurbs::field(24, 0.1, &mut Random(seed));
    // At a raised degree, these have no closed form.
    let [pipes, resting] = [pipes(1.0), [Nurbs::torus(1.0, 0.3), level(0.3)]].map(|shapes| shapes.map(Nurbs::raised));
    [[field(1), field(2)], [field(3), level(0.0)], pipes, resting]
}

/// Every part of the whole answer is in the partial one, or in one of its unresolved boxes.
fn assert_nothing_is_lost(partial: &Intersection, whole: &Intersection) {
    let places =
        whole.branches.iter().flat_map(|branch| samples(branch, 2).into_iter().map(|t| branch.location(t).unwrap()));
    let found: Vec<_> = partial.branches.iter().map(|branch| branch.xyz.to_curve().unwrap()).collect();
    for place in places.step_by(7) {
        let holds =
            |[lo, hi]: [[f64; 2]; 2], at: [f64; 2]| (0..2).all(|k| lo[k] - 1e-5 <= at[k] && at[k] <= hi[k] + 1e-5);
        let is_open = partial.unresolved.iter().any(|open| holds(open.a, place.a) && holds(open.b, place.b));
        let is_near = |curve| {
            let closest = Context::new().closest_point(curve, place.xyz, crate::invariants::tolerance(1e-4));
            closest.unwrap().distance < 2e-3
        };
        assert!(is_open || found.iter().any(|curve| is_near(curve)), "{} is lost", Vec3::from(place.xyz));
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    for [a, b] in cases() {
        let alone = intersect(&a, &b, 1e-7);
        assert!([2, 5].into_iter().all(|count| intersect_in(&threads(count), &a, &b, 1e-7) == alone));
    }
}

#[test]
fn a_budget_gives_what_was_found_and_says_where_the_rest_is() {
    for [a, b] in cases() {
        let (whole, mut partial_count) = (intersect(&a, &b, 1e-6), 0);
        for units in [0, 30, 1000, 10_000, 60_000] {
            let [alone, shared] = [1, 3].map(|count| {
                let mut context = threads(count);
                context.set_work_budget(units);
                intersect_in(&context, &a, &b, 1e-6)
            });
            assert!(alone == shared);
            assert_nothing_is_lost(&alone, &whole);
            partial_count += usize::from(alone.status() == Status::Partial);
        }
        assert!(partial_count >= 3);
    }
}

#[test]
fn a_budget_that_ends_in_a_closed_form_loses_nothing() {
    let [a, b] = pipes(1.0);
    let whole = intersect(&a, &b, 1e-6);
    for units in [0, 1, 5, 30] {
        let mut context = Context::new();
        context.set_work_budget(units);
        let partial = intersect_in(&context, &a, &b, 1e-6);
        assert_eq!(partial.status(), Status::Partial);
        assert_nothing_is_lost(&partial, &whole);
    }
}

#[test]
fn a_cancel_at_any_stage_loses_nothing() {
    let [a, b] = &cases()[1];
    let whole = intersect(a, b, 1e-6);
    for stop in [0.0, 0.2, 0.55, 0.8] {
        let (mut context, reports) = (Context::new(), Arc::new(AtomicUsize::new(0)));
        let counted = reports.clone();
        context.set_progress(move |share| {
            counted.fetch_add(1, Ordering::Relaxed);
            share < stop
        });
        let partial = intersect_in(&context, a, b, 1e-6);
        assert!(partial.status() == Status::Partial && reports.load(Ordering::Relaxed) > 0);
        assert_nothing_is_lost(&partial, &whole);
    }
}

#[cfg(feature = "gpu")]
#[test]
fn the_device_gives_the_same_topology() {
    use crate::invariants::{length, topology};
    let mut context = Context::new();
    context.set_backend(Backend::Gpu).unwrap();
    for [a, b] in cases() {
        let (cpu, gpu) = (intersect(&a, &b, 1e-6), intersect_in(&context, &a, &b, 1e-6));
        assert!(gpu.status() == Status::Complete && topology(&cpu) == topology(&gpu));
        assert!((length(&cpu) - length(&gpu)).abs() < 1e-3);
    }
}
