//! The benchmark behind `scripts/bench`. Each figure is a ratio to something measured in the same run.
//! All loads are bounded in count or time, and go to servers on loopback that this program starts.

mod baseline;
mod client;
mod country;
mod field;
mod figures;
mod history;
mod import;
mod latency;
mod product;
mod throughput;
mod viewers;
mod work;

use anyhow::{Result, ensure};

const PARTS: [&str; 6] = ["latency", "throughput", "field", "country", "history", "import"];

/// All of them, and those that a virtual machine's host gave to others, which spoils the tails.
fn processor_ticks() -> Result<[f64; 2]> {
    let stat = std::fs::read_to_string("/proc/stat")?;
    let ticks = stat.split_whitespace().skip(1).take(8).map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    Ok([ticks.iter().sum(), ticks.last().copied().unwrap_or_default()])
}

/// One thread, so that the load takes at most one core from what it measures.
#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (_, most_files) = nix::sys::resource::getrlimit(nix::sys::resource::Resource::RLIMIT_NOFILE)?;
    nix::sys::resource::setrlimit(nix::sys::resource::Resource::RLIMIT_NOFILE, most_files.min(16_384), most_files)?;
    if let [command, url] = &arguments[..]
        && command == "baseline"
    {
        let url = url.clone();
        return tokio::task::spawn_blocking(move || baseline::serve(&url)).await?;
    }
    ensure!(arguments.iter().all(|part| PARTS.contains(&part.as_str())), "the parts are {}", PARTS.join(", "));
    let bed = product::Bed::start().await?;
    for part in PARTS.into_iter().filter(|part| arguments.is_empty() || arguments.iter().any(|wanted| wanted == part)) {
        println!("\n## {part}");
        let before = processor_ticks()?;
        match part {
            "latency" => latency::run(&bed).await?,
            "throughput" => throughput::run(&bed).await?,
            "field" => field::run(&bed).await?,
            "country" => country::run(&bed).await?,
            "history" => history::run(&bed).await?,
            _ => import::run(&bed).await?,
        }
        let [all, stolen] = processor_ticks()?;
        println!("The host took {:.0} % of the processors' time.", 100.0 * (stolen - before[1]) / (all - before[0]));
    }
    Ok(())
}
