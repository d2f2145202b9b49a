/*
 * dynhuff: one-pass (adaptive) Huffman coding. Link with -ldynhuff.
 *
 * Sender and receiver each keep a Huffman tree of the symbols so far, and update
 * it in the same way after every symbol. So no code table is sent, and each symbol
 * can be sent as soon as it is read. The library has three groups of functions.
 *
 * - The letter API, from dynhuff_initialize on, has the four operations of J. S.
 *   Vitter's "Algorithm 673: Dynamic Huffman Coding" (ACM TOMS 15(2), 1989), which
 *   these comments call "the paper". It works on an alphabet of your own.
 * - The byte API, from dynhuff_compress_bound on, compresses buffers, streams and
 *   files, much as zlib does.
 * - Models, from dynhuff_model_train on, compress short messages one by one.
 *
 * The comments use these words.
 *
 * - A letter is one symbol of the alphabet: a number from 0 to alphabet_size - 1.
 * - A letter's weight is the count that the tree holds for it.
 * - A codeword is the digits that are sent for a letter. The digits are bits,
 *   unless you give each node more than two children. That number is the arity.
 * - The 0-node is a leaf that stands for all letters that have not occurred yet.
 *   A new letter is sent as the path to the 0-node, and then an escape, which says
 *   which letter it is.
 * - A codeword is pending while it is only partly sent or received.
 * - A frame is one compressed stream in dynhuff's own format, which is called dh.
 * - The legacy formats are those of three older programs: Gerald Tamayo's FGK.C
 *   and VIT.C, and Luke Mao's vitter.
 *
 * These rules hold for every function.
 *
 * Pointers. A pointer must be valid for what its type and size say. The library
 * does not keep it after the call. You may pass NULL for an array of size 0, for
 * `user`, and for a `const dynhuff_options *`. Any other NULL gives
 * DYNHUFF_ERROR_NULL_POINTER, unless the function says otherwise. A call that takes
 * arrays can also return DYNHUFF_ERROR_OVERLAP or DYNHUFF_ERROR_BAD_ARRAY, and a
 * streaming call can return DYNHUFF_ERROR_POSITION.
 *
 * Ownership. You own every buffer. Free each handle with the function for its
 * type, which works after any error. A call that fails to make a handle stores NULL.
 *
 * Threads. There is no global state. A handle may move between threads. Several
 * threads may use a handle at once only in calls that take it as const.
 *
 * Callbacks. A callback must not throw or longjmp, and a thread must not be
 * cancelled during a call. A callback that uses its own handle gets
 * DYNHUFF_ERROR_BUSY. It may free the handle, which happens when the outer call
 * returns.
 *
 * Errors. "The error that names a bad option" means a status from -19 to -39.
 * Any call may return DYNHUFF_ERROR_INTERNAL, though none is known to.
 *
 * Platforms. This header serves both the shared and the static library, also on
 * Windows. A small build, which is made with SMALL=1 or for a target without an
 * operating system, needs only malloc, free, abort and the mem functions of
 * string.h. It has no FILE functions and starts no threads, and it calls abort
 * where it would return DYNHUFF_ERROR_INTERNAL. In a build that CODERS has cut
 * down, any call that needs a missing coder returns DYNHUFF_ERROR_BUILT_WITHOUT_*.
 *
 * Otherwise the library never prints or aborts, and it does not allocate memory for
 * each letter. A program written against this header keeps working with every later
 * release.
 */

/* Generated from capi/src by `make header`. Edit the source, not this. */

#ifndef DYNHUFF_H
#define DYNHUFF_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 The version of this header: major, minor and patch.
 */
#define DYNHUFF_VERSION_MAJOR 1

#define DYNHUFF_VERSION_MINOR 3

#define DYNHUFF_VERSION_PATCH 0

/*
 The version as one number, which is larger in every later release.
 */
#define DYNHUFF_VERSION_NUMBER (((DYNHUFF_VERSION_MAJOR * 10000) + (DYNHUFF_VERSION_MINOR * 100)) + DYNHUFF_VERSION_PATCH)

/*
 Vitter's algorithm, which the paper calls Algorithm Lambda. This is the default.
 */
#define DYNHUFF_ALGORITHM_VITTER 0

/*
 The older algorithm of Faller, Gallager and Knuth. It is the default with an arity above 2.
 */
#define DYNHUFF_ALGORITHM_FGK 1

/*
 A Huffman code that is rebuilt at intervals, and not after every byte. This is the fastest. It
 works only on bytes in the dh format.
 */
#define DYNHUFF_ALGORITHM_PERIODIC 2

/*
 The escape is the new letter's index in a list of the unseen letters, as in the paper. This is the
 default.
 */
#define DYNHUFF_ESCAPE_SHRINKING 0

/*
 The escape is the new letter's index in the whole alphabet, which for a byte is its 8 bits. If
 the size is not a power of two, the higher indexes take one bit less; see docs/algorithms.md.
 */
#define DYNHUFF_ESCAPE_FIXED 1

/*
 The library sends no escape. It returns DYNHUFF_NEW_LETTER, and you send or receive the letter
 in your own way.
 */
#define DYNHUFF_ESCAPE_CALLER 2

/*
 The total weight is compared with the limit at the end of an update. After halving, the tree is
 rebuilt in the algorithm's own order.
 */
#define DYNHUFF_HALVING_DEFAULT 0

/*
 This is the rule of the program LZHUF. The total is compared with the limit at the start of an
 update, and the rebuild puts a leaf before an internal node of the same weight. The limit is
 32768 unless another is set; above 16384 letters it is 12 times their number.
 */
#define DYNHUFF_HALVING_LZHUF 1

/*
 This is the default. Encoders write dh, and decoders recognise dh, fgk, fgk32, vtr and vtr32.
 */
#define DYNHUFF_FORMAT_AUTO 0

/*
 dynhuff's own format. It records the options, has checksums, and can be flushed.
 */
#define DYNHUFF_FORMAT_DH 1

/*
 Only the codewords, with no header. The decoder must be given the same options, and the original
 length.
 */
#define DYNHUFF_FORMAT_RAW 2

/*
 FGK.C's file with a 16-byte header. The encoder needs the length in advance.
 */
#define DYNHUFF_FORMAT_FGK 3

/*
 FGK.C's file with an 8-byte header. The encoder needs the length in advance.
 */
#define DYNHUFF_FORMAT_FGK32 4

/*
 VIT.C's file with a 16-byte header. The encoder needs the length in advance.
 */
#define DYNHUFF_FORMAT_VTR 5

/*
 VIT.C's file with an 8-byte header. The encoder needs the length in advance.
 */
#define DYNHUFF_FORMAT_VTR32 6

/*
 The .v file of Luke Mao's vitter. Its first byte is known only once the stream is finished.
 */
#define DYNHUFF_FORMAT_V 7

/*
 The longest context, in bytes.
 */
#define DYNHUFF_MAX_ORDER 3

/*
 Nothing decodes to more than this many times its size. Without repeats, the factor is 8.
 */
