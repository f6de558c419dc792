//! Runs [`pacti_fuzz::smtlib`] under libFuzzer.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    pacti_fuzz::smtlib(input);
});
