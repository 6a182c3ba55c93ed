//! Saved models of every released format keep their meaning.

mod common;

use common::{Desk, SURVEY};
use rankwise::SavedModel;
use serde_json::{Map, Value};

#[test]
fn every_kept_model_opens_whole() {
    let desk = Desk::new();
    let expected: Map<String, Value> =
        serde_json::from_str(&desk.read("fixtures/models/expected.json")).unwrap();
    let mut families = Vec::new();
    for (name, case) in &expected {
        let file = format!("fixtures/models/{name}");
        let model = SavedModel::from_json(&desk.read(&file)).unwrap();
        assert_eq!(model.to_json().unwrap(), desk.read(&file), "{name}");
        let found =
            desk.json(&format!("predict {file} fixtures/{}", case["data"].as_str().unwrap()));
        let value = found.pointer(case["pointer"].as_str().unwrap()).and_then(Value::as_f64);
        assert!(
            (value.unwrap() - case["value"].as_f64().unwrap()).abs() < 1e-6,
            "{name}: {value:?}"
        );
        families.push(model.family().to_owned());
    }
    for family in rankwise::families(Default::default()).unwrap().iter().map(|own| own.name()) {
        assert!(families.iter().any(|own| own == family), "no model of {family} is kept");
    }
}

#[test]
fn a_saved_fit_scores_its_data_as_the_fit_did_in_any_column_order() {
    let desk = Desk::new();
    let reversed: String = desk
        .read(SURVEY)
        .lines()
        .map(|line| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n")
        .collect();
    desk.write("reversed.csv", &reversed);
    for options in ["--model gmm-cayley", "--model plackett-luce --clusters 2 --noise"] {
        let fit = desk.json(&format!("fit {SURVEY} {options} --save model.json"));
        let scored = desk.json("predict model.json reversed.csv");
        let gap =
            fit["log_likelihood"].as_f64().unwrap() - scored["log_likelihood"].as_f64().unwrap();
        assert!(gap.abs() < 1e-8, "{options}: {gap}");
        assert_eq!(fit["n_parameters"], scored["n_parameters"]);
        assert!((fit["icl"].as_f64().unwrap() - scored["icl"].as_f64().unwrap()).abs() < 1e-7);
    }
}

#[test]
fn a_fit_is_not_saved_as_another_family() {
    let saved =
        SavedModel::from_json(&Desk::new().read("fixtures/models/mallows-kendall.json")).unwrap();
    let registry = rankwise::families(Default::default()).unwrap();
    let save = |name| {
        SavedModel::new(
            registry.get(name).unwrap(),
            Default::default(),
            saved.blocks().to_vec(),
            saved.fitted().clone(),
        )
    };
    assert!(save("mallows-kendall").is_ok() && save("mallows-cayley").is_err());
}

#[test]
fn a_damaged_or_later_model_is_refused() {
    let desk = Desk::new();
    let good = desk.read("fixtures/models/mallows-kendall.json");
    for (text, cause) in [
        (good.replace("\"version\": 1", "\"version\": 2"), "update rankwise"),
        (good.replacen("Walk", "Run", 1), "a centre must list"),
        (good.replace("\"weight\": 1.0", "\"weight\": 0.5"), "sum to 1"),
        (good[..100].into(), "not a model"),
    ] {
        let message = desk.write("model.json", &text).refusal("sample model.json", 1);
        assert!(message.contains(cause) && message.contains("model.json"), "{message}");
    }
}
