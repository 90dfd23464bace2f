#version 450
// Adds a star to the finished picture. It adds what the star would have changed in the display value of its sky.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"
#include "lights/spot.glsl"
#include "post/eye_model.glsl"

layout(location = 2) flat in vec3 sky_light;
layout(location = 0) out vec4 display;

void main() {
    display = vec4(to_display(sky_light + spot_light()) - to_display(sky_light), 0.0);
}
