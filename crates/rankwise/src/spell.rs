use rankwise_data::{Kind, Observation};

fn name(items: &[String], item: u32) -> &str {
    items.get(item as usize).map_or("?", String::as_str)
}

/// A rank vector in words, such as `B > C = A`.
pub fn spell_ranks(items: &[String], ranks: &[u32]) -> String {
    let mut order: Vec<u32> = (0..ranks.len() as u32).collect();
    order.sort_by_key(|&item| ranks[item as usize]);
    let groups = order.chunk_by(|&a, &b| ranks[a as usize] == ranks[b as usize]);
    groups
        .map(|group| group.iter().map(|&item| name(items, item)).collect::<Vec<_>>().join(" = "))
        .collect::<Vec<_>>()
        .join(" > ")
}

/// A row in words: `?` stands for a gap, and `…` for the items left last.
pub fn spell_row(items: &[String], row: Observation<'_>) -> String {
    if row.kind() == Kind::Pairs {
        return row
            .pairs()
            .map(|(a, b)| format!("{} > {}", name(items, a), name(items, b)))
            .collect::<Vec<_>>()
            .join(", ");
    }
    let (mut parts, mut next) = (Vec::new(), 0);
    for (position, group) in row.groups() {
        parts.extend((next..position).map(|_| "?".to_owned()));
        parts.push(group.iter().map(|&item| name(items, item)).collect::<Vec<_>>().join(" = "));
        next = position + group.len();
    }
    parts.extend((row.kind().fixes_positions() && next < row.n_items()).then(|| "…".to_owned()));
    parts.join(" > ")
}
