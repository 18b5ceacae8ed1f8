//! Writers of small STEP and IGES files, and what their tests assert.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use nurbsx::{Context, Error, Model, Units};

/// Under `NURBSX_CORPUS`, each small file is also saved for the fuzzer to start from.
pub fn try_read(bytes: impl AsRef<[u8]>) -> Result<Model, Error> {
    let bytes = bytes.as_ref();
    if let Some(folder) = std::env::var_os("NURBSX_CORPUS").filter(|_| bytes.len() < 1 << 14) {
        let mut hasher = DefaultHasher::new();
        bytes.hash(&mut hasher);
        std::fs::write(std::path::Path::new(&folder).join(format!("{:x}", hasher.finish())), bytes).unwrap();
    }
    Context::new().read_model_from_memory(bytes, Units::default())
}

/// The model of a file that must be read without a message.
#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>) -> Model {
    let model = try_read(bytes).unwrap();
    assert_eq!(model.messages(), []);
    model
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 2e-6 * expected.abs().max(1.0), "{found} is not {expected}");
}

/// The total area, and the total volume of the closed bodies.
#[track_caller]
pub fn assert_measures(model: &Model, area: f64, volume: f64) {
    assert_near(model.bodies().iter().map(|body| body.measures().area).sum(), area);
    assert_near(model.bodies().iter().filter_map(|body| body.measures().volume).sum(), volume);
}

#[track_caller]
pub fn assert_box(model: &Model, body: usize, expected: [[f64; 3]; 2]) {
    let found = model.bodies()[body].bounds();
    let is_near = found.as_flattened().iter().zip(expected.as_flattened()).all(|(a, b)| (a - b).abs() <= 1e-5);
    assert!(is_near, "{found:?} is not {expected:?}");
}

pub fn names(model: &Model) -> Vec<&str> {
    model.bodies().iter().map(|body| body.name()).collect()
}

pub fn joined<T: std::fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// The corners of a cube's faces, anticlockwise from outside. The bits of a corner are its x, y and z.
pub const CUBE: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

pub fn corner(index: usize, low: [f64; 3], side: f64) -> [f64; 3] {
    [0, 1, 2].map(|k| low[k] + side * (index >> k & 1) as f64)
}

#[derive(Clone, Default)]
pub struct Entity {
    pub kind: u32,
    pub form: i32,
    pub matrix: usize,
    pub is_dependent: bool,
    pub label: &'static str,
    pub parameters: String,
}

/// Entities are independent unless a test says otherwise, as careless writers leave them.
#[derive(Clone)]
pub struct Iges {
    pub entities: Vec<Entity>,
    /// The scale, the flag of the unit, and its name.
    pub units: &'static str,
}

impl Iges {
    pub fn new() -> Self {
        Self { entities: Vec::new(), units: "1.,2,2HMM" }
    }

    pub fn add(&mut self, kind: u32, form: i32, parameters: impl Into<String>) -> usize {
        self.entities.push(Entity { kind, form, parameters: parameters.into(), ..Entity::default() });
        2 * self.entities.len() - 1
    }

    pub fn entity(&mut self, id: usize) -> &mut Entity {
        &mut self.entities[id / 2]
    }

    /// The pointer that the next entity will have.
    pub fn next(&self) -> usize {
        2 * self.entities.len() + 1
    }

    pub fn transformed(&mut self, id: usize, rows: &str) -> usize {
        self.entity(id).matrix = self.add(124, 0, rows);
        id
    }

    pub fn line(&mut self, from: [f64; 3], to: [f64; 3]) -> usize {
        self.add(110, 0, joined(from.into_iter().chain(to)))
    }

    pub fn list(&mut self, kind: u32, form: i32, members: &[usize]) -> usize {
        self.add(kind, form, format!("{},{}", members.len(), joined(members)))
    }

    pub fn polygon(&mut self, points: &[[f64; 3]]) -> usize {
        let sides: Vec<_> = (0..points.len()).map(|i| self.line(points[i], points[(i + 1) % points.len()])).collect();
        self.list(102, 0, &sides)
    }

