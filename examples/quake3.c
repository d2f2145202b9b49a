/*
 * Encodes the part of a Quake III connect packet that follows "connect ", or with -d decodes it.
 *
 *     cc quake3.c -ldynhuff -o quake3 && ./quake3 [-d] < input > output
 *
 * It is the length in 2 bytes, big-endian, and then FGK's bits with the fixed escape. Bytes fill
 * from the low bit, and the last byte always has a bit to spare.
 */

#include <dynhuff.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

enum { MAX_LENGTH = 0xFFFF };

typedef struct {
    unsigned byte, bits_used;
} bit_stream;

static void die(const char *message) {
    fprintf(stderr, "quake3: %s\n", message);
    exit(EXIT_FAILURE);
}

static void check(dynhuff_status status) {
    if (status != DYNHUFF_OK) {
        die(dynhuff_status_message(status));
    }
}

static unsigned read_byte(void) {
    int byte = getchar();
    if (byte == EOF) {
        die(ferror(stdin) ? "cannot read the input" : "the packet ends too early");
    }
    return (unsigned)byte;
}

static int transmit(void *user, unsigned bit) {
    bit_stream *stream = user;
    stream->byte |= bit << stream->bits_used;
    if (++stream->bits_used == 8) {
        putchar((int)stream->byte);
        *stream = (bit_stream){0, 0};
    }
    return 0;
}

static int receive(void *user) {
    bit_stream *stream = user;
    int bit = stream->byte >> stream->bits_used & 1;
    if (++stream->bits_used == 8) {
        *stream = (bit_stream){read_byte(), 0};
    }
    return bit;
}

static void encode(dynhuff_coder *coder) {
    static unsigned char message[MAX_LENGTH + 1];
    size_t length = fread(message, 1, sizeof message, stdin);
    if (ferror(stdin)) {
        die("cannot read the input");
    }
    if (length > MAX_LENGTH) {
        die("a packet holds at most 65535 bytes");
    }
    putchar((int)(length >> 8));
    putchar((int)(length & 0xFF));
    bit_stream stream = {0, 0};
    for (size_t i = 0; i < length; i++) {
        check(dynhuff_encode_and_transmit(coder, message[i], transmit, &stream));
        check(dynhuff_update(coder, message[i]));
    }
    putchar((int)stream.byte);
}

/* The original leaves junk in a last byte that has no bits, so the spare bits may be anything. */
static void decode(dynhuff_coder *coder) {
    unsigned length = read_byte() << 8;
    length |= read_byte();
    bit_stream stream = {read_byte(), 0};
    while (length-- > 0) {
        uint32_t letter;
        check(dynhuff_receive_and_decode(coder, receive, &stream, &letter));
        check(dynhuff_update(coder, letter));
        putchar((int)letter);
    }
    if (getchar() != EOF) {
        die("other bytes follow the packet");
    }
}

int main(int argc, char **argv) {
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    int is_decoding = argc == 2 && strcmp(argv[1], "-d") == 0;
    if (argc > 1 && !is_decoding) {
        die("usage: quake3 [-d] < input > output");
    }
    dynhuff_options *options;
    dynhuff_coder *coder;
    check(dynhuff_options_new(&options));
    check(dynhuff_options_set_algorithm(options, DYNHUFF_ALGORITHM_FGK));
    check(dynhuff_options_set_escape(options, DYNHUFF_ESCAPE_FIXED));
    check(dynhuff_initialize(256, options, &coder));
    dynhuff_options_free(options);

    if (is_decoding) {
        decode(coder);
    } else {
        encode(coder);
    }
    dynhuff_free(coder);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        die("cannot write the output");
    }
    return EXIT_SUCCESS;
}
