//! A scenario as written: its keys and values, and where each came from.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kovaton_input::{Error, excerpt};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::keys::{self, Key, PARAMETERS};
use super::value::{Value, convert};
use crate::limits;

const LATER_FORMAT: &str =
    "this version of kovaton reads scenario format 1; a later format needs a later version";

type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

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
#[derive(Clone, Debug, Default)]
pub struct Draft {
    name: String,
    text: String,
    /// What `initial.file` is relative to.
    pub(crate) directory: PathBuf,
    entries: BTreeMap<Key, (Value, Origin)>,
    /// The `pde` from which `[equation]` has come, and which messages then name.
    pub(crate) translated_from: Option<String>,
    /// Whether kovaton wrote `initial.file`, so that its last value does not lie at the end of the grid.
    pub(crate) is_stored: bool,
    /// Whether kovaton wrote the text, so that its formulas may have what a later release refuses as ambiguous.
    pub(crate) was_run: bool,
    /// Initial data that were handed over in memory.
    pub(crate) data: Option<Samples>,
}

/// Evenly spaced values of `u`, from the start of the grid on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Samples {
    pub(crate) values: Arc<Vec<f64>>,
    /// Whether the last of them is known to lie one cell short of the grid's end.
    pub(crate) are_placed: bool,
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

    /// The draft, as one that kovaton has stored.
    #[doc(hidden)]
    pub fn into_stored(self) -> Self {
        Self { was_run: true, ..self }
    }

    /// Parses a scenario. Messages call it `name`, and files are looked for in `directory`.
    pub fn parse(text: &str, name: &str, directory: &Path) -> Result<Self, Error> {
        let (name, directory) = (name.into(), directory.into());
        let mut draft = Self { name, text: text.into(), directory, ..Self::default() };
        let root = DeTable::parse(text).map_err(|error| draft.syntax_error(&error))?.into_inner();
        // A later format may have keys that this one lacks, so the version comes first.
        let known = [Ok(Value::Number(keys::FORMAT)), Ok(Value::Text(keys::FORMAT.to_string()))];
        let format =
            root.get("format").filter(|format| !known.contains(&convert(format.get_ref())));
        format.map_or(Ok(()), |later| Err(draft.at_offset(later.span().start, LATER_FORMAT)))?;
        root.iter().try_for_each(|entry| draft.insert_sections(entry)).map(|()| draft)
    }

    /// Takes the sections of one name, or a key that stands before the first section.
    fn insert_sections(&mut self, entry @ (name, value): Entry) -> Result<(), Error> {
        let (at, name) = (name.span().start, name.get_ref().as_ref());
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array);
        let tables: Option<Vec<_>> = items.iter().map(|item| item.get_ref().as_table()).collect();
        let Some(tables) = tables else { return self.insert("", 0, entry) };
        keys::section_index(name).map_err(|message| self.at_offset(at, message))?;
        let most = if keys::repeats(name) { limits::WAVES } else { 1 };
        if tables.len() > most {
            return Err(self.at_offset(at, format!("the limit on `{name}` sections is {most}")));
        }
        for (item, table) in (usize::from(keys::repeats(name))..).zip(tables) {
            if item > 0 && table.is_empty() {
                return Err(self.at_offset(at, format!("{name} {item} has no keys")));
            }
            table.iter().try_for_each(|entry| self.insert(name, item, entry))?;
        }
        Ok(())
    }

    fn insert(&mut self, section: &str, item: usize, (name, value): Entry) -> Result<(), Error> {
        let at = name.span().start;
        let key = Key::new(section, item, name.get_ref()).map_err(|why| self.at_offset(at, why))?;
        let name = excerpt(&key.to_string());
        let refuse = |what| self.at_offset(at, format!("{name} cannot be {what}"));
        let value = convert(value.get_ref()).map_err(refuse)?;
        self.entries.insert(key, (value, Origin::Text(at)));
        Ok(())
    }

    /// Overrides one value, as in `time.dt=0.005` or `wave.2.speed=2/pi`. Waves count from 1, and
    /// an empty value removes the key. Setting `dx` replaces `nodes`, and likewise for `speed` and
    /// `amplitude`, `every` and `times`, and `file` and `formula`. A parameter is
    /// `parameters.A`, or just `A` if the scenario has it. `wave=` removes every wave.
    /// `equation.pde` replaces the whole equation, and another key of `[equation]` that term of it.
    pub fn set(&mut self, assignment: &str) -> Result<(), Error> {
        let (path, text) = split_override(assignment)?;
        self.set_key(path, text)
    }

    /// Sets the key at `path` to a value, whose `text` is as in an override.
    #[doc(hidden)]
    pub fn set_key(&mut self, path: &str, text: &str) -> Result<(), Error> {
        self.put(path.trim(), Value::of_override(text), &excerpt(&format!("{path}={text}")))
    }

    /// Sets or removes the key at `path`. Messages about it will quote `origin`.
    pub(crate) fn put(
        &mut self,
        path: &str,
        value: Option<Value>,
        origin: &str,
    ) -> Result<(), Error> {
        if value.is_none() && keys::repeats(path) && !self.has(PARAMETERS, path) {
            self.entries.retain(|key, _| key.section() != path);
            return Ok(());
        }
        let key = self.locate(path).map_err(|why| Error::input(format!("`{origin}`: {why}")))?;
        if key.section() == "equation" {
            self.make_way_for(&key, value.is_some())?;
        }
        let gives_length = key.section() == "grid" && !self.has("grid", "length");
        let rivals = key.rivals().filter(|_| value.is_some() && !gives_length);
        for replaced in rivals.chain([key.clone()]) {
            self.entries.remove(&replaced);
        }
        self.entries.extend(value.map(|value| (key, (value, Origin::Override(origin.into())))));
        Ok(())
    }

    /// `pde` replaces all other keys of `[equation]`. One of those changes that term of it.
    fn make_way_for(&mut self, key: &Key, is_set: bool) -> Result<(), Error> {
        if key.name != "pde" {
            *self = self.translated()?.into_owned();
            self.translated_from = None;
        } else if is_set {
            self.entries.retain(|key, _| key.section() != "equation");
        }
        Ok(())
    }

    /// The draft with these `keys` of `[equation]` in the place of `pde`.
    pub(crate) fn with_terms(&self, pde: String, keys: Vec<(&str, Value)>) -> Self {
        let mut draft = Self { translated_from: Some(pde), ..self.clone() };
        let pde = Key::new("equation", 0, "pde").ok().and_then(|key| draft.entries.remove(&key));
        let origin = pde.map_or(Origin::Default, |entry| entry.1);
        let entry =
            |(name, value)| Some((Key::new("equation", 0, name).ok()?, (value, origin.clone())));
        draft.entries.extend(keys.into_iter().filter_map(entry));
        draft
    }

    /// Whether the value of this override is in force, and no other has replaced it.
    #[doc(hidden)]
    pub fn obeys(&self, assignment: &str) -> bool {
        let Ok((path, text)) = split_override(assignment) else { return false };
        let is_chosen = |key: &Key| self.has("", "accuracy") && key.is_one_of(keys::CHOSEN);
        let key = self.locate(path.trim()).ok().filter(|key| !is_chosen(key));
        let in_force = key.and_then(|key| self.entries.get(&key)).map(|entry| entry.0.to_string());
        // As text, since NaN does not equal itself.
        in_force == Value::of_override(text).map(|value| value.to_string())
    }

    /// The draft with several `overrides`, each as for [`Self::set`].
    pub fn with(mut self, overrides: &[impl AsRef<str>]) -> Result<Self, Error> {
        overrides.iter().try_for_each(|assignment| self.set(assignment.as_ref()))?;
        Ok(self)
    }

    /// Replaces the waves and any formula or file by `data`, one value for each node. They are
    /// no part of the draft's text; a result folder keeps them as a file.
    pub fn set_initial(&mut self, data: Vec<f64>) {
        self.set_samples(data, false);
    }

    /// Like [`Self::set_initial`]. Values that `are_placed` are known to leave out the end of the grid.
    #[doc(hidden)]
    pub fn set_samples(&mut self, values: Vec<f64>, are_placed: bool) {
        let is_data = |key: &Key| key.is_one_of(&["file", "formula", "resample"]);
        self.entries.retain(|key, _| match key.section() {
            "initial" => !is_data(key),
            section => section != "wave",
        });
        self.data = Some(Samples { values: values.into(), are_placed });
    }

    pub(crate) fn has(&self, section: &str, name: &str) -> bool {
        self.get(section, 0, name).is_some()
    }

    /// Whether `[grid]` asks for walls.
    pub(crate) fn has_walls(&self) -> bool {
        let is_named = matches!(self.get("grid", 0, "ends"), Some(Value::Text(word)) if word.trim().eq_ignore_ascii_case("walls"));
        is_named || self.has("grid", "left") || self.has("grid", "right")
    }

    /// Each parameter's name, and whether an override gave it.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = (&str, bool)> {
        let parameters = self.entries.iter().filter(|(key, _)| key.section() == PARAMETERS);
        parameters.map(|(key, entry)| (&*key.name, matches!(entry.1, Origin::Override(_))))
    }

    /// The directory that `initial.file` is relative to.
    pub fn directory(&self) -> &Path {
        &self.directory
    }

    fn locate(&self, path: &str) -> Result<Key, String> {
        let bare = self.has(PARAMETERS, path).then_some(path);
        if let Some(name) = path.strip_prefix("parameters.").or(bare) {
            return Key::new(PARAMETERS, 0, name);
        }
        match path.split('.').collect::<Vec<_>>()[..] {
            [section, item, name] if keys::repeats(section) => {
                let (count, item) = (self.count(section), item.parse().unwrap_or(0));
                match (1..=limits::WAVES.min(count + 1)).contains(&item) {
                    true => Key::new(section, item, name),
                    false => Err(format!("they count from 1, and the scenario has {count}")),
                }
            }
            [section, name] if keys::repeats(section) && self.count(section) > 1 => {
                Err(format!("say which, counting from 1, as in {section}.1.{name}"))
            }
            [section, name] => Key::new(section, usize::from(keys::repeats(section)), name),
            [name] => Key::new("", 0, name),
            _ => Err("expected SECTION.KEY or wave.NUMBER.KEY".into()),
        }
    }

    /// How many of a repeated section there are.
    pub(crate) fn count(&self, section: &str) -> usize {
        let last_key = self.entries.keys().rfind(|key| key.section() == section);
        last_key.map_or(0, |last| last.item)
    }

    pub(crate) fn get(&self, section: &str, item: usize, name: &str) -> Option<&Value> {
        self.entries.get(&Key::new(section, item, name).ok()?).map(|entry| &entry.0)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (&Key, &Value)> {
        self.entries.iter().map(|(key, entry)| (key, &entry.0))
    }

    /// A line for each key that `counts`, in a fixed order. Left out is what says only how the run
    /// is written down, or where its data are.
    pub(crate) fn lines(&self, counts: impl Fn(&Key) -> bool) -> Vec<String> {
        let is_content = |key: &Key| !key.is_one_of(&["format", "file", "resample"]);
        let entries = self.entries().filter(|(key, _)| counts(key) && is_content(key));
        let mut lines: Vec<_> = entries.map(|(key, value)| format!("{key}={value}\n")).collect();
        lines.sort();
        lines
    }

    pub(crate) fn set_default(&mut self, section: &str, name: &str, value: Value) {
        if let Ok(key) = Key::new(section, 0, name) {
            self.entries.entry(key).or_insert((value, Origin::Default));
        }
    }

    /// An error about a key, at its line, or else at the first line of its section.
    pub(crate) fn error(&self, section: &str, item: usize, name: &str, why: &str) -> Error {
        let key = Key::new(section, item, name).ok();
        let name = |key: &Key| match self.translated_from.is_some() && section == "equation" {
            true => "equation.pde".into(),
            false => excerpt(&key.to_string()),
        };
        let message = key.as_ref().map_or(why.into(), |key| format!("{}: {why}", name(key)));
        let is_sibling = |key: &Key| item > 0 && (key.section(), key.item) == (section, item);
        let sibling = self.entries.iter().find_map(|(key, entry)| is_sibling(key).then_some(entry));
        match key.and_then(|key| self.entries.get(&key)).or(sibling).map(|entry| &entry.1) {
            Some(Origin::Text(offset)) => self.at_offset(*offset, message),
            Some(Origin::Override(origin)) => Error::input(format!("`{origin}`: {message}")),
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
        let code = self.line_at(offset).1.split('#').next().unwrap_or("");
        let value = code.split_once('=').map_or("", |pair| pair.1.trim());
        let is_quoted = value.is_empty() || value.starts_with(['"', '\'', '[']);
        let hint = if value.contains(['“', '”', '‘', '’']) {
            "; use straight quotes"
        } else if value.starts_with('"') && value.contains('\\') {
            "; write a path with / or in 'single quotes'"
        } else if is_quoted || error.message().contains("duplicate") {
            ""
        } else if value.replace(',', ".").parse::<f64>().is_ok() {
            "; write numbers like 0.5, with a point and a digit on each side of it"
        } else {
            "; put words and formulas in quotes, as in \"2/pi\""
        };
        self.at_offset(offset, format!("{}{hint}", error.message()))
    }
}

fn split_override(assignment: &str) -> Result<(&str, &str), Error> {
    let why = format!("`{}`: expected KEY=VALUE, such as time.dt=0.005", excerpt(assignment));
    assignment.split_once('=').ok_or_else(|| Error::input(why))
}

impl fmt::Display for Draft {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "format = {}", keys::FORMAT)?;
        let mut open = ("", 0);
        for (key, value) in self.entries().filter(|(key, _)| !key.is_one_of(&["format"])) {
            if open != (key.section(), key.item) {
                open = (key.section(), key.item);
                writeln!(formatter, "\n{}", keys::header(key.section()))?;
            }
            let is_bare = |c: char| c.is_ascii_alphanumeric() || c == '_';
            match &*key.name {
                name if !name.is_empty() && name.chars().all(is_bare) => {
                    writeln!(formatter, "{name} = {value:#}")?
                }
                name => writeln!(formatter, "{} = {value:#}", Value::Text(name.into()))?,
            }
        }
        Ok(())
    }
}
