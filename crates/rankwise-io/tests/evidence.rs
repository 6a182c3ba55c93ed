//! Tables that look like one layout and are another. All content is invented.
mod common;
use common::{load, reads, refuses};
use rankwise_io::*;

const ORDERS: &str = "1: X > Y > Z | 1: Y > Z > X | 1: Z > X > Y";

#[test]
fn headings_that_name_places_in_other_words() {
    for headings in [
        "most,neutral,least",
        "best,so-so,worst",
        "winner,second,third",
        "Gold,Silver,Bronze",
        "Sieger,2. Platz,3. Platz",
        "Top pick,Backup 1,Backup 2",
        "Top 1,Top 2,Top 3",
        "第1希望,第2希望,第3希望",
    ] {
        reads(format!("{headings}\nX,Y,Z\nY,Z,X\nZ,X,Y\n"), |_| {}, ORDERS);
    }
    reads("worst,middle,best\nZ,Y,X\nX,Z,Y\nY,X,Z\n", |_| {}, ORDERS);
    for headings in ["Sample 1,Sample 2,Sample 3", "Mon,Tue,Wed"] {
        let text = format!("{headings}\nX,Y,Z\nY,Z,X\nZ,X,Y\n");
        refuses(&text, |_| {}, "--layout orderings");
        reads(&text, |o| o.layout = Some(Layout::Orderings), ORDERS);
    }
}

#[test]
fn lists_in_a_cell_keep_their_names_whole() {
    for joint in [" -> ", " ≻ ", ", ", "|", " / "] {
        let rows = [["X", "Y", "Z"], ["Y", "Z", "X"], ["Z", "X", "Y"]]
            .map(|row| format!("7,\"{}\"\n", row.join(joint)));
        reads(format!("wave,ranking\n{}", rows.concat()), |_| {}, ORDERS);
    }
    reads("X ≻ Y ≻ Z\nY ≻ Z ≻ X\nZ ≻ X ≻ Y\n", |_| {}, ORDERS);
    let python =
        "id,ranking\n1,\"['X', 'Y', 'Z']\"\n2,\"['Y', 'Z', 'X']\"\n3,\"['Z', 'X', 'Y']\"\n";
    reads(python, |_| {}, ORDERS);
    reads(python.replace('\'', "\"\""), |_| {}, ORDERS);
    reads(python.replace('X', "X, Jr"), |_| {}, &ORDERS.replace('X', "X, Jr"));
    refuses(&format!("{python}4,\"[['X', 'Y'], 'Z']\"\n"), |_| {}, "no plain list");
    for text in ["5 X>Y>Z\n2 Y>Z>X\n1 Z>X>Y\n", "X > Y > Z * 5\nY > Z > X * 2\nZ > X > Y * 1\n"] {
        refuses(text, |_| {}, "a count or a label beside a name");
    }
    refuses("5,X,Y,Z\n2,Y,Z,X\n3,Z,X,Y\n", |_| {}, "--weights 1");
}

#[test]
fn a_heading_says_whose_result_it_is() {
    for text in [
        "a,b,less_preferred\nX,Y,Y\nY,Z,Y\n",
        "home,away,away_result\nX,Y,L\nY,Z,W\n",
        "left,right,chose_right\nX,Y,0\nY,Z,1\n",
        "home,away,home_loss\nX,Y,0\nY,Z,1\n",
        "team,opponent,GF,GA\nX,Y,2,0\nY,Z,1,3\n",
        "team,opponent,result\nX,Y,W 2-1\nY,Z,L 2-1\n",
        "R_fighter,B_fighter,Winner\nX,Y,Red\nY,Z,Blue\n",
        "black,white,result\nX,Y,B+R\nY,Z,W+2.5\n",
        "model_a,model_b,vote\nX,Y,leftvote\nY,Z,rightvote\n",
    ] {
        reads(text, |_| {}, "1: X > Y | 1: Z > Y");
    }
    refuses(
        "home,away,home_goals_against,away_goals_against\nX,Y,0,3\nY,Z,2,1\n",
        |_| {},
        "--lowest-best",
    );
    let level = "Winner/tie,Loser/tie,PtsW,PtsL\nX,Y,20,20\nY,Z,24,10\n";
    reads(level, |_| {}, "1: X=Y | 1: Y > Z");
    assert!(
        reads(level.replace("/tie", ""), |_| {}, "1: X > Y | 1: Y > Z").notes[0]
            .contains("makes them draws")
    );
}

#[test]
fn headings_outweigh_a_sample_that_is_sorted_by_rank() {
    let rows = |rank: usize| {
        (0..2100)
            .map(move |judge| format!("j{judge},{},{}\n", ["X", "Y"][(judge + rank) % 2], rank + 1))
    };
    for headings in ["judge,item,rank", "race,driver,position"] {
        let text = format!("{headings}\n{}", rows(0).chain(rows(1)).collect::<String>());
        assert_eq!(load(text, |_| {}).unwrap().0.item_labels(), ["X", "Y"]);
    }
}

