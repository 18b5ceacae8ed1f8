//! Bodies whose measures and distances are known in closed form.

use std::f64::consts::{PI, TAU};
use std::panic::{AssertUnwindSafe, catch_unwind};

use nalgebra::{Rotation3, Vector2};
use nurbsx::{Body, BodyBuilder, Coedge, Context, Curve, Error, Frame, Model, Surface};

use crate::shapes::{Nurbs, Random, Vec3};

type Vec2 = Vector2<f64>;

pub const X: [f64; 3] = [1.0, 0.0, 0.0];
pub const Y: [f64; 3] = [0.0, 1.0, 0.0];
pub const Z: [f64; 3] = [0.0, 0.0, 1.0];

/// A scaling, a turn and a shift, which all geometry is given before it goes to a builder.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub scale: f64,
    pub turn: Rotation3<f64>,
    pub shift: Vec3,
}

impl Pose {
    pub fn plain() -> Self {
        Self { scale: 1.0, turn: Rotation3::identity(), shift: Vec3::zeros() }
    }

    /// Seed 0 is the plain one.
    pub fn seeded(seed: u64) -> Self {
        let random = &mut Random(seed);
        let (scale, turn) = (random.magnitude(-4.0, 4.0), Rotation3::new(random.vector(2.0)));
        let reach = scale * random.magnitude(0.0, 3.0);
        if seed == 0 { Self::plain() } else { Self { scale, turn, shift: random.vector(reach) } }
    }

    pub fn point(&self, local: impl Into<Vec3>) -> [f64; 3] {
        (self.turn * local.into() * self.scale + self.shift).into()
    }

    pub fn direction(&self, local: impl Into<Vec3>) -> [f64; 3] {
        (self.turn * local.into()).into()
    }

    pub fn local(&self, point: [f64; 3]) -> Vec3 {
        self.turn.inverse() * (Vec3::from(point) - self.shift) / self.scale
    }
}

/// A builder that takes lengths and places before their pose.
pub struct Shop {
    pub builder: BodyBuilder,
    pub pose: Pose,
}

impl Shop {
    pub fn new(pose: Pose) -> Self {
        Self { builder: BodyBuilder::new(), pose }
    }

    pub fn build(&self) -> Result<Body, Error> {
        Context::new().build_body(&self.builder, None)
    }

    pub fn frame(&self, origin: [f64; 3], axis: [f64; 3], reference: [f64; 3]) -> Frame {
        Frame::new(self.pose.point(origin), self.pose.direction(axis), self.pose.direction(reference)).unwrap()
    }

    pub fn plane(&self, origin: [f64; 3], axis: [f64; 3], reference: [f64; 3]) -> Surface {
        let range = [-8.0 * self.pose.scale, 8.0 * self.pose.scale];
        Surface::plane(&self.frame(origin, axis, reference), range, range).unwrap()
    }

    pub fn nurbs(&self, shape: Nurbs) -> Surface {
        shape.mapped(|point| self.pose.point(point).into()).surface()
    }

    pub fn segment(&mut self, start: [f64; 3], end: [f64; 3], vertices: Option<[usize; 2]>) -> usize {
        self.builder.add_edge(&Curve::segment(self.pose.point(start), self.pose.point(end)).unwrap(), vertices).unwrap()
    }

    /// The edge of a whole circle. Its vertex has the number of the vertices before it.
    pub fn circle(&mut self, centre: [f64; 3], axis: [f64; 3], start: [f64; 3], radius: f64) -> usize {
        let curve = Curve::arc(&self.frame(centre, axis, start), radius * self.pose.scale, [0.0, TAU]).unwrap();
        let vertex = self.builder.add_vertex(curve.point(0.0).unwrap()).unwrap();
        self.builder.add_edge(&curve, Some([vertex; 2])).unwrap()
    }

    pub fn face(&mut self, surface: &Surface, sense: bool, loops: &[&[(usize, bool)]]) {
        let coedges = |uses: &&[(usize, bool)]| uses.iter().map(|&(edge, sense)| Coedge::new(edge, sense)).collect();
        let loops: Vec<Vec<Coedge>> = loops.iter().map(coedges).collect();
        self.builder.add_face(surface, sense, &loops.iter().map(Vec::as_slice).collect::<Vec<_>>()).unwrap();
    }

