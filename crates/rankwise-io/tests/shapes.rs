//! Known preferences, written in every shape among distracting columns and under odd headings.
//!
//! A table with plain headings must be read, and rightly. One with odd headings must be read
//! rightly or refused, and must then be read rightly once the options state its shape.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rankwise_data::PairTable;
use rankwise_io::{Fault, Layout, ReadOptions, Role, Source, read, read_pair_tables};
use rankwise_perm::Stream;
use std::collections::BTreeMap;

const NAMES: [[&str; 7]; 3] = [
    ["Tea", "Coffee", "Juice", "Milk", "Water", "Cola", "Cider"],
    ["North End", "St. Mary's", "Über 04", "East, Upper", "西区", "Dock 7", "Old Town"],
    ["m-01", "m-02", "m-03", "m-04", "m-05", "m-06", "m-07"],
];
const ODD_HEADINGS: [&str; 12] = [
    "foo", "Spalte", "thing", "entry", "who", "x", "data", "value", "kolom", "zz top", "info",
    "misc",
];

/// For each winner and loser, how often.
type Wins = BTreeMap<(String, String), f64>;

struct Case {
    rng: Stream,
    items: Vec<&'static str>,
    is_odd: bool,
    odd_headings: Vec<&'static str>,
    /// Each column's heading and cells.
    columns: Vec<(String, Vec<String>)>,
    wins: Wins,
    /// What no table can show, and so must always be said.
    needed: ReadOptions,
    /// What states the shape in full.
    stated: ReadOptions,
}

impl Case {
    fn new(seed: u64, is_odd: bool) -> Self {
        let mut rng = Stream::new(seed, 0);
        let items = NAMES.choose(&mut rng).unwrap()[..rng.random_range(4..=7)].to_vec();
        let mut odd_headings = ODD_HEADINGS.to_vec();
        odd_headings.shuffle(&mut rng);
        let (needed, stated) = Default::default();
        Self {
            rng,
            items,
            is_odd,
            odd_headings,
            columns: Vec::new(),
            wins: Wins::new(),
            needed,
            stated,
        }
    }

    fn count(&mut self) -> usize {
        self.rng.random_range(12..40)
    }

