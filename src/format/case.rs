//! Reads a case file.

use std::f64::consts::TAU;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, IgnoredAny, MapAccess, SeqAccess, Visitor, value::MapAccessDeserializer};

use super::numbers::{Numbers, Path};
use super::{VERSION, syntax, text};
use crate::error::{Result, invalid, require};
use crate::geometry::AnyShape;
use crate::{Curve, Frame, Surface};

/// An intersection problem as it was read from a file: arrays that are not yet shapes.
pub(crate) struct Case {
    pub tolerance: Option<f64>,
    a: Named,
    b: Option<Vec<Named>>,
    is_batch: bool,
}

/// The shapes of a case. Without `b` it is a self-intersection.
pub(crate) struct Shapes {
    pub a: AnyShape,
    pub b: Option<Vec<AnyShape>>,
    pub is_batch: bool,
}

struct Named(Arrays, Option<String>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with the keys tolerance, a and b")]
struct File {
    version: Option<u32>,
    tolerance: Option<f64>,
    a: Fields,
    b: Option<OneOrMany>,
    #[serde(rename = "about")]
    _about: Option<IgnoredAny>,
    #[serde(rename = "expect")]
    _expect: Option<IgnoredAny>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Curve,
    Segment,
    Surface,
    Gregory,
    Implicit,
    Arc,
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
}

impl Kind {
    /// The keys of a shape of this kind, besides its type and its name.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Curve | Self::Surface => &["degree", "knots", "points", "weights", "domain"],
            Self::Segment => &["start", "end"],
            Self::Gregory => &["points", "twins"],
            Self::Implicit => &["terms", "box"],
            Self::Arc => &["origin", "axis", "reference", "radius", "start_angle", "end_angle"],
            Self::Plane => &["origin", "axis", "reference", "domain"],
            Self::Cylinder => &["origin", "axis", "reference", "radius", "height"],
            Self::Cone => &["origin", "axis", "reference", "base_radius", "top_radius", "height"],
            Self::Sphere => &["origin", "axis", "reference", "radius"],
            Self::Torus => &["origin", "axis", "reference", "major_radius", "minor_radius"],
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a shape: an object with a type")]
struct Fields {
    #[serde(rename = "type")]
    kind: Kind,
    degree: Option<Numbers>,
    knots: Option<Numbers>,
    points: Option<Numbers>,
    weights: Option<Numbers>,
    domain: Option<Numbers>,
    start: Option<Numbers>,
    end: Option<Numbers>,
    twins: Option<Numbers>,
    terms: Option<Numbers>,
    #[serde(rename = "box")]
    bounds: Option<Numbers>,
    origin: Option<Numbers>,
    axis: Option<Numbers>,
    reference: Option<Numbers>,
    radius: Option<Numbers>,
    height: Option<Numbers>,
    base_radius: Option<Numbers>,
    top_radius: Option<Numbers>,
    major_radius: Option<Numbers>,
    minor_radius: Option<Numbers>,
    start_angle: Option<Numbers>,
    end_angle: Option<Numbers>,
    name: Option<String>,
}

enum Arrays {
    Gregory(Box<[[[f64; 3]; 4]; 4]>, [[[f64; 3]; 2]; 2]),
    Implicit(Vec<([usize; 3], f64)>, Option<[[f64; 3]; 2]>),
    Segment([[f64; 3]; 2]),
    Curve(Axis, Vec<[f64; 3]>, Option<Vec<f64>>),
    Surface([Axis; 2], Vec<[f64; 3]>, Option<Vec<f64>>),
    Arc(Frame, f64, [f64; 2]),
    Plane(Frame, [[f64; 2]; 2]),
    Cylinder(Frame, f64, f64),
    Cone(Frame, [f64; 2], f64),
    Sphere(Frame, f64),
    Torus(Frame, f64, f64),
}

struct Axis {
    degree: usize,
    knots: Vec<f64>,
    domain: Option<[f64; 2]>,
}

/// Reads JSON in UTF-8 or UTF-16. An error gives the path to the value that is wrong.
pub(super) fn parse<T: de::DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let text = text::decode(bytes)?;
    let mut reader = serde_json::Deserializer::from_str(&text);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        // Deep nesting is named by its start.
        let (path, cause) = (error.path().to_string(), error.inner());
        let plain =
            || if error.path().iter().len() == 0 { invalid!("{cause}") } else { invalid!("{path:.80}: {cause}") };
        syntax::explain(&text, cause).unwrap_or_else(plain)
    })?;
    reader.end().map(|()| value).map_err(|error| syntax::explain(&text, &error).unwrap_or_else(|| invalid!("{error}")))
}

