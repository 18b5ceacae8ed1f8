//! The geometry, topology and assemblies of STEP.

use std::f64::consts::{PI, SQRT_2};

use nurbsx::{ErrorKind, SurfaceKind};

use crate::writers::{Step, assert_box, assert_measures, assert_near, joined, names, read, try_read};

impl Step {
    fn vertex(&mut self, point: [f64; 3]) -> String {
        let point = self.point(point);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    /// An entity whose first attribute is a frame on the z axis.
    fn at_height(&mut self, kind: &str, height: f64, rest: &str) -> String {
        let frame = self.upright([0.0, 0.0, height]);
        self.add(format!("{kind}('',{frame}{rest})"))
    }

    /// A loop of one closed edge.
    fn ring(&mut self, curve: &str, start: [f64; 3]) -> String {
        let vertex = self.vertex(start);
        let edge = self.add(format!("EDGE_CURVE('',{vertex},{vertex},{curve},.T.)"));
        let coedge = self.add(format!("ORIENTED_EDGE('',*,*,{edge},.T.)"));
        self.add(format!("EDGE_LOOP('',({coedge}))"))
    }

    fn circle(&mut self, radius: f64, height: f64) -> String {
        let curve = self.at_height("CIRCLE", height, &format!(",{radius:?}"));
        self.ring(&curve, [radius, 0.0, height])
    }

    /// An edge on a circle about `centre`, anticlockwise about `axis`.
    fn arc(&mut self, centre: [f64; 3], axis: [f64; 3], radius: f64, ends: [&str; 2]) -> String {
        let (centre, axis) = (self.point(centre), self.direction(axis));
        let frame = self.add(format!("AXIS2_PLACEMENT_3D('',{centre},{axis},$)"));
        let circle = self.add(format!("CIRCLE('',{frame},{radius:?})"));
        self.add(format!("EDGE_CURVE('',{},{circle},.T.)", joined(ends)))
    }

    fn edge_loop(&mut self, edges: &[(&str, char)]) -> String {
        let coedges =
            joined(edges.iter().map(|(edge, sense)| self.add(format!("ORIENTED_EDGE('',*,*,{edge},.{sense}.)"))));
        self.add(format!("EDGE_LOOP('',({coedges}))"))
    }

    /// The surface that a curve makes about the z axis.
    fn revolved(&mut self, curve: &str) -> String {
        let (origin, up) = (self.point([0.0; 3]), self.direction([0.0, 0.0, 1.0]));
        let axis = self.add(format!("AXIS1_PLACEMENT('',{origin},{up})"));
        self.add(format!("SURFACE_OF_REVOLUTION('',{curve},{axis})"))
    }

    fn face(&mut self, surface: &str, sense: char, loops: &[(&str, char)]) -> String {
        let bounds = joined(loops.iter().map(|(ring, sense)| self.add(format!("FACE_BOUND('',{ring},.{sense}.)"))));
        self.add(format!("ADVANCED_FACE('',({bounds}),{surface},.{sense}.)"))
    }

    fn cap(&mut self, height: f64, sense: char, ring: &str) -> String {
        let plane = self.at_height("PLANE", height, "");
        self.face(&plane, sense, &[(ring, sense)])
    }

    fn solid(mut self, faces: &[String], is_metric: bool) -> String {
        let shell = self.add(format!("CLOSED_SHELL('',({}))", joined(faces)));
        let solid = self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
        self.product("part", &[&solid], is_metric);
        self.text()
    }

    fn sheet(mut self, surface: &str) -> String {
        let set = self.add(format!("GEOMETRIC_SET('',({surface}))"));
        self.product("sheet", &[&set], true);
        self.text()
    }

    /// The solid between circles of radius 2 at the heights 0 and 3, and a wall.
    fn can(mut self, wall: &str) -> String {
        let [low, high] = [0.0, 3.0].map(|height| self.circle(2.0, height));
        let faces =
            [self.cap(0.0, 'F', &low), self.cap(3.0, 'T', &high), self.face(wall, 'T', &[(&low, 'T'), (&high, 'F')])];
        self.solid(&faces, true)
    }
}

/// One cylinder, whose wall is each time another kind of surface.
pub fn cans() -> Vec<String> {
    let walls: [&dyn Fn(&mut Step) -> String; 5] = [
        &|file| file.at_height("CYLINDRICAL_SURFACE", 0.0, ",2."),
        &|file| {
            let basis = file.at_height("CYLINDRICAL_SURFACE", 0.0, ",1.5");
            file.add(format!("OFFSET_SURFACE('',{basis},0.5,.F.)"))
        },
        &|file| {
            let (circle, up) = (file.at_height("CIRCLE", 0.0, ",2."), file.direction([0.0, 0.0, 1.0]));
            let vector = file.add(format!("VECTOR('',{up},1.)"));
            file.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{circle},{vector})"))
        },
        &|file| {
            let points = joined([-1.0, 1.0, 4.0].map(|z| file.point([2.0, 0.0, z])));
            let curve = file.add(format!("BEZIER_CURVE('',2,({points}),.UNSPECIFIED.,.F.,.F.)"));
            file.revolved(&curve)
        },
        &|file| {
            let square = [[2, 0], [2, 2], [0, 2], [-2, 2], [-2, 0], [-2, -2], [0, -2], [2, -2], [2, 0]];
            let row =
                |[x, y]: [i32; 2]| format!("({})", joined([0.0, 3.0].map(|z| file.point([x.into(), y.into(), z]))));
            let (rows, weight) = (joined(square.map(row)), |i: usize| [1.0, 1.0 / SQRT_2][i % 2]);
            let weights = joined((0..9).map(|i| format!("({0:?},{0:?})", weight(i))));
            file.add(format!(
                "(BOUNDED_SURFACE()B_SPLINE_SURFACE(2,1,({rows}),.UNSPECIFIED.,.T.,.F.,.F.)B_SPLINE_SURFACE_WITH_KNOTS(\
                 (3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.)GEOMETRIC_REPRESENTATION_ITEM()\
                 RATIONAL_B_SPLINE_SURFACE(({weights}))REPRESENTATION_ITEM('')SURFACE())"
            ))
        },
    ];
    let can = |wall: &dyn Fn(&mut Step) -> String| {
        let mut file = Step::default();
        let wall = wall(&mut file);
        file.can(&wall)
    };
    walls.map(can).into()
}

