//! Any bytes, as a case, a result and a journal.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nurbsx::read_as_every_format(bytes));
