//! JSON Lines as a table: each line is an object, whose keys are the columns, or a list of cells.

use super::cells::BETTER;
use super::lines::Lines;
use super::record::Record;
use super::stream::{Stream, whole_lines};
use crate::error::{Fault, ReadError, Result, check_items};
use crate::hashing::new_map;
use ahash::AHashMap;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;

/// A string that is copied only if it holds escapes.
#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// An object's keys and values, in the order written and not yet parsed.
struct Object<'a>(Vec<(Text<'a>, &'a RawValue)>);

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> std::result::Result<Self, D::Error> {
        source.deserialize_map(ObjectVisitor)
    }
}

struct ObjectVisitor;

impl<'de> Visitor<'de> for ObjectVisitor {
    type Value = Object<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(
        self,
        mut map: A,
    ) -> std::result::Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some(field) = map.next_entry()? {
            fields.push(field);
        }
        Ok(Object(fields))
    }
}

fn is_nested(value: &RawValue) -> bool {
    value.get().starts_with(['[', '{'])
}

/// A value as a cell. A list of names becomes `A;B;C`, and anything deeper stays as it is written.
fn cell(value: &RawValue) -> Cow<'_, str> {
    let written = value.get();
    if written == "null" {
        return "".into();
    }
    if written.starts_with('"') {
        return serde_json::from_str(written).map_or(written.into(), |Text(text)| text);
    }
    if written.starts_with('[')
        && let Ok(list) = serde_json::from_str::<Vec<&RawValue>>(written)
        && !list.iter().any(|entry| is_nested(entry))
    {
        let names: Vec<_> = list.into_iter().map(cell).collect();
        if !names.iter().any(|name| name.contains(';') || name.contains(BETTER)) {
            return names.join(";").into();
        }
    }
    written.into()
}

fn parse_list(line: &str) -> serde_json::Result<Vec<&RawValue>> {
    serde_json::from_str(line)
}

/// Whether the text begins with a line that is a whole object, or a whole list of plain values.
pub(crate) fn recognise(head: &str) -> bool {
    let Some(first) = whole_lines(head).next() else { return false };
    if let Ok(list) = parse_list(first) {
        return list.len() > 1 && !list.iter().any(|entry| is_nested(entry));
    }
    let Ok(Object(fields)) = serde_json::from_str(first) else { return false };
    let is_our_format = |(Text(key), value): &(Text<'_>, &RawValue)| {
        key == "format" && value.get().starts_with("\"rankwise")
    };
    let is_whole_document =
        whole_lines(head).nth(1).is_none() && fields.iter().any(|(_, value)| is_nested(value));
    !is_whole_document && !fields.iter().any(is_our_format)
}

pub(crate) struct JsonLines<'a> {
    lines: Lines<'a>,
    /// The keys in the file's head, in the order of first use. Empty where the lines are lists.
    keys: Vec<String>,
    columns: AHashMap<String, usize>,
    late_key: Option<(u64, String)>,
}

impl<'a> JsonLines<'a> {
    pub(crate) fn new(stream: Stream<'a>, head: &str) -> Result<Self> {
        let mut keys = Vec::new();
        let mut columns = new_map();
        for Object(fields) in whole_lines(head).filter_map(|line| serde_json::from_str(line).ok()) {
            for (Text(key), _) in fields {
                if !columns.contains_key(&*key) {
                    columns.insert(key.to_string(), keys.len());
                    keys.push(key.into_owned());
                }
            }
        }
        check_items(keys.len())?;
        Ok(Self { lines: Lines::new(stream), keys, columns, late_key: None })
    }

    pub(super) fn keys(&self) -> Option<&[String]> {
        Some(&self.keys[..]).filter(|keys| !keys.is_empty())
    }

    pub(super) fn late_key(&self) -> Option<&(u64, String)> {
        self.late_key.as_ref()
    }

    pub(super) fn next(&mut self, record: &mut Record) -> Result<bool> {
        let (number, line) = loop {
            match self.lines.next()? {
                None => return Ok(false),
                Some((_, line)) if line.trim().is_empty() => {}
                Some(filled) => break filled,
            }
        };
        record.clear(number);
        if self.keys.is_empty() {
            let list = parse_list(line).map_err(|error| damaged(&error).at(number))?;
            check_items(list.len()).map_err(|error| error.at(number))?;
            list.into_iter().for_each(|value| record.push(&cell(value)));
            return Ok(true);
        }

        let Object(fields) =
            serde_json::from_str(line).map_err(|error| damaged(&error).at(number))?;
        let mut values = vec![None; self.keys.len()];
        for (Text(key), value) in fields {
            let Some(&column) = self.columns.get(&*key) else {
                self.late_key.get_or_insert_with(|| (number, key.into_owned()));
                continue;
            };
            if values[column].replace(value).is_some() {
                let twice = Fault::Row.says("the object has this key twice; remove one");
                return Err(twice.at(number).in_column(&key));
            }
        }
        for value in values {
            record.push(&value.map_or("".into(), cell));
        }
        Ok(true)
    }
}

fn damaged(error: &serde_json::Error) -> ReadError {
    Fault::Row.says(format!(
        "the line is not one whole JSON record like the first (it breaks at character {}); correct it",
        error.column()
    ))
}
