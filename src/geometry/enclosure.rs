//! Affine forms that hold the points, tangents and normals of a Bezier net.

use fearless_simd::{f64x4, prelude::*};

use super::patch::euclidean;
use crate::numeric::{Affine, Interval, Net, Quad, Vec3, for_degree, rounding};

/// Chords that meet at a smaller sine than this make a poor frame; a square one is used.
const LEAST_SINE: f64 = 0.125;

/// A squared length or area that is far below any tolerance, and whose square is still a double.
pub(super) const TINY_AREA: f64 = 1e-140;

/// The share of the length that counts as bend, so that flat pieces are halved across their length.
pub(super) const FLAT_SHARE: f64 = 1.0 / (1 << 24) as f64;

/// What is proved of a piece of a shape, in a frame that follows its chords.
///
/// The hull's thickness falls with the square of the piece's size, the cones' width with the size.
#[derive(Clone, Debug)]
pub(crate) struct Enclosure {
    /// Holds every point.
    pub hull: Affine<3>,
    /// The normals of the hull's faces. The last, across its thickness, has length one.
    pub faces: [Vec3; 3],
    /// Hold the derivatives by the piece's own two parameters.
    pub tangents: [Affine<3>; 2],
    /// Holds a positive multiple of the cross product of any two derivatives. Nothing if they may be
    /// parallel. Every chord of the piece is at right angles to one of these vectors.
    pub normal: Option<Affine<2>>,
    /// An estimate of the length along each parameter.
    pub length: [f64; 2],
    /// The parameter along which halving tightens the hull most.
    pub split_axis: usize,
    /// An estimate of how far the piece is from a parallelogram.
    pub bend: f64,
}

impl Enclosure {
    /// `error` bounds the distance between the net's points and the true ones.
    pub fn new(net: Net, rational: bool, error: f64) -> Self {
        if net.degree[1] == 0 {
            return super::curve_enclosure::enclose(net, rational, error);
        }
        let corners = Corners::new(net, rational);
        let frame = Frame::new(&corners);
        let ranges = for_degree!(net, measure(&frame, rational));
        let Frame { origin, axes, duals } = frame;

        let (middle, radius) = ranges.values.split();
        let extent = (middle.abs() + radius).dot(&Vec3::new(axes[0].abs().sum(), axes[1].abs().sum(), 1.0));
        // The duals invert the axes only up to rounding, which a skew frame magnifies.
        let skew = rounding(16) / (LEAST_SINE * LEAST_SINE);
        let slack = Vec3::new(duals[0].abs().sum(), duals[1].abs().sum(), 2.0)
            * (error + rounding(8) * (origin.abs().sum() + extent));
        let radius = radius + slack;
        let form = |base: Vec3, middle: Vec3, radius: Vec3| {
            let centre = axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z;
            Affine::with_relative_error(
                base + centre,
                [axes[0] * radius.x, axes[1] * radius.y, axes[2] * radius.z],
                skew,
            )
        };

        // The box of the directions along one parameter, and the form of the derivative itself.
        let derivative = |axis: usize| {
            let (degree, slopes) = (net.degree[axis] as f64, &ranges.differences[axis]);
            let (middle, own) = slopes.split();
            if !rational {
                let (middle, own) = (middle * degree, (own + slack * 4.0) * degree);
                return ((middle, own), form(Vec3::zeros(), middle, own));
            }
            let (lightest, heaviest) = (ranges.values.lo[3], ranges.values.hi[3]);
            let spread = weight_spread(net, axis) * heaviest / lightest * (1.0 + rounding(8));
            let shear = (slopes.hi[3].max(-slopes.lo[3]) + rounding(8) * heaviest) / lightest;
            let (middle, own) = (middle * degree, (own + (slack * 4.0 + radius * shear) * (spread * spread)) * degree);
            let scale = Interval::new(1.0 / spread, spread);
            (
                (middle, own),
                form(Vec3::zeros(), middle * scale.middle(), own * scale.hi + middle.abs() * scale.radius()),
            )
        };
        let ((s, along_s), (t, along_t)) = (derivative(0), derivative(1));

        let bend = |axis: usize| {
            let [x, y, z, _] = ranges.bends[axis];
            let degree = net.degree[axis] as f64;
            (x * axes[0].amax() + y * axes[1].amax() + z) * (degree * (degree - 1.0) / 8.0)
        };
        let bends = [bend(0), bend(1)];
        let length = [corners.lengths[0].max(bends[0]), corners.lengths[1].max(bends[1])];
        let (split_axis, bend) = choose_split(&corners, length, bends);
        let normal = normal_cone(s, t, &duals);
        Self {
            hull: form(origin, middle, radius),
            faces: duals,
            tangents: [along_s, along_t],
            normal,
            length,
            split_axis,
            bend,
        }
    }

