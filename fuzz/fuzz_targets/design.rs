//! Runs [`pacti_fuzz::design`] under libFuzzer.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    pacti_fuzz::design(input);
});