#[test]
fn a_cylinder_without_a_seam_on_each_kind_of_surface() {
    use SurfaceKind::{Cylinder, Nurbs, Revolution};
    for (text, kind) in cans().into_iter().zip([Cylinder, Cylinder, Cylinder, Revolution, Nurbs]) {
        let model = read(text);
        assert_measures(&model, 20.0 * PI, 12.0 * PI);
        assert_box(&model, 0, [[-2.0, -2.0, 0.0], [2.0, 2.0, 3.0]]);
        assert_eq!(model.bodies()[0].face(2).unwrap().kind, kind);
    }
}

/// A cone in inches and degrees, whose apex is a loop of one vertex.
pub fn cone() -> String {
    let mut file = Step::default();
    let (rim, apex) = (file.circle(1.0, 0.0), file.vertex([0.0, 0.0, -1.0]));
    let (tip, wall) = (file.add(format!("VERTEX_LOOP('',{apex})")), file.at_height("CONICAL_SURFACE", 0.0, ",1.,45."));
    let faces = [file.cap(0.0, 'T', &rim), file.face(&wall, 'T', &[(&rim, 'F'), (&tip, 'T')])];
    file.solid(&faces, false)
}

#[test]
fn a_cone_in_inches_and_degrees() {
    assert_measures(&read(cone()), PI * (1.0 + SQRT_2) * 25.4f64.powi(2), PI / 3.0 * 25.4f64.powi(3));
}

