//! The curves of IGES, with the parameters that the standard gives them.

use std::f64::consts::TAU;

use super::index::Entry;
use super::kinds::*;
use super::record::Record;
use super::space::Space;
use crate::format::exchange::{Law, Nurbs, Read, Track, broken};
use crate::numeric::{Vec2, Vec3, unit};

/// An arc whose ends are within this angle of each other goes all the way round.
const FULL_TURN: f64 = 1e-6;

/// The ends of an arc may be this share of its size from the conic that its coefficients give.
const OFF_CONIC: f64 = 1e-2;

/// A conic is a parabola if one of its quadratic terms is below this share of the other.
const PARABOLIC: f64 = 1e-12;

/// The anticlockwise arc of an ellipse between two points, which starts at an angle within the first turn.
fn arc(centre: Vec3, axes: [Vec3; 2], ends: [Vec3; 2]) -> Read<Track> {
    let [from, to] = ends.map(|end| {
        let [x, y] = axes.map(|axis| (end - centre).dot(&axis) / axis.norm_squared());
        y.atan2(x)
    });
    let (from, sweep) = (if from < -FULL_TURN { from + TAU } else { from }, (to - from).rem_euclid(TAU));
    let sweep = if sweep.min(TAU - sweep) <= FULL_TURN { TAU } else { sweep };
    Ok(Track::conic(Law::Ellipse, centre, axes)?.trimmed([from, from + sweep]))
}

/// A parabola or a hyperbola from one point to another, with its second axis turned so that the parameter rises.
fn branch(law: Law, origin: Vec3, [axis, across]: [Vec3; 2], ends: [Vec3; 2]) -> Read<Track> {
    let across = across * (ends[1] - ends[0]).dot(&across).signum();
    let whole = Track::conic(law, origin, [axis, across])?;
    let range = [whole.parameter(ends[0])?, whole.parameter(ends[1])?];
    Ok(whole.trimmed(range))
}

/// The arc, if it does start and end about where its entity says.
fn through(arc: Track, ends: [Vec3; 2]) -> Read<Track> {
    let whole = arc.whole()?;
    let miss = (0..2).map(|side| (whole.ends()[side] - ends[side]).norm()).fold(0.0, f64::max);
    if miss <= OFF_CONIC * whole.size() {
        Ok(arc)
    } else {
        Err(broken!("one of its ends is {miss:.3e} from the conic"))
    }
}

/// The straight line from one point to another, whose parameter runs from 0 to 1.
fn segment(start: Vec3, end: Vec3) -> Read<Track> {
    match Track::conic(Law::Line, start, [end - start, Vec3::zeros()]) {
        Ok(line) => Ok(line.trimmed([0.0, 1.0])),
        // Boundaries have such lines at poles.
        Err(_) => Track::spline(Nurbs::polyline(&[start, end])?),
    }
}

