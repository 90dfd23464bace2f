#version 450
// Rubs out the scenery that the sea lies in front of, in all of its attachments.

layout(location = 0) out vec4 nothing[4];

void main() {
    nothing = vec4[](vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
}
