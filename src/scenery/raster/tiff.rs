//! The first image of a TIFF or a GeoTIFF: what its tags say, and its samples.

use super::{
    Crs, VerticalScale,
    geokeys::GeoKeys,
    sidecars::element_text,
    tiff_chunks::{ChunkLayout, SampleKind},
    vertical::unit_m,
};
use glam::{DAffine2, DMat2, DVec2};
use std::io::Cursor;
use tiff::{
    decoder::Decoder,
    tags::{ByteOrder, Tag},
};

const GDAL_METADATA: Tag = Tag::Unknown(42_112);
const WHITE_IS_ZERO: u32 = 0;
const PALETTE: u32 = 3;
const YCBCR: u32 = 6;
const ALPHA_SAMPLES: [u16; 2] = [1, 2];
/// The subfile type of a mask at full size. GDAL puts it among the first images.
const MASK_SUBFILE: u32 = 4;
const MAX_IMAGES_SEARCHED: usize = 24;

type TagReader<'a> = Decoder<Cursor<&'a [u8]>>;

pub struct Tiff<'a> {
    bytes: &'a [u8],
    layout: ChunkLayout,
    mask: Option<ChunkLayout>,
    photometric: u32,
    palette: Vec<u16>,
    alpha_band: Option<usize>,
    keys: GeoKeys,
    metadata: String,
    pixel_scale: Vec<f64>,
    tie_points: Vec<f64>,
    matrix: Vec<f64>,
    pub nodata: Option<f64>,
}

fn unreadable(error: tiff::TiffError) -> String {
    format!("is not a whole TIFF: {error}")
}

fn read_layout(tags: &mut TagReader) -> Result<ChunkLayout, String> {
    let (width, height) = tags.dimensions().map_err(unreadable)?;
    let mut first = |tag: Tag| tags.find_tag_unsigned_vec::<u32>(tag).ok().flatten()?.first().copied();
    let tile = first(Tag::TileWidth).zip(first(Tag::TileLength));
    let chunk_size = tile.unwrap_or((width, first(Tag::RowsPerStrip).unwrap_or(height).min(height)));
    let mut layout = ChunkLayout {
        size: [width as usize, height as usize],
        chunk_size: [chunk_size.0 as usize, chunk_size.1 as usize],
        bands: first(Tag::SamplesPerPixel).unwrap_or(1) as usize,
        is_planar: first(Tag::PlanarConfiguration) == Some(2),
        kind: match first(Tag::SampleFormat).unwrap_or(1) {
            1 | 4 => SampleKind::Unsigned,
            2 => SampleKind::Signed,
            3 => SampleKind::Float,
            _ => return Err("holds complex numbers".into()),
        },
        bits: first(Tag::BitsPerSample).unwrap_or(1) as usize,
        compression: first(Tag::Compression).unwrap_or(1),
        predictor: first(Tag::Predictor).unwrap_or(1),
        is_big_endian: tags.byte_order() == ByteOrder::BigEndian,
        jpeg_tables: tags.get_tag_u8_vec(Tag::JPEGTables).unwrap_or_default(),
        extents: Vec::new(),
    };
    let places = match tile {
        Some(_) => [Tag::TileOffsets, Tag::TileByteCounts],
        None => [Tag::StripOffsets, Tag::StripByteCounts],
    };
    let [offsets, lengths] = places.map(|tag| tags.get_tag_u64_vec(tag).map_err(unreadable));
    layout.extents =
        offsets?.into_iter().zip(lengths?).map(|(start, length)| [start as usize, length as usize]).collect();
    Ok(layout)
}

fn find_mask(tags: &mut TagReader, size: [usize; 2]) -> Option<ChunkLayout> {
    for _ in 0..MAX_IMAGES_SEARCHED {
        tags.more_images().then(|| tags.next_image().ok())??;
        if tags.get_tag_u32(Tag::NewSubfileType).ok() == Some(MASK_SUBFILE) {
            return read_layout(tags).ok().filter(|mask| mask.size == size);
        }
    }
    None
}

