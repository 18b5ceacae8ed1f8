//! The command's options, and files that have several names or several writers.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use nurbsx::{Context, Journal};

use crate::command::{PARABOLA, run, tee};
use crate::invariants::{refused, tolerance};
use crate::shapes::Nurbs;

/// An empty folder, with the folder `other` in it.
fn folder(name: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    let _ = std::fs::remove_dir_all(&path);
    std::fs::create_dir_all(format!("{path}/other")).unwrap();
    path
}

fn one_record() -> Journal {
    let (journal, mut context) = (Journal::new(), Context::new());
    context.set_journal(Some(&journal));
    let [a, b] = [1.0, -1.0].map(|y| Nurbs::segment([-1.0, -y, 0.0], [1.0, y, 0.0]).as_curve());
    context.intersect(&a, &b, tolerance(1e-6)).unwrap();
    journal
}

#[test]
fn writers_lose_nothing_through_any_link() {
    for is_hard in [false, true] {
        let (folder, journal) = (folder("links"), one_record());
        let names = [format!("{folder}/real"), format!("{folder}/other/link")];
        journal.save(&names[0]).unwrap();
        if is_hard { std::fs::hard_link(&names[0], &names[1]) } else { symlink("../real", &names[1]) }.unwrap();
        std::thread::scope(|scope| {
            for name in &names {
                scope.spawn(|| (0..10).for_each(|_| journal.append_to(&**name).unwrap()));
                scope.spawn(|| {
                    (0..10).for_each(|_| assert_eq!(run(&["intersect", "-", "--journal", name], PARABOLA).0, 0))
                });
                scope.spawn(|| (0..10).for_each(|_| assert!(Journal::open(&**name).unwrap().record_count() > 0)));
            }
        });
        assert_eq!(names.each_ref().map(|name| Journal::open(name).unwrap().record_count()), [41; 2]);
        journal.save(&names[1]).unwrap();
        assert_eq!(Journal::open(&names[0]).unwrap().record_count(), 1);
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2, "a draft is left");
    }
}

#[test]
fn a_link_to_a_file_that_is_not_there_yet_stays_a_link() {
    let folder = folder("dangling");
    for option in ["--journal", "--plot"] {
        let link = format!("{folder}/other/link{option}");
        symlink(format!("../real{option}"), &link).unwrap();
        assert_eq!(run(&["intersect", "-", option, &link], PARABOLA).0, 0);
        assert!(Path::new(&link).is_symlink() && Path::new(&format!("{folder}/real{option}")).is_file());
    }
}

#[test]
fn an_empty_file_can_become_a_journal() {
    let path = format!("{}/empty", folder("empty"));
    std::fs::write(&path, "").unwrap();
    refused(Journal::open(&path), "the file is empty");
    assert_eq!(run(&["intersect", "-", "--journal", &path], PARABOLA).0, 0);
    assert_eq!(Journal::open(&path).unwrap().record_count(), 1);
    std::fs::write(&path, "").unwrap();
    one_record().save(&path).unwrap();
}

#[test]
fn no_output_overwrites_another() {
    let folder = folder("outputs");
    let [new, same, link, case, twin] =
        ["x", "other/../x", "link", "case", "twin"].map(|name| format!("{folder}/{name}"));
    symlink("x", &link).unwrap();
    std::fs::write(&case, PARABOLA).unwrap();
    std::fs::hard_link(&case, &twin).unwrap();
    for options in [
        ["--plot", &new, "--obj", &new],
        ["--plot", &new, "--obj", &same],
        ["--journal", &link, "--obj", &new],
        ["--plot", &new, "--obj", &twin],
    ] {
        let (status, text) = run(&[&["intersect", &case], &options[..]].concat(), "");
        assert!(status == 2 && text.contains("would overwrite it") && !Path::new(&new).exists(), "{text}");
    }
    assert_eq!(run(&["intersect", &case, "--plot", "/dev/null", "--obj", "/dev/null"], "").0, 0);
}

#[test]
fn a_dash_is_standard_output() {
    let folder = folder("dash");
    std::fs::write(format!("{folder}/case"), PARABOLA).unwrap();
    let run = |options: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nurbsx"));
        command.current_dir(&folder).args(["intersect", "case"]).args(options).output().unwrap()
    };
    for option in ["--obj", "--plot"] {
        let (printed, written) = (run(&[option, "-"]), run(&[option, "picture"]));
        assert!(printed.status.success() && written.status.success() && printed.stderr.starts_with(b"complete: "));
        assert!(printed.stdout == std::fs::read(format!("{folder}/picture")).unwrap());
    }
    for options in [&["--obj", "-", "--json"][..], &["--obj", "-", "--plot", "-"], &["--journal", "-"]] {
        assert_eq!(run(options).status.code(), Some(2));
    }
    assert!(!Path::new(&folder).join("-").exists());
}

#[test]
fn budgets_take_exponents_and_prefixes() {
    let status = |work, memory| run(&["intersect", "-", "--work-budget", work, "--memory-budget", memory], tee()).0;
    assert_eq!([status("1e6", "1G"), status("1e1", "1G"), status("1M", "0.1K"), status("1.5", "1G")], [0, 3, 3, 2]);
}

#[test]
fn an_option_that_has_no_effect_says_so() {
    for (option, needed) in [("--resolution", ["--method", "subdivision"]), ("--device", ["--backend", "auto"])] {
        let (status, text) = run(&["intersect", "-", option, "1"], PARABOLA);
        assert!(status == 0 && text.contains(&format!("{option} has no effect without {}", needed[0])), "{text}");
        assert!(!run(&["intersect", "-", option, "1", needed[0], needed[1]], PARABOLA).1.contains("warning"));
    }
}
