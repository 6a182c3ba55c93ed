//! Two sides, best and worst, and judges with several rows. All content is invented.
mod common;
use common::{load, reads, refuses};
use rand::RngExt;
use rankwise_data::PairTable;
use rankwise_io::*;
use rankwise_perm::Stream;

const MATCHES: &str = "1: X > Y | 1: Z > Y | 1: X=Z";

fn roles(named: &[(Role, &str)]) -> impl FnOnce(&mut ReadOptions) {
    let named: Vec<_> = named.iter().map(|&(role, name)| (role, name.to_owned())).collect();
    move |options| options.columns = named
}

#[test]
fn each_way_to_tell_the_winner_gives_the_same_matches() {
    for text in [
        "away,home,result\nY,X,H\nZ,Y,A\nZ,X,D\n",
        "black,white,result\nY,X,1-0\nZ,Y,0-1\nZ,X,½-½\n",
        "home,away,score\nX,Y,3:1\nY,Z,0-2 (aet)\nX,Z,1–1\n",
        "home,away,result\nX,Y,1\nY,Z,2\nX,Z,X\n",
        "home,away,loser\nX,Y,Y\nY,Z,Y\nX,Z,draw\n",
        "home,away,home_win,draw\nX,Y,TRUE,FALSE\nY,Z,FALSE,FALSE\nX,Z,FALSE,TRUE\n",
        "a,b,verdict\nX,Y,A>B\nY,Z,B>>A\nX,Z,A=B\n",
        "Visitor,PTS,Home,PTS\nY,90,X,99\nZ,101,Y,100\nZ,80,X,80\n",
        "home,away,home_score,away_score,winner\nX,Y,1,1,X\nY,Z,0,2,Z\nX,Z,0,0,\n",
        "home,away,home_score,away_score,ht_home_score,ht_away_score\nX,Y,2,1,0,1\nY,Z,1,2,1,0\nX,Z,0,0,0,0\n",
        "home,away,home_elo,away_elo,venue,result\nX,Y,1400,1500,Y,H\nY,Z,1500,1450,Y,A\nX,Z,1410,1460,X,D\n",
        "winner,loser,tie\nX,Y,0\nZ,Y,0\nX,Z,1\n",
    ] {
        reads(text, |_| {}, MATCHES);
    }
}

#[test]
fn an_unplayed_match_is_set_aside_and_names_no_item() {
    let text = "home,away,home_score,away_score\nX,Y,1,0\nW,X,NA,NA\nY,Z,0,1\nX,Z,2,2\n";
    let report = reads(text, |_| {}, MATCHES);
    assert_eq!((&report.set_aside[0].reason[..], &report.n_items[..]), ("unplayed", &[3][..]));
    refuses(&text.replace("NA,NA", "1,"), |_| {}, "line 3, column away_score: only one side");
}

#[test]
fn what_does_not_show_its_winner_is_refused_with_flags_that_work() {
    let sides = [(Role::First, "p"), (Role::Second, "q"), (Role::Outcome, "r")];
    for text in ["p,q,r\nX,Y,X\nY,Z,Z\nX,Z,draw\n", "p,q,r\nX,Y,1\nY,Z,-1\nX,Z,0\n"] {
        refuses(text, |_| {}, "--column first=p --column second=q --column outcome=r");
        reads(text, roles(&sides), MATCHES);
    }
    for text in ["p,q\nX,Y\nZ,Y\nX,Z\n", "X,Y\nZ,Y\nX,Z\n", "team1,team2\nX,Y\nZ,Y\nX,Z\n"] {
        assert_eq!(load(text, |_| {}).unwrap_err().fault, Fault::Ambiguous, "{text}");
    }
    let two =
        "left,right,winner_style,winner_facts\nX,Y,left,right\nY,Z,right,right\nX,Z,left,right\n";
    refuses(two, |_| {}, "outcome=winner_style if");
    refuses(two, |_| {}, "outcome=winner_facts if");
    refuses("first,second,result\nX,Y,1\nY,Z,0\nZ,X,1\n", |_| {}, "--column outcome=result");
    refuses("choice1,choice2,choice3,chosen\nX,Y,Z,Y\nY,Z,X,X\nZ,X,Y,Z\n", |_| {}, "best=chosen");
}

