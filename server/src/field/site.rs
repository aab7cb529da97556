//! The site file: how this installation reaches each element. The line file says only what the elements are.

use std::{collections::BTreeSet, fmt::Write, fs, path::Path};

use anyhow::Context;
use dirigent_rules::{
    ElementId, Line, LineId,
    field::Indication,
    line::{Element, LineFile},
    toml_file::{self, Mistake},
};
use serde::{Deserialize, Serialize};
use toml::de::{DeTable, Deserializer};

use super::wiring::{Contact, Needs, Wiring};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Site {
    pub devices: Vec<Device>,
    pub gateways: Vec<Gateway>,
    pub by_hand: Vec<ByHand>,
}

/// A Modbus TCP server.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Device {
    pub name: String,
    pub line: LineId,
    /// `HOST:PORT`.
    pub address: String,
    #[serde(default = "default_unit")]
    pub unit: u8,
    #[serde(default = "default_poll_ms")]
    pub poll_ms: u64,
    #[serde(default = "default_timeout_ms")]
    pub timeout_ms: u64,
    #[serde(default = "default_pulse_ms")]
    pub pulse_ms: u64,
    pub elements: Vec<Wiring>,
}

fn default_unit() -> u8 {
    1
}

fn default_poll_ms() -> u64 {
    250
}

fn default_timeout_ms() -> u64 {
    1000
}

fn default_pulse_ms() -> u64 {
    500
}

/// Equipment that an integration account speaks for.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gateway {
    pub account: String,
    pub line: LineId,
    pub elements: Vec<ElementId>,
}

/// Crossings whose faults come by telephone.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ByHand {
    pub line: LineId,
    pub elements: Vec<ElementId>,
}

/// A dotted path into the file, and the cause.
type Fault = (String, String);

fn require(holds: bool, path: &str, cause: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err((path.to_owned(), cause())) }
}

fn name_of(value: impl Serialize) -> String {
    serde_json::to_string(&value).unwrap_or_default().replace('"', "")
}

struct Checker<'a> {
    files: &'a [LineFile],
    mapped: BTreeSet<(&'a LineId, &'a ElementId)>,
}

impl<'a> Checker<'a> {
    fn element(&mut self, path: &str, line: &'a LineId, id: &'a ElementId) -> Result<Element<'a>, Fault> {
        let fault = |cause: String| (path.to_owned(), cause);
        let file = self
            .files
            .iter()
            .find(|file| file.latest().id == *line)
            .ok_or_else(|| fault(format!("there is no line {line}")))?;
        let element = file.latest().element(id).ok_or_else(|| fault(format!("{line} has no element {id}")))?;
        require(Indication::unknown(element).is_some(), path, || format!("{id} has no indication at the desk"))?;
        require(self.mapped.insert((line, id)), path, || format!("{id} is mapped twice"))?;
        Ok(element)
    }

    fn device(&mut self, path: &str, device: &'a Device) -> Result<(), Fault> {
        let name = &device.name;
        let has_port = device.address.rsplit_once(':').is_some_and(|(host, port)| {
            !host.trim().is_empty() && !host.contains([' ', '/']) && port.parse::<u16>().is_ok()
        });
        require(has_port, &format!("{path}.address"), || format!("the address of {name} must be HOST:PORT"))?;
        // One poll and its time-out must fit in the three seconds for which a reading holds.
        for (key, value, range) in [
            ("poll_ms", device.poll_ms, 20..=1000),
            ("timeout_ms", device.timeout_ms, 50..=2000),
            ("pulse_ms", device.pulse_ms, 20..=5000),
        ] {
            require(range.contains(&value), &format!("{path}.{key}"), || {
                format!("{key} of {name} must be {} to {}", range.start(), range.end())
            })?;
        }
        require(!device.elements.is_empty(), path, || format!("{name} has no elements"))?;
        let (mut inputs, mut coils) = (BTreeSet::new(), BTreeSet::new());
        for (index, wiring) in device.elements.iter().enumerate() {
            let (path, id) = (format!("{path}.elements.{index}"), &wiring.element);
            let needs = Needs::of(self.element(&format!("{path}.element"), &device.line, id)?);
            for input in &needs.inputs {
                require(wiring.inputs.contains_key(input), &format!("{path}.inputs"), || {
                    format!("{id} needs the input {}", name_of(input))
                })?;
            }
            for output in &needs.outputs {
                require(wiring.outputs.contains_key(output), &format!("{path}.outputs"), || {
                    format!("{id} needs the output {}", name_of(output))
                })?;
            }
            for (input, contact) in &wiring.inputs {
                let (key, path) = (name_of(input), format!("{path}.inputs.{}", name_of(input)));
                require(needs.inputs.contains(input) || needs.optional_inputs.contains(input), &path, || {
                    format!("{id} has no input {key}")
                })?;
                require(!input.is_vital() || matches!(contact, Contact::Pair(_)), &path, || {
                    format!("{key} of {id} must be a pair, such as [4, 5]")
                })?;
                for (address, _) in contact.levels() {
                    require(inputs.insert(address), &path, || {
                        format!("input {address} of {name} is used twice, here for {key} of {id}")
                    })?;
                }
            }
            for (output, contact) in &wiring.outputs {
                let (key, path) = (name_of(output), format!("{path}.outputs.{}", name_of(output)));
                require(needs.outputs.contains(output), &path, || {
                    format!("{id} has no command {key} in its line file")
                })?;
                require(!matches!(contact, Contact::Pair(_)), &path, || format!("{key} of {id} must be one coil"))?;
                for (address, _) in contact.levels() {
                    require(coils.insert(address), &path, || {
                        format!("coil {address} of {name} is used twice, here for {key} of {id}")
                    })?;
                }
            }
        }
        Ok(())
    }
}

