// Camera rays. The camera package holds the same projections, with their inverses.

// Levels of detail change at footprints that differ from ray to ray by up to this many doublings either way.
const float DETAIL_BAND = 0.4f;

// Sight is what a place in the image looks at, from between the eyes.
struct Sight {
    bool shown;
    // target is the point that is sharp and has no parallax, in focus distances from the camera.
    vec3 target;
    // baseline runs from the left eye to the right one, in separations.
    vec3 baseline;
};

// roundSight has the eyes turn with the direction, which gives depth all the way round.
Sight roundSight(vec3 direction) {
    direction = normalize(direction);
    float apart = 1.0f - smoothstep(EYES_APART, EYES_MERGED, abs(dot(direction, job.lens.pole)));
    vec3 baseline = cross(direction, job.lens.pole);
    return Sight(true, direction, baseline * (apart / max(length(baseline), 1e-6f)));
}

vec3 inLens(vec3 v) { return v.x * job.lens.right + v.y * job.lens.up + v.z * job.lens.forward; }

vec3 onPanel(uint panel, vec2 spot) {
    return job.lens.panels.at[panel].origin + spot.x * job.lens.panels.at[panel].perA +
           spot.y * job.lens.panels.at[panel].perB;
}

Sight domeSight(uvec2 pixel, vec2 spot) {
    bool drawn = true;
    if (!IS_NULL(job.lens.cover)) {
        uint number = job.lens.cover.at[pixel.y * job.lens.width + pixel.x];
        drawn = number != 0u;
        if (drawn) spot = vec2(onPanel(number - 1u, spot));
    }
    float r = max(length(spot), 1e-12f);
    Sight sight = roundSight(inLens(vec3(spot * (sin(r * job.lens.angles.x) / r), cos(r * job.lens.angles.x))));
    sight.shown = drawn && r <= 1.0f;
    return sight;
}

// cubeDirection takes the face from the pixel, so that rounding never puts a ray on the next one.
vec3 cubeDirection(uvec2 pixel, vec2 spot) {
    uvec2 face = pixel / (job.lens.height / 2u);
    float a = 3.0f * spot.x + 2.0f - 2.0f * float(face.x);
    float b = 2.0f * spot.y - 1.0f + 2.0f * float(face.y);
    if (face.y == 0u) return face.x == 0u ? vec3(1.0f, b, -a) : face.x == 1u ? vec3(-1.0f, b, a) : vec3(a, 1.0f, -b);
    return face.x == 0u ? vec3(a, -1.0f, b) : face.x == 1u ? vec3(a, b, 1.0f) : vec3(-a, b, -1.0f);
}

Sight wallSight(vec2 spot) {
    for (uint i = 0u; i < job.lens.panelCount; i++) {
        vec2 low = job.lens.panels.at[i].low;
        vec2 high = job.lens.panels.at[i].high;
        if (spot.x >= low.x && spot.x <= high.x && spot.y >= low.y && spot.y <= high.y) {
            return Sight(true, onPanel(i, spot), job.lens.panels.at[i].baseline);
        }
    }
    return Sight(false, job.lens.forward, vec3(0.0f));
}

// sightOf takes a spot of the image, rightwards and upwards from -1 to 1, and the pixel that it lies in.
Sight sightOf(uvec2 pixel, vec2 spot) {
    uint projection = job.lens.projection;
    vec2 angle = spot * job.lens.angles;
    if (projection == EQUIRECT) {
        return roundSight(inLens(vec3(sin(angle.x) * cos(angle.y), sin(angle.y), cos(angle.x) * cos(angle.y))));
    }
    if (projection == CYLINDER) return roundSight(inLens(vec3(sin(angle.x), angle.y, cos(angle.x))));
    if (projection == CUBEMAP) return roundSight(inLens(cubeDirection(pixel, spot)));
    if (projection == DOME) return domeSight(pixel, spot);
    if (projection == WALL) return wallSight(spot);
    return Sight(true, inLens(vec3(projection == PERSPECTIVE ? spot : vec2(0.0f), 1.0f)), normalize(job.lens.right));
}

bool isRound() { return job.lens.projection > ORTHOGRAPHIC; }

// cameraRay goes through a place within a pixel, from a place on the lens. Both, and dither, run from 0 to 1.
APART bool cameraRay(uvec2 pixel, vec2 within, vec2 onLens, float dither, OUT(Ray) ray) {
    vec2 place = (vec2(pixel) + within) / vec2(float(job.lens.width), float(job.lens.height));
    vec2 spot = vec2(2.0f * place.x - 1.0f, 1.0f - 2.0f * place.y);
    Sight sight = sightOf(pixel, spot);
    vec3 direction = sight.target;
    vec3 eye = job.lens.shift * sight.baseline;
    if (job.lens.aperture > 0.0f) {
        eye += job.lens.aperture * about(isRound() ? normalize(direction) : job.lens.forward, vec3(disc(onLens), 0.0f));
    }
    if (job.lens.focus > 0.0f) direction -= eye / job.lens.focus;
    float scale = exp2(DETAIL_BAND * (2.0f * dither - 1.0f));
    ray = Ray(vec3(0.0f), eye, normalize(direction), 0.0f, scale * job.lens.footprint, scale * job.lens.spread, 0.0f);
    if (job.lens.projection == ORTHOGRAPHIC) {
        // The ray is given where it passes the plane of the origin, and starts back at the camera.
        float back = dot(job.lens.eye, job.lens.forward);
        ray.offset = inLens(vec3(spot, 0.0f));
        if (job.lens.focus > 0.0f) ray.offset += eye * (1.0f + back / job.lens.focus);
        ray.start = back * length(direction);
    }
    return sight.shown;
}

// confusion returns how many pixels wide the lens smears a point at t along a camera ray.
float confusion(IN(Ray) ray, float t) {
    if (job.lens.aperture == 0.0f) return 0.0f;
    return 2.0f * job.lens.aperture * abs(1.0f - (t - ray.start) / job.lens.focus) / max(footprintAt(t), 1e-6f);
}
