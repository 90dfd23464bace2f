// What every pass knows of the frame. It mirrors `FrameUniforms` in src/render/uniforms.rs.
//
// Space is east, north, up, in metres from the eye. Light is photometric, multiplied by the exposure so that it fits
// half floats. Depth is reversed: it is `near_m` over the distance along the view's axis. The key light is the sun, or
// at night the moon. "Halvings" are optical depth to base 2: how many times the transmittance halves.

#include "common/math.glsl"

const int MAX_BANKS = 4;
const int VECTORS_PER_BANK = 3;

// Each vec3 is followed by a scalar, often unrelated, that fills its padding.
layout(set = 0, binding = 0) uniform FrameUniforms {
    mat4 to_clip;
    // The ray through the top left corner. `ray_across` and `ray_down` are its change over the whole picture.
    vec3 ray_corner;
    float eye_height_m;
    vec3 ray_across;
    float earth_radius_m;
    vec3 ray_down;
    float pixel_rad;
    vec3 to_sun;
    float near_m;
    vec3 to_key;
    float lamp_exposure;
    // This and `diffuse_light` are the illuminance at sea level.
    vec3 key_light;
    // The sine of the horizon's elevation, which is negative.
    float horizon_sine;
    vec3 diffuse_light;
    float horizon_m;
    // This and the other `haze_` members are the terms of `haze_light` in haze.glsl.
    vec3 haze_ambient;
    float sea_halvings_per_m;
    vec3 haze_sky;
    float wetness;
    vec3 haze_key;
    float snowiness;
    vec3 haze_above;
    // The luminance that the eye is adapted to.
    float adapted_light;
    vec3 haze_below;
    // The brightest light that the eight-bit pictures of clouds can hold.
    float cloud_range;
    vec3 sun_disc;
    float sky_map_unit;
    // This and `high_sky_light` are the illuminance above all the layers.
    vec3 high_key_light;
    float sky_map_horizon_sine;
    vec3 high_sky_light;
    int bank_count;
    // From the eye out of the atmosphere: straight up, horizontally, and past the horizon.
    vec3 halvings_to_space;
    // The fraction of the key light that passes the clouds, beyond the map of their shadows.
    float mean_sunlit;
    // From the sea out of the atmosphere: straight up, and horizontally.
    vec2 sea_halvings_to_space;
    vec2 sun_bearing;
    // xy: the eye's uv in the map of the clouds' shadows. zw: the complex factor from metres to uv.
    vec4 to_cloud_shadow;
    // xy: how far a shadow shifts for each metre of height. zw: the heights between which shadows fade, in metres.
    vec4 cloud_shadow_slant;
    // The rows of the matrix from a ray to u, v and their divisor in the pictures of the sky and the clouds.
    vec4 to_sky_uv[3];
    // The rows of the von Kries matrix.
    vec4 white_balance[3];
    // The size that the view is drawn at, in pixels.
    vec2 size;
    // Below this luminance only the rods see.
    float rod_limit;
    // No wave uncovers what lies deeper than this.
    float trough_m;
    // xy: the eye's uv in the surf map. zw: the complex factor from metres to uv.
    vec4 to_surf;
    // xy and z: the centre and radius of the circle in which surf is drawn. w: how high the sea wets a shore.
    vec4 surf_circle_m;
    // `bank_halvings` in bank.glsl says what the vectors of a fog bank hold.
    vec4 banks[MAX_BANKS * VECTORS_PER_BANK];
    // Each component is one town, whose lights make the sky glow.
    vec4 glow_easts_m;
    vec4 glow_norths_m;
    vec4 glow_radii_m;
    vec4 glow_intensities;
} frame;

// Light is clamped to this, which leaves room in a half float for blending.
const float MAX_LIGHT = 20000.0;

// Gives the height above the still sea, which curves away below the eye.
float height_of_m(vec3 position_m) {
    return frame.eye_height_m + position_m.z + dot(position_m.xy, position_m.xy) * (0.5 / frame.earth_radius_m);
}

// Gives the ray through a point of the picture. Its component along the view's axis is 1.
vec3 view_ray_at(vec2 uv) {
    return frame.ray_corner + uv.x * frame.ray_across + uv.y * frame.ray_down;
}

// Gives u and v in the pictures of the sky and the clouds, times the third value. It can be interpolated.
vec3 sky_uvw(vec3 ray) {
    return vec3(dot(frame.to_sky_uv[0].xyz, ray), dot(frame.to_sky_uv[1].xyz, ray), dot(frame.to_sky_uv[2].xyz, ray));
}

vec2 sky_uv(vec3 ray) {
    vec3 uvw = sky_uvw(ray);
    return uvw.xy / uvw.z;
}

vec3 white_balanced(vec3 light) {
    return max(light * mat3(frame.white_balance[0].rgb, frame.white_balance[1].rgb, frame.white_balance[2].rgb), 0.0);
}
