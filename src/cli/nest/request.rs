//! The flags as a request, and that request's errors in the flags' words.

use std::path::Path;

use anyhow::{Context, anyhow, bail, ensure};
use serde_json::{Value, json};

use super::options::{Options, Ordered, Outline, Sheet};
use super::printout;
use crate::cli::local;
use crate::formats::{self, read};
use crate::solver::Invalid;

pub fn of(options: &Options) -> anyhow::Result<Value> {
    let mut input = json!({"parts": parts(options)?, "gap": options.gap, "margin": options.margin});
    match &options.sheets[..] {
        [only] if only.cost.is_none() => {
            input["sheet"] = outline_of(only);
            input["max_sheets"] = json!(quantity_of(only));
        }
        sheets => {
            let mut ids = formats::Ids::default();
            let mut stock = Vec::new();
            for sheet in sheets {
                ensure!(
                    !matches!(sheet.outline, Outline::Size { width: None, .. }),
                    "--sheet {}: a strip has no cost, and no other sheet beside it",
                    sheet.name
                );
                let id = ids.take(&sheet.name);
                stock.push(json!({"id": id, "sheet": outline_of(sheet), "quantity": quantity_of(sheet), "cost": sheet.cost}));
            }
            input["stock"] = stock.into();
        }
    }
    Ok(json!({
        "kind": "nesting",
        "units": options.units,
        "time_limit_s": options.time_limit_s,
        "effort": options.effort,
        "seed": options.seed,
        "input": input,
    }))
}

fn parts(options: &Options) -> anyhow::Result<Value> {
    let mut ids = formats::Ids::default();
    let mut parts = Vec::new();
    for Ordered { file, quantity } in &options.files {
        if Path::new(file).is_dir() {
            bail!("{file} is a folder; name the parts list in it, or its drawings");
        }
        let bytes = local::read(Path::new(file), options.limits.max_body_bytes)
            .with_context(|| file.clone())?;
        let mut mention = json!(options.reading);
        mention["file"] = json!(file);

        let is_list = read::is_parts_list(file, &bytes);
        let mut entry = if is_list {
            mention
        } else {
            json!({"id": ids.take(formats::stem(file)), "shape": mention})
        };
        entry["quantity"] = json!(quantity);
        entry["rotations_deg"] = json!(options.rotations);
        entry["allow_mirror"] = json!(options.allow_mirror);
        if is_list {
            ensure!(
                options.files.len() == 1,
                "{file} is a parts list, and must be the only file"
            );
            return Ok(entry);
        }
        parts.push(entry);
    }
    Ok(parts.into())
}

fn outline_of(sheet: &Sheet) -> Value {
    match sheet.outline {
        Outline::Size {
            width: Some(width),
            height,
        } => json!({"width": width, "height": height}),
        Outline::Size {
            width: None,
            height,
        } => json!({"height": height}),
        Outline::Drawing => json!({"file": sheet.name}),
    }
}

/// There is one of a remnant, unless it is said otherwise.
fn quantity_of(sheet: &Sheet) -> Option<u64> {
    sheet
        .quantity
        .or((sheet.outline == Outline::Drawing).then_some(1))
}

/// With the file or the flag in place of the pointer.
pub fn in_its_own_words(invalid: &Invalid, options: &Options) -> anyhow::Error {
    let steps: Vec<&str> = invalid
        .pointer
        .split('/')
        .filter(|step| !["", "input"].contains(step))
        .collect();
    let index = steps.get(1).and_then(|step| step.parse::<usize>().ok());
    let flag = |field: &str| format!("--{}", field.trim_end_matches("_deg").replace('_', "-"));
    let is_flag =
        |step: &&&str| ["rotations_deg", "tolerance"].contains(step) || step.ends_with("_colors");
    let subject = match (&steps[..], steps.iter().find(is_flag)) {
        (_, Some(field)) => flag(field),
        (["parts", "file"], _) => return anyhow!("{}", printout::plain(&invalid.detail)),
        (["parts", ..], _) => options.files[index.unwrap_or(0)].file.clone(),
        (["max_sheets"], _) => "--sheet: its quantity".to_owned(),
        (["stock" | "sheet", ..], _) => {
            format!("--sheet {}", options.sheets[index.unwrap_or(0)].name)
        }
        ([field, ..], _) => flag(field),
        ([], _) => "the order".to_owned(),
    };
    anyhow!("{subject}: {}", printout::plain(&invalid.detail))
}
