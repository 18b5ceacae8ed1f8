//! The command, and the files that it reads and writes.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::invariants::scratch;
use crate::transversal::pipes;

/// The exit status, and standard output followed by standard error.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nurbsx"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

pub fn json_of(arguments: &[&str], input: impl AsRef<[u8]>) -> Value {
    let (status, text) = run(&[arguments, &["--json"]].concat(), input);
    assert_eq!(status, 0, "{text}");
    let mut value: Value = serde_json::from_str(&text).unwrap();
    value.as_object_mut().unwrap().remove("seconds");
    value
}

pub const PARABOLA: &str = r#"{"tolerance": 1e-9, "about": "Größe",
 "a": {"type": "curve", "degree": 2, "knots": [0, 0, 0, 1, 1, 1], "points": [[-1, 1], [0, -1], [1, 1]], "weights": [1, 1, 1]},
 "b": {"type": "segment", "start": [-1, 0.25], "end": [1, 0.25, 0]}}"#;

pub fn tee() -> String {
    let [mut a, b] = pipes(0.6).map(|pipe| pipe.json());
    a["name"] = "<run> & \"Ø\"\nf 1 2 3".into();
    json!({"tolerance": 1e-6, "a": a, "b": b}).to_string()
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let clean = json_of(&["intersect", "-"], PARABOLA);
    assert!(clean["status"] == "complete" && (clean["points"][1]["xyz"][0].as_f64().unwrap() - 0.5).abs() < 1e-9);
    let marked = format!("\u{FEFF}{}", PARABOLA.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let reals = PARABOLA.replace("\"degree\": 2", "\"degree\": 2.0").into_bytes();
    for saved in
        [marked.clone().into_bytes(), utf16(&marked, u16::to_le_bytes), utf16(PARABOLA, u16::to_be_bytes), reals]
    {
        assert_eq!(json_of(&["intersect", "-"], saved), clean);
    }
}

#[test]
fn errors_give_the_path_to_the_value() {
    let cases = [
        ("weights", "weigths", "a.weigths: unknown field"),
        ("[0, -1]", "[0, \"x\"]", "a.points[1][1]"),
        ("[0, -1]", "[0]", "a: points[1] has 1 coordinates"),
        ("[1, 1, 1]}", "[1, 0, 1]}", "a: weights[1] = 0"),
        ("\"start\"", "\"knots\"", "b: knots is no key"),
        ("\"tolerance\": 1e-9", "\"version\": 2, \"new\": 1", "version = 2"),
        ("1e-9", "1e-18", "finer than the coordinates"),
        ("[0, -1]", &"[".repeat(100_000), "recursion limit"),
    ];
    for (old, new, words) in cases {
        let (status, text) = run(&["intersect", "-"], PARABOLA.replace(old, new));
        assert!(status == 2 && text.contains(words), "{text}");
    }
    assert_eq!(run(&["intersect", "no such file"], "").0, 2);
}

#[test]
fn the_examples_are_complete_and_a_budget_makes_them_partial() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let cases: Vec<_> =
        files.map(|file| file.unwrap().path().display().to_string()).filter(|path| path.ends_with(".json")).collect();
    assert!(cases.len() >= 4);
    for case in &cases {
        let [whole, cut] =
            [&[][..], &["--work-budget", "3"]].map(|more| run(&[&["intersect", case], more].concat(), ""));
        assert!(
            whole.0 == 0 && whole.1.starts_with("complete: ") && cut.0 == 3 && cut.1.starts_with("partial: "),
            "{case}"
        );
    }
}

#[test]
fn a_list_is_a_batch() {
    let mut case: Value = serde_json::from_str(PARABOLA).unwrap();
    case["b"] = json!([case["b"], case["a"]]);
    let found = json_of(&["intersect", "-", "--threads", "2", "--repeat", "2"], case.to_string());
    assert!(found["results"][0]["points"][1].is_object() && found["results"][1]["curves"][0]["contact"] == "overlap");
}

#[test]
fn verify_accepts_a_result_and_rejects_one_with_a_moved_point() {
    let case = scratch("verified.json");
    std::fs::write(&case, tee()).unwrap();
    let mut result = json_of(&["intersect", &case, "--enclose", "--width", "0.5"], "");
    assert!(result["enclosure"].as_array().unwrap().len() > 20);
    assert_eq!(json_of(&["verify", &case, "-"], result.to_string())["within"], true);
    let moved = &mut result["curves"][1]["xyz"]["points"][11][2];
    *moved = (moved.as_f64().unwrap() + 2e-5).into();
    let (status, text) = run(&["verify", &case, "-"], result.to_string());
    assert!(status == 4 && text.contains("curves[1]"), "{text}");
}