    fn draw(&mut self, size: usize) -> Vec<&'static str> {
        let mut order = self.items.clone();
        order.shuffle(&mut self.rng);
        order.truncate(size);
        order
    }

    fn win(&mut self, winner: &str, loser: &str) {
        *self.wins.entry((winner.into(), loser.into())).or_default() += 1.0;
    }

    /// A random order of `size` items, counted as wins; with `above_rest`, over the other items too.
    fn order(&mut self, size: usize, above_rest: bool) -> Vec<&'static str> {
        let all = self.draw(self.items.len());
        for (place, winner) in all.iter().enumerate().take(size) {
            let below = if above_rest { &all[place + 1..] } else { &all[place + 1..size] };
            below.iter().for_each(|loser| self.win(winner, loser));
        }
        all[..size].to_vec()
    }

    fn complete_orders(&mut self) -> Vec<Vec<&'static str>> {
        (0..self.count()).map(|_| self.order(self.items.len(), false)).collect()
    }

    /// Adds a column, under an odd heading in an odd case, and returns that heading.
    fn column<T: ToString>(&mut self, heading: &str, cells: impl IntoIterator<Item = T>) -> String {
        let is_odd = self.is_odd && self.rng.random_bool(0.8);
        let heading = if is_odd { self.odd_headings.pop().unwrap() } else { heading };
        self.fixed_column(heading, cells);
        heading.into()
    }

    fn fixed_column<T: ToString>(&mut self, heading: &str, cells: impl IntoIterator<Item = T>) {
        self.columns
            .push((heading.into(), cells.into_iter().map(|cell| cell.to_string()).collect()));
    }

    fn role<T: ToString>(&mut self, role: Role, heading: &str, cells: impl IntoIterator<Item = T>) {
        let heading = self.column(heading, cells);
        self.stated.columns.push((role, heading));
    }

    /// Puts up to three columns that hold no preferences before or after the others.
    fn distract(&mut self) {
        let mut kinds: Vec<usize> = (0..9).collect();
        kinds.shuffle(&mut self.rng);
        for kind in kinds.into_iter().take(self.rng.random_range(0..4)) {
            let rng = &mut self.rng;
            let mut cell = |row: usize| match kind {
                0 => ("date", format!("2026-03-{:02}", rng.random_range(1..29))),
                1 => ("row", (row + 1).to_string()),
                2 => ("Age", rng.random_range(18..80).to_string()),
                3 => ("Town", ["Leeds", "York", "Bath"].choose(rng).unwrap().to_string()),
                4 => ("indoors", ["TRUE", "FALSE"].choose(rng).unwrap().to_string()),
                5 => (
                    "remark",
                    ["", "", "fine", "too long; too hot", "a > b?"]
                        .choose(rng)
                        .unwrap()
                        .to_string(),
                ),
                6 => ("temperature", format!("{:.2}", rng.random_range(-5.0..30.0))),
                7 => ("language", "en".into()),
                _ => ("token", format!("k{:x}", rng.random::<u32>())),
            };
            let (headings, cells): (Vec<&str>, Vec<String>) =
                (0..self.columns[0].1.len()).map(&mut cell).unzip();
            let at = if self.rng.random() { 0 } else { self.columns.len() };
            self.columns.insert(at, (headings[0].into(), cells));
        }
    }

    fn csv(&mut self) -> Vec<u8> {
        let separator = *b",;\t".choose(&mut self.rng).unwrap();
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        writer.write_record(self.columns.iter().map(|(heading, _)| heading)).unwrap();
        for row in 0..self.columns[0].1.len() {
            writer.write_record(self.columns.iter().map(|(_, cells)| &cells[row])).unwrap();
        }
        writer.into_inner().unwrap()
    }

    fn json_lines(&self) -> Vec<u8> {
        let value = |cell: &str| match cell.parse::<i64>() {
            Ok(number) => number.into(),
            Err(_) if cell.is_empty() => serde_json::Value::Null,
            Err(_) => cell.into(),
        };
        let line = |row: usize| {
            let fields =
                self.columns.iter().map(|(heading, cells)| (heading.clone(), value(&cells[row])));
            format!("{}\n", serde_json::Value::Object(fields.collect()))
        };
        (0..self.columns[0].1.len()).map(line).collect::<String>().into_bytes()
    }

    fn bytes(&mut self) -> Vec<u8> {
        match self.rng.random_range(0..6) {
            0 => self.json_lines(),
            1 => {
                let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
                archive.start_file("table.csv", zip::write::SimpleFileOptions::default()).unwrap();
                std::io::Write::write_all(&mut archive, &self.csv()).unwrap();
                archive.finish().unwrap().into_inner()
            }
            _ => self.csv(),
        }
    }
}

fn place_of(order: &[&str], item: &str) -> usize {
    order.iter().position(|other| *other == item).unwrap()
}

fn ranks(case: &mut Case) {
    let orders = case.complete_orders();
    let spellings: [fn(usize) -> String; 3] =
        [|rank| rank.to_string(), |rank| format!("#{rank}"), |rank| format!("Choice {rank}")];
    let spell = *spellings.choose(&mut case.rng).unwrap();
    for item in case.items.clone() {
        case.fixed_column(item, orders.iter().map(|order| spell(place_of(order, item) + 1)));
    }
    case.stated.layout = Some(Layout::Ranks);
}

fn ratings(case: &mut Case) {
    let orders = case.complete_orders();
    let lowest_best = case.rng.random();
    for item in case.items.clone() {
        let score = |place: usize| {
            if lowest_best { format!("1:0{place}.5") } else { format!("{}.5", 90 - 7 * place) }
        };
        case.fixed_column(item, orders.iter().map(|order| score(place_of(order, item))));
    }
    for options in [&mut case.needed, &mut case.stated] {
        options.layout = Some(Layout::Ratings);
        options.lowest_best = lowest_best;
        options.items = case.items.iter().map(|&item| item.into()).collect();
    }
}

