// What the shaders of the scenery's reflection and of the lights' streaks share.

layout(set = 1, binding = 0) uniform sampler2D scenery_depths;

layout(push_constant) uniform ReflectionConstants {
    // The standard deviation of the sea's slopes.
    float roughness;
    // The width of a texel of the target, as a fraction of the picture's.
    float texel_width;
} reflection;

float scenery_depth_at(vec2 screen_uv) {
    return textureLod(scenery_depths, screen_uv, 0.0).r;
}
