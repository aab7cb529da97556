//! Text that is worded in both languages where it arises, as the command line and the pages both show it.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bilingual {
    pub en: String,
    pub cs: String,
}

/// Formats an English and a Czech sentence with the same arguments.
macro_rules! bilingual {
    ($en:literal, $cs:literal $(, $argument:expr)*) => {
        $crate::Bilingual { en: format!($en $(, $argument)*), cs: format!($cs $(, $argument)*) }
    };
}

pub(crate) use bilingual;
