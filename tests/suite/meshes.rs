//! Meshes of bodies, and the files of them.

use std::collections::BTreeSet;

use nurbsx::{Body, Context, ErrorKind, Frame, Mesh, Model, Scope, Surface, Tolerance};

use crate::shapes::{Nurbs, Random, Vec3, seeds};
use crate::solids::*;

fn mesh(body: &Body, chord: f64) -> Mesh {
    Context::new().mesh(body, Some(Tolerance::new(chord).unwrap())).unwrap()
}

/// The sides that no other triangle runs back along. No two run the same way.
fn rim(triangles: &[[usize; 3]]) -> Vec<[usize; 2]> {
    let sides: BTreeSet<[usize; 2]> = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    assert!(sides.len() == 3 * triangles.len() && sides.iter().all(|[a, b]| a != b), "a side comes twice");
    sides.iter().copied().filter(|&[a, b]| !sides.contains(&[b, a])).collect()
}

/// The Euler characteristic of a mesh, which must be watertight.
fn characteristic(mesh: &Mesh) -> isize {
    assert_eq!(rim(&mesh.triangles), [[0; 2]; 0]);
    mesh.vertices.len() as isize - mesh.triangles.len() as isize / 2
}

fn corners(mesh: &Mesh) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.triangles.iter().map(|own| own.map(|vertex| mesh.vertices[vertex].into()))
}

fn volume(triangles: impl Iterator<Item = [Vec3; 3]>) -> f64 {
    triangles.map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0).sum()
}

fn area(mesh: &Mesh) -> f64 {
    corners(mesh).map(|[a, b, c]| 0.5 * (b - a).cross(&(c - a)).norm()).sum()
}

fn point_in([a, b, c]: [Vec3; 3], random: &mut Random) -> Vec3 {
    a.lerp(&b.lerp(&c, random.between(0.0, 1.0)), random.between(0.0, 1.0).sqrt())
}

#[test]
fn solids_give_watertight_meshes_within_the_tolerance() {
    each_solid(seeds(4), |solid, random| {
        for chord in [10.0, 0.1, random.magnitude(-3.0, -2.0)] {
            let mesh = mesh(&solid.body, chord * solid.pose.scale);
            assert_eq!(characteristic(&mesh), solid.characteristic, "{chord}");
            assert!(mesh.faces.is_sorted() && BTreeSet::from_iter(&mesh.faces).len() == solid.body.face_count());
            let local = || corners(&mesh).map(|own| own.map(|point| solid.pose.local(point.into())));
            assert_near(volume(local()), solid.volume, (chord * solid.area).min(0.6 * solid.volume));
            // Beside a pole, a point of the surface may be a little outside its face.
            let is_off = |&&point: &&[f64; 3]| (solid.distance)(solid.pose.local(point)).abs() > 1e-6;
            assert!(chord > 1.0 || 20 * mesh.vertices.iter().filter(is_off).count() < mesh.vertices.len());
            for (triangle, normals) in local().zip(&mesh.normals) {
                assert_near((solid.distance)(point_in(triangle, random)), 0.0, chord);
                for (corner, normal) in triangle.into_iter().zip(normals) {
                    assert_near((solid.distance)(corner), 0.0, chord);
                    assert_near(Vec3::from(*normal).norm(), 1.0, 1e-9);
                }
                let [a, b, c] = triangle;
                let (own, mean) = (
                    solid.pose.turn * (b - a).cross(&(c - a)),
                    normals.iter().map(|&own| Vec3::from(own)).sum::<Vec3>(),
                );
                assert!(chord > 0.1 || own.dot(&mean) > -chord * chord, "{chord}: {triangle:?} is folded");
            }
        }
    });
}

#[test]
fn flat_and_straight_faces_get_no_more_triangles_than_they_need() {
    assert_eq!(mesh(&block(Pose::plain()).build().unwrap(), 1e-6).triangles.len(), 12);
    let mut shop = Shop::new(Pose::plain());
    shop.face(&Surface::cylinder(&Frame::default(), 1.0, 100.0).unwrap(), true, &[]);
    // A polygon of 71 sides is the least within this tolerance.
    assert!((142..200).contains(&mesh(&shop.build().unwrap(), 1e-3).triangles.len()));
}

