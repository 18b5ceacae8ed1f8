//! The committed header and its wrappers keep up with the code. `NURBSX_REWRITE=1` rewrites what is generated.

use std::fmt::Write;
use std::sync::LazyLock;

/// What cbindgen writes from the code.
static HEADER: LazyLock<String> = LazyLock::new(|| {
    let (root, mut text) = (env!("CARGO_MANIFEST_DIR"), Vec::new());
    let settings = cbindgen::Config::from_file(format!("{root}/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(settings).with_src(format!("{root}/src/ffi/mod.rs"));
    builder.generate().unwrap().write(&mut text);
    String::from_utf8(text).unwrap()
});

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap().replace('\r', "")
}

fn assert_holds(path: &str, wanted: &str) {
    if std::env::var_os("NURBSX_REWRITE").is_some() {
        std::fs::write(format!("{}/{path}", env!("CARGO_MANIFEST_DIR")), wanted).unwrap();
    }
    assert!(read(path) == wanted, "{path} is out of date; run NURBSX_REWRITE=1 cargo test bindings");
}

/// The header without comments and preprocessor lines, on one line.
fn declarations() -> String {
    let code: String = HEADER.split("/*").map(|part| part.split_once("*/").map_or(part, |split| split.1)).collect();
    let lines = code.lines().filter(|line| !line.starts_with('#') && !line.contains("extern \"C\""));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// A parameter, a field, or a function with its return type.
struct Declared {
    base: String,
    stars: usize,
    is_const: bool,
    name: String,
}

impl Declared {
    fn new(text: &str) -> Self {
        let words: Vec<_> =
            text.split([' ', '*']).filter(|word| !["", "const", "struct", "enum"].contains(word)).collect();
        let (stars, is_const) = (text.matches('*').count(), text.contains("const "));
        Self { base: words[0].into(), stars, is_const, name: words[1].into() }
    }

    fn scalar(&self) -> String {
        match self.base.as_str() {
            "double" => "real(c_double)".into(),
            "int32_t" | "nurbsx_status" => "integer(c_int32_t)".into(),
            "int64_t" => "integer(c_int64_t)".into(),
            "char" => "character(kind=c_char)".into(),
            "void" => "type(c_ptr)".into(),
            "nurbsx_progress" => "type(c_funptr)".into(),
            own => format!("type({own})"),
        }
    }

    fn argument(&self) -> String {
        let is_opaque = self.base == "void" || HEADER.contains(&format!("typedef struct {0} {0};", self.base));
        let attributes = match self.stars - usize::from(is_opaque) {
            0 => "value :: {}",
            _ if self.base == "nurbsx_descriptor" => "intent(in) :: {}",
            _ if self.name.ends_with("_out") => "intent(out), optional :: {}",
            _ if self.is_const => "intent(in), optional :: {}(*)",
            _ => "intent(inout), optional :: {}(*)",
        };
        format!("{}, {}", self.scalar(), attributes.replace("{}", &self.name))
    }
}

fn functions() -> Vec<(Declared, Vec<Declared>)> {
    let function = |statement: &str| {
        let (head, rest) = statement.split_once('(').filter(|_| !statement.contains("typedef"))?;
        let parameters = rest.trim_end_matches(')').split(',').filter(|&parameter| parameter != "void");
        Some((Declared::new(head), parameters.map(Declared::new).collect()))
    };
    let all: Vec<_> = declarations().split(';').filter_map(function).collect();
    assert!(all.len() > 90);
    all
}

fn fortran_declarations() -> Result<String, std::fmt::Error> {
    let mut out = String::new();
    for line in HEADER.lines().map(str::trim) {
        let constant = line.strip_prefix("#define ").and_then(|rest| rest.split_once(' '));
        if let Some((name, value)) = constant.or(line.split_once(" = ")).filter(|pair| pair.0.starts_with("NURBSX_")) {
            writeln!(out, "  integer(c_int32_t), parameter :: {name} = {}", value.trim_end_matches(','))?;
        }
    }
    for statement in HEADER.lines().filter(|line| line.starts_with("typedef struct") && line.ends_with(';')) {
        let name = statement.split(' ').nth(2).unwrap();
        writeln!(out, "\n  type, bind(c) :: {name}\n    type(c_ptr) :: pointer = c_null_ptr\n  end type")?;
    }
    writeln!(out, "\n  type, bind(c) :: nurbsx_descriptor")?;
    let code = declarations();
    let fields = code.split_once("struct nurbsx_descriptor {").unwrap().1.split_once("; }").unwrap().0;
    for field in fields.split(';').map(Declared::new) {
        let (kind, zero) = if field.stars > 0 { ("type(c_ptr)".into(), "c_null_ptr") } else { (field.scalar(), "0") };
        writeln!(out, "    {kind} :: {} = {zero}", field.name.replace('[', "(").replace(']', ")"))?;
    }
    writeln!(out, "  end type\n\n  interface")?;
    let (frees, others): (Vec<_>, Vec<_>) = functions().into_iter().partition(|own| own.0.name.ends_with("_free"));
    for (function, parameters) in others {
        let (kind, result) = if function.base == "void" { ("subroutine", "") } else { ("function", " result(answer)") };
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let names = names.chunks(5).map(|some| some.join(", ")).collect::<Vec<_>>().join(", &\n        ");
        writeln!(out, "    {kind} {}({names}) &\n        bind(c){result}\n      import", function.name)?;
        parameters.iter().try_for_each(|parameter| writeln!(out, "      {}", parameter.argument()))?;
        if !result.is_empty() {
            writeln!(
                out,
                "      {} :: answer",
                if function.stars > 0 { "type(c_ptr)".into() } else { function.scalar() }
            )?;
        }
        writeln!(out, "    end {kind}")?;
    }
    out += "  end interface\n\ncontains\n";
    out +=
        "\n  ! The handles have no intent, and a null one is not written, so a constant or an intent(in) may be freed.";
    for (function, parameters) in frees {
        let (name, Declared { base, name: handle, .. }) = (function.name, &parameters[0]);
        writeln!(
            out,
            "
  subroutine {name}({handle})
    type({base}) :: {handle}
    interface
      subroutine free_{handle}(handle) bind(c, name='{name}')
        import
        type({base}), value :: handle
      end subroutine
    end interface

    if (.not. c_associated({handle}%pointer)) return
    call free_{handle}({handle})
    {handle}%pointer = c_null_ptr
  end subroutine"
        )?;
    }
    Ok(out)
}

#[test]
fn the_header_is_the_one_that_cbindgen_writes() {
    assert_holds("include/nurbsx.h", &HEADER.replace('\r', ""));
}

#[test]
fn the_fortran_module_declares_what_the_header_does() {
    let (module, start, end) = (read("include/nurbsx.f90"), "nurbsx.h: start.\n", "  ! Written from nurbsx.h: end.");
    let (before, after) = (module.split_once(start).unwrap().0, module.split_once(end).unwrap().1);
    assert_holds("include/nurbsx.f90", &format!("{before}{start}{}{end}{after}", fortran_declarations().unwrap()));
}

#[test]
fn the_cpp_header_and_the_abuse_test_use_every_function() {
    for path in ["include/nurbsx.hpp", "ctests/abuse.cpp"] {
        let text = read(path);
        let code = text.lines().flat_map(|line| line.split("//").next());
        let words: Vec<_> = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        let missing: Vec<_> =
            functions().into_iter().map(|own| own.0.name).filter(|name| !words.contains(&&**name)).collect();
        assert!(missing.is_empty(), "{path} lacks {missing:?}");
    }
}

#[test]
fn the_manual_shows_the_examples_that_are_compiled() {
    for (page, example) in [("README.md", "first.c"), ("docs/cpp.md", "first.cpp"), ("docs/fortran.md", "first.f90")] {
        assert!(read(page).contains(&read(&format!("examples/{example}"))), "{page} differs from {example}");
    }
}
