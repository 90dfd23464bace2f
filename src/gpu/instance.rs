//! The Vulkan loader, the validation layer, and the GPUs that they offer.

use super::{GpuError, Result};
use crate::drill::Drill;
use ash::{ext::debug_utils, vk};
use std::{
    ffi::{CStr, c_void},
    fmt::Display,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
/// The extensions that sharing a buffer with KMS needs.
pub(super) const DMA_BUF_EXTENSIONS: [&CStr; 5] = [
    vk::KHR_EXTERNAL_MEMORY_FD_NAME,
    vk::EXT_EXTERNAL_MEMORY_DMA_BUF_NAME,
    vk::EXT_IMAGE_DRM_FORMAT_MODIFIER_NAME,
    vk::KHR_IMAGE_FORMAT_LIST_NAME,
    vk::EXT_QUEUE_FAMILY_FOREIGN_NAME,
];

/// The extensions that resolving a multisampled depth needs.
pub(super) const DEPTH_RESOLVE_EXTENSIONS: [&CStr; 2] =
    [vk::KHR_CREATE_RENDERPASS2_NAME, vk::KHR_DEPTH_STENCIL_RESOLVE_NAME];

static VALIDATION_ERRORS: AtomicU32 = AtomicU32::new(0);

/// How often the validation layer has complained in this process.
pub fn validation_errors() -> u32 {
    VALIDATION_ERRORS.load(Relaxed)
}

pub(super) fn report_validation_error(message: impl Display) {
    VALIDATION_ERRORS.fetch_add(1, Relaxed);
    eprintln!("Vulkan validation: {message}");
}

pub struct Instance {
    pub(super) raw: ash::Instance,
    messenger: Option<(debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    pub(super) loader: ash::Entry,
}

const ARM_VENDOR_ID: u32 = 0x13b5;

/// A GPU that can run offing.
#[derive(Clone)]
pub struct Adapter {
    pub(super) raw: vk::PhysicalDevice,
    pub(super) queue_family: u32,
    pub(super) timestamp_bits: u32,
    pub(super) timestamp_ns: f32,
    kind: vk::PhysicalDeviceType,
    vendor_id: u32,
    pub name: String,
    pub api_version: (u32, u32),
    pub imports_dma_buf: bool,
    /// Whether it can hand the display a fence for a frame that is still being drawn.
    pub exports_fences: bool,
    /// Whether it can resolve depth as well as colour. Four samples themselves are part of every Vulkan.
    pub can_multisample: bool,
    pub(super) has_swapchain: bool,
    pub(super) reports_statistics: bool,
}

impl Adapter {
    pub fn is_software(&self) -> bool {
        self.kind == vk::PhysicalDeviceType::CPU
    }

    /// Whether a fragment shader loads each uniform anew for every pixel.
    pub(super) fn has_dear_uniforms(&self) -> bool {
        self.is_software() || self.vendor_id == ARM_VENDOR_ID
    }

    pub fn has_timestamps(&self) -> bool {
        self.timestamp_bits > 0
    }
}

impl Instance {
    /// `OFFING_VALIDATE=1` turns the validation layer on, with its synchronisation checks.
    pub fn new() -> Result<Self> {
        Self::with_surfaces(false)
    }

    /// Some drivers open the display's card as soon as surfaces are enabled, so they are enabled only on request.
    pub(super) fn with_surfaces(wanted: bool) -> Result<Self> {
        let validate = cfg!(test) || std::env::var_os("OFFING_VALIDATE").is_some_and(|value| value == "1");
        // SAFETY: this loads the system's Vulkan loader, which stays loaded for as long as the instance lives.
        let loader = unsafe { ash::Entry::load() }.map_err(|error| GpuError::NoDriver(error.to_string()))?;
        let application = vk::ApplicationInfo::default().application_name(c"offing").api_version(vk::API_VERSION_1_1);
        let layers = [VALIDATION_LAYER.as_ptr()];
        let mut extensions = Vec::new();
        if wanted {
            // SAFETY: a query.
            let offered = unsafe { loader.enumerate_instance_extension_properties(None) }?;
            let surface = super::swapchain::surface_extension();
            if !offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(surface)) {
                let advice = "Set `display.route` to \"auto\".";
                return Err(GpuError::Unsupported(format!("no Vulkan driver here has {surface:?}. {advice}")));
            }
            extensions.extend([vk::KHR_SURFACE_NAME.as_ptr(), surface.as_ptr()]);
        }
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        if validate {
            extensions.extend([vk::EXT_DEBUG_UTILS_NAME.as_ptr(), vk::EXT_VALIDATION_FEATURES_NAME.as_ptr()]);
            info = info.enabled_layer_names(&layers).push_next(&mut features);
        }
        let info = info.enabled_extension_names(&extensions);
        // SAFETY: `info` borrows only from this frame.
        let raw = unsafe { loader.create_instance(&info, None) }.map_err(|error| match error {
            vk::Result::ERROR_LAYER_NOT_PRESENT => GpuError::Unsupported(
                "OFFING_VALIDATE needs the Vulkan validation layer: install vulkan-validationlayers.".into(),
            ),
            _ => GpuError::NoDriver(format!("{error:?}")),
        })?;
        let messenger = validate.then(|| listen_to_validation(&loader, &raw)).transpose()?;
        Ok(Self { raw, messenger, loader })
    }

    pub(super) fn is_validating(&self) -> bool {
        self.messenger.is_some()
    }

    /// Lists the best first. Finding none is an error.
    pub fn adapters(&self) -> Result<Vec<Adapter>> {
        use vk::PhysicalDeviceType as Kind;
        // SAFETY: the instance is alive.
        let devices = unsafe { self.raw.enumerate_physical_devices() }.unwrap_or_default();
        let mut adapters: Vec<Adapter> = devices.into_iter().filter_map(|device| self.describe(device)).collect();
        adapters.sort_by_key(|adapter| (adapter.is_software(), adapter.kind != Kind::DISCRETE_GPU));
        if adapters.is_empty() { Err(GpuError::NoDriver("no device offers Vulkan 1.1".into())) } else { Ok(adapters) }
    }

    fn describe(&self, raw: vk::PhysicalDevice) -> Option<Adapter> {
        // SAFETY: `raw` came from this instance.
        let (properties, families, extensions) = unsafe {
            (
                self.raw.get_physical_device_properties(raw),
                self.raw.get_physical_device_queue_family_properties(raw),
                self.raw.enumerate_device_extension_properties(raw).ok()?,
            )
        };
        let family = families.iter().position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS))?;
        let offers = |name: &&CStr| extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
        (properties.api_version >= vk::API_VERSION_1_1).then(|| Adapter {
            raw,
            queue_family: family as u32,
            timestamp_bits: families[family].timestamp_valid_bits,
            timestamp_ns: properties.limits.timestamp_period,
            kind: properties.device_type,
            vendor_id: properties.vendor_id,
            name: properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned(),
            api_version: (vk::api_version_major(properties.api_version), vk::api_version_minor(properties.api_version)),
            imports_dma_buf: DMA_BUF_EXTENSIONS.iter().all(offers),
            exports_fences: offers(&vk::KHR_EXTERNAL_SEMAPHORE_FD_NAME) && self.exports_sync_files(raw),
            reports_statistics: Drill::Statistics.is_on() && offers(&vk::KHR_PIPELINE_EXECUTABLE_PROPERTIES_NAME),
            can_multisample: DEPTH_RESOLVE_EXTENSIONS.iter().all(offers),
            has_swapchain: offers(&vk::KHR_SWAPCHAIN_NAME),
        })
    }

    fn exports_sync_files(&self, raw: vk::PhysicalDevice) -> bool {
        let query = vk::PhysicalDeviceExternalSemaphoreInfo::default().handle_type(super::commands::SYNC_FILE);
        let mut offer = vk::ExternalSemaphoreProperties::default();
        // SAFETY: a query of Vulkan 1.1.
        unsafe { self.raw.get_physical_device_external_semaphore_properties(raw, &query, &mut offer) };
        offer.external_semaphore_features.contains(vk::ExternalSemaphoreFeatureFlags::EXPORTABLE)
    }
}

