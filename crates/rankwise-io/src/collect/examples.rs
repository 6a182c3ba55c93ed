//! The first row in words, which is the check that a person can make at a glance.

use super::answers::{Answers, Form};
use crate::error::{SHOWN, shorten};
use rankwise_data::{Dataset, Kind};

/// More blocks than this would bury the rest of the line.
const BLOCKS_SHOWN: usize = 2;

/// One block's entries, and what they are.
type OwnedPart = (Vec<(u32, u32)>, Form);

/// The first answer, and if that only ties items, the first that prefers one.
#[derive(Debug, Default)]
pub(super) struct Examples {
    answers: Vec<(u64, Vec<OwnedPart>)>,
    pub(super) is_complete: bool,
}

impl Examples {
    /// Looks at the last of `answers`.
    pub(super) fn offer(&mut self, answers: &Answers, n_blocks: usize) {
        let last = answers.heads.len() - 1;
        let only_ties = answers.parts(last, n_blocks).all(|part| {
            let positions = || part.entries.iter().map(|&(_, position)| position);
            part.form != Form::Compared
                && part.entries.len() != 1
                && positions().min() == positions().max()
        });
        if self.answers.is_empty() || !only_ties {
            let parts =
                answers.parts(last, n_blocks).map(|part| (part.entries.to_vec(), part.form));
            self.answers.push((answers.heads[last].line, parts.collect()));
        }
        self.is_complete = !only_ties;
    }

    /// `name` gives an item of a block, unless it was left out. `place` says where a line is.
    pub(super) fn spell<'a>(
        &self,
        name: impl Fn(usize, u32) -> Option<&'a str>,
        place: impl Fn(u64) -> String,
        shows_gaps: bool,
    ) -> String {
        let spell_answer = |(line, parts): &(u64, Vec<OwnedPart>)| {
            let blocks = parts.iter().enumerate().map(|(block, (entries, form))| {
                spell_part(entries, *form, |item| name(block, item), shows_gaps)
            });
            format!("{}: {}", place(*line), join_blocks(blocks))
        };
        self.answers.iter().map(spell_answer).collect::<Vec<_>>().join("; ")
    }
}

/// The first record of a data set that was read whole.
pub(crate) fn first_record(data: &Dataset) -> String {
    let Some(first) = data.judges().first() else { return String::new() };
    let blocks = data.blocks().iter().map(|block| {
        let row = block.rows().row(first.row);
        let name = |item: u32| Some(block.items()[item as usize].as_str());
        if row.kind() == Kind::Pairs {
            return spell_part(&row.pairs().collect::<Vec<_>>(), Form::Compared, name, false);
        }
        let groups = row.groups();
        let entries =
            groups.flat_map(|(at, group)| group.iter().map(move |&item| (item, at as u32)));
        spell_part(&entries.collect::<Vec<_>>(), Form::Ranked, name, true)
    });
    format!("answer 1: {}", join_blocks(blocks))
}

fn join_blocks(blocks: impl Iterator<Item = String>) -> String {
    let mut spelt: Vec<String> = blocks.filter(|words| !words.is_empty()).collect();
    if spelt.is_empty() {
        return "nothing".into();
    }
    if spelt.len() > BLOCKS_SHOWN {
        spelt.truncate(BLOCKS_SHOWN);
        spelt.push("…".into());
    }
    spelt.join(" | ")
}

fn spell_part<'a>(
    entries: &[(u32, u32)],
    form: Form,
    name: impl Fn(u32) -> Option<&'a str>,
    shows_gaps: bool,
) -> String {
    // Each name with the sign that goes before it.
    let mut words: Vec<(&str, &str)> = Vec::new();
    if form != Form::Compared {
        let mut previous = None;
        for (index, &(item, position)) in entries.iter().enumerate() {
            let Some(name) = name(item) else { continue };
            let is_tied = previous == Some(position);
            while shows_gaps && !is_tied && words.len().max(index) < position as usize {
                words.push((" > ", "?"));
            }
            words.push((if is_tied { " = " } else { " > " }, name));
            previous = Some(position);
        }
    } else if let Some(layers) = layers(entries) {
        for layer in layers {
            let names = layer.into_iter().filter_map(&name).enumerate();
            words.extend(names.map(|(index, name)| (if index == 0 { " > " } else { ", " }, name)));
        }
    } else {
        for (winner, loser) in entries.iter().filter_map(|&(a, b)| name(a).zip(name(b))) {
            words.extend([(", ", winner), (" > ", loser)]);
        }
    }

    let mut text = String::new();
    for (index, (sign, name)) in words.into_iter().enumerate().take(SHOWN + 1) {
        text.push_str(if index == 0 { "" } else { sign });
        text.push_str(&if index == SHOWN { "…".into() } else { shorten(name) });
    }
    text
}

/// The best, the others and the worst, if that is all that the comparisons say.
fn layers(pairs: &[(u32, u32)]) -> Option<[Vec<u32>; 3]> {
    let (best, _) = *pairs.first()?;
    let (_, worst) = *pairs.last()?;
    let beaten = pairs.iter().filter(|&&(winner, loser)| winner == best && loser != worst);
    let middle: Vec<u32> = beaten.map(|&(_, loser)| loser).collect();
    let fits = pairs.len() == 2 * middle.len() + 1
        && pairs.iter().all(|&(winner, loser)| winner == best || loser == worst);
    fits.then(|| [vec![best], middle, vec![worst]])
}
