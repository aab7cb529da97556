//! What `/metrics` counts as it happens. What can be read off the state is added when it is asked for.

use std::sync::LazyLock;

use prometheus_client::{
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};

pub static METRICS: LazyLock<Metrics> = LazyLock::new(|| Metrics {
    responses: Family::default(),
    commands: Family::default(),
    sign_ins: Family::default(),
    command_seconds: Histogram::new(exponential_buckets(0.0005, 4.0, 8)),
    commit_seconds: Histogram::new(exponential_buckets(0.0005, 4.0, 8)),
    connections: Gauge::default(),
    viewers: Gauge::default(),
    viewers_dropped: Counter::default(),
});

type ByOutcome = Family<[(&'static str, &'static str); 1], Counter>;

pub struct Metrics {
    pub responses: Family<[(&'static str, u16); 1], Counter>,
    commands: ByOutcome,
    sign_ins: ByOutcome,
    pub command_seconds: Histogram,
    pub commit_seconds: Histogram,
    pub connections: Gauge,
    pub viewers: Gauge,
    pub viewers_dropped: Counter,
}

impl Metrics {
    pub fn count_command(&self, outcome: &'static str) {
        self.commands.get_or_create(&[("outcome", outcome)]).inc();
    }

    pub fn count_sign_in(&self, outcome: &'static str) {
        self.sign_ins.get_or_create(&[("outcome", outcome)]).inc();
    }

    pub fn registry(&self) -> Registry {
        let mut registry = Registry::with_prefix("dirigent");
        registry.register("http_responses", "Answers, by status", self.responses.clone());
        registry.register("commands", "Commands, by outcome", self.commands.clone());
        registry.register("sign_ins", "Attempts to sign in, by outcome", self.sign_ins.clone());
        registry.register("command_seconds", "From a command's arrival to its answer", self.command_seconds.clone());
        registry.register("commit_seconds", "One write to the journal", self.commit_seconds.clone());
        registry.register("connections", "Open connections, websockets included", self.connections.clone());
        registry.register("viewers", "Open websockets", self.viewers.clone());
        registry.register("viewers_dropped", "Websockets that had stopped reading", self.viewers_dropped.clone());
        registry
    }
}
