//! The calls on models that a journal has.

use std::ffi::c_char;

use super::context::{self, nurbsx_context, nurbsx_tolerance, tolerance_if_any};
use super::guard::{guard, index, put, put_list, put_text};
use super::journal::{nurbsx_journal, open};
use super::models::{new_model, nurbsx_model};
use super::status::nurbsx_status;
use crate::error::Result;
use crate::{Journal, Model, Tolerance};

/// The journal, and the number of one of its queries.
unsafe fn query_in<'a>(journal: *const nurbsx_journal, query: i64) -> Result<(&'a Journal, usize)> {
    let journal = unsafe { open(journal) }?;
    Ok((journal, index("query", query, journal.query_count())?))
}

/// Counts the queries: the calls on models. They are numbered apart from the records, in the order in which they ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_count_queries(
    journal: *const nurbsx_journal,
    count_out: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe { Ok(open(journal).map(|journal| put(count_out, [journal.query_count() as i64]))?) })
}

/// Describes a query: the number of its points, rays or planes, its tolerance or else 0, and the name of the
/// call, in at most 64 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_get_query(
    journal: *const nurbsx_journal,
    query: i64,
    name_capacity: i64,
    count_out: *mut i64,
    tolerance_out: *mut f64,
    call_name: *mut c_char,
) -> nurbsx_status {
    guard(|| unsafe {
        let (journal, query) = query_in(journal, query)?;
        let query = journal.entry(query)?.query;
        put(count_out, [query.question.count() as i64]);
        put(tolerance_out, [query.tolerance.map_or(0.0, Tolerance::distance)]);
        put_text(query.question.function(), name_capacity, call_name, std::ptr::null_mut())
    })
}

/// Makes a handle of the model of a query, without its messages. In a journal from a file, the bodies are built
/// once, on the context's threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_get_model(
    context: *const nurbsx_context,
    journal: *const nurbsx_journal,
    query: i64,
    model_out: *mut *mut nurbsx_model,
) -> nurbsx_status {
    unsafe {
        new_model(model_out, || {
            let (journal, query) = query_in(journal, query)?;
            Ok(Model::new(journal.model(context::context(context), query)?.bodies().to_vec()))
        })
    }
}

/// Makes a query again, at `tolerance` or, if that is null, at its own. Counts the points, rays or planes whose
/// answer is not exactly the recorded one and, unless `differences` is null, writes their numbers. With the same
/// tolerance, budgets and release, there are none. If the context has a journal, that records the new answers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_journal_replay_query(
    context: *const nurbsx_context,
    journal: *const nurbsx_journal,
    query: i64,
    tolerance: *const nurbsx_tolerance,
    capacity: i64,
    count_out: *mut i64,
    differences: *mut i64,
) -> nurbsx_status {
    guard(|| unsafe {
        let (journal, query) = query_in(journal, query)?;
        let answers = journal.replay_query(context::context(context), query, tolerance_if_any(tolerance))?;
        let numbers = answers.differences(&journal.entry(query)?.query.answers);
        put_list(numbers.into_iter().map(|own| own as i64), capacity, count_out, differences)?;
        Ok(answers.status())
    })
}
