//! Building bodies, reading them back, their reports and their measures.

use std::f64::consts::{PI, TAU};

use nurbsx::{Body, BodyBuilder, Coedge, Context, Curve, Frame, Surface, SurfaceKind, Tolerance};

use crate::shapes::{Nurbs, Vec3, seeds};
use crate::solids::*;

#[test]
fn solids_are_closed_and_measure_what_they_should() {
    each_solid(seeds(6), |solid, _| {
        let (report, measures, scale) = (solid.body.report(), solid.body.measures(), solid.pose.scale);
        assert!(report.is_closed && report.is_oriented && report.free_edges.is_empty(), "{report:?}");
        assert!(report.widest_gaps.iter().all(|own| own.1 < 1e-7 * scale), "{report:?}");
        assert_near(measures.area / scale.powi(2), solid.area, 1e-6);
        assert_near(measures.volume.unwrap() / scale.powi(3), solid.volume, 1e-6);
        assert_at(solid.pose.local(measures.centroid), solid.centroid, 1e-6);
        assert!(measures.area_error < 1e-5 * measures.area && measures.volume_error < 1e-5 * measures.volume.unwrap());
    });
}

#[test]
fn boxes_are_tight_however_a_body_is_placed() {
    each_solid(seeds(4), |Solid { body, pose, bounds, .. }, _| {
        // This frame undoes the pose, but for its scale.
        let [x, z] = [Vec3::x(), Vec3::z()].map(|axis| (pose.turn.inverse() * axis).into());
        let back = Frame::new((pose.local([0.0; 3]) * pose.scale).into(), z, x).unwrap();
        for (found, wanted) in body.placed(&back).bounds().into_iter().zip(bounds) {
            assert_at(Vec3::from(found) / pose.scale, *wanted, 1e-6);
        }
    });
}

/// Each loop runs head to tail, each edge knows its faces, and each parameter curve leads along its edge.
fn check_topology(body: &Body, slack: f64) {
    let mut faces_of = vec![Vec::new(); body.edge_count()];
    for (index, face) in (0..body.face_count()).map(|index| (index, body.face(index).unwrap())) {
        for uses in &face.loops {
            let end = |(edge, sense): (usize, bool), is_last: bool| {
                body.edge(edge).unwrap().vertices[usize::from(sense == is_last)]
            };
            (0..uses.len()).for_each(|i| assert_eq!(end(uses[i], true), end(uses[(i + 1) % uses.len()], false)));
            uses.iter().for_each(|own| faces_of[own.0].push(index));
        }
        for (path, edge) in
            face.contours.iter().flatten().filter_map(|path| Some((path, body.edge(path.edge?).unwrap())))
        {
            let [from, to] = path.curve.domain();
            for t in [0.0, 0.3, 0.77].map(|share| from + (to - from) * share) {
                let [u, v, _] = path.curve.point(t).unwrap();
                assert_at(body.face_derivatives(index, [u, v], 0).unwrap()[0], edge.curve.point(t).unwrap(), slack);
            }
        }
    }
    for (edge, faces) in faces_of.into_iter().enumerate().map(|(index, faces)| (body.edge(index).unwrap(), faces)) {
        assert_eq!(edge.faces, faces);
        for (t, vertex) in edge.curve.domain().into_iter().zip(edge.vertices) {
            assert_at(edge.curve.point(t).unwrap(), body.vertex(vertex).unwrap(), slack);
        }
    }
}

#[test]
fn what_is_read_back_fits_together() {
    let frame = Frame::new([0.0; 3], [1.0, 2.0, 3.0], X).unwrap();
    each_solid(seeds(3), |solid, _| check_topology(&solid.body.placed(&frame), 1e-6 * solid.pose.scale));
}

#[test]
fn faces_keep_their_numbers_and_kinds() {
    let mut shop = Shop::new(Pose::plain());
    shop.prism(&rectangle(1.0, 1.5), [0.0, 2.0], &[([0.25, 0.0], 0.5)], true);
    let body = shop.build().unwrap().named("plate");
    assert_eq!((body.name(), body.face_count(), body.edge_count(), body.vertex_count()), ("plate", 7, 14, 10));
    assert_eq!((body.vertex(6).unwrap(), body.edge(13).unwrap().faces), ([1.0, 1.5, 2.0], vec![1, 6]));
    let (top, hole) = (body.face(1).unwrap(), body.face(6).unwrap());
    assert_eq!((top.kind, top.sense, &top.loops[1]), (SurfaceKind::Plane, true, &vec![(13, false)]));
    assert_eq!((hole.kind, hole.sense, hole.radii), (SurfaceKind::Cylinder, false, [0.5, 0.0]));
    assert_eq!(hole.frame.unwrap().origin(), [0.25, 0.0, 0.0]);
    assert_near(hole.domain[0][1] - hole.domain[0][0], TAU, 1e-9);
    assert_eq!(body.report().turned_faces, [0_usize; 0]);
}