    /// Whether a face of the hull proves it further than `margin` from a box along the axes.
    pub fn misses_box(&self, [lo, hi]: [Vec3; 2], margin: f64) -> bool {
        let (between, half) = ((lo + hi) * 0.5 - self.hull.centre, (hi - lo) * 0.5);
        self.faces.iter().rev().any(|face| {
            let length = face.norm();
            face.dot(&between).abs() - face.abs().dot(&half) - self.hull.radius_along(face, length) > margin * length
        })
    }

    /// The lowest and highest corner of a box along the axes that holds the hull.
    pub fn in_space(&self) -> [Vec3; 2] {
        let half = Vec3::from_fn(|k, _| self.hull.radius_along(&Vec3::ith(k, 1.0), 1.0));
        [self.hull.centre - half, self.hull.centre + half]
    }

    /// An estimate of the largest extent.
    #[inline]
    pub fn size(&self) -> f64 {
        self.length[0].max(self.length[1])
    }
}

/// What the four corners tell of a piece.
struct Corners {
    middle: Vec3,
    /// The mean chord along each parameter.
    chords: [Vec3; 2],
    /// The lengths of the longer chords, and the squared lengths of the shorter.
    lengths: [f64; 2],
    least_squares: [f64; 2],
    twist: f64,
}

impl Corners {
    #[inline(always)]
    fn new(net: Net, rational: bool) -> Self {
        let point =
            |corner: &Quad| if rational { euclidean(corner) } else { Vec3::new(corner[0], corner[1], corner[2]) };
        let [[a, b], [c, d]] = &net.corners();
        let (a, b, c, d) = (point(a), point(b), point(c), point(d));
        let squares = [(c - a).norm_squared(), (d - b).norm_squared(), (b - a).norm_squared(), (d - c).norm_squared()];
        Self {
            middle: (a + b + c + d) * 0.25,
            chords: [(c - a + d - b) * 0.5, (b - a + d - c) * 0.5],
            lengths: [squares[0].max(squares[1]).sqrt(), squares[2].max(squares[3]).sqrt()],
            least_squares: [squares[0].min(squares[1]), squares[2].min(squares[3])],
            twist: 0.25 * (a + d - b - c).norm(),
        }
    }
}

/// Right-handed axes along the chords and, of length one, across them; and their dual basis.
struct Frame {
    origin: Vec3,
    axes: [Vec3; 3],
    duals: [Vec3; 3],
}

impl Frame {
    #[inline(always)]
    fn new(corners: &Corners) -> Self {
        let [mut first, mut second] = corners.chords;
        let mut normal = first.cross(&second);
        if normal.norm_squared() <= LEAST_SINE.powi(2) * first.norm_squared() * second.norm_squared() + TINY_AREA {
            if first.norm_squared() <= TINY_AREA {
                first = if second.norm_squared() > TINY_AREA { second } else { Vec3::x() };
            }
            normal = first.cross(&second);
            if normal.norm_squared() <= f64::EPSILON * first.norm_squared() * second.norm_squared() + TINY_AREA {
                normal = first.cross(&Vec3::ith(first.iamin(), 1.0));
            }
            second = normal.cross(&first) * (1.0 / normal.norm());
            normal = first.cross(&second);
        }
        let inverse = 1.0 / normal.norm();
        let normal = normal * inverse;
        let duals = [second.cross(&normal) * inverse, normal.cross(&first) * inverse, normal];
        Self { origin: corners.middle, axes: [first, second, normal], duals }
    }
}

