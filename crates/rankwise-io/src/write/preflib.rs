use super::refusal;
use rankwise_data::{Dataset, Kind};
use std::io::{self, Write};

pub(super) fn write(data: &Dataset, losses: &mut Vec<String>) -> io::Result<Vec<u8>> {
    let [block] = data.blocks() else {
        return Err(refusal(
            "a PrefLib file holds one ranking for each judge; choose one with --block",
        ));
    };
    if block.rows().kinds().any(|kind| kind == Kind::Gaps) {
        return Err(refusal(
            "PrefLib has no gaps; write ranks or JSON, or pass --unranked unknown to keep the order only",
        ));
    }
    let mut rows: Vec<_> = block
        .rows()
        .iter()
        .zip(data.weights().iter().copied())
        .filter(|row| row.1 > 0.0 && !row.0.is_blank())
        .collect();
    rows.sort_by(|a, b| b.1.total_cmp(&a.1));
    if rows.iter().any(|row| row.1.fract() != 0.0) {
        losses.push("PrefLib's counts are whole numbers, so other programs may refuse these fractional ones".into());
    }
    let n = block.items().len();
    let ties = if rows.iter().any(|row| row.0.groups().any(|group| group.1.len() > 1)) {
        "to"
    } else {
        "so"
    };
    let extent = if rows.iter().all(|row| row.0.listed().len() == n) { "c" } else { "i" };
    let mut out = Vec::new();
    writeln!(
        out,
        "# FILE NAME: rankings.{ties}{extent}\n# TITLE: \n# DESCRIPTION: \n# DATA TYPE: {ties}{extent}\n# MODIFICATION TYPE: original"
    )?;
    writeln!(
        out,
        "# RELATES TO: \n# RELATED FILES: \n# PUBLICATION DATE: \n# MODIFICATION DATE: \n# NUMBER ALTERNATIVES: {n}"
    )?;
    writeln!(
        out,
        "# NUMBER VOTERS: {}\n# NUMBER UNIQUE ORDERS: {}",
        rows.iter().map(|row| row.1).sum::<f64>(),
        rows.len()
    )?;
    for (name, id) in block.items().iter().zip(1..) {
        writeln!(out, "# ALTERNATIVE NAME {id}: {}", name.replace(['\n', '\r'], " "))?;
    }
    for (row, weight) in rows {
        let group = |(_, items): (usize, &[u32])| {
            let ids = items.iter().map(|item| (item + 1).to_string()).collect::<Vec<_>>().join(",");
            if items.len() > 1 { format!("{{{ids}}}") } else { ids }
        };
        writeln!(out, "{weight}: {}", row.groups().map(group).collect::<Vec<_>>().join(","))?;
    }
    Ok(out)
}
