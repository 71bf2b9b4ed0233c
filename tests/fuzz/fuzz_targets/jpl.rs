#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| rekindle_fuzz::check("main.jpl", input));
