//! The lines at which a shape ends or may not be smooth: borders, seams and creases.

use smallvec::{SmallVec, smallvec};

use super::patch::euclidean;
use super::{Basis, Site, Spline};
use crate::numeric::{Quad, Vec3, Vec4, restrict, trim};

/// A knot line at which the control net turns by less than this angle is not searched on its own;
/// tests on normals allow for its angle instead.
const SMOOTH_ANGLE: f64 = 1.0 / (1 << 26) as f64;

/// A curve of a surface along which one parameter is held.
#[derive(Debug)]
pub(crate) struct Line {
    /// The parameter that is held.
    pub axis: usize,
    /// The span in which it is held, and its value there.
    span: u32,
    at: f64,
    pub curve: Spline,
}

impl Line {
    /// The line at which span `index` starts, or the far border if that is the number of spans.
    pub fn new(surface: &Spline, axis: usize, index: u32) -> Self {
        let is_far_border = index == surface.bases[axis].span_count();
        Self::within(surface, axis, index - u32::from(is_far_border), f64::from(is_far_border))
    }

    pub fn within(surface: &Spline, axis: usize, span: u32, at: f64) -> Self {
        let (held, running) = (&surface.bases[axis], &surface.bases[1 - axis]);
        let (mut first, mut counts) = ([0; 2], [running.point_count(); 2]);
        (first[axis], counts[axis]) = (held.first_point(span), held.degree + 1);
        let (mut strip, degree) = (SmallVec::<[Quad; 32]>::new(), counts.map(|count| count - 1));
        surface.rows(first, counts).for_each(|row| strip.extend_from_slice(row));
        trim(degree, &mut strip, axis, held.window(span), held.range(span));
        if at > 0.0 {
            restrict(degree, &mut strip, axis, [0.0, at]);
        }
        let steps = [counts[1], 1];
        let start = usize::from(at > 0.0) * held.degree * steps[axis];
        let points = (0..running.point_count()).map(|i| strip[start + i * steps[1 - axis]]).collect();
        Self { axis, span, at, curve: surface.derived([running.clone(), Basis::constant()], points) }
    }

    /// The site of the surface at a site of the curve.
    pub fn lift(&self, on_curve: Site) -> Site {
        let mut site = Site { patch: [on_curve.patch[0]; 2], at: [on_curve.at[0]; 2] };
        (site.patch[self.axis], site.at[self.axis]) = (self.span, self.at);
        site
    }

    /// The index of the knot line that it is, counted from the near border.
    pub fn index(&self) -> u32 {
        self.span + u32::from(self.is_far_border())
    }

    pub fn is_border(&self, surface: &Spline) -> bool {
        self.index() == 0 || self.index() == surface.bases[self.axis].span_count()
    }

    /// The longest side of a box that holds it.
    pub fn extent(&self) -> f64 {
        self.curve.hierarchy().extent()
    }

    /// Whether it is where the held parameter ends.
    pub fn is_far_border(&self) -> bool {
        self.at == 1.0
    }
}

#[derive(Debug)]
pub(super) struct Lines {
    lines: Vec<Line>,
    /// For each parameter, the indices of the lines that hold it, rising.
    indices: [SmallVec<[u32; 4]>; 2],
    seam_gap: [f64; 2],
    kink: f64,
}

impl Lines {
    fn of_curve(curve: &Spline) -> Self {
        let start = curve.patch([0, 0]).net().corners()[0][0];
        let end = curve.patch([curve.bases[0].span_count() - 1, 0]).net().corners()[1][0];
        let indices = curve.bases.each_ref().map(|basis| smallvec![0, basis.span_count()]);
        Self {
            lines: Vec::new(),
            indices,
            seam_gap: [(euclidean(&start) - euclidean(&end)).norm(), f64::INFINITY],
            kink: 0.0,
        }
    }

    fn of_surface(surface: &Spline) -> Self {
        let mut found =
            Self { lines: Vec::with_capacity(4), indices: Default::default(), seam_gap: [f64::INFINITY; 2], kink: 0.0 };
        for (axis, basis) in surface.bases.iter().enumerate() {
            let borders = [0, basis.span_count()].map(|index| Line::new(surface, axis, index));
            found.seam_gap[axis] =
                pointwise_gaps(borders[0].curve.points.iter().zip(&borders[1].curve.points), surface.radius)
                    .fold(0.0, f64::max);
            found.lines.extend(borders);
            for span in (1..basis.span_count()).filter(|&span| basis.may_kink_before(span)) {
                match turn_of_net(surface, axis, basis.first_point(span)) {
                    angle if angle <= SMOOTH_ANGLE => found.kink = found.kink.max(angle),
                    _ => found.lines.push(Line::new(surface, axis, span)),
                }
            }
            found.indices[axis].extend(found.lines.iter().filter(|line| line.axis == axis).map(Line::index));
            found.indices[axis].sort_unstable();
        }
        found
    }
}

