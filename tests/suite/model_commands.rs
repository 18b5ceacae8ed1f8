//! The commands on a model, on a tube whose answers are known.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::command::{PARABOLA, json_of, run, tee};
use crate::invariants::scratch;

/// A tube about z with the radii 5 and 2, from z = 0 to 10.
fn tube() -> String {
    let mut text = String::from(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n\
         #1=DIRECTION('',(0.,0.,1.));\n#2=DIRECTION('',(1.,0.,0.));\n\
         #3=CARTESIAN_POINT('',(0.,0.,0.));\n#4=CARTESIAN_POINT('',(0.,0.,10.));\n\
         #5=AXIS2_PLACEMENT_3D('',#3,#1,#2);\n#6=AXIS2_PLACEMENT_3D('',#4,#1,#2);\n",
    );
    for (n, radius, z, frame) in [(1, 5, 0, 5), (2, 5, 10, 6), (3, 2, 0, 5), (4, 2, 10, 6)] {
        text += &format!(
            "#{n}0=CARTESIAN_POINT('',({radius}.,0.,{z}.));\n#{n}1=VERTEX_POINT('',#{n}0);\n\
             #{n}2=CIRCLE('',#{frame},{radius}.);\n#{n}3=EDGE_CURVE('',#{n}1,#{n}1,#{n}2,.T.);\n\
             #{n}4=ORIENTED_EDGE('',*,*,#{n}3,.T.);\n#{n}5=EDGE_LOOP('',(#{n}4));\n\
             #{n}6=FACE_BOUND('',#{n}5,.T.);\n#{n}7=FACE_BOUND('',#{n}5,.F.);\n"
        );
    }
    text + "#50=CYLINDRICAL_SURFACE('',#5,5.);\n#51=CYLINDRICAL_SURFACE('',#5,2.);\n#52=PLANE('',#5);\n#53=PLANE('',#6);\n\
            #60=ADVANCED_FACE('',(#16,#27),#50,.T.);\n#61=ADVANCED_FACE('',(#37,#46),#51,.F.);\n\
            #62=ADVANCED_FACE('',(#17,#36),#52,.F.);\n#63=ADVANCED_FACE('',(#26,#47),#53,.T.);\n\
            #70=CLOSED_SHELL('',(#60,#61,#62,#63));\n#71=MANIFOLD_SOLID_BREP('<tube> & co',#70);\n\
            #80=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n\
            #81=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#80))REPRESENTATION_CONTEXT('',''));\n\
            #82=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#71),#81);\nENDSEC;\nEND-ISO-10303-21;\n"
}

/// The tube, in a file of this name.
pub fn saved(name: &str) -> String {
    let path = scratch(name);
    std::fs::write(&path, tube()).unwrap();
    path
}

#[track_caller]
fn assert_near(found: &Value, expected: &[f64]) {
    let all: Vec<f64> = found
        .as_array()
        .map_or(vec![found], |all| all.iter().collect())
        .iter()
        .map(|own| own.as_f64().unwrap())
        .collect();
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * b.abs().max(1.0);
    assert!(all.len() == expected.len() && all.iter().zip(expected).all(is_near), "{all:?} is not {expected:?}");
}

/// One key of each object of a list.
fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|own| own[key].clone()).collect()
}

#[test]
fn info_measures_a_model_in_any_unit() {
    let found = json_of(&["info", "-", "--repeat", "2", "--threads", "2"], tube());
    let body = &found["bodies"][0];
    assert_eq!([&body["name"], &body["face_kinds"]], [&json!("<tube> & co"), &json!({"plane": 2, "cylinder": 2})]);
    assert!(body["closed"] == true && body["faces"] == 4 && body["free_edges"] == json!([]));
    assert_near(&json!([body["volume"], body["area"]]), &[210.0 * PI, 182.0 * PI]);
    assert_near(&body["centroid"], &[0.0, 0.0, 5.0]);
    let corner = |flags: &[&str]| json_of(&[&["info", "-"], flags].concat(), tube())["bodies"][0]["box"][1].clone();
    assert_near(&corner(&["--unit", "cm"]), &[0.5, 0.5, 1.0]);
    assert_near(&corner(&["--file-unit", "inches"]), &[127.0, 127.0, 254.0]);
    assert!(run(&["info", "-"], tube()).1.contains("volume 659.734 +- "));
}