fn positions(case: &mut Case) {
    let depth = case.rng.random_range(2..=case.items.len());
    let orders: Vec<_> = (0..case.count() + 20).map(|_| case.order(depth, true)).collect();
    let stem = *["rank", "Choice ", "Platz ", "pref_"].choose(&mut case.rng).unwrap();
    // Odd headings replace all or none: half a series would say that the rest are no positions.
    for place in 0..depth {
        let heading =
            if case.is_odd { ODD_HEADINGS[place].into() } else { format!("{stem}{}", place + 1) };
        case.fixed_column(&heading, orders.iter().map(|order| order[place]));
    }
    case.stated.layout = Some(Layout::Orderings);
}

fn lists(case: &mut Case) {
    let orders = case.complete_orders();
    case.column("ranking", orders.iter().map(|order| order.join(" > ")));
    case.stated.layout = Some(Layout::Orderings);
}

fn winner_and_loser(case: &mut Case) {
    let pairs: Vec<_> = (0..case.count()).map(|_| case.order(2, false)).collect();
    case.role(Role::Winner, "winner", pairs.iter().map(|pair| pair[0]));
    case.role(Role::Loser, "loser", pairs.iter().map(|pair| pair[1]));
    case.columns.shuffle(&mut case.rng);
}

/// Matches with their results: 0 if the first side wins, 1 if the second, and 2 for a draw.
fn matches(case: &mut Case, headings: [&str; 2]) -> Vec<(Vec<&'static str>, usize)> {
    let mut played = Vec::new();
    for index in 0..case.count() {
        let sides = case.draw(2);
        let result = if index < 3 { index } else { case.rng.random_range(0..3) };
        if result < 2 {
            case.win(sides[result], sides[1 - result]);
        }
        played.push((sides, result));
    }
    played.shuffle(&mut case.rng);
    case.role(Role::First, headings[0], played.iter().map(|(sides, _)| sides[0]));
    case.role(Role::Second, headings[1], played.iter().map(|(sides, _)| sides[1]));
    played
}

fn sides_with_outcome(case: &mut Case) {
    let forms = [
        (["left", "right"], "winner", ["left", "right", "tie"]),
        (["model_a", "model_b"], "winner", ["model_a", "model_b", "tie (bothbad)"]),
        (["white", "black"], "result", ["1-0", "0-1", "1/2-1/2"]),
        (["HomeTeam", "AwayTeam"], "FTR", ["H", "A", "D"]),
        (["Player 1", "Player 2"], "Winner", ["Player 1", "Player 2", "Draw"]),
        (["team", "opponent"], "result", ["W", "L", "D"]),
        (["option_a", "option_b"], "preferred", ["A", "B", "neither"]),
        (["first", "second"], "outcome", ["1", "0", "0.5"]),
        (["home", "away"], "winner", ["", "", "draw"]),
    ];
    let (headings, heading, words) = *forms.choose(&mut case.rng).unwrap();
    let played = matches(case, headings);
    let word = |(sides, result): &(Vec<&'static str>, usize)| {
        if words[*result].is_empty() { sides[*result] } else { words[*result] }
    };
    case.role(Role::Outcome, heading, played.iter().map(word));
    // Without their headings, only the order of the columns says which side is the first.
    if case.is_odd {
        case.columns.rotate_right(case.rng.random_range(0..2));
    } else {
        case.columns.shuffle(&mut case.rng);
    }
}