#define DYNHUFF_MAX_EXPANSION 536

/*
 The lowest limit for a stream's memory.
 */
#define DYNHUFF_MIN_MEMORY 32768

/*
 Your Receive callback returns this if it has no digit yet.
 */
#define DYNHUFF_RECEIVE_NONE -1

/*
 Your Receive callback returns this if there will be no more digits.
 */
#define DYNHUFF_RECEIVE_END -2

/*
 The largest alphabet.
 */
#define DYNHUFF_MAX_ALPHABET_SIZE 16777216

/*
 No codeword has more digits than this.
 */
#define DYNHUFF_MAX_CODEWORD_DIGITS 128

/*
 A limit for the size of a model's file that suits most uses.
 */
#define DYNHUFF_MODEL_DEFAULT_MAX_SIZE 65536

/*
 The tree of one sender or one receiver, for the letters 0 to alphabet_size - 1.
 */
typedef struct dynhuff_coder dynhuff_coder;

/*
 Decompresses a stream of bytes, through buffers of any size. Bytes are written as they are
 decoded. A dh frame has a checksum at its end, and at the first flush after each 2 KiB, so its
 latest bytes may not be verified yet: see dynhuff_decoder_totals. After an error in the data every decoding call
 repeats it, until a reset.
 */
typedef struct dynhuff_decoder dynhuff_decoder;

/*
 Bytes that both sides of a stream start from, so that it is small from its first line. Threads
 can share it. It is learned when the first stream starts from it, and later streams copy the
 result. In a small build, each stream learns it anew.
 */
typedef struct dynhuff_dictionary dynhuff_dictionary;

/*
 Compresses a stream of bytes, through buffers of any size. The output does not depend on the
 sizes of those buffers. After DYNHUFF_ERROR_OUT_OF_MEMORY, reset or free it. Other errors of the
 streaming calls change nothing.
 */
typedef struct dynhuff_encoder dynhuff_encoder;

/*
 Huffman codes for the contexts of one kind of message, trained once on samples. It never changes,
 so threads can share it. Each message is coded alone, so packets may be lost or reordered.

 A packet has no header, no length and no checksum. One that is damaged or cut, or was made with
 another model, decodes to wrong bytes without an error. The transport must check for that.
 */
typedef struct dynhuff_model dynhuff_model;

/*
 Options for any handle or one-shot call. Wherever options are taken, NULL means the defaults.
 They are copied when a handle is made, and their values and combination are checked then.
 */
typedef struct dynhuff_options dynhuff_options;

/*
 The result of a call. 0 is success, errors are negative, and other outcomes are positive. Later
 releases may add errors.
 */
typedef int dynhuff_status;

/*
 The paper's Transmit, which you supply. It sends one digit: 0 or 1, or in general a number below
 the arity. Return 0 if the digit was sent. Return anything else if it was not, and the library
 stops there.
 */
typedef int (*dynhuff_transmit_fn)(void *user, unsigned int digit);

/*
 The paper's Receive, which you supply. Return the next digit, DYNHUFF_RECEIVE_NONE or
 DYNHUFF_RECEIVE_END. Return a lower number to report an error.
 */
typedef int (*dynhuff_receive_fn)(void *user);

/*
 Bytes for a streaming call to read. The caller owns them.
 */
typedef struct {
  const void *data;
  size_t size;
  /*
   The next byte to read, at most `size`. The call advances it.
   */
  size_t position;
} dynhuff_input;

/*
 Room for a streaming call to write in. The caller owns it.
 */
typedef struct {
  void *data;
  size_t size;
  /*
   The next byte to write, at most `size`. The call advances it.
   */
  size_t position;
} dynhuff_output;

/*
 Success.
 */
#define DYNHUFF_OK 0

/*
 All input was used, and more is needed to go on.
 */
#define DYNHUFF_NEED_INPUT 1

/*
 The output is full. Call again with more room.
 */
#define DYNHUFF_NEED_OUTPUT 2

/*
 The 0-node's path was sent or received. You must now send or receive the letter yourself.
 */
#define DYNHUFF_NEW_LETTER 3

/*
 The stream, frame or file ended where it should.
 */
#define DYNHUFF_END 4

/*
 Transmit refused a digit. Repeat the call to go on from that digit.
 */
#define DYNHUFF_STOPPED 5

/*
 A required pointer is null.
 */
#define DYNHUFF_ERROR_NULL_POINTER -1

/*
 An allocation failed.
 */
#define DYNHUFF_ERROR_OUT_OF_MEMORY -2

/*
 A callback used the handle that is calling it.
 */
#define DYNHUFF_ERROR_BUSY -3

/*
 The input and the output overlap.
 */
#define DYNHUFF_ERROR_OVERLAP -4

/*
 An array is misaligned, or its size is impossible.
 */
#define DYNHUFF_ERROR_BAD_ARRAY -5

/*
 A position lies beyond the end of its buffer.
 */
#define DYNHUFF_ERROR_POSITION -6

/*
 The call is not valid at this point of the stream.
 */
#define DYNHUFF_ERROR_OUT_OF_ORDER -7

/*
 A bug in dynhuff. Free the handle.
 */
#define DYNHUFF_ERROR_INTERNAL -8

/*
 The call or the data needs Vitter's algorithm or FGK, and the library was built with CODERS but
 without "tree".
 */
#define DYNHUFF_ERROR_BUILT_WITHOUT_TREE -10

/*
 The same for "periodic".
 */
#define DYNHUFF_ERROR_BUILT_WITHOUT_PERIODIC -11

/*
 The same for "contexts", which an order above 0, repeats and dictionaries need.
 */
#define DYNHUFF_ERROR_BUILT_WITHOUT_CONTEXTS -12

/*
 The same for "models".
 */
#define DYNHUFF_ERROR_BUILT_WITHOUT_MODELS -13

/*
 The alphabet size is not 1 to DYNHUFF_MAX_ALPHABET_SIZE.
 */
#define DYNHUFF_ERROR_ALPHABET_SIZE -20

/*
 The algorithm is not a DYNHUFF_ALGORITHM_* value.
 */
#define DYNHUFF_ERROR_ALGORITHM -21

/*
 The escape is not a DYNHUFF_ESCAPE_* value.
 */
#define DYNHUFF_ERROR_ESCAPE -22

/*
 The format is not a DYNHUFF_FORMAT_* value.
 */
#define DYNHUFF_ERROR_FORMAT -23

/*
 The count given to dynhuff_options_set_update_every is 0.
 */
#define DYNHUFF_ERROR_UPDATE_EVERY -24

/*
 The arity is not 2 to 256.
 */
#define DYNHUFF_ERROR_ARITY -25

/*
 The halving limit is below twice the alphabet size.
 */
#define DYNHUFF_ERROR_HALVE_AT -26

/*
 The number of threads is not 1 to 256.
 */
#define DYNHUFF_ERROR_THREADS -27

/*
 The table does not have one weight for each letter.
 */
#define DYNHUFF_ERROR_WEIGHT_COUNT -28

/*
 The table's weights add up to more than 2^62.
 */