#[test]
fn a_loop_tells_the_side_of_a_sphere() {
    for (sense, other, height) in [('T', 'F', 2.0), ('F', 'T', 8.0)] {
        let mut file = Step::default();
        let (rim, sphere) = (file.circle(4.0, 3.0), file.at_height("SPHERICAL_SURFACE", 0.0, ",5."));
        let faces = [file.cap(3.0, other, &rim), file.face(&sphere, 'T', &[(&rim, sense)])];
        let volume = PI * height * height * (5.0 - height / 3.0);
        assert_measures(&read(file.solid(&faces, true)), PI * (16.0 + 10.0 * height), volume);
    }
}

#[test]
fn a_torus_with_no_edge() {
    let mut file = Step::default();
    let (torus, vertex) = (file.at_height("TOROIDAL_SURFACE", 0.0, ",3.,1."), file.vertex([4.0, 0.0, 0.0]));
    let bound = file.add(format!("VERTEX_LOOP('',{vertex})"));
    let face = file.face(&torus, 'T', &[(&bound, 'T')]);
    assert_measures(&read(file.solid(&[face], true)), 12.0 * PI * PI, 6.0 * PI * PI);
}

fn area_of(text: String) -> f64 {
    read(text).bodies().iter().map(|body| body.measures().area).sum()
}

