//! Lays an amendment over the revision before it.

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use crate::{bilingual::bilingual, toml_file::BilingualMistake};

/// The keys by which an amendment finds the item of a list that it changes.
const IDENTITY_KEYS: [&[&str]; 5] = [&["id"], &["at", "name"], &["name"], &["class"], &["position_m"]];

/// In bytes read again, since every revision is a whole line. A file of 48 KiB may have 1,000 amendments.
const MAX_WORK: usize = 48 << 20;

/// Comparing two items takes about as long as reading this many bytes.
const COMPARISON_WORK: usize = 4;

/// Counts its work, which grows with the square of a file's size.
pub(super) struct Amender {
    file_bytes: usize,
    work: usize,
}

impl Amender {
    pub fn new(source: &str) -> Self {
        Self { file_bytes: source.len(), work: 0 }
    }

    /// `offset` is where the amendment starts.
    pub fn amend<'a>(
        &mut self,
        base: &mut DeTable<'a>,
        changes: &DeTable<'a>,
        offset: usize,
    ) -> Result<(), BilingualMistake> {
        let cause = bilingual!(
            "there are too many amendments, or too long ones; write the older ones into the line itself",
            "změn je příliš mnoho nebo jsou příliš dlouhé; starší zapracujte přímo do popisu trati"
        );
        self.spend(self.file_bytes)
            .and_then(|()| self.merge_tables(base, changes))
            .ok_or(BilingualMistake(offset, cause))
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        (self.work <= MAX_WORK).then_some(())
    }

    /// Tables merge key by key, lists of named items item by item, and anything else is replaced.
    fn merge_tables<'a>(&mut self, base: &mut DeTable<'a>, changes: &DeTable<'a>) -> Option<()> {
        for (key, change) in changes {
            match base.get_mut(key.get_ref().as_ref()) {
                Some(value) => self.merge(value, change)?,
                None => drop(base.insert(key.clone(), change.clone())),
            }
        }
        Some(())
    }

    fn merge<'a>(&mut self, base: &mut Spanned<DeValue<'a>>, change: &Spanned<DeValue<'a>>) -> Option<()> {
        match (base.get_mut(), change.get_ref()) {
            (DeValue::Table(base), DeValue::Table(changes)) => self.merge_tables(base, changes)?,
            (DeValue::Array(items), DeValue::Array(changes)) if changes.first().and_then(identity).is_some() => {
                self.spend(COMPARISON_WORK * changes.len() * (items.len() + changes.len()))?;
                for change in changes.iter() {
                    let wanted = identity(change);
                    match items.iter_mut().find(|item| wanted.is_some() && identity(item) == wanted) {
                        Some(item) => self.merge(item, change)?,
                        None => items.push(change.clone()),
                    }
                }
            }
            _ => *base = change.clone(),
        }
        Some(())
    }
}

fn identity<'a>(item: &'a Spanned<DeValue<'_>>) -> Option<Vec<&'a str>> {
    let plain = |key: &&str| {
        let value = item.get_ref().get(*key)?.get_ref();
        value.as_str().or_else(|| value.as_integer().map(|number| number.as_str()))
    };
    IDENTITY_KEYS.iter().find_map(|keys| keys.iter().map(plain).collect())
}
