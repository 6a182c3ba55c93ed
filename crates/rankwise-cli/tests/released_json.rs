//! Programs that read a released version's `--json` output keep working.

mod common;

use common::{Desk, root};
use serde_json::{Value, json};
use std::mem::discriminant;

/// Keys that hold sentences, whose wording may change.
const PROSE: [&str; 4] = ["notes", "findings", "left_out", "losses"];

/// Keys whose values come from a fixed list that programs match on.
const ENUMERATED: [&str; 8] =
    ["read_as", "unranked", "reason", "stop", "distance", "model", "measure", "part"];

/// Optimisers and the order of sums may move the last digits.
const TOLERANCE: f64 = 1e-6;

/// How much of a released value must stay.
#[derive(Clone, Copy, PartialEq)]
enum Promise {
    Value,
    /// Its keys, types and enumerated words, where random draws or a search decide the rest.
    Shape,
}

/// The places at which `now` breaks the promise. New keys break none.
fn breaks(then: &Value, now: &Value, place: &str, promise: Promise) -> Vec<String> {
    let key = place.rsplit('/').next().unwrap();
    let holds = match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            let of_field = |(key, value): (&String, &Value)| match now.get(key) {
                Some(found) => breaks(value, found, &format!("{place}/{key}"), promise),
                None => vec![format!("{place}/{key} is gone")],
            };
            return then.iter().flat_map(of_field).collect();
        }
        (Value::Array(_), Value::Array(_)) if PROSE.contains(&key) => true,
        (Value::Array(then), Value::Array(now)) if promise == Promise::Shape => {
            let pairs = then.iter().zip(now);
            let mut found: Vec<String> =
                pairs.flat_map(|(then, now)| breaks(then, now, place, promise)).collect();
            if now.is_empty() && !then.is_empty() {
                found.push(format!("{place} is empty"));
            }
            return found;
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            let pairs = then.iter().zip(now);
            return pairs.flat_map(|(then, now)| breaks(then, now, place, promise)).collect();
        }
        (Value::String(_), _) if ENUMERATED.contains(&key) => then == now,
        (Value::Number(then), Value::Number(now)) => {
            let [before, after] = [then, now].map(|number| number.as_f64().unwrap());
            let is_near = (before - after).abs() <= TOLERANCE * before.abs().max(1.0);
            let stays_whole = then.is_f64() || !now.is_f64();
            stays_whole && (is_near || promise == Promise::Shape)
        }
        _ if promise == Promise::Shape => discriminant(then) == discriminant(now),
        _ => then == now,
    };
    if holds { Vec::new() } else { vec![format!("{place} was {then}, and is {now}")] }
}

#[test]
fn every_command_keeps_its_released_keys_and_values() {
    let folder = root().join("fixtures/json");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let desk = Desk::new();
    for name in ["answers.csv", "blocks.csv", "counted.csv", "ratios.csv"] {
        desk.write(name, &read(name));
    }
    // Later lines use the models that earlier ones save.
    for line in read("0.1.0.jsonl").lines() {
        let snapshot: Value = serde_json::from_str(line).unwrap();
        let command = snapshot["command"].as_str().unwrap();
        let promise =
            if snapshot["is_determined"] == true { Promise::Value } else { Promise::Shape };
        let found = breaks(&snapshot["output"], &desk.json(command), "", promise);
        assert!(found.is_empty(), "{command}: {found:#?}");
    }
}

#[test]
fn the_comparison_notices_each_kind_of_break() {
    let then = json!({"stop": "budget", "cost": 2.0, "rows": [{"line": 1}]});
    let count = |now: Value, promise| breaks(&then, &now, "", promise).len();
    let changed = json!({"stop": "budget", "cost": 3.0, "rows": [{"line": 2}], "new": 1});
    assert_eq!(count(changed.clone(), Promise::Shape), 0);
    assert_eq!(count(changed, Promise::Value), 2);
    assert_eq!(count(json!({"stop": "spent", "cost": "2", "rows": [{}]}), Promise::Shape), 3);
    assert_eq!(count(json!({"stop": "budget", "rows": [{"line": 1.5}]}), Promise::Shape), 2);
}
