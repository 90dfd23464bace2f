//! Reads the `$POFF` sentences that call up effects, lines and lights. `docs/effects.md` describes them.

use super::{
    Error,
    fields::FieldReader,
    rig::{read_id, required},
};
use crate::{
    scenery::lights::{Circuit, Switch},
    world::{Command, EffectKind, EffectSetting, Line},
};

const SWITCHES: [(&str, Switch); 3] = [("0", Switch::Off), ("1", Switch::On), ("2", Switch::Automatic)];

fn read_choice<T: Copy>(
    fields: &mut FieldReader,
    name: &'static str,
    allowed: &'static str,
    choices: &[(&str, T)],
) -> Result<T, Error> {
    let find = |text: &str| choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text)).map(|choice| choice.1);
    fields.parsed(name, allowed, find)?.ok_or(Error::Missing(name))
}

/// A strength of 0 ends the effect.
pub fn read_effect(fields: &mut FieldReader) -> Result<Command, Error> {
    let entity = read_id(fields, "id")?;
    let allowed = "funnel-smoke, fire, orange-smoke, hand-flare, rocket-flare or rotor-wash";
    let kind = read_choice(fields, "effect", allowed, &EffectKind::NAMES)?;
    let strength = fields.number("strength")?.unwrap_or(EffectSetting::USUAL.strength);
    let age_s = fields.number("age")?;
    Ok(Command::Emit { entity, kind, setting: (strength != 0.0).then_some(EffectSetting { strength, age_s }) })
}

/// With no other end, the line is let go.
pub fn read_line(fields: &mut FieldReader) -> Result<Command, Error> {
    let from = read_id(fields, "id")?;
    let Some(to) = fields.parsed("other end", "a whole number from 0 to 65535", |text| text.parse().ok())? else {
        return Ok(Command::Line { from, line: None });
    };
    let length_m = required(fields, FieldReader::number, "length")?;
    let diameter_m = fields.number("diameter")?.unwrap_or(Line::USUAL_DIAMETER_M);
    Ok(Command::Line { from, line: Some(Line { to, length_m, diameter_m }) })
}

pub fn read_switch(fields: &mut FieldReader) -> Result<Command, Error> {
    let entity = Some(read_id(fields, "id")?);
    let circuit = read_choice(fields, "circuit", "a circuit's name such as searchlight or deck", &Circuit::OF_ENTITY)?;
    Ok(Command::Switch { entity, circuit, switch: read_choice(fields, "state", "0, 1 or 2", &SWITCHES)? })
}
