/* The inline forms give what the exported operations give, on every form of the tree. */

#include "check.h"

#include "dynhuff_inline.h"

enum { LETTERS = 9000 };

/* A wire whose callbacks stall at every `period`th call. */
typedef struct {
    wire line;
    unsigned int calls, period;
} stalling_wire;

static int transmit(void *user, unsigned int digit) {
    stalling_wire *self = (stalling_wire *)user;
    return ++self->calls % self->period == 0 || to_wire(&self->line, digit);
}

static int receive(void *user) {
    stalling_wire *self = (stalling_wire *)user;
    return ++self->calls % self->period == 0 ? DYNHUFF_RECEIVE_NONE : from_wire(&self->line);
}

/* A saved state has the tree, the totals and any pending codeword. */
static void expect_same_state(const dynhuff_coder *first, const dynhuff_coder *second) {
    static uint8_t states[2][1 << 15];
    size_t sizes[2];
    OK(dynhuff_save(first, states[0], sizeof states[0], &sizes[0]));
    OK(dynhuff_save(second, states[1], sizeof states[1], &sizes[1]));
    CHECK(sizes[0] == sizes[1] && !memcmp(states[0], states[1], sizes[0]));
}

/* The tree keeps changing, then settles, and then changes again. */
static uint32_t letter_at(size_t index, uint32_t size, uint32_t *seed) {
    *seed = *seed * 1664525 + 1013904223;
    return (index / (LETTERS / 3) == 1 ? (*seed >> 28) >> (*seed >> 16) % 4 : *seed >> 12) % size;
}

static void send_and_receive(uint32_t size, dynhuff_options *options) {
    dynhuff_coder *sender, *receiver, *plain;
    stalling_wire inlined = {{"", 0, 0}, 0, 37};
    uint32_t seed = size;
    OK(dynhuff_initialize(size, options, &sender));
    OK(dynhuff_initialize(size, options, &receiver));
    OK(dynhuff_options_set_simd(options, 0));
    OK(dynhuff_initialize(size, options, &plain));

    for (size_t i = 0; i < LETTERS; i++) {
        uint32_t letter = letter_at(i, size, &seed), decoded = size;
        wire expected = {"", 0, 0};
        dynhuff_status status, wanted = dynhuff_encode_and_transmit(plain, letter, to_wire, &expected);
        OK(dynhuff_update(plain, letter));

        inlined.line = (wire){"", 0, 0};
        do {
            status = dynhuff_encode_and_update(sender, letter, transmit, &inlined);
        } while (status == DYNHUFF_STOPPED);
        EXPECT(wanted, status);
        CHECK(!strcmp(inlined.line.digits, expected.digits));

        do {
            status = dynhuff_decode_and_update(receiver, receive, &inlined, &decoded);
        } while (status == DYNHUFF_NEED_INPUT);
        EXPECT(wanted, status);
        if (status == DYNHUFF_NEW_LETTER) {
            OK(dynhuff_update(receiver, decoded = letter));
        }
        CHECK(decoded == letter && inlined.line.received == inlined.line.sent);
    }
    expect_same_state(sender, plain);
    expect_same_state(receiver, plain);
    dynhuff_free(sender);
    dynhuff_free(receiver);
    dynhuff_free(plain);
    dynhuff_options_free(options);
}

static dynhuff_options *halving_at(uint64_t limit) {
    dynhuff_options *options = variant(VITTER);
    OK(dynhuff_options_set_halve_at(options, limit));
    return options;
}

static dynhuff_options *as_in_fgk_c(void) {
    dynhuff_options *options = variant(VITTER);
    OK(dynhuff_options_set_algorithm(options, DYNHUFF_ALGORITHM_FGK));
    OK(dynhuff_options_set_escape(options, DYNHUFF_ESCAPE_CALLER));
    return options;
}

