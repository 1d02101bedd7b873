//! The bytes are a DXF's codes and values between spaces, which keeps most mutations readable.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"AutoCAD") {
        tilewright::exercise_drawing(bytes);
        return;
    }
    let words = bytes
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty());
    let lines = words.collect::<Vec<_>>().join(&b'\n');
    tilewright::exercise_drawing(
        &[b"0\nSECTION\n2\n", &lines[..], b"\n0\nENDSEC\n0\nEOF\n"].concat(),
    );
});
