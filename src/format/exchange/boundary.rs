//! Loops from the curves that bound a loose face.

use std::collections::VecDeque;

use super::nurbs::euclidean;
use super::{Draft, Nurbs, Read, Sheet, Track, broken};
use crate::body::sketch::{Coedge, Source};
use crate::geometry::{Carrier, Curve};
use crate::numeric::{Vec3, box_around, rounding};

/// A member that is shorter than this share of its boundary is a pole, or a point.
const NO_LENGTH: f64 = 1e-8;

/// The next member in the file's order is taken without a search if it starts within this share of the boundary's size.
const MEETING: f64 = 1e-4;

/// A wider gap, as a share of the boundary's size, is a missing member and not a loose joint.
const WIDEST_GAP: f64 = 2e-2;

/// A path belongs to an edge if its ends are within this share of the edge's size. Angles agree only at the knots.
const ROUGHLY: f64 = 0.1;

struct Member {
    curve: Nurbs,
    path: Option<Curve>,
}

impl Member {
    /// The gap from `point` to its start, or to its end if that is clearly nearer, and whether it is the end.
    fn gap(&self, point: Vec3, noise: f64) -> (f64, bool) {
        let [start, end] = self.curve.ends().map(|end| (end - point).norm());
        let is_closed = (self.curve.ends()[1] - self.curve.ends()[0]).norm() <= MEETING * self.curve.size();
        if end + noise < start && !is_closed { (end, true) } else { (start, false) }
    }

    fn turned(self, is_backward: bool) -> Self {
        if is_backward { Self { curve: self.curve.reversed(), ..self } } else { self }
    }
}

/// Whether a curve in the parameters of a spline starts and ends about where an edge does, in either direction.
pub(super) fn follows(path: &Curve, carrier: &Carrier, edge: &Curve) -> bool {
    let Carrier::Spline(surface) = carrier else { return false };
    let ends = |curve: &Curve| curve.domain().map(|t| curve.0.jet([t, 0.0]).point);
    let ([a, b], [start, end]) = (ends(path).map(|at| surface.0.jet([at.x, at.y]).point), ends(edge));
    let miss = |a: Vec3, b: Vec3| (a - start).norm().max((b - end).norm());
    miss(a, b).min(miss(b, a)) <= ROUGHLY * 2.0 * edge.0.radius
}

/// Twice the area of a closed polygon, along the normal about which it runs anticlockwise.
fn vector_area(points: &[Vec3]) -> Vec3 {
    points.windows(2).map(|pair| (pair[0] - points[0]).cross(&(pair[1] - points[0]))).sum()
}

impl Sheet {
    /// The [`vector_area`] of the part that a boundary in the parameters encloses, if the surface may have two poles.
    fn enclosed(&self, path: &Track) -> Option<Vec3> {
        /// With this many chords, a circle loses under a hundredth of its area.
        const CHORDS: usize = 32;
        if !self.may_have_two_poles() {
            return None;
        }
        let shares = || (0..=CHORDS).map(|i| i as f64 / CHORDS as f64);
        let mut polygon = Vec::new();
        for member in path.members().ok()? {
            let [lo, hi] = member.domain()?;
            polygon.extend(shares().map(|share| member.jet(lo + (hi - lo) * share)[0]));
        }
        let (first, last) = (*polygon.first()?, *polygon.last()?);
        polygon.extend(shares().map(|share| last.lerp(&first, share)));
        let lifted: Vec<_> = polygon.iter().map(|&at| self.point(at)).collect();
        Some(vector_area(&lifted) * vector_area(&polygon).z.signum())
    }

    /// A curve in the file's parameters as one in those of the spline that carries the face.
    pub fn path(&self, track: &Track) -> Option<Curve> {
        track.whole().ok()?.mapped(&self.full_chart()).to_curve().ok()
    }

    /// Whether a boundary in the parameters passes all joints of one in space, and runs along seams as well.
    pub fn adds_seams(&self, track: &Track, path: &Track) -> bool {
        /// A member is known by the ends of this many chords.
        const CHORDS: usize = 4;
        /// A boundary with more members is not compared, which would take quadratic time.
        const MOST_MEMBERS: usize = 256;
        let polygons = |track: &Track, image: &dyn Fn(Vec3) -> Vec3| -> Vec<[Vec3; CHORDS + 1]> {
            let polygon = |member: &Track| {
                let [lo, hi] = member.domain()?;
                Some(std::array::from_fn(|i| image(member.jet(lo + (hi - lo) * i as f64 / CHORDS as f64)[0])))
            };
            track.members().unwrap_or_default().iter().filter_map(polygon).collect()
        };
        let counts = [track, path].map(|own| own.members().map_or(0, |members| members.len()));
        if counts[1] <= counts[0] || counts[1] > MOST_MEMBERS {
            return false;
        }
        let (given, lifted) = (polygons(track, &|point| point), polygons(path, &|at| self.point(at)));
        let [lo, hi] = box_around(given.iter().flatten().copied());
        let is_at = |a: Vec3, b: Vec3| (a - b).norm() <= MEETING * (hi - lo).norm();
        let is_seam_in = |all: &[[Vec3; CHORDS + 1]], own: &[Vec3; CHORDS + 1]| {
            let is_twin = |other: &[Vec3; CHORDS + 1]| own.iter().zip(other.iter().rev()).all(|(a, b)| is_at(*a, *b));
            !own.iter().all(|point| is_at(*point, own[0])) && all.iter().any(is_twin)
        };
        let has_seam = |all: &[[Vec3; CHORDS + 1]]| all.iter().any(|own| is_seam_in(all, own));
        let is_passed = |own: &[Vec3; CHORDS + 1]| lifted.iter().any(|other| is_at(own[0], other[0]));
        has_seam(&lifted) && !has_seam(&given) && given.iter().all(is_passed)
    }

