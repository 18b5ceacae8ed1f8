//! Shapes with known equations.

use nalgebra::{DMatrix, Rotation3, Vector3, Vector4};
use nurbsx::{Curve, Shape, Surface};
use serde_json::{Value, json};

pub type Vec3 = Vector3<f64>;

/// A small seeded generator (SplitMix64).
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, lo: f64, hi: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        lo + (hi - lo) * ((mixed ^ mixed >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    /// Ten to a power between `lo` and `hi`.
    pub fn magnitude(&mut self, lo: f64, hi: f64) -> f64 {
        10f64.powf(self.between(lo, hi))
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn vector(&mut self, size: f64) -> Vec3 {
        Vec3::from_fn(|_, _| self.between(-size, size))
    }
}

/// The seeds of a property test. `NURBSX_SEEDS=first..last` runs others.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let range = |text: String| text.split_once("..").and_then(|(lo, hi)| Some(lo.parse().ok()?..hi.parse().ok()?));
    std::env::var("NURBSX_SEEDS").ok().and_then(range).unwrap_or(0..count)
}

/// The arrays of a surface, or of a curve if the second degree is zero. Points are homogeneous.
#[derive(Clone, Debug)]
pub struct Nurbs {
    pub degree: [usize; 2],
    pub knots: [Vec<f64>; 2],
    pub rows: Vec<Vec<[f64; 4]>>,
}

pub enum Built {
    Curve(Curve),
    Surface(Surface),
}

impl Built {
    pub fn shape(&self) -> &dyn Shape {
        match self {
            Self::Curve(curve) => curve,
            Self::Surface(surface) => surface,
        }
    }

    /// Fails outside the domain.
    pub fn point(&self, [u, v]: [f64; 2]) -> Vec3 {
        match self {
            Self::Curve(curve) => curve.point(u),
            Self::Surface(surface) => surface.point(u, v),
        }
        .unwrap()
        .into()
    }

    pub fn normal(&self, [u, v]: [f64; 2]) -> Option<Vec3> {
        let Self::Surface(surface) = self else { return None };
        let derivatives = surface.derivatives(u, v, 1).unwrap();
        Some(Vec3::from(derivatives[2]).cross(&Vec3::from(derivatives[1])).normalize())
    }

    /// Whether this is a surface whose opposite borders are a seam or two poles, as far as samples show.
    pub fn is_closed(&self, tolerance: f64) -> bool {
        const STEPS: u32 = 16;
        let Self::Surface(surface) = self else { return false };
        let domain = surface.domain();
        (0..2).all(|axis| {
            let [lo, hi] = domain[1 - axis];
            let [first, last] = domain[axis].map(|end| {
                let along = (0..=STEPS).map(|i| (lo + (hi - lo) * f64::from(i) / f64::from(STEPS)).min(hi));
                along.map(|t| self.point(if axis == 0 { [end, t] } else { [t, end] })).collect::<Vec<_>>()
            });
            let is_pole = |border: &[Vec3]| border.iter().all(|point| (point - border[0]).norm() <= tolerance);
            is_pole(&first) && is_pole(&last) || first.iter().zip(&last).all(|(p, q)| (p - q).norm() <= tolerance)
        })
    }
}

pub fn basis(degree: usize, knots: &[f64], i: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(
            knots[i] <= t && t < knots[i + 1] || t == knots[knots.len() - 1] && knots[i] < t && knots[i + 1] == t,
        );
    }
    let ramp = |from: f64, to: f64| if from == to { 0.0 } else { (t - from) / (to - from) };
    ramp(knots[i], knots[i + degree]) * basis(degree - 1, knots, i, t)
        + ramp(knots[i + degree + 1], knots[i + 1]) * basis(degree - 1, knots, i + 1, t)
}

pub fn clamped(degree: usize, inner: impl IntoIterator<Item = f64>) -> Vec<f64> {
    [vec![0.0; degree + 1], inner.into_iter().collect(), vec![1.0; degree + 1]].concat()
}

impl Nurbs {
    /// The Bezier form over the unit square of a polynomial map of at most `degree`.
    pub fn polynomial(degree: [usize; 2], map: impl Fn(f64, f64) -> Vec3) -> Self {
        let knots = degree.map(|p| clamped(p, []));
        let node =
            |axis: usize, i: usize| 0.5 - 0.5 * (std::f64::consts::PI * i as f64 / degree[axis].max(1) as f64).cos();
        let [along, across] = [0, 1].map(|axis| {
            let p = degree[axis];
            DMatrix::from_fn(p + 1, p + 1, |i, j| basis(p, &knots[axis], j, node(axis, i))).try_inverse().unwrap()
        });
        let [x, y, z] = [0, 1, 2].map(|k| {
            &along
                * DMatrix::from_fn(degree[0] + 1, degree[1] + 1, |i, j| map(node(0, i), node(1, j))[k])
                * across.transpose()
        });
        let rows = (0..=degree[0])
            .map(|i| (0..=degree[1]).map(|j| [x[(i, j)], y[(i, j)], z[(i, j)], 1.0]).collect())
            .collect();
        Self { degree, knots, rows }
    }