#[test]
fn an_edge_of_no_face_is_no_part_of_the_body() {
    let mut shop = block(Pose::plain());
    shop.segment([0.0, 0.0, 2.0], [0.0, 0.0, 3.0], None);
    let body = shop.build().unwrap();
    assert!(body.report().is_closed && body.edge(12).unwrap().faces.is_empty());
    assert_at(body.bounds()[1], BLOCK, 1e-9);
}

#[test]
fn faces_that_point_inwards_are_turned_and_named() {
    let mut shop = Shop::new(Pose::plain());
    shop.loose_sides(6, 0.0);
    let body = shop.build().unwrap();
    assert_eq!((body.report().turned_faces, body.edge_count(), body.vertex_count()), (vec![0, 2, 4], 12, 8));
    assert_eq!((0..6).map(|face| body.face(face).unwrap().sense).collect::<Vec<_>>(), [false, true].repeat(3));
}

#[test]
fn loose_faces_are_sewn_and_their_gaps_measured() {
    for (shake, sewing, is_closed) in [(2e-5, None, true), (2e-3, None, false), (2e-3, Some(0.02), true)] {
        let mut shop = Shop::new(Pose::plain());
        shop.loose_sides(6, shake);
        let body = Context::new().build_body(&shop.builder, sewing.map(|own| Tolerance::new(own).unwrap())).unwrap();
        let (report, measures) = (body.report(), body.measures());
        assert_eq!((report.is_closed, measures.volume.is_some()), (is_closed, is_closed), "{shake} {report:?}");
        if let Some(volume) = measures.volume {
            assert!((0.2 * shake..4.0 * shake).contains(&report.widest_gaps[0].1), "{report:?}");
            assert!(report.widest_gaps.is_sorted_by(|a, b| a.1 >= b.1));
            assert_near(volume, 9.0, 27.0 * shake);
            assert!(measures.volume_error > 0.1 * shake, "{measures:?}");
        }
    }
}

#[test]
fn an_edge_is_sewn_to_two_that_make_it_up() {
    let mut shop = Shop::new(Pose::plain());
    shop.loose_sides(5, 0.0);
    for x in [-0.5, 0.5] {
        shop.face(&shop.nurbs(Nurbs::rectangle([x, 0.0, 0.75], [0.5, 0.0, 0.0], [0.0, 1.5, 0.0])), true, &[]);
    }
    let body = shop.build().unwrap();
    assert_eq!((body.edge_count(), body.vertex_count()), (15, 10));
    assert_near(body.measures().volume.unwrap(), 9.0, 1e-7);
}

#[test]
fn an_open_body_names_its_free_edges() {
    let mut shop = Shop::new(Pose::plain());
    shop.loose_sides(5, 0.0);
    let body = shop.build().unwrap();
    let (report, measures) = (body.report(), body.measures());
    assert_eq!(
        (report.is_closed, report.is_oriented, report.free_edges.len(), measures.volume),
        (false, true, 4, None)
    );
    for edge in report.free_edges.iter().map(|&edge| body.edge(edge).unwrap()) {
        assert_eq!((edge.faces.len(), edge.vertices.map(|own| body.vertex(own).unwrap()[2])), (1, [0.75; 2]));
    }
    assert_near(measures.area, 21.0, 1e-9);
    assert_at(measures.centroid, [0.0, 0.0, -4.5 / 21.0], 1e-9);
}

#[test]
fn one_face_with_a_hole_is_a_body() {
    let body = holed_saddle().build().unwrap();
    assert_eq!((body.face(0).unwrap().kind, body.face(0).unwrap().loops.len()), (SurfaceKind::Nurbs, 2));
    assert_eq!(body.report().free_edges.len(), 8);
    // The integrals of the root of 1 + x² + y², over the square and over the disc.
    let square = 4.0 * (3f64.sqrt() / 3.0 + 4.0 / 3.0 * (1.0 + 3f64.sqrt()).ln() - 2.0 / 3.0 * 2f64.ln() - PI / 18.0);
    assert_near(body.measures().area, square - TAU / 3.0 * (1.25f64.powf(1.5) - 1.0), 1e-7);
    assert_at(body.bounds()[1], [1.0; 3], 1e-7);
    check_topology(&body, 1e-7);
}