impl Space<'_> {
    pub fn curve(&self, id: usize) -> Read<Track> {
        self.file.with(id, |entry, record| {
            let curve = match entry.kind {
                CIRCULAR_ARC => {
                    let [centre, start, end] = [2, 4, 6].map(|first| self.place_at_height(record, first, 1));
                    match (centre?, start?) {
                        (centre, start) if centre == start => segment(centre, centre),
                        (centre, start) => arc(
                            centre,
                            [Vec3::x(), Vec3::y()].map(|axis| axis * (start - centre).norm()),
                            [start, end?],
                        ),
                    }
                }
                COMPOSITE_CURVE => {
                    let is_point =
                        |id: &usize| self.file.entry(*id).is_ok_and(|own| matches!(own.kind, POINT | CONNECT_POINT));
                    self.chain(record.list(1)?.into_iter().filter(|id| !is_point(id)))
                }
                CONIC_ARC => {
                    let ends = [self.place_at_height(record, 8, 7)?, self.place_at_height(record, 10, 7)?];
                    through(self.conic(entry, record, ends)?, ends)
                }
                COPIOUS_DATA => self.polyline(entry, record),
                LINE => segment(self.place(record, 1)?, self.place(record, 4)?),
                POLYNOMIAL_CURVE => self.polynomial_curve(record),
                NURBS_CURVE => self.nurbs_curve(record),
                OFFSET_CURVE => self.offset_curve(record),
                CURVE_ON_SURFACE => match record.whole(4)? {
                    0 => self.lifted(record.whole(2)?, &self.of_parameters().curve(record.whole(3)?)?),
                    in_space => self.curve(in_space),
                },
                _ => Err(entry.unsupported("a curve")),
            };
            self.file.ledger.pay_for(curve?.mapped(&self.map_of(entry)?))
        })
    }

    pub fn chain(&self, members: impl IntoIterator<Item = usize>) -> Read<Track> {
        Track::chain(members.into_iter().map(|member| self.curve(member)).collect::<Read<_>>()?)
    }

    /// The curve in space of one in the parameters of a surface.
    pub fn lifted(&self, surface: usize, path: &Track) -> Read<Track> {
        let entry = self.file.entry(surface)?;
        if entry.kind == PLANE || ((PLANE_SURFACE..=TORUS).contains(&entry.kind) && entry.form == 0) {
            return Err(broken!("it has no curve in space, and its surface has no parameters"));
        }
        self.file.ledger.pay_for(Self { keeps_parameters: true, ..*self }.surface(surface)?.lift(path, &[])?)
    }

    fn polyline(&self, entry: &Entry, record: &Record) -> Read<Track> {
        /// The form that is a closed curve, whether or not it repeats its first point.
        const CLOSED: i32 = 63;
        let layout = record.whole(1)?;
        let point = |i: usize| match layout {
            1 => self.place_at_height(record, 4 + 2 * i, 3),
            2 => self.place(record, 3 + 3 * i),
            // Each point has a vector.
            3 => self.place(record, 3 + 6 * i),
            _ => Err(broken!("the layout {layout} of its points is unknown")),
        };
        let mut points: Vec<_> = (0..record.count(2)?).map(point).collect::<Read<_>>()?;
        if entry.form == CLOSED && points.first() != points.last() {
            points.push(points[0]);
        }
        // Its corners are vertices of the boundary that it is in.
        Track::chain(points.windows(2).map(|pair| segment(pair[0], pair[1])).collect::<Read<_>>()?)
    }

    /// The arc of A x² + B xy + C y² + D x + E y + F = 0. Older files do not have it in its standard position.
    fn conic(&self, entry: &Entry, record: &Record, ends: [Vec3; 2]) -> Read<Track> {
        /// The form of a parabola.
        const PARABOLA: i32 = 3;
        let given = record.numbers(1, 7)?;
        let (a, b, c, constant, height) = (given[0], given[1], given[2], given[5], given[6]);
        // Along these axes there is no mixed term.
        let (sine, cosine) = if b == 0.0 { (0.0, 1.0) } else { (0.5 * (b / (a - c)).atan()).sin_cos() };
        let axes = [Vec2::new(cosine, sine), Vec2::new(-sine, cosine)];
        let squares = axes.map(|axis| a * axis.x * axis.x + b * axis.x * axis.y + c * axis.y * axis.y);
        let slopes = axes.map(|axis| axis.dot(&Vec2::new(given[3], given[4])));
        let axes = axes.map(|axis| axis.push(0.0) * self.length);
        let (middle, floor) = ([0, 1].map(|k| -0.5 * slopes[k] / squares[k]), Vec3::z() * (height * self.length));

        let flat = usize::from(squares[1].abs() < squares[0].abs());
        let curved = 1 - flat;
        let is_parabola = squares[flat].abs() <= PARABOLIC * squares[curved].abs() || entry.form == PARABOLA;
        if is_parabola && slopes[flat] != 0.0 {
            let level = (squares[curved] * middle[curved].powi(2) - constant) / slopes[flat];
            let vertex = floor + axes[curved] * middle[curved] + axes[flat] * level;
            return branch(Law::Parabola, vertex, [axes[flat] * (-squares[curved] / slopes[flat]), axes[curved]], ends);
        }
        let centre = floor + axes[0] * middle[0] + axes[1] * middle[1];
        let level = squares[0] * middle[0].powi(2) + squares[1] * middle[1].powi(2) - constant;
        let radii = [0, 1].map(|k| axes[k] * (level / squares[k]).abs().sqrt());
        let real = match squares.map(|square| level / square > 0.0) {
            [true, true] => return arc(centre, radii, ends),
            [false, false] => return Err(broken!("the conic has no points")),
            [_, is_second] => usize::from(is_second),
        };
        let axis = radii[real] * (ends[0] - centre).dot(&radii[real]).signum();
        let curve = branch(Law::Hyperbola, centre, [axis, radii[1 - real]], ends)?;
        if !self.keeps_parameters {
            return Ok(curve);
        }
        // The standard has the secant and the tangent for the hyperbolic cosine and sine.
        let angles = curve.bounds()?.map(|t| t.sinh().atan());
        let range = Track::conic(Law::Line, Vec3::zeros(), [Vec3::x(), Vec3::zeros()])?.trimmed(angles);
        range.image(0, &|angle| curve.jet(angle.tan().asinh())[0])
    }

    /// The distance is along the normal times the tangent. It is constant, linear, or a coordinate of another curve.
    fn offset_curve(&self, record: &Record) -> Read<Track> {
        let mut basis = Self { keeps_parameters: true, ..*self }.curve(record.whole(1)?)?;
        let ([lo, hi], law) = (basis.bounds()?, record.whole(2)?);
        if let Some((from, to)) = record.given(13).zip(record.given(14)).filter(|(from, to)| from < to) {
            basis = basis.trimmed([from.max(lo), to.min(hi)]);
        }
        let normal = unit(record.vector(10)?).ok_or_else(|| broken!("the offset has no normal"))?;
        let (first, first_at) = (record.number(6)?, record.number(7)?);
        if law == 1 {
            return basis.offset(-first * self.length, normal);
        }
        let (is_by_length, speed) = (record.whole(5)? == 1, basis.jet(lo)[1].norm() / self.length);
        if is_by_length && !basis.is_round_or_straight() {
            return Err(broken!("an offset that varies with the length is supported only of lines and circles"));
        }
        let (second, second_at, coordinate) = (record.number(8)?, record.number(9)?, record.whole(4)?);
        let function = match law {
            2 => None,
            3 if (1..=3).contains(&coordinate) => Some(self.of_parameters().curve(record.whole(3)?)?),
            _ => return Err(broken!("the law of the offset's distance is unknown")),
        };
        basis.image(1, &|t| {
            let (at, [point, tangent]) = (if is_by_length { (t - lo) * speed } else { t }, basis.jet(t));
            let linear = || first + (second - first) * (at - first_at) / (second_at - first_at);
            let distance = function.as_ref().map_or_else(linear, |function| function.jet(at)[0][coordinate - 1]);
            point + normal.cross(&tangent).normalize() * (distance * self.length)
        })
    }
}
