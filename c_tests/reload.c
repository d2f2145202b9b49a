/* Loads, uses and unloads the library named by the argument, again and again. */

#include "check.h"

#ifdef _WIN32
#include <windows.h>

static void *load(const char *path) { return LoadLibraryA(path); }
static void *find(void *library, const char *name) { return GetProcAddress(library, name); }
static int unload(void *library, const char *path) {
    return FreeLibrary(library) && !GetModuleHandleA(path);
}
#else
#include <dlfcn.h>

static void *load(const char *path) { return dlopen(path, RTLD_NOW | RTLD_LOCAL); }
static void *find(void *library, const char *name) { return dlsym(library, name); }
static int unload(void *library, const char *path) {
    return !dlclose(library) && !dlopen(path, RTLD_NOW | RTLD_NOLOAD);
}
#endif

/* Calls a function of the header through the loaded library. */
#define LOADED(name) ((__typeof__(name) *)find(library, #name))

int main(int argc, char **argv) {
    /* The first rounds are long enough to start threads. */
    enum { LONG = 5 << 20, SHORT = 1000, ROUNDS = 100 };
    uint8_t *original = sample(LONG, 6), *packed = malloc(LONG), *restored = malloc(LONG);
    CHECK(argc == 2);
    for (int round = 0; round < ROUNDS; round++) {
        size_t size = round < 2 ? LONG : SHORT, packed_size, written;
        dynhuff_options *options;
        void *library = load(argv[1]);
        CHECK(library);
        CHECK(!LOADED(dynhuff_options_new)(&options));
        CHECK(!LOADED(dynhuff_options_set_threads)(options, 2));
        CHECK(!LOADED(dynhuff_compress)(options, original, size, packed, LONG, &packed_size));
        CHECK(!LOADED(dynhuff_decompress)(options, packed, packed_size, restored, size, &written));
        CHECK(written == size && !memcmp(restored, original, size));
        LOADED(dynhuff_options_free)(options);
        CHECK(unload(library, argv[1]));
    }
    free(original);
    free(packed);
    free(restored);
    return 0;
}
