//! No file may make a reader panic, and whatever is read must survive a trip through JSON.

#![no_main]

use rankwise::data::Unranked;
use rankwise::io::{self, Format, Layout, Pairs, ReadOptions, Role, Source};

const UNRANKED: [Unranked; 3] = [Unranked::Last, Unranked::Unknown, Unranked::Gaps];

const PAIRS: [Pairs; 2] = [Pairs::Independent, Pairs::OneRanking];

/// Sets the options about pairs and columns from the bits of one byte.
fn set_more(options: &mut ReadOptions, bits: u8) {
    options.transpose = bits & 1 != 0;
    options.lowest_best = bits & 2 != 0;
    options.pairs = PAIRS.get(usize::from((bits >> 2) & 3)).copied();
    let roles = Role::ALL.iter().skip(usize::from(bits >> 4)).take(3);
    options.columns = roles.zip(1..).map(|(&role, column)| (role, format!("{column}"))).collect();
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // The last byte or two pick the options, so that any data file can seed the corpus.
    let Some((&flags, bytes)) = input.split_last() else { return };
    let mut options = ReadOptions::default();
    if flags != b'\n' {
        options.layout = Layout::ALL.get(usize::from(flags & 7)).copied();
        options.unranked = UNRANKED.get(usize::from((flags >> 3) & 3)).copied();
        options.skip_bad_rows = flags & 32 != 0;
        options.zero_based = flags & 64 != 0;
    }
    let bytes = match bytes.split_last() {
        Some((&more, rest)) if flags & 128 != 0 => {
            set_more(&mut options, more);
            rest
        }
        _ => bytes,
    };
    let source = || Source::bytes("input", bytes);
    _ = io::read_matrix(source(), &options);
    _ = io::read_columns(source(), &options);
    let Ok((data, _)) = io::read(source(), &options) else { return };
    // Pair tables are quadratic in the items, which would only slow the search.
    if data.item_labels().len() < 200 {
        _ = io::read_pair_tables(source(), &options);
        for format in [Format::Ranks, Format::Orderings, Format::PrefLib] {
            let mut options = io::WriteOptions::new(format);
            options.counted = Some(true);
            _ = io::write(&data, options);
        }
    }
    let json = |data| io::write(data, Format::Json).unwrap().bytes;
    let first = json(&data);
    let again = io::read(Source::bytes("again", &first[..]), &ReadOptions::default()).unwrap().0;
    assert_eq!(String::from_utf8_lossy(&first), String::from_utf8_lossy(&json(&again)));
});
