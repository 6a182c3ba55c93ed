//! The files of `fixtures/reading` and `fixtures/data`, through the command line.

mod common;

use common::{Desk, root};
use serde_json::{Value, json};

/// What `describe --json` prints, or the refusal, and the notices.
fn describe(file: &str, flags: &[&str]) -> (Option<Value>, String) {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_rankwise"));
    let path = root().join("fixtures/reading").join(file);
    let output = command.arg("describe").arg(path).args(flags).arg("--json").output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{file} {flags:?}: {output:?}");
    (serde_json::from_slice(&output.stdout).ok(), String::from_utf8(output.stderr).unwrap())
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|entry| entry.as_str().unwrap()).collect()
}

#[track_caller]
fn assert_wins(found: &Value, case: &Value) {
    let (items, expected) = (strings(&found["items"]), strings(&case["items"]));
    assert_eq!(items.len(), expected.len(), "{case}: {items:?}");
    let index = |name: &str| items.iter().position(|item| *item == name).expect(name);
    for (row, winner) in expected.iter().enumerate() {
        for (column, loser) in expected.iter().enumerate().filter(|&(column, _)| column != row) {
            let wins = found["pairs"][index(winner)][index(loser)].as_f64();
            assert_eq!(wins, case["wins"][row][column].as_f64(), "{case}: {winner} over {loser}");
        }
    }
}

#[test]
fn each_file_gives_its_wins_or_names_the_flags_that_do() {
    let cases = std::fs::read_to_string(root().join("fixtures/reading/expected.jsonl")).unwrap();
    assert_eq!(cases.lines().count(), 39);
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let file = case["file"].as_str().unwrap();
        let flags = strings(&case["args"]);
        let (plain, message) = describe(file, &[]);
        if let Some(words) = case["refused"].as_str() {
            assert!(plain.is_none() && message.contains(words), "{file}: {message}");
            continue;
        }
        assert!(message.contains(case["notice"].as_str().unwrap_or("")), "{file}: {message}");
        if case["wins"].is_null() {
            continue;
        }
        let (stated, refusal) = describe(file, &flags);
        assert_wins(&stated.expect(&refusal), &case);
        if let Some(plain) = plain {
            assert_wins(&plain, &case);
            continue;
        }
        assert_eq!(case["plain"], "read-or-refused", "{file}: {message}");
        assert!(flags.iter().all(|flag| message.contains(flag)), "{file}: {message}");
    }
}

#[test]
fn the_reading_line_spells_out_the_first_row() {
    for (file, flags, words) in [
        ("qualtrics-random-blocks.csv", &[][..], "line 4: South > North = East > West"),
        ("best-worst.csv", &[], "line 2: Juice > Coffee, Milk > Tea"),
        (
            "league-items-in-rows.csv",
            &["--transpose"],
            "column season 2021: South > East > North > West",
        ),
        ("election.blt", &[], "line 2: Coffee > Juice"),
    ] {
        let (found, message) = describe(file, flags);
        assert_eq!(found.unwrap()["input"]["first_row"], words);
        assert!(message.lines().next().unwrap().ends_with(words), "{message}");
    }
}

#[test]
fn each_comparison_counts_once_however_a_judge_repeats_it() {
    let desk = Desk::new();
    let file = std::fs::read_to_string(root().join("fixtures/reading/judge-repeats-pairs.csv"));
    desk.write("pairs.csv", &file.unwrap());
    let saved = std::fs::read_to_string(root().join("fixtures/data/repeated-pairs.json"));
    desk.write("saved.json", &saved.unwrap());
    // 10 of the 12 rows agree with Tea > Coffee > Juice, and each speaks of one of the 3 pairs.
    for input in
        ["pairs.csv", "pairs.csv --pairs one-ranking", "pairs.csv --bootstrap 2", "saved.json"]
    {
        let found = desk.json(&format!("consensus {input}"));
        assert_eq!(found["cost"], 2, "{input}");
        assert!((found["tau_x"].as_f64().unwrap() - 8.0 / 36.0).abs() < 1e-12, "{input}: {found}");
    }
    let fit = |input: &str| {
        desk.json(&format!("fit {input} --model plackett-luce"))["log_likelihood"].clone()
    };
    assert_eq!(fit("pairs.csv"), fit("pairs.csv --ignore judge"));
    let difference = fit("pairs.csv").as_f64().unwrap()
        - fit("saved.json --pairs independent").as_f64().unwrap();
    assert!(difference.abs() < 1e-9);
    assert!(desk.refusal("fit pairs.csv --pairs one-ranking", 1).contains("--pairs independent"));
}

#[test]
fn data_saved_by_the_first_release_are_written_back_unchanged() {
    let desk = Desk::new();
    let files: Vec<_> = std::fs::read_dir(root().join("fixtures/data")).unwrap().collect();
    assert_eq!(files.len(), 5);
    for file in files {
        let saved = std::fs::read_to_string(file.unwrap().path()).unwrap();
        assert_eq!(desk.write("saved.json", &saved).text("convert saved.json --to json"), saved);
    }
}

#[test]
fn flags_that_do_not_apply_are_bad_usage() {
    let desk = Desk::new();
    desk.write("ranks.csv", "A,B,C\n1,2,3\n2,1,3\n");
    desk.write("sides.csv", "a,b,winner\nX,Y,X\nY,Z,Z\n");
    for (line, words) in [
        ("ranks.csv --pairs independent", "--pairs applies only"),
        ("ranks.csv --layout ranks --lowest-best", "--lowest-best applies only"),
        ("sides.csv --lowest-best", "--lowest-best applies only"),
        ("sides.csv --column victor=a", "ROLE=NAME"),
        ("sides.csv --column first=c", "no column \"c\""),
        ("sides.csv --column first=a --column first=b", "twice"),
        ("sides.csv --column first=a --column second=a", "two roles"),
        ("sides.csv --column first=a --column best=b", "do not go together"),
        ("sides.csv --layout ranks --column first=a", "do not fit --layout ranks"),
        ("sides.csv --transpose --column first=a", "names only the item"),
    ] {
        let message = desk.refusal(&format!("consensus {line}"), 2);
        assert!(message.contains(words), "{line}: {message}");
    }
}

#[test]
fn a_report_on_matches_does_not_crown_a_team_with_one_match() {
    let desk = Desk::new();
    let matches = "Lucky,South,1,0\n".to_owned()
        + &"North,South,2,0\nNorth,East,1,0\nSouth,East,3,1\nSouth,North,1,1\n".repeat(6)
        + "Far,Away,1,0\n";
    desk.write("matches.csv", &format!("home,away,home_score,away_score\n{matches}"));
    let found = desk.json("analyze matches.csv");
    assert_eq!(
        found["consensus"]["ordering"],
        json!(["North", "Lucky", "South", "East", "Far", "Away"])
    );
    let findings = found["findings"].to_string();
    for words in
        ["in 20 of the 20 comparisons", "say nothing: Far, Away", "say little (Lucky, Far, Away)"]
    {
        assert!(findings.contains(words), "{findings}");
    }
    assert_eq!(found["consensus"]["bootstrap"]["rank_intervals"][4], json!([1, 6]));
}
