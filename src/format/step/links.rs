//! The entities that tie products to their representations and to each other. They point at what they tie, so they are
//! found by their types.

use std::collections::{HashMap, HashSet};

use super::index::File;
use super::items::{BODY_REPRESENTATIONS, SOLIDS};
use super::record::field;
use crate::format::exchange::{Read, telling};

/// Two representations, and the transformation between them if they do not share their space.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    pub id: u64,
    pub representations: [u64; 2],
    pub transformation: Option<u64>,
}

/// One use of a product in another.
pub(super) struct Occurrence {
    pub id: u64,
    pub parent: u64,
    pub child: u64,
}

#[derive(Default)]
pub(super) struct Links {
    /// The definitions of products, each with a representation of its shape.
    pub shapes: Vec<(u64, u64)>,
    /// The same for aspects of their shapes, where those hold bodies.
    pub aspects: Vec<(u64, u64)>,
    pub occurrences: Vec<Occurrence>,
    /// For an occurrence, the relations that place it.
    pub placings: HashMap<u64, Vec<Relation>>,
    /// The relations that place no occurrence.
    pub relations: Vec<Relation>,
    /// All representations that are meant for bodies, and all solids.
    pub holders: Vec<u64>,
    pub solids: Vec<u64>,
    /// What names another file.
    pub documents: Vec<u64>,
    pub default_context: Option<u64>,
}

impl Links {
    pub fn of(file: &File) -> Read<Self> {
        let mut links = Self::default();
        for (id, name) in file.names() {
            let outcome = links.add(file, id, &name).map_err(|fault| fault.at(file.source(id)));
            file.ledger.excuse("link", file.source(id), outcome)?;
        }
        let placing: HashSet<_> = links.placings.values().flatten().map(|relation| relation.id).collect();
        links.relations.retain(|relation| !placing.contains(&relation.id));
        Ok(links)
    }

    fn add(&mut self, file: &File, id: u64, name: &str) -> Read<()> {
        match name {
            "SHAPE_DEFINITION_REPRESENTATION" => self.add_shape(file, id)?,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE" | "ASSEMBLY_COMPONENT_USAGE" | "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE" => {
                let record = file.record(id)?;
                let fields = record.as_a("PRODUCT_DEFINITION_RELATIONSHIP");
                let (parent, child) = (field(fields, 3).reference()?, field(fields, 4).reference()?);
                if record.part("SPECIFIED_HIGHER_USAGE_OCCURRENCE").is_none() {
                    self.occurrences.push(Occurrence { id, parent, child });
                }
            }
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                let record = file.record(id)?;
                let occurrence = file.with(record[1].reference()?, |shape| shape[2].reference())?;
                self.placings.entry(occurrence).or_default().push(relation(file, record[0].reference()?)?);
            }
            "SHAPE_REPRESENTATION_RELATIONSHIP"
            | "REPRESENTATION_RELATIONSHIP"
            | "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => {
                // One that is not said to be between shapes is mostly between annotations, and needs no message.
                match relation(file, id) {
                    Err(_) if name == "REPRESENTATION_RELATIONSHIP" => {}
                    read => self.relations.push(read?),
                }
            }
            "DOCUMENT_FILE" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => self.documents.push(id),
            "GEOMETRIC_REPRESENTATION_CONTEXT" | "GLOBAL_UNIT_ASSIGNED_CONTEXT" if self.default_context.is_none() => {
                self.default_context = file.units_of(id).is_ok_and(|stated| stated.length.is_some()).then_some(id);
            }
            _ if BODY_REPRESENTATIONS.contains(&name) => self.holders.push(id),
            _ if SOLIDS.contains(&name) => self.solids.push(id),
            _ => {}
        }
        Ok(())
    }

    fn add_shape(&mut self, file: &File, id: u64) -> Read<()> {
        let record = file.record(id)?;
        // Without its property it says nothing, and a representation with bodies is still found by its type.
        let Ok(property) = record[0].reference().and_then(|property| file.record(property)) else { return Ok(()) };
        let Ok(owner) = property.as_a("PROPERTY_DEFINITION").get(2).map_or(Ok(0), |owner| owner.reference()) else {
            return Ok(());
        };
        let Ok(about) = file.record(owner) else { return Ok(()) };
        if about.has_type(|kind| kind.starts_with("PRODUCT_DEFINITION") && kind != "PRODUCT_DEFINITION_SHAPE")
            || about.kind == "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
        {
            if property.has_type(|kind| kind == "PRODUCT_DEFINITION_SHAPE") {
                self.shapes.push((owner, record[1].reference()?));
            }
        } else if about.kind == "SHAPE_ASPECT" {
            let holder = record[1].reference()?;
            if file.record(holder).is_ok_and(|holder| BODY_REPRESENTATIONS.contains(&&*holder.kind)) {
                self.aspects.push((file.with(about[2].reference()?, |shape| shape[2].reference())?, holder));
            }
        }
        Ok(())
    }
}

fn relation(file: &File, id: u64) -> Read<Relation> {
    file.with(id, |record| {
        let fields = record.as_a("REPRESENTATION_RELATIONSHIP");
        let operator = record.part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION").and_then(<[_]>::last);
        let transformation = operator.map(|operator| operator.reference()).transpose()?;
        Ok(Relation {
            id,
            representations: [field(fields, 2).reference()?, field(fields, 3).reference()?],
            transformation,
        })
    })
}

/// The name of the product that a definition belongs to, or else its identifier. One that is broken leaves a message.
pub(super) fn product_name(file: &File, definition: u64) -> String {
    let parent = |id: u64| file.record(id).ok()?[2].reference().ok();
    let Some(id) = parent(definition).and_then(parent) else { return String::new() };
    let product = file.record(id).map_err(|fault| fault.at(file.source(definition)));
    let Ok(Some(product)) = file.ledger.excuse("the name of product", file.source(id), product) else {
        return String::new();
    };
    [1, 0].into_iter().map(|index| telling(&product[index].text())).find(|name| !name.is_empty()).unwrap_or_default()
}
