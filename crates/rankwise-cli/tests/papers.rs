//! Outputs that the peers' papers show, against values worked out by hand.

mod common;

use common::{Desk, SURVEY};
use serde_json::{Value, json};

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-7, "{found} is not {expected}");
}

#[test]
fn theta_at_the_reversed_centre_is_negative_and_can_be_saved() {
    let desk = Desk::new();
    desk.write("a.csv", "A,B,count\n1,2,8\n2,1,2\n");
    let found = desk.json("fit a.csv --center B,A --allow-negative --covariance --save m.json");
    assert_near(&found["components"][0]["parameters"][0], -4f64.ln());
    assert_near(&found["covariances"][0][0][0], 1.0 / 8.0 + 1.0 / 2.0);
    assert_near(&desk.json("predict m.json a.csv")["judges"][0]["log_probability"], 0.8f64.ln());
}

#[test]
fn held_parameters_leave_only_the_centre_and_a_start_can_trap_a_local_search() {
    let desk = Desk::new();
    desk.write("a.csv", "A,B,C,count\n1,2,3,4\n3,1,2,3\n2,3,1,2\n");
    let held = desk.json("fit a.csv --theta 0.6931471805599453");
    assert_eq!(
        (&held["components"][0]["center"], &held["n_parameters"]),
        (&json!(["A", "B", "C"]), &json!(0))
    );
    assert_near(&held["log_likelihood"], -10.0 * 2f64.ln() - 9.0 * (21f64 / 8.0).ln());
    let local = desk.json("fit a.csv --search adjacent --start-at B,C,A");
    assert_eq!(local["components"][0]["center"], json!(["B", "C", "A"]));
}

#[test]
fn holding_theta_at_its_estimate_loses_nothing() {
    let desk = Desk::new();
    desk.text("sample --model mallows-hamming --items 30 --theta 1 --draws 100 --output a.csv");
    let free = desk.json("fit a.csv --model mallows-hamming");
    let theta = &free["components"][0]["parameters"][0];
    let held =
        desk.json(&format!("fit a.csv --model mallows-hamming --theta {theta} --effort 0.1"));
    assert_near(&held["log_likelihood"], free["log_likelihood"].as_f64().unwrap());
}

#[test]
fn a_divergence_sees_how_blocks_go_together() {
    let model = |second: [[&str; 2]; 2]| {
        let part = |center| json!({ "center": center, "parameters": [3f64.ln()] });
        let cluster =
            |first, second| json!({ "weight": 0.5, "blocks": [part(first), part(second)] });
        json!({
            "format": "rankwise-model", "version": 1, "model": "mallows-kendall",
            "blocks": [{ "name": "P", "items": ["A", "B"] }, { "name": "Q", "items": second[0] }],
            "components": [cluster(["A", "B"], second[0]), cluster(["B", "A"], second[1])],
        })
        .to_string()
    };
    let desk = Desk::new();
    desk.write("p.json", &model([["X", "Y"], ["Y", "X"]]))
        .write("q.json", &model([["Y", "X"], ["X", "Y"]]));
    let found = desk.json("divergence p.json q.json");
    // The blocks agree with probability 5/8 under one model, and 3/8 under the other.
    assert_near(&found["divergence"], (5f64 / 3.0).ln() / 4.0);
    assert_near(&found["blocks"][1]["divergence"], 0.0);
}

#[test]
fn lee_and_yus_distance_around_a_centre_is_symmetric() {
    let desk = Desk::new();
    desk.write("a.csv", "A,B,C\n1,2,3\n3,1,2\n");
    let found = desk.json(
        "distance a.csv --distance weighted-footrule --position-weights 1,10,100 --center C,A,B",
    );
    assert_eq!(found["distances"], json!([[0, 121], [121, 0]]));
}

#[test]
fn a_chain_is_plotted_and_timed() {
    let desk = Desk::new();
    let line = format!(
        "fit {SURVEY} --clusters 1..2 --algorithm sem-gibbs --iterations 30 --burn-in 5 --svg plots --timings --json"
    );
    let output = desk.command(&line).output().unwrap();
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(found["chain"]["trace"].as_array().unwrap().len(), 25);
    let marks =
        |name: &str, tag: &str| desk.read(&format!("plots/{name}.svg")).matches(tag).count();
    assert_eq!((marks("criterion", "<circle"), marks("memberships", "<circle")), (2, 2));
    assert_eq!(marks("rand-index", "stroke=\"#0072b2\""), 24);
    let phases = String::from_utf8(output.stderr).unwrap();
    for phase in ["reading", "fitting mallows-kendall with 2 clusters", "scoring", "total"] {
        assert!(phases.contains(&format!(" s  {phase}")), "{phases}");
    }
}

#[test]
fn the_logits_covariance_holds_its_standard_errors() {
    let found = Desk::new()
        .json(&format!("fit {SURVEY} --model plackett-luce --covariates Age --covariance"));
    let errors = found["components"][0]["standard_errors"].as_array().unwrap();
    assert_eq!(errors.len(), 10);
    for (index, error) in errors.iter().enumerate() {
        assert_near(&found["covariances"][0][index][index], error.as_f64().unwrap().powi(2));
    }
}
