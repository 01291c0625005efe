/* Feeds the reader files whose size and checksum are right, and uses those that it accepts.
 *
 * With -DLIBFUZZER it is a target for clang's -fsanitize=fuzzer. Otherwise it takes a good file and sets each
 * of its words in turn to awkward values. Files are on the heap, where the sanitizer sees their ends.
 */
#include "gridder.c"

#include <stdio.h>

static size_t accepted;
static volatile size_t sink;

static void use(const gridder_grid *grid) {
    double *out = malloc(2 * gridder_size(grid) * sizeof *out), point[MAX_AXES];
    double invariants[MAX_INVARIANTS] = {1.04, 0.52, -0.26};
    size_t last = gridder_size(grid) - 1;
    const char *name = gridder_integral_name(grid, gridder_integral_count(grid) - 1);
    for (size_t patch = 0; patch < grid->patch_count; patch++) {
        for (size_t i = grid->axis_count, rest = patch; i-- > 0; rest /= grid->axes[i].count) {
            const panel *p = &grid->axes[i].panels[rest % grid->axes[i].count];
            point[i] = p->low / 2 + p->high / 2;
            sink += strlen(gridder_axis_name(grid, i));
        }
        gridder_eval_point(grid, point, out);
        gridder_eval_subset(grid, point, 1, &last, out);
        gridder_error(grid, point, out);
    }
    gridder_eval_named(grid, point, name, out);
    gridder_eval(grid, -1e300, INFINITY, out);
    gridder_eval_invariants(grid, invariants, out);
    invariants[1] = 1e300;
    gridder_eval_invariants(grid, invariants, out);
    for (size_t i = 0; i < gridder_invariant_count(grid); i++)
        sink += strlen(gridder_invariant_name(grid, i));
    sink += strlen(gridder_origin(grid));
    free(out);
}

static void try_file(const unsigned char *bytes, size_t size) {
    gridder_grid *grid = calloc(1, sizeof *grid);
    grid->bytes = bytes;
    grid->size = size;
    grid->policy = GRIDDER_POLICY_NEAREST;
    if (read_file(grid) == GRIDDER_OK) {
        accepted++;
        use(grid);
        grid->has_vectors = 0;
        use(grid);
    }
    grid->bytes = NULL;
    gridder_close(grid);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint64_t whole = size < 32 ? size : size / 8 * 8;
    unsigned char *bytes = malloc(whole);
    memcpy(bytes, data, whole);
    if (whole >= 32) {
        uint32_t crc;
        memcpy(bytes + whole - TRAILER_SIZE, &whole, sizeof whole);
        crc = checksum(bytes + CHECKED_FROM, whole - CHECKED_FROM);
        memcpy(bytes + CHECKED_FROM - sizeof crc, &crc, sizeof crc);
    }
    try_file(bytes, whole);
    free(bytes);
    return 0;
}

#ifndef LIBFUZZER
int main(int count, char **arguments) {
    static uint32_t words[1 << 16];
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    size_t length, tried = 0;
    if (!file) return 1;
    length = fread(words, sizeof *words, sizeof words / sizeof *words, file);
    fclose(file);
    for (size_t i = 0; i < length; i++) {
        const uint32_t good = words[i];
        const uint32_t awkward[] = {0, good + 1, good + 40, good - 8, 0x7ff00000, UINT32_MAX};
        for (size_t k = 0; k < sizeof awkward / sizeof *awkward; k++, tried++) {
            words[i] = awkward[k];
            LLVMFuzzerTestOneInput((const uint8_t *)words, length * sizeof *words);
        }
        words[i] = good;
        LLVMFuzzerTestOneInput((const uint8_t *)words, i * sizeof *words + 1);
    }
    printf("%zu %zu\n", tried, accepted);
    return 0;
}
#endif
