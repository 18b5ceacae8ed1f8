//! The syntax of DXF release 2000, and the tables, blocks and objects without which a reader may refuse a file.

use std::fmt::{Display, Write};

use crate::numeric::Vec3;

/// The handles of what others refer to. Zero is nothing, and the rest are counted on from the last of these.
const SPACES: [(&str, usize); 2] = [("*Model_Space", 1), ("*Paper_Space", 2)];
const ROOT: usize = 3;
const GROUPS: usize = 4;
const PLOT_STYLES: usize = 5;
const PLOT_STYLE: usize = 6;

/// The colour that is black on white and white on black.
pub(super) const FOREGROUND: u8 = 7;

/// Pairs of lines: a code that tells what a value means, and the value.
pub(super) struct Groups {
    text: String,
    last_handle: usize,
}

impl Groups {
    fn new() -> Self {
        Self { text: String::new(), last_handle: PLOT_STYLE }
    }

    pub fn add(&mut self, code: u16, value: impl Display) -> &mut Self {
        let _ = write!(self.text, "{code:>3}\n{value}\n");
        self
    }

    /// The shortest form, which has an exponent if it would be long.
    pub fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.add(code, format_args!("{value:?}"))
    }

    /// `code` is that of x.
    pub fn point(&mut self, code: u16, point: Vec3) -> &mut Self {
        self.real(code, point.x).real(code + 10, point.y).real(code + 20, point.z)
    }

    fn handle(&mut self, code: u16, handle: usize) -> &mut Self {
        self.add(code, format_args!("{handle:X}"))
    }

    fn fresh(&mut self) -> usize {
        self.last_handle += 1;
        self.last_handle
    }

    fn object(&mut self, kind: &str, handle: usize, owner: usize) -> &mut Self {
        self.add(0, kind).handle(5, handle).handle(330, owner)
    }

    fn owned(&mut self, kind: &str, class: &str, layer: &str, owner: usize) -> &mut Self {
        let handle = self.fresh();
        self.object(kind, handle, owner).add(100, "AcDbEntity").add(8, layer).add(100, class)
    }

    /// Starts an entity of the model.
    pub fn entity(&mut self, kind: &str, class: &str, layer: &str) -> &mut Self {
        self.owned(kind, class, layer, SPACES[0].1)
    }

    /// A table of named records, to each of which `rest` adds what is its own.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], rest: impl Fn(&mut Self, usize) -> &mut Self) {
        let table = self.fresh();
        self.add(0, "TABLE").add(2, kind).handle(5, table).handle(330, 0).add(100, "AcDbSymbolTable");
        self.add(70, names.len().min(i16::MAX as usize));
        if kind == "DIMSTYLE" {
            self.add(100, "AcDbDimStyleTable");
        }
        for (index, name) in names.iter().enumerate() {
            let handle = SPACES.iter().find(|own| own.0 == *name).map_or_else(|| self.fresh(), |own| own.1);
            self.object(kind, handle, table).add(100, "AcDbSymbolTableRecord");
            self.add(100, format_args!("AcDb{class}TableRecord")).add(2, name);
            // All other records have flags, of which none is set.
            if kind != "BLOCK_RECORD" {
                self.add(70, 0);
            }
            rest(self, index);
        }
        self.add(0, "ENDTAB");
    }

    fn tables(&mut self, layers: &[(String, u8)]) {
        let (names, colours): (Vec<&str>, Vec<u8>) =
            [("0", FOREGROUND)].into_iter().chain(layers.iter().map(|own| (&*own.0, own.1))).unzip();
        self.table("VPORT", "Viewport", &[], |own, _| own);
        self.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], |own, _| {
            own.add(3, "").add(72, b'A').add(73, 0).real(40, 0.0)
        });
        self.table("LAYER", "Layer", &names, |own, i| {
            own.add(62, colours[i]).add(6, "Continuous").handle(390, PLOT_STYLE)
        });
        self.table("STYLE", "TextStyle", &["Standard"], |own, _| own.real(40, 0.0).real(41, 1.0).add(3, "txt"));
        self.table("VIEW", "View", &[], |own, _| own);
        self.table("UCS", "UCS", &[], |own, _| own);
        self.table("APPID", "RegApp", &["ACAD"], |own, _| own);
        self.table("DIMSTYLE", "DimStyle", &[], |own, _| own);
        self.table("BLOCK_RECORD", "Block", &SPACES.map(|own| own.0), |own, _| own);
    }

    fn blocks(&mut self) {
        for (name, owner) in SPACES {
            self.owned("BLOCK", "AcDbBlockBegin", "0", owner).add(2, name).add(70, 0).point(10, Vec3::zeros());
            self.add(3, name).add(1, "").owned("ENDBLK", "AcDbBlockEnd", "0", owner);
        }
    }

    fn objects(&mut self) {
        self.object("DICTIONARY", ROOT, 0).add(100, "AcDbDictionary");
        self.add(3, "ACAD_GROUP").handle(350, GROUPS).add(3, "ACAD_PLOTSTYLENAME").handle(350, PLOT_STYLES);
        self.object("DICTIONARY", GROUPS, ROOT).add(100, "AcDbDictionary");
        self.object("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT).add(100, "AcDbDictionary");
        self.add(3, "Normal").handle(350, PLOT_STYLE).add(100, "AcDbDictionaryWithDefault").handle(340, PLOT_STYLE);
        self.object("ACDBPLACEHOLDER", PLOT_STYLE, PLOT_STYLES);
    }

    fn section(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        content(self.add(0, "SECTION").add(2, name));
        self.add(0, "ENDSEC");
    }
}

/// A whole file. `unit` is a code of `$INSUNITS`, and each layer has a name and a colour.
pub(super) fn file(
    unit: u8,
    [lo, hi]: [Vec3; 2],
    layers: &[(String, u8)],
    entities: impl FnOnce(&mut Groups),
) -> String {
    let [mut head, mut rest] = [Groups::new(), Groups::new()];
    rest.section("CLASSES", |_| ());
    rest.section("TABLES", |own| own.tables(layers));
    rest.section("BLOCKS", Groups::blocks);
    rest.section("ENTITIES", entities);
    rest.section("OBJECTS", Groups::objects);
    head.section("HEADER", |own| {
        own.add(9, "$ACADVER").add(1, "AC1015").add(9, "$HANDSEED").handle(5, rest.fresh());
        own.add(9, "$INSUNITS").add(70, unit).add(9, "$EXTMIN").point(10, lo).add(9, "$EXTMAX").point(10, hi);
    });
    head.text + &rest.add(0, "EOF").text
}
