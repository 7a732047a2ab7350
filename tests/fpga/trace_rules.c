/* The checked build's rules can be broken, and its clock gives times worked out by hand. */
#include "testing.h"

#include "model/hardware.h"
#include "model/trace.h"

/* Plays a script on one FIFO of two elements: '|' starts a process, 'a' to 'c' push elements 0 to
 * 2, and '0' to '2' pop them. Returns the violation, or "none". */
static const char *play(const char *script) {
    const float fifo[2] = {0};
    trace_begin(NULL, 0, NULL, 0);
    trace_region_begin();
    trace_fifos(fifo, 1, 2, sizeof *fifo);
    for (; *script != '\0'; script++) {
        if (*script == '|') {
            trace_process();
        } else if (*script >= 'a') {
            trace_push(fifo, *script - 'a');
        } else {
            trace_pop(fifo, *script - '0');
        }
    }
    trace_region_end();
    return trace_violation() != NULL ? trace_violation() : "none";
}

static void each_misuse_of_a_fifo_is_caught(void **state) {
    (void)state;
    assert_string_equal(play("|ab|01"), "none");
    assert_mentions(play("|ba|01"), "written out of order");
    assert_mentions(play("|aa|0"), "written out of order");
    assert_mentions(play("|ab|10"), "read out of order");
    assert_mentions(play("|ab|001"), "read out of order");
    assert_mentions(play("|abc|012"), "past its end");
    assert_mentions(play("|ab|0"), "unread");
    assert_mentions(play("|0|a"), "before it is written");
    assert_mentions(play("|a|b|01"), "two writers");
    assert_mentions(play("|ab|0|1"), "two readers");
    assert_mentions(play("|a0"), "its own");
}

static void a_word_outside_a_buffer_is_caught(void **state) {
    (void)state;
    const uint32_t request[3] = {0};
    for (int index = -1; index <= 3; index++) {
        trace_begin(request, 3, NULL, 0);
        trace_word(request, index);
        assert_int_equal(trace_violation() != NULL, index < 0 || index == 3);
    }
}

static void a_consumer_keeps_the_pace_of_its_producer(void **state) {
    (void)state;
    const float fifo[3] = {0};
    trace_begin(NULL, 0, NULL, 0);
    trace_region_begin();
    trace_fifos(fifo, 1, 3, sizeof *fifo);
    trace_process();
    for (int i = 0; i < 3; i++) {
        trace_trip("update", 10, i);
        trace_push(fifo, i);
    }
    trace_process();
    for (int i = 0; i < 3; i++) {
        trace_trip("collect", 1, i);
        trace_pop(fifo, i);
    }
    trace_region_end();
    assert_int_equal(trace_cycles(), REGION_ENTRY_CYCLES + LOOP_ENTRY_CYCLES + 2 * 10 +
                                         loop_depth("update") + FIFO_CYCLES +
                                         loop_depth("collect"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_misuse_of_a_fifo_is_caught),
        cmocka_unit_test(a_word_outside_a_buffer_is_caught),
        cmocka_unit_test(a_consumer_keeps_the_pace_of_its_producer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
