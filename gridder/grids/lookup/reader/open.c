#include "open_map.c"

/* Opening. A right checksum proves nothing of a file's author, so every count and offset is checked too. */

enum { MAGIC_SIZE = 8, CHECKED_FROM = 16, TRAILER_SIZE = 8 };

/* The room in the basis that the axis needs at most, or more than there is if a panel is not valid. */
static size_t axis_room(const axis_record *axis) {
    size_t room = 0;
    for (size_t i = 0; i < axis->count; i++) {
        const panel *p = &axis->panels[i];
        int valid = is_finite(p->low) && is_finite(p->high) && is_finite(p->anchor) && is_finite(p->first) &&
                    is_finite(p->slope) && p->low <= p->high && (i == 0 || p[-1].high <= p->low) &&
                    p->scale <= SQUARE_ROOT && p->count >= 1 && p->count <= BASIS_SIZE;
        if (!valid) return BASIS_SIZE + 1;
        if (padded(p->count) > room) room = padded(p->count);
    }
    return room;
}

static int read_description(gridder_grid *grid, uint32_t version, cursor *from) {
    const double *tolerance;
    size_t room = 0;

    grid->axis_count = take_count(from, 1, version > 2 ? (size_t)MAX_AXES : (size_t)FEW_AXES);
    grid->invariant_count = take_count(from, 0, MAX_INVARIANTS);
    grid->integral_count = take_count(from, 1, from->left / record_size(1));
    grid->order_count = take_count(from, 1, from->left / sizeof(entry));
    grid->inversion = (int)take_count(from, NO_INVERSE, version > 2 ? BY_NEWTON : BY_FORMULA);
    grid->tiles.rows = version > 1 ? take_count(from, 1, 2) : 1;
    grid->tiles.factors = grid->axis_count > FEW_AXES ? 3 : 1;
    tolerance = TAKE(from, 1, double);
    grid->orders = TAKE(from, grid->order_count, int64_t);
    if (!from->next || grid->order_count > from->left / sizeof(entry) / grid->integral_count)
        return GRIDDER_CORRUPT;
    grid->tolerance = *tolerance;
    for (size_t i = 0; i < grid->order_count; i++)
        if (grid->orders[i] < INT_MIN || grid->orders[i] > INT_MAX) return GRIDDER_CORRUPT;

    grid->integral_names = (const char **)calloc(grid->integral_count, sizeof *grid->integral_names);
    if (!grid->integral_names) return GRIDDER_NO_MEMORY;
    grid->origin = take_text(from);
    for (size_t i = 0; i < grid->axis_count; i++) grid->axes[i].name = take_text(from);
    for (size_t i = 0; i < grid->invariant_count; i++) grid->invariant_names[i] = take_text(from);
    for (size_t i = 0; i < grid->integral_count; i++) grid->integral_names[i] = take_text(from);

    grid->patch_count = 1;
    for (size_t i = 0; i < grid->axis_count; i++) {
        axis_record *axis = &grid->axes[i];
        axis->count = take_count(from, 1, from->left / sizeof(extent) / grid->patch_count);
        axis->panels = TAKE(from, axis->count, panel);
        if (!from->next || (room += axis->room = axis_room(axis)) > BASIS_SIZE) return GRIDDER_CORRUPT;
        grid->patch_count *= axis->count;
        axis->low = axis->panels[0].low;
        axis->high = axis->panels[axis->count - 1].high;
    }
    if (grid->axis_count > FEW_AXES) {
        grid->letter_count = take_count(from, 0, MAX_LETTERS);
        take_formula(from, grid->axis_count, grid->letter_count, &grid->letters);
    }
    return version > 2 ? read_map(grid, from) : read_ratios(grid, from);
}

typedef struct {
    size_t length; /* of the basis that a lookup fills */
    size_t cells;
} patch_shape;

static patch_shape shape_of(const gridder_grid *grid, size_t patch) {
    patch_shape shape = {0, (size_t)grid->has_levels};
    for (size_t i = grid->axis_count; i-- > 0; patch /= grid->axes[i].count) {
        size_t count = grid->axes[i].panels[patch % grid->axes[i].count].count;
        shape.length += padded(count);
        shape.cells *= count > 1 ? cells_along(grid->axis_count) : 1;
    }
    return shape;
}

