/* Null, empty, overlapping and impossible arguments. */

#include "check.h"

#define NULLED(call) EXPECT(DYNHUFF_ERROR_NULL_POINTER, call)

static dynhuff_options *options;
static dynhuff_coder *coder;
static dynhuff_encoder *encoder;
static dynhuff_decoder *decoder;
static uint8_t bytes[256];
static uint32_t letters[8];
static uint64_t number, weights[256];
static size_t size;
static int format;

static void null_in_the_options(void) {
    NULLED(dynhuff_options_new(NULL));
    NULLED(dynhuff_options_set_algorithm(NULL, 0));
    NULLED(dynhuff_options_set_escape(NULL, 0));
    NULLED(dynhuff_options_set_format(NULL, 0));
    NULLED(dynhuff_options_set_update_every(NULL, 1));
    NULLED(dynhuff_options_set_arity(NULL, 2));
    NULLED(dynhuff_options_set_halve_at(NULL, 0));
    NULLED(dynhuff_options_set_best(NULL));
    NULLED(dynhuff_options_set_weights(NULL, weights, 256));
    NULLED(dynhuff_options_set_weights(options, NULL, 256));
    NULLED(dynhuff_options_set_threads(NULL, 1));
    NULLED(dynhuff_options_set_max_output(NULL, 1));
    NULLED(dynhuff_options_set_simd(NULL, 1));
    NULLED(dynhuff_options_set_repeats(NULL, 1));
    NULLED(dynhuff_options_set_memory(NULL, 0));
    NULLED(dynhuff_options_set_dictionary(NULL, NULL));
    OK(dynhuff_options_set_dictionary(options, NULL));
    NULLED(dynhuff_dictionary_new("", 0, NULL));
    NULLED(dynhuff_dictionary_id(NULL, letters));
    dynhuff_dictionary_free(NULL);
    dynhuff_options_free(NULL);
}

static void null_in_the_letter_api(void) {
    dynhuff_coder *copy = coder;
    NULLED(dynhuff_initialize(2, NULL, NULL));
    NULLED(dynhuff_encode_and_transmit(NULL, 0, to_wire, NULL));
    NULLED(dynhuff_encode_and_transmit(coder, 0, NULL, NULL));
    NULLED(dynhuff_transmit_zero_node(NULL, to_wire, NULL));
    NULLED(dynhuff_transmit_zero_node(coder, NULL, NULL));
    NULLED(dynhuff_receive_and_decode(NULL, from_wire, NULL, letters));
    NULLED(dynhuff_receive_and_decode(coder, NULL, NULL, letters));
    NULLED(dynhuff_receive_and_decode(coder, from_wire, NULL, NULL));
    NULLED(dynhuff_update(NULL, 0));
    NULLED(dynhuff_reset(NULL));
    NULLED(dynhuff_clone(coder, NULL));
    NULLED(dynhuff_clone(NULL, &copy));
    CHECK(!copy);
    NULLED(dynhuff_codeword(NULL, 0, bytes, 256, &size));
    NULLED(dynhuff_codeword(coder, 0, NULL, 256, &size));
    NULLED(dynhuff_codeword(coder, 0, bytes, 256, NULL));
    NULLED(dynhuff_weight(NULL, 0, &number));
    NULLED(dynhuff_weight(coder, 0, NULL));
    NULLED(dynhuff_weights(NULL, weights, 256));
    NULLED(dynhuff_weights(coder, NULL, 256));
    NULLED(dynhuff_totals(NULL, &number, NULL, NULL));
    dynhuff_free(NULL);
}

/* Makes argument number `index` null in its turn. */
#define AT(index, pointer) (turn == index ? NULL : pointer)

static void null_in_each_place_of_a_long_call(void) {
    for (int turn = 0; turn < 5; turn++) {
        NULLED(dynhuff_encode_letters(AT(0, coder), AT(1, letters), 8, AT(2, bytes), 256,
                                      AT(3, &number), AT(4, &size)));
        NULLED(dynhuff_decode_letters(AT(0, coder), AT(1, bytes), 8, AT(2, &number),
                                      AT(3, letters), 8, AT(4, &size)));
        dynhuff_input input = {AT(3, letters), 1, 0};
        dynhuff_output output = {AT(4, bytes), 1, 0};
        NULLED(dynhuff_encoder_encode(AT(0, encoder), AT(1, &input), AT(2, &output)));
        NULLED(dynhuff_decoder_decode(AT(0, decoder), AT(1, &input), AT(2, &output)));
    }
    for (int turn = 0; turn < 3; turn++) {
        dynhuff_output output = {AT(2, bytes), 1, 0};
        NULLED(dynhuff_encoder_flush(AT(0, encoder), AT(1, &output)));
        NULLED(dynhuff_encoder_finish(AT(0, encoder), AT(1, &output)));
        NULLED(dynhuff_decoder_finish(AT(0, decoder), AT(1, &output)));
        NULLED(dynhuff_compress(NULL, AT(0, letters), 1, AT(1, bytes), 256, AT(2, &size)));
        NULLED(dynhuff_decompress(NULL, AT(0, letters), 1, AT(1, bytes), 256, AT(2, &size)));
        NULLED(dynhuff_compress_file(AT(0, encoder), AT(1, stdin), AT(2, stdout)));
        NULLED(dynhuff_decompress_file(AT(0, decoder), AT(1, stdin), AT(2, stdout)));
    }
    for (int turn = 0; turn < 2; turn++) {
        dynhuff_encoder *encoder_copy;
        dynhuff_decoder *decoder_copy;
        NULLED(dynhuff_encoder_clone(AT(0, encoder), AT(1, &encoder_copy)));
        NULLED(dynhuff_decoder_clone(AT(0, decoder), AT(1, &decoder_copy)));
        NULLED(dynhuff_encoder_first_byte(AT(0, encoder), AT(1, bytes)));
        NULLED(dynhuff_decoder_format(AT(0, decoder), AT(1, &format)));
        NULLED(dynhuff_decoder_message(AT(0, decoder), AT(1, (char *)bytes), 1));
    }
}

