//! Surfaces as files define them, in their own parameters and perhaps without borders.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::fit::{self, Range};
use super::nurbs::inner_knots;
use super::track::EXACT;
use super::{Law, Map, Read, Track, broken, sweeps};
use crate::body::SurfaceKind;
use crate::geometry::{Carrier, Frame, Surface};
use crate::numeric::{Vec2, Vec3, unit};

/// Within this share of the domain from a pole, a file's rounding can turn the normal over. It is extrapolated from there.
const OFF_POLE: f64 = 1e-4;

/// Half the step of a difference quotient, which balances its rounding and its truncation.
const STEP: f64 = 1e-5;

#[derive(Clone, Debug)]
pub(in crate::format) enum Form {
    Carrier(Carrier),
    /// u is the curve's parameter, and v the multiple of the vector.
    Extrusion(Track, Vec3),
    /// u is the angle about the frame's axis, and v the curve's parameter.
    Revolution(Track, Frame),
    /// The distance is along the normal of the basis, whose parameters it has.
    Offset(Box<Sheet>, f64),
    /// The image of the basis, whose parameters it has.
    Mapped(Box<Sheet>, Map),
}

#[derive(Clone, Debug)]
pub(in crate::format) struct Sheet {
    pub form: Form,
    /// From the file's parameters to the form's, as x and y.
    pub chart: Map,
    /// Where it ends, in the form's parameters.
    pub limits: [Option<[f64; 2]>; 2],
    /// Whether its normal is against the form's.
    pub is_flipped: bool,
    pub error: f64,
}

/// What a face asks of its surface.
#[derive(Clone, Copy)]
pub(super) struct Needs<'a> {
    /// Points on the face's edges.
    pub outline: &'a dyn Fn() -> Vec<Vec3>,
    /// Whether the surface's own borders bound the face.
    pub borders: bool,
    /// Whether the loops have no direction, so that on a sphere only borders tell the side.
    pub is_undirected: bool,
    /// Whether it has more than one loop, so that it may be a band between two that go round the surface.
    pub may_be_band: bool,
}

/// A sheet as the carrier of one face.
pub(super) struct Support {
    pub carrier: Carrier,
    pub kind: SurfaceKind,
    /// Whether the sheet's normal is against the carrier's.
    pub is_flipped: bool,
    /// Whether the sheet is only a part of a carrier without a border, so that the face cannot be all round its loop.
    pub is_partial: bool,
    pub error: f64,
}

impl Support {
    pub fn exact(carrier: Carrier, is_flipped: bool) -> Self {
        let kind = match carrier {
            Carrier::Plane(_) => SurfaceKind::Plane,
            Carrier::Cone { slope: 0.0, .. } => SurfaceKind::Cylinder,
            Carrier::Cone { .. } => SurfaceKind::Cone,
            Carrier::Torus { major: 0.0, .. } => SurfaceKind::Sphere,
            Carrier::Torus { .. } => SurfaceKind::Torus,
            Carrier::Spline(_) => SurfaceKind::Nurbs,
        };
        Self { carrier, kind, is_flipped, is_partial: false, error: 0.0 }
    }

    /// Takes the half of a double cone that the face is on. On both, the normal points away from the axis.
    pub fn on_nappe(mut self, needs: Needs) -> Self {
        if let Carrier::Cone { frame, radius, slope } = &mut self.carrier {
            let at = |point: &Vec3| *radius + *slope * frame.local_point(*point).z;
            if if *slope == 0.0 { *radius < 0.0 } else { (needs.outline)().iter().map(at).sum::<f64>() < 0.0 } {
                (*radius, *slope) = (-*radius, 0.0 - *slope);
            }
        }
        self
    }

