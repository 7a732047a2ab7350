/* Reads the list FGLQR_SHAPES, such as 4x1;12x4, into the constants NAMED_STATES_i, NAMED_INPUTS_i
 * and their sum NAMED_WIDTH_i, which are 0 beyond its end. The preprocessor cannot take 12x4 apart.
 * So the list becomes a string, of which gcc and clang take a comparison as a constant. */
#ifndef FGLQR_PORTABLE_NAMED_SHAPES_H
#define FGLQR_PORTABLE_NAMED_SHAPES_H

#if defined(FGLQR_SHAPES) && defined(__GNUC__)
#define FGLQR_HAS_NAMED_SHAPES 1

#define QUOTE_LIST(...) #__VA_ARGS__
#define EXPAND_AND_QUOTE_LIST(...) QUOTE_LIST(__VA_ARGS__)
#define SHAPE_LIST EXPAND_AND_QUOTE_LIST(FGLQR_SHAPES)
#define COMPARE_LIST(at, character) __builtin_strncmp(&(SHAPE_LIST "....")[at], character, 1)
#define LIST_HAS(at, character) (COMPARE_LIST(at, character) == 0)
#define LIST_REACHES(at, character) (COMPARE_LIST(at, character) >= 0)

#define LIST_HAS_DIGIT(at) (LIST_REACHES(at, "0") && COMPARE_LIST(at, "9") <= 0)
#define LIST_DIGIT(at)                                                                             \
    (LIST_REACHES(at, "1") + LIST_REACHES(at, "2") + LIST_REACHES(at, "3") +                       \
     LIST_REACHES(at, "4") + LIST_REACHES(at, "5") + LIST_REACHES(at, "6") +                       \
     LIST_REACHES(at, "7") + LIST_REACHES(at, "8") + LIST_REACHES(at, "9"))

/* Defines `value`, which is 0 if there is no digit, and `end`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): both are declared here */
#define READ_NUMBER(value, end, at)                                                                \
    end = (at) + (LIST_HAS_DIGIT(at) ? 1 + LIST_HAS_DIGIT((at) + 1) : 0),                          \
    value = (end == (at) + 2 ? 10 * LIST_DIGIT(at) : 0) + (end > (at) ? LIST_DIGIT(end - 1) : 0)
/* NOLINTEND(bugprone-macro-parentheses) */

/* If the list was a string already, its quotes have become \" */
#define LIST_HAS_SEPARATOR(at)                                                                     \
    (LIST_HAS(at, ";") || LIST_HAS(at, ",") || LIST_HAS(at, " ") || LIST_HAS(at, "\\") ||          \
     LIST_HAS(at, "\""))
#define AFTER_SEPARATORS(at)                                                                       \
    ((at) + (!LIST_HAS_SEPARATOR(at)         ? 0                                                   \
             : !LIST_HAS_SEPARATOR((at) + 1) ? 1                                                   \
             : !LIST_HAS_SEPARATOR((at) + 2) ? 2                                                   \
                                             : 3 + LIST_HAS_SEPARATOR((at) + 3)))

/* Reading stops at what is no shape, and so never reaches the end of the list. */
/* clang-format off */
#define READ_SHAPE(i, before)                                                                      \
    READ_NUMBER(LEFT_NUMBER_##i, CROSS_##i, AFTER_SHAPE_##before),                                 \
    READ_NUMBER(RIGHT_NUMBER_##i, SHAPE_END_##i, CROSS_##i + 1),                                   \
    IS_SHAPE_##i = LEFT_NUMBER_##i > 0 && LIST_HAS(CROSS_##i, "x") && RIGHT_NUMBER_##i > 0 &&      \
                   !LIST_HAS_DIGIT(SHAPE_END_##i),                                                 \
    NAMED_STATES_##i = IS_SHAPE_##i * LEFT_NUMBER_##i,                                             \
    NAMED_INPUTS_##i = IS_SHAPE_##i * RIGHT_NUMBER_##i,                                            \
    NAMED_WIDTH_##i = NAMED_STATES_##i + NAMED_INPUTS_##i,                                         \
    AFTER_SHAPE_##i = IS_SHAPE_##i ? AFTER_SEPARATORS(SHAPE_END_##i) : AFTER_SHAPE_##before

__extension__ enum {
    AFTER_SHAPE_0 = AFTER_SEPARATORS(0),
    READ_SHAPE(1, 0), READ_SHAPE(2, 1), READ_SHAPE(3, 2), READ_SHAPE(4, 3),
    READ_SHAPE(5, 4), READ_SHAPE(6, 5), READ_SHAPE(7, 6), READ_SHAPE(8, 7),
    READ_SHAPE(9, 8), READ_SHAPE(10, 9), READ_SHAPE(11, 10), READ_SHAPE(12, 11),
    READ_SHAPE(13, 12), READ_SHAPE(14, 13), READ_SHAPE(15, 14), READ_SHAPE(16, 15)
};
_Static_assert(AFTER_SHAPE_16 == sizeof SHAPE_LIST - 1,
               "FGLQR_SHAPES takes up to 16 shapes from 1x1 to 99x99, as in 4x1;12x4");

#define FOR_EACH_PLACE_IN_LIST(Y, X)                                                               \
    Y(X, 1) Y(X, 2) Y(X, 3) Y(X, 4) Y(X, 5) Y(X, 6) Y(X, 7) Y(X, 8) Y(X, 9) Y(X, 10) Y(X, 11)      \
    Y(X, 12) Y(X, 13) Y(X, 14) Y(X, 15) Y(X, 16)
/* clang-format on */
#else
#define FGLQR_HAS_NAMED_SHAPES 0
#endif

#endif