#[test]
fn a_loop_on_a_sphere_has_the_face_on_its_left() {
    for (axis, sense) in [(Z, true), (Z, false), (X, true), (X, false), ([-1.0, 0.0, 0.0], true)] {
        let mut shop = Shop::new(Pose::plain());
        let rim = shop.circle(axis.map(|part| 0.8 * part), axis, Y, 0.6);
        shop.face(&Surface::sphere(&Frame::default(), 1.0).unwrap(), true, &[&[(rim, sense)]]);
        assert_near(shop.build().unwrap().measures().area, TAU * if sense { 0.2 } else { 1.8 }, 1e-7);
    }
}

#[test]
fn a_twisted_band_is_not_oriented() {
    let mut shop = Shop::new(Pose::plain());
    let rim = |angle: f64, side: f64| {
        let radius = 2.0 + side * (0.5 * angle).cos();
        Vec3::new(radius * angle.cos(), radius * angle.sin(), side * (0.5 * angle).sin())
    };
    for angle in (0..6).map(|i| f64::from(i) * TAU / 6.0) {
        let side = Nurbs::polynomial([1, 1], |u, v| rim(angle, v - 0.5).lerp(&rim(angle + TAU / 6.0, v - 0.5), u));
        shop.face(&side.surface(), true, &[]);
    }
    let report = shop.build().unwrap().report();
    assert_eq!((report.is_oriented, report.free_edges.len()), (false, 12));
}

#[test]
fn bad_input_is_refused_by_name() {
    let (mut builder, line) = (BodyBuilder::new(), Curve::segment(X, Y).unwrap());
    let plane = Surface::plane(&Frame::default(), [-2.0, 2.0], [-2.0, 2.0]).unwrap();
    assert_refused(Context::new().build_body(&builder, None), "no face");
    assert_refused(builder.add_vertex([0.0, f64::NAN, 0.0]), "point");
    assert_refused(builder.add_edge(&line, Some([0, 1])), "vertices = [0, 1]");
    assert_refused(builder.add_face(&plane, true, &[&[]]), "loops[0] has no edge");
    assert_refused(builder.add_face(&plane, true, &[&[Coedge::new(0, true)]]), "edge = 0");
    assert_eq!(builder.add_edge(&line, None), Ok(0));
    assert_eq!(builder.add_face(&plane, true, &[&[Coedge::new(0, true)]]), Ok(0));
    assert_refused(Context::new().build_body(&builder, None), "faces[0]: one of its loops is open");

    let mut shop = Shop::new(Pose::plain());
    let above = shop.circle(Z, Z, X, 1.0);
    shop.face(&plane, true, &[&[(above, true)]]);
    assert_refused(shop.build(), "faces[0]: one of its edges is 1.000e0 from its surface");

    let body = block(Pose::plain()).build().unwrap();
    assert_refused(body.face(6), "face = 6");
    assert_refused(body.edge(12), "edge = 12");
    assert_refused(body.vertex(8), "vertex = 8");
    assert_refused(body.face_derivatives(0, [f64::NAN, 0.0], 1), "u");
}

/// The areas and volumes are Open CASCADE's, as `scripts/models` prints them.
#[cfg(feature = "readers")]
#[test]
fn the_examples_measure_what_their_maker_says() {
    let known = [
        (36, 38562.825996, 121838.935733, 1),
        (14, 20522.056536, 67585.713231, 1),
        (13, 6351.028159, 17582.059188, 2),
        (10, 573.691572, 739.436253, 4),
        (5, 6540.853364, 24825.650547, 1),
        (5, 6758.106016, 18501.886335, 1),
    ];
    let bodies = [example("part").bodies(), example("assembly").bodies()].concat();
    assert_eq!((bodies.len(), bodies[0].name()), (10, "valve body"));
    for (faces, area, volume, count) in known {
        let is_it = |body: &&Body| {
            let measures = body.measures();
            let errors = [measures.area / area, measures.volume.unwrap() / volume].map(|share| (share - 1.0).abs());
            body.face_count() == faces && errors[0].max(errors[1]) < 1e-6
        };
        assert_eq!(bodies.iter().filter(is_it).count(), count, "{volume}");
    }
    assert_at(bodies[0].bounds()[0], [-48.0, -51.0, 0.0], 1e-5);
    assert_at(bodies[0].bounds()[1], [48.0, 38.0, 90.0], 1e-5);
    bodies.iter().for_each(|body| check_topology(body, 1e-3));
}
