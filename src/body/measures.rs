//! Area, volume and centroid, by quadrature on the exact faces.
//!
//! The divergence theorem gives the volume from the faces. Green's theorem gives the integral over a face from its contours,
//! as that of an integral along the other parameter.

use std::cell::Cell;
use std::f64::consts::FRAC_PI_2;

use nalgebra::SVector;

use super::face::Face;
use super::part::Part;
use super::trim::{Piece, Side};
use crate::geometry::Carrier;
use crate::numeric::quadrature::{Estimate, integral};
use crate::numeric::{Vec2, Vec3};

/// The rules must agree to this share of an integral, or of the same for the whole box; and a range is halved this often.
const SHARES: (f64, f64) = (1e-9, 1e-13);
const HALVINGS: usize = 8;

/// After this many points of a face, no more ranges are halved. Rounding can keep the rules from ever agreeing.
const MOST_POINTS: usize = 1 << 22;

/// The area, three times the volume, and the moments of both, with lengths in units of the part's size.
type Moments = SVector<f64, 8>;

/// What a body measures. Each error is an estimate: that of the quadrature, and what the gaps at the edges leave open.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The area of its faces.
    pub area: f64,
    /// The error of the area.
    pub area_error: f64,
    /// The volume, if it is closed and oriented.
    pub volume: Option<f64>,
    /// The error of the volume.
    pub volume_error: f64,
    /// The centroid of the volume if it has one, and else of the area.
    pub centroid: [f64; 3],
    /// The error of the centroid, as a distance.
    pub centroid_error: f64,
}

/// A face as it is integrated: along the parameter `inner` from its lowest value.
struct Sweep<'a> {
    face: &'a Face,
    inner: usize,
    centre: Vec3,
    size: f64,
}

impl<'a> Sweep<'a> {
    fn new(part: &Part, face: &'a Face) -> Self {
        let inner =
            face.chart.spline().map_or(1, |own| usize::from(own.bases[1].span_count() < own.bases[0].span_count()));
        Self { face, inner, centre: part.centre(), size: part.scales.size }
    }

    /// The point from the centre, and the vector of area.
    #[inline]
    fn element(&self, at: Vec2) -> [Vec3; 2] {
        let jet = self.face.chart.jet(at);
        [(jet.point - self.centre) / self.size, jet.tangents[0].cross(&jet.tangents[1]) / (self.size * self.size)]
    }

    fn density(&self, at: Vec2) -> Moments {
        let [point, normal] = self.element(at);
        let (area, flux) = (normal.norm(), point.dot(&normal) * if self.face.sense { 1.0 } else { -1.0 });
        let [by_area, by_volume] = [point * area, point * flux];
        [area, flux, by_area.x, by_area.y, by_area.z, by_volume.x, by_volume.y, by_volume.z].into()
    }

    /// The knots of a spline, or the quarter turns, strictly inside the face's range of a parameter, rising.
    fn breaks(&self, axis: usize) -> Vec<f64> {
        let (chart, trim) = (&self.face.chart, &self.face.trim);
        let own: Vec<f64> = match chart.spline() {
            Some(spline) => {
                (0..spline.bases[axis].span_count()).map(|span| spline.bases[axis].range(span)[0]).collect()
            }
            None if axis == 1 && matches!(chart.carrier, Carrier::Torus { .. }) => {
                (0..4).map(|i| f64::from(i) * FRAC_PI_2).collect()
            }
            None => return Vec::new(),
        };
        let shifts = trim.laps(chart, axis, chart.domain[axis]).map(|lap| f64::from(lap) * chart.periods()[axis]);
        let all = shifts.flat_map(|shift| own.iter().map(move |value| value + shift));
        all.filter(|&value| trim.corners[0][axis] < value && value < trim.corners[1][axis]).collect()
    }

    /// The weight of the inner integral at a share of a piece.
    fn weight(&self, piece: &Piece, share: f64) -> f64 {
        piece.tangent(share)[1 - self.inner] * if self.inner == 0 { 1.0 } else { -1.0 }
    }

