//! Grids of heights, from the files that surveys come in.

mod ascii;
mod dted;
#[cfg(test)]
mod gdal_tests;
mod geotiff;
mod hgt;
mod samples;
#[cfg(test)]
mod tests;
mod xyz;

use super::raster::{CONVERSION_ADVICE, Crs, Georeference, METRES_PER_DEG, RasterFile, RasterPlacement};
use crate::{
    config::{ConfigError, decode_text},
    geo::Geodetic,
};
use glam::DVec2;
use samples::{Samples, check_size};
use std::path::Path;

pub const MAX_SAMPLES: usize = 1 << 25;
/// The limit for all of a scenery's grids, and so for those in one archive.
pub const MAX_TOTAL_SAMPLES: usize = 2 * MAX_SAMPLES;
pub const EXTENSIONS: &str = ".tif, .hgt, .asc, .xyz, .dt0, .dt1 or .dt2, perhaps in a .zip or a .gz";
/// Formats that surveys come in and offing does not read, by their extensions.
const UNREAD_FORMATS: [(&str, &str); 10] = [
    ("nc", "netCDF"),
    ("grd", "GMT's or Surfer's format"),
    ("bag", "BAG"),
    ("h5", "HDF5"),
    ("img", "ERDAS Imagine's format"),
    ("bil", "ESRI's BIL"),
    ("flt", "ESRI's GridFloat"),
    ("adf", "Arc/Info's binary format"),
    ("dem", "the USGS's DEM format"),
    ("vrt", "GDAL's virtual format"),
];

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ElevationFormat {
    GeoTiff,
    Hgt,
    Ascii,
    Dted,
    Xyz,
}

fn unread_format(extension: &str) -> Option<&'static str> {
    UNREAD_FORMATS.into_iter().find(|&(known, _)| known == extension).map(|(_, name)| name)
}

impl ElevationFormat {
    pub fn of(file: &RasterFile) -> Result<Self, String> {
        let extension = file.extension();
        Self::of_extension(&extension).ok_or_else(|| match unread_format(&extension) {
            Some(name) => format!("is in {name}, which offing does not read; {CONVERSION_ADVICE}"),
            None => format!("is not an elevation file: the name must end in {EXTENSIONS}"),
        })
    }

    fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "tif" | "tiff" => Some(Self::GeoTiff),
            "hgt" => Some(Self::Hgt),
            "asc" => Some(Self::Ascii),
            "xyz" => Some(Self::Xyz),
            "dt0" | "dt1" | "dt2" => Some(Self::Dted),
            _ => None,
        }
    }

    /// Whether it is one of the formats of worldwide tiles, which hold the land and give the sea as zero.
    pub fn is_land_tile(self) -> bool {
        matches!(self, Self::Hgt | Self::Dted)
    }
}

/// What a manifest says of a grid. Each overrules the file.
#[derive(Default)]
pub struct GridKeys {
    pub crs: Option<Crs>,
    pub unit_m: Option<f64>,
    pub is_depth: Option<bool>,
    /// It counts from 1.
    pub band: Option<usize>,
    /// The file to take from a zip archive.
    pub member: Option<String>,
}

#[derive(Debug)]
pub struct Grid {
    pub name: String,
    pub format: ElevationFormat,
    pub width: usize,
    pub height: usize,
    pub georeference: Georeference,
    pub nodata: Option<f64>,
    /// Whether the file held depths.
    pub is_depth: bool,
    /// The samples, row by row. NaN is a void.
    pub heights_m: Vec<f32>,
    /// What was converted or assumed, each as the end of a sentence that begins with the grid's name.
    pub notes: Vec<String>,
}

/// The files of an archive that are to be read.
fn chosen_members(mut files: Vec<RasterFile>, member: Option<&str>) -> Result<Vec<RasterFile>, String> {
    let names = |files: &[RasterFile]| files.iter().take(8).map(RasterFile::short_name).collect::<Vec<_>>().join(", ");
    let all_names = names(&files);
    files.retain(|file| member.map_or(ElevationFormat::of(file).is_ok(), |member| file.name.ends_with(member)));
    // Other formats come with masks and counts that look like grids, so those are not taken together.
    let are_tiles = files.iter().all(|file| ElevationFormat::of(file).is_ok_and(ElevationFormat::is_land_tile));
    match (files.len(), member) {
        (0, Some(member)) => Err(format!("holds no {member:?}, but {all_names}")),
        (0, None) => Err(format!("holds no elevation file that offing reads, but {all_names}")),
        (2.., _) if !are_tiles => Err(format!("holds several grids ({}); choose one with `member`", names(&files))),
        _ => Ok(files),
    }
}

impl Grid {
    /// Whether a file's name is that of a grid, even of one that offing can only refuse.
    pub fn is_named_so(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_packed = ["zip", "gz"].contains(&extension.as_str());
        is_packed || ElevationFormat::of_extension(&extension).is_some() || unread_format(&extension).is_some()
    }

