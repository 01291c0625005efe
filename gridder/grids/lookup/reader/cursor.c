#include "layout.h"

/* Reading the parts of a file in turn, and never past its end. */

/* What is left to read. After one failure, `next` is NULL and every later read fails. */
typedef struct {
    const unsigned char *next;
    size_t left;
} cursor;

static const void *take(cursor *from, uint64_t count, size_t size) {
    const unsigned char *start = from->next;
    if (!start || count > from->left / size) return from->next = NULL;
    from->next += count * size;
    from->left -= count * size;
    return start;
}

/* The casts let g++ compile this file too. */
#define TAKE(from, count, type) ((const type *)take(from, count, sizeof(type)))

static size_t take_count(cursor *from, size_t least, size_t most) {
    const uint64_t *count = TAKE(from, 1, uint64_t);
    if (count && *count >= least && *count <= most) return (size_t)*count;
    from->next = NULL;
    return 0;
}

static const char *take_text(cursor *from) {
    size_t size = take_count(from, 8, from->left);
    const char *text = TAKE(from, size, char);
    if (text && size % 8 == 0 && text[size - 1] == '\0') return text;
    from->next = NULL;
    return NULL;
}
