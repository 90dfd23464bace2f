//! Records a frame's commands, submits them and waits for them. Nothing here allocates.
//!
//! Where a driver has no timestamps, the only way to time part of a frame is to submit that part alone and wait for it.
//! So a recording may be split into segments. Those that `CommandRecorder::timed_segment` encloses have odd indices.

use super::{CommandRecorder, Gpu, Result, early_raster};
use ash::{khr::external_semaphore_fd, vk};
use std::{
    os::fd::{FromRawFd, OwnedFd},
    rc::Rc,
    time::{Duration, Instant},
};

pub(super) const SYNC_FILE: vk::ExternalSemaphoreHandleTypeFlags = vk::ExternalSemaphoreHandleTypeFlags::SYNC_FD;

pub struct CommandBuffer {
    gpu: Rc<Gpu>,
    pool: vk::CommandPool,
    segments: Vec<vk::CommandBuffer>,
    /// How many segments the last recording filled.
    recorded: usize,
    fence: vk::Fence,
    early_raster_pool: Option<vk::QueryPool>,
    export: Option<(vk::Semaphore, external_semaphore_fd::Device)>,
    /// Why a sync file could not be had, although the driver offered them. None is asked for after that.
    pub export_failure: Option<vk::Result>,
    /// The time of the timed segments in the last run, if it had any. It includes the time to submit them.
    pub timed_segments_ms: Option<f32>,
    is_running: bool,
}

fn begin(gpu: &Gpu, segment: vk::CommandBuffer) -> ash::prelude::VkResult<()> {
    let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
    // SAFETY: its pool was reset for this recording.
    unsafe { gpu.device.begin_command_buffer(segment, &info) }
}

