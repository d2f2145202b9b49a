/*
 * Every platform must write and read the same bytes. The argument names the folder `tests`. This
 * does what each line of its vectors/same-bytes.txt says, and prints the line with a hash of the
 * result. So the output must equal that file.
 */

#include "check.h"

enum { SIZE = 70000, RECORDS = 400, LONGEST = 32 };

static const char *tests_folder;
static uint32_t hash;

/* FNV-1a. */
static void add_to_hash(const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 16777619;
    }
}

static FILE *open_file(const char *stem, const char *suffix) {
    char path[1000];
    snprintf(path, sizeof path, "%s/%s%s", tests_folder, stem, suffix);
    FILE *file = fopen(path, "rb");
    CHECK(file);
    return file;
}

/* The caller frees the result. */
static uint8_t *read_file(const char *stem, const char *suffix, size_t *size) {
    FILE *file = open_file(stem, suffix);
    CHECK(!fseek(file, 0, SEEK_END));
    *size = (size_t)ftell(file);
    uint8_t *bytes = malloc(*size + 1);
    rewind(file);
    CHECK(fread(bytes, 1, *size, file) == *size && !fclose(file));
    return bytes;
}

static void code_a_sample(const char *number) {
    dynhuff_options *options = variant(atoi(number));
    uint8_t *original = sample(SIZE, 7), *restored = malloc(SIZE);
    size_t size, written;
    /* The second half is of another kind, so that codes have to change. */
    for (size_t i = SIZE / 2; i < SIZE; i++) {
        original[i] = (uint8_t)('a' + original[i] % 20);
    }
    for (int simd = 0; simd < 2; simd++) {
        OK(dynhuff_options_set_simd(options, simd));
        uint8_t *packed = compressed(options, original, SIZE, &size);
        add_to_hash(packed, size);
        OK(dynhuff_decompress(options, packed, size, restored, SIZE, &written));
        CHECK(written == SIZE && !memcmp(restored, original, SIZE));
        free(packed);
    }
    dynhuff_options_free(options);
    free(original);
    free(restored);
}

static void match_the_originals_files(const char *stem) {
    const char *suffixes[] = {".fgk", ".fgk32", ".vtr", ".vtr32", ".v"};
    const int formats[] = {DYNHUFF_FORMAT_FGK, DYNHUFF_FORMAT_FGK32, DYNHUFF_FORMAT_VTR,
                           DYNHUFF_FORMAT_VTR32, DYNHUFF_FORMAT_V};
    size_t size, file_size, written;
    uint8_t *original = read_file(stem, ".in", &size), *restored = malloc(size);
    dynhuff_options *options = variant(VITTER);
    for (size_t i = 0; i < COUNT(formats); i++) {
        OK(dynhuff_options_set_format(options, formats[i]));
        uint8_t *file = read_file(stem, suffixes[i], &file_size);
        uint8_t *ours = compressed(options, original, size, &written);
        CHECK(written == file_size && !memcmp(ours, file, file_size));
        OK(dynhuff_decompress(options, file, file_size, restored, size, &written));
        CHECK(written == size && !memcmp(restored, original, size));
        add_to_hash(ours, file_size);
        free(file);
        free(ours);
    }
    dynhuff_options_free(options);
    free(original);
    free(restored);
}

static void decode_a_frame(const char *path) {
    /* This is the table of those frozen frames that have one. */
    uint64_t weights[256];
    for (size_t letter = 0; letter < COUNT(weights); letter++) {
        weights[letter] = letter % 7 * (letter % 3);
    }
    dynhuff_options *options = variant(VITTER);
    dynhuff_decoder *decoder;
    OK(dynhuff_options_set_weights(options, weights, COUNT(weights)));
    OK(dynhuff_decoder_new(options, &decoder));
    uint8_t room[1000];
    dynhuff_input input = {NULL, 0, 0};
    uint8_t *frame = read_file(path, "", &input.size);
    input.data = frame;
    dynhuff_status status;
    do {
        dynhuff_output output = {room, sizeof room, 0};
        status = dynhuff_decoder_decode(decoder, &input, &output);
        add_to_hash(room, output.position);
    } while (status == DYNHUFF_NEED_OUTPUT);
    CHECK(status >= 0 && status != DYNHUFF_NEED_INPUT && input.position == input.size);
    dynhuff_decoder_free(decoder);
    dynhuff_options_free(options);
    free(frame);
}

