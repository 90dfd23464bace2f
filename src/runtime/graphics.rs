//! All that lives on the GPU or the display. It can be torn down and made anew while the world goes on.

use super::{
    Failure, FrameBuilder, FrameRequest,
    governor::Governor,
    gpu_clock::GpuClock,
    keep_freed_memory,
    late_gpu::{LateGpuWatch, software_warning},
};
use crate::{
    config::{Config, DisplayConfig, Output, Route},
    display::{Display, DisplayError, FailedRoutes},
    gpu::Gpu,
    world::World,
};
use std::rc::Rc;

/// A display, and the GPU that draws for it.
pub struct Devices {
    pub display: Display,
    pub gpu: Rc<Gpu>,
}

impl Devices {
    /// With `waits_for_display`, or with the output `auto`, it draws offscreen while the display cannot be had.
    pub fn open(config: &DisplayConfig, failed: &FailedRoutes, waits_for_display: bool) -> Result<Self, Failure> {
        let gpu = Gpu::open_for(config.gpu.as_deref(), config.route == Route::Vulkan)?;
        let cause = match Display::open(&gpu, config, failed) {
            Ok(display) => return Ok(Self { display, gpu }),
            Err(cause) => cause,
        };
        if may_try_vulkan_route(config, &gpu) {
            match Self::open_vulkan_route(config, failed) {
                Ok(devices) => {
                    log::warn!("{cause} Taking VK_KHR_display instead.");
                    return Ok(devices);
                }
                Err(error) => log::info!("VK_KHR_display does not serve either: {error}"),
            }
        }
        if !waits_for_display && config.output != Output::Auto {
            return Err(cause.into());
        }
        Ok(Self { display: Display::offscreen_fallback(&gpu, config, &cause)?, gpu })
    }

    /// It needs a GPU that was opened to present, which must not be done before KMS has been tried.
    fn open_vulkan_route(config: &DisplayConfig, failed: &FailedRoutes) -> Result<Self, DisplayError> {
        let gpu = Gpu::open_for(config.gpu.as_deref(), true)?;
        let display = Display::direct(&gpu, &DisplayConfig { route: Route::Vulkan, ..config.clone() }, failed)?;
        Ok(Self { display, gpu })
    }
}

/// That route takes the driver's first display, so it is no substitute for one that the configuration names.
fn may_try_vulkan_route(config: &DisplayConfig, gpu: &Gpu) -> bool {
    let is_direct = matches!(config.output, Output::Kms | Output::Auto);
    let names_display = config.card.is_some() || config.connector.is_some();
    is_direct && config.route == Route::Auto && !names_display && !gpu.adapter.is_software()
}

pub struct Graphics {
    /// It comes before the display so that it is dropped first: it draws into the display's images.
    pub frame_builder: FrameBuilder,
    pub display: Display,
    pub gpu: Rc<Gpu>,
    pub governor: Governor,
    /// It is given while the CPU draws.
    pub gpu_warning: Option<String>,
    late_gpu: Option<LateGpuWatch>,
    gpu_clock: Option<GpuClock>,
}

impl Graphics {
    /// Builds the passes, and fits the world's views to the display. If the GPU cannot draw into the buffers of a
    /// zero-copy route, it goes on to the next route.
    pub fn new(
        mut devices: Devices,
        config: &Config,
        world: &mut World,
        time_s: f64,
        failed: &mut FailedRoutes,
    ) -> Result<Self, Failure> {
        loop {
            world.resize(config, devices.display.size());
            let suspect = devices.display.unproved_route().filter(|route| route.is_zero_copy());
            match (Self::build(devices, config, world, time_s), suspect) {
                (Err(failure), Some(route)) => failed.add(route, failure.to_string()),
                (built, _) => return built,
            }
            devices = Devices::open(&config.display, failed, false)?;
        }
    }

    fn build(Devices { display, gpu }: Devices, config: &Config, world: &World, time_s: f64) -> Result<Self, Failure> {
        let mut frame_builder = FrameBuilder::warmed_up(&gpu, config, world, &display, time_s)?;
        keep_freed_memory();
        let (first, count) = frame_builder.steps();
        // These frames prove that the GPU can draw into the display's images. A GPU's driver also compiles small
        // shaders of its own at a pass's first use, and is quick enough to try every step.
        let steps = if gpu.adapter.is_software() { first..first + 1 } else { 0..count };
        for step in steps.filter(|_| config.notice.pattern.is_none()) {
            frame_builder.set_step(step);
            frame_builder.draw(world, &display, FrameRequest::at(time_s, Some(time_s)), |_| {})?;
        }
        frame_builder.set_step(first);
        gpu.save_pipeline_cache();
        log::info!("gpu: {}, quality {:?}", gpu.adapter.name, frame_builder.detail().quality);

        let is_software = gpu.adapter.is_software();
        let gpu_warning = is_software.then(|| match config.display.gpu {
            Some(_) => "the CPU is drawing, as `display.gpu` asks".into(),
            None => software_warning(),
        });
        gpu_warning.iter().for_each(|warning| log::warn!("{warning}"));
        Ok(Self {
            governor: Governor::new(frame_builder.steps()),
            gpu_warning,
            late_gpu: (is_software && config.display.gpu.is_none()).then(LateGpuWatch::start),
            gpu_clock: if is_software { None } else { GpuClock::start() },
            frame_builder,
            display,
            gpu,
        })
    }

    pub fn into_devices(self) -> Devices {
        Devices { display: self.display, gpu: self.gpu }
    }

    /// Tries again for the display that could not be had.
    pub fn find_display(&self, config: &DisplayConfig, failed: &FailedRoutes) -> Result<Devices, DisplayError> {
        Ok(Devices { display: Display::direct(&self.gpu, config, failed)?, gpu: Rc::clone(&self.gpu) })
    }

    /// Whether the CPU is drawing although a GPU can now be had.
    pub fn has_gpu_come(&self) -> bool {
        self.late_gpu.as_ref().is_some_and(LateGpuWatch::has_come)
    }

    /// The GPU's clock over the highest that more load would bring.
    pub fn clock_share(&self) -> f32 {
        self.gpu_clock.as_ref().map_or(1.0, GpuClock::share)
    }
}
