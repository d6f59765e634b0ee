//! A statement on the first page, whose every number is a finding or the paper's.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::key::Key;
use crate::readings::Readings;
use crate::statement::{Statement, substitute};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Headline {
    pub(crate) statement: Statement,
    /// The numbers in it that the paper itself prints.
    #[serde(default)]
    published: Vec<String>,
}

impl Headline {
    /// Fails unless it quotes only findings that converge, and each number typed in it is published
    /// or is a parameter of such a finding.
    pub(crate) fn check_numbers(&self, readings: &Readings) -> Result<()> {
        let Statement { title, text, .. } = &self.statement;
        let checked = || {
            let mut allowed = self.published.clone();
            let typed = substitute(text, |name| {
                let finding = readings.finding(&Key::read(name));
                let finding = finding.with_context(|| format!("`{name}` is no finding"))?;
                ensure!(finding.limit.is_some(), "`{name}` {}", finding.shown());
                allowed.extend(finding.key.parameters.iter().map(|parameter| parameter.1.clone()));
                Ok(String::new())
            })?;
            for number in numbers(title).chain(numbers(&typed)) {
                let is_allowed = allowed.iter().any(|known| known == number);
                ensure!(is_allowed, "{number} is neither a finding nor published");
            }
            Ok(())
        };
        checked().with_context(|| format!("“{title}” cannot be a headline"))
    }
}

/// The words that have a digit, without the punctuation around them.
fn numbers(text: &str) -> impl Iterator<Item = &str> {
    let words =
        text.split_whitespace().map(|word| word.trim_matches(['.', ',', ';', ':', '(', ')']));
    words.filter(|word| word.contains(|letter: char| letter.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::Headline;
    use crate::golden::Golden;
    use crate::readings::Readings;

    #[test]
    fn a_headline_takes_only_findings_that_converge_and_published_numbers() {
        let golden = Golden::parse(
            "a:c=0.6,dx=4 = 5 ± 0\na:c=0.6,dx=2 = 3 ± 0\na:c=0.6,dx=1 = 2 ± 0\n\
             b:dx=4 = 1 ± 0\nb:dx=2 = 2 ± 0\nb:dx=1 = 4 ± 0\n\
             finding a:c=0.6 = refined in dx to order 1\nfinding b = refined in dx to order 1",
        );
        let readings = Readings::new(vec![("study".into(), golden.unwrap())]).unwrap();
        let fault = |text: &str| {
            let file =
                format!("published = ['1e-3']\nstatement = {{ text = '{text}', holds = [] }}");
            let checked = toml::from_str::<Headline>(&file).unwrap().check_numbers(&readings);
            checked.err().map(|error| error.root_cause().to_string())
        };
        assert_eq!(fault("It is {a:c=0.6} at 0.6, with 1e-3."), None);
        assert_eq!(fault("{b}").unwrap(), "`b` does not converge");
        assert_eq!(fault("{b:dx=1}").unwrap(), "`b:dx=1` is no finding");
        assert_eq!(fault("Up to 0.6.").unwrap(), "0.6 is neither a finding nor published");
    }
}