    /// The bottom, the top and the walls over an anticlockwise polygon, perhaps with round holes of a centre and a radius.
    pub fn prism(&mut self, polygon: &[[f64; 2]], heights: [f64; 2], holes: &[([f64; 2], f64)], is_outward: bool) {
        let (count, corner) = (polygon.len(), |i: usize, k: usize| [polygon[i][0], polygon[i][1], heights[k]]);
        let vertices = [0, 1].map(|k| {
            (0..count).map(|i| self.builder.add_vertex(self.pose.point(corner(i, k))).unwrap()).collect::<Vec<_>>()
        });
        let mut edges = |from: usize, step: usize, to: usize| -> Vec<usize> {
            let next = |i: usize| (i + step) % count;
            let ends = |i: usize| Some([vertices[from][i], vertices[to][next(i)]]);
            (0..count).map(|i| self.segment(corner(i, from), corner(next(i), to), ends(i))).collect()
        };
        let (rims, posts) = ([edges(0, 1, 0), edges(1, 1, 1)], edges(0, 0, 1));
        let circles: Vec<[usize; 2]> =
            holes.iter().map(|&([x, y], radius)| heights.map(|z| self.circle([x, y, z], Z, Y, radius))).collect();
        let directed = |uses: Vec<(usize, bool)>, is_forward: bool| match is_forward {
            true => uses,
            false => uses.into_iter().rev().map(|(edge, sense)| (edge, !sense)).collect(),
        };
        for k in 0..2 {
            let is_up = (k == 1) == is_outward;
            let mut loops = vec![directed(rims[k].iter().map(|&edge| (edge, true)).collect(), is_up)];
            loops.extend(circles.iter().map(|own| vec![(own[k], !is_up)]));
            self.face(
                &self.plane([0.0, 0.0, heights[k]], Z, X),
                is_up,
                &loops.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            );
        }
        for (i, j) in (0..count).map(|i| (i, (i + 1) % count)) {
            let normal = (Vec3::from(corner(j, 0)) - Vec3::from(corner(i, 0))).cross(&Vec3::z()).into();
            let uses = vec![(rims[0][i], true), (posts[j], true), (rims[1][i], false), (posts[i], false)];
            self.face(&self.plane(corner(i, 0), normal, Z), is_outward, &[&directed(uses, is_outward)]);
        }
        for (&([x, y], radius), [low, high]) in holes.iter().zip(circles) {
            let (frame, scale) = (self.frame([x, y, heights[0]], Z, X), self.pose.scale);
            let wall = Surface::cylinder(&frame, radius * scale, (heights[1] - heights[0]) * scale).unwrap();
            self.face(&wall, !is_outward, &[&[(low, !is_outward)], &[(high, is_outward)]]);
        }
    }

    /// The untrimmed sides of the box of [`BLOCK`], each moved by up to `shake` along every axis.
    pub fn loose_sides(&mut self, count: usize, shake: f64) {
        let random = &mut Random(7);
        for (axis, sign) in (0..count).map(|side| (side / 2, [-1.0, 1.0][side % 2])) {
            let [centre, u, v] = [0, 1, 2].map(|k| Vec3::ith((axis + k) % 3, BLOCK[(axis + k) % 3]));
            let side = Nurbs::rectangle((centre * sign + random.vector(1.0) * shake).into(), u.into(), v.into());
            self.face(&self.nurbs(side), true, &[]);
        }
    }
}

/// Half the sides of a box about the origin.
pub const BLOCK: [f64; 3] = [1.0, 1.5, 0.75];

pub fn rectangle(x: f64, y: f64) -> [[f64; 2]; 4] {
    [[-x, -y], [x, -y], [x, y], [-x, y]]
}

pub fn block(pose: Pose) -> Shop {
    let mut shop = Shop::new(pose);
    shop.prism(&rectangle(BLOCK[0], BLOCK[1]), [-BLOCK[2], BLOCK[2]], &[], true);
    shop
}

