// Compresses standard input to standard output, or with -d decompresses it.

#include <dynhuff.h>

#include <array>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>

namespace {

dynhuff_status check(dynhuff_status status) {
    if (status < 0) {
        throw std::runtime_error(dynhuff_status_message(status));
    }
    return status;
}

// Repeats a call while it asks for room, and prints what it writes.
template <typename Call> void drain(Call call) {
    std::array<char, 65536> buffer;
    dynhuff_status status;
    do {
        dynhuff_output output = {buffer.data(), buffer.size(), 0};
        status = call(&output);
        std::cout.write(buffer.data(), static_cast<std::streamsize>(output.position));
    } while (check(status) == DYNHUFF_NEED_OUTPUT);
}

// Encoders and decoders are driven alike.
template <typename Handle>
void filter(dynhuff_status (*create)(const dynhuff_options *, Handle **),
            dynhuff_status (*code)(Handle *, dynhuff_input *, dynhuff_output *),
            dynhuff_status (*finish)(Handle *, dynhuff_output *), void (*destroy)(Handle *)) {
    Handle *created;
    check(create(nullptr, &created));
    const std::unique_ptr<Handle, void (*)(Handle *)> handle(created, destroy);

    std::array<char, 65536> buffer;
    while (std::cin.read(buffer.data(), buffer.size()).gcount() > 0) {
        dynhuff_input input = {buffer.data(), static_cast<size_t>(std::cin.gcount()), 0};
        while (input.position < input.size) {
            drain([&](dynhuff_output *output) { return code(handle.get(), &input, output); });
        }
    }
    drain([&](dynhuff_output *output) { return finish(handle.get(), output); });
}

} // namespace

int main(int argc, char **argv) try {
    if (argc > 1 && std::string(argv[1]) == "-d") {
        filter(dynhuff_decoder_new, dynhuff_decoder_decode, dynhuff_decoder_finish,
               dynhuff_decoder_free);
    } else {
        filter(dynhuff_encoder_new, dynhuff_encoder_encode, dynhuff_encoder_finish,
               dynhuff_encoder_free);
    }
    return std::cout.flush() ? 0 : 1;
} catch (const std::exception &error) {
    std::cerr << "filter: " << error.what() << '\n';
    return 1;
}
