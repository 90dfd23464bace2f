//! `offing check`.

use crate::{
    config::{Config, Transport},
    geo::Geodetic,
    runtime::{Failure, printable},
    scenery::{Scenery, ScenerySummary},
    world::World,
};
use std::{
    collections::BTreeSet,
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The configuration file
    #[arg(required_unless_present = "config")]
    file: Option<PathBuf>,
    /// The same, as the other commands take it
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    config: Option<PathBuf>,
}

fn write_notes(out: &mut impl Write, summary: &ScenerySummary) -> io::Result<()> {
    for (label, lines) in [("credit", &summary.credits), ("note", &summary.notes), ("WARNING", &summary.damaged_tiles)]
    {
        lines.iter().try_for_each(|line| writeln!(out, "{label:8} {}", printable(line)))?;
    }
    Ok(())
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let config = Config::load(arguments.file.or(arguments.config).as_deref(), &[""; 0])?;
    let scenery = Scenery::from_config(&config)?;
    let summary = scenery.summary();
    let ScenerySummary { triangles, terrain_tiles, fixtures, lights, entity_types, .. } = &summary;
    let Config { display, views, start, weather, .. } = &config;
    let mut out = io::stdout().lock();
    writeln!(out, "The configuration is good.")?;
    writeln!(out, "display  {:?}, {}x{} at {} Hz", display.output, display.width, display.height, display.rate_hz)?;
    for view in views {
        let [[left, top], [right, bottom]] = view.corners([display.width, display.height]);
        let width_deg = view.edges_deg.map_or(view.fov_deg, |edges| edges[1] - edges[0]);
        // The height is subtracted from zero, because negating it would print "-0".
        writeln!(
            out,
            "view {}   {}x{}, {width_deg} degrees wide, turned {} degrees, {} m up",
            view.id,
            right - left,
            bottom - top,
            view.angles_deg[0],
            0.0 - view.offset_m[2]
        )?;
    }
    let start_position = Geodetic { lat_deg: start.lat_deg, lon_deg: start.lon_deg, alt_m: 0.0 };
    let remark = if scenery.land.is_some() && scenery.ground_near(start_position).is_none() {
        " (far from the scenery's land)"
    } else {
        ""
    };
    writeln!(
        out,
        "start    {}, {} at {} m, heading {}{remark}",
        start.lat_deg, start.lon_deg, start.alt_m, start.heading_deg
    )?;
    writeln!(
        out,
        "weather  visibility {} m, wind {} m/s from {}",
        weather.visibility_m, weather.wind_mps, weather.wind_from_deg
    )?;
    let types = entity_types.len();
    writeln!(
        out,
        "scenery  {terrain_tiles} terrain tiles, {fixtures} fixtures, {lights} lights, {types} entity types, \
         {triangles} triangles"
    )?;
    write_notes(&mut out, &summary)?;
    for (number, scenery) in &config.databases {
        let summary = Scenery::load(scenery)?.summary();
        writeln!(out, "database {number}: {} triangles", summary.triangles)?;
        write_notes(&mut out, &summary)?;
    }
    for model in config.cigi.models().filter(|&model| !scenery.knows_type(model)).collect::<BTreeSet<_>>() {
        writeln!(out, "WARNING  [cigi] names the model {model}, but the scenery has no entity type of that number")?;
    }
    if !scenery.knows_type(start.entity_type) {
        writeln!(out, "WARNING  `start.entity_type` is {}, but the scenery has no such type", start.entity_type)?;
    }
    if let Some(missing) = World::new(&config, scenery.into(), [display.width, display.height]).missing_eyepoint() {
        writeln!(out, "WARNING  until a host sets another type, {missing}")?;
    }
    for (index, link) in config.links.iter().enumerate() {
        // A file is often checked on another machine than the one it is for.
        let absent = matches!(&link.transport, Transport::Serial(serial) if !Path::new(&serial.path).exists());
        let remark = if absent { " (not on this machine now; offing would wait for it)" } else { "" };
        writeln!(out, "link {index}   {} on {}{remark}", link.protocol, link.transport)?;
        link.warning().iter().try_for_each(|warning| writeln!(out, "WARNING  {warning}"))?;
    }
    Ok(())
}
