//! A block's items, and which spellings mean the same one.

use crate::error::{Fault, Result, check_items, quoted};
use crate::hashing::new_map;
use crate::text::cells::{is_error_value, key};
use ahash::AHashMap;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// A block's items: given in advance, or met in the cells.
#[derive(Debug)]
pub(crate) struct Names {
    pub(crate) list: Vec<String>,
    /// Whether the items were given in advance, and so have an order of their own.
    pub(super) are_declared: bool,
    by_spelling: AHashMap<String, u32>,
    by_key: AHashMap<String, u32>,
    /// Names up to here have been used by a good row.
    confirmed: usize,
    /// Other spellings that were taken for a known name.
    respelled: Vec<(String, u32)>,
    /// Where `Name (id)` and `Name` are one candidate.
    ids: Option<Ids>,
}

#[derive(Debug, Default)]
struct Ids {
    /// By the key of the bare name: the first item that was met with an id, and its full spelling.
    first: HashMap<String, (u32, String)>,
}

/// `Tea` of `Tea (5931)`.
pub(crate) fn without_id(name: &str) -> Option<&str> {
    let (bare, id) = name.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    let is_id = !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit());
    Some(bare.trim_end()).filter(|bare| is_id && !bare.is_empty())
}

/// The names of a file that numbers its items. An empty name becomes the id, and one that several
/// items share gets the id after it.
pub(crate) fn made_distinct(named: impl IntoIterator<Item = (u64, String)>) -> Vec<String> {
    let named: Vec<(u64, String)> = named.into_iter().collect();
    let mut uses = HashMap::new();
    named.iter().for_each(|(_, name)| *uses.entry(name).or_insert(0) += 1);
    let distinct = |(id, name): &(u64, String)| match uses[name] {
        _ if name.is_empty() => id.to_string(),
        1 => name.clone(),
        _ => format!("{name} ({id})"),
    };
    named.iter().map(distinct).collect()
}

impl Names {
    pub(crate) fn open() -> Self {
        Self { are_declared: false, ..Self::declared(Vec::new()) }
    }

    /// Names in a cast vote record, where some precincts write an id after each.
    pub(crate) fn of_candidates() -> Self {
        Self { ids: Some(Ids::default()), ..Self::open() }
    }

    pub(crate) fn declared(list: Vec<String>) -> Self {
        Self {
            confirmed: list.len(),
            list,
            are_declared: true,
            by_spelling: new_map(),
            by_key: new_map(),
            respelled: Vec::new(),
            ids: None,
        }
    }

    /// The item's number, if it has been met in just this spelling.
    #[inline]
    pub(crate) fn known(&self, spelling: &str) -> Option<u32> {
        self.by_spelling.get(spelling).copied()
    }

