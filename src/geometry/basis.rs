//! The B-spline basis of one parameter: its knots, domain and spans.

use std::ops::Range;

use smallvec::SmallVec;

use crate::error::{Error, ErrorKind, Result, invalid, require};
use crate::numeric::{MAX_DEGREE, rounding};

/// A domain may reach past the knots by this share of their range, as it does where a file has one of them to nine digits.
const OVERHANG: f64 = 1.0 / (1 << 26) as f64;

/// How far the rounding of a step such as `lo + (hi - lo) * k / n` may take a parameter out of its domain.
fn slack([lo, hi]: [f64; 2]) -> f64 {
    rounding(8) * lo.abs().max(hi.abs())
}

/// The parameter `name`, or the end of the domain if rounding has taken it past that.
pub(crate) fn in_domain(name: impl std::fmt::Display, t: f64, domain @ [lo, hi]: [f64; 2]) -> Result<f64> {
    let inside = t.clamp(lo, hi);
    require!((t - inside).abs() <= slack(domain), "{name} = {t} is outside the domain [{lo}, {hi}]");
    Ok(inside)
}

/// The parameter at a share of a range; exact at both ends.
#[inline]
pub(crate) fn at_share([lo, hi]: [f64; 2], share: f64) -> f64 {
    if share < 0.5 { lo + (hi - lo) * share } else { hi - (hi - lo) * (1.0 - share) }
}

#[derive(Clone, Debug)]
pub(crate) struct Basis {
    pub degree: usize,
    pub knots: SmallVec<[f64; 8]>,
    pub domain: [f64; 2],
    /// For each span of the domain, the index of the last knot at or before its start.
    starts: SmallVec<[u32; 4]>,
}

impl Basis {
    /// Checks a full knot vector that must have no joint.
    pub fn new(degree: usize, knots: &[f64]) -> Result<Self> {
        let basis = Self::with_joints(degree, knots)?;
        if let Some(Range { start, .. }) = basis.joints().next() {
            return Err(invalid!("knots[{start}] = {} is repeated more than degree = {degree} times", knots[start]));
        }
        Ok(basis)
    }

    /// Checks a full knot vector for [`Spline::new`](super::Spline::new), which closes its joints.
    pub(super) fn with_joints(degree: usize, knots: &[f64]) -> Result<Self> {
        Self::check_degree(degree)?;
        let least = 2 * degree + 2;
        require!(knots.len() >= least, "knots has {} values, and degree {degree} needs at least {least}", knots.len());
        Self::check_order(knots)?;
        let last = knots.len() - degree - 1;
        let domain = [knots[degree], knots[last]];
        require!(domain[0] < domain[1], "knots[{degree}] = knots[{last}] = {} leaves an empty domain", domain[0]);
        require!((knots[knots.len() - 1] - knots[0]).is_finite(), "knots spans more than a double can hold");
        Ok(Self::over(degree, knots, domain))
    }

    /// The indices of each inner knot that is repeated more often than the degree.
    pub(super) fn joints(&self) -> impl Iterator<Item = Range<usize>> {
        let runs = self.starts.windows(2).map(|pair| pair[0] as usize + 1..pair[1] as usize + 1);
        runs.filter(|run| run.len() > self.degree)
    }

    pub fn check_order(knots: &[f64]) -> Result<()> {
        for (i, knot) in knots.iter().enumerate() {
            require!(knot.is_finite(), "knots[{i}] = {knot} is not finite");
            require!(
                i == 0 || *knot >= knots[i - 1],
                "knots[{i}] = {knot} is below knots[{}] = {}",
                i - 1,
                knots[i - 1]
            );
        }
        Ok(())
    }

    pub fn check_degree(degree: usize) -> Result<()> {
        require!(degree >= 1, "degree is 0, and must be at least 1");
        if degree > MAX_DEGREE {
            let message = format!("degree = {degree} is above the limit of {MAX_DEGREE}");
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        Ok(())
    }

    fn over(degree: usize, knots: &[f64], domain: [f64; 2]) -> Self {
        let is_span = |&k: &usize| knots[k].max(domain[0]) < knots[k + 1].min(domain[1]);
        let starts = (degree..knots.len() - degree - 1).filter(is_span).map(|k| k as u32).collect();
        Self { degree, knots: SmallVec::from_slice(knots), domain, starts }
    }

    /// The basis of a curve's second parameter.
    pub fn constant() -> Self {
        Self::over(0, &[0.0, 1.0], [0.0, 1.0])
    }

    /// The same basis over a part of its domain. A slight overhang is cut off, since the shape has no points there.
    pub fn restricted(&self, [lo, hi]: [f64; 2]) -> Result<Self> {
        let [start, end] = self.domain;
        require!(lo < hi, "domain = [{lo}, {hi}] is empty");
        let (inside, allowed) = ([lo.max(start), hi.min(end)], OVERHANG * (end - start) + slack(self.domain));
        require!(
            inside[0] < inside[1] && inside[0] - lo <= allowed && hi - inside[1] <= allowed,
            "domain = [{lo}, {hi}] reaches outside the knots' range [{start}, {end}]"
        );
        Ok(Self::over(self.degree, &self.knots, inside))
    }

    /// The same basis without some of its inner knots.
    pub fn without(&self, is_removed: &[bool]) -> Self {
        let kept = self.knots.iter().zip(is_removed).filter(|(_, is_removed)| !**is_removed);
        Self::over(self.degree, &kept.map(|(knot, _)| *knot).collect::<Vec<_>>(), self.domain)
    }

    pub fn point_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub fn span_count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// The index of the first control point that acts on `span`.
    #[inline]
    pub fn first_point(&self, span: u32) -> usize {
        self.starts[span as usize] as usize - self.degree
    }

    /// The `2 * degree` knots that shape `span`.
    pub fn window(&self, span: u32) -> &[f64] {
        &self.knots[self.first_point(span) + 1..][..2 * self.degree]
    }

    #[inline]
    pub fn range(&self, span: u32) -> [f64; 2] {
        let k = self.starts[span as usize] as usize;
        [self.knots[k].max(self.domain[0]), self.knots[k + 1].min(self.domain[1])]
    }

    /// Whether the control points that act on `span` are those of its Bezier form.
    #[inline]
    pub fn is_bezier(&self, span: u32) -> bool {
        let window = self.window(span);
        self.degree == 0 || [window[0], window[window.len() - 1]] == self.range(span)
    }

    /// The parameter at the share `local` of `span`; exact at both ends.
    #[inline]
    pub fn global(&self, span: u32, local: f64) -> f64 {
        at_share(self.range(span), local)
    }

    /// The span of a parameter and its share of it. Outside the domain, that is an end span.
    pub fn locate(&self, t: f64) -> (u32, f64) {
        let span = self.starts[1..].partition_point(|&k| self.knots[k as usize] <= t) as u32;
        let [lo, hi] = self.range(span);
        (span, (t - lo) / (hi - lo))
    }

    /// Whether the knot at the start of `span` leaves the shape merely continuous.
    pub fn may_kink_before(&self, span: u32) -> bool {
        let window = self.window(span);
        span > 0 && window[0] == window[self.degree - 1]
    }
}
