//! Expands an order that names files: a drawing into a line for each of its different parts, and a
//! parts list into its lines.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::drawings::{Attacher, Mention, Taken, refusal};
use super::ids::Ids;
use super::origins::Origins;
use super::{list_files, paths};
use crate::formats::read::{self, Angles, Column, Line, Ordered};
use crate::geometry::drawing::Drawing;
use crate::solver::input::{self, MAX_ID_CHARS, Whole};
use crate::solver::{Invalid, Limits, OrderField, ShapeField, parse_object};

/// A made-up id leaves room for the numbers that tell it from others.
const MAX_STEM_CHARS: usize = MAX_ID_CHARS - 20;

pub struct Expanded {
    pub lines: Vec<Value>,
    pub origins: Origins,
    pub notes: Vec<String>,
}

/// What expanding needs to know of a line, or of a whole list.
#[derive(Deserialize)]
struct Settings {
    quantity: Option<Whole>,
    rotations_deg: Option<Vec<f64>>,
}

struct Expander<'a, 'b> {
    attacher: &'a mut Attacher<'b>,
    order: Expanded,
    /// The lines whose ids may be changed to differ from all others.
    free_ids: Vec<usize>,
    known_notes: HashSet<String>,
}

/// `None` if `given` names no file.
pub fn expanded(
    given: &Value,
    order: OrderField,
    attacher: &mut Attacher,
    limits: &Limits,
) -> Result<Option<Expanded>, Invalid> {
    let mut expander = Expander {
        attacher,
        order: Expanded {
            lines: Vec::new(),
            origins: Origins::of(order),
            notes: Vec::new(),
        },
        free_ids: Vec::new(),
        known_notes: HashSet::new(),
    };
    let has_drawing = |entry: &Value| entry["shape"].get("file").is_some();
    match given {
        Value::Object(list) if list.contains_key("file") => {
            expander.add_list(list.clone(), order, limits)?
        }
        Value::Array(entries) if order == OrderField::Parts && entries.iter().any(has_drawing) => {
            for (entry, index) in entries.iter().zip(0..) {
                if !has_drawing(entry) {
                    expander.add(entry.clone(), index, false);
                    continue;
                }
                let pointer = format!("{}/{index}", expander.order.origins.pointer);
                let settings = parse_object(&entry.to_string(), &pointer)?;
                let field = ShapeField::erring_outward(format!("{pointer}/shape"));
                let mention = parse_object(&entry["shape"].to_string(), &field.pointer)?;
                expander.add_drawing(entry, &settings, &mention, &field, index)?;
            }
        }
        _ => return Ok(None),
    }
    expander.tell_ids_apart();
    Ok(Some(expander.order))
}

impl Expander<'_, '_> {
    fn add(&mut self, line: Value, origin: u64, has_free_id: bool) {
        if has_free_id {
            self.free_ids.push(self.order.lines.len());
        }
        self.order.lines.push(line);
        self.order.origins.numbers.push(origin);
    }

    fn note(&mut self, file: &str, note: &str) {
        let note = format!("`{file}`: {note}");
        if self.known_notes.insert(note.clone()) {
            self.order.notes.push(note);
        }
    }

    /// Adds `entry` for each different part of the drawing.
    fn add_drawing(
        &mut self,
        entry: &Value,
        settings: &Settings,
        mention: &Mention,
        field: &ShapeField,
        origin: u64,
    ) -> Result<(), Invalid> {
        let units = self.attacher.units;
        let merge = |parts| read::without_copies(parts, settings.rotations_deg.as_deref(), units);
        let Taken { parts, warnings } = self.attacher.take(mention, field, &merge)?;
        for warning in &warnings {
            self.note(&mention.file, warning);
        }
        let count: u64 = parts.iter().map(|own| own.count).sum();
        if count > 1 {
            let shapes = Drawing::counted(parts.len(), "shape");
            self.note(
                &mention.file,
                &format!("it holds {count} parts of {shapes}, and its quantity counts all of them"),
            );
        }

        let times = settings.quantity.map_or(1, |quantity| quantity.0);
        for copies in &parts {
            let mut line = entry.clone();
            line["shape"] = mention.stated(std::slice::from_ref(&copies.part), &[]);
            line["quantity"] = product(times, copies.count).into();
            if let (Some(id), 2..) = (entry["id"].as_str(), parts.len()) {
                line["id"] = format!("{}-{}", shortened(id), copies.index).into();
            }
            self.add(line, origin, parts.len() > 1);
        }
        Ok(())
    }