#[test]
fn gaps_open_no_cracks() {
    let mut shop = Shop::new(Pose::plain());
    shop.loose_sides(6, 2e-3);
    let body = Context::new().build_body(&shop.builder, Some(Tolerance::new(0.02).unwrap())).unwrap();
    assert_eq!([0.1, 1e-5].map(|chord| characteristic(&mesh(&body, chord))), [2, 2]);
}

#[test]
fn holes_that_are_closer_than_the_tolerance_stay_apart() {
    let mut shop = Shop::new(Pose::plain());
    shop.prism(
        &rectangle(2.0, 2.0),
        [0.0, 1.0],
        &[([0.0; 2], 1.0), ([0.606, 0.808], 0.009), ([-1.2, 0.9], 0.4999)],
        true,
    );
    assert_eq!(characteristic(&mesh(&shop.build().unwrap(), 0.1)), -4);

    let mut shop = Shop::new(Pose::plain());
    let [outer, inner] = [shop.circle([0.0; 3], Z, X, 1.0), shop.circle([0.0; 3], Z, [3.0, 1.0, 0.0], 0.999)];
    shop.face(&shop.plane([0.0; 3], Z, X), true, &[&[(outer, true)], &[(inner, false)]]);
    let washer = mesh(&shop.build().unwrap(), 0.1);
    assert!(corners(&washer).all(|[a, b, c]| (b - a).cross(&(c - a)).z > 0.0));
}

#[test]
fn an_open_face_keeps_its_hole() {
    let body = holed_saddle().build().unwrap();
    let mesh = mesh(&body, 1e-3);
    for point in rim(&mesh.triangles).iter().map(|side| Vec3::from(mesh.vertices[side[0]])) {
        assert!((point.xy().norm() - 0.5).abs() < 1e-9 || (point.xy().amax() - 1.0).abs() < 1e-9);
    }
    assert_near(area(&mesh), body.measures().area, 0.01);
    for point in corners(&mesh).map(|own| point_in(own, &mut Random(1))) {
        assert_near((point.z - point.x * point.y) / point.xy().push(1.0).norm(), 0.0, 1e-3);
    }
}

#[test]
fn a_narrow_bump_is_found() {
    let place = |i: usize| [(i / 21) as f64, (i % 21) as f64, f64::from(i == 4 * 21 + 13)];
    let knots = crate::shapes::clamped(2, (1..19).map(|i| f64::from(i) / 19.0));
    let (mut shop, points) = (Shop::new(Pose::plain()), (0..441).map(place).collect::<Vec<_>>());
    shop.face(&Surface::new([2, 2], [&knots, &knots], &points, None).unwrap(), true, &[]);
    let top = mesh(&shop.build().unwrap(), 0.01).vertices.iter().map(|own| own[2]).fold(0.0, f64::max);
    assert_near(top, 0.75 * 0.75, 0.01);
}

#[test]
fn a_mesh_is_where_its_body_is_and_the_same_on_any_threads() {
    let mut context = Context::new();
    context.set_threads(3).unwrap();
    let frame = Frame::new([5.0, 6.0, 7.0], X, Y).unwrap();
    each_solid(1..2, |solid, _| {
        let (own, moved) =
            (Context::new().mesh(&solid.body, None).unwrap(), context.mesh(&solid.body.placed(&frame), None).unwrap());
        assert_eq!(own.triangles, moved.triangles);
        assert!(own.vertices.iter().map(|&[x, y, z]| [z + 5.0, x + 6.0, y + 7.0]).eq(moved.vertices));
        assert!(own.normals.iter().map(|own| own.map(|[x, y, z]| [z, x, y])).eq(moved.normals));
    });
}

#[test]
fn a_tolerance_that_is_too_fine_is_refused_and_a_cancel_is_heeded() {
    let (context, mut shop) = (Context::new(), Shop::new(Pose::plain()));
    shop.face(&Nurbs::sphere(1.0).surface(), true, &[]);
    let body = shop.build().unwrap();
    for (chord, kind) in [(1e-12, ErrorKind::ToleranceTooFine), (1e-7, ErrorKind::LimitExceeded)] {
        let error = context.mesh(&body, Some(Tolerance::new(chord).unwrap())).err().unwrap();
        assert!(error.kind() == kind && error.to_string().starts_with("chord = 1e-"), "{error}");
    }
    context.cancel();
    assert_refused(context.mesh(&body, None), "cancelled");
}

