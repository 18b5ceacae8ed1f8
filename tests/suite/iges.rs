//! The curves, surfaces and faces of IGES.

use std::f64::consts::{PI, SQRT_2, TAU};

use nurbsx::SurfaceKind;

use crate::writers::{Iges, assert_box, assert_measures, assert_near, joined, read, try_read};

/// Takes the plane of x and y to that of x and z.
const UPRIGHT: &str = "1,0,0,0,0,0,-1,0,0,1,0,0";

/// A face of the plane z = 0 within the curves that `members` adds.
fn region(members: impl FnOnce(&mut Iges) -> Vec<usize>) -> Iges {
    let mut file = Iges::new();
    let members = members(&mut file);
    let curve = file.list(102, 0, &members);
    file.add(108, 1, format!("0,0,1,0,{curve},0,0,0,0"));
    file
}

/// The same within one curve and the line that closes it.
fn segment(kind: u32, form: i32, parameters: &str, [start, end]: [[f64; 2]; 2]) -> String {
    region(|file| vec![file.add(kind, form, parameters), file.line([end[0], end[1], 0.0], [start[0], start[1], 0.0])])
        .text()
}

fn rectangle(file: &mut Iges, [u0, u1]: [f64; 2], [v0, v1]: [f64; 2]) -> usize {
    file.polygon(&[[u0, v0, 0.0], [u1, v0, 0.0], [u1, v1, 0.0], [u0, v1, 0.0]])
}

/// An analytic surface about the z axis, with parameters.
fn analytic(file: &mut Iges, kind: u32, sizes: &str) -> usize {
    let (origin, z, x) = (file.add(116, 0, "0,0,0,0"), file.add(123, 0, "0,0,1"), file.add(123, 0, "1,0,0"));
    file.add(
        kind,
        1,
        if kind == 196 { format!("{origin},{sizes},{z},{x}") } else { format!("{origin},{z},{sizes},{x}") },
    )
}

fn revolved(file: &mut Iges, curve: usize, [from, to]: [f64; 2]) -> usize {
    let axis = file.line([0.0; 3], [0.0, 0.0, 1.0]);
    file.add(120, 0, format!("{axis},{curve},{from},{to}"))
}

#[test]
fn arcs_run_anticlockwise() {
    assert_measures(&read(segment(100, 0, "0,0,0,0,2,2,0", [[0.0, 2.0], [2.0, 0.0]])), 3.0 * PI + 2.0, 0.0);
    assert_measures(&read(region(|file| vec![file.add(100, 0, "0,1,1,3,1,3,1")]).text()), 4.0 * PI, 0.0);
}

#[test]
fn conics_in_and_out_of_their_standard_position() {
    assert_measures(&read(segment(104, 1, "1,0,4,0,0,-4,0,0,1,2,0", [[0.0, 1.0], [2.0, 0.0]])), 1.5 * PI + 1.0, 0.0);
    // x² + xy + y² = 3, moved by 1 along x.
    let tilted = region(|file| vec![file.add(104, 0, "1,1,1,-2,-1,-2,0,2,1,2,1")]);
    assert_measures(&read(tilted.text()), TAU * 3f64.sqrt(), 0.0);
    assert_measures(&read(segment(104, 3, "1,0,0,0,-1,0,0,2,4,-1,1", [[2.0, 4.0], [-1.0, 1.0]])), 4.5, 0.0);
    assert_measures(&read(segment(104, 3, "0,0,1,1,0,0,0,-1,-1,-1,1", [[-1.0, -1.0], [-1.0, 1.0]])), 4.0 / 3.0, 0.0);
    let hyperbola = segment(104, 2, "-1,0,1,0,0,-1,0,0.75,-1.25,-0.75,-1.25", [[0.75, -1.25], [-0.75, -1.25]]);
    assert_measures(&read(hyperbola), 0.75 * 1.25 - 2f64.ln(), 0.0);
    let astray = try_read(segment(104, 1, "1,0,4,0,0,-4,0,0,3,2,0", [[0.0, 3.0], [2.0, 0.0]])).unwrap();
    assert!(astray.messages()[0].text.contains("from the conic"), "{:?}", astray.messages());
}