fn sides_with_scores(case: &mut Case) {
    let forms = [
        (["home_team", "away_team"], ["home_score", "away_score"]),
        (["team1", "team2"], ["score1", "score2"]),
        (["Home", "Away"], ["HG", "AG"]),
        (["player_a", "player_b"], ["points_a", "points_b"]),
        (["team", "opponent"], ["goals_for", "goals_against"]),
    ];
    let (headings, scores) = *forms.choose(&mut case.rng).unwrap();
    let played = matches(case, headings);
    let lows: Vec<usize> = played.iter().map(|_| case.rng.random_range(0..4)).collect();
    for (side, role) in [Role::FirstScore, Role::SecondScore].into_iter().enumerate() {
        let cells =
            played.iter().zip(&lows).map(|((_, result), low)| low + usize::from(*result == side));
        case.role(role, scores[side], cells);
    }
    if !case.is_odd {
        case.columns.shuffle(&mut case.rng);
    }
}

fn best_and_worst(case: &mut Case) {
    let size = case.rng.random_range(3..=4);
    let by_letter: bool = case.rng.random();
    let mut rows = Vec::new();
    for _ in 0..case.count() {
        let mut shown = case.draw(size);
        let (best, worst) = (shown[0], shown[size - 1]);
        shown[1..].iter().for_each(|loser| case.win(best, loser));
        shown[1..size - 1].iter().for_each(|winner| case.win(winner, worst));
        shown.shuffle(&mut case.rng);
        let pick =
            |item| if by_letter { ["A", "B", "C", "D"][place_of(&shown, item)] } else { item };
        rows.push(([pick(best), pick(worst)], shown));
    }
    let stem = *["option", "Variety ", "item_"].choose(&mut case.rng).unwrap();
    for index in 0..size {
        let label =
            if by_letter { ["A", "B", "C", "D"][index] } else { ["1", "2", "3", "4"][index] };
        case.fixed_column(&format!("{stem}{label}"), rows.iter().map(|(_, shown)| shown[index]));
    }
    let headings =
        *[["best", "worst"], ["Most liked", "Least liked"], ["overall_pos", "overall_neg"]]
            .choose(&mut case.rng)
            .unwrap();
    case.role(Role::Best, headings[0], rows.iter().map(|(picks, _)| picks[0]));
    case.role(Role::Worst, headings[1], rows.iter().map(|(picks, _)| picks[1]));
}

fn long(case: &mut Case, has_scores: bool) {
    let orders = case.complete_orders();
    let places = |(judge, order): (usize, &Vec<&'static str>)| {
        order.iter().zip(1..).map(|(&item, rank)| (judge, item, rank)).collect::<Vec<_>>()
    };
    let mut rows: Vec<(usize, &str, usize)> = orders.iter().enumerate().flat_map(places).collect();
    rows.shuffle(&mut case.rng);
    let headings = *[["judge", "item"], ["race", "driver"], ["voter_id", "candidate"]]
        .choose(&mut case.rng)
        .unwrap();
    case.role(Role::Judge, headings[0], rows.iter().map(|(judge, ..)| format!("j{judge}")));
    case.role(Role::Item, headings[1], rows.iter().map(|(_, item, _)| item));
    if has_scores {
        case.role(Role::Score, "score", rows.iter().map(|(.., rank)| 10 - rank));
        case.needed.layout = Some(Layout::Ratings).filter(|_| !case.is_odd);
    } else {
        case.role(Role::Rank, "rank", rows.iter().map(|(.., rank)| rank));
    }
    case.columns.shuffle(&mut case.rng);
}

fn mark_grid(case: &mut Case) {
    let orders: Vec<_> = (0..case.count()).map(|_| case.order(3, true)).collect();
    let forms: [fn(&str, usize) -> String; 3] = [
        |name, rank| format!("{name}({rank})"),
        |name, rank| format!("Rank {rank}: {name}"),
        |name, rank| format!("{name} - choice {rank}"),
    ];
    let form = *forms.choose(&mut case.rng).unwrap();
    for place in 0..3 {
        for item in case.items.clone() {
            case.fixed_column(
                &form(item, place + 1),
                orders.iter().map(|order| u8::from(order[place] == item)),
            );
        }
    }
    case.stated.layout = Some(Layout::Orderings);
}

