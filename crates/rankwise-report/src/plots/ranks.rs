//! Plots with a line for each item along an axis of ranks.

use super::{Plot, first_of};
use crate::number;
use crate::svg::{COLOURS, Canvas, GRID, INK, WIDTH, name_margin, ticks};

/// Draws the names and the axis. Returns the canvas, where a rank and a line fall, and the height.
fn frame(
    names: &[&str],
    n_items: usize,
    top: f64,
    pitch: f64,
) -> (Canvas, impl Fn(f64, usize) -> (f64, f64) + use<>, f64) {
    let (mut canvas, (columns, left)) = (Canvas::default(), name_margin(names.iter().copied(), 26));
    let last = n_items.max(2) as f64;
    let place = move |rank: f64, line: usize| {
        (
            left + 8.0 + (rank - 1.0) / (last - 1.0) * (WIDTH - left - 26.0),
            top + 42.0 + line as f64 * pitch,
        )
    };
    let bottom = place(1.0, names.len()).1 - pitch / 2.0;
    canvas.text((place((1.0 + last) / 2.0, 0).0, top + 9.0), "middle", "rank (1 is best)", 30);
    let marks = if n_items <= 12 {
        (1..=n_items).map(|rank| rank as f64).collect()
    } else {
        [vec![1.0], ticks(2.0, last, 1.0)].concat()
    };
    for rank in marks {
        let x = place(rank, 0).0;
        canvas.line((x, top + 33.0), (x, bottom), GRID, 0.8);
        canvas.text((x, top + 24.0), "middle", &number(rank, 0), 8);
        if names.len() > 25 {
            canvas.text((x, bottom + 9.0), "middle", &number(rank, 0), 8);
        }
    }
    for (line, name) in names.iter().enumerate() {
        canvas.text((left - 6.0, place(1.0, line).1), "end", name, columns);
        canvas.line(
            (left - 2.0, place(1.0, line).1),
            (WIDTH - 12.0, place(1.0, line).1),
            "#eeeeee",
            0.6,
        );
    }
    (canvas, place, bottom + if names.len() > 25 { 20.0 } else { 8.0 })
}

impl Plot {
    /// Each item's name, rank and interval, from 1 and best first. `level` is a share such as 0.95.
    pub fn rank_intervals(items: &[(String, u32, (u32, u32))], level: f64) -> Self {
        let shown = &items[..items.len().min(250)];
        let reach = shown.iter().map(|item| item.2.1.max(item.1) as usize).max().unwrap_or(2);
        let (mut canvas, place, height) = frame(
            &shown.iter().map(|item| item.0.as_str()).collect::<Vec<_>>(),
            reach,
            0.0,
            if shown.len() > 30 { 13.0 } else { 20.0 },
        );
        for (line, (name, rank, (low, high))) in shown.iter().enumerate() {
            canvas.line(place((*low).into(), line), place((*high).into(), line), COLOURS[5], 6.0);
            canvas.dot(
                place((*rank).into(), line),
                4.0,
                COLOURS[0],
                "#fff",
                &format!("{name}: {rank} ({low} to {high})"),
            );
        }
        let caption = format!(
            "Each item's place in the consensus (dot), and where it fell in {}% of resamples of the judges (bar).",
            number((1e3 * level).round() / 10.0, 1)
        );
        Self::new(
            "rank-intervals",
            format!("{caption}{}", first_of(shown.len(), items.len())),
            canvas,
            height,
        )
    }

    /// For each cluster, its label and its mean rank of each of `names`, out of `n_items`.
    pub fn cluster_profiles(
        names: &[String],
        clusters: &[(String, Vec<f64>)],
        n_items: usize,
    ) -> Self {
        let shown: Vec<&str> = names.iter().take(40).map(String::as_str).collect();
        let (mut canvas, place, height) =
            frame(&shown, n_items, 18.0 * clusters.len().div_ceil(3) as f64 + 4.0, 22.0);
        let badge = |canvas: &mut Canvas, at, cluster: usize, tip: &str| {
            canvas.dot(at, 6.5, COLOURS[cluster % COLOURS.len()], "#fff", tip);
            canvas.coloured(
                at,
                &(cluster + 1).to_string(),
                if matches!(cluster % 7, 4 | 5) { INK } else { "#fff" },
                9.0,
            );
        };
        for (cluster, (label, ranks)) in clusters.iter().enumerate() {
            let corner = (14.0 + 142.0 * (cluster % 3) as f64, 10.0 + 18.0 * (cluster / 3) as f64);
            badge(&mut canvas, corner, cluster, label);
            canvas.text((corner.0 + 11.0, corner.1), "start", label, 19);
            // A small step for each cluster keeps equal ranks from hiding each other.
            let lift = (cluster as f64 - (clusters.len() as f64 - 1.0) / 2.0) * 7.0
                / clusters.len() as f64;
            for (line, (&rank, name)) in ranks.iter().zip(&shown).enumerate() {
                badge(
                    &mut canvas,
                    (place(rank, line).0, place(rank, line).1 + lift),
                    cluster,
                    &format!("{name}: {}", number(rank, 2)),
                );
            }
        }
        Self::new(
            "cluster-profiles",
            format!(
                "Each item's mean rank within each cluster of judges.{}",
                first_of(shown.len(), names.len())
            ),
            canvas,
            height,
        )
    }
}
