//! The solids, groups, subfigures, units and syntax of IGES.

use nurbsx::ErrorKind;

use crate::writers::{Iges, assert_box, assert_measures, joined, names, read, try_read};

fn cube_in(units: &'static str) -> String {
    let mut file = Iges { units, ..Iges::new() };
    file.cube([0.0; 3], 1.0);
    file.text()
}

#[test]
fn units_by_flag_by_name_and_by_default() {
    let cases = [
        ("1.,1,4HINCH", 25.4),
        ("1.,4,", 304.8),
        ("1.,6,2HMM", 1000.0),
        ("1.,3,2Hcm", 10.0),
        ("1.,,2HUM", 0.001),
        (",,", 25.4),
        ("1.25D-1,2,2HMM", 8.0),
    ];
    for (units, side) in cases {
        assert_box(&read(cube_in(units)), 0, [[0.0; 3], [side; 3]]);
    }
    let unknown = try_read(cube_in("1.,3,5HCUBIT")).unwrap();
    assert!(unknown.messages()[0].text.contains("millimetres are assumed"));
}

#[test]
fn a_solid_with_a_void() {
    let mut file = Iges::new();
    let (outer, void) = (file.cube_shell([0.0; 3], 3.0), file.cube_shell([1.0; 3], 1.0));
    file.add(186, 0, format!("{outer},1,1,{void},0"));
    let model = read(file.text());
    assert_measures(&model, 60.0, 26.0);
    assert_eq!((model.bodies().len(), model.bodies()[0].report().turned_faces), (1, vec![]));
}

#[test]
fn loose_faces_are_sewn_whatever_groups_list_them() {
    let mut file = Iges::new();
    let faces = file.loose_cube([0.0; 3], 2.0);
    file.list(402, 7, &faces[..2]);
    file.list(402, 7, &faces[1..4]);
    let model = read(file.text());
    assert_eq!(names(&model), ["Product"]);
    assert_measures(&model, 24.0, 8.0);
}

#[test]
fn groups_that_close_are_bodies_though_they_touch() {
    let mut file = Iges::new();
    let groups = [(0.0, "left"), (1.0, "right")].map(|(x, label)| {
        let faces = file.loose_cube([x, 0.0, 0.0], 1.0);
        let group = file.list(402, 1, &faces);
        file.entity(group).label = label;
        group
    });
    let both = file.list(402, 1, &groups);
    file.transformed(both, "1,0,0,0,0,1,0,0,0,0,1,5");
    let model = read(file.text());
    assert_eq!(names(&model), ["left", "right"]);
    assert_measures(&model, 12.0, 2.0);
    assert_box(&model, 1, [[1.0, 0.0, 5.0], [2.0, 1.0, 6.0]]);
}

/// A cube in a subfigure, twice in another, which is turned; and a named cube that is mirrored.
pub fn assembly() -> String {
    let mut file = Iges::new();
    let cube = file.cube([0.0; 3], 1.0);
    let block = file.add(308, 0, format!("0,9HBlock, A;,1,{cube}"));
    let uses = [file.add(408, 0, format!("{block}")), file.add(408, 0, format!("{block},5,0,0,2"))];
    let pair = file.add(308, 0, format!("1,4HPair,2,{}", joined(uses)));
    let placed = file.add(408, 0, format!("{pair},0,0,1,1"));
    file.transformed(placed, "0,-1,0,0,1,0,0,0,0,0,1,0");
    let (shell, name) = (file.cube_shell([1.0; 3], 1.0), file.add(406, 15, "1,6HMirror"));
    let mirrored = file.add(186, 0, format!("{shell},1,0,0,1,{name}"));
    file.transformed(mirrored, "-1,0,0,0,0,1,0,0,0,0,1,0");
    let spare = file.patch([[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]]);
    file.add(308, 0, format!("0,6HUnused,1,{spare}"));
    file.text()
}

#[test]
fn subfigures_nest_scale_and_name_their_bodies() {
    let model = read(assembly());
    assert_eq!(names(&model), ["Block, A;", "Block, A;", "Mirror"]);
    assert_box(&model, 1, [[-2.0, 5.0, 1.0], [0.0, 7.0, 3.0]]);
    assert_box(&model, 2, [[-2.0, 1.0, 1.0], [-1.0, 2.0, 2.0]]);
    assert_measures(&model, 36.0, 10.0);
}

#[test]
fn arrays_and_assemblies_of_solids() {
    let placed = |kind: u32, parameters: &dyn Fn(usize, usize) -> String| {
        let mut file = Iges::new();
        let (cube, matrix) = (file.cube([0.0; 3], 1.0), file.add(124, 0, "1,0,0,0,0,1,0,9,0,0,1,0"));
        file.entity(cube).is_dependent = true;
        file.add(kind, 0, parameters(cube, matrix));
        let model = read(file.text());
        model.bodies().iter().map(|body| body.bounds()[0].map(|x| x.round() as i32)).collect::<Vec<_>>()
    };
    assert_eq!(placed(412, &|cube, _| format!("{cube},1,0,0,1,2,2,3,4,0,1,1,2")), [[0, 0, 1], [0, 4, 1], [3, 4, 1]]);
    assert_eq!(placed(414, &|cube, _| format!("{cube},2,0,0,0,5,0,1.5707963,0,0")), [[5, 0, 0], [0, 5, 0]]);
    assert_eq!(placed(184, &|cube, matrix| format!("2,{cube},{cube},0,{matrix}")), [[0, 0, 0], [0, 9, 0]]);
    assert_eq!(placed(430, &|cube, _| format!("{cube}")), [[0, 0, 0]]);
}

