/* What the example needs from its board. Both functions print through the debugger. */

#include <stddef.h>

void board_report(const char *what, size_t number);
void board_fail(const char *message) __attribute__((noreturn));
