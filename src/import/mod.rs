//! `offing import`: makes a scenery folder of charts, maps, elevation, imagery and runways. `docs/import.md` describes
//! what is taken from each.
//!
//! The readers put what they find into one set of `Features`. The ground is modelled from those, the structures are stood
//! on it, and both are baked into tiles. Marks, lights and runways go into the manifest. Nothing here depends on the time,
//! on the order of threads or on where the files lie, so the same files give the same bytes.

mod airports;
mod bake;
mod features;
#[cfg(fuzzing)]
mod fuzzing;
mod geometry;
mod ground;
mod inputs;
mod inventory;
mod lanterns;
mod light_list;
mod manifest;
mod osm;
mod out_folder;
mod plan;
mod population;
mod projection;
mod report;
mod runways;
mod s57;
mod sources;
mod start;
mod structures;
mod style;
#[cfg(test)]
mod tests;

#[cfg(fuzzing)]
pub use fuzzing::fuzz;

use crate::{
    config::{ConfigError, MANIFEST_FILE, SceneryConfig},
    runtime::Failure,
    scenery::{
        Scenery,
        baked::{Levelling, MAX_NODES},
        folder::MAX_OBJECTS,
        runway::Runway,
    },
};
use bake::{GroundPaint, TerrainBaker};
use features::Features;
use geometry::Extent;
use ground::GroundModel;
use manifest::Manifest;
use out_folder::OutFolder;
use plan::PlanContents;
use report::Report;
use sources::Sources;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};
use style::Style;

const BAKED_FILE: &str = "baked.tiles";
const PLAN_FILE: &str = "plan.png";
const REPORT_FILES: [&str; 2] = ["report.txt", "report.json"];
/// Beyond the sources the land sinks into the sea over this distance, plus this share of their width.
const MARGIN_M: f64 = 1500.0;
const MARGIN_SHARE: f64 = 0.03;

/// It is given the share of a stage that is done, and the stage's name. Any thread may call it.
type Progress<'a> = &'a (dyn Fn(f32, &str) + Sync);

#[derive(Default)]
pub struct Options {
    pub replaces: bool,
    pub airports: Vec<String>,
    pub low_water_m: Option<f64>,
    pub high_water_m: Option<f64>,
}

/// Bakes the ground and the structures, and writes them.
fn bake_file(
    folder: &OutFolder,
    (ground, paint): (&GroundModel, &GroundPaint),
    features: &Features,
    extent: Extent,
    style: Style,
    report: &mut Report,
    progress: Progress,
) -> Result<(), Failure> {
    let projection = ground.projection;
    let side_m = 2.0 * (extent.min.abs().max(extent.max.abs()).max_element() + ground.margin_m);
    let root = bake::root_square(side_m, ground.finest_step_m());
    progress(0.0, "baking the structures");
    let structures = structures::make_structures(features, ground, style, report);
    let inside: Vec<_> =
        structures.iter().filter(|structure| Extent::of_square(&root).contains(structure.at_m)).collect();
    let structures = bake::bake_structures(&inside, root, &projection.map);
    progress(0.0, "baking the ground");
    let too_many = || ConfigError::new("import", format!("the place needs more than the limit of {MAX_NODES} tiles"));
    let (terrain, facts) =
        TerrainBaker::new(ground, paint, &features.soundings, progress).bake(root).ok_or_else(too_many)?;
    report.used.note(format!(
        "it is baked into {} tiles of terrain and {} of structures",
        terrain.count(),
        structures.count()
    ));
    folder.write(BAKED_FILE, |file| {
        bake::write_archive(file, projection.origin, root.side_m, [&terrain, &structures], facts)
    })
}

pub fn import(paths: &[PathBuf], out: &Path, options: &Options, progress: Progress) -> Result<Report, Failure> {
    let folder = OutFolder::prepare(out, options.replaces, paths)?;
    let mut report = Report::default();
    let inputs = inputs::Inputs::read(paths, out, &mut report, progress)?;
    let Sources { projection, extent, mut features, surveys, images, mapped } =
        Sources::new(inputs, options, &mut report, progress)?;
    if features.marks.iter().map(|mark| mark.lights.len().max(1)).sum::<usize>() > MAX_OBJECTS {
        let complaint = format!("the files have more than the limit of {MAX_OBJECTS} marks and lights");
        return Err(ConfigError::new("import", complaint).into());
    }

    progress(0.0, "modelling the ground");
    let origin = projection.origin;
    let style = Style::at(origin.lat_deg, origin.lon_deg);
    let charted = features.charted.clone();
    let margin_m = MARGIN_M + MARGIN_SHARE * extent.size().max_element();
    let mut ground = GroundModel::new(&projection, surveys, &features, &charted, margin_m);
    let runways: Vec<Runway> =
        features.runways.iter().map(|runway| runways::finish(runway, &ground, &mut report)).collect();
    ground.set_levelling(Levelling(runways.iter().map(Runway::paving).collect()));
    inventory::take_stock(&features, &ground, style, &mut report);
    let tops_m: Vec<_> = features.marks.iter_mut().map(|mark| lanterns::settle(mark, &ground, &mut report)).collect();
    structures::line_streets(&mut features, &ground, style, &mut report);
    structures::fill_towns(&mut features, &ground, &mapped, &mut report);
    let paint = GroundPaint::new(projection.map, &features, style, &images);
    bake_file(&folder, (&ground, &paint), &features, extent, style, &mut report, progress)?;

    progress(0.0, "drawing the plan");
    let start = start::suggest(&features, &runways, &ground, extent);
    let contents = PlanContents { features: &features, runways: &runways, start: &start, credits: &report.credits };
    // A small chart or map on a large grid is what the plan is looked at for.
    let shown = if ground.coast.covered.is_empty() { extent } else { ground.coast.covered.extent };
    let plan = plan::draw_plan(shown, &ground, &paint, contents);
    folder.write(PLAN_FILE, |file| plan.write_to(file, image::ImageFormat::Png).map_err(io::Error::other))?;

    let region = features.buoyage.unwrap_or(style::likely_buoyage(origin.lat_deg, origin.lon_deg));
    let mut manifest = Manifest::new(&projection, region, &report.credits, &start);
    for settlement in population::settlements(&features.buildings) {
        report.guessed.count("populations of towns, for their glow at night");
        manifest.add_town(settlement);
    }
    features.runways.iter().zip(&runways).for_each(|(source, runway)| manifest.add_runway(&source.name, runway));
    folder.write(MANIFEST_FILE, |file| file.write_all(manifest.text.as_bytes()))?;
    let baked = Scenery::load(&SceneryConfig::of_folder(&folder.draft))?;
    for (mark, top_m) in features.marks.iter_mut().zip(tops_m) {
        let top_m = lanterns::clear_of_ground(mark, top_m, baked.footing_m(projection.map.position(mark.at_m, 0.0)));
        manifest.add_mark(mark, top_m, &mut report);
    }
    report.manifest_crc32 = crc32fast::hash(manifest.text.as_bytes());
    folder.write(MANIFEST_FILE, |file| file.write_all(manifest.text.as_bytes()))?;
    folder.write(REPORT_FILES[0], |file| file.write_all(report.to_text().as_bytes()))?;
    folder.write(REPORT_FILES[1], |file| writeln!(file, "{:#}", serde_json::json!(report)))?;
    // A folder that cannot be loaded must not take the place of one that can.
    Scenery::load(&SceneryConfig::of_folder(&folder.draft))?;
    folder.finish()?;
    Ok(report)
}
