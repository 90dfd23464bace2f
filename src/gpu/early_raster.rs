//! Lets lavapipe shade the first triangles of a pass while it still sorts the later ones into tiles.
//!
//! Left alone, it does all of a pass's vertex work on one core while the others idle. A timestamp makes it hand over
//! what it has sorted so far, without waiting. On a tiled GPU a timestamp would split the pass, so none is written there.

use super::{CommandRecorder, Gpu, Result};
use ash::vk;

const MAX_HANDOVERS: u32 = 128;
/// Sorting this many takes about half a millisecond, which is well worth waking the other threads for.
const VERTICES_PER_HANDOVER: usize = 12_000;

pub(super) fn create_pool(gpu: &Gpu) -> Result<Option<vk::QueryPool>> {
    let is_wanted = gpu.adapter.is_software() && gpu.adapter.has_timestamps();
    let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(MAX_HANDOVERS);
    // SAFETY: plain parameters.
    Ok(is_wanted.then(|| unsafe { gpu.device.create_query_pool(&info, None) }).transpose()?)
}

pub(super) struct EarlyRaster {
    pool: vk::QueryPool,
    handovers: u32,
    /// The vertices that have been drawn since the last handover.
    vertices: usize,
}

impl CommandRecorder<'_> {
    pub(super) fn begin_early_raster(&mut self, pool: vk::QueryPool) {
        // SAFETY: recording, outside a pass.
        unsafe { self.gpu.device.cmd_reset_query_pool(self.raw, pool, 0, MAX_HANDOVERS) };
        self.early_raster = Some(EarlyRaster { pool, handovers: 0, vertices: 0 });
    }

    /// Call it before each draw, with the number of its vertices.
    pub(super) fn hand_over_if_due(&mut self, vertices: usize) {
        let Some(raster) = self.early_raster.as_mut().filter(|raster| raster.handovers < MAX_HANDOVERS) else { return };
        if raster.vertices >= VERTICES_PER_HANDOVER {
            let stage = vk::PipelineStageFlags::BOTTOM_OF_PIPE;
            // SAFETY: recording; this query has been reset and not written since.
            unsafe { self.gpu.device.cmd_write_timestamp(self.raw, stage, raster.pool, raster.handovers) };
            raster.handovers += 1;
            raster.vertices = 0;
        }
        raster.vertices += vertices;
    }
}
