//! The places where two surfaces have one normal line, as roots of a polynomial system.

use crate::control::Meter;
use crate::geometry::Placed;
use crate::numeric::{Affine, Certainty, Interval, Net, Tensor, Vec3, polyhedron};
use crate::search::{Block, Forest, Verdict, Visit, candidates, descend};

/// Cells go to the solver once their normals vary by less than this angle; before, hulls prune faster.
const SOLVER_ANGLE: f64 = 1.0 / 16.0;

/// After this many cells of two patches, their collinear normals are taken not to be isolated.
const MOST_SOLVES: usize = 256;

/// Boxes of about `resolution` in space that hold every such place at which the surfaces are within `distance`.
pub(crate) fn collinear_normals(
    shapes: &[Placed; 2],
    distance: f64,
    resolution: f64,
    meter: &mut Meter,
) -> Vec<(Block, Certainty)> {
    let (mut found, mut unresolved, mut forests) = (Vec::new(), Vec::new(), shapes.map(Forest::new));
    let shift = shapes[1].offset - shapes[0].offset;
    for candidate in candidates(shapes, distance, meter, &mut unresolved) {
        let mut solves = 0;
        let decide = |visit: &Visit, meter: &mut Meter| {
            if is_excluded(visit, shift) {
                return Verdict::Settled;
            }
            let spread = visit.cells.map(|cell| cell.enclosure.normal.map_or(f64::INFINITY, |normal| normal.spread()));
            let side = usize::from(spread[1] > spread[0]);
            if spread[side] > SOLVER_ANGLE && visit.cells[side].beside.is_none() {
                return visit.split(side);
            }
            solves += 1;
            if solves > MOST_SOLVES || spread[side].is_infinite() {
                return Verdict::Undecided;
            }
            let shares: Vec<f64> =
                visit.cells.iter().flat_map(|cell| cell.enclosure.length.map(|length| resolution / length)).collect();
            for (region, certainty) in polyhedron::solve(&equations(shapes, visit, shift), &shares, meter) {
                let corners = |side: usize| {
                    [[region[2 * side].lo, region[2 * side + 1].lo], [region[2 * side].hi, region[2 * side + 1].hi]]
                };
                found.push((
                    Block([0, 1].map(|side| corners(side).map(|at| visit.cells[side].site(at).clamped()))),
                    certainty,
                ));
                solves += if certainty == Certainty::Unresolved { MOST_SOLVES } else { 0 };
            }
            Verdict::Settled
        };
        unresolved.extend(descend(forests.each_mut().into(), &candidate, distance, meter, decide));
    }
    found.extend(unresolved.into_iter().map(|open| (open.block, Certainty::Unresolved)));
    found
}

/// Whether some tangent of the cells is proved not to be at right angles to the other's normal, or to the gap.
fn is_excluded(visit: &Visit, shift: Vec3) -> bool {
    let [a, b] = visit.cells.map(|cell| &cell.enclosure);
    let ([s, t, m], [u, v, n]) = (a.hull.terms, b.hull.terms);
    let gap = Affine::new(b.hull.centre + shift - a.hull.centre, [s, t, m, u, v, n], a.hull.error() + b.hull.error());
    let leans = |tangent: &Affine<3>, normal: &Option<Affine<2>>| {
        tangent.dot(&gap).least() > 0.0 || normal.is_some_and(|normal| tangent.dot(&normal).least() > 0.0)
    };
    a.tangents.iter().any(|tangent| leans(tangent, &b.normal))
        || b.tangents.iter().any(|tangent| leans(tangent, &a.normal))
}

/// The first normal is at right angles to the second's tangents, and the gap to the first's.
fn equations(shapes: &[Placed; 2], visit: &Visit, shift: Vec3) -> Vec<Tensor> {
    let centre = visit.cells[0].enclosure.hull.centre;
    let [a, b] = [(0, -centre), (1, shift - centre)].map(|(side, offset)| {
        let Net { degree, points } = visit.nets[side];
        let mut degrees = [0; 6];
        degrees[2 * side..][..2].copy_from_slice(&degree);
        let coordinate = |&[x, y, z, w]: &[f64; 4], k: usize| match k {
            3 => Interval::point(w),
            _ => (Interval::point([x, y, z][k]) + Interval::point(offset[k]) * Interval::point(w))
                .widened(2.0 * visit.cells[side].error * w),
        };
        [0, 1, 2, 3]
            .map(|k| Tensor { degrees, coefficients: points.iter().map(|point| coordinate(point, k)).collect() })
    });
    let tangent = |net: &[Tensor; 4], axis: usize| {
        [0, 1, 2].map(|k| match shapes[axis / 2].spline.rational {
            true => net[k].derivative(axis).times(&net[3]).minus(&net[k].times(&net[3].derivative(axis))),
            false => net[k].derivative(axis),
        })
    };
    let dot = |x: &[Tensor; 3], y: &[Tensor; 3]| {
        (1..3).fold(x[0].times(&y[0]), |sum, k| sum.plus(Interval::point(1.0), &x[k].times(&y[k])))
    };
    let [u, v] = [tangent(&a, 0), tangent(&a, 1)];
    let normal = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| u[i].times(&v[j]).minus(&u[j].times(&v[i])));
    let gap = [0, 1, 2].map(|k| a[k].times(&b[3]).minus(&b[k].times(&a[3])));
    vec![dot(&normal, &tangent(&b, 2)), dot(&normal, &tangent(&b, 3)), dot(&gap, &u), dot(&gap, &v)]
}
