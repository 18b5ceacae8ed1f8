//! Degenerate shapes: control points on a coarse grid, so that they coincide and collapse, repeated knots, and
//! extreme weights and scales. Whatever is reported must be within its bound of both.
//!
//! With `NURBSX_SHOW=1`, it prints the case in the form that the command reads.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use nurbsx::{Context, Curve, Location, Method, Shape, Surface, Tolerance};

enum Built {
    Curve(Curve),
    Surface(Surface),
}

impl Built {
    fn shape(&self) -> &dyn Shape {
        match self {
            Self::Curve(curve) => curve,
            Self::Surface(surface) => surface,
        }
    }

    fn point(&self, [u, v]: [f64; 2]) -> [f64; 3] {
        match self {
            Self::Curve(curve) => curve.point(u),
            Self::Surface(surface) => surface.point(u, v),
        }
        .expect("reported parameters are in the domain")
    }
}

fn axis(data: &mut Unstructured) -> Result<(usize, usize, Vec<f64>)> {
    let degree = data.int_in_range(1..=3)?;
    let count = degree + data.int_in_range(1..=3)?;
    let (is_clamped, mut knots) = (data.ratio(3, 4)?, vec![*data.choose(&[0.0, -1.0, 1e3])?]);
    for i in 1..count + degree + 1 {
        let step = if is_clamped && (i <= degree || i > count) { 0.0 } else { *data.choose(&[1.0, 0.0, 0.5, 1e-6])? };
        knots.push(knots[i - 1] + step);
    }
    Ok((degree, count, knots))
}

/// A shape, if the arrays make one, and its JSON.
fn shape(data: &mut Unstructured, scale: f64) -> Result<Option<(Built, String)>> {
    let (p, rows, u) = axis(data)?;
    let second = if data.arbitrary()? { Some(axis(data)?) } else { None };
    let (columns, is_rational) = (second.as_ref().map_or(1, |second| second.1), data.ratio(1, 3)?);
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for _ in 0..rows * columns {
        let (cell, nudge) = (data.int_in_range(0..=63)?, *data.choose(&[0.0, 0.0, 0.0, 3e-7, 2e-6, 0.37])?);
        points.push([cell % 4, cell / 4 % 4, cell / 16].map(|step| (f64::from(step) + nudge) * scale));
        weights.push(if is_rational { *data.choose(&[1.0, 0.7, 2.0, 1e-5, 1e5])? } else { 1.0 });
    }
    Ok(match second {
        None => Curve::new(p, &u, &points, Some(&weights)).ok().map(|curve| {
            (
                Built::Curve(curve),
                format!(r#"{{"type":"curve","degree":{p},"knots":{u:?},"points":{points:?},"weights":{weights:?}}}"#),
            )
        }),
        Some((q, _, v)) => Surface::new([p, q], [&u, &v], &points, Some(&weights)).ok().map(|surface| {
            let (points, weights): (Vec<_>, Vec<_>) =
                (points.chunks(columns).collect(), weights.chunks(columns).collect());
            let net = format!(r#""points":{points:?},"weights":{weights:?}"#);
            (Built::Surface(surface), format!(r#"{{"type":"surface","degree":[{p},{q}],"knots":[{u:?},{v:?}],{net}}}"#))
        }),
    })
}

fn run(data: &mut Unstructured) -> Result<()> {
    let scale = *data.choose(&[1.0, 1e-20, 1e25])?;
    let distance = scale * data.choose(&[1e-6, 1e-2, 1e-10, 3.0])?;
    let (method, is_itself) =
        (*data.choose(&[Method::Default, Method::Biarc, Method::Subdivision])?, data.ratio(1, 8)?);
    let (Some((a, first)), Some((b, second))) = (shape(data, scale)?, shape(data, scale)?) else { return Ok(()) };
    if std::env::var_os("NURBSX_SHOW").is_some() {
        let second = if is_itself { "null" } else { &second };
        println!(r#"{{"about":"{method:?}","tolerance":{distance:e},"a":{first},"b":{second}}}"#);
    }
    let (mut context, tolerance) = (Context::new(), Tolerance::new(distance).unwrap());
    context.set_work_budget(20_000);
    context.set_method(method);
    context.set_resolution(8).unwrap();
    let b = if is_itself { &a } else { &b };
    let found = if is_itself {
        context.self_intersect(a.shape(), tolerance)
    } else {
        context.intersect(a.shape(), b.shape(), tolerance)
    };
    let Ok(found) = found else { return Ok(()) };

    assert!(found.error_bound <= distance, "the bound is above the tolerance");
    let along = found.branches.iter().flat_map(|branch| {
        let spans = branch.xyz.knots().windows(2).filter(|span| span[0] < span[1]);
        spans.flat_map(|span| {
            [0.0, 0.13, 0.5, 0.8].map(|share| branch.location(span[0] + (span[1] - span[0]) * share).unwrap())
        })
    });
    let alone =
        found.points.iter().map(|point| point.location).chain(found.vertices.iter().map(|vertex| vertex.location));
    for Location { xyz, a: on_a, b: on_b, .. } in along.chain(alone) {
        for point in [a.point(on_a), b.point(on_b)] {
            let error = (0..3).map(|k| ((point[k] - xyz[k]) / scale).powi(2)).sum::<f64>().sqrt();
            assert!(
                error <= found.error_bound / scale + 1e-13,
                "the error {error:e} is above the bound {:e}",
                found.error_bound / scale
            );
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(run(&mut Unstructured::new(bytes))));
