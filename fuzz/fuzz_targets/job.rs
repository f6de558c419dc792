//! Runs [`pacti_fuzz::job`] under libFuzzer.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    pacti_fuzz::job(input);
});