#define DYNHUFF_ERROR_WEIGHT_TOTAL -29

/*
 Vitter's algorithm was asked for with an arity above 2.
 */
#define DYNHUFF_ERROR_VITTER_ARITY -30

/*
 Digits were to be packed into bytes, but the arity is not a power of two.
 */
#define DYNHUFF_ERROR_PACKED_ARITY -31

/*
 The caller escape does not work with packed bits.
 */
#define DYNHUFF_ERROR_CALLER_ESCAPE -32

/*
 The periodic coder was given an option that only a tree has, or was used outside the dh format.
 */
#define DYNHUFF_ERROR_PERIODIC_OPTION -33

/*
 A legacy format was given a coding option other than its own.
 */
#define DYNHUFF_ERROR_LEGACY_OPTION -34

/*
 Only the dh format can flush, restart, recover or use threads.
 */
#define DYNHUFF_ERROR_NEEDS_FRAME -35

/*
 The rule for halving is not a DYNHUFF_HALVING_* value.
 */
#define DYNHUFF_ERROR_HALVING -36

/*
 The order is not 0 to DYNHUFF_MAX_ORDER.
 */
#define DYNHUFF_ERROR_ORDER -37

/*
 An order above 0 was given another coding option, or used outside the dh format.
 */
#define DYNHUFF_ERROR_ORDER_OPTION -38

/*
 Repeats or a dictionary were given an option of the trees, or used outside the dh format.
 */
#define DYNHUFF_ERROR_REPEATS_OPTION -39

/*
 The limit for memory is below DYNHUFF_MIN_MEMORY.
 */
#define DYNHUFF_ERROR_MEMORY -19

/*
 A letter is not below the alphabet size.
 */
#define DYNHUFF_ERROR_LETTER_OUT_OF_RANGE -40

/*
 Receive gave a digit that is not below the arity.
 */
#define DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE -41

/*
 A codeword is partly sent or received, and this call does not resume it.
 */
#define DYNHUFF_ERROR_CODEWORD_PENDING -42

/*
 Every letter has been seen under the shrinking escape, so the 0-node is gone.
 */
#define DYNHUFF_ERROR_NO_ZERO_NODE -43

/*
 Receive reported an error.
 */
#define DYNHUFF_ERROR_RECEIVE -44

/*
 The format needs the original length, and it was not given.
 */
#define DYNHUFF_ERROR_LENGTH_REQUIRED -50

/*
 The input's length is not the one that was declared.
 */
#define DYNHUFF_ERROR_LENGTH_MISMATCH -51

/*
 The input does not fit a 32-bit header.
 */
#define DYNHUFF_ERROR_TOO_LONG -52

/*
 The output buffer is too small.
 */
#define DYNHUFF_ERROR_OUTPUT_TOO_SMALL -53

/*
 The decoded data is longer than the cap in the options.
 */
#define DYNHUFF_ERROR_OUTPUT_LIMIT -54

/*
 The v format was to be written to a FILE that cannot seek, or that appends.
 */
#define DYNHUFF_ERROR_NOT_SEEKABLE -55

/*
 Reading a FILE failed; errno says why.
 */
#define DYNHUFF_ERROR_READ -56

/*
 Writing a FILE failed; errno says why.
 */
#define DYNHUFF_ERROR_WRITE -57

/*
 Another writer is appending to the file.
 */
#define DYNHUFF_ERROR_LOCKED -58

/*
 A model's size limit is below 1024 bytes.
 */
#define DYNHUFF_ERROR_MODEL_SIZE -60

/*
 Training was given fewer than 10 samples that are not empty.
 */
#define DYNHUFF_ERROR_TOO_FEW_SAMPLES -61

/*
 The samples add up to more than 1 GiB.
 */
#define DYNHUFF_ERROR_TOO_MANY_SAMPLES -62

/*
 The input does not start with the magic number of a known (or the named) format.
 */
#define DYNHUFF_ERROR_UNKNOWN_FORMAT -70

/*
 The input ends too early.
 */
#define DYNHUFF_ERROR_TRUNCATED -71

/*
 The input breaks a rule of its format.
 */
#define DYNHUFF_ERROR_CORRUPT -72

/*
 The decoded data does not match its checksum.
 */
#define DYNHUFF_ERROR_CHECKSUM -73

/*
 Other bytes follow the compressed data. The output is complete.
 */
#define DYNHUFF_ERROR_TRAILING_DATA -74

/*
 The version of the frame, the saved state or the model is unknown to this release.
 */
#define DYNHUFF_ERROR_UNSUPPORTED_VERSION -75

/*
 One of the frame's options, or its value, is unknown to this release.
 */
#define DYNHUFF_ERROR_UNSUPPORTED_OPTION -76

/*
 The kind of one of the frame's chunks is unknown to this release.
 */
#define DYNHUFF_ERROR_UNSUPPORTED_CHUNK -77

/*
 The frame was made with a table of weights, and none was given.
 */
#define DYNHUFF_ERROR_WEIGHTS_REQUIRED -78

/*
 The frame was made with another table of weights.
 */
#define DYNHUFF_ERROR_WEIGHTS_MISMATCH -79

/*
 A legacy header could be 32-bit or 64-bit. Give the input's size, or name the format.
 */
#define DYNHUFF_ERROR_AMBIGUOUS_HEADER -80

/*
 The first byte of a v file is not 0 to 7.
 */
#define DYNHUFF_ERROR_PADDING_COUNT -81

/*
 The frame needs more memory than the limit in the options.
 */
#define DYNHUFF_ERROR_MEMORY_LIMIT -82

/*
 The frame was made with a dictionary, and none was given.
 */
#define DYNHUFF_ERROR_DICTIONARY_REQUIRED -83

/*
 The frame was made with another dictionary.
 */
#define DYNHUFF_ERROR_DICTIONARY_MISMATCH -84

/*
 The input has more frames, or parts of frames, than the limit in the options.
 */
#define DYNHUFF_ERROR_FRAME_LIMIT -85

/*
 A frame is unfinished, and another starts in its place. See dynhuff_options_set_recover.
 */
#define DYNHUFF_ERROR_UNFINISHED_FRAME -86

/*
 Recovery has given all that it could, but the input was damaged or unfinished.
 */
#define DYNHUFF_ERROR_DATA_SKIPPED -87

/*
 A status's message, in English. The string is static: never null, and not to be freed.
 */
const char *dynhuff_status_message(dynhuff_status status);

/*
 The DYNHUFF_VERSION_NUMBER of the library that is running.
 */
uint32_t dynhuff_version_number(void);

/*
 The running library's version, such as "1.3.0". The string is static.
 */
const char *dynhuff_version_string(void);

/*
 Stores new options with the defaults in *options. Free them with dynhuff_options_free.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_options_new(dynhuff_options **options);

/*
 Frees options. Handles made with them are not affected. NULL is ignored.
 */
void dynhuff_options_free(dynhuff_options *options);

/*
 Chooses a DYNHUFF_ALGORITHM_*. Returns DYNHUFF_OK or DYNHUFF_ERROR_ALGORITHM.
 */