    fn offset(self, distance: f64, needs: Needs) -> Read<Self> {
        let distance = if self.is_flipped { -distance } else { distance };
        let carrier = match self.carrier {
            Carrier::Plane(frame) => Carrier::Plane(Frame { origin: frame.point(Vec3::z() * distance), ..frame }),
            Carrier::Cone { frame, radius, slope } => {
                Carrier::Cone { frame, radius: radius + distance * slope.hypot(1.0), slope }
            }
            Carrier::Torus { frame, major, minor } if minor + distance != 0.0 => {
                let carrier = Carrier::Torus { frame, major, minor: (minor + distance).abs() };
                return Ok(Self { carrier, is_flipped: self.is_flipped != (minor + distance < 0.0), ..self });
            }
            Carrier::Torus { .. } => return Err(broken!("the offset surface has no area")),
            Carrier::Spline(ref basis) => {
                let (surface, error) = offset_spline(basis, distance)?;
                let (carrier, error) = (Carrier::Spline(surface), error + self.error);
                return Ok(Self { carrier, kind: SurfaceKind::Offset, error, ..self });
            }
        };
        Ok(Self { carrier, ..self }.on_nappe(needs))
    }
}

/// Whether a spline's two borders at the ends of a parameter coincide, judged at a few places against its width there.
pub(in crate::format) fn is_closed(surface: &Surface, axis: usize) -> bool {
    let domain = surface.domain();
    [0.2, 0.5, 0.8].into_iter().all(|along| {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|across: f64| {
            let place =
                |k: usize| domain[k][0] + (domain[k][1] - domain[k][0]) * if k == axis { across } else { along };
            surface.0.jet([0, 1].map(place)).point
        });
        (end - start).norm() < super::ends::CLOSED * (middle - start).norm()
    })
}

/// The part of a spline over two ranges. An end that is nearly at a knot is put there, and leaves no sliver of a span.
pub(in crate::format) fn part_of(surface: &Surface, ranges: [[f64; 2]; 2]) -> Read<Surface> {
    /// The share of the range that is near: files give it with as few as six digits.
    const NEAR: f64 = 1e-6;
    let snapped = |axis: usize| {
        let (basis, [lo, hi]) = (&surface.0.bases[axis], ranges[axis]);
        let knot = |t: f64| basis.knots.iter().copied().find(|knot| (knot - t).abs() <= NEAR * (hi - lo));
        [lo, hi].map(|t| knot(t).unwrap_or(t).clamp(basis.domain[0], basis.domain[1]))
    };
    Ok(surface.restricted([0, 1].map(snapped))?)
}

fn offset_spline(basis: &Surface, distance: f64) -> Read<(Surface, f64)> {
    let ranges = basis.0.bases.each_ref().map(|basis| {
        let smoothness = |(knot, repeats): (f64, usize)| (knot, basis.degree.saturating_sub(repeats + 1));
        Range { domain: basis.domain, breaks: inner_knots(&basis.knots, basis.domain).map(smoothness).collect() }
    });
    let [[u0, u1], [v0, v1]] = basis.domain();
    let middle = Vec2::new(0.5 * (u0 + u1), 0.5 * (v0 + v1));
    fit::surface(&ranges, &|u, v| {
        let jet = basis.0.jet([u, v]);
        let [by_u, by_v] = [jet.tangents[0] * (u1 - u0), jet.tangents[1] * (v1 - v0)];
        let mut normal = by_u.cross(&by_v);
        if normal.norm() <= OFF_POLE * by_u.norm_squared().max(by_v.norm_squared()) {
            let [near, far] = [1.0, 2.0].map(|steps| {
                let [by_u, by_v] = basis.0.jet(Vec2::new(u, v).lerp(&middle, steps * OFF_POLE).into()).tangents;
                by_u.cross(&by_v).normalize()
            });
            normal = 2.0 * near - far;
        }
        jet.point + normal.normalize() * distance
    })
}

impl From<Form> for Sheet {
    fn from(form: Form) -> Self {
        Self { form, chart: Map::default(), limits: [None; 2], is_flipped: false, error: 0.0 }
    }
}

