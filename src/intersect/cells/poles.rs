//! A cell at a pole against a cell that has a normal.
//!
//! Such a wedge has no normal cone, so halving would go on down to the tolerance. But its derivative around
//! the pole is a positive combination of the legs of the other rows, which is enough for the survey's tests.
//! Branches that end at the pole then have no start of their own; they cross a small latitude around it.

use smallvec::SmallVec;

use crate::geometry::{Beyond, Edge, Enclosure};
use crate::intersect::pair::Pair;
use crate::intersect::tolerances::{PLAIN_SINE, POLE_SINE};
use crate::numeric::{Affine, Net, Quad, Vec3};
use crate::search::{Verdict, Visit};

/// A pole that is this exact, for the width of its wedge, turns the derivatives by far less than [`POLE_SINE`],
/// except within a small part of the tolerance.
const EXACTNESS: f64 = POLE_SINE / 1024.0;

/// Nothing if the cells are to be halved like any others. `sweep` and `steep` are the survey's.
pub(super) fn decide(pair: &Pair, visit: &Visit, sweep: Vec3, steep: f64) -> Option<Verdict> {
    let side = usize::from(visit.cells[0].enclosure.normal.is_some());
    let (shape, wedge, other) = (&pair.shapes[side], visit.cells[side], visit.cells[1 - side]);
    let normal = other.enclosure.normal.as_ref().filter(|_| wedge.beside.is_none())?;
    let (pole, axis) = wedge.pole(shape)?;
    let (target, far) = (&pair.shapes[1 - side], pole.at[axis] == 1.0);
    let edge = Edge::new(visit.nets[side], axis, far);
    let point = edge.point(0, 0) + shape.offset;
    // Halving soon parts a pole that is further off than this.
    if normal.spread() > PLAIN_SINE
        || other.enclosure.misses_box([point - target.offset; 2], wedge.enclosure.size() / 64.0)
    {
        return None;
    }
    let outwards = &wedge.enclosure.tangents[axis];
    let around = around(&edge, shape.spline.rational, wedge.error);
    let exactness = EXACTNESS * around.centre.norm() / outwards.longest();
    if !shape.is_outer(pole.patch, axis, far)
        || edge.length() > exactness * pair.tolerance
        || edge.inner().any(|(row, i)| edge.mismatch(row, i) > exactness)
    {
        return None;
    }

    // The sweep's component along normal(a) × normal(b), with the wedge's normal written as a cross product.
    let turning = around.dot(normal) * outwards.along(&sweep, 1.0) - outwards.dot(normal) * around.along(&sweep, 1.0);
    if turning.least() > (steep + POLE_SINE) * around.longest() * outwards.longest() * normal.longest() {
        return Some(Verdict::Settled);
    }
    let sine = |form: &Affine<3>| form.centre.normalize().dot(&normal.centre).abs();
    if sine(&around).max(sine(outwards)) < PLAIN_SINE {
        return None;
    }
    // If every meridian leaves the other cell from a pole that touches it, they share the pole alone.
    let mut foot = target.foot(other.site([0.5; 2]), point, Beyond::Stop).0;
    for k in 0..2 {
        let beyond = f64::from(foot.patch[k]) - f64::from(other.patch[k]);
        (foot.patch[k], foot.at[k]) = (other.patch[k], (foot.at[k] + beyond).clamp(other.lo[k], other.hi[k]));
    }
    if (target.point(foot) - point).norm() > pair.apart() {
        None
    } else if outwards.dot(normal).least() > 4.0 * POLE_SINE * outwards.longest() * normal.longest() {
        Some(Verdict::Settled)
    } else {
        // Halving straight meridians would tighten nothing.
        let is_wide = edge.row_count == 2 || wedge.hi[1 - axis] - wedge.lo[1 - axis] > wedge.hi[axis] - wedge.lo[axis];
        is_wide.then_some(Verdict::Halve { side, axis: 1 - axis })
    }
}

/// Holds a positive multiple of the derivative around the pole, if the weights are a product.
///
/// It is the derivative of the net in which every row is scaled to about the size of the last.
fn around(edge: &Edge, rational: bool, error: f64) -> Affine<3> {
    let (pole, degree) = (edge.point(0, 0), [edge.row_count - 1, edge.row_length - 1]);
    let mut points = SmallVec::<[Quad; 16]>::new();
    for (row, i) in (0..edge.row_count).flat_map(|row| (0..edge.row_length).map(move |i| (row.max(1), i))) {
        let (point, weight) = ((edge.point(row, i) - pole) * (degree[0] as f64 / row as f64), edge.weight(row, i));
        points.push((point * weight).push(weight).into());
    }
    Enclosure::new(Net { degree, points: &points }, rational, 4.0 * degree[0] as f64 * error).tangents[1]
}
