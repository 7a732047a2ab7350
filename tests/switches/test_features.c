#include "build_features.h"

#include <stdio.h>

int main(void) {
    const char *broken = first_broken_feature();
    if (broken != NULL) {
        printf("this build mishandles %s\n", broken);
    }
    return broken != NULL;
}
