//! Adds points inside a face until its triangles keep near it: always where the worst triangle is furthest off.

use std::collections::{BTreeMap, BinaryHeap};

use super::Allowance;
use super::outline::{Corner, outline};
use super::region::{Facet, Region};
use super::wires::{Wires, widest_span};
use crate::body::face::Face;
use crate::body::part::Part;
use crate::error::Result;
use crate::geometry::Carrier;
use crate::numeric::{Vec2, Vec3, unit};

/// The middles of a triangle and of its sides may use this share of the chord tolerance. Between them it is a little further off.
const SAMPLE_SHARE: f64 = 0.85;

/// A side spans at most this share of a closed parameter, so that no triangle wraps round the surface.
const WIDEST_SPAN: f64 = 0.26;

/// Within this many specks of a pole it may span more, as the legs of an edge there do.
const SPECKS: f64 = 4.0;

/// Distances are found to this share of the chord tolerance.
const SHARPNESS: f64 = 0.05;

/// A spline is probed at no more than this many values of each parameter, and in at most so many passes.
const MOST_PROBES: usize = 256;
const PASSES: usize = 16;

/// The triangles of one face, anticlockwise in its parameters.
pub(super) struct Sheet {
    pub corners: Vec<Corner>,
    pub triangles: Vec<[usize; 3]>,
}

pub(super) fn triangles(part: &Part, index: usize, wires: &Wires, allowance: &Allowance) -> Result<Sheet> {
    let face = &part.faces[index];
    let mut region = Region::new(&outline(part, index, wires), face, wires.stretches[index])?;
    if !matches!(face.chart.carrier, Carrier::Plane(_)) {
        let points = region.corners.iter().map(|corner| face.chart.jet(corner.at).point).collect();
        Refiner { face, allowance, speck: wires.speck, region: &mut region, points, pending: BinaryHeap::new() }
            .run()?;
    }
    Ok(Sheet { triangles: region.triangles(), corners: region.corners })
}

/// An estimate of the triangles that the best mesh of a face has, from the root of its Gaussian curvature on a grid.
pub(super) fn fewest_triangles(face: &Face, chord: f64) -> f64 {
    /// The cells along each parameter, and the share of one over which the normal is differenced.
    const CELLS: usize = 16;
    const STEP: f64 = 1e-4;
    /// Where that root is 1, no triangle within the tolerance has more than about this many tolerances of area.
    const LARGEST: f64 = 4.5;
    let (chart, [lo, hi]) = (&face.chart, face.trim.corners);
    let (cell, normal) = ((hi - lo) / CELLS as f64, |at: Vec2| chart.normal(at, &chart.jet(at)));
    let middle = |i: usize| lo + cell.component_mul(&Vec2::new((i % CELLS) as f64, (i / CELLS) as f64).add_scalar(0.5));
    let of_cell = |at: Vec2| {
        let turns = [0, 1].map(|k| (normal(at + Vec2::ith(k, STEP * cell[k])) - normal(at)) / STEP);
        let [u, v] = chart.jet(at).tangents;
        (turns[0].cross(&turns[1]).norm() * u.cross(&v).norm() * cell.product()).sqrt()
    };
    let inside = (0..CELLS * CELLS).map(middle).filter(|&at| face.trim.holds(chart, at));
    inside.map(of_cell).sum::<f64>() / (LARGEST * chord)
}

/// A triangle that is too far off. The bits of positive numbers are in the order of those numbers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Flaw {
    distance: u64,
    corners: [usize; 3],
    facet: Facet,
    cure: [u64; 2],
}

struct Refiner<'a> {
    face: &'a Face,
    allowance: &'a Allowance<'a>,
    speck: f64,
    region: &'a mut Region,
    /// The surface's point at each corner. Measuring from these leaves the gaps out, which no refinement would close.
    points: Vec<Vec3>,
    pending: BinaryHeap<Flaw>,
}

