//! Unpacks a TIFF's strips and tiles.
//!
//! The `tiff` crate reads the tags, but its decoder knows no sparse files and takes ZSTD from a C library. No chunk is
//! unpacked past the size that the tags give it.

use super::CONVERSION_ADVICE;
use image::{ImageReader, Limits};
use std::io::{Cursor, Read};

const UNCOMPRESSED: u32 = 1;
const LZW: u32 = 5;
const JPEG: u32 = 7;
const DEFLATE: [u32; 2] = [8, 32_946];
const PACKBITS: u32 = 32_773;
const LERC: u32 = 34_887;
const ZSTD: u32 = 50_000;
const WEBP: u32 = 50_001;
const HORIZONTAL_PREDICTOR: u32 = 2;
const FLOAT_PREDICTOR: u32 = 3;
const MAX_CHUNK_BYTES: usize = 512 << 20;
const MAX_UNPACKED_BYTES: usize = 1 << 30;
const MAX_ZSTD_WINDOW_BYTES: u64 = 128 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum SampleKind {
    Unsigned,
    Signed,
    Float,
}

pub struct ChunkLayout {
    pub size: [usize; 2],
    pub chunk_size: [usize; 2],
    pub bands: usize,
    /// Whether each band has chunks of its own.
    pub is_planar: bool,
    pub kind: SampleKind,
    pub bits: usize,
    pub is_big_endian: bool,
    pub compression: u32,
    pub predictor: u32,
    pub jpeg_tables: Vec<u8>,
    /// The start and the length of each chunk in the file.
    pub extents: Vec<[usize; 2]>,
}

fn unpack_bits(mut packed: &[u8], unpacked: &mut Vec<u8>, wanted: usize) -> Option<()> {
    while unpacked.len() < wanted {
        let (&header, rest) = packed.split_first()?;
        let count = usize::from((header as i8).unsigned_abs()) + 1;
        let (taken, rest) = rest.split_at_checked(if header < 128 { count } else { usize::from(header > 128) })?;
        unpacked.extend(taken.iter().cycle().take(count));
        packed = rest;
    }
    Some(())
}

fn unpack_lzw(mut packed: &[u8], unpacked: &mut Vec<u8>, wanted: usize) -> Option<()> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    *unpacked = vec![0; wanted];
    let mut filled = 0;
    while filled < wanted {
        let step = decoder.decode_bytes(packed, &mut unpacked[filled..]);
        packed = &packed[step.consumed_in..];
        filled += step.consumed_out;
        if filled < wanted && !matches!(step.status, Ok(weezl::LzwStatus::Ok)) {
            return None;
        }
    }
    Some(())
}

impl ChunkLayout {
    pub fn is_jpeg(&self) -> bool {
        self.compression == JPEG
    }

    fn bands_in_chunk(&self) -> usize {
        if self.is_planar { 1 } else { self.bands }
    }

    fn row_bytes(&self) -> usize {
        self.chunk_size[0].saturating_mul(self.bands_in_chunk()).saturating_mul(self.bits).div_ceil(8)
    }

    fn check(&self) -> Result<(), String> {
        let is_picture_codec = [JPEG, WEBP].contains(&self.compression) && self.bits == 8;
        let is_byte_codec = [UNCOMPRESSED, LZW, DEFLATE[0], DEFLATE[1], PACKBITS, ZSTD].contains(&self.compression);
        let sizes: &[usize] = match self.kind {
            SampleKind::Unsigned if self.predictor == 1 => &[1, 2, 4, 8, 16, 32, 64],
            SampleKind::Float => &[16, 32, 64],
            _ => &[8, 16, 32, 64],
        };
        let chunk_bytes = self.row_bytes().saturating_mul(self.chunk_size[1]);
        let cause = match self.compression {
            LERC => "is compressed with LERC".into(),
            method if !is_picture_codec && !is_byte_codec => format!("is compressed by TIFF's method {method}"),
            _ if !sizes.contains(&self.bits) => format!("has samples of {} bits", self.bits),
            _ if chunk_bytes == 0 => "has empty strips or tiles".into(),
            _ if chunk_bytes > MAX_CHUNK_BYTES
                || chunk_bytes.saturating_mul(self.extents.len()) > MAX_UNPACKED_BYTES =>
            {
                let [chunk_mib, all_mib] = [MAX_CHUNK_BYTES >> 20, MAX_UNPACKED_BYTES >> 20];
                return Err(format!(
                    "unpacks to more than the limit of {chunk_mib} MiB a strip or {all_mib} MiB in all"
                ));
            }
            _ => return Ok(()),
        };
        Err(format!("{cause}, which offing does not read; {CONVERSION_ADVICE}"))
    }

