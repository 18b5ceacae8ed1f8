//! One entity, and its attributes by their places.

use std::borrow::Cow;

use super::tokens::{Cursor, Value, unescaped};
use crate::body::sketch::Source;
use crate::format::exchange::{Fault, Read, broken, whole};

/// The types that a complex entity is read as, each with the supertypes whose attributes come between the name and its
/// own. The first that an entity has counts.
const LINEAGES: [(&str, &[&str]); 22] = [
    ("B_SPLINE_CURVE_WITH_KNOTS", &["B_SPLINE_CURVE"]),
    ("BEZIER_CURVE", &["B_SPLINE_CURVE"]),
    ("UNIFORM_CURVE", &["B_SPLINE_CURVE"]),
    ("QUASI_UNIFORM_CURVE", &["B_SPLINE_CURVE"]),
    ("B_SPLINE_SURFACE_WITH_KNOTS", &["B_SPLINE_SURFACE"]),
    ("BEZIER_SURFACE", &["B_SPLINE_SURFACE"]),
    ("UNIFORM_SURFACE", &["B_SPLINE_SURFACE"]),
    ("QUASI_UNIFORM_SURFACE", &["B_SPLINE_SURFACE"]),
    ("BREP_WITH_VOIDS", &["MANIFOLD_SOLID_BREP"]),
    ("MANIFOLD_SOLID_BREP", &[]),
    ("SHELL_BASED_SURFACE_MODEL", &[]),
    ("SURFACE_CURVE", &[]),
    ("PCURVE", &[]),
    ("OUTER_BOUNDARY_CURVE", &["COMPOSITE_CURVE"]),
    ("COMPOSITE_CURVE", &[]),
    ("TRIMMED_CURVE", &[]),
    ("FACE_SURFACE", &["FACE"]),
    ("EDGE_CURVE", &["EDGE"]),
    ("EDGE_LOOP", &["PATH"]),
    ("VERTEX_POINT", &[]),
    ("CARTESIAN_POINT", &[]),
    ("MAPPED_ITEM", &[]),
];

pub(super) struct Record<'a> {
    /// Its type. A complex entity has one of [`LINEAGES`], or else its first.
    pub kind: Cow<'a, str>,
    /// The attributes of that type, as a simple entity has them.
    pub fields: Vec<Value<'a>>,
    /// The types of a complex entity, with those of their attributes that are not among the fields.
    parts: Vec<(Cow<'a, str>, Vec<Value<'a>>)>,
    pub source: Source,
}

impl<'a> Value<'a> {
    pub fn reference(&self) -> Read<u64> {
        if let Self::Reference(id) = self { Ok(*id) } else { Err(broken!("a reference to an entity is missing")) }
    }

    pub fn number(&self) -> Read<f64> {
        if let Self::Number(value) = self { Ok(*value) } else { Err(broken!("a number is missing")) }
    }

    pub fn count(&self) -> Read<usize> {
        self.number().and_then(|value| whole(value).ok_or_else(|| broken!("{value} is no count")))
    }

    pub fn list(&self) -> Read<&[Self]> {
        if let Self::List(values) = self { Ok(values) } else { Err(broken!("a list is missing")) }
    }

    pub fn numbers(&self) -> Read<Vec<f64>> {
        self.list()?.iter().map(Self::number).collect()
    }

    pub fn references(&self) -> Read<Vec<u64>> {
        self.list()?.iter().map(Self::reference).collect()
    }

    /// An enumeration, or else nothing.
    pub fn word(&self) -> &str {
        if let Self::Word(word) = self { word } else { "" }
    }

    pub fn flag(&self) -> Read<bool> {
        match self.word() {
            "T" | "TRUE" => Ok(true),
            "F" | "FALSE" => Ok(false),
            _ => Err(broken!("a flag is neither .T. nor .F.")),
        }
    }

    /// A string, or else nothing.
    pub fn text(&self) -> String {
        if let Self::Text(raw) = self { unescaped(raw) } else { String::new() }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }
}

impl<'a> Record<'a> {
    pub fn parse(cursor: &mut Cursor<'a>, source: Source) -> Read<Self> {
        if !cursor.take(b'(') {
            return Ok(Self { kind: cursor.keyword(), fields: cursor.list(0)?, parts: Vec::new(), source });
        }
        let mut parts = Vec::new();
        while !cursor.take(b')') {
            parts.push((cursor.keyword(), cursor.list(0)?));
        }
        let kind = parts.first().map(|(name, _)| name.clone()).unwrap_or_default();
        let mut record = Self { kind, fields: Vec::new(), parts, source };
        if let Some(&(kind, supertypes)) =
            LINEAGES.iter().find(|(kind, _)| record.parts.iter().any(|part| part.0 == *kind))
        {
            record.fields.push(record.part("REPRESENTATION_ITEM").and_then(<[_]>::first).cloned().unwrap_or_default());
            for name in supertypes.iter().chain([&kind]) {
                record
                    .parts
                    .iter_mut()
                    .filter(|part| part.0 == *name)
                    .for_each(|part| record.fields.append(&mut part.1));
            }
            record.kind = kind.into();
        }
        Ok(record)
    }

    /// The attributes of one of the types of a complex entity, or all of a simple entity of that type.
    pub fn part(&self, name: &str) -> Option<&[Value<'a>]> {
        let simple = (self.parts.is_empty() && self.kind == name).then_some(&self.fields[..]);
        simple.or_else(|| self.parts.iter().find(|part| part.0 == name).map(|part| &part.1[..]))
    }

    /// The attributes of an entity that is a `supertype`, starting with that one's.
    pub fn as_a(&self, supertype: &str) -> &[Value<'a>] {
        self.part(supertype).unwrap_or(&self.fields)
    }

    /// Whether the name of any of its types satisfies a test.
    pub fn has_type(&self, test: impl Fn(&str) -> bool) -> bool {
        test(&self.kind) || self.parts.iter().any(|part| test(&part.0))
    }

    pub fn unsupported(&self, role: &str) -> Fault {
        broken!("{} is not supported as {role}", self.kind).at(self.source)
    }
}

/// The attribute at a place, from zero. One that is missing is null.
pub(super) fn field<'r, 'a>(fields: &'r [Value<'a>], index: usize) -> &'r Value<'a> {
    fields.get(index).unwrap_or(&Value::Null)
}

impl<'a> std::ops::Index<usize> for Record<'a> {
    type Output = Value<'a>;

    fn index(&self, index: usize) -> &Value<'a> {
        field(&self.fields, index)
    }
}
