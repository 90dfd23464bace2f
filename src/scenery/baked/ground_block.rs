//! The samples of one baked terrain tile. Both the picture and the answers to a host are made from them.

use super::archive::inflate;
use crate::scenery::{
    land::{
        GroundPoint, GroundSample, LOWEST_DRAWN_BED_M, Lake, SAMPLES_PER_SIDE, Square, TILE_CELLS, TileSamples,
        sample_points, sample_slot,
    },
    mesh::pack_unit,
};
use glam::{DVec2, IVec2, Vec2, Vec4};

const SAMPLES: usize = SAMPLES_PER_SIDE * SAMPLES_PER_SIDE;
const STEPS_PER_M: f32 = 32.0;
const FETCH_STEPS_PER_OCTAVE: f32 = 12.0;
const WORDS: usize = 5;

/// The heights of the land and of the bed and the distance inland, each in 32nds of a metre; four bytes of cover; and a
/// byte each for the lake's share, its fetch and whether it is lowland.
type PackedSample = [i32; WORDS];

fn pack(sample: &GroundSample) -> PackedSample {
    let steps = |length_m: f32| (length_m * STEPS_PER_M).round() as i32;
    let fetch = (sample.fetch_m.max(1.0).log2() * FETCH_STEPS_PER_OCTAVE).round() as u8;
    [
        steps(sample.land_m),
        steps(sample.bed_m),
        steps(sample.inland_m),
        i32::from_le_bytes(sample.cover.to_array().map(pack_unit)),
        i32::from_le_bytes([pack_unit(sample.lake_share), fetch, sample.is_lowland.into(), 0]),
    ]
}

fn unpack(&[land, bed, inland, cover, flags]: &PackedSample) -> GroundSample {
    let [lake_share, fetch, is_lowland, _] = flags.to_le_bytes();
    GroundSample {
        land_m: land as f32 / STEPS_PER_M,
        bed_m: bed as f32 / STEPS_PER_M,
        inland_m: inland as f32 / STEPS_PER_M,
        cover: Vec4::from(cover.to_le_bytes().map(f32::from)) / 255.0,
        is_lowland: is_lowland != 0,
        lake_share: f32::from(lake_share) / 255.0,
        fetch_m: if fetch == 0 { 0.0 } else { (f32::from(fetch) / FETCH_STEPS_PER_OCTAVE).exp2() },
    }
}

#[derive(Clone)]
pub struct GroundBlock {
    pub square: Square,
    samples: Vec<PackedSample>,
}

impl GroundBlock {
    pub const BYTES: usize = SAMPLES * size_of::<PackedSample>();

    /// `sample` is given each sample's place on the map.
    pub fn from_fn(square: Square, mut sample: impl FnMut(DVec2) -> GroundSample) -> Self {
        Self {
            square,
            samples: sample_points().map(|point| pack(&sample(square.sample_m(point.as_dvec2())))).collect(),
        }
    }

    /// Each word is stored as its difference from that of the sample before, and like bytes together, which deflates
    /// to a fraction of the size.
    #[cfg(feature = "import")]
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = vec![0; Self::BYTES];
        let mut last = [0; WORDS];
        for (index, sample) in self.samples.iter().enumerate() {
            for word in 0..WORDS {
                let step = sample[word].wrapping_sub(last[word]);
                for (plane, byte) in (4 * word..).zip((step << 1 ^ step >> 31).to_le_bytes()) {
                    bytes[plane * SAMPLES + index] = byte;
                }
            }
            last = *sample;
        }
        super::archive::deflate(&bytes)
    }

    pub fn decode(square: Square, packed: &[u8]) -> Result<Self, String> {
        let bytes = inflate(packed)?;
        if bytes.len() != Self::BYTES {
            return Err("has the wrong number of samples".into());
        }
        let mut last = [0_i32; WORDS];
        let sample = |index: usize| {
            for (word, last) in last.iter_mut().enumerate() {
                let zigzag = u32::from_le_bytes([0, 1, 2, 3].map(|byte| bytes[(4 * word + byte) * SAMPLES + index]));
                *last = last.wrapping_add((zigzag >> 1) as i32 ^ -((zigzag & 1) as i32));
            }
            last
        };
        Ok(Self { square, samples: (0..SAMPLES).map(sample).collect() })
    }

    /// Each sample, with its place on the map.
    pub fn samples(&self) -> impl Iterator<Item = (DVec2, GroundSample)> {
        sample_points().map(|point| self.square.sample_m(point.as_dvec2())).zip(self.samples.iter().map(unpack))
    }

    pub fn change(&mut self, mut change: impl FnMut(DVec2, &mut GroundSample)) {
        for (point, packed) in sample_points().zip(&mut self.samples) {
            let mut sample = unpack(packed);
            change(self.square.sample_m(point.as_dvec2()), &mut sample);
            *packed = pack(&sample);
        }
    }

    /// Interpolates between the samples. Beyond them, it takes the nearest.
    pub fn sample(&self, map_m: DVec2) -> GroundSample {
        let place = ((map_m - self.square.corner_m) / self.square.cell_m()).as_vec2();
        let place = place.clamp(Vec2::NEG_ONE, Vec2::splat((TILE_CELLS + 1) as f32));
        let first = place.floor().as_ivec2().clamp(IVec2::NEG_ONE, IVec2::splat(TILE_CELLS));
        let Vec2 { x: east, y: north } = place - first.as_vec2();
        let weights = [(1.0 - east) * (1.0 - north), east * (1.0 - north), (1.0 - east) * north, east * north];
        let mut mean = GroundSample::default();
        for (step, weight) in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].into_iter().zip(weights) {
            let corner = unpack(&self.samples[sample_slot(first + step)]);
            mean.land_m += weight * corner.land_m;
            mean.bed_m += weight * corner.bed_m;
            mean.inland_m += weight * corner.inland_m;
            mean.cover += weight * corner.cover;
            mean.lake_share += weight * corner.lake_share;
            mean.fetch_m = mean.fetch_m.max(corner.fetch_m);
            mean.is_lowland |= corner.is_lowland;
        }
        mean
    }

    pub fn point(&self, map_m: DVec2) -> GroundPoint {
        let sample = self.sample(map_m);
        let lake = Lake { share: sample.lake_share.into(), fetch_m: sample.fetch_m.into() };
        GroundPoint {
            height_m: sample.height_m().into(),
            is_lowland: sample.is_lowland && sample.is_ashore(),
            lake: (lake.share > 0.0 && sample.is_ashore()).then_some(lake),
        }
    }

    /// The samples with what is too deep to be seen made level, so that it takes no triangles.
    pub fn to_drawn(&self) -> TileSamples {
        let drawn = |(_, sample): (DVec2, GroundSample)| GroundSample {
            land_m: if sample.is_lowland { sample.land_m } else { sample.land_m.max(LOWEST_DRAWN_BED_M) },
            bed_m: sample.bed_m.max(LOWEST_DRAWN_BED_M),
            ..sample
        };
        TileSamples::new(self.square, self.samples().map(drawn))
    }
}