/// A closed body within 3 of the origin. All but `body` is as before its pose.
pub struct Solid {
    pub pose: Pose,
    pub body: Body,
    pub model: Model,
    pub area: f64,
    pub volume: f64,
    pub centroid: [f64; 3],
    pub bounds: [[f64; 3]; 2],
    /// The Euler characteristic of its boundary.
    pub characteristic: isize,
    /// The signed distance.
    pub distance: fn(Vec3) -> f64,
}

/// What is known of a solid: its area, volume, centroid, box, characteristic and signed distance.
type Facts = (f64, f64, [f64; 3], [[f64; 3]; 2], isize, fn(Vec3) -> f64);

fn to_polygon(polygon: &[[f64; 2]], at: Vec2) -> f64 {
    let (mut least, mut sign) = (f64::INFINITY, 1.0);
    for (i, &start) in polygon.iter().enumerate() {
        let (offset, leg) = (at - Vec2::from(start), Vec2::from(polygon[(i + 1) % polygon.len()]) - Vec2::from(start));
        least = least.min((offset - leg * (offset.dot(&leg) / leg.norm_squared()).clamp(0.0, 1.0)).norm());
        if (at.y < start[1]) != (at.y < polygon[(i + 1) % polygon.len()][1])
            && (leg.perp(&offset) > 0.0) == (leg.y > 0.0)
        {
            sign = -sign;
        }
    }
    sign * least
}

fn extruded(across: f64, along: f64) -> f64 {
    across.max(along).min(0.0) + across.max(0.0).hypot(along.max(0.0))
}

pub fn to_block(point: Vec3) -> f64 {
    extruded(to_polygon(&rectangle(BLOCK[0], BLOCK[1]), point.xy()), point.z.abs() - BLOCK[2])
}

fn to_half_disc(radius: f64, x: f64, y: f64) -> f64 {
    if y >= 0.0 { (x.hypot(y) - radius).max(-y) } else { (x.abs() - radius).max(0.0).hypot(y) }
}

fn to_ring(point: Vec3) -> f64 {
    (point.xy().norm() - 2.0).hypot(point.z) - 0.5
}

const ELL: [[f64; 2]; 6] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 0.0], [0.0, 0.0], [0.0, 1.0], [-1.0, 1.0]];

fn flat_sided(pose: Pose) -> Vec<(&'static str, Shop, Facts)> {
    let corners = [BLOCK.map(|half| -half), BLOCK];
    let (plain, mut all): (Facts, _) = ((27.0, 9.0, [0.0; 3], corners, 2, to_block), Vec::new());
    let mut add = |name, facts: Facts, make: &dyn Fn(&mut Shop)| {
        let mut shop = Shop::new(pose);
        make(&mut shop);
        all.push((name, shop, facts));
    };
    let outside = |shop: &mut Shop| shop.prism(&rectangle(1.0, 1.5), [-0.75, 0.75], &[], true);
    add("block", plain, &outside);
    add("block turned inside out", plain, &|shop| shop.prism(&rectangle(1.0, 1.5), [-0.75, 0.75], &[], false));
    add("block of loose splines", plain, &|shop| shop.loose_sides(6, 0.0));
    let to_hollow =
        |p: Vec3| to_block(p).max(-extruded(to_polygon(&rectangle(0.5, 0.5), p.xy()), (p.z - 0.25).abs() - 0.25));
    add("block with a void", (31.0, 8.5, [0.0, 0.0, -0.125 / 8.5], corners, 4, to_hollow), &|shop| {
        outside(shop);
        shop.prism(&rectangle(0.5, 0.5), [0.0, 0.5], &[], false);
    });
    let to_drilled =
        |p: Vec3| extruded(to_polygon(&rectangle(1.0, 1.5), p.xy()).max(0.5 - p.xy().norm()), p.z.abs() - 0.75);
    add("drilled block", (27.0 + PI, 9.0 - 0.375 * PI, [0.0; 3], corners, 0, to_drilled), &|shop| {
        shop.prism(&rectangle(1.0, 1.5), [-0.75, 0.75], &[([0.0; 2], 0.5)], true);
    });
    let to_ell = |p: Vec3| extruded(to_polygon(&ELL, p.xy()), p.z.abs() - 1.0);
    add("ell", (22.0, 6.0, [-1.0 / 6.0, -1.0 / 6.0, 0.0], [[-1.0; 3], [1.0; 3]], 2, to_ell), &|shop| {
        shop.prism(&ELL, [-1.0, 1.0], &[], true);
    });
    all
}

