//! What the water's passes need of the passes before them.

use crate::gpu::{Bindings, Image, RenderPass};

#[derive(Clone, Copy)]
pub struct Backdrop<'a> {
    pub frame: &'a Bindings,
    /// The light and the depth of the opaque scenery.
    pub light: &'a Image,
    pub depth: &'a Image,
    /// The render pass that draws over that light.
    pub foreground_pass: &'a RenderPass,
    pub bed: &'a Image,
    pub sky_mirror: &'a Image,
    pub has_lowland: bool,
    /// The render passes of the opaque scenery, in which the sea's mask is drawn.
    pub scenery_passes: [&'a RenderPass; 2],
}