#[test]
fn what_is_left_out_makes_a_model_partial() {
    let broken = tube().replace("#53=PLANE", "#53=UNHEARD_OF_SURFACE");
    let (status, text) = run(&["info", "-", "--json"], &broken);
    let found: Value = serde_json::from_str(&text).unwrap();
    assert!(status == 3 && found["status"] == "partial" && found["messages"][0]["line"].as_u64() > Some(0), "{text}");
    let (status, text) = run(&["locate", "-", "--grid", "2"], &broken);
    assert!(status == 2 && text.contains("free edges") && text.contains("not read in full"), "{text}");
}

#[test]
fn points_and_grids_are_located() {
    let (model, points) = (saved("located.step"), "3,0,5\n0,0,5\n0,-5,5\n");
    let found = json_of(&["locate", &model, "-"], points);
    assert_eq!([&found["where"], &found["body"]], [&json!(["inside", "outside", "on"]), &json!([0, null, 0])]);
    assert_eq!(json_of(&["locate", &model, "-", "--tolerance", "0.1"], "5.05,0,5")["where"][0], "on");
    let (_, table) = run(&["locate", &model, "--grid", "3,1,2", "--box", "-4.5,-1,0,4.5,1,24", "--csv", "-"], "");
    let rows = "-3.0,0.0,6.0,inside,0\n0.0,0.0,6.0,outside,\n3.0,0.0,6.0,inside,0\n-3.0,0.0,18.0,outside,\n";
    assert!(table.starts_with(&format!("x,y,z,where,body\n{rows}")), "{table}");
    assert_near(&json_of(&["locate", &model, "--grid", "5"], "")["grid"]["origin"], &[-4.0, -4.0, 1.0]);
}

#[test]
fn closest_points_are_global_signed_or_on_one_face() {
    let model = saved("closest.step");
    let ask =
        |flags: &[&str]| json_of(&[&["closest", &model, "-"], flags].concat(), "0,4,5\n0,8,14\n")["closest"].clone();
    let plain = ask(&[]);
    assert_near(&each(&plain, "distance"), &[1.0, 5.0]);
    assert_near(&plain[1]["xyz"], &[0.0, 5.0, 10.0]);
    assert!(plain[0]["edge"].is_null() && plain[0]["face"] == 0);
    assert_near(&each(&ask(&["--signed"]), "distance"), &[-1.0, 5.0]);
    assert_near(&each(&ask(&["--face", "1"]), "distance"), &[2.0, 52.0_f64.sqrt()]);
    assert_near(&each(&ask(&["--edge", &plain[1]["edge"].to_string()]), "distance"), &[26.0_f64.sqrt(), 5.0]);
}

#[test]
fn rays_give_all_hits_or_the_first() {
    let (model, rays) = (saved("rays.step"), "0,-9,5,0,1,0\n0,0,-1,0,0,1\n");
    let hits = json_of(&["rays", &model, "-"], rays)["hits"].clone();
    assert_near(&each(&hits[0], "t"), &[4.0, 7.0, 11.0, 14.0]);
    assert_near(&hits[0][1]["xyz"], &[0.0, -2.0, 5.0]);
    assert!(each(&hits[0], "kind") == json!(["enters", "leaves", "enters", "leaves"]) && hits[1] == json!([]));
    let table = scratch("hits.csv");
    assert_near(&each(&json_of(&["rays", &model, "-", "--first", "--csv", &table], rays)["hits"][0], "t"), &[4.0]);
    let table = std::fs::read_to_string(table).unwrap();
    assert!(table.lines().all(|row| row.split(',').count() == 14) && table.ends_with("\n1,,,,,,,,,,,,,complete\n"));
}

#[test]
fn slices_are_nested_and_measured() {
    let found = json_of(&["slice", "-", "--normal", "-0,0,-2", "--at", "-6,40"], tube());
    assert_near(&each(&found["sections"], "height"), &[-3.0, 20.0]);
    assert_near(&each(&found["sections"], "area"), &[21.0 * PI, 0.0]);
    let loops = found["sections"][0]["loops"].as_array().unwrap();
    let hole = loops.iter().find(|own| !own["parent"].is_null()).unwrap();
    let outer = &loops[hole["parent"].as_u64().unwrap() as usize];
    assert_near(&json!([hole["area"], hole["length"], outer["area"]]), &[-4.0 * PI, 4.0 * PI, 25.0 * PI]);
    assert!(hole["curves"][0]["face"] == 1 && hole["curves"][0]["weights"].is_array());
    let heights = |flags: &[&str]| each(&json_of(&[&["slice", "-"], flags].concat(), tube())["sections"], "height");
    assert_near(&heights(&[]), &[5.0]);
    assert_near(&heights(&["--step", "50"]), &[5.0]);
    assert_near(&heights(&["--step", "2.5"]), &[1.25, 3.75, 6.25, 8.75]);
    assert_near(&heights(&["--step", "4", "--at", "-7"]), &[1.0, 5.0, 9.0]);
}

