//! Journals of calls on models.

use std::f64::consts::TAU;

use nurbsx::{
    Answers, Body, BodyBuilder, Coedge, Context, Curve, Frame, Journal, Model, Place, Ray, Scope, Surface, Wanted,
};
use serde_json::Value;

use crate::invariants::{refused, scratch, tolerance};
use crate::shapes::{Nurbs, Random};

/// A cone on its base, whose rims are sewn.
fn cone() -> Body {
    let (mut builder, world) = (BodyBuilder::new(), Frame::default());
    let circle = Curve::arc(&world, 1.0, [0.0, TAU]).unwrap();
    let rim = Coedge::new(builder.add_edge(&circle, None).unwrap(), true).with_path(&circle);
    builder.add_face(&Surface::plane(&world, [-2.0, 2.0], [-2.0, 2.0]).unwrap(), true, &[&[rim]]).unwrap();
    builder.add_face(&Surface::cone(&world, [1.0, 0.0], 1.5).unwrap(), true, &[]).unwrap();
    Context::new().build_body(&builder, Some(tolerance(1e-3))).unwrap()
}

/// Two cones that share their faces, and a ball that is a plain NURBS.
fn model() -> Model {
    let mut builder = BodyBuilder::new();
    builder.add_face(&Nurbs::sphere(0.7).moved([-1.0, -1.0, -1.0]).surface(), true, &[]).unwrap();
    let (cone, tilted) = (cone(), Frame::new([1.5, -1.0, -1.0], [0.3, -0.2, -1.0], [1.0, 0.1, 0.0]).unwrap());
    Model::new(vec![
        cone.named("cone \"Ø2\""),
        cone.placed(&tilted),
        Context::new().build_body(&builder, None).unwrap(),
    ])
}

/// A journal with every kind of call on the model, at points within `reach` of `centre`, and what each returned.
fn recorded(model: &Model, centre: [f64; 3], reach: f64) -> (Journal, Vec<Answers>) {
    let (journal, mut context, random) = (Journal::new(), Context::new(), &mut Random(1));
    context.set_journal(Some(&journal));
    let points: Vec<[f64; 3]> =
        (0..60).map(|_| (random.vector(reach) + nalgebra::Vector3::from(centre)).into()).collect();
    let limits = [reach, f64::INFINITY].into_iter().cycle();
    let rays: Vec<Ray> =
        points.iter().zip(limits).map(|(&at, limit)| Ray::new(at, random.vector(1.0).into(), limit)).collect();
    let located = context.locate(model, &points, None).unwrap();
    let inside: Vec<_> = located.iter().map(|own| own.body).collect();
    let answers = vec![
        Answers::Located(located),
        Answers::Located(context.locate_grid(model, centre, [reach / 4.0; 3], [4, 3, 2], None).unwrap()),
        Answers::Hits(context.rays(model, &rays, Wanted::All, Some(tolerance(1e-7 * reach))).unwrap()),
        Answers::Hits(context.rays(model, &rays, Wanted::First, None).unwrap()),
        Answers::Hits(context.track(model, &rays, &inside, None).unwrap()),
        Answers::Points(context.closest(model, &points, Scope::Edge(0, 0), None).unwrap()),
        Answers::Points(context.signed_distance(model, &points, None).unwrap()),
        Answers::Slices(
            context.slice(model, [0.1, 0.2, 3.0], &[centre[2] - 0.4 * reach, centre[2] + 0.2 * reach], None).unwrap(),
        ),
    ];
    (journal, answers)
}

/// The journal, as it is read back from a file.
fn assert_replays(name: &str, model: &Model, centre: [f64; 3], reach: f64) -> Journal {
    let ((journal, answers), path, mut context) = (recorded(model, centre, reach), scratch(name), Context::new());
    journal.save(&path).unwrap();
    let read = Journal::open(&path).unwrap();
    context.set_threads(2).unwrap();
    assert_eq!((read.query_count(), read.record_count()), (answers.len(), 0));
    for (number, wanted) in answers.iter().enumerate() {
        assert!(read.query(number) == journal.query(number) && read.query(number).unwrap().answers == *wanted);
        assert_eq!(read.replay_query(&context, number, None).unwrap().differences(wanted), [0; 0], "query {number}");
    }
    let facts = |body: &Body| (body.name().to_owned(), body.measures(), body.report(), body.face(0).unwrap().entity);
    assert!(read.model(&context, 0).unwrap().bodies().iter().map(facts).eq(model.bodies().iter().map(facts)));
    read
}

