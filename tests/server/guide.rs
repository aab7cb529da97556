//! Runs the examples of docs/api-guide.md against the demo, and compares what they print with what the guide shows.

use std::process::Command;

use crate::harness::{Server, dirigent, python, run};

const GUIDE: &str = include_str!("../../docs/api-guide.md");

#[test]
fn every_example_prints_what_the_guide_says() {
    let server = Server::start(dirigent(&["demo"]));
    let blocks: Vec<_> = GUIDE.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
    let step = |(language, text): &(&str, &str)| match *language {
        "sh" => text.replace("127.0.0.1:8080", &server.address),
        "python" => format!("{} - <<'END'\n{text}END\n", python()),
        _ => String::new(),
    };
    let script: String = blocks.iter().map(step).collect();
    let shown: String = blocks.iter().filter(|(language, _)| *language == "text").map(|(_, text)| *text).collect();
    let printed = run(Command::new("bash").args(["-euo", "pipefail", "-c", &script]).env("no_proxy", "127.0.0.1"), "");
    assert!(shown.lines().count() > 10);
    assert_eq!(printed, (true, shown));
}