impl<'a> Tiff<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, String> {
        let mut tags = Decoder::new(Cursor::new(bytes)).map_err(unreadable)?;
        let layout = read_layout(&mut tags)?;
        let [directory, palette, extras] = [Tag::GeoKeyDirectoryTag, Tag::ColorMap, Tag::ExtraSamples]
            .map(|tag| tags.get_tag_u16_vec(tag).unwrap_or_default());
        let [doubles, pixel_scale, tie_points, matrix] =
            [Tag::GeoDoubleParamsTag, Tag::ModelPixelScaleTag, Tag::ModelTiepointTag, Tag::ModelTransformationTag]
                .map(|tag| tags.get_tag_f64_vec(tag).unwrap_or_default());
        let [texts, metadata, nodata] = [Tag::GeoAsciiParamsTag, GDAL_METADATA, Tag::GdalNodata]
            .map(|tag| tags.get_tag_ascii_string(tag).unwrap_or_default());
        let alpha = extras.iter().position(|extra| ALPHA_SAMPLES.contains(extra));
        Ok(Self {
            bytes,
            photometric: tags.get_tag_u32(Tag::PhotometricInterpretation).unwrap_or(1),
            palette,
            alpha_band: alpha.and_then(|extra| Some(layout.bands.checked_sub(extras.len())? + extra)),
            keys: GeoKeys { directory, doubles, texts },
            metadata,
            pixel_scale,
            tie_points,
            matrix,
            nodata: nodata.trim_matches(['\0', ' ']).parse().ok(),
            mask: find_mask(&mut tags, layout.size),
            layout,
        })
    }

    pub fn size(&self) -> [usize; 2] {
        self.layout.size
    }

    /// The number of bands, apart from alpha.
    pub fn bands(&self) -> usize {
        self.layout.bands.saturating_sub(self.alpha_band.is_some().into())
    }

    pub fn is_picture(&self) -> bool {
        self.layout.bits < 8 || self.photometric == PALETTE || (self.layout.bits == 8 && self.bands() >= 3)
    }

    pub fn crs(&self) -> Result<Option<Crs>, String> {
        self.keys.crs()
    }

    /// The transform from pixel coordinates to those of the coordinate system.
    pub fn transform(&self) -> Option<DAffine2> {
        let from_corner = match (&self.pixel_scale[..], &self.tie_points[..], &self.matrix[..]) {
            (&[east, south, ..], &[column, row, _, x, y, ..], _) => {
                let steps = DMat2::from_diagonal(DVec2::new(east, -south));
                DAffine2::from_mat2_translation(steps, DVec2::new(x, y) - steps * DVec2::new(column, row))
            }
            (_, _, &[x_across, x_down, _, x, y_across, y_down, _, y, ..]) => {
                DAffine2::from_cols_array(&[x_across, y_across, x_down, y_down, x, y])
            }
            _ => return None,
        };
        let to_centre = DVec2::splat(if self.keys.pixel_is_point() { 0.0 } else { 0.5 });
        let to_degrees = DAffine2::from_scale(DVec2::splat(self.keys.degrees_per_unit()));
        Some(to_degrees * from_corner * DAffine2::from_translation(to_centre))
    }

    /// Bands count from 0.
    pub fn vertical_scale(&self, band: usize) -> VerticalScale {
        let item = |role: &str| element_text(&self.metadata, &format!("sample=\"{band}\" role=\"{role}\""));
        let of_band = VerticalScale {
            scale: item("scale").and_then(|text| text.parse().ok()),
            offset: item("offset").and_then(|text| text.parse().ok()),
            unit_m: item("unittype").and_then(unit_m),
            is_depth: element_text(&self.metadata, "positive\"").map(|way| way.eq_ignore_ascii_case("down")),
        };
        // A file with a vertical system may scale its heights as it does its columns and rows.
        let as_third_axis = match (&self.pixel_scale[..], &self.tie_points[..]) {
            (&[_, _, scale], &[_, _, from, _, _, to]) if scale != 0.0 && self.keys.has_vertical_system() => {
                VerticalScale { scale: Some(scale), offset: Some(to - from * scale), ..VerticalScale::default() }
            }
            _ => VerticalScale::default(),
        };
        of_band.or(self.keys.vertical_scale()).or(as_third_axis)
    }

    /// Calls `clear` with the index of each pixel that the file's mask leaves out.
    fn apply_mask(&self, mut clear: impl FnMut(usize)) -> Result<(), String> {
        let Some(mask) = &self.mask else { return Ok(()) };
        let mut is_kept = vec![false; mask.size[0] * mask.size[1]];
        mask.read(self.bytes, &[0], |pixel, _, value| is_kept[pixel] = value != 0.0)?;
        (0..is_kept.len()).filter(|&pixel| !is_kept[pixel]).for_each(&mut clear);
        Ok(())
    }

    /// One band, row by row. What the file leaves out or masks is NaN.
    pub fn read_band(&self, band: usize) -> Result<Vec<f32>, String> {
        // Tiles that a sparse file leaves out hold its void's number or, if it has none, zero.
        let absent = if self.nodata.is_some() { f32::NAN } else { 0.0 };
        let mut values = vec![absent; self.size()[0] * self.size()[1]];
        self.layout.read(self.bytes, &[band], |pixel, _, value| values[pixel] = value)?;
        if let Some(alpha) = self.alpha_band {
            self.layout.read(self.bytes, &[alpha], |pixel, _, value| {
                if value == 0.0 {
                    values[pixel] = f32::NAN;
                }
            })?;
        }
        self.apply_mask(|pixel| values[pixel] = f32::NAN)?;
        Ok(values)
    }

    /// The picture as sRGB and alpha, row by row.
    pub fn read_colours(&self) -> Result<Vec<[u8; 4]>, String> {
        let is_plain = self.photometric <= PALETTE || (self.photometric == YCBCR && self.layout.is_jpeg());
        if self.layout.bits > 8 || !is_plain {
            return Err(
                "is not 8-bit grey or RGB; convert it with `gdal_translate -ot Byte -scale FILE new.tif`".into()
            );
        }
        let colours = if self.bands() >= 3 { 3 } else { 1 };
        let bands: Vec<usize> = (0..colours).chain(self.alpha_band).collect();
        let mut pixels = vec![[0; 4]; self.size()[0] * self.size()[1]];
        self.layout.read(self.bytes, &bands, |pixel, place, value| {
            pixels[pixel][if place == colours { 3 } else { place }] = value as u8;
            pixels[pixel][3] |= if self.alpha_band.is_none() { u8::MAX } else { 0 };
        })?;
        let full_scale = (1 << self.layout.bits) - 1;
        for pixel in &mut pixels {
            if pixel[..colours].iter().all(|&level| Some(f64::from(level)) == self.nodata) {
                pixel[3] = 0;
            }
            let first = usize::from(pixel[0]);
            let colour = |channel: usize| match self.photometric {
                PALETTE => self.palette.get(channel * (full_scale + 1) + first).map_or(0, |level| (level >> 8) as u8),
                _ if colours == 3 => pixel[channel],
                WHITE_IS_ZERO => u8::MAX - (255 * first / full_scale) as u8,
                _ => (255 * first / full_scale) as u8,
            };
            *pixel = [colour(0), colour(1), colour(2), pixel[3]];
        }
        self.apply_mask(|pixel| pixels[pixel][3] = 0)?;
        Ok(pixels)
    }
}