pub(super) fn check_version(version: Option<u32>) -> Result<()> {
    let version = version.unwrap_or(1);
    require!((1..=VERSION).contains(&version), "version = {version}, and this release reads up to version {VERSION}");
    Ok(())
}

/// The keys that say how to read the rest of a file.
#[derive(Deserialize)]
struct Head {
    version: Option<u32>,
    #[serde(rename = "type")]
    kind: Option<IgnoredAny>,
    checksum: Option<IgnoredAny>,
}

impl Case {
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        // A journal or a newer file is named as such, whatever else it holds.
        let named = |head: Head| {
            require!(head.checksum.is_none(), "this is a journal, which `nurbsx replay` reads");
            check_version(head.version)
        };
        let file: File = parse(bytes).or_else(|error| parse(bytes).map_or(Ok(()), named).and(Err(error)))?;
        check_version(file.version)?;
        let is_batch = matches!(file.b, Some(OneOrMany::Many(_)));
        let b = match file.b {
            None => None,
            Some(OneOrMany::One(b)) => Some(vec![b.named().map_err(|error| error.within("b"))?]),
            Some(OneOrMany::Many(all)) => Some(each(all, Fields::named)?),
        };
        Ok(Self { tolerance: file.tolerance, a: file.a.named().map_err(|error| error.within("a"))?, b, is_batch })
    }

    /// A case, or a file that is one shape.
    pub fn from_json_or_shape(bytes: &[u8]) -> Result<Self> {
        if parse::<Head>(bytes).is_ok_and(|head| head.kind.is_some()) {
            return Ok(Self { tolerance: None, a: parse::<Fields>(bytes)?.named()?, b: None, is_batch: false });
        }
        Self::from_json(bytes)
    }

    pub fn build(&self) -> Result<Shapes> {
        let b = match self.b.as_deref() {
            Some([b]) if !self.is_batch => Some(vec![b.build().map_err(|error| error.within("b"))?]),
            all => all.map(|all| each(all, Named::build)).transpose()?,
        };
        Ok(Shapes { a: self.a.build().map_err(|error| error.within("a"))?, b, is_batch: self.is_batch })
    }
}

impl Shapes {
    /// The two shapes of each result.
    pub fn pairs(&self) -> impl Iterator<Item = [&AnyShape; 2]> {
        self.b.as_deref().unwrap_or(std::slice::from_ref(&self.a)).iter().map(|b| [&self.a, b])
    }

    /// Every shape, with its place in the file.
    pub fn labelled(&self) -> impl Iterator<Item = (String, &AnyShape)> {
        let others = self
            .b
            .iter()
            .flatten()
            .enumerate()
            .map(|(i, b)| (if self.is_batch { format!("b[{i}]") } else { "b".into() }, b));
        [("a".into(), &self.a)].into_iter().chain(others)
    }
}

/// Converts each shape of a batch.
fn each<From, To>(all: impl IntoIterator<Item = From>, convert: impl Fn(From) -> Result<To>) -> Result<Vec<To>> {
    all.into_iter()
        .enumerate()
        .map(|(i, one)| convert(one).map_err(|error| error.within(format_args!("b[{i}]"))))
        .collect()
}