#[test]
fn polylines_and_splines() {
    assert_measures(&read(region(|file| vec![file.add(106, 63, "1,3,0,0,0,4,0,0,3")]).text()), 6.0, 0.0);
    assert_measures(&read(segment(106, 12, "2,3,0,0,0,4,0,0,0,3,0", [[0.0; 2], [0.0, 3.0]])), 6.0, 0.0);
    // y = x³ from 0 to 2, in two pieces.
    let cubic = "3,2,3,2,0,0.5,2,0,1,0,0,0,0,0,1,0,0,0,0,0.5,1,0,0,0.125,0.75,1.5,1,0,0,0,0";
    assert_measures(&read(segment(112, 0, cubic, [[0.0; 2], [2.0, 8.0]])), 4.0, 0.0);
    // y = x² from -2 to 2, of which the part from -1 is stated.
    let part = "2,2,1,0,1,0,-2,-2,-2,2,2,2,1,1,1,-2,4,0,0,-4,0,2,4,0,-1.D0,0.2d+1";
    assert_measures(&read(segment(126, 0, part, [[-1.0, 1.0], [2.0, 4.0]])), 4.5, 0.0);
}

#[test]
fn offset_curves_are_to_the_left() {
    let circle = region(|file| {
        let basis = file.add(100, 0, "0,0,0,3,0,3,0");
        vec![file.add(130, 0, format!("{basis},1,0,0,2,1,0,0,0,0,0,1,0,{TAU}"))]
    });
    assert_measures(&read(circle.text()), 4.0 * PI, 0.0);
    let wedge = region(|file| {
        let basis = file.line([0.0; 3], [4.0, 0.0, 0.0]);
        let offset = file.add(130, 0, format!("{basis},2,0,0,1,0,0,3,4,0,0,1,0,1"));
        vec![basis, file.line([4.0, 0.0, 0.0], [4.0, 3.0, 0.0]), offset]
    });
    assert_measures(&read(wedge.text()), 6.0, 0.0);
}

#[test]
fn whole_surfaces_are_faces() {
    let mut torus = Iges::new();
    let tube = torus.add(100, 0, "0,3,0,4,0,4,0");
    torus.transformed(tube, UPRIGHT);
    revolved(&mut torus, tube, [0.0, TAU]);
    assert_measures(&read(torus.text()), 12.0 * PI * PI, 6.0 * PI * PI);

    let mut sphere = Iges::new();
    analytic(&mut sphere, 196, "2");
    assert_measures(&read(sphere.text()), 16.0 * PI, 32.0 / 3.0 * PI);

    let mut wall = Iges::new();
    let arc = wall.add(100, 0, "1,0,0,2,0,0,2");
    wall.add(122, 0, format!("{arc},2,0,4"));
    assert_measures(&read(wall.text()), 3.0 * PI, 0.0);
    assert_box(&read(wall.text()), 0, [[0.0, 0.0, 1.0], [2.0, 2.0, 4.0]]);
}

#[test]
fn ruled_surfaces_pair_their_rails() {
    for form in [0, 1] {
        let mut cone = Iges::new();
        let rails = [cone.add(100, 0, "0,0,0,4,0,-4,0"), cone.add(100, 0, "4,0,0,1,0,-1,0")];
        cone.add(118, form, format!("{},0,1", joined(rails)));
        assert_measures(&read(cone.text()), 12.5 * PI, 0.0);

        let mut strip = Iges::new();
        let rails = [strip.line([0.0; 3], [3.0, 0.0, 0.0]), strip.line([3.0, 2.0, 0.0], [0.0, 2.0, 0.0])];
        strip.add(118, form, format!("{},1,1", joined(rails)));
        assert_measures(&read(strip.text()), 6.0, 0.0);
    }
}

