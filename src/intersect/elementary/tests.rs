//! The closed forms against the general solver.

use std::f64::consts::{FRAC_PI_4, TAU};

use proptest::prelude::*;

use crate::control::Meter;
use crate::geometry::Carrier;
use crate::intersect::output::export;
use crate::intersect::pair::Pair;
use crate::intersect::solve::Prepared;
use crate::numeric::Vec3;
use crate::numeric::exact::seeded;
use crate::{Branch, Contact, Context, Frame, Intersection, Status, Surface, VertexKind};

const TOLERANCE: f64 = 1e-6;

/// The answer in closed form if there is one, and that of the general solver.
fn both_routes(a: &Surface, b: &Surface) -> Option<[Intersection; 2]> {
    let pair = Pair::new(&a.0, &b.0, TOLERANCE).unwrap().reduced();
    let closed = super::intersect(&pair, &mut Meter::unlimited())?;
    Some(Context::new().controlled(|control| {
        [closed, Prepared::searched(pair, control).graph(None, control)]
            .map(|graph| export(&pair, graph, false, control))
    }))
}

fn samples(branch: &Branch) -> Vec<Vec3> {
    let [lo, hi] = branch.xyz.domain();
    (0..=200).map(|i| branch.xyz.point(lo + (hi - lo) * f64::from(i) / 200.0).unwrap().into()).collect()
}

/// The length, the first moment and, of a crossing, the area vector of all branches of one contact.
fn measures(found: &Intersection, contact: Contact) -> [Vec3; 3] {
    let mut sums = [Vec3::zeros(); 3];
    for points in found.branches.iter().filter(|branch| branch.contact == contact).map(samples) {
        for leg in points.windows(2) {
            let length = (leg[1] - leg[0]).norm();
            sums[0].x += length;
            sums[1] += (leg[0] + leg[1]) * (0.5 * length);
            sums[2] += leg[0].cross(&leg[1]) * f64::from(contact == Contact::Transversal);
        }
    }
    sums
}

fn disagreement([closed, general]: &[Intersection; 2]) -> Option<&'static str> {
    let counts = |own: &Intersection| [own.points.len(), own.vertices.len(), own.branches.len(), own.regions.len()];
    let is_near = |a: [f64; 3], b: [f64; 3]| (Vec3::from(a) - Vec3::from(b)).norm() < 1e-2;
    let has_vertex = |own: &crate::Vertex| {
        let is_there =
            |other: &crate::Vertex| own.kind == VertexKind::Anchor || is_near(own.location.xyz, other.location.xyz);
        general.vertices.iter().any(|other| own.kind == other.kind && is_there(other))
    };
    let has_point = |own: &crate::Point| {
        general.points.iter().any(|other| own.contact == other.contact && is_near(own.location.xyz, other.location.xyz))
    };
    let same_curves = |contact: Contact| {
        let [a, b] = [closed, general].map(|own| measures(own, contact));
        (0..3).all(|i| (a[i] - b[i]).norm() <= 1e-2 * (1.0 + a[0].x))
    };
    [
        (closed.status() == Status::Complete && closed.error_bound <= TOLERANCE, "bound"),
        (general.status() == Status::Complete, "status"),
        (counts(closed) == counts(general), "counts"),
        (closed.vertices.iter().all(has_vertex), "vertices"),
        (closed.points.iter().all(has_point), "points"),
        ([Contact::Transversal, Contact::Tangential, Contact::Overlap].into_iter().all(same_curves), "curves"),
    ]
    .into_iter()
    .find_map(|(holds, name)| (!holds).then_some(name))
}

