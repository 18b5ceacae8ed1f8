//! Knowledge of shapes, journals, and their files.

use std::f64::consts::{PI, TAU};

use nurbsx::{Class, Context, Frame, Intersection, Journal, Knowledge, Method, Surface};

use crate::contact::cone;
use crate::curves::nodal;
use crate::invariants::{length, refused, scratch, tolerance, topology};
use crate::other_surfaces::hump;
use crate::shapes::{Nurbs, Random};
use crate::transversal::{folded, level, pipes};

fn known(net: Nurbs) -> Knowledge {
    Knowledge::of(net.build().shape(), None)
}

#[test]
fn shapes_are_recognised_in_disguise() {
    let random = &mut Random(1);
    let cases = [
        (Nurbs::curve(2, &[[0.0; 3], [1.0; 3], [3.0; 3]]), Class::Line),
        (Nurbs::arc([1.0, 2.0], 3.0, [0.0, 1.0], 1), Class::Circle),
        (nodal([-1.0, 1.0]), Class::FreeForm),
        (level(1.0), Class::Plane),
        (Nurbs::arc([0.0; 2], 1.0, [0.0, 1.0], 1).extruded([0.0, 0.0, 1.0]), Class::Cylinder),
        (Nurbs::circle([0.0; 2], 1.0).extruded([0.3, 0.0, 1.0]), Class::FreeForm),
        (cone(), Class::Cone),
        (Nurbs::sphere(2.0), Class::Sphere),
        (Nurbs::arc([1.0, 0.0], 0.3, [0.0, 1.5], 1).revolved(), Class::Torus),
        (Nurbs::field(6, 0.1, random), Class::FreeForm),
    ];
    for (net, class) in cases {
        assert_eq!(known(net.disguised(random).turned(random.vector(2.0).into()).moved([3.0, 1.0, 2.0])).class, class);
    }
    let torus = Surface::implicit_torus(&Frame::default(), 1.0, 0.3).unwrap();
    assert_eq!(Knowledge::of(&torus, None).class, Class::Torus);
}

#[test]
fn structure_and_measures() {
    let ball = known(Nurbs::sphere(2.0));
    assert_eq!(
        (ball.is_rational, &ball.is_closed[..], &ball.poles[..]),
        (true, &[true, false][..], &[(1, 0.0), (1, 1.0)][..])
    );
    assert!(ball.creases.is_empty() && (ball.area.unwrap() - 16.0 * PI).abs() < 1e-6);
    assert!(ball.curvature.unwrap().iter().all(|curvature| (curvature + 0.5).abs() < 1e-6));
    assert_eq!(known(folded()).creases, [(0, 1.0 / 3.0), (0, 2.0 / 3.0)]);
    assert!((known(Nurbs::circle([0.0; 2], 3.0)).length.unwrap() - 3.0 * TAU).abs() < 1e-9);
    let hook = known(Nurbs::curve(2, &[[0.0; 3], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0], [3.0, 1.0, 0.0]]));
    assert_eq!((hook.straight_paths, hook.continuity), (vec![[0.0, 0.5]], vec![Some(1)]));
}

/// A record of every kind of call, shape and part.
fn recorded() -> (Journal, Vec<Intersection>) {
    let (journal, mut context, within) = (Journal::new(), Context::new(), tolerance(1e-3));
    context.set_journal(Some(&journal));
    let ([a, b], plane, net) = (pipes(0.6).map(|pipe| pipe.surface()), level(0.2).surface(), hump(&mut Random(1)));
    a.set_name("pipe \"Ø2\"").unwrap();
    let line = Nurbs::segment([-2.0, 0.1, 0.2], [2.0, 0.0, 0.2]).as_curve();
    let mut all = vec![
        context.intersect(&a, &b, within).unwrap(),
        context.intersect(&a, &line, within).unwrap(),
        context.self_intersect(&nodal([-1.5, 1.4]).as_curve(), within).unwrap(),
        context.intersect(&Surface::gregory(&net.0, &net.1).unwrap(), &plane, within).unwrap(),
        context.intersect(&plane, &plane.restricted([[0.2, 0.7]; 2]).unwrap(), within).unwrap(),
    ];
    all.extend(context.sections(&a, [0.0, 0.0, 1.0], &[0.5], within).unwrap());
    context.set_method(Method::Subdivision);
    context.set_resolution(8).unwrap();
    all.push(context.intersect(&a, &plane, within).unwrap());
    (journal, all)
}

