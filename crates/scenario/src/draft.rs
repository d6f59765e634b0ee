//! A scenario as written: its keys and values, and where each came from.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kovaton_input::{Error, excerpt};
use toml::de::{DeTable, DeValue};

use crate::keys::{self, Key};
use crate::limits;
use crate::value::{Value, convert};

#[derive(Clone, Debug)]
enum Origin {
    /// A byte offset in the text.
    Text(usize),
    Override(String),
    Default,
}

/// A scenario whose keys are known and whose values have not been checked.
///
/// It displays as a scenario file, without the comments.
#[derive(Clone, Debug)]
pub struct Draft {
    name: String,
    text: String,
    /// What `initial.file` is relative to.
    pub(crate) directory: PathBuf,
    entries: BTreeMap<Key, (Value, Origin)>,
    parameters: BTreeMap<String, (Value, Origin)>,
    /// Initial data that were handed over in memory.
    pub(crate) data: Option<Arc<Vec<f64>>>,
}

impl Draft {
    /// Reads a scenario file, in any common encoding.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::read_up_to(path, limits::SCENARIO_BYTES)
    }

    pub(crate) fn read_up_to(path: &Path, bytes: u64) -> Result<Self, Error> {
        let text = kovaton_input::read_text(path, bytes)?;
        Self::parse(&text, &path.display().to_string(), path.parent().unwrap_or(Path::new("")))
    }

    /// Parses a scenario. Messages call it `name`, and files are looked for in `directory`.
    pub fn parse(text: &str, name: &str, directory: &Path) -> Result<Self, Error> {
        let mut draft = Self {
            name: name.into(),
            text: text.into(),
            directory: directory.into(),
            entries: BTreeMap::new(),
            parameters: BTreeMap::new(),
            data: None,
        };
        let root = DeTable::parse(text).map_err(|error| draft.syntax_error(&error))?.into_inner();
        // A later format may have keys that this one lacks, so the version comes first.
        if let Some(format) = root.get("format").filter(|format| {
            ![Ok(Value::Number(keys::FORMAT)), Ok(Value::Text(keys::FORMAT.to_string()))]
                .contains(&convert(format.get_ref()))
        }) {
            return Err(draft.at_offset(format.span().start, "this version of kovaton reads scenario format 1; a later format needs a later version"));
        }
        for (name, value) in &root {
            let (offset, name) = (name.span().start, name.get_ref().as_ref());
            let tables: Vec<&DeValue> = match value.get_ref() {
                DeValue::Array(items) if items.iter().all(|item| item.get_ref().is_table()) => {
                    items.iter().map(|item| item.get_ref()).collect()
                }
                table @ DeValue::Table(_) => vec![table],
                value => {
                    draft.insert(Key::new("", 0, name), value, offset)?;
                    continue;
                }
            };
            keys::section_index(name).map_err(|message| draft.at_offset(offset, message))?;
            let most = if keys::repeats(name) { limits::WAVES } else { 1 };
            if tables.len() > most {
                return Err(
                    draft.at_offset(offset, format!("the limit on `{name}` sections is {most}"))
                );
            }
            for (index, table) in tables.into_iter().filter_map(DeValue::as_table).enumerate() {
                let item = if keys::repeats(name) { index + 1 } else { 0 };
                if item > 0 && table.is_empty() {
                    return Err(draft.at_offset(offset, format!("{name} {item} has no keys")));
                }
                for (key, value) in table {
                    if name == keys::PARAMETERS {
                        let offset = key.span().start;
                        let value = convert(value.get_ref()).map_err(|what| {
                            draft.at_offset(offset, format!("a parameter cannot be {what}"))
                        })?;
                        draft
                            .parameters
                            .insert(key.get_ref().to_string(), (value, Origin::Text(offset)));
                        continue;
                    }
                    draft.insert(
                        Key::new(name, item, key.get_ref()),
                        value.get_ref(),
                        key.span().start,
                    )?;
                }
            }
        }
        Ok(draft)
    }

    /// Overrides one value, as in `time.dt=0.005` or `wave.2.speed=2/pi`. Waves count from 1, and
    /// an empty value removes the key. Setting `dx` replaces `nodes`, and likewise for `speed` and
    /// `amplitude`, `every` and `times`, and `file` and `formula`. A parameter is
    /// `parameters.A`, or just `A` if the scenario has it. `wave=` removes every wave.
    pub fn set(&mut self, assignment: &str) -> Result<(), Error> {
        let (path, value) = parse_override(assignment)?;
        self.put(path, value, &excerpt(assignment))
    }

    /// Sets or removes the key at `path`. Messages about it will quote `origin`.
    pub(crate) fn put(
        &mut self,
        path: &str,
        value: Option<Value>,
        origin: &str,
    ) -> Result<(), Error> {
        let entry = value.map(|value| (value, Origin::Override(origin.into())));
        let key = || self.locate(path).map_err(|why| Error::input(format!("`{origin}`: {why}")));
        match (self.parameter_at(path), entry) {
            (Some(name), Some(entry)) => drop(self.parameters.insert(name.into(), entry)),
            (Some(name), None) => drop(self.parameters.remove(name)),
            (None, None) if keys::repeats(path) => {
                self.entries.retain(|key, _| key.section() != path)
            }
            (None, None) => drop(self.entries.remove(&key()?)),
            (None, Some(entry)) => {
                let key = key()?;
                let gives_length =
                    key.section() == "grid" && self.get("grid", 0, "length").is_none();
                if let Some(rival) = key.rival().filter(|_| !gives_length) {
                    self.entries.remove(&rival);
                }
                self.entries.insert(key, entry);
            }
        }
        Ok(())
    }

    /// Whether the value of this override is in force, and no other has replaced it.
    #[doc(hidden)]
    pub fn obeys(&self, assignment: &str) -> bool {
        parse_override(assignment).is_ok_and(|(path, value)| {
            let entry = match self.parameter_at(path) {
                Some(name) => self.parameters.get(name),
                None => self.locate(path).ok().and_then(|key| self.entries.get(&key)),
            };
            // As text, since NaN does not equal itself.
            entry.map(|entry| entry.0.to_string()) == value.map(|value| value.to_string())
        })
    }

    fn parameter_at<'a>(&self, path: &'a str) -> Option<&'a str> {
        path.strip_prefix("parameters.").or(self.has_parameter(path).then_some(path))
    }

    /// The same with several `overrides`, each as for [`Self::set`].
    pub fn with(mut self, overrides: &[impl AsRef<str>]) -> Result<Self, Error> {
        overrides.iter().try_for_each(|assignment| self.set(assignment.as_ref()))?;
        Ok(self)
    }

    /// Replaces the waves and any formula or file by `data`, one value for each node. They are
    /// no part of the draft's text; a result folder keeps them as a file.
    pub fn set_initial(&mut self, data: Vec<f64>) {
        let replaced = |key: &Key| {
            key.section() == "wave"
                || key.section() == "initial"
                    && ["file", "formula", "resample"].contains(&key.name())
        };
        self.entries.retain(|key, _| !replaced(key));
        self.data = Some(Arc::new(data));
    }

    pub(crate) fn has_parameter(&self, name: &str) -> bool {
        self.parameters.contains_key(name)
    }

    /// Each parameter's name and value, and whether an override gave it.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = (&str, &Value, bool)> + Clone {
        self.parameters
            .iter()
            .map(|(name, entry)| (name.as_str(), &entry.0, matches!(entry.1, Origin::Override(_))))
    }

    pub(crate) fn parameter_error(&self, name: &str, message: impl fmt::Display) -> Error {
        self.at_origin(
            self.parameters.get(name).map(|entry| &entry.1),
            format!("parameters.{}: {message}", excerpt(name)),
        )
    }

    /// The directory that `initial.file` is relative to.
    pub fn directory(&self) -> &Path {
        &self.directory
    }

    fn locate(&self, path: &str) -> Result<Key, String> {
        match path.split('.').collect::<Vec<_>>()[..] {
            [section, item, name] if keys::repeats(section) => {
                let count = self.count(section);
                let item = item
                    .parse()
                    .ok()
                    .filter(|item| (1..=limits::WAVES.min(count + 1)).contains(item));
                Key::new(
                    section,
                    item.ok_or(format!("they count from 1, and the scenario has {count}"))?,
                    name,
                )
            }
            [section, name] if keys::repeats(section) && self.count(section) > 1 => {
                Err(format!("say which, counting from 1, as in {section}.1.{name}"))
            }
            [section, name] => Key::new(section, usize::from(keys::repeats(section)), name),
            [name] => Key::new("", 0, name),
            _ => Err("expected SECTION.KEY or wave.NUMBER.KEY".into()),
        }
    }

    fn insert(
        &mut self,
        key: Result<Key, String>,
        value: &DeValue,
        offset: usize,
    ) -> Result<(), Error> {
        let entry = key.and_then(|key| {
            Ok((key, convert(value).map_err(|what| format!("{key} cannot be {what}"))?))
        });
        let (key, value) = entry.map_err(|message| self.at_offset(offset, message))?;
        self.entries.insert(key, (value, Origin::Text(offset)));
        Ok(())
    }

    /// How many of a repeated section there are.
    pub(crate) fn count(&self, section: &str) -> usize {
        self.entries
            .keys()
            .filter(|key| key.section() == section)
            .map(|key| key.item)
            .max()
            .unwrap_or(0)
    }

    pub(crate) fn get(&self, section: &str, item: usize, name: &str) -> Option<&Value> {
        self.entries.get(&Key::new(section, item, name).ok()?).map(|entry| &entry.0)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (Key, &Value)> {
        self.entries.iter().map(|(key, entry)| (*key, &entry.0))
    }

    /// A line for each parameter and for each key that `counts`, in a fixed order.
    pub(crate) fn lines(&self, counts: impl Fn(Key) -> bool) -> Vec<String> {
        let entries = self.entries().filter(|&(key, _)| counts(key) && key.is_content());
        let mut lines: Vec<_> = entries.map(|(key, value)| format!("{key}={value}\n")).collect();
        lines.extend(self.parameters().map(|own| format!("parameters.{}={}\n", own.0, own.1)));
        lines.sort();
        lines
    }

    pub(crate) fn set_default(&mut self, section: &str, name: &str, value: Value) {
        if let Ok(key) = Key::new(section, 0, name) {
            self.entries.entry(key).or_insert((value, Origin::Default));
        }
    }

    /// An error about a key, at its line, or else at the first line of its section.
    pub(crate) fn error(
        &self,
        section: &str,
        item: usize,
        name: &str,
        message: impl fmt::Display,
    ) -> Error {
        let key = Key::new(section, item, name).ok();
        let message = key.map_or(message.to_string(), |key| format!("{key}: {message}"));
        let own = key.and_then(|key| self.entries.get(&key));
        let sibling = self
            .entries
            .iter()
            .find(|(key, _)| item > 0 && (key.section(), key.item) == (section, item));
        self.at_origin(own.or(sibling.map(|found| found.1)).map(|entry| &entry.1), message)
    }

    fn at_origin(&self, origin: Option<&Origin>, message: String) -> Error {
        match origin {
            Some(Origin::Text(offset)) => self.at_offset(*offset, message),
            Some(Origin::Override(assignment)) => {
                Error::input(format!("`{assignment}`: {message}"))
            }
            _ => Error::input(format!("{}: {message}", self.name)),
        }
    }

    fn line_at(&self, offset: usize) -> (usize, &str) {
        let index = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        (index + 1, self.text.lines().nth(index).unwrap_or(""))
    }

    fn at_offset(&self, offset: usize, message: impl fmt::Display) -> Error {
        let (number, line) = self.line_at(offset);
        Error::at_line(&self.name, number, line, message)
    }

    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let offset = error.span().map_or(0, |span| span.start);
        let value = self
            .line_at(offset)
            .1
            .split('#')
            .next()
            .and_then(|line| line.split_once('='))
            .map_or("", |pair| pair.1.trim());
        let hint = if value.contains(['“', '”', '‘', '’']) {
            "; use straight quotes"
        } else if value.starts_with('"') && value.contains('\\') {
            "; write a path with / or in 'single quotes'"
        } else if value.starts_with(['"', '\'', '['])
            || value.is_empty()
            || error.message().contains("duplicate")
        {
            ""
        } else if value.replace(',', ".").parse::<f64>().is_ok() {
            "; write numbers like 0.5, with a point and a digit on each side of it"
        } else {
            "; put words and formulas in quotes, as in \"2/pi\""
        };
        self.at_offset(offset, format!("{}{hint}", error.message()))
    }
}

