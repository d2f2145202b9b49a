/*
 * A program in the style of FGK.C's callers, for the interface file SOURCE and its UPDATE. Its
 * arguments are an original and the 16-byte-header file of it, whose body it must write and read.
 */

#include <stdio.h>
#include <string.h>

static unsigned char body[1 << 20];
static size_t bit_count, bit_limit;

#define put_ZERO() { bit_count++; }
#define put_ONE() { body[bit_count / 8] |= (unsigned char)(1 << bit_count % 8); bit_count++; }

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
    unsigned int bit;
    hcompress(leaf ? leaf : zero_node);
    for (bit = 0; !leaf && bit < hsymbol_bit_size; bit++) {
        if (byte >> bit & 1) put_ONE() else put_ZERO()
    }
    UPDATE(byte);
}

static int get_byte(void) {
    hc = hdecompress(top);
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

int main(int argc, char **argv) {
    static unsigned char original[sizeof body], expected[sizeof body];
    size_t length, body_size, i;
    require(argc == 3 && H_MAX == 256, "usage: legacy_caller ORIGINAL COMPRESSED");
    length = load(argv[1], original);
    body_size = load(argv[2], expected) - 16;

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
    return 0;
}