static dynhuff_coder *settled_coder(void) {
    dynhuff_coder *coder;
    OK(dynhuff_initialize(256, NULL, &coder));
    for (uint32_t i = 0; i < 20000; i++) {
        OK(dynhuff_update(coder, i % 16 < 8 ? 0 : i % 16 < 13 ? 1 : 2));
    }
    return coder;
}

static int answer(void *value) { return *(int *)value; }

static dynhuff_status on_answer(dynhuff_coder *coder, int value) {
    uint32_t letter;
    return dynhuff_decode_and_update(coder, answer, &value, &letter);
}

static void no_answer_loses_a_digit(void) {
    dynhuff_coder *coder = settled_coder();
    wire line = {"", 0, 0};
    uint32_t letter;
    OK(dynhuff_encode_and_transmit(coder, 2, to_wire, &line));
    size_t length = line.sent;
    line.sent = 1;
    EXPECT(DYNHUFF_END, on_answer(coder, DYNHUFF_RECEIVE_END));
    EXPECT(DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE, on_answer(coder, 2));
    EXPECT(DYNHUFF_ERROR_TRUNCATED, dynhuff_decode_and_update(coder, from_wire, &line, &letter));
    EXPECT(DYNHUFF_ERROR_RECEIVE, on_answer(coder, -3));
    EXPECT(DYNHUFF_ERROR_CODEWORD_PENDING, dynhuff_encode_and_update(coder, 0, to_wire, &line));
    CHECK(dynhuff_inline_next_codeword(coder, 0, 0) == DYNHUFF_ERROR_CODEWORD_PENDING);
    EXPECT(DYNHUFF_ERROR_CODEWORD_PENDING, dynhuff_inline_resume(coder, 1, 1));
    line.sent = length;
    OK(dynhuff_decode_and_update(coder, from_wire, &line, &letter));
    CHECK(letter == 2);
    dynhuff_free(coder);
}

static void bad_arguments_change_nothing(void) {
    dynhuff_coder *coder = settled_coder(), *untouched = settled_coder();
    wire line = {"", 0, 0};
    uint32_t letter;
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_encode_and_update(NULL, 0, to_wire, &line));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_encode_and_update(coder, 0, NULL, &line));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_decode_and_update(NULL, from_wire, &line, &letter));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_decode_and_update(coder, NULL, &line, &letter));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_decode_and_update(coder, from_wire, &line, NULL));
    EXPECT(DYNHUFF_ERROR_LETTER_OUT_OF_RANGE, dynhuff_encode_and_update(coder, 256, to_wire, &line));
    EXPECT(DYNHUFF_ERROR_LETTER_OUT_OF_RANGE, dynhuff_inline_update(coder, UINT32_MAX, 9));
    CHECK(dynhuff_inline_next_codeword(coder, 256, 0) == DYNHUFF_ERROR_LETTER_OUT_OF_RANGE);
    EXPECT(DYNHUFF_ERROR_POSITION, dynhuff_inline_resume(coder, 7, 1));
    EXPECT(DYNHUFF_ERROR_POSITION, dynhuff_inline_resume(coder, UINT32_MAX, 1));
    CHECK(line.sent == 0);
    expect_same_state(coder, untouched);
    /* The speed rests on these. */
    CHECK(dynhuff_inline_codeword(coder, 0) % 64 == 1 && dynhuff_inline_table(coder)[0] == 1);
    dynhuff_free(coder);
    dynhuff_free(untouched);
}

int main(void) {
    const uint32_t sizes[] = {1, 2, 26, 256, 700};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        send_and_receive(sizes[i], variant(VITTER));
        send_and_receive(sizes[i], as_in_fgk_c());
        send_and_receive(sizes[i], halving_at(4 * sizes[i] + 600));
    }
    send_and_receive(256, variant(FGK_BUFFERED));
    send_and_receive(256, variant(WIDE));
    no_answer_loses_a_digit();
    bad_arguments_change_nothing();
    return 0;
}
