//! The JSON form of a data set, which loses nothing.

use crate::error::{Fault, Result, check_items, quoted};
use rankwise_data::{
    Column, DataError, Dataset, DatasetBuilder, Kind, Observation, Rows, Unranked,
};
use serde::{Deserialize, Serialize};

const FORMAT: &str = "rankwise-data";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Document {
    format: String,
    version: u32,
    blocks: Vec<Block>,
    #[serde(default)]
    columns: Vec<String>,
    judges: Vec<Judge>,
}

#[derive(Serialize, Deserialize)]
struct Block {
    #[serde(default)]
    name: String,
    items: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Judge {
    weight: f64,
    answers: Vec<Answer>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cells: Vec<String>,
}

/// Items and ranks count from 1.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Answer {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ranks: Vec<(u32, u32)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unranked: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pairs: Vec<(u32, u32)>,
}

/// What a row takes its unlisted items to mean, if it has any.
pub(crate) fn meaning(row: Observation<'_>) -> Option<Unranked> {
    match row.kind() {
        _ if row.listed().len() == row.n_items() || row.is_blank() => None,
        Kind::Top | Kind::Tied => Some(Unranked::Last),
        Kind::Gaps => Some(Unranked::Gaps),
        _ => Some(Unranked::Unknown),
    }
}

pub(crate) fn write(
    data: &Dataset,
    records: &[(usize, f64)],
    columns: &[Column],
) -> serde_json::Result<Vec<u8>> {
    let answer = |row: Observation<'_>| Answer {
        ranks: row
            .groups()
            .flat_map(|(position, group)| {
                group.iter().map(move |item| (item + 1, position as u32 + 1))
            })
            .collect(),
        unranked: meaning(row)
            .filter(|_| row.kind() != Kind::Pairs)
            .map(|unranked| unranked.name().into()),
        pairs: row.pairs().map(|(winner, loser)| (winner + 1, loser + 1)).collect(),
    };
    let judge = |(index, &(row, weight)): (usize, &(usize, f64))| Judge {
        weight,
        answers: data.blocks().iter().map(|block| answer(block.rows().row(row))).collect(),
        cells: columns.iter().map(|column| column.cell(index).into()).collect(),
    };
    let mut bytes = serde_json::to_vec(&Document {
        format: FORMAT.into(),
        version: VERSION,
        blocks: data
            .blocks()
            .iter()
            .map(|block| Block { name: block.name().into(), items: block.items().to_vec() })
            .collect(),
        columns: columns.iter().map(|column| column.name().into()).collect(),
        judges: records.iter().enumerate().map(judge).collect(),
    })?;
    bytes.push(b'\n');
    Ok(bytes)
}

fn push(rows: &mut Rows, answer: &Answer) -> Result<()> {
    let from_zero = |entries: &[(u32, u32)]| {
        let lowered: Option<Vec<_>> =
            entries.iter().map(|&(a, b)| a.checked_sub(1).zip(b.checked_sub(1))).collect();
        lowered.ok_or_else(|| Fault::Format.says("items and ranks count from 1"))
    };
    let unranked = match answer.unranked.as_deref() {
        Some("last") => Unranked::Last,
        Some("gaps") => Unranked::Gaps,
        Some("unknown") => Unranked::Unknown,
        None if answer.ranks.is_empty() || answer.ranks.len() == rows.n_items() => {
            Unranked::Unknown
        }
        other => {
            return Err(Fault::Format.says(format!(
                "\"unranked\" must be last, unknown or gaps, not {}",
                quoted(other.unwrap_or(""))
            )));
        }
    };
    let pushed = match (&answer.ranks[..], &answer.pairs[..]) {
        (ranks, []) => rows.push_ranks(&from_zero(ranks)?, unranked),
        ([], pairs) => rows.push_pairs(&from_zero(pairs)?),
        _ => return Err(Fault::Format.says("an answer holds ranks or pairs, not both")),
    };
    Ok(pushed.map_err(DataError::from)?)
}

pub(crate) fn read(mut stream: impl std::io::Read) -> Result<Dataset> {
    let mut text = String::new();
    stream.read_to_string(&mut text)?;
    let foreign = |cause: String| {
        Fault::Format.says(format!(
            "this is not a data set as `rankwise convert --to json` writes it ({cause})"
        ))
    };
    let document: Document = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| foreign(error.to_string()))?;
    if document.format != FORMAT {
        return Err(foreign(format!("its format is {}", quoted(&document.format))));
    } else if document.version != VERSION {
        return Err(Fault::Format.says(format!(
            "the data have format version {}; update rankwise to read them",
            document.version
        )));
    }
    document.blocks.iter().try_for_each(|block| check_items(block.items.len()))?;
    let mut rows: Vec<Rows> =
        document.blocks.iter().map(|block| Rows::new(block.items.len())).collect();
    let mut builder = DatasetBuilder::new(
        document.blocks.into_iter().map(|block| (block.name, block.items)).collect(),
    )?;
    for (judge, number) in document.judges.iter().zip(1..) {
        let mut add = || -> Result<()> {
            if judge.answers.len() != rows.len() || judge.cells.len() != document.columns.len() {
                return Err(Fault::Format
                    .says("give one answer for each block and one cell for each column"));
            }
            rows.iter_mut().for_each(Rows::clear);
            rows.iter_mut()
                .zip(&judge.answers)
                .try_for_each(|(rows, answer)| push(rows, answer))?;
            Ok(builder.push(
                &rows.iter().map(|rows| rows.row(0)).collect::<Vec<_>>(),
                judge.weight,
                number,
            )?)
        };
        add().map_err(|error| error.fault.says(format!("judge {number}: {}", error.message)))?;
    }
    let mut data = builder.finish();
    for (index, name) in document.columns.iter().enumerate() {
        data.add_column(Column::new(
            name,
            document.judges.iter().map(|judge| &judge.cells[index]),
        ))?;
    }
    Ok(data)
}
