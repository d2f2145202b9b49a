/* Checks a library that was built with CODERS=tree. */

#include "../../c_tests/check.h"

int main(void) {
    uint8_t packed[64], restored[64];
    size_t size;
    OK(dynhuff_compress(NULL, "abb", 3, packed, sizeof packed, &size));
    OK(dynhuff_decompress(NULL, packed, size, restored, sizeof restored, &size));
    CHECK(size == 3 && memcmp(restored, "abb", 3) == 0);

    dynhuff_encoder *encoder;
    dynhuff_options *periodic = variant(PERIODIC), *repeats = variant(REPEATS);
    CHECK(dynhuff_encoder_new(periodic, &encoder) == DYNHUFF_ERROR_BUILT_WITHOUT_PERIODIC);
    CHECK(dynhuff_encoder_new(repeats, &encoder) == DYNHUFF_ERROR_BUILT_WITHOUT_CONTEXTS);

    /* A header with repeats, and a chunk of one byte. */
    const char frame[] = "\x89" "DHF\x01\x89\x01\x01\x80\x01\x40";
    CHECK(dynhuff_decompress(NULL, frame, sizeof frame - 1, restored, sizeof restored, &size) ==
          DYNHUFF_ERROR_BUILT_WITHOUT_CONTEXTS);

    dynhuff_model *model;
    CHECK(dynhuff_model_load(packed, sizeof packed, &model) == DYNHUFF_ERROR_BUILT_WITHOUT_MODELS);
    return 0;
}
