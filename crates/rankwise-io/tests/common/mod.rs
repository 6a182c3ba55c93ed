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
