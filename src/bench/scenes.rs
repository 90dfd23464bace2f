//! The benchmark's scenes. Their crowds are placed by a seeded generator, so every run draws the same picture.

use crate::{
    config::{Config, StartConfig},
    geo::{Attitude, Geodetic, bearing_vector},
    random::Rng,
    runtime::{Failure, SceneryCache},
    scenery::{
        Place, Scenery,
        lights::{Circuit, Colour, Light},
    },
    world::{Appearance, Command, EntityUpdate, Placement, Smoothing, Timestamp, World},
};
use glam::{DVec2, Vec3};

pub struct BenchScene {
    pub name: &'static str,
    /// Overrides, applied over the configuration and under `--set`.
    pub settings: &'static str,
    /// What is added in front of the eye: ships, lamps on the waterfront, and light points in the town.
    crowd: [u32; 3],
}

pub const SCENES: [BenchScene; 11] = [
    BenchScene { name: "open-sea", settings: "scenery.name=open-sea", crowd: [0; 3] },
    BenchScene {
        name: "open-sea-aloft",
        settings: "scenery.name=open-sea start.alt_m=1000 start.pitch_deg=-10",
        crowd: [0; 3],
    },
    BenchScene { name: "harbour-day", settings: "start.lat_deg=59.4612 start.lon_deg=24.6912", crowd: [12, 0, 0] },
    BenchScene {
        name: "harbour-night",
        settings: "start.lat_deg=59.4612 start.lon_deg=24.6912 start.time=2025-10-21T19:00:00Z",
        crowd: [100, 40, 14_000],
    },
    BenchScene {
        name: "approach",
        settings: "start.lat_deg=59.4608 start.lon_deg=24.72732 start.alt_m=100 start.heading_deg=30 \
                   start.pitch_deg=-4 start.time=2025-06-21T17:30:00Z",
        crowd: [0; 3],
    },
    BenchScene {
        name: "berthing",
        settings: "start.lat_deg=59.47293 start.lon_deg=24.6838 start.alt_m=0 start.heading_deg=274 \
                   start.entity_type=container-ship view.eyepoint=starboard-wing view.yaw_deg=8 view.pitch_deg=-14",
        crowd: [0; 3],
    },
    BenchScene {
        name: "flare",
        settings: "start.lat_deg=59.47306 start.lon_deg=24.74132 start.alt_m=16 start.heading_deg=30 \
                   start.pitch_deg=-3",
        crowd: [0; 3],
    },
    BenchScene {
        name: "surf",
        settings: "start.lat_deg=59.4726 start.lon_deg=24.7106 start.alt_m=10 start.heading_deg=70 \
                   sea.swell_height_m=1.2 sea.swell_period_s=9",
        crowd: [0; 3],
    },
    BenchScene {
        name: "storm",
        settings: "start.lat_deg=59.447 start.lon_deg=24.7 weather.wind_mps=23 weather.visibility_m=6000 \
                   weather.cloud_type=nimbostratus weather.cloud_cover=1 weather.cloud_base_m=400 \
                   weather.rain_mm_h=8",
        crowd: [3, 0, 0],
    },
    BenchScene {
        name: "clouds",
        settings: "start.pitch_deg=6 weather.cloud_cover=0.5 weather.visibility_m=40000",
        crowd: [0; 3],
    },
    BenchScene {
        name: "camera",
        settings: "sensor.noise=0.3 sensor.hsync=0.05 sensor.vsync=0.2 sensor.overexposure=1.4 sensor.glare=0.1 \
                   sensor.focus=0.21",
        crowd: [0; 3],
    },
];

/// Timing begins here, when the ships have made their wakes.
pub const START_S: f64 = 60.0;
const SHIP_MPS: f64 = 3.0;
/// The entity types that the ships take in turn. As in a real port, most are small.
const SHIP_TYPES: [u16; 20] = [1, 4, 5, 6, 2, 5, 4, 6, 5, 6, 3, 4, 5, 6, 4, 5, 6, 4, 5, 6];

/// These come before each scene's own settings, so that the user's configuration cannot change its world.
pub const COMMON_SETTINGS: &str = "scenery.name=harbour scenery.origin_lat_deg=59.45 scenery.origin_lon_deg=24.7 \
    start.lat_deg=59.45 start.lon_deg=24.7 start.alt_m=15 start.heading_deg=335 start.pitch_deg=0 start.roll_deg=0 \
    start.time=2025-06-21T09:30:00Z start.entity_type=none view.eyepoint=none view.yaw_deg=0 \
    weather.wind_mps=7 weather.visibility_m=20000 \
    weather.cloud_cover=0.3";

