//! The product structure: which part has which representations, and where it places other parts.

use std::collections::{HashMap, HashSet};

use super::index::File;
use super::items::{Contents, Items};
use super::links::{Links, Relation, product_name};
use super::tokens::Value;
use crate::format::exchange::{Assembly, Map, Read, Units};

/// What a part is made from.
#[derive(Default)]
struct Plan {
    representations: Vec<u64>,
    /// Representations that may only repeat what others have.
    secondary: Vec<u64>,
    /// Representations of occurrences within it, of which only the mapped items count.
    of_occurrences: Vec<u64>,
    is_product: bool,
}

pub(super) struct Products<'a> {
    file: &'a File<'a>,
    items: Items<'a>,
    /// One for each part of the assembly.
    plans: Vec<Plan>,
    /// The part of a product's definition.
    products: HashMap<u64, usize>,
    /// The first part that has a representation.
    owners: HashMap<u64, usize>,
    /// The representations that share a space with one.
    neighbours: HashMap<u64, Vec<u64>>,
    /// The representations that a product names itself.
    primary: HashSet<u64>,
    /// The number of parts whose items have been read.
    filled: usize,
}

impl<'a> Products<'a> {
    pub fn read(file: &'a File<'a>, units: Units) -> Read<Assembly> {
        let links = Links::of(file)?;
        let (plans, products, owners, neighbours, primary) = Default::default();
        let items = Items::new(file, units, links.default_context);
        let mut state = Self { file, items, plans, products, owners, neighbours, primary, filled: 0 };
        state.plan(&links)?;
        state.place_occurrences(&links)?;
        for relation in links.relations.iter().filter(|relation| relation.transformation.is_some()) {
            let placed = state.place_relation(relation, &links);
            file.ledger.excuse("placement", file.source(relation.id), placed)?;
        }
        state.fill()?;
        state.place_the_rest(&links);
        state.add_strays(&links)?;
        state.report_documents(&links)?;
        Ok(state.items.assembly)
    }

    fn add_part(&mut self, name: &str, id: u64, plan: Plan) -> usize {
        self.plans.push(plan);
        self.items.assembly.add_part(name, self.file.source(id))
    }

    fn product(&mut self, definition: u64) -> usize {
        if let Some(&part) = self.products.get(&definition) {
            return part;
        }
        let name = product_name(self.file, definition);
        let part = self.add_part(&name, definition, Plan { is_product: true, ..Plan::default() });
        self.products.insert(definition, part);
        part
    }