fn file(path: &str) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_hosts_bodies_are_built_again_to_the_same_bits() {
    let read = assert_replays("host.journal", &model(), [0.0; 3], 2.0);
    let coarse = read.replay_query(&Context::new(), 0, Some(tolerance(0.3))).unwrap();
    let (Answers::Located(places), changed) = (&coarse, coarse.differences(&read.query(0).unwrap().answers)) else {
        panic!()
    };
    assert!(!changed.is_empty() && (0..places.len()).all(|i| changed.contains(&i) == (places[i].place == Place::On)));
    refused(read.replay_query(&Context::new(), 8, None), "query = 8");
}

#[cfg(feature = "readers")]
#[test]
fn so_are_those_of_files() {
    for name in ["part", "assembly"] {
        let path = format!("{}/examples/{name}.step", env!("CARGO_MANIFEST_DIR"));
        let model = Context::new().read_model(path, Default::default()).unwrap();
        assert_replays(&format!("{name}.journal"), &model, [0.0, 0.0, 40.0], 45.0);
    }
}

#[test]
fn a_body_is_stored_once_and_a_journal_without_one_stays_of_version_1() {
    let (path, version_1) =
        (scratch("once.journal"), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/version-1.journal"));
    Journal::open(version_1).unwrap().save(&path).unwrap();
    let before = file(&path);
    assert!(before["version"] == 1 && before.as_object().unwrap().len() == 5);

    for model in [model(), model(), cone().into()] {
        recorded(&model, [0.0; 3], 2.0).0.append_to(&path).unwrap();
    }
    let after = file(&path);
    assert_eq!(["parts", "models", "queries"].map(|key| after[key].as_array().unwrap().len()), [2, 2, 24]);
    assert!(after["version"] == 2 && after["records"] == before["records"]);
    assert_eq!(Journal::open(&path).unwrap().model(&Context::new(), 16).unwrap().bodies().len(), 1);
}

#[test]
fn damage_to_a_body_or_a_query_is_noticed() {
    let path = scratch("damaged-model.journal");
    recorded(&cone().into(), [0.0; 3], 2.0).0.save(&path).unwrap();
    let good = file(&path);
    for place in ["/parts/0/vertices/0/0", "/models/0/0/piece", "/queries/0/question/locate/points/0/0", "/version"] {
        let mut bad = good.clone();
        *bad.pointer_mut(place).unwrap() = if place == "/version" { 1 } else { 7 }.into();
        std::fs::write(&path, bad.to_string()).unwrap();
        refused(Journal::open(&path), "damaged");
    }
}

#[test]
fn a_cancelled_replay_leaves_no_half_built_body() {
    let (path, context) = (scratch("cancelled.journal"), Context::new());
    recorded(&model(), [0.0; 3], 2.0).0.save(&path).unwrap();
    let read = Journal::open(&path).unwrap();
    context.cancel();
    refused(read.replay_query(&context, 0, None), "cancelled");
    context.resume();
    assert_eq!(read.replay_query(&context, 0, None).unwrap(), read.query(0).unwrap().answers);
}

#[test]
fn a_stored_journal_of_version_2_opens_whole() {
    let journal = Journal::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/version-2.journal")).unwrap();
    let functions: Vec<_> =
        (0..journal.query_count()).map(|own| journal.query(own).unwrap().question.function()).collect();
    assert_eq!(functions, ["locate", "locate_grid", "rays", "rays", "track", "signed_distance", "closest", "slice"]);
    assert_eq!(journal.replay_query(&Context::new(), 1, None).unwrap(), journal.query(1).unwrap().answers);
    // A block of 4 by 3 by 2, with a hole of radius 1.
    let volume = journal.model(&Context::new(), 0).unwrap().bodies()[1].measures().volume.unwrap();
    assert!((volume - (24.0 - TAU)).abs() < 1e-6);
}

#[cfg(feature = "cli")]
#[test]
fn the_commands_record_and_replay() {
    use crate::command::{json_of, run};

    let (tube, path) = (crate::model_commands::saved("recorded.step"), scratch("commands.journal"));
    let located = json_of(&["locate", &tube, "-", "--journal", &path, "--repeat", "2"], "3,0,5\n4.9,0,5\n");
    let sliced = json_of(&["slice", &tube, "--at", "5", "--journal", &path], "");
    let again = json_of(&["replay", &path], "");
    assert!(again["queries"].as_array().unwrap().len() == 2 && file(&path)["parts"].as_array().unwrap().len() == 1);
    assert!(again["queries"][0]["where"] == located["where"] && located["where"][1] == "inside");
    assert!(again["queries"][1]["sections"] == sliced["sections"] && sliced["sections"][0]["loops"][1].is_object());
    assert!(
        run(&["replay", &path, "--tolerance", "0.2"], "")
            .1
            .contains("query 0: locate, complete, 1 of 2 answers differ")
    );
    assert!(run(&["slice", &tube, "--at", "5", "--journal", &tube], "").1.contains("would overwrite"));
    assert!(run(&["info", &tube, "--journal", &path], "").1.contains("makes no query"));
}