dynhuff_status dynhuff_options_set_algorithm(dynhuff_options *options, int algorithm);

/*
 Chooses a DYNHUFF_ESCAPE_*. Returns DYNHUFF_OK or DYNHUFF_ERROR_ESCAPE.
 */
dynhuff_status dynhuff_options_set_escape(dynhuff_options *options, int escape);

/*
 Chooses a DYNHUFF_FORMAT_* for the byte API. Returns DYNHUFF_OK or DYNHUFF_ERROR_FORMAT.
 */
dynhuff_status dynhuff_options_set_format(dynhuff_options *options, int format);

/*
 Updates the tree less often: a letter changes it only on its first occurrence, and when its
 number of occurrences is a multiple of `count`. The default, 1, is the plain algorithm. Returns
 DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_update_every(dynhuff_options *options, uint32_t count);

/*
 Gives each node `arity` children, 2 (the default) to 256. The callbacks then carry digits below
 `arity`. Packed bits need a power of two. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_arity(dynhuff_options *options, uint32_t arity);

/*
 Halves all weights whenever their total reaches `limit`, which is at least twice the alphabet
 size. The default, 0, never does. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_halve_at(dynhuff_options *options, uint64_t limit);

/*
 Chooses a DYNHUFF_HALVING_*. Returns DYNHUFF_OK or DYNHUFF_ERROR_HALVING.
 */
dynhuff_status dynhuff_options_set_halving(dynhuff_options *options, int halving);

/*
 Predicts each byte from the `order` bytes before it, 0 to DYNHUFF_MAX_ORDER. The default, 0, is
 one tree for all bytes. A higher order works only in the dh format, and takes no other coding
 option. Each handle or thread then allocates as it learns, up to the limit in docs/limits.md.
 Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_order(dynhuff_options *options, uint32_t order);

/*
 If `enabled` is not 0, the contexts can also code strings that have come before, which suits logs
 and records. Unless an order is set, this picks the one for live streams. It works only in the dh
 format, and takes none of a tree's options. A decoder needs no such option, so if it takes data
 that you do not trust, set its output limit. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_repeats(dynhuff_options *options, int enabled);

/*
 Keeps an encoder or a decoder within `bytes` of heap, with its buffers. The limit is at least
 DYNHUFF_MIN_MEMORY, or 0 for none, which is the default. An encoder compresses less well to fit,
 and the frame records what it needs. A decoder refuses a frame that needs more, at its header,
 with DYNHUFF_ERROR_MEMORY_LIMIT. Only one thread is used for each 64 MiB. A dictionary, and the
 buffers of the FILE calls, are not counted. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_memory(dynhuff_options *options, size_t bytes);

/*
 Sets the coding options to those that compress typical files best. A later release may choose
 others. In the dh format, that is order 3, or less if the memory is limited. It does not turn
 repeats on. Elsewhere, or with a table of weights, or if one of the tree's options is then set, it
 is a tree with halving. If the periodic algorithm is then set, it is just that. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_best(dynhuff_options *options);

/*
 Starts the tree from a table with one weight for each letter (256 for bytes); 0 means unseen.
 Sender and receiver need the same table. It is copied. A `count` of 0 removes it.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_WEIGHT_COUNT or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_options_set_weights(dynhuff_options *options,
                                           const uint64_t *weights,
                                           size_t count);

/*
 Sets the number of threads, from 1 (the default) to 256. With more than 1, an encoder cuts a dh
 frame into independent parts. The one-shot and FILE calls then work on several at once, and join
 their threads before they return. The output is the same for any number above 1. Returns
 DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_threads(dynhuff_options *options, uint32_t threads);

/*
 Makes decoding fail with DYNHUFF_ERROR_OUTPUT_LIMIT rather than produce more than `bytes` in
 all. The default is UINT64_MAX. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_max_output(dynhuff_options *options, uint64_t bytes);

/*
 Makes decoding fail with DYNHUFF_ERROR_FRAME_LIMIT rather than start more than `count` frames, of
 which each part counts as one. Each starts a new coder, which with a dictionary takes milliseconds
 however short it is. The default is UINT64_MAX. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_max_frames(dynhuff_options *options, uint64_t count);

/*
 Makes an encoder end its frame at the first line feed or flush after `bytes` of input, and at twice as
 many in any case. It goes on with a new frame, which can be decoded without those before it. Such an
 encoder uses one thread. The default, 0, never restarts. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_restart(dynhuff_options *options,
                                           uint64_t bytes);

/*
 Gives a flush a checksum if `bytes` have been written since the last one. With 0, every flush has one,
 which costs 7 bytes. The default is 2048, and more than 1 MiB counts as that. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_check_every(dynhuff_options *options,
                                               uint64_t bytes);

/*
 If `enabled` is not 0, a decoder goes on at the next frame, after one that is damaged or unfinished.
 From a damaged frame it gives only what a checksum has confirmed, and from an unfinished one every whole
 chunk. So output waits for the next checksum. If anything was skipped, the stream ends with
 DYNHUFF_ERROR_DATA_SKIPPED, after all its output: see dynhuff_decoder_take_skipped. It works only in the
 dh format, and uses one thread. What it holds back does not count towards a limit for memory. Returns
 DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_recover(dynhuff_options *options,
                                           int enabled);

/*
 If `enabled` is 0, the library uses no vector instructions. A dynhuff_coder then also keeps the
 paper's plain tree: it stays small, and allocates nothing after dynhuff_initialize. In a small
 build it always does. The output is the same. The default is 1, which a
 coder from dynhuff_restore also has. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_simd(dynhuff_options *options, int enabled);

/*
 The paper's Initialize. Stores a new coder in *coder; free it with dynhuff_free. This reserves
 all the memory that coding needs. Once it has coded enough, the coder allocates more to be
 faster, and goes on without it if that fails. docs/limits.md has the sizes. It ignores the
 options for formats, threads, memory and the output limit.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_ALPHABET_SIZE, DYNHUFF_ERROR_OUT_OF_MEMORY, or the error
 that names a bad option.
 */
dynhuff_status dynhuff_initialize(uint32_t alphabet_size,
                                  const dynhuff_options *options,
                                  dynhuff_coder **coder);

/*
 The paper's EncodeAndTransmit: calls transmit(user, digit) for each digit of the letter's
 codeword. The tree does not change.

 Returns DYNHUFF_OK; DYNHUFF_NEW_LETTER under the caller escape; DYNHUFF_STOPPED, after which
 the codeword is pending until a call with the same letter completes it;
 DYNHUFF_ERROR_LETTER_OUT_OF_RANGE or DYNHUFF_ERROR_CODEWORD_PENDING.
 */
dynhuff_status dynhuff_encode_and_transmit(dynhuff_coder *coder,
                                           uint32_t letter,
                                           dynhuff_transmit_fn transmit,
                                           void *user);

