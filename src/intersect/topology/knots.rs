//! Tells a contact that true knots bound from one that is merely flat.
//!
//! Polynomials that coincide or touch over some stretch do so everywhere. So past the knot their continuations stay level,
//! where the surfaces part. At a flat touch the continuations part like the surfaces.

use crate::geometry::{Beyond, Face, PatchId};
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::{Pair, Place};
use crate::intersect::tolerances::CONTINUED_RISE;
use crate::numeric::{Vec3, unit};

/// How far pieces can be continued is found by this many bisections.
const BISECTIONS: usize = 6;

/// The blocks of one polynomial that hold two patches.
pub(super) fn pieces(pair: &Pair, patches: [PatchId; 2]) -> [Face; 2] {
    [0, 1].map(|side| pair.shapes[side].spline.piece_of(patches[side]))
}

/// Whether the `faces` have begun to part within `reach`, and their `pieces` have not. `rise` gives the change of the
/// gap at a distance; nothing if that is out of the band, or further than a piece can be continued.
pub(super) fn opens_at_a_knot(
    [pieces, faces]: [&Pair; 2],
    reach: f64,
    rise: impl Fn(&Pair, f64) -> Option<f64>,
) -> bool {
    let (mut far, mut continued, mut beyond) = (0.0, 0.0, 2.0 * reach);
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (far + beyond);
        match rise(pieces, middle) {
            Some(own) => (far, continued) = (middle, own),
            None => beyond = middle,
        }
        if far >= reach {
            break;
        }
    }
    let own = rise(faces, far).map_or(faces.apart(), |own| own.min(faces.same_place()));
    own > faces.resolution() && continued <= CONTINUED_RISE * own
}

/// At how many of its ends, each within `reach` of `middle`, a true knot ends the valley that runs `along` there.
pub(super) fn ends_of_valley(pair: &Pair, middle: &Place, along: Vec3, reach: f64) -> usize {
    let patches = middle.sites.map(|site| site.patch);
    let (within, faces) = (pair.within(pieces(pair, patches)), pair.around(&middle.sites));
    let start = Sample::at(&within, middle.sites);
    let Some(along) = unit(along).filter(|_| pieces(pair, patches) != pair.faces(patches)) else { return 0 };
    let ends = |&sense: &f64| {
        opens_at_a_knot([&within, &faces], reach, |pair, far| {
            let there = start.moved(pair, along * (sense * far), Beyond::Extend)?;
            Some((there.centred(pair, start.normal.cross(&along), reach)?.0.gap - start.gap).abs())
        })
    };
    [-1.0, 1.0].into_iter().filter(ends).count()
}