impl Refiner<'_> {
    fn run(&mut self) -> Result<()> {
        self.region.facets().into_iter().for_each(|(facet, _)| self.examine(facet));
        self.cure()?;
        let probes = self.probes();
        for _ in 0..PASSES {
            let missed = self.missed(&probes);
            if missed.is_empty() {
                break;
            }
            missed.into_iter().try_for_each(|(facet, (_, at))| self.insert(at, facet))?;
            self.cure()?;
        }
        Ok(())
    }

    fn cure(&mut self) -> Result<()> {
        while let Some(Flaw { corners, facet, cure, .. }) = self.pending.pop() {
            if self.region.corners_of(facet).is_some_and(|own| own.0.iter().all(|corner| corners.contains(corner))) {
                self.insert(cure.map(f64::from_bits).into(), facet)?;
            }
        }
        Ok(())
    }

    fn insert(&mut self, at: Vec2, near: Facet) -> Result<()> {
        let facets = self.region.insert(at, near)?;
        if !facets.is_empty() {
            self.allowance.take(2)?;
            self.points.push(self.face.chart.jet(at).point);
            facets.into_iter().for_each(|facet| self.examine(facet));
        }
        Ok(())
    }

    fn examine(&mut self, facet: Facet) {
        let Some((corners, is_fixed)) = self.region.corners_of(facet) else { return };
        if let Some((distance, at)) = self.flaw(corners, is_fixed) {
            self.pending.push(Flaw {
                distance: distance.to_bits(),
                corners,
                facet,
                cure: [at.x, at.y].map(f64::to_bits),
            });
        }
    }

    /// How far a triangle is off, if too far, and the point that should be added.
    fn flaw(&self, corners: [usize; 3], is_fixed: [bool; 3]) -> Option<(f64, Vec2)> {
        let (chart, chord) = (&self.face.chart, self.allowance.chord);
        let (places, points) = (corners.map(|i| self.region.corners[i].at), corners.map(|i| self.points[i]));
        let free = || (0..3).filter(|&i| !is_fixed[i]).map(|i| [i, (i + 1) % 3]);
        let middle = |[i, j]: [usize; 2]| (places[i] + places[j]) * 0.5;
        let wraps = |&[i, j]: &[usize; 2]| {
            let is_near = |point: Vec3| (point - points[i]).norm() <= SPECKS * self.speck;
            let is_at_pole =
                || chart.all_poles().next().is_some() && is_near(points[j]) && is_near(chart.jet(middle([i, j])).point);
            // Triangles that reach from pole to pole have no width.
            let joins_poles = matches!([i, j].map(|k| chart.pole_at(places[k])), [Some([k, 0]), Some([l, 1])] | [Some([k, 1]), Some([l, 0])] if k == l);
            joins_poles || widest_span(self.face, places[i] - places[j]) > WIDEST_SPAN && !is_at_pole()
        };
        let length = |&[i, j]: &[usize; 2]| self.region.length(places[i] - places[j]);
        if let Some(side) = free().filter(wraps).max_by(|a, b| length(a).total_cmp(&length(b))) {
            return Some((f64::INFINITY, middle(side)));
        }
        let longest = (0..3).map(|i| (points[i] - points[(i + 1) % 3]).norm()).fold(0.0, f64::max);
        if longest <= SAMPLE_SHARE * chord {
            return None;
        }
        let off = |point: Vec3, at: Vec2| (chart.foot(point, at, SHARPNESS * chord).1, at);
        let (centre, centroid) = (places.iter().sum::<Vec2>() / 3.0, points.iter().sum::<Vec3>() / 3.0);
        let is_far = |own: &(f64, Vec2)| own.0 > SAMPLE_SHARE * chord;
        let sides = free().map(|[i, j]| off((points[i] + points[j]) * 0.5, middle([i, j])));
        let worst = sides.filter(is_far).max_by(|a, b| a.0.total_cmp(&b.0));
        worst.or_else(|| Some(off(centroid, centre)).filter(is_far)).or_else(|| {
            // Where the parameters are crooked, a triangle can lie on the surface and be folded over.
            let area = (points[1] - points[0]).cross(&(points[2] - points[0]));
            let height = -area.dot(&chart.normal(centre, &chart.jet(centre))) / longest;
            let side = free().max_by(|a, b| length(a).total_cmp(&length(b)))?;
            (height > SHARPNESS * chord).then(|| (height, middle(side)))
        })
    }

    /// Points of a spline, several on each patch, by which a bump is found that lies between a triangle's samples.
    fn probes(&self) -> Vec<(Vec2, Vec3)> {
        let (chart, trim) = (&self.face.chart, &self.face.trim);
        let Some(spline) = chart.spline() else { return Vec::new() };
        let [along, across] = [0, 1].map(|k| {
            let (basis, range) = (&spline.bases[k], trim.corners.map(|corner| corner[k]));
            let (breaks, parts) = (super::outline::breaks(basis, range, chart.periods()[k]), basis.degree.clamp(2, 3));
            let of_span = |span: &[f64]| {
                let [from, to] = [span[0], span[1]];
                (0..parts).map(move |i| from + (to - from) * i as f64 / parts as f64)
            };
            let step = (breaks.len() * parts).div_ceil(MOST_PROBES);
            breaks.windows(2).flat_map(of_span).skip(1).step_by(step).collect::<Vec<f64>>()
        });
        let grid = along.iter().flat_map(|&u| across.iter().map(move |&v| Vec2::new(u, v)));
        grid.map(|at| (at, chart.jet(at).point)).collect()
    }

    /// For each triangle, the probe that is furthest from its plane, if too far.
    fn missed(&self, probes: &[(Vec2, Vec3)]) -> BTreeMap<Facet, (f64, Vec2)> {
        let mut worst = BTreeMap::new();
        if probes.is_empty() {
            return worst;
        }
        let facets = self.region.facets();
        for &(at, point) in probes {
            let is_inside = |facet: &Facet| facets.binary_search_by_key(facet, |own| own.0).is_ok();
            let Some(facet) = self.region.facet_at(at).filter(is_inside) else { continue };
            let Some([a, b, c]) = self.region.corners_of(facet).map(|own| own.0.map(|i| self.points[i])) else {
                continue;
            };
            let is_flat =
                (b - a).cross(&(c - a)).norm() <= SHARPNESS * self.allowance.chord * (b - a).norm().max((c - a).norm());
            let height =
                unit((b - a).cross(&(c - a))).filter(|_| !is_flat).map_or(0.0, |normal| normal.dot(&(point - a)).abs());
            if height > worst.get(&facet).map_or(self.allowance.chord, |own: &(f64, Vec2)| own.0) {
                worst.insert(facet, (height, at));
            }
        }
        worst
    }
}