/// Two curves on one basis are no further apart at equal parameters than the largest of these, for their control points.
fn pointwise_gaps<'a>(points: impl Iterator<Item = (&'a Quad, &'a Quad)>, radius: f64) -> impl Iterator<Item = f64> {
    let mut scale = None;
    points.map(move |(a, b)| {
        let scale = *scale.get_or_insert(a[3] / b[3]);
        (euclidean(a) - euclidean(b)).norm() + 2.0 * radius * (b[3] * scale / a[3] - 1.0).abs()
    })
}

/// An estimate of the angle between the tangent planes on the two sides of the control row `row`.
///
/// They are one plane if the homogeneous row after is one combination of the row and the row before.
fn turn_of_net(surface: &Spline, axis: usize, row: usize) -> f64 {
    let steps = [surface.bases[1].point_count(), 1];
    let point = |row: usize, i: usize| Vec4::from(surface.points[row * steps[axis] + i * steps[1 - axis]]);
    let count = surface.bases[1 - axis].point_count();
    // The step to a neighbour, weighted, and the quotient of the weights.
    let step = |to: usize, i: usize| -> (Vec3, f64) {
        let (here, there) = (point(row, i), point(to, i));
        (there.xyz() - here.xyz() * (there.w / here.w), there.w / here.w)
    };
    let longest =
        (0..count).max_by(|&i, &j| step(row - 1, i).0.norm_squared().total_cmp(&step(row - 1, j).0.norm_squared()));
    let [(before, share_before), (after, share_after)] = [row - 1, row + 1].map(|to| step(to, longest.unwrap_or(0)));
    let ratio = after.norm() / before.norm();
    let turn = |i: usize| {
        let [(before, own_before), (after_here, own_after)] = [row - 1, row + 1].map(|to| step(to, i));
        let mismatch = (own_after - share_after + ratio * (own_before - share_before)).abs() * point(row, i).w;
        ((after_here + before * ratio).norm() + 2.0 * surface.radius * mismatch) / after.norm()
    };
    (0..count).map(turn).fold(0.0, |most, turn| if turn.is_nan() { f64::INFINITY } else { turn.max(most) })
}

impl Spline {
    fn prepared_lines(&self) -> &Lines {
        if let Some(gregory) = &self.gregory {
            return gregory.outline.0.prepared_lines();
        }
        self.lines.get_or_init(|| if self.is_curve() { Lines::of_curve(self) } else { Lines::of_surface(self) })
    }

    /// A surface's four borders, and the knot lines at which it may have a crease.
    pub fn lines(&self) -> &[Line] {
        &self.prepared_lines().lines
    }

    /// The indices of those of [`Self::lines`] that hold `axis`, rising.
    pub(super) fn edge_indices(&self, axis: usize) -> &[u32] {
        &self.prepared_lines().indices[axis]
    }

    /// How far the two borders of `axis` are from being one seam.
    pub fn seam_gap(&self, axis: usize) -> f64 {
        self.prepared_lines().seam_gap[axis]
    }

    /// Whether [`Self::seam_gap`] is within `limit`. The borders of a clamped net are its rows, and need not be made.
    #[inline]
    pub fn has_seam(&self, axis: usize, limit: f64) -> bool {
        let (basis, steps) = (&self.bases[axis], [self.bases[1].point_count(), 1]);
        let ends = [0, basis.span_count() - 1];
        if self.lines.get().is_some()
            || self.gregory.is_some()
            || self.is_curve()
            || !ends.iter().all(|&end| basis.is_bezier(end))
        {
            return self.seam_gap(axis) <= limit;
        }
        let [first, second] = [basis.first_point(0), basis.first_point(ends[1]) + basis.degree].map(|row| {
            (0..self.bases[1 - axis].point_count()).map(move |i| &self.points[row * steps[axis] + i * steps[1 - axis]])
        });
        pointwise_gaps(first.zip(second), self.radius).all(|gap| gap <= limit)
    }

    /// The largest angle at a knot line that is not among [`Self::lines`].
    pub fn kink(&self) -> f64 {
        self.prepared_lines().kink
    }
}
