#![allow(dead_code, reason = "each test file uses a part")]

use rankwise_data::Dataset;
use rankwise_io::{ReadError, ReadOptions, Report, Source, read};

pub(crate) fn load(
    bytes: impl AsRef<[u8]> + Send,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<(Dataset, Report), ReadError> {
    let mut options = ReadOptions::default();
    set(&mut options);
    read(Source::bytes("f.csv", bytes), &options)
}

/// The records as text, such as `2: B > C=A | 1: A`, whatever the order of the items.
pub(crate) fn spell(data: &Dataset) -> String {
    let record = |judge: &rankwise_data::Judge| {
        let block = |block: &rankwise_data::Block| {
            let (row, name) =
                (block.rows().row(judge.row), |item: u32| block.items()[item as usize].clone());
            let (mut parts, mut next) = (Vec::new(), 0);
            for (position, group) in row.groups() {
                parts.extend((next..position).map(|_| "_".to_owned()));
                next = position + group.len();
                let mut names: Vec<_> = group.iter().map(|&item| name(item)).collect();
                names.sort();
                parts.push(names.join("="));
            }
            parts.extend(row.pairs().map(|(a, b)| format!("({} {})", name(a), name(b))));
            parts.join(" > ")
        };
        format!(
            "{}: {}",
            judge.weight,
            data.blocks().iter().map(block).collect::<Vec<_>>().join(" & ")
        )
    };
    data.judges().iter().map(record).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
pub(crate) fn reads(
    text: impl AsRef<[u8]> + Send + Clone,
    set: impl FnOnce(&mut ReadOptions),
    expected: &str,
) -> Report {
    let (data, report) = load(text.clone(), set)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(text.as_ref())));
    assert_eq!(spell(&data), expected, "{}", String::from_utf8_lossy(text.as_ref()));
    report
}

#[track_caller]
pub(crate) fn refuses(text: &str, set: impl FnOnce(&mut ReadOptions), expected: &str) {
    let message = load(text, set).map(|read| spell(&read.0)).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}
