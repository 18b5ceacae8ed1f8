//! Affine forms that hold the points, tangents and normals of a Bezier net.

use fearless_simd::{f64x4, prelude::*};

use super::patch::euclidean;
use crate::numeric::{Affine, Interval, Net, Quad, Vec3, perpendicular, rounding, unit, vectorised};

/// Chords that meet at a smaller sine than this make a poor frame; a square one is used.
const LEAST_SINE: f64 = 0.125;

/// What is proved of a piece of a shape, in a frame that follows its chords.
///
/// The hull's thickness falls with the square of the piece's size, the cones' width with the size.
#[derive(Clone, Debug)]
pub(crate) struct Enclosure {
    /// Holds every point.
    pub hull: Affine<3>,
    /// The unit normals of the hull's faces; the last is across its thickness.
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
        match net.points.len() {
            ..=4 => Self::with_room::<4>(net, rational, error),
            5..=16 => Self::with_room::<16>(net, rational, error),
            17..=80 => Self::with_room::<80>(net, rational, error),
            count => Self::with_scratch(net, rational, error, &mut vec![[0.0; 4]; count]),
        }
    }

    #[inline(never)]
    fn with_room<const ROOM: usize>(net: Net, rational: bool, error: f64) -> Self {
        Self::with_scratch(net, rational, error, &mut [[0.0; 4]; ROOM])
    }

    fn with_scratch(net: Net, rational: bool, error: f64, scratch: &mut [Quad]) -> Self {
        let [[a, b], [c, d]] = net.corners().map(|row| row.map(|corner| euclidean(&corner)));
        let chords = [[c - a, d - b], [b - a, d - c]];
        let origin = (a + b + c + d) * 0.25;
        let bulge = euclidean(&net.points[net.points.len() / 2]) - origin;
        let (axes, duals) = frame(chords.map(|[first, second]| first + second), bulge, net.degree[1] == 0);

        let local = &mut scratch[..net.points.len()];
        to_frame(net, origin, duals, rational, local);
        let plain = Net { points: local, ..net };
        let ranges = plain.ranges();

        // The duals are at most 1 / LEAST_SINE long, and invert the axes only up to rounding.
        let stretch = duals[0].norm();
        let extent = ranges[0].most() + ranges[1].most() + ranges[2].most();
        let slack = stretch * (error + rounding(8) * (origin.abs().sum() + extent));
        let form = |base: Vec3, parts: [Interval; 3], size: f64| {
            let centre = (0..3).fold(base, |sum, k| sum + axes[k] * parts[k].middle());
            Affine::new(centre, [0, 1, 2].map(|k| axes[k] * parts[k].radius()), rounding(16) * stretch * stretch * size)
        };
        let place = [0, 1, 2].map(|k| ranges[k].widened(slack));

        let spreads = if rational { weight_spreads(net, ranges[3]) } else { [1.0; 2] };
        let directions = [0, 1].map(|axis| {
            let (slopes, spread) = (plain.slopes(axis), spreads[axis]);
            let shear = if rational { spread * spread * slopes[3].most() / ranges[3].lo } else { 0.0 };
            let slack = 4.0 * net.degree[axis] as f64 * slack * spread * spread;
            [0, 1, 2].map(|k| slopes[k].widened(slack + shear * place[k].radius()))
        });
        let tangents = [0, 1].map(|axis| {
            let scale = Interval::new(1.0 / spreads[axis], spreads[axis]);
            let parts = if rational { directions[axis].map(|part| part * scale) } else { directions[axis] };
            form(Vec3::zeros(), parts, parts.iter().map(|part| part.most()).sum())
        });

        let bends = [0, 1].map(|axis| {
            let [x, y, z, _] = plain.bends(axis);
            (x + y + z) * (net.degree[axis] * net.degree[axis].saturating_sub(1)) as f64 / 8.0
        });
        let chords = chords.map(|pair| pair.map(|chord| chord.norm()));
        let length = [0, 1].map(|axis| chords[axis][0].max(chords[axis][1]).max(bends[axis]));
        let (split_axis, bend) = choose_split(chords, length, bends, 0.25 * (a + d - b - c).norm());
        Self {
            hull: form(origin, place, extent),
            faces: [duals[0] / stretch, duals[1] / stretch, duals[2]],
            tangents,
            normal: normal_cone(directions, duals),
            length,
            split_axis,
            bend,
        }
    }

    /// An estimate of the largest extent.
    #[inline]
    pub fn size(&self) -> f64 {
        self.length[0].max(self.length[1])
    }
}

