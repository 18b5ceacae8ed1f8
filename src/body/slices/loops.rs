//! Makes loops of the links of a section, and measures and nests them.

use nalgebra::Vector2;

use super::crossings::changes_of_side;
use super::{Link, Plane, Stretch};
use crate::body::tree::distance_to;
use crate::error::Result;
use crate::geometry::{Conic, Curve, Frame, Room};
use crate::intersect::Status;
use crate::numeric::quadrature::integral;
use crate::numeric::{Net, Quad, Vec3, box_around, perpendicular};

/// Lengths and areas are found to this share, by halving a span at most this often.
const SHARE: f64 = 1e-7;
const HALVINGS: usize = 8;

/// The share of the tolerance at which curves are first solved for. A conic may use the rest.
const CURVE_ERROR: f64 = 1.0 / 8.0;

/// The section of a model by one plane.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slice {
    /// The plane's distance from the origin, along the unit normal.
    pub height: f64,
    /// Body after body.
    pub loops: Vec<SliceLoop>,
    /// The body and the face of each place where curves may be missing or only roughly right.
    pub unresolved: Vec<[usize; 2]>,
}

impl Slice {
    /// [`Status::Partial`] if anything is unresolved.
    pub fn status(&self) -> Status {
        if self.unresolved.is_empty() { Status::Complete } else { Status::Partial }
    }
}

/// Curves head to tail. Seen against the plane's normal, the material is on their left.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SliceLoop {
    /// The body that it is on.
    pub body: usize,
    /// Whether it ends where it starts, as it does on a closed body.
    pub is_closed: bool,
    /// The innermost closed loop of the same body that is round it, as an index into [`Slice::loops`].
    pub parent: Option<usize>,
    /// Its length.
    pub length: f64,
    /// The area inside it: negative for a hole, and zero unless it is closed.
    pub area: f64,
    /// Each starts exactly where the one before ends.
    pub curves: Vec<SliceCurve>,
}

/// A clamped NURBS curve on one face. Each of its spans is a Bezier curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SliceCurve {
    /// The face that it is on.
    pub face: usize,
    /// Its degree: 1 for a line, 2 for an arc of a circle or an ellipse, and at most 7.
    pub degree: usize,
    /// The full knot vector.
    pub knots: Vec<f64>,
    /// The Euclidean control points.
    pub points: Vec<[f64; 3]>,
    /// Their weights.
    pub weights: Vec<f64>,
    pub(crate) room: Room,
}

impl SliceCurve {
    /// The line, circle or ellipse that it is, if it is one within the tolerance. It is found anew at each call.
    pub fn conic(&self) -> Option<Conic> {
        Conic::of((self.degree, &self.knots), &self.points, Some(&self.weights), self.room)
    }

    /// The same curve as a shape.
    pub fn to_curve(&self) -> Result<Curve> {
        Curve::new(self.degree, &self.knots, &self.points, Some(&self.weights))
    }
}

fn euclidean(&[x, y, z, w]: &Quad) -> Vec3 {
    Vec3::new(x, y, z) / w
}

fn spans(stretches: &[Stretch]) -> impl Iterator<Item = Net<'_>> {
    stretches.iter().flat_map(|own| {
        own.points.windows(own.degree + 1).step_by(own.degree).map(|points| Net { degree: [own.degree, 0], points })
    })
}

/// The chains of links, each with whether it is closed. Those that start at a free edge are followed first.
fn chains(mut links: Vec<Link>, node_count: usize) -> Vec<(Vec<Stretch>, bool)> {
    let (mut leaving, mut surplus) = (vec![smallvec::SmallVec::<[usize; 2]>::new(); node_count], vec![0; node_count]);
    for (index, [start, end]) in links.iter().enumerate().filter_map(|(index, link)| Some((index, link.nodes?))) {
        leaving[start].push(index);
        surplus[start] += 1;
        surplus[end] -= 1;
    }
    let starts: Vec<usize> = links.iter().filter_map(|link| Some(link.nodes?[0])).collect();
    let mut found = Vec::new();
    for &start in starts.iter().filter(|&&node| surplus[node] > 0).chain(&starts) {
        let (mut at, mut stretches) = (start, Vec::new());
        while let Some(link) = leaving[at].pop().map(|index| &mut links[index]) {
            stretches.append(&mut link.stretches);
            at = link.nodes.map_or(start, |nodes| nodes[1]);
            if at == start {
                break;
            }
        }
        found.push((stretches, at == start));
    }
    found.extend(links.into_iter().filter(|link| link.nodes.is_none()).map(|link| (link.stretches, true)));
    found.retain(|chain| !chain.0.is_empty());
    found
}

