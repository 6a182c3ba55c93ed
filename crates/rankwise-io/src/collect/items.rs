//! Settles which items there are, once the whole file has named them.

use super::collector::{Block, Collector};
use crate::error::{Fault, Result, quoted, some_of};
use crate::text::cells::key;
use std::collections::HashSet;

/// The items of a block that the options keep.
pub(super) struct Kept {
    /// Their numbers as read, in their final order.
    pub(super) items: Vec<u32>,
    /// For each item as read, its final number.
    pub(super) numbers: Vec<Option<u32>>,
}

fn keys(names: &[String]) -> HashSet<String> {
    names.iter().map(|name| key(name)).collect()
}

impl Collector<'_> {
    pub(super) fn add_known_items(&mut self) {
        let has_several = self.blocks.len() > 1;
        for Block { name, names } in &mut self.blocks {
            let present = keys(&names.list);
            let prefix = if has_several { format!("{name}:") } else { String::new() };
            let known =
                self.options.known_items.iter().filter_map(|label| label.strip_prefix(&prefix));
            let absent: Vec<_> = known.filter(|name| !present.contains(&key(name))).collect();
            if !absent.is_empty() {
                let note =
                    format!("not in the file, and so unranked in every row: {}", some_of(&absent));
                self.report.notes.push(note);
            }
            names.list.extend(absent.into_iter().map(String::from));
        }
    }

    pub(super) fn kept_items(&mut self) -> Result<Vec<Kept>> {
        let options = self.options;
        let wanted = keys(&options.items);
        let unwanted = keys(&options.ignore);
        let mut met = keys(&self.ignored_columns);
        let mut kept = Vec::new();
        for Block { name: block, names } in &self.blocks {
            let mut items = Vec::new();
            for (name, item) in names.list.iter().zip(0..) {
                let spellings = [key(name), key(&format!("{block}:{name}"))];
                let is_in = |set: &HashSet<String>| spellings.iter().any(|key| set.contains(key));
                if (wanted.is_empty() || is_in(&wanted)) && !is_in(&unwanted) {
                    items.push(item);
                }
                met.extend(spellings);
            }
            self.is_narrowed |= items.len() < names.list.len();
            let id = |&item: &u32| names.list[item as usize].parse::<u64>().ok();
            if !names.are_declared && items.iter().all(|item| id(item).is_some()) {
                items.sort_by_key(id);
            }
            let mut numbers = vec![None; names.list.len()];
            items.iter().zip(0..).for_each(|(&item, number)| numbers[item as usize] = Some(number));
            self.report.notes.extend(names.notes());
            kept.push(Kept { items, numbers });
        }

        let mut named = options.items.iter().chain(&options.ignore);
        if let Some(name) = named.find(|name| !met.contains(&key(name))) {
            return Err(Fault::Option.says(format!(
                "there is no item or column {}; the items are: {}",
                quoted(name),
                some_of(&self.blocks[0].names.list)
            )));
        }
        if kept.iter().any(|kept| kept.items.len() < 2) {
            return Err(Fault::Format
                .says("there are fewer than two items to rank; check --layout and --separator"));
        }
        Ok(kept)
    }
}
