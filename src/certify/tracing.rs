//! Validated tracing of an intersection within two patches, after Patrikalakis and others.
//!
//! The curve solves a differential equation in the four parameters, by arc length. Where the
//! surfaces cross, its direction is the cross product of the normals; where they are tangent, it is
//! the direction in which their second fundamental forms agree.

use crate::control::Meter;
use crate::geometry::{PatchId, Placed, Site};
use crate::numeric::integrator::{Box4, Field, Solutions};
use crate::numeric::polyhedron::krawczyk;
use crate::numeric::{Interval, Series, Tensor, Vec3, Vec4, binomials};

type Vector<const N: usize> = [Series<N>; 3];

fn dot<const N: usize>(a: &Vector<N>, b: &Vector<N>) -> Series<N> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross<const N: usize>(a: &Vector<N>, b: &Vector<N>) -> Vector<N> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// A patch in powers of its parameters' distances from a point, near which that evaluates tightly.
struct Expansion {
    degree: [usize; 2],
    about: [f64; 2],
    terms: [Vec<Interval>; 4],
}

impl Expansion {
    /// The coordinates are measured from `origin`.
    fn new(shape: &Placed, patch: PatchId, about: [f64; 2], origin: Vec3) -> Self {
        let (net, offset) = (shape.patch(patch).net(), shape.offset - origin);
        let ([p, q], error) = (net.degree, 2.0 * shape.spline.rounding);
        let terms = [0, 1, 2, 3].map(|k| {
            let value = |point: &[f64; 4]| match k {
                3 => Interval::point(point[3]).widened(point[3] * error / shape.spline.radius),
                _ => (Interval::point(point[k]) + Interval::point(offset[k]) * Interval::point(point[3]))
                    .widened(error * point[3]),
            };
            let mut tensor =
                Tensor { degrees: [p, q, 0, 0, 0, 0], coefficients: net.points.iter().map(value).collect() };
            (0..2).for_each(|axis| {
                tensor
                    .restrict(axis, [Interval::point(about[axis]), Interval::point(about[axis]) + Interval::point(1.0)])
            });
            // Over a range of length one, forward differences at its start are the Taylor coefficients.
            let mut terms = tensor.coefficients;
            for (count, step, index) in
                [(p, q + 1, &(|i| i / (q + 1)) as &dyn Fn(usize) -> usize), (q, 1, &|i| i % (q + 1))]
            {
                for level in 1..=count {
                    (0..terms.len())
                        .rev()
                        .filter(|&i| index(i) >= level)
                        .for_each(|i| terms[i] = terms[i] - terms[i - step]);
                }
                (0..terms.len()).for_each(|i| terms[i] = terms[i] * Interval::point(binomials(count)[index(i)]));
            }
            terms
        });
        Self { degree: net.degree, about, terms }
    }

    /// The first `count` of: the point, and its derivatives by u, v, uu, uv and vv.
    fn derivatives<const N: usize>(&self, at: [Series<N>; 2], count: usize) -> Vec<Vector<N>> {
        const ORDERS: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];
        let zero = Series::constant(Interval::point(0.0));
        let powers = [0, 1].map(|axis| {
            let offset = at[axis] - Series::constant(Interval::point(self.about[axis]));
            std::iter::successors(Some(Series::constant(Interval::point(1.0))), |power| Some(*power * offset))
                .take(self.degree[axis] + 1)
                .collect::<Vec<_>>()
        });
        let falling = |i: usize, order: usize| Interval::point([1, i, i * i.saturating_sub(1)][order] as f64);
        let channel = |terms: &[Interval], [m, n]: [usize; 2]| {
            let row = |row: &[Interval]| {
                (n..row.len()).fold(zero, |sum, j| sum + powers[1][j - n].scaled(row[j] * falling(j, n)))
            };
            terms
                .chunks(self.degree[1] + 1)
                .enumerate()
                .skip(m)
                .fold(zero, |sum, (i, terms)| sum + (row(terms) * powers[0][i - m]).scaled(falling(i, m)))
        };
        let homogeneous: Vec<[Series<N>; 4]> =
            ORDERS[..count].iter().map(|&order| self.terms.each_ref().map(|terms| channel(terms, order))).collect();
        // Leibniz's rule: the lower derivatives of the weight and of the point that each one takes away.
        const LOWER: [&[(usize, usize)]; 6] = [
            &[],
            &[(1, 0)],
            &[(2, 0)],
            &[(1, 1), (1, 1), (3, 0)],
            &[(1, 2), (2, 1), (4, 0)],
            &[(2, 2), (2, 2), (5, 0)],
        ];
        let mut found: Vec<Vector<N>> = Vec::with_capacity(count);
        for (own, lower) in homogeneous.iter().zip(LOWER) {
            found.push([0, 1, 2].map(|k| {
                lower.iter().fold(own[k], |sum, &(weight, point)| sum - homogeneous[weight][3] * found[point][k])
                    / homogeneous[0][3]
            }));
        }
        found
    }
}