#[cfg(feature = "readers")]
#[test]
fn the_example_part_is_meshed_near_its_faces() {
    let (model, random): (Model, _) = (example("part"), &mut Random(3));
    let mesh = mesh(&model.bodies()[0], 0.05);
    // Four bolt holes, and a chamber with three openings.
    assert_eq!(characteristic(&mesh), 2 - 2 * 6);
    for (triangle, &face) in corners(&mesh).zip(&mesh.faces).step_by(5) {
        let found = model.closest(point_in(triangle, random).into(), Scope::Face(0, face), None).unwrap();
        assert_near(found.distance, 0.0, 0.05);
    }
}

#[cfg(feature = "cli")]
mod command {
    use super::*;
    use crate::command::run;

    const ASSEMBLY: &str = include_str!("../../examples/assembly.step");

    fn written(flag: &str, model: &str) -> String {
        let (status, text) = run(&["info", "-", flag, "-", "--chord", "0.02"], model);
        assert_eq!(status, 0, "{text}");
        text[..text.find("complete: ").unwrap()].to_owned()
    }

    fn rows<'a>(text: &'a str, keyword: &'a str) -> impl Iterator<Item = Vec<&'a str>> {
        text.lines().filter_map(move |line| Some(line.trim_start().strip_prefix(keyword)?.split(' ').collect()))
    }

    #[test]
    fn obj_and_stl_hold_the_same_closed_bodies() {
        let named = ASSEMBLY.replace("'pulley'", r"'# \\ \X\0Af 1 2 3 \X\D8'");
        let (obj, stl) = (written("--obj", &named), written("--stl", &named));
        let point = |row: Vec<&str>| Vec3::from_fn(|k, _| row[k].parse().unwrap());
        let points: Vec<Vec3> = rows(&obj, "v ").map(point).collect();
        let index = |word: &str| word.split('/').next().unwrap().parse::<usize>().unwrap() - 1;
        let triangles: Vec<[usize; 3]> = rows(&obj, "f ").map(|row| [0, 1, 2].map(|k| index(row[k]))).collect();
        assert!(rim(&triangles).is_empty());
        assert!(rows(&stl, "vertex ").map(point).eq(triangles.iter().flatten().map(|&i| points[i])));
        assert_near(volume(triangles.iter().map(|own| own.map(|i| points[i]))), 149_035.1, 200.0);
        assert_eq!([rows(&obj, "o ").count(), rows(&obj, "g ").count(), rows(&stl, "endsolid ").count()], [9, 90, 9]);
        assert!(rows(&obj, "o ").chain(rows(&stl, "solid ")).all(|row| row.len() == 1));
        assert!(stl.is_ascii() && obj.contains('Ø') && !obj.contains(['#', '\\']));
    }

    #[test]
    fn the_picture_has_faces_and_edges_and_is_small() {
        let text = written("--plot", ASSEMBLY);
        assert!(text.starts_with("<svg ") && text.ends_with("</svg>\n") && text.contains("base64,iVBORw0KGgo"));
        assert!(text.matches("\nM").count() > 100 && text.len() < 300_000, "{}", text.len());
    }

    #[test]
    fn flags_that_cannot_be_met_are_refused() {
        for (flags, words) in [
            (&["--stl", "-", "--chord", "-1"][..], "above zero"),
            (&["--stl", "-", "--chord", "1e-12"], "body 0: chord = 1e-12"),
            (&["--stl", "-", "--obj", "-"], "standard output"),
            (&["--plot", "-", "--json"], "standard output"),
        ] {
            let (status, text) = run(&[&["info", "-"], flags].concat(), ASSEMBLY);
            assert!(status != 0 && text.contains(words), "{text}");
        }
        assert!(run(&["info", "-", "--stl", "-"], crate::command::PARABOLA).1.contains("need a STEP or IGES model"));
    }
}
