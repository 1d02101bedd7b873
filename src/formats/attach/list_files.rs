//! Finds the drawings that a parts list names. A list often has a path from another machine, or a
//! name without its extension.

use std::collections::{BTreeMap, HashMap};

use super::drawings::Files;
use super::origins::Origins;
use super::paths::{base_name, folder_of};
use crate::formats::read::{Column, Line, Ordered};
use crate::solver::Invalid;

/// An error names no more missing drawings than this.
const MOST_NAMED: usize = 20;
const EXTENSIONS: [&str; 4] = [".dxf", ".DXF", ".svg", ".SVG"];

/// For each name in the list `list_name`, the name by which `files` has it.
pub fn found<'a>(
    lines: &'a [Line],
    list_name: &str,
    files: Files,
    origins: &Origins,
) -> Result<BTreeMap<&'a str, String>, Invalid> {
    let folder = folder_of(list_name);
    let mut found: BTreeMap<&str, String> = BTreeMap::new();
    let mut folders: HashMap<String, &str> = HashMap::new();
    let mut missing: Vec<(u64, &str, String)> = Vec::new();
    for line in lines {
        let Ordered::Drawing(name) = &line.ordered else {
            continue;
        };
        let is_known =
            found.contains_key(&**name) || missing.iter().any(|(_, other, _)| other == name);
        if is_known || missing.len() > MOST_NAMED {
            continue;
        }

        let refusal = |detail: String| origins.in_list(line.number, Some(Column::File), &detail);
        match &candidates(name, folder, files)[..] {
            [] => missing.push((
                line.number,
                name,
                files(&beside(folder, name)).err().unwrap_or_default(),
            )),
            [only] => {
                let own_folder = folder_of(name);
                let other_folder = *folders.entry(only.clone()).or_insert(own_folder);
                if other_folder.replace('\\', "/").trim_start_matches("./")
                    != own_folder.replace('\\', "/").trim_start_matches("./")
                {
                    return Err(refusal(format!(
                        "`{name}` and a drawing of another folder would both be `{only}`"
                    )));
                }
                found.insert(name, only.clone());
            }
            [first, second, ..] => {
                return Err(refusal(format!("`{name}` may be `{first}` or `{second}`")));
            }
        }
    }

    let Some(((line, name, cause), others)) = missing.split_first() else {
        return Ok(found);
    };
    let mut detail = format!("the drawing `{name}` is missing ({cause})");
    if !others.is_empty() {
        let named = others
            .iter()
            .take(MOST_NAMED - 1)
            .map(|(line, name, _)| format!("`{name}` (line {line})"));
        let more = if missing.len() > MOST_NAMED {
            " and more"
        } else {
            ""
        };
        detail += &format!(
            "; also missing: {}{more}",
            named.collect::<Vec<_>>().join(", ")
        );
    }
    Err(origins.in_list(*line, Some(Column::File), &detail))
}

/// Whether the file that was `found` is not where the list `list_name` has `written` it to be.
pub fn is_elsewhere(written: &str, found: &str, list_name: &str) -> bool {
    !found.starts_with(&beside(folder_of(list_name), written))
}

/// The files that `name` may mean, from the likeliest reading of it that finds any.
fn candidates(name: &str, folder: &str, files: Files) -> Vec<String> {
    let exists = |path: &String| files(path).is_ok();
    for path in [
        beside(folder, name),
        name.to_owned(),
        beside(folder, base_name(name)),
    ] {
        if exists(&path) {
            return vec![path];
        }
        let mut completed: Vec<String> = EXTENSIONS
            .iter()
            .map(|extension| format!("{path}{extension}"))
            .filter(exists)
            .collect();
        // Some file systems do not tell the cases apart.
        completed.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
        if !completed.is_empty() {
            return completed;
        }
    }
    Vec::new()
}

fn beside(folder: &str, name: &str) -> String {
    let name = name.replace('\\', "/");
    if name.starts_with('/') {
        return name;
    }
    format!("{folder}{name}")
}
