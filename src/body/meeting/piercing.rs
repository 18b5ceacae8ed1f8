//! Where a curve meets a plane, a quadric or a torus.
//!
//! The surface's equation along a span is a polynomial. Between its extremes the curve passes the surface at most once, so the
//! heights over the surface at those *stations* and at the knots tell all.

use smallvec::SmallVec;

use crate::body::slices::{Heights, changes_of_side};
use crate::body::tree::diagonal;
use crate::geometry::{Carrier, Frame, Node, Spline};
use crate::numeric::roots::bracketed;
use crate::numeric::{Net, Vec3, binomials};

/// A part of a curve lies in a surface only if it is this many times as long as the reach.
const LEAST_OVERLAP: f64 = 64.0;

/// Ranges of a curve's parameter. That of a single point has equal ends.
pub(super) type Ranges = SmallVec<[[f64; 2]; 2]>;

/// Bernstein coefficients times their binomials, so that a product is a convolution.
type Scaled = SmallVec<[f64; 16]>;

#[derive(Clone, Copy)]
struct Station {
    t: f64,
    height: f64,
    is_knot: bool,
}

/// The sum of products, each with a factor.
fn products(terms: &[(f64, &Scaled, &Scaled)]) -> Scaled {
    let mut sum: Scaled = smallvec::smallvec![0.0; terms[0].1.len() + terms[0].2.len() - 1];
    for &(factor, a, b) in terms {
        for (i, a) in a.iter().enumerate() {
            sum[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += factor * a * b);
        }
    }
    sum
}

struct Piercing<'a> {
    curve: &'a Spline,
    carrier: &'a Carrier,
    frame: &'a Frame,
    reach: f64,
    stations: SmallVec<[Station; 16]>,
}

impl Piercing<'_> {
    fn point(&self, t: f64) -> Vec3 {
        self.curve.jet([t, 0.0]).point
    }

    /// The derivative of the surface's equation along a span.
    fn slope(&self, net: Net) -> Heights {
        let origin = self.frame.local_point(self.curve.origin);
        let [mut x, mut y, mut z, mut w] = [(); 4].map(|()| Scaled::new());
        for (&[a, b, c, weight], factor) in net.points.iter().zip(binomials(net.degree[0])) {
            let local = (self.frame.local_vector(Vec3::new(a, b, c)) + origin * weight) * *factor;
            [&mut x, &mut y, &mut z, &mut w]
                .into_iter()
                .zip(&local.push(weight * factor))
                .for_each(|(all, &own)| all.push(own));
        }
        let equation = match *self.carrier {
            Carrier::Cone { radius, slope, .. } => {
                let own: Scaled = w.iter().zip(&z).map(|(w, z)| radius * w + slope * z).collect();
                products(&[(1.0, &x, &x), (1.0, &y, &y), (-1.0, &own, &own)])
            }
            Carrier::Torus { major, minor, .. } => {
                let (around, weight) = (products(&[(1.0, &x, &x), (1.0, &y, &y)]), products(&[(1.0, &w, &w)]));
                let sphere =
                    products(&[(1.0, &x, &x), (1.0, &y, &y), (1.0, &z, &z), (major * major - minor * minor, &w, &w)]);
                if major == 0.0 {
                    sphere
                } else {
                    products(&[(1.0, &sphere, &sphere), (-4.0 * major * major, &around, &weight)])
                }
            }
            _ => z,
        };
        let (degree, mut binomial) = (equation.len() - 1, 1.0);
        let coefficient = |i: usize| {
            let own = (equation[i + 1] * (i + 1) as f64 - equation[i] * (degree - i) as f64) / binomial;
            binomial *= (degree - 1 - i) as f64 / (i + 1) as f64;
            own
        };
        (0..degree).map(coefficient).collect()
    }

    fn survey(&mut self, node: &Node) {
        let (curve, carrier) = (self.curve, self.carrier);
        if carrier.height(curve.origin + (node.lo + node.hi) * 0.5).abs()
            > 0.5 * diagonal([node.lo, node.hi]) + self.reach
        {
            return;
        } else if !node.is_patch() {
            return node.children(curve).iter().for_each(|child| self.survey(child));
        }
        let net = curve.patch(node.first).net();
        let slope = self.slope(net);
        let mut add = |share: f64, is_knot: bool| {
            let t = curve.bases[0].global(node.first[0], share);
            if self.stations.last().is_none_or(|last| last.t < t) {
                let height = carrier.height(curve.origin + net.jet([share, 0.0]).point);
                self.stations.push(Station { t, height, is_knot });
            }
        };
        add(0.0, true);
        let mut rises = slope[0] > 0.0;
        changes_of_side(slope, &mut rises, &mut |share, _| {
            if share < 1.0 {
                add(share, false);
            }
        });
        add(1.0, true);
    }

    fn root(&self, [a, b]: [Station; 2]) -> f64 {
        let height = |t: f64| self.carrier.height(self.point(t));
        bracketed([(a.t, a.height), (b.t, b.height)], height, |own| own.abs() <= self.curve.rounding)
    }

    /// Adds the contacts of a run of stations that are all within reach.
    fn read(&self, run: std::ops::Range<usize>, tolerance: f64, found: &mut Ranges) {
        let (all, domain, count) = (&self.stations, self.curve.bases[0].domain, found.len());
        let ends = [all[run.start].t, all[run.end - 1].t];
        if ends == domain {
            return found.push(domain);
        }
        for level in all[run.clone()].split(|own| own.height.abs() > tolerance) {
            let mut knots = level.iter().filter(|own| own.is_knot).map(|own| own.t);
            let range = knots.next().zip(knots.next_back()).map(<[f64; 2]>::from);
            found.extend(
                range.filter(|&[from, to]| (self.point(to) - self.point(from)).norm() >= LEAST_OVERLAP * self.reach),
            );
        }
        if found.len() > count {
            return;
        }
        let beside = run.start.checked_sub(1).zip(all.get(run.end)).map(|(before, &after)| [all[before], after]);
        let nearest = || all[run].iter().min_by(|a, b| a.height.abs().total_cmp(&b.height.abs())).map(|own| own.t);
        let at_end = (0..2).find(|&end| ends[end] == domain[end]).map(|end| domain[end]);
        let crossing = || beside.filter(|[a, b]| a.height * b.height < 0.0).map(|ends| self.root(ends));
        found.extend(at_end.or_else(crossing).or_else(nearest).map(|t| [t; 2]));
    }
}

/// One contact for each stretch of the curve that is within `reach`. Nothing if the surface is a spline.
///
/// The whole curve lies in the surface if it is within `reach`, and some of its spans do if they are within `tolerance`.
pub(super) fn pierce(curve: &Spline, carrier: &Carrier, reach: f64, tolerance: f64) -> Option<Ranges> {
    let mut own = Piercing { curve, carrier, frame: carrier.frame()?, reach, stations: SmallVec::new() };
    own.survey(curve.hierarchy());
    let (is_on, mut start, mut found) = (|station: &Station| station.height.abs() <= reach, 0, Ranges::new());
    for run in own.stations.chunk_by(|a, b| is_on(a) == is_on(b)) {
        if is_on(&run[0]) {
            own.read(start..start + run.len(), tolerance, &mut found);
        } else {
            let crossings = run.windows(2).filter(|pair| pair[0].height * pair[1].height < 0.0);
            found.extend(crossings.map(|pair| [own.root([pair[0], pair[1]]); 2]));
        }
        start += run.len();
    }
    Some(found)
}
