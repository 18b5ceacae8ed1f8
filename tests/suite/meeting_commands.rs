//! `nurbsx intersect` on models, and `nurbsx clash`.

use serde_json::{Value, json};

use crate::command::{json_of, run};
use crate::model_commands::saved;

/// The tube of [`saved`], and one like it whose bottom is at each of `heights`.
fn stack(heights: &[f64]) -> String {
    let text = std::fs::read_to_string(saved(&format!("stack of {}.step", heights.len()))).unwrap();
    let (mut copies, mut items) = (String::new(), String::from("#71"));
    for (copy, z) in (1..).zip(heights) {
        let solid = &text[text.find("#1=").unwrap()..text.find("#80=").unwrap()];
        let raised = solid.replace(",10.))", &format!(",{:?}))", z + 10.0));
        let line = |own: &str| {
            if own.contains("POINT('',(") { own.replace(",0.));", &format!(",{z:?}));")) } else { own.into() }
        };
        copies += &raised.lines().map(line).collect::<String>().replace('#', &format!("#{copy}00"));
        items += &format!(",#{copy}0071");
    }
    text.replace("#80=", &format!("{copies}#80=")).replace("(#71)", &format!("({items})"))
}

fn dots(picture: &str) -> usize {
    picture.matches("<circle").count()
}

#[test]
fn intersect_gives_the_graph_and_the_pieces_of_two_models() {
    let tube = saved("meeting.step");
    let arguments = ["intersect", &tube, &tube, "--place", "1,0,0,0,0,1,0,0,0,0,1,-4"];
    let found = json_of(&arguments, "");
    let list = |value: &Value| value.as_array().unwrap().clone();
    let height = |vertex: &Value| found["vertices"][vertex.as_u64().unwrap() as usize]["xyz"][2].as_f64().unwrap();
    let mut heights: Vec<f64> = list(&found["curves"]).iter().map(|own| height(&own["vertices"][0]).round()).collect();
    heights.sort_by(f64::total_cmp);
    assert_eq!(heights, [0.0, 0.0, 6.0, 6.0]);
    let regions: Value =
        list(&found["regions"]).iter().map(|own| json!([own["faces"], own["normals_agree"]])).collect();
    assert_eq!(regions, json!([[[0, 0], true], [[1, 1], true]]));
    let inside = |side: usize| -> Value {
        let pieces = list(&found["pairs"][0]["pieces"][side]);
        pieces.iter().filter(|own| own["where"] == "inside").map(|own| own["face"].clone()).collect()
    };
    assert_eq!([inside(0), inside(1)], [json!([2]), json!([3])]);
    let (status, text) = run(&[&arguments[..], &["--plot", "-"]].concat(), "");
    assert!(status == 0 && text.contains("of the second: 4 curves, 2 regions") && dots(&text) > 100, "{text}");
}

#[test]
fn intersect_holds_one_model_against_itself_and_refuses_a_bad_motion() {
    let tube = saved("itself.step");
    let (status, text) = run(&["intersect", &tube], "");
    assert!(status == 0 && text.starts_with("complete: no body intersects itself"), "{text}");
    for (place, words) in
        [("2,0,0,0,0,2,0,0,0,0,2,0", "no rigid"), ("-1,0,0,0,0,1,0,0,0,0,1,0", "no rigid"), ("1,0", "--place")]
    {
        let (status, text) = run(&["intersect", &tube, &tube, "--place", place], "");
        assert!(status == 2 && text.contains(words), "{text}");
    }
}

#[test]
fn clash_names_the_pairs_and_marks_their_places() {
    let model = stack(&[10.0, 20.5, 27.0]);
    let found = json_of(&["clash", "-", "--clearance", "1"], &model);
    let pairs: Value =
        found["pairs"].as_array().unwrap().iter().map(|own| json!([own["bodies"], own["kind"]])).collect();
    assert_eq!(pairs, json!([[[0, 1], "touching"], [[1, 2], "close"], [[2, 3], "interfering"]]));
    assert!((found["pairs"][1]["distance"].as_f64().unwrap() - 0.5).abs() < 1e-9);
    let (status, text) = run(&["clash", "-", "--plot", "-"], &model);
    assert!(status == 0 && dots(&text) == 2, "{text}");
    assert!(text.contains("1 interfering pair, 1 touching pair among 4 bodies"), "{text}");
    assert!(text.contains(r#"body 2 "<tube> & co" and body 3 "<tube> & co" are interfering"#), "{text}");
    let tube = saved("overwritten.step");
    for bad in [["--plot", &tube], ["--clearance", "-1"]] {
        let (status, text) = run(&["clash", &tube, bad[0], bad[1]], "");
        assert!(status == 2 && text.contains(bad[0]), "{text}");
    }
}