/// The least and greatest value in each channel.
#[derive(Clone, Copy)]
struct Span {
    lo: Quad,
    hi: Quad,
}

impl Span {
    /// The middle and the half width of the first three channels.
    #[inline(always)]
    fn split(&self) -> (Vec3, Vec3) {
        let (lo, hi) = (Vec3::new(self.lo[0], self.lo[1], self.lo[2]), Vec3::new(self.hi[0], self.hi[1], self.hi[2]));
        ((lo + hi) * 0.5, (hi - lo) * 0.5)
    }
}

/// The ranges of the Euclidean control points in a frame, of their differences along each parameter,
/// and the largest second differences.
///
/// The fourth channel is the weight over the product of the first weights of its row and its
/// column, which is constant if the weights are a product.
struct Ranges {
    values: Span,
    differences: [Span; 2],
    bends: [Quad; 2],
}

#[inline(always)]
fn measure<S: Simd, const ROOM: usize>(
    simd: S,
    [p, q]: [usize; 2],
    points: &[Quad],
    frame: &Frame,
    rational: bool,
) -> Ranges {
    let ([s, t, n], origin) = (&frame.duals, &frame.origin);
    let x = f64x4::load_array(simd, [s.x, t.x, n.x, 0.0]);
    let y = f64x4::load_array(simd, [s.y, t.y, n.y, 0.0]);
    let z = f64x4::load_array(simd, [s.z, t.z, n.z, 0.0]);
    let last = f64x4::load_array(simd, [0.0, 0.0, 0.0, 1.0]) - (x * origin.x + y * origin.y + z * origin.z);
    let (zero, huge) = (f64x4::splat(simd, 0.0), f64x4::splat(simd, f64::INFINITY));
    let (mut lo, mut hi, mut bends) = ([huge; 3], [-huge; 3], [zero; 2]);
    // For each column, the point of the row before and the step that led to it.
    let mut above = [(zero, zero); ROOM];
    for i in 0..p + 1 {
        let row = &points[i * (q + 1)..][..q + 1];
        let (mut left, mut left_step) = (zero, zero);
        for (j, (from, (up, up_step))) in row.iter().zip(&mut above).enumerate() {
            let mut point = (x * from[0] + y * from[1]) + (z * from[2] + last * from[3]);
            if rational {
                point /= f64x4::load_array(simd, [from[3], from[3], from[3], row[0][3] * points[j][3]]);
            }
            (lo[0], hi[0]) = (lo[0].min(point), hi[0].max(point));
            let steps = [(i, point - *up, *up_step), (j, point - left, left_step)];
            for (axis, &(index, step, before)) in steps.iter().enumerate() {
                if index > 0 {
                    (lo[axis + 1], hi[axis + 1]) = (lo[axis + 1].min(step), hi[axis + 1].max(step));
                }
                if index > 1 {
                    bends[axis] = bends[axis].max((step - before).abs());
                }
            }
            (*up, *up_step, left, left_step) = (point, steps[0].1, point, steps[1].1);
        }
    }

    Ranges {
        values: Span { lo: lo[0].to_array(), hi: hi[0].to_array() },
        differences: [
            Span { lo: lo[1].to_array(), hi: hi[1].to_array() },
            Span { lo: lo[2].to_array(), hi: hi[2].to_array() },
        ],
        bends: [bends[0].to_array(), bends[1].to_array()],
    }
}

/// The largest quotient of two weights in the first line of the net along `axis`.
///
/// The derivative of a rational curve is a mean of its control polygon's legs, times its degree,
/// times a factor between that quotient and its inverse (Floater). That of a surface is a mean over
/// its rows, plus the covariance of the rows' points with their weights' logarithmic derivatives,
/// which vanishes where the weights are a product.
#[inline(always)]
fn weight_spread(net: Net, axis: usize) -> f64 {
    let step = if axis == 0 { net.degree[1] + 1 } else { 1 };
    let (mut least, mut most) = (net.points[0][3], net.points[0][3]);
    for weight in (1..net.degree[axis] + 1).map(|i| net.points[i * step][3]) {
        (least, most) = (if weight < least { weight } else { least }, if weight > most { weight } else { most });
    }
    most / least
}

