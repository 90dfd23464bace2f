//! The manifest's `[[buoy]]` and `[[beacon]]` tables.

use super::{Result, lights, position::read_position};
use crate::{
    config::Table,
    geo::Geodetic,
    scenery::{
        Buoy, ModelId, Place, Scenery,
        charted::ChartedMark,
        marks::{MarkColour, MarkLook, MarkShape, Topmark},
        seamarks::{BUOY_LIGHT_HEIGHT_M, IalaRegion},
        shoreline::DEFAULT_BED_M,
    },
};
use glam::{Affine3A, Vec3};

const LOOK_KEYS: [&str; 5] = ["shape", "colours", "stripes", "topmark", "topmark_colours"];
const MAX_COLOURS: usize = 8;

fn read_colours(table: &mut Table, key: &'static str) -> Result<Option<Vec<MarkColour>>> {
    let names = MarkColour::NAMES.map(|(name, _)| name).join(", ");
    let colours = table.parsed_list(key, &format!("a list of these: {names}"), MarkColour::named)?;
    if colours.as_ref().is_some_and(|colours| !(1..=MAX_COLOURS).contains(&colours.len())) {
        return Err(table.error(key, format!("must have from 1 to {MAX_COLOURS} colours")));
    }
    Ok(colours)
}

/// The first of `shapes` is the default. What the table leaves out is the usual for the kind.
fn read_look(
    table: &mut Table,
    kind: Option<Buoy>,
    region: IalaRegion,
    shapes: &[(&str, MarkShape)],
) -> Result<MarkLook> {
    let shape = table.choice("shape", shapes)?.unwrap_or(shapes[0].1);
    let mut usual = MarkLook::usual(kind.unwrap_or(Buoy::Special), region, shape);
    if kind.is_none() {
        let grey = vec![MarkColour::Grey];
        usual = MarkLook { colours: grey.clone(), topmark: Topmark::None, topmark_colours: grey, ..usual };
    }
    Ok(MarkLook {
        colours: read_colours(table, "colours")?.unwrap_or(usual.colours),
        has_upright_stripes: table
            .choice("stripes", &[("horizontal", false), ("vertical", true)])?
            .unwrap_or(usual.has_upright_stripes),
        topmark: table.choice("topmark", &Topmark::NAMES)?.unwrap_or(usual.topmark),
        topmark_colours: read_colours(table, "topmark_colours")?.unwrap_or(usual.topmark_colours),
        ..usual
    })
}

fn body_of(look: &MarkLook, scenery: &mut Scenery) -> ModelId {
    scenery.built_in(&format!("{look:?}"), |geometry| look.model(geometry))
}

/// `origin` is that of the mark's model.
fn chart(scenery: &mut Scenery, name: String, look: &MarkLook, origin: Geodetic) {
    let (band_m, colour) = look.plain_band();
    let position = Geodetic { alt_m: origin.alt_m + f64::from(band_m), ..origin };
    scenery.charted.marks.push(ChartedMark { name, position, colour });
}

pub fn read_buoy(table: &mut Table, scenery: &mut Scenery) -> Result<()> {
    let region = scenery.buoyage;
    let name = table.text("name")?.unwrap_or_default();
    let kind = table.choice("kind", &Buoy::NAMES)?;
    let character = lights::read_character(table)?;
    let is_lit = table.flag("lit")?.unwrap_or(true);
    let look = read_look(table, kind, region, &MarkShape::OF_BUOYS)?;
    let mut own_lights = table.tables("light", 8, |light| lights::read_afloat(light, region))?;
    let position = read_position(table)?;
    let kind = table.required("kind", kind)?;
    if [!is_lit, character.is_some(), !own_lights.is_empty()].into_iter().filter(|&is_given| is_given).count() > 1 {
        return Err(table.error("kind", "may have only one of `lit = false`, a `character` and [[buoy.light]] tables"));
    }

    let is_usual = !LOOK_KEYS.iter().any(|key| table.has(key));
    let body = if is_usual { scenery.usual_buoy_body(kind, region) } else { body_of(&look, scenery) };
    let lantern_m = if is_usual { BUOY_LIGHT_HEIGHT_M } else { look.lantern_m() };
    if is_lit && own_lights.is_empty() {
        let light = scenery.buoy_light(character.or_else(|| kind.usual_character(region)), 0.0);
        own_lights.extend(light.map(|(lights, charted)| (lights, Vec::from_iter(charted), None)));
    }
    let lake_m = scenery.ground_at(position).filter(|ground| ground.is_water()).map_or(0.0, |lake| lake.height_m);
    let position = Geodetic { alt_m: lake_m, ..position };
    let mut all_lights = Vec::new();
    for (lights, mut charted, height_m) in own_lights {
        // A lantern that was charted lower than the body's top would be inside it.
        let height_m = height_m.unwrap_or(0.0).max(lantern_m);
        all_lights
            .extend(lights.into_iter().map(|light| light.transformed(&Affine3A::from_translation(height_m * Vec3::Z))));
        charted.iter_mut().filter(|light| light.name.is_empty()).for_each(|light| light.name.clone_from(&name));
        scenery.charted.add_lights(charted, Geodetic { alt_m: lake_m + f64::from(height_m), ..position });
    }
    scenery.add_mark(body, Place::new(position, 0.0), all_lights).afloat = true;
    chart(scenery, name, &look, position);
    Ok(())
}

pub fn read_beacon(table: &mut Table, scenery: &mut Scenery) -> Result<()> {
    let name = table.text("name")?.unwrap_or_default();
    let kind = table.choice("kind", &Buoy::NAMES)?;
    let look = read_look(table, kind, scenery.buoyage, &MarkShape::OF_BEACONS)?;
    let top_m = table.number("top_m", -500.0..=9000.0)?;
    let position = read_position(table)?;
    let origin = Geodetic { alt_m: scenery.footing_m(position), ..position };
    let ground_m = scenery.ground_m(position).unwrap_or(DEFAULT_BED_M.into());
    // Heights are rounded, so that more beacons share their triangles.
    let height_m = top_m.map_or(look.top_m, |top_m| (10.0 * (top_m - origin.alt_m) as f32).round() / 10.0);
    if !(0.5..=500.0).contains(&height_m) {
        let complaint =
            format!("must be from 0.5 to 500 m above the ground or the sea, which is at {:.1} m", origin.alt_m);
        return Err(table.error("top_m", complaint));
    }
    let look = MarkLook { foot_m: if ground_m < origin.alt_m { DEFAULT_BED_M } else { -2.0 }, top_m: height_m, ..look };
    let body = body_of(&look, scenery);
    scenery.add_static(body, Place::new(origin, 0.0));
    chart(scenery, name, &look, origin);
    Ok(())
}
