//! Points in a plane, on one scale for both axes.

use super::{Answer, Plot};
use crate::svg::{COLOURS, Canvas, GRID, INK, LETTER, Point, WIDTH, shade};
use crate::text::shortened;
use unicode_width::UnicodeWidthStr;

const HEIGHT: f64 = 340.0;

/// Centres the points in the plot, as large as fits.
pub(super) fn fitted(
    points: impl Iterator<Item = [f64; 2]> + Clone,
    height: f64,
) -> impl Fn([f64; 2]) -> Point {
    let range = |axis: usize| {
        points.clone().fold((0.0f64, 0.0f64), |(low, high), point| {
            (low.min(point[axis]), high.max(point[axis]))
        })
    };
    let (x, y) = (range(0), range(1));
    let scale =
        ((WIDTH - 90.0) / (x.1 - x.0).max(1e-9)).min((height - 70.0) / (y.1 - y.0).max(1e-9));
    move |point| {
        (
            WIDTH / 2.0 + (point[0] - (x.0 + x.1) / 2.0) * scale,
            height / 2.0 - (point[1] - (y.0 + y.1) / 2.0) * scale,
        )
    }
}

/// Writes each label beside its point, at the first place that is free, and skips it if none is.
pub(super) fn label<'a>(
    canvas: &mut Canvas,
    labels: impl Iterator<Item = (Point, f64, &'a str)>,
    columns: usize,
) {
    let labels: Vec<_> = labels.collect();
    let mut taken: Vec<(Point, Point)> =
        labels.iter().map(|&(at, radius, _)| (at, (radius, radius))).collect();
    for (at, radius, text) in labels {
        let half = (shortened(text, columns).width() as f64 * LETTER / 2.0, 6.0);
        let (across, up) = (half.0 + radius + 2.0, half.1 + radius + 1.0);
        let spots = [(0.0, -up), (0.0, up), (across, 0.0), (-across, 0.0)]
            .map(|(dx, dy)| ((at.0 + dx).max(half.0 + 2.0).min(WIDTH - half.0 - 2.0), at.1 + dy));
        let is_free = |spot: &Point| {
            taken.iter().all(|(other, size)| {
                (other.0 - spot.0).abs() >= size.0 + half.0
                    || (other.1 - spot.1).abs() >= size.1 + half.1
            })
        };
        if let Some(spot) = spots.into_iter().find(is_free) {
            canvas.haloed(spot, text, columns);
            taken.push((spot, half));
        }
    }
}

/// Draws answers with areas for their observed and shades for their fitted frequency. Returns the radii.
pub(super) fn bubbles(
    canvas: &mut Canvas,
    answers: &[(Point, &Answer)],
    largest: f64,
    key_at: f64,
) -> Vec<f64> {
    let most = |of: fn(&Answer) -> f64| {
        answers.iter().map(|answer| of(answer.1)).fold(f64::MIN_POSITIVE, f64::max)
    };
    let (observed, fitted) =
        (most(|answer| answer.observed), most(|answer| answer.fitted.unwrap_or(0.0)));
    // Among very many possible answers a model expects none of these, and shades say nothing.
    let is_shaded = fitted >= 0.05;
    let radius = |answer: &Answer| (largest * (answer.observed / observed).sqrt()).max(1.5);
    for &(at, answer) in answers {
        canvas.dot(
            at,
            radius(answer),
            &shade(answer.fitted.filter(|_| is_shaded).map_or(0.5, |own| own / fitted)),
            "#555",
            &answer.tip(),
        );
    }
    if is_shaded {
        canvas.key(key_at, 0.0, ["expected: 0", &crate::number(fitted, 1)]);
    }
    answers.iter().map(|answer| radius(answer.1)).collect()
}