#[test]
fn a_revolved_curve_is_cut_where_it_crosses_the_axis() {
    let angle = 0.6f64.acos();
    let domes = [
        ("CIRCLE", -3.0, "5.", 2.0, 'T', 10.0 * PI * (4.0 - 3.0 * angle)),
        ("CIRCLE", -3.0, "5.", 8.0, 'F', 10.0 * PI * (4.0 + 3.0 * (PI - angle))),
        ("ELLIPSE", 0.0, "5.,4.", 5.0, 'T', PI * (25.0 + 16.0 * 0.6f64.atanh() / 0.6)),
    ];
    for (kind, centre, sizes, radius, sense, area) in domes {
        let mut file = Step::default();
        let frame = file.frame([centre, 0.0, 0.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
        let (curve, rim) = (file.add(format!("{kind}('',{frame},{sizes})")), file.circle(radius, 0.0));
        let dome = file.revolved(&curve);
        let faces = [file.cap(0.0, 'F', &rim), file.face(&dome, sense, &[(&rim, 'T')])];
        let model = read(file.solid(&faces, true));
        assert_near(model.bodies()[0].measures().area, area + PI * radius * radius);
        assert_near(model.bodies()[0].bounds()[0][2], 0.0);
    }
}

#[test]
fn a_fillet_ends_in_the_middle_of_a_torus_with_equal_radii() {
    let majors = [0.0, 1e-9, -1e-9, 1e-6, -1e-6].map(|rounding| 5.0 + rounding);
    for (up, major) in [1.0, -1.0].into_iter().flat_map(|up| majors.map(|major| (up, major))) {
        let mut file = Step::default();
        let [middle, a, b] = [[0.0; 3], [5.0, 0.0, 5.0 * up], [0.0, 5.0, 5.0 * up]].map(|point| file.vertex(point));
        let edges = [
            file.arc([5.0, 0.0, 0.0], [0.0, up, 0.0], 5.0, [&middle, &a]),
            file.arc([0.0, 0.0, 5.0 * up], [0.0, 0.0, 1.0], 5.0, [&a, &b]),
            file.arc([0.0, 5.0, 0.0], [up, 0.0, 0.0], 5.0, [&b, &middle]),
        ];
        let bound = file.edge_loop(&edges.each_ref().map(|edge| (&edge[..], 'T')));
        let torus = file.at_height("TOROIDAL_SURFACE", 0.0, &format!(",{major:?},5."));
        let face = file.face(&torus, 'T', &[(&bound, if up > 0.0 { 'T' } else { 'F' })]);
        let area = area_of(file.sheet(&face));
        assert!((area - 12.5 * PI * (0.5 * PI - 1.0)).abs() <= 1e-4, "{up}, {major}: {area}");
    }
}

#[test]
fn edges_that_miss_the_poles_still_bound_half_a_sphere() {
    const MISS: f64 = 1e-3;
    for signs in 0..16 {
        let (mut file, off) = (Step::default(), |bit: u32| if signs >> bit & 1 == 0 { MISS } else { -MISS });
        let [south, north] = [(0, -5.0), (1, 5.0)].map(|(bit, z)| file.vertex([off(bit), 0.0, z]));
        let down = file.arc([0.0, off(2), 0.0], [0.0, 1.0, 0.0], 5.0, [&north, &south]);
        let up = file.arc([0.0, 2.0 * off(3), 0.0], [0.0, 1.0, 0.0], 5.0, [&south, &north]);
        let bound = file.edge_loop(&[(&down, 'T'), (&up, 'T')]);
        let sphere = file.at_height("SPHERICAL_SURFACE", 0.0, ",5.");
        let face = file.face(&sphere, 'T', &[(&bound, 'T')]);
        let area = area_of(file.sheet(&face));
        assert!((area - 50.0 * PI).abs() <= 10.0 * PI * 2.0 * MISS, "{signs}: {area}");
    }
}

#[test]
fn seams_of_a_torus_that_are_listed_out_of_order() {
    let mut file = Step::default();
    let (torus, vertex) = (file.at_height("TOROIDAL_SURFACE", 0.0, ",3.,1."), file.vertex([4.0, 0.0, 0.0]));
    let equator = file.arc([0.0; 3], [0.0, 0.0, 1.0], 4.0, [&vertex; 2].map(String::as_str));
    let meridian = file.arc([3.0, 0.0, 0.0], [0.0, 1.0, 0.0], 1.0, [&vertex; 2].map(String::as_str));
    let bound = file.edge_loop(&[(&equator, 'T'), (&equator, 'F'), (&meridian, 'T'), (&meridian, 'F')]);
    let face = file.face(&torus, 'T', &[(&bound, 'T')]);
    assert_measures(&read(file.solid(&[face], true)), 12.0 * PI * PI, 6.0 * PI * PI);
}

#[test]
fn a_sliver_on_a_torus_is_no_hole() {
    for sense in ['T', 'F'] {
        let mut file = Step::default();
        let [a, b] = [[4.0, 0.0, 0.0], [0.0, 4.0, 0.0]].map(|point| file.vertex(point));
        let [low, high] = [0.0, 1e-4].map(|z| file.arc([0.0, 0.0, z], [0.0, 0.0, 1.0], 4.001, [&a, &b]));
        let bound = file.edge_loop(&[(&low, 'T'), (&high, 'F')]);
        let torus = file.at_height("TOROIDAL_SURFACE", 0.0, ",3.,1.");
        let face = file.face(&torus, 'T', &[(&bound, sense)]);
        // The disc keeps the sliver's edges from being sewn to each other.
        let disc = file.cap(0.0, 'T', &bound);
        assert!(area_of(file.solid(&[face, disc], true)) < 1e-2);
    }
}

#[test]
fn an_offset_keeps_its_side_at_a_pole_that_is_rounded() {
    // A flat disc of radius 2, whose profile ends just past the axis.
    let mut file = Step::default();
    let points = joined([2.0, -1e-6].map(|x| file.point([x, 0.0, 0.0])));
    let curve = file.add(format!("POLYLINE('',({points}))"));
    let disc = file.revolved(&curve);
    let offset = file.add(format!("OFFSET_SURFACE('',{disc},0.5,.F.)"));
    let model = read(file.sheet(&offset));
    assert_box(&model, 0, [[-2.0, -2.0, 0.5], [2.0, 2.0, 0.5]]);
    assert_near(model.bodies()[0].measures().area, 4.0 * PI);
}

/// The region between an arc of a conic about the z axis and its chord.
pub fn conic_segment(kind: &str, sizes: &str, range: [f64; 2], [start, end]: [[f64; 3]; 2]) -> String {
    let mut file = Step::default();
    let (conic, plane) = (file.at_height(kind, 0.0, sizes), file.at_height("PLANE", 0.0, ""));
    let trims = joined(range.map(|t| format!("(PARAMETER_VALUE({t:?}))")));
    let (arc, ends) = (
        file.add(format!("TRIMMED_CURVE('',{conic},{trims},.T.,.PARAMETER.)")),
        [start, end].map(|own| file.point(own)),
    );
    let chord = file.add(format!("POLYLINE('',({}))", joined(ends)));
    let members = [(arc, 'T'), (chord, 'F')]
        .map(|(curve, sense)| file.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.{sense}.,{curve})")));
    let boundary = file.add(format!("OUTER_BOUNDARY_CURVE('',({}),.F.)", joined(members)));
    let surface = file.add(format!("CURVE_BOUNDED_SURFACE('',{plane},({boundary}),.F.)"));
    file.sheet(&surface)
}

#[test]
fn trimmed_conics_in_composite_curves() {
    let ellipse = conic_segment("ELLIPSE", ",2.,1.", [PI / 2.0, 0.0], [[0.0, 1.0, 0.0], [2.0, 0.0, 0.0]]);
    assert_measures(&read(ellipse), 1.5 * PI + 1.0, 0.0);
    let parabola = conic_segment("PARABOLA", ",1.", [-1.0, 1.0], [[1.0, -2.0, 0.0], [1.0, 2.0, 0.0]]);
    assert_measures(&read(parabola), 8.0 / 3.0, 0.0);
    let hyperbola =
        conic_segment("HYPERBOLA", ",1.,1.", [-2f64.ln(), 2f64.ln()], [[1.25, -0.75, 0.0], [1.25, 0.75, 0.0]]);
    assert_measures(&read(hyperbola), 0.75 * 1.25 - 2f64.ln(), 0.0);
}

#[test]
fn an_offset_spline_counts_its_error_in_the_gap() {
    // y = x² from -1 to 1, along z. An offset outwards is longer by its distance times the angle that it turns through.
    let mut file = Step::default();
    let row = |[x, y]: [f64; 2]| format!("({})", joined([0.0, 1.0].map(|z| file.point([x, y, z]))));
    let rows = joined([[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]].map(row));
    let basis = file.add(format!("BEZIER_SURFACE('',2,1,({rows}),.UNSPECIFIED.,.F.,.F.,.F.)"));
    let offset = file.add(format!("OFFSET_SURFACE('',{basis},0.5,.F.)"));
    let model = read(file.sheet(&offset));
    assert_near(model.bodies()[0].measures().area, 5f64.sqrt() + 0.5 * 2f64.asinh() + 2f64.atan());
    let (_, gap) = model.bodies()[0].report().widest_gaps[0];
    assert!(1e-10 < gap && gap < 1e-6, "{gap}");
}

#[test]
fn a_solid_with_a_void() {
    let mut file = Step::default();
    let (outer, inner) = (file.cube_shell([0.0; 3], 3.0), file.cube_shell([1.0; 3], 1.0));
    let void = file.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},.F.)"));
    let solid = file.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
    file.product("part", &[&solid], true);
    assert_measures(&read(file.text()), 60.0, 26.0);
}

