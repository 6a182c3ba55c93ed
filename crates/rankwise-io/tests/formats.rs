//! BLT, ABIF, JSON Lines, zip files and workbooks' special cells. All content is invented.
mod common;
use common::{load, reads, refuses};
use rankwise_io::*;
use std::io::Write;

#[test]
fn blt_ties_skips_and_withdrawals() {
    let text = "# a comment\n4 2\n-2\n(a1) 3 1 2 3=4 0\n1.5 4 - 1 0 # late\n2 2 0\n0\n\"A\"\n\"B\"\n\"C #3\" \"A party\"\nD\n\"Title\"\n";
    let report = reads(text, |_| {}, "3: A > C #3=D | 1.5: D > A > C #3");
    assert!(report.notes[0].ends_with("every ballot: B"), "{:?}", report.notes);
    assert_eq!((report.read_as, &report.set_aside[0].lines[..]), (ReadAs::Blt, &[6][..]));
    reads("3 1\r\n1 2 1 0\r\n0\r\n\"A\" \"B\" \"C\" \"Title\"\r\n", |_| {}, "1: B > A > C");
    refuses("3 1\n1 2 4 0\n0\nA\nB\nC\n", |_| {}, "line 2: \"4\" is not a candidate's number");
    refuses("3 1\n1 2 2 0\n0\nA\nB\nC\n", |_| {}, "--ballot-rule");
    refuses("3 1\n1 2 1 0\n0\nA\nB\n", |_| {}, "names 2 of its 3");
    refuses("3 1\n1 2 1 0\n\"A\"\n", |_| {}, "add a line with 0");
}

#[test]
fn abif_tokens_brackets_and_scores() {
    let text = "{\"title\": \"x\"}\n=G:[Green tea]\n=U:[Unloved]\n5: G > [A, B] = C # note\n2:C/1,G/4\n1:C/5>G/2\n4:\n";
    let report = reads(text, |_| {}, "5: Green tea > A, B=C | 2: Green tea > C | 1: C > Green tea");
    assert_eq!((report.read_as, &report.n_items[..]), (ReadAs::Abif, &[4][..]));
    refuses("1:A>B\n1:B>A\n2:A,B\n", |_| {}, "line 3: \"A\" has neither a score nor a place");
    refuses("1:A>B\n1:B>A>B\n", |_| {}, "line 2: \"B\" is listed twice");
    reads("10:15,A > B\n10:20,B > A\n", |_| {}, "1: A > B | 1: B > A");
}

#[test]
fn json_lines_are_their_table() {
    reads(
        "{\"A\":2,\"B\":1}\n{\"B\":null,\"A\":1,\"C\":2}\n",
        |_| {},
        "1: B > A > C | 1: A > C > B",
    );
    reads(
        "{\"id\":1,\"ranking\":[\"B\",\"A\"]}\n{\"id\":2,\"ranking\":[\"A\",\"B\"]}\n",
        |_| {},
        "1: B > A | 1: A > B",
    );
    reads("[\"B\",\"C\",\"A\"]\n[\"A\",\"B\",\"C\"]\n", |_| {}, "1: B > C > A | 1: A > B > C");
    let row = "{\"winner\":\"\\u00c5\",\"loser\":\"B\",\"chat\":[{\"text\":\"a > b\"}]}\n";
    let broken = format!("{row}{{\"winner\":\"B\n{row}");
    refuses(&broken, |_| {}, "line 2: the line is not one whole JSON record");
    reads(&broken, |o| o.skip_bad_rows = true, "1: Å > B | 1: Å > B");
    refuses("[{\"winner\":\"A\",\"loser\":\"B\"}]", |_| {}, "one record on each line");
}

#[test]
fn a_late_key_is_refused_only_where_it_may_be_an_item() {
    let ranks = "{\"A\":1,\"B\":2}\n".repeat(80_000) + "{\"A\":2,\"C\":1}\n";
    refuses(&ranks, |_| {}, "line 80001: the key \"C\"");
    let pairs = "{\"winner\":\"A\",\"loser\":\"B\"}\n".repeat(40_000)
        + "{\"winner\":\"B\",\"loser\":\"A\",\"town\":1}\n";
    assert_eq!(load(pairs, |_| {}).unwrap().1.ignored_columns, ["town"]);
}

fn zipped(members: &[(&str, &[u8])], method: zip::CompressionMethod) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method))
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_zip_file_of_one_table() {
    use zip::CompressionMethod as Method;
    let table = b"A,B\n2,1\n";
    let packed =
        [("data/t.csv", &table[..]), ("__MACOSX/data/._t.csv", b"\0"), ("README.txt", b"hello")];
    reads(zipped(&packed, Method::DEFLATE), |_| {}, "1: B > A");
    let two = zipped(&[("t.csv", table), ("u.csv", b"A,B\n1,2\n")], Method::STORE);
    assert!(
        load(&two, |_| {}).unwrap_err().message.contains("t.csv, u.csv); choose one with --sheet")
    );
    reads(&two, |o| o.sheet = Some("u.csv".into()), "1: A > B");
    let nested = zipped(&[("inner.zip", &zipped(&packed, Method::STORE))], Method::STORE);
    assert!(load(nested, |_| {}).unwrap_err().message.contains("holds another"));

    let mut damaged = zipped(&[("t.csv", table)], Method::STORE);
    let at = damaged.windows(3).position(|bytes| bytes == b"2,1").unwrap();
    damaged[at..at + 3].copy_from_slice(b"1,2");
    assert!(load(damaged, |_| {}).unwrap_err().message.contains("checksum"));
}

#[test]
fn durations_keep_their_fractions_and_their_days() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["A", "B", "C"]).unwrap();
    for (row, (format, seconds)) in
        (1..).zip([("mm:ss.00", [61.25, 61.2, 59.0]), ("[h]:mm:ss", [90_000.0, 4000.0, 86_000.0])])
    {
        let format = rust_xlsxwriter::Format::new().set_num_format(format);
        for (column, seconds) in (0..).zip(seconds) {
            sheet.write_number_with_format(row, column, seconds / 86_400.0, &format).unwrap();
        }
    }
    reads(
        workbook.save_to_buffer().unwrap(),
        |o| o.lowest_best = true,
        "1: C > B > A | 1: B > C > A",
    );
}

#[test]
fn a_spreadsheets_error_is_never_an_item() {
    refuses("winner,loser\nA,B\n#VALUE!,A\n", |_| {}, "line 3, column winner: \"#VALUE!\"");
    refuses("A,#REF!,C\n1,2,3\n2,1,3\n", |_| {}, "column 2: the heading \"#REF!\"");
    refuses("A,B,C\n1,2,#DIV/0!\n2,1,#DIV/0!\n", |_| {}, "line 2, column C: \"#DIV/0!\"");
}
