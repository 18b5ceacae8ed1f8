//! What holds for every intersection of two bodies, and plain solids to try it on.

use nurbsx::{Body, BodyBuilder, BodyIntersection, Coedge, Contact, Context, Curve, Piece, PieceEdge, Place, Scope};
use nurbsx::{Status, Stratum, Surface};

use crate::shapes::Vec3;
use crate::solids::{Pose, Shop, X, Y, Z, assert_at, assert_near};

/// The lengths of a solid of a few units are right within this, before its pose.
pub const SLACK: f64 = 2e-5;

/// A box between two corners, with round holes along z of a centre and a radius.
pub fn drilled(pose: Pose, [lo, hi]: [[f64; 3]; 2], holes: &[([f64; 2], f64)]) -> Body {
    let mut shop = Shop::new(pose);
    shop.prism(&[[lo[0], lo[1]], [hi[0], lo[1]], [hi[0], hi[1]], [lo[0], hi[1]]], [lo[2], hi[2]], holes, true);
    shop.build().unwrap()
}

pub fn brick(pose: Pose, lo: [f64; 3], hi: [f64; 3]) -> Body {
    drilled(pose, [lo, hi], &[])
}

/// A cylinder along x, y or z.
pub fn rod(pose: Pose, base: [f64; 3], axis: [f64; 3], radius: f64, height: f64) -> Body {
    let (mut shop, across) = (Shop::new(pose), if axis == X { Y } else { X });
    let centres = [base, (Vec3::from(base) + Vec3::from(axis) * height).into()];
    let [low, high] = centres.map(|centre| shop.circle(centre, axis, across, radius));
    shop.face(&shop.plane(centres[0], axis, across), false, &[&[(low, false)]]);
    shop.face(&shop.plane(centres[1], axis, across), true, &[&[(high, true)]]);
    let wall = Surface::cylinder(&shop.frame(base, axis, across), radius * pose.scale, height * pose.scale).unwrap();
    shop.face(&wall, true, &[&[(low, true)], &[(high, false)]]);
    shop.build().unwrap()
}

pub fn ball(pose: Pose, centre: [f64; 3], radius: f64) -> Body {
    let mut shop = Shop::new(pose);
    shop.face(&Surface::sphere(&shop.frame(centre, Z, X), radius * pose.scale).unwrap(), true, &[]);
    shop.build().unwrap()
}

/// A torus about z.
pub fn ring(pose: Pose, centre: [f64; 3], major: f64, minor: f64) -> Body {
    let mut shop = Shop::new(pose);
    shop.face(&Surface::torus(&shop.frame(centre, Z, X), major * pose.scale, minor * pose.scale).unwrap(), true, &[]);
    shop.build().unwrap()
}

/// The length of all branches, from chords.
pub fn length(found: &BodyIntersection) -> f64 {
    const CHORDS: usize = 512;
    let of_span = |curve: &nurbsx::BSpline, [from, to]: [f64; 2]| -> f64 {
        let point =
            |i: usize| Vec3::from(curve.point((from + (to - from) * i as f64 / CHORDS as f64).min(to)).unwrap());
        (0..CHORDS).map(|i| (point(i + 1) - point(i)).norm()).sum()
    };
    let spans =
        found.branches.iter().flat_map(|own| own.xyz.knots().windows(2).map(|span| (&own.xyz, [span[0], span[1]])));
    spans.filter(|(_, span)| span[0] < span[1]).map(|(curve, span)| of_span(curve, span)).sum()
}

/// How many pieces of one body are inside, on and outside the other.
pub fn census(found: &BodyIntersection, side: usize) -> [usize; 3] {
    [Place::Inside, Place::On, Place::Outside]
        .map(|place| found.pieces[side].iter().filter(|own| own.place == place).count())
}

/// The curve of a stretch, and whether the stretch runs along it.
fn curve_of(body: &Body, found: &BodyIntersection, stretch: &PieceEdge) -> (Curve, bool) {
    match (stretch.edge, stretch.branch) {
        (Some((edge, [from, to])), _) => {
            (body.edge(edge).unwrap().curve.restricted([from.min(to), from.max(to)]).unwrap(), from < to)
        }
        (None, Some((branch, sense))) => (found.branches[branch].xyz.to_curve().unwrap(), sense),
        (None, None) => panic!("a stretch is neither on an edge nor a branch"),
    }
}

/// Adds a piece of `body` as a face with edges of its own.
pub fn add_piece(builder: &mut BodyBuilder, body: &Body, found: &BodyIntersection, piece: &Piece) {
    let mut coedge = |stretch: &PieceEdge| {
        let (curve, sense) = curve_of(body, found, stretch);
        Coedge::new(builder.add_edge(&curve, None).unwrap(), sense)
    };
    let loops: Vec<Vec<Coedge>> = piece.loops.iter().map(|all| all.iter().map(&mut coedge).collect()).collect();
    let face = body.face(piece.face).unwrap();
    builder.add_face(&face.surface, face.sense, &loops.iter().map(Vec::as_slice).collect::<Vec<_>>()).unwrap();
}

