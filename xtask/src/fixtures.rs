//! Files that are made from a seed.

use crate::shell::root;
use anyhow::{Context as _, Result, ensure};
use rand::RngExt;
use rankwise::io::{ReadOptions, Source};
use rankwise::model::{Context, Family, Parameters, Sampler};

const WAYS: [&str; 6] = ["Walk", "Bicycle", "Bus", "Train", "Car", "Car share"];
/// Each group's district, the ages in it, and its worths.
const GROUPS: [(&str, std::ops::Range<u32>, [f64; 6]); 2] = [
    ("Centre", 19..55, [7.0, 12.0, 3.0, 5.0, 0.7, 1.0]),
    ("Suburb", 30..75, [0.8, 1.5, 2.0, 6.0, 14.0, 4.0]),
];

/// 300 simulated commuters in two groups, a fifth of whom rank only their top three.
fn survey() -> Result<String> {
    let (ctx, mut text) = (Context::new(2026), format!("id,District,Age,{}\n", WAYS.join(",")));
    let mut rng = ctx.stream(0);
    for id in 1..=300 {
        let group = usize::from(rng.random_bool(0.4));
        let (_, ages, worths) = GROUPS[group].clone();
        let model = rankwise::luce::PlackettLuce::default()
            .build(WAYS.len(), &Parameters::new(None, worths.to_vec()))?;
        let (drawn, depth) = (
            model.sample(1, Sampler::Auto, &ctx.fork(id))?.rankings,
            if rng.random_bool(0.2) { 3 } else { 6 },
        );
        let cells: Vec<String> = drawn
            .as_flat()
            .iter()
            .map(|&rank| if rank < depth { (rank + 1).to_string() } else { String::new() })
            .collect();
        let district = GROUPS[if rng.random_bool(0.85) { group } else { 1 - group }].0;
        text += &format!("{id},{district},{},{}\n", rng.random_range(ages), cells.join(","));
    }
    Ok(text)
}

fn picture(survey: &str) -> Result<String> {
    let (data, _) = rankwise::io::read(Source::bytes("survey", survey), &ReadOptions::default())?;
    let page = rankwise::analyze(&data, &Context::default())?.report("", &[]);
    Ok(format!(
        "{}\n",
        page.plots()
            .find(|plot| plot.name() == "cluster-profiles")
            .context("the survey has no clusters")?
            .svg()
    ))
}

pub(crate) fn write(check: bool) -> Result<()> {
    let survey = survey()?;
    for (name, text) in [
        ("docs/cluster-profiles.svg", picture(&survey)?),
        ("fixtures/simulated-survey.csv", survey),
    ] {
        if check {
            ensure!(
                std::fs::read_to_string(root().join(name))? == text,
                "{name} is out of date; run cargo xtask fixtures"
            );
        } else {
            std::fs::write(root().join(name), text)?;
        }
    }
    println!("fixtures: up to date");
    Ok(())
}
