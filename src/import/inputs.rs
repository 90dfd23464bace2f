//! Finds the files that an import is given, tells what each is by its content, and reads it.

use super::{
    Progress,
    airports::{self, ListedRunway},
    osm::{self, Extract},
    report::Report,
    s57::{self, ChartFile},
};
use crate::{
    config::{ConfigError, Table, TomlNode, decode_text},
    scenery::{
        elevation::{ElevationFormat, Grid, GridKeys},
        folder::{
            grids,
            ground_images::{self, GroundImage, is_tiff},
        },
        raster::{RasterFile, Tiff},
        shoreline::Survey,
    },
};
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

const MAX_FILES: usize = 10_000;
const MAX_FOLDER_DEPTH: u32 = 8;
/// They take 5 bytes each. This is 41 tiles of one arc second, or 370 of three.
const MAX_GRID_SAMPLES: usize = 1 << 29;
/// They take 5.3 bytes each.
const MAX_IMAGE_PIXELS: usize = 1 << 29;
const SIDECARS: [&str; 9] = ["prj", "tfw", "tifw", "pgw", "pngw", "jgw", "jpgw", "wld", "xml"];
const KINDS: &str = "an S-57 chart, an OpenStreetMap extract in PBF or XML, an elevation grid, a ground image that says \
    where it lies, or OurAirports' runways.csv";

#[derive(Default)]
pub struct Inputs {
    pub charts: Vec<ChartFile>,
    pub map: Extract,
    pub grids: Vec<Grid>,
    /// The grids that a manifest lists, with its keys applied.
    pub surveys: Vec<Survey>,
    pub images: Vec<GroundImage>,
    pub runways: Vec<ListedRunway>,
}

/// Adds the files under `path` to `files`. Hidden ones are passed over, and so is the folder that is being made.
fn list(path: &Path, out: Option<&Path>, depth: u32, files: &mut BTreeSet<PathBuf>) -> Result<(), ConfigError> {
    let unreadable = |error: std::io::Error| ConfigError::new(path.display(), format!("cannot be read: {error}"));
    if depth > MAX_FOLDER_DEPTH || files.len() > MAX_FILES {
        let limits =
            format!("goes past the limit of {MAX_FILES} files, or of {MAX_FOLDER_DEPTH} folders in one another");
        return Err(ConfigError::new(path.display(), limits));
    }
    let kind = path.metadata().map_err(unreadable)?;
    if kind.is_file() {
        files.insert(path.into());
    } else if !kind.is_dir() && depth == 0 {
        return Err(ConfigError::new(path.display(), "is neither a file nor a folder"));
    } else if kind.is_dir() && path.canonicalize().ok().as_deref() != out {
        for entry in path.read_dir().map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                list(&entry.path(), out, depth + 1, files)?;
            }
        }
    }
    Ok(())
}

/// The updates that lie beside a base cell.
fn updates_beside(path: &Path) -> impl Iterator<Item = PathBuf> {
    let count = if path.extension().is_some_and(|extension| extension == "000") { 999 } else { 0 };
    (1..=count).map(|update| path.with_extension(format!("{update:03}"))).filter(|update| update.is_file())
}

/// SRTM's tiles and XYZ lists have no mark of their own, so those go by their names.
fn grid_format(file: &RasterFile, bytes: &[u8]) -> Option<ElevationFormat> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(64)]).to_lowercase();
    match start.trim_start_matches('\u{feff}').trim_start() {
        _ if bytes.starts_with(b"UHL1") => Some(ElevationFormat::Dted),
        start if start.starts_with("ncols") || start.starts_with("nrows") => Some(ElevationFormat::Ascii),
        _ => ElevationFormat::of(file).ok(),
    }
}

impl Inputs {
    fn add_grid(&mut self, file: &RasterFile, format: ElevationFormat, bytes: &[u8]) -> Result<(), String> {
        self.grids.push(Grid::read(file, format, bytes, &GridKeys::default())?);
        match self.grids.iter().map(|grid| grid.heights_m.len()).sum() {
            ..=MAX_GRID_SAMPLES => Ok(()),
            _ => Err(format!("takes the grids past the limit of {MAX_GRID_SAMPLES} samples together")),
        }
    }

    /// Returns why the file was not taken, if it was not.
    fn add_image(&mut self, file: RasterFile, bytes: &[u8]) -> Result<Option<String>, ConfigError> {
        let too_many = file.error(format!("takes the images past the limit of {MAX_IMAGE_PIXELS} pixels together"));
        let Some(image) = GroundImage::placed(file, bytes)? else {
            return Ok(Some("is a picture that does not say where it lies; give it a world file".into()));
        };
        self.images.push(image);
        let pixels: usize = self.images.iter().map(|image| image.frame.size[0] * image.frame.size[1]).sum();
        if pixels > MAX_IMAGE_PIXELS { Err(too_many) } else { Ok(None) }
    }

