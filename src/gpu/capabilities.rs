//! What each Vulkan device offers, beside what the renderer needs. The fields are the probe report's JSON keys.
//!
//! It only asks questions, so it also describes devices that offing cannot open. It reads no UUID.

use super::{
    Instance, Result,
    instance::{DEPTH_RESOLVE_EXTENSIONS, DMA_BUF_EXTENSIONS},
};
use ash::vk::{self, Format, FormatFeatureFlags as Features, MemoryPropertyFlags as MemoryFlags};
use serde::Serialize;
use serde_json::{Value, json};
use std::ffi::CStr;

const FILTERED: Features = union(&[Features::SAMPLED_IMAGE, Features::SAMPLED_IMAGE_FILTER_LINEAR]);
const UPLOADED: Features = union(&[FILTERED, Features::TRANSFER_DST]);
const BLENDED: Features = union(&[Features::COLOR_ATTACHMENT, Features::COLOR_ATTACHMENT_BLEND]);
/// An image that shares its memory with another step of detail is cleared by a transfer.
const DEPTH: Features = union(&[Features::DEPTH_STENCIL_ATTACHMENT, Features::SAMPLED_IMAGE, Features::TRANSFER_DST]);
const DISPLAY_FORMAT: Format = Format::B8G8R8A8_UNORM;

/// A test holds these two lists to the formats that the renderer names.
const IMAGE_FORMATS: [(Format, Features); 8] = [
    (Format::R8_UNORM, UPLOADED),
    (Format::R8G8B8A8_UNORM, union(&[UPLOADED, BLENDED])),
    (DISPLAY_FORMAT, union(&[FILTERED, BLENDED, Features::TRANSFER_SRC])),
    (Format::R16G16_SFLOAT, union(&[UPLOADED, Features::COLOR_ATTACHMENT])),
    (Format::R16G16B16A16_SFLOAT, union(&[UPLOADED, BLENDED])),
    (Format::R32G32_SFLOAT, Features::COLOR_ATTACHMENT),
    (Format::D16_UNORM, DEPTH),
    (Format::D32_SFLOAT, DEPTH),
];
const VERTEX_FORMATS: [Format; 6] = [
    Format::R8G8B8A8_UNORM,
    Format::R8G8B8A8_SNORM,
    Format::R32_SFLOAT,
    Format::R32G32_SFLOAT,
    Format::R32G32B32_SFLOAT,
    Format::R32G32B32A32_SFLOAT,
];

const fn union(list: &[Features]) -> Features {
    match list {
        [] => Features::empty(),
        [first, rest @ ..] => Features::from_raw(first.as_raw() | union(rest).as_raw()),
    }
}

#[derive(Serialize)]
pub struct DeviceCapabilities {
    name: String,
    kind: String,
    vendor_id: String,
    device_id: String,
    api_version: String,
    /// These two are `None` without VK_KHR_driver_properties.
    driver_name: Option<String>,
    driver_info: Option<String>,
    driver_version: String,
    /// Why offing passes over the device, if it does.
    rejected: Option<String>,
    needs: Vec<Need>,
    /// It is 0 if the graphics queue has no timestamps.
    timestamp_bits: u32,
    timestamp_period_ns: f32,
    memory: MemoryCapabilities,
    /// Whether it has each extension that multisampling, or some route to the display, uses.
    extensions: serde_json::Map<String, Value>,
    /// Whether it can hand the display a fence. It is `None` for a rejected device.
    exports_fences: Option<bool>,
    /// The layouts in which it can draw the display's format.
    display_modifiers: Vec<String>,
}

#[derive(Serialize)]
struct Need {
    what: String,
    needed: Value,
    offered: Value,
    ok: bool,
}

#[derive(Serialize)]
struct MemoryCapabilities {
    heaps_mib: Vec<u64>,
    types: Vec<Value>,
    /// Whether some type that the CPU can map is cached. Reading a frame back from any other is many times slower.
    has_cached_read_back: bool,
    has_coherent_cached_read_back: bool,
}

