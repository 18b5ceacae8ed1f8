//! Any shape against an implicit surface.
//!
//! In each box of space that matters, a [chart](charts) stands in for the implicit surface, and the
//! ordinary solvers run on it. Charts reach past their boxes, so their borders show in nothing that
//! is kept: each box keeps what lies inside it, and the parts are [stitched](stitch) where they leave.

mod charts;
mod stitch;

use std::sync::Arc;

use super::Intersection;
use super::output::export;
use super::pair::Pair;
use super::solve::graph_of;
use super::tolerances::Distances;
use crate::control::{Control, Meter, Reason};
use crate::error::{Result, require};
use crate::geometry::{Node, Placed, Spline};
use crate::numeric::Vec3;
use crate::search::Block;
use charts::{CHART_ERROR, Cover, Cube, cover};

/// Boxes are cut at these shares along each axis, so that no symmetry puts a feature on a wall or an edge.
const CUTS: [f64; 3] = [0.4861, 0.5173, 0.4729];

/// The work of one chart, in the meter's units.
const CHART_COST: u64 = 4096;

/// A box, and the chart in it of each shape that is implicit.
struct Room {
    cube: Cube,
    charts: [Option<Arc<Spline>>; 2],
}

/// The second shape is implicit, and the first may be.
pub(crate) fn intersect(
    shapes: [&Spline; 2],
    tolerance: f64,
    is_swapped: bool,
    control: &Control,
) -> Result<Intersection> {
    let [a, b] = shapes.map(Spline::bounds);
    let whole = [a[0].add_scalar(-tolerance).sup(&b[0]), a[1].add_scalar(tolerance).inf(&b[1])];
    let whole = if shapes[0].implicit.is_some() { [a[0].sup(&b[0]), a[1].inf(&b[1])] } else { whole };
    require!((whole[1] - whole[0]).max().is_finite(), "both surfaces are unbounded; give one a box");
    let mut outer = Pair::new(shapes[0], shapes[1], tolerance)?;
    if shapes[0].implicit.is_some() {
        outer.origin = (whole[0] + whole[1]) * 0.5;
    } else {
        outer.origin = shapes[0].origin;
        outer.shapes[0].offset = Vec3::zeros();
    }
    let far = whole[0].abs().sup(&whole[1].abs()).norm();
    let rounding = 4.0 * f64::EPSILON * far;
    Distances::new(tolerance, 16.0 * rounding)?;
    outer.export_error = rounding + CHART_ERROR * tolerance;

    let (mut rooms, mut is_complete) = (Vec::new(), true);
    let mut pending = Vec::from_iter(
        (0..3).all(|k| whole[0][k] <= whole[1][k]).then_some(Room { cube: whole, charts: [None, None] }),
    );
    let meter = &mut control.meter(4);
    while let Some(room) = pending.pop() {
        is_complete &= divide(shapes, room, tolerance, meter, &mut pending, &mut rooms);
    }

    // The charts' error must take nothing from the distance within which shapes surely touch.
    let distances = Distances::new(tolerance * (1.0 + 2.0 * CHART_ERROR), rounding)?;
    let pair_of = |room| {
        pair_in(room, shapes, Pair { distances, export_error: rounding + 2.0 * CHART_ERROR * tolerance, ..outer })
    };
    let pairs: Vec<Pair> = rooms.iter().map(pair_of).collect();
    let share = Control { work: control.work.div_ceil(pairs.len().clamp(1, 16) as u64), ..control.for_task() };
    let graphs = control.map(&pairs, |pair| graph_of(pair, &share));
    let cubes = rooms.iter().map(|room| room.cube.map(|corner| corner - outer.origin));
    let is_cut_by_box = (0..3).any(|k| a[0][k] < b[0][k] || a[1][k] > b[1][k]);
    let parts = pairs.iter().zip(cubes).zip(graphs).map(|((pair, cube), graph)| (pair, cube, graph)).collect();
    let mut graph = stitch::stitch(&outer, whole.map(|corner| corner - outer.origin), parts, meter);
    // Where a box cuts a region, nothing traces that part of its boundary.
    if !is_complete || is_cut_by_box && !graph.areas.is_empty() {
        graph.unresolved.push(Block::of_whole(&outer.shapes).open(Reason::Topology));
    }
    graph.blame(meter);
    Ok(export(&outer, graph, is_swapped, control))
}

fn pair_in<'a>(room: &'a Room, shapes: [&'a Spline; 2], like: Pair<'a>) -> Pair<'a> {
    let placed = |spline: &'a Spline| Placed::new(spline, spline.origin - like.origin, like.resolution());
    Pair { shapes: [0, 1].map(|side| placed(room.charts[side].as_deref().unwrap_or(shapes[side]))), ..like }
}

/// Drops a room, completes it or halves it. False if it has to stay undecided, as at a singular point of a surface.
fn divide(
    shapes: [&Spline; 2],
    mut room: Room,
    tolerance: f64,
    meter: &mut Meter,
    pending: &mut Vec<Room>,
    done: &mut Vec<Room>,
) -> bool {
    let [lo, hi] = room.cube;
    let mut is_covered = true;
    for (shape, chart) in shapes.iter().zip(&mut room.charts).filter(|(_, chart)| chart.is_none()) {
        match shape
            .implicit
            .as_deref()
            .map(|implicit| meter.spend(CHART_COST).then(|| cover(implicit, [lo, hi], tolerance)))
        {
            None if reaches(shape, shape.hierarchy(), [lo - shape.origin, hi - shape.origin], tolerance) => {}
            None | Some(Some(Cover::Absent)) => return true,
            Some(Some(Cover::Chart(found))) => *chart = Some(found),
            Some(Some(Cover::Unknown)) => is_covered = false,
            Some(None) => return false,
        }
    }
    if is_covered {
        done.push(room);
        return meter.keep::<Spline>(16);
    }
    let axis = (hi - lo).imax();
    let (mut below, mut above) = (room.cube, room.cube);
    below[1][axis] = lo[axis] + CUTS[axis] * (hi[axis] - lo[axis]);
    above[0][axis] = below[1][axis];
    let is_wide = hi[axis] - lo[axis] > 64.0 * tolerance;
    pending
        .extend([above, below].into_iter().filter(|_| is_wide).map(|cube| Room { cube, charts: room.charts.clone() }));
    is_wide
}

/// Whether a block of a shape may come within `margin` of a box in its coordinates.
fn reaches(shape: &Spline, node: &Node, cube @ [lo, hi]: Cube, margin: f64) -> bool {
    if (0..3).any(|k| node.lo[k] - hi[k] > margin || lo[k] - node.hi[k] > margin) {
        return false;
    }
    if node.is_patch() {
        return !shape.patch(node.first).enclosure.misses_box(cube, margin);
    }
    node.children(shape).iter().any(|child| reaches(shape, child, cube, margin))
}