fn round(pose: Pose) -> Vec<(&'static str, Shop, Facts)> {
    let (scale, mut all) = (pose.scale, Vec::new());
    let mut add = |name, facts: Facts, make: &dyn Fn(&mut Shop)| {
        let mut shop = Shop::new(pose);
        make(&mut shop);
        all.push((name, shop, facts));
    };
    let lid = |shop: &mut Shop, z: f64, start: [f64; 3], is_up: bool| {
        let edge = shop.circle([0.0, 0.0, z], Z, start, 1.0);
        shop.face(&shop.plane([0.0, 0.0, z], Z, X), is_up, &[&[(edge, is_up)]]);
        edge
    };
    let cube = [[-1.0; 3], [1.0; 3]];

    let can: Facts = (6.0 * PI, TAU, [0.0; 3], cube, 2, |p| extruded(p.xy().norm() - 1.0, p.z.abs() - 1.0));
    let wall = |shop: &Shop, half: f64| {
        Surface::cylinder(&shop.frame([0.0, 0.0, -half], Z, X), scale, 2.0 * half * scale).unwrap()
    };
    add("cylinder", can, &|shop| {
        let [low, high] = [lid(shop, -1.0, Y, false), lid(shop, 1.0, [1.0, -2.0, 0.0], true)];
        shop.face(&wall(shop, 2.0), true, &[&[(low, true)], &[(high, false)]]);
    });
    add("cylinder with a seam", can, &|shop| {
        let [low, high] = [lid(shop, -1.0, X, false), lid(shop, 1.0, X, true)];
        let seam = shop.segment([1.0, 0.0, -1.0], [1.0, 0.0, 1.0], Some([0, 1]));
        shop.face(&wall(shop, 1.0), true, &[&[(low, true), (seam, true), (high, false), (seam, false)]]);
    });
    add("spline cylinder with loose lids", can, &|shop| {
        let _ = [lid(shop, -1.0, Y, false), lid(shop, 1.0, X, true)];
        shop.face(&shop.nurbs(Nurbs::pipe(1.0, 1.0)), true, &[]);
    });

    let to_cone = |p: Vec3| to_polygon(&[[-1.0, -1.0], [1.0, -1.0], [0.0, 1.0]], Vec2::new(p.xy().norm(), p.z));
    let spike: Facts = (PI * (1.0 + 5f64.sqrt()), TAU / 3.0, [0.0, 0.0, -0.5], cube, 2, to_cone);
    let mantle = |shop: &Shop| Surface::cone(&shop.frame([0.0, 0.0, -1.0], Z, X), [scale, 0.0], 2.0 * scale).unwrap();
    add("cone", spike, &|shop| {
        let rim = lid(shop, -1.0, Y, false);
        shop.face(&mantle(shop), true, &[&[(rim, true)]]);
    });
    add("cone with a seam", spike, &|shop| {
        let (rim, apex) = (lid(shop, -1.0, Y, false), shop.builder.add_vertex(pose.point(Z)).unwrap());
        let seam = shop.segment([0.0, 1.0, -1.0], Z, Some([0, apex]));
        shop.face(&mantle(shop), true, &[&[(rim, true), (seam, true), (seam, false)]]);
    });

    let to_top =
        |p: Vec3| to_polygon(&[[-1.0, 0.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0]], Vec2::new(p.xy().norm(), p.z));
    add("creased spline of two cones", (TAU * 2f64.sqrt(), TAU / 3.0, [0.0; 3], cube, 2, to_top), &|shop| {
        shop.face(&shop.nurbs(Nurbs::curve(1, &[[0.0, -1.0, 0.0], X, Y]).revolved()), true, &[]);
    });

    let ball: Facts = (4.0 * PI, 4.0 * PI / 3.0, [0.0; 3], cube, 2, |p| p.norm() - 1.0);
    let sphere = |shop: &Shop, axis: [f64; 3]| Surface::sphere(&shop.frame([0.0; 3], axis, Y), scale).unwrap();
    add("sphere", ball, &|shop| shop.face(&sphere(shop, Z), true, &[]));
    // A kernel gives a pole as an edge of no length.
    let speck = |shop: &mut Shop, z: f64| {
        let (point, knots) = (pose.point([0.0, 0.0, z]), [0.0, 0.0, 1.0, 1.0]);
        let vertex = shop.builder.add_vertex(point).unwrap();
        shop.builder.add_edge(&Curve::new(1, &knots, &[point; 2], None).unwrap(), Some([vertex; 2])).unwrap()
    };
    add("sphere whose loop is one vertex", ball, &|shop| {
        let pole = speck(shop, 1.0);
        shop.face(&sphere(shop, Z), true, &[&[(pole, true)]]);
    });
    add("sphere with a seam and edges at its poles", ball, &|shop| {
        let [south, north] = [speck(shop, -1.0), speck(shop, 1.0)];
        let meridian = Curve::arc(&shop.frame([0.0; 3], X, Y), scale, [-0.5 * PI, 0.5 * PI]).unwrap();
        let seam = shop.builder.add_edge(&meridian, Some([0, 1])).unwrap();
        shop.face(&sphere(shop, Z), true, &[&[(south, true), (seam, true), (north, true), (seam, false)]]);
    });
    add("spline sphere", ball, &|shop| shop.face(&shop.nurbs(Nurbs::sphere(1.0)), true, &[]));
    let to_dome = |p: Vec3| to_half_disc(1.0, p.xy().norm(), p.z);
    let dome: Facts = (3.0 * PI, TAU / 3.0, [0.0, 0.0, 0.375], [[-1.0, -1.0, 0.0], [1.0; 3]], 2, to_dome);
    for (name, axis, start) in [
        ("dome", Z, X),
        ("dome on a tilted sphere", [1.0, 0.3, -0.4], X),
        ("dome whose rim passes both poles", X, [3.0, 4.0, 0.0]),
        ("dome whose rim starts at a pole", X, X),
    ] {
        add(name, dome, &|shop| {
            let rim = lid(shop, 0.0, start, false);
            shop.face(&sphere(shop, axis), true, &[&[(rim, true)]]);
        });
    }

    let ring: Facts = (4.0 * PI * PI, PI * PI, [0.0; 3], [[-2.5, -2.5, -0.5], [2.5, 2.5, 0.5]], 0, to_ring);
    let torus = |shop: &Shop| Surface::torus(&shop.frame([0.0; 3], Z, X), 2.0 * scale, 0.5 * scale).unwrap();
    add("torus", ring, &|shop| shop.face(&torus(shop), true, &[]));
    add("spline torus", ring, &|shop| shop.face(&shop.nurbs(Nurbs::torus(2.0, 0.5)), true, &[]));
    let (half, area) = (0.5 * PI * PI, 2.0 * PI * PI);
    let to_bead = |p: Vec3| to_half_disc(0.5, p.xy().norm() - 2.0, p.z);
    let bead: Facts = (area + 4.0 * PI, half, [0.0, 0.0, 2.0 / (3.0 * PI)], [[-2.5, -2.5, 0.0], ring.3[1]], 0, to_bead);
    add("upper half of a torus", bead, &|shop| {
        let [outer, inner] = [shop.circle([0.0; 3], Z, X, 2.5), shop.circle([0.0; 3], Z, Y, 1.5)];
        shop.face(&shop.plane([0.0; 3], Z, X), false, &[&[(outer, false)], &[(inner, true)]]);
        shop.face(&torus(shop), true, &[&[(outer, true)], &[(inner, false)]]);
    });
    let to_bend = |p: Vec3| match p.y >= 0.0 {
        true => to_ring(p).max(-p.y.hypot(((p.x.abs() - 2.0).hypot(p.z) - 0.5).max(0.0))),
        false => p.y.hypot(((p.x.abs() - 2.0).hypot(p.z) - 0.5).max(0.0)),
    };
    let bend: Facts = (area + 0.5 * PI, half, [0.0, 4.0625 / PI, 0.0], [[-2.5, 0.0, -0.5], ring.3[1]], 2, to_bend);
    add("bend", bend, &|shop| {
        let ends = [2.0, -2.0].map(|x| shop.circle([x, 0.0, 0.0], Y, Z, 0.5));
        ends.iter().for_each(|&end| shop.face(&shop.plane([0.0; 3], Y, X), false, &[&[(end, false)]]));
        shop.face(&torus(shop), true, &[&[(ends[0], true)], &[(ends[1], true)]]);
    });
    all
}