/// Which differential equation is traced.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Equations {
    Transversal,
    Tangential,
}

struct Flow {
    patches: [Expansion; 2],
    equations: Equations,
    /// The curve's direction nearby, and a direction across it in the tangent plane.
    heading: [Vec3; 2],
}

impl Flow {
    fn about(shapes: &[Placed; 2], patches: [PatchId; 2], at: Vec4, equations: Equations, direction: Vec3) -> Self {
        let about = |side: usize| [at[2 * side], at[2 * side + 1]].map(|t| t.min(0.999));
        let jet = shapes[0].jet(Site { patch: patches[0], at: about(0) });
        let across = jet.tangents[0].cross(&jet.tangents[1]).cross(&direction).normalize();
        Self {
            patches: [0, 1].map(|side| Expansion::new(&shapes[side], patches[side], about(side), jet.point)),
            equations,
            heading: [direction, across],
        }
    }

    /// A box that is proved to hold a point of the crossing, on a plane through about `at`.
    fn start_on_crossing(&self, mut at: Vec4) -> Option<Box4> {
        let system = |within: Box4| {
            let [a, b] = [0, 1].map(|side| {
                self.patches[side].derivatives([within[2 * side], within[2 * side + 1]].map(Series::<1>::constant), 3)
            });
            let column = |j: usize, k: usize| if j < 2 { a[j + 1][k].0[0] } else { -b[j - 1][k].0[0] };
            let along = |vector: &dyn Fn(usize) -> Interval| {
                (0..3).map(|k| vector(k) * Interval::point(self.heading[0][k])).sum::<Interval>()
            };
            let values: Vec<_> =
                (0..3).map(|k| a[0][k].0[0] - b[0][k].0[0]).chain([along(&|k| a[0][k].0[0])]).collect();
            let last = (0..4).map(|j| if j < 2 { along(&|k| column(j, k)) } else { Interval::point(0.0) }).collect();
            (values, (0..3).map(|k| (0..4).map(|j| column(j, k)).collect()).chain([last]).collect::<Vec<Vec<_>>>())
        };
        let points = |at: Vec4| -> Box4 { std::array::from_fn(|i| Interval::point(at[i])) };
        let mut radius = 0.0;
        for _ in 0..4 {
            let (values, jacobian) = system(points(at));
            let inverse = nalgebra::Matrix4::from_fn(|i, j| jacobian[i][j].middle()).try_inverse()?;
            at -= inverse * Vec4::from_fn(|i, _| values[i].middle());
            radius = 4.0 * (inverse.abs() * Vec4::from_fn(|i, _| values[i].most())).max() + 16.0 * f64::EPSILON;
        }
        let around = points(at).map(|centre| centre.widened(radius));
        krawczyk(&system(points(at)).0, &system(around).1, &points(at), &around)?.try_into().ok()
    }
}

