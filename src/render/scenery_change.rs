//! Builds the passes for another scenery a piece at a time, while the old one is still drawn.

use super::{
    Detail, frame::ViewPasses, post::Compositor, renderer::DetailStep, resources::SharedResources, scenery::GpuScenery,
};
use crate::{
    config::Config,
    gpu::{AliasPool, Gpu, Result},
    scenery::Scenery,
};
use std::{rc::Rc, sync::Arc};

pub(super) struct SceneryChange {
    /// It comes first so that it is dropped first, since its sets refer to the scenery's images.
    pub steps: Vec<DetailStep>,
    pub gpu_scenery: GpuScenery,
    pub scenery: Arc<Scenery>,
    pool: AliasPool,
}

impl DetailStep {
    /// Its images share the memory of the others that are made in `pool`.
    pub(super) fn new(
        gpu: &Rc<Gpu>,
        (config, scenery): (&Config, &Scenery),
        (resources, compositor): (&SharedResources, &Compositor),
        detail: Detail,
        pool: &mut AliasPool,
    ) -> Result<Self> {
        // A test pattern takes the place of the views.
        let view_count = if config.notice.pattern.is_some() { 0 } else { config.views.len() };
        let build_view = |view: usize| ViewPasses::new(gpu, config, view, scenery, resources, compositor, detail);
        let (views, alias_set) = gpu.create_aliased(pool, || (0..view_count).map(build_view).collect())?;
        Ok(Self { views, alias_set })
    }
}

impl SceneryChange {
    pub fn begin(gpu: &Rc<Gpu>, scenery: &Arc<Scenery>) -> Result<Self> {
        let gpu_scenery = GpuScenery::new(gpu, scenery)?;
        Ok(Self { steps: Vec::new(), gpu_scenery, scenery: Arc::clone(scenery), pool: AliasPool::default() })
    }

    /// The old passes are still alive, so every pipeline that the two sceneries share is reused.
    pub fn add_step(
        &mut self,
        gpu: &Rc<Gpu>,
        config: &Config,
        (resources, compositor): (&mut SharedResources, &Compositor),
        detail: Detail,
    ) -> Result<()> {
        std::mem::swap(&mut resources.scenery, &mut self.gpu_scenery);
        let build = || DetailStep::new(gpu, (config, &self.scenery), (resources, compositor), detail, &mut self.pool);
        let step = gpu.noting_pipelines(|| gpu.compiling_together(build));
        std::mem::swap(&mut resources.scenery, &mut self.gpu_scenery);
        let step = step?;
        gpu.warm_up([&step.alias_set].into_iter())?;
        self.steps.push(step);
        Ok(())
    }
}
