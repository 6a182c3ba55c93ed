//! Plots that show how a fit of clusters came out.

use super::Plot;
use crate::number;
use crate::svg::{COLOURS, Canvas, GRID, Point, WIDTH, ticks};

const HEIGHT: f64 = 210.0;
/// More marks than this would not be told apart, and would only make the file large.
const MOST_MARKS: usize = 400;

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

/// Numbers some of `count` steps from 1.
fn number_steps(canvas: &mut Canvas, count: usize, place: impl Fn(usize, f64) -> Point) {
    for tick in ticks(1.0, count as f64, 1.0) {
        canvas.text((place(tick as usize - 1, 0.0).0, 184.0), "middle", &number(tick, 0), 8);
    }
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

    /// For each judge in turn, the probability of belonging to each cluster.
    pub fn memberships(judges: &[&[f64]]) -> Self {
        let (mut canvas, place) =
            frame(judges.len(), (0.0, 1.0), 1, ["judge", "probability of each cluster"]);
        number_steps(&mut canvas, judges.len(), &place);
        let stride = judges.len().div_ceil(MOST_MARKS).max(1);
        for (index, shares) in judges.iter().enumerate().step_by(stride) {
            for (cluster, (&share, colour)) in shares.iter().zip(COLOURS.iter().cycle()).enumerate()
            {
                let tip = format!("judge {}, cluster {}: {share:.3}", index + 1, cluster + 1);
                canvas.dot(
                    place(index, share),
                    if judges.len() > 60 { 2.0 } else { 3.5 },
                    colour,
                    "#fff",
                    &tip,
                );
            }
        }
        let clusters = judges.first().map_or(0, |shares| shares.len()).min(COLOURS.len());
        for cluster in 0..clusters {
            let x = WIDTH - 28.0 * (clusters - cluster) as f64;
            canvas.dot((x, 9.0), 4.0, COLOURS[cluster], "#fff", "");
            canvas.text((x + 7.0, 9.0), "start", &(cluster + 1).to_string(), 2);
        }
        let sampled =
            if stride > 1 { format!(" One judge in {stride} is shown.") } else { String::new() };
        let caption = format!(
            "Each judge's probability of belonging to each cluster, in the input's order.{sampled}"
        );
        Self::new("memberships", caption, canvas, HEIGHT)
    }

    /// For each iteration of a chain, the Rand index of its partition and the final one.
    pub fn rand_index(values: &[f64]) -> Self {
        let span = range(values.iter().copied().chain([1.0]));
        let (mut canvas, place) =
            frame(values.len(), span, 2, ["iteration after the burn-in", "Rand index"]);
        number_steps(&mut canvas, values.len(), &place);
        let stride = values.len().div_ceil(5 * MOST_MARKS).max(1);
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