    /// The bilinear surface over the unit square with these corners, in their order round it.
    pub fn patch(&mut self, [a, b, c, d]: [[f64; 3]; 4]) -> usize {
        let points = joined([a, b, d, c].as_flattened());
        self.add(128, 0, format!("1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,{points},0,1,0,1"))
    }

    /// A trimmed surface within one boundary, in the parameters or in space.
    pub fn trimmed(&mut self, surface: usize, path: usize, curve: usize) -> usize {
        let boundary = self.add(142, 0, format!("0,{surface},{path},{curve},0"));
        self.add(144, 0, format!("{surface},1,0,{boundary}"))
    }

    pub fn loose_cube(&mut self, low: [f64; 3], side: f64) -> [usize; 6] {
        CUBE.map(|face| {
            let points = face.map(|index| corner(index, low, side));
            let (surface, curve) = (self.patch(points), self.polygon(&points));
            self.trimmed(surface, 0, curve)
        })
    }

    pub fn cube_shell(&mut self, low: [f64; 3], side: f64) -> usize {
        let point = |index: usize| corner(index, low, side);
        let vertices = self.add(502, 1, format!("8,{}", joined((0..8).flat_map(point))));
        let pairs: Vec<_> = (0..8).flat_map(|a| [1, 2, 4].map(|bit| [a, a | bit])).filter(|[a, b]| a != b).collect();
        let edge = |&[a, b]: &[usize; 2]| joined([self.line(point(a), point(b)), vertices, a + 1, vertices, b + 1]);
        let edges = joined(pairs.iter().map(edge));
        let edges = self.add(504, 1, format!("12,{edges}"));
        let faces = CUBE.map(|face| {
            let members = (0..4).map(|i| (face[i], face[(i + 1) % 4])).map(|(a, b)| {
                let place = pairs.iter().position(|pair| *pair == [a.min(b), a.max(b)]).unwrap();
                joined([0, edges, place + 1, usize::from(a < b), 0])
            });
            let (bound, surface) = (self.add(508, 1, format!("4,{}", joined(members))), self.patch(face.map(point)));
            format!("{},1", self.add(510, 1, format!("{surface},1,1,{bound}")))
        });
        self.add(514, 1, format!("6,{}", joined(faces)))
    }

    pub fn cube(&mut self, low: [f64; 3], side: f64) -> usize {
        let shell = self.cube_shell(low, side);
        self.add(186, 0, format!("{shell},1,0"))
    }

    pub fn text(&self) -> String {
        // A line breaks after a comma, or within a string that is too long for one.
        let wrapped = |text: &str, width: usize| {
            let mut lines = vec![Vec::new()];
            for word in text.split_inclusive(',').map(|word| word.chars().collect::<Vec<_>>()) {
                if lines[lines.len() - 1].len() + word.len() > width && word.len() <= width {
                    lines.push(Vec::new());
                }
                for character in word {
                    lines.extend((lines[lines.len() - 1].len() == width).then(Vec::new));
                    lines.last_mut().unwrap().push(character);
                }
            }
            lines.into_iter().map(String::from_iter).collect::<Vec<_>>()
        };
        let global =
            format!("1H,,1H;,7HProduct,5Ha.igs,4Htest,1H1,32,308,15,308,15,,{},1,1.,,1.D-6,,,,11,0;", self.units);
        let (mut directory, mut parameters) = (Vec::new(), Vec::new());
        for Entity { kind, form, matrix, is_dependent, label, parameters: own } in &self.entities {
            let (id, lines) = (directory.len() + 1, wrapped(&format!("{kind},{own};"), 64));
            let (first, count, status) = (parameters.len() + 1, lines.len(), u8::from(*is_dependent));
            directory.push(format!("{kind:8}{first:8}{:32}{matrix:8}{:8}000{status}0000", "", ""));
            directory.push(format!("{kind:8}{:16}{count:8}{form:8}{:16}{label:>8}", "", ""));
            parameters.extend(lines.iter().map(|line| format!("{line:64}{id:8}")));
        }
        let sections = [('S', vec![String::new()]), ('G', wrapped(&global, 72)), ('D', directory), ('P', parameters)];
        let (mut text, mut counts) = (String::new(), String::new());
        for (letter, lines) in sections {
            lines.iter().zip(1..).for_each(|(line, number)| writeln!(text, "{line:72}{letter}{number:7}").unwrap());
            write!(counts, "{letter}{:7}", lines.len()).unwrap();
        }
        text + &format!("{counts:72}T      1\n")
    }
}