    /// Whether the name has been met in any spelling.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.by_key.contains_key(&key(name))
    }

    /// The item's number. Letter case and stray spaces do not make a new item.
    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> Result<u32> {
        match self.known(name) {
            Some(item) => Ok(item),
            None => self.add_spelling(name),
        }
    }

    fn add_spelling(&mut self, name: &str) -> Result<u32> {
        if is_error_value(name) {
            let message =
                format!("{} is a spreadsheet's error, not a name; correct it", quoted(name));
            return Err(Fault::Row.says(message));
        }
        let item = if let Some(&item) = self.by_key.get(&key(name)) {
            self.respelled.push((name.into(), item));
            item
        } else if let Some(item) = self.same_but_for_id(name) {
            item
        } else {
            check_items(self.list.len() + 1)?;
            self.list.push(name.into());
            self.list.len() as u32 - 1
        };
        if let (Some(ids), Some(bare)) = (&mut self.ids, without_id(name)) {
            ids.first.entry(key(bare)).or_insert((item, name.into()));
        }
        self.by_key.insert(key(name), item);
        self.by_spelling.insert(name.into(), item);
        Ok(item)
    }

    /// The item that a new name stands for with or without its id. The bare name is the one kept.
    fn same_but_for_id(&mut self, name: &str) -> Option<u32> {
        let ids = self.ids.as_ref()?;
        if let Some(bare) = without_id(name) {
            // A second id is a second candidate.
            return self
                .by_key
                .get(&key(bare))
                .copied()
                .filter(|_| !ids.first.contains_key(&key(bare)));
        }
        let &(item, _) = ids.first.get(&key(name))?;
        let shares_name =
            |other: &&String| without_id(other).is_some_and(|bare| key(bare) == key(name));
        if self.list.iter().filter(shares_name).count() > 1 {
            return None;
        }
        self.list[item as usize] = name.into();
        Some(item)
    }

    pub(crate) fn confirm(&mut self) {
        self.confirmed = self.list.len();
    }

    /// A name that only a bad row used is not an item.
    pub(super) fn forget_unconfirmed(&mut self) {
        if self.list.len() == self.confirmed {
            return;
        }
        let known = self.confirmed as u32;
        self.list.truncate(self.confirmed);
        self.by_spelling.retain(|_, item| *item < known);
        self.by_key.retain(|_, item| *item < known);
        self.respelled.retain(|&(_, item)| item < known);
        if let Some(ids) = &mut self.ids {
            ids.first.retain(|_, (item, _)| *item < known);
        }
    }

    /// What was merged, and what looks like a slip.
    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        [self.respelling_note(), self.id_note(), self.damage_note(), self.slip_note()]
            .into_iter()
            .flatten()
    }

    fn respelling_note(&self) -> Option<String> {
        let (spelling, item) = self.respelled.first()?;
        Some(format!(
            "names that differ only in case or spacing were merged: {}, such as {} with {}",
            self.respelled.len(),
            quoted(spelling),
            quoted(&self.list[*item as usize])
        ))
    }

    fn id_note(&self) -> Option<String> {
        let with_ids = self.ids.as_ref()?.first.values();
        let mut merged: Vec<_> =
            with_ids.filter(|(item, full)| self.list[*item as usize] != *full).collect();
        merged.sort();
        let (item, full) = merged.first()?;
        Some(format!(
            "names with and without an id were taken for one candidate: {}, such as {} with {}",
            merged.len(),
            quoted(full),
            quoted(&self.list[*item as usize])
        ))
    }

    /// A name that went through a wrong encoding before the file was saved.
    fn damage_note(&self) -> Option<String> {
        let masked = |name: &str| name.replace(|c: char| !c.is_ascii(), "?");
        let accented: Vec<String> =
            self.list.iter().filter(|name| !name.is_ascii()).map(|name| masked(name)).collect();
        let is_damaged = |name: &&String| {
            // UTF-8 read as windows-1252 turns `é` into `Ã©`.
            let mut pairs = name.chars().zip(name.chars().skip(1));
            name.contains(char::REPLACEMENT_CHARACTER)
                || pairs.any(|(first, next)| first == 'Ã' && ('\u{a0}'..='\u{bf}').contains(&next))
                || name.contains('?') && accented.contains(name)
        };
        Some(format!(
            "{} seems damaged by a wrong encoding, and was taken for an item of its own; correct it, or export the file again as UTF-8",
            quoted(self.list.iter().find(is_damaged)?)
        ))
    }

    /// A name from the cells that looks like a slip. It may be meant, as with C and C++.
    fn slip_note(&self) -> Option<String> {
        if self.are_declared {
            return None;
        }
        let mut by_letters = HashMap::new();
        self.list.iter().find_map(|name| {
            let bare = without_id(name).filter(|bare| self.has(bare)).unwrap_or(name);
            let letters: String =
                key(bare).nfkc().filter(|c| !c.is_ascii_punctuation() && *c != ' ').collect();
            if letters.is_empty() {
                return Some(format!(
                    "{} was taken for an item; if it is none, remove it or pass --ignore",
                    quoted(name)
                ));
            }
            let other = by_letters.insert(letters, name)?;
            Some(format!(
                "{} and {} were taken for two items; if they are one, spell them alike",
                quoted(other),
                quoted(name)
            ))
        })
    }
}