    /// There is at least one grid, and there are more only in a zip archive of tiles.
    pub fn load(path: &Path, keys: &GridKeys) -> Result<Vec<Self>, ConfigError> {
        let fail = |cause: String| ConfigError::new(path.display(), cause);
        let mut files = RasterFile::all_at(path)?;
        if files.iter().all(RasterFile::is_in_archive) {
            files = chosen_members(files, keys.member.as_deref()).map_err(fail)?;
        } else if keys.member.is_some() {
            return Err(fail("is no zip archive, so it can have no `member`".into()));
        }
        let mut grids: Vec<Self> = Vec::new();
        for file in files {
            let format = ElevationFormat::of(&file).map_err(|cause| file.error(cause))?;
            grids.push(Self::read(&file, format, &file.bytes()?, keys).map_err(|cause| file.error(cause))?);
            if grids.iter().map(|grid| grid.heights_m.len()).sum::<usize>() > MAX_TOTAL_SAMPLES {
                return Err(fail(format!(
                    "holds more than the limit of {MAX_TOTAL_SAMPLES} samples; choose a `member`"
                )));
            }
        }
        Ok(grids)
    }

    pub fn read(file: &RasterFile, format: ElevationFormat, bytes: &[u8], keys: &GridKeys) -> Result<Self, String> {
        if format != ElevationFormat::GeoTiff && keys.band.is_some_and(|band| band > 1) {
            return Err("has only one band".into());
        }
        let samples = match format {
            ElevationFormat::GeoTiff => geotiff::parse(bytes, keys),
            ElevationFormat::Hgt => hgt::parse(&file.short_name(), bytes),
            ElevationFormat::Dted => dted::parse(bytes),
            ElevationFormat::Ascii => ascii::parse(&decode_text(bytes)?),
            ElevationFormat::Xyz => xyz::parse(&decode_text(bytes)?),
        };
        samples?.into_grid(file, format, keys)
    }

    /// A square of one height, which is that of its middle.
    pub fn level(middle: Geodetic, half_side_m: f64) -> Option<Self> {
        let half_deg = half_side_m / METRES_PER_DEG / DVec2::new(middle.lat_deg.to_radians().cos(), 1.0);
        let first_deg = DVec2::new(middle.lon_deg - half_deg.x, middle.lat_deg + half_deg.y);
        let side = 17;
        let to_crs = RasterPlacement::north_up(first_deg, 2.0 * half_deg / (side - 1) as f64);
        Some(Self {
            name: String::new(),
            format: ElevationFormat::Ascii,
            width: side,
            height: side,
            georeference: Georeference::new(&RasterPlacement { to_crs: Some(to_crs), crs: None }, [side; 2]).ok()?,
            nodata: None,
            is_depth: false,
            heights_m: vec![middle.alt_m as f32; side * side],
            notes: Vec::new(),
        })
    }

    /// The cell at the point of the grid that is nearest to a longitude and a latitude.
    pub fn cell_near(&self, position_deg: DVec2) -> GridCell {
        let last = DVec2::new((self.width - 1) as f64, (self.height - 1) as f64);
        let wanted = self.georeference.pixel(position_deg);
        let inside = wanted.clamp(DVec2::ZERO, last);
        let corner = inside.floor().min(last - 1.0);
        let DVec2 { x: across, y: down } = inside - corner;
        let first = corner.y as usize * self.width + corner.x as usize;
        GridCell {
            corners: [
                (first, (1.0 - across) * (1.0 - down)),
                (first + 1, across * (1.0 - down)),
                (first + self.width, (1.0 - across) * down),
                (first + self.width + 1, across * down),
            ],
            outside_m: ((wanted - inside) * self.georeference.step_m).length(),
        }
    }

    /// The samples beside one, along its row and its column.
    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let column = index % self.width;
        let below = index + self.width;
        let beside = [(column > 0).then(|| index - 1), (column + 1 < self.width).then_some(index + 1)];
        beside
            .into_iter()
            .chain([index.checked_sub(self.width), (below < self.heights_m.len()).then_some(below)])
            .flatten()
    }

    /// Gives each void the mean of its known neighbours, from the edge of a hole inwards. Returns false if all the
    /// samples are voids.
    pub fn fill_voids(&mut self) -> bool {
        let is_void = |grid: &Self, index: usize| grid.heights_m[index].is_nan();
        let mut boundary: Vec<usize> = (0..self.heights_m.len())
            .filter(|&index| is_void(self, index) && self.neighbours(index).any(|next| !is_void(self, next)))
            .collect();
        while !boundary.is_empty() {
            let mean_m = |&index: &usize| {
                let known =
                    self.neighbours(index).map(|next| self.heights_m[next]).filter(|height_m| !height_m.is_nan());
                known.clone().sum::<f32>() / known.count() as f32
            };
            let means_m: Vec<f32> = boundary.iter().map(mean_m).collect();
            boundary.iter().zip(means_m).for_each(|(&index, mean_m)| self.heights_m[index] = mean_m);
            boundary =
                boundary.iter().flat_map(|&index| self.neighbours(index)).filter(|&next| is_void(self, next)).collect();
            boundary.sort_unstable();
            boundary.dedup();
        }
        !is_void(self, 0)
    }
}

/// Four samples of a grid, each with its weight at one place.
#[derive(Clone, Copy)]
pub struct GridCell {
    pub corners: [(usize, f64); 4],
    /// How far the place lies beyond the grid's outermost samples.
    pub outside_m: f64,
}

impl GridCell {
    pub fn mean(&self, value: impl Fn(usize) -> f32) -> f64 {
        self.corners.iter().map(|&(index, weight)| weight * f64::from(value(index))).sum()
    }

    pub fn nearest_sample(&self) -> usize {
        self.corners.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
    }
}
