//! One fuzzer for all targets. `DIRIGENT_FUZZ_TARGET` picks the target; with none, their names are listed.

#![no_main]

use std::{env, fs, path::Path, process, sync::LazyLock};

use dirigent_parser_checks::{TARGETS, Target, mutated};
use fastrand::Rng;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

const SEED_COUNT: u64 = 64;

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let Ok(name) = env::var("DIRIGENT_FUZZ_TARGET") else {
        TARGETS.iter().for_each(|target| println!("{}", target.name));
        process::exit(0)
    };
    Target::named(&name).unwrap_or_else(|| {
        eprintln!("there is no target {name}");
        process::exit(2)
    })
});

fn sow(target: &Target) {
    let Some(corpus) = env::var_os("DIRIGENT_FUZZ_CORPUS") else { return };
    for seed in 0..SEED_COUNT {
        let sample = (target.sample)(&mut Rng::with_seed(seed));
        fs::write(Path::new(&corpus).join(format!("seed-{seed}")), sample).expect("the corpus is writable");
    }
}

fuzz_target!(init: sow(*TARGET), |input: &[u8]| {
    (TARGET.check)(input);
});

// Half of the changes are libFuzzer's own, which learn from the comparisons that the code makes.
fuzz_mutator!(|bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let random = &mut Rng::with_seed(seed.into());
    let new = match random.u8(..32) {
        0 => (TARGET.sample)(random),
        1..16 => mutated(random, &bytes[..size]),
        _ => return fuzzer_mutate(bytes, size, max_size),
    };
    let size = new.len().min(max_size);
    bytes[..size].copy_from_slice(&new[..size]);
    size
});
