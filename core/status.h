/* How every function that can fail says so. Public. */
#ifndef PERCEPT_CORE_STATUS_H
#define PERCEPT_CORE_STATUS_H

typedef enum {
    PERCEPT_OK = 0,
    PERCEPT_BAD_INPUT, /* the caller's arguments or files are at fault */
    PERCEPT_NO_MEMORY,
    PERCEPT_IO,
    PERCEPT_FAILED, /* a computation could not be completed */
    PERCEPT_CANCELLED
} percept_status;

/* Owned by the caller, never NULL, and written only on failure. */
typedef struct {
    percept_status status;
    char message[1024];
} percept_error;

/* The library's version, as "major.minor.patch". */
const char *percept_version(void);

#endif