#[test]
fn a_journal_grows_and_replays() {
    let journal = scratch("command.journal");
    let mut first = json_of(&["intersect", "-", "--tolerance", "1e-4", "--journal", &journal], tee());
    json_of(&["intersect", "-", "--journal", &journal, "--repeat", "3"], PARABOLA);
    first.as_object_mut().unwrap().remove("version");
    let again = json_of(&["replay", &journal], "");
    assert!(again["results"].as_array().unwrap().len() == 2 && again["results"][0] == first);
    assert!(
        json_of(&["replay", &journal, "--tolerance", "1e-9"], "")["results"][0]["error_bound"].as_f64().unwrap()
            <= 1e-9
    );
}

#[test]
fn names_stay_text_in_pictures() {
    let [svg, obj] = ["tee.svg", "tee.obj"].map(scratch);
    assert_eq!(run(&["intersect", "-", "--plot", &svg, "--obj", &obj], tee()).0, 0);
    let [svg, obj] = [svg, obj].map(|path| std::fs::read_to_string(path).unwrap());
    let case = scratch("kept.json");
    std::fs::write(&case, PARABOLA).unwrap();
    assert!(
        run(&["intersect", &case, "--plot", &case], "").0 == 2 && std::fs::read_to_string(&case).unwrap() == PARABOLA
    );
    assert!(svg.contains("a: &lt;run&gt; &amp; \"Ø\" f 1 2 3</text>") && !svg.contains("NaN"));
    assert!(
        obj.starts_with("o a: <run> & \"Ø\" f 1 2 3\nv ")
            && obj.lines().filter(|line| line.starts_with("l ")).count() == 2
    );
}

#[test]
fn info_describes_each_shape() {
    let found = json_of(&["info", "-"], tee());
    assert_eq!(found["shapes"][1]["knowledge"]["classification"]["class"], "cylinder");
    assert_eq!(found["shapes"][0]["knowledge"]["representation"]["closed"], json!([true, false]));
}

#[test]
fn a_partial_result_says_why_and_what_to_try() {
    for (flag, reason) in [("--work-budget", "work"), ("--memory-budget", "memory")] {
        let (status, text) = run(&["intersect", "-", flag, "3"], tee());
        assert!(
            status == 3 && text.contains(&format!("\n  {reason} (")) && text.contains(&format!("raise {flag}")),
            "{text}"
        );
        let found: Value = serde_json::from_str(&run(&["intersect", "-", flag, "3", "--json"], tee()).1).unwrap();
        assert_eq!(found["unresolved"][0]["reason"], reason);
    }
}

#[test]
fn distance_and_deviation_give_bounds_and_points() {
    let below = PARABOLA.replace("0.25", "-0.25");
    for (command, wanted) in [("distance", 0.25), ("deviation", 1.25)] {
        let found = json_of(&[command, "-"], &below);
        let [lower, upper] = ["lower", "upper"].map(|key| found[key].as_f64().unwrap());
        assert!(found["status"] == "complete" && lower <= wanted && wanted <= upper && upper - lower <= 1e-9);
        assert!(found["b"]["xyz"][1] == -0.25 && found["a"]["parameters"].as_array().unwrap().len() == 1);

        // The summary rounds outward.
        let (status, text) = run(&[command, "-"], &below);
        let words: Vec<_> = text.split(' ').collect();
        assert!(status == 0 && text.starts_with(&format!("complete: {command} from ")), "{text}");
        assert!(words[3].parse::<f64>().unwrap() <= lower && upper <= words[5].parse().unwrap(), "{text}");
    }
    let (status, text) = run(&["deviation", "-", "--work-budget", "3"], tee());
    assert!(status == 3 && text.starts_with("partial: deviation from ") && text.contains("--work-budget"), "{text}");

    let mut case: Value = serde_json::from_str(&below).unwrap();
    case["b"] = json!([case["b"], case["a"]]);
    assert_eq!(json_of(&["distance", "-"], case.to_string())["results"][1]["lower"], 0.0);
    case["b"][1] = json!({"type": "implicit", "terms": [[0, 0, 1, 1]]});
    let lone = json!({"tolerance": 1e-6, "a": case["a"]});
    for (case, words) in [(case, "b[1]: b is an implicit surface"), (lone, "b is missing")] {
        let (status, text) = run(&["distance", "-"], case.to_string());
        assert!(status == 2 && text.contains(words), "{text}");
    }
}
