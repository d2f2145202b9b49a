/* The byte API: one-shot and streaming calls agree, and each fault has its own error. */

#include "check.h"

enum { SIZE = 9000 };

static void stream_one_byte_at_a_time(int which, const uint8_t *original) {
    static uint8_t bytes[2 * SIZE];
    dynhuff_options *options = variant(which);
    dynhuff_encoder *encoder;
    dynhuff_decoder *decoder;
    dynhuff_status status;
    size_t size;
    uint8_t *expected = compressed(options, original, SIZE, &size);
    OK(dynhuff_encoder_new(options, &encoder));
    OK(dynhuff_decoder_new(options, &decoder));
    dynhuff_options_free(options);

    dynhuff_input input = {original, 0, 0};
    dynhuff_output output = {bytes, 0, 0};
    OK(dynhuff_encoder_set_length(encoder, SIZE));
    while (input.position < SIZE) {
        status = dynhuff_encoder_encode(encoder, &input, &output);
        CHECK(status >= 0);
        *(status == DYNHUFF_NEED_OUTPUT ? &output.size : &input.size) += 1;
    }
    while ((status = dynhuff_encoder_finish(encoder, &output)) == DYNHUFF_NEED_OUTPUT) {
        output.size++;
    }
    OK(status);
    EXPECT(which == DOT_V ? DYNHUFF_OK : DYNHUFF_ERROR_OUT_OF_ORDER,
           dynhuff_encoder_first_byte(encoder, &bytes[0]));
    CHECK(output.position == size && !memcmp(bytes, expected, size));

    input = (dynhuff_input){expected, 0, 0};
    output = (dynhuff_output){bytes, 0, 0};
    OK(dynhuff_decoder_set_length(decoder, SIZE));
    while (input.position < size) {
        status = dynhuff_decoder_decode(decoder, &input, &output);
        CHECK(status > 0);
        *(status == DYNHUFF_NEED_OUTPUT ? &output.size : &input.size) += 1;
    }
    while ((status = dynhuff_decoder_finish(decoder, &output)) == DYNHUFF_NEED_OUTPUT) {
        output.size++;
    }
    OK(status);
    CHECK(output.position == SIZE && !memcmp(bytes, original, SIZE));
    dynhuff_encoder_free(encoder);
    dynhuff_decoder_free(decoder);
    free(expected);
}

/* Decodes a whole input, and checks that an error stays until a reset. */
static dynhuff_status outcome(dynhuff_decoder *decoder, const void *data, size_t size) {
    char bytes[64];
    dynhuff_input input = {data, size, 0};
    dynhuff_output output = {bytes, sizeof bytes, 0};
    OK(dynhuff_decoder_reset(decoder));
    while (input.position < size && dynhuff_decoder_decode(decoder, &input, &output) > 0) {
    }
    dynhuff_status status = dynhuff_decoder_finish(decoder, &output);
    EXPECT(status, dynhuff_decoder_finish(decoder, &output));
    return status;
}

static void each_fault_has_its_own_error(void) {
    dynhuff_options *options = variant(VITTER);
    dynhuff_decoder *decoder;
    char text[64];
    size_t size, written;
    int format;
    uint8_t *frame = compressed(NULL, "abracadabra", 11, &size);
    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_decompress(NULL, frame, size, text, 10, &written));
    CHECK(written == 10 && !memcmp(text, "abracadabr", 10));
    OK(dynhuff_options_set_max_output(options, 10));
    EXPECT(DYNHUFF_ERROR_OUTPUT_LIMIT, dynhuff_decompress(options, frame, size, text, 64, &written));

    OK(dynhuff_decoder_new(NULL, &decoder));
    EXPECT(DYNHUFF_ERROR_UNKNOWN_FORMAT, outcome(decoder, "PK\3\4 is not ours", 16));
    EXPECT(DYNHUFF_ERROR_UNKNOWN_FORMAT, outcome(decoder, "\211PNG", 4));
    OK(dynhuff_decoder_format(decoder, &format));
    CHECK(format == DYNHUFF_FORMAT_AUTO);
    EXPECT(DYNHUFF_ERROR_TRUNCATED, outcome(decoder, frame, size - 1));
    EXPECT(DYNHUFF_ERROR_UNSUPPORTED_VERSION, outcome(decoder, "\211DHF\011", 5));
    OK(dynhuff_decoder_message(decoder, text, sizeof text));
    CHECK(!strcmp(text, "unsupported frame version 9"));
    OK(dynhuff_decoder_message(decoder, text, 4));
    CHECK(!strcmp(text, "uns"));
    frame[size] = 'x';
    EXPECT(DYNHUFF_ERROR_TRAILING_DATA, outcome(decoder, frame, size + 1));
    OK(outcome(decoder, frame, size));
    OK(dynhuff_decoder_format(decoder, &format));
    CHECK(format == DYNHUFF_FORMAT_DH);
    frame[size - 1] ^= 1;
    EXPECT(DYNHUFF_ERROR_CHECKSUM, outcome(decoder, frame, size));
    dynhuff_decoder_free(decoder);
    dynhuff_options_free(options);
    free(frame);
}

static void messages_differ(void) {
    const char *unknown = dynhuff_status_message(1000);
    for (dynhuff_status first = -100; first < 10; first++) {
        for (dynhuff_status second = first + 1; second < 10; second++) {
            const char *message = dynhuff_status_message(first);
            CHECK(!strcmp(message, unknown) || strcmp(message, dynhuff_status_message(second)));
        }
    }
}

int main(void) {
    uint8_t *original = sample(SIZE, 1);
    for (int which = 0; which < VARIANTS; which++) {
        stream_one_byte_at_a_time(which, original);
    }
    free(original);
    each_fault_has_its_own_error();
    messages_differ();
    CHECK(dynhuff_version_number() == DYNHUFF_VERSION_NUMBER);
    printf("%s is %d.%d.%d\n", dynhuff_version_string(), DYNHUFF_VERSION_MAJOR,
           DYNHUFF_VERSION_MINOR, DYNHUFF_VERSION_PATCH);
    return 0;
}
