//! Sections of bodies by planes.

use std::f64::consts::{PI, TAU};

use nurbsx::{Context, Frame, Model, Slice, Status, Surface};

use crate::shapes::{Vec3, seeds};
use crate::solids::*;

fn slices(model: &Model, normal: [f64; 3], heights: &[f64]) -> Vec<Slice> {
    let all = Context::new().slice(model, normal, heights, None).unwrap();
    all.iter().for_each(|slice| assert_eq!(slice.status(), Status::Complete, "{normal:?} at {}", slice.height));
    all
}

fn area(slice: &Slice) -> f64 {
    slice.loops.iter().map(|own| own.area).sum()
}

/// The sections of a solid, given before its pose. Their loops are closed, on the solid, and have it on their left.
fn checked_areas(solid: &Solid, normal: Vec3, heights: &[f64]) -> Vec<f64> {
    let (pose, own_normal) = (solid.pose, solid.pose.direction(normal));
    let posed: Vec<f64> =
        heights.iter().map(|height| height * pose.scale + pose.shift.dot(&Vec3::from(own_normal))).collect();
    let all = slices(&solid.model, own_normal, &posed);
    for (own, height) in
        all.iter().zip(heights).flat_map(|(slice, height)| slice.loops.iter().map(move |own| (own, height)))
    {
        assert!(
            own.is_closed && (own.parent.is_some() == (own.area < 0.0) || own.area.abs() < 1e-9 * pose.scale.powi(2)),
            "{normal:?} at {height}: {own:?}"
        );
        for (curve, next) in own.curves.iter().zip(own.curves.iter().cycle().skip(1)) {
            assert_eq!(curve.points.last(), next.points.first());
            let is_speck = curve
                .points
                .iter()
                .all(|&own| (Vec3::from(own) - Vec3::from(next.points[0])).norm() < 1e-3 * pose.scale);
            let curve = curve.to_curve().unwrap();
            let jet = curve.derivatives(0.63 * curve.domain()[0] + 0.37 * curve.domain()[1], 1).unwrap();
            let (point, tangent) = (pose.local(jet[0]), pose.turn.inverse() * Vec3::from(jet[1]));
            assert_near(point.dot(&normal), *height, 2e-5);
            assert!((solid.distance)(point).abs() < 2e-5, "{normal:?} at {height} leaves the solid at {point:?}");
            let [left, right] =
                [1e-6, -1e-6].map(|step| (solid.distance)(point + normal.cross(&tangent).normalize() * step));
            // What is all but a point or a line has no left.
            assert!(
                left < right + 5e-7 || is_speck || own.area.abs() < 1e-4 * pose.scale.powi(2),
                "{normal:?} at {height} runs backwards at {point:?}"
            );
        }
    }
    all.iter().map(|slice| area(slice) / pose.scale.powi(2)).collect()
}

#[test]
fn slices_add_up_to_the_volume() {
    each_solid(seeds(3), |solid, random| {
        let heights: Vec<f64> = (-32..32).map(|i| (f64::from(i) + 0.5) / 12.0).collect();
        let total: f64 = checked_areas(solid, random.vector(1.0).normalize(), &heights).iter().sum();
        assert_near(total / 12.0, solid.volume, 0.01 * solid.volume);
    });
}

#[test]
fn a_plane_through_faces_vertices_or_tangents_gives_the_section_just_above() {
    each_solid(seeds(3), |solid, _| {
        let diagonal = Vec3::new(1.0, 1.0, 0.0).normalize();
        for normal in [Vec3::x(), -Vec3::y(), Vec3::z(), -Vec3::z(), diagonal] {
            let mut heights = vec![-1.5, -1.0, -0.75, -0.5, 0.0, 0.5, 0.75, 1.0, 2.5];
            let vertices = (0..solid.body.vertex_count()).take(4).map(|own| solid.body.vertex(own).unwrap());
            heights.extend(vertices.map(|own| solid.pose.local(own).dot(&normal)));
            for height in heights {
                let areas = checked_areas(solid, normal, &[height, height + 1e-4]);
                // Above a tangent plane, the area can grow as the root of the height.
                assert!((areas[0] - areas[1]).abs() < 0.3, "{normal:?} at {height}: {areas:?}");
            }
        }
    });
}

