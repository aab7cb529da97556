//! `dirigent field-sim`: the simulated field, served as the Modbus devices of a site file.

use std::{
    collections::{BTreeMap, BTreeSet},
    future::{Ready, ready},
    io::BufRead,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use anyhow::{Context, Result, anyhow, ensure};
use dirigent_rules::{Draft, LineId, State, field::Indication, line::LineFile};
use dirigent_sim::{Instruction, Simulation};
use dirigent_web::{Lang, Words};
use jiff::Timestamp;
use serde_json::{Map, Value};
use tokio::{net::TcpListener, task::JoinSet};
use tokio_modbus::{
    ExceptionCode, Request, Response, SlaveRequest,
    server::{Service, tcp::Server},
};

use super::site::{Device, Site};

/// Each line's simulation writes to a journal that nobody keeps; its state is what the equipment shows.
struct Rehearsal {
    lines: BTreeMap<LineId, (Draft, Simulation)>,
    /// The coils that are at their active level, by device.
    active: BTreeSet<(String, u16)>,
}

#[derive(Clone)]
struct Devices {
    at_this_address: Arc<[Device]>,
    rehearsal: Arc<Mutex<Rehearsal>>,
}

/// Brings every line up to the present.
fn now(rehearsal: &Mutex<Rehearsal>) -> MutexGuard<'_, Rehearsal> {
    let mut rehearsal = rehearsal.lock().unwrap_or_else(PoisonError::into_inner);
    for (draft, simulation) in rehearsal.lines.values_mut() {
        simulation.run_until(draft, Timestamp::now());
        draft.entries.clear();
    }
    rehearsal
}

impl Service for Devices {
    type Request = SlaveRequest<'static>;
    type Response = Response;
    type Exception = ExceptionCode;
    type Future = Ready<Result<Response, ExceptionCode>>;

    fn call(&self, SlaveRequest { slave, request }: Self::Request) -> Self::Future {
        let device = self.at_this_address.iter().find(|device| device.unit == slave);
        ready(
            device
                .ok_or(ExceptionCode::GatewayPathUnavailable)
                .and_then(|device| now(&self.rehearsal).answer(device, &request)),
        )
    }
}

impl Rehearsal {
    fn answer(&mut self, device: &Device, request: &Request<'_>) -> Result<Response, ExceptionCode> {
        let (draft, simulation) = self.lines.get_mut(&device.line).ok_or(ExceptionCode::ServerDeviceFailure)?;
        match *request {
            Request::ReadDiscreteInputs(first, count) => {
                let bits = inputs(device, &draft.state).ok_or(ExceptionCode::GatewayTargetDevice)?;
                let read = (0..count).map(|offset| bits.get(&first.checked_add(offset)?).copied());
                read.collect::<Option<_>>().map(Response::ReadDiscreteInputs).ok_or(ExceptionCode::IllegalDataAddress)
            }
            Request::WriteSingleCoil(coil, level) => {
                let mut outputs = device.elements.iter().flat_map(|wiring| {
                    wiring
                        .outputs
                        .iter()
                        .flat_map(move |(action, contact)| contact.levels().map(move |level| (wiring, *action, level)))
                });
                let (wiring, action, (_, active)) =
                    outputs.find(|(_, _, (address, _))| *address == coil).ok_or(ExceptionCode::IllegalDataAddress)?;
                if level != active {
                    self.active.remove(&(device.name.clone(), coil));
                } else if self.active.insert((device.name.clone(), coil)) {
                    tracing::info!(element = %wiring.element, ?action, "commanded");
                    simulation.obey(draft, &wiring.element, action);
                }
                Ok(Response::WriteSingleCoil(coil, level))
            }
            _ => Err(ExceptionCode::IllegalFunction),
        }
    }

    /// One instructor's command as JSON. `line` may be left out where the site has only one.
    fn instruct(&mut self, text: &str) -> Result<()> {
        let mut object: Map<String, Value> = serde_json::from_str(text)?;
        let only = self.lines.keys().next().filter(|_| self.lines.len() == 1).map(|line| Value::from(line.as_str()));
        let line = object.remove("line").or(only).context("say which line, with \"line\"")?;
        let (draft, simulation) = line
            .as_str()
            .and_then(|id| self.lines.get_mut(id))
            .with_context(|| format!("the site has no line {line}"))?;
        let instruction: Instruction = serde_json::from_value(object.into())?;
        let outcome = simulation.instruct(draft, "instructor", &instruction);
        outcome.map_err(|invalid| {
            anyhow!("{}: {}", invalid.field, Words { lang: Lang::En, line: &draft.line }.flaw(&invalid))
        })
    }
}

/// None while the link of any of the device's elements is set to be down.
fn inputs(device: &Device, state: &State) -> Option<BTreeMap<u16, bool>> {
    let mut bits = BTreeMap::new();
    for wiring in &device.elements {
        let unknown = wiring.unknown()?;
        let shown = match unknown.clone() {
            Indication::Crossing(element, _) => {
                Indication::Crossing(element.clone(), state.crossings.get(&element)?.indication)
            }
            Indication::Signal(element, _) => Indication::Signal(element.clone(), state.signal_indication(&element)),
            Indication::Detection(element, _) => {
                Indication::Detection(element.clone(), state.signalling.detection(&element))
            }
            Indication::Lighting(place, _) => Indication::Lighting(place.clone(), state.lighting.get(&place).copied()),
        };
        bits.extend(wiring.encode(Some(&shown).filter(|shown| **shown != unknown)?));
    }
    Some(bits)
}

pub async fn run(site: Site, files: &[LineFile]) -> Result<()> {
    ensure!(!site.devices.is_empty(), "the site file has no Modbus device to simulate");
    let start = Timestamp::now();
    let wired = files
        .iter()
        .map(|file| file.revision_at(start))
        .filter(|line| site.devices.iter().any(|device| device.line == line.id));
    let lines = wired.map(|line| {
        (line.id.clone(), (Draft::new(line.clone(), State::default(), start), Simulation::field_alone(line)))
    });
    let rehearsal = Arc::new(Mutex::new(Rehearsal { lines: lines.collect(), active: BTreeSet::new() }));

    let mut servers = JoinSet::new();
    for address in site.devices.iter().map(|device| &device.address).collect::<BTreeSet<_>>() {
        let listener = TcpListener::bind(address).await;
        let listener = listener.with_context(|| {
            format!(
                "cannot listen on {address}; rehearse with a copy of the site file whose addresses are on this machine"
            )
        })?;
        let at_this_address: Arc<[_]> =
            site.devices.iter().filter(|device| device.address == *address).cloned().collect();
        say!("Serving {} Modbus units at {}", at_this_address.len(), listener.local_addr()?);
        let devices = Devices { at_this_address, rehearsal: rehearsal.clone() };
        servers.spawn(async move {
            let on_connected = |stream, _| ready(Ok(Some((devices.clone(), stream))));
            Server::new(listener).serve(&on_connected, |error| tracing::warn!(%error, "a connection failed")).await
        });
    }
    say!(r#"Type an instructor's command as JSON, such as {{"type": "move_vehicle", "vehicle": "a", "to_m": 20000}}"#);
    std::thread::spawn(move || {
        for text in std::io::stdin().lock().lines().map_while(Result::ok).filter(|text| !text.trim().is_empty()) {
            say!(
                "{}",
                now(&rehearsal).instruct(&text).map_or_else(|error| format!("error: {error}"), |()| "ok".to_owned())
            );
        }
    });
    Ok(servers.join_next().await.transpose()?.transpose().map(drop)?)
}
