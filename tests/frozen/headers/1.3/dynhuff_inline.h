/*
 * Inline forms of EncodeAndTransmit and ReceiveAndDecode, which also do the Update.
 *
 * The loop over a codeword's bits is compiled into your program. So if your Transmit
 * and Receive are static functions, the compiler can inline them too. The bits and
 * the statuses are those of the functions in dynhuff.h, with any options, and you
 * can mix the two kinds of call on one coder. It is C89 and C++.
 *
 * One rule is stricter here: a callback must not use or free its own coder.
 */

#ifndef DYNHUFF_INLINE_H
#define DYNHUFF_INLINE_H

#include "dynhuff.h"

/* Inlining is forced only for the steps. That would not compile for a call through a pointer. */
#if defined(__GNUC__)
#define DYNHUFF_INLINE static __inline__ __attribute__((__unused__))
#define DYNHUFF_INLINE_STEP DYNHUFF_INLINE __attribute__((__always_inline__))
#define DYNHUFF_IS_RARE(condition) __builtin_expect(!!(condition), 0)
#else
#if defined(_MSC_VER)
#define DYNHUFF_INLINE static __inline
#elif defined(__cplusplus) || (defined(__STDC_VERSION__) && __STDC_VERSION__ >= 199901L)
#define DYNHUFF_INLINE static inline
#else
#define DYNHUFF_INLINE static
#endif
#define DYNHUFF_INLINE_STEP DYNHUFF_INLINE
#define DYNHUFF_IS_RARE(condition) (condition)
#endif

/* These are called for every letter, so it pays to skip the dynamic linker's jump table. */
#if defined(__has_attribute) && defined(__ELF__)
#if __has_attribute(__noplt__)
#define DYNHUFF_NO_PLT(name) extern __typeof__(name) name __attribute__((__noplt__))
DYNHUFF_NO_PLT(dynhuff_inline_codeword);
DYNHUFF_NO_PLT(dynhuff_inline_next_codeword);
DYNHUFF_NO_PLT(dynhuff_inline_table);
DYNHUFF_NO_PLT(dynhuff_inline_update);
DYNHUFF_NO_PLT(dynhuff_update);
#undef DYNHUFF_NO_PLT
#endif
#endif

/*
 * The functions from here to the two at the end are the steps of those two. They call through
 * (*transmit) and (*receive), since a program may have macros of those names.
 */

/* Sends what dynhuff_inline_codeword gave. Returns how many bits are left after a refusal, or 0. */
DYNHUFF_INLINE_STEP unsigned int dynhuff_inline_send(int64_t codeword, dynhuff_transmit_fn transmit,
                                                     void *user) {
    unsigned int unsent = (unsigned int)(codeword & 63);
    uint64_t bits = (uint64_t)codeword << (58 - unsent);
    do {
        if (DYNHUFF_IS_RARE((*transmit)(user, (unsigned int)(bits >> 63)))) {
            break;
        }
        bits <<= 1;
    } while (--unsent);
    return unsent;
}

/* How far a codeword has been followed through the table of dynhuff_inline_table. */
typedef struct {
    /* The index of `entry`, kept in the form that needs the fewest instructions for each bit. */
    uint32_t index_less_one;
    uint32_t entry;
    uint8_t length;
    /* Receive's last answer. If `entry` is odd, it was no bit, and stopped the descent. */
    int answer;
} dynhuff_inline_descent;

DYNHUFF_INLINE_STEP dynhuff_inline_descent dynhuff_inline_descend(const uint32_t *table,
                                                                  dynhuff_receive_fn receive,
                                                                  void *user) {
    dynhuff_inline_descent at = {(uint32_t)-1, 0, 0, 0};
    if (DYNHUFF_IS_RARE(table[0] != 1)) {
        return at;
    }
    /* To start from a constant saves waiting for the first entry. */
    at.entry = 1;
    do {
        at.answer = (*receive)(user);
        if (DYNHUFF_IS_RARE(at.answer != 0 && at.answer != 1)) {
            break;
        }
        at.index_less_one = at.entry - (uint32_t)at.answer;
        at.entry = (table + 1)[at.index_less_one];
        at.length++;
    } while (at.entry & 1);
    return at;
}

/* A Transmit that takes *user bits, which have been sent before, and refuses the next. */
DYNHUFF_INLINE int dynhuff_inline_skip(void *user, unsigned int bit) {
    (void)bit;
    return (*(unsigned int *)user)-- == 0;
}

/* A Receive that gives the answer in *user again. */
DYNHUFF_INLINE int dynhuff_inline_repeat(void *user) { return *(int *)user; }

/* The library takes over a codeword whose letter the table did not give. */
DYNHUFF_INLINE dynhuff_status dynhuff_inline_ask(dynhuff_coder *coder, dynhuff_inline_descent at,
                                                 dynhuff_receive_fn receive, void *user,
                                                 uint32_t *letter) {
    int answer = at.answer;
    dynhuff_status status = dynhuff_inline_resume(coder, at.index_less_one + 1, at.length);
    if (status != DYNHUFF_OK) {
        return status;
    }
    return at.entry & 1 ? dynhuff_receive_and_decode(coder, dynhuff_inline_repeat, &answer, letter)
                        : dynhuff_receive_and_decode(coder, receive, user, letter);
}

/*
 * dynhuff_encode_and_transmit, and then dynhuff_update if that returned DYNHUFF_OK or
 * DYNHUFF_NEW_LETTER. After DYNHUFF_STOPPED there has been no update: repeat the call.
 */
DYNHUFF_INLINE dynhuff_status dynhuff_encode_and_update(dynhuff_coder *coder, uint32_t letter,
                                                        dynhuff_transmit_fn transmit, void *user) {
    int64_t codeword = transmit ? dynhuff_inline_codeword(coder, letter) : 0;
    unsigned int unsent;
    if (DYNHUFF_IS_RARE(!codeword)) {
        dynhuff_status status = dynhuff_encode_and_transmit(coder, letter, transmit, user);
        if (status == DYNHUFF_OK || status == DYNHUFF_NEW_LETTER) {
            dynhuff_status updated = dynhuff_update(coder, letter);
            return updated == DYNHUFF_OK ? status : updated;
        }
        return status;
    }
    unsent = dynhuff_inline_send(codeword, transmit, user);
    if (DYNHUFF_IS_RARE(unsent)) {
        unsigned int sent = (unsigned int)(codeword & 63) - unsent;
        return dynhuff_encode_and_transmit(coder, letter, dynhuff_inline_skip, &sent);
    }
    return dynhuff_inline_update(coder, letter, (uint8_t)(codeword & 63));
}

/*
 * dynhuff_receive_and_decode, and then dynhuff_update if that returned DYNHUFF_OK. After
 * DYNHUFF_NEW_LETTER, read the letter yourself, and call dynhuff_update with it.
 */
DYNHUFF_INLINE dynhuff_status dynhuff_decode_and_update(dynhuff_coder *coder,
                                                        dynhuff_receive_fn receive, void *user,
                                                        uint32_t *letter) {
    dynhuff_inline_descent at;
    if (!receive || !letter) {
        return DYNHUFF_ERROR_NULL_POINTER;
    }
    at = dynhuff_inline_descend(dynhuff_inline_table(coder), receive, user);
    if (DYNHUFF_IS_RARE((at.entry & 3) != 2)) {
        dynhuff_status status = dynhuff_inline_ask(coder, at, receive, user, letter);
        return status == DYNHUFF_OK ? dynhuff_update(coder, *letter) : status;
    }
    *letter = at.entry / 4;
    return dynhuff_inline_update(coder, at.entry / 4, at.length);
}

#endif
