//! Saves the seconds that it takes to generate a built-in scenery, where the same one is in use already.

use super::worker::lock;
use crate::{
    config::{Config, ConfigError, SceneryConfig, SkyConfig},
    scenery::Scenery,
};
use std::sync::{Arc, Mutex, Weak};

struct CachedScenery {
    config: (SceneryConfig, SkyConfig),
    /// It is weak, so that a scenery that is no longer drawn gives its memory back.
    scenery: Weak<Scenery>,
}

/// Its clones share what they hold.
#[derive(Clone, Default)]
pub struct SceneryCache(Arc<Mutex<Vec<CachedScenery>>>);

impl SceneryCache {
    /// A folder is always read again, because its files may have been edited.
    pub fn load(&self, config: &Config) -> Result<Arc<Scenery>, ConfigError> {
        let key = (config.scenery.clone(), config.sky.clone());
        let mut cached = lock(&self.0);
        cached.retain(|entry| entry.scenery.strong_count() > 0);
        if let Some(scenery) = cached.iter().find(|entry| entry.config == key).and_then(|entry| entry.scenery.upgrade())
        {
            return Ok(scenery);
        }
        let scenery = Arc::new(Scenery::from_config(config)?);
        if !matches!(config.scenery, SceneryConfig::Folder { .. }) {
            cached.push(CachedScenery { config: key, scenery: Arc::downgrade(&scenery) });
        }
        Ok(scenery)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scenery_is_generated_again_only_if_its_own_keys_change() {
        let cache = SceneryCache::default();
        let load = |setting| cache.load(&Config::with(&["scenery.name=open-sea", setting])).unwrap();
        let running = load("weather.wind_mps=3");
        assert!(!Arc::ptr_eq(&running, &load("sky.star_brightness=0.5")));
        assert!(Arc::ptr_eq(&running, &load("weather.wind_mps=9")));
    }
}
