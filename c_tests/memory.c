/* Measures the real heap of streams under a limit, by standing in for glibc's allocator. */

#include "check.h"

#include <malloc.h>

void *__libc_malloc(size_t);
void *__libc_memalign(size_t, size_t);
void __libc_free(void *);

static size_t in_use, peak, requests;

/* Each block also takes a word for its size. */
static void *counted(void *memory) {
    requests++;
    in_use += malloc_usable_size(memory) + sizeof(size_t);
    peak = in_use > peak ? in_use : peak;
    return memory;
}

void *malloc(size_t size) { return counted(__libc_malloc(size)); }

void *calloc(size_t count, size_t size) {
    return memset(counted(__libc_malloc(count * size)), 0, count * size);
}

int posix_memalign(void **memory, size_t alignment, size_t size) {
    *memory = counted(__libc_memalign(alignment, size));
    return 0;
}

void free(void *memory) {
    in_use -= memory ? malloc_usable_size(memory) + sizeof(size_t) : 0;
    __libc_free(memory);
}

/* This is the worst case, where the old and the new block are both in use. */
void *realloc(void *old, size_t size) {
    void *memory = malloc(size);
    size_t old_size = malloc_usable_size(old);
    if (old) {
        memcpy(memory, old, old_size < size ? old_size : size);
    }
    free(old);
    return memory;
}

enum { SIZE = 300000 };
static uint8_t original[SIZE], packed[2 * SIZE], restored[SIZE];

/* Lines of a log, then noise, then skewed bytes. */
static void make_input(void) {
    uint8_t *skewed = sample(SIZE, 1);
    memcpy(original, skewed, SIZE);
    free(skewed);
    size_t size = 0;
    for (unsigned line = 0; size < SIZE / 3; line++) {
        size += (size_t)sprintf((char *)original + size, "%u GET /page/%u ok\n", line, line * line % 97);
    }
    for (uint32_t seed = 1; size < 2 * SIZE / 3; size++) {
        seed = seed * 1664525 + 1013904223;
        original[size] = (uint8_t)(seed >> 24);
    }
}

/* Pieces of many sizes, with a flush after each of the short ones. Returns the frame's size. */
static size_t encode(const dynhuff_options *options, int can_flush) {
    dynhuff_encoder *encoder;
    dynhuff_input input = {original, 0, 0};
    dynhuff_output output = {packed, sizeof packed, 0};
    OK(dynhuff_encoder_new(options, &encoder));
    for (size_t piece = 1; input.size < SIZE; piece = piece * 3 % 100003) {
        input.size = input.size + piece < SIZE ? input.size + piece : SIZE;
        OK(dynhuff_encoder_encode(encoder, &input, &output));
        if (can_flush && piece < 30000) {
            OK(dynhuff_encoder_flush(encoder, &output));
        }
    }
    OK(dynhuff_encoder_finish(encoder, &output));
    dynhuff_encoder_free(encoder);
    return output.position;
}

/* Both buffers come in small pieces, so the decoder has to hold whole blocks. */
static void decode(const dynhuff_options *options, size_t size) {
    dynhuff_decoder *decoder;
    dynhuff_input input = {packed, 0, 0};
    dynhuff_output output = {restored, 0, 0};
    OK(dynhuff_decoder_new(options, &decoder));
    OK(dynhuff_decoder_set_length(decoder, SIZE));
    while (input.position < size || output.position < SIZE) {
        input.size = input.size + 333 < size ? input.size + 333 : size;
        output.size = output.size + 777 < SIZE ? output.size + 777 : SIZE;
        CHECK(dynhuff_decoder_decode(decoder, &input, &output) >= 0);
    }
    OK(dynhuff_decoder_finish(decoder, &output));
    CHECK(!memcmp(restored, original, SIZE));
    dynhuff_decoder_free(decoder);
}

static void stays_within(dynhuff_options *options, int can_flush) {
    const size_t limits[] = {32 << 10, 50000, 96 << 10, 256 << 10, 511 << 10, 512 << 10, 3 << 20};
    for (size_t i = 0; i < COUNT(limits); i++) {
        OK(dynhuff_options_set_memory(options, limits[i]));
        size_t before = peak = in_use;
        decode(options, encode(options, can_flush));
        CHECK(peak - before <= limits[i] && in_use == before);
    }
    dynhuff_options_free(options);
}

/* To learn takes an allocation whenever the contexts have doubled. A copy takes a fixed few. */
static void a_dictionary_is_learned_once(void) {
    dynhuff_dictionary *dictionary;
    dynhuff_encoder *encoder;
    dynhuff_options *options = variant(CONTEXTS);
    OK(dynhuff_dictionary_new(original, SIZE, &dictionary));
    OK(dynhuff_options_set_dictionary(options, dictionary));
    dynhuff_dictionary_free(dictionary);
    for (int stream = 0; stream < 3; stream++) {
        requests = 0;
        OK(dynhuff_encoder_new(options, &encoder));
        CHECK(stream == 0 ? requests > 20 : requests < 10);
        dynhuff_encoder_free(encoder);
    }
    dynhuff_options_free(options);
}

int main(void) {
    make_input();
    for (int which = 0; which < VARIANTS; which++) {
        /* A dictionary's learned state is shared, and the legacy formats need more calls. */
        if (which != DICTIONARY && which != LEGACY && which != DOT_V) {
            stays_within(variant(which), which != RAW);
        }
    }
    for (uint32_t order = 0; order <= 3; order++) {
        dynhuff_options *options = variant(REPEATS);
        OK(dynhuff_options_set_order(options, order));
        stays_within(options, 1);
    }
    dynhuff_options *heaviest = variant(BEST_PRIMED);
    uint64_t weights[256];
    for (size_t letter = 0; letter < COUNT(weights); letter++) {
        weights[letter] = 1 + letter % 3;
    }
    OK(dynhuff_options_set_weights(heaviest, weights, COUNT(weights)));
    OK(dynhuff_options_set_update_every(heaviest, 2));
    stays_within(heaviest, 1);
    a_dictionary_is_learned_once();
    return 0;
}
