//! Two sheets whose heights differ by a random product of powers of lines and circles. They share those curves.

use std::f64::consts::TAU;

use nalgebra::Vector2;
use nurbsx::Contact::{Tangential, Transversal};

use crate::invariants::{Answer, Case, connected_sets, family_holds};
use crate::shapes::{Random, sheets};

type Vec2 = Vector2<f64>;

/// The constant factor of the gap.
const AMPLITUDE: f64 = 0.4;
const HIGHEST_DEGREE: usize = 6;

/// A curve comes this close to another curve, or to a border, only to cross it.
const CLEARANCE: f64 = 0.15;
/// The least sine of the angle at which it then runs.
const LEAST_SINE: f64 = 0.5;
/// Curves of a higher power do not cross, because their zones of contact would merge over a long stretch.
const HIGHEST_CROSSING_POWER: i32 = 2;

/// Away from crossings, the sheets part by the tolerance within this distance of a curve.
const WIDEST_ZONE: f64 = 0.02;
/// A curve anywhere in its zone is longer or shorter by at most this many widths.
const SLACK_IN_WIDTHS: f64 = 8.0;

/// The legs of the polygon that stands for a curve.
const LEGS: u32 = 500;

#[derive(Clone, Copy)]
enum Locus {
    Line { normal: Vec2, offset: f64 },
    Circle { centre: Vec2, radius: f64 },
}

fn direction(angle: f64) -> Vec2 {
    Vec2::new(angle.cos(), angle.sin())
}

impl Locus {
    /// A line across the square from -1 to 1, or a circle well inside it.
    fn random(random: &mut Random) -> Self {
        if random.chance(0.6) {
            return Self::Line { normal: direction(random.between(0.0, TAU)), offset: random.between(0.0, 0.7) };
        }
        let radius = random.between(0.25, 0.6);
        let room = 1.0 - CLEARANCE - radius;
        Self::Circle { centre: random.vector(room).xy(), radius }
    }

    fn degree(&self) -> usize {
        if matches!(self, Self::Line { .. }) { 1 } else { 2 }
    }

    /// The polynomial that vanishes on it.
    fn value(&self, at: Vec2) -> f64 {
        match *self {
            Self::Line { normal, offset } => normal.dot(&at) - offset,
            Self::Circle { centre, radius } => (at - centre).norm_squared() - radius * radius,
        }
    }

    fn gradient(&self, at: Vec2) -> Vec2 {
        match *self {
            Self::Line { normal, .. } => normal,
            Self::Circle { centre, .. } => 2.0 * (at - centre),
        }
    }

    fn distance(&self, at: Vec2) -> f64 {
        match *self {
            Self::Line { .. } => self.value(at).abs(),
            Self::Circle { centre, radius } => ((at - centre).norm() - radius).abs(),
        }
    }

    /// Points along all of it that is in the square.
    fn polygon(&self) -> Vec<Vec2> {
        let shares = (0..=LEGS).map(|i| f64::from(i) / f64::from(LEGS));
        match *self {
            Self::Line { normal, offset } => {
                let (foot, along) = (normal * offset, Vec2::new(-normal.y, normal.x));
                let exit = |way: Vec2| {
                    let [x, y] = [0, 1].map(|k| (way[k].signum() - foot[k]) / way[k]);
                    foot + way * x.min(y)
                };
                shares.map(|share| exit(-along).lerp(&exit(along), share)).collect()
            }
            Self::Circle { centre, radius } => shares.map(|share| centre + direction(TAU * share) * radius).collect(),
        }
    }
}

#[derive(Clone, Copy)]
struct Factor {
    locus: Locus,
    power: i32,
}

fn product(factors: &[Factor], at: Vec2) -> f64 {
    AMPLITUDE * factors.iter().map(|factor| factor.locus.value(at).powi(factor.power)).product::<f64>()
}