impl Site {
    pub fn read(path: &Path, files: &[LineFile]) -> anyhow::Result<Self> {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(toml_file::read(&path.display().to_string(), &bytes, |source| {
            let table = DeTable::parse(source)?;
            let site = Self::deserialize(Deserializer::from(table.clone()))?;
            site.check(files).map_err(|(path, cause)| Mistake::at(table.get_ref(), &path, cause))?;
            Ok(site)
        })?)
    }

    fn check(&self, files: &[LineFile]) -> Result<(), Fault> {
        let mut checker = Checker { files, mapped: BTreeSet::new() };
        for (index, device) in self.devices.iter().enumerate() {
            let path = format!("devices.{index}");
            require(!device.name.trim().is_empty(), &format!("{path}.name"), || "a device needs a name".to_owned())?;
            for other in &self.devices[..index] {
                require(other.name != device.name, &format!("{path}.name"), || {
                    format!("two devices are named {}", device.name)
                })?;
                let is_same = other.address == device.address && other.unit == device.unit;
                require(!is_same, &format!("{path}.address"), || {
                    format!("{} has the address and unit of {}", device.name, other.name)
                })?;
            }
            checker.device(&path, device)?;
        }
        for (index, gateway) in self.gateways.iter().enumerate() {
            for (item, element) in gateway.elements.iter().enumerate() {
                checker.element(&format!("gateways.{index}.elements.{item}"), &gateway.line, element)?;
            }
        }
        for (index, listed) in self.by_hand.iter().enumerate() {
            for (item, id) in listed.elements.iter().enumerate() {
                let path = format!("by_hand.{index}.elements.{item}");
                let is_crossing = matches!(checker.element(&path, &listed.line, id)?, Element::Crossing(_));
                require(is_crossing, &path, || format!("{id} is not a crossing; a crossing's signals go with it"))?;
            }
        }
        require(!checker.mapped.is_empty(), "", || "the file maps nothing".to_owned())
    }

    /// The elements of a line that could be mapped and are not.
    pub fn unmapped(&self, line: &Line) -> Vec<ElementId> {
        let wired = self
            .devices
            .iter()
            .filter(|device| device.line == line.id)
            .flat_map(|device| device.elements.iter().map(|wiring| &wiring.element));
        let posted =
            self.gateways.iter().filter(|gateway| gateway.line == line.id).flat_map(|gateway| &gateway.elements);
        let by_hand = self.by_hand.iter().filter(|listed| listed.line == line.id).flat_map(|listed| &listed.elements);
        let mapped: BTreeSet<_> = wired.chain(posted).chain(by_hand).collect();
        line.elements()
            .filter_map(Indication::unknown)
            .map(|unknown| unknown.element())
            .filter(|id| !mapped.contains(id))
            .collect()
    }

    /// A site file to start from: a unit for each crossing with its signals, and for each lit place, all at one address.
    pub fn template(line: &Line, address: &str) -> String {
        let crossings = line.crossings.iter().filter(|crossing| crossing.is_supervised_at_desk()).map(|crossing| {
            let signals = line
                .covering_signals()
                .filter(|signal| signal.covers_m == Some(crossing.position_m))
                .map(Element::Signal);
            [Element::Crossing(crossing)].into_iter().chain(signals).collect::<Vec<_>>()
        });
        let lit = line.places.iter().filter(|place| place.remote_lighting).map(|place| vec![Element::Place(place)]);
        // In one unit, so that one poll sees a vehicle leave a zone and enter the next.
        let is_interlocked = |element: &Element<'_>| match element {
            Element::Signal(signal) => signal.is_interlocked(),
            other => matches!(Indication::unknown(*other), Some(Indication::Detection(..))),
        };
        let station =
            Some(line.elements().filter(is_interlocked).collect::<Vec<_>>()).filter(|elements| !elements.is_empty());
        let mut text =
            format!("# The wiring of {}. A pair is [1 when true, 1 when false].\n", line.name.replace('\n', " "));
        for (elements, unit) in crossings.chain(lit).chain(station).zip(1..) {
            let name = format!(
                "{}-{}",
                line.id,
                elements.first().map(|first| first.id().to_string()).unwrap_or_default().replace('.', "-")
            );
            _ = write!(
                text,
                "\n[[devices]]\nname = \"{name}\"\nline = \"{}\"\naddress = {}\nunit = {unit}\n",
                line.id,
                serde_json::json!(address)
            );
            let (mut inputs, mut coils) = (0_u16.., 0_u16..);
            for element in elements {
                let needs = Needs::of(element);
                _ = write!(text, "\n[[devices.elements]]\nelement = \"{}\"\n", element.id());
                for input in needs.inputs.iter().chain(&needs.optional_inputs) {
                    let addresses: Vec<_> = inputs.by_ref().take(if input.is_vital() { 2 } else { 1 }).collect();
                    let contact =
                        if let [single] = addresses[..] { single.to_string() } else { format!("{addresses:?}") };
                    _ = writeln!(text, "inputs.{} = {contact}", name_of(input));
                }
                for (output, coil) in needs.outputs.iter().zip(coils.by_ref()) {
                    _ = writeln!(text, "outputs.{} = {coil}", name_of(output));
                }
            }
        }
        text
    }
}