impl Named {
    fn build(&self) -> Result<AnyShape> {
        let shape = match &self.0 {
            Arrays::Segment([start, end]) => AnyShape::Curve(Curve::segment(*start, *end)?),
            Arrays::Curve(axis, points, weights) => {
                let curve = Curve::new(axis.degree, &axis.knots, points, weights.as_deref())?;
                AnyShape::Curve(if let Some(domain) = axis.domain { curve.restricted(domain)? } else { curve })
            }
            Arrays::Surface([u, v], points, weights) => {
                let surface = Surface::new([u.degree, v.degree], [&u.knots, &v.knots], points, weights.as_deref())?;
                AnyShape::Surface(if let Some((u, v)) = u.domain.zip(v.domain) {
                    surface.restricted([u, v])?
                } else {
                    surface
                })
            }
            Arrays::Gregory(points, twins) => AnyShape::Surface(Surface::gregory(points, twins)?),
            Arrays::Implicit(terms, bounds) => AnyShape::Surface(Surface::implicit(terms, *bounds)?),
            Arrays::Arc(frame, radius, angles) => AnyShape::Curve(Curve::arc(frame, *radius, *angles)?),
            Arrays::Plane(frame, [u, v]) => {
                AnyShape::Surface(Surface::plane(frame, *u, *v).map_err(|error| error.within("domain"))?)
            }
            Arrays::Cylinder(frame, radius, height) => AnyShape::Surface(Surface::cylinder(frame, *radius, *height)?),
            Arrays::Cone(frame, radii, height) => AnyShape::Surface(Surface::cone(frame, *radii, *height)?),
            Arrays::Sphere(frame, radius) => AnyShape::Surface(Surface::sphere(frame, *radius)?),
            Arrays::Torus(frame, major, minor) => AnyShape::Surface(Surface::torus(frame, *major, *minor)?),
        };
        self.1.iter().try_for_each(|name| shape.spline().identity.set_name(name))?;
        Ok(shape)
    }
}

impl Fields {
    fn named(self) -> Result<Named> {
        Ok(Named(self.arrays()?, self.name))
    }

