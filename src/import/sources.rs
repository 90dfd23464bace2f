//! Brings all the files that were read onto one map.

use super::{
    Options, Progress, airports,
    bake::PlacedImage,
    features::{Coverage, Features},
    geometry::{Extent, Region},
    ground::raster_extent,
    inputs::Inputs,
    osm,
    projection::{Projection, side_m, union_deg},
    report::Report,
    runways, s57,
};
use crate::{
    config::ConfigError,
    scenery::{
        elevation::Grid,
        folder::{
            grids::{lay_over, nearest},
            ground_images::GroundImage,
        },
        raster::Georeference,
        shoreline::{Survey, WaterKeys},
    },
};

/// The flat map is of no use for more.
const MAX_SIDE_M: f64 = 1.2e6;
/// A runway that no source has land for gets a plain that reaches this far from it, or that far if it is all there is.
const PLAIN_M: [f64; 2] = [1500.0, 10_000.0];

pub struct Sources {
    pub projection: Projection,
    /// The rectangle on the map round all of them.
    pub extent: Extent,
    pub features: Features,
    /// The finest is last, in each of these.
    pub surveys: Vec<Survey>,
    pub images: Vec<PlacedImage>,
    /// The bounds of the maps.
    pub mapped: Vec<Extent>,
}

fn extent_deg(georeference: &Georeference) -> Extent {
    Extent { min: georeference.min_deg, max: georeference.max_deg }
}

fn refusal(message: String) -> ConfigError {
    ConfigError::new("import", message)
}

/// `listed` are those of a manifest, which lie over the others.
fn survey_grids(
    mut grids: Vec<Grid>,
    listed: Vec<Survey>,
    report: &mut Report,
    progress: Progress,
) -> Result<Vec<Survey>, ConfigError> {
    // Tiles of one survey differ a little in their east-west step, so only the other one counts.
    grids.sort_by_key(|grid| std::cmp::Reverse((4.0 * grid.georeference.step_m.y.log2()).round() as i64));
    let count = grids.len();
    let mut surveys = Vec::new();
    for grid in grids {
        progress(surveys.len() as f32 / count as f32, "finding the water in the grids");
        let name = grid.name.clone();
        lay_over(&mut surveys, grid, WaterKeys::default()).map_err(|cause| ConfigError::new(name, cause))?;
    }
    surveys.extend(listed);
    for Survey { grid, .. } in &surveys {
        report.used.note(format!("elevation {}, {} by {} samples", grid.name, grid.width, grid.height));
        grid.notes.iter().for_each(|note| report.guessed.note(format!("{} {}", grid.name, note)));
    }
    match &surveys[..] {
        [] => {}
        [only] => report.credit(format!("Elevation: {}.", only.grid.name)),
        [first, rest @ ..] => report.credit(format!("Elevation: {} and {} more.", first.grid.name, rest.len())),
    }
    Ok(surveys)
}

fn unpack_images(images: Vec<GroundImage>, report: &mut Report) -> Result<Vec<PlacedImage>, ConfigError> {
    let mut placed = Vec::new();
    for image in images {
        let name = image.file.short_name();
        report.used.note(format!("ground image {name}, {} by {} pixels", image.frame.size[0], image.frame.size[1]));
        report.guessed.notes.extend(image.note.clone());
        report.credit(format!("Imagery: {name}."));
        placed.push(PlacedImage { bitmap: image.unpack()?, frame: image.frame });
    }
    placed.sort_by(|a, b| b.frame.georeference.step_m.y.total_cmp(&a.frame.georeference.step_m.y));
    Ok(placed)
}

