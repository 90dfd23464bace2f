//! The manifest's `[[light]]` and `[[model.light]]` tables.

use super::{Result, position::read_position_and_altitude};
use crate::{
    config::Table,
    scenery::{
        Place, Scenery,
        charted::ChartedLight,
        lights::{Beam, Character, Circuit, Colour, Light, Rhythm, nominal_intensity_cd},
        model_axes::in_model_axes,
        seamarks::{self, IalaRegion, MAX_RANGE_NM},
    },
};
use glam::{Affine3A, Quat, Vec3, vec3};

const DEFAULT_RANGE_NM: f32 = 5.0;
const DEFAULT_DIRECTIONAL_BEAM_DEG: f32 = 4.0;
const SECTOR_EDGE_DEG: f32 = 0.1;

pub fn read_character(table: &mut Table) -> Result<Option<Character>> {
    let parse =
        |text: String| Character::parse(&text).map_err(|cause| format!("{text:?} is not a light's character: {cause}"));
    table.text("character")?.map(parse).transpose().map_err(|message| table.error("character", message))
}

pub fn read_fixed(table: &mut Table, scenery: &mut Scenery) -> Result<()> {
    let circuit = table.choice("circuit", &Circuit::OF_SCENERY)?.unwrap_or(Circuit::Marks);
    // A list of lights gives a sector's bearings from seaward.
    let (lights, charted_height_m, charted) = read(table, circuit, 180.0, scenery.buoyage)?;
    let height_m = table.number("height_m", 0.0..=1000.0)?.unwrap_or(5.0);
    let mut position = read_position_and_altitude(table, scenery)?;
    if !table.has("alt_m") {
        position.alt_m =
            charted_height_m.filter(|_| !table.has("height_m")).map_or(position.alt_m + height_m, f64::from);
    }
    scenery.add_lights(Place::new(position, 0.0), lights);
    scenery.charted.add_lights(charted, position);
    Ok(())
}

/// Reads a `[[buoy.light]]`. Returns its lights, how they are charted, and their height above the water if it is given.
pub fn read_afloat(table: &mut Table, region: IalaRegion) -> Result<(Vec<Light>, Vec<ChartedLight>, Option<f32>)> {
    let (lights, charted_height_m, charted) = read(table, Circuit::Marks, 180.0, region)?;
    let height_m = table.number("height_m", 0.0..=50.0)?.map(|height_m| height_m as f32);
    Ok((lights, charted, height_m.or(charted_height_m)))
}

pub fn read_carried(table: &mut Table) -> Result<Vec<Light>> {
    let circuit = table
        .choice("circuit", &[&Circuit::OF_ENTITY[..11], &Circuit::OF_SCENERY].concat())?
        .unwrap_or(Circuit::Position);
    let (lights, ..) = read(table, circuit, 0.0, IalaRegion::A)?;
    let offset_m = table.numbers("offset_m", -5000.0..=5000.0)?;
    let shift = Affine3A::from_translation(in_model_axes(table.required("offset_m", offset_m)?));
    Ok(lights.into_iter().map(|light| light.transformed(&shift)).collect())
}

/// The sectors of a directional light, each `width_deg` wide: white or the only colour on the line, and red on the side
/// where the red buoys lie. `towards_deg` is the way that it shines.
fn directional_sectors(
    colours: &[Colour],
    towards_deg: f32,
    width_deg: f32,
    region: IalaRegion,
) -> Option<Vec<(Colour, Beam)>> {
    // A ship that is to port of the line, as it comes in, lies clockwise of it as the light sees it.
    let red_side = if region == IalaRegion::A { 1.0 } else { -1.0 };
    let sector = |&colour: &Colour| {
        let side = match colour {
            _ if colours.len() == 1 => 0.0,
            Colour::White => 0.0,
            Colour::Red => red_side,
            Colour::Green => -red_side,
            _ => return None,
        };
        let middle_deg = towards_deg + side * width_deg;
        Some((colour, Beam::sector(middle_deg - 0.5 * width_deg, middle_deg + 0.5 * width_deg, SECTOR_EDGE_DEG)))
    };
    colours.iter().map(sector).collect()
}

/// Reads the character, with the exact rhythm and the delay if they are given.
fn read_timed_character(table: &mut Table) -> Result<Option<Character>> {
    let character = read_character(table)?;
    let form = "the seconds for which it is lit and dark in turn, as in \"0.5+(1)+0.5+(4)\"";
    let sequence = table.parsed("sequence", form, Rhythm::of_sequence)?;
    let delay_s = table.number("delay_s", 0.0..=300.0)?;
    let Some(mut character) = character else {
        let timing = ["sequence", "delay_s"].into_iter().find(|key| table.has(key));
        return timing.map_or(Ok(None), |key| Err(table.error(key, "needs a `character`")));
    };
    if sequence.is_some() && !character.has_one_rhythm() {
        return Err(table.error("sequence", "cannot go with a character that has several rhythms"));
    }
    for emission in &mut character.emissions {
        let rhythm = sequence.clone().unwrap_or_else(|| emission.rhythm.clone());
        emission.rhythm = if let Some(delay_s) = delay_s { rhythm.delayed(delay_s) } else { rhythm };
    }
    Ok(Some(character))
}

