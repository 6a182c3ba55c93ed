//! Plots that show how a fit of clusters came out.

use super::Plot;
use crate::number;
use crate::svg::{COLOURS, Canvas, GRID, Point, WIDTH, ticks};

const HEIGHT: f64 = 210.0;
/// More bars or points than these would not be told apart, and would only make the file large.
const BARS: usize = 320;
const MOST_POINTS: usize = 2_000;

/// Draws axes for `count` steps along the bottom and for `low..=high` up the side. Returns the
/// canvas, and where a step and a value fall.
fn frame(
    count: usize,
    (low, high): (f64, f64),
    decimals: usize,
    [along, up]: [&str; 2],
) -> (Canvas, impl Fn(usize, f64) -> Point + use<>) {
    let (mut canvas, least) = (Canvas::default(), 0.1f64.powi(decimals as i32));
    let margin = (high - low).max(10.0 * least) * 0.08;
    let place = move |index: usize, value: f64| {
        (
            90.0 + 320.0 * index as f64 / (count.max(2) - 1) as f64,
            170.0 - 150.0 * (value - low + margin) / (high - low + 2.0 * margin),
        )
    };
    for tick in ticks(low - margin, high + margin, least) {
        let label = number((tick / least).round() / (1.0 / least).round(), decimals);
        canvas.line((72.0, place(0, tick).1), (425.0, place(0, tick).1), GRID, 0.8);
        canvas.text((66.0, place(0, tick).1), "end", &label, 10);
    }
    canvas.text((250.0, 200.0), "middle", along, 50);
    canvas.text((8.0, 9.0), "start", up, 40);
    (canvas, place)
}

fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((0.0, 1.0))
}

impl Plot {
    /// A criterion, named by `label`, for each number of clusters; the lowest is marked.
    pub fn criterion(values: &[(usize, f64)], label: &str) -> Self {
        let span = range(values.iter().map(|value| value.1));
        let (mut canvas, place) = frame(values.len(), span, 1, ["number of clusters", label]);
        values.windows(2).enumerate().for_each(|(index, pair)| {
            canvas.line(place(index, pair[0].1), place(index + 1, pair[1].1), COLOURS[0], 1.5)
        });
        for (index, &(clusters, value)) in values.iter().enumerate() {
            let (radius, colour) =
                if value == span.0 { (6.0, COLOURS[1]) } else { (3.5, COLOURS[0]) };
            canvas.dot(place(index, value), radius, colour, "#fff", &number(value, 1));
            canvas.text((place(index, value).0, 184.0), "middle", &clusters.to_string(), 4);
        }
        let caption = format!(
            "{label} for each number of clusters. Lower is better; the large dot is the choice."
        );
        Self::new("criterion", caption, canvas, HEIGHT)
    }

    /// For each answer, its probability of belonging to each cluster, and its weight.
    pub fn memberships(answers: &[(&[f64], f64)]) -> Self {
        let likeliest = |shares: &[f64]| {
            let all = shares.iter().copied().enumerate().rev();
            all.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
        };
        let mut sorted: Vec<_> =
            answers.iter().map(|&(shares, weight)| (likeliest(shares), shares, weight)).collect();
        sorted.sort_by(|a, b| a.0.0.cmp(&b.0.0).then(b.0.1.total_cmp(&a.0.1)));
        let labels = ["judges, by likeliest cluster (%)", "probability of each cluster"];
        let (mut canvas, place) = frame(BARS + 1, (0.0, 1.0), 1, labels);
        for percent in [0, 25, 50, 75, 100] {
            canvas.text(
                (place(percent * BARS / 100, 0.0).0, 184.0),
                "middle",
                &percent.to_string(),
                4,
            );
        }
        let (total, mut reached, mut from) =
            (answers.iter().map(|answer| answer.1).sum::<f64>(), 0.0, 0);
        for (_, shares, weight) in sorted {
            reached += weight;
            let (to, mut below) =
                (((reached / total * BARS as f64).round() as usize).min(BARS), 0.0);
            for (share, colour) in shares.iter().zip(COLOURS.iter().cycle()).filter(|_| to > from) {
                let (corner, opposite) = (place(from, below + share), place(to, below));
                canvas.rect(corner, (opposite.0 - corner.0, opposite.1 - corner.1), colour);
                below += share;
            }
            from = to;
        }
        let clusters = answers.first().map_or(0, |answer| answer.0.len()).min(COLOURS.len());
        for cluster in 0..clusters {
            let x = WIDTH - 28.0 * (clusters - cluster) as f64;
            canvas.dot((x, 9.0), 4.0, COLOURS[cluster], "#fff", "");
            canvas.text((x + 7.0, 9.0), "start", &(cluster + 1).to_string(), 2);
        }
        let caption = "Each judge's probability of belonging to each cluster. A bar of one colour is a judge whose cluster is certain.";
        Self::new("memberships", caption.into(), canvas, HEIGHT)
    }

    /// For each iteration of a chain, the Rand index of its partition and the final one.
    pub fn rand_index(values: &[f64]) -> Self {
        let span = range(values.iter().copied().chain([1.0]));
        let (mut canvas, place) =
            frame(values.len(), span, 2, ["iteration after the burn-in", "Rand index"]);
        for tick in ticks(1.0, values.len() as f64, 1.0) {
            canvas.text((place(tick as usize - 1, 0.0).0, 184.0), "middle", &number(tick, 0), 8);
        }
        let stride = values.len().div_ceil(MOST_POINTS).max(1);
        let points: Vec<_> = values
            .iter()
            .enumerate()
            .step_by(stride)
            .map(|(at, &value)| place(at, value))
            .collect();
        points.windows(2).for_each(|pair| canvas.line(pair[0], pair[1], COLOURS[0], 1.0));
        let caption =
            "The share of pairs of judges that each iteration groups as the final estimate does.";
        Self::new("rand-index", caption.into(), canvas, HEIGHT)
    }
}