impl Sources {
    /// Puts level land under a map, an image or a runway for which no source says what is land.
    fn add_plains(&mut self, report: &mut Report) {
        let is_alone = self.surveys.is_empty() && self.features.coverages.is_empty();
        let images = self.images.iter().map(|image| raster_extent(&image.frame.georeference, &self.projection));
        let runways = self.features.runways.iter().map(|runway| Extent::around(runway.ends.iter().map(|end| end.at_m)));
        let reach_m = PLAIN_M[usize::from(is_alone && self.mapped.is_empty() && self.images.is_empty())];
        let is_known = |extent: &Extent| {
            let at_m = extent.middle();
            self.features.coverages.iter().any(|coverage| coverage.area.contains(at_m))
                || nearest(&self.surveys, self.projection.position_deg(at_m))
                    .is_some_and(|(_, cell)| cell.outside_m == 0.0)
        };
        let plains = self.mapped.iter().copied().chain(images).chain(runways.map(|runway| runway.expanded(reach_m)));
        let plains: Vec<_> =
            plains.filter(|extent| !is_known(extent)).map(|extent| vec![extent.corners().to_vec()]).collect();
        if !plains.is_empty() {
            report.guessed.note("land with no coast, where no source tells land from sea");
            let area = Region::union_of(&plains);
            self.extent = Extent::of(&[self.extent.min, self.extent.max, area.extent.min, area.extent.max]);
            self.features.coverages.insert(0, Coverage { land: area.clone(), area });
        }
    }

    pub fn new(
        inputs: Inputs,
        options: &Options,
        report: &mut Report,
        progress: Progress,
    ) -> Result<Self, ConfigError> {
        let Inputs { charts, map, grids, surveys, images, runways } = inputs;
        let cells = s57::read_cells(charts, report)?;
        let all_grids = grids.iter().chain(surveys.iter().map(|survey| &survey.grid));
        let rasters =
            all_grids.map(|grid| &grid.georeference).chain(images.iter().map(|image| &image.frame.georeference));
        let mut extents_deg: Vec<Extent> = cells
            .iter()
            .map(s57::Cell::extent_deg)
            .chain(map.bounds_deg.clone())
            .chain(rasters.map(extent_deg))
            .collect();
        extents_deg.retain(|extent| !extent.is_empty());
        let listed = airports::choose(runways, &options.airports, &extents_deg, report).map_err(refusal)?;
        extents_deg.extend(listed.iter().filter_map(airports::ListedRunway::extent_deg));
        if extents_deg.is_empty() {
            let left_out = report.left_out.notes.first().map_or(String::new(), |note| format!(" ({note})"));
            return Err(refusal(Inputs::nothing_usable() + &left_out));
        }
        let all_deg = union_deg(&extents_deg);
        if side_m(&all_deg) > MAX_SIDE_M {
            let [side_km, limit_km] = [side_m(&all_deg), MAX_SIDE_M].map(|side_m| side_m / 1e3);
            return Err(refusal(format!(
                "the files span {side_km:.0} km, and the limit is {limit_km} km; are they all of one place?"
            )));
        }

        progress(0.0, "reading the features");
        let projection = Projection::new(all_deg.middle());
        let mut features = Features::default();
        s57::add_charts(&cells, &projection, options, &mut features, report);
        let mapped = osm::add_map(&map, &projection, &mut features, report);
        if !mapped.is_empty() {
            let [nodes, ways, relations] = map.counts();
            report.used.note(format!("the maps have {nodes} nodes, {ways} ways and {relations} relations"));
            report.credit("Map data (c) OpenStreetMap contributors, under the Open Database Licence 1.0.");
        }
        if !listed.is_empty() {
            report.credit("Runways: OurAirports, public domain.");
        }
        runways::merge(listed.into_iter().filter_map(|row| row.on_map(&projection)).collect(), &mut features, report);
        let extent = Extent::around(projection.line(&all_deg.corners(), true));
        let surveys = survey_grids(grids, surveys, report, progress)?;
        let mut sources =
            Self { projection, extent, features, surveys, images: unpack_images(images, report)?, mapped };
        sources.add_plains(report);
        Ok(sources)
    }
}
