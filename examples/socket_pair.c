/*
 * Two peers take turns to speak over a non-blocking socket pair. Each direction is one .dh
 * stream that starts from a shared table and is flushed after every message.
 *
 *     cc socket_pair.c -ldynhuff -o socket_pair && ./socket_pair
 */

#define _POSIX_C_SOURCE 200809L

#include <dynhuff.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static const char SAMPLE[] = "A short sample of the usual talk is enough to teach the tree, "
                             "so that even the very first message is cheap. Would you agree?\n";

static const char *const SCRIPT[] = {
    "Is the line clear at your end?\n",
    "It is, and there is no table to send.\n",
    "Then the tree goes on learning as we talk.\n",
    "And each message is here as soon as it is flushed.\n",
};
enum { LINES = sizeof SCRIPT / sizeof *SCRIPT };

typedef struct {
    const char *name;
    int socket;
    dynhuff_encoder *encoder;
    dynhuff_decoder *decoder;
    /* The line of the script that this peer speaks next. */
    size_t turn;
    /* Compressed bytes, of which the socket has taken the first `written`. */
    char outbox[1024];
    size_t queued, written;
    int has_heard_all;
} peer;

static dynhuff_status check(dynhuff_status status) {
    if (status < 0) {
        fprintf(stderr, "socket_pair: %s\n", dynhuff_status_message(status));
        exit(EXIT_FAILURE);
    }
    return status;
}

/* A system call that would block has moved no bytes. */
static size_t moved(ssize_t result) {
    if (result < 0 && errno != EAGAIN && errno != EINTR) {
        perror("socket_pair");
        exit(EXIT_FAILURE);
    }
    return result < 0 ? 0 : (size_t)result;
}

/* Queues the next line. The outbox has room for the whole script, so no call needs more. */
static void speak(peer *self) {
    dynhuff_output output = {self->outbox, sizeof self->outbox, self->queued};
    if (self->turn < LINES) {
        dynhuff_input input = {SCRIPT[self->turn], strlen(SCRIPT[self->turn]), 0};
        check(dynhuff_encoder_encode(self->encoder, &input, &output));
        check(dynhuff_encoder_flush(self->encoder, &output));
        printf("%s sends %zu bytes as %zu\n", self->name, input.size,
               output.position - self->queued);
        self->turn += 2;
    }
    if (self->turn >= LINES) {
        check(dynhuff_encoder_finish(self->encoder, &output));
    }
    self->queued = output.position;
}

/* Decodes whatever has arrived, which may end anywhere, and answers each whole line. */
static void hear(peer *self) {
    char bytes[16], text[64];
    dynhuff_input input = {bytes, moved(read(self->socket, bytes, sizeof bytes)), 0};
    dynhuff_status status;
    do {
        dynhuff_output output = {text, sizeof text, 0};
        status = check(dynhuff_decoder_decode(self->decoder, &input, &output));
        fwrite(text, 1, output.position, stdout);
        if (memchr(text, '\n', output.position)) {
            speak(self);
        }
    } while (status == DYNHUFF_NEED_OUTPUT);
    self->has_heard_all = status == DYNHUFF_END;
}

int main(void) {
    static peer peers[2] = {{.name = "left", .turn = 0}, {.name = "right", .turn = 1}};
    uint64_t weights[256] = {0};
    dynhuff_options *options;
    int sockets[2];

    for (const char *letter = SAMPLE; *letter; letter++) {
        weights[(unsigned char)*letter]++;
    }
    check(dynhuff_options_new(&options));
    check(dynhuff_options_set_weights(options, weights, 256));
    moved(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets));
    for (int side = 0; side < 2; side++) {
        peers[side].socket = sockets[side];
        moved(fcntl(sockets[side], F_SETFL, O_NONBLOCK));
        check(dynhuff_encoder_new(options, &peers[side].encoder));
        check(dynhuff_decoder_new(options, &peers[side].decoder));
    }
    dynhuff_options_free(options);

    speak(&peers[0]);
    while (!peers[0].has_heard_all || !peers[1].has_heard_all) {
        struct pollfd waits[2];
        for (int side = 0; side < 2; side++) {
            int has_more = peers[side].written < peers[side].queued;
            waits[side] = (struct pollfd){sockets[side], has_more ? POLLIN | POLLOUT : POLLIN, 0};
        }
        moved(poll(waits, 2, -1));
        for (int side = 0; side < 2; side++) {
            peer *self = &peers[side];
            if (waits[side].revents & POLLOUT) {
                self->written += moved(write(self->socket, self->outbox + self->written,
                                             self->queued - self->written));
            }
            if (waits[side].revents & POLLIN) {
                hear(self);
            }
        }
    }

    for (int side = 0; side < 2; side++) {
        dynhuff_encoder_free(peers[side].encoder);
        dynhuff_decoder_free(peers[side].decoder);
        close(sockets[side]);
    }
    return 0;
}
