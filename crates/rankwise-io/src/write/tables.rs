//! Ranks and orderings as CSV.

use super::{Format, refusal, write_csv};
use crate::formats::json::Entry;
use rankwise_data::{Block, Column, Dataset, Kind, Observation};
use rankwise_perm::Rankings;
use std::io;

fn has_ties(row: Observation<'_>) -> bool {
    row.groups().any(|group| group.1.len() > 1)
}

fn depth(block: &Block) -> usize {
    block
        .rows()
        .iter()
        .filter_map(|row| row.groups().last().map(|(position, group)| position + group.len()))
        .max()
        .unwrap_or(0)
        .max(2)
}

/// Writes complete rankings as CSV ranks or orderings, without the checks of [`write`](super::write).
/// It takes each block's name and items, and its rankings.
pub fn write_rankings(
    mut out: impl io::Write,
    blocks: &[(String, Vec<String>)],
    rankings: &[Rankings],
    format: Format,
) -> io::Result<()> {
    let count = rankings.first().map_or(0, Rankings::len);
    let fits = blocks.len() == rankings.len()
        && blocks
            .iter()
            .zip(rankings)
            .all(|(block, own)| (block.1.len(), count) == (own.n_items(), own.len()));
    if !fits || !matches!(format, Format::Ranks | Format::Orderings) {
        return Err(refusal(
            "each block needs equally many rankings of its items, as ranks or orderings",
        ));
    }
    let (mut header, mut cells) = (Vec::new(), Vec::new());
    for (name, items) in blocks {
        let prefix = if blocks.len() > 1 { format!("{name}:") } else { String::new() };
        header.extend(items.iter().zip(1..).map(|(item, place)| {
            if format == Format::Ranks {
                format!("{prefix}{item}")
            } else {
                format!("{prefix}rank{place}")
            }
        }));
        // Each possible cell is quoted once, and then only copied.
        let quoted = |(item, rank): (&String, usize)| {
            let mut cell = Vec::new();
            write_csv(
                &mut cell,
                [[if format == Format::Ranks { rank.to_string() } else { item.clone() }]],
            )?;
            cell.pop();
            Ok(cell)
        };
        cells.push(items.iter().zip(1..).map(quoted).collect::<io::Result<Vec<_>>>()?);
    }
    write_csv(&mut out, [header])?;
    let mut lines = Vec::new();
    for judge in 0..count {
        for (ranking, cells) in rankings.iter().filter_map(|own| own.get(judge)).zip(&cells) {
            let order = (format == Format::Orderings).then(|| ranking.to_ordering());
            for &value in order.as_ref().map_or(ranking.ranks(), |order| order.items()) {
                lines.extend_from_slice(&cells[value as usize]);
                lines.push(b',');
            }
        }
        lines.pop();
        lines.push(b'\n');
        if lines.len() > 1 << 16 {
            out.write_all(&lines)?;
            lines.clear();
        }
    }
    out.write_all(&lines)
}

pub(super) fn write(
    data: &Dataset,
    format: Format,
    records: &[Entry],
    columns: &[Column],
    merged: bool,
) -> io::Result<Vec<u8>> {
    let (blocks, rows) =
        (data.blocks(), || data.blocks().iter().flat_map(|block| block.rows().iter()));
    let one_cell = format == Format::Orderings && rows().any(has_ties);
    let separates = |name: &String| name.contains(['>', '=', ';']);
    if one_cell
        && (blocks.len() > 1
            || rows().any(|row| row.kind() == Kind::Gaps)
            || blocks[0].items().iter().any(separates))
    {
        return Err(refusal(
            "orderings with ties cannot hold blocks, gaps, or names with > = or ; in them; write ranks or JSON",
        ));
    }
    let depths: Vec<usize> = blocks
        .iter()
        .map(|block| if format == Format::Ranks { block.items().len() } else { depth(block) })
        .collect();
    let prefix =
        |block: &Block| if blocks.len() > 1 { format!("{}:", block.name()) } else { String::new() };
    let mut header = match format {
        Format::Ranks => data.item_labels(),
        _ if one_cell => vec!["ordering".into()],
        _ => blocks
            .iter()
            .zip(&depths)
            .flat_map(|(block, &depth)| {
                (1..=depth).map(move |place| format!("{}rank{place}", prefix(block)))
            })
            .collect(),
    };
    let weighted = merged || records.iter().any(|record| record.weight != 1.0);
    header.extend(weighted.then(|| "count".into()));
    header.extend(columns.iter().map(|column| column.name().into()));
    let record = |(index, &Entry { row, weight, .. }): (usize, &Entry)| {
        let mut cells = Vec::new();
        for (block, &depth) in blocks.iter().zip(&depths) {
            let (row, first) = (block.rows().row(row), cells.len());
            let name = |&item: &u32| block.items()[item as usize].as_str();
            if one_cell {
                cells.push(
                    row.groups()
                        .map(|(_, group)| group.iter().map(name).collect::<Vec<_>>().join(" = "))
                        .collect::<Vec<_>>()
                        .join(" > "),
                );
                continue;
            }
            cells.resize(first + depth, String::new());
            for (position, item) in row
                .groups()
                .flat_map(|(position, group)| group.iter().map(move |item| (position, item)))
            {
                let (at, cell) = if format == Format::Ranks {
                    (*item as usize, (position + 1).to_string())
                } else {
                    (position, name(item).into())
                };
                cells[first + at] = cell;
            }
        }
        cells.extend(weighted.then(|| weight.to_string()));
        cells.extend(columns.iter().map(|column| column.cell(index).into()));
        cells
    };
    let mut bytes = Vec::new();
    write_csv(&mut bytes, std::iter::once(header).chain(records.iter().enumerate().map(record)))?;
    Ok(bytes)
}