#[test]
fn polynomial_surfaces_skip_their_spare_patches() {
    // z = x² for x from 0 to 2 in two patches, and y from 0 to 3.
    let patch = |x: f64| {
        let mut all = [0.0; 48];
        (all[0], all[1], all[16 + 4], all[32], all[33], all[34]) = (x, 1.0, 1.0, x * x, 2.0 * x, 1.0);
        joined(all)
    };
    let (mut file, spare) = (Iges::new(), joined([7; 48]));
    file.add(114, 0, format!("3,1,2,1,0,1,2,0,3,{},{spare},{},{spare},{spare},{spare}", patch(0.0), patch(1.0)));
    let model = read(file.text());
    assert_measures(&model, 3.0 * (17f64.sqrt() + 4f64.asinh() / 4.0), 0.0);
    assert_box(&model, 0, [[0.0; 3], [2.0, 3.0, 4.0]]);
}

#[test]
fn a_spline_surface_ends_at_its_stated_ranges() {
    let mut file = Iges::new();
    file.add(128, 0, "2,1,1,1,0,0,1,0,0,0,0,1,2,2,0,0,1,1,1,1,1,1,1,1,0,0,0,1,0,1,2,0,0,0,4,0,1,4,1,2,4,0,0.5,2,0,0.5");
    assert_measures(&read(file.text()), 3.0 * SQRT_2, 0.0);
    assert_box(&read(file.text()), 0, [[0.5, 0.0, 0.0], [2.0, 2.0, 1.0]]);
}

#[test]
fn the_box_reaches_a_ridge_along_a_knot() {
    // Its height is a tent along u, times a parabola along v.
    let mut file = Iges::new();
    let points = joined((0..9).map(|i| format!("{},{},{}", i % 3, i / 3, if i == 4 { 2 } else { 0 })));
    file.add(128, 0, format!("2,2,1,2,0,0,1,0,0,0,0,1,2,2,0,0,0,1,1,1,{},{points},0,2,0,1", joined([1; 9])));
    assert_box(&read(file.text()), 0, [[0.0; 3], [2.0, 2.0, 1.0]]);
}

#[test]
fn an_offset_surface_is_on_the_side_of_its_indicator() {
    for (indicator, radius) in [("0,1,0", 2.5), ("0,-1,0", 1.5)] {
        let mut file = Iges::new();
        let line = file.line([2.0, 0.0, 0.0], [2.0, 0.0, 3.0]);
        let basis = revolved(&mut file, line, [0.0, PI]);
        file.add(140, 0, format!("{indicator},0.5,{basis}"));
        assert_measures(&read(file.text()), 3.0 * PI * radius, 0.0);
    }
}

#[test]
fn boundaries_in_the_parameters_alone() {
    let check = |surface: &dyn Fn(&mut Iges) -> usize, u: [f64; 2], v: [f64; 2], area: f64, corners: [[f64; 3]; 2]| {
        let mut file = Iges { units: "1.,10,2HCM", ..Iges::new() };
        let (surface, path) = (surface(&mut file), rectangle(&mut file, u, v));
        file.trimmed(surface, path, 0);
        let model = read(file.text());
        assert_near(model.bodies()[0].measures().area, 100.0 * area);
        assert_box(&model, 0, corners.map(|corner| corner.map(|x| 10.0 * x)));
    };
    let quarter = [0.0, 90.0];
    check(&|file| analytic(file, 192, "2"), quarter, [1.0, 4.0], 3.0 * PI, [[0.0, 0.0, 1.0], [2.0, 2.0, 4.0]]);
    check(&|file| analytic(file, 194, "1,45"), quarter, [0.0, 2.0], TAU * SQRT_2, [[0.0; 3], [3.0, 3.0, 2.0]]);
    check(&|file| analytic(file, 196, "2"), quarter, quarter, TAU, [[0.0; 3], [2.0; 3]]);
    let (area, corners) = (PI * (1.5 * PI + 1.0), [[-4.0, -4.0, 0.0], [4.0, 0.0, 1.0]]);
    check(&|file| analytic(file, 198, "3,1"), quarter, [0.0, 180.0], area, corners);
    let tube = |file: &mut Iges| {
        let line = file.line([2.0, 0.0, 0.0], [2.0, 0.0, 6.0]);
        revolved(file, line, [0.0, TAU])
    };
    check(&tube, [0.5, 1.0], [0.0, TAU], 12.0 * PI, [[-2.0, -2.0, 3.0], [2.0, 2.0, 6.0]]);
    let wall = |file: &mut Iges| {
        let arc = file.add(100, 0, "0,0,0,0,2,0,-2");
        file.add(122, 0, format!("{arc},0,2,4"))
    };
    check(&wall, [0.5, 1.0], [0.0, 0.5], TAU, [[-2.0, -2.0, 0.0], [0.0, 0.0, 2.0]]);
}

