//! What elevation grids and ground images have in common: their files, and where on Earth their pixels lie.

mod crs;
mod datum;
mod file;
mod geokeys;
mod georeference;
mod sidecars;
mod tiff;
mod tiff_chunks;
mod vertical;

pub use crs::Crs;
pub use file::RasterFile;
pub use georeference::{Georeference, METRES_PER_DEG, RasterPlacement};
pub use tiff::Tiff;
pub use vertical::{HEIGHT_UNITS, VerticalScale, unit_m};

/// The end of an error about a file that GDAL can read and offing cannot.
pub const CONVERSION_ADVICE: &str = "convert it with `gdal_translate -co COMPRESS=DEFLATE FILE new.tif`";
