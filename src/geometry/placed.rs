//! A shape as one solver call sees it: in the call's coordinates, and to the call's resolution.

use super::{Enclosure, Face, Line, Patch, PatchId, Site, Spline};
use crate::numeric::{Jet, Jets, LANES, Lanes, Net, Vec3, restrict, rounding, unit};

/// What a projection does at a border.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Beyond {
    /// It stays on the shape.
    Stop,
    /// It goes on over the polynomial continuation of the last patch.
    Extend,
}

#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub spline: &'a Spline,
    /// The shape's origin in the call's coordinates.
    pub offset: Vec3,
    /// A border this short is a pole, and two that are twice this close are a seam.
    pub resolution: f64,
    /// If there is one, the shape ends at its outline.
    pub face: Option<Face>,
}

impl<'a> Placed<'a> {
    /// A shape in its own coordinates.
    pub fn alone(spline: &'a Spline, resolution: f64) -> Self {
        Self::new(spline, Vec3::zeros(), resolution)
    }

    pub fn new(spline: &'a Spline, offset: Vec3, resolution: f64) -> Self {
        Self { spline, offset, resolution, face: None }
    }

    #[inline]
    pub fn patch(&self, id: PatchId) -> &'a Patch {
        self.spline.patch(id)
    }

    #[inline]
    pub fn jet(&self, site: Site) -> Jet {
        let outline = self.spline.gregory.as_ref().and_then(|gregory| gregory.outline_at(site.at));
        let mut jet = outline.unwrap_or(self.spline).patch(site.patch).net().jet(site.at);
        jet.point += self.offset;
        jet
    }

    /// [`Self::jet`] at several parameters of one patch.
    #[inline]
    pub fn jets(&self, patch: PatchId, at: &[Lanes; 2]) -> Jets {
        if self.spline.gregory.is_none() {
            return self.patch(patch).net().jets(at, &self.offset);
        }
        let mut jets = Jets::default();
        (0..LANES).for_each(|lane| jets.set(lane, &self.jet(Site { patch, at: [at[0][lane], at[1][lane]] })));
        jets
    }

    /// [`Self::point`] at several parameters of one patch.
    #[inline]
    pub fn points(&self, patch: PatchId, at: &[Lanes; 2]) -> [Vec3; LANES] {
        if self.spline.gregory.is_some() {
            return std::array::from_fn(|lane| self.point(Site { patch, at: [at[0][lane], at[1][lane]] }));
        }
        let [x, y, z, w] = &self.patch(patch).net().values(at);
        std::array::from_fn(|lane| Vec3::new(x[lane], y[lane], z[lane]) * (1.0 / w[lane]) + self.offset)
    }

    #[inline]
    pub fn point(&self, site: Site) -> Vec3 {
        self.jet(site).point
    }

    /// A box along the axes that holds the shape between two corners in one patch.
    pub fn box_between(&self, [lo, hi]: [Site; 2]) -> [Vec3; 2] {
        let net = self.patch(lo.patch).net();
        let mut points = net.points.to_vec();
        (0..2).for_each(|axis| restrict(net.degree, &mut points, axis, [lo.at[axis], hi.at[axis]]));
        let part = Enclosure::new(Net { points: &points, ..net }, self.spline.rational, 2.0 * self.spline.rounding);
        part.in_space().map(|corner| corner + self.offset)
    }

    pub fn is_closed(&self, axis: usize) -> bool {
        self.face.is_none() && self.spline.has_seam(axis, 2.0 * self.resolution)
    }

    /// Whether a surface ends nowhere, but at poles. An implicit one ends only at its box.
    pub fn is_without_border(&self) -> bool {
        let is_shut = |line: &Line| {
            self.is_closed(line.axis) || !line.is_border(self.spline) || line.extent() <= 2.0 * self.resolution
        };
        self.spline.implicit.is_some() || self.spline.lines().iter().all(is_shut)
    }

    /// The axis and the end of each edge of a patch.
    pub fn edges(&self) -> impl Iterator<Item = (usize, bool)> + use<> {
        (0..2 * self.spline.dimension()).map(|edge| (edge / 2, edge % 2 == 1))
    }

    /// Whether the edge of a patch at one end of `axis` is on the edge of the domain.
    #[inline]
    pub fn is_outer(&self, id: PatchId, axis: usize, far: bool) -> bool {
        id[axis] == if far { self.spline.bases[axis].span_count() - 1 } else { 0 }
    }

    /// Whether the edge of a surface's patch at one end of `axis` is a single point.
    pub fn is_pole(&self, id: PatchId, axis: usize, far: bool) -> bool {
        let edge = self.patch(id).edge(axis, far);
        let is_near = |i: usize| (edge.point(0, i) - edge.point(0, 0)).norm_squared() <= self.resolution.powi(2);
        !self.spline.is_curve() && (1..edge.row_length).rev().all(is_near)
    }

    /// Whether a site is within `distance` of a pole of its patch.
    pub fn is_near_pole(&self, site: Site, distance: f64) -> bool {
        self.pole_within(site, distance).is_some()
    }

    /// The end of a site's meridian at a pole of its patch, if that is within `distance`.
    pub fn pole_within(&self, site: Site, distance: f64) -> Option<Site> {
        self.edges().filter(|&(axis, far)| self.is_pole(site.patch, axis, far)).find_map(|(axis, far)| {
            let mut pole = site;
            pole.at[axis] = f64::from(far);
            ((self.point(pole) - self.point(site)).norm() <= distance).then_some(pole)
        })
    }

    /// The patch across the edge at one end of `axis`, over a seam if there is one.
    pub fn neighbour(&self, mut id: PatchId, axis: usize, far: bool) -> Option<PatchId> {
        let count = self.spline.bases[axis].span_count();
        if self.face.is_some_and(|face| face.ends_at(id, axis, far))
            || self.is_outer(id, axis, far) && !self.is_closed(axis)
        {
            return None;
        }
        id[axis] = (id[axis] + if far { 1 } else { count - 1 }) % count;
        Some(id)
    }

    /// The same place as `site`, which is on an edge, as the neighbouring patch names it.
    pub fn across(&self, mut site: Site, axis: usize, far: bool) -> Option<Site> {
        site.patch = self.neighbour(site.patch, axis, far)?;
        site.at[axis] = f64::from(!far);
        Some(site)
    }

    /// The unit normal; at a pole, its limit along the site's meridian.
    pub fn normal(&self, site: Site, jet: &Jet) -> Option<Vec3> {
        let (mut tangents, mut inward) = (jet.tangents, f64::EPSILON.sqrt());
        let wobble = self.wobble(site, jet);
        loop {
            tangents = [tangents[0] - wobble[0], tangents[1] - wobble[1]];
            let normal = tangents[0].cross(&tangents[1]);
            let longest = tangents[0].norm_squared().max(tangents[1].norm_squared());
            // Uneven weights make one derivative far longer than the shape, with no harm to the other.
            let noise = f64::EPSILON.powi(2) * longest * longest.min(self.spline.radius.powi(2));
            // Moving inwards turns the normal too, so it is done only while rounding turns it by more.
            if normal.norm_squared() * inward * inward > noise || 16.0 * inward > 1.0 {
                return unit(normal);
            }
            inward *= 16.0;
            tangents = self.jet(Site { at: site.at.map(|t| t + (0.5 - t) * inward), ..site }).tangents;
        }
    }

    /// Next to a pole that is one point only within the resolution, the derivatives of that edge itself. They would
    /// outweigh those of the latitude, and say nothing of the shape.
    fn wobble(&self, site: Site, jet: &Jet) -> [Vec3; 2] {
        let (mut wobble, near) = ([Vec3::zeros(); 2], self.resolution * self.spline.radius);
        if jet.tangents.iter().all(|tangent| tangent.norm_squared() > near) {
            return wobble;
        }
        for line in self.spline.lines().iter().filter(|line| line.extent() <= 2.0 * self.resolution) {
            let around = 1 - line.axis;
            let pole = self.jet(line.lift(Site { patch: [site.patch[around], 0], at: [site.at[around], 0.0] }));
            if (pole.point - jet.point).norm_squared() <= near {
                wobble[around] = pole.tangents[around];
            }
        }
        wobble
    }

    /// The change of parameters whose image is closest to `offset`, with the `held` ones unchanged.
    ///
    /// A parameter that moves the point by much less than the resolution is left almost alone.
    #[inline]
    pub fn least_squares(&self, [s, t]: &[Vec3; 2], offset: Vec3, held: [bool; 2]) -> [f64; 2] {
        let damping = self.damping();
        let (ss, tt) = (s.dot(s) * (1.0 + rounding(8)) + damping, t.dot(t) * (1.0 + rounding(8)) + damping);
        let (along_s, along_t) = (s.dot(&offset), t.dot(&offset));
        match held {
            [false, false] => {
                let st = s.dot(t);
                let inverse = 1.0 / (ss * tt - st * st);
                [(along_s * tt - along_t * st) * inverse, (along_t * ss - along_s * st) * inverse]
            }
            [false, true] => [along_s / ss, 0.0],
            [true, false] => [0.0, along_t / tt],
            [true, true] => [0.0; 2],
        }
    }

    #[inline]
    pub fn damping(&self) -> f64 {
        (self.resolution / 64.0).powi(2)
    }

    /// [`Self::least_squares`] from a site, for a change that does not lead out over an edge that
    /// `blocks` (given the axis and the end) and that the site is on.
    #[inline]
    pub fn step_within(&self, at: [f64; 2], jet: &Jet, offset: Vec3, blocks: impl Fn(usize, bool) -> bool) -> [f64; 2] {
        let leaves = |step: [f64; 2]| {
            [0, 1].map(|k| {
                if step[k] > 0.0 {
                    at[k] >= 1.0 && blocks(k, true)
                } else {
                    step[k] < 0.0 && at[k] <= 0.0 && blocks(k, false)
                }
            })
        };
        let free = self.least_squares(&jet.tangents, offset, [false; 2]);
        if leaves(free) == [false; 2] {
            return free;
        }
        let gain = |step: [f64; 2]| (jet.tangents[0] * step[0] + jet.tangents[1] * step[1]).norm_squared();
        let slides = [[true, false], [false, true]].map(|held| self.least_squares(&jet.tangents, offset, held));
        let allowed = slides.into_iter().filter(|&step| leaves(step) == [false; 2]);
        allowed.fold([0.0; 2], |best, step| if gain(step) > gain(best) { step } else { best })
    }

    /// The place near `start` that is closest to `point`, by Gauss-Newton steps across knots,
    /// seams and poles. Made for points much closer to the shape than its radius of curvature.
    pub fn foot(&self, start: Site, point: Vec3, beyond: Beyond) -> (Site, Jet) {
        const STEPS: usize = 40;
        let precision = (self.resolution / 1024.0).powi(2);
        let (mut site, mut jet) = (start, self.jet(start));
        for _ in 0..STEPS {
            let blocks =
                |axis: usize, far: bool| beyond == Beyond::Stop && self.neighbour(site.patch, axis, far).is_none();
            let step = self.step_within(site.at, &jet, point - jet.point, blocks);
            let distance = (point - jet.point).norm_squared();
            let mut travel = (jet.tangents[0] * step[0] + jet.tangents[1] * step[1]).norm_squared();
            let mut share = (0.5 / step[0].abs().max(step[1].abs())).min(1.0);
            travel *= share * share;
            let mut closer = None;
            while closer.is_none() && travel > precision {
                let next = self.moved(site, step.map(|part| part * share), beyond);
                closer = Some((next, self.jet(next))).filter(|(_, jet)| (point - jet.point).norm_squared() < distance);
                (share, travel) = (share / 4.0, travel / 16.0);
            }
            match closer.or_else(|| self.out_of_standstill(site, &jet, point)) {
                Some(next) => (site, jet) = next,
                None => break,
            }
        }
        (site, jet)
    }

    /// The same shape, ending at the edges of one patch.
    pub fn in_patch(&self, patch: PatchId) -> Self {
        Self { face: Some(Face(patch.map(|span| [span, span + 1]))), ..*self }
    }

    /// The site of the face that is nearest in the parameters.
    pub fn confined(&self, mut site: Site) -> Site {
        for (axis, [first, end]) in self.face.iter().flat_map(|face| face.0.into_iter().enumerate()) {
            if site.patch[axis] < first {
                (site.patch[axis], site.at[axis]) = (first, 0.0);
            } else if site.patch[axis] >= end {
                (site.patch[axis], site.at[axis]) = (end - 1, 1.0);
            }
        }
        site
    }

    /// The site after a change of its parameters, in whichever patch that leads to.
    pub fn moved(&self, mut site: Site, step: [f64; 2], beyond: Beyond) -> Site {
        for (axis, basis) in self.spline.bases.iter().enumerate() {
            let at = site.at[axis] + step[axis];
            let far = at > 1.0;
            if (0.0..=1.0).contains(&at) {
                site.at[axis] = at;
            } else if self.neighbour(site.patch, axis, far).is_some() {
                let [lo, hi] = basis.domain;
                let mut t = basis.global(site.patch[axis], at);
                if !(lo..=hi).contains(&t) && self.is_closed(axis) {
                    t += if far { lo - hi } else { hi - lo };
                }
                (site.patch[axis], site.at[axis]) = basis.locate(t.clamp(lo, hi));
                site = self.confined(site);
            } else {
                let reach = if beyond == Beyond::Stop || self.is_pole(site.patch, axis, far) { 0.0 } else { 0.5 };
                site.at[axis] = at.clamp(-reach, 1.0 + reach);
            }
        }
        site
    }

    /// A parameter whose derivative vanishes, as far as the resolution can tell.
    pub fn standstill_axis(&self, site: Site, jet: &Jet) -> Option<usize> {
        let speed = self.patch(site.patch).speed;
        (0..self.spline.dimension()).find(|&axis| jet.tangents[axis].norm_squared() <= self.resolution * speed[axis])
    }

    /// A closer site than one at which a derivative vanishes, where Gauss-Newton sees no way on.
    fn out_of_standstill(&self, site: Site, jet: &Jet, point: Vec3) -> Option<(Site, Jet)> {
        let distance = (point - jet.point).norm();
        let speed = self.patch(site.patch).speed;
        let axis = self.standstill_axis(site, jet).filter(|_| distance > self.resolution / 16.0)?;
        let mut tries = Vec::new();
        if !self.spline.is_curve() {
            // At a pole, try leaving along other meridians.
            let [first, end] = self.face.map_or([0, self.spline.bases[axis].span_count()], |face| face.0[axis]);
            for (span, quarter) in (first..end).flat_map(|span| [1, 3].map(|q| (span, q))) {
                let mut meridian = site;
                (meridian.patch[axis], meridian.at[axis]) = (span, f64::from(quarter) / 4.0);
                let there = self.jet(meridian);
                let step = self.least_squares(&there.tangents, point - there.point, [axis == 0, axis == 1]);
                tries.push(self.moved(meridian, step.map(|part| part.clamp(-0.5, 0.5)), Beyond::Stop));
            }
        }
        for power in [2.0, 3.0] {
            let mut step = [0.0; 2];
            step[axis] = (distance / speed[axis]).powf(1.0 / power).min(1.0) / 2.0;
            tries.extend([step, step.map(|part| -part)].map(|step| self.moved(site, step, Beyond::Stop)));
        }
        let away = |found: &(Site, Jet)| (point - found.1.point).norm();
        let best = tries.into_iter().map(|site| (site, self.jet(site))).min_by(|a, b| away(a).total_cmp(&away(b)));
        best.filter(|best| away(best) < distance - self.resolution / 64.0)
    }
}
