//! Counts the vertices and the pixels that each pipeline handles in a frame.
//! With a compiler's figures for another GPU, that gives an estimate of its frame.

use super::{CommandRecorder, Gpu, Result, pipeline::CompiledPipeline};
use ash::vk;

const MAX_ROWS: u32 = 1024;

/// What was drawn from one binding of a pipeline to the next.
#[derive(Clone, Default)]
pub struct PipelineCounts {
    pub pipeline: String,
    pub vertices: u64,
    /// Counts the pixels that passed the depth test. One that passed for only some of its samples counts in part.
    pub pixels: u64,
    samples: u32,
}

pub(super) struct Census {
    pub pool: vk::QueryPool,
    rows: Vec<PipelineCounts>,
    is_counting: bool,
}

impl Census {
    pub fn new(device: &ash::Device) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::OCCLUSION).query_count(MAX_ROWS);
        // SAFETY: plain parameters.
        let pool = unsafe { device.create_query_pool(&info, None) }?;
        Ok(Self { pool, rows: Vec::new(), is_counting: false })
    }
}

impl CommandRecorder<'_> {
    pub(super) fn begin_census(&mut self) {
        if let Some(census) = self.gpu.census.borrow_mut().as_mut() {
            census.rows.clear();
            // SAFETY: recording, outside a pass.
            unsafe { self.gpu.device.cmd_reset_query_pool(self.raw, census.pool, 0, MAX_ROWS) };
        }
    }

    /// Ends the present row and, given a pipeline, begins its row. A query must end within its subpass.
    pub(super) fn count_pipeline(&mut self, pipeline: Option<&CompiledPipeline>) {
        let mut census = self.gpu.census.borrow_mut();
        let Some(census) = census.as_mut() else { return };
        let next = census.rows.len() as u32;
        if std::mem::take(&mut census.is_counting) {
            // SAFETY: recording; this query was begun in this subpass.
            unsafe { self.gpu.device.cmd_end_query(self.raw, census.pool, next - 1) };
        }
        if let Some(pipeline) = pipeline.filter(|_| next < MAX_ROWS) {
            let CompiledPipeline { name, samples, .. } = pipeline;
            census.rows.push(PipelineCounts { pipeline: name.clone(), samples: *samples, ..PipelineCounts::default() });
            census.is_counting = true;
            // SAFETY: recording; the query was reset, and the device was made for precise ones.
            unsafe { self.gpu.device.cmd_begin_query(self.raw, census.pool, next, vk::QueryControlFlags::PRECISE) };
        }
    }

    pub(super) fn count_vertices(&mut self, count: usize) {
        if let Some(row) = self.gpu.census.borrow_mut().as_mut().and_then(|census| census.rows.last_mut()) {
            row.vertices += count as u64;
        }
    }
}

impl Gpu {
    /// The counts of the commands that ran last.
    pub fn pipeline_counts(&self) -> Result<Vec<PipelineCounts>> {
        let census = self.census.borrow();
        let Some(census) = census.as_ref() else { return Ok(Vec::new()) };
        let mut samples = vec![0u64; census.rows.len()];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: each row's query has ended.
        unsafe { self.device.get_query_pool_results(census.pool, 0, &mut samples, flags) }?;
        let with_pixels = |(row, samples): (&PipelineCounts, u64)| PipelineCounts {
            pixels: samples / u64::from(row.samples),
            ..row.clone()
        };
        Ok(census.rows.iter().zip(samples).map(with_pixels).collect())
    }
}
