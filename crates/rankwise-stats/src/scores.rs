use rankwise_data::{Kind, Observation, Weighted};
use rankwise_model::{Model, Ranking};
use rankwise_perm::raw;

/// Each item's mean rank over the row's completions, less the middle rank. For pairs, it is half of
/// the item's losses less its wins, which is the same for a complete set of comparisons.
pub(crate) fn centred_ranks(row: Observation<'_>, out: &mut [f64]) {
    let (n, k) = (row.n_items() as f64, row.listed().len() as f64);
    let stretch = if row.kind().fixes_positions() { 1.0 } else { (n + 1.0) / (k + 1.0) };
    let score = |position: usize, size: usize| {
        (position as f64 + (size as f64 + 1.0) / 2.0) * stretch - (n + 1.0) / 2.0
    };
    let listed: f64 = row
        .groups()
        .map(|(position, group)| group.len() as f64 * score(position, group.len()))
        .sum();
    out.fill(if row.kind().fixes_positions() && k < n { -listed / (n - k) } else { 0.0 });
    row.groups().for_each(|(position, group)| {
        group.iter().for_each(|&item| out[item as usize] = score(position, group.len()))
    });
    if row.kind() == Kind::Pairs {
        let mut pairs: Vec<_> = row.pairs().collect();
        pairs.dedup();
        for (winner, loser) in pairs {
            out[winner as usize] -= 0.5;
            out[loser as usize] += 0.5;
        }
    }
}

/// The weighted sum of the rows' centred ranks, and of their squares.
pub(crate) fn score_sums(data: &Weighted<'_>) -> (Vec<f64>, f64) {
    let (mut sums, mut squares, mut own) =
        (vec![0.0; data.n_items()], 0.0, vec![0.0; data.n_items()]);
    for (row, weight) in data.iter() {
        centred_ranks(row, &mut own);
        sums.iter_mut().zip(&own).for_each(|(sum, score)| *sum += weight * score);
        squares += weight * own.iter().map(|score| score * score).sum::<f64>();
    }
    (sums, squares)
}

/// Each item's mean rank, from 1. An incomplete row gives its mean over its completions.
pub fn mean_ranks(data: &Weighted<'_>) -> Vec<f64> {
    let (middle, total) =
        ((data.n_items() as f64 + 1.0) / 2.0, data.total_weight().max(f64::MIN_POSITIVE));
    score_sums(data).0.iter().map(|sum| middle + sum / total).collect()
}

/// The ranking that stands for a model: its centre, or else the likeliest choice at each position.
pub fn modal_ranking(model: &dyn Model) -> Option<Ranking> {
    if let Some(center) = model.parameters().center {
        return Some(center.to_ranking());
    }
    let (n, stages) = (model.n_items(), model.stages()?);
    let (mut placed, mut factors, mut ranks) = (vec![false; n], vec![0.0; n], vec![0; n]);
    for depth in 0..n {
        stages.factors(&placed, depth, &mut factors);
        let next = (0..n)
            .rev()
            .filter(|&item| !placed[item])
            .max_by(|&a, &b| factors[a].total_cmp(&factors[b]))?;
        (placed[next], ranks[next]) = (true, depth as u32);
    }
    Some(raw::ranking(&ranks))
}