/// A cube of an inch, twice in an assembly in millimetres, which also maps it at twice the size.
pub fn assembly() -> String {
    let mut file = Step::default();
    let (cube, origin) = (file.cube([0.0; 3], 1.0), file.upright([0.0; 3]));
    let block = file.product("Bl\\X2\\00F6\\X0\\ck''s", &[&cube, &origin], false);
    let (map, far) = (file.add(format!("REPRESENTATION_MAP({origin},{})", block[1])), file.point([0.0, 0.0, 100.0]));
    let doubling = file.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,$,$,{far},2.,$)"));
    let mapped = file.add(format!("MAPPED_ITEM('',{map},{doubling})"));
    let turned = file.frame([-10.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]);
    let whole = file.product("whole", &[&origin, &turned, &mapped], true);
    file.place(&whole, &block, [&origin, &origin]);
    file.place(&whole, &block, [&origin, &turned]);
    file.text()
}

#[test]
fn assemblies_and_mapped_items_mix_units() {
    let model = read(assembly());
    assert_eq!(names(&model), ["Blöck's"; 3]);
    assert_box(&model, 1, [[-35.4, 0.0, 0.0], [-10.0, 25.4, 25.4]]);
    assert_box(&model, 2, [[0.0, 0.0, 100.0], [50.8, 50.8, 150.8]]);
}