/// The length of a chain, and the area that it sweeps about its start.
fn measure(stretches: &[Stretch], normal: Vec3) -> [f64; 2] {
    let start = euclidean(&stretches[0].points[0]);
    let of_span = |net: Net| {
        let density = |share: f64| {
            let jet = net.jet([share, 0.0]);
            [
                Vector2::new(jet.tangents[0].norm(), 0.5 * (jet.point - start).cross(&jet.tangents[0]).dot(&normal)),
                Vector2::zeros(),
            ]
        };
        if net.degree[0] == 1 { density(0.5)[0] } else { integral(&density, [0.0, 1.0], (SHARE, 0.0), HALVINGS)[0] }
    };
    spans(stretches).map(of_span).sum::<Vector2<f64>>().into()
}

/// Whether a closed chain goes round a point of its plane.
fn surrounds(stretches: &[Stretch], point: Vec3, normal: Vec3) -> bool {
    let (across, mut turns) = (perpendicular(normal), 0);
    let height = |&[x, y, z, w]: &Quad| (Vec3::new(x, y, z) - point * w).dot(&across);
    let mut is_above = stretches.last().and_then(|last| last.points.last()).is_some_and(|end| height(end) > 0.0);
    for net in spans(stretches) {
        changes_of_side(net.points.iter().map(height).collect(), &mut is_above, &mut |share, rises| {
            if (net.jet([share, 0.0]).point - point).dot(&normal.cross(&across)) > 0.0 {
                turns += if rises { 1 } else { -1 };
            }
        });
    }
    turns != 0
}

/// Adds the loops of one body, laid into the `plane` that was asked for.
pub(super) fn add(
    slice: &mut Slice,
    (body, placement): (usize, &Frame),
    (plane, tolerance): (Plane, f64),
    links: Vec<Link>,
    node_count: usize,
) {
    let mut chains = chains(links, node_count);
    for (stretches, is_closed) in &mut chains {
        // The branches of a track meet only within rounding once they are cut up.
        for i in (1..stretches.len()).chain(is_closed.then_some(0)) {
            let before = &stretches[(i + stretches.len() - 1) % stretches.len()].points;
            stretches[i].points[0] = before[before.len() - 1];
        }
        for point in stretches.iter_mut().flat_map(|stretch| &mut stretch.points) {
            let own = euclidean(point);
            *point = ((own - plane.normal * plane.above(own)) * point[3]).push(point[3]).into();
        }
    }
    let measures: Vec<[f64; 2]> = chains.iter().map(|chain| measure(&chain.0, plane.normal)).collect();
    let boxes: Vec<_> =
        chains.iter().map(|chain| box_around(chain.0.iter().flat_map(|own| &own.points).map(euclidean))).collect();
    let mut by_area: Vec<usize> = (0..chains.len()).filter(|&index| chains[index].1).collect();
    by_area.sort_by(|&a, &b| measures[a][1].abs().total_cmp(&measures[b][1].abs()));
    let first = slice.loops.len();
    for (index, ((stretches, is_closed), &[length, area])) in chains.iter().zip(&measures).enumerate() {
        let point = spans(stretches).next().map_or(boxes[index][0], |net| net.jet([0.5, 0.0]).point);
        let larger = &by_area[by_area.partition_point(|&other| measures[other][1].abs() <= area.abs())..];
        let is_round = |&&other: &&usize| {
            distance_to(&boxes[other], point) <= SHARE * length && surrounds(&chains[other].0, point, plane.normal)
        };
        let parent = larger.iter().filter(|_| *is_closed).find(is_round).map(|other| first + other);
        let curve = |&Stretch { face, degree, ref points }: &Stretch| SliceCurve {
            face,
            degree,
            knots: crate::body::meeting::unit_knots(degree, points.len()),
            points: points.iter().map(|point| placement.point(euclidean(point)).into()).collect(),
            weights: points.iter().map(|point| point[3]).collect(),
            room: Room::left(tolerance, CURVE_ERROR * tolerance),
        };
        let (curves, area) = (stretches.iter().map(curve).collect(), if *is_closed { area } else { 0.0 });
        slice.loops.push(SliceLoop { body, is_closed: *is_closed, parent, length, area, curves });
    }
}
