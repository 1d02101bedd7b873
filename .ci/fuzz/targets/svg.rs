//! The bytes are an SVG from its root's attributes on, without its end tag.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tilewright::exercise_drawing(&[b"<svg ", bytes, b"</svg>"].concat());
});
