#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ponens::fuzzing::saved_session(bytes));
