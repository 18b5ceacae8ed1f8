//! Closest points, rays, batches and biarcs.

use nurbsx::{Contact, Context, Ray, Shape, Status, Wanted};

use crate::invariants::{refused, tolerance, topology};
use crate::settings::threads;
use crate::shapes::{Nurbs, Random, Vec3, seeds};
use crate::transversal::level;

#[test]
fn closest_points_are_global() {
    let (torus, circle) = (Nurbs::torus(1.0, 0.3).surface(), Nurbs::circle([0.0; 2], 1.0).as_curve());
    let random = &mut Random(1);
    // The first three are equally close to whole circles of the torus.
    let ties = [Vec3::zeros(), Vec3::z(), Vec3::new(0.6, 0.8, 0.0)];
    for point in ties.into_iter().chain((0..200).map(|_| random.vector(2.0))) {
        let to_circle = (point.xy().norm() - 1.0).hypot(point.z);
        for (shape, wanted) in [(&torus as &dyn Shape, (to_circle - 0.3).abs()), (&circle, to_circle)] {
            let found = Context::new().closest_point(shape, point.into(), tolerance(1e-9)).unwrap();
            assert!(found.status == Status::Complete && (found.distance - wanted).abs() <= 1e-9, "{point}");
        }
    }
    let found = Context::new().closest_point(&level(0.0).surface(), [9.0, 9.0, 1.0], tolerance(1e-9)).unwrap();
    assert_eq!(found.parameters, [1.0, 1.0]);
}

#[test]
fn rays_hit_a_sphere_where_the_quadratic_says() {
    let (sphere, random) = (Nurbs::sphere(1.0).surface(), &mut Random(2));
    let lines: Vec<_> = (0..9000).map(|_| (random.vector(1.5), random.vector(1.0))).collect();
    let rays: Vec<_> = lines.iter().map(|&(from, along)| Ray::new(from.into(), along.into(), f64::INFINITY)).collect();
    let cast = |context: Context, wanted| context.cast_rays(&sphere, &rays, wanted, tolerance(1e-10)).unwrap();
    let (all, first) = (cast(Context::new(), Wanted::All), cast(Context::new(), Wanted::First));
    assert!(all.unresolved.is_empty() && all == cast(threads(2), Wanted::All));
    for (index, (from, along)) in lines.into_iter().enumerate() {
        let (a, b) = (along.norm_squared(), from.dot(&along));
        let half = (b * b - a * (from.norm_squared() - 1.0)).sqrt();
        let roots: Vec<f64> = [(-b - half) / a, (-b + half) / a].into_iter().filter(|&t| t >= 0.0).collect();
        for (hits, count) in [(all.of(index), roots.len()), (first.of(index), roots.len().min(1))] {
            assert_eq!(hits.len(), count, "ray {index}");
            assert!(hits.iter().zip(&roots).all(|(hit, t)| (hit.t - t).abs() < 1e-7));
        }
    }
}

#[test]
fn rays_touch_and_lie_in_a_pipe() {
    let pipe = Nurbs::pipe(1.0, 1.0).surface();
    let rays = [Ray::between([1.0, -1.0, 0.0], [1.0, 3.0, 0.0]), Ray::between([0.6, 0.8, -2.0], [0.6, 0.8, 2.0])];
    let found = Context::new().cast_rays(&pipe, &rays, Wanted::All, tolerance(1e-8)).unwrap();
    let hits: Vec<_> = found.hits.iter().map(|hit| ((100.0 * hit.t).round(), hit.contact)).collect();
    assert_eq!(hits, [(25.0, Contact::Tangential), (25.0, Contact::Overlap), (75.0, Contact::Overlap)]);
    let still = [rays[0], Ray::between([0.0; 3], [0.0; 3])];
    refused(Context::new().cast_rays(&pipe, &still, Wanted::All, tolerance(1e-8)), "rays[1]: direction");
}

