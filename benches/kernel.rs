//! Timings of the kernel alone: `scripts/bench`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nurbsx::{Backend, Context, Method, Ray, Tolerance, Wanted, devices};

#[path = "../tests/suite/shapes.rs"]
#[allow(dead_code)]
mod shapes;
use shapes::{Nurbs, Random, Vec3, egg_crate};

fn tolerance() -> Tolerance {
    Tolerance::new(1e-6).expect("it is positive")
}

fn context(threads: usize, backend: Backend) -> Context {
    let mut context = Context::new();
    context.set_threads(threads).and_then(|()| context.set_backend(backend)).expect("the machine has them");
    context
}

fn fields(count: usize) -> [Nurbs; 2] {
    [1, 2].map(|seed| Nurbs::field(count, 2.0 / count as f64, &mut Random(seed)))
}

/// Shapes are built anew in every run.
fn pairs(criterion: &mut Criterion) {
    let across = [std::f64::consts::FRAC_PI_2, 0.0, 0.0];
    let cases = [
        ("pipe tee", [Nurbs::pipe(1.0, 2.0), Nurbs::pipe(0.6, 2.0).turned(across)]),
        ("equal pipes", [Nurbs::pipe(1.0, 2.0), Nurbs::pipe(1.0, 2.0).turned(across)]),
        ("ball in a pipe", [Nurbs::pipe(1.0, 2.0), Nurbs::sphere(1.0).turned([0.3, 0.5, 0.2])]),
        ("fields 10x10", fields(10)),
        ("two circles", [Nurbs::circle([0.0; 2], 1.0), Nurbs::circle([1.2, 0.1], 1.0)]),
    ];
    let context = Context::new();
    for (name, [a, b]) in cases {
        criterion.bench_function(&format!("pair/{name}"), |run| {
            run.iter(|| context.intersect(a.build().shape(), b.build().shape(), tolerance()))
        });
    }
}

/// Ten times the contacts should take about ten times as long.
fn many_contacts(criterion: &mut Criterion) {
    let context = Context::new();
    for (name, height) in [("touches", 0.0), ("loops", 0.02)] {
        let floor = Nurbs::rectangle([0.0, 0.0, height], [100.0, 0.0, 0.0], [0.0, 100.0, 0.0]);
        for counts in [[16, 10], [40, 40]] {
            let sheet = egg_crate(counts);
            criterion.bench_function(&format!("many/{name}/{}", counts[0] * counts[1]), |run| {
                run.iter(|| context.intersect(sheet.build().shape(), floor.build().shape(), tolerance()))
            });
        }
    }
}

fn backends(criterion: &mut Criterion) {
    let [a, b] = fields(10).map(|field| field.build());
    let on_device = devices().first().map(|device| (device.name.clone(), Backend::Gpu));
    for (name, backend) in [("cpu".into(), Backend::Cpu)].into_iter().chain(on_device) {
        let mut context = context(1, backend);
        for method in [Method::Default, Method::Subdivision] {
            context.set_method(method);
            criterion.bench_function(&format!("backend/{method:?}/{name}"), |run| {
                run.iter(|| context.intersect(a.shape(), b.shape(), tolerance()))
            });
        }
    }
}

/// The calls that are spread over threads, on one and on two. Shapes are prepared.
fn threads(criterion: &mut Criterion) {
    let hills = |point: Vec3| Vec3::new(point.x, point.y, 0.2 * (4.0 * point.x).sin() * (3.0 * point.y).cos());
    let (field, random) = (fields(100)[0].clone().mapped(hills).surface(), &mut Random(5));
    let heights: Vec<f64> = (0..200).map(|i| (f64::from(i) - 99.5) * 2e-3).collect();
    let balls = [(); 2]
        .map(|()| (0..200).map(|_| Nurbs::sphere(1.0).moved(random.vector(8.0).into()).surface()).collect::<Vec<_>>());
    let [a, b] = balls.each_ref().map(|all| all.iter().collect::<Vec<_>>());
    let [rough, other] = fields(40).map(|field| field.surface());
    for count in [1, 2] {
        let context = context(count, Backend::Cpu);
        let mut bench = |name: &str, work: &dyn Fn()| {
            criterion.bench_function(&format!("threads/{name}/{count}"), |run| run.iter(work));
        };
        bench("200 sections of a field 100x100", &|| {
            drop(context.sections(&field, [0.0, 0.0, 1.0], &heights, tolerance()))
        });
        bench("200 balls against 200", &|| drop(context.intersect_lists(&a, &b, tolerance())));
        bench("two rough fields 40x40", &|| drop(context.intersect(&rough, &other, tolerance())));
    }
}

