//! The little that offing needs to know of a SPIR-V module's contents.

use std::ops::RangeInclusive;

pub(super) const HEADER_WORDS: usize = 5;
/// These are the opcodes from OpImageSampleImplicitLod to OpImageRead.
const IMAGE_READS: RangeInclusive<u32> = 87..=98;

/// Each instruction's opcode, and all of its words.
pub(super) fn instructions(module: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    let mut rest = module.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let first = *rest.first()?;
        let words = rest.split_off(..(first >> 16).max(1) as usize)?;
        Some((first & 0xffff, words))
    })
}

pub(super) fn reads_images(module: &[u32]) -> bool {
    instructions(module).any(|(opcode, _)| IMAGE_READS.contains(&opcode))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vertex_shaders_that_sample_images_are_found() {
        let reads = |name: &str| {
            let path = format!("{}/shaders-spirv/spirv/{name}.vert.spv", env!("CARGO_MANIFEST_DIR"));
            reads_images(&ash::util::read_spv(&mut std::fs::File::open(path).unwrap()).unwrap())
        };
        assert_eq!(["light_point", "sensor", "water_grid", "near"].map(reads), [true; 4]);
        assert_eq!(["fullscreen", "shadow", "view_ray"].map(reads), [false; 3]);
    }
}
