//! Runs [`pacti_fuzz::units`] under libFuzzer.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    pacti_fuzz::units(input);
});