#[test]
fn the_options_between_best_and_worst_are_not_tied() {
    let text =
        "item1,item2,item3,item4,best,worst\nW,X,Y,Z,2,4\nW,X,Y,,3,1\nW,X,Y,Z,1,\nW,X,Y,Z,,\n";
    let expected =
        "1: (W Z) > (X W) > (X Y) > (X Z) > (Y Z) | 1: Y > X > W | 1: (W X) > (W Y) > (W Z)";
    let report = reads(text, |_| {}, expected);
    assert_eq!((report.rows_with_ties, &report.set_aside[0].reason[..]), (0, "unanswered"));
    refuses(&text.replace("2,4", "2,2"), |_| {}, "line 2, column worst: one option is both");
    let traits =
        "option_a,option_b,option_c,yield_pos,yield_neg,taste_pos,taste_neg\nX,Y,Z,A,C,C,B\n";
    refuses(traits, |_| {}, "--column best=taste_pos --column worst=taste_neg");
    reads(traits, |o| o.block = Some("taste".into()), "1: Z > X > Y");
}

#[test]
fn a_judges_pairs_are_joined_unless_one_repeats_or_circles() {
    let text = "judge,a,b,winner\nj,X,Y,a\nk,X,Y,b\nJ ,Y,Z,a\nj,X,Z,tie\n";
    reads(text, |_| {}, "1: (X Y) > (Y Z) | 1: Y > X | 1: X=Z");
    let apart = "1: X > Y | 1: Y > X | 1: Y > Z | 1: X=Z";
    reads(text, |o| o.pairs = Some(Pairs::Independent), apart);
    for (more, reason) in
        [("j,Y,X,b\n", "repeats a pair (X, Y)"), ("k,X,Z,a\nk,Z,Y,a\n", "in a circle")]
    {
        let (data, report) = load(format!("{text}{more}"), |_| {}).unwrap();
        assert!(report.notes[1].contains(reason), "{:?}", report.notes);
        assert_eq!(
            (data.n_judges(), data.panel().unwrap().n_judges()),
            (4 + more.lines().count(), 2)
        );
    }
}

#[test]
fn a_panel_survives_json_and_ranks() {
    let (data, _) =
        load("judge,A,B,C\nx,1,2,3\ny,2,1,3\nx,1,3,2\n,3,2,1\n,3,2,1\n", |_| {}).unwrap();
    let judges = |data: &data::Dataset| {
        (0..5).map(|record| data.panel().unwrap().judge_of(record)).collect::<Vec<_>>()
    };
    assert_eq!(judges(&data), [0, 1, 0, 2, 3]);
    for format in [Format::Json, Format::Ranks] {
        assert_eq!(
            judges(&load(write(&data, format).unwrap().bytes, |_| {}).unwrap().0),
            judges(&data)
        );
    }
}

#[test]
fn streamed_comparisons_equal_those_of_the_whole_file() {
    let mut rng = Stream::new(3, 0);
    let mut text = String::from("worker,left,right,winner\n");
    for row in 0..150_000 {
        // A judge's two rows share one item, and so neither repeat nor circle.
        let winner = ["left", "right", "tie"][rng.random_range(0..3)];
        text += &format!(
            "w{},hub{},m{}-{},{winner}\n",
            row / 2,
            row / 2 % 5,
            row % 2,
            rng.random_range(0..9)
        );
    }
    for (ending, is_joined) in [("", true), ("w0,hub0,m0-0,left\nw0,hub0,m0-0,left\n", false)] {
        let source = || Source::bytes("f", format!("{text}{ending}"));
        let (whole, report) = read(source(), &ReadOptions::default()).unwrap();
        let (streamed, streamed_report) =
            read_pair_tables(source(), &ReadOptions::default()).unwrap();
        let (table, streamed) =
            (PairTable::new(&whole.single().unwrap()).unwrap(), &streamed[0].table);
        assert_eq!(whole.n_judges() < 150_000, is_joined);
        assert_eq!(
            (streamed.answer_weight(), streamed_report.rows_used),
            (table.answer_weight(), report.rows_used)
        );
        for (a, b) in (0..23).flat_map(|a| (0..23).map(move |b| (a, b))) {
            assert_eq!(
                (streamed.wins(a, b), streamed.ties(a, b)),
                (table.wins(a, b), table.ties(a, b))
            );
        }
    }
}
