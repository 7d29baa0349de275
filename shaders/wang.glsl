// The tiling recipe: each edge of the grid has one of two colours, by a hash, and its four edges name a tile.

// wangTile returns west | east << 1 | south << 2 | north << 3.
uint wangTile(uint seed, ivec2 at) {
    uint here = scatter(seed + uint(at.x));
    uint next = scatter(seed + uint(at.x + 1));
    uint own = scatter(here + uint(at.y));
    uint east = scatter(next + uint(at.y)) & 1u;
    uint north = scatter(here + uint(at.y + 1)) & 2u;
    return (own & 1u) | east << 1 | (own & 2u) << 1 | north << 2;
}
