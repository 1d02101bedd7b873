//! The bytes are an STL, OBJ or PLY file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tilewright::exercise_mesh(bytes);
});
