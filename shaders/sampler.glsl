// Low-discrepancy samples: Sobol's first two dimensions, scrambled and shuffled by hashes (Burley 2020). Neighbouring
// pixels take neighbouring runs of one sequence, so their errors tend to cancel (Ahmed and Wonka 2020).

const uint FOR_PIXEL = 1u;
const uint FOR_DETAIL = 2u;
const uint FOR_OCCLUSION = 3u;
const uint FOR_SHADOW = 4u;
const uint FOR_REACH = 5u;
const uint FOR_LENS = 6u;

struct Sampler {
    uint rank;  // of the pixel along the Morton curve of its square of 64 × 64
    uint seed;
};

uint spreadBits(uint x) {
    x = (x | x << 4) & 0x0f0fu;
    x = (x | x << 2) & 0x3333u;
    return (x | x << 1) & 0x5555u;
}

Sampler samplerFor(uvec2 pixel) {
    uint seed = scatter(scatter(job.seed + (pixel.x >> 6)) + (pixel.y >> 6));
    return Sampler(spreadBits(pixel.x & 63u) | spreadBits(pixel.y & 63u) << 1, seed);
}

// permute changes each bit by the bits below it only: Owen's scrambling, on reversed digits.
AnyWords permute(AnyWords x, AnyWords seed) {
    x += seed;
    x ^= x * 0x9e3779b6u;
    x *= (seed >> 15) | 1u;
    x ^= x * 0x85ebca6au;
    return x ^ x * 0xc2b2ae34u;
}

// sobol returns the two coordinates of a point, as fractions of 2^24.
void sobol(AnyWords index, AnyWords seed, OUT(AnyWords) x, OUT(AnyWords) y) {
    x = bitfieldReverse(permute(bitfieldReverse(index), seed));
    // The second dimension is the index times Pascal's triangle, modulo 2.
    y = x ^ (x & 0xaaaaaaaau) >> 1;
    y ^= (y & 0xccccccccu) >> 2;
    y ^= (y & 0xf0f0f0f0u) >> 4;
    y ^= (y & 0xff00ff00u) >> 8;
    y ^= y >> 16;
    x = bitfieldReverse(permute(x, seed * 0x2c1b3c6du + 1u)) >> 8;
    y = bitfieldReverse(permute(y, seed * 0x297a2d39u + 2u)) >> 8;
}

const float SOBOL_UNIT = 1.0f / 16777216.0f;

uint seedFor(IN(Sampler) source, uint purpose) { return scatter(source.seed + purpose); }

// runOf returns where the run of a pixel that has count points begins.
uint runOf(IN(Sampler) source, uint count) { return source.rank << (count > 1u ? uint(findMSB(count - 1u)) + 1u : 0u); }

// samplePair returns one of the count points that a pixel has for a purpose, in the unit square.
vec2 samplePair(IN(Sampler) source, uint purpose, uint index, uint count) {
    uint x, y;
    sobol(runOf(source, count) | index, seedFor(source, purpose), x, y);
    return vec2(float(x), float(y)) * SOBOL_UNIT;
}

// disc maps the unit square to the unit disc, keeping area.
vec2 disc(vec2 u) { return sqrt(u.x) * vec2(cos(2.0f * PI * u.y), sin(2.0f * PI * u.y)); }
