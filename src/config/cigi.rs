//! The `[cigi]` table: what a host's entity types and component ids stand for. CIGI leaves those to each installation.

use super::{ConfigError, Table, entity_type};
use std::collections::BTreeMap;

const MAX_RULES: usize = 4096;
/// These are searched one by one for each packet, so there may be fewer.
const MAX_DIS_RULES: usize = 256;
const MAX_COMPONENT_CLASS: u32 = 63;

/// Kind, domain, country, category, subcategory, specific and extra.
pub type DisType = [u16; 7];

/// The entity types that are drawn in place of those that have no model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Substitutes {
    pub air: u16,
    pub sea: u16,
    pub land: u16,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ComponentRule {
    Ignore,
    /// `states` gives offing's state for each of the host's, from 0. If it is empty, states are kept.
    Replace {
        class: u8,
        id: u16,
        states: Vec<u8>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct CigiConfig {
    /// Without it, a 4.0 host decides, and a version 3 host gets substitutes.
    pub uses_substitutes: Option<bool>,
    pub substitutes: Substitutes,
    pub entity_types: BTreeMap<u16, u16>,
    /// A part that is `None` matches anything.
    dis_types: Vec<([Option<u16>; 7], u16)>,
    /// The keys are the host's class and id.
    pub components: BTreeMap<(u8, u16), ComponentRule>,
}

/// Reads a pattern such as `1.2.*.20`. Parts that are left out match anything.
fn parse_dis_pattern(text: &str) -> Option<[Option<u16>; 7]> {
    let mut parts = text.split(['.', ':']).map(str::trim);
    let mut pattern = [None; 7];
    for (slot, part) in pattern.iter_mut().zip(&mut parts) {
        *slot = if part == "*" { None } else { Some(part.parse().ok()?) };
    }
    parts.next().is_none().then_some(pattern)
}

impl CigiConfig {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let mut model = |key, default| Ok(table.named_integer(key, &entity_type::NAMES)?.unwrap_or(default));
        let substitutes = Substitutes {
            air: model("air_substitute", entity_type::AIRLINER)?,
            sea: model("sea_substitute", entity_type::TUG)?,
            land: model("land_substitute", entity_type::LORRY)?,
        };
        let mut config = Self {
            uses_substitutes: table.flag("substitute")?,
            substitutes,
            entity_types: BTreeMap::new(),
            dis_types: Vec::new(),
            components: BTreeMap::new(),
        };
        table.tables("entity", MAX_RULES, |rule| config.read_entity(rule))?;
        table.tables("component", MAX_RULES, |rule| config.read_component(rule))?;
        Ok(config)
    }

    fn read_entity(&mut self, table: &mut Table) -> Result<(), ConfigError> {
        let host_types = table.integers("type", 1..=u16::MAX.into())?.unwrap_or_default();
        let form = "a DIS type in quotes, such as \"1.2.*.20\", or a list of them";
        let patterns = table.parsed_list("dis", form, parse_dis_pattern)?.unwrap_or_default();
        let model = table.named_integer("model", &entity_type::NAMES)?;
        let model = table.required("model", model)?;
        if host_types.is_empty() && patterns.is_empty() {
            return Err(
                table.error("type", "or `cigi.entity.dis` is needed, to say which of the host's types is meant")
            );
        }
        for host_type in host_types {
            if self.entity_types.insert(host_type as u16, model).is_some() {
                return Err(table.error("type", format!("{host_type} has a model already")));
            }
        }
        self.dis_types.extend(patterns.into_iter().map(|pattern| (pattern, model)));
        if self.dis_types.len() > MAX_DIS_RULES {
            return Err(table.error("dis", format!("is past the limit of {MAX_DIS_RULES} DIS types")));
        }
        Ok(())
    }

    fn read_component(&mut self, table: &mut Table) -> Result<(), ConfigError> {
        let class = table.integer("class", 0..=MAX_COMPONENT_CLASS)?.unwrap_or(0);
        let id = table.integer("id", 0..=u16::MAX.into())?;
        let to_class = table.integer("to_class", 0..=MAX_COMPONENT_CLASS)?;
        let to_id = table.integer("to_id", 0..=u16::MAX.into())?;
        let states = table.integers("states", 0..=u8::MAX.into())?;
        let is_ignored = table.flag("ignore")?.unwrap_or(false);
        let id = table.required("id", id)?;
        let rule = match (is_ignored, to_class.or(to_id).is_some() || states.is_some()) {
            (true, false) => ComponentRule::Ignore,
            (false, true) => ComponentRule::Replace {
                class: to_class.unwrap_or(class) as u8,
                id: to_id.unwrap_or(id) as u16,
                states: states.into_iter().flatten().map(|state| state as u8).collect(),
            },
            (true, true) => return Err(table.error("ignore", "cannot go with `to_class`, `to_id` or `states`")),
            (false, false) => return Err(table.error("to_id", "is needed, or else `ignore = true`")),
        };
        match self.components.insert((class as u8, id as u16), rule) {
            Some(_) => Err(table.error("id", format!("{id} of class {class} has a table already"))),
            None => Ok(()),
        }
    }

    /// The pattern that gives the most parts wins, and of equals the first.
    pub fn entity_type_of_dis(&self, dis_type: DisType) -> Option<u16> {
        let matching = self.dis_types.iter().filter(|(pattern, _)| {
            pattern.iter().zip(dis_type).all(|(wanted, part)| wanted.is_none_or(|wanted| wanted == part))
        });
        matching.min_by_key(|(pattern, _)| pattern.iter().filter(|part| part.is_none()).count()).map(|rule| rule.1)
    }

    /// Every entity type that the tables may have drawn.
    pub fn models(&self) -> impl Iterator<Item = u16> {
        let Substitutes { air, sea, land } = self.substitutes;
        self.entity_types.values().copied().chain(self.dis_types.iter().map(|rule| rule.1)).chain([air, sea, land])
    }
}