#[test]
fn long_tables_of_other_kinds() {
    let both = "1: X > Y | 1: Y > X";
    let long = |o: &mut ReadOptions| o.layout = Some(Layout::Long);
    reads("voter,candidate,preference\nv,X,1\nv,Y,2\nw,X,2\nw,Y,1\n", long, both);
    reads(
        "election,candidate,rank,votes\ne,X,1,900\ne,Y,2,800\nf,X,2,500\nf,Y,1,700\n",
        |_| {},
        both,
    );
    reads("judge,round,item,rank\nj,1,X,1\nj,1,Y,2\nj,2,X,2\nj,2,Y,1\n", |_| {}, both);
    let picks = "respondent,set,item,best,worst\n0,0,X,1,0\n0,0,Z,0,1\n0,0,Y,0,0\n0,1,Y,1,0\n0,1,Z,0,0\n0,1,X,0,1\n";
    reads(picks, |_| {}, "1: X > Y > Z | 1: Y > Z > X");

    let runs = "301 Q0 X 0 9 r\n301 Q0 Y 1 8 r\n302 Q0 V 0 9 r\n302 Q0 W 1 8 r\n301 Q0 Y 0 9 s\n301 Q0 X 1 8 s\n";
    refuses(runs, |o| o.block = Some("301".into()), "--zero-based");
    refuses(runs, |o| o.zero_based = true, "questions: 301, 302");
    reads(runs, |o| (o.zero_based, o.block) = (true, Some("301".into())), both);
}

#[test]
fn grids_of_voting_machines() {
    let marks = "1,0,0,1\n0,1,1,0\n1,1,0,0\n";
    let hart = [(1, "X"), (1, "Y"), (2, "X"), (2, "Y")]
        .map(|(rank, name)| format!("Choice_9_1:Mayor:{rank}:Number of Winners 1:{name}:NON"));
    reads(format!("{}\n{marks}", hart.join(",")), |_| {}, "1: X > Y | 1: Y > X");
    let grid = "X(1),Y(1),X(2),Y(2)\n1,0,0,1\n0,1,1,0\n";
    reads(grid.replace('(', "（").replace(')', "）"), |_| {}, "1: X > Y | 1: Y > X");
    refuses(&grid.replace("\n1,0", "\n$1,0").replace("\n0,1", "\n$0,1"), |_| {}, "is no mark");
    let dominion = "General Election,5.10,,,\n,Mayor,Mayor,Mayor,Mayor\n,X(1),Y(1),X(2),Y(2)\nCvrNumber,,,,\n1,1,0,0,1\n2,0,1,1,0\n";
    reads(dominion, |_| {}, "1: X > Y | 1: Y > X");
    reads("rank1,rank2,rank3\nX,(blank),(blank)\nY,X,Z\n", |_| {}, "1: X | 1: Y > X > Z");
}

#[test]
fn what_is_no_item_or_judge_among_scores() {
    let ratings = |o: &mut ReadOptions| o.layout = Some(Layout::Ratings);
    let heats = "race,X,Time,Z\n1,9,8,7\n2,7,9,8\n3,8,7,9\n4,9,8,7\n";
    assert_eq!(load(heats, ratings).unwrap().0.item_labels(), ["X", "Time", "Z"]);
    let turned = |o: &mut ReadOptions| (o.layout, o.transpose) = (Some(Layout::Ratings), true);
    let table = "Rank,model,maker,a,b,c,Average score\n1,X,m,9,1,4,4.7\n2,Y,m,5,6,2,4.3\n3,Z,n,2,3,5,3.3\n,Mean,,5,3,4,4\n";
    reads(table, turned, ORDERS);
    refuses(&table.replace("5,6,2", "5,six,2"), turned, "line 3, column b: \"six\"");
    reads("Rank,Ann,Bo,Cy\n1,X,Y,Z\n2,Y,Z,X\n3,Z,X,Y\n", |o| o.transpose = true, ORDERS);
}

#[test]
fn answers_on_a_scale_are_no_ranks() {
    refuses("A,B,C,D,E\n5,4,4,5,3\n4,4,3,5,5\n5,5,5,4,4\n3,4,5,5,4\n", |_| {}, "--layout ratings");
    refuses("A,B,C\n1 (worst),2,3 (best)\n2,3 (best),1 (worst)\n", |_| {}, "--layout ratings");
    refuses(
        "A,B,C,D\n99,99,1,99\n2,99,1,99\n",
        |o| o.layout = Some(Layout::Ranks),
        "line 2, column A: rank 99",
    );
}

#[test]
fn a_second_question_under_plain_headings_is_not_lost() {
    let text = "X,Y,Z,P,Q,R\n1,2,3,2,1,3\n3,1,2,3,2,1\n2,3,1,1,3,2\n";
    refuses(text, |_| {}, "1 \"X, Y, Z\", 2 \"P, Q, R\"");
    reads(text, |o| o.block = Some("1".into()), ORDERS);
}

#[test]
fn a_few_skipped_places_do_not_make_gaps() {
    let top_two = "A,B,C,D\n".to_owned() + &"1,2,,\n,1,2,\n,,1,2\n".repeat(2);
    let meaning = |more: &str| load(format!("{top_two}{more}"), |_| {}).map(|read| read.1.unranked);
    assert_eq!(meaning("1,,,3\n"), Ok(Some(data::Unranked::Last)));
    assert_eq!(meaning(&"1,,,3\n".repeat(3)).unwrap_err().fault, Fault::Ambiguous);
    assert_eq!(meaning(&"1,,,3\n".repeat(6)), Ok(Some(data::Unranked::Gaps)));
}

#[test]
fn a_table_of_wins_is_known_before_its_end() {
    let names: Vec<String> = (0..800).map(|item| format!("team{item}")).collect();
    let row = |winner: usize| {
        let wins = (0..800).map(|loser| if winner < loser { ",1" } else { ",0" });
        format!("{}{}\n", names[winner], wins.collect::<String>())
    };
    let text = format!(",{}\n{}", names.join(","), (0..800).map(row).collect::<String>());
    refuses(&text, |_| {}, "--layout matrix");
}