#[test]
fn a_journal_answers_both_ways() {
    let (journal, results) = recorded();
    assert_eq!(journal.records_of(0), [0, 1, 5, 6]);
    assert_eq!(journal.records_at([0.0, -1.0, 0.5], 1e-2), [5]);
    assert_eq!(journal.records_at([0.0; 3], 1e-2), [2]);
    let record = journal.record(2).unwrap();
    assert!(record.function == "self_intersect" && record.b.is_none() && record.result == results[2]);
    assert!(journal.curve(record.a).is_some() && journal.surface(record.a).is_none());
}

#[test]
fn a_saved_journal_replays_to_the_same_bits_or_to_a_finer_tolerance() {
    let ((journal, results), path) = (recorded(), scratch("saved.journal"));
    journal.save(&path).unwrap();
    let read = Journal::open(&path).unwrap();
    assert!((0..results.len()).all(|number| read.record(number) == journal.record(number)));
    assert!(read.replay(&Context::new(), None).unwrap() == results);
    for (finer, coarse) in read.replay(&Context::new(), Some(tolerance(1e-9))).unwrap().iter().zip(&results) {
        assert!(finer.error_bound <= 1e-9 && topology(finer) == topology(coarse));
    }
}

#[test]
fn threads_record_and_append_without_loss() {
    let (path, shared) = (scratch("shared.journal"), Journal::new());
    let [a, b] = [Nurbs::circle([0.0; 2], 1.0), Nurbs::circle([1.0, 0.0], 1.0)].map(|circle| circle.as_curve());
    let work = || {
        let own = Journal::new();
        for journal in [&own, &shared] {
            let mut context = Context::new();
            context.set_journal(Some(journal));
            (0..5).for_each(|_| drop(context.intersect(&a, &b, tolerance(1e-6))));
        }
        own.append_to(&path).unwrap();
    };
    std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(work))));
    assert_eq!(
        (shared.record_count(), shared.shape_count(), Journal::open(&path).unwrap().record_count()),
        (40, 2, 40)
    );
}

const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/version-1.journal");

#[test]
fn a_journal_of_version_1_opens_whole() {
    let journal = Journal::open(VERSION_1).unwrap();
    assert_eq!(Knowledge::of(&journal.surface(0).unwrap(), None).name.unwrap(), "pipe \"Ø2\"");
    let stored = (0..journal.record_count()).map(|number| journal.record(number).unwrap().result).collect();
    for results in [stored, journal.replay(&Context::new(), None).unwrap()] {
        let parts: Vec<_> = results
            .iter()
            .map(|own| (own.points.len(), topology(own).1, own.regions.len(), own.strips.is_some()))
            .collect();
        let (loops, points) = (|count| (0, count, 0, false), |count| (count, 0, 0, false));
        assert_eq!(parts, [loops(2), points(2), points(1), loops(1), (0, 1, 1, false), loops(1), (0, 1, 0, true)]);
        assert!((length(&results[5]) - TAU).abs() < 1e-2);
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named_as_such_and_kept() {
    let (text, path) = (std::fs::read_to_string(VERSION_1).unwrap(), scratch("bad.journal"));
    let cases = [
        (text[..text.len() - 100].to_owned(), "cut off"),
        (text.replacen("0.001", "0.002", 1), "damaged"),
        (text.replacen("\"version\": 1", "\"version\": 3", 1), "newer"),
        ("{\"tolerance\": 1}".to_owned(), "no nurbsx journal"),
    ];
    for (bad, words) in cases {
        std::fs::write(&path, &bad).unwrap();
        refused(Journal::open(&path), words);
        refused(Journal::new().save(&path), words);
        refused(Journal::new().append_to(&path), words);
        assert!(std::fs::read_to_string(&path).unwrap() == bad);
    }
}
