// The light of the haze at infinity: an ambient term, the bright side of the sky, and the key light's aureole.

struct HazeLights {
    // The ambient term straight up or straight down, whichever way the ray goes, and horizontally.
    vec3 steep;
    vec3 level;
    vec3 sky;
    vec3 key;
};

vec3 haze_light(HazeLights lights, float ray_z, float sun_cosine, float key_cosine) {
    // The aureole is Henyey and Greenstein's phase function, with this asymmetry.
    const float ASYMMETRY = 0.68;
    float sunward = 0.5 + 0.5 * sun_cosine;
    float lobe = inversesqrt(1.0 + ASYMMETRY * ASYMMETRY - 2.0 * ASYMMETRY * key_cosine);
    float phase = (1.0 - ASYMMETRY * ASYMMETRY) / (4.0 * PI) * lobe * lobe * lobe;
    float flatness = 1.0 - abs(ray_z);
    vec3 ambient = mix(lights.steep, lights.level, flatness * flatness * flatness);
    return ambient + lights.sky * (sunward * sunward * sunward * flatness * flatness) + lights.key * phase;
}
