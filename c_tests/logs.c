/* A log through a crash and through damage, and messages that are checked one by one. */

#include "check.h"

static const char PATH[] = "test-log.dh";
static uint8_t file_bytes[1000];
static char text[1000];

/* Appends a line to the output, and flushes it. */
static void send_line(dynhuff_encoder *encoder, const char *line, dynhuff_output *output) {
    dynhuff_input input = {line, strlen(line), 0};
    OK(dynhuff_encoder_encode(encoder, &input, output));
    OK(dynhuff_encoder_flush(encoder, output));
}

/* Writes a line as a writer does that is killed `torn` bytes into its next flush. */
static void append_and_crash(const dynhuff_options *options, const char *line, size_t torn,
                             uint64_t expected_dropped) {
    dynhuff_encoder *encoder;
    dynhuff_output output = {file_bytes, sizeof file_bytes, 0};
    uint64_t dropped;
    int is_damaged;
    FILE *file = fopen(PATH, "a+b"), *second = fopen(PATH, "a+b");
    OK(dynhuff_prepare_to_append(options, file, &dropped, &is_damaged));
    CHECK(dropped == expected_dropped && !is_damaged);
    EXPECT(DYNHUFF_ERROR_LOCKED, dynhuff_prepare_to_append(options, second, &dropped, &is_damaged));

    OK(dynhuff_encoder_new(options, &encoder));
    send_line(encoder, line, &output);
    size_t size = output.position;
    send_line(encoder, "torn\n", &output);
    CHECK(fwrite(file_bytes, 1, size + torn, file) == size + torn);
    CHECK(!fclose(file) && !fclose(second));
    dynhuff_encoder_free(encoder);
}

static void appending_finishes_the_last_frame(void) {
    dynhuff_options *options = variant(DICTIONARY);
    uint64_t dropped;
    int is_damaged;
    size_t length;
    remove(PATH);
    append_and_crash(options, "one\n", 0, 0);
    append_and_crash(options, "two\n", 1, 0);
    append_and_crash(options, "three\n", 0, 1);

    FILE *file = fopen(PATH, "a+b");
    OK(dynhuff_prepare_to_append(options, file, &dropped, &is_damaged));
    rewind(file);
    size_t size = fread(file_bytes, 1, sizeof file_bytes, file);
    OK(dynhuff_decompress(options, file_bytes, size, text, sizeof text, &length));
    CHECK(length == 14 && !memcmp(text, "one\ntwo\nthree\n", length) && !fclose(file));

    file = fopen(PATH, "wb");
    CHECK(fputs("plain text", file) >= 0 && !fclose(file));
    file = fopen(PATH, "a+b");
    EXPECT(DYNHUFF_ERROR_UNKNOWN_FORMAT,
           dynhuff_prepare_to_append(options, file, &dropped, &is_damaged));
    CHECK(!fseek(file, 0, SEEK_END) && ftell(file) == 10 && !fclose(file) && !remove(PATH));
    dynhuff_options_free(options);
}

static void recovery_skips_only_the_damaged_frame(void) {
    dynhuff_options *options = variant(REPEATS);
    dynhuff_decoder *decoder;
    dynhuff_status cause;
    uint64_t start, end;
    size_t frame_size, size;
    OK(dynhuff_compress(options, "one\n", 4, file_bytes, sizeof file_bytes, &frame_size));
    OK(dynhuff_options_set_restart(options, 3));
    OK(dynhuff_compress(options, "one\ntwo\nsix\n", 12, file_bytes, sizeof file_bytes, &size));
    CHECK(size == 3 * frame_size);
    file_bytes[2 * frame_size - 1] ^= 1;

    dynhuff_input input = {file_bytes, size, 0};
    dynhuff_output output = {text, sizeof text, 0};
    OK(dynhuff_options_set_recover(options, 1));
    OK(dynhuff_decoder_new(options, &decoder));
    while (input.position < size) {
        CHECK(dynhuff_decoder_decode(decoder, &input, &output) >= 0);
    }
    EXPECT(DYNHUFF_ERROR_DATA_SKIPPED, dynhuff_decoder_finish(decoder, &output));
    CHECK(output.position == 8 && !memcmp(text, "one\nsix\n", 8));
    OK(dynhuff_decoder_take_skipped(decoder, &start, &end, &cause));
    CHECK(start == frame_size && end == 2 * frame_size && cause == DYNHUFF_ERROR_CHECKSUM);
    EXPECT(DYNHUFF_END, dynhuff_decoder_take_skipped(decoder, &start, &end, &cause));
    dynhuff_decoder_free(decoder);
    dynhuff_options_free(options);
}

static void a_checked_message_is_verified_with_the_dictionary_that_it_names(void) {
    dynhuff_options *options;
    dynhuff_dictionary *older, *newer;
    dynhuff_encoder *encoder;
    dynhuff_decoder *decoder;
    uint64_t taken, written, verified;
    uint32_t older_id, needed_id;
    OK(dynhuff_dictionary_new("hello\n", 6, &older));
    OK(dynhuff_dictionary_new("goodbye\n", 8, &newer));
    OK(dynhuff_options_new(&options));
    OK(dynhuff_options_set_check_every(options, 0));
    OK(dynhuff_options_add_dictionary(options, older));
    OK(dynhuff_encoder_new(options, &encoder));
    OK(dynhuff_options_add_dictionary(options, newer));
    OK(dynhuff_decoder_new(options, &decoder));
    EXPECT(DYNHUFF_ERROR_OUT_OF_ORDER, dynhuff_decoder_dictionary_id(decoder, &needed_id));

    dynhuff_output sent = {file_bytes, sizeof file_bytes, 0}, received = {text, sizeof text, 0};
    send_line(encoder, "hello\n", &sent);
    dynhuff_input arrived = {file_bytes, sent.position - 1, 0};
    for (uint64_t expected = 0; expected <= 6; expected += 6, arrived.size++) {
        EXPECT(DYNHUFF_NEED_INPUT, dynhuff_decoder_decode(decoder, &arrived, &received));
        OK(dynhuff_decoder_totals(decoder, &taken, &written, &verified));
        CHECK(taken == arrived.size && written == 6 && verified == expected);
    }
    OK(dynhuff_dictionary_id(older, &older_id));
    OK(dynhuff_decoder_dictionary_id(decoder, &needed_id));
    CHECK(needed_id == older_id);

    dynhuff_encoder_free(encoder);
    dynhuff_decoder_free(decoder);
    dynhuff_options_free(options);
    dynhuff_dictionary_free(older);
    dynhuff_dictionary_free(newer);
}

int main(void) {
    appending_finishes_the_last_frame();
    recovery_skips_only_the_damaged_frame();
    a_checked_message_is_verified_with_the_dictionary_that_it_names();
    return 0;
}
