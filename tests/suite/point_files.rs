//! Points and rays from CSV, as people save it.

use crate::command::{json_of, run};
use crate::model_commands::saved;

#[test]
fn points_read_alike_however_they_were_saved() {
    let model = saved("spellings.step");
    let texts = [
        "3.5,-0.25,5\n0,10,2",
        "\u{feff}x,y,z\r\n3.5, -0.25, 5\r\n\r\n0, 10, 2\r\n,,\r\n",
        "3.5,-0.25,5,\r0,10,2,\r\u{1a}",
        "sep=;\nMessung 2, Größe;;\nX [mm];Y [mm];Z [mm]\n3,5;−0,25;5\n0;1,0E+01;2\n",
        "3,5 -0,25 5\n0 10 2\n",
        "# x y z\n   3.5D0  -.25\t+5.  # first\n% second\n0\t\t1d1 2\n",
        "\"3,5\",\"-0,25\",\"5\"\n\"0\",\"10\",\"2\"\n",
        ",z,name,y,x,x error\n0,5,\"a, \"\"b\"\"\",-0.25,3.5,1\n1,2,,10,0,1\n",
        "Points:0\tPoints:1\tPoints:2\n3.5\t-0.25\t5\nPoints:0\tPoints:1\tPoints:2\n0\t10\t2\n",
        "east|north|up\n3.5|-0.25|5\n0|10|2\n",
    ];
    let wide = |unit: fn(u16) -> [u8; 2]| texts[1].encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for bytes in texts.map(Vec::from).into_iter().chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)]) {
        let (status, text) = run(&["locate", &model, "-", "--csv", "-"], &bytes);
        let rows: Vec<&str> = text.lines().skip(1).take_while(|line| !line.contains(':')).collect();
        let shown = String::from_utf8_lossy(&bytes);
        assert!(status == 0 && rows == ["3.5,-0.25,5.0,inside,0", "0.0,10.0,2.0,outside,"], "{shown}\n{text}");
    }
    let hits = |rays: &str| json_of(&["rays", &model, "-"], rays);
    assert_eq!(hits("dir_x;dir_y;dir_z;x0;y0;z0\n0;1;0;0;-9;5"), hits("0,-9,5,0,1,0"));
}

#[test]
fn nothing_in_a_file_of_points_is_dropped_in_silence() {
    let model = saved("slips.step");
    let cases = [
        ("1,2,3\n\n4,x5,6", 2, "line 3, column 2: y = \"x5\" is no number"),
        ("1,2,3O\n4,5,6", 2, "line 1, column 3"),
        ("1,2,3\n4,5", 2, "line 2, column 3: z is missing"),
        ("1,2,3\n4,,5,6", 2, "line 2, column 2: y is missing"),
        ("7,1,2,3", 2, "line 1, column 4: \"3\" is one value too many"),
        ("x,y,z\n1,5,2,5,3,5", 2, "decimal commas need semicolons"),
        ("1,2,3\n#N/A,#N/A,#N/A", 2, "line 2, column 1"),
        ("1,2,nan", 2, "is not finite"),
        ("1.234,5;2;3", 2, "separators of thousands"),
        ("1,5;2;3\n1.234;2;3", 2, "line 2, column 1: x = \"1.234\" has a point, and line 1 a comma"),
        ("1,2,3\n1,\"2,3", 2, "line 2, column 2: the quote is not closed"),
        ("1,2,3\ntotal", 2, "line 2, column 1"),
        ("y,x,height\n1,2,3", 2, "line 1: the header must name one column z"),
        ("x (m),y (m),z (m)\n1,2,3", 2, "pass --unit m"),
        ("x,y,z\n", 2, "no row of numbers"),
        ("NA,NA,NA\n1,2,3", 0, "line 1 is taken as a title"),
        ("x,y,z,weight\n1,2,3,4", 0, "[\"weight\"] are not used"),
        ("1,234\t2\t3", 0, "taken as decimal marks"),
    ];
    for (points, expected, words) in cases {
        let (status, text) = run(&["locate", &model, "-"], points);
        assert!(status == expected && text.contains(words), "{points}\n{text}");
    }
    assert!(run(&["rays", &model, "-"], "0,0,0,1,0,0\n1,2,3,0,0,0").1.contains("line 2: the direction is zero"));
}