#[test]
fn other_delimiters_and_no_line_ends() {
    let text = cube_in("1.,2,2HMM");
    assert_measures(&read(text.replace(',', "/").replace(';', "#")), 6.0, 1.0);
    assert_measures(&read(text.replace("1H,,1H;,", ",,      ")), 6.0, 1.0);
    assert_measures(&read(text.replace('\n', "")), 6.0, 1.0);
}

#[test]
fn a_name_goes_on_over_lines() {
    let (mut file, name) = (Iges::new(), "a long name ".repeat(9) + "indeed");
    let cube = file.cube([0.0; 3], 1.0);
    file.add(308, 0, format!("0,{}H{name},1,{cube}", name.len()));
    assert_eq!(names(&read(file.text())), [name]);
}

#[test]
fn what_is_left_out_has_its_number_and_line() {
    let mut file = Iges::new();
    file.cube([0.0; 3], 1.0);
    file.add(212, 0, "0");
    let faults = [
        (file.add(416, 1, "9Hother.igs"), "another file, for \"other.igs\""),
        (file.add(124, 0, "1,0,0,0,0,1,0,0,1E9,0,1,0"), "far from a rotation"),
        (file.add(158, 0, "1,0,0,0"), "without its faces"),
        (file.add(7000, 0, "0"), "type 7000 is not supported"),
        (file.add(128, 0, "1,1,1,1,0,0,1,0,0,0,0,1,x"), "parameter 13 is not a finite number"),
        (file.add(144, 0, "9999,0,0,0"), "entity 9999, which the file does not have"),
        (file.add(128, 0, "2000000000,2000000000,1,1"), "too few parameters"),
    ];
    let sheared = file.cube([0.0; 3], 1.0);
    file.entity(sheared).matrix = faults[1].0;
    let (model, text) = (try_read(file.text()).unwrap(), file.text());
    assert_measures(&model, 6.0, 1.0);
    assert_eq!(model.messages().len(), faults.len(), "{:?}", model.messages());
    for (id, cause) in faults {
        let message = model.messages().iter().find(|message| message.entity == id as u64).unwrap();
        assert!(message.text.contains(cause), "{message:?}");
        assert!(text.lines().nth(message.line as usize - 1).unwrap().ends_with(&format!("D{id:7}")));
    }
}

#[test]
fn cycles_are_errors() {
    let cycles: [&dyn Fn(&mut Iges) -> usize; 6] = [
        &|file| file.add(140, 0, format!("0,0,1,1,{}", file.next())),
        &|file| file.list(402, 7, &[file.next()]),
        &|file| file.add(430, 0, format!("{}", file.next())),
        &|file| {
            let instance = file.add(408, 0, format!("{}", file.next() + 2));
            file.add(308, 0, format!("0,1HA,1,{instance}"))
        },
        &|file| {
            let curve = file.list(102, 0, &[file.next()]);
            file.add(122, 0, format!("{curve},0,0,1"))
        },
        &|file| {
            let cube = file.cube([0.0; 3], 1.0);
            file.transformed(cube, "1,0,0,0,0,1,0,0,0,0,1,0");
            let matrix = file.entity(cube).matrix;
            file.entity(matrix).matrix = matrix;
            cube
        },
    ];
    for (index, cycle) in cycles.into_iter().enumerate() {
        let mut file = Iges::new();
        cycle(&mut file);
        let outcome = try_read(file.text()).map(|model| model.messages().to_vec());
        assert!(
            outcome.as_ref().is_err_and(|error| error.to_string().contains("refers to itself")),
            "{index}: {outcome:?}"
        );
    }
}

#[test]
fn limits_are_refused() {
    let nested = |levels: usize, copies: usize| {
        let mut file = Iges::new();
        (0..levels).fold(vec![file.cube([0.0; 3], 1.0)], |members, _| {
            let figure = file.add(308, 0, format!("0,1HA,{},{}", members.len(), joined(members)));
            (0..copies).map(|_| file.add(408, 0, format!("{figure}"))).collect()
        });
        try_read(file.text())
    };
    assert_eq!(nested(20, 1).unwrap().bodies().len(), 1);
    let (mut array, mut curves) = (Iges::new(), Iges::new());
    let cube = array.cube([0.0; 3], 1.0);
    array.add(412, 0, format!("{cube},1,0,0,0,4000000000,4000000000,1,1,0,0,0"));
    let line = curves.line([0.0; 3], [1.0; 3]);
    let doubled = (0..50).fold(line, |curve, _| curves.list(102, 0, &[curve, curve]));
    curves.add(122, 0, format!("{doubled},0,0,1"));
    for outcome in [nested(100, 1), nested(12, 10), try_read(array.text()), try_read(curves.text())] {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::LimitExceeded);
    }
}

#[test]
fn a_file_that_has_lost_a_line_is_an_error() {
    let text = cube_in("1.,2,2HMM");
    let kept: String = text.split_inclusive('\n').filter(|line| !line.ends_with("P      3\n")).collect();
    assert!(try_read(kept).unwrap_err().to_string().contains("the parameter section has"));
}