fn items_in_rows(case: &mut Case) {
    let orders: Vec<_> =
        (0..case.rng.random_range(3..9)).map(|_| case.order(case.items.len(), false)).collect();
    let items = case.items.clone();
    case.role(Role::Item, "team", &items);
    for (order, year) in orders.iter().zip(2011..) {
        let heading = if case.is_odd { format!("z{}", year % 97) } else { year.to_string() };
        case.fixed_column(&heading, items.iter().map(|item| place_of(order, item) + 1));
    }
    case.stated.transpose = true;
    case.needed.transpose = !case.is_odd;
}

fn wins_of(items: &[String], table: &PairTable) -> Wins {
    let cells = (0..items.len()).flat_map(|a| (0..items.len()).map(move |b| (a, b)));
    let won = cells.filter(|&(a, b)| table.wins(a, b) > 0.0);
    won.map(|(a, b)| ((items[a].clone(), items[b].clone()), table.wins(a, b))).collect()
}

/// Returns what went wrong, if anything.
fn check(case: &mut Case) -> Result<(), String> {
    let bytes = case.bytes();
    let wins_under = |options: &ReadOptions| {
        let (data, _) = read(Source::bytes("f", &bytes), options)?;
        let wins = wins_of(&data.item_labels(), &PairTable::new(&data.single().unwrap()).unwrap());
        let (streamed, _) = read_pair_tables(Source::bytes("f", &bytes), options)?;
        assert_eq!(wins_of(&streamed[0].items, &streamed[0].table), wins);
        Ok::<_, rankwise_io::ReadError>(wins)
    };
    let fault = match (wins_under(&case.needed), wins_under(&case.stated)) {
        (Ok(wins), _) if wins != case.wins => "misread".into(),
        (Err(error), _) if !case.is_odd => format!("refused: {error}"),
        (Err(error), _) if error.fault == Fault::Option || !error.message.contains("--") => {
            format!("no remedy: {error}")
        }
        (_, Err(error)) => format!("refused though stated: {error}"),
        (_, Ok(wins)) if wins != case.wins => "misread though stated".into(),
        _ => return Ok(()),
    };
    let text = String::from_utf8(case.csv()).unwrap();
    Err(format!("{fault}\n{}", text.lines().take(8).collect::<Vec<_>>().join("\n")))
}

#[test]
fn every_shape_is_read_rightly_or_refused() {
    // `SHAPE_SEEDS=20000` explores further.
    let seeds: u64 = std::env::var("SHAPE_SEEDS").map_or(200, |count| count.parse().unwrap());
    type Shape = fn(&mut Case);
    let shapes: [(&str, Shape); 12] = [
        ("ranks", ranks),
        ("ratings", ratings),
        ("positions", positions),
        ("lists", lists),
        ("winner and loser", winner_and_loser),
        ("sides with an outcome", sides_with_outcome),
        ("sides with scores", sides_with_scores),
        ("best and worst", best_and_worst),
        ("long ranks", |case| long(case, false)),
        ("long scores", |case| long(case, true)),
        ("mark grid", mark_grid),
        ("items in rows", items_in_rows),
    ];
    let mut failures = Vec::new();
    for (name, write) in shapes {
        let outcomes = (0..seeds).map(|seed| {
            let mut case = Case::new(seed, seed % 2 == 1);
            write(&mut case);
            // In a turned table a column of numbers is one more judge, which nothing can rule out.
            if !case.stated.transpose {
                case.distract();
            }
            // Under odd headings, a column with one name beside an ordering may be part of it.
            if name == "positions" && case.columns.iter().any(|(heading, _)| heading == "language")
            {
                case.stated.ignore.push("language".into());
            }
            check(&mut case).map_err(|fault| format!("{name}, seed {seed}: {fault}"))
        });
        let faults: Vec<String> = outcomes.filter_map(Result::err).collect();
        failures.extend(
            faults.iter().take(3).map(|fault| format!("(one of {}) {fault}", faults.len())),
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
