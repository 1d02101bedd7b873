//! The lines of a mesh's text, however they end.

/// Each with its number from 1, and without the blanks, padding and end-of-file mark round it. Blank
/// lines are left out.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let all = text.lines().flat_map(|line| line.split('\r'));
    let trimmed =
        all.map(|line| line.trim_matches(|at: char| at.is_whitespace() || at.is_control()));
    (1..).zip(trimmed).filter(|(_, line)| !line.is_empty())
}

pub fn starts_with(line: &str, word: &str) -> bool {
    line.get(..word.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// Some exporters write numbers with the decimal comma of their locale. Blanks part the numbers in
/// all three formats, so a comma between digits can be nothing else.
pub fn with_decimal_points(line: &str) -> String {
    let is_one_number = |word: &str| word.matches([',', '.']).count() <= 1 && !word.ends_with(',');
    if line.contains(',') && line.split_whitespace().all(is_one_number) {
        return line.replace(',', ".");
    }
    line.to_owned()
}
