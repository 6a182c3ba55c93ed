//! Files as people and programs save them. All content is invented.
mod common;
use common::{load, reads, refuses};
use rankwise_data::Unranked;
use rankwise_io::*;
use std::io::Write;

const CLEAN: &str = "1: B > C > A | 1: A > B > C";

#[test]
fn ordinary_files_give_the_clean_result() {
    for text in [
        "A,B,C\n3,1,2\n1,2,3",
        "\u{feff}A;B;C\r\n3;1;2\r\n\r\n1;2;3\r\n",
        "A\tB\tC\r3\t1\t2\r1\t2\t3\r",
        "A  B  C\n 3  1  2\n1 2 3 \n",
        "sep=|\nA|B|C\n3|1|2\n1|2|3\n",
        "Our survey,,\n,,\n A , \"B\",C\u{a0}\n3.0,1.0,2.0\n1,2,3\n",
        "Exported,2024\nid,A,B,C\n1,3,1,2\n2,1,2,3\n",
        "# made by hand, twice\nA,B,C,\n3,1,2,\n1,2,3\n",
        "\"\",\"A\",\"B\",\"C\"\n\"1\",3,1,2\n\"2\",1,2,3\n",
        "\"A\" \"B\" \"C\"\n\"1\" 3 1 2\n\"2\" 1 2 3\n",
        "A,B,C,Born,comments\n3,1,2,1990,\n1,2,3,1985,\n",
        "rank1,rank2,rank3\nB,C,A\n a ,b,C\n",
        "3rd Choice,1st Choice,2nd Choice\nA,B,C\nC,A,B\n",
        "B,C,A\nA,B,C\n",
        "B > C > A\nA>B>C\n",
        "who,ranking\nx,B > C > A\ny,A > B > C\n",
        "judge,item,rank\nx,A,3\ny,A,1\nx,B,1\nx,C,2\ny,B,2\ny,C,3\n",
        "# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 0: A\n# ALTERNATIVE NAME 1: B\n# ALTERNATIVE NAME 2: C\n1: 1, 2, 0, \n1: 0,{},{1},2\n",
        "3\n1,A \n2,B \n3,C \n2,2,2\n1,2,3,1\n1,1,2,3\n",
    ] {
        reads(text, |_| {}, CLEAN);
    }
}

#[test]
fn survey_exports() {
    let qualtrics = "StartDate,Progress,Finished,Q1_3,Q1_1,Q1_2,Q1_2_TEXT\nStart Date,Progress,Finished,\"Rank\nthese - A\",\"Rank\nthese - B\",\"Rank\nthese - C\",\"Rank\nthese - C - Text\"\n\
        \"{\"\"ImportId\"\":\"\"startDate\"\"}\",x,x,x,x,x,x\n2026-01-02,100,1,3,1,2,\n2026-01-03,100,1,1,2,3,\n";
    for text in [
        qualtrics,
        "Timestamp,Rank them [A],Rank them [B],Rank them [C]\n1/2/2026 10:00,3rd,1st,2nd\n1/2/2026 11:00,1st,2nd,3rd\n",
        "Timestamp,Pick [First choice],Pick [Second choice],Pick [Third choice]\n1/2/2026,B,C,A\n1/3/2026,A,B,C\n",
        "ID,Start time,Rank them,Tick any\n1,10:00,B;C;A;,A;B;\n2,11:00,A;B;C;,C;\n",
        "Respondent ID,Collector ID,Rank them,,,Age\n,,A,B,C,Response\n1001,55,3,1,2,31\n1002,55,1,2,3,40\n",
        "Respondent ID,Rank them,,\n,A,B,C\n1001,3,1,2\n1002,1,2,3\n",
        "\u{feff}\"id\";\"lastpage\";\"Q1[1]\";\"Q1[2]\";\"Q1[3]\"\n1;1;B;C;A\n2;1;A;B;C\n",
        "id;Q1_1;Q1_2;Q1_3\n1;B;C;A\n2;A;B;C\n",
    ] {
        reads(text, |_| {}, CLEAN);
    }
    let two =
        "Fruit [X],Fruit [Y],Rank them [A],Rank them [B],Rank them [C]\n1,2,3,1,2\n2,1,1,2,3\n";
    assert!(
        load(two, |_| {})
            .unwrap_err()
            .message
            .contains("1 \"Fruit\", 2 \"Rank them\"; choose one with --question")
    );
    reads(two, |o| o.block = Some("2".into()), CLEAN);
    reads(two, |o| o.block = Some("fruit".into()), "1: X > Y | 1: Y > X");
}

