/* one_shot_loop FILE calls the periodic coder's one-shot functions in a loop, in a process whose
   allocator has seen nothing else. It prints the best seconds to compress and to decompress, and
   the page faults for each such pair of calls. With ALGORITHM and ORDER after FILE, it times those
   on the portable path instead. */

#include <dynhuff.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

enum { CAPACITY = 1 << 23 };

/* Freeing a large allocation would teach malloc to keep more memory. */
static unsigned char original[CAPACITY], compressed[CAPACITY], restored[CAPACITY];

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static long page_faults(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_minflt;
}

int main(int argc, char **argv) {
    const int is_portable = argc == 4, rounds = is_portable ? 10 : 100;
    const int algorithm = is_portable ? atoi(argv[2]) : DYNHUFF_ALGORITHM_PERIODIC;
    const int order = is_portable ? atoi(argv[3]) : 0;
    FILE *file = argc >= 2 ? fopen(argv[1], "rb") : NULL;
    dynhuff_options *options;
    if (!file || dynhuff_options_new(&options) || dynhuff_options_set_simd(options, !is_portable))
        return 1;
    if (order > 0 ? dynhuff_options_set_order(options, (uint32_t)order)
                  : dynhuff_options_set_algorithm(options, algorithm))
        return 1;
    size_t length = fread(original, 1, CAPACITY, file), size, restored_length;
    if (!feof(file))
        return 1;

    double best_encode = 1e9, best_decode = 1e9;
    long faults_before = 0;
    for (int round = 0; round <= rounds; round++) {
        double start = now();
        if (dynhuff_compress(options, original, length, compressed, CAPACITY, &size))
            return 1;
        double middle = now();
        if (dynhuff_decompress(options, compressed, size, restored, length, &restored_length))
            return 1;
        double end = now();
        best_encode = middle - start < best_encode ? middle - start : best_encode;
        best_decode = end - middle < best_decode ? end - middle : best_decode;
        if (round == 0)
            faults_before = page_faults();
    }
    printf("%g %g %ld\n", best_encode, best_decode, (page_faults() - faults_before) / rounds);
    return 0;
}