fn check_branches(bodies: [&Body; 2], found: &BodyIntersection, slack: f64) {
    let mut ends = vec![0; found.vertices.len()];
    for branch in &found.branches {
        let (points, [start, end]) = (branch.xyz.points(), branch.xyz.domain());
        assert_eq!([&points[..3], &points[points.len() - 3..]], branch.vertices.map(|own| found.vertices[own].xyz));
        branch.vertices.iter().for_each(|&own| ends[own] += 1);
        assert!(branch.gap <= slack, "a gap of {}", branch.gap);
        for t in (0..=12).map(|i| (start + (end - start) * f64::from(i) / 12.0).min(end)) {
            for (side, path) in [&branch.a, &branch.b].into_iter().enumerate() {
                let [u, v, _] = path.point(t).unwrap();
                let on_face = bodies[side].face_derivatives(branch.faces[side], [u, v], 0).unwrap()[0];
                assert_at(on_face, branch.xyz.point(t).unwrap(), slack);
            }
        }
        for (side, edge) in (0..2).filter_map(|side| Some((side, branch.edges[side]?))) {
            assert!(bodies[side].edge(edge).unwrap().faces.contains(&branch.faces[side]));
            assert_eq!(branch.contact, Contact::Overlap);
        }
    }
    let is_general = found.branches.iter().all(|own| own.contact == Contact::Transversal);
    let are_loops = is_general && bodies.iter().all(|body| body.report().is_closed);
    assert!(ends.iter().all(|&count| count > 0 && (count % 2 == 0 || !are_loops)), "ends at the vertices: {ends:?}");
}

fn check_pieces([body, other]: [&Body; 2], found: &BodyIntersection, side: usize, slack: f64) {
    let mut faces: Vec<usize> = found.pieces[side].iter().map(|own| own.face).collect();
    faces.dedup();
    assert_eq!(faces, (0..body.face_count()).collect::<Vec<_>>());
    for piece in &found.pieces[side] {
        assert_at(body.face_derivatives(piece.face, piece.parameters, 0).unwrap()[0], piece.point, slack);
        assert!(piece.coincident.is_none() || piece.place == Place::On);
        if other.report().is_closed {
            let located = Context::new().locate(&other.clone().into(), &[piece.point], None).unwrap();
            assert_eq!(located[0].place, piece.place, "{piece:?}");
        }
        let ends = |stretch: &PieceEdge| {
            let (curve, sense) = curve_of(body, found, stretch);
            let ends = [!sense, sense].map(|end| curve.point(curve.domain()[usize::from(end)]).unwrap());
            if let Some((branch, sense)) = stretch.branch {
                let vertex = |end: bool| found.vertices[found.branches[branch].vertices[usize::from(end)]].xyz;
                [!sense, sense].into_iter().zip(ends).for_each(|(end, point)| assert_at(vertex(end), point, slack));
            }
            ends
        };
        for all in piece.loops.iter().map(|all| all.iter().map(ends).collect::<Vec<_>>()) {
            (0..all.len()).for_each(|i| assert_at(all[i][1], all[(i + 1) % all.len()][0], slack));
        }
    }
}

/// Checks all that a complete result promises.
pub fn check(bodies: [&Body; 2], found: &BodyIntersection, slack: f64) {
    assert_eq!(found.status(), Status::Complete, "{:?}", found.unresolved);
    check_branches(bodies, found, slack);
    for (side, body) in bodies.into_iter().enumerate() {
        check_pieces([body, bodies[1 - side]], found, side, slack);
        let model = body.clone().into();
        for point in found.points.iter().chain(&found.vertices) {
            let distance = |scope| Context::new().closest(&model, &[point.xyz], scope, None).unwrap()[0].distance;
            match point.on[side] {
                Stratum::Face(face) => assert_near(distance(Scope::Face(0, face)), 0.0, slack),
                Stratum::Edge(edge) => assert_near(distance(Scope::Edge(0, edge)), 0.0, slack),
                Stratum::Vertex(vertex) => assert_at(body.vertex(vertex).unwrap(), point.xyz, slack),
                other => panic!("{other:?}"),
            }
        }
    }
}

/// The checked intersection of two bodies that are in `pose`.
pub fn meet(pose: Pose, a: &Body, b: &Body) -> BodyIntersection {
    let found = Context::new().intersect_bodies(a, b, None).unwrap();
    check([a, b], &found, SLACK * pose.scale);
    found
}

/// Runs a check on each case, and names all that fail.
pub fn each<T: std::fmt::Debug>(cases: impl IntoIterator<Item = T>, check: impl Fn(&T)) {
    let fails = |case: &T| std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(case))).is_err();
    let failed: Vec<T> = cases.into_iter().filter(fails).inspect(|case| eprintln!("that was {case:?}")).collect();
    assert!(failed.is_empty(), "{failed:?}");
}
