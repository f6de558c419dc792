//! Runs [`pacti_fuzz::csv`] under libFuzzer.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    pacti_fuzz::csv(input);
});