/// The time from a cancel, at some moment of a long call, to that call's return.
fn cancel(criterion: &mut Criterion) {
    let ([a, b], random) = (fields(100).map(|field| field.surface()), &mut Random(6));
    let (context, mut slowest) = (Context::new(), Duration::ZERO);
    let mut delay = || {
        context.resume();
        let delay = std::thread::scope(|scope| {
            let call = scope.spawn(|| context.intersect(&a, &b, tolerance()));
            std::thread::sleep(Duration::from_secs_f64(random.between(0.0, 0.6)));
            let start = Instant::now();
            context.cancel();
            call.join().map(|_| start.elapsed()).expect("the call returns")
        });
        slowest = slowest.max(delay);
        delay
    };
    criterion.bench_function("cancel/two fields 100x100", |run| run.iter_custom(|count| delay() * count as u32));
    if !slowest.is_zero() {
        println!("The slowest cancel took {slowest:.1?}.");
    }
}

/// Segments between random points of the shapes' box, against prepared shapes.
fn rays(criterion: &mut Criterion) {
    let random = &mut Random(3);
    let mut end = |z: f64| [random.between(-1.3, 1.3), random.between(-1.3, 1.3), z];
    let rays: Vec<Ray> = (0..32768).map(|_| Ray::between(end(-0.5), end(0.5))).collect();
    let mut group = criterion.benchmark_group("rays");
    group.throughput(Throughput::Elements(rays.len() as u64));
    for (name, shape) in [("torus", Nurbs::torus(1.0, 0.3).build()), ("field 30x30", fields(30)[0].build())] {
        for (threads, wanted) in
            [1, 2].into_iter().flat_map(|threads| [(threads, Wanted::First), (threads, Wanted::All)])
        {
            let context = context(threads, Backend::Cpu);
            let cast = || context.cast_rays(shape.shape(), black_box(&rays), wanted, tolerance());
            group.bench_function(format!("{name}/{wanted:?}/{threads} threads"), |run| run.iter(cast));
        }
    }
}

/// The least distance and the largest deviation of two rough fields, one above the other.
fn distances(criterion: &mut Criterion) {
    let (context, [a, b]) = (Context::new(), fields(10));
    let [a, b] = [a.surface(), b.moved([0.0, 0.0, 1.0]).surface()];
    criterion.bench_function("distance/least", |run| run.iter(|| context.distance(&a, &b, tolerance())));
    criterion.bench_function("distance/largest", |run| run.iter(|| context.deviation(&a, &b, tolerance())));
}

/// The example models, prepared. Points are random in the part's box, and rays go from one such point through another.
#[cfg(feature = "readers")]
fn bodies(criterion: &mut Criterion) {
    use nurbsx::{Frame, Scope, Units};
    const COUNT: usize = 4096;
    let read = |context: &Context, name: &str| {
        let path = format!("{}/examples/{name}.step", env!("CARGO_MANIFEST_DIR"));
        context.read_model(path, Units::default()).expect("it is an example")
    };
    let ([part, assembly], random) = (["part", "assembly"].map(|name| read(&Context::new(), name)), &mut Random(7));
    let (body, [lo, hi]) = (&part.bodies()[0], part.bodies()[0].bounds());
    let points: Vec<[f64; 3]> = (0..COUNT).map(|_| [0, 1, 2].map(|k| random.between(lo[k], hi[k]))).collect();
    let through =
        |i: usize| Ray::new(points[i], [0, 1, 2].map(|k| points[(i + 1) % COUNT][k] - points[i][k]), f64::INFINITY);
    let rays: Vec<Ray> = (0..COUNT).map(through).collect();
    let heights: Vec<f64> = (0..200).map(|_| random.between(lo[2], hi[2])).collect();
    let moved = body.placed(&Frame::new([5.0, 3.0, 2.0], [0.2, 0.1, 1.0], [1.0, 0.3, 0.0]).expect("it is a frame"));
    for threads in [1, 2] {
        let (context, mut group) =
            (context(threads, Backend::Cpu), criterion.benchmark_group(format!("bodies/{threads} threads")));
        group.bench_function("read", |run| run.iter(|| read(&context, "part")));
        group.bench_function("locate", |run| run.iter(|| context.locate(&part, &points, None)));
        group.bench_function("rays", |run| run.iter(|| context.rays(&part, &rays, Wanted::All, None)));
        group.bench_function("closest", |run| run.iter(|| context.closest(&part, &points, Scope::Model, None)));
        group.bench_function("slice", |run| run.iter(|| context.slice(&part, [0.0, 0.0, 1.0], &heights, None)));
        group.bench_function("intersect", |run| run.iter(|| context.intersect_bodies(body, &moved, None)));
        group.bench_function("clash", |run| run.iter(|| context.clash(&assembly, 0.0, None)));
    }
}

#[cfg(not(feature = "readers"))]
fn bodies(_: &mut Criterion) {}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = pairs, many_contacts, backends, rays, threads, cancel, distances, bodies
}
criterion_main!(benches);