#[test]
fn the_parameters_tell_the_side_where_the_curve_in_space_has_no_seam() {
    for (angles, heights) in [([-PI / 2.0, PI / 6.0], [-2.0, 1.0]), ([PI / 6.0, PI / 2.0], [1.0, 2.0])] {
        let mut file = Iges::new();
        let meridian = file.add(100, 0, "0,0,0,0,-2,0,2");
        file.transformed(meridian, UPRIGHT);
        let (surface, radius) = (revolved(&mut file, meridian, [0.0, TAU]), 3f64.sqrt());
        let path = rectangle(&mut file, angles.map(|angle| angle + TAU), [0.0, TAU]);
        let circle = file.add(100, 0, format!("1,0,0,{radius},0,{radius},0"));
        file.trimmed(surface, path, circle);
        assert_measures(&read(file.text()), 4.0 * PI * (heights[1] - heights[0]), 0.0);
    }
}

#[test]
fn the_parameters_tell_the_side_of_a_loop_through_both_poles() {
    for (angles, y) in [([0.0, PI], [0.0, 2.0]), ([PI, TAU], [-2.0, 0.0])] {
        let mut file = Iges::new();
        let [meridian, opposite] = ["0,0,0,0,-2,0,2", "0,0,0,0,2,0,-2"].map(|arc| {
            let arc = file.add(100, 0, arc);
            file.transformed(arc, UPRIGHT)
        });
        let (surface, curve) = (revolved(&mut file, meridian, [0.0, TAU]), file.list(102, 0, &[meridian, opposite]));
        let path = rectangle(&mut file, [1.5 * PI, 2.5 * PI], angles);
        file.trimmed(surface, path, curve);
        assert_box(&read(file.text()), 0, [[-2.0, y[0], -2.0], [2.0, y[1], 2.0]]);
    }
}

#[test]
fn both_circles_of_a_tube_may_run_the_same_way() {
    let mut file = Iges::new();
    let [low, high] = [0, 3].map(|height| file.add(100, 0, format!("{height},0,0,2,0,2,0")));
    let [up, down] = [[0.0, 3.0], [3.0, 0.0]].map(|[from, to]| file.line([2.0, 0.0, from], [2.0, 0.0, to]));
    let (surface, curve) = (analytic(&mut file, 192, "2"), file.list(102, 0, &[low, up, high, down]));
    file.trimmed(surface, 0, curve);
    assert_measures(&read(file.text()), 12.0 * PI, 0.0);
}

#[test]
fn a_band_of_a_torus_is_within_its_revolved_arc() {
    let rims = ["0,0,0,4,0,4,0", "1,0,0,3,0,3,0"];
    for rims in [rims, [rims[1], rims[0]]] {
        let mut file = Iges::new();
        let arc = file.add(100, 0, "0,3,0,4,0,3,1");
        file.transformed(arc, UPRIGHT);
        let (surface, rims) = (revolved(&mut file, arc, [0.0, TAU]), rims.map(|rim| file.add(100, 0, rim)));
        let curve = file.list(102, 0, &rims);
        file.trimmed(surface, 0, curve);
        assert_measures(&read(file.text()), TAU * (1.5 * PI + 1.0), 0.0);
    }
}

