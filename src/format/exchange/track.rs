//! Curves as files define them, in their own parameters and perhaps without ends.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::rc::Rc;

use super::fit::{self, Range};
use super::nurbs::descend;
use super::{Map, Nurbs, Read, broken};
use crate::numeric::{MAX_DEGREE, Vec3, rounding, unit};

/// Directions whose angle is below this are parallel, and lengths that agree to this share are equal.
pub(super) const EXACT: f64 = 1e-9;

/// The weights of a hyperbola's pieces stay below cosh(1/2) if each is no longer than this in its parameter.
const HYPERBOLA_PIECE: f64 = 1.0;

/// A conic with more pieces goes round many times, or out beyond any coordinate.
const MAX_CONIC_PIECES: f64 = 256.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::format) enum Law {
    /// (t, 0)
    Line,
    /// (cos t, sin t)
    Ellipse,
    /// (cosh t, sinh t)
    Hyperbola,
    /// (t², t)
    Parabola,
}

/// A line or a conic: the law gives the multiples of two vectors that are added to the origin.
#[derive(Clone, Copy, Debug)]
pub(in crate::format) struct Conic {
    pub law: Law,
    pub origin: Vec3,
    pub axes: [Vec3; 2],
}

#[derive(Clone, Debug)]
pub(in crate::format) enum Track {
    Conic(Conic),
    Spline(Rc<Nurbs>),
    /// The basis from one of its parameters to another, which may be lower. Its own parameter rises from `start`.
    Trimmed {
        basis: Box<Track>,
        range: [f64; 2],
        start: f64,
    },
    /// Members head to tail, each with the parameter at which it starts, from zero.
    Chain(Vec<(f64, Track)>),
}

impl Conic {
    pub fn jet(&self, t: f64) -> [Vec3; 2] {
        let [x, y, dx, dy] = match self.law {
            Law::Line => [t, 0.0, 1.0, 0.0],
            Law::Ellipse => [t.cos(), t.sin(), -t.sin(), t.cos()],
            Law::Hyperbola => [t.cosh(), t.sinh(), t.sinh(), t.cosh()],
            Law::Parabola => [t * t, t, 2.0 * t, 1.0],
        };
        [self.origin + self.axes[0] * x + self.axes[1] * y, self.axes[0] * dx + self.axes[1] * dy]
    }

    /// The parameter of the nearest point to one that is on the curve or close to it.
    pub fn parameter(&self, point: Vec3) -> f64 {
        let ([a, b], offset) = (self.axes, point - self.origin);
        let normal = a.cross(&b);
        let [x, y] = [offset.cross(&b), a.cross(&offset)].map(|area| area.dot(&normal) / normal.norm_squared());
        let guess = match self.law {
            Law::Line => return offset.dot(&a) / a.norm_squared(),
            Law::Ellipse if self.circle().is_some() => return y.atan2(x),
            Law::Ellipse => y.atan2(x),
            Law::Hyperbola => y.asinh(),
            Law::Parabola => y,
        };
        descend(|t| self.jet(t), point, guess, [f64::MIN, f64::MAX]).0
    }

    /// The radius and the unit normal, if it is a circle.
    pub fn circle(&self) -> Option<(f64, Vec3)> {
        let [a, b] = self.axes;
        let unround = (a.norm_squared() - b.norm_squared()).abs().max(a.dot(&b).abs());
        (self.law == Law::Ellipse && unround <= EXACT * a.norm_squared()).then(|| (a.norm(), a.cross(&b).normalize()))
    }

    /// The exact NURBS, whose parameter agrees with the conic's at the knots.
    fn piece(&self, [lo, hi]: [f64; 2]) -> Read<Nurbs> {
        let longest = match self.law {
            Law::Line => return Ok(Nurbs::bezier([lo, hi].map(|t| self.jet(t)[0].push(1.0)).into(), [lo, hi])),
            Law::Ellipse => FRAC_PI_2,
            Law::Hyperbola => HYPERBOLA_PIECE,
            Law::Parabola => f64::INFINITY,
        };
        let count = ((hi - lo) / longest * (1.0 - EXACT)).ceil().max(1.0);
        if count > MAX_CONIC_PIECES {
            return Err(broken!("the conic's parameter runs from {lo} to {hi}, which is too far"));
        }
        let (half, count) = (0.5 * (hi - lo) / count, count as usize);
        // The weight of a piece's middle control point, and how far that is along the first tangent.
        let (weight, reach) = match self.law {
            Law::Ellipse => (half.cos(), half.tan()),
            Law::Hyperbola => (half.cosh(), half.tanh()),
            _ => (1.0, half),
        };
        let (mut knots, mut points) = (vec![lo], Vec::with_capacity(2 * count + 1));
        for t in (0..count).map(|i| lo + 2.0 * half * i as f64) {
            let [point, tangent] = self.jet(t);
            points.extend([point.push(1.0), (point + tangent * reach).push(1.0) * weight]);
            knots.extend([t; 2]);
        }
        points.push(self.jet(hi)[0].push(1.0));
        knots.extend([hi; 3]);
        Ok(Nurbs { degree: 2, knots, points, error: 0.0 })
    }
}