impl Factor {
    /// How far to each side of its curve the sheets stay within the tolerance, if it keeps clear of the others.
    fn zone(&self, others: &[Self], tolerance: f64) -> Option<f64> {
        let mut widest: f64 = 0.0;
        for at in self.locus.polygon() {
            let gradient = self.locus.gradient(at);
            let is_steep = |normal: Vec2| gradient.normalize().perp(&normal.normalize()).abs() >= LEAST_SINE;
            let borders = (0..2).filter(|&k| at[k].abs() > 1.0 - CLEARANCE).map(|k| (Vec2::ith(k, 1.0), true));
            let curves = others.iter().filter(|other| other.locus.distance(at) < CLEARANCE);
            let curves =
                curves.map(|other| (other.locus.gradient(at), self.power.max(other.power) <= HIGHEST_CROSSING_POWER));
            match borders.chain(curves).collect::<Vec<_>>()[..] {
                [] => {
                    let across = (tolerance / product(others, at).abs()).powf(1.0 / f64::from(self.power));
                    widest = widest.max(across / gradient.norm());
                }
                [(normal, true)] if is_steep(normal) => {}
                _ => return None,
            }
        }
        (widest > 0.0 && widest <= WIDEST_ZONE).then_some(widest)
    }

    fn crossings(&self, other: &Self) -> usize {
        let sides: Vec<bool> = self.locus.polygon().into_iter().map(|at| other.locus.value(at) > 0.0).collect();
        sides.windows(2).filter(|leg| leg[0] != leg[1]).count()
    }
}

fn case(count: usize, random: &mut Random) -> Option<Case> {
    let factors: Vec<Factor> =
        (0..count).map(|_| Factor { locus: Locus::random(random), power: random.pick(&[1, 1, 2, 2, 3]) }).collect();
    let degree: usize = factors.iter().map(|factor| factor.locus.degree() * factor.power as usize).sum();
    if degree > HIGHEST_DEGREE {
        return None;
    }
    let tolerance = random.magnitude(-8.0, -6.0);
    let (mut widths, mut crossings) = (0.0, Vec::new());
    for (i, factor) in factors.iter().enumerate() {
        widths += factor.zone(&[&factors[..i], &factors[i + 1..]].concat(), tolerance)?;
        crossings.extend((0..i).flat_map(|j| vec![[i, j]; factor.crossings(&factors[j])]));
    }

    let shapes = sheets(degree, |x, y| product(&factors, Vec2::new(x, y)));
    let sheet = shapes[0].build();
    let length = |factor: &Factor| {
        let lift = |at: Vec2| sheet.point(at.map(|k| (0.5 + 0.5 * k).clamp(0.0, 1.0)).into());
        factor.locus.polygon().windows(2).map(|leg| (lift(leg[1]) - lift(leg[0])).norm()).sum::<f64>()
    };
    let components = connected_sets(count, crossings.iter().copied());
    // The Euler characteristic is one for each line, less one for each crossing.
    let lines = factors.iter().filter(|factor| factor.locus.degree() == 1).count();
    // At a crossing a valley is far wider than elsewhere, and two valleys may meet there in two places.
    let valleys = |least: usize| {
        crossings.iter().filter(|pair| pair.iter().filter(|&&i| factors[i].power > 1).count() >= least).count()
    };
    let answer = Answer {
        components,
        loops: components + crossings.len() - lines,
        slack: SLACK_IN_WIDTHS * widths + 2.0 * WIDEST_ZONE * valleys(1) as f64,
        contacts: Some(factors.iter().map(|factor| if factor.power == 1 { Transversal } else { Tangential }).collect()),
        ..Answer::default()
    };
    let answer = answer.singular((valleys(2) == 0).then_some(crossings.len())).long(factors.iter().map(length).sum());
    Some(Case { shapes, tolerance, answer })
}

#[test]
fn one_factor() {
    family_holds("one factor", 60, |random| case(1, random));
}

#[test]
fn two_factors() {
    family_holds("two factors", 100, |random| case(2, random));
}

#[test]
fn three_factors() {
    family_holds("three factors", 80, |random| case(3, random));
}
