//! What the driver's compiler made of each pipeline.

use super::{Gpu, GpuError, Result};
use ash::{
    khr::pipeline_executable_properties,
    vk::{self, Handle},
};
use std::rc::Weak;

impl Gpu {
    /// The Vulkan handle and the name of each pipeline that exists.
    pub fn pipeline_handles(&self) -> Vec<(u64, String)> {
        let compiled = self.compiled.borrow();
        let pipelines = compiled.values().filter_map(Weak::upgrade);
        pipelines.map(|pipeline| (pipeline.raw.get().as_raw(), pipeline.name.clone())).collect()
    }

    /// A row for each statistic of each pipeline that exists: pipeline, shader, name and value.
    pub fn pipeline_statistics(&self) -> Result<Vec<(String, String, String, f64)>> {
        if !self.adapter.reports_statistics {
            return Err(GpuError::Unsupported("this driver gives no statistics of its pipelines".into()));
        }
        let calls = pipeline_executable_properties::Device::new(&self.instance.raw, &self.device);
        let mut rows = Vec::new();
        for pipeline in self.compiled.borrow().values().filter_map(Weak::upgrade) {
            // SAFETY: the pipeline was made to keep its statistics, and each value is read as its format says.
            unsafe {
                let shaders = calls
                    .get_pipeline_executable_properties(&vk::PipelineInfoKHR::default().pipeline(pipeline.raw.get()))?;
                for (index, shader) in (0..).zip(shaders) {
                    let which =
                        vk::PipelineExecutableInfoKHR::default().pipeline(pipeline.raw.get()).executable_index(index);
                    for statistic in calls.get_pipeline_executable_statistics(&which)? {
                        let value = match statistic.format {
                            vk::PipelineExecutableStatisticFormatKHR::BOOL32 => statistic.value.b32.into(),
                            vk::PipelineExecutableStatisticFormatKHR::FLOAT64 => statistic.value.f64,
                            _ => statistic.value.i64 as f64,
                        };
                        let name = statistic.name_as_c_str().unwrap_or_default().to_string_lossy().into_owned();
                        rows.push((pipeline.name.clone(), format!("{:?} {index}", shader.stages), name, value));
                    }
                }
            }
        }
        rows.sort_by(|a, b| (&a.0, &a.1).cmp(&(&b.0, &b.1)));
        Ok(rows)
    }
}
