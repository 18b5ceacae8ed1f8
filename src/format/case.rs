//! Reads a case file.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, IgnoredAny, MapAccess, SeqAccess, Visitor, value::MapAccessDeserializer};

use super::numbers::{Numbers, Path};
use super::{text, write};
use crate::error::{Result, invalid, require};
use crate::{Context, Curve, Intersection, Shape, Surface, Tolerance};

/// The newest version of the case and result formats.
pub(super) const VERSION: u32 = 1;

/// An intersection problem as it was read from a file: arrays that are not yet shapes.
#[derive(Debug)]
pub struct Case {
    tolerance: Option<f64>,
    a: Arrays,
    b: Others,
}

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

#[derive(Debug)]
enum Others {
    Itself,
    One(Arrays),
    Many(Vec<Arrays>),
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Curve,
    Segment,
    Surface,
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
}

#[derive(Debug)]
enum Arrays {
    Segment([[f64; 3]; 2]),
    Curve(Axis, Vec<[f64; 3]>, Option<Vec<f64>>),
    Surface([Axis; 2], Vec<[f64; 3]>, Option<Vec<f64>>),
}

#[derive(Debug)]
struct Axis {
    degree: usize,
    knots: Vec<f64>,
    domain: Option<[f64; 2]>,
}

impl Case {
    /// Reads JSON in UTF-8 or UTF-16. An error gives the path to the value that is wrong.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes)?;
        let mut reader = serde_json::Deserializer::from_str(&text);
        let file: File =
            serde_path_to_error::deserialize(&mut reader).map_err(|error| match error.path().iter().len() {
                0 => invalid!("{}", error.inner()),
                _ => invalid!("{}: {}", error.path(), error.inner()),
            })?;
        reader.end().map_err(|error| invalid!("{error}"))?;
        let version = file.version.unwrap_or(1);
        require!(
            (1..=VERSION).contains(&version),
            "version = {version}, and this release reads up to version {VERSION}"
        );
        let b = match file.b {
            None => Others::Itself,
            Some(OneOrMany::One(b)) => Others::One(b.arrays().map_err(|error| error.within("b"))?),
            Some(OneOrMany::Many(all)) => Others::Many(each(all, Fields::arrays)?),
        };
        Ok(Self { tolerance: file.tolerance, a: file.a.arrays().map_err(|error| error.within("a"))?, b })
    }

    /// Builds the shapes and intersects them, at the case's own tolerance unless one is given.
    /// There is one result, or for a batch one for each shape of `b`.
    pub fn solve(&self, context: &Context, tolerance: Option<Tolerance>) -> Result<Vec<Intersection>> {
        let own = || Tolerance::new(self.tolerance.ok_or_else(|| invalid!("tolerance is missing"))?);
        let tolerance = tolerance.map_or_else(own, Ok)?;
        let a = self.a.build().map_err(|error| error.within("a"))?;
        match &self.b {
            Others::Itself => Ok(vec![context.self_intersect(&*a, tolerance)?]),
            Others::One(b) => {
                Ok(vec![context.intersect(&*a, &*b.build().map_err(|error| error.within("b"))?, tolerance)?])
            }
            Others::Many(all) => {
                let others = each(all, Arrays::build)?;
                context.intersect_each(&*a, &others.iter().map(Box::as_ref).collect::<Vec<_>>(), tolerance)
            }
        }
    }

    /// The JSON document for what [`Self::solve`] returned, with the time that it took.
    pub fn results_to_json(&self, results: &[Intersection], seconds: f64) -> String {
        write::document(results, matches!(self.b, Others::Many(_)), seconds)
    }
}

/// Converts each shape of a batch.
fn each<From, To>(all: impl IntoIterator<Item = From>, convert: impl Fn(From) -> Result<To>) -> Result<Vec<To>> {
    all.into_iter()
        .enumerate()
        .map(|(i, one)| convert(one).map_err(|error| error.within(format_args!("b[{i}]"))))
        .collect()
}

impl Arrays {
    fn build(&self) -> Result<Box<dyn Shape>> {
        Ok(match self {
            Self::Segment([start, end]) => Box::new(Curve::segment(*start, *end)?),
            Self::Curve(axis, points, weights) => {
                let curve = Curve::new(axis.degree, &axis.knots, points, weights.as_deref())?;
                Box::new(if let Some(domain) = axis.domain { curve.restricted(domain)? } else { curve })
            }
            Self::Surface([u, v], points, weights) => {
                let surface = Surface::new([u.degree, v.degree], [&u.knots, &v.knots], points, weights.as_deref())?;
                Box::new(if let Some((u, v)) = u.domain.zip(v.domain) { surface.restricted([u, v])? } else { surface })
            }
        })
    }
}

impl Fields {
    fn arrays(self) -> Result<Arrays> {
        let of_segment = [("start", &self.start), ("end", &self.end)];
        let of_spline = [
            ("degree", &self.degree),
            ("knots", &self.knots),
            ("points", &self.points),
            ("weights", &self.weights),
            ("domain", &self.domain),
        ];
        let foreign = if matches!(self.kind, Kind::Segment) { &of_spline[..] } else { &of_segment[..] };
        if let Some((key, _)) = foreign.iter().find(|field| field.1.is_some()) {
            return Err(invalid!("{key} is no key of a shape of this type"));
        }
        let [start, end] = of_segment.map(|(key, value)| Path::of(key, value));
        let [degree, knots, points, weights, domain] = of_spline.map(|(key, value)| Path::of(key, value));
        let axis = |degree: Path, knots: Path, domain: Option<Path>| -> Result<Axis> {
            let range = |domain: Path| Ok([domain.of_two(0)?.number()?, domain.of_two(1)?.number()?]);
            Ok(Axis {
                degree: degree.count()?,
                knots: knots.each(Path::number)?,
                domain: domain.map(range).transpose()?,
            })
        };
        Ok(match self.kind {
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