impl Field for Flow {
    fn at<const N: usize>(&self, state: [Series<N>; 4]) -> [Series<N>; 4] {
        let count = if self.equations == Equations::Transversal { 3 } else { 6 };
        let jets = [0, 1].map(|side| self.patches[side].derivatives([state[2 * side], state[2 * side + 1]], count));
        let normals = [0, 1].map(|side| cross(&jets[side][1], &jets[side][2]));
        // The parameters' rates for a direction in space.
        let rates = |side: usize, direction: &Vector<N>| {
            let (jet, normal) = (&jets[side], &normals[side]);
            let area = dot(normal, normal);
            [dot(direction, &cross(&jet[2], normal)) / area, dot(direction, &cross(normal, &jet[1])) / area]
        };
        let direction = match self.equations {
            Equations::Transversal => cross(&normals[0], &normals[1]),
            Equations::Tangential => {
                // Both headings turned by a right angle into the tangent plane; `along` then points backward.
                let [across, along] = self
                    .heading
                    .map(|vector| cross(&normals[0], &[0, 1, 2].map(|k| Series::constant(Interval::point(vector[k])))));

                // The difference of the second fundamental forms, on one normal.
                let form = |x: &Vector<N>, y: &Vector<N>| {
                    let [a, b] = [0, 1].map(|side| {
                        let ([p, q], [r, s], bend) =
                            (rates(side, x), rates(side, y), |i: usize| dot(&jets[side][i], &normals[0]));
                        bend(3) * p * r + bend(4) * (p * s + q * r) + bend(5) * q * s
                    });
                    a - b
                };
                let share = form(&along, &across) / form(&across, &across);
                [0, 1, 2].map(|k| across[k] * share - along[k])
            }
        };
        let length = dot(&direction, &direction).sqrt();
        let direction = direction.map(|part| part / length);
        let ([u, v], [s, t]) = (rates(0, &direction), rates(1, &direction));
        [u, v, s, t]
    }
}

/// Hands `visit` the a priori boxes of steps of at most `step` in arc length, from the point `start`
/// with its `direction`, over `length` each way or until the curve has left the patches.
///
/// A crossing starts from a box that is proved to hold one of its points, and a tangent curve from
/// one of the `radius` given. Returns the places at which no further step could be proved.
pub(crate) fn trace(
    shapes: &[Placed; 2],
    (patches, equations): ([PatchId; 2], Equations),
    (start, radius, direction): (Vec4, Vec4, Vec3),
    (lengths, step): ([f64; 2], f64),
    meter: &mut Meter,
    mut visit: impl FnMut(f64, Box4),
) -> Vec<Vec4> {
    let flow = Flow::about(shapes, patches, start, equations, direction);
    let first = match equations {
        Equations::Transversal => flow.start_on_crossing(start),
        Equations::Tangential => Some(std::array::from_fn(|i| Interval::point(start[i]).widened(radius[i]))),
    };
    let Some(first) = first else { return vec![start] };
    let cost = 16 * flow.patches.iter().map(|patch| patch.terms[0].len() as u64).sum::<u64>();
    let mut stops = Vec::new();
    for (sense, length) in [-1.0, 1.0].into_iter().zip(lengths) {
        let (mut solutions, mut direction, mut done, mut next) = (Solutions::new(first), direction, 0.0, step);
        let is_inside = |solutions: &Solutions| solutions.hull().iter().all(|range| range.hi >= 0.0 && range.lo <= 1.0);
        while done < length && is_inside(&solutions) {
            let (before, flow) =
                (solutions.centre, Flow::about(shapes, patches, solutions.centre, equations, direction));
            let within = loop {
                if next < step / 1024.0 || !meter.spend(cost) {
                    break None;
                }
                match solutions.a_priori(&flow, sense * next) {
                    Some(within) if solutions.advance(&flow, sense * next, within) => break Some(within),
                    _ => next /= 2.0,
                }
            };
            let Some(within) = within else {
                stops.push(before);
                break;
            };
            visit(sense * (done + 0.5 * next), within);
            let point = |at: Vec4| shapes[0].point(Site { patch: patches[0], at: [at[0], at[1]] });
            direction = ((point(solutions.centre) - point(before)) * sense).normalize();
            (done, next) = (done + next, (1.5 * next).min(step));
        }
    }
    stops
}