#[test]
fn ballot_rules() {
    let record = "rank1,rank2,rank3,rank4,count\nA,undervote,B,,1\nA,undervote,skipped,B,2\nA,overvote,B,,3\nA,B,A,C,4\nD,,,,5\n";
    let report = reads(record, |_| {}, "1: A > B | 2: A | 3: A | 4: A > B > C > D | 5: D");
    assert!(report.notes[0].starts_with(
        "ballots with an overvote: 1, with a skipped position: 2, with a repeated name: 1; 2 lost"
    ));
    reads(
        record,
        |o| o.ballot_rule = Some(BallotRule::Skip),
        "1: A > B | 2: A > B | 3: A > B | 4: A > B > C > D | 5: D",
    );
}

#[test]
fn encodings_and_containers() {
    let (text, expected) = ("Café,Thé\n2,1\n", "1: Thé > Café");
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    reads(utf16(u16::to_le_bytes, &format!("\u{feff}{text}")), |_| {}, expected);
    reads(utf16(u16::to_be_bytes, text), |_| {}, expected);
    assert!(reads(b"Caf\xe9,Th\xe9\n2,1\n", |_| {}, expected).notes[0].contains("windows-1252"));
    let cyrillic = b"\xd7\xe0\xe9,\xd1\xee\xea\n1,2\n";
    assert_eq!(load(cyrillic, |_| {}).unwrap_err().fault, Fault::Ambiguous);
    reads(cyrillic, |o| o.encoding = Some("windows-1251".into()), "1: Чай > Сок");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    let packed = packed.finish().unwrap();
    reads(&packed, |_| {}, expected);
    assert_eq!(load(&packed[..packed.len() - 6], |_| {}).unwrap_err().fault, Fault::Unreadable);
}

#[test]
fn workbooks() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "Read me first").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write(1, 1, "Results").unwrap().write_row(3, 1, ["A", "B", "C"]).unwrap();
    sheet.write_row(4, 1, [3, 1, 2]).unwrap().write_row(6, 1, ["1", "2", "3"]).unwrap();
    reads(workbook.save_to_buffer().unwrap(), |_| {}, CLEAN);
    workbook
        .add_worksheet()
        .set_name("Form")
        .unwrap()
        .write_row_matrix(0, 0, [["ID", "Rank"], ["1", "B;C;A;"], ["2", "A;B;C;"]])
        .unwrap();
    let both = workbook.save_to_buffer().unwrap();
    assert!(load(&both, |_| {}).unwrap_err().message.contains("--sheet"));
    reads(&both, |o| o.sheet = Some("form".into()), CLEAN);
}

