#!/bin/sh
# Writes the list of all compiled form files, as runtime/fem/catalogue.h declares it.
# usage: catalogue.sh '2d_p2 3d_p2 ...' 'momentum continuity ...'
set -eu
stems=$(printf '%s' "$2" | tr -c 'A-Za-z0-9 ' _)

echo '#include "fem/catalogue.h"'
for variant in $1; do
    echo
    echo "extern const TfElements tf_elements_$variant;"
    for stem in $stems; do echo "extern const TfFormFile tf_forms_${stem}_$variant;"; done
    echo "static const TfFormFile *const files_${variant}[] = {"
    for stem in $stems; do echo "    &tf_forms_${stem}_$variant,"; done
    echo '    NULL};'
done
echo
echo 'const Variant catalogue[] = {'
for variant in $1; do echo "    {&tf_elements_$variant, files_$variant},"; done
echo '    {NULL, NULL}};'
