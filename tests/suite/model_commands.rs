//! The commands on a model, on a tube whose answers are known.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::command::{PARABOLA, json_of, run};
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

/// The area inside the closed polylines of a DXF file, with their arcs; and the number of their corners.
fn dxf_area(text: &str) -> (f64, usize) {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let (mut area, mut count, mut corners, mut is_vertex) = (0.0, 0, Vec::<[f64; 3]>::new(), false);
    for group in lines.chunks(2) {
        is_vertex = if group[0] == "0" { group[1] == "VERTEX" } else { is_vertex };
        match (group, ["10", "20", "42"].iter().position(|code| *code == group[0])) {
            (["0", "VERTEX"], _) => corners.push([0.0; 3]),
            (_, Some(k)) if is_vertex => corners.last_mut().unwrap()[k] = group[1].parse().unwrap(),
            (["0", "SEQEND"], _) => {
                for (&[x, y, bulge], next) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    let (angle, chord) = (4.0 * bulge.atan(), (next[0] - x).hypot(next[1] - y));
                    let segment = (chord / (0.5 * angle).sin()).powi(2) * (angle - angle.sin()) / 8.0;
                    area += 0.5 * (x * next[1] - y * next[0]) + if bulge == 0.0 { 0.0 } else { segment };
                }
                count += corners.drain(..).count();
            }
            _ => {}
        }
    }
    (area, count)
}

#[test]
fn drawings_hold_the_sections() {
    let [svg, dxf] = ["tube.svg", "tube.dxf"].map(scratch);
    let draw = |flags: &[&str]| {
        assert_eq!(run(&[&["slice", "-", "--plot", &svg, "--dxf", &dxf], flags].concat(), tube()).0, 0);
        (std::fs::read_to_string(&svg).unwrap(), dxf_area(&std::fs::read_to_string(&dxf).unwrap()))
    };
    let (picture, (area, corners)) = draw(&["--at", "2,7,11"]);
    assert!((area - 42.0 * PI).abs() < 1e-9 && corners <= 32, "{area} {corners}");
    let is_ring = |line: &&str| line.matches('Z').count() == 2 && line.contains("&lt;tube&gt; &amp; co</title>");
    assert!(
        picture.lines().filter(is_ring).count() == 2 && picture.contains(">z = 11<") && picture.contains(">empty<")
    );
    // Ellipses, which are shorter than 50 together.
    let (_, (area, _)) = draw(&["--normal", "0.6,0,0.8", "--at", "4", "--chord", "1e-5"]);
    assert!((area - 21.0 * PI / 0.8).abs() < 50.0 * 1e-5, "{area}");
    assert!(!["NaN", "inf"].iter().any(|word| draw(&["--at", "99"]).0.contains(word)));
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
