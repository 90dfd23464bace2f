//! GPU time between marks in a command buffer.

use super::{CommandRecorder, Gpu, Result};
use ash::vk;
use std::rc::Rc;

const MAX_SPANS: usize = 95;
/// Spans with the same label are added up.
pub const MAX_LABELS: usize = 24;

/// Each mark ends one labelled span and begins the next, so the spans add up to the whole.
pub struct GpuTimer<Label> {
    gpu: Rc<Gpu>,
    /// It is `None` where the driver has no timestamps, or gives false ones.
    pool: Option<vk::QueryPool>,
    labels: heapless::Vec<Label, MAX_SPANS>,
}

impl<Label: Copy + PartialEq> GpuTimer<Label> {
    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        let info =
            vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(MAX_SPANS as u32 + 1);
        // SAFETY: plain parameters.
        let pool =
            gpu.adapter.has_timestamps().then(|| unsafe { gpu.device.create_query_pool(&info, None) }).transpose()?;
        Ok(Self { gpu: Rc::clone(gpu), pool, labels: heapless::Vec::new() })
    }

    /// Stops taking timestamps for good. The GPU must be idle.
    pub fn disable(&mut self) {
        destroy_pool(&self.gpu, self.pool.take());
    }

    pub fn start(&mut self, recorder: &mut CommandRecorder) {
        self.labels.clear();
        if let Some(pool) = self.pool {
            // SAFETY: recording.
            unsafe { self.gpu.device.cmd_reset_query_pool(recorder.raw, pool, 0, MAX_SPANS as u32 + 1) };
            self.write_mark(recorder, pool);
        }
    }

    /// Call it between render passes: inside one, a tiler's timestamp means little.
    pub fn end_span(&mut self, recorder: &mut CommandRecorder, label: Label) {
        if let Some(pool) = self.pool
            && self.labels.push(label).is_ok()
        {
            self.write_mark(recorder, pool);
        }
    }

    fn write_mark(&self, recorder: &mut CommandRecorder, pool: vk::QueryPool) {
        let stage = vk::PipelineStageFlags::BOTTOM_OF_PIPE;
        // SAFETY: recording; the pool has a query for each label and one more.
        unsafe { self.gpu.device.cmd_write_timestamp(recorder.raw, stage, pool, self.labels.len() as u32) };
    }

    /// Each label's time in the last run.
    pub fn spans_ms(&self) -> Result<heapless::Vec<(Label, f32), MAX_LABELS>> {
        let Some(pool) = self.pool else { return Ok(heapless::Vec::new()) };
        let mut marks = [0u64; MAX_SPANS + 1];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: these queries were written by the run that has just ended.
        unsafe { self.gpu.device.get_query_pool_results(pool, 0, &mut marks[..=self.labels.len()], flags) }?;
        let valid = u64::MAX >> (64 - self.gpu.adapter.timestamp_bits);
        let to_ms = |pair: &[u64]| (pair[1].wrapping_sub(pair[0]) & valid) as f32 * self.gpu.adapter.timestamp_ns / 1e6;
        let mut sums = heapless::Vec::<(Label, f32), MAX_LABELS>::new();
        for (&label, time_ms) in self.labels.iter().zip(marks.windows(2).map(to_ms)) {
            match sums.iter_mut().find(|(known, _)| *known == label) {
                Some((_, sum_ms)) => *sum_ms += time_ms,
                None => _ = sums.push((label, time_ms)),
            }
        }
        Ok(sums)
    }
}

fn destroy_pool(gpu: &Gpu, pool: Option<vk::QueryPool>) {
    if let Some(pool) = pool {
        // SAFETY: the GPU is idle between frames.
        unsafe { gpu.device.destroy_query_pool(pool, None) };
    }
}

impl<Label> Drop for GpuTimer<Label> {
    fn drop(&mut self) {
        destroy_pool(&self.gpu, self.pool);
    }
}
