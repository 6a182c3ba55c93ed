//! What scripts rely on: keys, exit statuses, pipes and repeatable output.

mod common;

use common::{Desk, SURVEY};
use serde_json::json;
use std::io::{Read, Write};
use std::process::Stdio;

const DRINKS: &str = "Tea,Coffee,Juice,count\n2,1,3,7\n1,3,2,4\n";

#[test]
fn the_json_keys_hold_values_worked_out_by_hand() {
    let desk = Desk::new();
    let found = desk.write("a.csv", DRINKS).json("consensus a.csv");
    assert_eq!(found["items"], json!(["Tea", "Coffee", "Juice"]));
    assert_eq!((&found["solutions"], &found["optimal"]), (&json!([[2, 1, 3]]), &json!(true)));
    for (key, value) in
        [("n_observations", 11.0), ("cost", 8.0), ("lower_bound", 8.0), ("tau_x", 17.0 / 33.0)]
    {
        assert!((found[key].as_f64().unwrap() - value).abs() < 1e-12, "{key}");
    }
    let found = desk.json("describe a.csv");
    assert!((found["mean_ranks"][0].as_f64().unwrap() - 18.0 / 11.0).abs() < 1e-12);
    assert_eq!(
        (found["pairs"][0][1].as_f64(), found["marginals"][2][2].as_f64()),
        (Some(4.0), Some(7.0))
    );

    let found = desk.json("fit a.csv");
    let (component, value) = (&found["components"][0], |key: &str| found[key].as_f64().unwrap());
    let q = (-component["parameters"][0].as_f64().unwrap()).exp();
    let likelihood = 8.0 * q.ln() - 11.0 * ((1.0 + q) * (1.0 + q + q * q)).ln();
    assert_eq!(component["center"], json!(["Coffee", "Tea", "Juice"]));
    assert_eq!((&found["model"], &found["exact"]), (&json!("mallows-kendall"), &json!(true)));
    assert_eq!((value("n_parameters"), component["weight"].as_f64()), (1.0, Some(1.0)));
    for (key, expected) in [
        ("log_likelihood", likelihood),
        ("aic", 2.0 - 2.0 * likelihood),
        ("bic", 11f64.ln() - 2.0 * likelihood),
    ] {
        assert!((value(key) - expected).abs() < 1e-9, "{key}");
    }
}

#[test]
fn bad_data_ends_with_status_1_and_names_the_place() {
    let desk = Desk::new();
    for (content, place) in [
        ("rank1,rank2,rank3\nA,B,C\nA,B,A\n", "line 3"),
        ("A,B,C\n1,2,3\n1,2,3,4\n2,1,3\n", "line 3"),
        ("A,B,count\n1,2,3\n2,1,-4\n", "line 3"),
        ("A,B,C\n1,2,3\n2,1,3\n3,1,2\n1,two,3\n", "line 5"),
        ("1,2,3\n3,1,2\n", "--layout"),
        ("", "empty"),
    ] {
        for command in ["consensus", "fit", "describe", "analyze"] {
            let message = desk.write("bad.csv", content).refusal(&format!("{command} bad.csv"), 1);
            assert!(message.contains("bad.csv") && message.contains(place), "{message}");
        }
    }
    desk.write("typo.csv", &desk.read(SURVEY).replacen("Centre", "Center", 1));
    let message = desk.refusal("fit typo.csv --model plackett-luce --covariates District", 1);
    assert!(message.contains("District=\"Center\""), "{message}");
    assert!(desk.refusal("consensus missing.csv", 1).contains("missing.csv"));
}

#[test]
fn a_flag_that_does_not_apply_ends_with_status_2() {
    let desk = Desk::new();
    desk.write("a.csv", DRINKS);
    for (line, flag) in [
        ("consensus a.csv --distance cayley --ties", "--ties"),
        ("fit a.csv --penalty 1", "--penalty"),
        ("fit a.csv --model isr --allow-negative", "--allow-negative"),
        ("fit a.csv --clusters 0", "--clusters"),
        ("describe a.csv --chi-squared", "--by"),
        ("describe a.csv --by Tea", "an item's ranks"),
        ("consensus a.csv --bootstrap 5 --top 4", "--top"),
        ("fit a.csv --allow-negative", "--center"),
        ("fit a.csv --clusters 2 --iterations 9", "sem-gibbs"),
        ("distance a.csv --against Tea", "all 3 items"),
        ("sample --items 4", "--theta"),
        ("convert a.csv --to ranks --output b.xlsx", ".csv"),
        ("divergence fixtures/models/isr.json fixtures/models/isr.json --draws 9", "--draws"),
        ("convert a.csv --to ranks --output a.csv", "a.csv"),
    ] {
        assert!(desk.refusal(line, 2).contains(flag), "{line}");
    }
    assert_eq!(desk.read("a.csv"), DRINKS);
}

