// Turns a hit into light.

// The tangent of the angle from the middle of the key light to its rim.
const float LIGHT_SIZE = 0.18f;
// Blocked directions send this much light, tinted by the surface, so that crevices are dark but never black.
const float BOUNCE = 0.13f;
const float PAINTED_BOUNCE = 0.36f;
const float GLOSS = 0.1f;
const float SHININESS = 36.0f;

// lightAt points from a hit to the key light. In the round that is a headlight, the same for both eyes, whose slant
// dies away towards the poles so that it has no seam.
vec3 lightAt(IN(Hit) hit) {
    vec3 light = job.look.light;
    if (!isRound() || job.look.style != STYLE_SHADED) return light;
    vec3 ahead = normalize(hit.anchor + hit.offset);
    vec3 right = cross(ahead, job.look.vertical);
    return normalize(light.x * right + light.y * cross(right, ahead) -
                     (abs(light.z) < 0.05f ? 0.05f : light.z) * ahead);
}

// Exposure holds the shares of occlusion rays, and of shadow rays, that met nothing.
struct Exposure {
    float sky;
    float key;
};

// expose traces one pass's occlusion and shadow rays from a hit. It returns the key of what was missing, or 0.
uint64_t expose(IN(Ray) camera, IN(Hit) hit, vec3 light, IN(Sampler) source, uint pass, OUT(Exposure) exposure) {
    exposure = Exposure(1.0f, 1.0f);
    if (job.look.style == STYLE_FLAT) return 0UL;
    if (hit.kind == HIT_CORE) {
        exposure = hit.footprints.x > 0.0f ? Exposure(0.55f, 0.5f) : Exposure(0.0f, 0.0f);
        return 0UL;
    }
    uint first = uint(uint64_t(pass) * uint64_t(job.samples) / uint64_t(job.passes));
    uint skyRays = uint(uint64_t(pass + 1u) * uint64_t(job.samples) / uint64_t(job.passes)) - first;
    uint keyRays = (job.samples / job.passes + 3u) / 4u;
    if (job.look.shadowReach == 0.0f || dot(hit.normal, light) <= 0.0f) keyRays = 0u;

    float footprint = clamp(camera.width + camera.spread * hit.t, 1.001f * hit.footprints.x, 0.999f * hit.footprints.y);
    Ray ray = Ray(hit.anchor, hit.offset, hit.normal, 0.0f, footprint, 0.0f, 0.0f, true);
    float reach = job.look.reach + job.look.reachSlope * hit.t;
    vec2 shift = samplePair(source, FOR_REACH, pass, job.passes);
    for (uint i = 0u; i < skyRays + keyRays; i++) {
        bool sky = i < skyRays;
        vec2 u = sky ? samplePair(source, FOR_OCCLUSION, first + i, job.samples)
                     : samplePair(source, FOR_SHADOW, pass * keyRays + i - skyRays, job.passes * keyRays);
        vec2 d = disc(u);
        ray.direction =
            sky ? about(hit.normal, vec3(d, sqrt(1.0f - u.x))) : about(light, normalize(vec3(LIGHT_SIZE * d, 1.0f)));
        // A fading molecule blocks its share of the rays, and shade dies away instead of ending at a line.
        vec2 spare = fract(shift + float(i) * vec2(0.7548777f, 0.5698403f));
        ray.threshold = mix(camera.threshold, hit.opacity, 0.999f * spare.x);
        float end = isPlain() ? reach : reach * (0.5f + spare.y);
        Hit blocker = trace(ray, sky ? end : end * job.look.shadowReach);
        if (blocker.missing != 0UL) return blocker.missing;
        if (blocker.kind == HIT_NOTHING) continue;
        if (sky) {
            exposure.sky -= 1.0f / float(skyRays);
        } else {
            exposure.key -= 1.0f / float(keyRays);
        }
    }
    return 0UL;
}

// Finish is the light that a hit would send if nothing shaded it.
struct Finish {
    vec3 ambient;
    vec3 direct;
    vec3 bounce;  // in the place of ambient, where that is blocked
};

Finish finishOf(IN(Hit) hit, vec3 view, vec3 light) {
    Finish finish = Finish(hit.color, vec3(0.0f), vec3(0.0f));
    vec3 tint = hit.color;
    if (hit.kind == HIT_COAT) {
        coatLight(hit.coat.at[0], hit.normal, view, light, finish.ambient, finish.direct);
        tint = finish.ambient;
        finish.ambient *= hit.color;
        finish.direct *= hit.color;
    } else if (job.look.style == STYLE_OCCLUSION) {
        finish.ambient = vec3(1.0f);
    } else if (job.look.style == STYLE_SHADED) {
        // Some of the ambient light comes from the camera, which rounds the atoms that lie in shadow.
        finish.ambient *= 0.6f + 0.4f * max(dot(hit.normal, view), 0.0f);
        float diffuse = max(dot(hit.normal, light), 0.0f);
        vec3 halfway = view + light;
        float aligned = max(dot(hit.normal, halfway) / max(length(halfway), 1e-6f), 1e-6f);
        finish.direct = diffuse * (hit.color + GLOSS * pow(aligned, SHININESS));
    }
    finish.ambient *= job.look.ambient;
    finish.direct *= job.look.key;
    if (!isPlain()) {
        float bounce = job.look.style == STYLE_SHADED ? BOUNCE : PAINTED_BOUNCE;
        finish.bounce = bounce * finish.ambient * tint / max(max(tint.x, tint.y), max(tint.z, 1e-4f));
    }
    return finish;
}

// clearness returns the share of a hit's light that the fog leaves.
float clearness(float t) {
    float depth = max(t - job.look.fogStart, 0.0f);
    float left = 1.0f - job.look.fog * depth / (depth + job.look.fogDepth);
    return left * sqrt(left);
}