#[test]
fn a_stated_range_that_just_passes_a_knot_ends_there() {
    let mut file = Iges::new();
    let points = joined((0..6).map(|i| format!("{},{},{}", 10_000 + i % 3, i / 3, i % 3 / 2)));
    file.add(128, 0, format!("2,1,1,1,0,0,1,0,0,-1,-1,-2E-15,1,1,0,0,1,1,{},{points},-1,7E-15,0,1", joined([1; 6])));
    let model = read(file.text());
    assert_measures(&model, 1.0, 0.0);
    assert_eq!(model.bodies()[0].face(0).unwrap().domain[0], [-1.0, -2e-15]);
}

/// A square of side 4 with a hole of radius 1, in each way that the standard has.
pub fn plates() -> Vec<String> {
    let square = [[0.0; 3], [4.0, 0.0, 0.0], [4.0, 4.0, 0.0], [0.0, 4.0, 0.0]];
    let plate = |way: usize| {
        let mut file = Iges::new();
        let (outline, circle) = (file.polygon(&square), file.add(100, 0, "0,2,2,3,2,3,2"));
        let (path, surface) = (file.add(100, 0, "0,0.5,0.5,0.75,0.5,0.75,0.5"), file.patch(square));
        let outer = file.add(142, 0, format!("0,{surface},0,{outline},2"));
        let hole = file.add(142, 0, format!("0,{surface},{path},{},0", if way == 1 { 0 } else { circle }));
        match way {
            0 | 1 => file.add(144, 0, format!("{surface},1,1,{outer},{hole}")),
            2 => file.add(144, 0, format!("{surface},0,1,0,{hole}")),
            3 => {
                let hole = file.add(141, 0, format!("1,1,{surface},1,{circle},2,1,{path}"));
                let outer = file.add(141, 0, format!("0,1,{surface},1,{outline},1,0"));
                file.add(143, 0, format!("0,{surface},2,{hole},{outer}"))
            }
            _ => {
                file.entity(surface).is_dependent = true;
                let planes =
                    [(1, outline), (-1, circle)].map(|(form, curve)| file.add(108, form, format!("0,0,2,0,{curve}")));
                file.add(402, 9, format!("1,1,{}", joined(planes)))
            }
        };
        file.text()
    };
    (0..5).map(plate).collect()
}

#[test]
fn a_plate_with_a_hole() {
    for text in plates() {
        let model = read(text);
        assert_eq!(model.bodies().len(), 1);
        assert_measures(&model, 16.0 - PI, 0.0);
    }
}

#[test]
fn a_face_is_transformed_after_its_parts_and_matrices_chain() {
    let mut file = Iges { units: "1.,10,2HCM", ..Iges::new() };
    let (surface, circle) = (analytic(&mut file, 190, "0"), file.add(100, 0, "0,0,0,1,0,1,0"));
    file.transformed(circle, "1,0,0,5,0,1,0,0,0,0,1,0");
    let face = file.trimmed(surface, 0, circle);
    file.transformed(face, UPRIGHT);
    let first = file.entity(face).matrix;
    file.transformed(first, "1,0,0,0,0,1,0,7,0,0,1,0");
    let model = read(file.text());
    assert_box(&model, 0, [[40.0, 70.0, -10.0], [60.0, 70.0, 10.0]]);
    assert_eq!(model.bodies()[0].face(0).unwrap().kind, SurfaceKind::Plane);
}

