use crate::text::{markup, printable};
use std::fmt::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Rows under headings. Columns of numbers align to the right.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with these headings.
    pub fn new(headings: impl IntoIterator<Item: ToString>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(headings);
        table
    }

    /// Appends a row.
    pub fn row(&mut self, cells: impl IntoIterator<Item: ToString>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// The headings and then the rows, as they were given.
    pub fn rows(&self) -> &[Vec<String>] {
        &self.rows
    }

    fn numeric_columns(&self) -> Vec<bool> {
        let is_number =
            |cell: &String| cell.chars().all(|c| c.is_ascii_digit() || " .,e+-–<%±*".contains(c));
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        (0..width)
            .map(|column| self.rows[1..].iter().filter_map(|row| row.get(column)).all(is_number))
            .collect()
    }

    pub(crate) fn to_html(&self) -> String {
        let (numeric, is_long) = (self.numeric_columns(), self.rows.len() > 30);
        let mut out =
            format!("<div class=\"scroll{}\"><table>", if is_long { " long" } else { "" });
        for (index, row) in self.rows.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            out.push_str(if index == 0 { "<thead><tr>" } else { "<tr>" });
            for (cell, &numeric) in row.iter().zip(&numeric) {
                let _ = write!(
                    out,
                    "<{tag}{}><bdi>{}</bdi></{tag}>",
                    if numeric { " class=\"n\"" } else { "" },
                    markup(cell)
                );
            }
            out.push_str(if index == 0 { "</tr></thead>\n" } else { "</tr>\n" });
        }
        out.push_str("</table></div>\n");
        if is_long {
            let _ = writeln!(
                out,
                "<p class=\"hint\">Scroll within the table for all {} rows.</p>",
                self.rows.len() - 1
            );
        }
        out
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numeric, rows) = (
            self.numeric_columns(),
            self.rows
                .iter()
                .map(|row| row.iter().map(|cell| printable(cell)).collect::<Vec<_>>())
                .collect::<Vec<_>>(),
        );
        // One very long cell must not push every other row out of sight.
        let width = |column: usize| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.width())
                .max()
                .unwrap_or(0)
                .min(80)
        };
        let widths: Vec<usize> = (0..numeric.len()).map(width).collect();
        for row in &rows {
            let padded = row.iter().enumerate().map(|(column, cell)| {
                let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
                if numeric[column] { padding + cell } else { format!("{cell}{padding}") }
            });
            writeln!(f, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}
