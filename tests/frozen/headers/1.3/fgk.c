/* In place of the fgk.c of FGK.C. Link with -ldynhuff, and without huf.c. */

#define DYNHUFF_LEGACY_ALGORITHM DYNHUFF_ALGORITHM_FGK
#include "dynhuff_legacy.h"

void update_treeFGK(int c) { dynhuff_legacy_update(c); }
