//! When two places are one. Nearness in space is not enough: a shape may pass a point twice.

use smallvec::{SmallVec, smallvec};

use crate::geometry::{Beyond, Placed};
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::{Pair, Place, Sites};

use crate::numeric::{Vec4, unit};

/// Parameters that meet at a smaller sine are taken to meet at this one.
const LEAST_SKEW: f64 = 1.0 / 16.0;

/// The sites of `other` in the order in which they are on the same sheets as those of `place`, if they are.
/// A shape that is held against itself has each place in both orders.
pub(crate) fn on_same_sheets(pair: &Pair, place: &Place, other: &Place) -> Option<Sites> {
    let distance = 2.0 * ((place.point - other.point).norm() + pair.same_place());
    let is_near =
        |sites: &Sites| (0..2).all(|side| pair.shapes[side].is_near([place.sites[side], sites[side]], distance));
    orders(pair, other.sites).find(is_near)
}

pub(crate) fn orders(pair: &Pair, [first, second]: Sites) -> impl Iterator<Item = Sites> + use<> {
    [[first, second], [second, first]].into_iter().take(1 + usize::from(pair.is_itself))
}

/// Whether no witness of a ridge is found between two places on the same sheets.
///
/// The straight way in the parameters leads round a pole. Places at one are also joined by the way through it.
pub(crate) fn is_without_ridge(pair: &Pair, from: &Sites, to: &Sites) -> bool {
    let is_clear = |way: [&Sites; 2]| pair.is_clear(way, pair.tolerance);
    let pole_of = |sites: &Sites, side: usize| {
        let mut pole = *sites;
        pole[side] = pair.shapes[side].pole_within(sites[side], pair.pole())?;
        is_clear([sites, &pole]).then(|| pair.shapes[side].point(pole[side]))
    };
    let share_a_pole = |side: usize| Some((pole_of(from, side)? - pole_of(to, side)?).norm() <= pair.same_place());
    is_clear([from, to]) || (0..2).any(|side| share_a_pole(side) == Some(true))
}

/// The sine of the angle between two surfaces; one where either has no normal.
pub(crate) fn sine_at(pair: &Pair, sites: &Sites) -> f64 {
    let jets = pair.jets(sites);
    let [a, b] = [0, 1].map(|side| pair.shapes[side].normal(sites[side], &jets[side]));
    a.zip(b).map_or(1.0, |(a, b)| a.cross(&b).norm())
}

/// Whether the contact at `sites` is at least `distance` wide.
pub(crate) fn is_as_wide(pair: &Pair, sites: &Sites, distance: f64) -> bool {
    let sine = sine_at(pair, sites);
    let is_level = || {
        let faces = pair.around(sites);
        Sample::at(&faces, *sites)
            .change_within(&faces, distance, Beyond::Stop)
            .is_some_and(|change| change <= pair.same_place())
    };
    distance <= pair.blur(sine) && (distance <= pair.sliver() || sine >= pair.steep_sine(pair.size()) || is_level())
}

/// Whether the middle of a stretch of this length is a crossing between two contacts, and not part of one.
pub(crate) fn is_a_neck(pair: &Pair, middle: &Place, length: f64) -> bool {
    sine_at(pair, &middle.sites) * length > pair.same_place()
}

/// The caller's four parameters.
pub(crate) fn position(pair: &Pair, sites: &Sites) -> Vec4 {
    let [a, b] = [0, 1].map(|side| pair.shapes[side].spline.global(sites[side]));
    Vec4::new(a[0], a[1], b[0], b[1])
}

/// An estimate of the change of each of the caller's parameters that a move by one unit in space can make.
pub(crate) fn rates(pair: &Pair, sites: &Sites) -> Vec4 {
    let jets = pair.jets(sites);
    Vec4::from_fn(|k, _| {
        let ([u, v], site) = (jets[k / 2].tangents, sites[k / 2]);
        let skew = unit(u).zip(unit(v)).map_or(1.0, |(u, v)| u.cross(&v).norm()).max(LEAST_SKEW);
        let [lo, hi] = pair.shapes[k / 2].spline.bases[k % 2].range(site.patch[k % 2]);
        (hi - lo) / (jets[k / 2].tangents[k % 2].norm() * skew + f64::EPSILON * pair.tolerance)
    })
}

/// The names that a place has in each two smooth faces that it is on, its own first.
pub(crate) fn names(pair: &Pair, sites: Sites) -> SmallVec<[Sites; 4]> {
    let mut names: SmallVec<[Sites; 4]> = smallvec![sites];
    for (side, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (shape, site) = (&pair.shapes[side], sites[side]);
        let [first, end] = shape.spline.face_of(site.patch).0[axis];
        for (span, far) in [(first, false), (end - 1, true)] {
            let mut edge = site;
            (edge.patch[axis], edge.at[axis]) = (span, f64::from(far));
            let is_on = || {
                edge == site
                    || (shape.point(edge) - shape.point(site)).norm() <= pair.same_place()
                        && Placed { face: Some(shape.spline.face_of(site.patch)), ..*shape }
                            .is_near([site, edge], pair.sliver())
            };
            let Some(beyond) = shape.across(edge, axis, far).filter(|_| is_on()) else { continue };
            for index in 0..names.len() {
                let mut name = names[index];
                (name[side].patch[axis], name[side].at[axis]) = (beyond.patch[axis], beyond.at[axis]);
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
    }
    names
}
