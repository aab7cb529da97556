//! Polls one Modbus TCP device and pulses its coils. Each device has its own task and connection, so none delays another.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow, bail};
use dirigent_rules::{ElementId, field::Indication};
use tokio::{net::TcpStream, sync::watch};
use tokio_modbus::{
    ExceptionCode, Request, Response, Slave,
    client::{Client, Context, tcp},
};

use super::{Board, Source, site::Device};
use crate::store::peers::{Part, Post};

/// The most discrete inputs that one request may ask for.
const MAX_READ: u16 = 2000;

const FIRST_RETRY: Duration = Duration::from_millis(250);
const LONGEST_RETRY: Duration = Duration::from_secs(5);

/// Works the device whenever this server leads its line. The receiver changes each time that it answers or fails.
pub fn spawn(device: Device, board: Arc<Board>, post: Arc<Post>) -> watch::Receiver<u64> {
    let (polls, tried) = watch::channel(0_u64);
    let device = Arc::new(device);
    tokio::spawn(async move {
        let (mut retry, mut last_cause) = (FIRST_RETRY, String::new());
        loop {
            post.until(|part| matches!(part, Part::Leading(_))).await;
            let polls_before = *polls.borrow();
            // In a task of its own, so that a frame which makes the library panic only costs a reconnection.
            let ended = tokio::spawn(Link::run(device.clone(), board.clone(), post.clone(), polls.clone())).await;
            let cause = ended.map_or_else(
                |panic| panic.to_string(),
                |outcome| outcome.err().map(|error| error.to_string()).unwrap_or_default(),
            );
            let had_answered = *polls.borrow() != polls_before;
            if had_answered || cause != last_cause {
                tracing::warn!(device = device.name, cause, "no link");
            }
            (retry, last_cause) = (if had_answered { FIRST_RETRY } else { (retry * 2).min(LONGEST_RETRY) }, cause);
            polls.send_modify(|_| {});
            tokio::time::sleep(retry).await;
        }
    });
    tried
}

struct Link {
    device: Arc<Device>,
    board: Arc<Board>,
    context: Context,
    /// Coils that are being pulsed, with their idle level and when they return to it.
    pulses: BTreeMap<u16, (bool, Instant)>,
    /// Elements whose inputs disagreed at the last poll.
    in_doubt: BTreeSet<ElementId>,
}

impl Link {
    async fn run(device: Arc<Device>, board: Arc<Board>, post: Arc<Post>, polls: watch::Sender<u64>) -> Result<()> {
        let connecting =
            tokio::time::timeout(Duration::from_millis(device.timeout_ms), TcpStream::connect(&device.address));
        let stream = connecting.await.map_err(|_| anyhow!("no connection in time"))??;
        stream.set_nodelay(true)?;
        let (source, context) = (Source::Device(device.name.clone()), tcp::attach_slave(stream, Slave(device.unit)));
        let mut link = Self {
            device: device.clone(),
            board: board.clone(),
            context,
            pulses: BTreeMap::new(),
            in_doubt: BTreeSet::new(),
        };

        // A pulse may have been cut short, and what was ordered while the link was down must not happen now.
        for (coil, active) in
            device.elements.iter().flat_map(|wiring| wiring.outputs.values()).flat_map(|contact| contact.levels())
        {
            link.write(coil, !active).await?;
        }
        board.take_commands(&source, Instant::now());
        let blocks = blocks(&device);
        while post.leads() {
            let commanded = board.commanded.notified();
            let next_poll = tokio::time::sleep(Duration::from_millis(device.poll_ms));
            link.end_pulses(Instant::now()).await?;
            link.send_commands(&source).await?;
            link.poll(&blocks).await?;
            polls.send_modify(|count| *count += 1);
            tokio::select! {
                () = next_poll => {}
                () = commanded => {}
            }
        }
        link.end_pulses(Instant::now() + Duration::from_millis(device.pulse_ms)).await?;
        bail!("this server no longer leads the line")
    }

