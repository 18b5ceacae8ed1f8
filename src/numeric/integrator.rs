//! A validated Taylor integrator for an autonomous system in four unknowns.
//!
//! Each step first proves, with the Picard operator, a box in which every solution exists and stays.
//! It then moves the set of solutions, held as a point plus a turned box; Lohner's QR factorisation
//! turns the box with the flow, so that wrapping it does not make it grow exponentially.

use nalgebra::Matrix4;

use super::{Interval, Series, Vec4, rounding};

/// The Taylor terms of a step, of which the last is the remainder.
const TERMS: usize = 5;

pub(crate) type Box4 = [Interval; 4];
type Matrix = [[Interval; 4]; 4];

/// The right-hand side. Where it is not defined, its intervals are unbounded.
pub(crate) trait Field {
    fn at<const N: usize>(&self, state: [Series<N>; 4]) -> [Series<N>; 4];
}

/// All solutions are at `centre + frame · r` for some `r` in `offsets`.
pub(crate) struct Solutions {
    pub centre: Vec4,
    frame: Matrix4<f64>,
    offsets: Box4,
}

fn apply(matrix: &Matrix, vector: &Box4) -> Box4 {
    matrix.map(|row| (0..4).map(|k| row[k] * vector[k]).sum())
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    a.map(|row| std::array::from_fn(|j| (0..4).map(|k| row[k] * b[k][j]).sum()))
}

fn from_fn(entry: impl Fn(usize, usize) -> Interval) -> Matrix {
    std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)))
}

/// The Taylor coefficients of the solutions that start in `start`.
fn taylor(field: &impl Field, start: Box4) -> [Series<TERMS>; 4] {
    let mut state = start.map(Series::constant);
    for k in 1..TERMS {
        let slope = field.at(state);
        (0..4).for_each(|i| state[i].0[k] = slope[i].0[k - 1] / Interval::point(k as f64));
    }
    state
}

impl Solutions {
    pub fn new(start: Box4) -> Self {
        let centre = Vec4::from_fn(|i, _| start[i].middle());
        Self {
            centre,
            frame: Matrix4::identity(),
            offsets: std::array::from_fn(|i| start[i] - Interval::point(centre[i])),
        }
    }

    pub fn hull(&self) -> Box4 {
        let spread = apply(&from_fn(|i, j| Interval::point(self.frame[(i, j)])), &self.offsets);
        std::array::from_fn(|i| Interval::point(self.centre[i]) + spread[i].hull(Interval::point(0.0)))
    }

    /// A box that is proved to hold all solutions for the next `step`, which may be negative.
    pub fn a_priori(&self, field: &impl Field, step: f64) -> Option<Box4> {
        let (start, times) = (self.hull(), Interval::new(step.min(0.0), step.max(0.0)));
        let picard = |within: Box4| -> Box4 {
            let slope = field.at(within.map(Series::<1>::constant));
            std::array::from_fn(|i| start[i] + times * slope[i].0[0])
        };
        let mut image = picard(start);
        for _ in 0..3 {
            let widest = image.iter().map(|range| range.radius()).fold(0.0, f64::max);
            let guess = image.map(|range| range.widened(0.25 * range.radius() + widest / 64.0));
            image = picard(guess);
            if (0..4).all(|i| guess[i].lo <= image[i].lo && image[i].hi <= guess[i].hi && guess[i].radius().is_finite())
            {
                return Some(image);
            }
        }
        None
    }

    /// Moves on by a `step` for which `within` is the a priori box. False if that would lose too much.
    pub fn advance(&mut self, field: &impl Field, step: f64, within: Box4) -> bool {
        let (h, one, zero) = (Interval::point(step), Interval::point(1.0), Interval::point(0.0));
        let (terms, remainder) =
            (taylor(field, std::array::from_fn(|i| Interval::point(self.centre[i]))), taylor(field, within));
        let moved: Box4 = std::array::from_fn(|i| {
            terms[i].0[..TERMS - 1].iter().rev().fold(remainder[i].0[TERMS - 1], |sum, term| sum * h + *term)
        });

        // By Gronwall's inequality the flow's derivative is within e^(hL) - 1 of the identity.
        let columns: [_; 4] = std::array::from_fn(|j| {
            field.at(std::array::from_fn(|i| Series([within[i], if i == j { one } else { zero }])))
        });
        let change = from_fn(|i, j| columns[j][i].0[1] * h);
        let growth = change.iter().map(|row| row.iter().map(|entry| entry.most()).sum()).fold(0.0, f64::max);
        let is_tight =
            |i: usize| 1024.0 * moved[i].radius() <= within.iter().map(|range| range.radius()).fold(0.0, f64::max);
        if !(growth <= 0.5 && (0..4).all(is_tight)) {
            return false;
        }
        let near_identity = from_fn(|i, j| Interval::point(f64::from(i == j)).widened(growth * (1.0 + growth)));
        let change = product(&change, &near_identity);
        let flow = from_fn(|i, j| change[i][j] + Interval::point(f64::from(i == j)));
        let carried = product(&flow, &from_fn(|i, j| Interval::point(self.frame[(i, j)])));

        // The longest edge of the box keeps its direction.
        let mut order = [0, 1, 2, 3];
        order.sort_by(|&a, &b| self.offsets[b].radius().total_cmp(&self.offsets[a].radius()));
        let frame = Matrix4::from_fn(|i, j| carried[i][order[j]].middle()).qr().q();
        let defect = (frame.transpose() * frame - Matrix4::identity()).abs().sum() + rounding(64);
        let inverse = from_fn(|i, j| Interval::point(frame[(j, i)]).widened(2.0 * defect));
        let centre = Vec4::from_fn(|i, _| moved[i].middle());
        let (old, new) = (
            apply(&product(&inverse, &carried), &self.offsets),
            apply(&inverse, &std::array::from_fn(|i| moved[i] - Interval::point(centre[i]))),
        );
        *self = Self { centre, frame, offsets: std::array::from_fn(|i| old[i] + new[i]) };
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two rotations, on which a box that is not turned grows by e^(2π) a turn.
    struct Rotations;

    impl Field for Rotations {
        fn at<const N: usize>(&self, [x, y, z, w]: [Series<N>; 4]) -> [Series<N>; 4] {
            [y.scaled(Interval::point(-1.0)), x, w.scaled(Interval::point(-1.0)), z]
        }
    }

    #[test]
    fn holds_the_solution_without_wrapping() {
        let mut solutions = Solutions::new([1.0, 0.0, 0.0, 2.0].map(|start| Interval::point(start).widened(1e-6)));
        for count in 1..=2000 {
            let within = solutions.a_priori(&Rotations, 0.005).unwrap();
            assert!(solutions.advance(&Rotations, 0.005, within));
            let (sine, cosine) = (f64::from(count) * 0.005).sin_cos();
            for (i, exact) in [cosine, sine, -2.0 * sine, 2.0 * cosine].into_iter().enumerate() {
                assert!([within[i], solutions.hull()[i]].iter().all(|range| range.lo <= exact && exact <= range.hi));
            }
        }
        assert!(solutions.hull().iter().all(|range| range.radius() < 5e-6));
    }
}