static int within_basis(const uint8_t *at, tiling tiles, size_t length) {
    for (size_t i = 0; i < tiles.factors; i++)
        if (at[2 + i] >= length) return 0;
    return (size_t)at[0] + LANES <= length && at[1] + tiles.rows <= length;
}

static int patch_is_valid(const gridder_grid *grid, const unsigned char *patch, size_t size, patch_shape shape) {
    const tiling tiles = grid->tiles;
    size_t series_count = 2 * size_of(grid), terms = tiles.rows * LANES;
    cursor from = {patch, size};
    const entry *entries = TAKE(&from, series_count + 1, entry);
    if (!take(&from, grid->integral_count, record_size(grid->axis_count))) return 0;
    if (!TAKE(&from, (uint64_t)shape.cells * grid->integral_count, uint8_t)) return 0;
    if (entries[0].wide != (size - from.left + 7) / 8 * 8 || entries[series_count].wide != size) return 0;
    for (const entry *e = entries; e < entries + series_count; e++) {
        size_t at = e->wide, end = e[1].wide;
        if (at > e->narrow || e->narrow > end || end > size) return 0;
        if (end % 8 || (e->narrow - at) % wide_size(tiles)) return 0;
        for (; at < e->narrow; at += wide_size(tiles))
            if (!within_basis(patch + at + terms * sizeof(double), tiles, shape.length)) return 0;
        for (; at + narrow_size(tiles) <= end; at += narrow_size(tiles))
            if (!within_basis(patch + at + terms * sizeof(float), tiles, shape.length)) return 0;
    }
    return 1;
}

/* Whether an extent lies from `begin` to `end`, and in bytes that are still unclaimed, which it then claims. */
static int claims(extent part, size_t begin, size_t end, size_t *unclaimed) {
    if (part.offset < begin || part.offset > end || part.offset % 8 || part.size > *unclaimed ||
        part.size > end - part.offset)
        return 0;
    *unclaimed -= (size_t)part.size;
    return 1;
}

static int pieces_are_valid(const gridder_grid *grid, const unsigned char *patch, size_t size, patch_shape shape) {
    cursor from = {patch, size};
    size_t count = take_count(&from, 1, size), unclaimed = size;
    const piece *pieces = TAKE(&from, count, piece);
    for (size_t i = 0; from.next && i < count; i++) {
        extent own = pieces[i].bytes;
        for (size_t k = 0; k < grid->axis_count; k++)
            if (pieces[i].chosen[k] >= grid->axis_count + grid->letter_count) return 0;
        if (!claims(own, 0, size, &unclaimed) || !patch_is_valid(grid, patch + own.offset, (size_t)own.size, shape))
            return 0;
    }
    return from.next != NULL;
}

/* The patches lie between the description and the table of their extents, which ends the file. */
static int read_patches(gridder_grid *grid, const cursor *rest) {
    size_t begin = (size_t)(rest->next - grid->bytes), end, unclaimed;
    if (grid->patch_count > rest->left / sizeof(extent)) return GRIDDER_CORRUPT;
    unclaimed = rest->left - grid->patch_count * sizeof(extent);
    end = begin + unclaimed;
    grid->patches = (const extent *)(grid->bytes + end);
    for (size_t i = 0; i < grid->patch_count; i++) {
        extent patch = grid->patches[i];
        if (!claims(patch, begin, end, &unclaimed) ||
            !(grid->axis_count > FEW_AXES ? pieces_are_valid : patch_is_valid)(grid, grid->bytes + patch.offset,
                                                                               (size_t)patch.size, shape_of(grid, i)))
            return GRIDDER_CORRUPT;
    }
    return GRIDDER_OK;
}

/* The CRC-32 of zlib, eight bytes at a time. The size is a multiple of 8. */
static uint32_t checksum(const unsigned char *bytes, size_t size) {
    uint32_t table[8][256], crc = UINT32_MAX;
    for (uint32_t i = 0; i < 256; i++) {
        uint32_t remainder = i;
        for (int slice = 0; slice < 8; slice++) {
            for (int bit = 0; bit < 8; bit++)
                remainder = (remainder >> 1) ^ (remainder & 1 ? 0xedb88320u : 0);
            table[slice][i] = remainder;
        }
    }
    for (size_t at = 0; at < size; at += 8) {
        uint64_t word;
        memcpy(&word, bytes + at, sizeof word);
        word ^= crc;
        crc = table[7][word & 255] ^ table[6][word >> 8 & 255] ^ table[5][word >> 16 & 255] ^
              table[4][word >> 24 & 255] ^ table[3][word >> 32 & 255] ^ table[2][word >> 40 & 255] ^
              table[1][word >> 48 & 255] ^ table[0][word >> 56];
    }
    return ~crc;
}

