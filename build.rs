//! Writes the C header into the build directory, and names the shared library.
//!
//! A test holds the committed `include/nurbsx.h` against that header.

use std::env::var;
use std::error::Error;
use std::path::Path;

/// The number in the shared library's name. The ABI only grows, so it stays.
const ABI_MAJOR: u32 = 1;

fn main() -> Result<(), Box<dyn Error>> {
    for input in ["src/ffi", "cbindgen.toml", "glsl"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let header = cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml")?)
        .with_src("src/ffi/mod.rs")
        .generate()?;
    header.write_to_file(Path::new(&var("OUT_DIR")?).join("nurbsx.h"));

    match (var("CARGO_CFG_TARGET_VENDOR")?.as_str(), var("CARGO_CFG_TARGET_FAMILY").unwrap_or_default().as_str()) {
        ("apple", _) => println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libnurbsx.{ABI_MAJOR}.dylib"),
        (_, "unix") => println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libnurbsx.so.{ABI_MAJOR}"),
        _ => {}
    }
    Ok(())
}
