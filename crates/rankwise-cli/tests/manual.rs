//! Runs the `console` blocks of the manual. The lines under a command must be in its output, in order.

mod common;

use common::{Desk, root};

#[test]
fn the_examples_print_what_the_pages_show() {
    let pages = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in pages.chain([root().join("README.md")]) {
        let (text, desk) = (std::fs::read_to_string(&page).unwrap(), Desk::new());
        for block in text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap())
        {
            for example in block.split("$ rankwise ").skip(1) {
                let (command, expected) = example.split_once('\n').unwrap();
                let output = desk.text(command);
                let mut printed = output.lines();
                for line in expected.lines().filter(|line| *line != "…") {
                    assert!(
                        printed.any(|own| own == line),
                        "{page:?}: `{command}` does not print\n{line}\nbut\n{output}"
                    );
                }
                commands += 1;
            }
        }
    }
    assert!(commands >= 10, "only {commands} examples were found");
}
