// Quaternions, boxes and hashes.

const float PI = 3.14159265f;

vec3 turn(vec4 q, vec3 v) {
    vec3 axis = vec3(q.x, q.y, q.z);
    vec3 t = 2.0f * cross(axis, v);
    return v + q.w * t + cross(axis, t);
}

vec3 turnBack(vec4 q, vec3 v) { return turn(vec4(-q.x, -q.y, -q.z, q.w), v); }

// compose returns the rotation b followed by a.
vec4 compose(vec4 a, vec4 b) {
    vec3 u = vec3(a.x, a.y, a.z);
    vec3 v = vec3(b.x, b.y, b.z);
    return vec4(a.w * v + b.w * u + cross(u, v), a.w * b.w - dot(u, v));
}

// about takes a direction from the frame whose Z is the given unit axis (Duff and others 2017).
vec3 about(vec3 axis, vec3 v) {
    float s = axis.z < 0.0f ? -1.0f : 1.0f;
    float a = -1.0f / (s + axis.z);
    float b = axis.x * axis.y * a;
    return v.x * vec3(1.0f + s * axis.x * axis.x * a, s * b, -s * axis.x) +
           v.y * vec3(b, s + axis.y * axis.y * a, -axis.y) + v.z * axis;
}

// reciprocal keeps clear of infinities, whose products with zero are not numbers.
vec3 reciprocal(vec3 d) {
    const float tiny = 1e-20f;
    return 1.0f / vec3(abs(d.x) < tiny ? tiny : d.x, abs(d.y) < tiny ? tiny : d.y, abs(d.z) < tiny ? tiny : d.z);
}

// boxSpan returns where a line enters and leaves a box. It misses if x > y.
vec2 boxSpan(vec3 low, vec3 high, vec3 origin, vec3 slowness) {
    vec3 a = (low - origin) * slowness;
    vec3 b = (high - origin) * slowness;
    vec3 enter = min(a, b);
    vec3 leave = max(a, b);
    return vec2(max(enter.x, max(enter.y, enter.z)), min(leave.x, min(leave.y, leave.z)));
}

// sphereSpan is boxSpan for a sphere. It works from the nearest point of the line, which stays exact from far away.
vec2 sphereSpan(vec3 toCentre, float radius, vec3 direction) {
    float middle = dot(toCentre, direction);
    vec3 gap = toCentre - middle * direction;
    float square = radius * radius - dot(gap, gap);
    if (square <= 0.0f) return vec2(FAR, -FAR);
    float reach = sqrt(square);
    return vec2(middle - reach, middle + reach);
}

// scatter mixes the bits of a number, as the finaliser of MurmurHash3 does.
uint scatter(uint x) {
    x = (x ^ (x >> 16)) * 0x85ebca6bu;
    x = (x ^ (x >> 13)) * 0xc2b2ae35u;
    return x ^ (x >> 16);
}
