//! Bounds the floor of a model that is convex, or concave, along one of its parameters.
//!
//! Along a path `p` near the floor, and with a second derivative of at least `c` across it, the floor
//! lies between `g(p) - g'(p)² / 2c` and `g(p)`. That holds however narrow and oblique the valley is.

use crate::numeric::chebyshev::{OPEN, ORDER, bounding_roots};
use crate::numeric::{Interval, LANES, Lanes, Net, Quad, basis, restrict, rounding};

const DEGREE: usize = ORDER - 1;

pub(super) enum Floor {
    /// The gap is everywhere wider than `apart`.
    Apart,
    /// The floor is everywhere within `level`.
    Level(Trough),
    Unknown,
}

/// The floor of a valley over a piece of a model.
pub(super) struct Trough {
    /// The parameter that runs across the valley.
    pub across: usize,
    /// Its value along the floor, a polynomial in the other.
    pub path: [f64; ORDER],
    /// Within this change of it from the floor, the gap rises by less than `level`.
    pub half_width: f64,
}

/// Channel 0 of `net`, of degree seven, is the gap.
pub(super) fn floor(net: Net, apart: f64, level: f64) -> Floor {
    let across = usize::from(net.bends(1)[0] > net.bends(0)[0]);
    let steps = if across == 0 { [ORDER, 1] } else { [1, ORDER] };
    // From here on the first parameter runs across the valley, and the gap is convex.
    let mut points: [Quad; ORDER * ORDER] =
        std::array::from_fn(|i| net.points[i / ORDER * steps[0] + i % ORDER * steps[1]]);
    let sign = (points[0][0] - 2.0 * points[ORDER][0] + points[2 * ORDER][0]).signum();
    points.iter_mut().for_each(|point| point[0] *= sign);
    let Some(path) = (least_bend(&points) > 0.0).then(|| sample_floor(&points, apart, level)).flatten() else {
        return Floor::Unknown;
    };

    let range = [path.into_iter().fold(0.0, f64::min), path.into_iter().fold(1.0, f64::max)];
    let width = range[1] - range[0];
    let growth = (2.0 * width - 1.0).powi(DEGREE as i32);
    let noise = rounding(16 * ORDER) * growth * points.iter().map(|point| point[0].abs()).fold(0.0, f64::max);
    let mut wide = points;
    restrict([DEGREE; 2], &mut wide, 0, range);
    let convexity = (least_bend(&wide) - 4.0 * noise) * (DEGREE * (DEGREE - 1)) as f64 / (width * width);
    // The fourth channel becomes the derivative across, raised to the same degree.
    for index in 0..ORDER * ORDER {
        let (i, here) = (index / ORDER, points[index][0]);
        let behind = if i > 0 { (here - points[index - ORDER][0]) * i as f64 } else { 0.0 };
        let ahead = if i < DEGREE { (points[index + ORDER][0] - here) * (DEGREE - i) as f64 } else { 0.0 };
        points[index][3] = behind + ahead;
    }

    let roots = bounding_roots(DEGREE * ORDER);
    let (mut lowest, mut highest, mut steepest) = (f64::INFINITY, f64::NEG_INFINITY, 0.0_f64);

    for group in roots.groups {
        let curve = |control: [f64; ORDER]| -> Lanes {
            std::array::from_fn(|lane| (0..ORDER).map(|i| group[i][lane] * control[i]).sum())
        };
        let at = [curve(path), curve(std::array::from_fn(|i| i as f64 / DEGREE as f64))];
        let values = Net { degree: [DEGREE; 2], points: &points }.values(&at);
        for lane in 0..LANES {
            let value = values.map(|channel| channel[lane]);
            (lowest, highest, steepest) = (lowest.min(value[0]), highest.max(value[0]), steepest.max(value[3].abs()));
        }
    }
    let on_path =
        Interval::point(0.5 * (lowest + highest)).widened(roots.factor * (0.5 * (highest - lowest) + 2.0 * noise));
    let floor = on_path.lo - (roots.factor * (steepest + 4.0 * ORDER as f64 * noise)).powi(2) / (2.0 * convexity);
    match convexity > 0.0 {
        true if -level <= floor && on_path.hi <= level => {
            let sharpest = net.bends(across)[0] * (DEGREE * (DEGREE - 1)) as f64;
            Floor::Level(Trough { across, path, half_width: (2.0 * level / sharpest).sqrt() })
        }
        true if floor > apart => Floor::Apart,
        _ => Floor::Unknown,
    }
}

fn least_bend(points: &[Quad; ORDER * ORDER]) -> f64 {
    let bend = |i: usize| points[i][0] - 2.0 * points[i + ORDER][0] + points[i + 2 * ORDER][0];
    (0..ORDER * (ORDER - 2)).map(bend).fold(f64::INFINITY, f64::min)
}

/// The control points of a path along the floor, if its samples are all apart or all level.
fn sample_floor(points: &[Quad; ORDER * ORDER], apart: f64, level: f64) -> Option<[f64; ORDER]> {
    let (mut path, mut at, mut is_apart, mut is_level) = ([0.0; ORDER], 0.5, true, true);
    for (place, node) in path.iter_mut().zip(OPEN.nodes) {
        let weights = basis::<ORDER>(node);
        let section: [f64; ORDER] =
            std::array::from_fn(|i| (0..ORDER).map(|j| points[i * ORDER + j][0] * weights[j]).sum());
        let mut depth = f64::NAN;
        for _ in 0..8 {
            let weights = basis::<{ ORDER - 2 }>(at);
            let [a, b, c] = [0, 1, 2]
                .map(|first| weights.iter().zip(&section[first..]).map(|(weight, value)| weight * value).sum::<f64>());
            let (before, after) = (a + (b - a) * at, b + (c - b) * at);
            let (slope, bend) = (DEGREE as f64 * (after - before), (DEGREE * (DEGREE - 1)) as f64 * (a - 2.0 * b + c));
            let value = before + (after - before) * at;
            at -= slope / bend;
            if !(bend > 0.0 && (at - 0.5).abs() <= 1.5) {
                return None;
            }
            if slope * slope / bend <= level / 1024.0 {
                depth = value;
                break;
            }
        }
        (is_apart, is_level) = (is_apart && depth > apart, is_level && depth.abs() <= level);
        if !(is_apart || is_level) {
            return None;
        }
        *place = at;
    }
    Some(OPEN.apply(path))
}
