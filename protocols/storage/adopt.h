/* Opening an output folder's ledger, and making one for a folder that has none, as those of release 0.1 have not. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_ADOPT_H
#define PERCEPT_PROTOCOLS_STORAGE_ADOPT_H

#include "core/files/ledger.h"

/* A new ledger has the files that the folder's own records name, and that still look as Percept writes them: the
 * tables of its experiment.yaml, the figures in its report, the files of its manifest. The folder must be locked. */
percept_status pc_ledger_open(const char *folder, pc_arena *arena, pc_ledger *ledger, percept_error *err);

#endif