    fn unpack_picture(&self, packed: &[u8]) -> Option<Vec<u8>> {
        // The shared tables end with the marker of a picture's end, and the chunk begins with that of its start.
        let whole = match self.jpeg_tables.len().checked_sub(2) {
            Some(end) => [&self.jpeg_tables[..end], packed.get(2..)?].concat(),
            None => packed.to_vec(),
        };
        let mut reader = ImageReader::new(Cursor::new(whole)).with_guessed_format().ok()?;
        let mut limits = Limits::default();
        limits.max_image_width = Some(self.chunk_size[0] as u32);
        limits.max_image_height = Some(self.chunk_size[1] as u32);
        reader.limits(limits);
        let picture = reader.decode().ok().filter(|picture| picture.width() as usize == self.chunk_size[0])?;
        match self.bands_in_chunk() {
            1 => Some(picture.into_luma8().into_raw()),
            3 => Some(picture.into_rgb8().into_raw()),
            4 if !self.is_jpeg() => Some(picture.into_rgba8().into_raw()),
            _ => None,
        }
    }

    /// Gives at least `wanted` bytes, or nothing.
    fn unpack(&self, packed: &[u8], wanted: usize) -> Option<Vec<u8>> {
        let mut unpacked = Vec::new();
        let mut take = |reader: &mut dyn Read| reader.take(wanted as u64).read_to_end(&mut unpacked).ok().map(drop);
        match self.compression {
            UNCOMPRESSED => take(&mut &packed[..])?,
            ZSTD => take(
                &mut ruzstd::decoding::StreamingDecoder::new_with_max_window_size(packed, MAX_ZSTD_WINDOW_BYTES)
                    .ok()?,
            )?,
            LZW => unpack_lzw(packed, &mut unpacked, wanted)?,
            PACKBITS => unpack_bits(packed, &mut unpacked, wanted)?,
            JPEG | WEBP => unpacked = self.unpack_picture(packed)?,
            _ => take(&mut flate2::read::ZlibDecoder::new(packed))?,
        }
        (unpacked.len() >= wanted).then_some(unpacked)
    }

    /// The bits of one sample in a row.
    fn word(&self, row: &[u8], index: usize) -> u64 {
        let size = self.bits / 8;
        let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        match size {
            0 => u64::from(row[index * self.bits / 8] << (index * self.bits % 8) >> (8 - self.bits)),
            // This predictor stores all the samples' highest bytes first, then all their next ones.
            _ if self.predictor == FLOAT_PREDICTOR => row[index..].iter().step_by(row.len() / size).fold(0, append),
            _ if self.is_big_endian => row[index * size..][..size].iter().fold(0, append),
            _ => row[index * size..][..size].iter().rfold(0, append),
        }
    }

    fn value(&self, word: u64) -> f32 {
        let unused = 64 - self.bits;
        match (self.kind, self.bits) {
            (SampleKind::Unsigned, _) => (word << unused >> unused) as f32,
            (SampleKind::Signed, _) => ((word << unused) as i64 >> unused) as f32,
            (SampleKind::Float, 16) => half::f16::from_bits(word as u16).into(),
            (SampleKind::Float, 32) => f32::from_bits(word as u32),
            (SampleKind::Float, _) => f64::from_bits(word) as f32,
        }
    }

    /// Gives `take` the column and the value of the first `columns` samples of one of a row's bands.
    fn read_row(&self, row: &[u8], band: usize, columns: usize, mut take: impl FnMut(usize, f32)) {
        let mut last = 0u64;
        for column in 0..columns {
            let word = self.word(row, column * self.bands_in_chunk() + band);
            last = if self.predictor == HORIZONTAL_PREDICTOR { last.wrapping_add(word) } else { word };
            take(column, self.value(last));
        }
    }

    /// Gives `take` each sample of `bands`, with its pixel's index and its band's place in `bands`. The chunks that a
    /// sparse file leaves out are passed over.
    pub fn read(&self, file: &[u8], bands: &[usize], mut take: impl FnMut(usize, usize, f32)) -> Result<(), String> {
        self.check()?;
        let [across, down] = [0, 1].map(|axis| self.size[axis].div_ceil(self.chunk_size[axis]));
        let stride = self.bands_in_chunk();
        for (index, &[start, length]) in self.extents.iter().enumerate() {
            let plane = index / (across * down);
            let wanted = || bands.iter().enumerate().filter(|&(_, &band)| band / stride == plane);
            if length == 0 || wanted().next().is_none() {
                continue;
            }
            let left = index % across * self.chunk_size[0];
            let top = index / across % down * self.chunk_size[1];
            let columns = self.chunk_size[0].min(self.size[0] - left);
            let rows = self.chunk_size[1].min(self.size[1] - top);
            let packed = file.get(start..).and_then(|rest| rest.get(..length));
            let packed = packed.ok_or(format!("is cut short at row {top}"))?;
            let mut unpacked = self
                .unpack(packed, rows * self.row_bytes())
                .ok_or(format!("has damaged data at row {top}; if other programs read it, {CONVERSION_ADVICE}"))?;
            for (y, row) in unpacked.chunks_exact_mut(self.row_bytes()).take(rows).enumerate() {
                if self.predictor == FLOAT_PREDICTOR {
                    (stride..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - stride]));
                }
                let first = (top + y) * self.size[0] + left;
                for (place, band) in wanted() {
                    self.read_row(row, band % stride, columns, |column, value| take(first + column, place, value));
                }
            }
        }
        Ok(())
    }
}
