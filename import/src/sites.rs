//! Which of the line's places or halts a code or name means. What is not certain is not matched.

use dirigent_rules::{Line, PlaceId, folded};

struct Site {
    id: PlaceId,
    words: Vec<String>,
    sr70: Option<String>,
}

pub(crate) struct Sites(Vec<Site>);

/// With no trailing "z", which marks a halt.
fn words(name: &str) -> Vec<String> {
    let name = folded(name);
    let mut words: Vec<_> =
        name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.len() > 1 && words.last() == Some(&"z") {
        words.pop();
    }
    words.into_iter().map(str::to_owned).collect()
}

fn only<'a>(mut found: impl Iterator<Item = &'a Site>) -> Option<PlaceId> {
    found.next().filter(|_| found.next().is_none()).map(|site| site.id.clone())
}

/// The five digits that name a point: SR70 adds a check digit, and UIC puts the country in front.
fn primary_code(code: &str) -> Option<&str> {
    let is_digits = code.bytes().all(|byte| byte.is_ascii_digit());
    match code.len() {
        5 | 6 if is_digits => Some(&code[..5]),
        7 | 8 if is_digits && code.starts_with("54") => Some(&code[2..7]),
        _ => None,
    }
}

impl Sites {
    pub fn of(line: &Line) -> Self {
        let places = line.places.iter().map(|place| (&place.id, &place.name, &place.sr70));
        let all = places.chain(line.halts.iter().map(|halt| (&halt.id, &halt.name, &halt.sr70)));
        Self(all.map(|(id, name, sr70)| Site { id: id.clone(), words: words(name), sr70: sr70.clone() }).collect())
    }

    fn by_code(&self, code: &str) -> Option<PlaceId> {
        let code = primary_code(code)?;
        only(self.0.iter().filter(|site| site.sr70.as_deref().and_then(primary_code) == Some(code)))
    }

    /// An abbreviation has a full stop, and fits when each of its words starts the same word of one name.
    fn by_name<'a>(sites: impl Iterator<Item = &'a Site> + Clone, name: &str) -> Option<PlaceId> {
        let given = words(name);
        let is_abbreviated = |site: &&Site| {
            name.contains('.')
                && site.words.len() == given.len()
                && site.words.iter().zip(&given).all(|(whole, short)| whole.starts_with(short))
        };
        only(sites.clone().filter(|site| site.words == given)).or_else(|| only(sites.filter(is_abbreviated)))
    }

    /// A register's code settles it, so a namesake elsewhere in the country is not taken for ours.
    pub fn find(&self, name: &str, code: &str) -> Option<PlaceId> {
        let has_code = primary_code(code).is_some();
        self.by_code(code)
            .or_else(|| Self::by_name(self.0.iter().filter(|site| !has_code || site.sr70.is_none()), name))
    }

    /// A person may also type a code, or the line file's id, in place of the name.
    pub fn find_typed(&self, name: &str, code: &str) -> Option<PlaceId> {
        let by_id = || only(self.0.iter().filter(|site| site.id.as_str() == name));
        self.find(name, code).or_else(|| self.by_code(name)).or_else(by_id)
    }
}