impl Sheet {
    /// A carrier whose parameters are the file's times `units`.
    pub fn carrier(carrier: Carrier, units: [f64; 2]) -> Read<Self> {
        let is_proper = match carrier {
            Carrier::Cone { radius, slope, .. } => (radius != 0.0 || slope != 0.0) && (radius + slope).is_finite(),
            Carrier::Torus { major, minor, .. } => minor > 0.0 && (major + minor).is_finite(),
            _ => true,
        };
        if is_proper {
            Ok(Self::scaled(Form::Carrier(carrier), units))
        } else {
            Err(broken!("the radius is not positive"))
        }
    }

    pub fn scaled(form: Form, [u, v]: [f64; 2]) -> Self {
        Self { chart: Map::scaling(Vec3::new(u, v, 1.0)), ..form.into() }
    }

    pub fn mapped(self, map: &Map) -> Self {
        if *map == Map::default() { self } else { Form::Mapped(Box::new(self), *map).into() }
    }

    /// The point at the file's parameters, which are x and y.
    pub fn point(&self, at: Vec3) -> Vec3 {
        let at = self.chart.point(at);
        match &self.form {
            Form::Carrier(Carrier::Spline(surface)) => {
                let inside = |axis: usize| match surface.domain()[axis] {
                    [lo, hi] if (lo..=hi).contains(&at[axis]) => at[axis],
                    [lo, hi] if is_closed(surface, axis) => (lo + (at[axis] - lo).rem_euclid(hi - lo)).min(hi),
                    [lo, hi] => at[axis].clamp(lo, hi),
                };
                surface.0.jet([0, 1].map(inside)).point
            }
            Form::Carrier(carrier) => carrier.jet(at.xy()).point,
            Form::Extrusion(curve, vector) => curve.jet(at.x)[0] + vector * at.y,
            Form::Revolution(curve, frame) => sweeps::turned(frame, curve.jet(at.y)[0], at.x.sin_cos()),
            Form::Offset(basis, distance) => basis.point(at) + basis.normal(at) * *distance,
            Form::Mapped(basis, map) => map.point(basis.point(at)),
        }
    }

    /// The unit normal at the file's parameters, or zero.
    pub fn normal(&self, at: Vec3) -> Vec3 {
        let own = self.chart.point(at);
        let slope = |axis: Vec3| self.point(at + axis * STEP) - self.point(at - axis * STEP);
        let normal = match &self.form {
            Form::Carrier(carrier) => {
                let [by_u, by_v] = carrier.jet(own.xy()).tangents;
                by_u.cross(&by_v)
            }
            Form::Offset(basis, _) => basis.normal(own),
            Form::Mapped(basis, map) => map.vector(basis.normal(own)) * if map.mirrors() { -1.0 } else { 1.0 },
            _ => slope(Vec3::x()).cross(&slope(Vec3::y())) * if self.chart.mirrors() { -1.0 } else { 1.0 },
        };
        unit(normal).unwrap_or_default() * if self.is_flipped { -1.0 } else { 1.0 }
    }

    /// The ranges of the form's parameters that are bounded by nature or by the limits.
    fn own_ranges(&self) -> [Option<[f64; 2]>; 2] {
        let turn = Some([0.0, TAU]);
        let natural = match &self.form {
            Form::Carrier(Carrier::Plane(_)) => [None; 2],
            Form::Carrier(Carrier::Cone { .. }) => [turn, None],
            Form::Carrier(Carrier::Torus { major: 0.0, .. }) => [turn, Some([-FRAC_PI_2, FRAC_PI_2])],
            Form::Carrier(Carrier::Torus { .. }) => [turn; 2],
            Form::Carrier(Carrier::Spline(surface)) => surface.domain().map(Some),
            Form::Extrusion(curve, _) => [curve.domain(), None],
            Form::Revolution(curve, _) => [turn, curve.domain()],
            Form::Offset(basis, _) | Form::Mapped(basis, _) => basis.ranges(),
        };
        [0, 1].map(|axis| self.limits[axis].or(natural[axis]))
    }