/// Whole and partial surfaces on a coarse lattice, where most are coaxial, parallel or tangent, and share borders.
fn surface() -> impl Strategy<Value = (Carrier, [[f64; 2]; 2])> {
    let halves = |range: std::ops::RangeInclusive<i32>| range.prop_map(|count| 0.5 * f64::from(count));
    let across = || prop_oneof![3 => Just(0.0), 1 => halves(-3..=3)];
    let axes = [[0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 1.0], [0.3, 0.2, 1.0]];
    let frame = ([across(), across()], halves(-2..=2), prop::sample::select(axes.to_vec()), 0..3).prop_map(
        |([x, y], z, axis, turn)| {
            let reference = [[0.0, 1.0, 0.0], [1.0, 1.0, 0.0], [-0.6, 0.7, 0.1]][turn as usize];
            Frame::new([x, y, z], axis, reference).unwrap()
        },
    );
    let angles = || {
        let part = (0..8, 1..8).prop_map(|(start, count)| [start, start + count].map(|own| FRAC_PI_4 * f64::from(own)));
        prop_oneof![Just([0.0, TAU]), part]
    };
    let lengths = || (halves(-4..=0), halves(1..=8)).prop_map(|(start, length)| [start, start + length]);
    (0..6, frame, halves(1..=3), [angles(), angles()], [lengths(), lengths()], 1..4).prop_map(
        |(kind, frame, radius, angles, lengths, quarters)| match kind {
            0 | 1 => (Carrier::Plane(frame), lengths),
            2 => (Carrier::Cone { frame, radius, slope: 0.0 }, [angles[0], lengths[0]]),
            3 => (Carrier::Cone { frame, radius, slope: 0.5 }, [angles[0], [lengths[0][0].max(-2.0 * radius), 1.0]]),
            4 => {
                let latitudes = [-2, if quarters == 1 { 0 } else { 2 }].map(|own| FRAC_PI_4 * f64::from(own));
                (Carrier::Torus { frame, major: 0.0, minor: radius }, [angles[0], latitudes])
            }
            _ => (Carrier::Torus { frame, major: radius + 0.5, minor: 0.5 }, angles),
        },
    )
}

fn posed((mut carrier, ranges): (Carrier, [[f64; 2]; 2]), pose: &Frame) -> Surface {
    if let Carrier::Plane(frame) | Carrier::Cone { frame, .. } | Carrier::Torus { frame, .. } = &mut carrier {
        *frame = pose.then(frame);
    }
    carrier.to_surface(ranges).unwrap()
}

#[test]
fn the_two_routes_agree() {
    const CASES: u32 = 4000;
    let (met, tangent) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let pose = [-1.0..1.0f64, -1.0..1.0f64, 0.1..1.0f64].prop_map(|own| Frame::new(own, own, [1.0, 0.0, 0.0]).unwrap());
    let check = |(a, b, pose): ((Carrier, _), (Carrier, _), Frame)| {
        if let Some(found) = both_routes(&posed(a.clone(), &pose), &posed(b.clone(), &pose)) {
            met.set(met.get() + u32::from(!found[0].is_empty()));
            tangent
                .set(tangent.get() + u32::from(found[0].branches.iter().any(|own| own.contact == Contact::Tangential)));
            prop_assert_eq!(disagreement(&found), None);
        }
        Ok(())
    };
    proptest::test_runner::TestRunner::new(seeded(CASES)).run(&(surface(), surface(), pose), check).unwrap();
    assert!(met.get() > CASES / 8 && tangent.get() > CASES / 400, "{met:?} met, {tangent:?} tangent");
}

