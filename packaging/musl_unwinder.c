/*
 * GCC's unwinder, as a glibc system has it, asks this function for the unwinding tables of an address.
 * musl does not have it.
 */

#define _GNU_SOURCE
#include <link.h>

struct found_object {
    unsigned long long flags;
    void *start, *end, *link_map, *eh_frame;
};

static int look_in(struct dl_phdr_info *object, size_t size, void *result) {
    struct found_object *found = result;
    int has_address = 0;
    (void)size;
    found->eh_frame = 0;
    for (int index = 0; index < object->dlpi_phnum; index++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
        ElfW(Addr) start = object->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && (ElfW(Addr))found->start - start < segment->p_memsz) {
            has_address = 1;
        } else if (segment->p_type == PT_GNU_EH_FRAME) {
            found->eh_frame = (void *)start;
        }
    }
    return has_address;
}

__attribute__((visibility("hidden"))) int _dl_find_object(void *address, struct found_object *found) {
    found->start = address;
    return dl_iterate_phdr(look_in, found) ? 0 : -1;
}
