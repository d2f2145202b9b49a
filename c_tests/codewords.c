/* Every row of the codewords.tsv named by the argument, through the callbacks, both ways. */

#include "check.h"

/* Cuts the next field off the text, which is NULL after the last one. Windows has no strsep. */
static char *next_field(char **text, char separator) {
    char *field = *text, *end = strchr(field, separator);
    if (end) {
        *end++ = '\0';
    }
    *text = end;
    return field;
}

static void check_row(char *row) {
    next_field(&row, '\t');
    int is_fgk = !strcmp(next_field(&row, '\t'), "fgk");
    int is_fixed = !strcmp(next_field(&row, '\t'), "fixed");
    uint32_t alphabet_size = (uint32_t)atol(next_field(&row, '\t'));
    char *letters = next_field(&row, '\t'), *codewords = next_field(&row, '\t');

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
        uint32_t letter = (uint32_t)atol(next_field(&letters, ',')), decoded;
        wire line = {"", 0, 0};
        OK(dynhuff_encode_and_transmit(sender, letter, to_wire, &line));
        CHECK(!strcmp(line.digits, next_field(&codewords, ',')));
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
    static char row[1 << 18];
    size_t rows = 0;
    CHECK(table && fgets(row, sizeof row, table));
    for (; fgets(row, sizeof row, table); rows++) {
        check_row(row);
    }
    printf("%zu rows\n", rows);
    return fclose(table);
}
