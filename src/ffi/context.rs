//! Contexts, tolerances and devices.

use std::ffi::{c_char, c_void};

use super::environment;
use super::guard::{choice, count, create, entry, exclusive, free, guard, put, put_text, shared};
use super::status::nurbsx_status;
use crate::error::{Result, require};
use crate::{Backend, Context, Method, Tolerance, devices};

/// Threads, backend, method, budgets and signals. Calls on several threads may share one, but not
/// while a setter runs. Wherever a call takes a context, null means one thread and the defaults.
///
/// A process may fork while no call is running. In the child, calls run on the caller's thread until
/// `nurbsx_context_set_threads`, and a device that was open is absent until `nurbsx_context_set_backend`.
pub struct nurbsx_context(pub(super) Context);

/// The one distance, in model units, within which shapes touch and results are right.
pub struct nurbsx_tolerance(Tolerance);

/// Where the search for pieces of two surfaces that may meet runs.
#[repr(i32)]
#[allow(dead_code)]
pub enum nurbsx_backend {
    /// On the processor; the default.
    NURBSX_BACKEND_CPU = 0,
    /// Its first levels run on a Vulkan device.
    NURBSX_BACKEND_GPU = 1,
    /// On a hardware device if there is one and the work is large, and else on the processor.
    NURBSX_BACKEND_AUTO = 2,
}

/// How intersections are found.
#[repr(i32)]
#[allow(dead_code)]
pub enum nurbsx_method {
    /// The fastest route that keeps every guarantee.
    NURBSX_METHOD_DEFAULT = 0,
    /// A line against a curve goes by way of biarcs, with the same guarantees.
    NURBSX_METHOD_BIARC = 1,
    /// Two surfaces are subdivided uniformly, at the context's resolution, and the result also has the
    /// strips. Features closer than a cell may merge.
    NURBSX_METHOD_SUBDIVISION = 2,
}

/// The meanings of a `nurbsx_method`.
pub(super) const METHODS: [Method; 3] = [Method::Default, Method::Biarc, Method::Subdivision];

/// Is told the share of a call that is done, from 0 to 1, on the thread that made the call.
/// Returning zero stops that call, which then returns what it has. It must not throw or jump out.
pub type nurbsx_progress = Option<unsafe extern "C" fn(share: f64, user_data: *mut c_void) -> i32>;

pub(super) unsafe fn context<'a>(context: *const nurbsx_context) -> &'a Context {
    static DEFAULT: Context = Context::new();
    unsafe { context.as_ref() }.map_or(&DEFAULT, |context| &context.0)
}

pub(super) unsafe fn tolerance(tolerance: *const nurbsx_tolerance) -> Result<Tolerance> {
    Ok(unsafe { shared("tolerance", tolerance) }?.0)
}

pub(super) unsafe fn tolerance_if_any(tolerance: *const nurbsx_tolerance) -> Option<Tolerance> {
    unsafe { tolerance.as_ref() }.map(|tolerance| tolerance.0)
}

pub(super) unsafe fn set(
    context: *mut nurbsx_context,
    change: impl FnOnce(&mut Context) -> Result<()>,
) -> nurbsx_status {
    guard(|| Ok(change(&mut unsafe { exclusive("context", context) }?.0)?))
}

/// Makes a tolerance of a positive `distance`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_tolerance_create(
    distance: f64,
    tolerance_out: *mut *mut nurbsx_tolerance,
) -> nurbsx_status {
    unsafe { create("tolerance_out", tolerance_out, || Ok((nurbsx_tolerance(Tolerance::new(distance)?), ()))) }
}

/// Frees a tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_tolerance_free(tolerance: *mut nurbsx_tolerance) {
    unsafe { free(tolerance) }
}

/// Makes a context with the defaults. It starts no thread and opens no device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_create(context_out: *mut *mut nurbsx_context) -> nurbsx_status {
    unsafe { create("context_out", context_out, || Ok((nurbsx_context(Context::new()), ()))) }
}

/// Frees a context, and returns when its threads have ended. No call may be using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_free(context: *mut nurbsx_context) {
    unsafe { free(context) }
}

