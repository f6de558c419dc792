//! Runs [`pacti_fuzz::constraint`] under libFuzzer.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    pacti_fuzz::constraint(input);
});