impl Instance {
    /// Whether the loader and its drivers have each extension that the `vulkan` route uses.
    pub fn surface_extensions(&self) -> Result<serde_json::Map<String, Value>> {
        // SAFETY: a query.
        let offered = unsafe { self.loader.enumerate_instance_extension_properties(None) }?;
        Ok(tick_off([vk::KHR_SURFACE_NAME, vk::KHR_DISPLAY_NAME], &offered))
    }

    /// Every device, in the loader's order.
    pub fn capabilities(&self) -> Result<Vec<DeviceCapabilities>> {
        // SAFETY: the instance is alive.
        let devices = unsafe { self.raw.enumerate_physical_devices() }?;
        Ok(devices.into_iter().map(|device| self.capabilities_of(device)).collect())
    }

    fn capabilities_of(&self, device: vk::PhysicalDevice) -> DeviceCapabilities {
        // SAFETY: these are queries of a device that came from this instance.
        let (properties, features, memory, families, listed) = unsafe {
            (
                self.raw.get_physical_device_properties(device),
                self.raw.get_physical_device_features(device),
                self.raw.get_physical_device_memory_properties(device),
                self.raw.get_physical_device_queue_family_properties(device),
                self.raw.enumerate_device_extension_properties(device),
            )
        };
        let extensions = listed.as_deref().unwrap_or_default();
        let graphics = families.iter().find(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS));
        let has_1_1 = properties.api_version >= vk::API_VERSION_1_1;
        let can_ask = |extension: &CStr| has_1_1 && offers(extensions, extension);
        let driver = can_ask(vk::KHR_DRIVER_PROPERTIES_NAME).then(|| self.driver_properties(device));

        let api_version = dotted(properties.api_version);
        let mut needs = vec![
            Need { what: "apiVersion".into(), needed: json!("1.1"), offered: json!(api_version), ok: has_1_1 },
            feature_need("a graphics queue", graphics.is_some()),
            feature_need("largePoints", features.large_points == vk::TRUE),
        ];
        needs.extend(limit_needs(&properties.limits));
        needs.extend(self.format_needs(device));

        // The verdict is that of the code that chooses a GPU, so that the two cannot disagree.
        let adapter = self.adapters().unwrap_or_default().into_iter().find(|adapter| adapter.raw == device);
        let rejected = adapter.is_none().then(|| match &listed {
            Err(error) => format!("its extensions cannot be listed: {error:?}"),
            Ok(_) => {
                let unmet: Vec<&str> = needs.iter().filter(|need| !need.ok).map(|need| need.what.as_str()).collect();
                format!("it offers Vulkan {api_version}, and falls short in: {}", unmet.join(", "))
            }
        });
        let used = DMA_BUF_EXTENSIONS.into_iter().chain([vk::KHR_EXTERNAL_SEMAPHORE_FD_NAME, vk::KHR_SWAPCHAIN_NAME]);
        let has_modifiers = can_ask(vk::EXT_IMAGE_DRM_FORMAT_MODIFIER_NAME);
        DeviceCapabilities {
            name: text(properties.device_name_as_c_str().ok()),
            kind: format!("{:?}", properties.device_type),
            vendor_id: format!("{:#x}", properties.vendor_id),
            device_id: format!("{:#x}", properties.device_id),
            api_version,
            driver_name: driver.map(|driver| text(driver.driver_name_as_c_str().ok())),
            driver_info: driver.map(|driver| text(driver.driver_info_as_c_str().ok())),
            driver_version: driver_version(properties.vendor_id, properties.driver_version),
            rejected,
            needs,
            timestamp_bits: graphics.map_or(0, |family| family.timestamp_valid_bits),
            timestamp_period_ns: properties.limits.timestamp_period,
            memory: memory_capabilities(&memory),
            extensions: tick_off(used.chain(DEPTH_RESOLVE_EXTENSIONS), extensions),
            exports_fences: adapter.map(|adapter| adapter.exports_fences),
            display_modifiers: if has_modifiers { self.display_modifiers(device) } else { Vec::new() },
        }
    }

    fn driver_properties(&self, device: vk::PhysicalDevice) -> vk::PhysicalDeviceDriverProperties<'static> {
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut answer = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
        // SAFETY: a query of an extension that the device has.
        unsafe { self.raw.get_physical_device_properties2(device, &mut answer) };
        driver
    }

    fn display_modifiers(&self, device: vk::PhysicalDevice) -> Vec<String> {
        let mut known = [vk::DrmFormatModifierPropertiesEXT::default(); 128];
        let mut list = vk::DrmFormatModifierPropertiesListEXT::default().drm_format_modifier_properties(&mut known);
        let mut answer = vk::FormatProperties2::default().push_next(&mut list);
        // SAFETY: a query of an extension that the device has.
        unsafe { self.raw.get_physical_device_format_properties2(device, DISPLAY_FORMAT, &mut answer) };
        let count = list.drm_format_modifier_count as usize;
        let drawable = known.iter().take(count).filter(|it| it.drm_format_modifier_tiling_features.contains(BLENDED));
        drawable.map(|layout| format!("{:#x}", layout.drm_format_modifier)).collect()
    }

    fn format_needs(&self, device: vk::PhysicalDevice) -> impl Iterator<Item = Need> {
        // SAFETY: a query of a core format.
        let ask = move |format: Format| unsafe { self.raw.get_physical_device_format_properties(device, format) };
        let images = IMAGE_FORMATS.into_iter().map(move |(format, needed)| {
            format_need(format!("{format:?} images"), needed, ask(format).optimal_tiling_features)
        });
        images.chain(VERTEX_FORMATS.into_iter().map(move |format| {
            format_need(format!("{format:?} vertices"), Features::VERTEX_BUFFER, ask(format).buffer_features)
        }))
    }
}

