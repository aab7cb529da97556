//! Added to the mutated copy of the rules. `MUTANT` picks the mutant; `MUTANT_TRACE` lists the functions reached.

use std::sync::{
    OnceLock,
    atomic::{AtomicBool, Ordering},
};

const MAX_FUNCTIONS: usize = 4096;

pub fn active(function: usize) -> u32 {
    static CHOICE: OnceLock<(u32, bool)> = OnceLock::new();
    static REACHED: [AtomicBool; MAX_FUNCTIONS] = [const { AtomicBool::new(false) }; MAX_FUNCTIONS];
    let &(mutant, is_tracing) = CHOICE.get_or_init(|| {
        // One failure settles it, so the remaining tests need not run.
        std::panic::set_hook(Box::new(|_| std::process::exit(101)));
        let mutant = std::env::var("MUTANT").map_or(0, |number| number.parse().unwrap());
        (mutant, std::env::var_os("MUTANT_TRACE").is_some())
    });
    if is_tracing && !REACHED[function].swap(true, Ordering::Relaxed) {
        eprintln!("reached {function}");
    }
    mutant
}

/// Gives one type to the arms of a function that returns `impl Iterator`.
#[derive(Clone)]
pub enum Arm<A, B> {
    This(A),
    Next(B),
}

impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Arm<A, B> {
    type Item = A::Item;

    fn next(&mut self) -> Option<A::Item> {
        match self {
            Self::This(items) => items.next(),
            Self::Next(items) => items.next(),
        }
    }
}

impl<A: DoubleEndedIterator, B: DoubleEndedIterator<Item = A::Item>> DoubleEndedIterator for Arm<A, B> {
    fn next_back(&mut self) -> Option<A::Item> {
        match self {
            Self::This(items) => items.next_back(),
            Self::Next(items) => items.next_back(),
        }
    }
}
