//! Light in a layer of water at one wavelength: directed and diffuse fluxes, down and up, in closed form.

/// The share of diffuse light that the surface sends back down.
pub const INTERNAL_REFLECTANCE: f64 = 0.48;

#[derive(Clone, Copy)]
pub struct Medium {
    pub absorption_per_m: f64,
    pub scattering_per_m: f64,
    /// The mean cosine of scattering.
    pub asymmetry: f64,
}

/// Irradiances, in the unit of what entered.
pub struct Fluxes {
    /// Just under the surface.
    pub upwelling: f64,
    pub on_bed: f64,
}

impl Medium {
    pub fn extinction_per_m(&self) -> f64 {
        self.absorption_per_m + self.scattering_per_m
    }

    /// `directed` and `diffuse` enter through the surface. The bed returns `bed_albedo` of all it gets, diffusely.
    pub fn solve(&self, depth_m: f64, directed: f64, diffuse: f64, bed_albedo: f64) -> Fluxes {
        let (albedo, depth) = (self.scattering_per_m / self.extinction_per_m(), self.extinction_per_m() * depth_m);
        let (forward, backward) = (0.5 * albedo * (1.0 + self.asymmetry), 0.5 * albedo * (1.0 - self.asymmetry));
        let exchange = 1.5 * backward;
        let loss = 2.0 * (1.0 - albedo) + exchange;
        // Where diffuse light decays exactly as the beam does, the solution has a removable pole.
        let loss = if (loss * loss - exchange * exchange - 1.0).abs() < 1e-7 { loss + 1e-6 } else { loss };
        let decay = (loss * loss - exchange * exchange).sqrt();

        // What the beam feeds falls off as the beam does.
        let fed = directed / (decay * decay - 1.0);
        let (fed_down, fed_up) = (
            fed * (forward * (loss + 1.0) + exchange * backward),
            fed * (backward * (loss - 1.0) + exchange * forward),
        );
        // The rest is one mode that decays downwards and one upwards, sized to fit the surface and the bed.
        let (ratio, across, beam) = (exchange / (loss + decay), (-decay * depth).exp(), (-depth).exp());
        let surface = [
            1.0 - INTERNAL_REFLECTANCE * ratio,
            across * (ratio - INTERNAL_REFLECTANCE),
            diffuse + INTERNAL_REFLECTANCE * fed_up - fed_down,
        ];
        let bed = [
            across * (ratio - bed_albedo),
            1.0 - bed_albedo * ratio,
            beam * (bed_albedo * (fed_down + directed) - fed_up),
        ];
        let determinant = surface[0] * bed[1] - surface[1] * bed[0];
        let (falling, rising) = (
            (surface[2] * bed[1] - surface[1] * bed[2]) / determinant,
            (surface[0] * bed[2] - surface[2] * bed[0]) / determinant,
        );
        Fluxes {
            upwelling: fed_up + falling * ratio + rising * across,
            on_bed: beam * (fed_down + directed) + falling * across + rising * ratio,
        }
    }
}