    /// The paths of those members of a curve in its parameters that are no poles.
    fn paths(&self, track: &Track, least: f64) -> Vec<Option<Curve>> {
        let has_length = |member: &&Track| {
            let Some([lo, hi]) = member.domain() else { return false };
            let point = |share: f64| self.point(member.jet(lo + (hi - lo) * share)[0]);
            [0.5, 1.0].iter().any(|&share| (point(share) - point(0.0)).norm() > least)
        };
        track.members().unwrap_or_default().iter().filter(has_length).map(|member| self.path(member)).collect()
    }
}

impl Draft<'_> {
    /// The loops of a boundary, with an edge of their own for each member. `path` is the same in the sheet's parameters.
    ///
    /// There are several if the boundary closes and goes on elsewhere, as it does round a tube without a seam.
    pub fn add_boundary(
        &mut self,
        sheet: &Sheet,
        track: &Track,
        path: Option<&Track>,
        source: Source,
    ) -> Read<Vec<Vec<Coedge>>> {
        self.ledger.spend(track.weight())?;
        let has_range = |member: &&Track| member.domain().is_none_or(|[lo, hi]| lo < hi);
        let mut curves: Vec<_> = track.members()?.iter().filter(has_range).map(Track::whole).collect::<Read<_>>()?;
        let [lo, hi] = box_around(curves.iter().flat_map(|curve| curve.points.iter().map(euclidean)));
        let size = (hi - lo).norm();
        let noise = NO_LENGTH * size + rounding(64) * lo.amax().max(hi.amax());
        curves.retain(|curve| curve.size() > noise);
        let paths = path.map(|path| sheet.paths(path, noise)).filter(|paths| paths.len() == curves.len());
        let mut paths = paths.into_iter().flatten();
        let members = curves.into_iter().map(|curve| Member { curve, path: paths.next().flatten() }).collect();
        let rings = self.rings(members, size, noise)?.into_iter();
        let mut loops: Vec<_> = rings.map(|ring| self.add_ring(ring, source)).collect::<Read<_>>()?;
        // Between two poles, only the direction of a loop tells which way round the face goes.
        if let Some(enclosed) = path.filter(|_| loops.len() == 1).and_then(|path| sheet.enclosed(path))
            && (vector_area(&self.outline(&loops)) + enclosed).norm() < ROUGHLY * enclosed.norm()
        {
            super::turn_round(&mut loops[0]);
        }
        Ok(loops)
    }

    /// Puts members head to tail, keeping the file's order and directions where those fit.
    fn rings(&self, mut rest: VecDeque<Member>, size: f64, noise: f64) -> Read<Vec<Vec<Member>>> {
        let mut rings = Vec::new();
        while let Some(first) = rest.pop_front() {
            let gaps = first.curve.ends().map(|end| rest.front().map_or(0.0, |next| next.gap(end, noise).0));
            let is_backward = gaps[0] <= MEETING * size && gaps[1] > 2.0 * gaps[0] + MEETING * first.curve.size();
            let mut ring = vec![first.turned(is_backward)];
            loop {
                let (head, tail) = (ring[0].curve.ends()[0], ring[ring.len() - 1].curve.ends()[1]);
                let mut gaps = rest.iter().map(|member| member.gap(tail, noise)).enumerate();
                let mut next = gaps.next();
                if next.is_some_and(|(_, (gap, _))| gap > MEETING * size) {
                    self.ledger.spend(rest.len())?;
                    next = next.into_iter().chain(gaps).min_by(|a, b| a.1.0.total_cmp(&b.1.0));
                }
                // A ring that has closed does not jump to one beside it.
                let has_closed = (tail - head).norm() <= noise.max(MEETING * ring[0].curve.size());
                let fitting = next.filter(|(_, (gap, _))| *gap <= if has_closed { MEETING } else { WIDEST_GAP } * size);
                match fitting.and_then(|(index, (_, is_backward))| Some(rest.remove(index)?.turned(is_backward))) {
                    Some(member) => ring.push(member),
                    None if (tail - head).norm() <= WIDEST_GAP * size => break,
                    None => return Err(broken!("the boundary is open by {:.3e}", (tail - head).norm())),
                }
            }
            rings.push(ring);
        }
        Ok(rings)
    }

    fn add_ring(&mut self, ring: Vec<Member>, source: Source) -> Read<Vec<Coedge>> {
        let (first, count) = (self.sketch.vertices.len(), ring.len());
        for i in 0..count {
            self.add_vertex(0.5 * (ring[(i + count - 1) % count].curve.ends()[1] + ring[i].curve.ends()[0]));
        }
        let coedge = |(i, Member { curve, path })| {
            Ok(Coedge {
                edge: self.add_curve(&curve, [first + i, first + (i + 1) % count], source)?,
                sense: true,
                path,
            })
        };
        ring.into_iter().enumerate().map(coedge).collect()
    }

    /// Puts the loop with the largest box first, for boundaries among which the outer one is not marked.
    pub fn largest_first(&self, loops: &mut [Vec<Coedge>]) {
        let size = |coedges: &Vec<Coedge>| {
            let [lo, hi] = box_around(self.outline(std::slice::from_ref(coedges)));
            (hi - lo).norm()
        };
        let sizes = loops.iter().map(size).enumerate().rev();
        if let Some((largest, _)) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)) {
            loops[..=largest].rotate_right(1);
        }
    }
}
