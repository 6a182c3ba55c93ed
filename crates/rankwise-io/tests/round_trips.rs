//! Writing and reading back, and streaming against reading whole.
mod common;
use common::{load, spell};
use proptest::prelude::*;
use rand::RngExt;
use rankwise_data::{Column, Dataset, Kind, PairTable, Rows, Unranked};
use rankwise_io::*;
use rankwise_perm::{Ranking, Stream};

const KINDS: [(Kind, Unranked); 7] = [
    (Kind::Complete, Unranked::Last),
    (Kind::Top, Unranked::Last),
    (Kind::Tied, Unranked::Last),
    (Kind::Subset, Unranked::Unknown),
    (Kind::TiedSubset, Unranked::Unknown),
    (Kind::Gaps, Unranked::Gaps),
    (Kind::Pairs, Unranked::Unknown),
];
const NAMES: [&str; 7] =
    ["=SUM(A1)", "Smith, J. \"Jo\"", "東京 {x}", "'=quoted", "-minus", "@home", "plain"];

fn random_data(names: &[&str], count: usize, kind: Kind, unit: f64, seed: u64) -> Dataset {
    let (mut rng, n) = (Stream::new(seed, 0), names.len());
    let mut rows = Rows::new(n);
    rows.push_ordering(&(0..n as u32).collect::<Vec<_>>(), Unranked::Last).unwrap();
    (1..count).for_each(|_| {
        rows.push_censored(Ranking::random(n, &mut rng).view(), kind, &mut rng).unwrap()
    });
    let rows = rows.select((0..count).filter(|&index| !rows.row(index).is_blank()));
    let weights: Vec<f64> = rows.iter().map(|_| unit * f64::from(rng.random_range(1..4))).collect();
    Dataset::from_rows(names.iter().map(|&name| name.into()).collect(), &rows, &weights).unwrap()
}

fn with_counts(format: Format, counted: Option<bool>) -> WriteOptions {
    let mut options = WriteOptions::new(format);
    options.counted = counted;
    options
}

fn merged(data: &Dataset) -> Vec<String> {
    let merged =
        load(write(data, with_counts(Format::Json, Some(true))).unwrap().bytes, |_| {}).unwrap().0;
    let mut records: Vec<String> = spell(&merged).split(" | ").map(String::from).collect();
    records.sort();
    records
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]
    #[test]
    fn what_is_written_reads_back(
        names in prop::sample::subsequence(&NAMES[..], 2..=7),
        count in 1usize..30,
        (kind, unranked) in prop::sample::select(&KINDS[..]),
        format in prop::sample::select(vec![Format::Ranks, Format::Orderings, Format::PrefLib, Format::Json]),
        (counted, unit) in prop::sample::select(vec![(None, 1.0), (None, 0.125), (Some(true), 1.0), (Some(false), 1.0)]),
        seed: u64,
    ) {
        let data = random_data(&names, count, kind, unit, seed);
        let Ok(written) = write(&data, with_counts(format, counted)) else {
            prop_assert!(format != Format::Json && matches!(kind, Kind::Pairs | Kind::Gaps | Kind::Tied | Kind::TiedSubset));
            prop_assert!(format != Format::Ranks || kind == Kind::Pairs);
            return Ok(());
        };
        let (back, _) = load(&written.bytes, |o| o.unranked = Some(unranked).filter(|_| format != Format::Json))?;
        prop_assert_eq!(back.item_labels(), data.item_labels(), "{}", String::from_utf8_lossy(&written.bytes));
        prop_assert_eq!(merged(&back), merged(&data));
        prop_assert_eq!(back.blocks()[0].rows().kinds().collect::<Vec<_>>(), data.blocks()[0].rows().kinds().collect::<Vec<_>>());
    }
}

#[test]
fn formulas_stay_text_and_losses_are_named() {
    let mut data = random_data(&["=1+1", "b", "B"], 3, Kind::Complete, 1.0, 1);
    data.add_column(Column::new("town", ["=x", "y", "z"])).unwrap();
    let ranks = write(&data, Format::Ranks).unwrap();
    assert!(ranks.bytes.starts_with(b"'=1+1,b,B,count,town\n") && ranks.losses.is_empty());
    assert_eq!(load(&ranks.bytes, |_| {}).unwrap().0.columns(), data.columns());
    assert_eq!(
        write(&data, Format::PrefLib).unwrap().losses,
        ["merged rows have no place for the columns town"]
    );
    assert!(write(&data, Format::Orderings).unwrap().losses[0].contains("JSON"));
}

#[test]
fn streamed_tables_equal_those_of_the_whole_file() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    for (kind, format) in
        [(Kind::Top, Format::Orderings), (Kind::Tied, Format::Ranks), (Kind::Gaps, Format::Ranks)]
    {
        let mut bytes = write(&random_data(&names, 90_000, kind, 1.0, 2), format).unwrap().bytes;
        if format == Format::Orderings {
            bytes.extend(b"late,a,,,,,,,2\n");
        }
        for unranked in [None, Some(Unranked::Unknown), Some(Unranked::Last)] {
            let mut options = ReadOptions::default();
            options.unranked = unranked;
            let (whole, report) = read(Source::bytes("f", &bytes), &options).unwrap();
            let (tables, streamed) =
                read_pair_tables(Source::bytes("f", &bytes), &options).unwrap();
            assert_eq!(tables[0].table, PairTable::new(&whole.single().unwrap()).unwrap());
            assert_eq!((streamed, &tables[0].items), (report, &whole.item_labels()));
        }
    }
}

#[test]
fn a_file_is_replaced_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    write_atomically(&path, b"first, and longer").unwrap();
    write_atomically(&path, b"second").unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"second");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    assert!(write_atomically(&folder.path().join("no/such"), b"").is_err());
}
