use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::server::BINARY;

/// A copy of the example order.
fn order_folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    for entry in
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/order")).unwrap()
    {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

fn nest(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command
        .arg("nest")
        .args(arguments.split(' '))
        .current_dir(folder);
    command
}

/// The exit code, and all that was printed.
fn quick(folder: &TempDir, arguments: &str) -> (i32, String) {
    let output = nest(folder, arguments)
        .args(["--effort", "quick"])
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (
        output.status.code().unwrap(),
        printed.split_whitespace().collect::<Vec<_>>().join(" "),
    )
}

fn count_in(folder: &TempDir, file: &str, text: &str) -> usize {
    std::fs::read_to_string(folder.path().join(file))
        .unwrap()
        .matches(text)
        .count()
}

#[test]
fn drawings_become_a_file_to_cut_for_each_sheet() {
    let folder = order_folder();
    let (code, printed) = quick(
        &folder,
        "bracket.dxf:4 lid.svg:3 --sheet 900x400 --gap 3 --output cut.dxf",
    );
    assert_eq!(code, 0, "{printed}");
    for told in [
        "Read 7 parts of 2 shapes, in mm",
        "bracket 4 295 × 225 3",
        "`BEND`, `ENGRAVE`",
        "7 parts on 2 sheets",
    ] {
        assert!(printed.contains(told), "{told}: {printed}");
    }
    let engraved =
        (0..2).map(|sheet| count_in(&folder, &format!("cut.sheet-{sheet}.dxf"), "BR-12"));
    assert_eq!(engraved.sum::<usize>(), 4);

    // One sheet is the file itself, and the earlier layout's sheets are not taken for its own.
    let (code, printed) = quick(&folder, "bracket.dxf:2 --sheet 900x400 --output cut.dxf");
    assert!(
        code == 0 && printed.contains("earlier layout are still there"),
        "{printed}"
    );
    assert_eq!(count_in(&folder, "cut.dxf", "BR-12"), 2);
}

#[test]
fn a_parts_list_goes_on_stock_and_a_part_that_is_left_out_fails_the_command() {
    let folder = order_folder();
    let (code, printed) = quick(
        &folder,
        "parts.csv --sheet 2500x1250::210 --sheet remnant.dxf:1:10 -o cut.zip",
    );
    assert!(
        code == 0 && printed.contains("116 parts on 2 sheets at a cost of 220"),
        "{printed}"
    );

    let (code, printed) = quick(&folder, "bracket.dxf lid.svg:2 --sheet 400x250 -o cut.svg");
    assert!(
        code == 3 && printed.contains("parts are left out (2 of `lid`)"),
        "{printed}"
    );
    assert_eq!(count_in(&folder, "cut.svg", "BR-12"), 1);
}

#[test]
fn flags_say_which_layers_and_colours_are_cut_or_left_out() {
    let folder = order_folder();
    let plate = r#"<svg xmlns="http://www.w3.org/2000/svg" width="90mm" height="60mm" viewBox="0 0 90 60"
            xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" fill="none" stroke="black">
        <rect x="5" y="5" width="80" height="50"/>
        <g inkscape:groupmode="layer" inkscape:label="bores"><circle cx="20" cy="30" r="5"/></g>
        <g inkscape:groupmode="layer" inkscape:label="engrave"><circle cx="60" cy="30" r="5" stroke="red"/></g>
    </svg>"#;
    std::fs::write(folder.path().join("plate.svg"), plate).unwrap();

    for (flags, holes) in [
        ("--cut-layers bores", 1),
        ("--cut-layers bores,engrave --cut-colors red", 2),
        ("--cut-layers bores --cut-colors red", 2),
        ("--cut-layers bores,engrave --ignore-colors red", 1),
        ("--ignore-layers bores", 0),
    ] {
        let (code, printed) = quick(&folder, &format!("plate.svg --sheet 900x400 {flags}"));
        let row = format!("plate 1 80 × 50 {holes}");
        assert!(code == 0 && printed.contains(&row), "{flags}: {printed}");
    }
}

#[test]
fn an_error_names_the_flag_or_the_file_and_writes_nothing() {
    let folder = order_folder();
    for (arguments, cause) in [
        ("hood.dxf --sheet 900x400", "hood.dxf: No such file"),
        ("lid.svg --sheet 900x400 --gap -1", "--gap: must be between"),
        (
            "lid.svg --sheet 900x400 --sheet 0x400",
            "--sheet 0x400: must be greater than 0",
        ),
        (
            "bracket.dxf lid.svg:20000 --sheet 900x400",
            "lid.svg: takes the order past the limit",
        ),
        (
            "lid.svg --sheet 900x400 --ignore-colors reddish",
            "--ignore-colors: ",
        ),
        ("lid.svg parts.csv --sheet 900x400", "must be the only file"),
        (
            "parts.csv --sheet 900x400 -o bracket.dxf",
            "would replace bracket.dxf",
        ),
        (
            "lid.svg --sheet 900x400 -o cut.pdf",
            "its extension must be",
        ),
        (
            "lid.svg --sheet 900x400 -o nowhere/cut.dxf",
            "--output nowhere/cut.dxf",
        ),
    ] {
        let (code, printed) = quick(&folder, arguments);
        assert!(code == 1 && printed.contains(cause), "{printed}");
    }
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 6);
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_layout() {
    let folder = order_folder();
    let mut command = nest(
        &folder,
        "bracket.dxf:30 --sheet 2500x1250 --gap 3 --time-limit-s 3600",
    );
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.any(|line| line.unwrap().contains("all_placed")));

    Command::new("kill")
        .args(["-INT", &child.id().to_string()])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success()
            && String::from_utf8(output.stdout)
                .unwrap()
                .contains("was stopped")
    );
    assert_eq!(count_in(&folder, "layout.dxf", "BR-12"), 30);
}
