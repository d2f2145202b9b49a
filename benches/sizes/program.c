/*
 * The programs whose sizes `make sizes` prints. A macro chooses one, and without any it does nothing.
 * The streams code TEXT line by line, and FRAME is that text as the matching encoder writes it.
 */

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define EMBED(name, file)                                                                          \
    __asm__(".section .rodata." #name "\n" #name ": .incbin \"" file "\"\n" #name "_end:\n.text"); \
    extern const uint8_t name[], name##_end[]

EMBED(text, TEXT);
EMBED(frame, FRAME);

#ifdef __arm__
/* A heap for firmware that makes its handles once, and keeps them. */
static char heap[400 << 10];
static size_t heap_used;

void *malloc(size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (size > sizeof heap - heap_used) {
        return NULL;
    }
    heap_used += size;
    return heap + heap_used - size;
}

void free(void *memory) { (void)memory; }
#endif

uint8_t buffer[32 << 10];

static inline size_t line_length(const uint8_t *line) {
    size_t length = 1;
    while (line[length - 1] != '\n') {
        length++;
    }
    return length;
}

static inline int buffer_is(size_t size, const uint8_t *start, const uint8_t *end) {
    return size == (size_t)(end - start) && memcmp(buffer, start, size) == 0;
}

#if defined LETTERS
#include <dynhuff.h>

static size_t sent, received;

static int transmit(void *user, unsigned bit) {
    ((uint8_t *)user)[sent++] = (uint8_t)bit;
    return 0;
}

static int receive(void *user) { return ((uint8_t *)user)[received++]; }

static int run(void) {
    dynhuff_coder *sender, *receiver;
    int failed = dynhuff_initialize(256, NULL, &sender) || dynhuff_initialize(256, NULL, &receiver);
    for (const uint8_t *next = text; !failed && next < text + 1000; next++) {
        uint32_t letter;
        failed = dynhuff_encode_and_transmit(sender, *next, transmit, buffer) ||
                 dynhuff_update(sender, *next) ||
                 dynhuff_receive_and_decode(receiver, receive, buffer, &letter) ||
                 dynhuff_update(receiver, letter) || letter != *next;
    }
    dynhuff_free(sender);
    dynhuff_free(receiver);
    return failed;
}

#elif defined ENCODER
#include <dynhuff.h>

static int run(void) {
    dynhuff_options *options;
    dynhuff_encoder *encoder;
    dynhuff_output output = {buffer, sizeof buffer, 0};
    if (dynhuff_options_new(&options) || dynhuff_options_set_repeats(options, 1) ||
        dynhuff_options_set_memory(options, 32 << 10) || dynhuff_encoder_new(options, &encoder)) {
        return 1;
    }
    for (const uint8_t *line = text; line < text_end; line += line_length(line)) {
        dynhuff_input input = {line, line_length(line), 0};
        if (dynhuff_encoder_encode(encoder, &input, &output) || dynhuff_encoder_flush(encoder, &output)) {
            return 1;
        }
    }
    int failed = dynhuff_encoder_finish(encoder, &output);
    dynhuff_encoder_free(encoder);
    dynhuff_options_free(options);
    return failed || !buffer_is(output.position, frame, frame_end);
}

#elif defined DECODER
#include <dynhuff.h>

static int run(void) {
    dynhuff_decoder *decoder;
    dynhuff_input input = {frame, (size_t)(frame_end - frame), 0};
    dynhuff_output output = {buffer, sizeof buffer, 0};
    int failed = dynhuff_decoder_new(NULL, &decoder) ||
                 dynhuff_decoder_decode(decoder, &input, &output) != DYNHUFF_END;
    dynhuff_decoder_free(decoder);
    return failed || !buffer_is(output.position, text, text_end);
}

#elif defined DEFLATE
#include <zlib.h>

static int run(void) {
    z_stream stream = {.next_out = buffer, .avail_out = sizeof buffer};
    int failed = deflateInit2(&stream, 6, Z_DEFLATED, 12, 4, Z_DEFAULT_STRATEGY);
    for (const uint8_t *line = text; !failed && line < text_end; line += line_length(line)) {
        stream.next_in = (uint8_t *)line;
        stream.avail_in = (unsigned)line_length(line);
        failed = deflate(&stream, Z_SYNC_FLUSH);
    }
    return failed || deflate(&stream, Z_FINISH) != Z_STREAM_END || deflateEnd(&stream);
}

#elif defined INFLATE
#include <zlib.h>

static int run(void) {
    z_stream stream = {.next_in = (uint8_t *)frame, .avail_in = (unsigned)(frame_end - frame),
                       .next_out = buffer, .avail_out = sizeof buffer};
    return inflateInit(&stream) || inflate(&stream, Z_FINISH) != Z_STREAM_END || inflateEnd(&stream) ||
           !buffer_is(stream.total_out, text, text_end);
}

#else
static int run(void) { return 0; }
#endif

/* Every program holds the data, so that it is not counted. */
const uint8_t *volatile data[] = {text, frame};

int main(void) { return run() || data[0] == data[1]; }
