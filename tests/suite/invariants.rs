//! What holds of every result, and the comparison of a result with a known answer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use nalgebra::Rotation3;
use nurbsx::{Branch, Contact, Context, Intersection, Location, Status, Tolerance, VertexKind};

use crate::shapes::{Built, Nurbs, Random, Vec3, seeds};

/// The shortest knot span of a branch, as a share of its largest knot.
const SHORTEST_SPAN: f64 = 1e-12;

/// The share by which a measured length may differ from the true one.
const LENGTH_ERROR: f64 = 2e-3;

pub fn tolerance(distance: f64) -> Tolerance {
    Tolerance::new(distance).unwrap()
}

/// Checks that a call is refused with these words.
#[track_caller]
pub fn refused<T: std::fmt::Debug>(outcome: Result<T, nurbsx::Error>, words: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

/// A path for a test's own file, at which there is none yet.
pub fn scratch(name: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    let _ = std::fs::remove_file(&path);
    path
}

/// Parameters that cover every span of a branch.
pub fn samples(branch: &Branch, per_span: usize) -> Vec<f64> {
    let spans = branch.xyz.knots().windows(2).filter(|span| span[0] < span[1]);
    let inner =
        spans.flat_map(|span| (0..per_span).map(move |i| span[0] + (span[1] - span[0]) * i as f64 / per_span as f64));
    inner.chain([branch.xyz.domain()[1]]).collect()
}

pub fn polyline(branch: &Branch, per_span: usize) -> Vec<Vec3> {
    samples(branch, per_span).into_iter().map(|t| branch.xyz.point(t).unwrap().into()).collect()
}

fn branch_length(branch: &Branch) -> f64 {
    polyline(branch, 200).windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum()
}

pub fn length(found: &Intersection) -> f64 {
    found.branches.iter().map(branch_length).sum()
}

/// The length of the boundaries of all regions.
fn rim(found: &Intersection) -> f64 {
    found.regions.iter().flat_map(|region| &region.boundary).map(|&index| branch_length(&found.branches[index])).sum()
}

/// The number of connected sets that `links` make of `count` things.
pub fn connected_sets(count: usize, links: impl IntoIterator<Item = [usize; 2]>) -> usize {
    let mut labels: Vec<usize> = (0..count).collect();
    for link in links {
        let [from, to] = link.map(|end| labels[end]);
        labels.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
    }
    labels.iter().enumerate().filter(|&(i, &label)| i == label).count()
}

/// The connected sets of branches, and their independent loops.
pub fn topology(found: &Intersection) -> (usize, usize) {
    let components = connected_sets(found.vertices.len(), found.branches.iter().map(|branch| branch.vertices));
    (components, found.branches.len() + components - found.vertices.len())
}

/// Soundness at the reported parameters, and the rules of the graph. Holds for partial results too.
pub fn check(shapes: [&Built; 2], found: &Intersection, tolerance: f64) {
    assert!(found.error_bound <= tolerance, "the bound {} is above the tolerance", found.error_bound);
    let check_place = |xyz: [f64; 3], at: [[f64; 2]; 2], bound: f64| {
        for (shape, at) in shapes.iter().zip(at) {
            let error = (shape.point(at) - Vec3::from(xyz)).norm();
            assert!(
                error <= bound + 16.0 * f64::EPSILON * Vec3::from(xyz).norm(),
                "error {error} above the bound {bound}"
            );
        }
    };
    let places =
        found.points.iter().map(|point| point.location).chain(found.vertices.iter().map(|vertex| vertex.location));
    places.for_each(|Location { xyz, a, b, .. }| check_place(xyz, [a, b], found.error_bound));

    for branch in &found.branches {
        assert!(branch.error_bound <= found.error_bound);
        assert!(branch.a.domain() == branch.xyz.domain() && branch.b.domain() == branch.xyz.domain());
        for knots in [&branch.xyz, &branch.a, &branch.b].map(|spline| spline.knots()) {
            let largest = knots[0].abs().max(knots[knots.len() - 1].abs());
            for span in knots.windows(2).map(|span| span[1] - span[0]) {
                assert!(
                    span == 0.0 || span >= SHORTEST_SPAN * largest,
                    "a span of {span:e} among knots of {largest:e}"
                );
            }
        }
        let at = |t: f64| [&branch.a, &branch.b].map(|spline| spline.point(t).unwrap()).map(|[u, v, _]| [u, v]);
        samples(branch, 11)
            .into_iter()
            .for_each(|t| check_place(branch.xyz.point(t).unwrap(), at(t), branch.error_bound));
        for (t, vertex) in branch.xyz.domain().into_iter().zip(branch.vertices) {
            assert_eq!(branch.xyz.point(t).unwrap(), found.vertices[vertex].location.xyz, "a branch misses its vertex");
        }
        let [start, end] = branch.xyz.domain();
        let [here, ahead] = [0.43, 0.4301].map(|share| start + (end - start) * share);
        if let (Contact::Transversal, Some(a), Some(b)) =
            (branch.contact, shapes[0].normal(at(here)[0]), shapes[1].normal(at(here)[1]))
        {
            let step = Vec3::from(branch.xyz.point(ahead).unwrap()) - Vec3::from(branch.xyz.point(here).unwrap());
            let is_clear = a.cross(&b).norm() * step.norm() > tolerance / 100.0;
            assert!(!is_clear || a.cross(&b).dot(&step) > 0.0, "a branch runs against normal(a) x normal(b)");
        }
    }
    for (index, vertex) in found.vertices.iter().enumerate() {
        let ends = found.branches.iter().flat_map(|branch| branch.vertices).filter(|&end| end == index).count();
        assert!(ends > 0 && (vertex.kind != VertexKind::Anchor || ends == 2));
    }
    for region in &found.regions {
        assert!(
            !region.boundary.is_empty() || shapes.iter().all(|shape| shape.is_closed(tolerance)),
            "a region of an open surface has no boundary"
        );
        let mut balance = vec![0; found.vertices.len()];
        for branch in region.boundary.iter().map(|&index| &found.branches[index]) {
            assert_eq!(branch.contact, Contact::Overlap);
            balance[branch.vertices[0]] += 1;
            balance[branch.vertices[1]] -= 1;
        }
        assert!(balance.iter().all(|&sum| sum == 0), "a region's boundary is not made of loops");
    }
}

/// Intersects and checks the invariants.
pub fn intersect_in(context: &Context, a: &Nurbs, b: &Nurbs, distance: f64) -> Intersection {
    let (a, b) = (a.build(), b.build());
    let found = context.intersect(a.shape(), b.shape(), tolerance(distance)).unwrap();
    check([&a, &b], &found, distance);
    found
}

/// As [`intersect_in`], for a result that must be complete.
pub fn intersect(a: &Nurbs, b: &Nurbs, distance: f64) -> Intersection {
    let found = intersect_in(&Context::new(), a, b, distance);
    assert_eq!(found.status(), Status::Complete);
    found
}

/// A known answer.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    pub points: Vec<[f64; 3]>,
    pub components: usize,
    pub loops: usize,
    pub regions: usize,
    /// The vertices at which three or more branches meet, or one ends or turns back inside both shapes.
    pub singular: Option<usize>,
    pub length: Option<f64>,
    /// The part of the length that bounds regions.
    pub rim: Option<f64>,
    /// What the tolerance leaves open of both lengths, where shapes part slowly.
    pub slack: f64,
    /// All kinds of contact, if they are certain.
    pub contacts: Option<Vec<Contact>>,
}

