//! The manifest's `[[ground_image]]` tables.

use super::{Result, grids::read_crs};
use crate::{
    config::{ConfigError, Table},
    geo::signed_deg,
    scenery::{
        Bitmap, Encoding, Scenery, Wrap,
        land::{ImageFrame, Imagery, MAX_PAGES, PageSet, Square},
        map::LocalMap,
        raster::{Crs, Georeference, RasterFile, RasterPlacement, Tiff},
    },
};
use glam::DVec2;
use std::path::Path;

const MAX_IMAGES: usize = 256;
/// It lets the usual tile of 10,000 by 10,000 through. One image is unpacked at a time.
const MAX_IMAGE_PIXELS: usize = 1 << 27;
const EDGE_KEYS: [&str; 4] = ["west_deg", "east_deg", "north_deg", "south_deg"];
const EXTENSIONS: [&str; 6] = ["tif", "tiff", "png", "jpg", "jpeg", "webp"];

pub struct GroundImage {
    pub file: RasterFile,
    pub frame: ImageFrame,
    pub note: Option<String>,
}

pub fn is_tiff(bytes: &[u8]) -> bool {
    bytes.starts_with(b"II") || bytes.starts_with(b"MM")
}

/// The size of an image, and what it and the files beside it say of its place. `crs` overrules those.
fn read_header(
    file: &RasterFile,
    bytes: &[u8],
    crs: Option<Crs>,
) -> std::result::Result<([usize; 2], RasterPlacement), String> {
    let (size, placement) = if is_tiff(bytes) {
        let tiff = Tiff::parse(bytes)?;
        let crs = crs.map_or_else(|| tiff.crs(), |crs| Ok(Some(crs)))?;
        (tiff.size(), RasterPlacement { to_crs: tiff.transform(), crs })
    } else {
        (Bitmap::dimensions(bytes)?.map(|side| side as usize), RasterPlacement { to_crs: None, crs })
    };
    let [width, height] = size;
    if !(1..=MAX_IMAGE_PIXELS).contains(&width.saturating_mul(height)) {
        return Err(format!("is {width} by {height} pixels; the limit is {MAX_IMAGE_PIXELS} in all"));
    }
    Ok((size, file.complete(placement)?))
}

fn only_picture_at(path: &Path) -> Result<RasterFile> {
    let mut files = RasterFile::all_at(path)?;
    files.retain(|file| !file.is_in_archive() || EXTENSIONS.contains(&file.extension().as_str()));
    let count = files.len();
    let unzip = || ConfigError::new(path.display(), format!("holds {count} pictures, where one is needed; unzip it"));
    files.pop().filter(|_| count == 1).ok_or_else(unzip)
}

/// `extent` is the outer north-west corner of the grids, and their size.
fn read_image(table: &mut Table, folder: &Path, (corner_deg, size_deg): (DVec2, DVec2)) -> Result<GroundImage> {
    let path = table.path("file", folder)?;
    let crs = read_crs(table)?;
    let west_deg = table.number("west_deg", -180.0..=180.0)?.unwrap_or(corner_deg.x);
    let east_deg = table.number("east_deg", -180.0..=180.0)?.unwrap_or(corner_deg.x + size_deg.x);
    let north_deg = table.number("north_deg", -90.0..=90.0)?.unwrap_or(corner_deg.y);
    let south_deg = table.number("south_deg", -90.0..=90.0)?.unwrap_or(corner_deg.y - size_deg.y);
    let file = only_picture_at(&table.required("file", path)?)?;
    let size_deg = DVec2::new(signed_deg(east_deg - west_deg), north_deg - south_deg);
    if size_deg.min_element() < 1e-6 {
        return Err(table.error(
            "file",
            "must have its east edge east of its west edge, and its north edge north of its south edge",
        ));
    }
    let has_edges = EDGE_KEYS.iter().any(|key| table.has(key));
    let crs = if has_edges { Some(Crs::wgs84()) } else { crs };
    let (size, mut placement) = read_header(&file, &file.bytes()?, crs).map_err(|cause| file.error(cause))?;
    let note = match &placement {
        _ if has_edges => None,
        RasterPlacement { to_crs: None, .. } => Some("does not say where it lies, and is stretched over the grids"),
        RasterPlacement { crs: None, .. } => {
            Some("names no coordinate system, and is taken as WGS 84 (`crs` overrules this)")
        }
        _ => None,
    };
    if has_edges || placement.to_crs.is_none() {
        let step_deg = size_deg / DVec2::from(size.map(|side| side as f64));
        let first_deg = DVec2::new(west_deg, north_deg) + step_deg * DVec2::new(0.5, -0.5);
        placement = RasterPlacement { to_crs: Some(RasterPlacement::north_up(first_deg, step_deg)), crs: None };
    }
    let georeference = Georeference::new(&placement, size).map_err(|cause| file.error(cause))?;
    let note = note.map(|note| format!("{} {note}", file.short_name()));
    Ok(GroundImage { file, frame: ImageFrame { georeference, size }, note })
}