#[test]
fn a_batch_gives_what_single_calls_do() {
    let torus = Nurbs::torus(1.0, 0.3).surface();
    let others = [level(0.1), level(2.0), Nurbs::segment([-2.0, 0.1, 0.0], [2.0, 0.0, 0.1])].map(|shape| shape.build());
    let others: Vec<_> = others.iter().map(|shape| shape.shape()).collect();
    let singly: Vec<_> =
        others.iter().map(|b| Context::new().intersect(&torus, *b, tolerance(1e-7)).unwrap()).collect();
    assert!(threads(2).intersect_each(&torus, &others, tolerance(1e-7)).unwrap() == singly);
    assert_eq!((singly[0].branches.len(), singly[1].is_empty(), singly[2].points.len()), (2, true, 4));
}

#[test]
fn lists_give_exactly_the_pairs_that_meet() {
    let random = &mut Random(4);
    let centres: [Vec<Vec3>; 2] = [(); 2].map(|()| (0..14).map(|_| random.vector(3.0)).collect());
    let balls = centres
        .each_ref()
        .map(|all| all.iter().map(|&at| Nurbs::sphere(1.0).moved(at.into()).surface()).collect::<Vec<_>>());
    let [a, b] = balls.each_ref().map(|all| all.iter().collect::<Vec<_>>());
    let pairs = (0..14).flat_map(|i| (0..14).map(move |j| [i, j]));
    let wanted: Vec<_> = pairs.filter(|&[i, j]| (centres[0][i] - centres[1][j]).norm() < 2.0).collect();
    let mut context = threads(2);
    for backend in crate::settings::backends() {
        context.set_backend(backend).unwrap();
        let found = context.intersect_lists(&a, &b, tolerance(1e-6)).unwrap();
        assert!(wanted.len() > 5 && found.iter().map(|pair| pair.indices).eq(wanted.iter().copied()));
        assert!(found.iter().all(|pair| topology(&pair.intersection) == (1, 1)));
    }
}

#[test]
fn biarcs_stay_within_the_tolerance_and_join() {
    for seed in seeds(6) {
        let random = &mut Random(seed);
        let points: Vec<[f64; 3]> =
            (0..7).map(|_| random.vector(1.0).component_mul(&Vec3::new(1.0, 1.0, (seed % 2) as f64)).into()).collect();
        let curve = Nurbs::curve(2 + random.below(3), &points).as_curve();
        let arcs = Context::new().biarcs(&curve, tolerance(1e-4)).unwrap();
        assert!(arcs.windows(2).all(|pair| pair[0].end == pair[1].start && pair[0].range[1] == pair[1].range[0]));
        assert!(arcs.len() < 400 && [arcs[0].range[0], arcs[arcs.len() - 1].range[1]] == curve.domain());
        for (arc, share) in arcs.iter().flat_map(|arc| [0.1, 0.3, 0.5, 0.8].map(|share| (arc, share))) {
            let point = Vec3::from(curve.point(arc.range[0] + (arc.range[1] - arc.range[0]) * share).unwrap());
            let [start, middle, end] = [arc.start, arc.middle, arc.end].map(Vec3::from);
            let distance = match arc.centre.map(Vec3::from) {
                None => (point - start).cross(&(end - start).normalize()).norm(),
                Some(centre) => {
                    let axis = (middle - start).cross(&(end - middle)).normalize();
                    ((point - centre).cross(&axis).norm() - (start - centre).norm()).hypot((point - centre).dot(&axis))
                }
            };
            assert!(distance <= 1e-4, "seed {seed}: {distance}");
        }
    }
    let corner = Nurbs::curve(1, &[[0.0; 3], [1.0, 0.0, 0.0], [3.0, 0.0, 0.0], [3.0, 1.0, 0.0]]).as_curve();
    let lines = Context::new().biarcs(&corner, tolerance(1e-9)).unwrap();
    assert!(lines.len() == 2 && lines.iter().all(|line| line.centre.is_none()));
}
