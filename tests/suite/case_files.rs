//! Elementary shapes in case files, and the messages for what people type into them.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::command::{json_of, run};

const CASE: &str = r#"{"tolerance": 1e-9, "about": "a \"remark\", ] // # 'é' NaN",
 "a": {"type": "arc", "radius": 2},
 "b": {"type": "segment", "start": [0.5, 0], "end": [0.5, 3]}}"#;

/// The points at which the line through `start` along x meets a shape.
fn crossings(shape: &Value, [x, y, z]: [f64; 3]) -> Vec<Value> {
    let line = json!({"type": "segment", "start": [x, y, z], "end": [x + 20.0, y, z]});
    let found = json_of(&["intersect", "-"], json!({"tolerance": 1e-9, "a": line, "b": shape}).to_string());
    found["points"].as_array().unwrap().clone()
}

#[test]
fn elementary_shapes_are_where_their_keys_say() {
    let cases = [
        (json!({"type": "sphere", "origin": [1, 0, 1], "radius": 2}), vec![-1.0, 3.0]),
        (json!({"type": "cylinder", "radius": 3, "height": 2}), vec![-3.0, 3.0]),
        (json!({"type": "cylinder", "radius": 3, "height": 0.5}), vec![]),
        (json!({"type": "cone", "base_radius": 4, "top_radius": 0, "height": 4}), vec![-3.0, 3.0]),
        (
            json!({"type": "torus", "origin": [0, 0, 1], "major_radius": 3, "minor_radius": 1}),
            vec![-4.0, -2.0, 2.0, 4.0],
        ),
        (json!({"type": "plane", "origin": [5, 0, 0], "axis": [1, 0, 0], "domain": [[-1, 1], [0, 2]]}), vec![5.0]),
        (json!({"type": "plane", "axis": [1, 0, 0], "reference": [0, 0, -1], "domain": [[0, 2], [-1, 1]]}), vec![]),
        (json!({"type": "arc", "origin": [0, 0, 1], "radius": 2}), vec![-2.0, 2.0]),
        (json!({"type": "arc", "origin": [0, 0, 1], "radius": 2, "start_angle": 1, "end_angle": 4}), vec![-2.0]),
    ];
    for (shape, wanted) in cases {
        let found = crossings(&shape, [-10.0, 0.0, 1.0]);
        let is_at = |(point, x): (&Value, &f64)| (point["xyz"][0].as_f64().unwrap() - x).abs() < 1e-8;
        assert!(found.len() == wanted.len() && found.iter().zip(&wanted).all(is_at), "{shape}: {found:?}");
    }
    let from_one = crossings(&json!({"type": "arc", "radius": 2, "start_angle": TAU / 4.0}), [0.0; 3]);
    assert!((from_one[0]["b"][0].as_f64().unwrap() - TAU).abs() < 1e-8);
}

#[test]
fn a_slip_is_named_with_its_place() {
    assert_eq!(json_of(&["intersect", "-"], CASE)["status"], "complete");
    let slips = [
        ("2}", "2,}", "line 2, column 34: JSON allows no trailing comma"),
        ("3]", "3,\n]", "line 3, column 60: JSON allows no trailing comma"),
        ("3]}}", "3]},\r\n}", "trailing comma"),
        ("1e-9,", "1e-9, \"expect\": {\"points\": [1,]},", "trailing comma"),
        ("{\"tol", "// a circle\n{\"tol", "line 1, column 1: JSON has no comments"),
        ("2},", "2}, /* a circle */", "line 2, column 37: JSON has no comments"),
        ("3]}}", "3]}}\n# done", "line 4, column 1: JSON has no comments"),
        ("\"arc\"", "'arc'", "straight double quotes"),
        ("\"arc\"", "“arc”", "straight double quotes"),
        ("\"radius\"", "radius", "the key radius needs double quotes"),
        ("0.5, 0", ".5, 0", ".5 is no number of JSON; write 0.5"),
        ("2}", "2.}", "write 2.0"),
        ("1e-9", "1d-9", "write 1e-9"),
        ("2}", "NaN}", "NaN is not finite"),
        ("2}", "None}", "None is no value of JSON"),
        (" 2}", "\u{A0}2}", "U+00A0"),
        ("3]}}", "3]}", "cut off"),
        (CASE, "", "the file is empty"),
        (CASE, "\u{FEFF} \r\n", "the file is empty"),
        // An earlier fault is not blamed on a later slip.
        ("\"arc\", \"radius\": 2", "\"arc\" \"radius\": 2,", "expected `,` or `}`"),
        ("\"radius\": 2", "\"height\": 2", "a: height is no key of a shape of this type, which has origin, axis"),
        (", \"radius\": 2", "", "a: radius is missing"),
        ("2}", "-2}", "a: radius = -2 is not positive"),
        ("2}", "2, \"axis\": [0, 0, 0]}", "a: axis is zero"),
    ];
    for (old, new, words) in slips {
        let (status, text) = run(&["intersect", "-"], CASE.replacen(old, new, 1));
        assert!(status == 2 && text.contains(words), "{new}: {text}");
    }
}
