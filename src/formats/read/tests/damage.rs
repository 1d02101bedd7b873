//! Files with random bytes changed.

use super::*;
use crate::formats::exercise::exercise_drawing;

#[test]
fn no_damaged_file_panics() {
    const SPLICES: [&str; 12] = [
        "0",
        "-1",
        "1e308",
        "nan",
        "inf",
        "1e-320",
        "\n",
        "99999",
        "<g>",
        "\"",
        "A0 0 0 0 0 ",
        "\\U+",
    ];
    let splines = entities(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 5 20 9 10 9 20 0 0 SPLINE 11 9 21 0 11 4 21 -3 11 0 21 0",
    );
    let mut random = seeded(1);
    let mut read_anyway = 0;
    for sample in [
        LINK,
        PAGE,
        &splines,
        "x;y\n0;0\n2,5;0\n0;2\n",
        "POLYGON ((0 0, 4 0, 0 4), (1 1, 2 1, 1 2))",
    ] {
        for _ in 0..1500 {
            let mut bytes = sample.as_bytes().to_vec();
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..=bytes.len());
                let (gone, other) = (
                    at..bytes.len().min(at + random.random_range(0..4)),
                    [random.random::<u8>()],
                );
                let splice = SPLICES
                    .get(random.random_range(0..=SPLICES.len()))
                    .map_or(&other[..], |splice| splice.as_bytes());
                bytes.splice(gone, splice.iter().copied());
            }
            read_anyway += exercise_drawing(&bytes);
        }
    }
    assert!(read_anyway > 500, "{read_anyway}");
}
