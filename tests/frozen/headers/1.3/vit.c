/* In place of the vit.c of VIT.C. Link with -ldynhuff, and without huf.c. */

#define DYNHUFF_LEGACY_ALGORITHM DYNHUFF_ALGORITHM_VITTER
#include "dynhuff_legacy.h"

void update_treeVITTER(int c) { dynhuff_legacy_update(c); }