impl Answer {
    pub fn nothing() -> Self {
        Self::default()
    }

    pub fn points(points: &[[f64; 3]], contact: Option<Contact>) -> Self {
        Self { points: points.to_vec(), contacts: contact.map(|contact| vec![contact]), ..Self::default() }
    }

    pub fn curves(components: usize, loops: usize, contact: Contact) -> Self {
        Self { components, loops, singular: Some(0), contacts: Some(vec![contact]), ..Self::default() }
    }

    pub fn long(self, length: f64) -> Self {
        Self { length: Some(length), ..self }
    }

    pub fn rim(self, length: f64) -> Self {
        Self { rim: Some(length), ..self }
    }

    pub fn singular(self, count: impl Into<Option<usize>>) -> Self {
        Self { singular: count.into(), ..self }
    }

    /// Compares with a result whose points `back` takes to the answer's coordinates, at `scale` times its size.
    pub fn compare(&self, found: &Intersection, back: impl Fn(Vec3) -> Vec3, scale: f64) {
        assert_eq!(found.status(), Status::Complete);
        assert_eq!(
            (found.points.len(), topology(found), found.regions.len()),
            (self.points.len(), (self.components, self.loops), self.regions),
            "points, topology, regions"
        );
        for point in &self.points {
            let distances = found.points.iter().map(|own| (back(own.location.xyz.into()) - Vec3::from(*point)).norm());
            assert!(distances.fold(f64::INFINITY, f64::min) < 2e-2, "no point at {point:?}");
        }
        let singular = found.vertices.iter().filter(|vertex| vertex.kind == VertexKind::Singular).count();
        assert_eq!(self.singular.unwrap_or(singular), singular, "singular vertices");
        let compare_length = |what: &str, wanted: Option<f64>, measure: fn(&Intersection) -> f64| {
            let Some(wanted) = wanted else { return };
            let own = measure(found) / scale;
            assert!((own - wanted).abs() <= LENGTH_ERROR * wanted + self.slack, "{what} {own}, not {wanted}");
        };
        compare_length("length", self.length, length);
        compare_length("rim", self.rim, rim);
        if let Some(wanted) = &self.contacts {
            let own: Vec<_> = found
                .points
                .iter()
                .map(|point| point.contact)
                .chain(found.branches.iter().map(|branch| branch.contact))
                .collect();
            assert!(
                own.iter().all(|contact| wanted.contains(contact))
                    && wanted.iter().all(|contact| own.contains(contact)),
                "contacts {own:?}"
            );
        }
    }

