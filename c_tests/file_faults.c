/*
 * Fails each read, write and seek under the FILE helpers in turn. Every run must end in the right
 * output, or in the error of the stream that failed, with the cause in errno.
 */

#include "check.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { SIZE = 140000, SHORT_COUNT = 0, NO_ERRNO = -1 };

/* The call that takes the countdown to 0 has the fault. */
static int countdown, fault;
static dynhuff_status side_of_fault;

typedef struct {
    uint8_t bytes[2 * SIZE];
    size_t size, position;
    dynhuff_status side;
} memory_file;

static int has_fault(const memory_file *file) {
    if (--countdown != 0) {
        return 0;
    }
    side_of_fault = file->side;
    if (fault > 0) {
        errno = fault;
    }
    return 1;
}

static ssize_t read_memory(void *cookie, char *bytes, size_t size) {
    memory_file *file = (memory_file *)cookie;
    size_t left = file->size - file->position;
    if (has_fault(file)) {
        if (fault != SHORT_COUNT) {
            return -1;
        }
        size = 1;
    }
    size = size < left ? size : left;
    memcpy(bytes, file->bytes + file->position, size);
    file->position += size;
    return (ssize_t)size;
}

/* To stdio, any short count from this function is an error. */
static ssize_t write_memory(void *cookie, const char *bytes, size_t size) {
    memory_file *file = (memory_file *)cookie;
    if (has_fault(file)) {
        size = fault == SHORT_COUNT ? size / 2 : 0;
    }
    memcpy(file->bytes + file->position, bytes, size);
    file->position += size;
    file->size = file->position > file->size ? file->position : file->size;
    return (ssize_t)size;
}

static int seek_memory(void *cookie, off64_t *offset, int origin) {
    memory_file *file = (memory_file *)cookie;
    if (fault > 0 && has_fault(file)) {
        return -1;
    }
    *offset += origin == SEEK_SET ? 0 : (off64_t)(origin == SEEK_CUR ? file->position : file->size);
    file->position = (size_t)*offset;
    return 0;
}

static FILE *open_memory(memory_file *file, const char *mode) {
    cookie_io_functions_t functions = {read_memory, write_memory, seek_memory, NULL};
    file->side = *mode == 'r' ? DYNHUFF_ERROR_READ : DYNHUFF_ERROR_WRITE;
    file->position = 0;
    return fopencookie(file, mode, functions);
}

static dynhuff_status convert(const dynhuff_options *options, int decodes, FILE *input, FILE *output) {
    dynhuff_encoder *encoder;
    dynhuff_decoder *decoder;
    OK(dynhuff_encoder_new(options, &encoder));
    OK(dynhuff_decoder_new(options, &decoder));
    dynhuff_status status = decodes ? dynhuff_decompress_file(decoder, input, output)
                                    : dynhuff_compress_file(encoder, input, output);
    int cause = errno;
    dynhuff_encoder_free(encoder);
    dynhuff_decoder_free(decoder);
    errno = cause;
    return status;
}

static void fail_each_call(const dynhuff_options *options, int decodes, int buffering,
                           memory_file *given, const memory_file *expected) {
    static memory_file written;
    static char buffers[2][40000];
    int turn = 0, left;
    do {
        written.size = 0;
        FILE *input = open_memory(given, "r"), *output = open_memory(&written, "w");
        setvbuf(input, buffers[0], _IOFBF, sizeof buffers[0]);
        setvbuf(output, buffers[1], buffering, sizeof buffers[1]);
        countdown = ++turn;
        dynhuff_status status = convert(options, decodes, input, output);
        int cause = errno;
        left = countdown;
        countdown = 0;
        if (status == DYNHUFF_OK) {
            /* Before the close, so the helper has flushed it all. */
            CHECK(written.size == expected->size);
            CHECK(!memcmp(written.bytes, expected->bytes, expected->size));
        } else {
            CHECK(left <= 0);
            EXPECT(side_of_fault, status);
            CHECK(fault > 0 ? cause == fault : cause == EIO || cause == ESPIPE);
            CHECK(status == DYNHUFF_ERROR_WRITE || (fault != EINTR && fault != SHORT_COUNT));
        }
        fclose(input);
        fclose(output);
    } while (left <= 0);
    CHECK(turn > 2);
}

static void fail_each_call_in_each_way(int which, uint32_t threads, size_t size, int buffering) {
    static memory_file original, packed;
    const int faults[] = {ENOSPC, EINTR, EAGAIN, SHORT_COUNT, NO_ERRNO};
    dynhuff_options *options = variant(which);
    OK(dynhuff_options_set_threads(options, threads));
    uint8_t *bytes = sample(size, 7);
    memcpy(original.bytes, bytes, original.size = size);
    OK(dynhuff_compress(options, bytes, size, packed.bytes, sizeof packed.bytes, &packed.size));
    for (size_t i = 0; i < COUNT(faults); i++) {
        fault = faults[i];
        fail_each_call(options, 0, buffering, &original, &packed);
        fail_each_call(options, 1, buffering, &packed, &original);
    }
    dynhuff_options_free(options);
    free(bytes);
}

/* A peer that closes its socket with unread data resets the connection. */
static void a_reset_connection_is_not_an_end_of_file(void) {
    int ends[2];
    CHECK(!socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
    CHECK(write(ends[0], "?", 1) == 1 && write(ends[1], "ten bytes.", 10) == 10 && !close(ends[1]));
    FILE *input = fdopen(ends[0], "r"), *output = tmpfile();
    EXPECT(DYNHUFF_ERROR_READ, convert(NULL, 0, input, output));
    CHECK(errno == ECONNRESET);
    fclose(input);
    fclose(output);
}

static void an_earlier_error_on_a_stream_is_not_ours(void) {
    char text[] = "text";
    FILE *input = fmemopen(text, 4, "r"), *output = fopen("/dev/null", "w");
    CHECK(fputc('x', input) == EOF && ferror(input) && fgetc(output) == EOF && ferror(output));
    OK(convert(NULL, 0, input, output));
    CHECK(ferror(output));
    fclose(input);
    fclose(output);
}

int main(void) {
    fail_each_call_in_each_way(PERIODIC, 1, SIZE, _IOFBF);
    fail_each_call_in_each_way(PERIODIC, 2, SIZE, _IOFBF);
    fail_each_call_in_each_way(LEGACY, 1, SIZE, _IOFBF);
    for (int which = LEGACY; which <= DOT_V; which++) {
        fail_each_call_in_each_way(which, 1, 1000, _IOFBF);
        fail_each_call_in_each_way(which, 1, 1000, _IOLBF);
    }
    fail_each_call_in_each_way(VITTER, 1, 1000, _IOLBF);
    a_reset_connection_is_not_an_end_of_file();
    an_earlier_error_on_a_stream_is_not_ours();
    return 0;
}