/*
 The paper's ReceiveAndDecode: calls receive(user) for each digit of one codeword. The tree does
 not change. A codeword is pending from its first digit to its last, and the next call resumes
 it, also after an error from Receive.

 Returns DYNHUFF_OK, with the letter in *letter; DYNHUFF_NEW_LETTER under the caller escape;
 DYNHUFF_NEED_INPUT if Receive has no digit yet; DYNHUFF_END if it ends between codewords, and
 DYNHUFF_ERROR_TRUNCATED if inside one; DYNHUFF_ERROR_RECEIVE;
 DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE; DYNHUFF_ERROR_CORRUPT for digits that are no codeword; or
 DYNHUFF_ERROR_CODEWORD_PENDING while one is being sent.
 */
dynhuff_status dynhuff_receive_and_decode(dynhuff_coder *coder,
                                          dynhuff_receive_fn receive,
                                          void *user,
                                          uint32_t *letter);

/*
 The paper's Update: adds one to the letter's weight, and adjusts the tree. Sender and receiver
 each call it after every codeword.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_LETTER_OUT_OF_RANGE or DYNHUFF_ERROR_CODEWORD_PENDING.
 */
dynhuff_status dynhuff_update(dynhuff_coder *coder, uint32_t letter);

/*
 Frees a coder. From one of its own callbacks, that happens when the outer call returns. NULL is
 ignored.
 */
void dynhuff_free(dynhuff_coder *coder);

/*
 Sends the 0-node's path without naming a letter, for a caller that sends new letters in its own
 way.

 Returns DYNHUFF_NEW_LETTER when it is sent; DYNHUFF_STOPPED, after which the same call resumes;
 DYNHUFF_ERROR_NO_ZERO_NODE or DYNHUFF_ERROR_CODEWORD_PENDING.
 */
dynhuff_status dynhuff_transmit_zero_node(dynhuff_coder *coder,
                                          dynhuff_transmit_fn transmit,
                                          void *user);

/*
 Takes a coder back to its state after dynhuff_initialize, abandoning any pending codeword. It
 allocates nothing. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_reset(dynhuff_coder *coder);

/*
 Stores an independent coder in the same state in *copy; free it with dynhuff_free.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_clone(const dynhuff_coder *coder, dynhuff_coder **copy);

/*
 Encodes `count` letters, and updates the tree after each. It needs no callbacks, and is much
 faster than they are. The codewords go to the `capacity` bytes of `packed`, high bit first, from
 bit *bit_position on, which is advanced. Earlier bits are kept, and zeros pad the last byte.
 *coded gets the number of letters done.

 Returns DYNHUFF_OK; DYNHUFF_NEED_OUTPUT if the next codeword did not fit, and was not begun; or,
 with no letter coded, DYNHUFF_ERROR_LETTER_OUT_OF_RANGE, DYNHUFF_ERROR_CODEWORD_PENDING,
 DYNHUFF_ERROR_POSITION, DYNHUFF_ERROR_PACKED_ARITY or DYNHUFF_ERROR_CALLER_ESCAPE.
 */
dynhuff_status dynhuff_encode_letters(dynhuff_coder *coder,
                                      const uint32_t *letters,
                                      size_t count,
                                      uint8_t *packed,
                                      size_t capacity,
                                      uint64_t *bit_position,
                                      size_t *coded);

/*
 Decodes up to `count` letters, and updates the tree after each. It needs no callbacks. `packed`
 holds `bit_count` bits, which are read from bit *bit_position on; that is advanced. *decoded
 gets the number of letters, also when corrupt data follows them.

 Returns DYNHUFF_OK with `count` letters; DYNHUFF_NEED_INPUT when no whole digit is left, and
 the next call resumes any pending codeword; DYNHUFF_ERROR_CORRUPT,
 DYNHUFF_ERROR_CODEWORD_PENDING, DYNHUFF_ERROR_POSITION, DYNHUFF_ERROR_PACKED_ARITY or
 DYNHUFF_ERROR_CALLER_ESCAPE.
 */
dynhuff_status dynhuff_decode_letters(dynhuff_coder *coder,
                                      const uint8_t *packed,
                                      uint64_t bit_count,
                                      uint64_t *bit_position,
                                      uint32_t *letters,
                                      size_t count,
                                      size_t *decoded);

/*
 Writes the codeword that the letter would be sent as now to `digits`, one digit to a byte, and
 its length to *count. An unseen letter's includes its escape.

 Returns DYNHUFF_OK; DYNHUFF_ERROR_OUTPUT_TOO_SMALL, with the length still in *count; or
 DYNHUFF_ERROR_LETTER_OUT_OF_RANGE.
 */
dynhuff_status dynhuff_codeword(const dynhuff_coder *coder,
                                uint32_t letter,
                                uint8_t *digits,
                                size_t capacity,
                                size_t *count);

/*
 Stores the weight of the letter's leaf in *weight, or 0 if it is unseen.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_LETTER_OUT_OF_RANGE.
 */
dynhuff_status dynhuff_weight(const dynhuff_coder *coder, uint32_t letter, uint64_t *weight);

/*
 Writes every letter's weight to `weights`, as dynhuff_options_set_weights takes them.

 Returns DYNHUFF_OK, or DYNHUFF_ERROR_WEIGHT_COUNT if `count` is not the alphabet size.
 */
dynhuff_status dynhuff_weights(const dynhuff_coder *coder, uint64_t *weights, size_t count);

/*
 Stores the totals since the coder was made or reset: the number of updates, and the digits of
 paths and of escapes in the whole codewords sent or received. Any of the three may be NULL.

 Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_totals(const dynhuff_coder *coder,
                              uint64_t *letters,
                              uint64_t *path_digits,
                              uint64_t *escape_digits);

/*
 Writes the coder's whole state to `buffer`, and its size to *size: the options and the table,
 the tree, the totals, and any pending codeword. It takes a few bytes for each letter seen, and
 is the same on every platform. To learn the size, pass NULL and a `capacity` of 0.

 Returns DYNHUFF_OK; or DYNHUFF_ERROR_OUTPUT_TOO_SMALL, with the size needed in *size and
 nothing in `buffer`.
 */
dynhuff_status dynhuff_save(const dynhuff_coder *coder,
                            uint8_t *buffer,
                            size_t capacity,
                            size_t *size);

/*
 Stores in *coder a new coder that goes on exactly as the saved one would; free it with
 dynhuff_free. It reserves as much memory as dynhuff_initialize does for that alphabet, so check
 an untrusted state with dynhuff_saved_alphabet_size first.

 Returns DYNHUFF_OK; DYNHUFF_ERROR_UNKNOWN_FORMAT or DYNHUFF_ERROR_UNSUPPORTED_VERSION;
 DYNHUFF_ERROR_TRUNCATED or DYNHUFF_ERROR_TRAILING_DATA if `size` is not the state's;
 DYNHUFF_ERROR_CHECKSUM if it is damaged; DYNHUFF_ERROR_CORRUPT if it is impossible; or
 DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_restore(const uint8_t *data, size_t size, dynhuff_coder **coder);

/*
 Stores in *alphabet_size that of a saved coder, without restoring it. It allocates nothing.

 Returns DYNHUFF_OK, or one of the errors of dynhuff_restore.
 */