    fn entries(&self) -> [(&'static str, &Option<Numbers>); 21] {
        [
            ("degree", &self.degree),
            ("knots", &self.knots),
            ("points", &self.points),
            ("weights", &self.weights),
            ("domain", &self.domain),
            ("start", &self.start),
            ("end", &self.end),
            ("twins", &self.twins),
            ("terms", &self.terms),
            ("box", &self.bounds),
            ("origin", &self.origin),
            ("axis", &self.axis),
            ("reference", &self.reference),
            ("radius", &self.radius),
            ("height", &self.height),
            ("base_radius", &self.base_radius),
            ("top_radius", &self.top_radius),
            ("major_radius", &self.major_radius),
            ("minor_radius", &self.minor_radius),
            ("start_angle", &self.start_angle),
            ("end_angle", &self.end_angle),
        ]
    }

    fn get(&self, key: &'static str) -> Result<Path<'_>> {
        Path::of(key, self.entries().into_iter().find(|entry| entry.0 == key).map_or(&None, |entry| entry.1))
    }

    /// What is left out is the world's.
    fn frame(&self) -> Result<Frame> {
        let [origin, axis, reference] =
            ["origin", "axis", "reference"].map(|key| self.get(key).ok().map(Path::point).transpose());
        let (origin, axis) = (origin?.unwrap_or_default(), axis?.unwrap_or([0.0, 0.0, 1.0]));
        reference?.map_or_else(|| Frame::about(origin, axis), |reference| Frame::new(origin, axis, reference))
    }

    fn arrays(&self) -> Result<Arrays> {
        let own = self.kind.keys();
        if let Some((key, _)) = self.entries().iter().find(|(key, value)| value.is_some() && !own.contains(key)) {
            return Err(invalid!("{key} is no key of a shape of this type, which has {}", own.join(", ")));
        }
        let [degree, knots, points, weights, domain, start, end, twins, terms, bounds] =
            ["degree", "knots", "points", "weights", "domain", "start", "end", "twins", "terms", "box"]
                .map(|key| self.get(key));
        let number = |key: &'static str| self.get(key)?.number();
        let axis = |degree: Path, knots: Path, domain: Option<Path>| -> Result<Axis> {
            let range = |domain: Path| Ok([domain.of_two(0)?.number()?, domain.of_two(1)?.number()?]);
            Ok(Axis {
                degree: degree.count()?,
                knots: knots.each(Path::number)?,
                domain: domain.map(range).transpose()?,
            })
        };
        Ok(match self.kind {
            Kind::Gregory => Arrays::Gregory(
                Box::new(points?.exactly(|row| row.exactly(Path::point))?),
                twins?.exactly(|row| row.exactly(Path::point))?,
            ),
            Kind::Implicit => {
                let term = |term: Path| {
                    let [i, j, k, coefficient] = term.exactly(Ok)?;
                    Ok(([i.count()?, j.count()?, k.count()?], coefficient.number()?))
                };
                Arrays::Implicit(terms?.each(term)?, bounds.ok().map(|bounds| bounds.exactly(Path::point)).transpose()?)
            }
            Kind::Arc => {
                let start = self.get("start_angle").map_or(Ok(0.0), Path::number)?;
                let end = self.get("end_angle").map_or(Ok(start + TAU), Path::number)?;
                Arrays::Arc(self.frame()?, number("radius")?, [start, end])
            }
            Kind::Plane => Arrays::Plane(self.frame()?, domain?.exactly(|range| range.exactly(Path::number))?),
            Kind::Cylinder => Arrays::Cylinder(self.frame()?, number("radius")?, number("height")?),
            Kind::Cone => {
                Arrays::Cone(self.frame()?, [number("base_radius")?, number("top_radius")?], number("height")?)
            }
            Kind::Sphere => Arrays::Sphere(self.frame()?, number("radius")?),
            Kind::Torus => Arrays::Torus(self.frame()?, number("major_radius")?, number("minor_radius")?),
            Kind::Segment => Arrays::Segment([start?.point()?, end?.point()?]),
            Kind::Curve => {
                let weights = weights.ok().map(|weights| weights.each(Path::number)).transpose()?;
                Arrays::Curve(axis(degree?, knots?, domain.ok())?, points?.each(Path::point)?, weights)
            }
            Kind::Surface => {
                let (degree, knots, domain) = (degree?, knots?, domain.ok());
                let [u, v] = [0, 1].map(|k| {
                    axis(degree.of_two(k)?, knots.of_two(k)?, domain.map(|domain| domain.of_two(k)).transpose()?)
                });
                let axes = [u?, v?];
                let counts = axes.each_ref().map(|axis| axis.knots.len().saturating_sub(axis.degree.saturating_add(1)));
                let weights = weights.ok().map(|weights| weights.grid(counts, Path::number)).transpose()?;
                Arrays::Surface(axes, points?.grid(counts, Path::point)?, weights)
            }
        })
    }
}

enum OneOrMany {
    One(Box<Fields>),
    Many(Vec<Fields>),
}

impl<'de> Deserialize<'de> for OneOrMany {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Reader;
        impl<'de> Visitor<'de> for Reader {
            type Value = OneOrMany;
            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a shape or a list of shapes")
            }
            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> std::result::Result<OneOrMany, A::Error> {
                Box::deserialize(MapAccessDeserializer::new(fields)).map(OneOrMany::One)
            }
            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> std::result::Result<OneOrMany, A::Error> {
                Vec::deserialize(de::value::SeqAccessDeserializer::new(items)).map(OneOrMany::Many)
            }
        }
        deserializer.deserialize_any(Reader)
    }
}
