#version 450
// Roads and runways. A runway's markings are averaged over each pixel, so they stay steady at any angle.
//
// On a runway, `uv` is metres from the threshold and from the centreline, and the material's last byte is the width in
// metres. On other paving that byte is 0.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_surface.glsl"
#include "scenery/weathering.glsl"

layout(set = 2, binding = 0) uniform sampler2D detail_map;

const vec3 MARKING_ALBEDO = vec3(0.85, 0.85, 0.83);
// Markings are averaged over no less than this.
const float MIN_FOOTPRINT_M = 0.02;
// A marking that ends here runs the whole length of any runway.
const float ENDLESS_M = 1e5;

// The side stripes and the centreline are this wide.
const float LINE_WIDTH_M = 0.9;
const float THRESHOLD_START_M = 6.0;
const float THRESHOLD_END_M = 36.0;
// There is a pair of stripes for so much of the width. The gaps are as wide as they are, and the middle one double.
const float WIDTH_PER_STRIPE_PAIR_M = 7.5;
const float THRESHOLD_MARGIN_M = 1.8;
const float CENTRELINE_START_M = 70.0;
const float CENTRELINE_DASH_M = 30.0;
const float CENTRELINE_PERIOD_M = 50.0;
// The touchdown zone's bars and the aiming point begin this fraction of the half width from the centreline.
const float ZONE_INNER_FRACTION = 0.4;
const float MAX_ZONE_INNER_M = 9.0;
const float ZONE_START_M = 100.0;
const float ZONE_END_M = 800.0;
const float ZONE_BAR_LENGTH_M = 22.5;
const float ZONE_BAR_WIDTH_M = 3.0;
const float ZONE_PERIOD_M = 150.0;
const float AIMING_POINT_START_M = 300.0;
const float AIMING_POINT_END_M = 350.0;
const float AIMING_POINT_OUTER_PER_INNER = 1.9;

// Tyres blacken the touchdown zone, most along the tracks of the main wheels. These are where that begins, is worst
// and has faded to what rolling wheels leave.
const vec3 RUBBER_ALONG_M = vec3(60.0, 320.0, 1000.0);
const float ROLLING_RUBBER = 0.22;
const float WHEEL_TRACK_M = 3.5;
const float RUBBER_HALF_WIDTH_M = 9.0;
const vec3 RUBBER_ALBEDO = vec3(0.13);
const float MAX_RUBBER_COVER = 0.88;
// The detail, drawn out this far, makes the tyres' streaks.
const vec2 STREAK_TILE_M = vec2(900.0, 7.0);

// Asphalt is laid in bays, which age differently and have tar in their joints.
const vec2 BAY_M = vec2(24.0, 5.0);
const float BAY_CONTRAST = 0.1;
const float JOINT_M = 0.07;
const float JOINT_DARKENING = 0.4;
const vec3 SHOULDER_TINT = vec3(1.2, 1.18, 1.12);
const float GRAIN_TILE_M = 9.0;

// The detail is stretched along the runway. It scales the albedo by 1 on average.
const vec2 DETAIL_TILE_M = vec2(70.0, 17.0);
const float DETAIL_MIN = 0.3;
const float DETAIL_RANGE = 1.4;
// Ploughs and wheels keep most of the paving clear.
const float MAX_SNOW_COVER = 0.3;
const float DRY_ROUGHNESS = 0.9;

// Gives the fraction of a pixel, `footprint_m` wide about `at_m`, that lies between `from_m` and `to_m`.
float band(float at_m, float footprint_m, float from_m, float to_m) {
    return saturate((min(at_m + 0.5 * footprint_m, to_m) - max(at_m - 0.5 * footprint_m, from_m)) / footprint_m);
}

// Does the same for a band from 0 to `width_m` that repeats.
float stripes(float at_m, float footprint_m, float width_m, float period_m) {
    vec2 ends = (at_m + vec2(-0.5, 0.5) * footprint_m) / period_m;
    vec2 painted_m = floor(ends) * width_m + min(fract(ends) * period_m, width_m);
    return (painted_m.y - painted_m.x) / footprint_m;
}