dynhuff_status dynhuff_saved_alphabet_size(const uint8_t *data,
                                           size_t size,
                                           uint32_t *alphabet_size);

/*
 Stores in *bound a capacity that dynhuff_compress never exceeds for `input_size` bytes: about
 9/8 of them with the default options.

 Returns DYNHUFF_OK, the error that names a bad option, or DYNHUFF_ERROR_OUT_OF_MEMORY if the
 bound does not fit a size_t.
 */
dynhuff_status dynhuff_compress_bound(const dynhuff_options *options,
                                      size_t input_size,
                                      size_t *bound);

/*
 Compresses `input` to `output`, in any format. *output_size gets the number of bytes written.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL, DYNHUFF_ERROR_TOO_LONG,
 DYNHUFF_ERROR_OUT_OF_MEMORY, or the error that names a bad option.
 */
dynhuff_status dynhuff_compress(const dynhuff_options *options,
                                const void *input,
                                size_t input_size,
                                void *output,
                                size_t capacity,
                                size_t *output_size);

/*
 Decompresses all of `input`, which may be several concatenated frames, to `output`. *output_size
 gets the number of bytes written, also on an error. A frame does not state its length, but no
 input decodes to more than 8 times its size, or DYNHUFF_MAX_EXPANSION times if it was made with
 repeats. From the raw format, exactly `capacity` bytes are decoded.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL, or an error of dynhuff_decoder_new,
 dynhuff_decoder_decode or dynhuff_decoder_finish.
 */
dynhuff_status dynhuff_decompress(const dynhuff_options *options,
                                  const void *input,
                                  size_t input_size,
                                  void *output,
                                  size_t capacity,
                                  size_t *output_size);

/*
 Stores a new encoder in *encoder; free it with dynhuff_encoder_free.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_OUT_OF_MEMORY, or the error that names a bad option.
 */
dynhuff_status dynhuff_encoder_new(const dynhuff_options *options, dynhuff_encoder **encoder);

/*
 Frees an encoder, finished or not. NULL is ignored.
 */
void dynhuff_encoder_free(dynhuff_encoder *encoder);

/*
 Declares the input's length, before any of it is encoded. The fgk and vtr formats need this;
 any format then refuses more or less input.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_TOO_LONG or DYNHUFF_ERROR_OUT_OF_ORDER.
 */
dynhuff_status dynhuff_encoder_set_length(dynhuff_encoder *encoder, uint64_t length);

/*
 Encodes `input`. The encoder may hold some of the output back until you flush or finish.

 Returns DYNHUFF_OK once all input is taken; DYNHUFF_NEED_OUTPUT; DYNHUFF_ERROR_LENGTH_REQUIRED,
 DYNHUFF_ERROR_LENGTH_MISMATCH, DYNHUFF_ERROR_OUT_OF_MEMORY, or DYNHUFF_ERROR_OUT_OF_ORDER after
 the finish.
 */
dynhuff_status dynhuff_encoder_encode(dynhuff_encoder *encoder,
                                      dynhuff_input *input,
                                      dynhuff_output *output);

/*
 Writes everything that the receiver needs to decode the input so far. The stream goes on
 afterwards, and keeps what it has learned.

 Returns DYNHUFF_OK once that is written; DYNHUFF_NEED_OUTPUT, to be called again;
 DYNHUFF_ERROR_NEEDS_FRAME in formats other than dh; or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_encoder_flush(dynhuff_encoder *encoder, dynhuff_output *output);

/*
 Ends the stream. For the v format, see dynhuff_encoder_first_byte next.

 Returns DYNHUFF_OK once all is written; DYNHUFF_NEED_OUTPUT, to be called again;
 DYNHUFF_ERROR_LENGTH_REQUIRED, DYNHUFF_ERROR_LENGTH_MISMATCH or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_encoder_finish(dynhuff_encoder *encoder, dynhuff_output *output);

/*
 For the v format, once finished: stores in *byte what the caller must write over the first byte
 of the output. Until that is done, decoders refuse the file.

 Returns DYNHUFF_OK, or DYNHUFF_ERROR_OUT_OF_ORDER before the finish and in other formats.
 */
dynhuff_status dynhuff_encoder_first_byte(const dynhuff_encoder *encoder, uint8_t *byte);

/*
 Starts a new stream with the same options, and forgets any declared length. It allocates
 nothing. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_encoder_reset(dynhuff_encoder *encoder);

/*
 Stores an independent encoder in the same state in *copy; free it with dynhuff_encoder_free.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_encoder_clone(const dynhuff_encoder *encoder, dynhuff_encoder **copy);

/*
 Stores a new decoder in *decoder; free it with dynhuff_decoder_free. A dh frame carries its own
 coding options, all but the table of weights and the dictionary.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_OUT_OF_MEMORY, or the error that names a bad option.
 */
dynhuff_status dynhuff_decoder_new(const dynhuff_options *options, dynhuff_decoder **decoder);

/*
 Frees a decoder. NULL is ignored.
 */
void dynhuff_decoder_free(dynhuff_decoder *decoder);

/*
 Gives the size of the whole compressed input, before any is decoded. The decoder needs it only
 for the rare legacy header that could be either 32-bit or 64-bit.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_ORDER.
 */
dynhuff_status dynhuff_decoder_set_input_size(dynhuff_decoder *decoder, uint64_t size);

/*
 Gives the number of bytes to decode from the raw format, before any is decoded. Other formats
 ignore it.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_ORDER.
 */
dynhuff_status dynhuff_decoder_set_length(dynhuff_decoder *decoder, uint64_t length);

/*
 Decodes `input`. Both positions are advanced also on an error.

 Returns DYNHUFF_NEED_INPUT, with all written that can be decoded so far; DYNHUFF_NEED_OUTPUT;
 or DYNHUFF_END right after a frame or file, where another call goes on with the next frame.
 The errors are those of the data, from DYNHUFF_ERROR_UNKNOWN_FORMAT (-70) to -99; the error that
 names a bad option in a frame; DYNHUFF_ERROR_OUTPUT_LIMIT, DYNHUFF_ERROR_LENGTH_REQUIRED,
 DYNHUFF_ERROR_OUT_OF_MEMORY, and DYNHUFF_ERROR_OUT_OF_ORDER after the finish.
 */
dynhuff_status dynhuff_decoder_decode(dynhuff_decoder *decoder,
                                      dynhuff_input *input,
                                      dynhuff_output *output);

/*
 Tells the decoder that the input has ended, and writes any output that it was holding back.

 Returns DYNHUFF_OK if the stream is complete; DYNHUFF_NEED_OUTPUT, to be called again;
 DYNHUFF_ERROR_TRUNCATED, or an error of dynhuff_decoder_decode.
 */
dynhuff_status dynhuff_decoder_finish(dynhuff_decoder *decoder, dynhuff_output *output);