impl Track {
    pub fn conic(law: Law, origin: Vec3, axes: [Vec3; 2]) -> Read<Self> {
        let extent = if law == Law::Line { axes[0] } else { axes[0].cross(&axes[1]) };
        unit(extent).map(|_| Self::Conic(Conic { law, origin, axes })).ok_or_else(|| broken!("the curve has no size"))
    }

    /// A spline, approximated if its degree is above the kernel's limit.
    pub fn spline(curve: Nurbs) -> Read<Self> {
        let (is_too_high, given) = (curve.degree > MAX_DEGREE, Self::Spline(Rc::new(curve)));
        if is_too_high { given.image(0, &|t| given.jet(t)[0]) } else { Ok(given) }
    }

    /// The part between two of its parameters, which keeps the parameter if they rise.
    pub fn trimmed(self, range: [f64; 2]) -> Self {
        Self::Trimmed { basis: Box::new(self), range, start: range[0] }
    }

    pub fn reversed(self) -> Read<Self> {
        let [lo, hi] = self.bounds()?;
        Ok(Self::Trimmed { basis: Box::new(self), range: [hi, lo], start: lo })
    }

    pub fn chain(members: Vec<Self>) -> Read<Self> {
        let mut end = 0.0;
        let with_start = |member: Self| {
            let [lo, hi] = member.bounds()?;
            let start = end;
            end += hi - lo;
            Ok((start, member))
        };
        let members: Vec<_> = members.into_iter().map(with_start).collect::<Read<_>>()?;
        if members.is_empty() { Err(broken!("the composite curve has no member")) } else { Ok(Self::Chain(members)) }
    }

    pub fn domain(&self) -> Option<[f64; 2]> {
        match self {
            Self::Conic(conic) => (conic.law == Law::Ellipse).then_some([0.0, TAU]),
            Self::Spline(curve) => Some(curve.domain()),
            Self::Trimmed { range: [from, to], start, .. } => Some([*start, start + (to - from).abs()]),
            Self::Chain(members) => {
                members.last().and_then(|(start, last)| last.domain().map(|[lo, hi]| [0.0, start + (hi - lo)]))
            }
        }
    }

    pub fn bounds(&self) -> Read<[f64; 2]> {
        self.domain().ok_or_else(|| broken!("the curve has no ends"))
    }

    /// The line or conic that it is a part of.
    pub fn as_conic(&self) -> Option<&Conic> {
        match self {
            Self::Conic(conic) => Some(conic),
            Self::Trimmed { basis, .. } => basis.as_conic(),
            Self::Chain(members) if members.len() == 1 => members[0].1.as_conic(),
            _ => None,
        }
    }

    /// The point and the derivative. Past its end, a curve starts again, as suits a closed one.
    pub fn jet(&self, t: f64) -> [Vec3; 2] {
        let wrapped = || match self.domain() {
            Some([lo, hi]) if t > hi + EXACT * (hi - lo) => t - (hi - lo),
            _ => t,
        };
        match self {
            Self::Conic(conic) => conic.jet(t),
            Self::Spline(curve) if self.is_closed() => curve.jet(wrapped()),
            Self::Spline(curve) => curve.jet(t),
            Self::Trimmed { basis, range: [from, to], start } => {
                let sign = (to - from).signum();
                let [point, tangent] = basis.jet(from + sign * (t - start));
                [point, tangent * sign]
            }
            Self::Chain(members) => {
                let t = wrapped();
                let (start, member) = &members[members[1..].partition_point(|(start, _)| *start <= t)];
                member.jet(member.domain().map_or(0.0, |[lo, _]| lo) + (t - start))
            }
        }
    }

    /// Whether it ends where it starts, judged against the distance to two points between.
    pub fn is_closed(&self) -> bool {
        let Some([lo, hi]) = self.domain() else { return false };
        let point = |t: f64| if let Self::Spline(curve) = self { curve.jet(t)[0] } else { self.jet(t)[0] };
        let [start, first, second, end] = [0.0, 1.0, 2.0, 3.0].map(|thirds| point(lo + (hi - lo) * thirds / 3.0));
        (end - start).norm() <= super::ends::CLOSED * (first - start).norm().max((second - start).norm())
    }

    /// The NURBS over a rising range, which may run across the seam of a closed curve.
    pub fn piece(&self, [from, to]: [f64; 2]) -> Read<Nurbs> {
        if from >= to || !(to - from).is_finite() {
            return Err(broken!("the range of the curve's parameter is empty"));
        }
        let of_spline = |curve: &Nurbs| match curve.domain() {
            [lo, hi] if to > hi + EXACT * (hi - lo) && self.is_closed() => curve.across_seam(from, to - (hi - lo)),
            _ => curve.cut([from, to]),
        };
        match self {
            Self::Conic(conic) => conic.piece([from, to]),
            Self::Spline(curve) => of_spline(curve),
            Self::Trimmed { basis, range: [first, last], start } if first <= last => {
                Ok(basis.piece([first + (from - start), first + (to - start)])?.over([from, to]))
            }
            Self::Trimmed { basis, range: [first, _], start } => {
                Ok(basis.piece([first - (to - start), first - (from - start)])?.reversed().over([from, to]))
            }
            Self::Chain(members) => {
                let pieces = members.iter().map(|(_, member)| member.whole()).collect::<Read<_>>()?;
                of_spline(&Nurbs::joined(pieces)?.over(self.bounds()?))
            }
        }
    }