#[test]
fn singular_positions_agree() {
    let at = |origin: [f64; 3], axis: [f64; 3]| Frame::new(origin, axis, [0.3, 1.0, 0.2]).unwrap();
    let (ball, pipe) = (
        |centre, radius| Surface::sphere(&at(centre, [1.0, 0.0, 2.0]), radius).unwrap(),
        |frame, height| Surface::cylinder(&frame, 1.0, height).unwrap(),
    );
    let floor = Surface::plane(&Frame::default(), [-2.0, 2.0], [-2.0, 2.0]).unwrap();
    let main = || pipe(at([0.0, 0.0, -3.0], [0.0, 0.0, 1.0]), 6.0);
    let cone = |radii, axis| Surface::cone(&at([0.0; 3], axis), radii, 1.5).unwrap();
    let ring = Surface::torus(&at([0.0; 3], [0.6, 0.0, 0.8]), 1.0, 0.6).unwrap();
    let upright = |centre| Surface::sphere(&Frame::about(centre, [0.0, 0.0, 1.0]).unwrap(), 1.0).unwrap();
    for (a, b, points, branches) in [
        (floor.clone(), cone([0.0, 1.0], [1.0, 0.2, 0.3]), 0, 2),
        (cone([0.0, 1.125], [0.8, 0.0, 0.6]), floor.clone(), 0, 1),
        (floor.clone(), cone([1.0, 0.5], [1.0, 0.2, 0.0]), 0, 2),
        (floor.clone(), ring, 0, 8),
        (upright([0.0; 3]), upright([0.96, 0.0, 0.72]), 0, 2),
        (floor.clone(), Surface::sphere(&at([0.0; 3], [1.0, 2.0, 0.0]), 1.0).unwrap(), 0, 2),
        (main(), pipe(at([-3.0, 2.0, -3.0], [1.0, 0.0, 1.0]), 8.0), 1, 0),
        (floor.clone(), ball([0.1, 0.2, 1.0], 1.0), 1, 0),
        (floor.clone(), Surface::sphere(&at([0.0, 0.0, 1.0], [0.0, 0.0, 1.0]), 1.0).unwrap(), 1, 0),
        (ball([0.0; 3], 1.0), ball([0.9, 1.2, 0.0], 0.5), 1, 0),
        (ball([0.3, 0.4, 0.0], 0.5), ball([0.0; 3], 1.0), 1, 0),
        (main(), pipe(at([-3.0, 0.0, 0.0], [1.0, 0.0, 0.0]), 6.0), 0, 8),
        (main(), pipe(at([-3.0, 0.0, -3.0], [1.0, 0.0, 1.0]), 8.0), 0, 8),
        (main(), pipe(at([0.0; 3], [1.0, 0.0, 0.0]), 3.0), 0, 5),
    ] {
        let found = both_routes(&a, &b).unwrap();
        assert_eq!((found[0].points.len(), found[0].branches.len(), disagreement(&found)), (points, branches, None));
    }
}

#[test]
fn positions_without_a_margin_go_to_the_general_solver() {
    let pipe = Surface::cylinder(&Frame::default(), 1.0, 2.0).unwrap();
    let plane = |origin: [f64; 3], axis: [f64; 3]| {
        Surface::plane(&Frame::new(origin, axis, [0.0, 1.0, 0.0]).unwrap(), [-3.0, 3.0], [-3.0, 3.0]).unwrap()
    };
    for (share, is_closed) in [(0.0, true), (0.7, false), (-0.7, false), (2.0, false), (-2.0, false), (1e4, true)] {
        let gap = share * TOLERANCE;
        let (beside, above) =
            (plane([-1.0 + gap, 0.0, 1.0], [1.0, 0.0, 0.0]), plane([0.0, 0.0, 2.0 - gap], [0.0, 0.0, 1.0]));
        for other in [beside, above] {
            assert_eq!(
                both_routes(&pipe, &other).map(|found| disagreement(&found)),
                is_closed.then_some(None),
                "{share}"
            );
        }
    }
}

#[test]
fn a_surface_that_is_off_by_the_tolerance_is_not_recognised() {
    let plane =
        Surface::plane(&Frame::about([0.0, 0.0, 1.0], [0.1, 0.2, 1.0]).unwrap(), [-3.0, 3.0], [-3.0, 3.0]).unwrap();
    let pipe = Surface::cylinder(&Frame::default(), 1.0, 2.0).unwrap().0;
    for (index, is_weight) in (0..pipe.points.len()).flat_map(|index| [(index, false), (index, true)]) {
        let mut points = pipe.points.clone();
        points[index] = match points[index] {
            own if is_weight => own.map(|part| part * (1.0 + TOLERANCE)),
            [x, y, z, w] => [x + TOLERANCE * w, y, z, w],
        };
        let dented = Surface(pipe.derived(pipe.bases.clone(), points).into());
        assert!(both_routes(&dented, &plane).is_none(), "{index}");
    }
}
