//! The JSON form of a data set, which loses nothing.

use crate::error::{Fault, ReadError, Result, check_items, quoted};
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
    judges: Vec<Record>,
}

#[derive(Serialize, Deserialize)]
struct Block {
    #[serde(default)]
    name: String,
    items: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Record {
    weight: f64,
    answers: Vec<Answer>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cells: Vec<String>,
    /// Where some judges gave several records: who gave this one, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    judge: Option<u32>,
}

/// Items and ranks count from 1.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Answer {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ranks: Vec<(u32, u32)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unranked: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pairs: Vec<(u32, u32)>,
}

/// Whether the text begins like an object with a key.
pub(crate) fn recognise(head: &str) -> bool {
    head.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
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

impl Answer {
    fn of(row: Observation<'_>) -> Self {
        let mut answer = Self::default();
        if row.kind() == Kind::Pairs {
            answer.pairs = row.pairs().map(|(winner, loser)| (winner + 1, loser + 1)).collect();
            return answer;
        }
        for (position, group) in row.groups() {
            answer.ranks.extend(group.iter().map(|item| (item + 1, position as u32 + 1)));
        }
        answer.unranked = meaning(row).map(|unranked| unranked.name().into());
        answer
    }

    fn push_to(&self, rows: &mut Rows) -> Result<()> {
        let from_zero = |entries: &[(u32, u32)]| {
            let lowered = entries.iter().map(|&(a, b)| a.checked_sub(1).zip(b.checked_sub(1)));
            lowered
                .collect::<Option<Vec<_>>>()
                .ok_or_else(|| Fault::Format.says("items and ranks count from 1"))
        };
        let unranked = match self.unranked.as_deref() {
            Some("last") => Unranked::Last,
            Some("gaps") => Unranked::Gaps,
            Some("unknown") => Unranked::Unknown,
            None if self.ranks.is_empty() || self.ranks.len() == rows.n_items() => {
                Unranked::Unknown
            }
            other => {
                let found = quoted(other.unwrap_or(""));
                return Err(Fault::Format
                    .says(format!("\"unranked\" must be last, unknown or gaps, not {found}")));
            }
        };
        let pushed = match (&self.ranks[..], &self.pairs[..]) {
            (ranks, []) => rows.push_ranks(&from_zero(ranks)?, unranked),
            ([], pairs) => rows.push_pairs(&from_zero(pairs)?),
            _ => return Err(Fault::Format.says("an answer holds ranks or pairs, not both")),
        };
        Ok(pushed.map_err(DataError::from)?)
    }
}

/// One record to write.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    /// Its distinct row.
    pub(crate) row: usize,
    pub(crate) weight: f64,
    /// Its judge in the data set's panel.
    pub(crate) judge: Option<usize>,
}

pub(crate) fn write(
    data: &Dataset,
    entries: &[Entry],
    columns: &[Column],
) -> serde_json::Result<Vec<u8>> {
    let record = |(index, entry): (usize, &Entry)| Record {
        weight: entry.weight,
        answers: data
            .blocks()
            .iter()
            .map(|block| Answer::of(block.rows().row(entry.row)))
            .collect(),
        cells: columns.iter().map(|column| column.cell(index).into()).collect(),
        judge: entry.judge.map(|judge| judge as u32 + 1),
    };
    let block = |block: &rankwise_data::Block| Block {
        name: block.name().into(),
        items: block.items().to_vec(),
    };
    let mut bytes = serde_json::to_vec(&Document {
        format: FORMAT.into(),
        version: VERSION,
        blocks: data.blocks().iter().map(block).collect(),
        columns: columns.iter().map(|column| column.name().into()).collect(),
        judges: entries.iter().enumerate().map(record).collect(),
    })?;
    bytes.push(b'\n');
    Ok(bytes)
}

pub(crate) fn foreign(cause: &str) -> ReadError {
    Fault::Format.says(format!(
        "this is neither a data set as `rankwise convert --to json` writes it, nor JSON Lines with one record on each line ({cause})"
    ))
}

impl Document {
    fn parse(mut stream: impl std::io::Read) -> Result<Self> {
        let mut text = String::new();
        stream.read_to_string(&mut text)?;
        let parsed = serde_json::from_str(text.trim_start_matches('\u{feff}'));
        let document: Self = parsed.map_err(|error| foreign(&error.to_string()))?;
        if document.format != FORMAT {
            return Err(foreign(&format!("its format is {}", quoted(&document.format))));
        } else if document.version != VERSION {
            return Err(Fault::Format.says(format!(
                "the data have format version {}; update rankwise to read them",
                document.version
            )));
        }
        document.blocks.iter().try_for_each(|block| check_items(block.items.len()))?;
        Ok(document)
    }

    /// Each record's judge. A record that names none is the only one of its own.
    fn judge_ids(&self) -> Vec<u64> {
        let own_id = |index: usize| u64::MAX - index as u64;
        let id = |(index, record): (usize, &Record)| record.judge.map_or(own_id(index), u64::from);
        self.judges.iter().enumerate().map(id).collect()
    }

    /// Makes a record of each comparison. Returns the records' judges.
    fn split_pairs(&mut self) -> Result<Vec<u64>> {
        if self.blocks.len() > 1 {
            return Err(Fault::Option.says("--pairs does not apply to data with several blocks"));
        }
        let old_ids = self.judge_ids();
        let mut ids = Vec::new();
        for (record, id) in std::mem::take(&mut self.judges).into_iter().zip(old_ids) {
            match &record.answers[..] {
                [Answer { ranks, pairs, .. }] if ranks.is_empty() && pairs.len() > 1 => {
                    self.judges.extend(pairs.iter().map(|&pair| Record {
                        weight: record.weight,
                        answers: vec![Answer { pairs: vec![pair], ..Answer::default() }],
                        cells: record.cells.clone(),
                        judge: None,
                    }));
                }
                _ => self.judges.push(record),
            }
            ids.resize(self.judges.len(), id);
        }
        Ok(ids)
    }
}

/// With `splits_pairs`, each of a judge's comparisons becomes a record of its own.
pub(crate) fn read(stream: impl std::io::Read, splits_pairs: bool) -> Result<Dataset> {
    let mut document = Document::parse(stream)?;
    let ids = if splits_pairs { document.split_pairs()? } else { document.judge_ids() };
    let has_panel = splits_pairs || document.judges.iter().any(|record| record.judge.is_some());
    let Document { blocks, columns, judges: records, .. } = document;

    let mut rows: Vec<Rows> = blocks.iter().map(|block| Rows::new(block.items.len())).collect();
    let mut builder =
        DatasetBuilder::new(blocks.into_iter().map(|block| (block.name, block.items)).collect())?;
    let mut add = |record: &Record, number: u64| -> Result<()> {
        if record.answers.len() != rows.len() || record.cells.len() != columns.len() {
            return Err(
                Fault::Format.says("give one answer for each block and one cell for each column")
            );
        }
        for (rows, answer) in rows.iter_mut().zip(&record.answers) {
            rows.clear();
            answer.push_to(rows)?;
        }
        let answer: Vec<_> = rows.iter().map(|rows| rows.row(0)).collect();
        Ok(builder.push(&answer, record.weight, number)?)
    };
    for (record, number) in records.iter().zip(1..) {
        add(record, number)
            .map_err(|error| error.fault.says(format!("judge {number}: {}", error.message)))?;
    }

    let mut data = builder.finish();
    for (index, name) in columns.iter().enumerate() {
        data.add_column(Column::new(name, records.iter().map(|record| &record.cells[index])))?;
    }
    if has_panel {
        data.set_panel(ids)?;
    }
    Ok(data)
}