/*
 Stores the input's DYNHUFF_FORMAT_* in *format: DYNHUFF_FORMAT_AUTO until it is known.

 Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_decoder_format(const dynhuff_decoder *decoder, int *format);

/*
 Stores how many bytes the decoder has taken and written since it was made or reset, and how many of
 those written a checksum has confirmed. Without recovery, they are the first ones. If the sender checks
 every flush, a message is sound once *verified equals *written.

 Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_decoder_totals(const dynhuff_decoder *decoder,
                                      uint64_t *taken,
                                      uint64_t *written,
                                      uint64_t *verified);

/*
 Stores in *id the ID of the dictionary that the latest frame needs, also after an error.

 Returns DYNHUFF_OK, or DYNHUFF_ERROR_OUT_OF_ORDER if that frame needs none, or none has begun.
 */
dynhuff_status dynhuff_decoder_dictionary_id(const dynhuff_decoder *decoder, uint32_t *id);

/*
 With recovery, takes the oldest range of the input that was skipped. *start gets the offset of its first
 byte, and *end the offset after its last. For an unfinished frame, the range may be empty, and *cause
 is DYNHUFF_ERROR_UNFINISHED_FRAME, or at the end DYNHUFF_ERROR_TRUNCATED. If 4096 ranges are waiting,
 the last one grows to cover any more.

 Returns DYNHUFF_OK, or DYNHUFF_END if no range is waiting.
 */
dynhuff_status dynhuff_decoder_take_skipped(dynhuff_decoder *decoder,
                                            uint64_t *start,
                                            uint64_t *end,
                                            dynhuff_status *cause);

/*
 Writes the message of the error that stopped the decoder to `text`, or "" if none has. Unlike
 dynhuff_status_message it gives the number of an unsupported version, option or chunk kind, and
 the memory or the dictionary that a frame needs, and the offset at which damage was noticed. It is cut to fit `capacity` bytes with its terminating zero.

 Returns DYNHUFF_OK, or DYNHUFF_ERROR_OUTPUT_TOO_SMALL if `capacity` is 0.
 */
dynhuff_status dynhuff_decoder_message(const dynhuff_decoder *decoder,
                                       char *text,
                                       size_t capacity);

/*
 Starts a new stream with the same options, and forgets any declared size or length.

 Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_decoder_reset(dynhuff_decoder *decoder);

/*
 Stores an independent decoder in the same state in *copy; free it with dynhuff_decoder_free.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_decoder_clone(const dynhuff_decoder *decoder, dynhuff_decoder **copy);

/*
 Compresses `input`, from its position to its end, to `output`, then finishes the encoder and
 flushes `output`. Neither is closed, so check your fclose of `output` too. If the format needs
 the length and none was declared, `input` must be seekable; for the v format, `output` must be.
 A byte that was pushed back with ungetc is part of the input, though an input with one at position
 0 cannot be measured. The encoder must be at the start of a stream, and needs a reset before
 another, also after an error.

 An interrupted read is repeated. An interrupted write is an error, because stdio drops its
 buffer, and so is EAGAIN: for a non-blocking descriptor, use the streaming calls.

 On Windows, a FILE belongs to the C runtime that opened it, and another runtime would crash on
 it. So call the FILE functions only if your program uses the same runtime as the library.
 That always holds for the static library. The MinGW-w64 build of dynhuff.dll uses msvcrt.dll,
 while Visual C++ and UCRT64 programs do not: they must use the streaming calls, which are safe
 with any runtime. Both streams are switched to binary mode, and stay so.

 With threads, other threads use the two streams during the call. So do not hold their locks,
 nor let a stream's own functions call this handle.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_NOT_SEEKABLE,
 DYNHUFF_ERROR_TOO_LONG, DYNHUFF_ERROR_OVERLAP if the two are the same file, or an error of
 dynhuff_encoder_encode.
 */
dynhuff_status dynhuff_compress_file(dynhuff_encoder *encoder, FILE *input, FILE *output);

/*
 Decompresses `input`, from its position to its end, to `output`, and flushes that. Neither is
 closed. If `input` is seekable, the decoder is given its size. Zero bytes after the compressed
 data are ignored, because tar leaves them on a pipe or a tape. What dynhuff_compress_file says
 of its handle, of errors and of threads holds here too. Since fread waits for a whole buffer,
 use the streaming calls for a live stream.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_OVERLAP if the two
 are the same file, or an error of dynhuff_decoder_finish.
 */
dynhuff_status dynhuff_decompress_file(dynhuff_decoder *decoder, FILE *input, FILE *output);

/*
 Makes a file ready for more frames. Open it with fopen(path, "a+b"). It stays locked until it is closed.
 If the last writer was killed, this finishes its frame, for which the options must have the frame's
 dictionary or weights. Nothing that could be decoded is lost. What dynhuff_compress_file says of Windows
 holds here too.

 *dropped gets the size of a torn chunk or header at the end, and of any zeros there, which have been
 removed. *is_damaged gets 1 if other damage was noticed, and otherwise 0. You can still append, but what
 follows the damage can be read only with recovery.

 Returns DYNHUFF_OK; DYNHUFF_ERROR_LOCKED if there is another writer; DYNHUFF_ERROR_UNKNOWN_FORMAT if the
 file is not one of frames; DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_OUT_OF_MEMORY, or the
 error that names a bad option.
 */
dynhuff_status dynhuff_prepare_to_append(const dynhuff_options *options,
                                         FILE *file,
                                         uint64_t *dropped,
                                         int *is_damaged);

/*
 Stores a new dictionary in *dictionary; free it with dynhuff_dictionary_free. The data may be
 any bytes, of which the last 1 MiB are copied and used. The file of a model from
 dynhuff_model_train_with_repeats stands for its samples.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY. For a model's file that has the right
 checksum but cannot be read, it returns one of the errors of dynhuff_model_load.
 */
dynhuff_status dynhuff_dictionary_new(const void *data,
                                      size_t size,
                                      dynhuff_dictionary **dictionary);

/*
 Frees a dictionary. Options, encoders and decoders that have been given it go on working. NULL is
 ignored.
 */
void dynhuff_dictionary_free(dynhuff_dictionary *dictionary);

/*
 Stores in *id the number by which a frame names this dictionary. It is the CRC-32 of the data. If
 the data ends with the CRC-32 of the rest, as a model does, it is that one. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_dictionary_id(const dynhuff_dictionary *dictionary, uint32_t *id);

/*
 Stores 1 in *is_from_model if the dictionary is made of a model's samples, and otherwise 0. Any
 other data is taken as plain bytes. That includes a damaged model and one that was trained without
 repeats, which make poor dictionaries. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_dictionary_is_from_model(const dynhuff_dictionary *dictionary,
                                                int *is_from_model);

/*
 Starts each stream from a dictionary, and turns repeats on. A decoder needs the same one for the
 frames that name it, and ignores it for others. NULL removes all dictionaries. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_options_set_dictionary(dynhuff_options *options,
                                              const dynhuff_dictionary *dictionary);

/*
 As dynhuff_options_set_dictionary, but the earlier ones are kept. A decoder picks the one that each
 frame names, and an encoder uses the last.

 Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_options_add_dictionary(dynhuff_options *options,
                                              const dynhuff_dictionary *dictionary);

/*
 Trains a model, and stores it in *model; free it with dynhuff_model_free. The `count` samples
 lie one after another at `samples`, and `sizes` has their sizes. The model's file will have at
 most `max_size` bytes, and never more than 256 KiB; 0 means DYNHUFF_MODEL_DEFAULT_MAX_SIZE. A few
 hundred samples are usually enough, and their order does not matter.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_MODEL_SIZE, DYNHUFF_ERROR_TOO_FEW_SAMPLES,
 DYNHUFF_ERROR_TOO_MANY_SAMPLES or DYNHUFF_ERROR_OUT_OF_MEMORY.
 */