fn limit_needs(limits: &vk::PhysicalDeviceLimits) -> impl Iterator<Item = Need> {
    let table = [
        // `display.width` and `display.height` go up to this.
        ("maxImageDimension2D", 4096, limits.max_image_dimension2_d),
        ("maxFramebufferWidth", 4096, limits.max_framebuffer_width),
        ("maxFramebufferHeight", 4096, limits.max_framebuffer_height),
        // The sea's surface binds the most sets, textures and uniform blocks.
        ("maxBoundDescriptorSets", 3, limits.max_bound_descriptor_sets),
        ("maxPerStageDescriptorSampledImages", 15, limits.max_per_stage_descriptor_sampled_images),
        ("maxPerStageDescriptorSamplers", 15, limits.max_per_stage_descriptor_samplers),
        ("maxPerStageDescriptorUniformBuffers", 2, limits.max_per_stage_descriptor_uniform_buffers),
        // The peel of translucent surfaces has the widest G-buffer.
        ("maxPerStageDescriptorInputAttachments", 4, limits.max_per_stage_descriptor_input_attachments),
        // The scenery writes its light, the G-buffer and the edge keys.
        ("maxColorAttachments", 4, limits.max_color_attachments),
        // The terms of the sea and of near scenery fill these.
        ("maxVertexOutputComponents", 64, limits.max_vertex_output_components),
        ("maxFragmentInputComponents", 64, limits.max_fragment_input_components),
        ("maxPushConstantsSize", 128, limits.max_push_constants_size),
        // A model has five attributes for each vertex, and eight for each instance.
        ("maxVertexInputAttributes", 13, limits.max_vertex_input_attributes),
        ("maxVertexInputBindings", 2, limits.max_vertex_input_bindings),
        // It is twice `MAX_SPRITE_RADIUS_PX` of `sprite.glsl`.
        ("pointSizeRange", 62, limits.point_size_range[1] as u32),
    ];
    table.into_iter().map(|(what, needed, offered): (&str, u32, u32)| Need {
        what: what.into(),
        needed: needed.into(),
        offered: offered.into(),
        ok: offered >= needed,
    })
}

fn feature_need(what: &str, is_offered: bool) -> Need {
    Need { what: what.into(), needed: true.into(), offered: is_offered.into(), ok: is_offered }
}

