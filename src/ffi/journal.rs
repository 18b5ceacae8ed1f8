//! Journals.

use std::ffi::c_char;

use super::context::{self, METHODS, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{Outcome, create, doubles, free, guard, index, put, put_list, put_text, shared, text};
use super::intersect::new_result;
use super::result::nurbsx_result;
use super::shapes::{Handle, new_curve, new_surface, nurbsx_curve, nurbsx_surface};
use super::status::nurbsx_status;
use crate::error::{Result, invalid, require};
use crate::{Journal, Record};

/// A graph of shapes and of the intersections between them, and a list of calls on models.
/// Any number of threads may use it.
pub struct nurbsx_journal(Journal);

pub(super) unsafe fn open<'a>(journal: *const nurbsx_journal) -> Result<&'a Journal> {
    Ok(&unsafe { shared("journal", journal) }?.0)
}

unsafe fn read_record<T>(journal: *const nurbsx_journal, number: i64, read: impl FnOnce(&Record) -> T) -> Result<T> {
    let journal = unsafe { open(journal) }?;
    let number = index("record", number, journal.record_count())?;
    journal.read_record(number, read).ok_or_else(|| invalid!("the journal was cleared"))
}

/// The journal, and the number of one of its shapes.
unsafe fn shape_in<'a>(journal: *const nurbsx_journal, shape: i64) -> Result<(&'a Journal, usize)> {
    let journal = unsafe { open(journal) }?;
    Ok((journal, index("shape", shape, journal.shape_count())?))
}

unsafe fn put_number(journal: *const nurbsx_journal, shape: &impl Handle, out: *mut i64) -> Outcome {
    unsafe { put(out, [open(journal)?.number_of(shape.shape()).map_or(-1, |number| number as i64)]) };
    Ok(())
}

/// Makes an empty journal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_create(journal_out: *mut *mut nurbsx_journal) -> nurbsx_status {
    unsafe { create("journal_out", journal_out, || Ok((nurbsx_journal(Journal::new()), ()))) }
}

/// Reads a journal. The message for a file that is cut off, damaged or newer says which.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_open(
    path: *const c_char,
    journal_out: *mut *mut nurbsx_journal,
) -> nurbsx_status {
    unsafe { create("journal_out", journal_out, || Ok((nurbsx_journal(Journal::open(text("path", path)?)?), ()))) }
}

/// Frees a journal. A context that has it keeps recording until it is given another, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_free(journal: *mut nurbsx_journal) {
    unsafe { free(journal) }
}

/// Has every intersection and every query of a model recorded in `journal`, or in none if
/// that is null, as it is at first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_context_set_journal(
    context: *mut nurbsx_context,
    journal: *const nurbsx_journal,
) -> nurbsx_status {
    unsafe {
        context::set(context, |context| {
            context.set_journal(open(journal).ok());
            Ok(())
        })
    }
}

/// Writes the journal, all or nothing. A file that is there is replaced only if it is a journal that
/// this release can read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_save(journal: *const nurbsx_journal, path: *const c_char) -> nurbsx_status {
    guard(|| unsafe { Ok(open(journal)?.save(text("path", path)?)?) })
}

/// The same, but the records go after those that the file has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_append(journal: *const nurbsx_journal, path: *const c_char) -> nurbsx_status {
    guard(|| unsafe { Ok(open(journal)?.append_to(text("path", path)?)?) })
}

/// Forgets all records, shapes and queries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_clear(journal: *const nurbsx_journal) -> nurbsx_status {
    guard(|| unsafe { Ok(open(journal).map(Journal::clear)?) })
}

/// Counts the records, which are numbered in the order in which their calls ended, and the shapes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_count(
    journal: *const nurbsx_journal,
    record_count_out: *mut i64,
    shape_count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        put(record_count_out, [open(journal)?.record_count() as i64]);
        put(shape_count_out, [open(journal)?.shape_count() as i64]);
        Ok(())
    })
}

