/* Saving a coder, and restoring it. */

#include "check.h"

static void send(dynhuff_coder *coder, uint32_t letter, wire *line) {
    OK(dynhuff_encode_and_transmit(coder, letter, to_wire, line));
    OK(dynhuff_update(coder, letter));
}

static void a_restored_coder_goes_on(const dynhuff_options *options) {
    dynhuff_coder *coder, *restored;
    uint8_t *message = sample(6000, 1);
    OK(dynhuff_initialize(256, options, &coder));
    for (size_t i = 0; i < 3000; i++) {
        OK(dynhuff_update(coder, message[i]));
    }

    size_t needed, size;
    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_save(coder, NULL, 0, &needed));
    uint8_t *state = (uint8_t *)malloc(needed);
    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_save(coder, state, needed - 1, &size));
    CHECK(size == needed);
    OK(dynhuff_save(coder, state, needed, &size));
    CHECK(size == needed);

    uint32_t alphabet_size;
    OK(dynhuff_saved_alphabet_size(state, size, &alphabet_size));
    CHECK(alphabet_size == 256);
    EXPECT(DYNHUFF_ERROR_TRUNCATED, dynhuff_saved_alphabet_size(state, 9, &alphabet_size));
    OK(dynhuff_restore(state, size, &restored));
    for (size_t i = 3000; i < 6000; i++) {
        wire first = {"", 0, 0}, second = {"", 0, 0};
        send(coder, message[i], &first);
        send(restored, message[i], &second);
        CHECK(!strcmp(first.digits, second.digits));
    }
    dynhuff_free(restored);

    EXPECT(DYNHUFF_ERROR_TRUNCATED, dynhuff_restore(state, size - 1, &restored));
    CHECK(restored == NULL);
    state[size / 2] ^= 1;
    EXPECT(DYNHUFF_ERROR_CHECKSUM, dynhuff_restore(state, size, &restored));
    EXPECT(DYNHUFF_ERROR_UNKNOWN_FORMAT, dynhuff_restore(message, 100, &restored));

    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_save(NULL, state, needed, &size));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_save(coder, NULL, needed, &size));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_save(coder, state, needed, NULL));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_restore(NULL, needed, &restored));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_restore(state, needed, NULL));
    dynhuff_free(coder);
    free(state);
    free(message);
}

int main(void) {
    for (int which = VITTER; which <= PORTABLE; which++) {
        dynhuff_options *options = variant(which);
        a_restored_coder_goes_on(options);
        EXPECT(DYNHUFF_ERROR_HALVING, dynhuff_options_set_halving(options, 2));
        OK(dynhuff_options_set_halving(options, DYNHUFF_HALVING_LZHUF));
        a_restored_coder_goes_on(options);
        dynhuff_options_free(options);
    }
    return 0;
}
