//! Columns about the judges, and their coding as numbers.

use crate::DataError;
use crate::error::same_length;
use crate::names::{find, name_key, position_of};
use std::collections::{BTreeSet, HashSet};

/// A column of text cells, one for each record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    name: String,
    text: String,
    ends: Vec<usize>,
}

impl Column {
    /// A column with these cells.
    pub fn new<S: AsRef<str>>(name: impl Into<String>, cells: impl IntoIterator<Item = S>) -> Self {
        let mut column = Self { name: name.into(), text: String::new(), ends: Vec::new() };
        cells.into_iter().for_each(|cell| column.push(cell.as_ref()));
        column
    }

    /// The column with this name among `columns`.
    pub fn find<'a>(columns: &'a [Self], name: &str) -> Result<&'a Self, DataError> {
        Ok(&columns[find("column", name, columns.iter().map(Self::name))?])
    }

    /// Appends a cell.
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    /// The heading.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no cells.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The cell of a record; empty beyond the last.
    pub fn cell(&self, index: usize) -> &str {
        let start = index.checked_sub(1).and_then(|before| self.ends.get(before)).unwrap_or(&0);
        self.ends.get(index).map_or("", |&end| &self.text[*start..end])
    }

    /// The cells in order, with `None` for those that are empty, `NA` or `N/A`.
    pub fn values(&self) -> impl Iterator<Item = Option<&str>> + Clone {
        let given = |cell: &&str| {
            !["", "na", "n/a", "nan", "#n/a", "null"]
                .iter()
                .any(|gap| cell.eq_ignore_ascii_case(gap))
        };
        (0..self.len()).map(move |index| Some(self.cell(index).trim()).filter(given))
    }

    /// The distinct values, sorted. Spellings that differ only in case, spacing or Unicode form are
    /// one value, spelt as it first was.
    pub fn levels(&self) -> Vec<String> {
        let (mut spellings, mut keys) = (HashSet::new(), HashSet::new());
        let first = self
            .values()
            .flatten()
            .filter(|&cell| spellings.insert(cell) && keys.insert(name_key(cell)));
        first.collect::<BTreeSet<_>>().into_iter().map(String::from).collect()
    }
}

fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().filter(|value: &f64| value.is_finite())
}

/// How one covariate becomes numbers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The column's name.
    pub name: String,
    /// Empty for a numeric covariate. Otherwise each level after the first gets an indicator.
    pub levels: Vec<String>,
}

impl Term {
    /// A term with these levels; none for a numeric one.
    pub fn new(name: String, levels: Vec<String>) -> Self {
        Self { name, levels }
    }
}

/// How some covariates become numbers, so that new judges are coded like the old ones.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Encoding {
    terms: Vec<Term>,
}

/// Covariates as numbers: one row for each record.
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    width: usize,
    values: Vec<f64>,
}

impl Design {
    /// The number of features.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The records' features in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.values.chunks(self.width.max(1))
    }

    /// Each feature's mean and standard deviation over the records.
    #[doc(hidden)]
    pub fn spread(&self) -> Vec<(f64, f64)> {
        let count = self.rows().len().max(1) as f64;
        let feature = |index: usize| {
            let mean = self.rows().map(|row| row[index]).sum::<f64>() / count;
            (mean, (self.rows().map(|row| (row[index] - mean).powi(2)).sum::<f64>() / count).sqrt())
        };
        (0..self.width).map(feature).collect()
    }
}

impl Encoding {
    /// The most levels that a categorical covariate may have.
    const MAX_LEVELS: usize = 50;

    /// From stated terms.
    pub fn new(terms: Vec<Term>) -> Self {
        Self { terms }
    }

    /// Takes a column of numbers as numeric, and a column of text as categorical.
    pub fn infer(columns: &[Column], names: &[String]) -> Result<Self, DataError> {
        same_length("or more covariates", 1, names.len().min(1))?;
        let term = |name: &String| {
            let column = Column::find(columns, name)?;
            let fail = |problem| Err(DataError::Covariate { name: column.name.clone(), problem });
            let mut levels = column.levels();
            let words: Vec<_> = levels.iter().filter(|level| number(level).is_none()).collect();
            if levels.len() < 2 {
                return fail("has the same value for every judge; leave it out".into());
            } else if words.is_empty() {
                levels.clear();
            } else if 2 * words.len() < levels.len() && levels.len() > 8 {
                return fail(format!(
                    "is mostly numbers but holds \"{}\"; correct that cell",
                    words[0]
                ));
            } else if levels.len() > Self::MAX_LEVELS {
                return fail(format!(
                    "has {} levels; group them into at most {}",
                    levels.len(),
                    Self::MAX_LEVELS
                ));
            }
            Ok(Term { name: column.name.clone(), levels })
        };
        Ok(Self { terms: names.iter().map(term).collect::<Result<_, _>>()? })
    }

    /// The terms.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// A name for each feature: `Age`, or `Gender=Male`.
    pub fn feature_names(&self) -> Vec<String> {
        let names = |term: &Term| match &term.levels[..] {
            [] => vec![term.name.clone()],
            [_, others @ ..] => {
                others.iter().map(|level| format!("{}={level}", term.name)).collect()
            }
        };
        self.terms.iter().flat_map(names).collect()
    }

    /// Codes the records, whose `lines` serve the messages.
    pub fn apply(&self, columns: &[Column], lines: &[u64]) -> Result<Design, DataError> {
        let width = self.feature_names().len();
        let (mut values, mut offset) = (vec![0.0; width * lines.len()], 0);
        for term in &self.terms {
            let column = Column::find(columns, &term.name)?;
            same_length("cells", lines.len(), column.len())?;
            let fail = |problem| DataError::Covariate { name: term.name.clone(), problem };
            for (record, (cell, line)) in column.values().zip(lines).enumerate() {
                let cell = cell.ok_or_else(|| {
                    fail(format!("is missing on line {line}; fill it in or remove the row"))
                })?;
                let first = record * width + offset;
                if term.levels.is_empty() {
                    let problem = || {
                        fail(format!("holds \"{cell}\" on line {line}, where a number is needed"))
                    };
                    values[first] = number(cell).ok_or_else(problem)?;
                } else {
                    let problem = || {
                        fail(format!(
                            "holds \"{cell}\" on line {line}; use one of: {}",
                            term.levels.join(", ")
                        ))
                    };
                    let level = position_of(cell, term.levels.iter().map(String::as_str))
                        .ok_or_else(problem)?;
                    if level > 0 {
                        values[first + level - 1] = 1.0;
                    }
                }
            }
            offset += if term.levels.is_empty() { 1 } else { term.levels.len() - 1 };
        }
        Ok(Design { width, values })
    }
}