    /// Not through the library's typed helpers, which trust the length and the echo of an answer.
    async fn call(&mut self, request: Request<'_>) -> Result<Result<Response, ExceptionCode>> {
        let answer =
            tokio::time::timeout(Duration::from_millis(self.device.timeout_ms), self.context.call(request)).await;
        Ok(answer.map_err(|_| anyhow!("no answer in time"))??)
    }

    /// A coil that the device refuses costs only its own command, which then goes unconfirmed.
    async fn write(&mut self, coil: u16, level: bool) -> Result<()> {
        match self.call(Request::WriteSingleCoil(coil, level)).await? {
            Ok(echo) if echo == Response::WriteSingleCoil(coil, level) => {}
            Ok(_) => bail!("a wrong echo for coil {coil}"),
            Err(exception) => tracing::warn!(device = self.device.name, coil, %exception, "a coil was refused"),
        }
        Ok(())
    }

    async fn end_pulses(&mut self, due_by: Instant) -> Result<()> {
        let ended: Vec<_> = self.pulses.extract_if(.., |_, (_, ends_at)| *ends_at <= due_by).collect();
        for (coil, (idle, _)) in ended {
            self.write(coil, idle).await?;
        }
        Ok(())
    }

    async fn send_commands(&mut self, source: &Source) -> Result<()> {
        let device = self.device.clone();
        for command in self.board.take_commands(source, Instant::now()) {
            let Some(wiring) = device.elements.iter().find(|wiring| wiring.element == command.element) else {
                continue;
            };
            // An element has one command at a time, and a repeated one needs a new edge.
            for (coil, _) in wiring.outputs.values().flat_map(|contact| contact.levels()) {
                if let Some((idle, _)) = self.pulses.remove(&coil) {
                    self.write(coil, idle).await?;
                }
            }
            let contact = wiring.outputs.get(&command.action).filter(|_| command.is_fresh(Instant::now()));
            for (coil, active) in contact.into_iter().flat_map(|contact| contact.levels()) {
                self.write(coil, active).await?;
                self.pulses.insert(coil, (!active, Instant::now() + Duration::from_millis(device.pulse_ms)));
            }
        }
        Ok(())
    }

    async fn poll(&mut self, blocks: &[(u16, u16)]) -> Result<()> {
        let (asked_at, mut bits) = (Instant::now(), BTreeMap::new());
        for &(first, count) in blocks {
            match self.call(Request::ReadDiscreteInputs(first, count)).await? {
                Ok(Response::ReadDiscreteInputs(read)) if read.len() == usize::from(count).next_multiple_of(8) => {
                    bits.extend((first..=u16::MAX).zip(read).take(count.into()));
                }
                Ok(_) => bail!("an answer of the wrong length for input {first}"),
                Err(exception) => bail!("input {first}: {exception}"),
            }
        }
        let mut indications = Vec::new();
        for wiring in &self.device.elements {
            match wiring.decode(&bits) {
                Some(indication) => {
                    self.in_doubt.remove(&wiring.element);
                    indications.push(indication);
                }
                // A relay caught as it changes over disagrees for one poll, and the last reading stands.
                None if self.in_doubt.insert(wiring.element.clone()) => {}
                None => indications.extend(wiring.unknown().map(Indication::into_unreliable)),
            }
        }
        self.board.post(indications, asked_at);
        Ok(())
    }
}

/// First address and count of each read. Gaps are not read, as a device may refuse an address that it does not have.
fn blocks(device: &Device) -> Vec<(u16, u16)> {
    let contacts = device.elements.iter().flat_map(|wiring| wiring.inputs.values());
    let mut blocks: Vec<(u16, u16)> = Vec::new();
    for address in contacts.flat_map(|contact| contact.levels()).map(|(address, _)| address).collect::<BTreeSet<_>>() {
        match blocks.last_mut() {
            Some((first, count)) if address - *first == *count && *count < MAX_READ => *count += 1,
            _ => blocks.push((address, 1)),
        }
    }
    blocks
}
