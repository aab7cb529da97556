//! A breadth-first search that keeps its edges, so that it can ask afterwards whether every state has a way out.

use std::{
    collections::{HashMap, VecDeque, hash_map::Entry},
    fmt::{self, Debug, Display},
};

pub trait Model: Sized {
    type Step: Clone + Debug;

    fn steps(&self) -> Vec<Self::Step>;

    /// None if the rules refuse the step. An error is a broken property.
    fn after(&self, step: &Self::Step) -> Result<Option<Self>, String>;

    /// Equal for states that the model does not tell apart.
    fn fingerprint(&self) -> u128;

    /// Whether the line is clear.
    fn is_goal(&self) -> bool;

    /// A way out may not rely on a fault or a mistake.
    fn is_mishap(step: &Self::Step) -> bool;
}

#[derive(Debug, Default)]
pub struct Exploration {
    pub states: usize,
    pub transitions: usize,
    pub refusals: usize,
    pub depth: usize,
}

/// A shortest one.
pub struct Counterexample {
    pub broken: String,
    pub steps: Vec<String>,
}

impl Display for Exploration {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { states, transitions, refusals, depth } = self;
        write!(formatter, "{states} states, {transitions} transitions, {refusals} refusals, depth {depth}")
    }
}

impl Debug for Counterexample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}\nafter:\n  {}", self.broken, self.steps.join("\n  "))
    }
}

struct Node<Step> {
    reached_by: Option<(usize, Step)>,
    /// The states that lead here without a mishap.
    sources: Vec<u32>,
}

fn path_to<Step: Debug>(nodes: &[Node<Step>], mut index: usize) -> Vec<String> {
    let mut steps = Vec::new();
    while let Some((parent, step)) = &nodes[index].reached_by {
        steps.push(format!("{step:?}"));
        index = *parent;
    }
    steps.reverse();
    steps
}

fn first_with_no_way_out<Step>(nodes: &[Node<Step>], mut to_visit: Vec<usize>) -> Option<usize> {
    let mut has_way_out = vec![false; nodes.len()];
    while let Some(index) = to_visit.pop() {
        if !std::mem::replace(&mut has_way_out[index], true) {
            to_visit.extend(nodes[index].sources.iter().map(|source| *source as usize));
        }
    }
    has_way_out.iter().position(|has| !has)
}

pub fn explore<M: Model>(start: M) -> Result<Exploration, Counterexample> {
    let mut indices = HashMap::from([(start.fingerprint(), 0)]);
    let mut nodes = vec![Node { reached_by: None, sources: Vec::new() }];
    let mut frontier = VecDeque::from([(0, start)]);
    let (mut found, mut goals) = (Exploration::default(), Vec::new());
    while let Some((index, model)) = frontier.pop_front() {
        goals.extend(model.is_goal().then_some(index));
        for step in model.steps() {
            let next = model.after(&step).map_err(|broken| Counterexample {
                broken,
                steps: [path_to(&nodes, index), vec![format!("{step:?}")]].concat(),
            })?;
            let Some(next) = next else {
                found.refusals += 1;
                continue;
            };
            found.transitions += 1;
            let source = (!M::is_mishap(&step)).then_some(index as u32);
            let target = match indices.entry(next.fingerprint()) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    frontier.push_back((nodes.len(), next));
                    nodes.push(Node { reached_by: Some((index, step)), sources: Vec::new() });
                    *new.insert(nodes.len() - 1)
                }
            };
            nodes[target].sources.extend(source);
        }
    }
    match first_with_no_way_out(&nodes, goals) {
        Some(trapped) => Err(Counterexample { broken: "no way out".to_owned(), steps: path_to(&nodes, trapped) }),
        None => Ok(Exploration { states: nodes.len(), depth: path_to(&nodes, nodes.len() - 1).len(), ..found }),
    }
}
