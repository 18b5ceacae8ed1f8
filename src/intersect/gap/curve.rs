//! A polynomial model of the gap between a piece of a curve and a shape that it runs close to.
//!
//! Hulls would have to be as flat as the gap is narrow. The model converges at eighth order instead:
//! the curve is projected onto the shape along a fixed direction, and both are interpolated with a
//! proved error. What is left is the zones in which one polynomial is near zero.

use nalgebra::Vector2;
use smallvec::SmallVec;

use crate::certify::{curve_error, net_error};
use crate::geometry::{Continued, Images, PatchId, Projection, Site};
use crate::intersect::pair::{Pair, Sites};
use crate::numeric::chebyshev::{OPEN, ORDER};
use crate::numeric::roots::{bracketed, sign_changes};
use crate::numeric::{Affine, Interval, Vec3, basis, perpendicular, rounding, split_points, unit, value_at};
use crate::search::Cell;

type Vec2 = Vector2<f64>;

/// The target's tangents or normals stay within this cosine of the direction of the model.
const LEAST_COSINE: f64 = 0.5;

pub(crate) struct Gap {
    patches: [PatchId; 2],
    /// The range of the curve's patch. It is a little wider than the cell, so that a touch at a cut is inside it.
    range: [f64; 2],
    /// Whether the curve itself ends where the range starts, and where it ends.
    is_end: [bool; 2],
    /// The target's parameters, and the main component of the gap.
    feet: [Vec2; ORDER],
    heights: [f64; ORDER],
    /// Where the height is beyond this, the curve is proved too far from the target's cell for any other test to find a contact.
    level: f64,
    /// A bound on the difference between the height and the gap.
    pub error: f64,
}

/// A range of the model's parameter outside which the height is beyond its level.
pub(crate) struct Zone {
    pub ends: [f64; 2],
    /// The part of it outside which the gap only opens.
    pub core: [f64; 2],
    /// The one place in it at which the gap turns, or else vanishes or the curve ends, and whether it turns.
    pub point: Option<(f64, bool)>,
}

/// A lower bound on the cosine between the vectors of a form and a unit `axis`.
fn least_cosine<const N: usize>(form: &Affine<N>, axis: Vec3) -> f64 {
    let (first, along) = (perpendicular(axis), form.along(&axis, 1.0).least());
    let [x, y] = [first, axis.cross(&first)].map(|across| form.along(&across, 1.0).most());
    along / (along * along + x * x + y * y).sqrt() * (1.0 - rounding(32))
}

fn longest(vectors: [Vec3; ORDER]) -> Vec3 {
    let squares = vectors.map(|vector| vector.norm_squared());
    vectors[(1..ORDER).fold(0, |best, own| if squares[own] > squares[best] { own } else { best })]
}