/// The type of each entity of a DXF file, and its numbers under each of these codes.
fn entities(text: &str, codes: &[&str]) -> Vec<(String, Value)> {
    let (_, rest) = text.split_once("ENTITIES\n").unwrap();
    let lines: Vec<&str> = rest.split_once("  0\nENDSEC").unwrap().0.lines().map(str::trim).collect();
    let entity = |groups: &[[&str; 2]]| {
        let numbers = codes.iter().flat_map(|code| groups.iter().filter(move |group| group[0] == *code));
        (groups[0][1].into(), numbers.map(|group| group[1].parse::<f64>().unwrap()).collect())
    };
    lines.as_chunks().0.chunk_by(|_, next: &[&str; 2]| next[0] != "0").map(entity).collect()
}

/// The picture and the DXF of a model.
fn drawn(name: &str, model: &str, flags: &[&str]) -> [String; 2] {
    let [svg, dxf] = ["svg", "dxf"].map(|kind| scratch(&format!("{name}.{kind}")));
    assert_eq!(run(&[&["slice", "-", "--plot", &svg, "--dxf", &dxf], flags].concat(), model).0, 0);
    [svg, dxf].map(|path| std::fs::read_to_string(path).unwrap())
}

#[test]
fn drawings_hold_the_sections() {
    let [picture, dxf] = drawn("level", &tube(), &["--at", "2,7,11"]);
    let circles = entities(&dxf, &["10", "20", "30", "40"]);
    assert_eq!(circles.len(), 4);
    for ((kind, numbers), [z, radius]) in circles.iter().zip([[2.0, 5.0], [2.0, 2.0], [7.0, 5.0], [7.0, 2.0]]) {
        assert_eq!(kind, "CIRCLE");
        assert_near(numbers, &[0.0, 0.0, z, radius]);
    }
    let is_ring = |line: &&str| {
        [line.matches('Z').count(), line.matches('A').count(), line.matches('L').count()] == [2, 8, 0]
            && line.contains("&lt;tube&gt; &amp; co</title>")
    };
    assert!(
        picture.lines().filter(is_ring).count() == 2 && picture.contains(">z = 11<") && picture.contains(">empty<")
    );
    assert!(!drawn("level", &tube(), &["--at", "99"]).iter().any(|own| own.contains("NaN") || own.contains("inf")));
}

#[test]
fn drawings_have_ellipses_and_lines() {
    let [_, dxf] = drawn("slanted", &tube(), &["--normal", "0.6,0,0.8", "--at", "4"]);
    let ellipses = entities(&dxf, &["10", "20", "40", "41", "42"]);
    assert!(ellipses.len() == 2 && ellipses.iter().all(|own| own.0 == "ELLIPSE"));
    ellipses.iter().for_each(|own| assert_near(&own.1, &[0.0, 3.0, 0.8, 0.0, 2.0 * PI]));
    let [picture, dxf] = drawn("slanted", &tube(), &["--normal", "1,0,0", "--at", "3"]);
    let lines = entities(&dxf, &["10", "20", "11", "21"]);
    assert!(lines.len() == 4 && lines.iter().all(|own| own.0 == "LINE") && picture.matches('L').count() == 4);
    let twice_the_area = |(_, own): &(String, Value)| {
        let [x, y, next_x, next_y] = [0, 1, 2, 3].map(|k| own[k].as_f64().unwrap());
        x * next_y - y * next_x
    };
    assert_near(&json!(lines.iter().map(twice_the_area).sum::<f64>()), &[160.0]);
}

#[test]
fn drawings_have_arcs_and_leave_other_curves_as_polylines() {
    let part = std::fs::read_to_string(format!("{}/examples/part.step", env!("CARGO_MANIFEST_DIR"))).unwrap();
    // The flange is 96 by 76, and its corners have a radius of 12.
    let all = entities(&drawn("part", &part, &["--at", "5"])[1], &["10", "20", "40", "50", "51"]);
    let arcs: Vec<_> = all.iter().filter(|own| own.0 == "ARC").collect();
    assert_eq!(arcs.len(), 4);
    for (_, numbers) in arcs {
        let [x, y, radius, start, end] = [0, 1, 2, 3, 4].map(|k| numbers[k].as_f64().unwrap());
        let (sine, cosine) = (start + 45.0).to_radians().sin_cos();
        let found = json!([x * cosine.signum(), y * sine.signum(), radius, (end - start).rem_euclid(360.0)]);
        assert_near(&found, &[36.0, 26.0, 12.0, 90.0]);
    }
    let corners = |chord: &str| {
        let all = entities(&drawn("part", &part, &["--normal", "2,3,6", "--at", "200", "--chord", chord])[1], &["90"]);
        all.iter().filter(|own| own.0 == "LWPOLYLINE").map(|own| own.1[0].as_f64().unwrap()).sum::<f64>()
    };
    assert!(corners("1e-4") > 2.0 * corners("1e-2"));
}

