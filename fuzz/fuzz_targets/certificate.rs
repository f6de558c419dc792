//! Runs [`pacti_fuzz::certificate`] under libFuzzer.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    pacti_fuzz::certificate(input);
});
