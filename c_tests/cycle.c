/*
 * Sends a message that cycles through an alphabet, and prints its length in bits. The arguments
 * are the alphabet size, the algorithm's number and the simd option.
 */

#include "check.h"

static int count_bit(void *bits, unsigned int digit) {
    (void)digit;
    ++*(unsigned long *)bits;
    return 0;
}

int main(int argc, char **argv) {
    dynhuff_options *options = variant(VITTER);
    dynhuff_coder *coder;
    unsigned long bits = 0;
    CHECK(argc == 4);
    uint32_t size = (uint32_t)atol(argv[1]);
    OK(dynhuff_options_set_algorithm(options, atoi(argv[2])));
    OK(dynhuff_options_set_simd(options, atoi(argv[3])));
    OK(dynhuff_initialize(size, options, &coder));
    for (uint32_t i = 0; i < 8 * 65536; i++) {
        OK(dynhuff_encode_and_transmit(coder, i % size, count_bit, &bits));
        OK(dynhuff_update(coder, i % size));
    }
    printf("%lu", bits);
    dynhuff_free(coder);
    dynhuff_options_free(options);
    return 0;
}
