//! Names and texts that are checked once, where they enter.

use std::{borrow::Borrow, fmt, str::FromStr};

use compact_str::{CompactString, ToCompactString};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Position;

/// The longest free text, in characters.
pub const MAX_TEXT_CHARS: usize = 500;

/// The holder of a closed element. No train may bear this name.
pub const CLOSURE_HOLDER: &str = "closure";

// Nearly all are short enough to be kept inline, so that copying a state allocates little.
macro_rules! checked_string {
    ($(#[$meta:meta])* $name:ident, $expected:literal, $czech:literal, $is_valid:expr) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
        #[serde(try_from = "String")]
        #[schema(value_type = String)]
        pub struct $name(CompactString);

        impl $name {
            /// In English and in Czech.
            pub(crate) const REFUSAL: (&str, &str) = (concat!("expected ", $expected), $czech);

            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl TryFrom<String> for $name {
            type Error = &'static str;

            fn try_from(text: String) -> Result<Self, Self::Error> {
                let is_valid: fn(&str) -> bool = $is_valid;
                if is_valid(&text) { Ok(Self(text.as_str().into())) } else { Err(Self::REFUSAL.0) }
            }
        }

        impl FromStr for $name {
            type Err = &'static str;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.to_owned().try_into()
            }
        }

        impl Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str(&self.0)
            }
        }
    };
}

fn is_word(text: &str, max_len: usize, marks: &str) -> bool {
    (1..=max_len).contains(&text.len())
        && text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || marks.contains(letter))
}

checked_string!(
    /// A line's name in addresses.
    LineId,
    "a line id of up to 40 lower-case letters, digits and hyphens",
    "označení trati smí mít 1 až 40 znaků: číslice, spojovníky a malá písmena bez diakritiky",
    |text| is_word(text, 40, "-") && !text.contains(|letter: char| letter.is_ascii_uppercase())
);

checked_string!(
    /// The code of a place or halt.
    PlaceId,
    "a place code of up to 12 ASCII letters and digits",
    "zkratka místa smí mít 1 až 12 znaků: číslice a písmena bez diakritiky",
    |text| is_word(text, 12, "")
);

checked_string!(
    /// The number or name of a track, points, derailer, signal, siding or key set.
    Name,
    "a name of up to 16 ASCII letters, digits and hyphens",
    "označení smí mít 1 až 16 znaků: číslice, spojovníky a písmena bez diakritiky",
    |text| is_word(text, 16, "-")
);

checked_string!(
    /// The number of a train, or of a PMD.
    TrainNumber,
    "a train number of up to 12 ASCII letters, digits and hyphens",
    "číslo vlaku smí mít 1 až 12 znaků: číslice, spojovníky a písmena bez diakritiky",
    |text| is_word(text, 12, "-") && text != CLOSURE_HOLDER
);

checked_string!(
    /// One part of a line: `place.P`, `halt.H`, `section.P-Q`, `track.P.1`, `points.P.1`, `derailer.P.Vk1`,
    /// `signal.P.Lk`, `zone.P.LK` or `crossing.METRES`.
    ElementId,
    "an element id such as track.PLACE.1 or crossing.METRES",
    "prvek se označuje např. track.DOPRAVNA.1 nebo crossing.METRY",
    |text| is_word(text, 48, ".-")
);

checked_string!(
    /// What a person wrote: 1 to 500 characters.
    Text,
    "a text of 1 to 500 characters with no control characters",
    "text musí mít 1 až 500 znaků a nesmí obsahovat řídicí znaky",
    |text| {
        // U+FFFE and U+FFFF may not stand in XML, so not in the graph either.
        let is_printable = |letter: char| match letter {
            '\n' | '\r' | '\t' => true,
            '\u{fffe}' | '\u{ffff}' => false,
            _ => !letter.is_control(),
        };
        !text.trim().is_empty() && text.chars().count() <= MAX_TEXT_CHARS && text.chars().all(is_printable)
    }
);

impl ElementId {
    fn of<const N: usize>(parts: [&str; N]) -> Self {
        Self(parts.into_iter().collect())
    }

    pub fn place(place: &PlaceId) -> Self {
        Self::of(["place.", place.as_str()])
    }

    pub fn halt(halt: &PlaceId) -> Self {
        Self::of(["halt.", halt.as_str()])
    }

    pub fn section(low: &PlaceId, high: &PlaceId) -> Self {
        Self::of(["section.", low.as_str(), "-", high.as_str()])
    }

    pub fn track(place: &PlaceId, track: &Name) -> Self {
        Self::of(["track.", place.as_str(), ".", track.as_str()])
    }

    pub fn points(place: &PlaceId, points: &Name) -> Self {
        Self::of(["points.", place.as_str(), ".", points.as_str()])
    }

    pub fn zone(station: &PlaceId, zone: &Name) -> Self {
        Self::of(["zone.", station.as_str(), ".", zone.as_str()])
    }

    pub fn derailer(place: &PlaceId, derailer: &Name) -> Self {
        Self::of(["derailer.", place.as_str(), ".", derailer.as_str()])
    }

    pub fn signal(site: &PlaceId, signal: &Name) -> Self {
        Self::of(["signal.", site.as_str(), ".", signal.as_str()])
    }

    pub fn crossing(position: Position) -> Self {
        Self::of(["crossing.", &position.metres().to_compact_string()])
    }

    pub fn is_section(&self) -> bool {
        self.0.starts_with("section.")
    }

    pub fn is_track(&self) -> bool {
        self.0.starts_with("track.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_train_cannot_pass_for_a_closure() {
        assert!("closure".parse::<TrainNumber>().is_err());
        assert!("7100".parse::<TrainNumber>().is_ok());
    }

    #[test]
    fn names_cannot_forge_an_element_id() {
        for bad in ["", "Tep.1", "Tep-Pou", "Teplá", "a b"] {
            assert!(bad.parse::<PlaceId>().is_err(), "{bad}");
        }
    }

    #[test]
    fn text_is_counted_in_characters_and_must_be_printable() {
        assert!("ř".repeat(MAX_TEXT_CHARS).parse::<Text>().is_ok());
        for bad in ["ř".repeat(MAX_TEXT_CHARS + 1), " ".into(), "a\0b".into(), "a\u{ffff}".into()] {
            assert!(bad.parse::<Text>().is_err(), "{bad:?}");
        }
    }
}