#[test]
fn results_say_what_their_curves_are() {
    let conic = &json_of(&["slice", "-"], tube())["sections"][0]["loops"][0]["curves"][0]["conic"];
    assert!(conic["kind"] == "circle" && conic["error_bound"].as_f64() < Some(1e-9));
    for (key, wanted) in [("origin", &[0.0, 0.0, 5.0][..]), ("radii", &[5.0; 2]), ("range", &[0.0, 2.0 * PI])] {
        assert_near(&conic[key], wanted);
    }
    let model = saved("twice.step");
    assert_eq!(
        each(&each(&json_of(&["intersect", &model, &model], "")["curves"], "conic"), "kind"),
        json!(vec!["circle"; 4])
    );
    let case = r#"{"tolerance": 1e-7, "a": {"type": "sphere", "radius": 5}, "b": {"type": "cylinder", "radius": 3, "height": 9}}"#;
    let found = json_of(&["intersect", "-"], case);
    assert_near(&found["curves"][0]["conic"]["origin"], &[0.0, 0.0, 4.0]);
    let result = scratch("conic.json");
    std::fs::write(&result, found.to_string()).unwrap();
    assert_eq!(run(&["verify", "-", &result], case).0, 0);
    assert_eq!(json_of(&["intersect", "-"], tee())["curves"][0].get("conic"), Some(&Value::Null));
}

#[test]
fn a_budget_leaves_queries_unresolved() {
    let (status, text) = run(&["closest", &saved("budget.step"), "-", "--work-budget", "0"], "1,2,3");
    assert!(status == 3 && text.starts_with("partial: ") && text.contains("1 point unresolved (0)"), "{text}");
}

#[test]
fn misuse_is_named_and_overwrites_nothing() {
    let (model, points, drawing) = (saved("kept.step"), scratch("kept.csv"), scratch("twice.svg"));
    std::fs::write(&points, "1,2,3").unwrap();
    let cases: [(&[&str], &str); 13] = [
        (&["distance", &model], "this is a model"),
        (&["slice", "-"], "a STEP or IGES model is needed"),
        (&["locate", &points, &model], "the model comes first"),
        (&["locate", "-", "-"], "can be standard input"),
        (&["locate", &model, &points, "--csv", &points], "would overwrite"),
        (&["slice", &model, "--dxf", &model], "would overwrite"),
        (&["slice", &model, "--dxf", &drawing, "--plot", &drawing], "would overwrite"),
        (&["slice", &model, "--csv", "-", "--json"], "can have standard output"),
        (&["slice", &model, "--normal", "0,0,0"], "--normal is zero"),
        (&["slice", &model, "--step", "1e-9"], "more than 100000 planes"),
        (&["slice", &model, "--unit", "ell"], "expected nm"),
        (&["closest", &model, &points, "--face", "4"], "--face 4 is not among the 4"),
        (&["closest", &model, &points, "--face", "0", "--signed"], "cannot be used with"),
    ];
    for (arguments, words) in cases {
        let (status, text) = run(arguments, PARABOLA);
        assert!(status == 2 && text.contains(words), "{arguments:?}: {text}");
    }
    assert_eq!([model, points].map(|path| std::fs::read_to_string(path).unwrap()), [tube(), "1,2,3".into()]);
}

#[test]
fn slices_of_the_examples_add_up_to_their_volumes() {
    for name in ["part", "assembly"] {
        let model = format!("{}/examples/{name}.step", env!("CARGO_MANIFEST_DIR"));
        let sum = |list: &Value, key: &str| {
            each(list, key).as_array().unwrap().iter().map(|own| own.as_f64().unwrap()).sum::<f64>()
        };
        let volume = sum(&json_of(&["info", &model], "")["bodies"], "volume");
        let areas = sum(&json_of(&["slice", &model, "--normal", "2,3,6", "--step", "1"], "")["sections"], "area");
        assert!((areas / volume - 1.0).abs() < 1e-3, "{name}: {areas} and {volume}");
    }
}