impl CommandBuffer {
    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        Self::with_timed_segments(gpu, 0)
    }

    /// A recording may have up to `count` timed segments.
    pub fn with_timed_segments(gpu: &Rc<Gpu>, count: usize) -> Result<Self> {
        // Handles are null until they are created, so that an early return frees just those that exist.
        let mut commands = Self {
            gpu: Rc::clone(gpu),
            pool: vk::CommandPool::null(),
            segments: Vec::new(),
            recorded: 0,
            fence: vk::Fence::null(),
            early_raster_pool: None,
            export: None,
            export_failure: None,
            timed_segments_ms: None,
            is_running: false,
        };
        let pool_info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.adapter.queue_family);
        // SAFETY: plain parameters.
        unsafe {
            commands.pool = gpu.device.create_command_pool(&pool_info, None)?;
            let request = vk::CommandBufferAllocateInfo::default()
                .command_pool(commands.pool)
                .command_buffer_count(2 * count as u32 + 1);
            commands.segments = gpu.device.allocate_command_buffers(&request)?;
            commands.fence = gpu.device.create_fence(&vk::FenceCreateInfo::default(), None)?;
        }
        commands.early_raster_pool = early_raster::create_pool(gpu)?;
        if gpu.adapter.exports_fences {
            let mut export = vk::ExportSemaphoreCreateInfo::default().handle_types(SYNC_FILE);
            let info = vk::SemaphoreCreateInfo::default().push_next(&mut export);
            // SAFETY: the driver said that it can export such a semaphore.
            match unsafe { gpu.device.create_semaphore(&info, None) } {
                Ok(semaphore) => {
                    commands.export =
                        Some((semaphore, external_semaphore_fd::Device::new(&gpu.instance.raw, &gpu.device)))
                }
                Err(error) => commands.export_failure = Some(error),
            }
        }
        Ok(commands)
    }

    pub fn record(&mut self, record: impl FnOnce(&mut CommandRecorder)) -> Result<()> {
        self.record_split(false, record)
    }

    /// Unless `splits`, all goes into one segment and nothing is timed.
    pub fn record_split(&mut self, splits: bool, record: impl FnOnce(&mut CommandRecorder)) -> Result<()> {
        // SAFETY: the last run was waited for, so the pool is free.
        unsafe { self.gpu.device.reset_command_pool(self.pool, vk::CommandPoolResetFlags::empty()) }?;
        begin(&self.gpu, self.segments[0])?;
        let usable = if splits { self.segments.len() } else { 1 };
        let mut recorder = CommandRecorder {
            gpu: &self.gpu,
            raw: self.segments[0],
            spare_segments: splits.then(|| &self.segments[1..]),
            failure: None,
            layout: vk::PipelineLayout::null(),
            has_vertex_barrier: false,
            early_raster: None,
            attachment_bytes: 0,
        };
        recorder.begin_census();
        if let Some(pool) = self.early_raster_pool {
            recorder.begin_early_raster(pool);
        }
        record(&mut recorder);
        self.recorded = usable - recorder.spare_segments.map_or(0, <[_]>::len);
        // SAFETY: it is being recorded.
        unsafe { self.gpu.device.end_command_buffer(recorder.raw) }?;
        Ok(recorder.failure.map_or(Ok(()), Err)?)
    }

    /// Records, submits and waits. It allocates, so it is for work at start-up.
    pub fn run_once(gpu: &Rc<Gpu>, record: impl FnOnce(&mut CommandRecorder)) -> Result<()> {
        let mut commands = Self::new(gpu)?;
        commands.record(record)?;
        commands.submit_and_wait()
    }

    /// Returns when the GPU has done what was recorded.
    pub fn submit_and_wait(&mut self) -> Result<()> {
        self.submit(false)?;
        self.wait()
    }

    /// Runs all but the last segment, and starts the last. `wait` must follow.
    ///
    /// With `fenced`, it returns a sync file, unless the work is done already or the driver fails to give one.
    pub fn submit(&mut self, fenced: bool) -> Result<Option<OwnedFd>> {
        self.timed_segments_ms = None;
        let last = self.recorded - 1;
        for index in 0..last {
            let started = Instant::now();
            self.submit_segment(index, None)?;
            self.wait()?;
            if index % 2 == 1 {
                *self.timed_segments_ms.get_or_insert(0.0) += started.elapsed().as_secs_f32() * 1e3;
            }
        }
        let wants_export = fenced && self.export_failure.is_none();
        let signal = self.export.as_ref().filter(|_| wants_export).map(|(semaphore, _)| *semaphore);
        self.submit_segment(last, signal)?;
        Ok(signal.and_then(|_| self.export_sync_file()))
    }

    fn submit_segment(&mut self, index: usize, signal: Option<vk::Semaphore>) -> Result<()> {
        let info = vk::SubmitInfo::default().command_buffers(&self.segments[index..=index]);
        let info = if signal.is_some() { info.signal_semaphores(signal.as_slice()) } else { info };
        // SAFETY: the fence is free, and the last export reset the semaphore.
        unsafe { self.gpu.device.queue_submit(self.gpu.queue, &[info], self.fence) }?;
        self.is_running = true;
        Ok(())
    }

    fn export_sync_file(&mut self) -> Option<OwnedFd> {
        let (semaphore, calls) = self.export.as_ref()?;
        let request = vk::SemaphoreGetFdInfoKHR::default().semaphore(*semaphore).handle_type(SYNC_FILE);
        // SAFETY: the semaphore's signal is pending.
        let fd = unsafe { calls.get_semaphore_fd(&request) }.map_err(|error| self.export_failure = Some(error)).ok()?;
        // SAFETY: the descriptor is ours. One of -1 means that the signal has come.
        (fd >= 0).then(|| unsafe { OwnedFd::from_raw_fd(fd) })
    }

    /// Waits for at most `timeout`, and returns whether the GPU has finished. `wait` must still follow.
    pub fn finishes_within(&self, timeout: Duration) -> Result<bool> {
        // SAFETY: the fence was submitted.
        match unsafe { self.gpu.device.wait_for_fences(&[self.fence], true, timeout.as_nanos() as u64) } {
            Ok(()) => Ok(true),
            Err(vk::Result::TIMEOUT) => Ok(false),
            Err(error) => Err(error.into()),
        }
    }

    pub fn wait(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_running) {
            // SAFETY: the fence was submitted.
            unsafe {
                self.gpu.device.wait_for_fences(&[self.fence], true, u64::MAX)?;
                self.gpu.device.reset_fences(&[self.fence])?;
            }
        }
        Ok(())
    }
}

impl CommandRecorder<'_> {
    /// In a split recording, gives what `record` records a segment of its own, which is timed. Call it between passes.
    pub fn timed_segment(&mut self, record: impl FnOnce(&mut Self)) {
        self.next_segment();
        record(self);
        self.next_segment();
    }

    fn next_segment(&mut self) {
        let Some(spare) = self.spare_segments else { return };
        let Some((&next, rest)) = spare.split_first() else {
            self.failure = Some(vk::Result::ERROR_TOO_MANY_OBJECTS);
            return;
        };
        // The next is begun first, so that after a failure there is still one to record into.
        if let Err(error) = begin(self.gpu, next) {
            self.failure = Some(error);
            return;
        }
        // SAFETY: it is being recorded, outside a pass.
        let ended = unsafe { self.gpu.device.end_command_buffer(self.raw) };
        self.failure = self.failure.or(ended.err());
        self.raw = next;
        self.spare_segments = Some(rest);
    }
}

impl Drop for CommandBuffer {
    fn drop(&mut self) {
        let _ = self.wait();
        // SAFETY: the last run was waited for.
        unsafe {
            if let Some((semaphore, _)) = self.export {
                self.gpu.device.destroy_semaphore(semaphore, None);
            }
            if let Some(pool) = self.early_raster_pool {
                self.gpu.device.destroy_query_pool(pool, None);
            }
            self.gpu.device.destroy_fence(self.fence, None);
            self.gpu.device.destroy_command_pool(self.pool, None);
        }
    }
}
