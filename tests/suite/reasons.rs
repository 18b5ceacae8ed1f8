//! Why a box is unresolved, in results and in journals.

use nurbsx::{Context, Intersection, Journal, Reason, VertexKind};

use crate::invariants::{intersect_in, scratch, tolerance};
use crate::shapes::{Nurbs, Random};
use crate::transversal::{level, pipes};

type Limit = fn(&mut Context);

fn reasons(found: &Intersection) -> Vec<Reason> {
    let mut all: Vec<_> = found.unresolved.iter().map(|open| open.reason).collect();
    all.dedup();
    all
}

#[test]
fn each_limit_is_named_and_kept_in_a_journal() {
    let (field, plane) = (Nurbs::field(24, 0.1, &mut Random(3)).surface(), level(0.0).surface());
    let limits: [(Reason, Limit); 4] = [
        (Reason::Work, |context| context.set_work_budget(30)),
        (Reason::Memory, |context| context.set_memory_budget(100)),
        (Reason::Cancel, |context| context.cancel()),
        (Reason::Cancel, |context| context.set_progress(|_| false)),
    ];
    for (index, (reason, limit)) in limits.into_iter().enumerate() {
        let (mut context, journal, path) =
            (Context::new(), Journal::new(), scratch(&format!("reason-{index}.journal")));
        context.set_journal(Some(&journal));
        limit(&mut context);
        let found = context.intersect(&field, &plane, tolerance(1e-6)).unwrap();
        assert_eq!(reasons(&found), [reason]);
        journal.save(&path).unwrap();
        assert_eq!(Journal::open(&path).unwrap().record(0).unwrap().result, found);
    }
}

#[test]
fn a_branch_that_is_cut_off_ends_at_an_unresolved_vertex() {
    let ([a, b], mut cut_count) = (pipes(0.6), 0);
    for units in (1..60).map(|step| 50 * step) {
        let mut context = Context::new();
        context.set_work_budget(units);
        let found = intersect_in(&context, &a, &b, 1e-9);
        for vertex in found.vertices.iter().filter(|vertex| vertex.kind == VertexKind::Unresolved) {
            let holds = |[lo, hi]: [[f64; 2]; 2], at: [f64; 2]| (0..2).all(|k| (lo[k]..=hi[k]).contains(&at[k]));
            assert!(
                found
                    .unresolved
                    .iter()
                    .any(|open| holds(open.a, vertex.location.a) && holds(open.b, vertex.location.b))
            );
            cut_count += 1;
        }
    }
    assert!(cut_count > 0);
}

#[test]
fn a_stored_box_without_a_reason_opens() {
    let journal = Journal::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/version-1-partial.journal")).unwrap();
    assert_eq!(reasons(&journal.record(0).unwrap().result), [Reason::Unknown]);
    assert_eq!(journal.replay(&Context::new(), None).unwrap()[0].points.len(), 2);
}
