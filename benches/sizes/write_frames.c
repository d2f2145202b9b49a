/* Writes the frame that the encoders of program.c must give: each line is flushed. */

#include <dynhuff.h>
#include <string.h>

int main(void) {
    static char line[4096], frame[32 << 10];
    dynhuff_options *options;
    dynhuff_encoder *encoder;
    dynhuff_output output = {frame, sizeof frame, 0};
    int failed = dynhuff_options_new(&options) || dynhuff_options_set_repeats(options, 1) ||
                 dynhuff_options_set_memory(options, 32 << 10) || dynhuff_encoder_new(options, &encoder);
    while (!failed && fgets(line, sizeof line, stdin)) {
        dynhuff_input input = {line, strlen(line), 0};
        failed = dynhuff_encoder_encode(encoder, &input, &output) || dynhuff_encoder_flush(encoder, &output);
    }
    return failed || dynhuff_encoder_finish(encoder, &output) ||
           fwrite(frame, 1, output.position, stdout) != output.position;
}
