//! Reads what a result file claims, from this kernel or another, for verification.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::case::{check_version, parse};
use super::numbers::{Numbers, Path};
use crate::Curve;
use crate::error::{Result, invalid};

/// A point or a curve of a result. A point is a curve that stays where it is.
pub(crate) struct Claim {
    pub name: String,
    pub paths: [Curve; 2],
    pub curve: Option<Curve>,
}

#[derive(Deserialize)]
#[serde(expecting = "a result: an object with points or curves")]
struct File {
    version: Option<u32>,
    points: Option<Vec<Part<Vec<f64>>>>,
    vertices: Option<Vec<Part<Vec<f64>>>>,
    curves: Option<Vec<Part<Spline>>>,
    results: Option<Vec<File>>,
}

#[derive(Deserialize)]
struct Part<T> {
    xyz: Option<T>,
    a: Option<T>,
    b: Option<T>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Spline {
    #[serde(rename = "type")]
    _kind: Option<IgnoredAny>,
    degree: Option<Numbers>,
    knots: Vec<f64>,
    points: Vec<Vec<f64>>,
    weights: Option<Vec<f64>>,
}

fn padded(point: &[f64]) -> Result<[f64; 3]> {
    let has_coordinates = (1..=3).contains(&point.len());
    has_coordinates
        .then(|| [0, 1, 2].map(|k| point.get(k).copied().unwrap_or(0.0)))
        .ok_or_else(|| invalid!("a point has {} coordinates", point.len()))
}

fn claim<T>(name: String, part: &Part<T>, curve: impl Fn(&T) -> Result<Curve>) -> Result<Claim> {
    let read = |key: &str, own: &T| curve(own).map_err(|error| error.within(format_args!("{name}.{key}")));
    let path = |key: &str, own: &Option<T>| {
        read(
            key,
            own.as_ref()
                .ok_or_else(|| invalid!("{name}.{key} is missing: verification needs parameters on both shapes"))?,
        )
    };
    Ok(Claim {
        paths: [path("a", &part.a)?, path("b", &part.b)?],
        curve: part.xyz.as_ref().map(|xyz| read("xyz", xyz)).transpose()?,
        name,
    })
}

/// The claims of each result of the file.
pub(crate) fn claims(bytes: &[u8]) -> Result<Vec<Vec<Claim>>> {
    let file: File = parse(bytes)?;
    check_version(file.version)?;
    let of_result = |prefix: String, result: &File| {
        crate::error::require!(
            result.points.is_some() || result.curves.is_some(),
            "{prefix}curves and {prefix}points are both missing"
        );
        let still = |point: &Vec<f64>| Curve::segment(padded(point)?, padded(point)?);
        let curve = |own: &Spline| {
            let points = own.points.iter().map(|point| padded(point)).collect::<Result<Vec<_>>>()?;
            Curve::new(Path::of("degree", &own.degree)?.count()?, &own.knots, &points, own.weights.as_deref())
        };
        let places = [("points", &result.points), ("vertices", &result.vertices)]
            .into_iter()
            .flat_map(|(key, all)| all.iter().flatten().enumerate().map(move |part| (key, part)));
        let points = places.map(|(key, (i, part))| claim(format!("{prefix}{key}[{i}]"), part, still));
        let curves = result
            .curves
            .iter()
            .flatten()
            .enumerate()
            .map(|(i, part)| claim(format!("{prefix}curves[{i}]"), part, curve));
        points.chain(curves).collect()
    };
    match &file.results {
        Some(all) => all.iter().enumerate().map(|(i, result)| of_result(format!("results[{i}]."), result)).collect(),
        None => Ok(vec![of_result(String::new(), &file)?]),
    }
}
