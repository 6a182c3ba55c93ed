//! A finite maximum exists exactly when every item beats every other through some chain of wins.

use rankwise_model::{Kind, ModelError, Weighted};
use rankwise_partial::graph::strong_components;

struct Wins {
    beaten: Vec<Vec<u32>>,
    /// For an item that ends a top-k row: the items that it has failed to beat in every such row.
    /// It beats all the others, which would be too many arcs to list.
    all_but: Vec<Option<Vec<u32>>>,
}

impl Wins {
    fn new(data: &Weighted<'_>) -> Self {
        let n = data.n_items();
        let mut wins = Self { beaten: vec![Vec::new(); n], all_but: vec![None; n] };
        let mut beats = |a: u32, b: u32| {
            let known = &mut wins.beaten[a as usize];
            if known.len() > 32 || !known.contains(&b) {
                known.push(b);
            }
        };
        for (row, _) in data.iter() {
            row.pairs().for_each(|(a, b)| beats(a, b));
            let (mut above, mut end): (&[u32], usize) = (&[], 0);
            let unlisted = if row.kind() == Kind::Gaps { row.unlisted() } else { Vec::new() };
            for (position, group) in row.groups() {
                for &b in group {
                    above.iter().for_each(|&a| beats(a, b));
                    // Any unlisted item may fill a gap above, or one below.
                    unlisted.iter().filter(|_| position > end).for_each(|&other| beats(other, b));
                    unlisted
                        .iter()
                        .filter(|_| position - end < unlisted.len())
                        .for_each(|&other| beats(b, other));
                }
                (above, end) = (group, end + group.len());
            }
            for &last in
                above.iter().filter(|_| matches!(row.kind(), Kind::Top | Kind::Tied) && end < n)
            {
                wins.all_but[last as usize]
                    .get_or_insert_with(|| row.listed().to_vec())
                    .retain(|item| row.listed().contains(item));
            }
        }
        wins
    }

    fn successors(&self, item: usize) -> impl Iterator<Item = usize> {
        let rest = self.all_but[item].iter().flat_map(|spared| {
            (0..self.beaten.len() as u32).filter(|other| !spared.contains(other))
        });
        self.beaten[item].iter().copied().chain(rest).map(|other| other as usize)
    }
}

/// Which items are compared at all, or an error that names those without a finite worth.
pub(crate) fn compared_items(
    data: &Weighted<'_>,
    need_maximum: bool,
) -> Result<Vec<bool>, ModelError> {
    let (n, wins) = (data.n_items(), Wins::new(data));
    let (mut won, mut lost) = (vec![false; n], vec![false; n]);
    (0..n).for_each(|a| wins.successors(a).for_each(|b| (won[a], lost[b]) = (true, true)));
    let compared: Vec<bool> = won.iter().zip(&lost).map(|(won, lost)| won | lost).collect();
    let mut groups = strong_components(n, |item| wins.successors(item));
    groups.retain(|group| compared[group[0] as usize]);
    if groups.len() < 2 || !need_maximum {
        return Ok(compared);
    }
    let largest = groups.iter().map(Vec::len).max().filter(|&size| size > 1);
    if let Some(main) = groups.iter().position(|group| Some(group.len()) == largest) {
        groups.remove(main);
    }
    let mut faulty = groups.concat();
    faulty.sort_unstable();
    let list = |keep: &dyn Fn(usize) -> bool, what: &str| {
        let names: Vec<String> = faulty
            .iter()
            .map(|&item| item as usize)
            .filter(|&item| keep(item))
            .map(|item| data.item_name(item))
            .collect();
        let more = if names.len() > 20 {
            format!(" and {} more", names.len() - 20)
        } else {
            String::new()
        };
        (!names.is_empty())
            .then(|| format!("{}{more} {what}", names[..names.len().min(20)].join(", ")))
    };
    let parts = [
        list(&|item| !lost[item], "never lost"),
        list(&|item| !won[item], "never won"),
        list(
            &|item| won[item] && lost[item],
            "did not both win and lose against the rest, even indirectly",
        ),
    ];
    let reason = format!(
        "{}; leave them out with --ignore, or add a penalty such as --penalty 0.1",
        parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
    );
    let items = faulty.iter().map(|&item| data.item_name(item as usize)).collect();
    Err(ModelError::no_maximum(items, reason))
}
