/* The table and the figure of one drive a variant. */
#ifndef PATH_TRACKING_REPORT_H
#define PATH_TRACKING_REPORT_H

#include "drive.h"

void report_table(const drive_record drives[DRIVE_VARIANTS]);

/* How far the `swapped` drives strayed from those on one backend. */
void report_swap(const drive_record swapped[DRIVE_VARIANTS],
                 const drive_record unswapped[DRIVE_VARIANTS]);

/* Returns false, with errno set, on failure. */
bool report_figure(const char *path, const course *road, const drive_record drives[DRIVE_VARIANTS]);

#endif