/// Of what is offered it shows only what is needed, so that a gap stands out.
fn format_need(what: String, needed: Features, offered: Features) -> Need {
    let names = |features: Features| json!(format!("{features:?}"));
    Need { what, needed: names(needed), offered: names(offered & needed), ok: offered.contains(needed) }
}

fn memory_capabilities(memory: &vk::PhysicalDeviceMemoryProperties) -> MemoryCapabilities {
    let types = memory.memory_types_as_slice();
    let has = |flags: MemoryFlags| types.iter().any(|kind| kind.property_flags.contains(flags));
    let cached = MemoryFlags::HOST_VISIBLE | MemoryFlags::HOST_CACHED;
    let describe =
        |kind: &vk::MemoryType| json!({ "heap": kind.heap_index, "flags": format!("{:?}", kind.property_flags) });
    MemoryCapabilities {
        heaps_mib: memory.memory_heaps_as_slice().iter().map(|heap| heap.size >> 20).collect(),
        types: types.iter().map(describe).collect(),
        has_cached_read_back: has(cached),
        has_coherent_cached_read_back: has(cached | MemoryFlags::HOST_COHERENT),
    }
}

fn offers(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

fn tick_off(
    wanted: impl IntoIterator<Item = &'static CStr>,
    offered: &[vk::ExtensionProperties],
) -> serde_json::Map<String, Value> {
    wanted.into_iter().map(|name| (text(Some(name)), offers(offered, name).into())).collect()
}

fn text(name: Option<&CStr>) -> String {
    name.unwrap_or_default().to_string_lossy().into_owned()
}

/// A driver's major version may fill the bits that Vulkan's own keeps for a variant.
fn dotted(version: u32) -> String {
    format!("{}.{}.{}", version >> 22, vk::api_version_minor(version), vk::api_version_patch(version))
}

/// NVIDIA packs its version in fields of 10, 8, 8 and 6 bits. Mesa and Arm pack theirs as Vulkan does.
fn driver_version(vendor_id: u32, version: u32) -> String {
    const NVIDIA: u32 = 0x10de;
    match vendor_id {
        NVIDIA => format!("{}.{}.{}", version >> 22, version >> 14 & 0xff, version >> 6 & 0xff),
        _ => dotted(version),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::{collections::BTreeSet, fs, path::Path};

    fn add_formats_named_in(path: &Path, names: &mut BTreeSet<String>) {
        if path.is_dir() {
            return fs::read_dir(path).unwrap().for_each(|entry| add_formats_named_in(&entry.unwrap().path(), names));
        }
        for rest in fs::read_to_string(path).unwrap().split("Format::").skip(1) {
            let name: String = rest.chars().take_while(|&it| it.is_ascii_alphanumeric() || it == '_').collect();
            names.extend((name.contains('_') && name == name.to_uppercase()).then_some(name));
        }
    }

    #[test]
    fn the_needed_formats_are_those_that_the_renderer_and_the_display_name() {
        let mut named = BTreeSet::new();
        for folder in ["src/render", "src/display"] {
            add_formats_named_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut named);
        }
        let listed = IMAGE_FORMATS.map(|(format, _)| format).into_iter().chain(VERTEX_FORMATS);
        assert_eq!(named, listed.map(|format| format!("{format:?}")).collect());
    }

    #[test]
    fn a_need_that_is_not_met_is_marked() {
        let limits = vk::PhysicalDeviceLimits { max_push_constants_size: 128, ..Default::default() };
        let met: Vec<String> = limit_needs(&limits).filter(|need| need.ok).map(|need| need.what).collect();
        assert_eq!(met, ["maxPushConstantsSize"]);
        let unfiltered = format_need(String::new(), FILTERED, Features::SAMPLED_IMAGE | Features::BLIT_SRC);
        assert_eq!((unfiltered.ok, unfiltered.offered), (false, json!("SAMPLED_IMAGE")));
    }

    #[test]
    fn each_vendor_s_version_is_unpacked_in_its_own_way() {
        assert_eq!(driver_version(0x10de, 540 << 22 | 4 << 14), "540.4.0");
        assert_eq!(driver_version(0x14e4, vk::make_api_version(0, 25, 0, 7)), "25.0.7");
    }
}
