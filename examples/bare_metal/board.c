/*
 * Start-up, memory and output for a Cortex-M4, such as qemu's mps2-an386. A real board's support
 * package has most of this. The library itself needs only malloc, free and abort.
 */

#include "board.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* From board.ld. */
extern char stack_bottom[], stack_top[], data_in_flash[], data_start[], data_end[], bss_end[];
extern char heap_start[], heap_end[];

int main(void);

enum { SEMIHOSTING_PRINT = 0x04, SEMIHOSTING_EXIT = 0x18, SUCCESS = 0x20026, FAILURE = 0x20023 };

static void call_debugger(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *text) { call_debugger(SEMIHOSTING_PRINT, (uintptr_t)text); }

__attribute__((noreturn)) static void stop(uintptr_t reason) {
    for (;;) {
        call_debugger(SEMIHOSTING_EXIT, reason);
    }
}

void board_report(const char *what, size_t number) {
    char text[16] = "", *digit = text + sizeof text - 2;
    *digit = '\n';
    do {
        *--digit = (char)('0' + number % 10);
    } while (number /= 10);
    print(what);
    print(": ");
    print(digit);
}

void board_fail(const char *message) {
    print(message);
    print("\n");
    stop(FAILURE);
}

void abort(void) { board_fail("abort"); }

static char *heap_top = heap_start;

/* newlib's malloc gets its memory here. When none is left, dynhuff returns an error. */
void *_sbrk(ptrdiff_t size) {
    if (size > heap_end - heap_top) {
        return (void *)-1;
    }
    heap_top += size;
    return heap_top - size;
}

static void reset(void) {
    memcpy(data_start, data_in_flash, (size_t)(data_end - data_start));
    memset(data_end, 0, (size_t)(bss_end - data_end));

    /* The stack is marked, all but the part that is in use now, to see how deep it gets. */
    enum { MARK = 0x5A, IN_USE = 128 };
    memset(stack_bottom, MARK, (size_t)(stack_top - stack_bottom) - IN_USE);
    int status = main();
    const volatile char *deepest = stack_bottom;
    while (*deepest == MARK) {
        deepest++;
    }
    board_report("bytes of flash", (uintptr_t)data_in_flash + (size_t)(data_end - data_start));
    board_report("bytes of variables", (size_t)(bss_end - data_start));
    board_report("bytes of heap", (size_t)(heap_top - heap_start));
    board_report("bytes of stack", (size_t)(stack_top - deepest));
    stop(status == 0 ? SUCCESS : FAILURE);
}

static void fault(void) { board_fail("fault"); }

__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};