static int read_file(gridder_grid *grid) {
    const uint16_t one = 1;
    uint32_t version, stored_checksum;
    uint64_t stated_size;
    cursor from;
    int status;

    if (memcmp(grid->bytes, "\x89GRIDDER", grid->size < MAGIC_SIZE ? grid->size : MAGIC_SIZE))
        return GRIDDER_FOREIGN_FILE;
    if (!*(const unsigned char *)&one) return GRIDDER_BIG_ENDIAN;
    if (grid->size < CHECKED_FROM) return GRIDDER_TRUNCATED;
    memcpy(&version, grid->bytes + MAGIC_SIZE, sizeof version);
    memcpy(&stored_checksum, grid->bytes + MAGIC_SIZE + sizeof version, sizeof stored_checksum);
    if (version < 1 || version > FORMAT) return version ? GRIDDER_NEWER_FORMAT : GRIDDER_CORRUPT;
    grid->has_levels = version > 1;
    grid->has_vectors = PROCESSOR_HAS_VECTORS();
    if (grid->size < CHECKED_FROM + TRAILER_SIZE || grid->size % 8) return GRIDDER_TRUNCATED;
    memcpy(&stated_size, grid->bytes + grid->size - TRAILER_SIZE, sizeof stated_size);
    if (stated_size != grid->size) return GRIDDER_TRUNCATED;
    if (checksum(grid->bytes + CHECKED_FROM, grid->size - CHECKED_FROM) != stored_checksum)
        return GRIDDER_CORRUPT;

    from.next = grid->bytes + CHECKED_FROM;
    from.left = grid->size - CHECKED_FROM - TRAILER_SIZE;
    status = read_description(grid, version, &from);
    return status ? status : read_patches(grid, &from);
}

static int map_file(const char *path, gridder_grid *grid) {
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    int status = GRIDDER_CANNOT_READ, file = open(path, O_RDONLY | O_NONBLOCK), cause;
    struct stat facts;
    if (file < 0) return status;
    if (fstat(file, &facts) != 0) {
        status = GRIDDER_CANNOT_READ;
    } else if (!S_ISREG(facts.st_mode) || facts.st_size == 0) {
        status = S_ISREG(facts.st_mode) ? GRIDDER_TRUNCATED : GRIDDER_FOREIGN_FILE;
    } else if ((uintmax_t)facts.st_size > SIZE_MAX / 2) {
        status = GRIDDER_NO_MEMORY;
    } else {
        void *mapped = mmap(NULL, (size_t)facts.st_size, PROT_READ, MAP_SHARED, file, 0);
        if (mapped != MAP_FAILED) {
            grid->bytes = (const unsigned char *)mapped;
            grid->size = (size_t)facts.st_size;
            status = GRIDDER_OK;
        }
    }
    cause = errno;
    close(file);
    errno = cause;
    return status;
}

int gridder_open_with_policy(const char *path, int policy, gridder_grid **grid) {
    gridder_grid *opened;
    int status;
    if (grid) *grid = NULL;
    if (!path || !grid || policy < GRIDDER_POLICY_ERROR || policy > GRIDDER_POLICY_NEAREST)
        return GRIDDER_BAD_ARGUMENT;
    opened = (gridder_grid *)calloc(1, sizeof *opened);
    if (!opened) return GRIDDER_NO_MEMORY;
    opened->policy = policy;
    status = map_file(path, opened);
    if (!status) status = read_file(opened);
    if (status) {
        int cause = errno;
        gridder_close(opened);
        errno = cause;
    } else {
        *grid = opened;
    }
    return status;
}

int gridder_open(const char *path, gridder_grid **grid) {
    return gridder_open_with_policy(path, GRIDDER_POLICY_ERROR, grid);
}

void gridder_close(gridder_grid *grid) {
    if (!grid) return;
    if (grid->bytes) munmap((void *)(uintptr_t)grid->bytes, grid->size);
    free(grid->integral_names);
    free(grid->forward.owned);
    free(grid->inverse.owned);
    free(grid);
}
