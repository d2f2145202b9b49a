/* Callbacks that stall, fail, return nonsense, or call and free their own handle. */

#include "check.h"

#include <limits.h>

static dynhuff_coder *coder;
static int stalls;

static int transmit_every_other_time(void *line, unsigned int digit) {
    return stalls++ % 2 ? to_wire(line, digit) : INT_MIN;
}

static int receive_every_other_time(void *line) {
    return stalls++ % 2 ? from_wire(line) : DYNHUFF_RECEIVE_NONE;
}

static void both_ends_resume(void) {
    wire line = {"", 0, 0};
    uint32_t letter;
    dynhuff_status status;
    while ((status = dynhuff_encode_and_transmit(coder, 'a', transmit_every_other_time, &line))) {
        EXPECT(DYNHUFF_STOPPED, status);
        EXPECT(DYNHUFF_ERROR_CODEWORD_PENDING, dynhuff_update(coder, 'a'));
        EXPECT(DYNHUFF_ERROR_CODEWORD_PENDING,
               dynhuff_encode_and_transmit(coder, 'b', to_wire, &line));
    }
    CHECK(!strcmp(line.digits, "01100001"));
    while ((status = dynhuff_receive_and_decode(coder, receive_every_other_time, &line, &letter))) {
        EXPECT(DYNHUFF_NEED_INPUT, status);
    }
    CHECK(letter == 'a' && stalls == 32);
}

static int answer(void *value) { return *(int *)value; }

static dynhuff_status on_answer(int value) {
    uint32_t letter;
    return dynhuff_receive_and_decode(coder, answer, &value, &letter);
}

static void no_answer_loses_a_digit(void) {
    wire line = {"01100001", 3, 0};
    uint32_t letter;
    EXPECT(DYNHUFF_END, on_answer(DYNHUFF_RECEIVE_END));
    EXPECT(DYNHUFF_ERROR_TRUNCATED, dynhuff_receive_and_decode(coder, from_wire, &line, &letter));
    EXPECT(DYNHUFF_ERROR_RECEIVE, on_answer(-3));
    EXPECT(DYNHUFF_ERROR_RECEIVE, on_answer(INT_MIN));
    EXPECT(DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE, on_answer(2));
    EXPECT(DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE, on_answer(256));
    EXPECT(DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE, on_answer(INT_MAX));
    line.sent = 8;
    OK(dynhuff_receive_and_decode(coder, from_wire, &line, &letter));
    CHECK(letter == 'a');
}

static int reenter(void *line, unsigned int digit) {
    dynhuff_coder *copy;
    uint32_t letter;
    uint64_t weight;
    EXPECT(DYNHUFF_ERROR_BUSY, dynhuff_update(coder, 0));
    EXPECT(DYNHUFF_ERROR_BUSY, dynhuff_reset(coder));
    EXPECT(DYNHUFF_ERROR_BUSY, dynhuff_clone(coder, &copy));
    EXPECT(DYNHUFF_ERROR_BUSY, dynhuff_weight(coder, 0, &weight));
    EXPECT(DYNHUFF_ERROR_BUSY, dynhuff_encode_and_transmit(coder, 0, reenter, line));
    EXPECT(DYNHUFF_ERROR_BUSY, dynhuff_receive_and_decode(coder, from_wire, line, &letter));
    return to_wire(line, digit);
}

static void reentry_is_refused(void) {
    wire line = {"", 0, 0};
    OK(dynhuff_encode_and_transmit(coder, 'a', reenter, &line));
    CHECK(!strcmp(line.digits, "01100001"));
}

static int free_and_receive(void *line) {
    dynhuff_free(coder);
    EXPECT(DYNHUFF_ERROR_BUSY, dynhuff_update(coder, 0));
    return from_wire(line);
}

static void a_free_waits_for_the_outer_call(void) {
    wire line = {"01100001", 8, 0};
    uint32_t letter;
    OK(dynhuff_receive_and_decode(coder, free_and_receive, &line, &letter));
    CHECK(letter == 'a');
    coder = NULL;
}

int main(void) {
    void (*const tests[])(void) = {both_ends_resume, no_answer_loses_a_digit, reentry_is_refused,
                                   a_free_waits_for_the_outer_call};
    for (size_t i = 0; i < COUNT(tests); i++) {
        OK(dynhuff_initialize(256, NULL, &coder));
        tests[i]();
        dynhuff_free(coder);
    }
    return 0;
}