/// A point on the sea at a random bearing within the view, between two distances.
fn random_point_ahead(start: &StartConfig, rng: &mut Rng, near_m: f32, far_m: f32) -> Geodetic {
    let eye = Geodetic { lat_deg: start.lat_deg, lon_deg: start.lon_deg, alt_m: 0.0 };
    let distance_m = rng.between(near_m * near_m, far_m * far_m).sqrt();
    let offset_m: DVec2 =
        bearing_vector(start.heading_deg + f64::from(rng.between(-28.0, 28.0))) * f64::from(distance_m);
    Geodetic::from_ecef(eye.to_ecef() + eye.enu_to_ecef() * offset_m.extend(0.0)).at_sea_level()
}

fn add_town_lights(scenery: &mut Scenery, start: &StartConfig, rng: &mut Rng, lamps: u32, points: u32) {
    let mut add_lights_ashore =
        |scenery: &mut Scenery, near_m: f32, far_m: f32, light: &dyn Fn(&mut Rng) -> Light, count: u32| {
            let position = random_point_ahead(start, rng, near_m, far_m);
            let place = Place::new(Geodetic { alt_m: scenery.footing_m(position), ..position }, 0.0);
            scenery.add_lights(place, (0..count).map(|_| light(rng)).collect());
        };
    let lamp = |_: &mut Rng| {
        Light::new(Circuit::Town, 12.0 * Vec3::Z, Colour::ColdWhite, 2500.0).with_lamp(Vec3::NEG_Z, 170.0, 50.0)
    };
    for _ in 0..lamps {
        add_lights_ashore(scenery, 1550.0, 1900.0, &lamp, 1);
    }
    let point = |rng: &mut Rng| {
        let position_m = Vec3::new(rng.between(-90.0, 90.0), rng.between(-90.0, 90.0), rng.between(4.0, 16.0));
        Light::new(Circuit::Town, position_m, rng.pick(&[Colour::White, Colour::Sodium]), rng.between(1.5, 4.0))
    };
    for _ in 0..points / 50 {
        add_lights_ashore(scenery, 1700.0, 3200.0, &point, 50);
    }
}

impl BenchScene {
    /// `crowd_scale` multiplies the numbers in the crowd.
    pub fn world(
        &self,
        config: &Config,
        size: [u32; 2],
        crowd_scale: f64,
        sceneries: &SceneryCache,
    ) -> Result<World, Failure> {
        let [ships, lamps, points] = self.crowd.map(|count| (f64::from(count) * crowd_scale).round() as u32);
        let mut rng = Rng::new(1);
        let scenery = if lamps + points == 0 {
            sceneries.load(config)?
        } else {
            let mut scenery = Scenery::from_config(config)?;
            add_town_lights(&mut scenery, &config.start, &mut rng, lamps, points);
            scenery.into()
        };
        let mut world = World::new(config, scenery, size);
        for id in 1..=ships as u16 {
            let mut places =
                std::iter::repeat_with(|| random_point_ahead(&config.start, &mut rng, 300.0, 1450.0)).take(100);
            let position = places.find(|&position| world.scenery.ground_m(position) < Some(-8.0)).unwrap_or_default();
            let appearance = Appearance::of_type(SHIP_TYPES[usize::from(id - 1) % SHIP_TYPES.len()]);
            let attitude = Attitude { heading_deg: rng.between(0.0, 360.0).into(), ..Attitude::default() };
            let velocity_mps = position.enu_to_ecef() * bearing_vector(attitude.heading_deg).extend(0.0) * SHIP_MPS;
            for time_s in (0..=START_S as u32 / 2).map(|tick| 2.0 * f64::from(tick)) {
                let position =
                    Geodetic::from_ecef(position.to_ecef() + velocity_mps * (time_s - START_S)).at_sea_level();
                let ship = EntityUpdate {
                    id,
                    placement: Placement::Clamped { position, conforms: true },
                    attitude,
                    smoothing: Smoothing::On,
                    appearance,
                };
                world
                    .apply(Timestamp::at(time_s), &Command::Entity(ship))
                    .map_err(|refusal| Failure::Other(refusal.to_string()))?;
            }
        }
        Ok(world)
    }
}
