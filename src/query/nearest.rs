//! The closest point of a shape, by branch and bound.
//!
//! Over a cell the squared distance is a quotient of two polynomials, so the least quotient of
//! their Bernstein coefficients bounds it. That is exact where the distance is constant, as from
//! the centre of a sphere, where a bound from hulls would need cells as flat as the tolerance.

use crate::api::{Context, Tolerance};
use crate::control::Meter;
use crate::error::{Result, require};
use crate::geometry::{MAX_COORDINATE, Node, Placed, Shape, Site, Spline};
use crate::intersect::Status;
use crate::intersect::tolerances::Distances;
use crate::numeric::{Net, Vec3, binomials, rounding};
use crate::search::Forest;

/// The point of a shape that is closest to a given one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Closest {
    /// The point of the shape.
    pub xyz: [f64; 3],
    /// Its parameters; on a curve the second is zero.
    pub parameters: [f64; 2],
    /// Its distance from the given point.
    pub distance: f64,
    /// [`Status::Complete`] if it is proved that no point of the shape is closer by more than the tolerance.
    pub status: Status,
}

impl Context {
    /// The point of the whole shape that is closest to `point`. Of several that are equally close
    /// within the tolerance, it is always the same one.
    pub fn closest_point(&self, shape: &dyn Shape, point: [f64; 3], tolerance: Tolerance) -> Result<Closest> {
        let spline = shape.opaque().0.parametric("shape")?;
        let target = Target::new(spline, point, tolerance)?;
        Ok(self.controlled(|control| target.closest_on(spline, &mut control.meter(1))))
    }

    /// [`Self::closest_point`] for each of `points`, on the context's threads. The budgets hold for each point.
    pub fn closest_points(&self, shape: &dyn Shape, points: &[[f64; 3]], tolerance: Tolerance) -> Result<Vec<Closest>> {
        let spline: &Spline = shape.opaque().0.parametric("shape")?;
        let target = |(i, &point): (usize, &[f64; 3])| {
            Target::new(spline, point, tolerance).map_err(|error| error.within(format_args!("points[{i}]")))
        };
        let targets = points.iter().enumerate().map(target).collect::<Result<Vec<_>>>()?;
        Ok(self.controlled(|control| control.map(&targets, |target| target.closest_on(spline, &mut control.meter(1)))))
    }
}

/// A checked point in a shape's own coordinates.
struct Target {
    point: Vec3,
    distances: Distances,
}

impl Target {
    fn new(spline: &Spline, point: [f64; 3], tolerance: Tolerance) -> Result<Self> {
        require!(
            point.iter().all(|x| x.abs() <= MAX_COORDINATE),
            "point = {point:?} is not finite, or above {MAX_COORDINATE:e}"
        );
        let point = Vec3::from(point) - spline.origin;
        let noise = spline.rounding.max(rounding(8) * point.norm()).max(rounding(1) * spline.origin.norm());
        Ok(Self { point, distances: Distances::new(tolerance.distance(), noise)? })
    }

    fn closest_on(&self, spline: &Spline, meter: &mut Meter) -> Closest {
        let shape = Placed::alone(spline, self.distances.resolution());
        let (site, distance, is_complete) = nearest(shape, self.point, Site::default(), self.distances, meter);
        let status = if is_complete { Status::Complete } else { Status::Partial };
        Closest { xyz: (shape.point(site) + spline.origin).into(), parameters: spline.global(site), distance, status }
    }
}

/// The site that is closest to `point`, its distance, and whether it is proved that none is closer by more than
/// [`Distances::touch`]. The shape is in its own coordinates, and `start` is the site to beat.
pub(crate) fn nearest(
    shape: Placed,
    point: Vec3,
    start: Site,
    distances: Distances,
    meter: &mut Meter,
) -> (Site, f64, bool) {
    let (best, forest) = ((start, (shape.point(start) - point).norm()), Forest::new(shape));
    let mut search =
        Search { shape, point, distances, forest, best, sums: Vec::new(), meter: *meter, is_complete: true };
    search.in_node(shape.spline.hierarchy());
    search.polish(search.best.0);
    *meter = search.meter;
    (search.best.0, search.best.1, search.is_complete)
}

/// Sets `sums` to the numerators and denominators of the coefficients of a net's squared distance from `point`.
pub(crate) fn squared_distances(Net { degree: [p, q], points }: Net, point: Vec3, sums: &mut Vec<[f64; 2]>) {
    let scaled: smallvec::SmallVec<[(Vec3, f64, usize); 16]> = (points.iter().enumerate())
        .map(|(index, &[x, y, z, w])| {
            let (i, j) = (index / (q + 1), index % (q + 1));
            let factor = binomials(p)[i] * binomials(q)[j];
            ((Vec3::new(x, y, z) - point * w) * factor, w * factor, i * (2 * q + 1) + j)
        })
        .collect();
    sums.clear();
    sums.resize((2 * p + 1) * (2 * q + 1), [0.0; 2]);
    for (count, (first, first_weight, first_place)) in scaled.iter().enumerate() {
        for (index, (second, weight, place)) in scaled[..=count].iter().enumerate() {
            let (sum, times) = (&mut sums[first_place + place], if index == count { 1.0 } else { 2.0 });
            *sum = [sum[0] + times * first.dot(second), sum[1] + times * first_weight * weight];
        }
    }
}

struct Search<'a, 'b> {
    shape: Placed<'a>,
    point: Vec3,
    distances: Distances,
    forest: Forest<'a>,
    best: (Site, f64),
    /// Room for the coefficients of the squared numerator and weight.
    sums: Vec<[f64; 2]>,
    meter: Meter<'b>,
    is_complete: bool,
}

