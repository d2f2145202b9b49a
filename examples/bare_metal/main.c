/*
 * dynhuff on a microcontroller: letters through callbacks, and a message with a model in flash.
 * docs/platforms.md says how to build it, and how to run it under qemu.
 */

#include "board.h"

#include <dynhuff.h>
#include <string.h>

/* The file that `dynhuff --train-model` wrote. It stays in flash. */
__asm__(".section .rodata.model\n"
        "model_start: .incbin \"" MODEL_FILE "\"\n"
        "model_end:\n"
        ".text");
extern const uint8_t model_start[], model_end[];

static const char message[] = "id=5,t=200,state=low battery";
enum { LENGTH = sizeof message - 1 };

typedef struct {
    uint8_t bytes[64];
    size_t sent, received;
} channel;

static int transmit(void *user, unsigned int bit) {
    channel *line = user;
    if (line->sent == 8 * sizeof line->bytes) {
        return 1;
    }
    line->bytes[line->sent / 8] |= (uint8_t)(bit << line->sent % 8);
    line->sent++;
    return 0;
}

static int receive(void *user) {
    channel *line = user;
    if (line->received == line->sent) {
        return DYNHUFF_RECEIVE_END;
    }
    size_t position = line->received++;
    return line->bytes[position / 8] >> position % 8 & 1;
}

static void check(dynhuff_status status) {
    if (status != DYNHUFF_OK) {
        board_fail(dynhuff_status_message(status));
    }
}

/* Takes a coder back to the start, and lets it learn the message many times over. */
static void prepare(dynhuff_coder *coder) {
    check(dynhuff_reset(coder));
    for (size_t i = 0; i < 100 * LENGTH; i++) {
        check(dynhuff_update(coder, (uint8_t)message[i % LENGTH]));
    }
}

static void code_letters(void) {
    static channel line;
    dynhuff_coder *coder;
    check(dynhuff_initialize(256, NULL, &coder));
    prepare(coder);
    for (size_t i = 0; i < LENGTH; i++) {
        check(dynhuff_encode_and_transmit(coder, (uint8_t)message[i], transmit, &line));
        check(dynhuff_update(coder, (uint8_t)message[i]));
    }

    /* The same coder now plays the receiver. */
    prepare(coder);
    for (size_t i = 0; i < LENGTH; i++) {
        uint32_t letter;
        check(dynhuff_receive_and_decode(coder, receive, &line, &letter));
        check(dynhuff_update(coder, letter));
        if (letter != (uint8_t)message[i]) {
            board_fail("a wrong letter arrived");
        }
    }
    dynhuff_free(coder);
    board_report("bits through the callbacks", line.sent);
}

static void code_a_message(void) {
    uint8_t packet[LENGTH + 1];
    char decoded[LENGTH];
    size_t packet_size, size;
    dynhuff_model *model;
    check(dynhuff_model_load_in_place(model_start, (size_t)(model_end - model_start), &model));
    check(dynhuff_model_compress(model, message, LENGTH, packet, sizeof packet, &packet_size));
    check(dynhuff_model_decompress(model, packet, packet_size, decoded, sizeof decoded, &size));
    if (size != LENGTH || memcmp(decoded, message, LENGTH) != 0) {
        board_fail("a wrong message arrived");
    }
    dynhuff_model_free(model);
    board_report("bytes with the model", packet_size);
}

int main(void) {
    code_letters();
    code_a_message();
    return 0;
}
