/* The public job, with an observer in C. Under the sanitizers this also shows that it leaks nothing. */
#include "tests/support/check.h"

#include <string.h>

#include "commands/job.h"

static const char design[] = "observers: 3\n"
                             "stimulus: {type: gaussian, dimensions: 2}\n"
                             "features: {type: raw}\n"
                             "learner: {type: outside, name: nearest}\n"
                             "conditions: {only: {}}\n"
                             "phases: {training: {sessions: 1, batches: 2}}\n"
                             "tests: {test: {method: accuracy, trials: 2000}}\n";

typedef struct {
    float template[2];
    int starts, lessons, finished;
    percept_job *to_cancel;
} tally;

static percept_status start(void *context, const percept_observer_setup *setup, float **room, percept_error *err) {
    (void)room, (void)err;
    tally *t = context;
    for (int i = 0; i < 2; i++)
        t->template[i] = setup->examples[0]->images[2 + i] - setup->examples[0]->images[i];
    t->starts++;
    return PERCEPT_OK;
}

static percept_status answer(void *context, const percept_images *images, float *evidence, percept_error *err) {
    (void)err;
    const tally *t = context;
    for (int i = 0; i < images->count; i++)
        evidence[i] = t->template[0] * images -> values[2 * i] + t -> template[1] * images -> values[2 * i + 1];
    return PERCEPT_OK;
}

static percept_status learn(void *context, const percept_images *images, const int *labels, percept_error *err) {
    (void)err;
    tally *t = context;
    t->lessons += labels ? images->count : 0;
    if (t->to_cancel)
        percept_job_cancel(t->to_cancel);
    return PERCEPT_OK;
}

static void listen(void *context, const percept_event *event) {
    if (event->kind == PERCEPT_PROGRESS)
        ((tally *)context)->finished = event->done;
}

static percept_job *job_for(tally *t) {
    percept_error err;
    percept_job *job;
    const percept_observer observer = {
        .size = sizeof observer, .context = t, .start = start, .answer = answer, .learn = learn};
    assert_ok(percept_job_new(&job, &err));
    assert_ok(percept_job_hold(job, "mine", design, &err));
    assert_ok(percept_job_add_observer(job, "nearest", &observer, &err));
    percept_job_listen(job, listen, t);
    return job;
}

static const char *const run[] = {"run", "mine", NULL};

static void a_run_gives_its_tables_by_column(void **state) {
    (void)state;
    percept_error err;
    tally t = {0};
    percept_job *job = job_for(&t);
    assert_ok(percept_job_run(job, run, &err));
    assert_int_equal(t.starts, 3);
    assert_int_equal(t.finished, 3);
    assert_int_equal(t.lessons, 3 * 2 * 16);
    const percept_result *summary = percept_job_find(job, "summary.csv");
    assert_string_equal(summary->columns[3]->texts[0], "accuracy");
    assert_string_equal(summary->columns[4]->name, "mean");
    assert_true(summary->columns[4]->numbers[0] > 0.7);
    assert_non_null(strstr(percept_job_find(job, "report.html")->bytes, "<img"));
    assert_null(percept_job_find(job, "trials.csv"));
    assert_int_equal(percept_job_run(job, run, &err), PERCEPT_BAD_INPUT);
    percept_job_free(job);
}

static void a_cancelled_run_stops_within_its_batch(void **state) {
    (void)state;
    percept_error err;
    tally t = {0};
    t.to_cancel = job_for(&t);
    assert_int_equal(percept_job_run(t.to_cancel, run, &err), PERCEPT_CANCELLED);
    assert_int_equal(t.lessons, 16);
    assert_null(percept_job_result(t.to_cancel, 0));
    percept_job_free(t.to_cancel);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_run_gives_its_tables_by_column),
                                       cmocka_unit_test(a_cancelled_run_stops_within_its_batch)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
