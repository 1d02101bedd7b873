//! The bytes are a whole file. Anything that is no other format is read as a table.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tilewright::exercise_drawing(bytes);
});