// Gives the fraction of the pixel that is painted.
float markings(float along_m, float across_m, float half_width_m, vec2 footprint_m) {
    float inner_m = min(ZONE_INNER_FRACTION * half_width_m, MAX_ZONE_INNER_M);

    float side_stripes = band(along_m, footprint_m.x, 0.0, ENDLESS_M)
        * band(across_m, footprint_m.y, half_width_m - LINE_WIDTH_M, half_width_m);
    float pairs = floor(2.0 * half_width_m / WIDTH_PER_STRIPE_PAIR_M + 0.5);
    float stripe_m = (half_width_m - THRESHOLD_MARGIN_M) / (2.0 * pairs);
    float threshold = band(along_m, footprint_m.x, THRESHOLD_START_M, THRESHOLD_END_M)
        * band(across_m, footprint_m.y, stripe_m, half_width_m - THRESHOLD_MARGIN_M)
        * stripes(across_m + stripe_m, footprint_m.y, stripe_m, 2.0 * stripe_m);
    const float DASH_PHASE_M = CENTRELINE_START_M - CENTRELINE_PERIOD_M;
    float centreline = band(along_m, footprint_m.x, CENTRELINE_START_M, ENDLESS_M)
        * stripes(along_m - DASH_PHASE_M, footprint_m.x, CENTRELINE_DASH_M, CENTRELINE_PERIOD_M)
        * band(uv.y, footprint_m.y, -0.5 * LINE_WIDTH_M, 0.5 * LINE_WIDTH_M);
    // One of the touchdown zone's bars lies within the aiming point. So the aiming point is drawn as the part outside
    // the bars' lane, and the part of that lane which the bar leaves.
    float aiming_point = band(along_m, footprint_m.x, AIMING_POINT_START_M, AIMING_POINT_END_M)
        * band(across_m, footprint_m.y, inner_m + ZONE_BAR_WIDTH_M, AIMING_POINT_OUTER_PER_INNER * inner_m);
    float bars = band(along_m, footprint_m.x, ZONE_START_M, ZONE_END_M)
        * stripes(along_m, footprint_m.x, ZONE_BAR_LENGTH_M, ZONE_PERIOD_M);
    float beyond_bar = band(along_m, footprint_m.x, AIMING_POINT_START_M + ZONE_BAR_LENGTH_M, AIMING_POINT_END_M);
    float lane = (bars + beyond_bar) * band(across_m, footprint_m.y, inner_m, inner_m + ZONE_BAR_WIDTH_M);
    return side_stripes + threshold + centreline + aiming_point + lane;
}

// Gives how much of the pixel is covered by rubber.
float rubber(float along_m, float across_m, float half_width_m) {
    float landings = smoothstep(RUBBER_ALONG_M.x, RUBBER_ALONG_M.y, along_m)
        * (1.0 - smoothstep(RUBBER_ALONG_M.y, RUBBER_ALONG_M.z, along_m));
    // Smaller aircraft use a narrower runway.
    float scale = min(half_width_m / (2.5 * RUBBER_HALF_WIDTH_M), 1.0);
    float in_track = saturate(1.0 - abs(across_m / scale - WHEEL_TRACK_M) / RUBBER_HALF_WIDTH_M);
    vec4 streaks = texture(detail_map, uv / STREAK_TILE_M) - 0.5;
    // The ramp is empirical. Where there is little rubber, only the darkest streaks show.
    float amount = scale * in_track * mix(ROLLING_RUBBER, 1.0, landings);
    return MAX_RUBBER_COVER * saturate(amount * (0.95 - 3.0 * streaks.g - 2.5 * streaks.b));
}

// Gives what the bays and their joints multiply the albedo by. It fades to 1 where a bay is small in the picture.
float bays(vec2 footprint_m) {
    float lane = floor(uv.y / BAY_M.y);
    // Each lane's bays begin at a place of their own.
    float along_m = uv.x + BAY_M.x * fract(0.618 * lane);
    float age = fract(17.3 * fract(0.7549 * floor(along_m / BAY_M.x) + 0.5698 * lane) * fract(0.31 * lane + 0.4));
    vec2 footprint_bays = footprint_m / BAY_M;
    float joints = stripes(along_m, footprint_m.x, JOINT_M, BAY_M.x) + stripes(uv.y, footprint_m.y, JOINT_M, BAY_M.y);
    float contrast = BAY_CONTRAST * saturate(1.0 - 3.0 * max(footprint_bays.x, footprint_bays.y));
    return 1.0 + contrast * (age - 0.5) - JOINT_DARKENING * saturate(joints);
}

void main() {
    float half_width_m = 0.5 * BYTE_MAX * material.a;
    float detail = DETAIL_MIN + DETAIL_RANGE * texture(detail_map, uv / DETAIL_TILE_M).r;
    vec3 albedo = colour.rgb * detail;
    // A whole triangle takes the same branch, so derivatives hold inside it.
    if (half_width_m > 1.0) {
        float along_m = uv.x;
        float across_m = abs(uv.y);
        vec2 footprint_m = max(fwidth(uv), MIN_FOOTPRINT_M);
        float shoulder = band(across_m, footprint_m.y, half_width_m, ENDLESS_M);
        albedo *= mix(vec3(bays(footprint_m)), SHOULDER_TINT, shoulder);
        // Albedos are sRGB, so the square root makes the paint's light about proportional to its area.
        float painted = sqrt(saturate(markings(along_m, across_m, half_width_m, footprint_m)));
        albedo = mix(albedo, MARKING_ALBEDO * detail, painted);
        albedo *= 0.5 + texture(detail_map, uv / GRAIN_TILE_M).a;
        albedo = mix(albedo, RUBBER_ALBEDO, rubber(along_m, across_m, half_width_m));
    }
    // Snow stays where the detail is light, and water where it is dark. Both ramps are empirical.
    float snow = MAX_SNOW_COVER * snow_cover(1.0, 2.5 * detail - 2.3);
    write_surface(weathered(albedo, snow), 0.0, DRY_ROUGHNESS - wetness * (0.8 - 0.3 * detail));
}
