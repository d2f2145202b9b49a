/* The FILE helpers, on files, pipes and a full disk. */

#include "check.h"

#include <errno.h>
#include <unistd.h>

enum { SIZE = 20000 };

#ifdef _WIN32
#define pipe(ends) _pipe(ends, 4096, _O_BINARY)
/* The C runtime gives no reason when it is asked to read a stream that is for writing. */
#define WRONG_DIRECTION EIO
#else
#define WRONG_DIRECTION EBADF
#endif

static FILE *file_of(const void *bytes, size_t size) {
    FILE *file = tmpfile();
    CHECK(file && fwrite(bytes, 1, size, file) == size);
    rewind(file);
    return file;
}

/* Also closes the file. */
static int holds(FILE *file, const void *expected, size_t size) {
    static uint8_t bytes[2 * SIZE];
    rewind(file);
    size_t count = fread(bytes, 1, sizeof bytes, file);
    return !fclose(file) && count == size && !memcmp(bytes, expected, size);
}

static void files_match_the_one_shot_calls(int which, const uint8_t *original) {
    dynhuff_options *options = variant(which);
    dynhuff_encoder *encoder;
    dynhuff_decoder *decoder;
    size_t size;
    uint8_t *expected = compressed(options, original, SIZE, &size);
    FILE *input = file_of(original, SIZE), *middle = tmpfile(), *output = tmpfile();
    OK(dynhuff_encoder_new(options, &encoder));
    OK(dynhuff_decoder_new(options, &decoder));
    OK(dynhuff_decoder_set_length(decoder, SIZE));

    OK(dynhuff_compress_file(encoder, input, middle));
    rewind(middle);
    OK(dynhuff_decompress_file(decoder, middle, output));
    CHECK(holds(input, original, SIZE) && holds(middle, expected, size) &&
          holds(output, original, SIZE));
    dynhuff_encoder_free(encoder);
    dynhuff_decoder_free(decoder);
    dynhuff_options_free(options);
    free(expected);
}

static dynhuff_status compress_between(int which, FILE *input, FILE *output) {
    dynhuff_options *options = variant(which);
    dynhuff_encoder *encoder;
    OK(dynhuff_encoder_new(options, &encoder));
    dynhuff_options_free(options);
    dynhuff_status status = dynhuff_compress_file(encoder, input, output);
    dynhuff_encoder_free(encoder);
    return status;
}

static void what_cannot_work_is_refused(void) {
    int ends[2];
    CHECK(!pipe(ends));
    FILE *from_pipe = fdopen(ends[0], "r"), *to_pipe = fdopen(ends[1], "w");
    FILE *file = file_of("data", 4);
    EXPECT(DYNHUFF_ERROR_LENGTH_REQUIRED, compress_between(LEGACY, from_pipe, file));
    EXPECT(DYNHUFF_ERROR_NOT_SEEKABLE, compress_between(DOT_V, file, to_pipe));
    EXPECT(DYNHUFF_ERROR_OVERLAP, compress_between(VITTER, file, file));
    EXPECT(DYNHUFF_ERROR_READ, compress_between(VITTER, to_pipe, file));
    CHECK(errno == WRONG_DIRECTION);
    CHECK(holds(file, "data", 4));
    fclose(from_pipe);
    fclose(to_pipe);
}

static void a_file_is_not_appended_to_itself(void) {
    FILE *input = file_of("data", 4), *output = fdopen(dup(fileno(input)), "a");
    EXPECT(DYNHUFF_ERROR_OVERLAP, compress_between(VITTER, input, output));
    fclose(output);
    CHECK(holds(input, "data", 4));
}

static void v_is_refused_where_writes_append(void) {
    FILE *input = file_of("abb", 3), *output = fopen("appended", "ab");
    CHECK(compress_between(DOT_V, input, output) < 0);
    CHECK(!fclose(input) && !fclose(output) && !remove("appended"));
}