    /// The plane curve `(x, height(x))` for x in `range`.
    pub fn graph(degree: usize, [lo, hi]: [f64; 2], height: impl Fn(f64) -> f64) -> Self {
        Self::polynomial([degree, 0], |t, _| Vec3::new(lo + (hi - lo) * t, height(lo + (hi - lo) * t), 0.0))
    }

    /// A curve with uniform, clamped knots.
    pub fn curve(degree: usize, points: &[[f64; 3]]) -> Self {
        let spans = points.len() - degree;
        let knots = [clamped(degree, (1..spans).map(|i| i as f64 / spans as f64)), vec![0.0, 1.0]];
        Self { degree: [degree, 0], knots, rows: points.iter().map(|&[x, y, z]| vec![[x, y, z, 1.0]]).collect() }
    }

    pub fn segment(start: [f64; 3], end: [f64; 3]) -> Self {
        Self::curve(1, &[start, end])
    }

    /// A rectangle about `centre`.
    pub fn rectangle(centre: [f64; 3], u: [f64; 3], v: [f64; 3]) -> Self {
        Self::polynomial([1, 1], |s, t| {
            Vec3::from(centre) + Vec3::from(u) * (2.0 * s - 1.0) + Vec3::from(v) * (2.0 * t - 1.0)
        })
    }

    /// An arc of the xy plane, in `pieces` equal parts.
    pub fn arc(centre: [f64; 2], radius: f64, [start, end]: [f64; 2], pieces: usize) -> Self {
        let half = (end - start) / (2 * pieces) as f64;
        let point = |i: usize| {
            let (angle, w) = (start + half * i as f64, if i % 2 == 1 { half.cos() } else { 1.0 });
            vec![[centre[0] * w + radius * angle.cos(), centre[1] * w + radius * angle.sin(), 0.0, w]]
        };
        let knots = clamped(2, (1..pieces).flat_map(|i| [i as f64 / pieces as f64; 2]));
        Self { degree: [2, 0], knots: [knots, vec![0.0, 1.0]], rows: (0..=2 * pieces).map(point).collect() }
    }

    pub fn circle(centre: [f64; 2], radius: f64) -> Self {
        Self::arc(centre, radius, [0.0, std::f64::consts::TAU], 4)
    }

    /// What this plane curve of (radius, height) sweeps about the z axis.
    pub fn revolved(&self) -> Self {
        self.swept(&Self::circle([0.0; 2], 1.0))
    }

    /// The same over an arc of the unit circle.
    pub fn swept(&self, circle: &Self) -> Self {
        let row = |[x, y, _, w]: [f64; 4]| {
            self.rows.iter().map(|row| row[0]).map(|[r, z, _, own]| [x * r, y * r, z * w, own * w]).collect()
        };
        let rows = circle.rows.iter().map(|around| row(around[0])).collect();
        Self { degree: [2, self.degree[0]], knots: [circle.knots[0].clone(), self.knots[0].clone()], rows }
    }

    pub fn sphere(radius: f64) -> Self {
        Self::arc([0.0; 2], radius, [-std::f64::consts::FRAC_PI_2, std::f64::consts::FRAC_PI_2], 2).revolved()
    }

    pub fn pipe(radius: f64, half_length: f64) -> Self {
        Self::segment([radius, -half_length, 0.0], [radius, half_length, 0.0]).revolved()
    }

    pub fn torus(major: f64, minor: f64) -> Self {
        Self::circle([major, 0.0], minor).revolved()
    }

    /// A bicubic height field of `count` by `count` random heights over the square from -1 to 1.
    pub fn field(count: usize, height: f64, random: &mut Random) -> Self {
        let knots = clamped(3, (1..count - 3).map(|i| i as f64 / (count - 3) as f64));
        let place = |i: usize| 2.0 * knots[i + 1..i + 4].iter().sum::<f64>() / 3.0 - 1.0;
        let rows = (0..count)
            .map(|i| (0..count).map(|j| [place(i), place(j), random.between(-height, height), 1.0]).collect())
            .collect();
        Self { degree: [3, 3], knots: [knots.clone(), knots], rows }
    }

    /// The image under an affine map.
    pub fn mapped(mut self, map: impl Fn(Vec3) -> Vec3) -> Self {
        for point in self.rows.iter_mut().flatten() {
            *point = (map(Vec3::new(point[0], point[1], point[2]) / point[3]) * point[3]).push(point[3]).into();
        }
        self
    }

