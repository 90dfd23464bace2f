// Shades one metaball. Its opacity falls from the centre to nothing at the rim, by the ray's distance from the centre.
//
// Lengths are in radii, with the metaball stretched into a sphere. This is no model of scattering: every weight and
// ramp in `shade_metaball` is empirical, and its comments say what each is for.

#include "clouds/cloud_encoding.glsl"
#include "clouds/metaball_layer.glsl"

// r is billows, g and b are their slopes, and a is smooth noise. Each is about one half on average.
layout(set = 1, binding = 0) uniform sampler2D noise_map;

// metaball.vert says what these hold.
layout(location = 0) in vec3 in_metaball;
layout(location = 1) flat in vec4 directions;
layout(location = 2) flat in vec4 shading;
layout(location = 3) flat in vec3 haze;
layout(location = 4) flat in vec4 noise_height_distance;
layout(location = 5) flat in vec4 key_light_sine;
layout(location = 6) flat in vec4 sky_light_range;

const float NOISE_UV_PER_RADIUS = 0.21;

vec4 shade_metaball() {
    vec3 to_key = directions.xyz;
    float ray_z = directions.w;
    float mean_lit = shading.x;
    float lit_side_gain = shading.y;

    vec4 noise = textureLod(noise_map, noise_height_distance.xy + NOISE_UV_PER_RADIUS * in_metaball.xy, shading.w);
    noise -= 0.5;
    float radius_sq = dot(in_metaball.xy, in_metaball.xy);
    float half_chord = sqrt(max(1.0 - radius_sq, 0.0));

    // The cloud's flat base, which noise roughens, cuts off the part of the chord that is under it.
    float chord_rise = abs(ray_z) * half_chord;
    float over_base = in_metaball.z + 0.35 * noise.a;
    float uncut = saturate((over_base + chord_rise) / (1.2 * chord_rise + 0.22));
    // This is where the ray enters, from 0 at the cloud's base to 1 at its top.
    float height = max(in_metaball.z - ray_z * half_chord, 0.0) * noise_height_distance.z;

    // Above the lowest third the outline is crisp and follows the billows. The base is ragged with smooth noise.
    float crispness = saturate(3.0 * height);
    float raggedness = mix(1.3 * noise.a + 0.8 * noise.r, 0.9 * noise.a + 1.25 * noise.r, crispness);
    // Noise moves the density most near the rim. Whatever it does, nothing is left at `METABALL_RIM_RADII`.
    float density = 1.0 - radius_sq * (1.25 - 0.1 * crispness) + raggedness * (0.7 + 1.5 * radius_sq) - 0.28;
    float rim_fade = saturate(3.5 * (METABALL_RIM_RADII * METABALL_RIM_RADII - radius_sq));
    float body = saturate(density * (1.1 + 1.3 * crispness)) * rim_fade;
    // The cubic is that of smoothstep.
    float opacity = body * body * (3.0 - 2.0 * body) * uncut * shading.z;

    // The side and the billows that face the key light are brighter, and under a high sun the base is darker.
    float bump = -dot(noise.gb, to_key.xy);
    float facing = dot(vec3(in_metaball.xy, half_chord), to_key);
    float lit = (mean_lit + lit_side_gain * facing * crispness)
        * (1.0 + 0.7 * bump * crispness + 0.45 * noise.r)
        * (0.55 + 0.45 * saturate(3.0 * height + 1.0 - 3.0 * key_light_sine.w));
    // A curve deepens the shade. Droplets scatter forwards, which gives thin edges against the light their lining.
    float backlit = max(-to_key.z, 0.0);
    backlit *= backlit;
    lit = lit * (0.45 + 0.55 * lit) + backlit * backlit * (mean_lit + lit_side_gain) * (1.0 - body) * 1.2;
    // The top and the billows see more of the sky.
    float sky_lit = 0.55 + 0.45 * saturate(1.6 * height) + 0.12 * noise.r;
    vec3 colour = key_light_sine.rgb * lit + sky_light_range.rgb * sky_lit;
    return encode_cloud(colour + haze, sky_light_range.w, opacity);
}