#[test]
fn loops_are_nested_and_measured_and_name_their_faces() {
    let mut shop = Shop::new(Pose::plain());
    shop.prism(&rectangle(2.0, 2.0), [0.0, 1.0], &[([0.0; 2], 1.5)], true);
    shop.prism(&rectangle(1.0, 1.0), [0.0, 1.0], &[([0.0; 2], 0.5)], true);
    let found = slices(&shop.build().unwrap().into(), [0.0, 0.0, 7.0], &[0.5, 0.0, 1.0, 2.0]);
    assert_eq!(found.iter().map(|slice| slice.loops.len()).collect::<Vec<_>>(), [4, 4, 0, 0]);
    let mut parent = None;
    for (face, length, area) in [(2, 16.0, 16.0), (6, 3.0 * PI, -2.25 * PI), (9, 8.0, 4.0), (13, PI, -0.25 * PI)] {
        let index = found[0].loops.iter().position(|own| own.curves.iter().any(|curve| curve.face == face)).unwrap();
        let own = &found[0].loops[index];
        assert_eq!(own.parent, parent.replace(index));
        assert_at([own.length, own.area, 0.0], [length, area, 0.0], 1e-6);
    }
}

#[test]
fn the_plane_of_villarceau_cuts_a_torus_in_two_circles() {
    let mut shop = Shop::new(Pose::plain());
    shop.face(&Surface::torus(&Frame::default(), 5.0, 3.0).unwrap(), true, &[]);
    let found = slices(&shop.build().unwrap().into(), [0.6, 0.0, 0.8], &[0.0]);
    assert!(found[0].loops.iter().all(|own| own.is_closed));
    assert_near(found[0].loops.iter().map(|own| own.length).sum(), 10.0 * TAU, 0.1);
    // Two discs of radius 5 whose centres are 6 apart, less twice the lens that they share.
    assert_near(area(&found[0]), 50.0 * PI - 2.0 * (50.0 * 0.6f64.acos() - 24.0), 0.01);
}

#[test]
fn an_open_body_gives_open_loops() {
    let found = slices(&holed_saddle().build().unwrap().into(), X, &[0.3]);
    assert_eq!(found[0].loops.iter().map(|own| (own.is_closed, own.area)).collect::<Vec<_>>(), [(false, 0.0); 2]);
    found[0].loops.iter().for_each(|own| assert_near(own.length, 0.6 * 1.09f64.sqrt(), 1e-5));
}

#[test]
fn bad_planes_are_refused_by_name() {
    let model: Model = block(Pose::plain()).build().unwrap().into();
    assert_refused(Context::new().slice(&model, [0.0; 3], &[0.0], None), "normal");
    assert_refused(Context::new().slice(&model, Z, &[0.0, f64::NAN], None), "heights[1]");
}

#[cfg(feature = "readers")]
#[test]
fn the_examples_are_sliced() {
    let flange = 96.0 * 76.0 - (4.0 - PI) * 144.0 - PI * (18.0 * 18.0 + 4.0 * 16.0);
    let found = slices(&example("part"), Z, &[0.0, 5.0, 52.0, 85.0]);
    for (slice, wanted) in found.iter().zip([flange, flange, PI * (24.0 * 24.0 - 18.0 * 18.0), PI * 64.0]) {
        assert_near(area(slice), wanted, 1e-3);
    }
    let heights: Vec<f64> = (0..180).map(|i| 0.5 * f64::from(i) + 0.25).collect();
    assert_near(0.5 * slices(&example("part"), Z, &heights).iter().map(area).sum::<f64>(), 121_838.9, 30.0);
    let bodies: Vec<usize> = slices(&example("assembly"), Z, &[58.0])[0].loops.iter().map(|own| own.body).collect();
    assert_eq!(bodies, [8, 8]);
}
