//! Hash tables for the look-ups that are made for every row.

use ahash::{AHashMap, AHashSet, RandomState};

/// The seeds are fixed, so that a file is read alike in every run.
pub(crate) const HASHER: RandomState = RandomState::with_seeds(1, 2, 3, 4);

pub(crate) fn new_map<K, V>() -> AHashMap<K, V> {
    AHashMap::with_hasher(HASHER)
}

pub(crate) fn new_set<T>() -> AHashSet<T> {
    AHashSet::with_hasher(HASHER)
}
