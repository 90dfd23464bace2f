//! What an import used, what it guessed, and what it left out.

use std::collections::BTreeMap;

/// Sentences, and counts of things, each in a fixed order so that the report is the same every time.
#[derive(Default, serde::Serialize)]
pub struct Section {
    pub notes: Vec<String>,
    pub counts: BTreeMap<String, usize>,
}

impl Section {
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// `what` is in the plural.
    pub fn add(&mut self, what: &str, count: usize) {
        if count > 0 {
            *self.counts.entry(what.into()).or_default() += count;
        }
    }

    pub fn count(&mut self, what: &str) {
        self.add(what, 1);
    }
}

/// The fields' names are keys of `report.json`.
#[derive(Default, serde::Serialize)]
pub struct Report {
    pub credits: Vec<String>,
    pub used: Section,
    pub guessed: Section,
    pub left_out: Section,
    /// For each chart, how many features of each object class it has once it is updated.
    pub charts: BTreeMap<String, BTreeMap<String, usize>>,
    /// It tells whether the manifest has been edited since.
    pub manifest_crc32: u32,
}

impl Report {
    pub fn credit(&mut self, credit: impl Into<String>) {
        let credit = credit.into();
        if !self.credits.contains(&credit) {
            self.credits.push(credit);
        }
    }

    pub fn to_text(&self) -> String {
        let mut lines = Vec::new();
        for (title, section) in [("Used", &self.used), ("Guessed", &self.guessed), ("Left out", &self.left_out)] {
            lines.push(title.to_string());
            lines.extend(section.notes.iter().map(|note| format!("  {note}")));
            lines.extend(section.counts.iter().map(|(what, count)| format!("  {count:>6} {what}")));
            if section.notes.is_empty() && section.counts.is_empty() {
                lines.push("  nothing".into());
            }
        }
        lines.push("Credits".into());
        lines.extend(self.credits.iter().map(|credit| format!("  {credit}")));
        lines.iter().map(|line| line.replace(char::is_control, " ") + "\n").collect()
    }
}