/// Starts a pool of `threads` threads, or of one a core for 0. With 1, calls run on the caller's
/// thread. Results have the same bits at any number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_threads(context: *mut nurbsx_context, threads: i32) -> nurbsx_status {
    unsafe { set(context, |context| context.set_threads(count("threads", threads)?)) }
}

/// Chooses a `nurbsx_backend`. `NURBSX_BACKEND_GPU` opens the device now, and fails if there is none.
/// If that device is lost, the call that meets this fails, and the next one opens the device anew.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_backend(context: *mut nurbsx_context, backend: i32) -> nurbsx_status {
    unsafe {
        set(context, |context| {
            context.set_backend(choice("backend", backend, &[Backend::Cpu, Backend::Gpu, Backend::Auto])?)
        })
    }
}

/// Chooses the device, as `nurbsx_device_get` numbers them. The default is 0, the best.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_device(context: *mut nurbsx_context, device: i32) -> nurbsx_status {
    unsafe { set(context, |context| context.set_device(count("device", device)?)) }
}

/// Chooses a `nurbsx_method`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_method(context: *mut nurbsx_context, method: i32) -> nurbsx_status {
    unsafe { set(context, |context| choice("method", method, &METHODS).map(|method| context.set_method(method))) }
}

/// Sets the least number of cells along each parameter for `NURBSX_METHOD_SUBDIVISION`, up to 4096.
/// The default is 1024.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_resolution(context: *mut nurbsx_context, resolution: i32) -> nurbsx_status {
    unsafe { set(context, |context| context.set_resolution(count("resolution", resolution)? as u32)) }
}

/// Limits the work on one pair of shapes. A unit is about one test of two small cells; the default
/// is 10^8. What is left undone comes back as unresolved, with `NURBSX_PARTIAL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_work_budget(context: *mut nurbsx_context, units: i64) -> nurbsx_status {
    unsafe { set(context, |context| budget("units", units).map(|units| context.set_work_budget(units))) }
}

/// Limits the bytes that are held for one pair of shapes, in the same way. The default is 4 GiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_memory_budget(context: *mut nurbsx_context, bytes: i64) -> nurbsx_status {
    unsafe { set(context, |context| budget("bytes", bytes).map(|bytes| context.set_memory_budget(bytes))) }
}

fn budget(name: &str, value: i64) -> Result<u64> {
    require!(value >= 0, "{name} = {value} is negative");
    Ok(value as u64)
}

/// Sets the progress callback, or removes it if `callback` is null. nurbsx only passes `user_data` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_progress(
    context: *mut nurbsx_context,
    callback: nurbsx_progress,
    user_data: *mut c_void,
) -> nurbsx_status {
    let address = user_data.expose_provenance();
    let change = |context: &mut Context| {
        let pointer = move || std::ptr::with_exposed_provenance_mut(address);
        match callback {
            Some(callback) => context
                .set_progress(move |share| environment::with_hosts(|| unsafe { callback(share, pointer()) }) != 0),
            None => context.clear_progress(),
        }
        Ok(())
    };
    unsafe { set(context, change) }
}

/// Makes running and later calls with this context stop and return what they have, until
/// `nurbsx_context_resume`. It may be called from any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_cancel(context: *const nurbsx_context) -> nurbsx_status {
    guard(|| Ok(unsafe { shared("context", context) }.map(|context| context.0.cancel())?))
}

/// Undoes `nurbsx_context_cancel`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_resume(context: *const nurbsx_context) -> nurbsx_status {
    guard(|| Ok(unsafe { shared("context", context) }.map(|context| context.0.resume())?))
}

/// Counts the Vulkan devices. There are none without Vulkan, or in a build without the GPU backend.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_device_count(count_out: *mut i32) -> nurbsx_status {
    guard(|| Ok(unsafe { exclusive("count_out", count_out) }.map(|out| *out = devices().len() as i32)?))
}

/// Describes a device; they are sorted best first. A name has at most 256 bytes with its zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_device_get(
    device: i32,
    capacity: i64,
    name: *mut c_char,
    is_hardware_out: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        let device = entry("device", device.into(), &devices())?.clone();
        put(is_hardware_out, [device.is_hardware.into()]);
        put_text(&device.name, capacity, name, std::ptr::null_mut())
    })
}