dynhuff_status dynhuff_model_train(const void *samples,
                                   const size_t *sizes,
                                   size_t count,
                                   size_t max_size,
                                   dynhuff_model **model);

/*
 Does the same as dynhuff_model_train, but the model also holds samples, and a packet can repeat
 parts of them. That suits logs and records. If plain codes do as well, training keeps those
 instead. Either way the model's file can serve as a dynhuff_dictionary. Later samples count for
 more.
 */
dynhuff_status dynhuff_model_train_with_repeats(const void *samples,
                                                const size_t *sizes,
                                                size_t count,
                                                size_t max_size,
                                                dynhuff_model **model);

/*
 Reads a model's file, and stores the model in *model; free it with dynhuff_model_free. The data
 is copied.

 Returns DYNHUFF_OK, or one of the errors of dynhuff_restore.
 */
dynhuff_status dynhuff_model_load(const uint8_t *data, size_t size, dynhuff_model **model);

/*
 Does the same as dynhuff_model_load, but needs very little memory. It is meant for a file in a
 microcontroller's flash. The data is NOT copied: it must stay where it is, unchanged, until the
 model is freed. The model builds no tables, so it takes at most half of the file's size, plus a
 few hundred bytes. Its packets are the same, but it is far slower. A model that has repeats
 saves only the copy of its file.

 Returns DYNHUFF_OK, or one of the errors of dynhuff_restore.
 */
dynhuff_status dynhuff_model_load_in_place(const uint8_t *data, size_t size, dynhuff_model **model);

/*
 Writes the model's file to `buffer`, and its size to *size. To learn the size, pass NULL and a
 `capacity` of 0.

 Returns DYNHUFF_OK; or DYNHUFF_ERROR_OUTPUT_TOO_SMALL, with the size needed in *size and
 nothing in `buffer`.
 */
dynhuff_status dynhuff_model_save(const dynhuff_model *model,
                                  uint8_t *buffer,
                                  size_t capacity,
                                  size_t *size);

/*
 Frees a model. NULL is ignored.
 */
void dynhuff_model_free(dynhuff_model *model);

/*
 Codes one message, and stores the packet's size in *written. A `capacity` of `size` + 1 is always
 enough. It allocates nothing.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL or DYNHUFF_ERROR_OVERLAP.
 */
dynhuff_status dynhuff_model_compress(const dynhuff_model *model,
                                      const void *message,
                                      size_t size,
                                      void *packet,
                                      size_t capacity,
                                      size_t *written);

/*
 Decodes one whole packet, and stores the message's size in *written. A `capacity` of 8 * `size`
 is always enough, or DYNHUFF_MAX_EXPANSION * `size` if the model has repeats. So is the message's
 own size. Any of the `capacity` bytes may change. It allocates nothing.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL or DYNHUFF_ERROR_OVERLAP; or
 DYNHUFF_ERROR_CORRUPT for a repeat of bytes that the model does not have.
 */
dynhuff_status dynhuff_model_decompress(const dynhuff_model *model,
                                        const void *packet,
                                        size_t size,
                                        void *message,
                                        size_t capacity,
                                        size_t *written);

/*
 Stores in *id a number that two peers can compare, to check that they have the same model. It is
 the CRC-32 with which the model's file ends. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_model_id(const dynhuff_model *model, uint32_t *id);

/*
 Stores the length of the model's longest context in *order. Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_model_order(const dynhuff_model *model, uint32_t *order);

/*
 Stores in *has_repeats 1 if the model's packets can have repeats, and otherwise 0. Returns
 DYNHUFF_OK.
 */
dynhuff_status dynhuff_model_has_repeats(const dynhuff_model *model, int *has_repeats);

/*
 Stores in *ratio the packets' size divided by the messages', on samples that training set aside.
 Returns DYNHUFF_OK.
 */
dynhuff_status dynhuff_model_expected_ratio(const dynhuff_model *model, double *ratio);

/*
 This and the next four functions are what dynhuff_inline.h is built on. A program seldom needs
 them itself.

 Returns the letter's codeword as 64 times its bits, plus their number, which is 1 to 56. The last
 bit is the lowest. It may return 0 instead, for any letter, and you then call
 dynhuff_encode_and_transmit. It always returns 0 for a new letter, for an arity above 2, while a
 codeword is pending, and in place of any error.
 */
int64_t dynhuff_inline_codeword(const dynhuff_coder *coder, uint32_t letter);

/*
 dynhuff_update for `previous`, and then dynhuff_inline_codeword for `letter`, in less time. If
 the update fails, it returns that error, which is negative. Otherwise the update is done, also if it
 returns 0. It adds no digits to the totals.
 */
int64_t dynhuff_inline_next_codeword(dynhuff_coder *coder,
                                     uint32_t previous,
                                     uint32_t letter);

/*
 Returns a table to decode with, which is never NULL. It is empty if its entry at index 0 is not 1.
 A codeword starts at that index, and each entry e says what follows.

 - If e is odd, read a bit. The next index is e after a 1, and e + 1 after a 0.
 - If e is 4 * letter + 2, the codeword is that letter's.
 - Otherwise call dynhuff_inline_resume.

 The table lasts as long as the coder, and is right between any two codewords. It may hold any
 part of the code, or none, and a new call may give one that holds more. A new call gives an empty
 one while a codeword is pending, and in place of any error.
 */
const uint32_t *dynhuff_inline_table(const dynhuff_coder *coder);

/*
 Tells the coder that you have followed a codeword through its table as far as `index`, in `length`
 bits. Your next call on the coder must be dynhuff_receive_and_decode, which goes on from there.
 `length` is only added to the totals. With an index of 0, this does nothing.

 Returns DYNHUFF_OK, DYNHUFF_ERROR_CODEWORD_PENDING, or DYNHUFF_ERROR_POSITION if the index is not
 in the table.
 */
dynhuff_status dynhuff_inline_resume(dynhuff_coder *coder, uint32_t index, uint8_t length);

/*
 dynhuff_update, after a codeword of `length` bits that you have sent or received yourself. They
 are added to the totals.
 */
dynhuff_status dynhuff_inline_update(dynhuff_coder *coder, uint32_t letter, uint8_t length);

#ifdef __cplusplus
} /* extern "C" */
#endif

#endif /* DYNHUFF_H */