#[test]
fn ties_gaps_weights_and_blocks() {
    reads(
        "A,B,C,D\n1,2.5,2.5,4\n1,1,3,3\n1,1,2,2\n",
        |_| {},
        "1: A > B=C > D | 1: A=B > C=D | 1: A=B > C=D",
    );
    reads("A;B;C;freq\n3;1;2;1,5\n1;2;3;1,250\n", |_| {}, "1.5: B > C > A | 1.25: A > B > C");
    reads("x:A,x:B,y:A,y:B,y:C\n1,2,3,1,2\n2,1,,,\n", |_| {}, "1: A > B & B > C > A | 1: B > A & ");
    reads("B > C = A\n", |_| {}, "1: B > A=C");
    reads("A,B,C\n7.5,9,7.5\n", |o| o.layout = Some(Layout::Ratings), "1: B > A=C");
    reads(
        "assessor,bottom_item,top_item\n1,A,B\n2,C,A\n1,C,B\n",
        |_| {},
        "1: (B A) > (B C) | 1: A > C",
    );
    reads(",A,B\nB,3,-\nA,-,1/2\n", |o| o.layout = Some(Layout::Matrix), "0.5: A > B | 3: B > A");
    reads("2\n 9 1\n 3 9\n", |o| o.layout = Some(Layout::Matrix), "1: 1 > 2 | 3: 2 > 1");
    let report = reads("A,B,C\n1,2,3\n,,\n1,NA,-99\n", |_| {}, "1: A > B > C | 1: A");
    assert_eq!(
        report.to_string(),
        "read as ranks: 3 items, 2 rows used; 1 set aside as blank (line 3); unranked: last; line 2: A > B > C"
    );
    assert_eq!(
        reads("A,B,C\n1,1,3\n,2,\n", |_| {}, "1: A=B > C | 1: _ > B").unranked,
        Some(Unranked::Gaps)
    );
}

#[test]
fn columns_about_judges_are_not_items() {
    let rows = ["3,1,2", "1,2,3", "2,1,3", "3,2,1", "1,3,2", "2,3,1"];
    let with = |heading: &str, cells: [u32; 6]| {
        let body: String =
            rows.iter().zip(cells).map(|(row, cell)| format!("{cell},{row}\n")).collect();
        load(format!("{heading},A,B,C\n{body}"), |_| {}).unwrap().1
    };
    assert_eq!(with("Taster", [1, 2, 3, 4, 5, 6]).ignored_columns, ["Taster"]);
    assert_eq!(with("Smoker", [0, 1, 1, 0, 0, 1]).ignored_columns, ["Smoker"]);
    assert_eq!(with("Cohort", [1, 2, 2, 1, 3, 1]).ignored_columns, ["Cohort"]);
    assert_eq!(with("n", [1, 2, 2, 1, 4, 1]).weight_column.as_deref(), Some("n"));
    reads(
        "Price,Weight,Age\n3,1,2\n1,2,3\n",
        |_| {},
        "1: Weight > Age > Price | 1: Price > Weight > Age",
    );
    reads(
        "Up: A,Up: B,Cars: A,Cars: B\n1,3,2,4\n4,2,3,1\n",
        |_| {},
        "1: Up: A > Cars: A > Up: B > Cars: B | 1: Cars: B > Up: B > Cars: A > Up: A",
    );
}

#[test]
fn bare_numbers_need_a_layout() {
    for text in ["3,1,2\n1,2,3\n", "V1,V2,V3\n3,1,2\n", "Q1_1,Q1_2,Q1_3\n3,1,2\n"] {
        assert_eq!(load(text, |_| {}).unwrap_err().fault, Fault::Ambiguous, "{text}");
    }
    reads("3,1,2\n", |o| o.layout = Some(Layout::Ranks), "1: 2 > 3 > 1");
    reads("2,3,1\n", |o| o.layout = Some(Layout::Orderings), "1: 2 > 3 > 1");
    assert_eq!(load("A,B,C\n2,0,1\n0,1,2\n", |_| {}).unwrap_err().fault, Fault::Ambiguous);
    reads("A,B,C\n2,0,1\n0,1,2\n", |o| o.zero_based = true, CLEAN);
}