#[test]
fn what_is_left_out_has_its_number_and_line() {
    let mut file = Step::default();
    let cube = file.cube([0.0; 3], 1.0);
    let faults = [
        (file.add("MANIFOLD_SOLID_BREP('',#9999)"), "#9999, which the file does not have"),
        (file.add("CSG_SOLID('',#1)"), "without its faces"),
        (file.add("MANIFOLD_SOLID_BREP('',?)"), "syntax"),
    ];
    file.product("part", &[&faults[0].0, &cube, &faults[1].0, &faults[2].0], true);
    let model = try_read(file.text()).unwrap();
    assert_measures(&model, 6.0, 1.0);
    assert_eq!(model.messages().len(), faults.len(), "{:?}", model.messages());
    for (message, (id, cause)) in model.messages().iter().zip(faults) {
        assert_eq!((format!("#{}", message.entity), message.line), (id, message.entity + Step::HEAD));
        assert!(message.text.contains(cause), "{message:?}");
    }
}

#[test]
fn another_file_is_reported() {
    let mut file = Step::default();
    let cube = file.cube([0.0; 3], 1.0);
    file.product("here", &[&cube], true);
    file.product("elsewhere", &[], true);
    file.add("DOCUMENT_FILE('other.stp','','',$,'','')");
    let model = try_read(file.text()).unwrap();
    assert!(model.bodies().len() == 1 && model.messages()[0].text.contains("other.stp"));
}

#[test]
fn cycles_and_limits_are_errors() {
    let nested = |levels: usize, copies: usize, is_cyclic: bool| {
        let mut file = Step::default();
        let (cube, origin) = (file.cube([0.0; 3], 1.0), file.upright([0.0; 3]));
        let first = file.product("part", &[&cube], true);
        let last = (0..levels).fold(first.clone(), |child, _| {
            let parent = file.product("", &[&origin], true);
            (0..copies).for_each(|_| file.place(&parent, &child, [&origin, &origin]));
            parent
        });
        if is_cyclic {
            file.place(&first, &last, [&origin, &origin]);
        }
        try_read(file.text())
    };
    assert_eq!(nested(3, 4, false).unwrap().bodies().len(), 64);
    assert_eq!(nested(100, 1, false).unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(nested(30, 10, false).unwrap_err().kind(), ErrorKind::LimitExceeded);
    let mut file = Step::default();
    let surface = file.add("OFFSET_SURFACE('',#1,1.,.F.)");
    for outcome in [nested(2, 1, true), try_read(file.clone().can(&surface)), try_read(file.sheet(&surface))] {
        assert!(outcome.unwrap_err().to_string().contains("refers to itself"));
    }
}

#[test]
fn comments_small_letters_and_lines_that_end_anywhere() {
    let text = cone();
    let (head, rest) = text.split_at(text.find('#').unwrap());
    let broken: String = rest.as_bytes().chunks(7).map(|chunk| String::from_utf8_lossy(chunk) + "\r\n").collect();
    let commented = format!("/* first; */\n{}", text.replace(',', " /* it's; */ , "));
    for text in [head.to_owned() + &broken, commented, text.to_lowercase()] {
        assert_box(&read(text), 0, [[-25.4; 3], [25.4, 25.4, 0.0]]);
    }
}

#[test]
fn a_broken_product_loses_only_its_name() {
    let model = try_read(cone().replace("'part',", "'part',?")).unwrap();
    assert_eq!(names(&model), [""]);
    assert!(model.messages()[0].text.contains("the name of product"), "{:?}", model.messages());
}
