//! Any bytes, as a STEP or an IGES file. What is read is measured too.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    /// An assembly may place a million bodies.
    const MEASURED: usize = 16;
    if let Ok(model) = nurbsx::Context::new().read_model_from_memory(bytes, nurbsx::Units::default()) {
        for body in model.bodies().iter().take(MEASURED) {
            std::hint::black_box((body.measures(), body.bounds(), body.report()));
        }
    }
});
