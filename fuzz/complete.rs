//! Completeness: two sheets over the unit square whose heights differ by a product of powers of lines, circles and
//! points. They share all of those, so a complete result must pass near every one.
//!
//! With `NURBSX_SHOW=1`, it prints the case in the form that the command reads.

#![no_main]

use std::f64::consts::TAU;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use nurbsx::{BSpline, Context, Intersection, Status, Surface, Tolerance};

/// The degree of the upper sheet in each parameter, and so the highest of the product.
const DEGREE: usize = 6;

/// The heights of the lower sheet's biquadratic net are between zero and this, so its slope is at most the root of two.
const RELIEF: f64 = 0.5;

/// A reported point is within the tolerance of both sheets. At that slope, their heights there differ by less than
/// this many tolerances.
const WIDEST_GAP: f64 = 4.0;

/// The points of a planted curve that are looked for.
const PROBES: u32 = 12;

/// A polynomial in x and y: its Bernstein coefficients on the unit square, of one degree in both.
type Net = Vec<Vec<f64>>;

fn net(degree: usize, coefficient: impl Fn(usize, usize) -> f64) -> Net {
    (0..=degree).map(|i| (0..=degree).map(|j| coefficient(i, j)).collect()).collect()
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

fn product(a: &Net, b: &Net) -> Net {
    let (p, q) = (a.len() - 1, b.len() - 1);
    let terms = |sum: usize| {
        (sum.saturating_sub(q)..=sum.min(p))
            .map(move |k| (k, binomial(p, k) * binomial(q, sum - k) / binomial(p + q, sum)))
    };
    net(p + q, |i, j| terms(i).flat_map(|(k, s)| terms(j).map(move |(l, t)| s * t * a[k][l] * b[i - k][j - l])).sum())
}

fn raised(polynomial: &Net, degree: usize) -> Net {
    product(polynomial, &net(degree + 1 - polynomial.len(), |_, _| 1.0))
}

/// A number in a range, on a grid that is often so coarse that special positions occur.
fn number(data: &mut Unstructured, lo: f64, hi: f64) -> Result<f64> {
    let steps = *data.choose(&[8u16, 1000])?;
    Ok(lo + (hi - lo) * f64::from(data.int_in_range(0..=steps)?) / f64::from(steps))
}

/// A polynomial whose size at a distance `d` from its zeros is at least `floor * d^order`.
struct Factor {
    net: Net,
    floor: f64,
    order: i32,
    /// Some of its zeros in the square.
    zeros: Vec<[f64; 2]>,
}

fn factor(data: &mut Unstructured) -> Result<Factor> {
    let [x, y] = [number(data, 0.25, 0.75)?, number(data, 0.25, 0.75)?];
    let shares = (0..PROBES).map(|i| f64::from(i) / f64::from(PROBES));
    let circle = |radius: f64| {
        let square = |i: usize, centre: f64| [centre * centre, centre * (centre - 1.0), (centre - 1.0).powi(2)][i];
        net(2, |i, j| square(i, x) + square(j, y) - radius * radius)
    };
    Ok(match data.int_in_range(0..=2)? {
        0 => {
            let (sin, cos) = number(data, 0.0, TAU)?.sin_cos();
            let zeros = shares.map(|share| [x + cos * (2.0 * share - 1.0), y + sin * (2.0 * share - 1.0)]);
            let zeros = zeros.filter(|at| at.iter().all(|k| (0.0..=1.0).contains(k))).collect();
            Factor { net: net(1, |i, j| cos * (j as f64 - y) - sin * (i as f64 - x)), floor: 1.0, order: 1, zeros }
        }
        1 => {
            let radius = number(data, 0.125, 0.25)?;
            let zeros =
                shares.map(|share| (TAU * share).sin_cos()).map(|(sin, cos)| [x + radius * cos, y + radius * sin]);
            Factor { net: circle(radius), floor: radius, order: 1, zeros: zeros.collect() }
        }
        _ => Factor { net: circle(0.0), floor: 1.0, order: 2, zeros: vec![[x, y]] },
    })
}

/// The graph of `heights` under a Moebius change of each parameter, and its JSON.
fn sheet(data: &mut Unstructured, heights: &Net, scale: f64) -> Result<(Surface, String)> {
    let (degree, paces) = (heights.len() - 1, [1.0f64, 0.6, 1.5]);
    let (along, across) = (*data.choose(&paces)?, *data.choose(&paces)?);
    let weights = net(degree, |i, j| along.powi(i as i32) * across.powi(j as i32));
    let point =
        |i: usize, j: usize| [i as f64 / degree as f64, j as f64 / degree as f64, heights[i][j]].map(|k| k * scale);
    let points: Vec<Vec<[f64; 3]>> = (0..=degree).map(|i| (0..=degree).map(|j| point(i, j)).collect()).collect();
    let knots = [vec![0.0; degree + 1], vec![1.0; degree + 1]].concat();
    let surface = Surface::new([degree; 2], [&knots, &knots], &points.concat(), Some(&weights.concat()));
    let arrays = format!(r#""knots":[{knots:?},{knots:?}],"points":{points:?},"weights":{weights:?}"#);
    Ok((surface.expect("the net is valid"), format!(r#"{{"type":"surface","degree":[{degree},{degree}],{arrays}}}"#)))
}

/// The least `distance` over one span of a curve, by sampling ever closer around the best sample.
fn least(curve: &BSpline, [mut lo, mut hi]: [f64; 2], distance: &impl Fn([f64; 3]) -> f64) -> f64 {
    const STEPS: u32 = 16;
    const ROUNDS: u32 = 12;
    let mut best = (f64::INFINITY, lo);
    for _ in 0..ROUNDS {
        let step = (hi - lo) / f64::from(STEPS);
        let samples = (0..=STEPS).map(|i| (lo + step * f64::from(i)).min(hi));
        let samples = samples.map(|t| (distance(curve.point(t).unwrap()), t));
        best = samples.fold(best, |best, sample| if sample.0 < best.0 { sample } else { best });
        (lo, hi) = (lo.max(best.1 - step), hi.min(best.1 + step));
    }
    best.0
}

/// The distance in plan from a point of the unit square to the nearest point or branch of a result.
fn miss(found: &Intersection, [x, y]: [f64; 2], scale: f64) -> f64 {
    let distance = |xyz: [f64; 3]| (xyz[0] / scale - x).hypot(xyz[1] / scale - y);
    let to_branches = found.branches.iter().flat_map(|branch| {
        let spans = branch.xyz.knots().windows(2).filter(|span| span[0] < span[1]);
        spans.map(|span| least(&branch.xyz, [span[0], span[1]], &distance))
    });
    found.points.iter().map(|point| distance(point.location.xyz)).chain(to_branches).fold(f64::INFINITY, f64::min)
}

fn run(data: &mut Unstructured) -> Result<()> {
    let (scale, tolerance) = (*data.choose(&[1.0, 1e-20, 1e25])?, *data.choose(&[1e-7, 1e-10, 1e-5])?);
    let amplitude = *data.choose(&[1.0, 0.05, 8.0])?;
    let (mut gap, mut floor, mut order, mut planted) = (net(0, |_, _| amplitude), amplitude, 0, Vec::new());
    for _ in 0..data.int_in_range(1..=3)? {
        let factor = factor(data)?;
        let room = (DEGREE + 1 - gap.len()) / (factor.net.len() - 1);
        if room == 0 {
            break;
        }
        for _ in 0..data.int_in_range(1..=room.min(3))? {
            (gap, floor, order) = (product(&gap, &factor.net), floor * factor.floor, order + factor.order);
        }
        planted.push(factor.zeros);
    }
    // The sheets are in contact only this close to the zeros of a factor. At worst the zones of all factors lie
    // side by side, and what is reported for them is on the far side.
    let zone = (WIDEST_GAP * tolerance / floor).powf(1.0 / f64::from(order));
    let reach = 2.0 * zone * planted.len() as f64;

    let mut lower = net(2, |_, _| 0.0);
    for height in lower.iter_mut().flatten() {
        *height = number(data, 0.0, RELIEF)?;
    }
    let degree = gap.len().max(lower.len()) - 1;
    let (base, gap) = (raised(&lower, degree), raised(&gap, degree));
    let upper = net(degree, |i, j| base[i][j] + gap[i][j]);
    let mut sheets = [sheet(data, &lower, scale)?, sheet(data, &upper, scale)?];
    sheets.rotate_left(data.int_in_range(0..=1)?);
    let [(a, first), (b, second)] = sheets;
    if std::env::var_os("NURBSX_SHOW").is_some() {
        println!(r#"{{"tolerance":{:e},"a":{first},"b":{second}}}"#, tolerance * scale);
    }

    let mut context = Context::new();
    context.set_work_budget(200_000);
    let Ok(found) = context.intersect(&a, &b, Tolerance::new(tolerance * scale).unwrap()) else { return Ok(()) };
    if found.status() == Status::Complete {
        for zero in planted.concat() {
            let miss = miss(&found, zero, scale);
            assert!(miss <= reach, "the result is {miss:e} from the common point {zero:?}, and the reach is {reach:e}");
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});
