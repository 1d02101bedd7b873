//! Lines that meet in junctions, or do not quite meet.

use super::*;

const BOX: [[f64; 2]; 5] = [
    [0.0, 0.0],
    [80.0, 0.0],
    [80.0, 50.0],
    [0.0, 50.0],
    [0.0, 0.0],
];

#[test]
fn flaws_heal_with_a_warning() {
    let whole = lines("", &BOX);
    let open = lines("", &BOX[1..]);
    for (content, words) in [
        (
            open.clone() + &lines("", &[[-0.3, 0.0], [80.02, 0.0]]),
            "overshoots",
        ),
        (
            open.clone() + &lines("", &[[0.04, 0.0], [80.0, 0.0]]),
            "gaps",
        ),
        (
            open + &lines("", &[[0.0, 0.0], [50.0, 0.0]]) + &lines("", &[[80.0, 0.0], [42.0, 0.0]]),
            "read once",
        ),
        (
            whole.clone() + &lines("", &[[20.0, 50.0], [60.0, 50.0]]),
            "read once",
        ),
        (
            whole.clone() + &lines("", &[[80.0, 50.0], [80.01, 50.01]]),
            "specks",
        ),
        (whole + "0 CIRCLE 10 9 20 9 40 0.01", "specks"),
        (
            "0 LWPOLYLINE 70 1 10 0 20 0 10 80 20 0 10 80 20 50 10 0 20 50 10 0.001 20 -0.003"
                .to_owned(),
            "tiny",
        ),
    ] {
        let found = read(entities(&content));
        assert_areas(&found, &[4000.0]);
        assert_eq!(found.parts[0].rings.len(), 1);
        assert!(found.parts[0].artwork.marks.is_empty());
        assert_told(&found, words);
    }
}

#[test]
fn a_line_across_a_part_is_a_mark_unless_it_is_shared() {
    let divided = entities(&(lines("", &BOX) + &lines("", &[[30.0, 0.0], [30.0, 50.0]])));
    let found = read(&divided);
    assert_areas(&found, &[4000.0]);
    assert_told(&found, "`shared_edges`");
    assert_areas(
        &read_with(&divided, |options| options.shared_edges = Some(true)),
        &[2500.0, 1500.0],
    );

    let neighbours = lines("", &BOX) + &lines("", &BOX.map(|[x, y]| [x / 2.0 + 80.0, y]));
    assert_areas(&read(entities(&neighbours)), &[4000.0, 2000.0]);
}

#[test]
fn loops_that_overlap_are_refused() {
    let first = rectangle("", [0.0, 0.0, 80.0, 50.0]);
    for second in [[60.0, 0.0, 120.0, 50.0], [60.0, 20.0, 120.0, 70.0]] {
        assert!(refusal(entities(&(rectangle("", second) + &first))).contains("overlaps"));
    }
    assert!(refusal("0,0\n9,9\n9,0\n0,7").contains("crosses itself"));
}

#[test]
fn the_space_between_neighbours_is_no_part() {
    let bar = |[left, bottom, right, top]: [f64; 4]| {
        lines(
            "",
            &[
                [left, bottom],
                [right, bottom],
                [right, top],
                [left, top],
                [left, bottom],
            ],
        )
    };
    let bars = [
        [0.0, 0.0, 8.0, 2.0],
        [8.0, 0.0, 10.0, 8.0],
        [2.0, 8.0, 10.0, 10.0],
        [0.0, 2.0, 2.0, 10.0],
    ];
    assert_areas(&read(entities(&bars.map(bar).concat())), &[16.0; 4]);
}

#[test]
fn an_outline_drawn_twice_a_little_apart_is_one() {
    let copy = BOX
        .windows(2)
        .zip([0.02, -0.01, 0.015, -0.02])
        .map(|(ends, noise)| {
            lines(
                "",
                &[ends[0].map(|at| at + noise), ends[1].map(|at| at - noise)],
            )
        });
    let found = read(entities(
        &(rectangle("", [0.0, 0.0, 80.0, 50.0])
            + &copy.take(3).collect::<String>()
            + "0 CIRCLE 10 9 20 9 40 2"),
    ));
    assert_areas(&found, &[4000.0 - 4.0 * PI]);
    assert!(found.parts[0].artwork.marks.is_empty());
}