    /// The same of the file's parameters.
    pub fn ranges(&self) -> [Option<[f64; 2]>; 2] {
        let own = self.own_ranges();
        [0, 1].map(|axis| {
            let image = usize::from(self.chart.linear[(0, axis)] == 0.0);
            let [a, b] = own[image]?.map(|t| (t - self.chart.shift[image]) / self.chart.linear[(image, axis)]);
            Some([a.min(b), a.max(b)])
        })
    }

    /// Whether a parameter of the file is an angle, or otherwise comes back to where it started.
    pub fn is_periodic(&self, axis: usize) -> bool {
        let axis = usize::from(self.chart.linear[(0, axis)] == 0.0);
        match &self.form {
            Form::Carrier(Carrier::Cone { .. } | Carrier::Torus { major: 0.0, .. }) => axis == 0,
            Form::Carrier(carrier) => matches!(carrier, Carrier::Torus { .. }),
            Form::Extrusion(curve, _) => axis == 0 && curve.is_closed(),
            Form::Revolution(curve, _) => axis == 0 || curve.is_closed(),
            Form::Offset(basis, _) | Form::Mapped(basis, _) => basis.is_periodic(axis),
        }
    }

    /// Whether it is of a kind that can close round two poles, as a sphere does.
    pub(super) fn may_have_two_poles(&self) -> bool {
        match &self.form {
            Form::Carrier(Carrier::Torus { major, minor, .. }) => major <= minor,
            Form::Carrier(Carrier::Spline(surface)) => (0..2).any(|axis| is_closed(surface, axis)),
            Form::Carrier(_) | Form::Extrusion(..) => false,
            Form::Revolution(curve, _) => curve.as_conic().is_none_or(|conic| conic.law != Law::Line),
            Form::Offset(basis, _) | Form::Mapped(basis, _) => basis.may_have_two_poles(),
        }
    }

    /// The part over two rising ranges of the file's parameters.
    pub fn limited(mut self, ranges: [Option<[f64; 2]>; 2]) -> Self {
        for (axis, range) in ranges.into_iter().enumerate().filter_map(|(axis, range)| Some((axis, range?))) {
            let image = usize::from(self.chart.linear[(0, axis)] == 0.0);
            let [a, b] = range.map(|t| self.chart.linear[(image, axis)] * t + self.chart.shift[image]);
            self.limits[image] = Some([a.min(b), a.max(b)]);
        }
        if let Form::Offset(basis, _) | Form::Mapped(basis, _) = &mut self.form {
            let whole = std::mem::replace(&mut **basis, Form::Carrier(Carrier::Plane(Frame::default())).into());
            **basis = whole.limited(self.limits);
        }
        self
    }

    /// From the file's parameters to those of a spline that carries it. An angle agrees at the knots.
    pub fn full_chart(&self) -> Map {
        match &self.form {
            Form::Offset(basis, _) | Form::Mapped(basis, _) => basis.full_chart().after(&self.chart),
            _ => self.chart,
        }
    }

    pub(super) fn support(&self, needs: Needs) -> Read<Support> {
        let mut support = match &self.form {
            Form::Carrier(carrier) => self.of_carrier(carrier, needs)?,
            Form::Extrusion(curve, vector) => sweeps::extrusion(curve, *vector, self.limits, needs)?,
            Form::Revolution(curve, frame) => sweeps::revolution(curve, frame, self.limits, needs)?,
            Form::Offset(basis, distance) => basis.support(needs)?.offset(*distance, needs)?,
            Form::Mapped(basis, map) => {
                let inverse = map.inverse()?;
                let outline = || (needs.outline)().into_iter().map(|point| inverse.point(point)).collect();
                let own = basis.support(Needs { outline: &outline, ..needs })?;
                let (carrier, is_flipped) = map.carrier(&own.carrier)?;
                // The normal is that of the mapped parameters, so a mirror turns it.
                let is_flipped = own.is_flipped ^ is_flipped ^ map.mirrors();
                Support { carrier, is_flipped, error: own.error * map.stretch(), ..own }
            }
        };
        support.is_flipped ^= self.is_flipped;
        support.error += self.error;
        Ok(support)
    }