    /// Gives a part a representation and those that share its space, short of other products' own.
    fn adopt(&mut self, part: usize, first: u64) -> Read<()> {
        let (mut found, mut seen) = (vec![first], HashSet::from([first]));
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            next += 1;
            self.owners.entry(id).or_insert(part);
            let neighbours = self.neighbours.get(&id).map_or(&[][..], Vec::as_slice);
            self.file.ledger.spend(size_of_val(neighbours))?;
            found.extend(neighbours.iter().filter(|&&other| !self.primary.contains(&other) && seen.insert(other)));
        }
        self.plans[part].representations.extend(found);
        Ok(())
    }

    /// The part that a representation belongs to, which is made if there is none.
    fn owner(&mut self, representation: u64) -> Read<usize> {
        if let Some(&part) = self.owners.get(&representation) {
            return Ok(part);
        }
        let part = self.add_part("", representation, Plan::default());
        self.adopt(part, representation).map(|()| part)
    }

    fn plan(&mut self, links: &Links) -> Read<()> {
        for relation in links.relations.iter().filter(|relation| relation.transformation.is_none()) {
            let [a, b] = relation.representations;
            self.neighbours.entry(a).or_default().push(b);
            self.neighbours.entry(b).or_default().push(a);
        }
        let parents: HashMap<_, _> =
            links.occurrences.iter().map(|occurrence| (occurrence.id, occurrence.parent)).collect();
        let (of_occurrences, of_products): (Vec<_>, Vec<_>) =
            links.shapes.iter().partition(|(owner, _)| parents.contains_key(owner));
        self.primary = of_products.iter().map(|&&(_, representation)| representation).collect();
        for &(definition, representation) in of_products {
            let part = self.product(definition);
            self.adopt(part, representation)?;
        }
        for (occurrence, representation) in of_occurrences {
            let part = self.product(parents[occurrence]);
            self.plans[part].of_occurrences.push(*representation);
        }
        for &(definition, representation) in &links.aspects {
            let part = self.product(definition);
            self.owners.entry(representation).or_insert(part);
            self.plans[part].secondary.push(representation);
        }
        Ok(())
    }

    fn place_occurrences(&mut self, links: &Links) -> Read<()> {
        for occurrence in &links.occurrences {
            let [parent, child] = [occurrence.parent, occurrence.child].map(|definition| self.product(definition));
            // Further relations place other representations of the same child.
            let Some(relation) = links.placings.get(&occurrence.id).and_then(|all| all.first()) else { continue };
            let [first, second] = relation.representations.map(|id| self.owners.get(&id).copied());
            let is_swapped =
                (first == Some(parent) || second == Some(child)) && first != Some(child) && second != Some(parent);
            let inner = relation.representations[usize::from(is_swapped)];
            if !self.owners.contains_key(&inner) {
                self.adopt(child, inner)?;
            }
            let map = self.transformation(relation, is_swapped);
            match self.file.ledger.excuse("occurrence", self.file.source(occurrence.id), map)? {
                Some(map) => self.items.assembly.parts[parent].uses.push((child, map)),
                None => self.items.assembly.parts[child].is_only_a_definition = true,
            }
        }
        Ok(())
    }

    /// Places by a relation that no occurrence names. The first representation is the inner one, unless products say otherwise.
    fn place_relation(&mut self, relation: &Relation, links: &Links) -> Read<()> {
        let is_owned = relation.representations.map(|id| self.owners.contains_key(&id));
        let is_shape = |items: &mut Items, id: u64| {
            items.representation(id).map(|read| read.record.has_type(|kind| kind.ends_with("SHAPE_REPRESENTATION")))
        };
        if !is_shape(&mut self.items, relation.representations[0])?
            || !is_shape(&mut self.items, relation.representations[1])?
        {
            return Ok(());
        }
        let parts = [self.owner(relation.representations[0])?, self.owner(relation.representations[1])?];
        let definitions = parts.map(|part| self.items.assembly.parts[part].source.entity);
        self.file.ledger.spend(links.occurrences.len())?;
        let is_parent_first = links.occurrences.iter().any(|usage| [usage.parent, usage.child] == definitions);
        let is_swapped = is_parent_first || (is_owned == [true, false] && self.plans[parts[0]].is_product);
        let (inner, outer) = (parts[usize::from(is_swapped)], parts[usize::from(!is_swapped)]);
        if inner != outer {
            let map = self.transformation(relation, is_swapped)?;
            self.items.assembly.parts[outer].uses.push((inner, map));
        }
        Ok(())
    }

    /// From the space of a relation's first representation to that of its second, or the other way if they are swapped.
    fn transformation(&mut self, relation: &Relation, is_swapped: bool) -> Read<Map> {
        let Some(operator) = relation.transformation else { return Ok(Map::default()) };
        let file = self.file;
        file.ledger.within(file.source(relation.id), || {
            let [first, second] = relation.representations;
            let holders = [self.items.representation(first)?, self.items.representation(second)?];
            let spaces = [self.items.space(holders[0].context)?, self.items.space(holders[1].context)?];
            let record = file.record(operator)?;
            let map = match record.part("ITEM_DEFINED_TRANSFORMATION") {
                Some([_, _, a, b]) => {
                    // Each placement should be an item of its own representation, and some files cross them.
                    let fits = |items: [&Value; 2]| {
                        let is_member = |side: &usize| {
                            items[*side].reference().is_ok_and(|id| holders[*side].members.contains(&id))
                        };
                        (0..2).filter(is_member).count()
                    };
                    let [a, b] = if fits([b, a]) > fits([a, b]) { [b, a] } else { [a, b] };
                    spaces[1].placement(b)?.after(&spaces[0].placement(a)?.inverse()?)
                }
                _ => spaces[usize::from(!is_swapped)].placement(&Value::Reference(operator))?,
            };
            if is_swapped { map.inverse() } else { Ok(map) }
        })
    }

    /// Reads the items of the parts that are new, which may add more of them.
    fn fill(&mut self) -> Read<()> {
        while self.filled < self.plans.len() {
            let (part, file) = (self.filled, self.file);
            self.filled += 1;
            let Plan { representations, secondary, of_occurrences, .. } = &self.plans[part];
            let own = representations.iter().map(|&id| (id, false)).chain(secondary.iter().map(|&id| (id, true)));
            let (own, of_occurrences): (Vec<_>, _) = (own.collect(), of_occurrences.clone());
            let mut contents = Contents::default();
            for (id, secondary) in own {
                let is_datum = |kind: &str| kind.starts_with("CONSTRUCTIVE_GEOMETRY") || kind.starts_with("DRAUGHTING");
                let outcome = match self.items.representation(id) {
                    Ok(holder) if holder.record.has_type(is_datum) => Ok(()),
                    _ => self.items.gather(id, secondary, &mut contents),
                };
                let holder = self.items.assembly.parts[part].source;
                file.ledger.excuse("representation", file.source(id), outcome.map_err(|fault| fault.at(holder)))?;
            }
            for id in of_occurrences {
                let Ok(holder) = self.items.representation(id) else { continue };
                let is_mapped = |item: &&u64| file.record(**item).is_ok_and(|record| record.kind == "MAPPED_ITEM");
                let mapped = holder.items.iter().filter(is_mapped).filter(|&&item| contents.seen.insert(item));
                contents.mapped.extend(mapped.map(|&item| (item, id)));
            }
            for &(item, holder) in &contents.mapped {
                let placed = self.place_mapped(part, item, holder);
                file.ledger.excuse("mapped item", file.source(item), placed)?;
            }
            let own = &mut self.items.assembly.parts[part];
            if contents.bodies.is_empty() && own.uses.is_empty() {
                let text = "the body is given only as a mesh, which is not read";
                contents.meshes.iter().for_each(|&mesh| file.ledger.note(mesh, text));
            }
            own.bodies = contents.bodies;
        }
        Ok(())
    }

    fn place_mapped(&mut self, part: usize, item: u64, holder: u64) -> Read<()> {
        let file = self.file;
        file.with(item, |record| {
            let source = file.record(record[1].reference()?)?;
            let id = source[1].reference()?;
            let (inner, outer) = (self.items.representation(id)?, self.items.representation(holder)?);
            let mut used = self.owner(id)?;
            if used == part && id != holder {
                used = self.add_part("", id, Plan { representations: vec![id], ..Plan::default() });
                self.owners.insert(id, used);
            }
            self.items.assembly.parts[used].is_only_a_definition = true;
            let origin = self.items.space(inner.context)?.placement(&source[0])?;
            let target = self.items.space(outer.context)?.placement(&record[2])?;
            self.items.assembly.parts[part].uses.push((used, target.after(&origin.inverse()?)));
            Ok(())
        })
    }

    /// An occurrence that nothing places is where its product is defined.
    fn place_the_rest(&mut self, links: &Links) {
        let parts = &mut self.items.assembly.parts;
        let placed: HashSet<_> = parts
            .iter()
            .enumerate()
            .flat_map(|(index, part)| part.uses.iter().map(move |&(used, _)| (index, used)))
            .collect();
        for occurrence in links.occurrences.iter().filter(|occurrence| !links.placings.contains_key(&occurrence.id)) {
            let (parent, child) = (self.products[&occurrence.parent], self.products[&occurrence.child]);
            if !placed.contains(&(parent, child)) && !parts[child].is_only_a_definition {
                parts[parent].uses.push((child, Map::default()));
            }
        }
    }

    /// Adds the bodies that belong to no product.
    fn add_strays(&mut self, links: &Links) -> Read<()> {
        for &id in &links.holders {
            if !self.owners.contains_key(&id) {
                let part = self.add_part("", id, Plan { secondary: vec![id], ..Plan::default() });
                self.owners.insert(id, part);
                self.fill()?;
            }
        }
        if !self.items.assembly.sketches.is_empty() {
            return Ok(());
        }
        let mut contents = Contents::default();
        for &id in &links.solids {
            let outcome = self.file.record(id).and_then(|solid| self.items.add_item(&solid, None, true, &mut contents));
            self.file.ledger.excuse("solid", self.file.source(id), outcome)?;
        }
        let part = self.add_part("", 0, Plan::default());
        self.items.assembly.parts[part].bodies = contents.bodies;
        Ok(())
    }

    /// Where a product has no shape here, the files that are named may have it.
    fn report_documents(&self, links: &Links) -> Read<()> {
        let parts = &self.items.assembly.parts;
        let is_empty = |part: &usize| parts[*part].bodies.is_empty() && parts[*part].uses.is_empty();
        let has_empty_product = self.products.values().any(is_empty);
        for &id in links.documents.iter().filter(|_| has_empty_product) {
            let Ok(record) = self.file.record(id) else { continue };
            let name = match &*record.kind {
                "DOCUMENT_FILE" => record[0].text(),
                _ if !self.products.get(&id).is_some_and(is_empty) => continue,
                _ => parts[self.products[&id]].name.clone(),
            };
            self.file
                .ledger
                .note(record.source, format!("it refers to another file, for {name:?}, which is not followed"));
        }
        Ok(())
    }
}