    pub fn whole(&self) -> Read<Nurbs> {
        self.piece(self.bounds()?)
    }

    /// The members of a composite curve and of those within it, or else the curve itself.
    pub fn members(&self) -> Read<Vec<Self>> {
        match self {
            Self::Chain(members) => {
                Ok(members.iter().map(|(_, member)| member.members()).collect::<Read<Vec<_>>>()?.concat())
            }
            Self::Trimmed { basis, range: [from, to], .. } if basis.domain() == Some([*to, *from]) => {
                basis.members()?.into_iter().rev().map(Self::reversed).collect()
            }
            _ => Ok(vec![self.clone()]),
        }
    }

    pub fn mapped(self, map: &Map) -> Self {
        match self {
            _ if *map == Map::default() => self,
            Self::Conic(Conic { law, origin, axes }) => {
                Self::Conic(Conic { law, origin: map.point(origin), axes: axes.map(|axis| map.vector(axis)) })
            }
            Self::Spline(curve) => Self::Spline(Rc::new(Rc::unwrap_or_clone(curve).mapped(map))),
            Self::Trimmed { basis, range, start } => Self::Trimmed { basis: Box::new(basis.mapped(map)), range, start },
            Self::Chain(members) => {
                Self::Chain(members.into_iter().map(|(t, member)| (t, member.mapped(map))).collect())
            }
        }
    }

    /// Approximates a function of its parameter that is as smooth as its derivative of `order`.
    pub fn image(&self, order: usize, function: &dyn Fn(f64) -> Vec3) -> Read<Self> {
        let whole = self.whole()?;
        let smoothness = |(knot, repeats): (f64, usize)| (knot, whole.degree.saturating_sub(repeats + order));
        let breaks = if self.as_conic().is_some() { Vec::new() } else { whole.breaks().map(smoothness).collect() };
        let mut image = fit::curve(&Range { domain: whole.domain(), breaks }, function)?;
        image.error += whole.error;
        Ok(Self::Spline(Rc::new(image)))
    }

    /// The curve that is `distance` away along the tangent times `normal`.
    pub fn offset(&self, distance: f64, normal: Vec3) -> Read<Self> {
        let moved = |[point, tangent]: [Vec3; 2]| point + tangent.cross(&normal).normalize() * distance;
        let is_across = |axis: Vec3| axis.cross(&normal).norm() <= EXACT * normal.norm();
        match self {
            Self::Conic(line) if line.law == Law::Line => Self::conic(Law::Line, moved(line.jet(0.0)), line.axes),
            Self::Conic(circle) if circle.circle().is_some_and(|(_, axis)| is_across(axis)) => {
                let axes = [0.0, FRAC_PI_2].map(|t| moved(circle.jet(t)) - circle.origin);
                Self::conic(Law::Ellipse, circle.origin, axes)
            }
            Self::Trimmed { basis, range, start } if basis.is_round_or_straight() => {
                let basis = Box::new(basis.offset(distance * (range[1] - range[0]).signum(), normal)?);
                Ok(Self::Trimmed { basis, range: *range, start: *start })
            }
            _ => self.image(1, &|t| moved(self.jet(t))),
        }
    }

    /// Whether it is a part of a line or a circle, whose parameters keep step with their lengths.
    pub fn is_round_or_straight(&self) -> bool {
        self.as_conic().is_some_and(|conic| conic.law == Law::Line || conic.circle().is_some())
    }

    /// Its domain, or else a range at whose ends `distance` is above `bound` and rising.
    pub fn reach(&self, bound: f64, distance: impl Fn(Vec3) -> f64) -> Read<[f64; 2]> {
        /// Small, since a hyperbola's size is exponential in its parameter.
        const GROWTH: f64 = 1.25;
        if let Some(domain) = self.domain() {
            return Ok(domain);
        }
        let at = |t: f64| distance(self.jet(t)[0]);
        let [lo, hi] = [-1.0, 1.0].map(|sign| {
            let steps = std::iter::successors(Some(sign * rounding(1)), |t| Some(t * GROWTH));
            steps.take_while(|t| t.is_finite()).find(|&t| at(t) > bound && at(t * GROWTH) > at(t))
        });
        lo.zip(hi).map(Into::into).ok_or_else(|| broken!("the swept curve has no ends"))
    }

    /// About how many control points it has.
    pub fn weight(&self) -> usize {
        match self {
            Self::Conic(_) => 1,
            Self::Spline(curve) => curve.points.len(),
            Self::Trimmed { basis, .. } => 1 + basis.weight(),
            Self::Chain(members) => members.iter().map(|(_, member)| 1 + member.weight()).sum(),
        }
    }
}
