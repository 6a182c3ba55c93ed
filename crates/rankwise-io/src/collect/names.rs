use crate::error::{Result, check_items, quoted};
use crate::text::cells::key;
use ahash::AHashMap;
use unicode_normalization::UnicodeNormalization;

/// A block's items: given in advance, or met in the cells.
#[derive(Debug)]
pub(crate) struct Names {
    pub(crate) list: Vec<String>,
    /// Whether the items were given in advance, and so have an order of their own.
    pub(super) declared: bool,
    by_spelling: AHashMap<String, u32>,
    by_key: AHashMap<String, u32>,
    /// Names up to here have been used by a good row.
    confirmed: usize,
    /// Other spellings that were taken for a known name.
    pub(super) respelled: Vec<(String, u32)>,
}

impl Names {
    pub(crate) fn open() -> Self {
        Self { declared: false, ..Self::declared(Vec::new()) }
    }

    pub(crate) fn declared(list: Vec<String>) -> Self {
        let map = || AHashMap::with_hasher(ahash::RandomState::with_seeds(1, 2, 3, 4));
        Self {
            confirmed: list.len(),
            list,
            declared: true,
            by_spelling: map(),
            by_key: map(),
            respelled: Vec::new(),
        }
    }

    /// The item's number. Letter case and stray spaces do not make a new item.
    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> Result<u32> {
        if let Some(&item) = self.by_spelling.get(name) {
            return Ok(item);
        }
        let item = *self.by_key.entry(key(name)).or_insert(self.list.len() as u32);
        if item as usize == self.list.len() {
            check_items(self.list.len() + 1)?;
            self.list.push(name.into());
        } else {
            self.respelled.push((name.into(), item));
        }
        self.by_spelling.insert(name.into(), item);
        Ok(item)
    }

    /// A warning about a name from the cells that looks like a slip. It may be meant, as with C and C++.
    pub(super) fn doubt(&self) -> Option<String> {
        let mut by_letters = std::collections::HashMap::new();
        self.list.iter().filter(|_| !self.declared).find_map(|name| {
            let letters: String =
                key(name).nfkc().filter(|c| !c.is_ascii_punctuation() && *c != ' ').collect();
            if letters.is_empty() {
                return Some(format!(
                    "{} was taken for an item; if it is none, remove it or pass --ignore",
                    quoted(name)
                ));
            }
            by_letters.insert(letters, name).map(|other| {
                format!(
                    "{} and {} were taken for two items; if they are one, spell them alike",
                    quoted(other),
                    quoted(name)
                )
            })
        })
    }

    pub(crate) fn confirm(&mut self) {
        self.confirmed = self.list.len();
    }

    /// A name that only a bad row used is not an item.
    pub(super) fn forget_unconfirmed(&mut self) {
        if self.list.len() > self.confirmed {
            let known = self.confirmed as u32;
            self.list.truncate(self.confirmed);
            self.by_spelling.retain(|_, item| *item < known);
            self.by_key.retain(|_, item| *item < known);
            self.respelled.retain(|entry| entry.1 < known);
        }
    }
}
