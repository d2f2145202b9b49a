/* Training, saving and loading a model, and threads that share it. */

#include "check.h"

#include <pthread.h>

enum { SAMPLES = 300, LONGEST = 32 };

static size_t write_record(char *record, size_t number) {
    return (size_t)sprintf(record, "id=%zu,state=%s", number * number % 97, number % 7 ? "ok" : "low");
}

static void *code_records(void *model) {
    for (size_t number = 0; number < 2000; number++) {
        char record[LONGEST], decoded[LONGEST];
        uint8_t packet[LONGEST];
        size_t size = write_record(record, number), packet_size, written;
        OK(dynhuff_model_compress(model, record, size, packet, size + 1, &packet_size));
        CHECK(packet_size <= 4);
        OK(dynhuff_model_decompress(model, packet, packet_size, decoded, size, &written));
        CHECK(written == size && !memcmp(decoded, record, size));
    }
    return NULL;
}

static void bad_arguments(const dynhuff_model *model) {
    char buffer[LONGEST] = "id=1,state=ok";
    size_t written = 1;
    OK(dynhuff_model_compress(model, NULL, 0, NULL, 0, &written));
    CHECK(written == 0);
    OK(dynhuff_model_decompress(model, NULL, 0, NULL, 0, &written));
    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_model_compress(model, "??", 2, buffer, 2, &written));
    EXPECT(DYNHUFF_ERROR_OVERLAP, dynhuff_model_compress(model, buffer, 9, buffer + 8, 9, &written));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_model_compress(NULL, "a", 1, buffer, 2, &written));
    EXPECT(DYNHUFF_ERROR_NULL_POINTER, dynhuff_model_decompress(model, "a", 1, buffer, 8, NULL));
}

int main(void) {
    static char samples[SAMPLES * LONGEST];
    size_t sizes[SAMPLES], total = 0, size;
    for (size_t number = 0; number < SAMPLES; number++) {
        total += sizes[number] = write_record(samples + total, number);
    }
    dynhuff_model *trained, *model;
    EXPECT(DYNHUFF_ERROR_TOO_FEW_SAMPLES, dynhuff_model_train(samples, sizes, 9, 1024, &model));
    EXPECT(DYNHUFF_ERROR_MODEL_SIZE, dynhuff_model_train(samples, sizes, SAMPLES, 1023, &model));
    OK(dynhuff_model_train(samples, sizes, SAMPLES, 0, &trained));

    EXPECT(DYNHUFF_ERROR_OUTPUT_TOO_SMALL, dynhuff_model_save(trained, NULL, 0, &size));
    uint8_t *file = (uint8_t *)malloc(size);
    OK(dynhuff_model_save(trained, file, size, &size));
    dynhuff_model_free(trained);
    EXPECT(DYNHUFF_ERROR_TRUNCATED, dynhuff_model_load(file, size - 1, &model));
    OK(dynhuff_model_load(file, size, &model));
    uint32_t id, order;
    OK(dynhuff_model_id(model, &id));
    for (size_t i = 0; i < 4; i++) {
        CHECK(file[size - 4 + i] == (uint8_t)(id >> 8 * i));
    }
    free(file);

    double ratio;
    OK(dynhuff_model_order(model, &order));
    OK(dynhuff_model_expected_ratio(model, &ratio));
    CHECK(order >= 1 && ratio > 0.125 && ratio < 0.25);

    pthread_t other;
    CHECK(pthread_create(&other, NULL, code_records, model) == 0);
    code_records(model);
    CHECK(pthread_join(other, NULL) == 0);
    bad_arguments(model);
    dynhuff_model_free(model);
    dynhuff_model_free(NULL);
    return 0;
}
