//! What every export shares: the guard against panics, and the checks of raw arguments.
//!
//! The `unsafe` functions here require that a pointer which is not null be valid as the header says.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use super::environment;
use super::status::{Failure, nurbsx_status};
use crate::error::{Error, ErrorKind, Result, invalid, require};

pub(super) type Outcome<T = ()> = std::result::Result<T, Failure>;

/// The most entries of an array that a caller passes in.
const MAX_COUNT: i64 = 1 << 28;

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

/// Runs the body of an export.
pub(super) fn guard<T: Into<nurbsx_status>>(body: impl FnOnce() -> Outcome<T>) -> nurbsx_status {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        // A panic within a call becomes its message and is not printed. Those of a Rust host still are.
        let hook = std::panic::take_hook();
        let is_ours =
            || IS_GUARDED.get() || std::thread::current().name().is_some_and(|name| name.starts_with("nurbsx-"));
        std::panic::set_hook(Box::new(move |panic| {
            if !is_ours() {
                hook(panic)
            }
        }));
    });
    let outer = IS_GUARDED.replace(true);
    let outcome = environment::with_default(|| catch_unwind(AssertUnwindSafe(|| body().map(Into::into))));
    IS_GUARDED.set(outer);
    let internal = |panic: Box<dyn std::any::Any + Send>| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure(
            nurbsx_status::NURBSX_ERROR_INTERNAL,
            format!("a fault in nurbsx: {}", cause.unwrap_or("no cause is known")),
        ))
    };
    outcome.unwrap_or_else(internal).unwrap_or_else(Failure::report)
}

/// Runs the body of an export that makes a handle, which is null if that fails.
pub(super) unsafe fn create<T, S: Into<nurbsx_status>>(
    name: &str,
    out: *mut *mut T,
    body: impl FnOnce() -> Outcome<(T, S)>,
) -> nurbsx_status {
    guard(|| {
        let out = unsafe { exclusive(name, out) }?;
        *out = std::ptr::null_mut();
        let (value, status) = body()?;
        *out = Box::into_raw(Box::new(value));
        Ok(status)
    })
}

pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        guard(|| {
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}

pub(super) unsafe fn shared<'a, T>(name: impl std::fmt::Display, pointer: *const T) -> Result<&'a T> {
    unsafe { pointer.as_ref() }.ok_or_else(|| invalid!("{name} is null"))
}

pub(super) unsafe fn exclusive<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    unsafe { pointer.as_mut() }.ok_or_else(|| invalid!("{name} is null"))
}

/// A fixed number of doubles.
pub(super) unsafe fn doubles<const N: usize>(name: &str, pointer: *const f64) -> Result<[f64; N]> {
    unsafe { shared(name, pointer.cast()) }.copied()
}

pub(super) fn count(name: impl std::fmt::Display, value: impl Into<i64>) -> Result<usize> {
    let value = value.into();
    require!(value >= 0, "{name} = {value} is negative");
    usize::try_from(value).ok().filter(|_| value <= MAX_COUNT).ok_or_else(|| {
        Error::new(ErrorKind::LimitExceeded, format!("{name} = {value} is above the limit of {MAX_COUNT}"))
    })
}

/// An array that may be null only if it is empty.
pub(super) unsafe fn array<'a, T>(name: impl std::fmt::Display, pointer: *const T, length: usize) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    require!(!pointer.is_null(), "{name} is null");
    Ok(unsafe { std::slice::from_raw_parts(pointer, length) })
}

/// An array for which null stands for a default.
pub(super) unsafe fn array_if_any<'a, T>(pointer: *const T, length: usize) -> Option<&'a [T]> {
    (!pointer.is_null()).then(|| unsafe { std::slice::from_raw_parts(pointer, length) })
}

/// What an array of handles points to.
pub(super) unsafe fn all_shared<'a, T>(name: &str, handles: *const *const T, count: usize) -> Result<Vec<&'a T>> {
    let one = |(i, &handle): (usize, &*const T)| unsafe { shared(format_args!("{name}[{i}]"), handle) };
    unsafe { array(name, handles, count) }?.iter().enumerate().map(one).collect()
}

/// A string in UTF-8.
pub(super) unsafe fn text<'a>(name: &str, pointer: *const std::ffi::c_char) -> Result<&'a str> {
    require!(!pointer.is_null(), "{name} is null");
    unsafe { std::ffi::CStr::from_ptr(pointer) }.to_str().map_err(|_| invalid!("{name} is not in UTF-8"))
}

/// The index of one of `count` things.
pub(super) fn index(name: impl std::fmt::Display, value: i64, count: usize) -> Result<usize> {
    let found = usize::try_from(value).ok().filter(|&index| index < count);
    found.ok_or_else(|| invalid!("{name} = {value} is not among the {count} there are, counted from 0"))
}

/// Entry `value` of `items`.
pub(super) fn entry<'a, T>(name: &str, value: i64, items: &'a [T]) -> Result<&'a T> {
    Ok(&items[index(name, value, items.len())?])
}

/// The meaning of an enum that arrived as an integer, given the meanings of 0, 1 and so on.
pub(super) fn choice<T: Copy>(name: &str, value: i32, meanings: &[T]) -> Result<T> {
    let found = usize::try_from(value).ok().and_then(|index| meanings.get(index));
    found.copied().ok_or_else(|| invalid!("{name} = {value} is none of its enum's values"))
}

/// Refuses output arrays with room for fewer than `needed` entries.
pub(super) fn has_room(capacity: i64, needed: usize) -> Outcome {
    let message = || format!("capacity = {capacity} is less than the {needed} entries there are");
    if capacity >= needed as i64 { Ok(()) } else { Err(Failure(nurbsx_status::NURBSX_ERROR_CAPACITY, message())) }
}

/// Writes values one after the other, unless the caller passed null for them.
pub(super) unsafe fn put<T>(out: *mut T, values: impl IntoIterator<Item = T>) {
    for (index, value) in values.into_iter().enumerate().take_while(|_| !out.is_null()) {
        unsafe { out.add(index).write(value) };
    }
}

/// Writes row `row` of a table, unless the caller passed null for that.
pub(super) unsafe fn put_at<T, const N: usize>(out: *mut T, row: usize, values: [T; N]) {
    if !out.is_null() {
        unsafe { out.cast::<[T; N]>().add(row).write(values) };
    }
}

/// An index, or -1.
pub(super) fn or_none(index: Option<usize>) -> i64 {
    index.map_or(-1, |index| index as i64)
}

/// Writes the number of `values` and, unless the caller passed null for them, those.
pub(super) unsafe fn put_list<T>(
    values: impl ExactSizeIterator<Item = T>,
    capacity: i64,
    count_out: *mut i64,
    out: *mut T,
) -> Outcome {
    unsafe { put(count_out, [values.len() as i64]) };
    if !out.is_null() {
        has_room(capacity, values.len())?;
        unsafe { put(out, values) };
    }
    Ok(())
}

/// [`put_list`] for a string with its terminating zero.
pub(super) unsafe fn put_text(text: &str, capacity: i64, out: *mut std::ffi::c_char, length_out: *mut i64) -> Outcome {
    unsafe { put_list(format!("{text}\0").bytes(), capacity, length_out, out.cast()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert!(guard::<()>(|| panic!("on purpose")) == nurbsx_status::NURBSX_ERROR_INTERNAL);
        let message = unsafe { text("message", crate::ffi::status::nurbsx_error_message()) };
        assert_eq!(message.unwrap(), "a fault in nurbsx: on purpose");
    }
}
