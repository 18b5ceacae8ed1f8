//! Models, and the files that they are read from.

use std::ffi::c_char;

use super::bodies::{new_body, nurbsx_body};
use super::context::{self, nurbsx_context};
use super::guard::{all_shared, array, count, create, entry, free, guard, put, put_text, shared, text};
use super::status::nurbsx_status;
use crate::error::{Result, require};
use crate::{Context, Model, Status};

/// Placed bodies, of a file or of a host, for queries. It cannot change, and may be used from any thread.
///
/// In each query, a null tolerance is 10^-6 of each body's size, and the budgets hold for each point or ray. With a
/// null context, a query of one point or ray allocates nothing once the faces near it are prepared.
pub struct nurbsx_model(pub(super) Model);

pub(super) unsafe fn open<'a>(model: *const nurbsx_model) -> Result<&'a Model> {
    Ok(&unsafe { shared("model", model) }?.0)
}

pub(super) unsafe fn new_model(out: *mut *mut nurbsx_model, make: impl FnOnce() -> Result<Model>) -> nurbsx_status {
    let with_status = |model: Model| {
        let status = if model.messages().is_empty() { Status::Complete } else { Status::Partial };
        (nurbsx_model(model), status)
    };
    unsafe { create("model_out", out, || Ok(with_status(make()?))) }
}

enum File<'a> {
    At(&'a str),
    Of(&'a [u8]),
}

fn unit_if_any(name: &str, unit: f64) -> Result<Option<f64>> {
    require!(unit >= 0.0 && unit.is_finite(), "{name} = {unit} is negative or not finite");
    Ok((unit > 0.0).then_some(unit))
}

#[cfg(feature = "readers")]
fn read(context: &Context, file: File, wanted: Option<f64>, in_file: Option<f64>) -> Result<Model> {
    let units = crate::Units { wanted, in_file };
    match file {
        File::At(path) => context.read_model(path, units),
        File::Of(bytes) => context.read_model_from_memory(bytes, units),
    }
}

#[cfg(not(feature = "readers"))]
fn read(_: &Context, file: File, _: Option<f64>, _: Option<f64>) -> Result<Model> {
    let place = match file {
        File::At(path) => path.to_owned(),
        File::Of(bytes) => format!("{} bytes", bytes.len()),
    };
    let cause = "this nurbsx was built without the STEP and IGES readers; build it with NURBSX_READERS, or the feature `readers`";
    Err(crate::Error::new(crate::ErrorKind::System, cause).within(place))
}

/// Reads the bodies of a STEP or an IGES file, which may be compressed by gzip, on the context's threads.
///
/// `unit` is the model's unit of length in millimetres, such as 1000 for metres; 0 means the millimetre.
/// `file_unit` overrides the unit that the file states, in the same way, unless it is 0.
///
/// A file that is no model, is cut off, has cyclic references or is past a limit is a failure. If an entity cannot
/// be used, the rest loads, the model has a message about it, and the call returns `NURBSX_PARTIAL`.
/// A library that was built without the readers returns `NURBSX_ERROR_SYSTEM`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_read(
    context: *const nurbsx_context,
    path: *const c_char,
    unit: f64,
    file_unit: f64,
    model_out: *mut *mut nurbsx_model,
) -> nurbsx_status {
    unsafe {
        new_model(model_out, || {
            let file = File::At(text("path", path)?);
            read(context::context(context), file, unit_if_any("unit", unit)?, unit_if_any("file_unit", file_unit)?)
        })
    }
}

/// The same for the bytes of a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_read_from_memory(
    context: *const nurbsx_context,
    byte_count: i64,
    bytes: *const c_char,
    unit: f64,
    file_unit: f64,
    model_out: *mut *mut nurbsx_model,
) -> nurbsx_status {
    unsafe {
        new_model(model_out, || {
            let file = File::Of(array("bytes", bytes.cast(), count("byte_count", byte_count)?)?);
            read(context::context(context), file, unit_if_any("unit", unit)?, unit_if_any("file_unit", file_unit)?)
        })
    }
}

/// Makes a model of these bodies, which keep their order. It shares their faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_create(
    body_count: i64,
    bodies: *const *const nurbsx_body,
    model_out: *mut *mut nurbsx_model,
) -> nurbsx_status {
    unsafe {
        new_model(model_out, || {
            let bodies = all_shared("bodies", bodies, count("body_count", body_count)?)?;
            Ok(Model::new(bodies.into_iter().map(|body| body.0.clone()).collect()))
        })
    }
}

/// Frees a model. Its bodies and slices stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_free(model: *mut nurbsx_model) {
    unsafe { free(model) }
}

/// Counts the bodies, and the messages about what of the file is left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_count(
    model: *const nurbsx_model,
    body_count_out: *mut i64,
    message_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        put(body_count_out, [open(model)?.bodies().len() as i64]);
        put(message_count_out, [open(model)?.messages().len() as i64]);
        Ok(())
    })
}

/// Makes a handle of one body.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_get_body(
    model: *const nurbsx_model,
    body: i64,
    body_out: *mut *mut nurbsx_body,
) -> nurbsx_status {
    unsafe { new_body(body_out, || entry("body", body, open(model)?.bodies()).cloned()) }
}

/// Counts the bytes of a message, with its zero, and unless `text` is null writes them. Writes the number of
/// its entity in STEP, or of its directory entry in IGES, and its line in the file, from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_model_get_message(
    model: *const nurbsx_model,
    message: i64,
    capacity: i64,
    length_out: *mut i64,
    text: *mut c_char,
    entity_out: *mut i64,
    line_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let message = entry("message", message, open(model)?.messages())?;
        put(entity_out, [message.entity as i64]);
        put(line_out, [message.line as i64]);
        put_text(&message.text, capacity, text, length_out)
    })
}
