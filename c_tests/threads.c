/* Many threads, each with its own handles, all made from the same options and the same coder. */

#include "check.h"

#include <pthread.h>

enum { THREADS = 32, SIZE = 20000 };

static dynhuff_options *options[VARIANTS];
static dynhuff_coder *trained;
static uint8_t *original, *expected[VARIANTS];

/* Returns a handle, which so moves to the main thread. */
static void *work(void *argument) {
    uint32_t index = (uint32_t)(uintptr_t)argument, which = index % VARIANTS;
    uint8_t restored[SIZE];
    size_t size, written;
    uint8_t *packed = compressed(options[which], original, SIZE, &size);
    CHECK(!memcmp(packed, expected[which], size));
    OK(dynhuff_decompress(options[which], packed, size, restored, SIZE, &written));
    CHECK(!memcmp(restored, original, SIZE));
    free(packed);

    dynhuff_coder *coder;
    OK(dynhuff_clone(trained, &coder));
    for (uint32_t i = 0; i < index; i++) {
        OK(dynhuff_update(coder, 7));
    }
    return coder;
}

int main(void) {
    pthread_t threads[THREADS];
    size_t size;
    original = sample(SIZE, 5);
    for (int which = 0; which < VARIANTS; which++) {
        options[which] = variant(which);
        expected[which] = compressed(options[which], original, SIZE, &size);
    }
    OK(dynhuff_initialize(26, NULL, &trained));
    OK(dynhuff_update(trained, 7));

    for (uintptr_t i = 0; i < THREADS; i++) {
        CHECK(!pthread_create(&threads[i], NULL, work, (void *)i));
    }
    for (uint64_t i = 0; i < THREADS; i++) {
        void *coder;
        uint64_t weight;
        CHECK(!pthread_join(threads[i], &coder));
        OK(dynhuff_weight(coder, 7, &weight));
        CHECK(weight == 1 + i);
        dynhuff_free(coder);
    }

    for (int which = 0; which < VARIANTS; which++) {
        dynhuff_options_free(options[which]);
        free(expected[which]);
    }
    dynhuff_free(trained);
    free(original);
    return 0;
}