    /// Beside its name, `given` has what holds for all of its lines.
    fn add_list(
        &mut self,
        mut given: Map<String, Value>,
        order: OrderField,
        limits: &Limits,
    ) -> Result<(), Invalid> {
        let field = ShapeField::erring_outward(self.order.origins.pointer.clone());
        let most_lines = read::most_lines(order, limits);
        let of_lines = match order {
            OrderField::Parts => &["quantity", "rotations_deg", "allow_mirror"][..],
            OrderField::Triangles => &["quantity"][..],
        };
        let common: Map<String, Value> = of_lines
            .iter()
            .filter_map(|name| given.remove_entry(*name))
            .collect();
        let common = Value::Object(common);
        let settings: Settings = parse_object(&common.to_string(), &field.pointer)?;
        let times =
            input::count(settings.quantity, 1, &format!("{}/quantity", field.pointer))? as u64;
        let mention: Mention = parse_object(&Value::Object(given).to_string(), &field.pointer)?;
        if mention.part.is_some() {
            return Err(refusal(&field, "part", "cannot be given for a list"));
        }

        let (name, options) = (&mention.file, self.attacher.options(&mention, &field)?);
        let list = read::list(&self.attacher.bytes(name, &field)?, order, &options);
        let list = list.map_err(|error| refusal(&field, "file", format!("`{name}`, {error}")))?;
        self.order.origins.list = Some((name.clone(), list.columns));
        if let Some(line) = list.lines.get(most_lines) {
            let detail = format!(
                "takes the order past the limit of {most_lines} {}",
                order.name()
            );
            return Err(self.order.origins.in_list(line.number, None, &detail));
        }
        for warning in &list.warnings {
            self.note(name, warning);
        }

        let files = list_files::found(&list.lines, name, self.attacher.files, &self.order.origins)?;
        for (written, found) in &files {
            if list_files::is_elsewhere(written, found, name) {
                self.note(
                    name,
                    &format!("`{written}` is not there, and `{found}` is taken for it"),
                );
            }
        }
        self.attacher.mentions += list
            .lines
            .iter()
            .filter(|line| matches!(line.ordered, Ordered::Drawing(_)))
            .count();
        for line in &list.lines {
            let mut entry = entry_of(line, &common, times);
            match &line.ordered {
                Ordered::Rectangle([width, height]) => {
                    entry["shape"] = json!([[0, 0], [width, 0], [width, height], [0, height]])
                }
                Ordered::Triangle(sides) => entry["sides"] = json!(sides),
                Ordered::Drawing(name) => {
                    let settings = parse_object(&entry.to_string(), &field.pointer)?;
                    let mut mention = mention.clone();
                    mention.file.clone_from(&files[&**name]);
                    let added = self.add_drawing(&entry, &settings, &mention, &field, line.number);
                    added.map_err(|invalid| {
                        self.order.origins.in_list(
                            line.number,
                            Some(Column::File),
                            &format!("`{name}`: {}", invalid.detail),
                        )
                    })?;
                    continue;
                }
            }
            self.add(entry, line.number, false);
        }
        // A list often has one name for parts that differ.
        self.free_ids = (0..self.order.lines.len()).collect();
        Ok(())
    }

    /// Gives each such id that is taken a number.
    fn tell_ids_apart(&mut self) {
        let lines = &mut self.order.lines;
        let id_of = |line: &Value| line["id"].as_str().map(str::to_owned);
        let given = (0..lines.len()).filter(|index| self.free_ids.binary_search(index).is_err());
        let mut ids = Ids::besides(given.filter_map(|index| id_of(&lines[index])));
        for &index in &self.free_ids {
            if let Some(stem) = id_of(&lines[index]) {
                lines[index]["id"] = ids.take(&stem).into();
            }
        }
    }
}

/// A line of a list as an entry of the order, without what it orders.
fn entry_of(line: &Line, common: &Value, times: u64) -> Value {
    let by_lengths = |lengths: &[f64]| {
        lengths
            .iter()
            .map(|&own| Drawing::short(own).to_string())
            .collect::<Vec<_>>()
            .join("x")
    };
    let mut entry = common.clone();
    entry["id"] = match (&line.id, &line.ordered) {
        (Some(id), _) => id.clone(),
        (None, Ordered::Drawing(name)) => shortened(paths::stem(name)),
        (None, Ordered::Rectangle(size)) => shortened(&by_lengths(size)),
        (None, Ordered::Triangle(sides)) => shortened(&by_lengths(sides)),
    }
    .into();
    entry["quantity"] = product(times, line.quantity).into();
    match &line.angles {
        Some(Angles::Listed(angles)) => entry["rotations_deg"] = json!(angles),
        Some(Angles::Any) => entry["rotations_deg"] = Value::Null,
        None => {}
    }
    if let Some(allow_mirror) = line.allow_mirror {
        entry["allow_mirror"] = allow_mirror.into();
    }
    entry
}

/// One that is far past every limit stays a number that a request can hold.
fn product(times: u64, quantity: u64) -> u64 {
    times.saturating_mul(quantity).min(u32::MAX.into())
}

fn shortened(id: &str) -> String {
    id.chars().take(MAX_STEM_CHARS).collect()
}
