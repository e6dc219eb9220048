#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| parsewood_fuzz::model::check(bytes));
