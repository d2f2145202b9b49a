/* Fails each allocation in turn, by standing in for glibc's allocator. */

#include "check.h"

#include <errno.h>

void *__libc_malloc(size_t);
void *__libc_calloc(size_t, size_t);
void *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);
void __libc_free(void *);

/* The allocation that takes the countdown to 0 fails. */
static long countdown = -1, live;

/* The bytes that have been asked for. */
static size_t requested;

static int fails(size_t size) {
    __atomic_add_fetch(&requested, size, __ATOMIC_RELAXED);
    return __atomic_sub_fetch(&countdown, 1, __ATOMIC_RELAXED) == 0;
}

static void *counted(void *memory) {
    __atomic_add_fetch(&live, memory != NULL, __ATOMIC_RELAXED);
    errno = memory ? errno : ENOMEM;
    return memory;
}

void *malloc(size_t size) { return counted(fails(size) ? NULL : __libc_malloc(size)); }

void *calloc(size_t count, size_t size) {
    return counted(fails(count * size) ? NULL : __libc_calloc(count, size));
}

void *realloc(void *old, size_t size) {
    return !old ? malloc(size) : fails(size) ? NULL : __libc_realloc(old, size);
}

int posix_memalign(void **memory, size_t alignment, size_t size) {
    *memory = counted(fails(size) ? NULL : __libc_memalign(alignment, size));
    return *memory ? 0 : ENOMEM;
}

void free(void *memory) {
    __atomic_sub_fetch(&live, memory != NULL, __ATOMIC_RELAXED);
    __libc_free(memory);
}

/* Runs the next step unless one has failed. */
#define THEN(call) (status = status < 0 ? status : (call))

enum { SHORT = 5000, LONG = (4 << 20) + 1000 };
static uint8_t *original, packed[LONG], restored[LONG];
static size_t size;

static dynhuff_status use_letters(const dynhuff_options *given) {
    dynhuff_options *options = NULL;
    dynhuff_coder *coder = NULL, *copy = NULL;
    const uint64_t weights[3] = {5, 0, 1};
    dynhuff_status status = dynhuff_options_new(&options);
    THEN(dynhuff_options_set_weights(options, weights, 3));
    THEN(dynhuff_initialize(256, given, &coder));
    THEN(dynhuff_clone(coder, &copy));

    /* A coder allocates later only to be faster, so from here on nothing fails. */
    dynhuff_status status_before = status;
    for (size_t i = 0; i < SHORT; i++) {
        wire line = {"", 0, 0};
        uint32_t letter = 0;
        THEN(dynhuff_encode_and_transmit(coder, original[i], to_wire, &line));
        THEN(dynhuff_update(coder, original[i]));
        THEN(dynhuff_receive_and_decode(copy, from_wire, &line, &letter));
        THEN(dynhuff_update(copy, letter));
        CHECK(status == status_before && (status < 0 || letter == original[i]));
    }
    long before = countdown;
    THEN(dynhuff_reset(copy));
    size_t state_size = 0;
    THEN(dynhuff_save(coder, packed, LONG, &state_size));
    CHECK(countdown == before);
    dynhuff_free(copy);
    copy = NULL;
    THEN(dynhuff_restore(packed, state_size, &copy));
    dynhuff_options_free(options);
    dynhuff_free(coder);
    dynhuff_free(copy);
    return status;
}

static void a_small_coder_stays_small_at_first(void) {
    dynhuff_coder *coder;
    requested = 0;
    OK(dynhuff_initialize(26, NULL, &coder));
    for (uint32_t i = 0; i < 1000; i++) {
        OK(dynhuff_update(coder, i % 26));
    }
    CHECK(requested <= 4096);
    for (uint32_t i = 0; i < 5000; i++) {
        OK(dynhuff_update(coder, 0));
    }
    CHECK(requested > 4096 && requested <= 64 * 1024);
    dynhuff_free(coder);
}

static dynhuff_status use_one_shot_calls(const dynhuff_options *options) {
    size_t packed_size = 0, written;
    dynhuff_status status = dynhuff_compress(options, original, size, packed, LONG, &packed_size);
    THEN(dynhuff_decompress(options, packed, packed_size, restored, size, &written));
    CHECK(status < 0 || !memcmp(restored, original, size));
    return status;
}

/* Each handle is cloned halfway, and the clone does the rest. */
static dynhuff_status use_streams(const dynhuff_options *options) {
    dynhuff_encoder *encoder = NULL, *encoder_copy = NULL;
    dynhuff_decoder *decoder = NULL, *decoder_copy = NULL;
    dynhuff_input input = {original, size, 0};
    dynhuff_output output = {packed, LONG, 0};
    dynhuff_status status = dynhuff_encoder_new(options, &encoder);
    THEN(dynhuff_encoder_encode(encoder, &input, &output));
    THEN(dynhuff_encoder_clone(encoder, &encoder_copy));
    THEN(dynhuff_encoder_flush(encoder_copy, &output));
    THEN(dynhuff_encoder_finish(encoder_copy, &output));

    size_t packed_size = output.position;
    input = (dynhuff_input){packed, packed_size / 2, 0};
    output = (dynhuff_output){restored, 1, 0};
    THEN(dynhuff_decoder_new(options, &decoder));
    THEN(dynhuff_decoder_decode(decoder, &input, &output));
    THEN(dynhuff_decoder_clone(decoder, &decoder_copy));
    input.size = packed_size;
    THEN(dynhuff_decoder_decode(decoder_copy, &input, &output));
    output.size = size;
    THEN(dynhuff_decoder_decode(decoder_copy, &input, &output));
    THEN(dynhuff_decoder_finish(decoder_copy, &output));
    CHECK(status < 0 || !memcmp(restored, original, size));
    dynhuff_encoder_free(encoder);
    dynhuff_encoder_free(encoder_copy);
    dynhuff_decoder_free(decoder);
    dynhuff_decoder_free(decoder_copy);
    return status;
}

