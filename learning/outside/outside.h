/* The learner that stands for an observer of the caller's own. */
#ifndef PERCEPT_LEARNING_OUTSIDE_OUTSIDE_H
#define PERCEPT_LEARNING_OUTSIDE_OUTSIDE_H

#include "learning/learner.h"
#include "learning/observer.h"

/* A list of them ends with a NULL name. */
typedef struct {
    const char *name;
    percept_observer observer;
} pc_named_observer;

typedef struct {
    const char *name;
    int networks;
    const percept_observer *observer; /* NULL until it is attached */
} pc_outside_settings;

extern const pc_learner_type pc_outside_learner;

/* Finds the one that the settings name in a list, which may be NULL. */
void pc_outside_attach(pc_outside_settings *settings, const pc_named_observer *list);

#endif