    fn moving_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.face
            .trim
            .pieces
            .iter()
            .filter(|piece| piece.points.iter().any(|at| at[1 - self.inner] != piece.start()[1 - self.inner]))
    }

    fn moments(&self) -> Estimate<8> {
        // The box of the contours may reach past the surface, where a spline runs wild.
        let start = self.face.chart.clamped(self.face.trim.corners[0])[self.inner];
        let [inner, outer] = [self.inner, 1 - self.inner].map(|k| self.breaks(k));
        let sum = |a: Estimate<8>, b: Estimate<8>| [a[0] + b[0], a[1] + b[1]];
        let points = Cell::new(0);
        let halvings = || if points.get() < MOST_POINTS { HALVINGS } else { 0 };
        // An integral that has little weight needs few digits.
        let across = |at: Vec2, weight: f64| {
            let density = |value: f64| {
                points.set(points.get() + 1);
                [self.density(at + Vec2::ith(self.inner, value - at[self.inner])) * weight, Moments::zeros()]
            };
            let ends = || inner.iter().copied().take_while(|&value| value < at[self.inner]);
            let panels = [start].into_iter().chain(ends()).zip(ends().chain([at[self.inner]]));
            panels.map(|(lo, hi)| integral(&density, [lo, hi], SHARES, halvings())).fold(Default::default(), sum)
        };
        let along = |piece: &Piece| {
            let [lo, hi] = piece.corners().map(|corner| outer.partition_point(|&value| value < corner[1 - self.inner]));
            let crossings = outer[lo..hi].iter().flat_map(|&value| piece.crossings(1 - self.inner, value));
            let mut shares: Vec<f64> = crossings.chain([0.0, 1.0]).collect();
            shares.sort_by(f64::total_cmp);
            let weighted = |share: f64| across(piece.at(share), self.weight(piece, share));
            shares
                .windows(2)
                .map(|ends| integral(&weighted, [ends[0], ends[1]], SHARES, halvings()))
                .fold(Default::default(), sum)
        };
        self.moving_pieces().map(along).fold(Default::default(), sum)
    }
}

impl Part {
    /// A multiple of the volume inside some faces, with its sign.
    pub(super) fn signed_bulk(&self, faces: &[usize]) -> f64 {
        faces.iter().map(|&face| Sweep::new(self, &self.faces[face]).moments()[0][1]).sum()
    }

    pub fn measure(&self) -> Measures {
        let (size, mut slit) = (self.scales.size, 0.0);
        let [mut sum, mut error] = [Moments::zeros(); 2];
        for face in &self.faces {
            let own = Sweep::new(self, face).moments();
            (sum, error) = (sum + own[0], error + own[1]);
            for piece in face.trim.pieces.iter().filter(|piece| matches!(piece.side, Side::Edge(_))) {
                let [a, b, c] = [0.0, 0.5, 1.0].map(|share| face.chart.jet(piece.at(share)).point);
                slit += ((b - a).norm() + (c - b).norm()) * piece.gap / (size * size);
            }
        }
        // No point is further than half the size from the centre.
        let (area_error, flux_error) = (error[0] + slit, error[1] + 0.5 * slit);
        let (centroid, centroid_error) = match self.is_solid() {
            true => (sum.fixed_rows::<3>(5) * (0.75 / sum[1]), flux_error / sum[1].abs()),
            false => (sum.fixed_rows::<3>(2) / sum[0], area_error / sum[0].abs()),
        };
        Measures {
            area: sum[0] * size * size,
            area_error: area_error * size * size,
            volume: self.is_solid().then(|| sum[1] / 3.0 * size.powi(3)),
            volume_error: if self.is_solid() { flux_error / 3.0 * size.powi(3) } else { 0.0 },
            centroid: (self.centre() + centroid * size).into(),
            centroid_error: centroid_error * size,
        }
    }
}