/// Unit axes along the chords and across them, right-handed, and their dual basis.
#[inline]
fn frame(chords: [Vec3; 2], bulge: Vec3, is_curve: bool) -> ([Vec3; 3], [Vec3; 3]) {
    let [first, second] = [unit(chords[0]), unit(if is_curve { bulge } else { chords[1] })];
    let along = first.or(second).unwrap_or_else(Vec3::x);
    let normal = second.map_or_else(Vec3::zeros, |second| along.cross(&second));
    let sine = normal.norm();
    if let (Some(across), true) = (second, sine >= LEAST_SINE && !is_curve) {
        let normal = normal / sine;
        return ([along, across, normal], [across.cross(&normal) / sine, normal.cross(&along) / sine, normal]);
    }
    let across = if sine > rounding(16) { normal.cross(&along).normalize() } else { perpendicular(along) };
    let axes = [along, across, along.cross(&across)];
    (axes, axes)
}

/// Writes the Euclidean points in the frame. The fourth channel becomes the weight over the product
/// of the first weights of its row and its column, which is constant if the weights are a product.
#[inline]
fn to_frame(net: Net, origin: Vec3, duals: [Vec3; 3], rational: bool, local: &mut [Quad]) {
    let [x, y, z] = [0, 1, 2].map(|k| [duals[0][k], duals[1][k], duals[2][k], 0.0]);
    let last = [-duals[0].dot(&origin), -duals[1].dot(&origin), -duals[2].dot(&origin), 1.0];
    let width = net.degree[1] + 1;
    vectorised!(simd => {
        let (x, y) = (f64x4::load_array(simd, x), f64x4::load_array(simd, y));
        let (z, last) = (f64x4::load_array(simd, z), f64x4::load_array(simd, last));
        for (to, row) in local.chunks_exact_mut(width).zip(net.points.chunks_exact(width)) {
            for ((to, from), first) in to.iter_mut().zip(row).zip(net.points) {
                let point = (x * from[0] + y * from[1]) + (z * from[2] + last * from[3]);
                let divisor = [from[3], from[3], from[3], row[0][3] * first[3]];
                *to = if rational { point / f64x4::load_array(simd, divisor) } else { point }.to_array();
            }
        }
    })
}

/// For each parameter, a bound `r` on the quotient of two weights along any line of the net.
///
/// The derivative of a rational curve is a mean of its control polygon's legs, times its degree,
/// times a factor between `1 / r` and `r` (Floater). That of a surface is a mean over its rows, plus
/// the covariance of the rows' points with their weights' logarithmic derivatives. The latter
/// vanishes where the weights are a product; `departure` is the fourth channel of [`to_frame`].
fn weight_spreads(net: Net, departure: Interval) -> [f64; 2] {
    [(0, net.degree[1] + 1), (1, 1)].map(|(axis, step)| {
        let weights = (0..=net.degree[axis]).map(|i| net.points[i * step][3]);
        let (least, most) =
            weights.fold((f64::INFINITY, 0.0), |(least, most): (f64, f64), w| (least.min(w), most.max(w)));
        most * departure.hi / (least * departure.lo) * (1.0 + rounding(8))
    })
}

/// The normals of all planes that two tangents span, from those planes' slopes in the frame.
#[inline]
fn normal_cone([s, t]: [[Interval; 3]; 2], duals: [Vec3; 3]) -> Option<Affine<2>> {
    let area = s[0] * t[1] - s[1] * t[0];
    (area.lo > 0.0).then(|| {
        let inverse = Interval::point(1.0) / area;
        let slopes = [(s[2] * t[1] - s[1] * t[2]) * inverse, (s[0] * t[2] - s[2] * t[0]) * inverse];
        let centre = duals[2] - duals[0] * slopes[0].middle() - duals[1] * slopes[1].middle();
        Affine::new(centre, [0, 1].map(|k| duals[k] * slopes[k].radius()), 0.0)
    })
}

#[inline]
fn choose_split(chords: [[f64; 2]; 2], length: [f64; 2], bends: [f64; 2], twist: f64) -> (usize, f64) {
    /// The share of the length that counts as bend, so that flat pieces are halved across their length.
    const FLAT_SHARE: f64 = 1.0 / (1 << 24) as f64;
    let longer = usize::from(length[1] > length[0]);
    let scores = [0, 1].map(|axis| bends[axis] + FLAT_SHARE * length[axis] + if axis == longer { twist } else { 0.0 });
    // All wedges of a pole touch it, so cutting a narrow one into more separates nothing.
    let is_wedge = |axis: usize| 4.0 * chords[axis][0].min(chords[axis][1]).max(bends[axis]) < length[axis];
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
        ) {
            let control = |(i, [x, y, z, w]): (usize, &Quad)| [((i / 3) as f64 + x) * w, ((i % 3) as f64 + y) * w, z * w, *w];
            let points: Vec<Quad> = noise.iter().enumerate().map(control).collect();
            let net = Net { degree: [3, 2], points: &points };
            let enclosure = Enclosure::new(net, true, 0.0);
            let height = |at: [Exact; 2], axis: Vec3| {
                (0..3).map(|k| value(net, k, &at) * exact(axis[k])).sum::<Exact>() / value(net, 3, &at)
            };
            for axis in [Vec3::from(axis), enclosure.faces[0], enclosure.faces[2]] {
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
