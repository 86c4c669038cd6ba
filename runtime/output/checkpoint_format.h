/* What the writer and the reader of checkpoints share. */
#ifndef TIDEFORM_CHECKPOINT_FORMAT_H
#define TIDEFORM_CHECKPOINT_FORMAT_H

/* An attribute of the file. The version rises when an older reader would misread a newer file, and
 * the reader keeps opening all earlier versions. */
#define CHECKPOINT_MARK "tideform_checkpoint"
enum { CHECKPOINT_VERSION = 1 };

#endif
