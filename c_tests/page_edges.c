/* Buffers of exactly the needed size, next to an unmapped page on either side. */

#include "check.h"

enum { FENCE = 1 << 16, ROOM = 1 << 17 };

#ifdef _WIN32
#include <windows.h>

static uint8_t *fenced(void) {
    uint8_t *start = VirtualAlloc(NULL, ROOM + 2 * FENCE, MEM_RESERVE, PAGE_NOACCESS);
    CHECK(start && VirtualAlloc(start + FENCE, ROOM, MEM_COMMIT, PAGE_READWRITE));
    return start + FENCE;
}
#else
#include <sys/mman.h>

static uint8_t *fenced(void) {
    uint8_t *start = mmap(NULL, ROOM + 2 * FENCE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(start != MAP_FAILED && !mprotect(start + FENCE, ROOM, PROT_READ | PROT_WRITE));
    return start + FENCE;
}
#endif

static uint8_t *plain_room, *packed_room;

static void code_bytes(const dynhuff_options *options, size_t size, int at_end) {
    size_t packed_size, written;
    uint8_t *original = sample(size, 3), *expected = compressed(options, original, size, &packed_size);
    uint8_t *plain = memcpy(plain_room + at_end * (ROOM - size), original, size);
    uint8_t *packed = packed_room + at_end * (ROOM - packed_size);
    OK(dynhuff_compress(options, plain, size, packed, packed_size, &written));
    CHECK(!memcmp(packed, expected, packed_size));
    OK(dynhuff_decompress(options, packed, packed_size, memset(plain, 0, size), size, &written));
    CHECK(!memcmp(plain, original, size));

    /* A cut input ends at the page too, and the decoder wants more of it. */
    packed = memcpy(packed_room + ROOM - packed_size / 2, expected, packed_size / 2);
    CHECK(dynhuff_decompress(options, packed, packed_size / 2, plain, size, &written) < 0 ||
          written < size || size == 0);
    free(original);
    free(expected);
}

static void code_letters(size_t count) {
    uint32_t *letters = (uint32_t *)(plain_room + ROOM) - count;
    uint64_t bits = 0, position = 0;
    size_t done;
    dynhuff_coder *coder;
    for (size_t i = 0; i < count; i++) {
        letters[i] = (uint32_t)(i * i % 1000);
    }
    OK(dynhuff_initialize(1000, NULL, &coder));
    OK(dynhuff_encode_letters(coder, letters, count, packed_room, ROOM, &bits, &done));
    size_t size = (bits + 7) / 8;
    uint8_t *packed = packed_room + ROOM - size;
    OK(dynhuff_reset(coder));
    OK(dynhuff_encode_letters(coder, letters, count, packed, size, &position, &done));
    OK(dynhuff_reset(coder));
    position = 0;
    OK(dynhuff_decode_letters(coder, packed, bits, &position, letters, count, &done));
    CHECK(position == bits);
    dynhuff_free(coder);
}

int main(void) {
    const size_t sizes[] = {0, 1, 7, 100, 2047, 2048, 20001, 20002, 20003, 20004, 70000};
    plain_room = fenced();
    packed_room = fenced();
    for (int which = 0; which < VARIANTS; which++) {
        dynhuff_options *options = variant(which);
        for (size_t i = 0; i < 2 * COUNT(sizes); i++) {
            code_bytes(options, sizes[i / 2], i % 2);
        }
        dynhuff_options_free(options);
    }
    for (size_t count = 0; count < 20; count++) {
        code_letters(count);
    }
    return 0;
}