/// Returns the lights, placed at the origin, the height that their character gives, and how they are charted.
fn read(
    table: &mut Table,
    circuit: Circuit,
    sector_turn_deg: f32,
    region: IalaRegion,
) -> Result<(Vec<Light>, Option<f32>, Vec<ChartedLight>)> {
    let name = table.text("name")?.unwrap_or_default();
    let character = read_timed_character(table)?;
    let colour = table.choice("colour", &Colour::NAMES)?;
    let range_nm = table.number("range_nm", 0.1..=MAX_RANGE_NM.into())?.map(|range_nm| range_nm as f32);
    let given_cd = table.number("intensity_cd", 0.001..=1e8)?;
    let intensity_cd = |colour: Colour| {
        let range_nm = range_nm.or(character.as_ref().and_then(|character| character.range_nm(colour)));
        given_cd.map_or(nominal_intensity_cd(range_nm.unwrap_or(DEFAULT_RANGE_NM).min(MAX_RANGE_NM)), |cd| cd as f32)
    };
    let [low_deg, high_deg] =
        table.numbers("elevations_deg", -90.0..=90.0)?.unwrap_or([-90.0, 90.0]).map(|angle_deg| angle_deg as f32);
    let charted_colours = character.as_ref().map_or(&[][..], |character| &character.sector_colours);
    let colour = colour.or(charted_colours.first().copied()).unwrap_or(Colour::White);
    let mut sectors = table.tables("sector", 32, |sector| {
        let colour = sector.choice("colour", &Colour::NAMES)?.unwrap_or(colour);
        let from_deg = sector.number("from_deg", -360.0..=360.0)?;
        let to_deg = sector.number("to_deg", -360.0..=360.0)?;
        let [from_deg, to_deg] = [sector.required("from_deg", from_deg)?, sector.required("to_deg", to_deg)?]
            .map(|deg| deg as f32 + sector_turn_deg);
        let is_all_round = (to_deg - from_deg) % 360.0 == 0.0;
        let beam = if is_all_round { Beam::ALL_ROUND } else { Beam::sector(from_deg, to_deg, SECTOR_EDGE_DEG) };
        Ok((colour, beam))
    })?;
    let rotation_s = table.number("rotation_s", 0.5..=300.0)?;
    let beams = table.integer("beams", 1..=24)?.unwrap_or(1);
    let beam_deg = table.number("beam_deg", 0.5..=360.0)?.map(|beam_deg| beam_deg as f32);
    let reach_m = table.number("reach_m", 1.0..=3000.0)?;
    let aim_deg = table.numbers("aim_deg", -360.0..=360.0)?.unwrap_or([0.0, -90.0]);
    let bearing_deg = table.number("bearing_deg", -360.0..=360.0)?.map(|bearing_deg| bearing_deg as f32);
    if let Some(bearing_deg) = bearing_deg {
        if !sectors.is_empty() || rotation_s.is_some() {
            return Err(table.error("bearing_deg", "cannot go with sectors or `rotation_s`"));
        }
        let colours = if charted_colours.len() > 1 { charted_colours } else { &[colour] };
        let width_deg = beam_deg.unwrap_or(DEFAULT_DIRECTIONAL_BEAM_DEG).min(120.0);
        sectors = directional_sectors(colours, bearing_deg + sector_turn_deg, width_deg, region)
            .ok_or_else(|| table.error("bearing_deg", "can place only white, red and green; give each `sector`"))?;
    }
    if low_deg >= high_deg {
        return Err(table.error("elevations_deg", "must give the lower one first"));
    }
    if rotation_s.is_some() && !sectors.is_empty() {
        return Err(table.error("rotation_s", "cannot go with sectors; give the flashes as a `character` instead"));
    }
    if sectors.is_empty() && charted_colours.len() > 1 {
        return Err(
            table.error("character", "has several colours, so the light needs a `sector` for each, or a `bearing_deg`")
        );
    }
    if sectors.is_empty() {
        sectors.push((colour, Beam::ALL_ROUND));
    }

    let mut lights = Vec::new();
    let mut charted = Vec::new();
    let is_seen_level = rotation_s.is_none() && reach_m.is_none() && (low_deg..high_deg).contains(&0.0);
    for (colour, beam) in sectors {
        let intensity_cd = intensity_cd(colour);
        if let Some(character) = character.as_ref().filter(|_| circuit == Circuit::Marks && is_seen_level) {
            charted.extend(ChartedLight::new(&name, character, colour, intensity_cd, &beam));
        }
        let steady = || vec![Light::new(circuit, Vec3::ZERO, colour, intensity_cd)];
        let phases = character.as_ref().map_or_else(steady, |character| {
            seamarks::charted_lights(character, colour, Vec3::ZERO, intensity_cd, 0.0)
        });
        lights.extend(phases.into_iter().map(|light| Light {
            circuit,
            beam: beam.with_elevations(low_deg, high_deg, 1.0, 0.0),
            ..light
        }));
    }
    if let Some(rotation_s) = rotation_s {
        lights = lights
            .iter()
            .flat_map(|light| seamarks::rotating_beams(light, beams, beam_deg.unwrap_or(8.0), rotation_s as f32))
            .collect();
    } else if let Some(reach_m) = reach_m {
        let [bearing, elevation] = aim_deg.map(|angle_deg| (angle_deg as f32).to_radians());
        let axis = vec3(bearing.cos() * elevation.cos(), -bearing.sin() * elevation.cos(), elevation.sin());
        lights =
            lights.into_iter().map(|light| light.with_lamp(axis, beam_deg.unwrap_or(360.0), reach_m as f32)).collect();
    }
    if let Some(bearing_deg) = bearing_deg {
        // Lanterns that stand side by side face the line.
        let turn = Quat::from_rotation_z(-(bearing_deg + sector_turn_deg).to_radians());
        lights.iter_mut().for_each(|light| light.position_m = turn * light.position_m);
    }
    Ok((lights, character.and_then(|character| character.height_m), charted))
}