impl Search<'_, '_> {
    fn may_improve(&self, least: f64) -> bool {
        least < self.best.1 - self.distances.touch()
    }

    fn in_node(&mut self, node: &Node) {
        if node.is_patch() {
            let root = self.forest.root(node.first);
            let least = self.least_distance(root);
            return self.in_cell(root, least, true);
        }
        let least = |node: &Node| (self.point.sup(&node.lo).inf(&node.hi) - self.point).norm();
        let mut children = node.children(self.shape.spline).each_ref().map(|child| (least(child), child));
        children.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least, child) in children {
            if self.may_improve(least) {
                self.in_node(child);
            }
        }
    }

    fn in_cell(&mut self, id: usize, least: f64, is_root: bool) {
        let cell = self.forest.cell(id);
        let (middle, length) =
            (cell.site([0.5, if self.shape.spline.is_curve() { 0.0 } else { 0.5 }]), cell.enclosure.length);
        let (axis, cost) =
            (usize::from(length[1] > length[0]), 1 + self.forest.net(id).points.len().pow(2) as u64 / 64);
        let is_narrowest = cell.is_narrowest(axis);
        if self.may_improve(least) && (is_root || (self.shape.point(middle) - self.point).norm() < self.best.1) {
            self.polish(middle);
        }
        if !self.may_improve(least) {
            return;
        }
        if is_narrowest || !self.meter.spend(cost) {
            self.is_complete = false;
            return;
        }
        // The halves that raise the bound most are taken, so that a ridge of equal distances is not cut along.
        let axis = if self.shape.spline.is_curve() { 0 } else { self.rougher_axis(id).unwrap_or(axis) };
        let (first, is_kept) = self.forest.halves(id, axis);
        let mut halves = [first, first + 1].map(|half| (self.least_distance(half), half));
        halves.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least, half) in halves {
            self.in_cell(half, least, false);
        }
        if !is_kept {
            self.forest.truncate(first);
        }
    }

    /// The parameter along which the squared distance's coefficients vary most, unless the cell is already much shorter along it.
    fn rougher_axis(&mut self, id: usize) -> Option<usize> {
        self.least_distance(id);
        let (width, cell) = (2 * self.shape.spline.degree()[1] + 1, self.forest.cell(id));
        let value = |index: usize| self.sums[index][0] / self.sums[index][1];
        let change = |step: usize| {
            (step..self.sums.len())
                .filter(|i| step > 1 || i % width > 0)
                .map(|i| (value(i) - value(i - step)).abs())
                .fold(0.0, f64::max)
        };
        let axis = usize::from(change(1) > change(width));
        (cell.enclosure.length[axis] > self.distances.negligible() && !cell.is_narrowest(axis)).then_some(axis)
    }

    /// A proved lower bound on the distance to a cell.
    fn least_distance(&mut self, id: usize) -> f64 {
        let (net, cell) = (self.forest.net(id), self.forest.cell(id));
        squared_distances(net, self.point, &mut self.sums);
        let furthest = (cell.enclosure.hull.centre - self.point).norm() + cell.enclosure.hull.spread();
        let square = self.sums.iter().map(|sum| sum[0] / sum[1]).fold(f64::INFINITY, f64::min)
            - rounding(net.points.len() + 8) * furthest * furthest;
        square.max(0.0).sqrt() - cell.error - rounding(2) * (self.point.norm() + self.shape.spline.radius)
    }

    /// Descends from `site` within its patch by Newton's method, and keeps the result if it is the best.
    fn polish(&mut self, mut site: Site) {
        let (shape, point, dimension) = (self.shape, self.point, self.shape.spline.dimension());
        let gradient = |site: Site| {
            let jet = shape.jet(site);
            (jet, jet.tangents.map(|tangent| tangent.dot(&(jet.point - point))))
        };
        let (mut jet, mut slope) = gradient(site);
        for _ in 0..32 {
            let held = [0, 1].map(|k| k >= dimension || site.at[k] == f64::from(slope[k] < 0.0));
            let mut hessian = [[1.0, 0.0], [0.0, 1.0]];
            for k in (0..2).filter(|&k| !held[k]) {
                let mut beside = site;
                beside.at[k] += f64::EPSILON.sqrt();
                let there = gradient(beside).1;
                hessian[k] = [0, 1].map(|l| if held[l] { 0.0 } else { (there[l] - slope[l]) / f64::EPSILON.sqrt() });
            }
            let ([[a, b], [_, c]], [s, t]) = (hessian, [0, 1].map(|k| if held[k] { 0.0 } else { slope[k] }));
            let mut step = match a * c - b * b {
                determinant if a > 0.0 && determinant > 0.0 => {
                    [(b * t - c * s) / determinant, (b * s - a * t) / determinant]
                }
                _ => shape.least_squares(&jet.tangents, point - jet.point, held),
            };
            // Near the minimum the distance no longer shows the progress that Newton's method makes.
            let allowed = (jet.point - point).norm() + rounding(4) * (point.norm() + shape.spline.radius);
            let closer = (0..12).find_map(|_| {
                let next = Site { at: [site.at[0] + step[0], site.at[1] + step[1]], ..site }.clamped();
                step = step.map(|part| part / 4.0);
                Some((next, gradient(next))).filter(|(_, there)| (there.0.point - point).norm() <= allowed)
            });
            let Some((next, there)) = closer else { break };
            let travel = (there.0.point - jet.point).norm();
            (site, (jet, slope)) = (next, there);
            if travel <= self.distances.negligible() {
                break;
            }
        }
        let distance = (jet.point - point).norm();
        if distance <= self.best.1 {
            self.best = (site, distance);
        }
    }
}
