//! The sea's fixed patterns, which share one map: gusts, the patches in which crests break, and the texture of foam.

use super::{
    cascade::WaveTile,
    foam_noise::{billows, lace},
};
use crate::{mips::with_mips, parallel::square_in_parallel, random::tiled_noise};
use glam::DVec2;

pub const GUST_TEXELS: usize = 512;
pub const GUST_TILE: WaveTile = WaveTile { size_m: 12_100.0, rotation_rad: 0.23 };
/// The foam's patterns repeat within the map, so that they take less time to make.
const FOAM_TEXELS: usize = GUST_TEXELS / 2;
/// Each channel but the gusts keeps its whole contrast in this many mip levels, so that a threshold keeps the same
/// share of it near and far.
const EQUALISED_LEVELS: [(usize, usize); 3] = [(1, 6), (2, 5), (3, 4)];

/// A mip chain, finest first. Each texel holds the wind's local strength, with 128 for the mean, then the foam's lace
/// and its billows, then how readily crests break.
pub fn gust_map(seed: u32) -> Vec<u8> {
    let point = |x: usize, y: usize, side: usize| DVec2::new(x as f64, y as f64) / side as f64;
    let foam = square_in_parallel(FOAM_TEXELS, |x, y| {
        [lace, billows].map(|pattern| (255.0 * pattern(point(x, y, FOAM_TEXELS))) as u8)
    });
    let octaves = [(5, 0.5), (13, 0.6), (31, 0.7), (73, 0.7), (170, 0.6)];
    let finest = square_in_parallel(GUST_TEXELS, |x, y| {
        let octave = |(cells, weight): (i64, f64)| {
            weight * tiled_noise(u64::from(seed) + cells as u64, point(x, y, GUST_TEXELS) * cells as f64, cells)
        };
        let gust = octaves.map(octave).iter().sum::<f64>();
        let [lace, billows] = foam[y % FOAM_TEXELS * FOAM_TEXELS + x % FOAM_TEXELS];
        [(128.5 + 70.0 * gust) as u8, lace, billows, (128.5 + 14.0 * gust + octave((233, 110.0))) as u8]
    });
    let mut chain = with_mips(finest, GUST_TEXELS);
    for (channel, levels) in EQUALISED_LEVELS {
        let mut rest = &mut chain[..];
        for level in 0..levels {
            let (texels, coarser) = rest.split_at_mut((GUST_TEXELS >> level).pow(2));
            equalise(texels, channel);
            rest = coarser;
        }
    }
    chain.into_flattened()
}

/// Replaces each value by its rank.
fn equalise(texels: &mut [[u8; 4]], channel: usize) {
    let mut counts = [0; 256];
    texels.iter().for_each(|texel| counts[usize::from(texel[channel])] += 1);
    let mut below = 0;
    let ranks = counts.map(|count| {
        below += count;
        (255 * (below - count / 2) / texels.len()) as u8
    });
    texels.iter_mut().for_each(|texel| texel[channel] = ranks[usize::from(texel[channel])]);
}
