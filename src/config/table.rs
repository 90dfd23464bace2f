//! Takes typed, range-checked values out of a table, and refuses whatever keys are left over.

use super::{
    ConfigError,
    document::{TomlNode, Value},
};
use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

type Result<T> = std::result::Result<T, ConfigError>;

#[cfg(test)]
thread_local! {
    /// Every key that has been asked for, so that a test can hold the manual to them.
    pub static KEYS_READ: std::cell::RefCell<std::collections::BTreeSet<String>> = Default::default();
}

pub struct Table {
    /// The table's dotted name with a trailing dot. It is empty for the file itself.
    prefix: String,
    origin: String,
    entries: Vec<(String, TomlNode)>,
    /// The keys that the reader has asked for. Any other key in the table is unknown.
    asked: Vec<&'static str>,
}

impl Table {
    /// Runs `read` on a whole document.
    pub fn read_root<T>(node: TomlNode, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Self::read(node, String::new(), read)
    }

    fn read<T>(node: TomlNode, prefix: String, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let Value::Table(entries) = node.value else {
            let name = prefix.trim_end_matches('.');
            return Err(ConfigError::new(node.origin, format!("`{name}` must be a table, not {}", node.value)));
        };
        let mut table = Self { prefix, origin: node.origin, entries, asked: Vec::new() };
        let value = read(&mut table)?;
        table.refuse_unknown_keys()?;
        Ok(value)
    }

    /// Call it after asking for every key and before complaining of a missing one, which may only be misspelt.
    pub fn refuse_unknown_keys(&self) -> Result<()> {
        let Some((key, node)) = self.entries.iter().find(|(key, _)| !self.asked.contains(&key.as_str())) else {
            return Ok(());
        };
        let similarity = |known: &str| strsim::jaro_winkler(&key.to_lowercase(), known);
        let nearest = self.asked.iter().max_by(|a, b| similarity(a).total_cmp(&similarity(b))).unwrap_or(&"");
        let prefix = &self.prefix;
        let allowed = self.asked.join(", ");
        let is_far = similarity(nearest) < 0.8 && !prefix.is_empty();
        let hint = if is_far { "; or is the [table] line above it missing?" } else { "" };
        let message =
            format!("unknown key `{prefix}{key}`; the nearest is `{prefix}{nearest}` (allowed: {allowed}){hint}");
        Err(ConfigError::new(&node.origin, message))
    }

    /// An error at `key`'s line, or at the table's if the key is absent.
    pub fn error(&self, key: &str, complaint: impl std::fmt::Display) -> ConfigError {
        let origin = self.entries.iter().find(|(name, _)| name == key).map_or(&self.origin, |(_, node)| &node.origin);
        ConfigError::new(origin, format!("`{}{key}` {complaint}", self.prefix))
    }

    fn node(&mut self, key: &'static str) -> Option<TomlNode> {
        if !self.asked.contains(&key) {
            self.asked.push(key);
        }
        self.entries.iter().find(|(name, _)| name == key).map(|(_, node)| node.clone())
    }

