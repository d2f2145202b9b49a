/* The functions of dynhuff_inline.h, under names that the fuzzer can call. */

#include <dynhuff_inline.h>

dynhuff_status encode_and_update(dynhuff_coder *coder, uint32_t letter,
                                 dynhuff_transmit_fn transmit, void *user) {
    return dynhuff_encode_and_update(coder, letter, transmit, user);
}

dynhuff_status decode_and_update(dynhuff_coder *coder, dynhuff_receive_fn receive, void *user,
                                 uint32_t *letter) {
    return dynhuff_decode_and_update(coder, receive, user, letter);
}
