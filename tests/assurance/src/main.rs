//! The long runs, for `scripts/simulate` and `scripts/model-check`.

use std::process::ExitCode;

use dirigent_assurance::{
    careless::{self, Tally},
    model::suite,
};

const USAGE: &str = "Usage:
  scripts/simulate [--inputs COUNT [--from SEED]]   seeds in turn, by default from 0 for 10000000 inputs
  scripts/simulate --seed SEED                      one seed, printing its journal
  scripts/model-check [WORD]                        the wide models, or those with WORD in their names";

fn number(text: &str) -> Result<u64, String> {
    text.parse().map_err(|_| USAGE.to_owned())
}

fn simulate(inputs: u64, first_seed: u64, prints_journal: bool) -> Result<(), String> {
    let (mut tally, mut seed) = (Tally::default(), first_seed);
    while tally.sent() < inputs {
        careless::run(seed, None, prints_journal, &mut tally).map_err(|failure| format!("{failure:?}"))?;
        seed = seed.wrapping_add(1);
    }
    println!("{tally}, {} seeds from {first_seed}", seed.wrapping_sub(first_seed));
    Ok(())
}

fn model_check(word: &str) -> Result<(), String> {
    let chosen: Vec<_> = suite::wide().into_iter().filter(|scope| scope.to_string().contains(word)).collect();
    if chosen.is_empty() {
        return Err(USAGE.to_owned());
    }
    chosen.into_iter().try_for_each(|scope| suite::check(scope).map(drop))
}

fn run(arguments: &[&str]) -> Result<(), String> {
    match arguments {
        ["simulate"] => simulate(10_000_000, 0, false),
        ["simulate", "--inputs", count] => simulate(number(count)?, 0, false),
        ["simulate", "--inputs", count, "--from", seed] => simulate(number(count)?, number(seed)?, false),
        ["simulate", "--seed", seed] => simulate(1, number(seed)?, true),
        ["model-check"] => model_check(""),
        ["model-check", word] => model_check(word),
        _ => Err(USAGE.to_owned()),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let verdict = run(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
    verdict.inspect_err(|why| eprintln!("{why}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