/// The normals of all planes that two tangents span, from those planes' slopes in the frame. Each
/// tangent is a middle and a half width.
#[inline(always)]
fn normal_cone((s, s_radius): (Vec3, Vec3), (t, t_radius): (Vec3, Vec3), duals: &[Vec3; 3]) -> Option<Affine<2>> {
    let spread = |a: Vec3, b: Vec3| Vec3::new(a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x);
    let middle = s.cross(&t);
    let radius = spread(s.abs(), t_radius + t.abs() * rounding(4)) + spread(s_radius, t.abs() + t_radius);
    let least = middle.z - radius.z * (1.0 + rounding(8));
    (least > 0.0).then(|| {
        let slopes = middle / middle.z;
        let radius = (radius + slopes.abs() * radius.z) * ((1.0 + rounding(8)) / least);
        Affine::new(
            duals[2] + duals[0] * slopes.x + duals[1] * slopes.y,
            [duals[0] * radius.x, duals[1] * radius.y],
            0.0,
        )
    })
}

#[inline(always)]
fn choose_split(corners: &Corners, length: [f64; 2], bends: [f64; 2]) -> (usize, f64) {
    let mut scores = [bends[0] + FLAT_SHARE * length[0], bends[1] + FLAT_SHARE * length[1]];
    scores[usize::from(length[1] > length[0])] += corners.twist;
    // All wedges of a pole touch it, so cutting a narrow one into more separates nothing.
    let is_wedge =
        |axis: usize| 16.0 * corners.least_squares[axis] < length[axis].powi(2) && 4.0 * bends[axis] < length[axis];
    let axis = match [is_wedge(0), is_wedge(1)] {
        [true, false] => 1,
        [false, true] => 0,
        _ => usize::from(scores[1] > scores[0]),
    };
    (axis, scores[0].max(scores[1]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::exact::{Exact, exact, holds, seeded, value};

    proptest! {
        #![proptest_config(seeded(60))]
        #[test]
        fn holds_exact_points_and_chords(
            noise in prop::collection::vec([-0.1..0.1f64, -0.1..0.1f64, -0.1..0.1f64, 0.9..1.1f64], 12),
            at in [0.0..0.9f64, 0.0..1.0f64],
            axis in [-1.0..1.0f64, -1.0..1.0f64, -1.0..1.0f64],
            is_curve: bool,
        ) {
            let control = |(i, [x, y, z, w]): (usize, &Quad)| [((i / 3) as f64 + x) * w, ((i % 3) as f64 + y) * w, z * w, *w];
            let points: Vec<Quad> = noise.iter().enumerate().map(control).collect();
            let net = if is_curve { Net { degree: [4, 0], points: &points[1..6] } } else { Net { degree: [3, 2], points: &points } };
            let enclosure = Enclosure::new(net, true, 0.0);
            let height = |at: [Exact; 2], axis: Vec3| {
                (0..3).map(|k| value(net, k, &at) * exact(axis[k])).sum::<Exact>() / value(net, 3, &at)
            };
            for axis in [Vec3::from(axis), enclosure.faces[0].normalize(), enclosure.faces[2]] {
                let (here, ahead) = (height(at.map(exact), axis), height([exact(at[0]) + exact(0.0625), exact(at[1])], axis));
                prop_assert!(holds(enclosure.hull.along(&axis, 2.0), &here));
                prop_assert!(holds(enclosure.tangents[0].along(&axis, 2.0), &((ahead - here) * exact(16.0))));
            }
            if let Some(normal) = enclosure.normal {
                for tangent in net.jet(at).tangents {
                    prop_assert_eq!(normal.along(&tangent, tangent.norm()).least(), 0.0);
                }
            }
        }
    }
}
