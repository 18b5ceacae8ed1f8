//! The parts of a file and their uses, unfolded into placed instances.

use std::collections::HashMap;

use super::draft::work_of;
use super::fault::MAX_DEPTH;
use super::{Fault, Ledger, Map, Read};
use crate::body::sketch::{Instance, Sketch, Source};
use crate::geometry::{Carrier, Frame};
use crate::numeric::Vec3;

/// The most placed bodies of one file.
const MAX_INSTANCES: usize = 1 << 20;

/// Names are cut to this many characters, since each instance has a copy.
const MAX_NAME: usize = 256;

/// What exporters write where there is no name.
const NO_NAMES: [&str; 6] = ["", "none", "noname", "unnamed", "unknown", "null"];

/// Scales that agree in all but these last bits share one scaled sketch.
const SCALE_NOISE_BITS: u32 = 12;

/// A product, a representation or a subfigure.
#[derive(Default)]
pub(in crate::format) struct Part {
    pub name: String,
    /// Its own sketches, each with its name.
    pub bodies: Vec<(usize, String)>,
    /// The parts that it places.
    pub uses: Vec<(usize, Map)>,
    /// Whether it is nowhere unless another part places it.
    pub is_only_a_definition: bool,
    pub source: Source,
}

#[derive(Default)]
pub(in crate::format) struct Assembly {
    pub sketches: Vec<Sketch>,
    pub parts: Vec<Part>,
}

/// A name without the blanks about it, or nothing if it tells nothing.
pub(in crate::format) fn telling(name: &str) -> String {
    let name = name.trim();
    let is_none = NO_NAMES.iter().any(|none| none.eq_ignore_ascii_case(name));
    if is_none { String::new() } else { name.chars().take(MAX_NAME).collect() }
}

#[derive(Clone, Copy)]
enum Count {
    Unknown,
    Open,
    Known { instances: usize, depth: usize },
}

struct Unfolding<'a> {
    ledger: &'a Ledger,
    parts: &'a [Part],
    counts: Vec<Count>,
    sketches: Vec<Sketch>,
    /// The sketch that is another at a scale, which is negative for a mirror.
    scaled: HashMap<(usize, u64), usize>,
    instances: Vec<Instance>,
}

impl Assembly {
    pub fn add_part(&mut self, name: &str, source: Source) -> usize {
        self.parts.push(Part { name: telling(name), source, ..Part::default() });
        self.parts.len() - 1
    }

    pub fn add_sketch(&mut self, sketch: Sketch) -> usize {
        self.sketches.push(sketch);
        self.sketches.len() - 1
    }

    /// Places the parts that no other part uses, and keeps only the sketches that have an instance.
    pub(super) fn unfold(self, ledger: &Ledger) -> Read<(Vec<Sketch>, Vec<Instance>)> {
        let (parts, sketches) = (&self.parts[..], self.sketches);
        let counts = vec![Count::Unknown; parts.len()];
        let mut state = Unfolding { ledger, parts, counts, sketches, scaled: HashMap::new(), instances: Vec::new() };
        let mut is_root: Vec<_> = parts.iter().map(|part| !part.is_only_a_definition).collect();
        parts.iter().flat_map(|part| &part.uses).for_each(|&(used, _)| is_root[used] = false);
        let mut total = 0_usize;
        for part in 0..parts.len() {
            let (instances, _) = state.count(part, 0)?;
            total = total.saturating_add(if is_root[part] { instances } else { 0 });
        }
        if total > MAX_INSTANCES {
            return Err(Fault::limit(format!("the file places more bodies than the limit of {MAX_INSTANCES}")));
        }
        (0..parts.len()).filter(|&part| is_root[part]).try_for_each(|part| state.place(part, &Map::default(), ""))?;
        let Unfolding { mut sketches, mut instances, .. } = state;
        let numbers = super::draft::keep_used(&mut sketches, instances.iter().map(|instance| instance.sketch));
        instances.iter_mut().for_each(|instance| instance.sketch = numbers[instance.sketch]);
        Ok((sketches, instances))
    }
}

impl Unfolding<'_> {
    /// The number of instances in a part, and of the levels below it.
    fn count(&mut self, index: usize, level: usize) -> Read<(usize, usize)> {
        let part = &self.parts[index];
        match self.counts[index] {
            Count::Known { instances, depth } if level + depth <= MAX_DEPTH => return Ok((instances, depth)),
            Count::Open => return Err(Fault::cycle(part.source)),
            Count::Unknown if level <= MAX_DEPTH => self.counts[index] = Count::Open,
            _ => return Err(Fault::too_deep(part.source)),
        }
        let (mut instances, mut depth) = (part.bodies.len(), 0);
        for &(used, _) in &part.uses {
            let (more, below) = self.count(used, level + 1)?;
            (instances, depth) = (instances.saturating_add(more), depth.max(below + 1));
        }
        self.counts[index] = Count::Known { instances, depth };
        Ok((instances, depth))
    }

    fn place(&mut self, index: usize, map: &Map, inherited: &str) -> Read<()> {
        let part = &self.parts[index];
        self.ledger.spend(part.uses.len())?;
        let part_name = if part.name.is_empty() { inherited } else { &part.name };
        for (sketch, own_name) in &part.bodies {
            // A part's name tells its only body best, and several are told apart by their own.
            let takes_own = part_name.is_empty() || (part.bodies.len() > 1 && !own_name.is_empty());
            let name = if takes_own { own_name } else { part_name }.to_owned();
            let placed = self.rigid(*sketch, map);
            if let Some((sketch, placement)) =
                self.ledger.excuse("an instance of", self.sketches[*sketch].source, placed)?
            {
                self.instances.push(Instance { sketch, name, placement });
            }
        }
        for (used, inner) in &part.uses {
            if !matches!(self.counts[*used], Count::Known { instances: 0, .. }) {
                self.place(*used, &map.after(inner), part_name)?;
            }
        }
        Ok(())
    }

    /// A sketch and a rigid placement that together are the image of one.
    fn rigid(&mut self, sketch: usize, map: &Map) -> Read<(usize, Frame)> {
        let Some(scale) = map.scale() else {
            map.inverse()?;
            return Ok((self.bake(sketch, map)?, Frame::default()));
        };
        // The frame has the images of x and z, so a mirror is left to turn y round.
        let (frame, signed) = (map.frame(&Frame::default())?, if map.mirrors() { -scale } else { scale });
        let key = (sketch, signed.to_bits() >> SCALE_NOISE_BITS);
        let image = match self.scaled.get(&key) {
            _ if signed == 1.0 => sketch,
            Some(&image) => image,
            None => self.bake(sketch, &Map::scaling(Vec3::new(scale, signed, scale)))?,
        };
        self.scaled.insert(key, image);
        Ok((image, frame))
    }

    fn bake(&mut self, index: usize, map: &Map) -> Read<usize> {
        let sketch = &self.sketches[index];
        let surfaces = sketch.faces.iter().map(|face| match &face.carrier {
            Carrier::Spline(surface) => work_of(&surface.0, 0.0),
            _ => 0,
        });
        let edges = sketch.edges.iter().map(|edge| work_of(&edge.curve.0, 0.0));
        self.ledger.spend(surfaces.chain(edges).map(|work| work + size_of::<crate::geometry::Spline>()).sum())?;
        let image = map.sketch(sketch)?;
        self.sketches.push(image);
        Ok(self.sketches.len() - 1)
    }
}
