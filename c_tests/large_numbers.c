/* Positions, lengths and weights that do not fit 32 bits. They work or are refused; none wraps. */

#include "check.h"

#define TWO_TO_THE_32 ((uint64_t)1 << 32)

enum { LETTERS = 5000 };

static void bit_positions_cross_2_to_the_32(void) {
    /* Only the end of this buffer is touched. */
    const size_t capacity = (TWO_TO_THE_32 / 8) + 4 * LETTERS;
    const uint64_t start = TWO_TO_THE_32 - 8 * 1000;
    uint8_t *packed = malloc(capacity), *bytes = sample(LETTERS, 4), expected[2 * LETTERS];
    uint32_t letters[LETTERS], decoded[LETTERS];
    uint64_t bits = 0, end = start, position = start;
    size_t count;
    dynhuff_coder *coder;
    CHECK(packed);
    for (size_t i = 0; i < LETTERS; i++) {
        letters[i] = bytes[i];
    }
    OK(dynhuff_initialize(256, NULL, &coder));
    OK(dynhuff_encode_letters(coder, letters, LETTERS, expected, sizeof expected, &bits, &count));
    OK(dynhuff_reset(coder));
    OK(dynhuff_encode_letters(coder, letters, LETTERS, packed, capacity, &end, &count));
    CHECK(end == start + bits && !memcmp(packed + start / 8, expected, bits / 8));
    OK(dynhuff_reset(coder));
    OK(dynhuff_decode_letters(coder, packed, end, &position, decoded, LETTERS, &count));
    CHECK(position == end && !memcmp(decoded, letters, sizeof letters));

    /* This position is byte 0 in the low 32 bits of its byte's number. */
    position = 8 * TWO_TO_THE_32;
    EXPECT(DYNHUFF_ERROR_POSITION,
           dynhuff_encode_letters(coder, letters, 1, packed, capacity, &position, &count));
    if (SIZE_MAX < TWO_TO_THE_32) {
        EXPECT(DYNHUFF_ERROR_BAD_ARRAY,
               dynhuff_decode_letters(coder, packed, position + 8, &position, decoded, 1, &count));
    }
    dynhuff_free(coder);
    free(packed);
    free(bytes);
}

static void weights_cross_2_to_the_32(void) {
    uint64_t weights[3] = {TWO_TO_THE_32 - 2, 5, TWO_TO_THE_32 - 1};
    uint8_t digits[DYNHUFF_MAX_CODEWORD_DIGITS];
    size_t count;
    dynhuff_options *options = variant(VITTER);
    dynhuff_coder *coder;
    OK(dynhuff_options_set_weights(options, weights, 3));
    OK(dynhuff_initialize(3, options, &coder));
    for (int i = 0; i < 20; i++) {
        OK(dynhuff_update(coder, 0));
    }
    OK(dynhuff_weights(coder, weights, 3));
    OK(dynhuff_codeword(coder, 0, digits, sizeof digits, &count));
    CHECK(weights[0] == TWO_TO_THE_32 + 18 && count == 1);
    dynhuff_free(coder);
    dynhuff_options_free(options);
}

/* Each of these is 4 in its low 32 bits. */
static void lengths_and_limits_keep_their_high_bits(void) {
    const uint64_t length = TWO_TO_THE_32 + 4;
    uint8_t file[64], restored[64];
    dynhuff_input input = {"data", 4, 0};
    dynhuff_output output = {file, sizeof file, 0};
    dynhuff_options *options = variant(LEGACY);
    dynhuff_encoder *encoder;
    size_t size;
    OK(dynhuff_encoder_new(options, &encoder));
    OK(dynhuff_encoder_set_length(encoder, length));
    OK(dynhuff_encoder_encode(encoder, &input, &output));
    EXPECT(DYNHUFF_ERROR_LENGTH_MISMATCH, dynhuff_encoder_finish(encoder, &output));
    CHECK(!memcmp(file + 8, "\4\0\0\0\1\0\0\0", 8));
    dynhuff_encoder_free(encoder);

    OK(dynhuff_compress(options, "data", 4, file, sizeof file, &size));
    file[12] = 1;
    EXPECT(DYNHUFF_ERROR_TRUNCATED,
           dynhuff_decompress(options, file, size, restored, sizeof restored, &size));

    OK(dynhuff_options_set_format(options, DYNHUFF_FORMAT_FGK32));
    OK(dynhuff_encoder_new(options, &encoder));
    EXPECT(DYNHUFF_ERROR_TOO_LONG, dynhuff_encoder_set_length(encoder, length));
    dynhuff_encoder_free(encoder);

    OK(dynhuff_options_set_format(options, DYNHUFF_FORMAT_DH));
    OK(dynhuff_options_set_max_output(options, length));
    OK(dynhuff_compress(options, "more than 4", 11, file, sizeof file, &size));
    OK(dynhuff_decompress(options, file, size, restored, sizeof restored, &size));
    dynhuff_options_free(options);
}

static void a_bound_never_wraps(void) {
    for (int which = 0; which < VARIANTS; which++) {
        dynhuff_options *options = variant(which);
        for (size_t size = SIZE_MAX; size > 0; size = size / 3 * 2) {
            size_t bound;
            dynhuff_status status = dynhuff_compress_bound(options, size, &bound);
            CHECK(status == DYNHUFF_ERROR_OUT_OF_MEMORY || (status == DYNHUFF_OK && bound >= size));
        }
        dynhuff_options_free(options);
    }
}

int main(void) {
    bit_positions_cross_2_to_the_32();
    weights_cross_2_to_the_32();
    lengths_and_limits_keep_their_high_bits();
    a_bound_never_wraps();
    return 0;
}
