/*
 * The two loops of Algorithm 673: a sender and a receiver, over the letters a to z.
 *
 *     cc paper.c -ldynhuff -o paper && ./paper aardvark
 */

#include <dynhuff.h>
#include <stdlib.h>

typedef struct {
    unsigned char bits[4096];
    size_t sent, received;
} channel;

static int transmit(void *user, unsigned int bit) {
    channel *line = user;
    if (line->sent == sizeof line->bits) {
        return 1;
    }
    line->bits[line->sent++] = (unsigned char)bit;
    printf("%u", bit);
    return 0;
}

static int receive(void *user) {
    channel *line = user;
    return line->received < line->sent ? line->bits[line->received++] : DYNHUFF_RECEIVE_END;
}

static void expect(dynhuff_status wanted, dynhuff_status status) {
    if (status != wanted) {
        fprintf(stderr, "paper: %s\n", dynhuff_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static void send_message(const char *message, channel *line) {
    dynhuff_coder *coder;
    expect(DYNHUFF_OK, dynhuff_initialize(26, NULL, &coder));
    for (; *message; message++) {
        uint32_t letter = (uint32_t)(*message - 'a');
        printf("%c ", *message);
        expect(DYNHUFF_OK, dynhuff_encode_and_transmit(coder, letter, transmit, line));
        expect(DYNHUFF_OK, dynhuff_update(coder, letter));
        printf("\n");
    }
    dynhuff_free(coder);
}

static void receive_message(channel *line) {
    dynhuff_coder *coder;
    dynhuff_status status;
    uint32_t letter;
    expect(DYNHUFF_OK, dynhuff_initialize(26, NULL, &coder));
    while ((status = dynhuff_receive_and_decode(coder, receive, line, &letter)) == DYNHUFF_OK) {
        putchar('a' + (int)letter);
        expect(DYNHUFF_OK, dynhuff_update(coder, letter));
    }
    expect(DYNHUFF_END, status);
    printf(" in %zu bits\n", line->received);
    dynhuff_free(coder);
}

int main(int argc, char **argv) {
    static channel line;
    send_message(argc > 1 ? argv[1] : "aardvark", &line);
    receive_message(&line);
    return 0;
}
