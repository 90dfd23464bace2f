//! Commands that move pixels into, within and out of images.

use super::{
    Buffer, CommandRecorder, Image, ImageShape,
    device::Memory,
    image::{is_depth, sampled_layout},
    pass::PIXEL_STAGES,
};
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
use std::ops::Range;

/// An image's state on one side of a barrier.
type ImageState = (Stage, Access, Layout);

const SHADER_STAGES: Stage = Stage::from_raw(Stage::VERTEX_SHADER.as_raw() | Stage::FRAGMENT_SHADER.as_raw());
const SAMPLED: ImageState = (SHADER_STAGES, Access::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
const WRITTEN: ImageState = (Stage::TRANSFER, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);

impl CommandRecorder<'_> {
    /// Makes a new image fit to be bound, whether or not a pass ever draws it.
    pub fn initialise_image(&mut self, image: &Image, clears: bool) {
        self.reset(image.raw, image.shape, clears);
    }

    pub(super) fn reset(&mut self, image: vk::Image, shape: ImageShape, clears: bool) {
        let mut state = (Stage::TOP_OF_PIPE, Access::empty(), Layout::UNDEFINED);
        if clears {
            self.raw_barrier((image, shape), state, WRITTEN, vk::QUEUE_FAMILY_IGNORED);
            state = WRITTEN;
            // SAFETY: recording.
            unsafe {
                if is_depth(shape.format) {
                    self.gpu.device.cmd_clear_depth_stencil_image(
                        self.raw,
                        image,
                        state.2,
                        &Default::default(),
                        &[shape.whole()],
                    );
                } else {
                    self.gpu.device.cmd_clear_color_image(
                        self.raw,
                        image,
                        state.2,
                        &Default::default(),
                        &[shape.whole()],
                    );
                }
            }
        }
        let ready = (SHADER_STAGES | PIXEL_STAGES, Access::SHADER_READ, sampled_layout(shape.format));
        self.raw_barrier((image, shape), state, ready, vk::QUEUE_FAMILY_IGNORED);
    }

    /// Replaces all of `image` with the packed texels in `source`.
    pub fn upload(&mut self, source: &Buffer, image: &Image) {
        let mut offset = 0;
        let regions = (0..image.shape.mip_levels).map(|level| {
            let region = region(image, level).buffer_offset(offset);
            offset += u64::from(image.shape.layers) * image.shape.level_bytes(level) as u64;
            region
        });
        self.copy(source, image, Layout::UNDEFINED, &regions.collect::<heapless::Vec<_, 16>>());
    }

    /// Replaces some rows of an image that has one layer and one level.
    pub fn upload_rows(&mut self, source: &Buffer, image: &Image, rows: Range<u32>) {
        let [width, height] = image.shape.size;
        let region = region(image, 0)
            .buffer_offset((image.shape.level_bytes(0) / height as usize * rows.start as usize) as u64)
            .image_offset(vk::Offset3D { x: 0, y: rows.start as i32, z: 0 })
            .image_extent(vk::Extent3D { width, height: rows.len() as u32, depth: 1 });
        self.copy(source, image, SAMPLED.2, &[region]);
    }

    fn copy(&mut self, source: &Buffer, image: &Image, layout: Layout, regions: &[vk::BufferImageCopy]) {
        self.barrier(image, (SAMPLED.0, Access::empty(), layout), WRITTEN, vk::QUEUE_FAMILY_IGNORED);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_copy_buffer_to_image(self.raw, source.raw, image.raw, WRITTEN.2, regions) };
        self.barrier(image, WRITTEN, SAMPLED, vk::QUEUE_FAMILY_IGNORED);
    }

    /// Hands a presented image to its display, after copying it to each buffer that is given.
    pub fn present(&mut self, image: &Image, read_backs: [Option<&Buffer>; 2]) {
        let mut state = (Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE, Layout::GENERAL);
        for buffer in read_backs.into_iter().flatten() {
            self.barrier(
                image,
                state,
                (Stage::TRANSFER, Access::TRANSFER_READ, Layout::GENERAL),
                vk::QUEUE_FAMILY_IGNORED,
            );
            let to_host = [vk::MemoryBarrier::default()
                .src_access_mask(Access::TRANSFER_WRITE)
                .dst_access_mask(Access::HOST_READ)];
            // SAFETY: recording.
            unsafe {
                self.gpu.device.cmd_copy_image_to_buffer(
                    self.raw,
                    image.raw,
                    Layout::GENERAL,
                    buffer.raw,
                    &[region(image, 0)],
                );
                self.gpu.device.cmd_pipeline_barrier(
                    self.raw,
                    Stage::TRANSFER,
                    Stage::HOST,
                    Default::default(),
                    &to_host,
                    &[],
                    &[],
                );
            }
            state.0 |= Stage::TRANSFER;
        }
        if matches!(image.memory, Memory::DmaBuf(_)) {
            // It needs no acquiring: the next frame discards its contents.
            self.barrier(
                image,
                state,
                (Stage::BOTTOM_OF_PIPE, Access::empty(), Layout::GENERAL),
                vk::QUEUE_FAMILY_FOREIGN_EXT,
            );
        }
    }

    fn barrier(&mut self, image: &Image, from: ImageState, to: ImageState, to_family: u32) {
        self.raw_barrier((image.raw, image.shape), from, to, to_family);
    }

    fn raw_barrier(
        &mut self,
        (image, shape): (vk::Image, ImageShape),
        from: ImageState,
        to: ImageState,
        to_family: u32,
    ) {
        let from_family = if to_family == vk::QUEUE_FAMILY_IGNORED { to_family } else { self.gpu.adapter.queue_family };
        let barrier = vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(shape.whole())
            .src_access_mask(from.1)
            .dst_access_mask(to.1)
            .old_layout(from.2)
            .new_layout(to.2)
            .src_queue_family_index(from_family)
            .dst_queue_family_index(to_family);
        // SAFETY: recording.
        unsafe {
            self.gpu.device.cmd_pipeline_barrier(self.raw, from.0, to.0, Default::default(), &[], &[], &[barrier])
        };
    }
}

/// One mip level of all the layers.
fn region(image: &Image, mip_level: u32) -> vk::BufferImageCopy {
    let aspect_mask = image.shape.whole().aspect_mask;
    vk::BufferImageCopy::default()
        .image_subresource(vk::ImageSubresourceLayers {
            aspect_mask,
            mip_level,
            base_array_layer: 0,
            layer_count: image.shape.layers,
        })
        .image_extent(image.shape.extent(mip_level))
}