/* Windows would change the line ends of a text stream, and end it at Ctrl-Z. */
static void streams_that_were_opened_for_text_lose_nothing(void) {
    const char bytes[] = "a\r\nb\n\x1A after";
    dynhuff_decoder *decoder;
    FILE *original = fopen("original", "wb");
    CHECK(fputs(bytes, original) >= 0 && !fclose(original));
    FILE *input = fopen("original", "r"), *middle = tmpfile(), *output = fopen("restored", "w");
    OK(compress_between(LEGACY, input, middle));
    rewind(middle);
    OK(dynhuff_decoder_new(NULL, &decoder));
    OK(dynhuff_decompress_file(decoder, middle, output));
    dynhuff_decoder_free(decoder);
    CHECK(!fclose(input) && !fclose(middle) && !fclose(output));
    CHECK(holds(fopen("restored", "rb"), bytes, strlen(bytes)));
    CHECK(!remove("original") && !remove("restored"));
}

static void zeros_after_a_frame_are_ignored(void) {
    uint8_t padded[512] = {0};
    size_t size;
    dynhuff_decoder *decoder;
    OK(dynhuff_compress(NULL, "data", 4, padded, sizeof padded, &size));
    OK(dynhuff_decoder_new(NULL, &decoder));
    FILE *input = file_of(padded, sizeof padded), *output = tmpfile();
    OK(dynhuff_decompress_file(decoder, input, output));
    CHECK(holds(output, "data", 4));
    fclose(input);
    dynhuff_decoder_free(decoder);
}

#ifdef __linux__
static void a_full_disk_is_reported(void) {
    FILE *input = file_of("data", 4), *full = fopen("/dev/full", "w");
    EXPECT(DYNHUFF_ERROR_WRITE, compress_between(VITTER, input, full));
    CHECK(errno == ENOSPC);
    fclose(input);
    fclose(full);
}

static void v_is_patched_in_memory_but_not_where_writes_append(void) {
    char *bytes, room[64] = "x";
    size_t size;
    FILE *input = file_of("abb", 3), *memory = open_memstream(&bytes, &size);
    OK(compress_between(DOT_V, input, memory));
    CHECK(size == 4 && !memcmp(bytes, "\x05\x61\x31\x60", 4));
    fclose(memory);
    free(bytes);

    rewind(input);
    memory = fmemopen(room, sizeof room, "a");
    CHECK(compress_between(DOT_V, input, memory) == DYNHUFF_ERROR_WRITE && errno == ESPIPE);
    fclose(memory);
    fclose(input);
}

/* The file claims to be empty. */
static void a_file_of_proc_is_measured_by_reading_it(void) {
    FILE *input = fopen("/proc/version", "r"), *output = tmpfile();
    OK(compress_between(LEGACY, input, output));
    CHECK(ftell(output) > 16);
    fclose(input);
    fclose(output);
}

static ssize_t fail_silently(void *cookie, char *bytes, size_t size) {
    (void)cookie, (void)bytes, (void)size;
    return -1;
}

static void a_stale_errno_is_not_retried(void) {
    FILE *input = fopencookie(NULL, "r", (cookie_io_functions_t){.read = fail_silently});
    FILE *output = tmpfile();
    errno = EINTR;
    EXPECT(DYNHUFF_ERROR_READ, compress_between(VITTER, input, output));
    CHECK(errno == EIO);
    fclose(input);
    fclose(output);
}
#endif

static void a_byte_that_was_pushed_back_is_coded(void) {
    for (int which = 0; which < VARIANTS; which++) {
        dynhuff_options *options = variant(which);
        size_t size;
        uint8_t *expected = compressed(options, "Xcd", 3, &size);
        FILE *input = file_of("abcd", 4), *output = tmpfile();
        CHECK(getc(input) == 'a' && getc(input) == 'b' && ungetc('X', input) == 'X');
        OK(compress_between(which, input, output));
        CHECK(holds(output, expected, size));
        fclose(input);
        dynhuff_options_free(options);
        free(expected);
    }
}

int main(void) {
    uint8_t *original = sample(SIZE, 2);
    for (int which = 0; which < VARIANTS; which++) {
        files_match_the_one_shot_calls(which, original);
    }
    free(original);
    what_cannot_work_is_refused();
    a_file_is_not_appended_to_itself();
    v_is_refused_where_writes_append();
    streams_that_were_opened_for_text_lose_nothing();
    zeros_after_a_frame_are_ignored();
    a_byte_that_was_pushed_back_is_coded();
#ifdef __linux__
    a_full_disk_is_reported();
    v_is_patched_in_memory_but_not_where_writes_append();
    a_file_of_proc_is_measured_by_reading_it();
    a_stale_errno_is_not_retried();
#endif
    return 0;
}
