/*
 * The source interface of FGK.C and VIT.C, on top of dynhuff's letter API.
 *
 * Do not include this: include fgk.c, fgk2.c or vit.c, once in a program, after
 * the header that gives put_ONE(), put_ZERO() and get_bit(). It is C89 and C++.
 */

#ifndef DYNHUFF_LEGACY_ALGORITHM
#error "include fgk.c, fgk2.c or vit.c instead"
#endif

#include <stdio.h>
#include <stdlib.h>

#include "dynhuff_inline.h"

#define H_MAX 256
#define ZERO_NODE_SYMBOL (-2)
#ifndef ROOT_NODE_NUMBER
#define ROOT_NODE_NUMBER (H_MAX * 2)
#endif

/* The tree is in the library. A node here only names a byte, or the 0-node. */
typedef struct huffnode {
    int ch;
} huffnode_t, listnode_t;

int hc;
/* The number of bits in which the caller spells a new byte. */
unsigned int hsymbol_bit_size = 8;
/* Programs reset this when they start a tree. The library numbers its nodes by itself. */
int aNUMBER = ROOT_NODE_NUMBER;
huffnode_t *top, *zero_node;
/* Null until that byte has been seen. */
huffnode_t *hufflist[H_MAX];

static dynhuff_coder *dynhuff_legacy_coder;
static const uint32_t dynhuff_legacy_empty_table[1] = {0};
static const uint32_t *dynhuff_legacy_table = dynhuff_legacy_empty_table;
/* A byte's update waits for the next codeword, so that a sender makes one call for both. */
static int dynhuff_legacy_waiting = EOF;
static huffnode_t dynhuff_legacy_leaves[H_MAX];
static huffnode_t dynhuff_legacy_zero_node = {ZERO_NODE_SYMBOL};

/* This interface has no way to return an error, and to go on would write a bad file. */
static void dynhuff_legacy_check(dynhuff_status status) {
    if (status < 0) {
        fprintf(stderr, "dynhuff: %s\n", dynhuff_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* The program's macros may use its own variables, so every name in their scope has our prefix. */
static int dynhuff_legacy_transmit(void *dynhuff_user, unsigned int dynhuff_bit) {
    (void)dynhuff_user;
    if (dynhuff_bit) {
        put_ONE();
    } else {
        put_ZERO();
    }
    return 0;
}

/* EOF is -1, which to the library means that there is no bit yet. */
static int dynhuff_legacy_receive(void *dynhuff_user) {
    (void)dynhuff_user;
    return get_bit();
}

DYNHUFF_INLINE void dynhuff_legacy_catch_up(void) {
    if (dynhuff_legacy_waiting != EOF) {
        /* This does nothing without a tree, or inside a codeword that has been cut off. */
        dynhuff_update(dynhuff_legacy_coder, (uint32_t)dynhuff_legacy_waiting);
        dynhuff_legacy_waiting = EOF;
    }
}

DYNHUFF_INLINE void dynhuff_legacy_update(int c) {
    /* After the end of the input, programs go on to count EOF. That does nothing. */
    if (DYNHUFF_IS_RARE(c < 0 || c >= H_MAX)) {
        return;
    }
    dynhuff_legacy_catch_up();
    if (hufflist[c]) {
        dynhuff_legacy_waiting = c;
    } else if (dynhuff_update(dynhuff_legacy_coder, (uint32_t)c) == DYNHUFF_OK) {
        dynhuff_legacy_leaves[c].ch = c;
        hufflist[c] = &dynhuff_legacy_leaves[c];
    }
}

/* Forgets which bytes have been seen. */
void init_hufflist(void) {
    int c;
    for (c = 0; c < H_MAX; c++) {
        hufflist[c] = NULL;
    }
}

/* Starts a new tree, and returns its only node. */
huffnode_t *create_node(void) {
    dynhuff_options *options;
    dynhuff_legacy_check(dynhuff_options_new(&options));
    dynhuff_options_set_algorithm(options, DYNHUFF_LEGACY_ALGORITHM);
    dynhuff_options_set_escape(options, DYNHUFF_ESCAPE_CALLER);
    dynhuff_free(dynhuff_legacy_coder);
    dynhuff_legacy_check(dynhuff_initialize(H_MAX, options, &dynhuff_legacy_coder));
    dynhuff_options_free(options);
    dynhuff_legacy_waiting = EOF;
    dynhuff_legacy_table = dynhuff_inline_table(dynhuff_legacy_coder);
    return &dynhuff_legacy_zero_node;
}

/* Puts the path of hufflist[c] or of zero_node. */
void hcompress(huffnode_t *node) {
    int64_t codeword;
    if (!node) {
        return;
    }
    /* ZERO_NODE_SYMBOL is no letter, and so has no codeword. */
    codeword = dynhuff_legacy_waiting == EOF
                   ? dynhuff_inline_codeword(dynhuff_legacy_coder, (uint32_t)node->ch)
                   : dynhuff_inline_next_codeword(dynhuff_legacy_coder,
                                                  (uint32_t)dynhuff_legacy_waiting,
                                                  (uint32_t)node->ch);
    dynhuff_legacy_waiting = EOF;
    if (codeword > 0) {
        dynhuff_inline_send(codeword, dynhuff_legacy_transmit, NULL);
    } else if (node == &dynhuff_legacy_zero_node) {
        dynhuff_legacy_check(
            dynhuff_transmit_zero_node(dynhuff_legacy_coder, dynhuff_legacy_transmit, NULL));
    } else {
        dynhuff_legacy_check(dynhuff_encode_and_transmit(dynhuff_legacy_coder, (uint32_t)node->ch,
                                                         dynhuff_legacy_transmit, NULL));
    }
}

static int dynhuff_legacy_ask(dynhuff_inline_descent at) {
    uint32_t letter;
    dynhuff_status status =
        dynhuff_inline_ask(dynhuff_legacy_coder, at, dynhuff_legacy_receive, NULL, &letter);
    dynhuff_legacy_check(status);
    dynhuff_legacy_table = dynhuff_inline_table(dynhuff_legacy_coder);
    if (status == DYNHUFF_OK) {
        return (int)letter;
    }
    return status == DYNHUFF_NEW_LETTER ? ZERO_NODE_SYMBOL : EOF;
}

/*
 * This lets the next function be inlined, while the program's other files can still call it. In C,
 * Clang would warn that it uses static names.
 */
#if defined(__GNUC__) && defined(__cplusplus)
#define DYNHUFF_LEGACY_INLINE inline __attribute__((__used__))
#elif defined(__GNUC__) && !defined(__clang__)
#define DYNHUFF_LEGACY_INLINE __inline__ __attribute__((__gnu_inline__))
#else
#define DYNHUFF_LEGACY_INLINE
#endif

/* Gets a path from the root. Returns its byte, ZERO_NODE_SYMBOL, or EOF if get_bit() does. */
DYNHUFF_LEGACY_INLINE int hdecompress(huffnode_t *root) {
    dynhuff_inline_descent at;
    (void)root;
    dynhuff_legacy_catch_up();
    at = dynhuff_inline_descend(dynhuff_legacy_table, dynhuff_legacy_receive, NULL);
    return DYNHUFF_IS_RARE((at.entry & 3) != 2) ? dynhuff_legacy_ask(at) : (int)(at.entry / 4);
}