/// The path and the value of `KEY=VALUE`.
fn parse_override(assignment: &str) -> Result<(&str, Option<Value>), Error> {
    let (path, text) = assignment.split_once('=').ok_or_else(|| {
        Error::input(format!(
            "`{}`: expected KEY=VALUE, such as time.dt=0.005",
            excerpt(assignment)
        ))
    })?;
    // Anything that is not TOML, such as 2/pi or a bare word, is text.
    let text = text.trim();
    let value = DeValue::parse(text).ok().and_then(|value| convert(value.get_ref()).ok());
    Ok((path.trim(), (!text.is_empty()).then(|| value.unwrap_or_else(|| Value::Text(text.into())))))
}

impl fmt::Display for Draft {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "format = {}", keys::FORMAT)?;
        for (index, (name, value, _)) in self.parameters().enumerate() {
            let header = if index == 0 { "\n[parameters]\n" } else { "" };
            let bare =
                !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            writeln!(
                formatter,
                "{header}{} = {value:#}",
                if bare { name.into() } else { Value::Text(name.into()).to_string() }
            )?;
        }
        let mut open = ("", 0);
        for (key, value) in self.entries().filter(|(key, _)| !key.section().is_empty()) {
            if open != (key.section(), key.item) {
                open = (key.section(), key.item);
                formatter.write_char('\n')?;
                writeln!(formatter, "{}", keys::header(key.section()))?;
            }
            writeln!(formatter, "{} = {value:#}", key.name())?;
        }
        Ok(())
    }
}