/// Describes a record: the numbers of its two shapes, of which the second is -1 for a self-intersection,
/// its tolerance, `nurbsx_method` and resolution, and the name of the call, in at most 64 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_get_record(
    journal: *const nurbsx_journal,
    record: i64,
    name_capacity: i64,
    shapes: *mut i64,
    tolerance_out: *mut f64,
    method_out: *mut i32,
    resolution_out: *mut i32,
    call_name: *mut c_char,
) -> nurbsx_status {
    let write = |record: &Record| unsafe {
        put(shapes, [record.a as i64, record.b.map_or(-1, |b| b as i64)]);
        put(tolerance_out, [record.tolerance.distance()]);
        put(method_out, METHODS.iter().position(|&method| method == record.method).map(|code| code as i32));
        put(resolution_out, [record.resolution as i32]);
        put_text(&record.function, name_capacity, call_name, std::ptr::null_mut())
    };
    guard(|| unsafe { read_record(journal, record, write) }?)
}

/// Makes a copy of a record's result. The parameters of its parts are their incidence on the two shapes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_get_result(
    journal: *const nurbsx_journal,
    record: i64,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe { new_result(result_out, || read_record(journal, record, |record| record.result.clone())) }
}

/// Writes 1 if the shape of this number is a curve, and 0 if it is a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_is_curve(
    journal: *const nurbsx_journal,
    shape: i64,
    is_curve_out: *mut i32,
) -> nurbsx_status {
    guard(|| unsafe {
        Ok(shape_in(journal, shape)
            .map(|(journal, shape)| put(is_curve_out, [journal.curve(shape).is_some().into()]))?)
    })
}

/// Makes a handle of the curve of this number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_get_curve(
    journal: *const nurbsx_journal,
    shape: i64,
    curve_out: *mut *mut nurbsx_curve,
) -> nurbsx_status {
    unsafe {
        new_curve(curve_out, || {
            let (journal, shape) = shape_in(journal, shape)?;
            journal.curve(shape).ok_or_else(|| invalid!("shape = {shape} is a surface"))
        })
    }
}

/// The same for a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_get_surface(
    journal: *const nurbsx_journal,
    shape: i64,
    surface_out: *mut *mut nurbsx_surface,
) -> nurbsx_status {
    unsafe {
        new_surface(surface_out, || {
            let (journal, shape) = shape_in(journal, shape)?;
            journal.surface(shape).ok_or_else(|| invalid!("shape = {shape} is a curve"))
        })
    }
}

/// Writes the number that a curve has in the journal, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_find_curve(
    journal: *const nurbsx_journal,
    curve: *const nurbsx_curve,
    shape_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe { put_number(journal, shared("curve", curve)?, shape_out) })
}

/// The same for a surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_find_surface(
    journal: *const nurbsx_journal,
    surface: *const nurbsx_surface,
    shape_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe { put_number(journal, shared("surface", surface)?, shape_out) })
}

/// Counts the records that a shape took part in and, unless `records` is null, writes their numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_find_records_of(
    journal: *const nurbsx_journal,
    shape: i64,
    capacity: i64,
    count_out: *mut i64,
    records: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let (journal, shape) = shape_in(journal, shape)?;
        put_list(journal.records_of(shape).into_iter().map(|number| number as i64), capacity, count_out, records)
    })
}

/// The same for the records with a point or a branch within `distance` of `point`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_find_records_at(
    journal: *const nurbsx_journal,
    point: *const f64,
    distance: f64,
    capacity: i64,
    count_out: *mut i64,
    records: *mut i64,
) -> nurbsx_status {
    let find = || unsafe {
        require!(distance >= 0.0, "distance = {distance} is not zero or more");
        Ok(open(journal)?.records_at(doubles("point", point)?, distance))
    };
    guard(|| unsafe { put_list(find()?.into_iter().map(|number| number as i64), capacity, count_out, records) })
}

/// Computes a record again by its own method, at `tolerance` or, if that is null, at its own. With the
/// same tolerance, backend, budgets and release, the result has the same bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_replay(
    context: *const nurbsx_context,
    journal: *const nurbsx_journal,
    record: i64,
    tolerance: *const nurbsx_tolerance,
    result_out: *mut *mut nurbsx_result,
) -> nurbsx_status {
    unsafe {
        new_result(result_out, || {
            let journal = open(journal)?;
            let record = index("record", record, journal.record_count())?;
            journal.replay_record(context::context(context), record, tolerance_if_any(tolerance))
        })
    }
}