static void null_in_the_byte_api(void) {
    NULLED(dynhuff_compress_bound(NULL, 0, NULL));
    NULLED(dynhuff_encoder_new(NULL, NULL));
    NULLED(dynhuff_encoder_set_length(NULL, 0));
    NULLED(dynhuff_encoder_reset(NULL));
    dynhuff_encoder_free(NULL);
    NULLED(dynhuff_decoder_new(NULL, NULL));
    NULLED(dynhuff_decoder_set_input_size(NULL, 0));
    NULLED(dynhuff_decoder_set_length(NULL, 0));
    NULLED(dynhuff_decoder_reset(NULL));
    dynhuff_decoder_free(NULL);
}

static void empty_arrays_may_be_null(void) {
    dynhuff_input input = {NULL, 0, 0};
    dynhuff_output output = {NULL, 0, 0};
    size_t written;
    OK(dynhuff_options_set_weights(options, NULL, 0));
    OK(dynhuff_encode_letters(coder, NULL, 0, NULL, 0, &number, &size));
    OK(dynhuff_decode_letters(coder, NULL, 0, &number, NULL, 0, &size));
    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_compress(NULL, NULL, 0, NULL, 0, &size));
    EXPECT(DYNHUFF_ERROR_TRUNCATED, dynhuff_decompress(NULL, NULL, 0, NULL, 0, &size));
    OK(dynhuff_compress(NULL, NULL, 0, bytes, sizeof bytes, &size));
    OK(dynhuff_decompress(NULL, bytes, size, NULL, 0, &written));
    CHECK(size == 14 && written == 0);
    EXPECT(DYNHUFF_NEED_OUTPUT, dynhuff_encoder_encode(encoder, &input, &output));
    EXPECT(DYNHUFF_NEED_INPUT, dynhuff_decoder_decode(decoder, &input, &output));
    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_decoder_message(decoder, NULL, 0));
}

static void overlapping_and_impossible_arrays(void) {
    dynhuff_input input = {bytes, 100, 0};
    dynhuff_output output = {bytes + 99, 100, 0};
    EXPECT(DYNHUFF_ERROR_OVERLAP, dynhuff_compress(NULL, bytes, 100, bytes, 256, &size));
    EXPECT(DYNHUFF_ERROR_OVERLAP, dynhuff_decompress(NULL, bytes + 99, 9, bytes, 100, &size));
    EXPECT(DYNHUFF_ERROR_OVERLAP, dynhuff_encoder_encode(encoder, &input, &output));
    EXPECT(DYNHUFF_ERROR_OVERLAP, dynhuff_decoder_decode(decoder, &input, &output));
    EXPECT(DYNHUFF_ERROR_OVERLAP,
           dynhuff_encode_letters(coder, letters, 8, (uint8_t *)&letters[7], 4, &number, &size));
    OK(dynhuff_compress(NULL, bytes, 100, bytes + 100, 156, &size));

    EXPECT(DYNHUFF_ERROR_BAD_ARRAY, dynhuff_compress(NULL, letters, SIZE_MAX, bytes, 256, &size));
    EXPECT(DYNHUFF_ERROR_BAD_ARRAY,
           dynhuff_weights(coder, (uint64_t *)((uintptr_t)weights + 1), 256));
    EXPECT(DYNHUFF_ERROR_OUT_OF_MEMORY, dynhuff_compress_bound(NULL, SIZE_MAX, &size));
    input.position = 101;
    EXPECT(DYNHUFF_ERROR_POSITION, dynhuff_encoder_encode(encoder, &input, &output));
    number = 9;
    EXPECT(DYNHUFF_ERROR_POSITION,
           dynhuff_decode_letters(coder, bytes, 8, &number, letters, 8, &size));
}

int main(void) {
    options = variant(VITTER);
    OK(dynhuff_initialize(256, NULL, &coder));
    OK(dynhuff_encoder_new(NULL, &encoder));
    OK(dynhuff_decoder_new(NULL, &decoder));
    null_in_the_options();
    null_in_the_letter_api();
    null_in_each_place_of_a_long_call();
    null_in_the_byte_api();
    empty_arrays_may_be_null();
    overlapping_and_impossible_arrays();
    dynhuff_options_free(options);
    dynhuff_free(coder);
    dynhuff_encoder_free(encoder);
    dynhuff_decoder_free(decoder);
    return 0;
}