fn listen_to_validation(
    loader: &ash::Entry,
    instance: &ash::Instance,
) -> Result<(debug_utils::Instance, vk::DebugUtilsMessengerEXT)> {
    use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};

    unsafe extern "system" fn report(
        _: Severity,
        _: Type,
        data: *const vk::DebugUtilsMessengerCallbackDataEXT,
        _: *mut c_void,
    ) -> vk::Bool32 {
        // SAFETY: the layer passes a valid structure for the length of the call.
        let (name, message) = unsafe { ((*data).message_id_name_as_c_str(), (*data).message_as_c_str()) };
        // Vulkan allows an output with no attachment, and the scenery's shaders serve passes with one to four.
        if !name.unwrap_or_default().to_bytes().ends_with(b"OutputNotConsumed") {
            report_validation_error(message.unwrap_or_default().to_string_lossy());
        }
        vk::FALSE
    }

    let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(Type::VALIDATION)
        .pfn_user_callback(Some(report));
    let calls = debug_utils::Instance::new(loader, instance);
    // SAFETY: the extension was enabled with the layer.
    let messenger = unsafe { calls.create_debug_utils_messenger(&info, None) }?;
    Ok((calls, messenger))
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: a `Gpu` owns its instance and destroys its device first.
        unsafe {
            if let Some((calls, messenger)) = &self.messenger {
                calls.destroy_debug_utils_messenger(*messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}