/// Entity `#n` is in line `n + Step::HEAD`.
#[derive(Clone, Default)]
pub struct Step(pub Vec<String>);

/// A product's definition, and the representation of its shape.
pub type Product = [String; 2];

impl Step {
    pub const HEAD: u64 = 5;

    pub fn add(&mut self, entity: impl Into<String>) -> String {
        self.0.push(entity.into());
        format!("#{}", self.0.len())
    }

    pub fn point(&mut self, point: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({}))", joined(point.map(|x| format!("{x:?}")))))
    }

    pub fn direction(&mut self, vector: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({}))", joined(vector.map(|x| format!("{x:?}")))))
    }

    pub fn frame(&mut self, origin: [f64; 3], axis: [f64; 3], reference: [f64; 3]) -> String {
        let parts = [self.point(origin), self.direction(axis), self.direction(reference)];
        self.add(format!("AXIS2_PLACEMENT_3D('',{})", joined(parts)))
    }

    pub fn upright(&mut self, origin: [f64; 3]) -> String {
        self.frame(origin, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    }

    pub fn cube_shell(&mut self, low: [f64; 3], side: f64) -> String {
        let points: Vec<_> = (0..8).map(|index| self.point(corner(index, low, side))).collect();
        let faces = CUBE.map(|face| {
            let polygon = self.add(format!("POLY_LOOP('',({}))", joined(face.map(|index| &points[index]))));
            let bound = self.add(format!("FACE_OUTER_BOUND('',{polygon},.T.)"));
            self.add(format!("FACE('',({bound}))"))
        });
        self.add(format!("CLOSED_SHELL('',({}))", joined(faces)))
    }

    pub fn cube(&mut self, low: [f64; 3], side: f64) -> String {
        let shell = self.cube_shell(low, side);
        self.add(format!("FACETED_BREP('',{shell})"))
    }

    /// A context in millimetres and radians, or else in inches and degrees.
    pub fn context(&mut self, is_metric: bool) -> String {
        let mut units = [
            self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
            self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
        ];
        let converted = [("INCH", "LENGTH", 25.4), ("DEGREE", "PLANE_ANGLE", 0.01745329)];
        for (unit, (name, kind, size)) in units.iter_mut().zip(converted).filter(|_| !is_metric) {
            let factor = self.add(format!("{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({size}),{unit})"));
            *unit = self.add(format!("(CONVERSION_BASED_UNIT('{name}',{factor}){kind}_UNIT()NAMED_UNIT(*))"));
        }
        let units = format!("GLOBAL_UNIT_ASSIGNED_CONTEXT(({}))", joined(units));
        self.add(format!("(GEOMETRIC_REPRESENTATION_CONTEXT(3){units}REPRESENTATION_CONTEXT('',''))"))
    }

    pub fn product(&mut self, name: &str, items: &[&str], is_metric: bool) -> Product {
        let context = self.context(is_metric);
        let shape = self.add(format!("SHAPE_REPRESENTATION('',({}),{context})", joined(items)));
        let product = self.add(format!("PRODUCT('','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        [definition, shape]
    }

    /// Places a child so that the first frame, in its units, is on the second, in its parent's.
    pub fn place(&mut self, parent: &Product, child: &Product, frames: [&str; 2]) {
        let usage = self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)", parent[0], child[0]));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        let operator = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{})", joined(frames)));
        let relation = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({operator})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            child[1], parent[1]
        ));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{property})"));
    }

    pub fn text(&self) -> String {
        let data: String = self.0.iter().zip(1..).map(|(entity, id)| format!("#{id}={entity};\n")).collect();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
        )
    }
}