impl Gap {
    /// Nothing unless the target is a graph along one direction wherever the curve lies over it.
    pub fn new(pair: &Pair, [curve, target]: [&Cell; 2]) -> Option<Self> {
        let (is_curve, width) = (pair.shapes[1].spline.is_curve(), curve.hi[0] - curve.lo[0]);
        let spare = (width / 16.0).max((2.0 * width).min(1.0 / 128.0));
        let range = [(curve.lo[0] - spare).max(0.0), (curve.hi[0] + spare).min(1.0)];
        let own = |share: f64| (range[0] + (range[1] - range[0]) * share).min(range[1]);
        let points = pair.shapes[0].points(curve.patch, &[OPEN.nodes.map(own), [0.0; ORDER]]);
        let (feet, images) = project(pair, &points, target)?;
        let (points, feet, images) = (OPEN.apply(points), OPEN.apply(feet), OPEN.apply(images));

        let region = [0, 1].map(|k| {
            feet.iter().fold(Interval::new(target.lo[k], target.hi[k]), |all, at| all.hull(Interval::point(at[k])))
        });
        let under = Continued::new(pair.shapes[1].spline, target.patch, region)?;
        let axis = unit(target.enclosure.faces[if is_curve { 0 } else { 2 }])?;
        let cosine = if is_curve {
            least_cosine(&under.enclosure.tangents[0], axis)
        } else {
            least_cosine(&under.enclosure.normal?, axis)
        };
        let within =
            feet.map(|at| [0, 1].map(|k| ((at[k] - region[k].lo) / (region[k].hi - region[k].lo)).clamp(0.0, 1.0)));
        let remainder = net_error(&pair.shapes[1], under.net(), under.error, &images, &within)
            .filter(|_| cosine >= LEAST_COSINE)?
            + curve_error(
                &pair.shapes[0],
                curve.patch,
                &points,
                &std::array::from_fn(|i| [own(i as f64 / (ORDER - 1) as f64), 0.0]),
            );

        let gaps: [Vec3; ORDER] = std::array::from_fn(|i| points[i] - images[i]);
        let widest = longest(gaps);
        let up =
            if is_curve { unit(axis.cross(&widest).cross(&axis)).unwrap_or_else(|| perpendicular(axis)) } else { axis };
        let aside = longest(gaps.map(|gap| gap - up * gap.dot(&up))).norm();
        // Only what slides along the target can bring the shapes closer than the height says.
        let sliding = if is_curve { gaps.iter().map(|gap| gap.dot(&axis).abs()).fold(0.0, f64::max) } else { aside };
        let remainder = remainder + rounding(128) * widest.norm();
        let level = (pair.close() + remainder + sliding) / cosine;
        let (patches, heights) = ([curve.patch, target.patch], gaps.map(|gap| gap.dot(&up)));
        let is_end =
            [0, 1].map(|end| range[end] == end as f64 && pair.shapes[0].neighbour(curve.patch, 0, end == 1).is_none());
        level.is_finite().then_some(Self { patches, range, is_end, feet, heights, level, error: remainder + aside })
    }

    /// The parameter of the curve's patch.
    pub fn on_curve(&self, t: f64) -> f64 {
        if t >= 1.0 { self.range[1] } else { self.range[0] + (self.range[1] - self.range[0]) * t }
    }

    /// The target's may lie outside its patch.
    pub fn sites(&self, t: f64) -> Sites {
        let foot: Vec2 = self.feet.iter().zip(basis::<ORDER>(t)).map(|(at, weight)| at * weight).sum();
        [Site { patch: self.patches[0], at: [self.on_curve(t), 0.0] }, Site { patch: self.patches[1], at: foot.into() }]
    }

    /// The zones in order; nothing if the rest could not be proved beyond the level.
    pub fn zones(&self, noise: f64) -> Option<SmallVec<[Zone; 2]>> {
        let (height, brim) = (|t: f64| value_at(&self.heights, t), 1.08 * self.level);
        let turns = sign_changes::<{ ORDER - 1 }>(
            std::array::from_fn(|i| self.heights[i + 1] - self.heights[i]),
            noise / 1024.0,
        );
        // The ends, the turns and the zeros, between which the size of the height is monotone.
        let mut marks = SmallVec::<[(f64, f64, bool); 8]>::from_slice(&[(0.0, self.heights[0], false)]);
        for t in turns.into_iter().chain([1.0]) {
            let ((before, was, _), is) = (marks[marks.len() - 1], height(t));
            if was * is < 0.0 {
                marks.push((
                    bracketed([(before, was), (t, is)], height, |value| value.abs() <= noise / 16.0),
                    0.0,
                    false,
                ));
            }
            marks.push((t, is, t < 1.0));
        }
        // The root straightens the parabola next to a turn.
        let brink = |(inside, low, _): (f64, f64, bool), (outside, high, _): (f64, f64, bool)| {
            let excess = |value: f64| ((value - low) / (brim.copysign(high) - low)).max(0.0).sqrt() - 1.0;
            bracketed(
                [(inside, -1.0), (outside, excess(high))],
                |t| excess(height(t)),
                |excess| excess.abs() <= 1.0 / 128.0,
            )
        };

        let (mut zones, mut next, mut cleared) = (SmallVec::new(), 0, 0.0);
        for run in marks.chunk_by(|a, b| (a.1.abs() <= brim) == (b.1.abs() <= brim)) {
            let (first, last) = (next, next + run.len() - 1);
            next = last + 1;
            if run[0].1.abs() > brim {
                continue;
            }
            let outer = [first.checked_sub(1).map(|i| marks[i]), marks.get(next).copied()];
            let ends = [
                outer[0].map_or(0.0, |mark| brink(marks[first], mark)),
                outer[1].map_or(1.0, |mark| brink(marks[last], mark)),
            ];
            let (least, most) = run
                .iter()
                .filter(|mark| mark.2)
                .fold((brim, -brim), |(least, most), mark| (mark.1.min(least), mark.1.max(most)));
            let at_end = |end: usize, (t, height, _): (f64, f64, bool)| {
                (self.is_end[end] && run.iter().all(|mark| (mark.1 - height).abs() <= noise)).then_some((t, false))
            };
            let point = match outer {
                [Some(before), Some(after)] if most - least <= noise => {
                    let is_turn = before.1 * after.1 > 0.0;
                    let mut places = run.iter().filter(|mark| mark.2 == is_turn);
                    places
                        .nth(places.clone().count() / 2)
                        .map(|mark| (if is_turn { mark.0 } else { self.flattest(mark.0, ends) }, is_turn))
                }
                [None, Some(_)] => at_end(0, marks[first]),
                [Some(_), None] => at_end(1, marks[last]),
                _ => None,
            };
            self.is_clear([std::mem::replace(&mut cleared, ends[1]), ends[0]])
                .then(|| zones.push(Zone { ends, core: [marks[first].0, marks[last].0], point }))?;
        }
        self.is_clear([cleared, 1.0]).then_some(zones)
    }