    /// Holds for the shapes as given, and when they are swapped, moved, scaled, reparametrised and
    /// refined. One shape alone is held against itself. A case that fails is saved for the command.
    pub fn holds_in(&self, context: &Context, name: &str, shapes: &[Nurbs], distance: f64) {
        assert_none(seeds(6).filter_map(|seed| {
            let form = |shape: Nurbs, random: &mut Random| if seed % 3 == 0 { shape } else { shape.disguised(random) };
            self.failure(context, name, shapes, distance, seed, form)
        }));
    }

    /// Tries the shapes in the pose of one seed, after a change of `form`. If that fails, saves the case and says why.
    fn failure(
        &self,
        context: &Context,
        name: &str,
        shapes: &[Nurbs],
        distance: f64,
        seed: u64,
        form: impl Fn(Nurbs, &mut Random) -> Nurbs,
    ) -> Option<String> {
        let random = &mut Random(seed);
        let (turn, shift, scale) = match seed {
            0 => (Rotation3::identity(), Vec3::zeros(), 1.0),
            _ => (Rotation3::new(random.vector(3.0)), random.vector(5.0), 10f64.powf(random.between(-3.0, 3.0))),
        };
        let changed = |shape: &Nurbs| form(shape.clone(), random).mapped(|point| (turn * point + shift) * scale);
        let mut shapes: Vec<Nurbs> = shapes.iter().map(changed).collect();
        shapes.rotate_left((seed % 2) as usize);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let found = match &shapes[..] {
                [a, b] => intersect_in(context, a, b, distance * scale),
                _ => {
                    let shape = shapes[0].build();
                    let found = context.self_intersect(shape.shape(), tolerance(distance * scale)).unwrap();
                    check([&shape; 2], &found, distance * scale);
                    found
                }
            };
            self.compare(&found, |point| turn.inverse() * (point / scale - shift), scale);
        }));
        let cause = outcome.err()?;
        let path = format!("{}/{}-{seed}.json", env!("CARGO_TARGET_TMPDIR"), name.replace(' ', "-"));
        let case = serde_json::json!({"tolerance": distance * scale, "a": shapes[0].json(), "b": shapes.get(1).map(Nurbs::json)});
        std::fs::write(&path, case.to_string()).unwrap();
        let words = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        Some(format!("FAILED {path}: {}", words.unwrap_or_default().replace('\n', " ")))
    }
}

fn assert_none(failures: impl Iterator<Item = String>) {
    let failed: Vec<String> = failures.collect();
    assert!(failed.is_empty(), "\n{}", failed.join("\n"));
}

/// Two shapes and what they share at a tolerance.
pub struct Case {
    pub shapes: [Nurbs; 2],
    pub tolerance: f64,
    pub answer: Answer,
}

/// Checks one case of a random family for each seed, in a random pose and form. `draw` is called until it gives a case.
pub fn family_holds(name: &str, count: u64, draw: impl Fn(&mut Random) -> Option<Case>) {
    let context = Context::new();
    assert_none(seeds(count).filter_map(|seed| {
        // The pose starts from the seed itself, so the case takes another stream.
        let random = &mut Random(!seed);
        let Case { shapes, tolerance, answer } = std::iter::repeat_with(|| draw(random)).flatten().next().unwrap();
        answer.failure(&context, name, &shapes, tolerance, seed, |shape, random| shape.rewritten(tolerance, random))
    }));
}

/// Declares tests of the form `name: shapes, tolerance => answer;`.
macro_rules! answers {
    ($($name:ident: $shapes:expr, $tolerance:expr => $answer:expr;)*) => {$(
        #[test]
        fn $name() {
            $answer.holds_in(&nurbsx::Context::new(), stringify!($name), &$shapes, $tolerance);
        }
    )*};
}
pub(crate) use answers;
