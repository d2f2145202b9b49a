/* The letter API beyond the four operations: escapes, arity, arrays, inspection and options. */

#include "check.h"

static const uint32_t AARDVARK[] = {0, 0, 17, 3, 21, 0, 17, 10};

static void send_aardvark(dynhuff_coder *coder, wire *line) {
    for (size_t i = 0; i < COUNT(AARDVARK); i++) {
        OK(dynhuff_encode_and_transmit(coder, AARDVARK[i], to_wire, line));
        OK(dynhuff_update(coder, AARDVARK[i]));
    }
}

static void a_ternary_channel(dynhuff_options *options) {
    dynhuff_coder *coder;
    wire line = {"", 0, 0};
    OK(dynhuff_options_set_arity(options, 3));
    OK(dynhuff_initialize(26, options, &coder));
    send_aardvark(coder, &line);
    CHECK(!strcmp(line.digits, "000" "2" "0122" "0010" "0021" "2" "0" "10101"));

    uint8_t packed[8];
    uint64_t position = 0;
    size_t coded;
    EXPECT(DYNHUFF_ERROR_PACKED_ARITY,
           dynhuff_encode_letters(coder, AARDVARK, 1, packed, sizeof packed, &position, &coded));
    dynhuff_free(coder);
}

static void the_caller_spells_new_letters(dynhuff_options *options) {
    dynhuff_coder *coder;
    wire line = {"", 0, 0};
    uint32_t letter;
    OK(dynhuff_options_set_escape(options, DYNHUFF_ESCAPE_CALLER));
    OK(dynhuff_initialize(26, options, &coder));
    OK(dynhuff_update(coder, 4));
    EXPECT(DYNHUFF_NEW_LETTER, dynhuff_encode_and_transmit(coder, 9, to_wire, &line));
    EXPECT(DYNHUFF_NEW_LETTER, dynhuff_transmit_zero_node(coder, to_wire, &line));
    CHECK(!strcmp(line.digits, "00"));
    EXPECT(DYNHUFF_NEW_LETTER, dynhuff_receive_and_decode(coder, from_wire, &line, &letter));
    dynhuff_free(coder);
}

static void arrays_resume_where_they_stopped(dynhuff_options *options) {
    dynhuff_coder *coder;
    uint8_t packed[8];
    uint32_t letters[8];
    uint64_t bits = 0, position = 0;
    size_t first, second;
    OK(dynhuff_initialize(26, options, &coder));
    EXPECT(DYNHUFF_NEED_OUTPUT,
           dynhuff_encode_letters(coder, AARDVARK, 8, packed, 2, &bits, &first));
    CHECK(first == 3 && bits == 12);
    OK(dynhuff_encode_letters(coder, AARDVARK + 3, 5, packed, sizeof packed, &bits, &second));
    CHECK(bits == 40 && !memcmp(packed, "\x05\x10\x7B\xBF\xCA", 5));

    OK(dynhuff_reset(coder));
    EXPECT(DYNHUFF_NEED_INPUT,
           dynhuff_decode_letters(coder, packed, 15, &position, letters, 8, &first));
    CHECK(first == 3 && position == 15);
    OK(dynhuff_decode_letters(coder, packed, bits, &position, letters + 3, 5, &second));
    CHECK(!memcmp(letters, AARDVARK, sizeof letters));
    dynhuff_free(coder);
}

static void a_coder_shows_its_state_and_trains_another(dynhuff_options *options) {
    dynhuff_coder *coder, *copy, *trained;
    wire line = {"", 0, 0};
    uint64_t weight, weights[26], letters, path_digits, escape_digits;
    uint8_t digits[DYNHUFF_MAX_CODEWORD_DIGITS];
    size_t count;
    OK(dynhuff_initialize(26, NULL, &coder));
    send_aardvark(coder, &line);
    OK(dynhuff_clone(coder, &copy));
    dynhuff_free(coder);

    OK(dynhuff_totals(copy, &letters, &path_digits, &escape_digits));
    CHECK(letters == 8 && path_digits + escape_digits == line.sent && escape_digits == 24);
    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_codeword(copy, 17, NULL, 0, &count));
    OK(dynhuff_codeword(copy, 17, digits, count, &count));
    line.sent = 0;
    OK(dynhuff_encode_and_transmit(copy, 17, to_wire, &line));
    CHECK(count == 2 && line.digits[0] == '0' + digits[0] && line.digits[1] == '0' + digits[1]);

    EXPECT(DYNHUFF_ERROR_WEIGHT_COUNT, dynhuff_weights(copy, weights, 25));
    OK(dynhuff_weights(copy, weights, 26));
    OK(dynhuff_options_set_weights(options, weights, 26));
    OK(dynhuff_initialize(26, options, &trained));
    OK(dynhuff_weight(trained, 0, &weight));
    CHECK(weight == 3);
    dynhuff_free(copy);
    dynhuff_free(trained);
}

static void each_bad_value_has_its_own_error(dynhuff_options *options) {
    dynhuff_coder *coder;
    EXPECT(DYNHUFF_ERROR_ALGORITHM, dynhuff_options_set_algorithm(options, 3));
    EXPECT(DYNHUFF_ERROR_ESCAPE, dynhuff_options_set_escape(options, -1));
    EXPECT(DYNHUFF_ERROR_FORMAT, dynhuff_options_set_format(options, 8));
    EXPECT(DYNHUFF_ERROR_ALPHABET_SIZE, dynhuff_initialize(0, options, &coder));
    EXPECT(DYNHUFF_ERROR_ALPHABET_SIZE,
           dynhuff_initialize(DYNHUFF_MAX_ALPHABET_SIZE + 1, options, &coder));
    OK(dynhuff_options_set_halve_at(options, 51));
    EXPECT(DYNHUFF_ERROR_HALVE_AT, dynhuff_initialize(26, options, &coder));
    CHECK(!coder);

    OK(dynhuff_initialize(25, options, &coder));
    EXPECT(DYNHUFF_ERROR_LETTER_OUT_OF_RANGE, dynhuff_update(coder, 25));
    EXPECT(DYNHUFF_ERROR_LETTER_OUT_OF_RANGE, dynhuff_encode_and_transmit(coder, 25, to_wire, NULL));
    OK(dynhuff_update(coder, 24));
    dynhuff_free(coder);
}

int main(void) {
    void (*const tests[])(dynhuff_options *) = {
        a_ternary_channel,
        the_caller_spells_new_letters,
        arrays_resume_where_they_stopped,
        a_coder_shows_its_state_and_trains_another,
        each_bad_value_has_its_own_error,
    };
    for (size_t i = 0; i < COUNT(tests); i++) {
        dynhuff_options *options = variant(VITTER);
        tests[i](options);
        dynhuff_options_free(options);
    }
    return 0;
}
