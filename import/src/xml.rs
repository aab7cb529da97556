//! One XML message as a small tree. Names lose their namespaces, and nothing outside the message is ever read.

use std::fmt::Display;

use quick_xml::{
    Reader,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};

use crate::{Cause, ImportError};

/// A message is seven levels deep.
const MAX_DEPTH: usize = 32;

#[derive(Default)]
pub(crate) struct Node {
    pub name: String,
    /// The values of its attributes.
    pub marks: Vec<String>,
    text: String,
    children: Vec<Node>,
}

fn damage(source: &str, offset: u64, cause: impl Display) -> ImportError {
    let before = source.bytes().take(offset as usize);
    Cause::Damaged.of(cause).in_row(before.filter(|byte| *byte == b'\n').count() as u64 + 1)
}

/// Files that were joined into one would lose all messages but the first.
fn nothing_follows(source: &str, reader: &mut Reader<&[u8]>) -> Result<(), ImportError> {
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => {
                return Err(damage(source, reader.buffer_position(), format!("<{}>", Node::of(&tag).name)));
            }
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
}

impl Node {
    fn of(tag: &BytesStart<'_>) -> Self {
        let marks =
            tag.attributes().with_checks(false).flatten().map(|attribute| attribute.value.into_owned()).collect();
        Self { name: tag.local_name().into_inner().to_owned(), marks, ..Self::default() }
    }

    pub fn parse(source: &str) -> Result<Self, ImportError> {
        let (mut reader, mut open) = (Reader::from_str(source), vec![Self::default()]);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let event = reader.read_event();
            let damaged = |cause: &dyn Display| damage(source, reader.buffer_position(), cause);
            let depth = open.len();
            let Some(current) = open.last_mut() else { return Err(damaged(&"XML")) };
            match event.map_err(|error| damaged(&error))? {
                Event::Start(tag) if depth < MAX_DEPTH => open.push(Self::of(&tag)),
                Event::Start(_) => return Err(Cause::UnknownFormat.of("")),
                Event::Text(text) => current.text.push_str(&text),
                Event::CData(text) => current.text.push_str(&text),
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(|error| damaged(&error))? {
                    Some(letter) => current.text.push(letter),
                    None => current.text.push_str(resolve_predefined_entity(&name).ok_or_else(|| damaged(&&*name))?),
                },
                Event::End(_) => match (open.pop(), &mut open[..]) {
                    (Some(root), [_]) => return nothing_follows(source, &mut reader).map(|()| root),
                    (Some(done), [.., parent]) => parent.children.push(done),
                    _ => return Err(damaged(&"XML")),
                },
                Event::Eof => return Err(damaged(&format!("</{}>", current.name))),
                _ => {}
            }
        }
    }

    /// At any depth, in the order of the text.
    pub fn all(&self, name: &str) -> Vec<&Self> {
        let within =
            self.children.iter().flat_map(|child| if child.name == name { vec![child] } else { child.all(name) });
        within.collect()
    }

    pub fn first(&self, name: &str) -> Option<&Self> {
        self.children.iter().find_map(|child| if child.name == name { Some(child) } else { child.first(name) })
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// Empty if there is no such element.
    pub fn text_of(&self, name: &str) -> &str {
        self.first(name).map_or("", Self::text)
    }
}