#[test]
fn faults_name_their_place() {
    let preflib = "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n";
    for (text, start) in [
        ("rank1,rank2\nA,B\nA,a\n", "f.csv, line 3, column rank2: \"a\" is listed twice"),
        ("A,B,C\n1,2,3\n\n1,2\n", "f.csv, line 4: the table has 3 columns but this row has 2"),
        ("A,B,C\n1,2,3\n1,2,3,4\n", "f.csv, line 3: the table has 3 columns but this row has 4"),
        ("A,B,count\n1,2,-1\n", "f.csv, line 2, column count: the count \"-1\" is negative"),
        ("A,B,C\n1,2,3\n1,x,3\n", "f.csv, line 3, column B: \"x\" is not a rank"),
        (
            "A,B,C\n1,2,3\n1,2,3\n1,2,9\n",
            "f.csv, line 4, column C: rank 9 is more than the 3 items",
        ),
        (
            "A;B;count\n1;2;1,234\n",
            "f.csv, line 2, column count: \"1,234\" may have decimals or thousands",
        ),
        ("A,B,note\n1,2,\"oops\n2,1,\n", "f.csv, line 2: a quote opens here and never closes"),
        ("A,B,A\n1,2,3\n", "f.csv, column 3: two columns are named \"A\""),
        ("", "f.csv: the file is empty"),
        ("A,B,C\n", "f.csv: there are headings but no rows"),
        (&format!("{preflib}1: 1,3\n"), "f.csv, line 4: \"3\" is not one of the alternatives"),
        (&format!("{preflib}1: 1,{{2,1}}\n"), "f.csv, line 4: alternative 1 is listed twice"),
        (
            "# NUMBER ALTERNATIVES: 1000000000\n1: 1\n",
            "f.csv, line 1: 1000000000 items or columns are more than the limit",
        ),
    ] {
        let message = load(text, |_| {}).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    let endless = read(Source::reader("pipe", std::io::repeat(b'1')), &ReadOptions::default());
    assert_eq!(endless.unwrap_err().fault, Fault::TooLarge);
    assert_eq!(
        load("1000000000\n1 2\n", |o| o.layout = Some(Layout::Matrix)).unwrap_err().fault,
        Fault::TooLarge
    );
}

#[test]
fn bad_rows_can_be_set_aside() {
    let report =
        reads("rank1,rank2,rank3\nB,C,A\nZ,Z,A\nA,B,C\n", |o| o.skip_bad_rows = true, CLEAN);
    assert_eq!(
        report.to_string(),
        "read as orderings: 3 items, 2 rows used; 1 set aside as bad (line 3); line 2: B > C > A"
    );
    let circle = "judge,winner,loser\nx,A,B\nx,B,C\nx,B,B\nx,C,A\ny,A,B\n";
    let report =
        reads(circle, |o| o.skip_bad_rows = true, "1: A > B | 1: B > C | 1: C > A | 1: A > B");
    assert_eq!(report.set_aside[0].lines, [4]);
    let half = "judge,item,rank\nx,A,1\nx,B,2.5\nx,C,2\ny,A,2\ny,B,1\ny,C,3\n";
    let report = reads(half, |o| o.skip_bad_rows = true, "1: A > C > B | 1: B > A > C");
    assert_eq!(report.set_aside[0].lines, [3]);
}

#[test]
fn a_long_table_of_scores_is_read_only_on_request() {
    let text = "judge,item,score\n1,A,0\n1,B,9.5\n1,C,2\n2,B,2\n2,A,3\n2,C,-1\n";
    reads(text, |o| o.layout = Some(Layout::Ratings), CLEAN);
    refuses(text, |_| {}, "--layout ratings");
    for headings in ["taster,wine,score", "userId,movieId,rating"] {
        reads(
            text.replace("judge,item,score", headings),
            |o| o.layout = Some(Layout::Ratings),
            CLEAN,
        );
    }
    let wide = "id,product,A,B,score\n1,x,3,1,2\n2,y,1,2,3\n";
    reads(wide, |_| {}, "1: B > score > A | 1: A > B > score");
    let summed = "name,A,B,C,Total\nx,1,9,5,15\ny,7,3,2,12\nAverage,4,6,3.5,13.5\n";
    assert_eq!(
        reads(summed, |o| o.layout = Some(Layout::Ratings), CLEAN).set_aside[0].reason,
        "totals"
    );
    refuses(
        &text.replace("judge,item", "who,what"),
        |o| o.layout = Some(Layout::Long),
        "--layout ratings",
    );
}

#[test]
fn a_long_table_keeps_its_questions_apart() {
    let text = "judge,question,item,rank\n1,Q1,A,1\n1,Q1,B,2\n1,Q2,X,2\n1,Q2,Y,1\n";
    refuses(text, |_| {}, "1 \"Q1\", 2 \"Q2\"");
    refuses(text, |o| o.block = Some("Q3".into()), "no question");
    reads(text, |o| o.block = Some("q1".into()), "1: A > B");
    reads(text, |o| o.block = Some("2".into()), "1: Y > X");
    for headings in ["block,item,rank", "judge,question,rank"] {
        reads(format!("{headings}\n1,A,1\n1,B,2\n2,A,2\n2,B,1\n"), |_| {}, "1: A > B | 1: B > A");
    }
}

#[test]
fn a_winner_column_decides_between_two_sides() {
    let pairs = |o: &mut ReadOptions| o.layout = Some(Layout::Pairs);
    for text in [
        "home,away,winner\nA,B,B\nA,C,A\nB,C,C\n",
        "winner,day,home,away\naway,1,A,B\nhome,2,A,C\naway,3,B,C\n",
        "opponent,winner\nA,B\nC,A\nB,C\n",
        "home,away,winner\nA,B,away\nA,C,home\nB,C,away\n",
        "home,away,result\nA,B,B\nA,C,A\nB,C,C\n",
        "day,first,second,winner\nMon,B,A,B\nTue,A,C,A\nWed,C,B,C\n",
        "loser_name,winner_name\nA,B\nC,A\nB,C\n",
    ] {
        reads(text, pairs, "1: B > A | 1: A > C | 1: C > B");
    }
    refuses("home,away,winner\nA,B,B\nA,C,D\nB,C,C\n", pairs, "line 3");
    reads("home,away,winner\nA,B,B\nA,C,draw\n", |_| {}, "1: B > A | 1: A=C");
    refuses("one,two,winner\nA,B,1\nB,C,0\nC,A,0\n", pairs, "--column outcome=winner");
    refuses("home,away,goals\nA,B,3\nB,C,1\n", pairs, "no column names the winner");
    let skipping = |o: &mut ReadOptions| (o.layout, o.skip_bad_rows) = (Some(Layout::Pairs), true);
    let report =
        reads("a,b,winner,judge\nA,B,b,x\nB,C,what,y\nA,C,a,z\n", skipping, "1: B > A | 1: A > C");
    assert_eq!(report.set_aside.len(), 1);
    refuses("winner,loser\nA,B\nwinner,loser\nB,C\n", pairs, "holds headings");
}

#[test]
fn a_matrix_loses_its_totals_and_owns_up_to_empty_cells() {
    let matrix = |o: &mut ReadOptions| o.layout = Some(Layout::Matrix);
    let report = reads(
        ",A,B,C,Total\nA,0,3,,3\nB,1,0,2,3\nC,0,0,0,0\nTotal,1,3,2,6\n",
        matrix,
        "3: A > B | 1: B > A | 2: B > C",
    );
    assert!(report.notes[0].contains("totals") && report.notes[1].ends_with("no wins: 1"));
    assert_eq!(
        load(",Shell,BP,Total\nShell,0,3,1\nBP,4,0,2\nTotal,1,1,0\n", matrix).unwrap().1.n_items,
        [3]
    );
}

#[test]
fn an_item_is_no_covariate_and_row_names_are_no_item() {
    refuses("A,B,C\n3,1,2\n1,2,3\n2,3,1\n", |o| o.covariates = vec!["B".into()], "an item's ranks");
    let (data, _) = load("\"\",A,B,C\n1,3,1,2\n2,1,2,3\n", |_| {}).unwrap();
    let written = write(&data, Format::Ranks).unwrap();
    assert_eq!(
        (&written.bytes[..], written.losses.len()),
        (&b"A,B,C,row\n3,1,2,1\n1,2,3,2\n"[..], 0)
    );
}

#[test]
fn covariates_are_read_like_other_numbers_and_names() {
    let text = "Pay;Hours;Town;A;B\n775;0,5;Tarimu\u{e9};1;2\n1.250;12;TARIMUE\u{301};2;1\n";
    let wanted =
        |o: &mut ReadOptions| o.covariates = ["Pay", "Hours", "Town"].map(String::from).into();
    refuses(text, wanted, "--decimal");
    let mut options = ReadOptions::default();
    wanted(&mut options);
    options.decimal = Some(Decimal::Comma);
    let (data, _) = read(Source::bytes("f", text), &options).unwrap();
    for columns in
        [data.columns(), &read_columns(Source::bytes("f", text), &options).unwrap().columns]
    {
        assert_eq!((columns[0].cell(1), columns[1].cell(0)), ("1250", "0.5"));
        assert_eq!(columns[2].levels(), ["Tarimu\u{e9}"]);
    }
}

#[test]
fn labelled_ends_of_a_scale_are_ranks() {
    reads("A,B,C\n3 (worst),1 (best),2\n1 (Most liked),2,3\n", |_| {}, CLEAN);
}

#[test]
fn formulas_without_results_are_refused() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().set_formula_result_default("");
    sheet.write_row(0, 0, ["A", "B", "C"]).unwrap().write_row(1, 0, [1, 2]).unwrap();
    sheet.write_formula(1, 2, "=1+2").unwrap();
    let empty_text = workbook.save_to_buffer().unwrap();
    reads(&empty_text, |_| {}, "1: A > B > C");
    // Without its type, the result is no longer an empty text but missing.
    let mut from = zip::ZipArchive::new(std::io::Cursor::new(empty_text)).unwrap();
    let mut to = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for index in 0..from.len() {
        let part = from.by_index(index).unwrap();
        to.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        to.write_all(std::io::read_to_string(part).unwrap().replace(" t=\"str\"", "").as_bytes())
            .unwrap();
    }
    let error = load(to.finish().unwrap().into_inner(), |_| {}).unwrap_err();
    assert!(error.to_string().contains("line 2, column 3: the sheet's formulas"), "{error}");
}

#[test]
fn names_that_look_like_slips_get_a_notice() {
    let doubts = |last: &str| {
        let report =
            load(format!("rank1,rank2\nTea,Juice\nJuice,Tea\n{last}\n"), |_| {}).unwrap().1;
        report.notes.iter().filter(|notice| notice.contains("taken for")).count()
    };
    assert_eq!(["Tea,Juice.", "Tea,Ｊｕｉｃｅ", "```", "Tea,Milk"].map(doubts), [1, 1, 1, 0]);
}

#[test]
fn a_preflib_header_may_hold_no_break_spaces() {
    let text = "# ALTERNATIVE NAME 1: A\n#\u{a0}ALTERNATIVE\u{a0}NAME\u{a0}2:\u{a0}B\n3: 2,1\n";
    reads(text, |_| {}, "3: B > A");
}

#[test]
fn numbered_lists_may_outgrow_the_first() {
    let stated =
        |o: &mut ReadOptions| (o.layout, o.header) = (Some(Layout::Orderings), Some(false));
    reads(
        "1,2\n2,1\n1,2\n3,1,2\n",
        stated,
        "1: 1 > 2 > 3 | 1: 2 > 1 > 3 | 1: 1 > 2 > 3 | 1: 3 > 1 > 2",
    );
}