/// A cylinder of radius 3 and height 2 with a half torus cut out of its top, whose face is against its surface.
pub fn grooved(do_loops_follow_faces: bool) -> String {
    let mut file = Iges::new();
    let circles = [(3.0, -2.0), (3.0, 0.0), (2.5, 0.0), (1.5, 0.0)];
    let vertices = file.add(502, 1, format!("4,{}", joined(circles.map(|(r, z)| format!("{r},0,{z}")))));
    let edges = circles
        .into_iter()
        .zip(1..)
        .map(|((r, z), i)| joined([file.add(100, 0, format!("{z},0,0,{r},0,{r},0")), vertices, i, vertices, i]));
    let edges = joined(edges);
    let edges = file.add(504, 1, format!("4,{edges}"));
    let (top, low, up) = (analytic(&mut file, 190, "0"), file.add(116, 0, "0,0,-2"), file.add(123, 0, "0,0,1"));
    let faces = [
        (file.add(190, 0, format!("{low},{up}")), false, vec![(1, false)]),
        (analytic(&mut file, 192, "3"), true, vec![(1, true), (2, false)]),
        (top, true, vec![(2, true), (3, false)]),
        (analytic(&mut file, 198, "2,0.5"), false, vec![(3, true), (4, false)]),
        (top, true, vec![(4, true)]),
    ];
    let faces = faces.map(|(surface, agrees, loops)| {
        let bound = |&(edge, sense): &(usize, bool)| {
            file.add(508, 1, format!("1,0,{edges},{edge},{},0", u8::from(sense == (agrees || do_loops_follow_faces))))
        };
        let bounds = joined(loops.iter().map(bound));
        format!("{},{}", file.add(510, 1, format!("{surface},{},0,{bounds}", loops.len())), u8::from(agrees))
    });
    let shell = file.add(514, 1, format!("5,{}", joined(faces)));
    file.add(186, 0, format!("{shell},1,0"));
    file.text()
}

#[test]
fn loops_tell_the_side_of_a_torus_by_either_convention() {
    for do_loops_follow_faces in [false, true] {
        let model = read(grooved(do_loops_follow_faces));
        assert_measures(&model, 26.0 * PI + 2.0 * PI * PI, 18.0 * PI - 0.5 * PI * PI);
        assert!(model.bodies()[0].report().turned_faces.is_empty());
    }
}

#[test]
fn a_narrow_band_between_two_rings_of_one_boundary() {
    let mut file = Iges::new();
    let rings = [0.0, 0.01].map(|height| file.add(100, 0, format!("{height},0,0,2,0,2,0")));
    let (surface, curve) = (analytic(&mut file, 192, "2"), file.list(102, 0, &rings));
    file.trimmed(surface, 0, curve);
    assert_measures(&read(file.text()), 0.04 * PI, 0.0);
}

#[test]
fn a_range_runs_over_the_seam_of_a_closed_spline() {
    // A square of side 2, from the middle of its last side to the middle of its first.
    let corner = "4,1,1,1,1,0,0,0,1,2,3,4,4,1,1,1,1,1,0,0,0,2,0,0,2,2,0,0,2,0,0,0,0,3.5,4.5";
    assert_measures(&read(segment(126, 0, corner, [[0.0, 1.0], [1.0, 0.0]])), 0.5, 0.0);
}

#[test]
fn only_a_flat_bilinear_spline_becomes_a_plane() {
    for (height, kind) in [(0.0, SurfaceKind::Plane), (1e-5, SurfaceKind::Nurbs)] {
        let (mut file, corners) = (Iges::new(), [[0.0; 3], [0.0, 2.0, 0.0], [3.0, 2.0, height], [3.0, 0.0, 0.0]]);
        let (surface, curve) = (file.patch(corners), file.polygon(&corners));
        file.trimmed(surface, 0, curve);
        let model = read(file.text());
        let (face, slopes) =
            (model.bodies()[0].face(0).unwrap(), model.bodies()[0].face_derivatives(0, [0.5; 2], 1).unwrap());
        let is_upwards = slopes[2][0] * slopes[1][1] > slopes[2][1] * slopes[1][0];
        assert_eq!((face.kind, is_upwards == face.sense), (kind, false));
        assert_measures(&model, 6.0, 0.0);
    }
}
