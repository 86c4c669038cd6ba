/* A case's own forms as one text, which a checkpoint can hold: the line "tideform forms 1", and
 * then for each file a line "BYTES FOLDER/NAME" and its contents. */
#ifndef TIDEFORM_OVERLAY_H
#define TIDEFORM_OVERLAY_H

#include "base/fail.h"
#include "kernels/catalogue.h"

/* The .form files of a folder, of the subfolders that they name, and those of its `base` that
 * differ from the stock. Rank 0 reads, and all get the text, which they free. Collective. */
char *overlay_read(const char *folder, Where where);

/* Its files and then the stock's, ending with a null path. Null if the text is damaged. */
FormText *overlay_unpack(const char *packed);
void overlay_free(FormText *files);

#endif