    pub fn moved(self, by: [f64; 3]) -> Self {
        self.mapped(|point| point + Vec3::from(by))
    }

    /// Turned about `axis` by its length in radians.
    pub fn turned(self, axis: [f64; 3]) -> Self {
        self.mapped(|point| Rotation3::new(Vec3::from(axis)) * point)
    }

    pub fn points(&self) -> Vec<[f64; 3]> {
        self.rows.iter().flatten().map(|&[x, y, z, w]| [x / w, y / w, z / w]).collect()
    }

    pub fn weights(&self) -> Vec<f64> {
        self.rows.iter().flatten().map(|point| point[3]).collect()
    }

    pub fn build(&self) -> Built {
        let (points, weights, [u, v]) = (self.points(), self.weights(), &self.knots);
        match self.degree {
            [p, 0] => Built::Curve(Curve::new(p, u, &points, Some(&weights)).unwrap()),
            degree => Built::Surface(Surface::new(degree, [u, v], &points, Some(&weights)).unwrap()),
        }
    }

    pub fn surface(&self) -> Surface {
        let Built::Surface(surface) = self.build() else { panic!("it is a curve") };
        surface
    }

    pub fn as_curve(&self) -> Curve {
        let Built::Curve(curve) = self.build() else { panic!("it is a surface") };
        curve
    }

    /// The point by the recursion of Cox and de Boor, which shares nothing with the kernel.
    pub fn point(&self, at: [f64; 2]) -> Vec3 {
        let factor = |axis: usize, i: usize| basis(self.degree[axis], &self.knots[axis], i, at[axis]);
        let row = |(i, row): (usize, &Vec<[f64; 4]>)| {
            row.iter().enumerate().map(|(j, &point)| Vector4::from(point) * factor(1, j)).sum::<Vector4<f64>>()
                * factor(0, i)
        };
        let sum: Vector4<f64> = self.rows.iter().enumerate().map(row).sum();
        sum.xyz() / sum.w
    }

    /// What this curve sweeps from `-along` to `along`.
    pub fn extruded(mut self, along: [f64; 3]) -> Self {
        for row in &mut self.rows {
            let [x, y, z, w] = row[0];
            *row = [-w, w].map(|share| [x + along[0] * share, y + along[1] * share, z + along[2] * share, w]).to_vec();
        }
        (self.degree[1], self.knots[1]) = (1, clamped(1, []));
        self
    }

    pub fn json(&self) -> Value {
        let (points, weights, width) = (self.points(), self.weights(), self.rows[0].len());
        match self.degree {
            [p, 0] => {
                json!({"type": "curve", "degree": p, "knots": self.knots[0], "points": points, "weights": weights})
            }
            degree => {
                let (points, weights): (Vec<_>, Vec<_>) =
                    (points.chunks(width).collect(), weights.chunks(width).collect());
                json!({"type": "surface", "degree": degree, "knots": self.knots, "points": points, "weights": weights})
            }
        }
    }
}

/// Two curved sheets whose heights differ by `gap(x, y)`, of total `degree`. The first covers the
/// square from -1 to 1, and the second a turned square around it.
pub fn sheets(degree: usize, gap: impl Fn(f64, f64) -> f64) -> [Nurbs; 2] {
    let height = |x: f64, y: f64| 0.2 * x * x - 0.1 * x * y + 0.15 * y * y + 0.1 * x;
    let first = Nurbs::polynomial([degree.max(2); 2], |u, v| {
        let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
        Vec3::new(x, y, height(x, y) + gap(x, y))
    });
    let second = Nurbs::polynomial([2, 2], |u, v| {
        let (s, t) = (3.0 * u - 1.5, 3.0 * v - 1.5);
        let (x, y) = (0.96 * s - 0.28 * t + 0.05, 0.28 * s + 0.96 * t);
        Vec3::new(x, y, height(x, y))
    });
    [first, second]
}

/// A sheet that touches the plane z = 0 at `counts[0]` by `counts[1]` points. Its hills have one shape at any count.
pub fn egg_crate(counts: [usize; 2]) -> Nurbs {
    // A uniform cubic over the heights 2, -1, 2 comes down to zero, so the knots are not clamped.
    let knots = counts.map(|count| (0..2 * count + 7).map(|i| i as f64).collect::<Vec<_>>());
    let height = |i: usize| if i.is_multiple_of(2) { -0.1 } else { 0.2 };
    let point = |i: usize, j: usize| [i as f64, j as f64, height(i) + height(j), 1.0];
    let rows = (0..2 * counts[0] + 3).map(|i| (0..2 * counts[1] + 3).map(|j| point(i, j)).collect()).collect();
    Nurbs { degree: [3, 3], knots, rows }
}