    fn value<T>(
        &mut self,
        key: &'static str,
        allowed: &str,
        take: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<Option<T>> {
        #[cfg(test)]
        KEYS_READ.with_borrow_mut(|keys| keys.insert(format!("{}{key}", self.prefix)));
        let Some(node) = self.node(key) else { return Ok(None) };
        take(&node.value).map(Some).ok_or_else(|| self.error(key, format!("must be {allowed}, not {}", node.value)))
    }

    /// Reads `[key]`, which may be absent.
    pub fn table<T>(&mut self, key: &'static str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let node = self.node(key).unwrap_or_else(|| TomlNode { origin: self.origin.clone(), ..TomlNode::empty() });
        Self::read(node, format!("{}{key}.", self.prefix), read)
    }

    /// Reads each `[[key]]`.
    pub fn tables<T>(
        &mut self,
        key: &'static str,
        max_count: usize,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = match self.node(key).map(|node| node.value) {
            None => Vec::new(),
            Some(Value::List(items)) => items,
            Some(_) => return Err(self.error(key, format!("is a list: write [[{key}]], or {key}.0.KEY with --set"))),
        };
        if items.len() > max_count {
            return Err(self.error(key, format!("has {} entries; the limit is {max_count}", items.len())));
        }
        items.into_iter().map(|item| Self::read(item, format!("{}{key}.", self.prefix), &mut read)).collect()
    }

    pub fn number(&mut self, key: &'static str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        let allowed = format!("a number from {} to {}", range.start(), range.end());
        self.value(key, &allowed, |value| number_in(value, &range))
    }

    pub fn integer(&mut self, key: &'static str, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        let allowed = format!("a whole number from {} to {}", range.start(), range.end());
        self.value(key, &allowed, |value| integer_in(value, &range))
    }

    /// A list of whole numbers, or one alone.
    pub fn integers(&mut self, key: &'static str, range: RangeInclusive<u32>) -> Result<Option<Vec<u32>>> {
        let allowed = format!("a whole number from {} to {}, or a list of them", range.start(), range.end());
        self.value(key, &allowed, |value| match value {
            Value::List(items) => items.iter().map(|item| integer_in(&item.value, &range)).collect(),
            _ => Some(vec![integer_in(value, &range)?]),
        })
    }

    /// A number that may be given by one of its names.
    pub fn named_integer(&mut self, key: &'static str, names: &[(&str, u16)]) -> Result<Option<u16>> {
        let listed: Vec<&str> = names.iter().map(|(name, _)| *name).collect();
        let allowed = format!("a whole number from 0 to {}, or one of {}", u16::MAX, listed.join(", "));
        self.value(key, &allowed, |value| match value {
            Value::Text(text) => {
                names.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim())).map(|named| named.1)
            }
            _ => integer_in(value, &(0..=u16::MAX.into())).map(|number| number as u16),
        })
    }

    pub fn flag(&mut self, key: &'static str) -> Result<Option<bool>> {
        self.value(key, "true or false", |value| if let Value::Flag(flag) = value { Some(*flag) } else { None })
    }

    /// A string that `parse` accepts; `allowed` describes those.
    pub fn parsed<T>(
        &mut self,
        key: &'static str,
        allowed: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        self.value(key, allowed, |value| if let Value::Text(text) = value { parse(text.trim()) } else { None })
    }

    /// A list of strings that `parse` accepts, or one such string alone.
    pub fn parsed_list<T>(
        &mut self,
        key: &'static str,
        allowed: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<Vec<T>>> {
        let parse_one = |value: &Value| if let Value::Text(text) = value { parse(text.trim()) } else { None };
        self.value(key, allowed, |value| match value {
            Value::List(items) => items.iter().map(|item| parse_one(&item.value)).collect(),
            _ => Some(vec![parse_one(value)?]),
        })
    }

    pub fn text(&mut self, key: &'static str) -> Result<Option<String>> {
        self.parsed(key, "text in quotes, saved as UTF-8", |text| {
            (!text.is_empty() && !text.contains(char::REPLACEMENT_CHARACTER)).then(|| text.to_owned())
        })
    }

    /// A relative path starts from `folder`, or from the working directory if it was given with `--set`.
    pub fn path(&mut self, key: &'static str, folder: &Path) -> Result<Option<PathBuf>> {
        let is_override = self.node(key).is_some_and(|node| node.origin.starts_with("--set "));
        let folder = if is_override { Path::new("") } else { folder };
        Ok(self.text(key)?.map(|text| folder.join(text.replace('\\', "/"))))
    }

    pub fn numbers<const N: usize>(
        &mut self,
        key: &'static str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<[f64; N]>> {
        let allowed = format!("a list of {N} numbers from {} to {}", range.start(), range.end());
        self.value(key, &allowed, |value| {
            let Value::List(items) = value else { return None };
            items.iter().map(|item| number_in(&item.value, &range)).collect::<Option<Vec<f64>>>()?.try_into().ok()
        })
    }

    /// Refuses any key that is neither in `keys` nor asked for already.
    pub fn allow_only(&mut self, keys: &[&'static str]) -> Result<()> {
        self.asked.extend(keys);
        self.refuse_unknown_keys()
    }

    pub fn is_list(&self, key: &str) -> bool {
        self.entries.iter().any(|(name, node)| name == key && matches!(node.value, Value::List(_)))
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.iter().any(|(name, _)| name == key)
    }

    /// Call it after asking for every key, so that a misspelt one is named as such.
    pub fn required<T>(&self, key: &str, value: Option<T>) -> Result<T> {
        self.refuse_unknown_keys()?;
        value.ok_or_else(|| self.error(key, "is missing"))
    }

    /// One of the named values, in any letter case.
    pub fn choice<T: Copy>(&mut self, key: &'static str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        self.parsed(key, &format!("one of {}", names.join(", ")), |text| {
            choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, value)| *value)
        })
    }
}

fn integer_in(value: &Value, range: &RangeInclusive<u32>) -> Option<u32> {
    let range = f64::from(*range.start())..=f64::from(*range.end());
    number_in(value, &range).filter(|number| number.fract() == 0.0).map(|number| number as u32)
}

fn number_in(value: &Value, range: &RangeInclusive<f64>) -> Option<f64> {
    match value {
        Value::Number(number) if range.contains(number) => Some(*number),
        _ => None,
    }
}
