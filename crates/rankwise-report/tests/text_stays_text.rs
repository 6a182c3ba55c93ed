//! Names cannot become markup or terminal commands.
use proptest::prelude::*;
use rankwise_report::*;

fn document(name: &str) -> Document {
    let names = [name.to_owned(), "b".into(), "c".into()];
    let answer = || Answer::new(name.into(), 2.0, Some(1.0));
    let (mut table, mut page) = (Table::new([name]), Document::new(name));
    table.row([name]);
    page.heading(name).paragraph(name).points([name]).table(table);
    page.plot(Plot::rank_intervals(&[(name.into(), 1, (1, 2))], 0.95))
        .plot(Plot::memberships(&[(&[0.25, 0.75], 1.0)]))
        .plot(Plot::rand_index(&[1.0, 1.0]))
        .plot(Plot::cluster_profiles(&names, &[(name.into(), vec![1.0, 2.0, 3.0])], 3))
        .plot(Plot::criterion(&[(1, 5.0), (2, 4.0)], name))
        .plot(Plot::pair_heat_map(&names, |_, _| Some(0.5)))
        .plot(Plot::position_heat_map(&names, |_, _| 0.3))
        .plot(Plot::biplot(&[(name.into(), [1.0, 0.0])], &[([0.0, 1.0], 1.0)], 0.5))
        .plot(Plot::ranking_map(
            &[([0.0, 0.0], answer()), ([1.0, 0.0], Answer::new("x".into(), 1.0, None))],
            &[0],
        ))
        .plot(Plot::polytope(&names, &[(vec![0, 1, 2], answer())]).unwrap());
    page
}

proptest! {
    #[test]
    fn a_name_adds_no_tags_and_no_control_characters(name in "(<zz>|</zz|\"zz=|'|&zz;|\u{1b}\\[2J|\u{202e}|\u{9b}|\n|東京|a){1,20}") {
        let (page, text) = (document(&name).to_html(), document(&name).to_text());
        for forbidden in ["<zz", "</zz", "\"zz", "&zz", "\u{1b}", "\u{202e}", "\u{9b}", "NaN"] {
            prop_assert!(!page.contains(forbidden));
        }
        let is_safe = |c: char| c == '\n' || !c.is_control() && c != '\u{202e}';
        prop_assert!(text.chars().all(is_safe));
    }
}

#[test]
fn a_membership_bar_is_as_wide_as_its_weight() {
    let plot = Plot::memberships(&[(&[0.0, 1.0], 1.0), (&[1.0, 0.0], 3.0)]);
    assert!(
        plot.svg().contains("M90.0 30.3h240.00v129.31")
            && plot.svg().contains("M330.0 30.3h80.00v129.31")
    );
}

#[test]
fn wide_characters_and_numbers_line_up() {
    let mut table = Table::new(["Item", "Rank"]);
    table.row(["東京都", "1"]);
    table.row(["Rome", "12.5"]);
    assert_eq!(table.to_string(), "Item    Rank\n東京都     1\nRome    12.5\n");
    assert_eq!(
        [3.0, -0.0, 1.23456, 1e-9].map(|value| number(value, 3)),
        ["3", "0", "1.235", "1.00e-9"]
    );
    assert_eq!([-1e-9, -0.25, 3.0].map(|value| fixed(value, 2)), ["0.00", "-0.25", "3.00"]);
}
