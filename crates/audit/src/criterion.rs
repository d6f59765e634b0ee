//! How a number decides a claim.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::number::{number, number_within};

/// A limit of our own choosing could as fairly be this many times nearer or further.
const LEEWAY: f64 = 1.5;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Criterion {
    /// A value, and the share of it by which the measurement may differ.
    Near(f64, f64),
    Between(f64, f64),
    AtMost(f64),
    AtLeast(f64),
    Above(f64),
    Below(f64),
    BreaksDown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Reproduced,
    Explained,
    NotReproduced,
}

impl Criterion {
    /// `None` stands for a run that broke down before it could be measured.
    pub(crate) fn accepts(self, value: Option<f64>) -> bool {
        let Some(value) = value else { return matches!(self, Self::BreaksDown) };
        match self {
            Self::Near(target, share) => (value - target).abs() <= share * target.abs(),
            Self::Between(low, high) => (low..=high).contains(&value),
            Self::AtMost(limit) => value <= limit,
            Self::AtLeast(limit) => value >= limit,
            Self::Above(limit) => value > limit,
            Self::Below(limit) => value < limit,
            Self::BreaksDown => false,
        }
    }

    /// This criterion with its margin narrowed and widened. A one-sided limit has a margin
    /// only if it is measured from some `origin`; a sign or a count has none.
    pub(crate) fn with_other_margins(self, origin: Option<f64>) -> Vec<Self> {
        let moved = |factor: f64| {
            let limit = |limit: f64| origin.map(|origin| origin + factor * (limit - origin));
            match self {
                Self::Near(target, share) => Some(Self::Near(target, factor * share)),
                Self::AtMost(at) => limit(at).map(Self::AtMost),
                Self::AtLeast(at) => limit(at).map(Self::AtLeast),
                Self::Above(at) => limit(at).map(Self::Above),
                Self::Below(at) => limit(at).map(Self::Below),
                Self::Between(..) | Self::BreaksDown => None,
            }
        };
        [1.0 / LEEWAY, LEEWAY].into_iter().filter_map(moved).collect()
    }

    /// A measured value with all the digits that this criterion looks at, if those are many.
    pub(crate) fn show_finely(self, value: f64) -> Option<String> {
        match self {
            Self::Near(_, share) if share < 0.01 => Some(number_within(value, share)),
            _ => None,
        }
    }

    /// The verdict from the run as printed and, if one was run, the variant.
    pub(crate) fn verdict(self, printed: Option<f64>, variant: Option<Option<f64>>) -> Verdict {
        if self.accepts(printed) {
            Verdict::Reproduced
        } else if variant.is_some_and(|variant| self.accepts(variant)) {
            Verdict::Explained
        } else {
            Verdict::NotReproduced
        }
    }
}

impl fmt::Display for Criterion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Near(target, share) => {
                write!(
                    formatter,
                    "within {}% of {}",
                    number(100.0 * share),
                    number_within(target, share)
                )
            }
            Self::Between(low, high) => {
                write!(formatter, "from {} to {}", number(low), number(high))
            }
            Self::AtMost(limit) => write!(formatter, "at most {}", number(limit)),
            Self::AtLeast(limit) => write!(formatter, "at least {}", number(limit)),
            Self::Above(limit) => write!(formatter, "above {}", number(limit)),
            Self::Below(limit) => write!(formatter, "below {}", number(limit)),
            Self::BreaksDown => formatter.write_str("the run breaks down"),
        }
    }
}

impl Verdict {
    pub(crate) const ALL: [Self; 3] = [Self::Reproduced, Self::Explained, Self::NotReproduced];

    pub(crate) fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|verdict| verdict.name() == word)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Explained => "explained",
            Self::NotReproduced => "not-reproduced",
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Reproduced => "holds with the parameters as printed",
            Self::Explained => "differs as printed, and a stated variant recovers it",
            Self::NotReproduced => "differs, and no variant that was run recovers it",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Criterion, Verdict};

    #[test]
    fn a_tight_target_is_printed_in_full() {
        let near = Criterion::Near(std::f64::consts::FRAC_2_PI, 1e-9);
        assert_eq!(near.to_string(), "within 1e-7% of 0.63661977237");
    }

    #[test]
    fn a_variant_explains_only_what_fails_as_printed() {
        let near = Criterion::Near(-2.0, 0.1);
        assert_eq!(near.verdict(Some(-2.1), Some(Some(5.0))), Verdict::Reproduced);
        assert_eq!(near.verdict(None, Some(Some(-1.9))), Verdict::Explained);
        assert_eq!(near.verdict(Some(-2.3), Some(None)), Verdict::NotReproduced);
        assert_eq!(near.verdict(Some(f64::NAN), None), Verdict::NotReproduced);
        assert_eq!(Criterion::BreaksDown.verdict(Some(1e-9), None), Verdict::NotReproduced);
        assert_eq!(Criterion::BreaksDown.verdict(None, None), Verdict::Reproduced);
    }
}
