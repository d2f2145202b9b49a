/*
 * A program in the style of FGK.C's callers, for the interface file SOURCE and its UPDATE. Its
 * arguments are an original and the 16-byte-header file of it, whose body it must write and read.
 */

#include <stdio.h>
#include <string.h>

static unsigned char body[1 << 20];
static size_t bit_count, bit_limit;

/* Our own names must not hide the program's. Up to release 1.2 they hid these two. */
#ifdef HAS_COMMON_NAMES
static const unsigned bit = 1, user = 8;
#define MASK (bit << bit_count % user)
#else
#define MASK (1 << bit_count % 8)
#endif

#define put_ZERO() { bit_count++; }
#define put_ONE() { body[bit_count / 8] |= (unsigned char)MASK; bit_count++; }

static int get_bit(void) {
    size_t index = bit_count++;
    return index < bit_limit ? body[index / 8] >> index % 8 & 1 : EOF;
}

#include SOURCE

static void start(void) {
    init_hufflist();
    top = zero_node = create_node();
    aNUMBER = ROOT_NODE_NUMBER;
    bit_count = 0;
}

static void put_byte(int byte) {
    listnode_t *leaf = hufflist[byte];
    unsigned int shift;
    hcompress(leaf ? leaf : zero_node);
    for (shift = 0; !leaf && shift < hsymbol_bit_size; shift++) {
        if (byte >> shift & 1) put_ONE() else put_ZERO()
    }
    UPDATE(byte);
}

/* A program may declare the functions again, and call them through pointers. */
int hdecompress(huffnode_t *root);

static int call_on_top(int (*function)(huffnode_t *)) { return function(top); }

static int get_byte(void) {
    hc = call_on_top(hdecompress);
    if (hc == ZERO_NODE_SYMBOL) {
        int bit;
        hc = 0;
        for (bit = 0; bit < 8; bit++) {
            hc |= (get_bit() == 1) << bit;
        }
    }
    UPDATE(hc);
    return hc;
}

static size_t load(const char *name, unsigned char *bytes) {
    FILE *file = fopen(name, "rb");
    size_t size = fread(bytes, 1, sizeof body, file);
    fclose(file);
    return size;
}

static void require(int condition, const char *failure) {
    if (!condition) {
        fprintf(stderr, "%s\n", failure);
        exit(EXIT_FAILURE);
    }
}

/*
 * A program may count a byte that it does not code, and code one that it does not count. The letter API
 * says what the bits must be.
 */
static void code_and_count_apart(const unsigned char *text, size_t length, int is_sender) {
    dynhuff_options *options;
    dynhuff_coder *coder;
    size_t i, count, digit;
    dynhuff_options_new(&options);
    dynhuff_options_set_algorithm(options, DYNHUFF_LEGACY_ALGORITHM);
    dynhuff_options_set_escape(options, DYNHUFF_ESCAPE_CALLER);
    dynhuff_initialize(H_MAX, options, &coder);
    start();
    for (i = 0; i < 6000; i++) {
        int byte = i < 3000 ? text[i % length] : text[i % 3 % length];
        if (hufflist[byte] && i % 5 > 1) {
            uint8_t digits[DYNHUFF_MAX_CODEWORD_DIGITS];
            size_t first = bit_count;
            dynhuff_codeword(coder, (uint32_t)byte, digits, sizeof digits, &count);
            if (is_sender) {
                hcompress(hufflist[byte]);
            } else {
                require(hdecompress(top) == byte, "read another byte");
            }
            require(bit_count == first + count, "another length");
            for (digit = 0; digit < count; digit++, first++) {
                require((body[first / 8] >> first % 8 & 1) == digits[digit], "another bit");
            }
        }
        if (i % 7 > 1) {
            UPDATE(byte);
            dynhuff_update(coder, (uint32_t)byte);
        }
    }
    dynhuff_free(coder);
    dynhuff_options_free(options);
}

int main(int argc, char **argv) {
    static unsigned char original[sizeof body], expected[sizeof body];
    size_t length, body_size, i;
    require(argc == 3 && H_MAX == 256, "usage: legacy_caller ORIGINAL COMPRESSED");
    length = load(argv[1], original);
    body_size = load(argv[2], expected) - 16;

    UPDATE(0);
    require(!hufflist[0], "counted a byte without a tree");

    start();
    for (i = 0; i < length; i++) {
        put_byte(original[i]);
    }
    require((bit_count + 7) / 8 == body_size && !memcmp(body, expected + 16, body_size),
            "wrote other bytes");

    bit_limit = bit_count;
    start();
    for (i = 0; i < length; i++) {
        require(get_byte() == original[i], "read other bytes");
    }
    require(get_byte() == EOF, "read past the end");

    memset(body, 0, sizeof body);
    code_and_count_apart(original, length, 1);
    bit_limit = bit_count;
    code_and_count_apart(original, length, 0);
    return 0;
}
