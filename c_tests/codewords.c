/* Every row of the codewords.tsv named by the argument, through the callbacks, both ways. */

#include "check.h"

static void check_row(char *row) {
    strsep(&row, "\t");
    int is_fgk = !strcmp(strsep(&row, "\t"), "fgk");
    int is_fixed = !strcmp(strsep(&row, "\t"), "fixed");
    uint32_t alphabet_size = (uint32_t)atol(strsep(&row, "\t"));
    char *letters = strsep(&row, "\t"), *codewords = strsep(&row, "\t");

    dynhuff_options *options;
    dynhuff_coder *sender, *receiver;
    OK(dynhuff_options_new(&options));
    OK(dynhuff_options_set_algorithm(options,
                                     is_fgk ? DYNHUFF_ALGORITHM_FGK : DYNHUFF_ALGORITHM_VITTER));
    OK(dynhuff_options_set_escape(options,
                                  is_fixed ? DYNHUFF_ESCAPE_FIXED : DYNHUFF_ESCAPE_SHRINKING));
    OK(dynhuff_initialize(alphabet_size, options, &sender));
    OK(dynhuff_initialize(alphabet_size, options, &receiver));
    dynhuff_options_free(options);

    while (letters) {
        uint32_t letter = (uint32_t)atol(strsep(&letters, ",")), decoded;
        wire line = {"", 0, 0};
        OK(dynhuff_encode_and_transmit(sender, letter, to_wire, &line));
        CHECK(!strcmp(line.digits, strsep(&codewords, ",")));
        OK(dynhuff_receive_and_decode(receiver, from_wire, &line, &decoded));
        CHECK(decoded == letter && line.received == line.sent);
        OK(dynhuff_update(sender, letter));
        OK(dynhuff_update(receiver, letter));
    }
    CHECK(!codewords);
    dynhuff_free(sender);
    dynhuff_free(receiver);
}

int main(int argc, char **argv) {
    FILE *table = argc == 2 ? fopen(argv[1], "r") : NULL;
    char *row = NULL;
    size_t capacity = 0, rows = 0;
    CHECK(table && getline(&row, &capacity, table) > 0);
    for (; getline(&row, &capacity, table) > 0; rows++) {
        check_row(row);
    }
    printf("%zu rows\n", rows);
    free(row);
    return fclose(table);
}