    fn of_carrier(&self, carrier: &Carrier, needs: Needs) -> Read<Support> {
        let support = Support::exact(carrier.clone(), false);
        let is_whole = self.limits == [None; 2];
        let surface = match (carrier, self.own_ranges()) {
            (Carrier::Spline(_), _) if is_whole => return Ok(support),
            (Carrier::Spline(surface), [Some(u), Some(v)]) => part_of(surface, [u, v])?,
            (Carrier::Torus { .. }, _) if is_whole => return Ok(support),
            _ if !needs.borders => return Ok(support.on_nappe(needs)),
            (Carrier::Plane(_), [Some(u), Some(v)]) => carrier.to_surface([u, v])?,
            (Carrier::Cone { .. }, [Some(u), Some(v)]) => carrier.to_surface([sweeps::within_turn(u)?, v])?,
            (_, [Some(u), Some(v)]) => carrier.to_surface([sweeps::within_turn(u)?, sweeps::within_turn(v)?])?,
            _ => return Err(broken!("the surface has no borders, and no loop bounds the face")),
        };
        Ok(Support { carrier: Carrier::Spline(surface), ..support })
    }

    /// The curve in space of one in the file's parameters. An endless line is cut generously about `vertices`.
    pub fn lift(&self, path: &Track, vertices: &[Vec3]) -> Read<Track> {
        if let Form::Carrier(Carrier::Plane(frame)) = self.form {
            let flat = Map::new([frame.axes[0], frame.axes[1], Vec3::zeros()], frame.origin);
            return Ok(path.clone().mapped(&flat.after(&self.chart)));
        }
        let point = |t: f64| self.point(path.jet(t)[0]);
        match path {
            Track::Chain(_) => {
                Track::chain(path.members()?.iter().map(|member| self.lift(member, &[])).collect::<Read<_>>()?)
            }
            Track::Conic(line) if line.law == Law::Line && !vertices.is_empty() => {
                path.clone().trimmed(self.stretch_of(line.origin, line.axes[0], vertices)?).image(0, &point)
            }
            _ => path.image(0, &point),
        }
    }

    /// A range of a line in the parameters that holds the vertices: up to the borders, or once round.
    fn stretch_of(&self, origin: Vec3, direction: Vec3, vertices: &[Vec3]) -> Read<[f64; 2]> {
        let (ranges, mut stretch, mut round) = (self.ranges(), None::<[f64; 2]>, None);
        for axis in (0..2).filter(|&axis| direction[axis].abs() > EXACT * direction.amax()) {
            let range = ranges[axis].unwrap_or_else(|| {
                // A parameter without bounds moves the point along a line.
                let start = self.point(origin);
                let (step, across) = (self.point(origin + Vec3::ith(axis, 1.0)) - start, vertices.iter());
                let reach = across.map(|vertex| (vertex - start).norm()).fold(0.0, f64::max) / step.norm();
                [origin[axis] - 2.0 * reach, origin[axis] + 2.0 * reach]
            });
            let [a, b] = range.map(|t| (t - origin[axis]) / direction[axis]);
            let [lo, hi] = stretch.unwrap_or([f64::MIN, f64::MAX]);
            if self.is_periodic(axis) {
                round = Some([a.min(b), a.max(b)]);
            } else {
                stretch = Some([lo.max(a.min(b)), hi.min(a.max(b))]);
            }
        }
        stretch.or(round).ok_or_else(|| broken!("the curve has no size"))
    }
}
