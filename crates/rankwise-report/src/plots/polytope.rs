use super::scatter::{bubbles, fitted, label};
use super::{Answer, Plot};
use crate::svg::{Canvas, WIDTH};

/// A corner of the permutohedron from each item's rank, turned so that no two corners overlap. The
/// third coordinate is the depth.
fn corner(ranks: &[u32]) -> [f64; 3] {
    let poles: &[[f64; 3]] = match ranks.len() {
        3 => &[[0.0, 1.0, 0.0], [-0.866, -0.5, 0.0], [0.866, -0.5, 0.0]],
        _ => &[[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]],
    };
    let [x, y, z] = [0, 1, 2].map(|axis| {
        -poles.iter().zip(ranks).map(|(pole, &rank)| pole[axis] * f64::from(rank)).sum::<f64>()
    });
    let ((yaw_sin, yaw_cos), (pitch_sin, pitch_cos)) = if ranks.len() == 3 {
        ((0.0, 1.0), (0.0, 1.0))
    } else {
        (0.52f64.sin_cos(), 0.22f64.sin_cos())
    };
    let depth = z * yaw_cos - x * yaw_sin;
    [
        x * yaw_cos + z * yaw_sin,
        y * pitch_cos - depth * pitch_sin,
        y * pitch_sin + depth * pitch_cos,
    ]
}

impl Plot {
    /// Every ranking of 3 or 4 items, as each item's rank from 0, joined where they differ by one
    /// adjacent swap. `None` for other numbers of items.
    pub fn polytope(names: &[String], rankings: &[(Vec<u32>, Answer)]) -> Option<Self> {
        let n = names.len();
        if !(3..=4).contains(&n) || rankings.iter().any(|ranking| ranking.0.len() != n) {
            return None;
        }
        let (height, corners) = (
            if n == 3 { 250.0 } else { 410.0 },
            rankings.iter().map(|ranking| corner(&ranking.0)).collect::<Vec<_>>(),
        );
        let (mut canvas, place) = (
            Canvas::default(),
            fitted(corners.iter().map(|corner| [corner[0], corner[1]]), height),
        );
        let at = |index: usize| place([corners[index][0], corners[index][1]]);
        for (a, b) in (0..rankings.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if rankings[a].0.iter().zip(&rankings[b].0).map(|(x, y)| x.abs_diff(*y)).sum::<u32>()
                == 2
            {
                let behind = corners[a][2] + corners[b][2] < -1.0;
                canvas.line(at(a), at(b), if behind { "#d5d5d5" } else { "#777" }, 1.0);
            }
        }
        let radii = bubbles(
            &mut canvas,
            &rankings
                .iter()
                .enumerate()
                .map(|(index, ranking)| (at(index), &ranking.1))
                .collect::<Vec<_>>(),
            14.0,
            height,
        );
        // Initials where they differ, and otherwise numbers.
        let mut codes: Vec<String> = names
            .iter()
            .map(|name| {
                name.chars()
                    .find(|c| c.is_alphanumeric())
                    .map_or_else(String::new, |c| c.to_uppercase().collect())
            })
            .collect();
        if (0..n).any(|a| codes[a].is_empty() || codes[..a].contains(&codes[a])) {
            codes = (1..=n).map(|number| number.to_string()).collect();
        }
        let spelt = |ranks: &[u32]| {
            (0..n as u32)
                .filter_map(|rank| Some(codes[ranks.iter().position(|&own| own == rank)?].as_str()))
                .collect::<String>()
        };
        let labels: Vec<String> = rankings.iter().map(|ranking| spelt(&ranking.0)).collect();
        label(
            &mut canvas,
            labels.iter().enumerate().map(|(index, text)| (at(index), radii[index], text.as_str())),
            8,
        );
        for (item, (code, name)) in codes.iter().zip(names).enumerate() {
            canvas.text(
                (20.0 + WIDTH / 2.0 * (item % 2) as f64, height + 22.0 + 15.0 * (item / 2) as f64),
                "start",
                &format!("{code} = {name}"),
                30,
            );
        }
        let caption = "Every possible ranking, best first, joined to those one swap away. Area shows how often each was given, with a partial answer shared among those it allows, and shade how often the chosen model expects it.";
        Some(Self::new("polytope", caption.into(), canvas, height + 48.0))
    }
}
