//! Names the shared library, and compiles the shaders of the `gpu` feature.

use std::env::var;
use std::error::Error;

/// The number in the shared library's name. The ABI only grows, so it stays.
const ABI_MAJOR: u32 = 1;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=glsl");
    #[cfg(feature = "gpu")]
    ["schedule", "subdivide"].into_iter().try_for_each(compile_shader)?;

    match (var("CARGO_CFG_TARGET_VENDOR")?.as_str(), var("CARGO_CFG_TARGET_FAMILY").unwrap_or_default().as_str()) {
        ("apple", _) => println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libnurbsx.{ABI_MAJOR}.dylib"),
        (_, "unix") => println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libnurbsx.so.{ABI_MAJOR}"),
        _ => {}
    }
    Ok(())
}

/// Writes `glsl/NAME.comp` into the build directory as SPIR-V for Vulkan 1.0.
#[cfg(feature = "gpu")]
fn compile_shader(name: &str) -> Result<(), Box<dyn Error>> {
    let read = |file: &str| std::fs::read_to_string(format!("glsl/{file}")).map_err(|error| format!("{file}: {error}"));
    let compiler = shaderc::Compiler::new().ok_or("shaderc did not start")?;
    let mut options = shaderc::CompileOptions::new().ok_or("shaderc did not start")?;
    options.set_include_callback(|file, _, _, _| {
        Ok(shaderc::ResolvedInclude { resolved_name: file.into(), content: read(file)? })
    });
    let file = format!("{name}.comp");
    let code =
        compiler.compile_into_spirv(&read(&file)?, shaderc::ShaderKind::Compute, &file, "main", Some(&options))?;
    Ok(std::fs::write(format!("{}/{name}.spv", var("OUT_DIR")?), code.as_binary_u8())?)
}
