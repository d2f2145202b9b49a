/* What the C tests share. Include it first. */

#define _GNU_SOURCE

#include <dynhuff.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>

/* So that a test prints the same bytes as elsewhere. */
__attribute__((constructor)) static void print_plain_line_ends(void) { _setmode(1, _O_BINARY); }
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition, "false"))
#define EXPECT(wanted, call) expect(wanted, call, __FILE__, __LINE__, #call)
#define OK(call) EXPECT(DYNHUFF_OK, call)

static inline void fail(const char *file, int line, const char *what, const char *outcome) {
    fprintf(stderr, "%s:%d: %s: %s\n", file, line, what, outcome);
    exit(EXIT_FAILURE);
}

static inline void expect(dynhuff_status wanted, dynhuff_status status, const char *file, int line,
                          const char *call) {
    if (status != wanted) {
        fail(file, line, call, dynhuff_status_message(status));
    }
}

/* The same bytes on every run: small ones are commoner. The caller frees them. */
static inline uint8_t *sample(size_t size, uint32_t seed) {
    uint8_t *bytes = (uint8_t *)malloc(size + 1);
    for (size_t i = 0; i < size; i++) {
        seed = seed * 1664525 + 1013904223;
        bytes[i] = (uint8_t)((seed >> 24) >> (seed >> 16) % 7);
    }
    return bytes;
}

/* One of each engine and each kind of container. */
enum {
    VITTER, FGK_BUFFERED, WIDE, BEST_PRIMED, PORTABLE, PERIODIC, CONTEXTS, RAW, LEGACY, DOT_V,
    REPEATS, LITTLE_MEMORY, DICTIONARY, VARIANTS
};

static inline dynhuff_options *variant(int which) {
    dynhuff_options *options;
    dynhuff_dictionary *dictionary;
    uint64_t weights[256] = {90, 50, 0, 7};
    OK(dynhuff_options_new(&options));
    switch (which) {
    case FGK_BUFFERED:
        OK(dynhuff_options_set_algorithm(options, DYNHUFF_ALGORITHM_FGK));
        OK(dynhuff_options_set_update_every(options, 4));
        break;
    case WIDE: OK(dynhuff_options_set_arity(options, 8)); break;
    case BEST_PRIMED:
        OK(dynhuff_options_set_best(options));
        OK(dynhuff_options_set_weights(options, weights, COUNT(weights)));
        break;
    case PORTABLE: OK(dynhuff_options_set_simd(options, 0)); break;
    case PERIODIC: OK(dynhuff_options_set_algorithm(options, DYNHUFF_ALGORITHM_PERIODIC)); break;
    case CONTEXTS: OK(dynhuff_options_set_order(options, 2)); break;
    case RAW: OK(dynhuff_options_set_format(options, DYNHUFF_FORMAT_RAW)); break;
    case LEGACY: OK(dynhuff_options_set_format(options, DYNHUFF_FORMAT_FGK)); break;
    case DOT_V: OK(dynhuff_options_set_format(options, DYNHUFF_FORMAT_V)); break;
    case REPEATS: OK(dynhuff_options_set_repeats(options, 1)); break;
    case LITTLE_MEMORY:
        OK(dynhuff_options_set_best(options));
        OK(dynhuff_options_set_memory(options, 300000));
        break;
    case DICTIONARY:
        OK(dynhuff_dictionary_new("some words\nto start from\n", 25, &dictionary));
        OK(dynhuff_options_set_dictionary(options, dictionary));
        dynhuff_dictionary_free(dictionary);
        break;
    }
    return options;
}

/* The caller frees the result. */
static inline uint8_t *compressed(const dynhuff_options *options, const void *input, size_t size,
                                  size_t *result_size) {
    size_t bound;
    OK(dynhuff_compress_bound(options, size, &bound));
    uint8_t *result = (uint8_t *)malloc(bound);
    OK(dynhuff_compress(options, input, size, result, bound, result_size));
    return result;
}

/* Digits as text, for both callbacks. */
typedef struct {
    char digits[1024];
    size_t sent, received;
} wire;

static inline int to_wire(void *user, unsigned int digit) {
    wire *line = (wire *)user;
    line->digits[line->sent++] = (char)('0' + digit);
    line->digits[line->sent] = '\0';
    return 0;
}

static inline int from_wire(void *user) {
    wire *line = (wire *)user;
    return line->received < line->sent ? line->digits[line->received++] - '0' : DYNHUFF_RECEIVE_END;
}