    /// Returns why the file was not taken, if it was not.
    fn add(&mut self, file: RasterFile, report: &mut Report) -> Result<Option<String>, ConfigError> {
        let bytes = file.bytes()?;
        let name = file.short_name();
        let fail = |cause: String| file.error(cause);
        let is_tiff = is_tiff(&bytes) && bytes.get(2..4).is_some_and(|mark| mark.contains(&42) || mark.contains(&43));
        let is_picture = [&b"\x89PNG"[..], b"\xff\xd8\xff"].iter().any(|mark| bytes.starts_with(mark))
            || bytes.get(8..12) == Some(b"WEBP");
        if s57::is_iso8211(&bytes) {
            // An exchange set's catalogue holds no chart, and is not needed.
            let identity = s57::identify(&bytes).map_err(fail)?;
            self.charts.extend(identity.map(|identity| ChartFile { origin: file.origin(), identity, bytes }));
        } else if osm::is_pbf(&bytes) || osm::is_xml(&bytes) {
            self.map.read(&bytes).map_err(fail)?;
            report.used.note(format!("map {name}"));
        } else if airports::is_runway_list(&bytes) {
            self.runways.extend(
                decode_text(&bytes).map_err(String::from).and_then(|text| airports::read(&text)).map_err(fail)?,
            );
        } else if is_tiff {
            let tiff = Tiff::parse(&bytes).map_err(fail)?;
            if tiff.is_picture()
                || tiff.transform().or(file.complete(Default::default()).map_err(fail)?.to_crs).is_none()
            {
                return self.add_image(file, &bytes);
            }
            self.add_grid(&file, ElevationFormat::GeoTiff, &bytes).map_err(fail)?;
        } else if is_picture {
            return self.add_image(file, &bytes);
        } else if let Some(format) = grid_format(&file, &bytes) {
            self.add_grid(&file, format, &bytes).map_err(fail)?;
        } else if s57::is_named_as_cell(&name) || name.eq_ignore_ascii_case("PERMIT.TXT") {
            return Err(fail("is encrypted, as S-63 charts are, or else damaged; offing reads only plain S-57".into()));
        } else if bytes.starts_with(b"BZh") {
            return Ok(Some("is packed with bzip2; unpack it with `bunzip2`".into()));
        } else if Grid::is_named_so(&file.name) {
            return Ok(ElevationFormat::of(&file).err());
        } else if !SIDECARS.contains(&file.extension().as_str()) {
            return Ok(Some(format!("is not {KINDS}")));
        }
        Ok(None)
    }

    /// Takes the grids and the images of a manifest, whose keys say what their files do not.
    fn add_manifest(&mut self, path: &Path) -> Result<(), ConfigError> {
        let folder = path.parent().unwrap_or(Path::new(""));
        Table::read_root(TomlNode::load(path)?, |root| {
            root.allow_only(&["elevation", "ground_image"])?;
            root.tables("elevation", grids::MAX_GRIDS, |table| grids::read_grids(table, folder, &mut self.surveys))?;
            if self.surveys.is_empty() {
                return Err(root.error("elevation", "is needed in a manifest that is imported"));
            }
            self.images.extend(ground_images::read(root, folder, grids::extent_deg(&self.surveys))?);
            Ok(())
        })
    }

    /// A file that is named and cannot be used is an error. One that is only found in a folder or an archive is reported.
    pub fn read(paths: &[PathBuf], out: &Path, report: &mut Report, progress: Progress) -> Result<Self, ConfigError> {
        let mut files = BTreeSet::new();
        for path in paths {
            list(path, out.canonicalize().ok().as_deref(), 0, &mut files)?;
            files.extend(updates_beside(path));
        }
        // The order in which files are given, and where they lie, must not change the result.
        let mut files = Vec::from_iter(files);
        files.sort_by_cached_key(|path| (path.file_name().map(std::ffi::OsStr::to_owned), path.canonicalize().ok()));
        files.dedup_by_key(|path| path.canonicalize().unwrap_or_else(|_| path.clone()));
        let mut inputs = Self::default();
        for (index, path) in files.iter().enumerate() {
            progress(index as f32 / files.len() as f32, "reading the files");
            if paths.contains(path) && path.extension().is_some_and(|extension| extension == "toml") {
                inputs.add_manifest(path)?;
                continue;
            }
            let members = RasterFile::all_by_content(path)?;
            for file in members.into_iter().filter(|file| !file.name.as_os_str().as_encoded_bytes().ends_with(b"/")) {
                let is_named = paths.contains(path) && !file.is_in_archive();
                let name = file.short_name();
                match inputs.add(file, report)? {
                    Some(reason) if is_named => return Err(ConfigError::new(path.display(), reason)),
                    Some(reason) => {
                        report.left_out.note(format!("{name} {}", reason.replace(KINDS, "of a kind that is read")))
                    }
                    None => {}
                }
            }
        }
        Ok(inputs)
    }

    pub fn nothing_usable() -> String {
        format!("found nothing to make a scenery of; it takes {KINDS}")
    }
}
