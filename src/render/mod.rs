//! Turns the state of the world into GPU commands. Each pass has a file, and `frame.rs` puts the passes in order.
//!
//! A pass makes all its images, buffers and pipelines in `new`, because the frame thread may not allocate in `record`.
//!
//! Some words recur. The *key* light is the sun or, at night, the moon. An image called `light` holds linear radiance
//! after exposure. `frame` is the descriptor set that `frame.glsl` declares. Haze is measured in *halvings*: the
//! optical depth to base 2.

/// The embedded SPIR-V of a shader in `shaders-spirv`.
macro_rules! shader {
    ($name:literal) => {
        crate::gpu::Shader {
            name: $name,
            spirv: include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders-spirv/spirv/", $name, ".spv")),
        }
    };
}

mod air;
mod camera;
mod coverage;
mod detail;
mod effects;
mod eye_model;
mod filter;
mod frame;
mod frame_set;
mod layers;
mod overlay;
mod post;
mod reference;
mod renderer;
mod resources;
mod scenery;
mod scenery_change;
mod texture;
mod timing;
mod uniforms;
mod view_scene;
mod water;
mod water_timer;

pub use camera::Camera;
pub use detail::Detail;
pub use overlay::{GLYPH_ASPECT, MAX_OVERLAY_QUADS, OverlayQuad, test_pattern};
pub use reference::ReferencePass;
pub use renderer::{Renderer, ScreenContent};
pub use scenery::DrawCounts;
pub use timing::Pass;
pub use view_scene::ViewScene;
pub use water_timer::{WaterGpuTime, WaterTiming};
