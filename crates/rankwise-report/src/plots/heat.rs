//! Square tables as shades.

use super::Plot;
use crate::svg::{Canvas, GRID, INK, WIDTH, name_margin, shade};

/// Beyond this many items, neighbours are averaged into one cell.
const MAX_CELLS: usize = 120;

/// `value` gives a cell's share, if it has one, and `tone` turns a share into a shade.
fn grid(
    rows: &[String],
    columns: Option<&[String]>,
    value: impl Fn(usize, usize) -> Option<f64>,
    tone: impl Fn(f64) -> f64,
) -> (Canvas, f64) {
    let (n, mut canvas, (letters, left)) =
        (rows.len().max(1), Canvas::default(), name_margin(rows.iter().map(String::as_str), 18));
    let pitch = ((WIDTH - left - 10.0) / n as f64).min(46.0);
    let (top, merged) = (if columns.is_some() { left } else { 36.0 }, n.div_ceil(MAX_CELLS));
    for first_row in (0..rows.len()).step_by(merged) {
        let block = |first: usize| {
            (first..n.min(first + merged)).flat_map(move |column| {
                (first_row..n.min(first_row + merged)).map(move |row| (row, column))
            })
        };
        let mean = |first: usize| {
            let (sum, count) = block(first)
                .filter_map(|(row, column)| value(row, column))
                .fold((0.0, 0.0), |(sum, count), share| (sum + share, count + 1.0));
            (count > 0.0).then_some(sum / count)
        };
        let cells: Vec<_> = (0..n)
            .step_by(merged)
            .map(|first| (first, mean(first).map_or(GRID.into(), |share| shade(tone(share)))))
            .collect();
        for run in cells.chunk_by(|a, b| a.1 == b.1) {
            let size = (
                (run.len() * merged).min(n - run[0].0) as f64 * pitch,
                merged.min(n - first_row) as f64 * pitch,
            );
            canvas.rect(
                (left + run[0].0 as f64 * pitch, top + first_row as f64 * pitch),
                size,
                &run[0].1,
            );
        }
    }
    let middle = |index: usize| (index as f64 + 0.5) * pitch;
    for (row, column) in
        (0..rows.len() * rows.len()).take_while(|_| pitch >= 22.0).map(|cell| (cell / n, cell % n))
    {
        if let Some(share) = value(row, column) {
            canvas.coloured(
                (left + middle(column), top + middle(row)),
                &format!("{:.0}", 100.0 * share),
                if tone(share).abs() > 0.62 { "#fff" } else { INK },
                10.0,
            );
        }
    }
    for index in (0..rows.len()).step_by((12.5 / pitch).ceil() as usize) {
        canvas.text((left - 5.0, top + middle(index)), "end", &rows[index], letters);
        columns.iter().for_each(|names| {
            canvas.upright((left + middle(index), top - 5.0), &names[index], letters)
        });
    }
    if columns.is_none() {
        canvas.text((left + middle(n) / 2.0, 9.0), "middle", "position", 20);
        (0..n).step_by(((if n > 99 { 32.0 } else { 22.0 }) / pitch).ceil() as usize).for_each(
            |index| {
                canvas.text((left + middle(index), 26.0), "middle", &(index + 1).to_string(), 6)
            },
        );
    }
    (canvas, top + n as f64 * pitch + 16.0)
}

fn some_named(n: usize) -> &'static str {
    if n > 24 { " Items are in consensus order, and only some are named." } else { "" }
}

impl Plot {
    /// `share(a, b)` is the share of the judges who prefer a to b, among those who compare them.
    pub fn pair_heat_map(names: &[String], share: impl Fn(usize, usize) -> Option<f64>) -> Self {
        let (mut canvas, bottom) = grid(names, Some(names), share, |share| 2.0 * share - 1.0);
        canvas.key(bottom, -1.0, ["0%: column preferred", "100%: row preferred"]);
        let caption = "The percentage of judges who prefer the row's item to the column's, among those who compare them.";
        Self::new("pairs", format!("{caption}{}", some_named(names.len())), canvas, bottom + 12.0)
    }

    /// `share(item, position)` is the share of the judges who put the item there.
    pub fn position_heat_map(names: &[String], share: impl Fn(usize, usize) -> f64) -> Self {
        let n = names.len();
        let mut shares: Vec<f64> = (0..n * n)
            .step_by(1 + n * n / 50_000)
            .map(|cell| share(cell / n, cell % n))
            .filter(|&share| share > 0.0)
            .collect();
        shares.sort_by(f64::total_cmp);
        // With many items, a few strong cells would leave all the others blank.
        let top = shares
            .get(shares.len().saturating_sub(1) * if n > 24 { 95 } else { 100 } / 100)
            .copied()
            .unwrap_or(1.0);
        let (mut canvas, bottom) =
            grid(names, None, |item, at| Some(share(item, at)), |share| share / top);
        canvas.key(
            bottom,
            0.0,
            [
                "0%",
                &format!(
                    "{}%{}",
                    crate::number((1000.0 * top).round() / 10.0, 1),
                    if n > 24 { " or more" } else { "" }
                ),
            ],
        );
        let caption = "The percentage of judges who put each item in each position. Ties and unranked items are spread evenly.";
        Self::new("positions", format!("{caption}{}", some_named(n)), canvas, bottom + 12.0)
    }
}
