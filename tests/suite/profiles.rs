//! Random pairs of lattice profiles: as curves, extruded and revolved. They touch and overlap often, and exactly.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::invariants::{Answer, Case, family_holds};
use crate::lattice::{Complex, Piece, Profile, place};
use crate::shapes::{Nurbs, Random, Vec3};

/// An arc stays within the tolerance of its tangent for `sqrt(2 tolerance)`, so an overlap may end that much later.
/// In roots of the tolerance, this covers two such ends, each with a ring and two sides.
const SLACK_PER_PIECE: f64 = 24.0;

/// Two profiles and what they share.
struct Pair {
    profiles: [Profile; 2],
    /// All shared nodes and crossings.
    points: Vec<Vec3>,
    pieces: Vec<Piece>,
}

impl Pair {
    fn random(random: &mut Random, allows: fn(&[Piece], &Piece) -> bool) -> Option<Self> {
        let a = Profile::random(random, &[], allows)?;
        let b = Profile::random(random, &a.0, allows)?;
        let (mut common, mut pieces) = (Complex::default(), Vec::new());
        for (own, other) in a.0.iter().flat_map(|own| b.0.iter().map(move |other| (own, other))) {
            let nodes = own.ends.into_iter().filter(|end| other.ends.contains(end)).map(place);
            for point in nodes.chain(own.crossing(other)) {
                common.point(point);
            }
            pieces.extend(own.is_same(other).then_some(*own));
        }
        Some(Self { profiles: [a, b], points: common.points, pieces })
    }

    /// The shared parts where `put` takes them.
    fn section(&self, put: impl Fn(Vec3) -> Vec3) -> Complex {
        let mut common =
            Complex { points: self.points.iter().map(|&point| put(point)).collect(), ..Complex::default() };
        for piece in &self.pieces {
            common.edge(piece.ends.map(|end| put(place(end))), piece.length());
        }
        common
    }

    /// The shared parts swept from the first to the last of `stations`; a single one stands for a full turn. A point
    /// is at `put(point, station)`, and travels a distance of `path(point)`.
    fn swept(&self, stations: &[f64], put: impl Fn(Vec3, f64) -> Vec3, path: impl Fn(Vec3) -> f64) -> Complex {
        let (mut common, ends) = (Complex::default(), [0, stations.len() - 1]);
        let mut tracks = Vec::new();
        for &point in &self.points {
            let places = ends.map(|end| put(point, stations[end]));
            common.point(places[0]);
            if path(point) > 0.0 {
                tracks.push((point, common.edge(places, path(point))));
            }
        }
        for piece in &self.pieces {
            let nodes = piece.ends.map(place);
            let copies: Vec<usize> = stations
                .iter()
                .map(|&station| common.edge(nodes.map(|node| put(node, station)), piece.length()))
                .collect();
            let sides = tracks.iter().filter(|(point, _)| nodes.contains(point)).map(|&(_, track)| track);
            common.faces.push(sides.chain(ends.map(|end| copies[end])).collect());
        }
        common
    }

    fn case(&self, shapes: [Nurbs; 2], common: &Complex, random: &mut Random) -> Option<Case> {
        let tolerance = random.magnitude(-8.0, -5.5);
        let slack = SLACK_PER_PIECE * tolerance.sqrt() * self.pieces.len() as f64;
        Some(Case { shapes, tolerance, answer: Answer { slack, ..common.answer()? } })
    }
}

/// Whether a profile can go on like this and still be revolved. It may start and end on the axis, at an angle to it.
fn clears_the_axis(before: &[Piece], next: &Piece) -> bool {
    let grazes = (0..2).any(|end| next.ends[end].x == 0 && next.tangents()[end].x == 0);
    let passes =
        before.first().is_some_and(|first| next.ends[0].x == 0 || next.ends[1].x == 0 && next.ends[1] == first.ends[0]);
    !grazes && !passes
}

fn lifted(point: Vec3, height: f64) -> Vec3 {
    point + Vec3::z() * height
}

/// A point of a profile after a turn about the z axis.
fn spun(point: Vec3, angle: f64) -> Vec3 {
    Vec3::new(point.x * angle.cos(), point.x * angle.sin(), point.y)
}

#[test]
fn two_curves() {
    family_holds("profile curves", 1000, |random| {
        let pair = Pair::random(random, |_, _| true)?;
        pair.case(pair.profiles.each_ref().map(Profile::curve), &pair.section(|point| point), random)
    });
}

#[test]
fn a_curve_and_a_wall() {
    family_holds("profile curve and wall", 1000, |random| {
        let pair = Pair::random(random, |_, _| true)?;
        // The curve is at the foot of the wall, or part of the way up.
        let shapes = [pair.profiles[0].curve(), pair.profiles[1].wall([random.pick(&[0.0, -0.6]), 1.0])];
        pair.case(shapes, &pair.section(|point| point), random)
    });
}

#[test]
fn two_walls() {
    family_holds("profile walls", 400, |random| {
        let pair = Pair::random(random, |_, _| true)?;
        let [low, high]: [f64; 2] = [random.pick(&[-0.5, 0.0, 0.3]), random.pick(&[0.8, 1.0, 1.7])];
        let shapes = [pair.profiles[0].wall([0.0, 1.0]), pair.profiles[1].wall([low, high])];
        let heights = [low.max(0.0), high.min(1.0)];
        pair.case(shapes, &pair.swept(&heights, lifted, |_| heights[1] - heights[0]), random)
    });
}

#[test]
fn a_wall_on_top_of_another() {
    family_holds("profile storeys", 300, |random| {
        let pair = Pair::random(random, |_, _| true)?;
        let shapes = [pair.profiles[0].wall([0.0, 1.0]), pair.profiles[1].wall([1.0, 1.6])];
        pair.case(shapes, &pair.section(|point| lifted(point, 1.0)), random)
    });
}

#[test]
fn two_full_turns() {
    family_holds("profile turns", 100, |random| {
        let pair = Pair::random(random, clears_the_axis)?;
        let [a, b] = pair.profiles.each_ref().map(|profile| profile.curve().revolved());
        // The second seam is on the first, on a knot line, or anywhere.
        let seams = [0.0, FRAC_PI_2, random.between(0.0, TAU)];
        let shapes = [a, b.turned([0.0, 0.0, random.pick(&seams)])];
        pair.case(shapes, &pair.swept(&[0.0], spun, |point| TAU * point.x), random)
    });
}

#[test]
fn a_full_turn_and_a_sector() {
    family_holds("profile sector", 120, |random| {
        let pair = Pair::random(random, clears_the_axis)?;
        // The sector starts on the seam, or lies astride it or beside it.
        let (start, angle) = (random.pick(&[0.0, -0.4, 0.7]), random.between(0.8, 4.0));
        let angles = [start, start + angle];
        let sector = pair.profiles[1].curve().swept(&Nurbs::arc([0.0; 2], 1.0, angles, 3));
        let shapes = [pair.profiles[0].curve().revolved(), sector];
        pair.case(shapes, &pair.swept(&angles, spun, |point| angle * point.x), random)
    });
}