impl Plot {
    /// Items as named points, and judges as directions with their weights.
    pub fn biplot(
        items: &[(String, [f64; 2])],
        judges: &[([f64; 2], f64)],
        explained: f64,
    ) -> Self {
        let length = |point: &[f64; 2]| point[0].hypot(point[1]);
        let judges = &judges[..judges.len().min(400)];
        let stretch = items.iter().map(|item| length(&item.1)).fold(1e-9, f64::max)
            / judges.iter().map(|judge| length(&judge.0)).fold(1e-9, f64::max);
        let tips: Vec<[f64; 2]> =
            judges.iter().map(|judge| judge.0.map(|coordinate| coordinate * stretch)).collect();
        let (mut canvas, place) = (
            Canvas::default(),
            fitted(items.iter().map(|item| item.1).chain(tips.iter().copied()), HEIGHT),
        );
        let (origin, heaviest) =
            (place([0.0; 2]), judges.iter().map(|judge| judge.1).fold(f64::MIN_POSITIVE, f64::max));
        canvas.line((10.0, origin.1), (WIDTH - 10.0, origin.1), GRID, 0.8);
        canvas.line((origin.0, 10.0), (origin.0, HEIGHT - 10.0), GRID, 0.8);
        tips.iter().take(60).for_each(|&tip| canvas.line(origin, place(tip), "#56b4e944", 0.7));
        tips.iter().zip(judges).for_each(|(&tip, judge)| {
            canvas.dot(place(tip), 1.2 + 2.3 * (judge.1 / heaviest).sqrt(), "#56b4e9aa", "none", "")
        });
        let radius = if items.len() > 40 { 2.2 } else { 4.0 };
        items
            .iter()
            .for_each(|(name, point)| canvas.dot(place(*point), radius, COLOURS[1], INK, name));
        label(
            &mut canvas,
            items.iter().take(40).map(|(name, point)| (place(*point), radius, name.as_str())),
            18,
        );
        let caption = format!(
            "Items (orange) and judges (blue). A judge prefers the items that lie furthest in the judge's direction from the centre. The picture holds {:.0}% of the variation in the ranks.",
            100.0 * explained
        );
        Self::new("biplot", caption, canvas, HEIGHT)
    }

    /// The commonest answers at their points, commonest first. `centers` holds, for each cluster,
    /// the index of the answer nearest to its centre.
    pub fn ranking_map(answers: &[([f64; 2], Answer)], centers: &[usize]) -> Self {
        let (mut canvas, place) =
            (Canvas::default(), fitted(answers.iter().map(|answer| answer.0), HEIGHT));
        let placed: Vec<_> =
            answers.iter().map(|(point, answer)| (place(*point), answer)).collect();
        let repeated = answers
            .first()
            .zip(answers.last())
            .is_some_and(|(first, last)| first.1.observed > last.1.observed);
        let radii = bubbles(&mut canvas, &placed, if repeated { 13.0 } else { 5.0 }, HEIGHT);
        // Answers are too long to stand beside their points, so marks lead to a key.
        let mut bottom = HEIGHT + 12.0;
        let clusters = centers.iter().zip(1..).map(|(&index, number)| {
            (index, number.to_string(), format!("Nearest to cluster {number}"))
        });
        let common =
            (0..4).zip(["A", "B", "C", "D"]).filter(|own| repeated && !centers.contains(&own.0));
        for (index, mark, key) in
            clusters.chain(common.map(|(index, letter)| (index, letter.into(), letter.into())))
        {
            let Some(&(at, answer)) = placed.get(index) else { continue };
            canvas.dot(at, radii[index].max(7.0), "none", COLOURS[1], "");
            canvas.haloed(at, &mark, 3);
            canvas.text((12.0, bottom + 9.0), "start", &format!("{key}: {}", answer.label), 68);
            bottom += 16.0;
        }
        let caption = format!(
            "The {} commonest answers, with similar ones close together. Area shows how often each was given, and any shading how often the chosen model expects it.",
            answers.len()
        );
        Self::new("map", caption, canvas, bottom + 4.0)
    }
}
