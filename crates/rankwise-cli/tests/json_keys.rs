//! The manual's page on JSON lists the keys that the commands print, no more and no fewer.

mod common;

use common::{Desk, SURVEY, root};
use serde_json::Value;
use std::collections::BTreeSet;

fn collect_keys(value: &Value, keys: &mut BTreeSet<String>) {
    keys.extend(value.as_object().into_iter().flat_map(|object| object.keys().cloned()));
    let fields = value.as_object().into_iter().flat_map(|object| object.values());
    fields.chain(value.as_array().into_iter().flatten()).for_each(|own| collect_keys(own, keys));
}

#[test]
fn printed_and_documented_keys_are_the_same() {
    let (desk, mut printed) = (Desk::new(), BTreeSet::new());
    desk.write("small.csv", "A,B,C,count\n1,2,3,9\n2,1,3,4\n,,,1\n3,2,1,2\n");
    desk.write("ratios.csv", ",A,B,C\nA,1,3,5\nB,,1,3\nC,,,1\n");
    for line in [
        "analyze small.csv",
        "describe SURVEY --by District --chi-squared --projections",
        "consensus fixtures/big-four.csv --bootstrap 5",
        "fit small.csv --model plackett-luce --covariance --goodness-of-fit 3",
        "fit SURVEY --clusters 1..2 --algorithm sem-gibbs --iterations 20 --bootstrap 2 --save mixture.json",
        "fit SURVEY --model plackett-luce --covariates Age --save logit.json",
        "predict mixture.json SURVEY",
        "predict logit.json SURVEY",
        "sample mixture.json",
        "divergence mixture.json mixture.json",
        "label-rank SURVEY --covariates Age --neighbors 5 --predict SURVEY",
        "distance small.csv",
        "count --items 3",
        "count --items 3 --at 1 --draws 2",
        "convert small.csv --to ranks --output out.csv",
        "ahp ratios.csv",
    ] {
        collect_keys(&desk.json(&line.replace("SURVEY", SURVEY)), &mut printed);
    }
    let page = std::fs::read_to_string(root().join("docs/json.md")).unwrap();
    let cells = page.lines().filter_map(|line| line.strip_prefix('|')?.split('|').nth(1));
    let quoted = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let is_key = |word: &&str| !word.starts_with(['-', '"']);
    let documented: BTreeSet<String> = quoted.filter(is_key).map(String::from).collect();
    let differing: Vec<_> = printed.symmetric_difference(&documented).collect();
    assert!(differing.is_empty(), "{differing:?}");
}