/// Checks every solid in the poses of some seeds, and names all that fail.
pub fn each_solid(seeds: std::ops::Range<u64>, check: impl Fn(&Solid, &mut Random)) {
    let mut failed = Vec::new();
    for (seed, pose) in seeds.map(|seed| (seed, Pose::seeded(seed))) {
        for (name, shop, facts) in flat_sided(pose).into_iter().chain(round(pose)) {
            let (area, volume, centroid, bounds, characteristic, distance) = facts;
            let run = || {
                let body = shop.build().unwrap();
                let model = body.clone().into();
                check(
                    &Solid { pose, body, model, area, volume, centroid, bounds, characteristic, distance },
                    &mut Random(seed),
                );
            };
            if catch_unwind(AssertUnwindSafe(run)).is_err() {
                eprintln!("that was the {name}, seed {seed}");
                failed.push((name, seed));
            }
        }
    }
    assert!(failed.is_empty(), "{failed:?}");
}

/// The saddle z = xy over a square of side 2, with a hole whose plan is a circle of radius 1/2. Its one loop is the hole.
pub fn holed_saddle() -> Shop {
    let mut shop = Shop::new(Pose::plain());
    let saddle =
        Nurbs::polynomial([1, 1], |u, v| Vec3::new(2.0 * u - 1.0, 2.0 * v - 1.0, (2.0 * u - 1.0) * (2.0 * v - 1.0)));
    // On a quarter of the circle, x and y are quadratics over 1 + t², so the rim is a rational quartic.
    let weights = [1.0, 1.0, 4.0 / 3.0, 2.0, 4.0];
    let quarter = [[1.0, 0.0, 0.0], [1.0, 0.5, 0.5], [1.0, 1.0, 1.0], [1.0, 2.0, 1.0], [0.0, 4.0, 0.0]];
    let uses = [0.0, 3.0, 2.0, 1.0].map(|turns: f64| {
        let (turn, flip) = (Rotation3::new(Vec3::z() * turns * 0.5 * PI), (turns * PI).cos());
        let point = |i: usize| {
            (turn * Vec3::from(quarter[i]).component_mul(&Vec3::new(0.5, 0.5, 0.25 * flip)) / weights[i]).into()
        };
        let curve = Curve::new(4, &crate::shapes::clamped(4, []), &[0, 1, 2, 3, 4].map(point), Some(&weights)).unwrap();
        (shop.builder.add_edge(&curve, None).unwrap(), false)
    });
    shop.face(&saddle.surface(), true, &[&uses]);
    shop
}

#[cfg(feature = "readers")]
pub fn example(name: &str) -> Model {
    let path = format!("{}/examples/{name}.step", env!("CARGO_MANIFEST_DIR"));
    let model = Context::new().read_model(path, Default::default()).unwrap();
    assert_eq!(model.messages(), []);
    model
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, slack: f64) {
    assert!((found - wanted).abs() <= slack, "{found} is not within {slack:e} of {wanted}");
}

#[track_caller]
pub fn assert_at(found: impl Into<Vec3>, wanted: impl Into<Vec3>, slack: f64) {
    let (found, wanted) = (found.into(), wanted.into());
    assert!((found - wanted).norm() <= slack, "{found:?} is not within {slack:e} of {wanted:?}");
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T, Error>, words: &str) {
    let message = outcome.err().map(|error| error.to_string());
    assert!(message.as_ref().is_some_and(|own| own.contains(words)), "{message:?} lacks {words:?}");
}
