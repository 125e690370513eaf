#include "features/stages.h"

extern const pc_stage_type pc_bank_stage, pc_energy_stage, pc_raw_stage;

const pc_stage_type *const pc_stage_types[] = {&pc_bank_stage, &pc_energy_stage, &pc_raw_stage, NULL};
