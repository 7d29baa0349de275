// Traces the atoms of one block, and finds their colour.

// How much darker or lighter a molecule may be than its colour.
const float MOLECULE_SHADE = 0.2f;
// At the most, a lump has this share in the normal, and rays start this many Å from the atom.
const float LUMP_SHARE = 0.85f;
const float LUMP_LIFT = 3.0f;

// The plain styles show what they measure, with nothing added for the eye.
bool isPlain() { return job.look.style == STYLE_OCCLUSION || job.look.style == STYLE_FLAT; }

float decode(uint encoded) {
    float v = float(encoded & 0xffu) / 255.0f;
    return v <= 0.04045f ? v / 12.92f : pow((v + 0.055f) / 1.055f, 2.4f);
}

vec3 linearOf(uint color) { return vec3(decode(color), decode(color >> 8), decode(color >> 16)); }

// atomColor lets differences between atoms, and then between molecules, fade as each gets smaller than a pixel.
// The shade of a molecule follows from the way it faces, so it is the same however the molecule came to be there.
vec3 atomColor(IN(Paint) paint, vec3 facing, float footprint) {
    vec3 own = linearOf(paint.color);
    if (isPlain()) return own;
    if (job.look.style == STYLE_SHADED) own *= 1.0f + SHADE_STEP * (float(paint.blurred >> 24) - 128.0f);
    vec3 color = mix(own, linearOf(paint.blurred), smoothstep(0.8f, 3.0f, footprint));
    float shade = sin(31.0f * facing.y + 47.0f * facing.z) * (1.0f - smoothstep(15.0f, 40.0f, footprint));
    return min(color * (1.0f + MOLECULE_SHADE * shade), 1.0f);
}

// shadeAsLump lets the form of a molecule take over from that of its atoms as they shrink to a pixel. Their normals
// and the crevices between them would then only add speckle and gloom. Rays leave from a little towards the camera,
// which is the one direction known to be free.
void shadeAsLump(INOUT(Hit) hit, vec3 outward, vec3 view) {
    float share = LUMP_SHARE * smoothstep(0.15f, 2.0f, footprintAt(hit.t));
    if (job.look.style == STYLE_ILLUSTRATIVE) share = max(share, 0.5f * LUMP_SHARE);
    outward += max(0.2f - dot(outward, view), 0.0f) * view;
    hit.normal = normalize(mix(hit.normal, outward, share));
    hit.offset += LUMP_LIFT * share * view;
}

void describeAtom(IN(Probe) probe, IN(Contact) contact, IN(Local) local, INOUT(Hit) hit) {
    Instance instance = probe.block.instances.at[contact.instance];
    Shape shape = job.shapes.at[instance.shape];
    Atom atom = shape.atoms.at[contact.atom];
    vec3 centre = instance.pose.position + turn(instance.pose.rotation, atom.position);
    vec3 point = probe.origin + contact.t * probe.direction;
    if (contact.cap >= 0) {
        vec3 seen = probe.pose.position + turn(probe.pose.rotation, point);
        settle(hit, local, point, cutNormal(uint(contact.cap), seen), 2.0f * CAP_SAG + 1e-6f * length(seen));
    } else {
        vec3 outward = normalize(point - centre);
        // A camera inside an atom sees its wall. The margin keeps rounding at an atom's rim from counting as that.
        vec3 normal = dot(outward, probe.direction) > 0.1f ? -outward : outward;
        settle(hit, local, centre + atom.radius * outward, turn(local.pose.rotation, normal), 0.0f);
        if (!isPlain()) {
            vec3 lump = turn(local.pose.rotation, turn(instance.pose.rotation, shape.paints.at[contact.atom].outward));
            shadeAsLump(hit, lump, -turn(local.pose.rotation, probe.direction));
        }
    }
    uint part = partOf(instance, contact.atom);
    vec3 facing = turn(local.pose.rotation, turn(instance.pose.rotation, shape.parts.at[part].facing));
    uint slices;
    hit.opacity = partOpacity(probe, instance, part, slices);
    hit.color = atomColor(shape.paints.at[contact.atom], facing, footprintAt(hit.t));
    hit.kind = HIT_ATOM;
    Part own = shape.parts.at[part];
    hit.species = own.species;
    hit.centre = probe.pose.position +
                 turn(probe.pose.rotation, instance.pose.position + turn(instance.pose.rotation, own.centre));
    hit.size = own.size;
}

// traceBlock looks along a span of the ray, in a block that exists up to the given footprint.
void traceBlock(IN(Ray) ray, IN(Local) local, vec2 span, IN(Block) block, UintArray bits, IN(Sieve) sieve, float limit,
                INOUT(Hit) hit) {
    if (block.handle == 0UL || span.x >= span.y) return;
    Probe probe =
        Probe(block, bits, local.origin + span.x * local.direction, local.direction,
              Pose(local.pose.rotation, local.anchor + local.pose.position), sieve, ray.threshold, ray.anyHit);
    Contact contact = Contact(span.y - span.x, 0u, 0u, -1);
    if (!queryBlock(probe, contact)) return;
    if (ray.anyHit) {
        stop(hit, HIT_ATOM);
        return;
    }
    hit.t = span.x + contact.t;
    hit.footprints = vec2(0.0f, limit);
    describeAtom(probe, contact, local, hit);
}