static dynhuff_status use_a_model(const dynhuff_options *unused) {
    const size_t sizes[10] = {9, 9, 9, 9, 9, 9, 9, 9, 9, 9};
    size_t packet_size = 0, written;
    dynhuff_model *model;
    dynhuff_status status = dynhuff_model_train(original, sizes, 10, 1024, &model);
    long before = countdown;
    THEN(dynhuff_model_compress(model, original, 90, packed, LONG, &packet_size));
    THEN(dynhuff_model_decompress(model, packed, packet_size, restored, 90, &written));
    CHECK(countdown == before);
    dynhuff_model_free(model);
    (void)unused;
    return status;
}

/* The dictionary is new each time, so that it is learned each time. */
static dynhuff_status use_a_model_with_repeats(const dynhuff_options *unused) {
    const size_t sizes[10] = {30, 30, 30, 30, 30, 30, 30, 30, 30, 30};
    char samples[300];
    for (size_t i = 0; i < sizeof samples; i++) {
        samples[i] = (char)(i % 30 * 7 % 11 + i / 30 * (i % 30 == 29));
    }
    size_t file_size = 0, packet_size = 0, written;
    dynhuff_model *model;
    dynhuff_dictionary *dictionary = NULL;
    dynhuff_options *options = NULL;
    dynhuff_status status = dynhuff_model_train_with_repeats(samples, sizes, 10, 1024, &model);
    long before = countdown;
    int has_repeats = 1;
    THEN(dynhuff_model_has_repeats(model, &has_repeats));
    THEN(dynhuff_model_compress(model, samples, 90, packed, LONG, &packet_size));
    THEN(dynhuff_model_decompress(model, packed, packet_size, restored, 90, &written));
    CHECK(countdown == before && has_repeats);
    THEN(dynhuff_model_save(model, packed, LONG, &file_size));
    THEN(dynhuff_dictionary_new(packed, file_size, &dictionary));
    THEN(dynhuff_options_new(&options));
    THEN(dynhuff_options_set_dictionary(options, dictionary));
    THEN(use_one_shot_calls(options));
    dynhuff_options_free(options);
    dynhuff_dictionary_free(dictionary);
    dynhuff_model_free(model);
    (void)unused;
    return status;
}

static FILE *files[3];

static dynhuff_status use_files(const dynhuff_options *options) {
    dynhuff_encoder *encoder = NULL;
    dynhuff_decoder *decoder = NULL;
    dynhuff_status status = dynhuff_encoder_new(options, &encoder);
    rewind(files[0]);
    rewind(files[1]);
    THEN(dynhuff_compress_file(encoder, files[0], files[1]));
    rewind(files[1]);
    THEN(dynhuff_decoder_new(options, &decoder));
    THEN(dynhuff_decompress_file(decoder, files[1], files[2]));
    dynhuff_encoder_free(encoder);
    dynhuff_decoder_free(decoder);
    return status;
}

static void fail_each_allocation(dynhuff_status (*use)(const dynhuff_options *), int which,
                                 uint32_t threads) {
    dynhuff_options *options = variant(which);
    OK(dynhuff_options_set_threads(options, threads));
    /* A first run lets the C library make what it keeps: stream buffers and thread stacks. */
    OK(use(options));
    long live_before = live, refusals = 0, turn = 0;
    do {
        countdown = ++turn;
        dynhuff_status status = use(options);
        CHECK(status == DYNHUFF_OK || status == DYNHUFF_ERROR_OUT_OF_MEMORY);
        CHECK(live == live_before);
        refusals += status != DYNHUFF_OK;
    } while (countdown <= 0);
    countdown = -1;
    CHECK(refusals > 0);
    dynhuff_options_free(options);
}

int main(void) {
    original = sample(LONG, 4);
    size = SHORT;
    a_small_coder_stays_small_at_first();
    for (int which = 0; which < VARIANTS; which++) {
        fail_each_allocation(use_one_shot_calls, which, 1);
        if (which <= CONTEXTS || which >= REPEATS) {
            fail_each_allocation(use_streams, which, 1);
        }
        if (which < PERIODIC) {
            fail_each_allocation(use_letters, which, 1);
        }
    }

    fail_each_allocation(use_a_model, VITTER, 1);
    fail_each_allocation(use_a_model_with_repeats, VITTER, 1);

    files[0] = fmemopen(original, SHORT, "r");
    files[1] = tmpfile();
    files[2] = fopen("/dev/null", "w");
    fail_each_allocation(use_files, VITTER, 1);
    fail_each_allocation(use_files, VITTER, 2);
    size = LONG;
    fail_each_allocation(use_one_shot_calls, PERIODIC, 2);
    for (size_t i = 0; i < COUNT(files); i++) {
        fclose(files[i]);
    }
    free(original);
    return 0;
}
