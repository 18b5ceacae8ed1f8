//! A shape cut into smooth faces at its borders, seams and creases, and those into pieces at their true knots.

use super::{PatchId, Spline};
use crate::numeric::{Quad, restrict, rounding, trim};

/// Two spans are one polynomial if they agree to this share of the shape's size. It is far above what inserting a
/// knot leaves, and far below what a modeller means as a change.
const SAME_POLYNOMIAL: f64 = 1.0 / (1_u64 << 38) as f64;

/// A block of patches: for each parameter, its first span and the one after its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Face(pub [[u32; 2]; 2]);

impl Face {
    /// The block around `patch` between the knot lines `cuts`, which rise and include both borders.
    fn between(cuts: [&[u32]; 2], patch: PatchId) -> Self {
        Self([0, 1].map(|axis| {
            let after = cuts[axis].partition_point(|&cut| cut <= patch[axis]);
            [cuts[axis][after - 1], cuts[axis][after]]
        }))
    }

    /// Whether the edge of `patch` at one end of `axis` is on its outline.
    #[inline]
    pub fn ends_at(&self, patch: PatchId, axis: usize, far: bool) -> bool {
        patch[axis] + u32::from(far) == self.0[axis][usize::from(far)]
    }
}

impl Spline {
    /// The smooth face that holds a patch. It has no border, seam or possible crease inside it.
    pub fn face_of(&self, patch: PatchId) -> Face {
        Face::between([0, 1].map(|axis| self.edge_indices(axis)), patch)
    }

    /// The block around a patch that is one polynomial, whatever knots were inserted in it.
    pub fn piece_of(&self, patch: PatchId) -> Face {
        let breaks = self.breaks.get_or_init(|| [0, 1].map(|axis| breaks(self, axis)));
        Face::between([&breaks[0], &breaks[1]], patch)
    }
}

/// The knot lines across `axis` at which the polynomial changes or a face ends.
///
/// A narrow span says little of its polynomial, so each span is compared with a wide one before it, and of
/// the two it is the wider that is continued over the other.
fn breaks(spline: &Spline, axis: usize) -> Vec<u32> {
    let (basis, edges) = (&spline.bases[axis], spline.edge_indices(axis));
    if basis.span_count() == 1 {
        return vec![0, 1];
    }
    let mut counts = [spline.bases[1 - axis].point_count(); 2];
    counts[axis] = basis.degree + 1;
    let degree = counts.map(|count| count - 1);
    let strip = |span: u32| {
        let mut first = [0; 2];
        first[axis] = basis.first_point(span);
        let mut points: Vec<Quad> = spline.rows(first, counts).flatten().copied().collect();
        trim(degree, &mut points, axis, basis.window(span), basis.range(span));
        (basis.range(span), points)
    };
    let width = |[lo, hi]: [f64; 2]| hi - lo;
    let (mut found, mut wide) = (vec![0], strip(0));
    for span in 1..basis.span_count() {
        let own = strip(span);
        let (source, other) = if width(own.0) > width(wide.0) { (&own, &wide) } else { (&wide, &own) };
        let range = other.0.map(|t| (t - source.0[0]) / width(source.0));
        let mut continued = source.1.clone();
        restrict(degree, &mut continued, axis, range);
        // Continuing a polynomial magnifies the rounding of its control points.
        let growth = (2.0 * range[1].max(1.0 - range[0]) - 1.0).powi(basis.degree as i32);
        let size = spline.radius + spline.origin.amax();
        let allowed = SAME_POLYNOMIAL * spline.radius + rounding(4) * growth.min(1.0 / f64::EPSILON.sqrt()) * size;
        let differs = |(a, b): (&Quad, &Quad)| {
            (0..3).any(|k| (a[k] - b[k]).abs() > allowed) || (a[3] - b[3]).abs() * spline.radius > allowed
        };
        let is_break = edges.binary_search(&span).is_ok() || continued.iter().zip(&other.1).any(differs);
        found.extend(is_break.then_some(span));
        if is_break || 2.0 * (own.0[1] - wide.0[1]) > width(wide.0) {
            wide = own;
        }
    }
    found.push(basis.span_count());
    found
}
