/* The benchmark's loops for dynhuff_inline.h, with the callbacks of benches/peers/letter_coders.rs. */

#include <dynhuff_inline.h>
#include <stdlib.h>

typedef struct {
    uint8_t *bytes;
    size_t size, position;
    uint32_t unfinished;
} wire;

static int transmit(void *user, unsigned int bit) {
    wire *line = user;
    if (line->position / 8 >= line->size) {
        abort();
    }
    line->unfinished = line->unfinished << 1 | bit;
    line->bytes[line->position / 8] = (uint8_t)(line->unfinished << (7 - line->position % 8));
    line->position++;
    return 0;
}

static int receive(void *user) {
    wire *line = user;
    size_t position = line->position++;
    if (position / 8 >= line->size) {
        abort();
    }
    return line->bytes[position / 8] >> (7 - position % 8) & 1;
}

/* Returns the number of bits. */
size_t encode(dynhuff_coder *coder, const uint32_t *letters, size_t count, uint8_t *bytes,
              size_t size) {
    wire line = {bytes, size, 0, 0};
    for (size_t i = 0; i < count; i++) {
        if (dynhuff_encode_and_update(coder, letters[i], transmit, &line)) {
            abort();
        }
    }
    return line.position;
}

void decode(dynhuff_coder *coder, uint32_t *letters, size_t count, uint8_t *bytes, size_t size) {
    wire line = {bytes, size, 0, 0};
    for (size_t i = 0; i < count; i++) {
        if (dynhuff_decode_and_update(coder, receive, &line, &letters[i])) {
            abort();
        }
    }
}
