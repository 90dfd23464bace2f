//! The passes that draw land, models and lights, and the culling that feeds them.

mod bed;
mod draw_list;
mod edge_filter;
mod far_shadows;
mod gbuffer;
mod gpu_material;
mod gpu_scenery;
mod history;
mod lakes;
mod lamps;
mod light_points;
mod lighting_rate;
mod motion;
mod opaque;
mod paging;
mod posed_instance;
mod shadow;
mod shadow_casters;
mod skyline;
mod surfaces;
mod translucent;
mod visible_set;
mod visible_tiles;

pub use bed::BedPass;
pub use gbuffer::{GBuffer, Lighting, SceneryPassSetup};
pub use gpu_scenery::GpuScenery;
pub use lakes::LakeSet;
pub use light_points::{LightPoint, LightPointBuffer, LightPointPass, MAX_MIRRORED_LIGHTS};
pub use opaque::{OpaqueInputs, OpaquePass};
pub use posed_instance::PosedInstance;
pub use shadow::ShadowPass;
pub use translucent::TranslucentPass;
pub use visible_set::{DrawCounts, VisibleSet};