static int hash_digit(void *user, unsigned int digit) {
    uint8_t byte = (uint8_t)digit;
    (void)user;
    add_to_hash(&byte, 1);
    return 0;
}

/* Restores a coder, goes on with it, and saves it again. */
static void resume_a_coder(const char *path) {
    size_t size, saved_size;
    uint8_t *state = read_file(path, "", &size), *letters = sample(3000, 8), *saved = malloc(SIZE);
    dynhuff_coder *coder;
    OK(dynhuff_restore(state, size, &coder));
    OK(dynhuff_save(coder, saved, SIZE, &saved_size));
    CHECK(saved_size == size && !memcmp(saved, state, size));
    for (size_t i = 0; i < 3000; i++) {
        uint32_t letter = letters[i];
        /* A letter that the coder refuses is refused on every platform alike. */
        dynhuff_encode_and_transmit(coder, letter, hash_digit, NULL);
        dynhuff_update(coder, letter);
    }
    OK(dynhuff_save(coder, saved, SIZE, &saved_size));
    add_to_hash(saved, saved_size);
    dynhuff_free(coder);
    free(state);
    free(letters);
    free(saved);
}

static size_t write_record(char *record, unsigned number) {
    return (size_t)sprintf(record, "id=%u,state=%s", number * number % 97, number % 7 ? "ok" : "low");
}

static void code_records(const uint8_t *file, size_t file_size) {
    dynhuff_model *models[2];
    OK(dynhuff_model_load(file, file_size, &models[0]));
    OK(dynhuff_model_load_in_place(file, file_size, &models[1]));
    for (unsigned number = 0; number < 50; number++) {
        char record[LONGEST], decoded[LONGEST], packet[LONGEST];
        size_t size = write_record(record, number / 2), packed, written;
        OK(dynhuff_model_compress(models[number % 2], record, size, packet, LONGEST, &packed));
        OK(dynhuff_model_decompress(models[1 - number % 2], packet, packed, decoded, size, &written));
        CHECK(written == size && !memcmp(decoded, record, size));
        add_to_hash(packet, packed);
    }
    dynhuff_model_free(models[0]);
    dynhuff_model_free(models[1]);
}

static void use_a_model(const char *path) {
    size_t size;
    uint8_t *file = read_file(path, "", &size);
    code_records(file, size);
    free(file);
}

static void train_a_model(const char *max_size) {
    static char samples[RECORDS * LONGEST];
    static uint8_t file[SIZE];
    size_t sizes[RECORDS], total = 0, size;
    for (unsigned number = 0; number < RECORDS; number++) {
        total += sizes[number] = write_record(samples + total, number);
    }
    dynhuff_model *model;
    OK(dynhuff_model_train(samples, sizes, RECORDS, (size_t)atoi(max_size), &model));
    OK(dynhuff_model_save(model, file, sizeof file, &size));
    add_to_hash(file, size);
    code_records(file, size);
    dynhuff_model_free(model);
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        void (*run)(const char *argument);
    } kinds[] = {{"sample", code_a_sample}, {"vector", match_the_originals_files},
                 {"frame", decode_a_frame}, {"state", resume_a_coder},
                 {"model", use_a_model},    {"train", train_a_model}};
    CHECK(argc == 2);
    tests_folder = argv[1];
    FILE *list = open_file("vectors/same-bytes", ".txt");
    char kind[16], argument[100];
    while (fscanf(list, "%15s %99s %*s", kind, argument) == 2) {
        size_t index = 0;
        while (strcmp(kinds[index].name, kind)) {
            CHECK(++index < COUNT(kinds));
        }
        hash = 2166136261u;
        kinds[index].run(argument);
        printf("%s %s %08lx\n", kind, argument, (unsigned long)hash);
    }
    return fclose(list);
}
