/*
 * Decodes a file made by LZHUF, or with -w a Winlink message, which starts with a CRC.
 *
 *     cc lzhuf.c -ldynhuff -o lzhuf && ./lzhuf [-w] < message.lzh > message
 *
 * dynhuff reads the symbols. A match's distance follows its symbol in plain bits, so the callback
 * and the rest of the program take turns at one stream.
 */

#include <dynhuff.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

/* This window also serves for files made with a smaller one, such as Winlink's 2048 bytes. */
enum { SYMBOLS = 314, FIRST_MATCH = 256, SHORTEST_MATCH = 3, WINDOW = 4096 };

typedef struct {
    unsigned byte, bits_left;
    uint16_t crc; /* CRC-16/XMODEM of the bytes read */
} bit_reader;

static void die(const char *message) {
    fprintf(stderr, "lzhuf: %s\n", message);
    exit(EXIT_FAILURE);
}

static void check(dynhuff_status status) {
    if (status != DYNHUFF_OK) {
        die(dynhuff_status_message(status));
    }
}

/* Returns 0 at the end of the input. */
static int load_byte(bit_reader *reader) {
    int byte = getchar();
    if (byte == EOF) {
        if (ferror(stdin)) {
            die("cannot read the input");
        }
        return 0;
    }
    reader->byte = (unsigned)byte;
    reader->bits_left = 8;
    reader->crc ^= (uint16_t)(byte << 8);
    for (int i = 0; i < 8; i++) {
        reader->crc = (uint16_t)(reader->crc << 1 ^ (reader->crc & 0x8000 ? 0x1021 : 0));
    }
    return 1;
}

/* This is also the Receive callback. */
static int read_bit(void *user) {
    bit_reader *reader = user;
    if (reader->bits_left == 0 && !load_byte(reader)) {
        die("the input ends too early: it is cut or damaged");
    }
    return reader->byte >> --reader->bits_left & 1;
}

static uint32_t read_bits(bit_reader *reader, int count) {
    uint32_t value = 0;
    while (count-- > 0) {
        value = value << 1 | (uint32_t)read_bit(reader);
    }
    return value;
}

static uint32_t read_little_endian(bit_reader *reader, int bytes) {
    uint32_t value = 0;
    for (int i = 0; i < bytes; i++) {
        value |= read_bits(reader, 8) << 8 * i;
    }
    return value;
}

/* The top six bits are in a canonical code, whose codewords have 3 to 8 bits. */
static uint32_t read_distance(bit_reader *reader) {
    static const uint32_t codewords_by_length[] = {1, 3, 8, 12, 24, 16};
    uint32_t top = 0, index = read_bits(reader, 3);
    for (const uint32_t *count = codewords_by_length; index >= *count; count++) {
        top += *count;
        index = (index - *count) << 1 | read_bits(reader, 1);
    }
    return ((top + index) << 6 | read_bits(reader, 6)) + 1;
}

static dynhuff_coder *new_lzhuf_coder(void) {
    dynhuff_options *options;
    dynhuff_coder *coder;
    uint64_t ones[SYMBOLS];
    for (int i = 0; i < SYMBOLS; i++) {
        ones[i] = 1;
    }
    check(dynhuff_options_new(&options));
    check(dynhuff_options_set_algorithm(options, DYNHUFF_ALGORITHM_FGK));
    check(dynhuff_options_set_weights(options, ones, SYMBOLS));
    check(dynhuff_options_set_halving(options, DYNHUFF_HALVING_LZHUF));
    check(dynhuff_options_set_halve_at(options, 32768)); /* Some ports halve at 16384. */
    check(dynhuff_initialize(SYMBOLS, options, &coder));
    dynhuff_options_free(options);
    return coder;
}

static void decode(bit_reader *reader, uint32_t size) {
    dynhuff_coder *coder = new_lzhuf_coder();
    unsigned char window[WINDOW];
    memset(window, ' ', sizeof window);
    for (uint32_t done = 0; done < size;) {
        uint32_t letter;
        check(dynhuff_receive_and_decode(coder, read_bit, reader, &letter));
        check(dynhuff_update(coder, letter));

        uint32_t symbol = SYMBOLS - 1 - letter, length = 1, distance = 0;
        if (symbol < FIRST_MATCH) {
            window[done % WINDOW] = (unsigned char)symbol;
        } else {
            length = symbol - FIRST_MATCH + SHORTEST_MATCH;
            distance = read_distance(reader);
        }
        if (length > size - done) {
            die("a match runs past the stated length: the input is damaged");
        }
        for (; length > 0; length--, done++) {
            window[done % WINDOW] = window[(done - distance) % WINDOW];
            putchar(window[done % WINDOW]);
        }
    }
    dynhuff_free(coder);
}

int main(int argc, char **argv) {
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    int is_winlink = argc == 2 && strcmp(argv[1], "-w") == 0;
    if (argc > 1 && !is_winlink) {
        die("usage: lzhuf [-w] < input > output");
    }
    bit_reader reader = {0, 0, 0};
    uint32_t stated_crc = is_winlink ? read_little_endian(&reader, 2) : 0;
    reader.crc = 0;
    decode(&reader, read_little_endian(&reader, 4));

    while (load_byte(&reader)) {
        /* The CRC also covers any padding. */
    }
    if (is_winlink && reader.crc != stated_crc) {
        die("wrong CRC: the input is damaged");
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        die("cannot write the output");
    }
    return EXIT_SUCCESS;
}