/// There may be one `[ground_image]`, or a list of them.
pub fn read(root: &mut Table, folder: &Path, extent: (DVec2, DVec2)) -> Result<Vec<GroundImage>> {
    match root.has("ground_image") && !root.is_list("ground_image") {
        true => Ok(vec![root.table("ground_image", |table| read_image(table, folder, extent))?]),
        false => root.tables("ground_image", MAX_IMAGES, |table| read_image(table, folder, extent)),
    }
}

impl GroundImage {
    /// It is `None` if the image does not say where it lies.
    #[cfg(feature = "import")]
    pub fn placed(file: RasterFile, bytes: &[u8]) -> Result<Option<Self>> {
        let (size, placement) = read_header(&file, bytes, None).map_err(|cause| file.error(cause))?;
        if placement.to_crs.is_none() {
            return Ok(None);
        }
        let georeference = Georeference::new(&placement, size).map_err(|cause| file.error(cause))?;
        let note = placement
            .crs
            .is_none()
            .then(|| format!("{} names no coordinate system, and is taken as WGS 84", file.short_name()));
        Ok(Some(Self { file, frame: ImageFrame { georeference, size }, note }))
    }

    /// Its texels are premultiplied.
    pub fn unpack(&self) -> Result<Bitmap> {
        let bytes = self.file.bytes()?;
        let pixels = match is_tiff(&bytes) {
            true => Tiff::parse(&bytes).and_then(|tiff| tiff.read_colours()),
            false => Bitmap::decode_whole(&bytes),
        };
        let mut pixels = pixels.map_err(|cause| self.file.error(cause))?;
        if pixels.len() != self.frame.size[0] * self.frame.size[1] {
            return Err(self.file.error("was changed while it was read".into()));
        }
        for pixel in pixels.iter_mut().filter(|pixel| pixel[3] < u8::MAX) {
            let [red, green, blue, alpha] = *pixel;
            let weighted = |level: u8| (u16::from(level) * u16::from(alpha) / 255) as u8;
            *pixel = [weighted(red), weighted(green), weighted(blue), alpha];
        }
        Ok(Bitmap::new(self.frame.size.map(|side| side as u32), pixels, Encoding::Linear).with_wrap(Wrap::Clamp))
    }
}

/// Lays the images on the terrain's square, each over those before it.
pub fn drape(images: &[GroundImage], map: LocalMap, root: Square, scenery: &mut Scenery) -> Result<Option<Imagery>> {
    if images.is_empty() {
        return Ok(None);
    }
    let mut pages = PageSet::new(map, root, &images.iter().map(|image| &image.frame).collect::<Vec<_>>());
    for image in images {
        scenery.notes.extend(image.note.clone());
        if image.frame.overlaps(&map, &root) {
            pages.paint(&image.frame, &image.unpack()?);
        } else {
            scenery.notes.push(format!("{} lies outside the grids, and is not shown", image.file.short_name()));
        }
    }
    if let Some(limit_m) = pages.limit_m {
        scenery.notes.push(format!(
            "the ground images are thinned to as little as {limit_m:.1} m a pixel, to fit the limit of {MAX_PAGES} pages"
        ));
    }
    Ok(Some(pages.finish(&mut scenery.bitmaps)))
}