#[test]
fn threads_do_not_change_the_output() {
    let desk = Desk::new();
    for line in [
        format!("consensus {SURVEY} --bootstrap 50"),
        format!("fit {SURVEY} --model weighted-kendall --clusters 2"),
        format!("describe {SURVEY} --by District"),
        "sample --model mallows-cayley --items 30 --theta 1 --draws 5000".into(),
    ] {
        let on = |threads| desk.text(&format!("{line} --json --threads {threads}"));
        assert_eq!(on(1), on(3), "{line}");
    }
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let piped = |line| {
        desk.command(line)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let mut child = piped("convert - --to orderings");
    child.stdin.take().unwrap().write_all(DRINKS.as_bytes()).unwrap();
    let printed = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(printed.contains("Coffee,Tea,Juice,7"), "{printed}");

    let mut child = piped("sample --items 20 --theta 1 --draws 200000");
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn names_stay_text_in_terminals_and_spreadsheets() {
    let desk = Desk::new();
    desk.write("a.csv", "=1+1,\u{1b}[31mred,plain\n1,2,3\n2,1,3\n1,3,2\n");
    assert!(!desk.text("describe a.csv").contains('\u{1b}'));
    desk.text("convert a.csv --to ranks --output b.csv");
    assert!(!desk.read("b.csv").trim_start_matches(['\u{feff}', '"']).starts_with('='));
    assert_eq!(desk.json("describe b.csv")["items"][0], "=1+1");
}

#[test]
fn a_cluster_at_its_limit_is_flagged() {
    let found = Desk::new().json(&format!("fit {SURVEY} --clusters 3"));
    assert_eq!(found["components"][2]["parameters"][0].as_f64(), Some(20.0));
    assert!(found["notes"].to_string().contains("cluster 3 gives only its centre"));
}

#[test]
fn doubtful_readings_get_a_notice() {
    let desk = Desk::new();
    desk.write("a.csv", DRINKS).text("fit a.csv --save model.json");
    for (command, content, notice) in [
        ("describe", "A,B,C,weight\n1,2,3,600.5\n2,1,3,250\n", "fractional"),
        ("consensus", "A,B,C,D,E\n5,4,4,2,2\n4,4,3,2,1\n5,3,3,3,1\n", "--layout ratings"),
        ("consensus", "rank1,rank2,rank3\nNA,EU,Asia\nEU,NA,Asia\nAsia,EU,NA\n", "rename it"),
        ("consensus", "A,B,C,votes\n1,2,3,40\n2,1,3,2\n3,2,1,15\n", "--weights"),
        ("predict model.json", "Tea,Coffee\n2,1\n", "every row: Juice"),
    ] {
        let found = desk.write("b.csv", content).json(&format!("{command} b.csv"));
        assert!(found["input"]["notes"].to_string().contains(notice), "{found}");
        let clean = desk.json(&format!("{command} a.csv"));
        assert!(!clean["input"]["notes"].to_string().contains(notice), "{clean}");
    }
}

#[test]
fn counting_heeds_the_time_limit() {
    let message = Desk::new().refusal("count --items 1500 --at 500000 --time-limit 0.01", 1);
    assert!(message.contains("allow more time"), "{message}");
}

#[test]
fn a_perfect_fit_is_never_rejected() {
    let desk = Desk::new();
    desk.write("a.csv", "A,B,count\n1,2,70\n2,1,30\n");
    for model in ["mallows-kendall", "mallows-hamming", "plackett-luce", "isr"] {
        let found = desk.json(&format!("fit a.csv --model {model} --goodness-of-fit 99"));
        assert_eq!(found["goodness_of_fit"][0]["p_value"].as_f64(), Some(1.0), "{model}");
    }
}