    /// A zero of the height, or an inflection between `ends` that is in touch and much flatter. Next to one, the
    /// model's error moves the zero to where it seems to be a crossing.
    fn flattest(&self, zero: f64, [lo, hi]: [f64; 2]) -> f64 {
        let slopes: [f64; ORDER - 1] = std::array::from_fn(|i| self.heights[i + 1] - self.heights[i]);
        let bends: [f64; ORDER - 2] = std::array::from_fn(|i| slopes[i + 1] - slopes[i]);
        let is_flat = |&t: &f64| {
            (lo..hi).contains(&t)
                && value_at(&self.heights, t).abs() <= 0.5 * self.level
                && value_at(&slopes, t).abs() <= 0.25 * value_at(&slopes, zero).abs()
        };
        let may_inflect = value_at(&bends, lo) * value_at(&bends, hi) < 0.0;
        let inflections = may_inflect.then(|| sign_changes(bends, self.level / 1024.0));
        inflections.into_iter().flatten().find(is_flat).unwrap_or(zero)
    }

    fn is_clear(&self, [lo, hi]: [f64; 2]) -> bool {
        lo >= hi || is_beyond(split_points(split_points(self.heights, hi)[0], lo / hi)[1], self.level, 24)
    }
}

fn is_beyond(heights: [f64; ORDER], level: f64, depth: u32) -> bool {
    let is_out = |height: &f64| height * heights[0].signum() > level;
    heights.iter().all(is_out)
        || depth > 0
            && is_out(&heights[0])
            && is_out(&heights[ORDER - 1])
            && split_points(heights, 0.5).into_iter().all(|half| is_beyond(half, level, depth - 1))
}

/// The parameters and points of the target that have the same coordinates along its chords as `points`.
fn project(pair: &Pair, points: &[Vec3; ORDER], target: &Cell) -> Option<([Vec2; ORDER], [Vec3; ORDER])> {
    let shape = &pair.shapes[1];
    let middle = target.site([0.5, if shape.spline.is_curve() { 0.0 } else { 0.5 }]);
    let Images { points, at } =
        Projection::new(shape.patch(target.patch).net(), &target.enclosure, middle.at, pair.interpolated())
            .of(&std::array::from_fn(|k| std::array::from_fn(|i| points[i][k] - shape.offset[k])))?;
    let image = |i: usize| Vec3::new(points[0][i], points[1][i], points[2][i]) + shape.offset;
    Some((std::array::from_fn(|i| Vec2::new(at[0][i], at[1][i])), std::array::from_fn(image)))
}
